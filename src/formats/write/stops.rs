//! The stops of a job, for a phone's map or a car's navigation.

use serde_json::{Value, json};

use crate::error::{Result, counted};
use crate::job::JobScenario;
use crate::model::Job;
use crate::report::summary::clock;
use crate::report::template::render;

pub fn gpx(scenario: &JobScenario, job: &Job) -> Result<String> {
    render(include_str!("stops.gpx.jinja"), &values(scenario, job))
}

pub fn kml(scenario: &JobScenario, job: &Job) -> Result<String> {
    render(include_str!("stops.kml.jinja"), &values(scenario, job))
}

fn values(scenario: &JobScenario, job: &Job) -> Value {
    let stop = |name: String, about: String, position: [f64; 2]| {
        let [latitude, longitude] = scenario.plane.degrees(position).unwrap_or_default();
        // GPX allows no longitude of 180 or more.
        let longitude = (longitude + 180.0).rem_euclid(360.0) - 180.0;
        json!({"name": name, "about": about, "lat": format!("{latitude:.7}"), "lon": format!("{longitude:.7}")})
    };
    let (mut stops, mut driven_to, mut before) = (Vec::new(), Vec::new(), usize::MAX);
    for part in &job.parts {
        let about = format!(
            "{} in {}, {} into the day",
            counted(part.target_ids().count(), "target"),
            counted(part.plan.sorties.len(), "sortie"),
            clock(part.arrive_s)
        );
        stops.push(stop(format!("{}: {}", part.folder, part.site_id), about, part.position));
        if part.aircraft <= std::mem::replace(&mut before, part.aircraft) {
            driven_to.extend(stops.last().cloned());
        }
    }
    let base = scenario
        .base()
        .map(|base| stop("Base".into(), "The drive begins and ends here".into(), base));
    let drive: Vec<&Value> = base.iter().chain(&driven_to).chain(&base).collect();
    json!({"drive": drive, "stops": base.iter().chain(&stops).collect::<Vec<_>>()})
}
