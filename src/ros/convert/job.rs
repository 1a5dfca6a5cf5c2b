//! `MissionJob`.

use nalgebra::{Isometry3, Vector3};
use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::Header;
use r2r::visualization_msgs::msg::MarkerArray;

use super::crew::{crew, crew_message};
use super::fields::stamp_s;
use super::motion::{isometry, pose};
use super::plan::{assignment, plan_message, skipped_message};
use super::scenario::{planned_scenario, site, target_set_message, uav};
use super::visual::JobPictures;
use crate::error::{Error, ErrorKind, Result, first_few, quoted};
use crate::flight::{Itinerary, Stop};
use crate::formats::read::Input;
use crate::job::JobScenario;
use crate::mission::require_valid;
use crate::model::{Coordinates, Job, JobCharge, JobFlight, JobPart, Skipped};
use crate::ros::{msg, terrain};
use crate::world::{LocalFrame, Point};

/// How far east of a pad the direction of its frame is measured.
const BASELINE_M: f64 = 1000.0;

/// False for the empty message that withdraws a job.
pub fn is_job(job: &msg::MissionJob) -> bool {
    !job.job_id.is_empty() || !job.parts.is_empty()
}

/// Whether a plan on its topic takes the place of a job that was planned at this time.
pub fn replaces_job(plan: &msg::MissionPlan, job_s: Option<f64>) -> bool {
    job_s.is_none_or(|job_s| !plan.background && stamp_s(&plan.header) > job_s)
}

pub fn job_scenario(
    set: &msg::TargetSet,
    resources: &msg::UavResources,
    done: &[String],
) -> Result<JobScenario> {
    let site = site(set, resources)?;
    let crew = crew(&set.crew, site.coordinates)?;
    let mut input = Input { site, uav: uav(resources)?, crew, ..Input::default() };
    let unknown: Vec<String> = input.site.mark_done(done).iter().map(|id| quoted(id)).collect();
    if !unknown.is_empty() {
        let named = first_few(&unknown);
        input
            .warnings
            .push(format!("done_target_ids names targets that are not in the set: {named}"));
    }
    input.job_scenario_with(terrain::located)
}

/// The frame in which the pads lie: a local site's own, or else one at the base, the first dock or the first pad.
#[derive(Clone, Copy)]
pub struct JobFrame {
    coordinates: Coordinates,
    on_earth: Option<LocalFrame>,
    elevation_m: Option<f64>,
}

impl JobFrame {
    /// That of an earlier job for the same targets.
    pub fn of_message(scenario: &JobScenario, job: &msg::MissionJob) -> Self {
        let origin = [job.origin_latitude, job.origin_longitude];
        Self {
            coordinates: scenario.site.coordinates,
            on_earth: origin[0].is_finite().then_some(LocalFrame { origin }),
            elevation_m: Some(job.origin_elevation_m).filter(|elevation_m| elevation_m.is_finite()),
        }
    }

    pub fn of(scenario: &JobScenario, job: &Job) -> Self {
        let (site, first) = (&scenario.site, job.parts.first());
        let first_dock = scenario.crew.docks.first().and_then(|dock| dock.point());
        let origin = match site.coordinates {
            Coordinates::Local => site.origin,
            Coordinates::Wgs84 => site.depot.or(first_dock).or(first.map(|part| part.position)),
        };
        Self {
            coordinates: site.coordinates,
            on_earth: origin.map(|origin| LocalFrame { origin }),
            elevation_m: first.and_then(|part| part.elevation_m),
        }
    }

    fn placement(&self, part: &JobPart) -> Isometry3<f64> {
        let up_m = part.elevation_m.zip(self.elevation_m).map_or(0.0, |(own, first)| own - first);
        let Some(frame) = self.on_earth.filter(|_| self.coordinates == Coordinates::Wgs84) else {
            return Isometry3::translation(0.0, 0.0, up_m);
        };
        let pad = frame.to_local(part.position);
        let to_east =
            LocalFrame { origin: part.position }.to_geographic(Point::new(BASELINE_M, 0.0));
        let east = frame.to_local(to_east) - pad;
        Isometry3::new(pad.coords.push(up_m), Vector3::z() * east.y.atan2(east.x))
    }
}

