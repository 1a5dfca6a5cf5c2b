//! CSV and TSV as spreadsheets save them, and Litchi missions.

use std::cell::Cell;
use std::rc::Rc;

use csv::StringRecord;

use super::header::{Header, reader};
use super::litchi::Litchi;
use super::no_position::no_position;
use super::wkt;
use crate::error::{Error, Result, counted, quoted};
use crate::formats::read::crs::Crs;
use crate::formats::read::degrees::{parse_degrees, parse_pair};
use crate::formats::read::features::{
    Axes, Collector, Feature, Geometry, Height, NO_FIGURE, Property,
};
use crate::formats::read::number::Notation;
use crate::formats::read::register_words::tells_of_turbines;
use crate::formats::read::request::Purpose;
use crate::formats::read::vocabulary::{Heading, Role, is_total};
use crate::limits;

/// In order of preference.
const SEPARATORS: &[u8] = b",;\t| ";
/// The notation and the axes are told from this many rows.
const SAMPLE_ROWS: usize = 5000;
const MOST_HEADER_ROWS: usize = 12;
/// Places in degrees lie within this of one another, or of the depot.
const SITE_DEG: f64 = 0.5;

pub fn read(text: &str, collector: &mut Collector) -> Result<()> {
    if read_if_placed(text, SEPARATORS, "line", collector)? {
        return Ok(());
    }
    Err(no_position(text, SEPARATORS))
}

/// False if the table names no position. `unit` is what its rows are called.
pub fn read_if_placed(
    text: &str,
    separators: &[u8],
    unit: &str,
    collector: &mut Collector,
) -> Result<bool> {
    if let Some(index) = text.lines().position(|line| line.len() > limits::CSV_LINE_BYTES) {
        return Err(Error::file(format_args!(
            "it is longer than the limit of {} bytes",
            limits::CSV_LINE_BYTES
        ))
        .at_line(index + 1));
    }
    let Some(header) = Header::find(text, separators, collector.request)? else { return Ok(false) };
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
    let sample: Vec<StringRecord> = rows().take(SAMPLE_ROWS).collect();
    let table = Table::new(&header, &sample);
    if let Some(sortie) = table.litchi.as_ref().and_then(|litchi| litchi.own_sortie(&sample))
        && collector.request.is_for_targets()
    {
        collector.take_sortie(sortie);
        return Ok(true);
    }
    let axes = table.axes(&sample, collector);
    collector.use_axes(axes)?;
    collector.roles.extend(header.columns.iter().map(|(_, heading)| heading.role));
    collector.lists_turbines |= header.names.iter().any(tells_of_turbines);
    collector.unused_columns.extend(header.ignored().into_iter().map(String::from));
    collector.numbers_repeated_ids = header.column(Role::AssetId).is_some();
    let lists_corners = collector.request.purpose == Purpose::Fence
        && [Role::Radius, Role::Geometry, Role::Kind]
            .iter()
            .all(|&role| header.column(role).is_none());

    let more_headers = table.more_header_rows(&sample);
    if more_headers > 0 {
        let note =
            format!("took the {} under its header as more headers", counted(more_headers, "row"));
        collector.input.notes.push(note);
    }

    // The reader's own line count passes over blank lines before a row. This one goes on from the last.
    let counted = Cell::new((0, 1));
    let (mut corners, mut ceilings) = (Vec::new(), Vec::new());
    for (index, row) in rows().enumerate() {
        let place = || {
            let start = row.position().map_or(0, |start| start.byte() as usize);
            let (start, (from, line)) =
                (text.len() - text[start..].trim_start_matches('\n').len(), counted.get());
            counted.set((start, line + text[from..start].matches('\n').count()));
            format!("{unit} {}", counted.get().1)
        };
        if index < more_headers {
            continue;
        }
        if !table.is_place(&row, collector).map_err(|error| error.at(place()))? {
            continue;
        }
        let mut feature = table.properties(&row);
        if let Err(error) = table.complete(&mut feature, &row) {
            if table.shape(&row).is_some_and(|shape| !wkt::is_point(shape)) {
                return Err(error.at(place()));
            }
            collector.note_unreadable(&feature, error.at(place()))?;
            continue;
        }
        match feature.geometries[..] {
            [Geometry::Point(corner, _)] if lists_corners => {
                corners.push(corner);
                let is_ceiling = |property: &Property| property.heading.role == Role::Ceiling;
                ceilings.extend(feature.properties.into_iter().filter(is_ceiling));
            }
            _ => collector.add(&feature, &place)?,
        }
    }
    if !corners.is_empty() {
        collector
            .input
            .notes
            .push(format!("took its {} rows as the corners of one fence", corners.len()));
        collector.add(
            &Feature {
                geometries: vec![Geometry::Polygon(vec![corners])],
                properties: ceilings,
                notation: table.notation,
                ..Feature::default()
            },
            &|| "the table".into(),
        )?;
    }
    collector.doubt_unread_units(table.header.ignored());
    table.add_notes(&mut collector.input.notes);
    Ok(true)
}

