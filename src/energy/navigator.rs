//! A scenario's places, with the path between any two and its price.
//!
//! Place 0 is above the depot, and place `i + 1` is visit `i`. A start away from the depot comes last.

use nalgebra::Point3;
use rayon::prelude::*;

use super::price::EnergyModel;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::model::Scenario;
use crate::solver::Cancel;
use crate::world::{Airspace, Anchor, Path, PathRules};

/// The place above the depot.
pub const HOME: usize = 0;

/// How far PX4 and ArduPilot were seen to stray from a straight line, and to pass inside a turn.
const TRACKING_ERROR_M: f64 = 0.5;
const CORNER_CUT_M: f64 = 2.0;
/// A turn fewer is worth this much flying: it saves about a second, and a mission item.
const TURN_WORTH_S: f64 = 1.5;

pub struct Navigator {
    pub model: EnergyModel,
    pub places: Vec<Point3<f64>>,
    pub airspace: Airspace,
    /// For each place: its anchor, or the reason why it is forbidden.
    anchors: Vec<std::result::Result<Anchor, String>>,
}

pub fn cancelled() -> Error {
    Error::new(
        ErrorKind::Cancelled,
        "cancelled while finding the ways around the zones, before there was a plan",
    )
}

impl Navigator {
    pub fn new(scenario: &Scenario, cancel: &Cancel) -> Result<Self> {
        Self::reaching(scenario, 0.0, cancel)
    }

    /// For an aircraft that may be anywhere, and must get home even if a zone has come to the depot.
    /// Also returns why no sortie may leave the depot, if that is so.
    pub fn in_flight(scenario: &Scenario) -> Result<(Self, Option<String>)> {
        let mut navigator = Self::reaching(scenario, limits::COORDINATE_M, &Cancel::default())?;
        let (fault, home) = (navigator.why_forbidden(HOME).cloned(), navigator.places[HOME]);
        if fault.is_some() {
            let airspace = &navigator.airspace;
            let beside = || airspace.ways_out(home).first().map(|way| way.outside());
            let home =
                airspace.anchor(home, true).map_or_else(|_| beside().unwrap_or(home), |_| home);
            (navigator.places[HOME], navigator.anchors[HOME]) = (home, airspace.anchor(home, true));
        }
        Ok((navigator, fault))
    }

    /// Paths may start `beyond_m` outside the box that holds the places.
    fn reaching(scenario: &Scenario, beyond_m: f64, cancel: &Cancel) -> Result<Self> {
        let places: Vec<Point3<f64>> = [scenario.above_depot()]
            .into_iter()
            .chain(scenario.visits.iter().map(|visit| visit.position))
            .chain(scenario.start.map(|start| start.aloft))
            .collect();
        let bounds = places.iter().fold([scenario.depot; 2], |[low, high], place| {
            [low.inf(&place.xy()), high.sup(&place.xy())]
        });
        let beyond = nalgebra::Vector2::repeat(beyond_m);
        let bounds = [bounds[0] - beyond, bounds[1] + beyond];
        // A benchmark's aircraft follows its line exactly, and turns for free.
        let if_real = |figure: f64| if scenario.is_real() { figure } else { 0.0 };
        let rules = PathRules {
            transit_m: scenario.altitude_m,
            margin_m: scenario.margin_m,
            tracking_error_m: if_real(TRACKING_ERROR_M),
            corner_cut_m: if_real(CORNER_CUT_M),
            turn_worth_m: if_real(TURN_WORTH_S * scenario.aircraft.cruise_speed_mps),
        };
        let is_cancelled = || !scenario.areas.is_empty() && cancel.is_cancelled();
        let airspace = Airspace::new(&scenario.areas, rules, scenario.depot, bounds, &is_cancelled)
            .ok_or_else(cancelled)?;
        let anchor = |(index, &place): (usize, &Point3<f64>)| {
            (!is_cancelled()).then(|| airspace.anchor(place, index > scenario.visits.len()))
        };
        let anchors = places.par_iter().enumerate().map(anchor).collect::<Option<_>>();
        let anchors = anchors.ok_or_else(cancelled)?;
        Ok(Self { model: EnergyModel::new(scenario), places, airspace, anchors })
    }

    pub fn why_forbidden(&self, place: usize) -> Option<&String> {
        self.anchors[place].as_ref().err()
    }

    /// `None` if the zones leave no way.
    pub fn path(&self, from: usize, to: usize) -> Option<Path> {
        self.airspace.path(self.anchors[from].as_ref().ok()?, self.anchors[to].as_ref().ok()?)
    }

    /// The same from wherever the aircraft is. From inside a zone it leaves by the nearest edge that has a way.
    pub fn path_from(&self, from: Point3<f64>, to: usize) -> Option<Path> {
        let path = |from: &Anchor| self.airspace.path(from, self.anchors[to].as_ref().ok()?);
        match self.airspace.anchor(from, true) {
            Ok(from) => path(&from),
            Err(_) => self.airspace.ways_out(from).iter().find_map(path),
        }
    }

    /// Where a path from this place begins its crossing.
    pub fn at_transit(&self, place: usize) -> Point3<f64> {
        self.airspace.at_transit(self.places[place])
    }
}
