//! Opens a plan, whichever of its two formats it is in.

use std::path::Path;

use super::read::{sol, text};
use super::{storage, stored};
use crate::error::Result;
use crate::model::Plan;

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
