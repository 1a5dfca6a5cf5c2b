//! What people call a target's columns or properties, and how they write their values.

use super::number::Notation;
use crate::error::{Error, Result, quoted};
use crate::model::Target;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Id,
    /// Stands in for the id if there is none.
    Name,
    Latitude,
    Longitude,
    X,
    Y,
    Altitude,
    Record,
    Radius,
    Shot,
    /// Of the structure at a target.
    Height,
    Width,
    Standoff,
    Bearing,
    Sides,
    /// Says whether a row or feature is the depot, a fence or a no-fly zone.
    Kind,
}

/// A recognised heading, and the factor from its unit to metres or seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heading {
    pub role: Role,
    scale: f64,
}

const NAMES: [(Role, &str); 16] = [
    (Role::Id, "id targetid pointid"),
    (Role::Name, "name label target point title nombre"),
    (Role::Latitude, "lat latitude latitud gpslat gpslatitude"),
    (Role::Longitude, "lon long lng longitude longitud gpslon gpslongitude"),
    (Role::X, "x east easting"),
    (Role::Y, "y north northing"),
    (Role::Altitude, "alt altitude altitud z up agl"),
    (
        Role::Record,
        "record recording recordtime recordingtime rec duration film filming filmtime filmingtime hold holdtime hover hovertime dwell dwelltime",
    ),
    (Role::Radius, "radius"),
    (Role::Shot, "shot"),
    (Role::Height, "height structureheight"),
    (Role::Width, "width"),
    (Role::Standoff, "standoff"),
    (Role::Bearing, "bearing"),
    (Role::Sides, "sides"),
    (Role::Kind, "role kind type"),
];
const SECONDS: [(&str, f64); 3] =
    [("s sec secs seconds", 1.0), ("min mins minutes", 60.0), ("ms", 1e-3)];
const METRES: [(&str, f64); 3] = [("m metres meters", 1.0), ("ft feet", 0.3048), ("km", 1e3)];
const DEGREES: [(&str, f64); 1] = [("deg degrees dd wgs84", 1.0)];

fn has(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

fn units(role: Role) -> &'static [(&'static str, f64)] {
    match role {
        Role::Record => &SECONDS,
        Role::X
        | Role::Y
        | Role::Altitude
        | Role::Radius
        | Role::Height
        | Role::Width
        | Role::Standoff => &METRES,
        Role::Latitude | Role::Longitude | Role::Bearing => &DEGREES,
        Role::Id | Role::Name | Role::Kind | Role::Shot | Role::Sides => &[],
    }
}

impl Heading {
    /// Takes `Record (s)`, `record_s` and `RecordS` alike.
    pub fn parse(text: &str) -> Option<Self> {
        let letters: String = text
            .chars()
            .take(64)
            .filter(|c| c.is_alphanumeric())
            .flat_map(char::to_lowercase)
            .collect();
        let with_unit = |role: Role, unit: &str| match unit {
            "" => Some(Self { role, scale: 1.0 }),
            _ => units(role)
                .iter()
                .find(|(known, _)| has(known, unit))
                .map(|&(_, scale)| Self { role, scale }),
        };
        let named = NAMES.iter().find_map(|&(role, names)| {
            names.split(' ').find_map(|name| with_unit(role, letters.strip_prefix(name)?))
        });
        // "time" alone may be a time of day.
        let unit = letters.strip_prefix("time").unwrap_or(&letters);
        named.or_else(|| {
            with_unit(Role::Record, unit)
                .filter(|_| unit.len() > 3 || (unit.len() < letters.len() && !unit.is_empty()))
        })
    }

    /// The value in metres, seconds or degrees; `None` for an empty cell.
    pub fn value(self, text: &str, notation: Notation) -> Result<Option<f64>> {
        let text = text.trim();
        if text.is_empty() {
            return Ok(None);
        }
        if matches!(self.role, Role::Latitude | Role::Longitude) {
            return parse_degrees(text, self.role == Role::Latitude).map(Some);
        }
        if self.role == Role::Record && text.contains(':') {
            let parts =
                text.split(':').take(4).map(Notation::parse_small).collect::<Result<Vec<f64>>>()?;
            let [hours, minutes, seconds] = parts[..] else {
                return Err(Error::file(format_args!(
                    "{} is ambiguous: hours or minutes may come first; write seconds, or h:mm:ss",
                    quoted(text)
                )));
            };
            return Ok(Some(3600.0 * hours + 60.0 * minutes + seconds));
        }
        let number = text.trim_end_matches(char::is_alphabetic);
        match units(self.role)
            .iter()
            .find(|(known, _)| has(known, &text[number.len()..].to_lowercase()))
        {
            Some((_, scale)) => Ok(Some(notation.parse(number)? * scale)),
            None => Ok(Some(notation.parse(text)? * self.scale)),
        }
    }
}

