//! Opens a plan, whichever of its two formats it is in, or a job.

use std::path::Path;

use super::read::{sol, text};
use super::{storage, stored};
use crate::error::Result;
use crate::limits;
use crate::model::{Job, Plan};

/// Reads a plan: JSON as this crate writes it, or a VRPLIB `.sol` file.
///
/// # Errors
/// If the file cannot be read or understood. The message names the file, the place and the cause.
pub fn read_plan(path: impl AsRef<Path>) -> Result<Plan> {
    let path = path.as_ref();
    storage::read(path).and_then(|bytes| parse_plan(&bytes)).map_err(|error| error.in_file(path))
}

pub fn parse_plan(bytes: &[u8]) -> Result<Plan> {
    let text = text::decode(bytes, &mut Vec::new())?;
    if text.trim_start().starts_with('{') { stored::plan::parse(&text) } else { sol::parse(&text) }
}

/// Reads a `job.json`.
///
/// # Errors
/// As for [`read_plan`].
pub fn read_job(path: impl AsRef<Path>) -> Result<Job> {
    let path = path.as_ref();
    let bytes = storage::read_at_most(path, limits::JOB_FILE_BYTES);
    bytes.and_then(|bytes| parse_job(&bytes)).map_err(|error| error.in_file(path))
}

pub fn parse_job(bytes: &[u8]) -> Result<Job> {
    stored::job::parse(&text::decode(bytes, &mut Vec::new())?)
}

pub enum Opened {
    Plan(Plan),
    Job(Box<Job>),
}

/// Whichever of the two a file holds.
pub fn read_plan_or_job(path: &Path) -> Result<Opened> {
    let open = || {
        let bytes = storage::read_at_most(path, limits::JOB_FILE_BYTES)?;
        if stored::job::is_job(&text::decode(&bytes, &mut Vec::new())?) {
            return parse_job(&bytes).map(|job| Opened::Job(job.into()));
        }
        parse_plan(&storage::read_limited(&bytes[..], "the file", limits::FILE_BYTES)?)
            .map(Opened::Plan)
    };
    open().map_err(|error| error.in_file(path))
}
