//! VRPLIB: one depot and `EUC_2D` distances.
//!
//! DEMAND is the recording time, CAPACITY the storage, DISTANCE the endurance, and a service time
//! the cost of the stay. A target's id is its index with the depot as 0, as in `.sol` files.

use super::Input;
use super::number::Notation;
use super::text::{fields, numbered_lines};
use crate::error::{Error, Result, quoted, suggestion};
use crate::limits;
use crate::model::{Site, Target, Uav};

/// The format has no speed. This one only turns metres into durations.
const CRUISE_SPEED_MPS: f64 = 10.0;
const KEYWORDS: [&str; 12] = [
    "name",
    "comment",
    "type",
    "dimension",
    "edge_weight_type",
    "capacity",
    "distance",
    "service_time",
    "node_coord_section",
    "demand_section",
    "service_time_section",
    "depot_section",
];

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Coordinates,
    Demands,
    Services,
    Depots,
    Display,
}

#[derive(Default)]
struct Reader {
    notation: Notation,
    section: Option<Section>,
    /// For each of the first three sections, a row for each node.
    tables: [Vec<Option<[f64; 2]>>; 3],
    depots: Vec<usize>,
    capacity: Option<f64>,
    distance: Option<f64>,
    service_time: Option<f64>,
    notes: Vec<String>,
}

pub fn parse(text: &str) -> Result<Input> {
    let lines = numbered_lines(text)
        .filter(|(_, line)| !line.starts_with('#') && fields(line).next().is_some());
    let is_keyword = |line: &str| line.starts_with(char::is_alphabetic);
    let numbers =
        lines.clone().filter(|(_, line)| !is_keyword(line)).flat_map(|(_, line)| fields(line));
    let mut reader = Reader { notation: Notation::of(numbers), ..Reader::default() };
    let after_title = lines
        .skip_while(|(_, line)| !line.contains(':') && !line.to_lowercase().contains("_section"));
    for (number, line) in after_title.take_while(|(_, line)| !line.eq_ignore_ascii_case("EOF")) {
        let read = if is_keyword(line) { reader.keyword(line) } else { reader.row(line) };
        read.map_err(|error| error.at_line(number))?;
    }
    reader.finish()
}

impl Reader {
    fn keyword(&mut self, line: &str) -> Result<()> {
        let (key, value) = line
            .split_once(':')
            .or_else(|| line.split_once(char::is_whitespace))
            .unwrap_or((line, ""));
        let (key, value) = (key.trim().to_lowercase(), value.trim());
        let number = || self.notation.parse(value).map_err(|error| error.at(key.to_uppercase()));
        let is_one_of =
            |known: &[&str]| known.iter().any(|known| value.eq_ignore_ascii_case(known));
        self.section = None;
        match key.as_str() {
            "name" | "comment" | "display_data_type" | "node_coord_type" | "edge_weight_format" => {
            }
            "vehicles" if self.notes.is_empty() => {
                self.notes.push("ignored VEHICLES: the number of sorties is not limited".into())
            }
            "type" if is_one_of(&["CVRP", "DCVRP", "VRP", "DVRP"]) => {}
            "edge_weight_type" if is_one_of(&["EUC_2D", "EXACT_2D"]) => {}
            "type" | "edge_weight_type" => {
                return Err(Error::file(format_args!(
                    "{} {} is not supported; only CVRP with EUC_2D is",
                    key.to_uppercase(),
                    quoted(value)
                )));
            }
            "dimension" => {
                let count = number()?;
                if count.fract() != 0.0
                    || !(1.0..=limits::TARGETS as f64 + 1.0).contains(&count)
                    || !self.tables[0].is_empty()
                {
                    return Err(Error::file(format_args!(
                        "DIMENSION is {count}; give it once, counting the depot, within the limit of {} targets",
                        limits::TARGETS
                    )));
                }
                self.tables.fill(vec![None; count as usize]);
            }
            "capacity" => self.capacity = Some(number()?),
            "distance" => self.distance = Some(number()?),
            "service_time" => self.service_time = Some(number()?),
            "node_coord_section" => self.section = Some(Section::Coordinates),
            "demand_section" => self.section = Some(Section::Demands),
            "service_time_section" => self.section = Some(Section::Services),
            "depot_section" => self.section = Some(Section::Depots),
            "display_data_section" => self.section = Some(Section::Display),
            // It may be a misspelt limit or a constraint, so planning without it could mislead.
            _ => {
                return Err(Error::file(format_args!(
                    "unknown keyword {}; {}",
                    quoted(line),
                    suggestion(&key, KEYWORDS)
                )));
            }
        }
        Ok(())
    }

