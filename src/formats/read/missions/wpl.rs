//! `QGC WPL 110`: a row of twelve columns for each item. Row 0 is home, if it is a plain waypoint.

use crate::error::{Error, Result, quoted};
use crate::formats::read::Input;
use crate::formats::read::number::Notation;
use crate::formats::read::text::{fields, numbered_lines};
use crate::limits;
use crate::model::mavlink::{Item, command};

pub fn parse(text: &str) -> Result<Input> {
    let mut lines = numbered_lines(text)
        .filter(|(_, line)| !line.starts_with('#') && fields(line).next().is_some());
    let header: Vec<String> = lines
        .next()
        .iter()
        .flat_map(|(_, line)| fields(line))
        .take(4)
        .map(str::to_uppercase)
        .collect();
    let has_home = match header.join(" ").as_str() {
        "QGC WPL 110" => true,
        "QGC WPL 120" => false,
        other => {
            return Err(Error::file(format_args!(
                "it begins {}, not \"QGC WPL 110\"",
                quoted(other)
            )));
        }
    };
    if lines.clone().nth(limits::TARGETS).is_some() {
        return Err(Error::file(format_args!(
            "it has more rows than the limit of {}",
            limits::TARGETS
        )));
    }
    let mut items = lines
        .enumerate()
        .map(|(index, (number, line))| {
            Ok((index, item(line).map_err(|error| error.at_line(number))?))
        })
        .collect::<Result<Vec<_>>>()?;
    let is_home = has_home
        && items.first().is_some_and(|(_, first)| [0, command::WAYPOINT].contains(&first.command));
    let home = is_home.then(|| items.remove(0).1.place);
    super::targets::collect(&items, home)
}

fn item(line: &str) -> Result<Item> {
    let number = |field: &str| {
        if field.eq_ignore_ascii_case("nan") { Ok(f64::NAN) } else { Notation::parse_small(field) }
    };
    match fields(line).take(13).map(number).collect::<Result<Vec<f64>>>()?[..] {
        [_, _, frame, command, a, b, c, d, latitude, longitude, altitude_m, _] => Ok(Item {
            frame: frame as u8,
            command: command as u16,
            params: [a, b, c, d],
            place: [latitude, longitude, altitude_m],
        }),
        _ => Err(Error::file(format_args!("expected 12 columns, found {}", quoted(line)))),
    }
}
