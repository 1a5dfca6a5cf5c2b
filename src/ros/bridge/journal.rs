//! Keeps the stored progress in step with the session.

use super::job::Job;
use crate::error::{Error, Result};
use crate::flight::Mark;
use crate::formats::stored;
use crate::ros::node::Fallible;
use crate::ros::store::Store;

pub struct Journal {
    store: Store,
    /// The plan and the mark that the file holds.
    written: Option<(String, Mark)>,
}

impl Journal {
    pub fn new(store: Store) -> Self {
        Self { store, written: None }
    }

    pub fn load(&self) -> Fallible<Option<Job>> {
        let read = |bytes: &[u8]| {
            Job::new(stored::bridge::parse(bytes)?).map_err(|cause| {
                Error::file(format_args!("its plan cannot be uploaded, since {cause}"))
            })
        };
        let advice = "remove it to start afresh, or give first_sortie";
        self.store.load(read).map_err(|error| format!("{error}; {advice}").into())
    }

    pub fn record(&mut self, job: &mut Job, mark: Mark) -> Result<()> {
        job.progress.mark = mark.clone();
        let entry = Some((job.progress.plan_id.clone(), mark));
        if entry != self.written {
            self.store.save(&stored::bridge::write(&job.progress)?)?;
            self.written = entry;
        }
        Ok(())
    }
}
