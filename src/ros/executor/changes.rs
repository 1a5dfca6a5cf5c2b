//! Follows the topics that can change a mission under way: the targets, the zones and the wind.

use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use tokio::task::JoinHandle;

use crate::flight::Course;
use crate::flight::pilot::{Arrival, Pilot, fingerprint, updated, updated_stop};
use crate::model::Site;
use crate::ros::node::{Fallible, Node};
use crate::ros::plan_client::outcome;
use crate::ros::{convert, inputs, msg};

/// What was latched before the node started has arrived by then.
const DISCOVERY: Duration = Duration::from_secs(10);
const MOST_SETS_REMEMBERED: usize = 32;

enum Heard {
    Targets(msg::TargetSet),
    Resources(msg::UavResources),
}

pub struct Changes {
    started: Instant,
    heard: Receiver<(Heard, bool, Instant)>,
    /// The fingerprints of the sets that have come, and of the last that was surely new.
    seen: Vec<String>,
    last_live: Option<String>,
    /// The newest set and wind that no mission has looked at yet.
    waiting: Option<(String, Site)>,
    wind: Option<[f64; 2]>,
    /// When the mission began, and how it takes a set that was there before.
    mission: Option<(Instant, Arrival)>,
    /// The site that the mission is to have next. The ways round many zones take too long to find between two commands.
    wanted: Option<Site>,
    charting: Option<(Site, JoinHandle<Fallible<Course>>)>,
}

impl Changes {
    pub fn new(node: &mut Node) -> Fallible<Self> {
        let (sender, heard) = mpsc::channel();
        let other = sender.clone();
        inputs::listen(node, "targets", move |set, is_live| {
            _ = sender.send((Heard::Targets(set), is_live, Instant::now()))
        })?;
        inputs::listen(node, "uav_resources", move |resources, is_live| {
            _ = other.send((Heard::Resources(resources), is_live, Instant::now()))
        })?;
        Ok(Self {
            started: Instant::now(),
            heard,
            seen: Vec::new(),
            last_live: None,
            waiting: None,
            wind: None,
            mission: None,
            wanted: None,
            charting: None,
        })
    }

    pub fn begin(&mut self, pilot: &mut Pilot, earlier_sets: Arrival) {
        self.follow(None);
        (self.mission, self.wanted, self.charting) =
            (Some((Instant::now(), earlier_sets)), None, None);
        let waiting = self.waiting.clone();
        let is_waiting =
            |seen: &&String| waiting.as_ref().is_some_and(|waiting| waiting.0 == **seen);
        let superseded = self.seen.iter().filter(|seen| !is_waiting(seen)).cloned();
        for seen in superseded.chain([fingerprint(&pilot.progress.site)]) {
            remember(&mut pilot.progress.seen_sets, seen);
        }
        if let Some((seen, set)) = waiting {
            self.take_set(pilot, seen, set, earlier_sets);
        }
        if let Some(wind) = self.wind {
            self.take_wind(pilot, wind, false);
        }
    }

    pub fn follow(&mut self, mut pilot: Option<&mut Pilot>) {
        while let Ok((heard, is_live, at)) = self.heard.try_recv() {
            let (began, earlier_sets) = self.mission.unwrap_or((at, Arrival::Waiting));
            match (heard, pilot.as_deref_mut()) {
                (Heard::Resources(resources), pilot) => {
                    let wind = [resources.wind_mps, resources.wind_from_deg];
                    self.wind = Some(wind);
                    if let Some(pilot) = pilot {
                        self.take_wind(pilot, wind, is_live);
                    }
                }
                (Heard::Targets(set), pilot) => {
                    let (set, fault) = convert::site_with_valid_zones(&set);
                    let seen = fingerprint(&set);
                    // A publisher may repeat its set, and a new one may reach only the latched subscription.
                    let is_repeat =
                        is_live && self.last_live.replace(seen.clone()) == Some(seen.clone());
                    let is_first = !self.seen.contains(&seen) && at > self.started + DISCOVERY;
                    let is_newer = at >= began && !is_repeat && (is_live || is_first);
                    remember(&mut self.seen, seen.clone());
                    self.waiting = Some((seen.clone(), set.clone()));
                    let Some(pilot) = pilot else { continue };
                    for fault in fault.iter().filter(|_| is_newer) {
                        pilot.warn(format!("targets: {fault}"));
                    }
                    let arrival =
                        if is_newer && fault.is_none() { Arrival::Live } else { earlier_sets };
                    self.take_set(pilot, seen, set, arrival);
                }
            }
        }
        if let Some(pilot) = pilot {
            self.chart(pilot);
        }
    }

    /// The site as it will be when all that has come is charted.
    fn newest<'a>(&'a self, pilot: &'a Pilot) -> &'a Site {
        self.wanted
            .as_ref()
            .or(self.charting.as_ref().map(|charting| &charting.0))
            .unwrap_or(&pilot.progress.site)
    }

    fn want(&mut self, pilot: &Pilot, site: Site) {
        if site != *self.newest(pilot) {
            self.wanted = Some(site);
        }
    }

    fn take_set(&mut self, pilot: &mut Pilot, seen: String, set: Site, arrival: Arrival) {
        if arrival != Arrival::Live && pilot.progress.seen_sets.contains(&seen) {
            return;
        }
        remember(&mut pilot.progress.seen_sets, seen);
        let (site, told) = match pilot.progress.stage {
            Some(_) => updated_stop(self.newest(pilot), &pilot.progress.uav, &set),
            None => updated(self.newest(pilot), &pilot.progress.uav, set, arrival),
        };
        if pilot.progress.stage.is_some() && arrival == Arrival::Live {
            pilot.warn(
                "a job takes only the zones of a new set; for its targets, plan the job again",
            );
        }
        if let Some(told) = told {
            pilot.warn(told);
        }
        self.want(pilot, site);
    }

    /// A wind that may be old counts only if it is stronger.
    fn take_wind(&mut self, pilot: &mut Pilot, [wind_mps, wind_from_deg]: [f64; 2], is_live: bool) {
        if !(0.0..1000.0).contains(&wind_mps) || !(0.0..=360.0).contains(&wind_from_deg) {
            pilot.warn(format!("ignored a wind of {wind_mps} m/s from {wind_from_deg}°"));
        } else if is_live || wind_mps > self.newest(pilot).wind_mps {
            self.want(pilot, Site { wind_mps, wind_from_deg, ..self.newest(pilot).clone() });
        }
    }

    /// New zones must hold even if the planner never answers, so the course is made here.
    fn chart(&mut self, pilot: &mut Pilot) {
        match self
            .charting
            .take_if(|charting| charting.1.is_finished())
            .map(|charting| outcome(charting.1))
        {
            Some(Ok(course)) => pilot.change_course(course),
            Some(Err(cause)) => pilot.warn(format!("keeping the old targets and zones: {cause}")),
            None => {}
        }
        if let Some(site) = self.wanted.take_if(|_| self.charting.is_none()) {
            let (charted, uav) = (site.clone(), pilot.progress.uav.clone());
            self.charting =
                Some((site, tokio::task::spawn_blocking(move || Ok(Course::new(charted, uav)?))));
        }
        pilot.awaits_course = self.charting.is_some();
    }
}

fn remember(seen: &mut Vec<String>, fingerprint: String) {
    seen.retain(|other| *other != fingerprint);
    seen.push(fingerprint);
    seen.drain(..seen.len().saturating_sub(MOST_SETS_REMEMBERED));
}
