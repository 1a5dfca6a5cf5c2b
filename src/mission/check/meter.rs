//! The checker's own account of the time, and of the battery as power times time.
//!
//! It finds each segment's top speed by bisection, where the planner has closed formulas.

use crate::model::shot::AIMING_S;
use crate::model::{Aircraft, Scenario, Visit};

/// Enough to find a speed to the last bit.
const BISECTIONS: usize = 60;

pub struct Meter<'a> {
    scenario: &'a Scenario,
    aircraft: &'a Aircraft,
    at: [f64; 3],
    /// While it has not stopped since the last segment: that one's direction, and its braking time.
    moving: Option<([f64; 3], f64)>,
    pub spent_m: f64,
    pub elapsed_s: f64,
    /// What had been spent at each call of `mark`.
    pub marks_m: Vec<f64>,
}

impl<'a> Meter<'a> {
    pub fn new(scenario: &'a Scenario, at: [f64; 3]) -> Self {
        Self {
            scenario,
            aircraft: &scenario.aircraft,
            at,
            moving: None,
            spent_m: 0.0,
            elapsed_s: 0.0,
            marks_m: Vec::new(),
        }
    }

    /// The reserve is there for getting home, and for nothing else.
    pub fn usable_m(&self, battery_fraction: f64, only_returns: bool) -> f64 {
        (battery_fraction - if only_returns { 0.0 } else { self.aircraft.reserve })
            * self.aircraft.endurance_m
    }

    fn with_drag(&self, airspeed_mps: f64) -> f64 {
        let ratio = airspeed_mps / self.aircraft.drag_speed_mps;
        ratio * ratio * ratio + 1.0
    }

    /// The time over a distance from rest to rest, and the part of it spent braking.
    fn rest_to_rest_s(&self, distance_m: f64, limit_mps: f64, limit_mps2: f64) -> (f64, f64) {
        let jerk_mps3 = self.aircraft.timing.jerk_mps3;
        if distance_m == 0.0 || limit_mps.is_infinite() || jerk_mps3.is_infinite() {
            return (distance_m / limit_mps, 0.0);
        }
        let braking_s = |speed_mps: f64| {
            let hardest_mps2 = (speed_mps * jerk_mps3).sqrt().min(limit_mps2);
            hardest_mps2 / jerk_mps3 + speed_mps / hardest_mps2
        };
        // Speeding up and braking each cover half the speed times their time.
        let has_room_for = |speed_mps: f64| speed_mps * braking_s(speed_mps) <= distance_m;
        let (mut slow_mps, mut top_mps) = (0.0, limit_mps);
        let bisections = if has_room_for(limit_mps) { 0 } else { BISECTIONS };
        for _ in 0..bisections {
            let middle_mps = (slow_mps + top_mps) / 2.0;
            if has_room_for(middle_mps) {
                slow_mps = middle_mps;
            } else {
                top_mps = middle_mps;
            }
        }
        (distance_m / top_mps + braking_s(top_mps), braking_s(top_mps))
    }

