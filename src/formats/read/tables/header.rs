//! Finds a table's separator and its header row, and what each column holds.

use csv::{Reader, ReaderBuilder, StringRecord};

use crate::error::{Error, Result, quoted};
use crate::formats::read::request::Request;
use crate::formats::read::vocabulary::{Heading, Role};
use crate::model::Datum;

/// Titles and notes may stand above the header, on this many rows and in this many bytes at most.
const MAX_TITLE_ROWS: usize = 50;
const MAX_TITLE_BYTES: usize = 100_000;
/// Keeps the work for each row small, however often a name repeats.
const MAX_USED_COLUMNS: usize = 32;
/// In order of preference. A title may well say "Location", so a single column is tried last.
const AXES: [&[Role]; 4] =
    [&[Role::Longitude, Role::Latitude], &[Role::X, Role::Y], &[Role::Geometry], &[Role::Position]];
/// The column in which Litchi says what an altitude is above.
pub const LITCHI_DATUM: &str = "altitudemode";

pub struct Header {
    pub separator: u8,
    /// False for a workbook, whose cells cannot have been split by mistake.
    pub is_delimited: bool,
    /// How many rows there are up to and including the header.
    pub rows: usize,
    pub names: StringRecord,
    /// The columns up to the last that has a name.
    pub width: usize,
    /// The roles of the columns that hold a position: two, east first, or one.
    pub axes: &'static [Role],
    pub columns: Vec<(usize, Heading)>,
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
    /// `None` if no row names a position.
    pub fn find(text: &str, separators: &[u8], request: &Request) -> Result<Option<Self>> {
        let head = &text.as_bytes()[..text.floor_char_boundary(MAX_TITLE_BYTES)];
        let with = |separator: u8, axes: &[&'static [Role]]| {
            let mut rows = reader(head, separator).into_records().take(MAX_TITLE_ROWS).zip(1..);
            rows.find_map(|(names, rows)| Self::of(names.ok()?, separator, rows, axes, request))
        };
        let by_two_columns = separators.iter().find_map(|&separator| with(separator, &AXES[..2]));
        let by_one_column = || {
            let tried = separators.iter().rev().filter(|&&separator| separator != b' ');
            tried
                .filter_map(|&separator| with(separator, &AXES[2..]))
                .max_by_key(|header| header.width)
        };
        let Some(mut header) = by_two_columns.or_else(by_one_column) else { return Ok(None) };
        header.is_delimited = separators.len() > 1;
        let may_repeat = |heading: &Heading| {
            heading.is_guessed
                || matches!(
                    heading.role,
                    Role::Name | Role::AssetId | Role::Kind | Role::Geometry | Role::Power
                )
        };
        for (i, (index, heading)) in
            header.columns.iter().enumerate().filter(|(_, (_, heading))| !may_repeat(heading))
        {
            if let Some((earlier, _)) = header.columns[..i]
                .iter()
                .find(|(_, earlier)| earlier.role == heading.role && !earlier.is_guessed)
            {
                let names = [*earlier, *index].map(|index| quoted(&header.names[index]));
                return Err(Error::file(format_args!(
                    "the columns {} and {} mean the same; rename or remove one, or name the right one with --column",
                    names[0], names[1]
                )));
            }
        }
        Ok(Some(header))
    }

    fn of(
        names: StringRecord,
        separator: u8,
        rows: usize,
        axes: &[&'static [Role]],
        request: &Request,
    ) -> Option<Self> {
        // Spaces separate the cells only where nothing else does.
        if separator == b' ' && names.iter().any(|name| name.contains([';', '\t', '|'])) {
            return None;
        }
        let mut columns: Vec<(usize, Heading)> = names
            .iter()
            .enumerate()
            .filter_map(|(index, name)| Some((index, request.heading(name)?)))
            .collect();
        let has = |role: &Role| columns.iter().any(|(_, heading)| heading.role == *role);
        let is_named = |axes: &&[Role]| request.columns.iter().any(|(role, _)| axes.contains(role));
        let mut present = axes.iter().copied().filter(|axes| axes.iter().all(has));
        let axes = present.clone().find(is_named).or(present.next())?;
        // A shape in well-known text counts beside any other position, so that no zone is lost.
        let is_spare = |role: &Role| {
            AXES.concat().contains(role) && !axes.contains(role) && *role != Role::Geometry
        };
        columns.retain(|(_, heading)| !is_spare(&heading.role));
        // A register's own number stands in only if there is no id or name, and only the first does.
        let is_id = |role: Role| matches!(role, Role::Id | Role::Name);
        let mut has_id = columns.iter().any(|(_, heading)| is_id(heading.role));
        columns.retain(|(_, heading)| {
            heading.role != Role::AssetId || !std::mem::replace(&mut has_id, true)
        });
        // Of two altitudes, one above the sea is mostly that of the ground.
        let is_altitude = |heading: &Heading| heading.role == Role::Altitude;
        let is_above_sea = |heading: &Heading| heading.datum == Some(Datum::Sea);
        if columns.iter().any(|(_, heading)| is_altitude(heading) && !is_above_sea(heading)) {
            columns.retain(|(_, heading)| !(is_altitude(heading) && is_above_sea(heading)));
        }
        // The project's own word for a line or a sequence comes before a register's.
        columns.sort_by_key(|(_, heading)| heading.is_guessed);
        columns.truncate(MAX_USED_COLUMNS);
        let width = names.len() - names.iter().rev().take_while(|name| name.is_empty()).count();
        Some(Self { separator, is_delimited: true, rows, names, width, axes, columns })
    }

    pub fn column(&self, role: Role) -> Option<(usize, Heading)> {
        self.columns.iter().copied().find(|(_, heading)| heading.role == role)
    }

    pub fn texts<'r>(&self, row: &'r StringRecord, role: Role) -> impl Iterator<Item = &'r str> {
        let columns = self.columns.iter().filter(move |(_, heading)| heading.role == role);
        columns.filter_map(|&(index, _)| row.get(index)).filter(|text| !text.is_empty())
    }

    /// The column of exactly this name, in any letter case.
    pub fn named(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|other| other.eq_ignore_ascii_case(name))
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
                || (!actions.is_empty() && self.named(LITCHI_DATUM) == Some(index))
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
