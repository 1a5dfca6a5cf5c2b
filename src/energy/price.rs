//! The one place where a part of a flight gets its price. `docs/aircraft.md` gives the formulas.

use std::ops::{Add, AddAssign};

use nalgebra::{Point3, Vector2, Vector3};

use super::motion::{Hop, Motion};
use super::shot::{Framing, Pass};
use crate::model::mavlink::{ITEMS_PER_TARGET, PX4_STOP_S, TURN_HOLD_S};
use crate::model::shot::{AIMING_S, PHOTO_HOLD_S, PHOTO_STORAGE_S};
use crate::model::{Aim, Scenario, Shot, Timing, Visit, power};
use crate::solver::Usage;
use crate::world::{Path, PathPoint, slope_meets_crossing};

/// The mission items that aim the camera and release it; that stop at a photo, take it and wait; and that
/// stop before an orbit, start and stop its video, and change the speed twice.
const AIMING_ITEMS: u32 = 2;
const PHOTO_ITEMS: u32 = 3;
const ORBIT_ITEMS: u32 = 5;
/// Those that a way home needs for an orbit, beside its corners: a waypoint just beyond the ring, and
/// the cruise speed there and three times on the ring.
const ORBIT_LEAVING_ITEMS: u32 = 5;

pub fn turn_hold_s(turn: &PathPoint) -> f64 {
    if turn.stops {
        TURN_HOLD_S
    } else if turn.pauses {
        PX4_STOP_S
    } else {
        0.0
    }
}

/// What a part of a flight uses up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spend {
    /// Metres of still-air cruise.
    pub energy_m: f64,
    pub time_s: f64,
    pub storage_s: f64,
    /// Mission items.
    pub items: u32,
}

impl Spend {
    pub fn usage(self) -> Usage {
        Usage { cost: self.energy_m, load: self.storage_s, items: self.items.into() }
    }
}

impl Add for Spend {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            energy_m: self.energy_m + other.energy_m,
            time_s: self.time_s + other.time_s,
            storage_s: self.storage_s + other.storage_s,
            items: self.items + other.items,
        }
    }
}

impl AddAssign for Spend {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

#[derive(Clone, Copy)]
pub struct EnergyModel {
    motion: Motion,
    timing: Timing,
    speed_mps: f64,
    wind_mps: Vector2<f64>,
    drag_speed_mps: f64,
    hover_m_per_s: f64,
    climb_factor: f64,
    has_real_holds: bool,
    round_legs: bool,
    /// DJI counts only waypoints, whatever is done at them.
    counts_waypoints: bool,
    /// A way home repeats each waypoint.
    counts_ways_home: bool,
    doubles_slope_ends: bool,
}

impl EnergyModel {
    pub fn new(scenario: &Scenario) -> Self {
        let aircraft = &scenario.aircraft;
        Self {
            motion: Motion::new(aircraft),
            timing: aircraft.timing,
            speed_mps: aircraft.cruise_speed_mps,
            wind_mps: scenario.wind_mps,
            drag_speed_mps: aircraft.drag_speed_mps,
            hover_m_per_s: aircraft.cruise_speed_mps
                * aircraft.hover_factor
                * power(scenario.wind_mps.norm(), aircraft.drag_speed_mps),
            climb_factor: aircraft.climb_factor,
            has_real_holds: scenario.has_real_holds(),
            round_legs: scenario.round_legs,
            counts_waypoints: aircraft.is_dji(),
            counts_ways_home: scenario.needs_ways_home(),
            doubles_slope_ends: scenario.doubles_slope_ends(),
        }
    }

    /// One in which everything costs just the distance that could be cruised in its time.
    pub fn in_time(&self) -> Self {
        Self {
            wind_mps: Vector2::zeros(),
            hover_m_per_s: self.speed_mps,
            climb_factor: 1.0,
            round_legs: false,
            ..*self
        }
    }

    pub fn is_calm(&self) -> bool {
        self.wind_mps == Vector2::zeros()
    }

    /// From a standstill at one end to a standstill at the other. Its items are those of its turns.
    pub fn price_path(&self, path: &Path) -> Spend {
        let copies = if self.counts_ways_home { 2 } else { 1 };
        let mut spend = Spend { items: copies * path.turns().len() as u32, ..Spend::default() };
        if self.doubles_slope_ends {
            let corners =
                path.points().windows(3).map(|corner| [0, 1, 2].map(|index| corner[index].at));
            spend.items += corners.filter(|&corner| slope_meets_crossing(corner)).count() as u32;
        }
        let mut inward: Option<(Vector3<f64>, Hop)> = None;
        for pair in path.points().windows(2) {
            let step = pair[1].at - pair[0].at;
            let (segment, hop) = self.price_segment(step);
            spend += segment;
            if turn_hold_s(&pair[0]) > 0.0 {
                spend += self.price_hover(turn_hold_s(&pair[0]));
            } else if let Some(inward) = inward.filter(|inward| !self.stops(inward.0, step)) {
                spend += self.price_hover(-self.motion.overlap_s(inward, (step, hop)));
            }
            inward = Some((step, hop));
        }
        spend
    }

