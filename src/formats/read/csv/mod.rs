//! CSV and TSV as spreadsheets save them, and Litchi missions.

mod header;

use csv::StringRecord;

use super::number::Notation;
use super::text::{line_at, one_line};
use super::vocabulary::{Marking, Role, filming, is_total};
use super::{Input, Purpose};
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::model::{Coordinates, Shape, Site, Target, Zone};
use header::{Header, reader};

const LITCHI_STAY: f64 = 0.0;

pub fn parse(text: &str, purpose: Purpose) -> Result<Input> {
    if let Some(index) = text.lines().position(|line| line.len() > limits::CSV_LINE_BYTES) {
        return Err(Error::file(format_args!(
            "it is longer than the limit of {} bytes",
            limits::CSV_LINE_BYTES
        ))
        .at_line(index + 1));
    }
    let header = Header::find(text)?;
    let rows = || {
        reader(text.as_bytes(), header.separator)
            .into_records()
            .skip(header.rows)
            .map_while(std::result::Result::ok)
    };
    if rows().nth(2 * limits::TARGETS).is_some() {
        return Err(Error::file(format_args!(
            "it has more rows than the limit of {} targets",
            limits::TARGETS
        )));
    }
    let numeric: Vec<usize> = [
        Role::Latitude,
        Role::Longitude,
        Role::X,
        Role::Y,
        Role::Altitude,
        Role::Record,
        Role::Radius,
    ]
    .iter()
    .filter_map(|&role| Some(header.column(role)?.0))
    .collect();
    let sample: Vec<StringRecord> = rows().take(5000).collect();
    let notation = Notation::of(
        sample.iter().flat_map(|row| numeric.iter().filter_map(|&index| row.get(index))),
    );
    let mut table = Table {
        actions: header.litchi_actions(),
        header: &header,
        purpose,
        // Semicolons go with decimal commas, and so with points between thousands.
        notation: if header.separator == b';' { notation.doubting_points() } else { notation },
        input: Input::default(),
    };
    for row in rows() {
        // The reader's own line count passes over blank lines before a row.
        let line = || {
            row.position().map_or(0, |start| {
                line_at(
                    text,
                    text.len() - text[start.byte() as usize..].trim_start_matches('\n').len(),
                )
            })
        };
        table.read(&row).map_err(|error| error.at_line(line()))?;
    }
    table.finish()
}

struct Table<'a> {
    header: &'a Header,
    actions: Vec<usize>,
    purpose: Purpose,
    notation: Notation,
    input: Input,
}

