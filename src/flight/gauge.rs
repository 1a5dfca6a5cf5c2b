//! What is left in the battery, and how fast it drains against the energy model.
//!
//! Every amount is a fraction of a full battery. A real gauge jumps: it sags under load, settles
//! after a swap, or shows the last battery for a while. So the drain is measured in short stretches,
//! and a stretch in which the level jumps is left out.

/// The first guess at the drain counts as much as this share of a battery flown.
const PRIOR_WEIGHT: f64 = 0.04;
const MOST_DRAIN: f64 = 5.0;
/// A stretch ends when the model says that this much has been used.
const STRETCH: f64 = 0.01;
/// The first stretch lasts at least this long, and is never measured: the gauge may still be settling.
const FIRST_STRETCH_S: f64 = 20.0;
/// A level that misses the expected one by more than this has jumped. Autopilots report whole per cent.
const JUMP: f64 = 0.025;
/// Further jumps down in one flight are taken for a fast drain on a coarse gauge.
const MOST_JUMPS_DOWN: u32 = 2;
/// A gauge in whole per cent may seem to have lost this much more than it has. That is a large part of a
/// short measurement, so it is forgiven, and less so until this much of a battery has been measured.
const ROUNDING: f64 = 0.01;
const FORGIVEN_UNTIL: f64 = 0.15;
/// A level has settled when it has stayed within this for this long.
const SETTLED_WITHIN: f64 = 0.015;
const SETTLED_AFTER_S: f64 = 4.0;

#[derive(Clone, Copy)]
struct Reading {
    at_s: f64,
    level: f64,
    /// What the model had counted by then.
    modelled: f64,
}

/// The account of one flight.
#[derive(Default)]
struct Account {
    stretch_start: Option<Reading>,
    is_past_first_stretch: bool,
    used: f64,
    modelled: f64,
    jumps_down: u32,
    /// The sum of the jumps, downward.
    jumped: f64,
    most_jumped: f64,
    lowest: Option<f64>,
}

pub struct Gauge {
    reading: Option<Reading>,
    /// The first reading at about the present level.
    steady_from: Option<Reading>,
    modelled: f64,
    prior: f64,
    flight: Account,
    is_flying: bool,
    /// How much of a jump down has been seen to come back after a landing.
    known_sag: f64,
}

impl Gauge {
    pub fn new(drain: f64) -> Self {
        Self {
            reading: None,
            steady_from: None,
            modelled: 0.0,
            prior: drain,
            flight: Account::default(),
            is_flying: false,
            known_sag: 0.0,
        }
    }

    /// A reading that it has had before changes nothing.
    pub fn read(&mut self, at_s: f64, level: f64) {
        if self.reading.is_some_and(|last| (last.at_s, last.level) == (at_s, level)) {
            return;
        }
        let reading = Reading { at_s, level, modelled: self.modelled };
        self.reading = Some(reading);
        if self.steady_from.is_none_or(|from| (from.level - level).abs() > SETTLED_WITHIN) {
            self.steady_from = Some(reading);
        }
        if self.is_flying {
            self.measure(reading);
        } else if let Some(lowest) = self.flight.lowest {
            // A larger rise is another battery.
            let risen = Some(level - lowest).filter(|&rise| rise <= self.flight.most_jumped + JUMP);
            self.known_sag = self.known_sag.max(risen.unwrap_or(0.0).min(self.flight.most_jumped));
        }
    }

    fn measure(&mut self, reading: Reading) {
        let (drain, flight) = (self.drain(), &mut self.flight);
        flight.lowest = Some(flight.lowest.unwrap_or(1.0).min(reading.level));
        let start = *flight.stretch_start.get_or_insert(reading);
        let (used, modelled) = (start.level - reading.level, reading.modelled - start.modelled);
        let is_first = !flight.is_past_first_stretch;
        if modelled < STRETCH || (is_first && (reading.at_s - start.at_s).abs() < FIRST_STRETCH_S) {
            return;
        }
        let surprise = used - drain * modelled;
        if is_first || surprise < -JUMP || (surprise > JUMP && flight.jumps_down < MOST_JUMPS_DOWN)
        {
            flight.jumps_down += u32::from(surprise > JUMP);
            flight.jumped += surprise;
            flight.most_jumped = flight.most_jumped.max(flight.jumped);
        } else {
            flight.used += used;
            flight.modelled += modelled;
        }
        (flight.stretch_start, flight.is_past_first_stretch) = (Some(reading), true);
    }

    /// Starts measuring afresh, from the drain known so far.
    pub fn take_off(&mut self) {
        self.prior = self.drain();
        self.flight = Account { stretch_start: self.reading, ..Account::default() };
        self.is_flying = true;
    }

    /// Returns this flight's drain, if it was long enough to tell.
    pub fn land(&mut self) -> Option<f64> {
        // The level may have come back up at the touch-down already.
        self.is_flying = false;
        (self.flight.modelled > PRIOR_WEIGHT).then(|| self.drain())
    }