    fn stops(&self, inward: Vector3<f64>, outward: Vector3<f64>) -> bool {
        self.timing.stops_before_slopes && outward.z != 0.0 && inward.xy() != Vector2::zeros()
    }

    /// From the stop at a target to the departure.
    pub fn price_shot(&self, visit: &Visit, framing: Option<&Framing>) -> Spend {
        let Some(framing) = framing else { return self.price_pass(visit, None) };
        let mut spend = Spend::default();
        for pass in &framing.passes {
            spend += self.price_pass(visit, Some(pass));
        }
        for link in &framing.links {
            spend += self.price_path(link);
        }
        spend
    }

    /// An aimed shot costs at least this beside the distance that it flies, from whichever side it is taken.
    pub fn least_for_shot_m(&self, visit: &Visit, aim: &Aim, standoff_m: f64) -> f64 {
        let aiming_m = self.price_hover(self.timing.settle_s + AIMING_S).energy_m;
        let each_level_m = match aim.shot {
            // Arcs may end across the ring from where they began, and that distance is counted apart.
            Shot::Orbit => {
                let filming_m = visit.record_s * self.hover_m_per_s.min(self.speed_mps);
                aiming_m + (filming_m - 2.0 * standoff_m).max(0.0)
            }
            Shot::Photo => aim.sides as f64 * (aiming_m + self.price_hover(PHOTO_HOLD_S).energy_m),
            _ => self.price_hover(AIMING_S).energy_m + self.price_video(visit).energy_m,
        };
        each_level_m * aim.levels.len() as f64
    }

    /// `None` for a hover.
    fn price_pass(&self, visit: &Visit, pass: Option<&Pass>) -> Spend {
        let items = |items: u32| Spend { items, ..Spend::default() };
        let aiming = self.price_hover(AIMING_S) + items(AIMING_ITEMS);
        let spend = match pass {
            None => self.price_video(visit),
            Some(pass) if visit.shot() == Shot::Orbit => {
                let slowed = Self {
                    motion: self.motion.in_orbit(pass.speed_mps, self.timing.orbit_corner_m),
                    ..*self
                };
                let video = slowed.price_path(&pass.ring())
                    + self.price_hover(self.timing.settle_s + pass.hold_s)
                    + items(1);
                let settling = self.price_hover(self.timing.settle_s) + items(ORBIT_ITEMS);
                aiming + settling + Spend { storage_s: video.time_s, ..video }
            }
            Some(pass) if visit.shot() == Shot::Photo => {
                let stay = self.price_hover(self.timing.settle_s + AIMING_S + PHOTO_HOLD_S);
                let photo = Spend { storage_s: PHOTO_STORAGE_S, items: PHOTO_ITEMS, ..stay };
                let first = photo + items(AIMING_ITEMS);
                pass.hops().fold(first, |all, hop| all + self.price_path(&hop) + photo)
            }
            Some(_) => aiming + self.price_video(visit),
        };
        let waypoints = pass.map_or(1, |pass| pass.points.len() as u32);
        let items = if self.counts_waypoints {
            waypoints
        } else if self.counts_ways_home {
            // Its stops, and the release of the camera. The turns within it count twice already.
            spend.items
                + match pass {
                    None => 2,
                    Some(_) if visit.shot() == Shot::Orbit => 4 + ORBIT_LEAVING_ITEMS,
                    Some(pass) => 3 + pass.hops().count() as u32,
                }
        } else if self.doubles_slope_ends && visit.shot() == Shot::Orbit {
            // Both ends of its ring may be at a slope.
            spend.items + 2
        } else {
            spend.items
        };
        Spend { items, ..spend }
    }

    /// Settling at one place, and filming from it.
    fn price_video(&self, visit: &Visit) -> Spend {
        let hovering = self.price_hover(visit.record_s);
        let filming = Spend {
            energy_m: visit.service_m.unwrap_or(hovering.energy_m),
            storage_s: visit.record_s,
            items: ITEMS_PER_TARGET,
            ..hovering
        };
        let stay_s =
            if self.has_real_holds { self.timing.stay_s(visit.record_s) } else { visit.record_s };
        // An energy that the user states is never lessened.
        let least_s = if visit.service_m.is_some() { visit.record_s } else { 0.0 };
        filming + self.price_hover(self.timing.settle_s + stay_s.max(least_s) - visit.record_s)
    }

