//! Reads YAML against the schema that it must have. The only module that uses serde_yaml.
//!
//! Checking while parsing gives each fault a line number. Scalars are read as written, so that an
//! id such as `1.10` keeps its last digit and a number may have a decimal comma.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeOwned, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use crate::error::{Error, Result, quoted, suggestion};
use crate::formats::read::number::Notation;
use crate::formats::read::text::line_at;
use crate::limits;

pub enum Schema {
    Number,
    Count,
    Degrees,
    /// A number, or a percentage with its sign.
    Fraction,
    Text,
    Flag,
    List(&'static Schema),
    /// A list, or this one word, which is read as true.
    ListOr(&'static Schema, &'static str),
    Map(&'static [(&'static str, Schema)]),
}

pub fn read<T: DeserializeOwned>(text: &str, schema: &'static Schema) -> Result<T> {
    if text.len() > limits::YAML_BYTES {
        return Err(Error::file(format_args!(
            "it is larger than the limit of {} MiB for YAML; use CSV for so many targets",
            limits::YAML_BYTES >> 20
        )));
    }
    check_nesting(text)?;
    let room = Cell::new(limits::YAML_VALUES);
    let value = Reader { schema, room: &room }
        .deserialize(serde_yaml::Deserializer::from_str(text))
        .map_err(|error| explained(&error))?;
    serde_json::from_value(value).map_err(Error::file)
}

/// The parser's messages, with what they leave unsaid.
fn explained(error: &serde_yaml::Error) -> Error {
    let message = error.to_string();
    let hint = if message.starts_with("repetition limit") {
        "; its aliases expand to too much"
    } else if message.contains("cannot start any token") {
        "; indent with spaces, not tabs, and quote text that begins with a sign"
    } else if message.contains(":\\u{a0}") {
        "; a no-break space follows a colon, and must be a plain one"
    } else {
        ""
    };
    let explained = Error::file(format_args!("{message}{hint}"));
    match error.location() {
        Some(place) if !message.contains(" at line ") => explained.at_line(place.line()),
        _ => explained,
    }
}

/// The parser's time grows with the square of the depth, so depth is looked at first.
fn check_nesting(text: &str) -> Result<()> {
    let mut depth = 0usize;
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > limits::NESTING {
            return Err(Error::file(format_args!(
                "brackets nest deeper than the limit of {}",
                limits::NESTING
            ))
            .at_line(line_at(text, offset)));
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    schema: &'static Schema,
    /// How many more values may be read. An alias counts each time that it is used.
    room: &'a Cell<usize>,
}

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(
        self,
        yaml: D,
    ) -> std::result::Result<Value, D::Error> {
        let too_many = || {
            de::Error::custom(format_args!(
                "it holds more than the limit of {} values, counting aliases",
                limits::YAML_VALUES
            ))
        };
        self.room.set(self.room.get().checked_sub(1).ok_or_else(too_many)?);
        match self.schema {
            Schema::List(Schema::Text) => yaml.deserialize_any(self),
            Schema::List(_) => yaml.deserialize_seq(self),
            Schema::Map(_) | Schema::ListOr(..) => yaml.deserialize_any(self),
            _ => yaml.deserialize_str(self),
        }
    }
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.schema {
            Schema::Number | Schema::Degrees | Schema::Fraction => f.write_str("a number"),
            Schema::Count => f.write_str("a whole number"),
            Schema::Text => f.write_str("text"),
            Schema::Flag => f.write_str("true or false"),
            Schema::List(_) => f.write_str("a list"),
            Schema::ListOr(_, word) => write!(f, "a list, or {word}"),
            Schema::Map(keys) => write!(f, "keys such as {}", keys[0].0),
        }
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Value, E> {
        if text.len() > 4 * limits::ID_BYTES {
            return Err(E::custom(format_args!(
                "{} is longer than the limit of {} bytes",
                quoted(text),
                4 * limits::ID_BYTES
            )));
        }
        match (self.schema, text.trim().to_lowercase().as_str()) {
            (_, "") => Err(E::custom("the value is missing")),
            (Schema::Fraction, text) if text.ends_with('%') => {
                Notation::parse_small(text.trim_end_matches('%'))
                    .map(|percent| Value::from(percent / 100.0))
                    .map_err(E::custom)
            }
            (Schema::Number, _) => {
                Notation::default().parse(text).map(Value::from).map_err(E::custom)
            }
            (Schema::Degrees | Schema::Fraction, _) => {
                Notation::parse_small(text).map(Value::from).map_err(E::custom)
            }
            (Schema::Count, text) => text
                .trim_end_matches(".0")
                .parse::<u32>()
                .map(Value::from)
                .map_err(|_| E::invalid_value(de::Unexpected::Str(text), &self)),
            // `uav: x500` is short for `uav: {preset: x500}`.
            (Schema::Map([("preset", _), ..]), _) => Ok(serde_json::json!({"preset": text})),
            (Schema::List(Schema::Text), _) => Ok(vec![text].into()),
            (Schema::ListOr(_, word), text) if text == *word => Ok(true.into()),
            (Schema::Text, _) => Ok(text.into()),
            (Schema::Flag, "true" | "yes" | "on") => Ok(true.into()),
            (Schema::Flag, "false" | "no" | "off") => Ok(false.into()),
            _ => Err(E::invalid_value(de::Unexpected::Str(text), &self)),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> std::result::Result<Value, A::Error> {
        let (Schema::List(schema) | Schema::ListOr(schema, _)) = self.schema else {
            return Err(de::Error::invalid_type(de::Unexpected::Seq, &self));
        };
        std::iter::from_fn(|| list.next_element_seed(Reader { schema, ..self }).transpose())
            .collect()
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<Value, A::Error> {
        let Schema::Map(keys) = self.schema else {
            return Err(de::Error::invalid_type(de::Unexpected::Map, &self));
        };
        let mut values = Map::new();
        while let Some((name, schema)) = map.next_key_seed(Key { keys, seen: &values })? {
            values.insert((*name).into(), map.next_value_seed(Reader { schema, ..self })?);
        }
        Ok(values.into())
    }
}

/// Reads a key in any letter case. An unknown one is an error: it may be a misspelt safety figure.
struct Key<'a> {
    keys: &'static [(&'static str, Schema)],
    seen: &'a Map<String, Value>,
}

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = &'static (&'static str, Schema);

    fn deserialize<D: de::Deserializer<'de>>(
        self,
        yaml: D,
    ) -> std::result::Result<Self::Value, D::Error> {
        yaml.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = &'static (&'static str, Schema);

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Self::Value, E> {
        let name = text.trim().to_lowercase().replace(['-', ' '], "_");
        match self.keys.iter().find(|(known, _)| *known == name) {
            Some(_) if self.seen.contains_key(&name) => {
                Err(E::custom(format_args!("{name} is given twice")))
            }
            Some(key) => Ok(key),
            None if name.bytes().all(|byte| byte.is_ascii_digit()) => Err(E::custom(format_args!(
                "unknown key {}; inside braces, write decimals with a point",
                quoted(text)
            ))),
            None => Err(E::custom(format_args!(
                "unknown key {} ({})",
                quoted(text),
                suggestion(&name, self.keys.iter().map(|key| key.0))
            ))),
        }
    }
}
