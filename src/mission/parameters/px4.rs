//! PX4's parameters.

use super::extent::Extent;
use super::parameter::Accepted::{Any, Between, OffOrAtLeast, OffOrSame, Same};
use super::parameter::{Parameter, real, whole};
use crate::model::{Autopilot, CRITICAL_FRACTION, Scenario, Timing};

/// RTL_TYPE.
const STRAIGHT: f64 = 0.0;
const ALONG_MISSION: f64 = 4.0;
/// GF_ACTION.
const HOLD: f64 = 2.0;
const RETURN: f64 = 3.0;
/// NAV_RCL_ACT and NAV_DLL_ACT; COM_LOW_BAT_ACT.
const RETURN_ON_LOSS: f64 = 2.0;
const RETURN_THEN_LAND: f64 = 3.0;
/// The battery failsafe acts this far under the reserve, so that a sortie that runs a little long is not cut short.
const UNDER_RESERVE: f64 = 0.1;
const HIGHEST_CRITICAL: f64 = 0.25;
/// The warning comes this much earlier.
const WARNING_LEAD: f64 = 0.08;
/// PX4's usual wait in Hold before a failsafe acts.
const USUAL_WAIT_S: f64 = 5.0;

pub fn list(scenario: &Scenario, extent: &Extent) -> Vec<Parameter> {
    let high_enough = Between(extent.return_m, f64::MAX);
    let mut list = way_home(scenario);
    list.extend([
        real("RTL_RETURN_ALT", extent.return_m, high_enough, "a straight Return flies high enough"),
        whole(
            "RTL_CONE_ANG",
            0.0,
            Any,
            "a straight Return climbs to that height near the depot too",
        ),
    ]);
    list.extend(failsafes(scenario));
    list.extend(speeds(scenario));
    list.extend([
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
    ]);
    list
}

fn way_home(scenario: &Scenario) -> Vec<Parameter> {
    if scenario.is_open() {
        return vec![
            whole("RTL_TYPE", STRAIGHT, Same, "Return heads straight for the depot"),
            real(
                "COM_FAIL_ACT_T",
                USUAL_WAIT_S,
                Any,
                "a failsafe leaves the pilot time to take over",
            ),
            whole("GF_ACTION", RETURN, Any, "a breach of a fence brings it home"),
        ];
    }
    let stops = if scenario.areas.is_empty() { Any } else { Between(HOLD, RETURN) };
    vec![
        whole("RTL_TYPE", ALONG_MISSION, Same, "Return follows the mission's waypoints"),
        // From Hold, Return would make for the nearest waypoint, whatever lies between.
        real("COM_FAIL_ACT_T", 0.0, Same, "a failsafe does not lose its place in the mission"),
        whole("GF_ACTION", HOLD, stops, "a breach of the fence stops it"),
    ]
}

fn failsafes(scenario: &Scenario) -> [Parameter; 5] {
    let reserve = scenario.aircraft.reserve;
    let critical = (reserve - UNDER_RESERVE).clamp(CRITICAL_FRACTION, HIGHEST_CRITICAL);
    [
        whole("NAV_RCL_ACT", RETURN_ON_LOSS, OffOrSame, "a lost radio brings it home"),
        whole("NAV_DLL_ACT", RETURN_ON_LOSS, OffOrSame, "a lost ground station brings it home"),
        whole(
            "COM_LOW_BAT_ACT",
            RETURN_THEN_LAND,
            Between(1.0, RETURN_THEN_LAND),
            "a low battery brings it home",
        ),
        real(
            "BAT_CRIT_THR",
            critical,
            Between(0.0, reserve.max(critical)),
            "that happens at this level, which may not last the way home from far out",
        ),
        real("BAT_LOW_THR", critical + WARNING_LEAD, Any, "the pilot is warned first"),
    ]
}

/// Where slopes were planned for a range of speeds, only those will do.
fn speeds(scenario: &Scenario) -> [Parameter; 3] {
    let (aircraft, usual) = (&scenario.aircraft, Timing::of(Some(Autopilot::Px4)));
    let rates = aircraft.parted_rates().filter(|_| !scenario.is_open());
    let within = |range: Option<[f64; 2]>| range.map_or(Any, |[least, most]| Between(least, most));
    let counted =
        |own_mps: f64, usual_mps: f64| if own_mps.is_finite() { own_mps } else { usual_mps };
    let climb_mps = counted(aircraft.timing.climb_speed_mps, usual.climb_speed_mps);
    let descent_mps = counted(aircraft.timing.descent_speed_mps, usual.descent_speed_mps);
    [
        real(
            "MPC_XY_CRUISE",
            aircraft.cruise_speed_mps,
            within(rates.map(|rates| rates.level_mps)),
            "Return flies at the plan's speed",
        ),
        real(
            "MPC_Z_V_AUTO_UP",
            climb_mps,
            within(rates.map(|rates| rates.climb_mps)),
            "it climbs as planned",
        ),
        real(
            "MPC_Z_V_AUTO_DN",
            descent_mps,
            within(rates.map(|rates| rates.descent_mps)),
            "it descends as planned",
        ),
    ]
}