impl Table<'_> {
    fn number(&self, row: &StringRecord, role: Role) -> Result<Option<f64>> {
        let Some((index, heading)) = self.header.column(role) else { return Ok(None) };
        let value = heading.value(row.get(index).unwrap_or_default(), self.notation);
        value
            .map_err(|error| error.at(format_args!("column {}", quoted(&self.header.names[index]))))
    }

    /// A decimal comma or a lone quotation mark moves values into other cells.
    fn check_cells(&self, row: &StringRecord) -> Result<()> {
        let Header { separator, width, ref names, .. } = *self.header;
        let most = if separator == b',' { width } else { names.len() };
        if row.iter().skip(most).any(|cell| !cell.is_empty()) {
            return Err(Error::file(
                "it has more cells than the header; if decimals have commas, separate the cells with semicolons",
            ));
        }
        let has_coordinate = |line: &str, axis: Role| {
            let cell = self
                .header
                .column(axis)
                .and_then(|(index, _)| line.split(char::from(separator)).nth(index));
            cell.is_some_and(|cell| cell.contains(|c: char| c.is_ascii_digit()))
        };
        let is_row = |line: &str| self.header.axes().iter().all(|&axis| has_coordinate(line, axis));
        if row.iter().any(|cell| cell.lines().skip(1).any(is_row)) {
            return Err(Error::file(
                "a quotation mark opens here and is not closed, which would swallow the next rows",
            ));
        }
        Ok(())
    }

    fn read(&mut self, row: &StringRecord) -> Result<()> {
        let mut filled = row.iter().filter(|cell| !cell.is_empty());
        let Some(start) = filled.next() else { return Ok(()) };
        let is_comment = row[0].starts_with('#') && filled.next().is_none();
        if is_comment || *row == self.header.names {
            return Ok(());
        }
        self.check_cells(row)?;
        let (header, axes) = (self.header, self.header.axes());
        if is_total(start) {
            if axes.iter().any(|&axis| header.texts(row, axis).next().is_some()) {
                return Err(Error::file(format_args!(
                    "the row {} may be a sum or a target; remove it, or give it another name",
                    quoted(start)
                )));
            }
            self.input
                .notes
                .push(format!("ignored the row {}, which has no position", quoted(start)));
            return Ok(());
        }
        let (Some(first), Some(second)) = (self.number(row, axes[0])?, self.number(row, axes[1])?)
        else {
            return Err(Error::file(format_args!(
                "the row that begins {} lacks a coordinate",
                quoted(start)
            )));
        };
        let names = || header.texts(row, Role::Id).chain(header.texts(row, Role::Name));
        let id = names().next();
        match Marking::of(header.texts(row, Role::Kind), names()).or(self.purpose.marking()) {
            Some(Marking::Depot) => return self.input.take_as_depot([first, second], "row", id),
            Some(Marking::Zone { stay_inside }) => {
                let radius_m = self.number(row, Role::Radius)?.ok_or_else(Marking::lacks_radius)?;
                let (name, shape) = (
                    id.map(one_line).unwrap_or_default(),
                    Shape::Circle([first, second], radius_m),
                );
                self.input.site.zones.push(Zone { stay_inside, ..Zone::no_fly(name, shape) });
                return Ok(());
            }
            None => {}
        }
        let target = Target {
            id: id.map_or_else(|| (self.input.site.targets.len() + 1).to_string(), one_line),
            position: [first, second],
            altitude_m: self.number(row, Role::Altitude)?.filter(|&altitude_m| altitude_m != 0.0),
            record_s: self.number(row, Role::Record)?.or(self.litchi_stay_s(row)?),
            ..filming(|role| self.number(row, role), header.texts(row, Role::Shot).next())?
        };
        self.input.site.targets.push(target);
        Ok(())
    }

    fn litchi_stay_s(&self, row: &StringRecord) -> Result<Option<f64>> {
        let mut stay_ms = 0.0;
        for &action in self.actions.iter().take_while(|&&action| action < row.len()) {
            if row.get(action).is_some_and(|kind| self.notation.parse(kind) == Ok(LITCHI_STAY)) {
                stay_ms += self.notation.parse(row.get(action + 1).unwrap_or_default())?;
            }
        }
        Ok((stay_ms > 0.0).then_some(stay_ms / 1000.0))
    }

    fn finish(self) -> Result<Input> {
        let (header, mut input) = (self.header, self.input);
        input.site.coordinates = header.coordinates;
        if header.coordinates == Coordinates::Local && look_like_degrees(&input.site) {
            return Err(Error::file(
                "x and y are metres, but these look like degrees; name the columns lon and lat",
            ));
        }
        let ignored = header.ignored();
        if !ignored.is_empty() {
            input.notes.push(format!(
                "ignored the columns {}",
                ignored.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ")
            ));
        }
        if !self.actions.is_empty() {
            input.notes.push(
                "took Litchi's stay actions as recording times, and ignored its other actions"
                    .into(),
            );
        }
        Ok(input)
    }
}

/// All within half a unit of one another, in the range of degrees, and given to many decimals.
fn look_like_degrees(site: &Site) -> bool {
    let places: Vec<[f64; 2]> =
        site.depot.into_iter().chain(site.targets.iter().map(|target| target.position)).collect();
    let is_near = |place: &[f64; 2]| {
        (0..2).all(|axis| (place[axis] - places[0][axis]).abs() < 0.5 && place[axis].abs() <= 180.0)
    };
    let is_fine = |value: &f64| (value * 100.0 - (value * 100.0).round()).abs() > 1e-6;
    places.len() > 1 && places.iter().all(is_near) && places.iter().flatten().any(is_fine)
}
