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
    /// Takes the vertices of its lines as targets, joined by wires.
    pub targets_at_vertices: bool,
    /// Goes on without the targets that cannot be read, and warns of them.
    pub skip_unreadable_targets: bool,
}

/// A map's polygon is a zone only if the user says so.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Purpose {
    #[default]
    Targets,
    NoFlyZones,
    Fence,
    Wires,
    LaunchSites,
}

#[derive(Clone, Default)]
pub struct Request {
    pub purpose: Purpose,
    pub crs: Option<Crs>,
    /// The user's own names, each with its role.
    pub columns: Vec<(Role, String)>,
    /// The depot, if it is given apart from the file. It tells degrees from metres.
    pub depot: Option<[f64; 2]>,
    pub has_targets_at_vertices: bool,
    pub skips_unreadable_targets: bool,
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
            has_targets_at_vertices: options.targets_at_vertices,
            skips_unreadable_targets: options.skip_unreadable_targets,
        })
    }

    pub fn is_for_zones(&self) -> bool {
        matches!(self.purpose, Purpose::NoFlyZones | Purpose::Fence)
    }

    pub fn is_for_targets(&self) -> bool {
        self.purpose == Purpose::Targets
    }

    /// Whether the user has said which column has this role, or that none has.
    pub fn names(&self, role: Role) -> bool {
        self.is_for_targets() && self.columns.iter().any(|(named, _)| *named == role.as_named())
    }

    pub fn most_bytes(&self) -> usize {
        if self.is_for_targets() { limits::FILE_BYTES } else { limits::ZONE_FILE_BYTES }
    }

    /// In a file of targets, a role that the user has named is given to no other column.
    pub fn heading(&self, name: &str) -> Option<Heading> {
        let is_its_name = |own: &str| !own.is_empty() && is_same_name(own, name);
        if let Some(&(role, _)) = self.columns.iter().find(|(_, own)| is_its_name(own)) {
            return Some(Heading::assigned(role, name));
        }
        let of_faa = || Heading::of_faa(name).filter(|_| self.is_for_zones());
        Heading::parse(name).filter(|heading| !self.names(heading.role)).or_else(of_faa)
    }
}

/// Whatever their letter case, and however many spaces or line breaks stand between their words.
fn is_same_name(a: &str, b: &str) -> bool {
    a.to_lowercase().split_whitespace().eq(b.to_lowercase().split_whitespace())
}
