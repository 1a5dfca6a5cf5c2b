//! The autopilot's parameters that a plan depends on. The parameter files, the pre-flight page and
//! the bridge's warnings all come from this list.

use crate::model::{Autopilot, Scenario, Sortie};

/// A ceiling stays this far above the flight.
const HEADROOM_M: f64 = 30.0;
/// ArduPilot's FENCE_TYPE bits.
const CEILING: u32 = 1;
const HOME_CIRCLE: u32 = 2;
const POLYGONS: u32 = 4;
/// ArduPilot's least OA_MARGIN_MAX.
const LEAST_AVOIDANCE_M: f64 = 0.1;

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub value: f64,
    pub is_integer: bool,
    /// Completes "so that ...".
    pub purpose: &'static str,
    accepted: Accepted,
}

/// The values that do not defeat the plan.
#[derive(Clone, Debug)]
enum Accepted {
    Any,
    Between(f64, f64),
    OffOrAtLeast(f64),
    Bits { set: u32, clear: u32 },
}

impl Parameter {
    pub fn accepts(&self, value: f64) -> bool {
        match self.accepted {
            Accepted::Any => true,
            Accepted::Between(low, high) => (low - 0.01..=high + 0.01).contains(&value),
            Accepted::OffOrAtLeast(low) => value <= 0.0 || value >= low,
            Accepted::Bits { set, clear } => value as u32 & (set | clear) == set,
        }
    }
}

fn whole(name: &'static str, value: f64, accepted: Accepted, purpose: &'static str) -> Parameter {
    Parameter { name, value: value.round(), is_integer: true, purpose, accepted }
}

fn real(name: &'static str, value: f64, accepted: Accepted, purpose: &'static str) -> Parameter {
    Parameter { name, value: (value * 100.0).round() / 100.0, is_integer: false, purpose, accepted }
}

/// The height above the take-off point at which a straight Return from this sortie is flown.
pub fn return_height_m(scenario: &Scenario, sortie: &Sortie) -> f64 {
    sortie.return_height_m.unwrap_or(scenario.altitude_m).ceil()
}

/// What the settings must allow for.
struct Extent {
    reach_m: f64,
    highest_m: f64,
    return_m: f64,
}

pub fn parameters(scenario: &Scenario, sorties: &[Sortie], autopilot: Autopilot) -> Vec<Parameter> {
    let waypoints = || sorties.iter().flat_map(|sortie| &sortie.waypoints);
    let return_m = sorties.iter().map(|it| return_height_m(scenario, it)).fold(0.0, f64::max);
    let extent = Extent {
        reach_m: waypoints().map(|it| (it.ground() - scenario.depot).norm()).fold(0.0, f64::max),
        highest_m: waypoints().map(|it| it.position[2]).fold(return_m, f64::max),
        return_m,
    };
    match autopilot {
        Autopilot::Px4 => px4(scenario, &extent),
        Autopilot::ArduPilot => ardupilot(scenario, &extent),
        Autopilot::Dji => Vec::new(),
    }
}

fn px4(scenario: &Scenario, extent: &Extent) -> Vec<Parameter> {
    use Accepted::{Any, Between, OffOrAtLeast};
    let speed_mps = scenario.aircraft.cruise_speed_mps;
    let high_enough = Between(extent.return_m, f64::MAX);
    let mut list = vec![
        whole(
            "RTL_TYPE",
            0.0,
            Between(0.0, 0.0),
            "Return heads for the depot, and not along the mission",
        ),
        real("RTL_RETURN_ALT", extent.return_m, high_enough, "Return flies high enough"),
        whole("RTL_CONE_ANG", 0.0, Any, "Return climbs to that height near the depot too"),
        real("MPC_XY_CRUISE", speed_mps, Any, "Return flies at the plan's speed"),
        real(
            "GF_MAX_HOR_DIST",
            0.0,
            OffOrAtLeast(extent.reach_m),
            "no circle round the depot cuts the job short",
        ),
        real(
            "GF_MAX_VER_DIST",
            0.0,
            OffOrAtLeast(extent.highest_m),
            "no ceiling cuts the job short",
        ),
    ];
    if !scenario.areas.is_empty() {
        list.push(whole(
            "GF_ACTION",
            3.0,
            Between(2.0, 3.0),
            "a breach of the fence brings it home",
        ));
    }
    list
}

fn ardupilot(scenario: &Scenario, extent: &Extent) -> Vec<Parameter> {
    use Accepted::{Any, Between, Bits};
    let speed_cm_s = 100.0 * scenario.aircraft.cruise_speed_mps;
    let return_cm = 100.0 * extent.return_m;
    let mut list = vec![
        real(
            "WPNAV_SPEED",
            speed_cm_s,
            Between(0.9 * speed_cm_s, 1.1 * speed_cm_s),
            "it keeps the plan's speed after a pause, and in a Return",
        ),
        whole("RTL_ALT", return_cm, Between(return_cm, f64::MAX), "Return flies high enough"),
        real("RTL_CONE_SLOPE", 0.0, Any, "Return climbs to that height near the depot too"),
    ];
    if scenario.areas.is_empty() {
        return list;
    }
    // The planned path must stay outside both of the autopilot's own margins.
    let avoidance_m = (scenario.margin_m / 2.0).max(LEAST_AVOIDANCE_M);
    let within_margin = || Between(0.0, scenario.margin_m.max(LEAST_AVOIDANCE_M));
    let over_flight = Between(extent.highest_m + 2.0, f64::MAX);
    list.extend([
        whole("FENCE_ENABLE", 1.0, Between(1.0, 1.0), "the fence is heeded"),
        // It will not arm with a fence that is enabled and empty, so the ceiling stays on.
        whole(
            "FENCE_TYPE",
            (CEILING | POLYGONS).into(),
            Bits { set: POLYGONS, clear: HOME_CIRCLE },
            "the zones count, and no circle round the depot cuts the job short",
        ),
        real(
            "FENCE_ALT_MAX",
            (extent.highest_m + HEADROOM_M).ceil(),
            over_flight,
            "the ceiling is above the flight",
        ),
        whole("FENCE_ACTION", 1.0, Between(1.0, 5.0), "a breach of the fence brings it home"),
        real(
            "FENCE_MARGIN",
            avoidance_m.min(2.0),
            within_margin(),
            "the fence leaves the planned path free",
        ),
        whole("OA_TYPE", 2.0, Between(2.0, 3.0), "Return goes round the zones"),
        real(
            "OA_MARGIN_MAX",
            avoidance_m,
            within_margin(),
            "going round leaves the planned path alone",
        ),
        whole(
            "OA_OPTIONS",
            4.0,
            Bits { set: 4, clear: 0 },
            "it does not stop at every turn, which takes longer than planned",
        ),
    ]);
    list
}