/// Decimal degrees, or degrees, minutes and seconds; with a sign or a hemisphere.
pub fn parse_degrees(text: &str, is_latitude: bool) -> Result<f64> {
    let text = text.trim();
    let malformed = || {
        Error::file(format_args!(
            "{} is not a {}",
            quoted(text),
            if is_latitude { "latitude" } else { "longitude" }
        ))
    };
    let figures = text.trim_matches(|c: char| "NSEWnsew".contains(c));
    let hemisphere = text.replacen(figures, "", 1).to_uppercase();
    let is_signed = figures.trim().starts_with(['-', '\u{2212}']);
    let is_negative = match (hemisphere.as_str(), is_latitude) {
        ("", _) => is_signed,
        ("N" | "S", true) | ("E" | "W", false) if !is_signed => has("S W", &hemisphere),
        ("N" | "S", false) | ("E" | "W", true) => {
            return Err(malformed().at("latitude and longitude look swapped"));
        }
        _ => return Err(malformed()),
    };
    let parts = figures
        .split(|c: char| c.is_whitespace() || "°º'\"′″’”:".contains(c))
        .filter(|part| !part.is_empty())
        .take(4);
    let parts =
        parts.map(Notation::parse_small).collect::<Result<Vec<f64>>>().map_err(|_| malformed())?;
    let is_in_order =
        parts.windows(2).all(|pair| pair[0].fract() == 0.0 && (0.0..60.0).contains(&pair[1]));
    if !(1..=3).contains(&parts.len()) || !is_in_order {
        return Err(malformed());
    }
    let degrees: f64 = parts
        .iter()
        .zip([1.0, 60.0, 3600.0])
        .map(|(part, per_degree)| part.abs() / per_degree)
        .sum();
    Ok(if is_negative { -degrees } else { degrees })
}

/// A target with only what says how it is filmed.
pub fn filming(figure: impl Fn(Role) -> Result<Option<f64>>, shot: Option<&str>) -> Result<Target> {
    Ok(Target {
        shot: shot.map(str::parse).transpose().map_err(Error::file)?,
        height_m: figure(Role::Height)?,
        width_m: figure(Role::Width)?,
        standoff_m: figure(Role::Standoff)?,
        bearing_deg: figure(Role::Bearing)?,
        sides: figure(Role::Sides)?.map(|sides| sides as u32),
        ..Target::default()
    })
}

/// What a row or a feature is, if not a target.
#[derive(Clone, Copy, PartialEq)]
pub enum Marking {
    Depot,
    Zone { stay_inside: bool },
}

impl Marking {
    /// Any of its kinds may mark it. Its names can mark only the depot, since a target may well be a fence.
    pub fn of<'a>(
        kinds: impl IntoIterator<Item = &'a str>,
        names: impl IntoIterator<Item = &'a str>,
    ) -> Option<Self> {
        let parse = |word: &str| {
            let letters = word.chars().take(32).filter(|c| !"-_ ".contains(*c));
            match letters.collect::<String>().to_lowercase().as_str() {
                "depot" | "home" => Some(Self::Depot),
                "fence" | "geofence" | "inclusion" => Some(Self::Zone { stay_inside: true }),
                "nofly" | "noflyzone" | "keepout" | "exclusion" => {
                    Some(Self::Zone { stay_inside: false })
                }
                _ => None,
            }
        };
        let by_name =
            || names.into_iter().filter_map(parse).find(|&marking| marking == Self::Depot);
        kinds.into_iter().find_map(parse).or_else(by_name)
    }

    /// Why a point so marked cannot be used.
    pub fn lacks_radius() -> Error {
        Error::file(
            "it is marked as a zone or a fence, but is a point without a radius_m; if it is a target, give it another role",
        )
    }
}

/// Whether a row that begins so holds a spreadsheet's sums.
pub fn is_total(word: &str) -> bool {
    let word = word.trim_end_matches(':');
    ["total", "totals", "subtotal", "grand total", "sum"]
        .iter()
        .any(|known| word.eq_ignore_ascii_case(known))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_carry_their_units() {
        let value = |heading: &str, text| {
            Heading::parse(heading).unwrap().value(text, Notation::default()).unwrap().unwrap()
        };
        assert_eq!(
            [
                value("Record (s)", "90"),
                value("duration_min", "1,5"),
                value("time_s", "1.5 min"),
                value("Seconds", "0:01:30")
            ],
            [90.0; 4]
        );
        assert_eq!(value("altitude(ft)", "100"), 30.48);
        for heading in ["time", "elevation", "poi_latitude", "altitudemode", "min", "s", ""] {
            assert_eq!(Heading::parse(heading), None, "{heading}");
        }
    }

    #[test]
    fn degrees_in_the_usual_spellings() {
        for text in ["-6.51", "-6,510", "6.51° W", "W6.51", "6°30'36\"W", "-6 30.6"] {
            assert!((parse_degrees(text, false).unwrap() + 6.51).abs() < 1e-12, "{text}");
        }
        assert_eq!(parse_degrees("-0°30'", true), Ok(-0.5));
        for text in ["6.5 N", "-6.5 W", "6 61", "6.5 30", "W", "east"] {
            assert!(parse_degrees(text, false).is_err(), "{text}");
        }
    }
}
