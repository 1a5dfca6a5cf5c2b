//! What does not stop a flight, but the pilot should know before it.

use super::aboard::Aboard;
use super::telemetry::Telemetry;

/// A parameter that has not come after this many requests is one that the autopilot lacks.
const MOST_REQUESTS: u32 = 4;
/// A receiver's height may be off by this much.
const SAME_ELEVATION_M: f64 = 15.0;
/// Figures are rounded to this, so that a warning does not change with every position.
const ROUNDING_M: f64 = 10.0;

/// `planned_m` is the take-off point's height above the sea, if the plan knows it.
pub fn before_flight(
    aboard: &Aboard,
    telemetry: &Telemetry,
    planned_m: Option<f64>,
) -> Vec<String> {
    let mut warnings = Vec::new();
    if !telemetry.has_positions {
        warnings.push(
            "the autopilot reports no position, so targets are counted by mission items alone"
                .into(),
        );
    }
    if !telemetry.has_battery {
        warnings
            .push("the autopilot reports no battery level, so nothing watches the battery".into());
    }
    warnings.extend(parameters(aboard, telemetry));
    warnings.extend(aboard.left_out.iter().map(|zone| format!("the fence has no room for {zone}")));
    if aboard.lacks_ways_home {
        warnings.push("the mission has no room for ways home".into());
    }
    if let Some((fix, planned_m)) = telemetry.fix().zip(planned_m) {
        let off_m = fix.above_sea_m - fix.above_home_m - planned_m;
        if off_m.abs() > SAME_ELEVATION_M {
            warnings.push(format!(
                "the autopilot's home is about {:.0} m {} the plan's take-off point, which is {planned_m:.0} m above the sea; if the plan is wrong, so is every height",
                (off_m.abs() / ROUNDING_M).round() * ROUNDING_M,
                if off_m > 0.0 { "above" } else { "below" }
            ));
        }
    }
    warnings
}

fn parameters(aboard: &Aboard, telemetry: &Telemetry) -> Vec<String> {
    let reading = |name: &str| telemetry.parameters.get(name).copied().unwrap_or_default();
    let (mut warnings, mut unread) = (Vec::new(), Vec::new());
    for wanted in &aboard.parameters {
        let answer =
            wanted.names().find_map(|(name, factor)| Some((name, factor, reading(name).value?)));
        match answer {
            Some((name, factor, value)) if !wanted.accepts(value * factor) => {
                warnings.push(format!(
                    "{name} is {value}; set it to {} so that {}",
                    wanted.value / factor,
                    wanted.purpose
                ))
            }
            None if wanted.must_be_known() && reading(wanted.name).times_asked > MOST_REQUESTS => {
                unread.push(wanted.name)
            }
            _ => {}
        }
    }
    if !unread.is_empty() {
        warnings.push(format!(
            "the autopilot does not answer for {}, which the plan relies on",
            unread.join(", ")
        ));
    }
    warnings
}