    /// `slowed_mps` is the speed of an orbit.
    pub fn fly_to(&mut self, to: [f64; 3], slowed_mps: Option<f64>) {
        let step @ [east_m, north_m, up_m] = [0, 1, 2].map(|axis| to[axis] - self.at[axis]);
        if step == [0.0; 3] {
            return;
        }
        let (timing, speed_mps) = (&self.aircraft.timing, self.aircraft.cruise_speed_mps);
        let (ground_m, wind, track) =
            (east_m.hypot(north_m), self.scenario.wind_mps, north_m.atan2(east_m));
        let airspeed_mps =
            (speed_mps * track.cos() - wind.x).hypot(speed_mps * track.sin() - wind.y);
        let level_m =
            ground_m * (self.with_drag(airspeed_mps) / self.with_drag(speed_mps)).max(1.0);
        self.spend(
            ground_m / speed_mps,
            if self.scenario.round_legs { (level_m + 0.5).floor() } else { level_m },
        );

        let rate_mps = if up_m > 0.0 { timing.climb_speed_mps } else { timing.descent_speed_mps };
        let across = self.rest_to_rest_s(
            ground_m,
            slowed_mps.unwrap_or(speed_mps),
            timing.acceleration_mps2,
        );
        let upright = self.rest_to_rest_s(up_m.abs(), rate_mps, timing.vertical_acceleration_mps2);
        let (whole_s, ramp_s) = if across.0 >= upright.0 { across } else { upright };
        let direction = step.map(|part_m| part_m / ground_m.hypot(up_m));
        let corner_m = if slowed_mps.is_some() { timing.orbit_corner_m } else { timing.corner_m };
        let waiting_s =
            whole_s - ground_m / speed_mps - self.saved_in_turn_s(direction, ramp_s, corner_m);
        self.spend(waiting_s, self.hovering_m(waiting_s));
        self.spent_m +=
            self.hovering_m(up_m.max(0.0) / rate_mps) * (self.aircraft.climb_factor - 1.0);
        (self.at, self.moving) = (to, Some((direction, ramp_s)));
    }

    fn saved_in_turn_s(&self, direction: [f64; 3], ramp_s: f64, corner_m: f64) -> f64 {
        let timing = &self.aircraft.timing;
        let Some((before, braking_s)) = self.moving else { return 0.0 };
        let begins_slope = direction[2] != 0.0 && before[0].hypot(before[1]) > 0.0;
        if corner_m == 0.0 || ramp_s == 0.0 || (begins_slope && timing.stops_before_slopes) {
            return 0.0;
        }
        let swerve = (0..3).fold(0.0_f64, |sum, axis| sum.hypot(direction[axis] - before[axis]));
        let passing_s = (48.0 * corner_m / (swerve * timing.jerk_mps3)).powf(1.0 / 3.0);
        passing_s.min(braking_s).min(ramp_s)
    }

    pub fn land_at(&mut self, pad: [f64; 3]) {
        let timing = self.aircraft.timing;
        let slow_m = (self.at[2] - pad[2]).clamp(0.0, timing.landing_height_m);
        let creeping_s = slow_m / timing.landing_speed_mps - slow_m / timing.descent_speed_mps;
        self.stop();
        self.fly_to(pad, None);
        self.hover(creeping_s.max(0.0) + timing.ground_s);
    }

    fn spend(&mut self, duration_s: f64, cost_m: f64) {
        self.elapsed_s += duration_s;
        self.spent_m += cost_m;
    }

    pub fn mark(&mut self) {
        self.marks_m.push(self.spent_m);
    }

    pub fn stop(&mut self) {
        self.moving = None;
    }

    pub fn hover(&mut self, duration_s: f64) {
        self.stop();
        self.spend(duration_s, self.hovering_m(duration_s));
    }

    fn hovering_m(&self, duration_s: f64) -> f64 {
        let wind = self.scenario.wind_mps;
        duration_s
            * self.aircraft.hover_factor
            * self.with_drag(wind.x.hypot(wind.y))
            * self.aircraft.cruise_speed_mps
    }

    /// The stop before a video or a photo.
    pub fn settle(&mut self, is_aimed: bool) {
        self.hover(self.aircraft.timing.settle_s + if is_aimed { AIMING_S } else { 0.0 });
    }

    pub fn film(&mut self, visit: &Visit, duration_s: f64) {
        let is_real = self.scenario.has_real_holds();
        let stay_s = if is_real { self.aircraft.timing.stay_s(duration_s) } else { duration_s };
        match visit.service_m {
            Some(service_m) => {
                self.hover((stay_s - duration_s).max(0.0));
                self.spend(
                    duration_s,
                    service_m + self.hovering_m((duration_s - visit.record_s).max(0.0)),
                );
            }
            None => self.hover(stay_s),
        }
    }
}
