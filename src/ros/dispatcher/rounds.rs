//! A job's message as rounds of checked sorties, one round for each launch site.

use r2r::geometry_msgs::msg::Point;

use crate::error::{Error, ErrorKind, Result};
use crate::flight::dispatch::{Take, Task};
use crate::ros::{convert, msg};

/// A job of one part and one sortie. It gets its id and its swap when it is released.
pub type Sortie = msg::MissionJob;

/// Where an aircraft stands in a round.
#[derive(Clone)]
pub struct Pad {
    pub aircraft: String,
    pub site_id: String,
    /// In the target set's coordinates.
    pub position: Point,
}

#[derive(Default)]
pub struct Round {
    pub tasks: Vec<Task<Sortie>>,
    pub pads: Vec<Pad>,
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidSite, message)
}

/// `names` are those of the aircraft that the job counts from 1.
pub fn rounds(job: &msg::MissionJob, names: &[String]) -> Result<Vec<Round>> {
    let (mut rounds, mut placed) = (Vec::<Round>::new(), Vec::new());
    for (index, part) in job.parts.iter().enumerate() {
        let index_of_aircraft = (part.aircraft as usize).checked_sub(1);
        let Some(name) = index_of_aircraft.and_then(|index| names.get(index)) else {
            return Err(invalid(format!(
                "the job has an aircraft {}, and the parameter aircraft names {}",
                part.aircraft,
                names.len()
            )));
        };
        // The pads of one launch site are reached together.
        if index == 0 || part.arrive_s != job.parts[index - 1].arrive_s {
            rounds.push(Round::default());
        }
        let round = rounds.len() - 1;
        rounds[round].pads.push(Pad {
            aircraft: name.clone(),
            site_id: part.site_id.clone(),
            position: part.plan.targets.depot.clone(),
        });
        placed.push((round, name));
    }
    if let Some(round) = rounds.first_mut() {
        add_idle_docks(&mut round.pads, &job.docks, names);
    }
    // For each flight so far: its round, and its index in that.
    let mut tasks: Vec<(usize, usize)> = Vec::new();
    for flight in &job.flights {
        let Some(&(round, name)) = placed.get(flight.part as usize) else {
            return Err(invalid(format!("the job has no part {}", flight.part)));
        };
        let mut waits_for = Vec::new();
        for &earlier in &flight.waits_for {
            match tasks.get(earlier as usize) {
                Some(&(its_round, index)) if its_round == round => waits_for.push(index),
                Some(_) => {}
                None => {
                    return Err(invalid(format!(
                        "a flight waits for flight {earlier}, which is later"
                    )));
                }
            }
        }
        tasks.push((round, rounds[round].tasks.len()));
        rounds[round].tasks.push(task(job, flight, name, waits_for)?);
    }
    Ok(rounds)
}

/// An aircraft with no work of its own can still take over from its dock.
fn add_idle_docks(pads: &mut Vec<Pad>, docks: &[msg::LaunchSite], names: &[String]) {
    for (dock, name) in docks.iter().zip(names) {
        if let Some(position) = dock.points.first().cloned()
            && pads.iter().all(|pad| pad.aircraft != *name)
        {
            pads.push(Pad { aircraft: name.clone(), site_id: dock.name.clone(), position });
        }
    }
}

fn task(
    job: &msg::MissionJob,
    flight: &msg::JobFlight,
    aircraft: &str,
    waits_for: Vec<usize>,
) -> Result<Task<Sortie>> {
    let part = &job.parts[flight.part as usize];
    let plan = convert::single_sortie(&part.plan, flight.sortie as usize)?;
    Ok(Task {
        aircraft: aircraft.into(),
        target_ids: plan.targets.targets.iter().map(|target| target.id.clone()).collect(),
        waits_for,
        follows_swap: flight.follows_swap,
        follows_move: false,
        sortie: msg::MissionJob {
            header: job.header.clone(),
            origin_latitude: job.origin_latitude,
            origin_longitude: job.origin_longitude,
            parts: vec![msg::JobPart {
                site_id: part.site_id.clone(),
                aircraft: part.aircraft,
                arrive_s: part.arrive_s,
                frame: part.frame.clone(),
                plan,
            }],
            flights: vec![msg::JobFlight {
                part: 0,
                sortie: 0,
                waits_for: Vec::new(),
                ..flight.clone()
            }],
            ..Default::default()
        },
    })
}

/// Every target that the job films.
pub fn takes(job: &msg::MissionJob) -> Result<Vec<Take>> {
    let mut takes = Vec::new();
    for part in &job.parts {
        let site = convert::site(&part.plan.targets, &part.plan.resources)?;
        for target in &site.targets {
            let description = serde_json::json!(target.take_in(&site)).to_string();
            takes.push(Take { target_id: target.id.clone(), description });
        }
    }
    Ok(takes)
}
