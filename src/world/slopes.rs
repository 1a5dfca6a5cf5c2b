//! Where an aircraft may be on a sloping leg, if it does not follow the line.
//!
//! Some autopilots fly the level and the vertical part of a leg apart, each at its own full speed.
//! They end a gentle slope early, and arrive before a steep one is done.

use super::band::Span;

/// The least and the greatest of each speed at which such an aircraft may fly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rates {
    pub level_mps: [f64; 2],
    pub climb_mps: [f64; 2],
    pub descent_mps: [f64; 2],
    /// The least, in level flight.
    pub acceleration_mps2: f64,
}

impl Rates {
    /// The lowest and the highest that it may be, `along_m` into a leg that is flown either way.
    pub fn swept(&self, [first_m, last_m]: [f64; 2], length_m: f64, along_m: f64) -> Span {
        let (low_m, rise_m) = (first_m.min(last_m), (last_m - first_m).abs());
        let from_low_m = if first_m < last_m { along_m } else { length_m - along_m };
        let on_line_m = rise_m * from_low_m / length_m;
        let [least_up_m, most_up_m] = self.vertical_m(self.climb_mps, from_low_m, length_m);
        let [least_down_m, most_down_m] =
            self.vertical_m(self.descent_mps, length_m - from_low_m, length_m);
        let lowest_m = on_line_m.min(least_up_m).min(rise_m - most_down_m);
        let highest_m = on_line_m.max(most_up_m).max(rise_m - least_down_m);
        Span { floor_m: low_m + lowest_m.max(0.0), ceiling_m: low_m + highest_m.min(rise_m) }
    }

    /// The least and the most height that it can have gained or lost by the time it has flown so far.
    fn vertical_m(&self, vertical_mps: [f64; 2], flown_m: f64, length_m: f64) -> [f64; 2] {
        let [slowest_mps, fastest_mps] = self.level_mps;
        // Speeding up loses this much time, and braking as much again.
        let ramp_loss_s = slowest_mps / (2.0 * self.acceleration_mps2);
        let mut latest_s = flown_m / slowest_mps + ramp_loss_s;
        if length_m - flown_m < slowest_mps * ramp_loss_s {
            latest_s += ramp_loss_s;
        }
        [vertical_mps[0] * flown_m / fastest_mps, vertical_mps[1] * latest_s]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATES: Rates = Rates {
        level_mps: [10.0; 2],
        climb_mps: [3.0; 2],
        descent_mps: [1.5; 2],
        acceleration_mps2: f64::INFINITY,
    };

    #[test]
    fn a_gentle_slope_ends_early_and_a_steep_one_late() {
        let gentle = RATES.swept([0.0, 60.0], 2000.0, 1000.0);
        assert_eq!([gentle.floor_m, gentle.ceiling_m], [0.0, 60.0]);
        // Half-way, the climb has gained 30 m and the descent has lost 15.
        let steep = RATES.swept([200.0, 0.0], 200.0, 100.0);
        assert_eq!([steep.floor_m, steep.ceiling_m], [30.0, 185.0]);
    }
}
