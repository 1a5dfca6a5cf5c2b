//! The heights of the FAA's zones, whose figure, unit and datum each have a key of their own.

use super::feature::Feature;
use crate::formats::read::number::Notation;
use crate::formats::read::vocabulary::{FOOT_M, FaaKey, Role};
use crate::model::Altitude;

/// A flight level is a pressure, and lies up to about this far from its nominal height.
pub const PRESSURE_ERROR_M: f64 = 300.0;

fn word(feature: &Feature, key: FaaKey) -> Option<String> {
    feature.texts(Role::Faa(key)).next().map(str::to_uppercase)
}

fn unit_m(unit: &str) -> Option<f64> {
    match unit {
        "FT" | "FEET" => Some(FOOT_M),
        "FL" => Some(100.0 * FOOT_M),
        "M" | "METERS" => Some(1.0),
        _ => None,
    }
}

/// `outward` is the side on which doubt makes the zone larger. `None` if any part is missing or unknown.
fn limit(feature: &Feature, [value, unit, datum]: [FaaKey; 3], outward: f64) -> Option<Altitude> {
    let figure = Notation::default().parse(&word(feature, value)?).ok()?;
    // -9998 stands for "up to the airspace above".
    let height_m =
        Some(figure * unit_m(&word(feature, unit)?)?).filter(|&height_m| height_m > 0.0)?;
    match word(feature, datum)?.as_str() {
        "MSL" | "AMSL" => Some(Altitude::AboveSea(height_m)),
        "SFC" | "AGL" => Some(Altitude::AboveGround(height_m)),
        "STD" => Some(Altitude::AboveSea(height_m + outward * PRESSURE_ERROR_M)),
        _ => None,
    }
}

pub fn floor(feature: &Feature) -> Option<Altitude> {
    limit(feature, [FaaKey::LowerValue, FaaKey::LowerUnit, FaaKey::LowerDatum], -1.0)
}

pub fn ceiling(feature: &Feature) -> Option<Altitude> {
    limit(feature, [FaaKey::UpperValue, FaaKey::UpperUnit, FaaKey::UpperDatum], 1.0)
}

/// A cell of a UAS facility map calls the height that may be flown up to its ceiling. The zone begins there.
pub fn floor_of_facility_cell(feature: &Feature) -> Option<Altitude> {
    word(feature, FaaKey::Airport)?;
    let figure = Notation::default().parse(feature.texts(Role::Ceiling).next()?).ok()?;
    Some(Altitude::AboveGround(figure * unit_m(&word(feature, FaaKey::Unit)?)?))
}
