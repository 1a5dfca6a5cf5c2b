//! A row of a table or a feature of a map, whatever the format.

use std::rc::Rc;

use super::marking::Marking;
use crate::error::{Error, Result, quoted};
use crate::formats::read::number::Notation;
use crate::formats::read::register_words::tells_of_turbines;
use crate::formats::read::vocabulary::{Heading, Role, split_datum};
use crate::model::{Altitude, Datum};

/// What people write where there is no figure.
pub const NO_FIGURE: [&str; 12] =
    ["n/a", "na", "none", "null", "-", "nan", "#n/a", "<null>", "unknown", "?", "--", "k.a."];

/// Positions are east first: a longitude and a latitude, or x and y.
pub enum Geometry {
    Point([f64; 2], Height),
    /// The radius is in metres.
    Circle([f64; 2], f64),
    Line(Vec<[f64; 2]>),
    Polygon(Vec<Vec<[f64; 2]>>),
    /// What it is, in the plural. It cannot hold a zone.
    Harmless(&'static str),
    /// Likewise, but it may hold one.
    Unreadable(&'static str),
}

#[derive(Clone, Copy)]
pub enum Height {
    None,
    /// Above the ground, on a map that may well take the ground to be flat.
    Raised(f64),
    /// As a mission states it.
    Above(Datum, f64),
    /// A DJI route's, which means something only beside its take-off point's.
    AboveEllipsoid(f64),
    /// Above the sea or the ellipsoid, which says nothing without the depot's.
    Absolute,
}

pub struct Property {
    /// Where it is, for messages: `column "lat"`.
    pub label: Rc<str>,
    pub heading: Heading,
    pub text: String,
}

impl Property {
    fn figure_and_datum(&self) -> (&str, Option<Datum>) {
        if !matches!(self.heading.role, Role::Altitude | Role::Floor | Role::Ceiling) {
            return (&self.text, None);
        }
        let (figure, datum) = split_datum(&self.text);
        (figure, datum.or(self.heading.datum))
    }

    fn has_unit(&self) -> bool {
        self.heading.has_unit(self.figure_and_datum().0)
    }
}

#[derive(Default)]
pub struct Feature {
    pub name: Option<String>,
    pub properties: Vec<Property>,
    pub geometries: Vec<Geometry>,
    pub notation: Notation,
    /// What the format itself says, before any property.
    pub marking: Option<Marking>,
    pub floor: Option<Altitude>,
    pub ceiling: Option<Altitude>,
    pub record_s: Option<f64>,
    /// What the altitude among its properties is above.
    pub altitude_datum: Option<Datum>,
}

impl Feature {
    /// By its own type.
    pub fn is_turbine(&self) -> bool {
        let tells = |word: &str| {
            ["wind", "windmill"].contains(&&*word.to_lowercase()) || tells_of_turbines(word)
        };
        self.texts(Role::Power).chain(self.texts(Role::Kind)).any(tells)
    }

    fn properties(&self, role: Role) -> impl Iterator<Item = &Property> {
        self.properties.iter().filter(move |property| {
            property.heading.role == role && !property.text.trim().is_empty()
        })
    }

    pub fn texts(&self, role: Role) -> impl Iterator<Item = &str> {
        self.properties(role).map(|property| property.text.trim())
    }

    fn figures(&self, role: Role) -> impl Iterator<Item = &Property> {
        self.properties(role).filter(|property| {
            !NO_FIGURE.iter().any(|word| property.text.trim().eq_ignore_ascii_case(word))
        })
    }

    /// Whether it has this figure, but with no unit to read it by.
    pub fn lacks_unit(&self, role: Role) -> bool {
        self.figures(role).any(|property| !property.has_unit())
    }

    /// What a height is above, if its heading or its cell says so.
    pub fn datum(&self, role: Role) -> Option<Datum> {
        self.figures(role).find_map(|property| property.figure_and_datum().1)
    }

    /// A faulty figure matters only where it is used: a zone's `altitude` may be any text.
    pub fn figure(&self, role: Role) -> Result<Option<f64>> {
        let mut found: Option<(&Property, Option<f64>)> = None;
        for property in self.figures(role).filter(|property| property.has_unit()) {
            let value = property
                .heading
                .value(property.figure_and_datum().0, self.notation)
                .map_err(|error| error.at(&property.label))?;
            if let Some((other, _)) =
                found.replace((property, value)).filter(|(_, other)| *other != value)
            {
                return Err(Error::file(format_args!(
                    "the {} and the {} mean the same and differ; rename or remove one",
                    other.label, property.label
                )));
            }
        }
        Ok(found.and_then(|(_, value)| value))
    }

    /// A size of its structure. Of several the largest counts. A register writes 0, -9999 or words for "unknown".
    pub fn size_m(&self, role: Role) -> Result<Option<f64>> {
        let mut largest_m: Option<f64> = None;
        for property in self.figures(role) {
            let value = property.heading.value(&property.text, self.notation);
            let has_digit = property.text.contains(|c: char| c.is_ascii_digit());
            if property.heading.is_guessed && !has_digit {
                continue;
            }
            let Some(size_m) = value.map_err(|error| error.at(&property.label))? else { continue };
            let is_unknown = size_m <= 0.0 && (property.heading.is_guessed || role != Role::Height);
            if !is_unknown {
                largest_m = Some(largest_m.map_or(size_m, |known_m| known_m.max(size_m)));
            }
        }
        Ok(largest_m)
    }

    pub fn radius_m(&self) -> Result<Option<f64>> {
        let half = self.figure(Role::Diameter)?.map(|diameter_m| diameter_m / 2.0);
        Ok(self.figure(Role::Radius)?.or(half).filter(|&radius_m| radius_m != 0.0))
    }

    /// The floor or the ceiling, from a property.
    pub fn limit(&self, role: Role) -> Result<Option<Altitude>> {
        let is_above_sea = self.datum(role) == Some(Datum::Sea);
        Ok(self.figure(role)?.map(if is_above_sea {
            Altitude::AboveSea
        } else {
            Altitude::AboveGround
        }))
    }

    /// The first is its id.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let name = self.name.as_deref().map(str::trim).filter(|name| !name.is_empty());
        self.texts(Role::Id)
            .chain(self.texts(Role::Name))
            .chain(name)
            .chain(self.texts(Role::AssetId))
    }

    pub fn own_marking(&self) -> Option<Marking> {
        let by_kind = || self.texts(Role::Kind).find_map(Marking::of_kind);
        let by_power = || self.texts(Role::Power).find_map(Marking::of_power_tag);
        self.marking
            .or_else(by_kind)
            .or_else(by_power)
            .or_else(|| self.names().find_map(Marking::of_name))
    }

    /// For messages. `place` is where it is in the file.
    pub fn label(&self, place: &dyn Fn() -> String) -> String {
        self.names().next().map_or_else(place, |id| format!("{} ({})", place(), quoted(id)))
    }
}
