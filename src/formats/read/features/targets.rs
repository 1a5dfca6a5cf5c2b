//! Makes targets of features, and counts those that cannot be read.

use super::collector::Collector;
use super::feature::{Feature, Height};
use super::marking::Marking;
use crate::error::{Error, Remedy, Result, first_few, listed};
use crate::formats::read::request::Purpose;
use crate::formats::read::text::one_line;
use crate::formats::read::vocabulary::Role;
use crate::limits;
use crate::model::{Coordinates, Datum, Target, checked_degrees};

impl Collector<'_> {
    /// Notes a feature that cannot be read, so that all such are reported together. `error` says where it is.
    /// Only a target may be gone on without.
    pub fn note_unreadable(&mut self, feature: &Feature, error: Error) -> Result<()> {
        let has_extent = feature.radius_m().is_err() || feature.radius_m()?.is_some();
        let is_target = match feature.own_marking() {
            Some(marking) => marking == Marking::Target,
            None => !has_extent,
        };
        if self.request.purpose == Purpose::Wires {
            return Err(error.advising(
                "mend or remove the row; a tower that was skipped would leave its wires unknown",
            ));
        }
        if !is_target || !self.request.is_for_targets() || self.unreadable.len() >= limits::TARGETS
        {
            return Err(error);
        }
        self.unreadable.push(error);
        Ok(())
    }

    pub(super) fn target(
        &mut self,
        feature: &Feature,
        position: [f64; 2],
        height: Height,
    ) -> Result<Target> {
        let line = feature.texts(Role::Line).next().map(one_line);
        if self.input.site.coordinates == Coordinates::Wgs84 {
            if self.request.skips_unreadable_targets {
                checked_degrees(position)?;
            }
            if position == [0.0; 2] && line.is_some() {
                return Err(Error::file("its position is 0, 0, which stands for none"));
            }
        }
        let (altitude_m, altitude_datum) = self.altitude(feature, height)?;
        // A register may use these words for something else, such as a photo's name or "NE".
        let shot = feature.texts(Role::Shot).next().map(str::parse).transpose();
        let shot = shot.unwrap_or_else(|_| self.unread("shot"));
        let bearing_deg = feature.figure(Role::Bearing).unwrap_or_else(|_| self.unread("bearing"));
        let levels =
            feature.figure(Role::Levels).unwrap_or_else(|_| self.unread("number of levels"));
        let priority = feature.figure(Role::Priority).unwrap_or_else(|_| self.unread("priority"));
        let (whole_m, mast_m) = (feature.size_m(Role::Height)?, feature.size_m(Role::MastHeight)?);
        let rotor_diameter_m = feature.size_m(Role::RotorDiameter)?;
        // A turbine's tower ends at its hub.
        let tower_m = mast_m
            .filter(|_| self.lists_turbines || rotor_diameter_m.is_some() || feature.is_turbine());
        let number = self.input.site.targets.len() + self.unreadable.len() + 1;
        let stated = line.as_ref().and(feature.texts(Role::Sequence).next());
        let sequence = stated.and_then(sequence);
        if stated.is_some() && sequence.is_none() {
            self.warn("some towers have a sequence without a number, which is not used; make sure that the file has them in order".into());
        }
        Ok(Target {
            id: feature.names().next().map_or_else(|| number.to_string(), one_line),
            position,
            altitude_m,
            altitude_datum,
            record_s: feature.figure(Role::Record)?.or(feature.record_s),
            shot,
            height_m: whole_m.into_iter().chain(mast_m).reduce(f64::max),
            width_m: feature.figure(Role::Width)?,
            standoff_m: feature.figure(Role::Standoff)?,
            bearing_deg,
            sides: feature.figure(Role::Sides)?.map(|sides| sides as u32),
            levels: levels.map(|levels| levels as u32),
            hub_height_m: feature.size_m(Role::HubHeight)?.or(tower_m),
            rotor_diameter_m,
            sequence,
            line,
            priority,
            ..Target::default()
        })
    }

    /// A target's own height, from a property or else from its geometry. 0 stands for none.
    fn altitude(
        &mut self,
        feature: &Feature,
        height: Height,
    ) -> Result<(Option<f64>, Option<Datum>)> {
        let stated = feature
            .texts(Role::AltitudeDatum)
            .next()
            .map(str::parse)
            .transpose()
            .map_err(Error::file)?;
        let (height_m, datum, is_from_mission) = match (feature.figure(Role::Altitude)?, height) {
            (Some(height_m), _) => match feature.altitude_datum.or(stated) {
                Some(datum) => (height_m, Some(datum), true),
                None => (height_m, feature.datum(Role::Altitude), false),
            },
            (None, Height::Raised(height_m)) => (height_m, Some(Datum::Ground), false),
            (None, Height::Above(datum, height_m)) => (height_m, Some(datum), true),
            (None, Height::AboveEllipsoid(height_m)) => {
                let Some(takeoff_m) = self.takeoff_above_ellipsoid_m else {
                    self.warn("its heights are above the ellipsoid, and it has no take-off point to measure them from, so they are not used".into());
                    return Ok((None, None));
                };
                (height_m - takeoff_m, Some(Datum::Takeoff), true)
            }
            (None, Height::Absolute) => {
                self.ignore("elevations, which are not heights above the take-off point");
                return Ok((None, None));
            }
            (None, Height::None) => return Ok((None, None)),
        };
        if height_m == 0.0 {
            return Ok((None, None));
        }
        // A mission follows the terrain on purpose. A list or a map may be of a flat field.
        if datum == Some(Datum::Ground) && !is_from_mission {
            self.input.has_heights_above_ground = true;
            return Ok((Some(height_m), None));
        }
        Ok((Some(height_m), datum))
    }

    fn unread<T>(&mut self, what: &str) -> Option<T> {
        self.warn(format!(
            "some targets have a {what} that is not understood, and take the default"
        ));
        None
    }

    /// Stops, unless the user allows going on without them.
    pub(super) fn settle_unreadable(&mut self) -> Result<()> {
        let faults = std::mem::take(&mut self.unreadable);
        let count = faults.len();
        let has_others = !self.input.site.targets.is_empty();
        let error = match &faults[..] {
            [] => return Ok(()),
            _ if self.request.skips_unreadable_targets && has_others => {
                self.warn(format!(
                    "{count} of its targets cannot be read, and are neither filmed nor kept clear of: {}",
                    first_few(&faults)
                ));
                return Ok(());
            }
            [only] => only.clone(),
            _ => Error::file(format_args!(
                "{count} of its targets cannot be read:{}",
                listed(faults.iter())
            )),
        };
        Err(error.with_remedy(has_others.then_some(Remedy::SkipUnreadableTargets)))
    }
}

/// Towers are numbered like 12, T-12, or 3/2 for the second of the third kilometre. One that was put
/// in later is like 12A, which comes between 12 and 13.
fn sequence(text: &str) -> Option<f64> {
    /// Each number in it counts this much less than the one before.
    const PLACE: f64 = 1000.0;
    if let Some(number) =
        text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
    {
        return Some(number);
    }
    let (mut value, mut unit) = (None, 1.0);
    for digits in text.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty()) {
        value = Some(value.unwrap_or(0.0) + digits.parse::<f64>().ok()? * unit);
        unit /= PLACE;
    }
    let ending = text.rsplit(|c: char| c.is_ascii_digit()).next()?;
    let letter = ending
        .bytes()
        .find(u8::is_ascii_alphabetic)
        .map_or(0, |c| c.to_ascii_lowercase() - b'a' + 1);
    Some(value? + f64::from(letter) * unit)
}
