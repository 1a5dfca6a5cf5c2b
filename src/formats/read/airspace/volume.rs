//! What ED-269 and ED-318 share: the kinds of restriction, and a zone's floor and ceiling.

use serde_json::Value;

use crate::error::{Error, Result, quoted};
use crate::formats::read::json::{member, number, text};
use crate::formats::read::vocabulary::FOOT_M;
use crate::model::Altitude;

/// The sea's level lies within this of the ellipsoid everywhere.
const GEOID_M: f64 = 110.0;

/// Any other restriction, a condition or a need for authorisation too, makes a no-fly zone.
pub fn is_free(restriction: &Value) -> bool {
    restriction.as_str().is_some_and(|word| word.eq_ignore_ascii_case("NO_RESTRICTION"))
}

fn unknown(key: &str, word: &str) -> Error {
    Error::file(format_args!("{key} is {}, which is not known here", quoted(word)))
}

pub fn unit_m(volume: &Value, key: &str) -> Result<f64> {
    match member(volume, key).map(|unit| text(unit).to_uppercase()).as_deref() {
        Some("M") | None => Ok(1.0),
        Some("FT") => Ok(FOOT_M),
        Some(other) => Err(unknown(key, other)),
    }
}

/// The floor and the ceiling. `keys` name the floor, its reference, the ceiling, its reference, and the unit.
pub fn limits_of(volume: &Value, keys: [&str; 5]) -> Result<[Option<Altitude>; 2]> {
    let word = |key: &str| member(volume, key).map(|value| text(value).to_uppercase());
    let unit_m = unit_m(volume, keys[4])?;
    // `outward` is the side on which doubt makes the zone larger.
    let limit = |height: &str, reference: &str, outward: f64| {
        let Some(height_m) =
            member(volume, height).map(number).transpose()?.map(|height| height * unit_m)
        else {
            return Ok(None);
        };
        Ok(match word(reference).as_deref() {
            Some("AGL") => Some(Altitude::AboveGround(height_m)),
            Some("AMSL") => Some(Altitude::AboveSea(height_m)),
            Some("WGS84") => Some(Altitude::AboveSea(height_m + outward * GEOID_M)),
            Some(other) => return Err(unknown(reference, other)),
            None => None,
        })
    };
    Ok([limit(keys[0], keys[1], -1.0)?, limit(keys[2], keys[3], 1.0)?])
}
