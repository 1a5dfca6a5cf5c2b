//! OpenAIR, in which glider and paraglider pilots share a country's airspace.

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};

use crate::error::{Error, Result, quoted};
use crate::formats::read::degrees::parse_pair;
use crate::formats::read::features::{Collector, Feature, Geometry, Marking, PRESSURE_ERROR_M};
use crate::formats::read::number::Notation;
use crate::formats::read::text::numbered_lines;
use crate::formats::read::vocabulary::{FOOT_M, NAUTICAL_MILE_M};
use crate::model::geodesy::{distance_and_bearing, moved};
use crate::model::{Altitude, Coordinates, Redrawer};

/// An arc's chords stay within this of it, as far as this many corners allow.
const ARC_ERROR_M: f64 = 1.0;
const MOST_ARC_CORNERS: f64 = 360.0;
/// Arcs can make a small file large.
const MOST_CORNERS: usize = 4_000_000;
/// Uncontrolled airspace, and wave windows for gliders.
const FREE_CLASSES: [&str; 2] = ["G", "W"];

#[derive(Default)]
struct Airspace {
    line: usize,
    class: String,
    feature: Feature,
    /// Latitudes and longitudes.
    corners: Vec<[f64; 2]>,
    centre: Option<[f64; 2]>,
    is_anticlockwise: bool,
}