/// With its pictures. Each part is checked again as its message states it, since that is what is flown.
pub fn job_message(
    scenario: &JobScenario,
    job: &Job,
    resources: &msg::UavResources,
    header: Header,
    frame: JobFrame,
) -> Result<(msg::MissionJob, (Path, MarkerArray))> {
    let mut pictures = JobPictures::new(&header);
    let mut parts = Vec::new();
    for part in &job.parts {
        let site = scenario.site_at(part.position, &scenario.indexes_of(part.target_ids()))?;
        let frame_id = format!("{}_{}", header.frame_id, part.folder.replace('-', "_"));
        let own_header = Header { frame_id, ..header.clone() };
        let inputs = msg::MissionPlan {
            targets: msg::TargetSet { header: own_header.clone(), ..target_set_message(&site)? },
            resources: resources.clone(),
            ..Default::default()
        };
        let (own, placement) = (planned_scenario(&inputs)?, frame.placement(part));
        require_valid(&own, &part.plan, "a part of the job does not pass the checker")?;
        pictures.add(&own, &part.plan, placement);
        parts.push(msg::JobPart {
            site_id: part.site_id.clone(),
            aircraft: part.aircraft as u32,
            arrive_s: part.arrive_s,
            frame: pose(placement),
            plan: plan_message(&own, &part.plan, own_header, inputs),
        });
    }
    let [origin_latitude, origin_longitude] =
        frame.on_earth.map_or([f64::NAN; 2], |frame| frame.origin);
    let message = msg::MissionJob {
        header,
        job_id: uuid::Uuid::new_v4().to_string(),
        origin_latitude,
        origin_longitude,
        total_time_s: job.total_time_s,
        drive_m: job.drive_m,
        parts,
        flights: job.flights.iter().map(flight_message).collect(),
        skipped: job.skipped.iter().map(skipped_message).collect(),
        deferred: job.deferred.clone(),
        warnings: job.warnings.clone(),
        charges: job.charges.iter().map(charge_message).collect(),
        finish_lower_bound_s: job.finish_lower_bound_s,
        pack_saving_s: job.savings.pack_s,
        charger_saving_s: job.savings.charger_s,
        aircraft_saving_s: job.savings.aircraft_s,
        separation_m: scenario.crew.separation_m.unwrap_or(0.0),
        origin_elevation_m: frame.elevation_m.unwrap_or(f64::NAN),
        docks: crew_message(&scenario.crew, &scenario.site).docks,
    };
    Ok((message, pictures.finish()))
}

fn flight_message(flight: &JobFlight) -> msg::JobFlight {
    msg::JobFlight {
        part: flight.part as u32,
        sortie: flight.sortie as u32,
        pack: flight.pack as u32,
        start_s: flight.start_s,
        battery_fraction: flight.battery_fraction,
        follows_swap: flight.follows_swap,
        waits_for: flight.waits_for.iter().map(|&index| index as u32).collect(),
    }
}

fn charge_message(&JobCharge { pack, charger, start_s, end_s }: &JobCharge) -> msg::JobCharge {
    msg::JobCharge { pack: pack as u32, charger: charger as u32, start_s, end_s }
}

/// For a node that will fly the job, and so must check every part of it.
pub fn itinerary(job: &msg::MissionJob) -> Result<Itinerary> {
    if job.parts.windows(2).any(|pair| pair[0].aircraft != pair[1].aircraft) {
        let message = "the job is for several aircraft, and this node flies one; the dispatcher flies a fleet";
        return Err(Error::new(ErrorKind::InvalidSite, message));
    }
    let mut stops = Vec::new();
    for (index, part) in (0..).zip(&job.parts) {
        let at_site =
            |error: Error| error.at(format_args!("launch site {}", quoted(&part.site_id)));
        let mut checked = assignment(&part.plan).map_err(at_site)?;
        checked.briefing.site.terrain.surface = None;
        let no_pose =
            || at_site(Error::new(ErrorKind::InvalidSite, "its frame is not a finite pose"));
        let placement = isometry(&part.frame).ok_or_else(no_pose)?;
        let first_flight = job.flights.iter().find(|flight| flight.part == index);
        stops.push(Stop {
            site_id: part.site_id.clone(),
            plan_id: checked.plan_id,
            briefing: checked.briefing,
            plan: checked.plan,
            origin: placement.translation.vector.into(),
            turn_rad: placement.rotation.euler_angles().2,
            begins_with_swap: first_flight.is_none_or(|flight| flight.follows_swap),
        });
    }
    let skipped = job.skipped.iter().map(|skipped| Skipped {
        target_id: skipped.target_id.clone(),
        reason: skipped.reason.clone(),
    });
    Ok(Itinerary {
        job_id: job.job_id.clone(),
        frame_id: job.header.frame_id.clone(),
        planned_s: stamp_s(&job.header),
        stops,
        skipped: skipped.collect(),
        deferred: job.deferred.clone(),
    })
}
