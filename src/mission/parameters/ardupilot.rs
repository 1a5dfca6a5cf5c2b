//! ArduCopter's parameters, under the names of 4.6 and of 4.7.

use super::extent::Extent;
use super::parameter::Accepted::{Any, Between, Bits, OffOrSame, Same, SameIfPresent};
use super::parameter::{Parameter, real, whole};
use crate::mission::home::{Finding, StraightReturns, Trouble, cone_slope};
use crate::model::{Autopilot, Scenario, Sortie, Timing};

/// The fence's ceiling stays this far above the flight.
const HEADROOM_M: f64 = 30.0;
const USUAL_FENCE_MARGIN_M: f64 = 2.0;
/// FENCE_TYPE's bits.
const CEILING: u32 = 1;
const HOME_CIRCLE: u32 = 2;
const POLYGONS: u32 = 4;
/// FENCE_ACTION.
const FENCE_RETURNS: f64 = 1.0;
const FENCE_BRAKES: f64 = 4.0;
/// FS_THR_ENABLE and FS_GCS_ENABLE; then the battery's actions. 6 means the same to all of them.
const LINK_RETURNS: f64 = 1.0;
const BATTERY_WARNS: f64 = 0.0;
const BATTERY_LANDS: f64 = 1.0;
const BATTERY_RETURNS: f64 = 2.0;
const TAKES_RETURN_PATH: f64 = 6.0;
/// FS_OPTIONS's bits: what goes on in spite of a failsafe.
const MISSION_GOES_ON: u32 = 1 | 2;
const LANDING_AND_PILOT_GO_ON: u32 = 8 | 16;

/// What a lost link or a low battery makes ArduPilot do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failsafe {
    WayHome,
    StraightReturn,
    /// There is no way home in the mission and no safe straight one, so the rest of the sortie is the way.
    FlyOn,
}

impl Failsafe {
    pub fn of(scenario: &Scenario, sorties: &[Sortie]) -> Self {
        // To be too high over the ground is a lesser risk than to fly on with a low battery.
        let is_grave =
            |finding: &Finding| !matches!(finding.trouble, Trouble::OverGreatestHeight(_));
        let lacks_ways = |sortie: &&Sortie| sortie.ways_home.is_empty();
        let (returns, height_m) =
            (StraightReturns::new(scenario), Extent::of(scenario, sorties).return_m);
        if sorties
            .iter()
            .filter(lacks_ways)
            .any(|sortie| returns.findings_at(sortie, height_m).iter().any(is_grave))
        {
            Self::FlyOn
        } else if sorties.iter().all(|sortie| lacks_ways(&sortie)) {
            Self::StraightReturn
        } else {
            // In a mission that has none, it makes a straight Return.
            Self::WayHome
        }
    }
}

pub fn list(scenario: &Scenario, extent: &Extent, failsafe: Failsafe) -> Vec<Parameter> {
    let mut list = Vec::from(failsafes(failsafe));
    list.extend(straight_return(scenario, extent));
    list.extend(speeds(scenario));
    list.extend(fence(scenario, extent));
    list
}

fn failsafes(failsafe: Failsafe) -> [Parameter; 5] {
    let (link, battery, how) = match failsafe {
        Failsafe::WayHome => {
            (TAKES_RETURN_PATH, TAKES_RETURN_PATH, "this failsafe takes the mission's way home")
        }
        Failsafe::StraightReturn => {
            (LINK_RETURNS, BATTERY_RETURNS, "this failsafe makes a straight Return")
        }
        Failsafe::FlyOn => (
            LINK_RETURNS,
            BATTERY_WARNS,
            "this failsafe starts no straight Return from the mission",
        ),
    };
    let (going_on, accepted, purpose) = if failsafe == Failsafe::FlyOn {
        (
            MISSION_GOES_ON,
            Bits { set: MISSION_GOES_ON, clear: 0 },
            "the mission goes on when a link is lost",
        )
    } else {
        (0, Any, "a failsafe breaks off the mission, but not a landing")
    };
    [
        whole("FS_THR_ENABLE", link, OffOrSame, how),
        whole("FS_GCS_ENABLE", link, OffOrSame, how),
        whole("BATT_FS_LOW_ACT", battery, Same, how),
        whole("BATT_FS_CRT_ACT", BATTERY_LANDS, Any, "it lands before the battery is empty"),
        whole("FS_OPTIONS", (going_on | LANDING_AND_PILOT_GO_ON).into(), accepted, purpose),
    ]
}

