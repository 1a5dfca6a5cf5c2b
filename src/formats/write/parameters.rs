//! An autopilot's parameters, as its usual ground station loads them.

use crate::mission::parameters::Parameter;

/// MAV_PARAM_TYPE.
const INT32: u8 = 6;
const REAL32: u8 = 9;

/// For QGroundControl: system, component, name, value and type.
pub fn px4(parameters: &[Parameter]) -> String {
    let row = |parameter: &Parameter| {
        format!(
            "1\t1\t{}\t{}\t{}\n",
            parameter.name,
            parameter.value,
            if parameter.is_integer { INT32 } else { REAL32 }
        )
    };
    let rows: String = parameters.iter().map(row).collect();
    format!("# PX4 parameters for this plan. preflight.html explains them.\n{rows}")
}

/// For Mission Planner and MAVProxy, which pass over the names that the firmware lacks.
pub fn ardupilot(parameters: &[Parameter]) -> String {
    let mut text =
        "# ArduCopter 4.6 and 4.7 parameters for this plan. preflight.html explains them.\n"
            .to_string();
    for parameter in parameters {
        for (name, factor) in parameter.names() {
            text += &format!("{name},{}\n", parameter.value / factor);
        }
    }
    text
}
