//! A scenario's places, with the path between any two and its price.
//!
//! Place 0 is above the depot, and place `i + 1` is visit `i`. A start away from the depot comes last.

use nalgebra::Point3;
use rayon::prelude::*;

use super::price::{EnergyModel, Spend};
use super::shot::{Framer, Framing};
use super::style::PathStyle;
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::model::{Scenario, Visit};
use crate::solver::Cancel;
use crate::world::{Airspace, Anchor, Path, PathRules, Sight, TRACKING_ERROR_M, bounding_box};

/// The place above the depot.
pub const HOME: usize = 0;

/// How far PX4 and ArduPilot were seen to pass inside a turn.
const CORNER_CUT_M: f64 = 2.0;
/// A turn fewer is worth this much flying: it saves about a second, and a mission item.
const TURN_WORTH_S: f64 = 1.5;
/// Paths seldom leave the box of the places by more than this.
const DETOUR_M: f64 = 1000.0;

pub struct Navigator {
    pub model: EnergyModel,
    /// Where each is entered.
    pub places: Vec<Point3<f64>>,
    pub airspace: Airspace,
    /// For each place: what is flown there, or the reason why it is forbidden.
    stops: Vec<std::result::Result<Stop, String>>,
    sight: Sight,
    style: PathStyle,
}

/// What is flown at a place.
#[derive(Clone, Debug)]
pub enum Stop {
    Point(Anchor),
    Aimed(Box<Framing>),
}

impl Stop {
    pub fn entry(&self) -> &Anchor {
        match self {
            Self::Point(anchor) => anchor,
            Self::Aimed(framing) => &framing.entry,
        }
    }

    pub fn exit(&self) -> &Anchor {
        self.framing().map_or(self.entry(), |framing| &framing.exit)
    }

    pub fn framing(&self) -> Option<&Framing> {
        if let Self::Aimed(framing) = self { Some(framing) } else { None }
    }
}

/// What the number of a place stands for.
#[derive(Clone, Copy)]
pub enum Place<'a> {
    Depot,
    Target(&'a Visit),
    /// Where a sortie that is under way begins.
    Start,
}

impl<'a> Place<'a> {
    pub fn of(scenario: &'a Scenario, number: usize) -> Self {
        if number == HOME {
            return Self::Depot;
        }
        scenario.visits.get(number - 1).map_or(Self::Start, Self::Target)
    }

