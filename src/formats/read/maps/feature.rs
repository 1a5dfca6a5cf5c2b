//! A place or an area of a map, with its properties, whatever the format.

use crate::error::{Error, Result, quoted};
use crate::formats::read::number::Notation;
use crate::formats::read::vocabulary::{Heading, Role};

/// Positions are latitude, then longitude.
pub enum Geometry {
    Point {
        position: [f64; 2],
        height: Height,
    },
    Polygon(Vec<Vec<[f64; 2]>>),
    /// What it is, in the plural.
    Other(&'static str),
}

pub enum Height {
    None,
    AboveGround(f64),
    /// Above the sea or the ellipsoid, which says nothing without the depot's.
    Absolute,
}

#[derive(Default)]
pub struct Feature {
    /// Its place in the file, from 1.
    pub number: usize,
    pub name: Option<String>,
    pub properties: Vec<(String, String)>,
    pub geometries: Vec<Geometry>,
}

/// A faulty one matters only where it is used: a zone's `altitude` may be any text.
pub struct Figures {
    pub altitude_m: Result<Option<f64>>,
    pub record_s: Result<Option<f64>>,
    pub radius_m: Result<Option<f64>>,
}

impl Feature {
    /// The key, what it means, and the value.
    fn properties(&self, role: Role) -> impl Iterator<Item = (&str, Heading, &str)> {
        let filled = self.properties.iter().filter(|(_, value)| !value.trim().is_empty());
        let known = filled
            .filter_map(|(key, value)| Some((key.as_str(), Heading::parse(key)?, value.trim())));
        known.filter(move |(_, heading, _)| heading.role == role)
    }

    pub fn texts(&self, role: Role) -> impl Iterator<Item = &str> {
        self.properties(role).map(|(.., text)| text)
    }

    pub fn figure(&self, role: Role) -> Result<Option<f64>> {
        let mut found: Option<(&str, Option<f64>)> = None;
        for (key, heading, text) in self.properties(role) {
            let value = heading
                .value(text, Notation::default())
                .map_err(|error| error.at(format_args!("property {}", quoted(key))))?;
            if let Some((other, _)) =
                found.replace((key, value)).filter(|(_, other)| *other != value)
            {
                return Err(Error::file(format_args!(
                    "the properties {} and {} mean the same and differ; rename or remove one",
                    quoted(other),
                    quoted(key)
                )));
            }
        }
        Ok(found.and_then(|(_, value)| value))
    }

    pub fn figures(&self) -> Figures {
        Figures {
            altitude_m: self.figure(Role::Altitude),
            record_s: self.figure(Role::Record),
            radius_m: self.figure(Role::Radius),
        }
    }

    /// The first is its id.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let name = self.name.as_deref().map(str::trim).filter(|name| !name.is_empty());
        self.texts(Role::Id).chain(self.texts(Role::Name)).chain(name)
    }
}
