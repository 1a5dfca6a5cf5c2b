//! What a reader gives, and what it is asked for.

use super::vocabulary::Marking;
use crate::error::{Error, Result};
use crate::model::{Coordinates, Scenario, Site, Uav};

/// What a file says of the site and the aircraft. Fill in what it lacks, then make a [`Scenario`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// The depot, the targets and the zones.
    pub site: Site,
    /// Empty unless the format describes an aircraft.
    pub uav: Uav,
    /// What was ignored or assumed, to show to the user.
    pub notes: Vec<String>,
}

impl Input {
    /// Reads the terrain that the site names, if it has not been read, and validates the site and the aircraft.
    ///
    /// # Errors
    /// As for [`Scenario::new`].
    pub fn scenario(&self) -> Result<Scenario> {
        let mut site = std::borrow::Cow::Borrowed(&self.site);
        if !site.terrain.is_empty() && site.terrain.surface.is_none() {
            super::terrain::load(site.to_mut())?;
        }
        Scenario::new(&site, &self.uav)
    }

    /// `what` is the format's word for a place.
    pub(super) fn take_as_depot(
        &mut self,
        position: [f64; 2],
        what: &str,
        id: Option<&str>,
    ) -> Result<()> {
        let id = crate::error::quoted(id.unwrap_or("depot"));
        self.notes.push(format!("took the {what} {id} as the depot, not as a target"));
        self.site
            .depot
            .replace(position)
            .map_or(Ok(()), |_| Err(Error::file("this is a second depot")))
    }

    pub(super) fn geographic() -> Self {
        Self {
            site: Site { coordinates: Coordinates::Wgs84, ..Site::default() },
            ..Self::default()
        }
    }
}

/// What a file is read for. A map's polygon is a zone only if the user says so.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Targets,
    NoFlyZones,
    Fence,
}

impl Purpose {
    /// What an area is that the file does not mark.
    pub(super) fn marking(self) -> Option<Marking> {
        (self != Self::Targets).then_some(Marking::Zone { stay_inside: self == Self::Fence })
    }
}