    pub fn visit(self) -> Option<&'a Visit> {
        if let Self::Target(visit) = self { Some(visit) } else { None }
    }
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
            let stop = airspace.anchor(home, true).map(Stop::Point);
            (navigator.places[HOME], navigator.stops[HOME]) = (home, stop);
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
        let bounds = bounding_box(scenario.depot, places.iter().map(|place| place.xy()));
        let widened = |by_m: f64| {
            [bounds[0].map(|figure| figure - by_m), bounds[1].map(|figure| figure + by_m)]
        };
        // Viewpoints, sidesteps and doglegs lie outside that box.
        let strays = !scenario.landscape.is_plain()
            || scenario.visits.iter().any(|visit| visit.aim.is_some());
        let strays_m = if strays { 2.0 * DETOUR_M + (bounds[1] - bounds[0]).norm() } else { 0.0 };
        // A benchmark's aircraft follows its line exactly, and turns for free.
        let if_real = |figure: f64| if scenario.is_real() { figure } else { 0.0 };
        let rules = PathRules {
            transit_m: scenario.altitude_m,
            margin_m: scenario.margin_m,
            tracking_error_m: if_real(TRACKING_ERROR_M),
            corner_cut_m: if_real(CORNER_CUT_M),
            turn_worth_m: if_real(TURN_WORTH_S * scenario.aircraft.cruise_speed_mps),
            leash: scenario.leash(),
            pace: scenario.aircraft.pace(),
            parted_rates: scenario.aircraft.parted_rates(),
        };
        let is_cancelled = || !scenario.areas.is_empty() && cancel.is_cancelled();
        let reach = widened(beyond_m.max(strays_m));
        let airspace = Airspace::new(&scenario.areas, rules, scenario.depot, reach, &is_cancelled);
        let airspace = airspace.ok_or_else(cancelled)?.over(&scenario.landscape, widened(DETOUR_M));
        let home = airspace.anchor(scenario.above_depot(), false);
        let sight = Sight::new(&scenario.landscape);
        let stop = |index: usize| {
            let place = Place::of(scenario, index);
            let framer = place.visit().and_then(|visit| framer(scenario, &airspace, &sight, visit));
            let has_way = |framing: &Framing| {
                scenario.is_far_out_of_range(framing.entry.at.xy())
                    || home.iter().all(|home| airspace.has_path(home, &framing.entry))
            };
            match framer {
                Some(framer) => framer.best(has_way).map(|framing| Stop::Aimed(framing.into())),
                // The whole take-off must be clear, and not only its top.
                None if matches!(place, Place::Depot) => {
                    let pad = scenario.on_depot();
                    airspace.why_structure_bars(pad).map_or(home.clone().map(Stop::Point), Err)
                }
                None => {
                    airspace.anchor(places[index], matches!(place, Place::Start)).map(Stop::Point)
                }
            }
        };
        let stops =
            (0..places.len()).into_par_iter().map(|index| (!is_cancelled()).then(|| stop(index)));
        let stops: Vec<_> = stops.collect::<Option<_>>().ok_or_else(cancelled)?;
        let entered = stops
            .iter()
            .zip(places)
            .map(|(stop, at)| stop.as_ref().map_or(at, |stop| stop.entry().at));
        Ok(Self {
            model: EnergyModel::new(scenario),
            places: entered.collect(),
            style: PathStyle::of(scenario),
            sight,
            airspace,
            stops,
        })
    }

    pub fn why_forbidden(&self, place: usize) -> Option<&String> {
        self.stops[place].as_ref().err()
    }

    /// Why no path joins a place and the depot, where that is so.
    pub fn why_cut_off(&self, place: usize) -> String {
        let ends = self.stop(HOME).zip(self.stop(place));
        let why = ends.map(|(home, stop)| self.airspace.why_no_path(home.exit(), stop.entry()));
        format!("cut off: {}", why.unwrap_or_else(|| "the depot is forbidden".into()))
    }

    /// `None` if the place is forbidden.
    pub fn stop(&self, place: usize) -> Option<&Stop> {
        self.stops[place].as_ref().ok()
    }

    pub fn framing(&self, place: usize) -> Option<&Framing> {
        self.stop(place)?.framing()
    }

    /// Where a place is left.
    pub fn exit(&self, place: usize) -> Point3<f64> {
        self.stop(place).map_or(self.places[place], |stop| stop.exit().at)
    }

    pub fn price_shot(&self, scenario: &Scenario, place: usize) -> Spend {
        self.model.price_shot(&scenario.visits[place - 1], self.framing(place))
    }

    /// The other sides from which a target may be filmed.
    pub fn other_stops(&self, scenario: &Scenario, place: usize) -> Vec<Stop> {
        let framer = framer(scenario, &self.airspace, &self.sight, &scenario.visits[place - 1]);
        let others = framer.zip(self.framing(place)).map(|(framer, chosen)| framer.others(chosen));
        others.into_iter().flatten().map(|framing| Stop::Aimed(framing.into())).collect()
    }

    /// The least that a shot costs from any of its sides, beyond the straight way from its start to its end.
    pub fn least_for_any_side_m(&self, scenario: &Scenario, place: usize) -> f64 {
        let mut least_m = f64::INFINITY;
        for stop in self.other_stops(scenario, place).iter().chain(self.stop(place)) {
            let cost_m =
                self.model.price_shot(&scenario.visits[place - 1], stop.framing()).energy_m;
            least_m = least_m.min(cost_m - (stop.exit().at - stop.entry().at).xy().norm());
        }
        least_m.max(0.0)
    }

    /// Films a target from the open side that is nearest to this point, as a plan has chosen.
    pub fn enter_near(&mut self, scenario: &Scenario, place: usize, point: Point3<f64>) {
        let off_m = |stop: &Stop| (stop.entry().at - point).norm();
        let stops = self.other_stops(scenario, place).into_iter().chain(self.stop(place).cloned());
        if let Some(stop) = stops.min_by(|a, b| off_m(a).total_cmp(&off_m(b))) {
            (self.places[place], self.stops[place]) = (stop.entry().at, Ok(stop.clone()));
        }
    }

    /// `None` if there is no way.
    pub fn path(&self, from: usize, to: usize) -> Option<Path> {
        self.path_between(self.stop(from)?.exit(), self.stop(to)?.entry())
    }

    /// Where no direct way is found, it goes by the depot, which every target that is served can reach.
    pub fn path_between(&self, from: &Anchor, to: &Anchor) -> Option<Path> {
        let by_depot = || {
            let home = self.stop(HOME)?.entry();
            Some(self.airspace.path(from, home)?.then(&self.airspace.path(home, to)?))
        };
        self.airspace.path(from, to).or_else(by_depot).map(|path| self.style.applied_to(path))
    }

    /// The same from wherever the aircraft is. From inside a zone it leaves by the nearest edge that has a way.
    pub fn path_from(&self, from: Point3<f64>, to: usize) -> Option<Path> {
        let path = |from: &Anchor| self.path_between(from, self.stop(to)?.entry());
        match self.airspace.anchor(from, true) {
            Ok(from) => path(&from),
            Err(_) => self.airspace.ways_out(from).iter().find_map(path),
        }
    }

    /// Where a path to this place ends its crossing.
    pub fn at_transit(&self, place: usize) -> Point3<f64> {
        self.stop(place).map_or(self.places[place], |stop| stop.entry().aloft)
    }
}

fn framer<'a>(
    scenario: &'a Scenario,
    airspace: &'a Airspace,
    sight: &'a Sight,
    visit: &'a Visit,
) -> Option<Framer<'a>> {
    Some(Framer { scenario, airspace, sight, visit, aim: visit.aim.as_deref()? })
}
