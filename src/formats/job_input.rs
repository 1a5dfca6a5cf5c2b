//! Makes a job's scenario of what was read, with its terrain to be read as each pad needs it.

use std::path::Path;
use std::sync::Arc;

use super::read::Input;
use super::read::terrain::{Atlas, absolute};
use crate::error::Result;
use crate::job::{JobScenario, TerrainSource};
use crate::model::{Site, Terrain};
use crate::world::{LocalFrame, Point, Surface};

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

    /// `locate` says where an elevation file of some name is on this machine.
    pub(crate) fn job_scenario_with(
        &self,
        locate: impl Fn(&String) -> String,
    ) -> Result<JobScenario> {
        let mut terrain: Option<Box<dyn TerrainSource>> = None;
        if !self.site.terrain.is_empty() {
            terrain = Some(Box::new(Atlas::open(&self.site.terrain.files, locate)?));
        }
        let mut scenario = JobScenario::new(&self.site, &self.uav, &self.crew, terrain)?;
        (scenario.notes, scenario.input_warnings) = (self.notes.clone(), self.all_warnings());
        scenario.settings.done.clone_from(&self.done);
        Ok(scenario)
    }
}
