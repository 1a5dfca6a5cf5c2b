//! What people call columns and properties, and the units that they give them.

use super::degrees::parse_degrees;
use super::number::Notation;
use super::register_words::{self, Meaning};
use crate::error::{Error, ErrorKind, Result, quoted, suggestion};
use crate::model::Datum;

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
    Levels,
    Priority,
    /// What the altitude is above.
    AltitudeDatum,
    /// A register's height of a tower. For a turbine it may be that of the hub.
    MastHeight,
    HubHeight,
    RotorDiameter,
    Line,
    Sequence,
    /// OpenStreetMap's tag, which marks overhead lines.
    Power,
    /// One of the keys with which the FAA gives a zone's heights.
    Faa(FaaKey),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaaKey {
    LowerValue,
    LowerUnit,
    LowerDatum,
    UpperValue,
    UpperUnit,
    UpperDatum,
    /// These two are in a UAS facility map.
    Unit,
    Airport,
}

/// A recognised heading.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heading {
    pub role: Role,
    /// From its unit to metres or seconds. `None` if each cell must bring its own unit.
    scale: Option<f64>,
    /// What a height is above, if the heading says so.
    pub datum: Option<Datum>,
    /// It is a register's own word. Such a column may repeat a role, and hold anything where it has no figure.
    pub is_guessed: bool,
}