struct Table<'a> {
    header: &'a Header,
    /// For each of the header's columns.
    labels: Vec<Rc<str>>,
    litchi: Option<Litchi<'a>>,
    notation: Notation,
}

impl<'a> Table<'a> {
    fn new(header: &'a Header, sample: &[StringRecord]) -> Self {
        let numeric = || header.columns.iter().filter(|(_, heading)| heading.role.is_number());
        let notation = Notation::of(
            sample.iter().flat_map(|row| numeric().filter_map(|&(index, _)| row.get(index))),
        );
        // Semicolons go with decimal commas, and so with points between thousands.
        let notation = if header.separator == b';' { notation.doubting_points() } else { notation };
        Self {
            header,
            labels: header
                .columns
                .iter()
                .map(|&(index, _)| format!("column {}", quoted(&header.names[index])).into())
                .collect(),
            litchi: Litchi::of(header, notation),
            notation,
        }
    }

    /// Columns called x and y hold metres, unless the user or the values say otherwise.
    fn axes(&self, sample: &[StringRecord], collector: &mut Collector) -> Axes {
        let (request, first) = (collector.request, self.header.axes[0]);
        if matches!(first, Role::Longitude | Role::Position) {
            return Axes::Degrees;
        }
        let first_position = |row: &StringRecord| match self.geometries(row).ok()?.first()? {
            Geometry::Point(position, _) => Some(*position),
            Geometry::Line(line) => line.first().copied(),
            Geometry::Polygon(rings) => rings.first()?.first().copied(),
            _ => None,
        };
        let places: Vec<[f64; 2]> = sample.iter().filter_map(first_position).collect();
        let is_near =
            |a: &[f64; 2], b: [f64; 2]| (0..2).all(|axis| (a[axis] - b[axis]).abs() < SITE_DEG);
        let is_fine = |value: &f64| (value * 100.0 - (value * 100.0).round()).abs() > 1e-6;
        let is_from_gis = first == Role::Geometry
            || self.header.names.iter().any(|name| name.eq_ignore_ascii_case("point_x"));
        let is_one_site = places.len() > 1 && places.iter().all(|place| is_near(place, places[0]));
        let is_at_depot = request.depot.is_some_and(|[latitude, longitude]| {
            places.iter().any(|place| is_near(place, [longitude, latitude]))
        });
        let are_degrees = places.iter().all(|[x, y]| x.abs() <= 180.0 && y.abs() <= 90.0)
            && (is_from_gis
                || ((is_one_site || is_at_depot) && places.iter().flatten().any(is_fine)));
        match &request.crs {
            // That system is the targets', and a file of zones may be in degrees all the same.
            Some(crs) if !are_degrees || request.is_for_targets() => Axes::Of(crs.clone().into()),
            _ if are_degrees => {
                collector.input.notes.push(
                    "took x and y as longitude and latitude, since they look like degrees".into(),
                );
                Axes::Degrees
            }
            _ => Axes::Metres,
        }
    }

