//! Finds a table's separator and its header row, and what each column holds.

use csv::{Reader, ReaderBuilder, StringRecord};

use crate::error::{Error, Result, quoted};
use crate::formats::read::vocabulary::{Heading, Role};
use crate::model::Coordinates;

/// Titles and notes may stand above the header, on this many rows and in this many bytes at most.
const MAX_TITLE_ROWS: usize = 50;
const MAX_TITLE_BYTES: usize = 100_000;
/// Keeps the work for each row small, however often a name repeats.
const MAX_USED_COLUMNS: usize = 32;

pub struct Header {
    pub separator: u8,
    /// How many rows there are up to and including the header.
    pub rows: usize,
    pub names: StringRecord,
    /// The columns up to the last that has a name.
    pub width: usize,
    pub coordinates: Coordinates,
    columns: Vec<(usize, Heading)>,
}

pub fn reader(text: &[u8], separator: u8) -> Reader<&[u8]> {
    ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text)
}

impl Header {
    pub fn find(text: &str) -> Result<Self> {
        let head = &text.as_bytes()[..text.floor_char_boundary(MAX_TITLE_BYTES)];
        let with_separator = |separator: u8| {
            let mut rows = reader(head, separator).into_records().take(MAX_TITLE_ROWS).zip(1..);
            rows.find_map(|(names, rows)| Self::of(names.ok()?, separator, rows))
        };
        let header =
            b",;\t|".iter().find_map(|&separator| with_separator(separator)).ok_or_else(|| {
                let first = text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
                Error::file(format_args!(
                    "no row names the columns lat and lon, or x and y; the file begins {}",
                    quoted(first)
                ))
            })?;
        let may_repeat = |heading: &Heading| matches!(heading.role, Role::Name | Role::Kind);
        for (i, (index, heading)) in
            header.columns.iter().enumerate().filter(|(_, (_, heading))| !may_repeat(heading))
        {
            if let Some((earlier, _)) =
                header.columns[..i].iter().find(|(_, earlier)| earlier.role == heading.role)
            {
                let names = [*earlier, *index].map(|index| quoted(&header.names[index]));
                return Err(Error::file(format_args!(
                    "the columns {} and {} mean the same; rename or remove one",
                    names[0], names[1]
                )));
            }
        }
        Ok(header)
    }

    fn of(names: StringRecord, separator: u8, rows: usize) -> Option<Self> {
        let mut columns: Vec<(usize, Heading)> = names
            .iter()
            .enumerate()
            .filter_map(|(index, name)| Some((index, Heading::parse(name)?)))
            .collect();
        let has = |role: Role| columns.iter().any(|(_, heading)| heading.role == role);
        let (coordinates, unused) = if has(Role::Latitude) && has(Role::Longitude) {
            (Coordinates::Wgs84, [Role::X, Role::Y])
        } else if has(Role::X) && has(Role::Y) {
            (Coordinates::Local, [Role::Latitude, Role::Longitude])
        } else {
            return None;
        };
        columns.retain(|(_, heading)| !unused.contains(&heading.role));
        columns.truncate(MAX_USED_COLUMNS);
        let width = names.len() - names.iter().rev().take_while(|name| name.is_empty()).count();
        Some(Self { separator, rows, names, width, coordinates, columns })
    }

    pub fn column(&self, role: Role) -> Option<(usize, Heading)> {
        self.columns.iter().copied().find(|(_, heading)| heading.role == role)
    }

    pub fn texts<'r>(&self, row: &'r StringRecord, role: Role) -> impl Iterator<Item = &'r str> {
        let columns = self.columns.iter().filter(move |(_, heading)| heading.role == role);
        columns.filter_map(|&(index, _)| row.get(index)).filter(|text| !text.is_empty())
    }

    pub fn axes(&self) -> [Role; 2] {
        if self.coordinates == Coordinates::Wgs84 {
            [Role::Latitude, Role::Longitude]
        } else {
            [Role::X, Role::Y]
        }
    }

    /// Litchi gives each waypoint pairs of columns: an action's type, and its parameter.
    pub fn litchi_actions(&self) -> Vec<usize> {
        let starts = |index: usize, start: &str| {
            self.names.get(index).is_some_and(|name| name.to_lowercase().starts_with(start))
        };
        (0..self.names.len())
            .filter(|&index| starts(index, "actiontype") && starts(index + 1, "actionparam"))
            .collect()
    }

    pub fn ignored(&self) -> Vec<&str> {
        let actions = self.litchi_actions();
        let is_used = |index: usize| {
            self.columns.iter().any(|&(used, _)| used == index)
                || actions.iter().any(|&action| (action..action + 2).contains(&index))
        };
        self.names
            .iter()
            .enumerate()
            .take(200)
            .filter(|&(index, name)| !name.is_empty() && !is_used(index))
            .map(|(_, name)| name)
            .collect()
    }
}