    /// Forgets the reading, which was of another battery.
    pub fn swap(&mut self) {
        self.expect_drain(self.drain());
        (self.reading, self.steady_from) = (None, None);
    }

    pub fn expect_drain(&mut self, drain: f64) {
        (self.prior, self.flight) = (drain, Account::default());
    }

    /// Counts what the model says that a moment of flight has used.
    pub fn count(&mut self, modelled: f64) {
        self.modelled += modelled;
    }

    /// Used over modelled. Never below 1: a battery that does well is not counted on.
    pub fn drain(&self) -> f64 {
        let Account { used, modelled, .. } = self.flight;
        let doubt = ROUNDING * (1.0 - modelled / FORGIVEN_UNTIL).max(0.0);
        let excess = used - self.prior * modelled;
        // An excess that rounding cannot explain counts whole, so that a weak battery shows at once.
        let forgiven = excess.min(2.0 * doubt - excess).max(0.0);
        ((used - forgiven + self.prior * PRIOR_WEIGHT) / (modelled + PRIOR_WEIGHT))
            .clamp(1.0, MOST_DRAIN)
    }

    /// The last reading, less what was flown since. 0 if there never was one.
    pub fn shown(&self) -> f64 {
        self.reading.map_or(0.0, |reading| {
            reading.level - (self.modelled - reading.modelled) * self.drain()
        })
    }

    /// The same, with a sag added back once a landing has shown that it comes back.
    pub fn level(&self) -> f64 {
        let open = self.flight.stretch_start.zip(self.reading).filter(|_| self.is_flying);
        let sag = open.map_or(0.0, |(start, now)| {
            let expected = start.level - self.drain() * (now.modelled - start.modelled);
            self.flight.jumped + expected - now.level
        });
        self.shown() + sag.clamp(0.0, self.known_sag)
    }

    pub fn known_sag(&self) -> f64 {
        self.known_sag
    }

    pub fn age_s(&self, now_s: f64) -> f64 {
        self.reading.map_or(f64::INFINITY, |reading| (now_s - reading.at_s).abs())
    }

    pub fn is_settled(&self, now_s: f64) -> bool {
        self.steady_from.is_some_and(|from| (now_s - from.at_s).abs() >= SETTLED_AFTER_S)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Flies half a modelled battery, with a gauge that shows `shown(used)` in whole per cent.
    fn flown(gauge: &mut Gauge, shown: impl Fn(f64) -> f64) {
        gauge.read(0.0, shown(0.0));
        gauge.take_off();
        for step in 1..=500 {
            gauge.count(0.001);
            gauge.read(step.into(), (100.0 * shown(0.001 * f64::from(step))).round() / 100.0);
        }
    }

    #[test]
    fn jumps_are_not_taken_for_drain() {
        type Shown = fn(f64) -> f64;
        let cases: [(Shown, f64); 4] = [
            (|used| 1.0 - 1.3 * used, 1.3),
            (|used| if used > 0.0 { 0.88 - used } else { 1.0 }, 1.0),
            (|used| if used < 0.1 { 0.3 } else { 1.0 - 1.3 * used }, 1.05),
            (|used| ((1.0 - 1.8 * used) * 20.0).ceil() / 20.0, 1.6),
        ];
        for (shown, drain) in cases {
            let mut gauge = Gauge::new(1.0);
            flown(&mut gauge, shown);
            assert!((gauge.drain() - drain).abs() < 0.07, "{} for {drain}", gauge.drain());
        }
    }

    #[test]
    fn whole_per_cent_do_not_make_a_healthy_battery_look_weak() {
        for first in 0..100 {
            let (mut gauge, full) = (Gauge::new(1.0), 0.9 + 0.001 * f64::from(first));
            gauge.take_off();
            for step in 0..300 {
                gauge.count(0.00107);
                gauge.read(
                    step.into(),
                    (100.0 * (full - 0.00107 * f64::from(step))).round() / 100.0,
                );
                assert!(gauge.drain() < 1.06, "{} from {full}", gauge.drain());
            }
        }
    }

    #[test]
    fn a_sag_is_added_back_only_after_a_landing_has_shown_it() {
        let sagging = |used: f64| if used > 0.0 { 0.88 - used } else { 1.0 };
        for (after_landing, level) in [(0.5, 0.5), (0.38, 0.38), (1.0, 0.38)] {
            let mut gauge = Gauge::new(1.0);
            flown(&mut gauge, sagging);
            assert_eq!(gauge.level(), 0.38);
            gauge.land();
            gauge.read(501.0, after_landing);
            gauge.swap();
            flown(&mut gauge, sagging);
            assert!((gauge.level() - level).abs() < 0.015, "{}", gauge.level());
        }
    }
}
