//! What stands at a target, from the figures that the user gave.

use super::range::Range;
use super::site::{Site, Target};
use crate::error::{ErrorKind, Result};
use crate::limits;
use crate::world::{Point, Rotor, Structure};

pub const DEFAULT_WIDTH_M: f64 = 10.0;
/// For the support of a line that has no height anywhere. Few towers of a 400 kV line are taller.
pub const ASSUMED_TOWER_HEIGHT_M: f64 = 60.0;
/// For a turbine that lacks a figure. Each is at the large end of what is built.
pub const MOST_DIAMETER_PER_HUB_HEIGHT: f64 = 1.6;
/// No rotor that is built comes nearer the ground than a tenth of its turbine's height.
pub const MOST_DIAMETER_PER_HEIGHT: f64 = 0.9;
/// Nor is any blade shorter than this share of its hub's height.
const LEAST_RADIUS_PER_HUB_HEIGHT: f64 = 0.1;
const MOST_HUB_HEIGHT_PER_DIAMETER: f64 = 1.5;
/// A rotor turns up to this share of its radius ahead of its tower.
const OVERHANG_SHARE: f64 = 0.15;
/// A structure above this height is seldom as slim as the default width.
const TALL_M: f64 = 80.0;
const WIDEST_M: f64 = 2000.0;

/// A figure that had to be assumed, of which the user is warned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Assumption {
    TowerHeight,
    WireHeight,
    RotorDiameter,
    HubHeight,
    HeightIsHub,
    NothingStands,
    SlimThoughTall,
    OneLevel,
}

/// The figures of one target, checked. A figure of 0 is none.
struct Figures {
    height_m: Option<f64>,
    hub_height_m: Option<f64>,
    rotor_diameter_m: Option<f64>,
}

fn checked(name: &str, value: Option<f64>, most_m: f64) -> Result<Option<f64>> {
    Range(0.0, most_m).check_optional(ErrorKind::InvalidSite, name, value)
}

pub fn checked_height_m(name: &str, height_m: Option<f64>) -> Result<Option<f64>> {
    checked(name, height_m, limits::ALTITUDE_M)
}

/// The line that a target is on, if it names one.
pub fn line_of(target: &Target) -> Option<&str> {
    target.line.as_deref().map(str::trim).filter(|line| !line.is_empty())
}

/// The structure at a target, if one stands there, and what was assumed of it.
pub fn structure_at(
    site: &Site,
    target: &Target,
    centre: Point,
    base_m: f64,
) -> Result<Option<(Structure, Option<Assumption>)>> {
    let positive = |figure: Option<f64>| figure.filter(|&figure| figure > f64::MIN_POSITIVE);
    let own_height_m = checked_height_m("height_m", target.height_m)?;
    let width_m = checked("width_m", target.width_m, WIDEST_M)?;
    let mut figures = Figures {
        height_m: positive(own_height_m),
        hub_height_m: positive(checked_height_m("hub_height_m", target.hub_height_m)?),
        rotor_diameter_m: positive(checked("rotor_diameter_m", target.rotor_diameter_m, WIDEST_M)?),
    };
    // Wires need a support, so 0 cannot mean that none stands there.
    let is_support = line_of(target).is_some();
    let is_turbine = figures.hub_height_m.or(figures.rotor_diameter_m).is_some();
    if !is_turbine && (own_height_m.is_none() || is_support) {
        figures.height_m = figures.height_m.or(positive(site.structure_height_m));
    }
    let tower_radius_m = width_m.unwrap_or(DEFAULT_WIDTH_M) / 2.0;
    let tower = |height_m: f64| Structure {
        name: target.id.clone(),
        centre,
        radius_m: tower_radius_m,
        base_m,
        top_m: base_m + height_m,
        rotor: None,
    };
    if let Some((hub_height_m, radius_m, assumption)) = figures.turbine() {
        let turbine = Structure {
            radius_m: tower_radius_m.max(radius_m.hypot(OVERHANG_SHARE * radius_m)),
            rotor: Some(Rotor { hub_m: base_m + hub_height_m, radius_m, tower_radius_m }),
            ..tower((hub_height_m + radius_m).max(figures.height_m.unwrap_or(0.0)))
        };
        return Ok(Some((turbine, assumption)));
    }
    Ok(match figures.height_m {
        Some(height_m) if height_m > TALL_M && width_m.is_none() && !is_support => {
            Some((tower(height_m), Some(Assumption::SlimThoughTall)))
        }
        Some(height_m) => Some((tower(height_m), None)),
        None if is_support => Some((tower(ASSUMED_TOWER_HEIGHT_M), Some(Assumption::TowerHeight))),
        None => None,
    })
}

