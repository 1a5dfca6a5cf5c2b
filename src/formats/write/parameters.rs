//! An autopilot's parameters, as its usual ground station loads them.

use crate::mission::parameters::Parameter;

/// MAV_PARAM_TYPE.
const INT32: u8 = 6;
const REAL32: u8 = 9;

/// For QGroundControl: system, component, name, value and type.
pub fn px4(parameters: &[Parameter]) -> String {
    let row = |it: &Parameter| {
        format!("1\t1\t{}\t{}\t{}\n", it.name, it.value, if it.is_integer { INT32 } else { REAL32 })
    };
    let rows: String = parameters.iter().map(row).collect();
    format!("# PX4 parameters for this plan. preflight.html explains them.\n{rows}")
}

/// For Mission Planner and MAVProxy.
pub fn ardupilot(parameters: &[Parameter]) -> String {
    let rows: String = parameters.iter().map(|it| format!("{},{}\n", it.name, it.value)).collect();
    format!("# ArduCopter 4.6 parameters for this plan. preflight.html explains them.\n{rows}")
}
