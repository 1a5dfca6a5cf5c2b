//! Makes a job's scenario of what was read, with its terrain to be read as each pad needs it.

use std::path::Path;
use std::sync::Arc;

use super::read::Input;
use super::read::terrain::{Atlas, absolute};
use crate::error::Result;
use crate::job::{JobScenario, TerrainSource};
use crate::model::{Shot, Site, Terrain};
use crate::world::{LocalFrame, Point, Surface};

const DEFAULT_RECORD_S: f64 = 10.0;

impl TerrainSource for Atlas {
    fn under(&self, site: &Site) -> Result<Terrain> {
        Atlas::under(self, site)
    }

    fn within(&self, frame: LocalFrame, bounds: [Point; 2]) -> Result<Option<Arc<Surface>>> {
        Atlas::within(self, frame, bounds)
    }
}

impl Input {
    /// Names the elevation files of a job, which are read as each pad needs them.
    pub fn use_terrain(&mut self, files: &[impl AsRef<Path>]) {
        self.site.terrain =
            Terrain::unread(files.iter().map(|file| absolute(file.as_ref())).collect());
    }

    /// Validates the site, the aircraft and the crew as a job.
    ///
    /// # Errors
    /// As for [`Scenario::new`](crate::Scenario::new), and if a figure of the crew is out of range.
    pub fn job_scenario(&self) -> Result<JobScenario> {
        self.job_scenario_with(String::clone)
    }

    /// A register seldom has recording times. Where only some are missing, that is a fault.
    pub(crate) fn takes_default_record_time(&self) -> bool {
        let (site, targets) = (&self.site, &self.site.targets);
        targets.iter().all(|target| target.record_s.is_none())
            && targets.iter().any(|target| target.shot.or(site.shot) != Some(Shot::Photo))
    }

    /// `locate` says where an elevation file of some name is on this machine.
    pub(crate) fn job_scenario_with(
        &self,
        locate: impl Fn(&String) -> String,
    ) -> Result<JobScenario> {
        let mut terrain: Option<Box<dyn TerrainSource>> = None;
        if !self.site.terrain.is_empty() {
            terrain = Some(Box::new(Atlas::open(&self.site.terrain.files, locate)?));
        }
        let (mut site, mut warnings) = (self.site.clone(), self.all_warnings());
        if self.takes_default_record_time() {
            for target in &mut site.targets {
                target.record_s = Some(DEFAULT_RECORD_S);
            }
            warnings.push(format!(
                "no recording time is given, so each target is filmed for {DEFAULT_RECORD_S} s; give --record-s, or a column record_s"
            ));
        }
        let mut scenario = JobScenario::new(site, &self.uav, &self.crew, terrain)?;
        (scenario.notes, scenario.input_warnings) = (self.notes.clone(), warnings);
        scenario.settings.done.clone_from(&self.done);
        Ok(scenario)
    }
}