pub fn read(text: &str, collector: &mut Collector) -> Result<()> {
    let (mut airspace, mut corners) = (None::<Airspace>, 0);
    for (number, line) in numbered_lines(text) {
        let line = line.split('*').next().unwrap_or_default().trim();
        let (key, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let (key, value) = (key.to_uppercase(), value.trim());
        if key == "AC" {
            let next =
                Airspace { line: number, class: value.to_uppercase(), ..Airspace::default() };
            corners += airspace.as_ref().map_or(0, |airspace| airspace.corners.len());
            airspace.replace(next).map(|ended| ended.finish(collector)).transpose()?;
        } else if let Some(airspace) = &mut airspace {
            airspace.take(&key, value).map_err(|error| error.at_line(number))?;
            if corners + airspace.corners.len() > MOST_CORNERS {
                return Err(Error::file(format_args!(
                    "it has more than the limit of {MOST_CORNERS} corners"
                )));
            }
        }
    }
    airspace.map(|ended| ended.finish(collector)).transpose().map(drop)
}

impl Airspace {
    fn take(&mut self, key: &str, value: &str) -> Result<()> {
        let centre = self
            .centre
            .ok_or_else(|| Error::file("no V X= line gives the centre of this circle or arc"));
        match key {
            "AN" => self.feature.name = Some(value.into()),
            "AY" if self.is_information_sector(value) => self.class = FREE_CLASSES[0].into(),
            // In newer files the class may be G, with the restriction given as the type.
            "AY" if !["NONE", ""].contains(&value.to_uppercase().as_str()) => self.class.clear(),
            "AL" => self.feature.floor = altitude(value, -1.0),
            "AH" => self.feature.ceiling = altitude(value, 1.0),
            "V" => match value
                .split_once('=')
                .map(|(name, rest)| (name.trim().to_uppercase(), rest.trim()))
            {
                Some((name, position)) if name == "X" => self.centre = Some(parse_pair(position)?),
                Some((name, direction)) if name == "D" => self.is_anticlockwise = direction == "-",
                _ => {}
            },
            "DP" => self.corners.push(parse_pair(value)?),
            "DC" => {
                let [latitude, longitude] = centre?;
                self.feature.geometries.push(Geometry::Circle(
                    [longitude, latitude],
                    Notation::parse_small(value)? * NAUTICAL_MILE_M,
                ));
            }
            "DA" => {
                match value.split(',').map(Notation::parse_small).collect::<Result<Vec<_>>>()?[..] {
                    [radius_nm, from_deg, to_deg] => {
                        self.add_arc(centre?, [radius_nm * NAUTICAL_MILE_M; 2], [from_deg, to_deg])
                    }
                    _ => return Err(Error::file("DA needs a radius and two bearings")),
                }
            }
            "DB" => {
                let (first, last) =
                    value.split_once(',').ok_or_else(|| Error::file("DB needs two positions"))?;
                let centre = centre?;
                let ends =
                    [parse_pair(first)?, parse_pair(last)?].map(|end| -> (f64, f64, f64, f64) {
                        Geodesic::wgs84().inverse(centre[0], centre[1], end[0], end[1])
                    });
                self.add_arc(centre, ends.map(|end| end.0), ends.map(|end| end.1));
            }
            "DY" => {
                self.feature.geometries =
                    vec![Geometry::Unreadable("airways that are given by their centre line")]
            }
            _ if key.starts_with('D') => {
                return Err(Error::file(format_args!(
                    "{} is not a kind of OpenAIR line",
                    quoted(key)
                )));
            }
            _ => {}
        }
        Ok(())
    }

    /// A flight information sector or region only says whom a pilot may call.
    fn is_information_sector(&self, kind: &str) -> bool {
        ["FIS", "FIR", "UIR"].contains(&kind.to_uppercase().as_str())
            && ["G", "UNC", "UNCLASSIFIED"].contains(&self.class.as_str())
    }

    fn add_arc(
        &mut self,
        centre: [f64; 2],
        [first_m, last_m]: [f64; 2],
        [from_deg, to_deg]: [f64; 2],
    ) {
        let sign = if self.is_anticlockwise { -1.0 } else { 1.0 };
        let sweep_deg = 360.0 - (sign * (from_deg - to_deg)).rem_euclid(360.0);
        let step_deg = (8.0 * ARC_ERROR_M / first_m.max(1.0)).sqrt().to_degrees();
        let steps = (sweep_deg / step_deg).ceil().clamp(2.0, MOST_ARC_CORNERS);
        let earth = Geodesic::wgs84();
        self.corners.extend((0..=steps as usize).map(|step| step as f64 / steps).map(|share| {
            let (bearing_deg, radius_m) =
                (from_deg + sign * sweep_deg * share, first_m + (last_m - first_m) * share);
            let (latitude, longitude): (f64, f64) =
                earth.direct(centre[0], centre[1], bearing_deg, radius_m);
            [latitude, longitude]
        }));
    }

    fn finish(mut self, collector: &mut Collector) -> Result<()> {
        if FREE_CLASSES.contains(&self.class.as_str()) {
            collector.ignore("uncontrolled airspace and wave windows");
            collector.input.holds_harmless_zones = true;
            return Ok(());
        }
        // An airspace's edge is the shortest way between its corners.
        let place = |[from, to]: [[f64; 2]; 2], share: f64| {
            let (distance_m, bearing_deg) = distance_and_bearing(from, to);
            Ok(if share == 0.0 { from } else { moved(from, distance_m * share, bearing_deg) })
        };
        let corners = Redrawer { place: &place, into: Coordinates::Wgs84 }.ring(&self.corners)?;
        let ring: Vec<[f64; 2]> =
            corners.iter().map(|&[latitude, longitude]| [longitude, latitude]).collect();
        self.feature.geometries.extend((!ring.is_empty()).then(|| Geometry::Polygon(vec![ring])));
        if self.feature.geometries.is_empty() && self.feature.names().next().is_none() {
            collector.ignore("blank records and pen styles");
            return Ok(());
        }
        self.feature.marking = Some(Marking::NoFly);
        collector.add(&self.feature, &|| format!("line {}", self.line))
    }
}

/// `outward` is the side on which doubt makes the zone larger. What is not understood sets no limit.
fn altitude(text: &str, outward: f64) -> Option<Altitude> {
    let text = text.to_uppercase().replace(' ', "");
    if let Some(level) = text.strip_prefix("FL") {
        return Some(Altitude::AboveSea(
            level.parse::<f64>().ok()? * 100.0 * FOOT_M + outward * PRESSURE_ERROR_M,
        ));
    }
    let (figure, words) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let in_feet = ["FT", "F"].iter().find_map(|unit| words.strip_prefix(unit));
    let in_metres = words.strip_prefix('M').filter(|_| words != "MSL");
    let height_m = figure.parse::<f64>().ok()? * if in_metres.is_some() { 1.0 } else { FOOT_M };
    match in_feet.or(in_metres).unwrap_or(words) {
        "AGL" | "AGND" | "ASFC" | "GND" | "SFC" => Some(Altitude::AboveGround(height_m)),
        "" | "AMSL" | "MSL" | "ALT" => Some(Altitude::AboveSea(height_m)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heights_in_the_usual_spellings() {
        use Altitude::{AboveGround, AboveSea};
        for (text, expected) in [
            ("GND", None),
            ("UNL", None),
            ("by NOTAM", None),
            ("1000ft", Some(AboveSea(304.8))),
            ("1000 MSL", Some(AboveSea(304.8))),
            ("1000F AGL", Some(AboveGround(304.8))),
            ("300 m GND", Some(AboveGround(300.0))),
            ("300m AMSL", Some(AboveSea(300.0))),
            ("FL 100", Some(AboveSea(2748.0))),
        ] {
            assert_eq!(altitude(text, -1.0), expected, "{text}");
        }
    }
}