    fn row(&mut self, line: &str) -> Result<()> {
        let section = self.section.ok_or_else(|| {
            Error::file(format_args!("{} stands outside any section", quoted(line)))
        })?;
        let width = match section {
            Section::Display => return Ok(()),
            Section::Depots => 1,
            Section::Coordinates => 3,
            Section::Demands | Section::Services => 2,
        };
        let values = fields(line)
            .take(4)
            .map(|field| self.notation.parse(field))
            .collect::<Result<Vec<f64>>>()?;
        if values.len() != width {
            return Err(Error::file(format_args!(
                "expected {width} numbers, found {}",
                quoted(line)
            )));
        }
        let count = self.tables[0].len();
        match (section, values[0]) {
            (Section::Depots, -1.0) => self.section = None,
            (_, node) if node.fract() != 0.0 || !(1.0..=count as f64).contains(&node) => {
                return Err(Error::file(format_args!(
                    "node {node} is not between 1 and DIMENSION, which is {count} so far"
                )));
            }
            (Section::Depots, node) if self.depots.is_empty() => {
                self.depots.push(node as usize - 1)
            }
            (Section::Depots, _) => return Err(Error::file("a second depot is not supported")),
            (_, node) => {
                if self.tables[section as usize][node as usize - 1]
                    .replace([values[1], values[width - 1]])
                    .is_some()
                {
                    return Err(Error::file(format_args!(
                        "node {node} stands twice in this section"
                    )));
                }
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Input> {
        let [places, demands, services] = &self.tables;
        if places.is_empty() {
            return Err(Error::file("there is no DIMENSION"));
        }
        let row = |table: &[Option<[f64; 2]>], node: usize, name: &str| {
            table[node].ok_or_else(|| Error::file(format_args!("{name} lacks node {}", node + 1)))
        };
        let has_services = services.iter().any(Option::is_some);
        let depot = self.depots.first().copied().unwrap_or(0);
        let target = |(node, id): (usize, usize)| {
            let service_m = if has_services {
                row(services, node, "SERVICE_TIME_SECTION")?[0]
            } else {
                self.service_time.unwrap_or(0.0)
            };
            let target = Target::new(
                id.to_string(),
                row(places, node, "NODE_COORD_SECTION")?,
                row(demands, node, "DEMAND_SECTION")?[0],
            );
            Ok(Target { service_m: Some(service_m), ..target })
        };
        let targets = (0..places.len())
            .filter(|&node| node != depot)
            .zip(1..)
            .map(target)
            .collect::<Result<_>>()?;
        let endurance_m =
            self.distance.filter(|&distance| distance != 0.0).unwrap_or(f64::INFINITY);
        let capacity = self.capacity.ok_or_else(|| Error::file("there is no CAPACITY"))?;
        let uav = Uav { storage_s: Some(capacity), ..Uav::ideal(endurance_m, CRUISE_SPEED_MPS) };
        Ok(Input {
            site: Site::local(row(places, depot, "NODE_COORD_SECTION")?, targets),
            uav,
            notes: self.notes,
            ..Input::default()
        })
    }
}

/// CVRPLIB's CMT files give the best known travel as their whole COMMENT.
pub fn best_known_travel(path: &std::path::Path) -> Option<f64> {
    let text = super::text::decode(&super::storage::read(path).ok()?, &mut Vec::new()).ok()?;
    let comment = text.lines().find_map(|line| line.strip_prefix("COMMENT"))?;
    comment.trim_matches([':', ' ', '\t']).parse().ok().filter(|&travel: &f64| travel > 0.0)
}
