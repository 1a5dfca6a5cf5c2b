//! The thesis's input file: N; N recording times; N lines `x y`; endurance; storage.
//!
//! Each block follows a `#` line, and node 0 is the depot.

use super::Input;
use super::number::Notation;
use super::text::{fields, numbered_lines};
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::model::{Site, Target, Uav};

/// The thesis's aircraft. Its hover factor suits only its own benchmarks.
const CRUISE_SPEED_MPS: f64 = 10.0;
const HOVER_FACTOR: f64 = 0.15;

pub fn parse(text: &str) -> Result<Input> {
    let lines = numbered_lines(text)
        .map(|(number, line)| (number, line.split('#').next().unwrap_or_default()));
    let after_title = lines.skip_while(|(_, line)| {
        !line.starts_with(|c: char| c.is_ascii_digit()) || fields(line).count() > 1
    });
    let mut rows = after_title.filter(|(_, line)| fields(line).next().is_some());
    let notation = Notation::of(rows.clone().flat_map(|(_, line)| fields(line)));
    let mut row = |width: usize, what: &str| -> Result<[f64; 2]> {
        let (number, line) =
            rows.next().ok_or_else(|| Error::file(format_args!("the file ends before {what}")))?;
        if fields(line).count() != width {
            return Err(Error::file(format_args!(
                "expected {what} ({width} on the line), found {}",
                quoted(line)
            ))
            .at_line(number));
        }
        let mut values = [0.0; 2];
        for (value, field) in values.iter_mut().zip(fields(line)) {
            *value = notation.parse(field).map_err(|error| error.at(what).at_line(number))?;
        }
        Ok(values)
    };

    let count = row(1, "the number of nodes")?[0];
    if count.fract() != 0.0 || !(1.0..=limits::TARGETS as f64 + 1.0).contains(&count) {
        return Err(Error::file(format_args!(
            "the number of nodes is {count}; it counts the depot, and the limit is {} targets",
            limits::TARGETS
        )));
    }
    let times_s = (0..count as usize)
        .map(|node| row(1, &format!("the recording time of node {node}")))
        .collect::<Result<Vec<_>>>()?;
    let places = (0..count as usize)
        .map(|node| row(2, &format!("x and y of node {node}")))
        .collect::<Result<Vec<_>>>()?;
    let (endurance_m, storage_s) = (row(1, "the endurance")?[0], row(1, "the storage")?[0]);
    if let Some((number, line)) = rows.next() {
        return Err(Error::file(format_args!(
            "{} follows the storage, which ends the file",
            quoted(line)
        ))
        .at_line(number));
    }

    let targets =
        (1..places.len()).map(|node| Target::new(node.to_string(), places[node], times_s[node][0]));
    let uav = Uav {
        storage_s: Some(storage_s),
        hover_factor: Some(HOVER_FACTOR),
        ..Uav::ideal(endurance_m, CRUISE_SPEED_MPS)
    };
    let notes = (times_s[0][0] != 0.0)
        .then(|| "ignored the recording time of node 0, which is the depot".into());
    Ok(Input {
        site: Site::local(places[0], targets.collect()),
        uav,
        notes: notes.into_iter().collect(),
        ..Input::default()
    })
}
