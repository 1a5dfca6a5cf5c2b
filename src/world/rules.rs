//! What every path keeps to.

use super::leash::Leash;
use super::path::Path;
use super::slopes::Rates;

/// Places this close over the ground are joined directly, however low they are.
pub const NEIGHBOUR_M: f64 = 30.0;
/// A place this little below the transit height counts as at it.
pub const TRANSIT_TOLERANCE_M: f64 = 0.5;
/// How far PX4 and ArduPilot were seen to stray from a straight line.
pub const TRACKING_ERROR_M: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub struct PathRules {
    pub transit_m: f64,
    /// The distance to keep from the edges of zones.
    pub margin_m: f64,
    /// Kept beyond the margin, since an aircraft strays from its line.
    pub tracking_error_m: f64,
    /// How far inside a turn the aircraft may pass.
    pub corner_cut_m: f64,
    /// The extra distance that it pays to fly for a turn fewer.
    pub turn_worth_m: f64,
    pub leash: Leash,
    pub pace: Pace,
    /// `None` if the aircraft follows a slope as a straight line.
    pub parted_rates: Option<Rates>,
}

/// Enough of an aircraft to tell the quicker of two paths. The energy model gives the price.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    pub level_mps: f64,
    pub climb_mps: f64,
    pub descent_mps: f64,
    /// A second of climbing takes as much of the battery as this many of other flight.
    pub climb_factor: f64,
    /// Lost at each waypoint.
    pub stop_s: f64,
}

impl Pace {
    /// The mean of the two directions, since one path serves both.
    pub fn either_way_s(&self, length_m: f64, rise_m: f64) -> f64 {
        let level_s = length_m / self.level_mps;
        let (up_s, down_s) = (rise_m.abs() / self.climb_mps, rise_m.abs() / self.descent_mps);
        (level_s.max(up_s) + level_s.max(down_s) + (self.climb_factor - 1.0) * up_s) / 2.0
    }

    pub fn path_s(&self, path: &Path) -> f64 {
        let mut time_s = 0.0;
        for pair in path.points().windows(2) {
            let step = pair[1].at - pair[0].at;
            time_s += self.either_way_s(step.xy().norm(), step.z) + self.stop_s;
        }
        time_s
    }
}