    fn text<'r>(&self, row: &'r StringRecord, role: Role) -> Option<&'r str> {
        self.header.texts(row, role).next()
    }

    fn coordinate(&self, row: &StringRecord, role: Role) -> Result<Option<f64>> {
        let (Some((index, heading)), Some(text)) = (self.header.column(role), self.text(row, role))
        else {
            return Ok(None);
        };
        let side =
            self.text(row, if role == Role::Latitude { Role::NorthSouth } else { Role::EastWest });
        let value = match side
            .and_then(|side| side.chars().next())
            .filter(|_| self.header.axes[0] == Role::Longitude)
        {
            Some(side) => parse_degrees(&format!("{text}{side}"), role == Role::Latitude).map(Some),
            None => heading.value(text, self.notation),
        };
        value
            .map_err(|error| error.at(format_args!("column {}", quoted(&self.header.names[index]))))
    }

    /// Its well-known text.
    fn shape<'r>(&self, row: &'r StringRecord) -> Option<&'r str> {
        let text = self.text(row, Role::Geometry).or(self.text(row, Role::Position));
        text.filter(|text| wkt::is_wkt(text))
    }

    /// The units, or the header in another language, may stand under the header, perhaps under a title.
    fn more_header_rows(&self, sample: &[StringRecord]) -> usize {
        let is_header_of = |axis: Role, text: &str| {
            let as_unit = format!("{} {text}", axis.name());
            let has_role =
                |text: &str| Heading::parse(text).is_some_and(|known| known.role == axis);
            !NO_FIGURE.contains(&text.to_lowercase().as_str())
                && (has_role(text) || has_role(&as_unit))
        };
        let mut count = 0;
        for (row, number) in sample.iter().take(MOST_HEADER_ROWS).zip(1..) {
            let names_axis =
                |&axis: &Role| self.text(row, axis).is_some_and(|text| is_header_of(axis, text));
            if self.geometries(row).is_ok_and(|geometries| !geometries.is_empty()) {
                break;
            } else if self.header.axes.iter().all(names_axis) {
                count = number;
            }
        }
        count
    }

    /// Empty if the row lacks a coordinate.
    fn geometries(&self, row: &StringRecord) -> Result<Vec<Geometry>> {
        let point = |position: [f64; 2]| vec![Geometry::Point(position, Height::None)];
        Ok(match (self.header.axes, self.shape(row)) {
            (&[_, _], Some(text)) if !wkt::is_point(text) => wkt::parse(text)?,
            (&[east, north], _) => {
                let (north, east) = (self.coordinate(row, north)?, self.coordinate(row, east)?);
                east.zip(north).map(|position| point(position.into())).unwrap_or_default()
            }
            (_, Some(text)) => wkt::parse(text)?,
            (axes, None) => match self.text(row, axes[0]).map(parse_pair).transpose()? {
                Some([latitude, longitude]) => point([longitude, latitude]),
                None => Vec::new(),
            },
        })
    }

    /// A decimal comma moves values into other cells.
    fn check_width(&self, row: &StringRecord) -> Result<()> {
        let Header { separator, width, ref names, .. } = *self.header;
        let most =
            if separator == b',' && self.may_hold_decimal_comma(row) { width } else { names.len() };
        if row.iter().skip(most).any(|cell| !cell.is_empty()) && self.header.is_delimited {
            return Err(Error::file(
                "it has more cells than the header; if decimals have commas, separate the cells with semicolons",
            ));
        }
        Ok(())
    }

    /// Whether a cell of figures is a whole number, and the next one only digits.
    fn may_hold_decimal_comma(&self, row: &StringRecord) -> bool {
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit());
        self.header.columns.iter().any(|&(index, heading)| {
            heading.role.is_number()
                && row.get(index).is_some_and(|cell| is_digits(cell.trim_start_matches('-')))
                && row.get(index + 1).is_some_and(is_digits)
        })
    }

    /// A lone quotation mark swallows the rows after it.
    fn check_quotes(&self, row: &StringRecord) -> Result<()> {
        let separator = self.header.separator;
        let has_coordinate = |line: &str, axis: Role| {
            let cell = self
                .header
                .column(axis)
                .and_then(|(index, _)| line.split(char::from(separator)).nth(index));
            cell.is_some_and(|cell| cell.contains(|c: char| c.is_ascii_digit()))
        };
        let is_row = |line: &str| {
            self.header.axes.len() == 2
                && self.header.axes.iter().all(|&axis| has_coordinate(line, axis))
        };
        if row.iter().any(|cell| cell.lines().skip(1).any(is_row)) {
            return Err(Error::file(
                "a quotation mark opens here and is not closed, which would swallow the next rows",
            ));
        }
        Ok(())
    }

    /// False for a blank row, a comment, a repeated header or a sum.
    fn is_place(&self, row: &StringRecord, collector: &mut Collector) -> Result<bool> {
        let mut filled = row.iter().filter(|cell| !cell.is_empty());
        let Some(start) = filled.next() else { return Ok(false) };
        let is_comment =
            row[0].starts_with('#') && (filled.next().is_none() || self.header.separator == b' ');
        if is_comment || *row == self.header.names {
            return Ok(false);
        }
        self.check_quotes(row)?;
        if is_total(start) {
            if self.header.axes.iter().any(|&axis| self.text(row, axis).is_some()) {
                return Err(Error::file(format_args!(
                    "the row {} may be a sum or a target; remove it, or give it another name",
                    quoted(start)
                )));
            }
            collector.count(format!("ignored the row {}, which has no position", quoted(start)));
            return Ok(false);
        }
        let shape = self.text(row, Role::Geometry).or(self.text(row, Role::Position));
        if let Some(text) = shape {
            wkt::require_system(text, collector.input.crs.unwrap_or(Crs::WGS84))?;
        }
        Ok(true)
    }

    /// Adds what may be faulty in a row: its position, and Litchi's actions.
    fn complete(&self, feature: &mut Feature, row: &StringRecord) -> Result<()> {
        self.check_width(row)?;
        feature.geometries = self.geometries(row)?;
        if feature.geometries.is_empty() {
            let start = row.iter().find(|cell| !cell.is_empty()).unwrap_or_default();
            return Err(Error::file(format_args!(
                "the row that begins {} lacks a coordinate",
                quoted(start)
            )));
        }
        if let Some(litchi) = &self.litchi {
            feature.record_s = litchi.stay_s(row)?;
            feature.altitude_datum = Some(litchi.datum(row));
        }
        Ok(())
    }

    fn properties(&self, row: &StringRecord) -> Feature {
        let columns = self
            .header
            .columns
            .iter()
            .zip(&self.labels)
            .filter(|((_, heading), _)| !self.header.axes.contains(&heading.role));
        let property = |(&(index, heading), label): (&(usize, _), &Rc<str>)| {
            Some(Property { label: label.clone(), heading, text: row.get(index)?.into() })
        };
        Feature {
            properties: columns.filter_map(property).collect(),
            notation: self.notation,
            ..Feature::default()
        }
    }

    fn add_notes(&self, notes: &mut Vec<String>) {
        let ignored: Vec<String> = self.header.ignored().into_iter().map(quoted).collect();
        notes.extend(
            (!ignored.is_empty()).then(|| format!("ignored the columns {}", ignored.join(", "))),
        );
        if self.litchi.is_some() {
            notes.push(
                "took Litchi's stay actions as recording times, and ignored its other actions"
                    .into(),
            );
        }
    }
}
