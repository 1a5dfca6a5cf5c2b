//! What people call columns and properties, and the units that they give them.

use super::degrees::parse_degrees;
use super::number::Notation;
use crate::error::{Error, ErrorKind, Result, quoted, suggestion};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Id,
    /// Stands in for the id if there is none.
    Name,
    /// A register's own number, such as "Turbine ID". It stands in for both.
    AssetId,
    Latitude,
    Longitude,
    NorthSouth,
    EastWest,
    X,
    Y,
    /// A latitude and a longitude in one cell.
    Position,
    /// Well-known text.
    Geometry,
    Altitude,
    Record,
    Radius,
    Diameter,
    Floor,
    Ceiling,
    /// Says whether a row or feature is the depot, a fence or a no-fly zone.
    Kind,
    Shot,
    /// Of the structure at a target.
    Height,
    Width,
    Standoff,
    Bearing,
    Sides,
}

/// A recognised heading.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heading {
    pub role: Role,
    /// From its unit to metres or seconds.
    scale: f64,
    pub is_above_sea: bool,
}

/// The first name of each role is the one that `--column` takes.
const NAMES: [(Role, &str); 23] = [
    (Role::Id, "id targetid pointid"),
    (Role::Name, "name label target point title nombre"),
    (Role::Latitude, "lat latitude latitud gpslat gpslatitude ylat"),
    (Role::Longitude, "lon long lng longitude longitud gpslon gpslongitude xlong xlon"),
    (
        Role::NorthSouth,
        "ns northsouth latref latituderef gpslatituderef lathem lathemisphere latitudehemisphere latdir",
    ),
    (
        Role::EastWest,
        "ew eastwest lonref longituderef gpslongituderef lonhem lonhemisphere longitudehemisphere londir",
    ),
    (Role::X, "x east easting pointx xcoord xcoordinate coordx utmx xutm"),
    (Role::Y, "y north northing pointy ycoord ycoordinate coordy utmy yutm"),
    (
        Role::Position,
        "position coordinates coords location latlon latlong latlng gps geopoint geopoint2d",
    ),
    (Role::Geometry, "wkt geometry geom thegeom wktgeom"),
    (Role::Altitude, "altitude alt altitud z up agl flightheight flyingheight flightaltitude"),
    (
        Role::Record,
        "record recording recordtime recordingtime rec duration film filming filmtime filmingtime hold holdtime hover hovertime dwell dwelltime",
    ),
    (Role::Radius, "radius radio rayon pointradius circleradius zoneradius"),
    (Role::Diameter, "zonediameter circlediameter"),
    (Role::Floor, "floor lowerlimit"),
    (Role::Ceiling, "ceiling upperlimit"),
    (Role::Kind, "role kind type"),
    (Role::Shot, "shot"),
    (Role::Height, "height structureheight"),
    (Role::Width, "width"),
    (Role::Standoff, "standoff"),
    (Role::Bearing, "bearing"),
    (Role::Sides, "sides"),
];
const SECONDS: [(&str, f64); 3] =
    [("s sec secs seconds", 1.0), ("min mins minutes", 60.0), ("ms", 1e-3)];
const METRES: [(&str, f64); 5] = [
    ("m metres meters metros", 1.0),
    ("ft feet", 0.3048),
    ("km kilometres kilometers", 1e3),
    ("nm nmi nauticalmiles", 1852.0),
    ("mi miles", 1609.344),
];
const DEGREES: [(&str, f64); 1] = [("deg degrees dd dms", 1.0)];
/// Words that a heading may add without changing its meaning.
const ABOUT_DEGREES: &str = "decimal dec wgs84 wgs1984 etrs89 nad83 in x y";
const ABOVE_GROUND: &str = "agl abovegroundlevel aboveground in";
const ABOVE_SEA: &str = "amsl msl asl abovesealevel";
/// The row numbers that GIS tools add.
const ROW_IDS: &str = "objectid ogcfid featureid globalid";