/// The first name of each role is the one that `--column` takes.
const NAMES: [(Role, &str); 31] = [
    (Role::Id, "id targetid pointid"),
    (Role::Name, "name label target point title nombre"),
    (Role::Latitude, "lat latitude latitud latitudine breitengrad gpslat gpslatitude ylat"),
    (
        Role::Longitude,
        "lon long lng longitude longitud longitudine längengrad laengengrad gpslon gpslongitude xlong xlon",
    ),
    (
        Role::NorthSouth,
        "ns northsouth latref latituderef gpslatituderef lathem lathemisphere latitudehemisphere latdir",
    ),
    (
        Role::EastWest,
        "ew eastwest lonref longituderef gpslongituderef lonhem lonhemisphere longitudehemisphere londir",
    ),
    (Role::X, "x east easting pointx xcoord xcoordinate coordx utmx xutm rechtswert ostwert"),
    (Role::Y, "y north northing pointy ycoord ycoordinate coordy utmy yutm hochwert nordwert"),
    (
        Role::Position,
        "position coordinates coords location latlon latlong latlng gps geopoint geopoint2d",
    ),
    (Role::Geometry, "wkt geometry geom thegeom wktgeom"),
    (
        Role::Altitude,
        "altitude alt altitud z up agl flightheight flyingheight flightaltitude relativealtitude relalt",
    ),
    (
        Role::Record,
        "record recording recordtime recordingtime rec duration film filming filmtime filmingtime hold holdtime hover hovertime dwell dwelltime wait waittime",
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
    (Role::Levels, "levels"),
    (Role::Priority, "priority"),
    (Role::AltitudeDatum, "altitudedatum"),
    (Role::HubHeight, "hubheight"),
    (Role::RotorDiameter, "rotordiameter"),
    (Role::Line, "line"),
    (Role::Sequence, "sequence"),
    (Role::Power, "power"),
];
const FAA_KEYS: [(FaaKey, &str); 8] = [
    (FaaKey::LowerValue, "lowerval"),
    (FaaKey::LowerUnit, "loweruom"),
    (FaaKey::LowerDatum, "lowercode"),
    (FaaKey::UpperValue, "upperval"),
    (FaaKey::UpperUnit, "upperuom"),
    (FaaKey::UpperDatum, "uppercode"),
    (FaaKey::Unit, "unit"),
    (FaaKey::Airport, "apt1faaid"),
];
pub const FOOT_M: f64 = 0.3048;
pub const NAUTICAL_MILE_M: f64 = 1852.0;
const SECONDS: [(&str, f64); 3] =
    [("s sec secs seconds", 1.0), ("min mins minutes", 60.0), ("ms", 1e-3)];
const METRES: [(&str, f64); 5] = [
    ("m metres meters metros", 1.0),
    ("ft feet", FOOT_M),
    ("km kilometres kilometers", 1e3),
    ("nm nmi nauticalmiles", NAUTICAL_MILE_M),
    ("mi miles", 1609.344),
];
const DEGREES: [(&str, f64); 1] = [("deg degrees dd dms", 1.0)];
/// Words that a heading may add without changing its meaning.
const ABOUT_DEGREES: &str = "decimal dec wgs84 wgs1984 etrs89 nad83 in x y";
/// The words that say what a height is above. A word stands before any that it holds.
const DATUMS: [(Datum, &str); 3] = [
    (Datum::Sea, "amsl msl asl abovesealevel"),
    (Datum::Ground, "agl abovegroundlevel aboveground"),
    (Datum::Takeoff, "relative rel abovetakeoff abovehome ato"),
];
/// The row numbers that GIS tools add.
const ROW_IDS: &str = "objectid ogcfid featureid globalid";

fn has(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

fn letters(text: &str) -> String {
    text.chars().take(64).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The datum that these letters name, if a figure of this role can have it, and the word that does.
fn datum_word(role: Role, letters: &str) -> Option<(Datum, &'static str)> {
    let (datum, word) = DATUMS.iter().find_map(|&(datum, words)| {
        Some((datum, words.split(' ').find(|word| letters.contains(word))?))
    })?;
    let is_possible = match role {
        Role::Altitude => true,
        Role::Floor | Role::Ceiling => datum != Datum::Takeoff,
        Role::Height => datum == Datum::Ground,
        _ => false,
    };
    is_possible.then_some((datum, word))
}

/// Takes the datum off a cell such as `400 ft AGL`.
pub fn split_datum(text: &str) -> (&str, Option<Datum>) {
    let Some((figure, last)) = text.trim().rsplit_once(' ') else { return (text, None) };
    match DATUMS.iter().find(|(_, words)| has(words, &last.to_lowercase())) {
        Some(&(datum, _)) if datum != Datum::Takeoff => (figure, Some(datum)),
        _ => (text, None),
    }
}

impl Role {
    /// Takes `id`, `lat` and `record_s` alike.
    pub fn named(text: &str) -> Result<Self> {
        Heading::parse(text)
            .or_else(|| Heading::parse(&format!("{text} m")))
            .map(|heading| heading.role.as_named())
            .ok_or_else(|| {
                let hint =
                    suggestion(text, NAMES.iter().filter_map(|(_, names)| names.split(' ').next()));
                Error::new(
                    ErrorKind::InvalidOptions,
                    format!("a column cannot have the role {} ({hint})", quoted(text)),
                )
            })
    }

    /// As `--column` takes it.
    pub fn name(self) -> &'static str {
        let names = NAMES.iter().find(|(role, _)| *role == self).map_or("", |(_, names)| names);
        names.split(' ').next().unwrap_or_default()
    }

    /// The role under which `--column` knows it.
    pub fn as_named(self) -> Self {
        if self == Self::MastHeight { Self::Height } else { self }
    }

    pub fn is_number(self) -> bool {
        !self.units().is_empty() || matches!(self, Self::Sides | Self::Levels | Self::Priority)
    }

    fn units(self) -> &'static [(&'static str, f64)] {
        use Role::*;
        match self {
            Record => &SECONDS,
            X | Y | Altitude | Radius | Diameter | Floor | Ceiling | Height | Width | Standoff => {
                &METRES
            }
            MastHeight | HubHeight | RotorDiameter => &METRES,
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
        let own = Self::parse_own(text);
        match own {
            Some(heading) if heading.role != Role::AssetId => own,
            _ => Self::guessed(text).or(own),
        }
    }

    fn plain(role: Role) -> Self {
        Self { role, scale: Some(1.0), datum: None, is_guessed: false }
    }

    fn guessed(text: &str) -> Option<Self> {
        let (meaning, is_in_feet) = register_words::meaning(text)?;
        let (role, scale) = match meaning {
            Meaning::TotalHeight => (Role::Height, 1.0),
            Meaning::MastHeight => (Role::MastHeight, 1.0),
            Meaning::HubHeight => (Role::HubHeight, 1.0),
            Meaning::RotorDiameter => (Role::RotorDiameter, 1.0),
            Meaning::RotorRadius => (Role::RotorDiameter, 2.0),
            Meaning::Line => (Role::Line, 1.0),
            Meaning::Sequence => (Role::Sequence, 1.0),
            Meaning::Latitude => (Role::Latitude, 1.0),
            Meaning::Longitude => (Role::Longitude, 1.0),
            Meaning::X => (Role::X, 1.0),
            Meaning::Y => (Role::Y, 1.0),
            Meaning::AssetCode => (Role::AssetId, 1.0),
        };
        let scale = Some(if is_in_feet { scale * FOOT_M } else { scale });
        Some(Self { scale, is_guessed: true, ..Self::plain(role) })
    }

    /// Only in a file of zones do these keys mean anything.
    pub fn of_faa(text: &str) -> Option<Self> {
        let letters = letters(text);
        let (key, _) = FAA_KEYS.iter().find(|(_, name)| *name == letters)?;
        Some(Self::plain(Role::Faa(*key)))
    }

    fn parse_own(text: &str) -> Option<Self> {
        let letters = letters(text);
        let named = NAMES.iter().find_map(|&(role, names)| {
            names.split(' ').find_map(|name| {
                let heading = Self::with_tail(role, letters.strip_prefix(name)?)?;
                let in_name = datum_word(role, name).map(|(datum, _)| datum);
                Some(Self { datum: heading.datum.or(in_name), ..heading })
            })
        });
        // "time" alone may be a time of day.
        let unit = letters.strip_prefix("time").unwrap_or(&letters);
        let is_time = unit.len() > 3 || (unit.len() < letters.len() && !unit.is_empty());
        let last_word = text.trim().rsplit([' ', '_', '-']).next().unwrap_or_default();
        let is_id =
            (last_word.eq_ignore_ascii_case("id") || letters == "ref") && !has(ROW_IDS, &letters);
        let asset_id = is_id.then_some(Self::plain(Role::AssetId));
        named.or_else(|| Self::with_tail(Role::Record, unit).filter(|_| is_time)).or(asset_id)
    }

    /// A column that the user has named. A unit at its end counts.
    pub fn assigned(role: Role, text: &str) -> Self {
        let words: Vec<String> = text.split(|c: char| !c.is_alphanumeric()).map(letters).collect();
        let scale = words.iter().skip(1).rev().find_map(|word| role.scale_of(word)).unwrap_or(1.0);
        let named = DATUMS.iter().find(|(_, known)| words.iter().any(|word| has(known, word)));
        let spelled = || Self::parse(text).filter(|known| known.role == role)?.datum;
        let datum = named.map(|&(datum, _)| datum).or_else(spelled);
        Self { scale: Some(scale), datum, ..Self::plain(role) }
    }

    /// `tail` is what follows the name: perhaps a unit, with harmless words before and after it.
    fn with_tail(role: Role, tail: &str) -> Option<Self> {
        let is_limit = matches!(role, Role::Floor | Role::Ceiling);
        let harmless = match role {
            Role::Latitude | Role::Longitude | Role::Position => ABOUT_DEGREES,
            _ if role.is_number() => "in",
            _ => "",
        };
        let datum = datum_word(role, tail);
        let words = || {
            let words = harmless.split(' ').chain(datum.map(|(_, word)| word));
            words.filter(|word| !word.is_empty())
        };
        let mut unit = tail;
        while role.scale_of(unit).is_none()
            && let Some(rest) =
                words().find_map(|word| unit.strip_prefix(word).or(unit.strip_suffix(word)))
        {
            unit = rest;
        }
        let scale = match unit {
            // A bare "ceiling" is as often the height that may be flown up to, in feet, as a zone's top.
            "" if is_limit => None,
            "" => Some(1.0),
            _ => Some(role.scale_of(unit)?),
        };
        Some(Self { scale, datum: datum.map(|(datum, _)| datum), ..Self::plain(role) })
    }

    /// Whether the heading or this cell gives the figure a unit.
    pub fn has_unit(self, text: &str) -> bool {
        let text = text.trim();
        let number = text.trim_end_matches(char::is_alphabetic);
        self.scale.is_some() || self.role.scale_of(&text[number.len()..].to_lowercase()).is_some()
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
            None => Ok(Some(notation.parse(text)? * self.scale.unwrap_or(1.0))),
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
        for (heading, datum) in [
            ("AltitudeAMSL", Some(Datum::Sea)),
            ("AGL", Some(Datum::Ground)),
            ("Relative altitude (m)", Some(Datum::Takeoff)),
            ("altitude(m)", None),
        ] {
            assert_eq!(Heading::parse(heading).unwrap().datum, datum, "{heading}");
        }
        let bare = Heading::parse("CEILING").unwrap();
        assert!(bare.has_unit("40 m") && !bare.has_unit("400"));
        for heading in [
            "time",
            "elevation",
            "poi_latitude",
            "altitudemode",
            "min",
            "s",
            "",
            "height_amsl",
            "OBJECTID",
        ] {
            assert_eq!(Heading::parse(heading), None, "{heading}");
        }
    }
}
