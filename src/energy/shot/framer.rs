//! Chooses among the ways to lay out a shot: the one with the best pictures, and then the least shifted.

use super::framing::{Framing, Pass, Shift};
use super::passes::{Layout, Surveyor};
use crate::energy::style::PathStyle;
use crate::model::shot::{MOST_BEARING_SHIFT_DEG, ORBIT_CORNERS};
use crate::model::{Aim, AimLevel, Scenario, Shot, Visit};
use crate::world::{Airspace, Sight};

/// A side that is left open is chosen among this many, to suit the route.
const OPEN_BEARINGS: usize = 12;
/// A side that has no room or no view is shifted in steps of this, and a ring in finer ones.
const BEARING_STEP_DEG: f64 = 15.0;
const RING_STEP_DEG: f64 = 5.0;
/// What counts against a shot. Any flaw outweighs any shift.
const GIMBAL_FLAW: f64 = 1000.0;
const HIDDEN_WAYPOINT_FLAW: f64 = 400.0;
const HIDDEN_FLAW: f64 = 100.0;
const CUT_OFF_FLAW: f64 = 30.0;
/// These weigh the same: a height this far off, a standoff off by this share, and a side this far round.
const UNIT_HEIGHT_M: f64 = 25.0;
const UNIT_STANDOFF_SHARE: f64 = 0.5;
const UNIT_TURN_DEG: f64 = 90.0;
/// A figure that the user left open weighs this much less.
const OPEN_WEIGHT: f64 = 0.3;
/// Two shots that differ by less than this are as good as each other.
const AS_GOOD: f64 = 0.02;
/// After this many shots to which there is no way, there is taken to be none to any.
const MOST_UNSERVED: usize = 60;

struct Candidate {
    /// What its shift counts against it, before any of its height.
    least: f64,
    bearing_deg: f64,
    standoff_m: f64,
    /// It is an earlier ring that begins at another corner, which matters only if something is in the way.
    is_repeat: bool,
}

/// Lays out the shots of one target.
pub struct Framer<'a> {
    pub scenario: &'a Scenario,
    pub airspace: &'a Airspace,
    pub sight: &'a Sight,
    pub visit: &'a Visit,
    pub aim: &'a Aim,
}

