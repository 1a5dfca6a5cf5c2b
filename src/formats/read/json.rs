//! JSON within the limits, and its members in any letter case.

use serde_json::Value;

use super::number::Notation;
use crate::error::{Error, Result, quoted};

/// A parsed value takes many times the memory of its text.
pub fn check_size(text: &str, most_values: usize) -> Result<()> {
    let weight = |byte: u8| match byte {
        b',' => 1,
        b'[' => 2,
        b'{' => 4,
        _ => 0,
    };
    if text.bytes().map(weight).sum::<usize>() > most_values {
        return Err(Error::file(format_args!(
            "it holds more than the limit of {most_values} values"
        )));
    }
    Ok(())
}

pub fn parse(text: &str, most_values: usize) -> Result<Value> {
    check_size(text, most_values)?;
    serde_json::from_str(text)
        .map_err(|error| Error::file(format_args!("this is not valid JSON: {error}")))
}

/// `None` for null too.
pub fn member<'a>(object: &'a Value, key: &str) -> Option<&'a Value> {
    let object = object.as_object()?;
    let in_other_case = || {
        object
            .iter()
            .find(|(name, _)| name.trim().eq_ignore_ascii_case(key))
            .map(|(_, value)| value)
    };
    object.get(key).or_else(in_other_case).filter(|value| !value.is_null())
}

pub fn required<'a>(object: &'a Value, key: &str) -> Result<&'a Value> {
    member(object, key).ok_or_else(|| Error::file(format_args!("{key} is missing")))
}

pub fn list(value: &Value) -> Result<&[Value]> {
    value
        .as_array()
        .map(Vec::as_slice)
        .ok_or_else(|| Error::file(format_args!("{} is not a list", quoted(&value.to_string()))))
}

/// Empty if the member is missing.
pub fn list_at<'a>(object: &'a Value, key: &str) -> Result<&'a [Value]> {
    member(object, key).map_or(Ok(&[]), |value| list(value).map_err(|error| error.at(key)))
}

pub fn number(value: &Value) -> Result<f64> {
    value.as_f64().map_or_else(|| Notation::default().parse(&text(value)), Ok)
}

/// The first two numbers of a list of two to four.
pub fn pair(value: &Value) -> Result<[f64; 2]> {
    match list(value)? {
        [first, second] | [first, second, _] | [first, second, _, _] => {
            Ok([number(first)?, number(second)?])
        }
        _ => Err(Error::file(format_args!(
            "{} is not a position of two or three numbers",
            quoted(&value.to_string())
        ))),
    }
}

pub fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

/// A text that may be given in several languages, as ED-318 does. English is preferred.
pub fn words(value: &Value) -> String {
    let versions =
        value.as_array().into_iter().flatten().filter(|version| member(version, "text").is_some());
    let is_foreign = |version: &&Value| {
        !member(version, "lang").is_some_and(|lang| text(lang).starts_with("en"))
    };
    text(
        versions
            .min_by_key(is_foreign)
            .and_then(|version| member(version, "text"))
            .unwrap_or(value),
    )
}

/// The same document without nulls, which stand for nothing.
pub fn without_nulls(value: Value) -> Value {
    match value {
        Value::Object(members) => members
            .into_iter()
            .filter(|entry| !entry.1.is_null())
            .map(|(key, inner)| (key, without_nulls(inner)))
            .collect(),
        Value::Array(items) => items.into_iter().map(without_nulls).collect(),
        other => other,
    }
}
