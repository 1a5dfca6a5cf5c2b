//! VRPLIB solutions: lines of `Route #1: 4 7 2`. The stated cost is not used.

use super::text::{fields, numbered_lines};
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::model::{PLAN_FORMAT_VERSION, Plan, Sortie};

pub fn parse(text: &str) -> Result<Plan> {
    let mut sorties = Vec::new();
    let mut room = 2 * limits::TARGETS;
    for (number, line) in numbered_lines(text) {
        if !line.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("route")) {
            continue;
        }
        let (_, ids) = line.split_once(':').ok_or_else(|| {
            Error::file(format_args!("{} has no colon", quoted(line))).at_line(number)
        })?;
        let target_ids: Vec<String> = fields(ids).take(room + 1).map(String::from).collect();
        let too_many = || {
            Error::file(format_args!("it lists more than the limit of {} targets", limits::TARGETS))
                .at_line(number)
        };
        room = room.checked_sub(target_ids.len()).ok_or_else(too_many)?;
        if !target_ids.is_empty() {
            sorties.push(Sortie { target_ids, ..Sortie::default() });
        }
    }
    if sorties.is_empty() {
        return Err(Error::file(
            "this is neither a JSON plan nor a .sol file with lines like \"Route #1: 4 7 2\"",
        ));
    }
    Ok(Plan { format_version: PLAN_FORMAT_VERSION, sorties, ..Plan::default() })
}
