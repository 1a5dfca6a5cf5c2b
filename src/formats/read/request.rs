//! What a file is read for, and what the user has said about it.

use super::crs::Crs;
use super::vocabulary::{Heading, Role};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::limits;

/// What a file does not say of itself.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The coordinate system of its x and y, such as `EPSG:25830`.
    pub crs: Option<String>,
    /// Columns or properties by their role, such as `id=Turbine ID`. `height=` leaves a role without one.
    pub columns: Vec<String>,
}

/// A map's polygon is a zone only if the user says so.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Purpose {
    #[default]
    Targets,
    NoFlyZones,
    Fence,
}

#[derive(Clone, Default)]
pub struct Request {
    pub purpose: Purpose,
    pub crs: Option<Crs>,
    /// The user's own names, each with its role.
    pub columns: Vec<(Role, String)>,
    /// The depot, if it is given apart from the file. It tells degrees from metres.
    pub depot: Option<[f64; 2]>,
}

impl Request {
    pub fn new(purpose: Purpose, options: &ReadOptions) -> Result<Self> {
        let column = |text: &String| {
            let malformed = || {
                let message = format!(
                    "a column is named as ROLE=HEADER, as in id=Tower, and not as {}",
                    quoted(text)
                );
                Error::new(ErrorKind::InvalidOptions, message)
            };
            let (role, name) = text.split_once('=').ok_or_else(malformed)?;
            Ok((Role::named(role)?, name.trim().to_string()))
        };
        Ok(Self {
            purpose,
            crs: options.crs.as_deref().map(Crs::from_name).transpose()?,
            columns: options.columns.iter().map(column).collect::<Result<_>>()?,
            depot: None,
        })
    }

    pub fn is_for_zones(&self) -> bool {
        self.purpose != Purpose::Targets
    }

    pub fn most_bytes(&self) -> usize {
        if self.is_for_zones() { limits::ZONE_FILE_BYTES } else { limits::FILE_BYTES }
    }

    /// In a file of targets, a role that the user has named is given to no other column.
    pub fn heading(&self, name: &str) -> Option<Heading> {
        let own = self
            .columns
            .iter()
            .find(|(_, own)| !own.is_empty() && own.to_lowercase() == name.trim().to_lowercase());
        let is_free = |heading: &Heading| {
            self.is_for_zones() || self.columns.iter().all(|(role, _)| *role != heading.role)
        };
        own.map(|&(role, _)| Heading::assigned(role, name))
            .or_else(|| Heading::parse(name).filter(is_free))
    }
}
