//! The columns that Litchi adds to a table of waypoints.

use csv::StringRecord;

use super::header::{Header, LITCHI_DATUM};
use crate::error::Result;
use crate::formats::read::Input;
use crate::formats::read::missions::route::{self, RouteStop};
use crate::formats::read::number::Notation;
use crate::model::Datum;
use crate::model::dji::Action;

/// Its types of action.
const STAY: i32 = 0;
const PHOTO: i32 = 1;
const START_VIDEO: i32 = 2;
const STOP_VIDEO: i32 = 3;
const TURN: i32 = 4;
const TILT: i32 = 5;
const ABOVE_GROUND: f64 = 1.0;

pub struct Litchi<'a> {
    header: &'a Header,
    /// The column of each action's type. Its parameter is in the next.
    actions: Vec<usize>,
    notation: Notation,
}

impl<'a> Litchi<'a> {
    /// `None` for any other table.
    pub fn of(header: &'a Header, notation: Notation) -> Option<Self> {
        let actions = header.litchi_actions();
        (!actions.is_empty()).then_some(Self { header, actions, notation })
    }

    fn figure(&self, row: &StringRecord, name: &str) -> Option<f64> {
        self.notation.parse(row.get(self.header.named(name)?)?).ok()
    }

    pub fn datum(&self, row: &StringRecord) -> Datum {
        if self.figure(row, LITCHI_DATUM) == Some(ABOVE_GROUND) {
            Datum::Ground
        } else {
            Datum::Takeoff
        }
    }

    /// The parameter of each action of this type.
    fn parameters(&self, row: &StringRecord, wanted: i32) -> Result<Vec<f64>> {
        let mut parameters = Vec::new();
        for &action in &self.actions {
            if row.get(action).is_some_and(|kind| self.notation.parse(kind) == Ok(wanted.into())) {
                parameters.push(self.notation.parse(row.get(action + 1).unwrap_or_default())?);
            }
        }
        Ok(parameters)
    }

    pub fn stay_s(&self, row: &StringRecord) -> Result<Option<f64>> {
        let stay_ms: f64 = self.parameters(row, STAY)?.iter().sum();
        Ok((stay_ms > 0.0).then_some(stay_ms / 1000.0))
    }

    /// `None` unless this program may have written these rows.
    pub fn own_sortie(&self, rows: &[StringRecord]) -> Option<Input> {
        route::read(&rows.iter().map(|row| self.stop(row)).collect::<Option<Vec<RouteStop>>>()?)
    }

    fn stop(&self, row: &StringRecord) -> Option<RouteStop> {
        let place = |names: [&str; 3]| {
            let [latitude, longitude, height_m] = names.map(|name| self.figure(row, name));
            Some([latitude?, longitude?, height_m?])
        };
        let subject = place(["poi_latitude", "poi_longitude", "poi_altitude(m)"])?;
        (self.datum(row) == Datum::Takeoff).then_some(RouteStop {
            place: place(["latitude", "longitude", "altitude(m)"])?,
            speed_mps: self.figure(row, "speed(m/s)")?,
            follows: (subject[..2] != [0.0; 2]).then_some(subject),
            actions: self.actions.iter().filter_map(|&column| self.action(row, column)).collect(),
        })
    }

    /// `None` for an empty one.
    fn action(&self, row: &StringRecord, column: usize) -> Option<Action> {
        let figure = |column: usize| self.notation.parse(row.get(column)?).ok();
        match figure(column)? as i32 {
            STAY => Some(Action::Hover(figure(column + 1)? / 1000.0)),
            PHOTO => Some(Action::Photo(String::new())),
            START_VIDEO => Some(Action::StartVideo(String::new())),
            STOP_VIDEO => Some(Action::StopVideo),
            TURN => figure(column + 1).map(Action::Turn),
            TILT => figure(column + 1).map(Action::Tilt),
            _ => None,
        }
    }
}
