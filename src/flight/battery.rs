//! Battery levels as aircraft report them: in either scale, and for several packs.

use std::collections::BTreeMap;

/// A source cannot fill the memory by naming ever new packs.
const MOST_PACKS: usize = 16;

/// How a source gives its level.
#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    /// A fraction, until a level well above 1 is seen.
    Auto,
    Fraction,
    Percent,
}

impl Scale {
    /// `None` for an unknown level: NaN, or MAVROS's -0.01.
    pub fn fraction(&mut self, level: f64) -> Option<f64> {
        if *self == Self::Auto && (1.5..=105.0).contains(&level) {
            *self = Self::Percent;
        }
        let fraction = if *self == Self::Percent { level / 100.0 } else { level };
        (0.0..=1.05).contains(&fraction).then(|| fraction.min(1.0))
    }
}

/// The latest level of each pack.
#[derive(Default)]
pub struct Packs {
    /// When, and the fraction, by the pack's location.
    levels: BTreeMap<String, (f64, f64)>,
}

impl Packs {
    pub fn read(&mut self, location: &str, at_s: f64, fraction: f64) {
        if self.levels.len() < MOST_PACKS || self.levels.contains_key(location) {
            self.levels.insert(location.into(), (at_s, fraction));
        }
    }

    /// When the newest reading came, and the lowest level. A pack counts until it has been silent for `timeout_s`.
    pub fn lowest(&self, timeout_s: f64) -> Option<(f64, f64)> {
        let newest_s = self.levels.values().map(|reading| reading.0).reduce(f64::max)?;
        let present = self.levels.values().filter(|(at_s, _)| newest_s - at_s <= timeout_s);
        Some((newest_s, present.map(|reading| reading.1).reduce(f64::min)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_come_in_either_scale_or_unknown() {
        let mut scale = Scale::Auto;
        let levels = [0.8, f64::NAN, -0.01, 80.0, 0.8, 400.0].map(|level| scale.fraction(level));
        assert_eq!(levels, [Some(0.8), None, None, Some(0.8), Some(0.008), None]);
        assert_eq!(Scale::Fraction.fraction(80.0), None);
    }

    #[test]
    fn the_lowest_pack_counts_until_it_falls_silent() {
        let mut packs = Packs::default();
        packs.read("id0", 1.0, 0.22);
        packs.read("id1", 2.0, 0.91);
        assert_eq!(packs.lowest(5.0), Some((2.0, 0.22)));
        packs.read("id1", 7.0, 0.9);
        assert_eq!(packs.lowest(5.0), Some((7.0, 0.9)));
    }
}