impl Figures {
    /// The hub's height and the rotor's radius. `None` if it is no turbine.
    fn turbine(&self) -> Option<(f64, f64, Option<Assumption>)> {
        Some(match (self.hub_height_m, self.rotor_diameter_m, self.height_m) {
            (None, None, _) => return None,
            (Some(hub_m), Some(diameter_m), _) => (hub_m, diameter_m / 2.0, None),
            (Some(hub_m), None, Some(tip_m))
                if tip_m - hub_m > LEAST_RADIUS_PER_HUB_HEIGHT * hub_m =>
            {
                (hub_m, tip_m - hub_m, None)
            }
            (Some(hub_m), None, _) => {
                (hub_m, MOST_DIAMETER_PER_HUB_HEIGHT * hub_m / 2.0, Some(Assumption::RotorDiameter))
            }
            (None, Some(diameter_m), Some(tip_m))
                if MOST_DIAMETER_PER_HEIGHT * tip_m >= diameter_m =>
            {
                (tip_m - diameter_m / 2.0, diameter_m / 2.0, None)
            }
            // The blades would sweep the ground, so this height must be the hub's.
            (None, Some(diameter_m), Some(hub_m)) => {
                (hub_m, diameter_m / 2.0, Some(Assumption::HeightIsHub))
            }
            (None, Some(diameter_m), None) => {
                let hub_m = MOST_HUB_HEIGHT_PER_DIAMETER * diameter_m;
                (hub_m, diameter_m / 2.0, Some(Assumption::HubHeight))
            }
        })
    }
}

impl Assumption {
    /// A sentence that the names complete.
    pub fn warning(self) -> String {
        match self {
            Self::TowerHeight => format!(
                "these towers of a line have no height, and are taken to be {ASSUMED_TOWER_HEIGHT_M} m high; give height_m or --structure-height-m"
            ),
            Self::WireHeight => format!(
                "these wires have no height, and too few structures to go by, and are taken to be at least {ASSUMED_TOWER_HEIGHT_M} m high; give their height_m"
            ),
            Self::RotorDiameter => format!(
                "these turbines have no rotor_diameter_m, which is taken to be {MOST_DIAMETER_PER_HUB_HEIGHT} times the hub's height; give their own"
            ),
            Self::HubHeight => format!(
                "these turbines have no hub_height_m, which is taken to be {MOST_HUB_HEIGHT_PER_DIAMETER} times the rotor's diameter; give their own"
            ),
            Self::HeightIsHub => {
                "these turbines are too low for their rotors, so their height is taken for the hub's; give hub_height_m".into()
            }
            Self::NothingStands => {
                "these targets have no height, though others have, so nothing is taken to stand there; give height_m, which may be 0, or structure_height_m".into()
            }
            Self::OneLevel => {
                "these targets are filmed at one level only, since they have no height_m, or have a subject_altitude_m".into()
            }
            Self::SlimThoughTall => format!(
                "these structures are over {TALL_M} m tall, and are taken to be only {DEFAULT_WIDTH_M} m wide; give rotor_diameter_m for a turbine, or a width_m that holds any guy wires"
            ),
        }
    }
}