impl Framer<'_> {
    /// The best shot among those that are clear and that `serves` accepts.
    pub fn best(&self, serves: impl Fn(&Framing) -> bool) -> Result<Framing, String> {
        // A camera is not moved back from its subject just to get within the greatest distance.
        let (leash, centre) = (self.scenario.leash(), self.aim.centre());
        if (centre - leash.pad).norm() - self.aim.standoff_m > leash.length_m {
            return Err(leash.describe(centre));
        }
        self.search(serves).map_err(|cause| {
            format!("its {} shot has no room, even when shifted: {cause}", self.aim.shot)
        })
    }

    fn search(&self, serves: impl Fn(&Framing) -> bool) -> Result<Framing, String> {
        let landscape = &self.scenario.landscape;
        let over_m = landscape.ground.height_over_m(self.visit.position);
        if over_m > landscape.max_height_m + 1e-6 {
            return Err(format!(
                "its camera would be {over_m:.0} m above the ground, and the greatest height (max_height_m) is {} m",
                landscape.max_height_m
            ));
        }
        let (mut best, mut unserved, mut why) = (None::<Framing>, Vec::new(), None);
        let mut is_flawed_as_asked = false;
        for (index, candidate) in self.candidates().into_iter().enumerate() {
            let Candidate { least, bearing_deg, standoff_m, is_repeat } = candidate;
            let to_beat = best.as_ref().map_or(f64::INFINITY, |best| self.demerit(best) - AS_GOOD);
            if least >= to_beat || unserved.len() >= MOST_UNSERVED {
                break;
            } else if is_repeat && best.as_ref().is_some_and(|best| best.flaw < HIDDEN_FLAW) {
                continue;
            }
            match self.at(bearing_deg, standoff_m) {
                Ok(framing) if self.demerit(&framing) >= to_beat => {}
                Ok(framing) if serves(&framing) => {
                    is_flawed_as_asked |= index == 0 && framing.flaw > 0.0;
                    best = Some(framing);
                }
                Ok(framing) => unserved.push(framing),
                Err(cause) => _ = why.get_or_insert(cause),
            }
        }
        let mut best = best.or(unserved.into_iter().next()).ok_or(why.unwrap_or_default())?;
        best.shift.is_for_view |= is_flawed_as_asked;
        Ok(best)
    }

    /// The least shifted first.
    fn candidates(&self) -> Vec<Candidate> {
        let towards_depot = self.scenario.depot - self.aim.centre();
        let wanted_deg =
            self.aim.bearing_deg.unwrap_or(towards_depot.x.atan2(towards_depot.y).to_degrees());
        // A ring that is turned by the angle between its viewpoints is the same ring.
        let viewpoints = match self.aim.shot {
            Shot::Orbit => ORBIT_CORNERS,
            Shot::Photo => self.aim.sides,
            _ => 1,
        };
        let step_deg = if viewpoints > 2 { RING_STEP_DEG } else { BEARING_STEP_DEG };
        let distinct_deg = 180.0 / viewpoints as f64;
        let widest_deg =
            if self.aim.bearing_deg.is_some() { MOST_BEARING_SHIFT_DEG } else { 180.0 };
        let mut turns_deg = vec![0.0];
        for step in 1..=(widest_deg / step_deg) as u32 {
            let turn_deg = step_deg * f64::from(step);
            if turn_deg <= distinct_deg || turn_deg % BEARING_STEP_DEG == 0.0 {
                turns_deg.extend([turn_deg, -turn_deg]);
            }
        }
        let mut candidates = Vec::new();
        for standoff_m in self.aim.standoffs_m() {
            for turn_deg in &turns_deg {
                let bearing_deg = wanted_deg + turn_deg;
                let least = self.weight(&self.level_shift(bearing_deg, standoff_m));
                let is_repeat = turn_deg.abs() > distinct_deg;
                candidates.push(Candidate { least, bearing_deg, standoff_m, is_repeat });
            }
        }
        candidates.sort_by(|a, b| a.least.total_cmp(&b.least));
        candidates
    }

    fn level_shift(&self, bearing_deg: f64, standoff_m: f64) -> Shift {
        Shift {
            turned_deg: self.aim.bearing_deg.map_or(0.0, |asked_deg| bearing_deg - asked_deg),
            farther_m: standoff_m - self.aim.standoff_m,
            ..Shift::default()
        }
    }

    fn weight(&self, shift: &Shift) -> f64 {
        let weight_if = |is_open: bool| if is_open { OPEN_WEIGHT } else { 1.0 };
        let standoff_share = (shift.farther_m / self.aim.standoff_m).ln_1p().abs();
        shift.turned_deg.abs() / UNIT_TURN_DEG
            + standoff_share / UNIT_STANDOFF_SHARE * weight_if(self.aim.is_standoff_open)
            + shift.higher_m.abs() / UNIT_HEIGHT_M * weight_if(self.aim.above_top_m.is_some())
    }

    fn demerit(&self, framing: &Framing) -> f64 {
        framing.flaw + self.weight(&framing.shift)
    }

    /// The same shot from the other sides that are as good, if the side is open.
    pub fn others(&self, chosen: &Framing) -> Vec<Framing> {
        let mut others = Vec::new();
        for step in (1..OPEN_BEARINGS).filter(|_| self.aim.bearing_deg.is_none()) {
            let bearing_deg = chosen.bearing_deg + 360.0 * step as f64 / OPEN_BEARINGS as f64;
            let Ok(mut other) = self.at(bearing_deg, chosen.standoff_m) else { continue };
            let is_as_asked = chosen.shift.is_noticeable() || !other.shift.is_noticeable();
            if is_as_asked && self.demerit(&other) <= self.demerit(chosen) + AS_GOOD {
                other.shift.is_for_view |= chosen.shift.is_for_view;
                others.push(other);
            }
        }
        others
    }

    fn at(&self, bearing_deg: f64, standoff_m: f64) -> Result<Framing, String> {
        let Self { scenario, airspace, sight, aim, .. } = *self;
        let (mut passes, mut flaw) = (Vec::<Pass>::new(), 0.0_f64);
        let mut shift = self.level_shift(bearing_deg, standoff_m);
        // For one viewpoint it is quicker to look along the line of sight itself.
        let is_ring = aim.shot != Shot::Look;
        let ground_m = is_ring.then(|| scenario.landscape.ground.range_m(aim.centre(), standoff_m));
        let highest_ground_m = ground_m.flatten().map_or(f64::INFINITY, |[_, high_m]| high_m);
        for (level, number) in aim.levels.iter().zip(0..) {
            let record_s = self.visit.record_s;
            let surveyor = Surveyor {
                scenario,
                airspace,
                sight,
                aim,
                level,
                record_s,
                bearing_deg,
                standoff_m,
                highest_ground_m,
            };
            let mut layout = surveyor.layout()?;
            let is_closed = layout.passes[0].points.len() > 1
                && layout.passes[0].points[0] == layout.passes[0].last();
            // Every other level is flown backwards, so that it begins under the end of the one before.
            if number % 2 == 1 && !is_closed {
                layout.passes.reverse();
                for pass in &mut layout.passes {
                    pass.points.reverse();
                }
            }
            for pass in &layout.passes {
                let higher_m = pass.points[0].z - level.camera_m;
                if higher_m.abs() > shift.higher_m.abs() {
                    shift.higher_m = higher_m;
                }
                flaw = flaw.max(self.flaw(level, standoff_m, pass.points[0].z, &layout));
            }
            shift.arcs_deg = shift.arcs_deg.or(layout.arcs_deg);
            shift.is_for_view |= layout.is_moved_for_view;
            passes.append(&mut layout.passes);
        }
        let anchor = |at| airspace.anchor(at, false);
        let mut links = Vec::new();
        for pair in passes.windows(2) {
            let link = airspace.path(&anchor(pair[0].last())?, &anchor(pair[1].points[0])?);
            let link = link.ok_or("there is no way from one part of it to the next")?;
            links.push(PathStyle::of(scenario).applied_to(link));
        }
        let (entry, exit) =
            (anchor(passes[0].points[0])?, anchor(passes[passes.len() - 1].last())?);
        Ok(Framing {
            shot: aim.shot,
            passes,
            links,
            bearing_deg,
            standoff_m,
            shift,
            flaw,
            entry,
            exit,
        })
    }

    fn flaw(&self, level: &AimLevel, standoff_m: f64, camera_m: f64, layout: &Layout) -> f64 {
        let (camera, view) = (&self.scenario.aircraft.camera, level.view(standoff_m, camera_m));
        let mut flaw = 0.0;
        if !camera.can_tilt_to(view) {
            flaw += GIMBAL_FLAW;
        }
        if layout.is_hidden_at_waypoint {
            flaw += HIDDEN_WAYPOINT_FLAW;
        }
        if layout.hidden_share > 0.0 {
            flaw += HIDDEN_FLAW * (1.0 + layout.hidden_share);
        }
        // A standoff that the user gave is kept, even if it cuts the subject off.
        let fill = level.figure.map_or(0.0, |figure| camera.fill(view, &figure));
        if fill > 1.0 && self.aim.is_standoff_open {
            flaw += CUT_OFF_FLAW * (2.0 - 1.0 / fill);
        }
        flaw
    }
}