    /// From above the depot to the ground, with all of the time that a sortie loses on the ground.
    pub fn price_landing(&self, height_m: f64) -> Spend {
        let Timing { descent_speed_mps, landing_speed_mps, landing_height_m, ground_s, .. } =
            self.timing;
        let slower_s_per_m = (1.0 / landing_speed_mps - 1.0 / descent_speed_mps).max(0.0);
        self.price_segment(-height_m * Vector3::z()).0
            + self.price_hover(ground_s + height_m.min(landing_height_m) * slower_s_per_m)
    }

    pub fn price_hover(&self, time_s: f64) -> Spend {
        Spend { energy_m: self.hover_m_per_s * time_s, time_s, ..Spend::default() }
    }

    /// A moment of a flight that is under way, at the velocity that it really has.
    pub fn price_moment(&self, velocity: Vector3<f64>, time_s: f64) -> Spend {
        let length_m = (velocity.xy().norm()).min(self.speed_mps) * time_s;
        let step = velocity.xy().try_normalize(1e-9).unwrap_or_default() * length_m;
        let climbing_s = time_s * (velocity.z / self.timing.climb_speed_mps).clamp(0.0, 1.0);
        let hovering_s =
            time_s - length_m / self.speed_mps + (self.climb_factor - 1.0) * climbing_s;
        let energy_m = self.cruise_m(step, step.norm()) + self.hover_m_per_s * hovering_s;
        Spend { energy_m, time_s, ..Spend::default() }
    }

    /// A climb or a descent at one end of a path adds at least this to it.
    pub fn least_for_vertical_m(&self, from: Point3<f64>, to: Point3<f64>) -> f64 {
        let (segment, hop) = self.price_segment(to - from);
        segment.energy_m - self.hover_m_per_s * hop.ramp_s
    }

    /// Speeding up and braking add at least this to any path whose ends are `apart_m` or more apart.
    pub fn least_for_ramps_m(&self, apart_m: f64) -> f64 {
        self.hover_m_per_s * (self.motion.hop(apart_m, 0.0).time_s - apart_m / self.speed_mps)
    }

    /// A vector that points upwind. The wind adds at least its dot product with a leg to that leg.
    pub fn least_for_headwind(&self) -> Vector2<f64> {
        const BEARINGS: u32 = 90;
        /// Covers the bearings between those that are tried.
        const CAUTION: f64 = 0.99;
        let upwind =
            -self.wind_mps.try_normalize(0.0).filter(|_| !self.round_legs).unwrap_or_default();
        let added_per_m_upwind = |step: u32| {
            let angle = std::f64::consts::FRAC_PI_2 * f64::from(step) / f64::from(BEARINGS);
            (self.cruise_m(nalgebra::Rotation2::new(angle) * upwind, 1.0) - 1.0) / angle.cos()
        };
        upwind * CAUTION * (0..BEARINGS).map(added_per_m_upwind).fold(f64::INFINITY, f64::min)
    }

    /// The distance is paid at cruise power, and any time beyond that of cruising it at hover power.
    fn price_segment(&self, step: Vector3<f64>) -> (Spend, Hop) {
        let length_m = step.xy().norm();
        let hop = self.motion.hop(length_m, step.z);
        let lost_s = hop.time_s - length_m / self.speed_mps;
        let climbing_s = step.z.max(0.0) / self.timing.climb_speed_mps;
        let energy_m = self.cruise_m(step.xy(), length_m)
            + self.hover_m_per_s * (lost_s + (self.climb_factor - 1.0) * climbing_s);
        (Spend { energy_m, time_s: hop.time_s, ..Spend::default() }, hop)
    }

    /// The autopilot holds ground speed, so wind changes the power and not the time.
    /// A tailwind earns nothing, since it may drop.
    fn cruise_m(&self, step: Vector2<f64>, length_m: f64) -> f64 {
        let cost_m = if self.is_calm() || length_m == 0.0 {
            length_m
        } else {
            let airspeed_mps = (step * (self.speed_mps / length_m) - self.wind_mps).norm();
            length_m * power(airspeed_mps.max(self.speed_mps), self.drag_speed_mps)
                / power(self.speed_mps, self.drag_speed_mps)
        };
        if self.round_legs { cost_m.round() } else { cost_m }
    }
}