fn has(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

fn letters(text: &str) -> String {
    text.chars().take(64).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Role {
    /// Takes `id`, `lat` and `record_s` alike.
    pub fn named(text: &str) -> Result<Self> {
        Heading::parse(text)
            .or_else(|| Heading::parse(&format!("{text} m")))
            .map(|it| it.role)
            .ok_or_else(|| {
                let hint =
                    suggestion(text, NAMES.iter().filter_map(|(_, names)| names.split(' ').next()));
                Error::new(
                    ErrorKind::InvalidOptions,
                    format!("a column cannot have the role {} ({hint})", quoted(text)),
                )
            })
    }

    pub fn is_number(self) -> bool {
        !self.units().is_empty() || self == Self::Sides
    }

    fn units(self) -> &'static [(&'static str, f64)] {
        use Role::*;
        match self {
            Record => &SECONDS,
            X | Y | Altitude | Radius | Diameter | Floor | Ceiling | Height | Width | Standoff => {
                &METRES
            }
            Latitude | Longitude | Bearing => &DEGREES,
            _ => &[],
        }
    }

    fn scale_of(self, unit: &str) -> Option<f64> {
        self.units().iter().find(|(known, _)| has(known, unit)).map(|&(_, scale)| scale)
    }
}

impl Heading {
    /// Takes `Record (s)`, `record_s` and `RecordS` alike.
    pub fn parse(text: &str) -> Option<Self> {
        let letters = letters(text);
        let named = NAMES.iter().find_map(|&(role, names)| {
            names.split(' ').find_map(|name| Self::with_tail(role, letters.strip_prefix(name)?))
        });
        // "time" alone may be a time of day.
        let unit = letters.strip_prefix("time").unwrap_or(&letters);
        let is_time = unit.len() > 3 || (unit.len() < letters.len() && !unit.is_empty());
        let last_word = text.trim().rsplit([' ', '_', '-']).next().unwrap_or_default();
        let is_id =
            (last_word.eq_ignore_ascii_case("id") || letters == "ref") && !has(ROW_IDS, &letters);
        let asset_id =
            is_id.then_some(Self { role: Role::AssetId, scale: 1.0, is_above_sea: false });
        named.or_else(|| Self::with_tail(Role::Record, unit).filter(|_| is_time)).or(asset_id)
    }

    /// A column that the user has named. A unit at its end counts.
    pub fn assigned(role: Role, text: &str) -> Self {
        let words: Vec<String> = text.split(|c: char| !c.is_alphanumeric()).map(letters).collect();
        let scale = words.iter().skip(1).rev().find_map(|word| role.scale_of(word)).unwrap_or(1.0);
        Self { role, scale, is_above_sea: words.iter().any(|word| has(ABOVE_SEA, word)) }
    }

    /// `tail` is what follows the name: perhaps a unit, with harmless words before and after it.
    fn with_tail(role: Role, tail: &str) -> Option<Self> {
        let is_limit = matches!(role, Role::Floor | Role::Ceiling);
        let harmless = match role {
            Role::Latitude | Role::Longitude | Role::Position => ABOUT_DEGREES,
            Role::Altitude | Role::Height | Role::Floor | Role::Ceiling => ABOVE_GROUND,
            _ if role.is_number() => "in",
            _ => "",
        };
        let sea = ABOVE_SEA
            .split(' ')
            .filter(|word| is_limit && tail.contains(word))
            .max_by_key(|word| word.len());
        let words = || harmless.split(' ').chain(sea).filter(|word| !word.is_empty());
        let mut unit = tail;
        while role.scale_of(unit).is_none()
            && let Some(rest) =
                words().find_map(|word| unit.strip_prefix(word).or(unit.strip_suffix(word)))
        {
            unit = rest;
        }
        // A bare "ceiling" is as often the height that may be flown up to, in feet, as a zone's top.
        let scale = if unit.is_empty() && !is_limit { 1.0 } else { role.scale_of(unit)? };
        Some(Self { role, scale, is_above_sea: sea.is_some() })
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
        match self.role.scale_of(&text[number.len()..].to_lowercase()) {
            Some(scale) => Ok(Some(notation.parse(number)? * scale)),
            None => Ok(Some(notation.parse(text)? * self.scale)),
        }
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
        for (heading, text) in [
            ("Record (s)", "90"),
            ("duration_min", "1,5"),
            ("time_s", "1.5 min"),
            ("Seconds", "0:01:30"),
        ] {
            assert_eq!(value(heading, text), 90.0, "{heading}");
        }
        for heading in [
            "altitude(ft)",
            "Altitude (ft AGL)",
            "alt_agl_ft",
            "Flight height in feet",
            "ceiling_ft_amsl",
        ] {
            assert_eq!(value(heading, "100"), 30.48, "{heading}");
        }
        for heading in [
            "time",
            "elevation",
            "poi_latitude",
            "altitudemode",
            "min",
            "s",
            "",
            "altitude_amsl",
            "CEILING",
            "OBJECTID",
        ] {
            assert_eq!(Heading::parse(heading), None, "{heading}");
        }
    }
}