fn straight_return(scenario: &Scenario, extent: &Extent) -> [Parameter; 7] {
    let return_cm = 100.0 * extent.return_m;
    let cone = cone_slope(scenario, extent.return_m).unwrap_or(0.0);
    let unless_open = |accepted| if scenario.is_open() { Any } else { accepted };
    [
        whole(
            "RTL_ALT",
            return_cm,
            Between(return_cm, f64::MAX),
            "a straight Return flies high enough",
        )
        .in_metres_as("RTL_ALT_M"),
        whole("RTL_ALT_TYPE", 0.0, unless_open(Same), "that height is above the take-off point"),
        real(
            "RTL_CONE_SLOPE",
            cone,
            unless_open(OffOrSame),
            "it saves that climb only right by the depot, if at all",
        ),
        whole("RTL_CLIMB_MIN", 0.0, Any, "it climbs no higher than that")
            .in_metres_as("RTL_CLIMB_MIN_M"),
        whole("RTL_SPEED", 0.0, Any, "it flies at the plan's speed").in_metres_as("RTL_SPEED_MS"),
        whole("RTL_ALT_FINAL", 0.0, Any, "it ends with a landing").in_metres_as("RTL_ALT_FINAL_M"),
        whole(
            "OA_TYPE",
            0.0,
            unless_open(SameIfPresent),
            "it takes no way round a zone that was not checked",
        ),
    ]
}

fn speeds(scenario: &Scenario) -> [Parameter; 3] {
    let (aircraft, usual) = (&scenario.aircraft, Timing::of(Some(Autopilot::ArduPilot)));
    let in_cm_s = |own_mps: f64, usual_mps: f64| {
        100.0 * if own_mps.is_finite() { own_mps } else { usual_mps }
    };
    let speed_cm_s = 100.0 * aircraft.cruise_speed_mps;
    let about_right = Between(0.9 * speed_cm_s, 1.1 * speed_cm_s);
    let climb_cm_s = in_cm_s(aircraft.timing.climb_speed_mps, usual.climb_speed_mps);
    let descent_cm_s = in_cm_s(aircraft.timing.descent_speed_mps, usual.descent_speed_mps);
    [
        real(
            "WPNAV_SPEED",
            speed_cm_s,
            about_right,
            "it keeps the plan's speed after a pause, and on the way home",
        )
        .in_metres_as("WP_SPD"),
        real("WPNAV_SPEED_UP", climb_cm_s, Any, "it climbs as planned").in_metres_as("WP_SPD_UP"),
        real("WPNAV_SPEED_DN", descent_cm_s, Any, "it descends as planned")
            .in_metres_as("WP_SPD_DN"),
    ]
}

fn fence(scenario: &Scenario, extent: &Extent) -> [Parameter; 5] {
    let has_zones = !scenario.areas.is_empty();
    let with_zones = |accepted| if has_zones { accepted } else { Any };
    // It will not arm with a fence that is enabled and empty, so the ceiling stays on.
    let kinds = if has_zones { CEILING | POLYGONS } else { CEILING };
    let (action, purpose) = if scenario.is_open() {
        (FENCE_RETURNS, "a breach of the fence brings it home")
    } else {
        (FENCE_BRAKES, "a breach of the fence stops it, and starts no straight Return")
    };
    let over_flight = Between(extent.highest_m + USUAL_FENCE_MARGIN_M, f64::MAX);
    let margin_m = (scenario.margin_m / 2.0).min(USUAL_FENCE_MARGIN_M);
    [
        whole("FENCE_ENABLE", 1.0, with_zones(Same), "the fence is heeded"),
        whole(
            "FENCE_TYPE",
            kinds.into(),
            with_zones(Bits { set: POLYGONS, clear: HOME_CIRCLE }),
            "only this job's zones count, and no circle round the depot cuts it short",
        ),
        real(
            "FENCE_ALT_MAX",
            (extent.highest_m + HEADROOM_M).ceil(),
            over_flight,
            "the ceiling is above the flight",
        ),
        whole("FENCE_ACTION", action, with_zones(Same), purpose),
        real(
            "FENCE_MARGIN",
            margin_m,
            with_zones(Between(0.0, scenario.margin_m)),
            "the fence leaves the planned path free",
        ),
    ]
}
