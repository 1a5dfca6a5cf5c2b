//! Makes wires of lines, and targets of their vertices.

use std::collections::HashSet;

use super::collector::Collector;
use super::feature::{Feature, Height};
use crate::error::{Error, Result, first_few, quoted};
use crate::formats::read::input::Input;
use crate::formats::read::text::one_line;
use crate::formats::read::vocabulary::Role;
use crate::limits;
use crate::model::{ASSUMED_TOWER_HEIGHT_M, Coordinates, Target, Wire, lines_of};

/// Positions about this near are one tower. Lines that were drawn by hand meet no better.
const SAME_TOWER_M: f64 = 3.0;
const METRES_PER_DEGREE: f64 = 111_200.0;

/// Positions, by the squares of a grid that they lie in.
struct Places {
    squares: HashSet<[i64; 2]>,
    squares_per_unit: f64,
}

impl Places {
    fn new(coordinates: Coordinates) -> Self {
        let unit_m = if coordinates == Coordinates::Wgs84 { METRES_PER_DEGREE } else { 1.0 };
        Self { squares: HashSet::new(), squares_per_unit: unit_m / SAME_TOWER_M }
    }

    fn square(&self, position: [f64; 2]) -> [i64; 2] {
        position.map(|figure| (figure * self.squares_per_unit).round().clamp(-1e15, 1e15) as i64)
    }

    fn add(&mut self, position: [f64; 2]) {
        self.squares.insert(self.square(position));
    }

    fn holds(&self, position: [f64; 2]) -> bool {
        let [first, second] = self.square(position);
        (0..9).any(|near| self.squares.contains(&[first + near / 3 - 1, second + near % 3 - 1]))
    }
}

impl Collector<'_> {
    /// A wire runs straight from each vertex to the next, whatever the map's projection.
    pub(super) fn add_wire(&mut self, feature: &Feature, line: &[[f64; 2]]) -> Result<()> {
        let positions = line.iter().map(|&vertex| self.position(vertex));
        let mut positions: Vec<[f64; 2]> = positions.collect::<Result<_>>()?;
        positions.dedup();
        if positions.len() < 2 {
            self.ignore("lines without a length");
            return Ok(());
        }
        let name = feature.names().chain(feature.texts(Role::Line)).next().map(one_line);
        if self.request.has_targets_at_vertices && self.request.is_for_targets() {
            if self.vertices.len() + positions.len() > limits::TARGETS {
                let limit = limits::TARGETS;
                return Err(Error::file(format_args!("it is past the limit of {limit} targets")));
            }
            let name =
                name.clone().unwrap_or_else(|| (self.input.site.wires.len() + 1).to_string());
            let first = self.target(feature, positions[0], Height::None)?;
            // The parts of one feature are numbered on.
            let count = self.vertex_counts.entry(name.clone()).or_default();
            for &position in &positions {
                *count += 1;
                let id = format!("{name}-{count}");
                self.vertices.push(Target { id, position, line: None, ..first.clone() });
            }
        }
        let sizes_m = [feature.size_m(Role::Height)?, feature.size_m(Role::MastHeight)?];
        let height_m = sizes_m.into_iter().flatten().reduce(f64::max);
        self.input.site.wires.push(Wire { name: name.unwrap_or_default(), positions, height_m });
        Ok(())
    }

    /// Adds each vertex at which the file has no point, and that no earlier line has.
    pub(super) fn take_vertices(&mut self) {
        let site = &mut self.input.site;
        if self.vertices.is_empty() {
            return;
        }
        let mut taken = Places::new(site.coordinates);
        for target in &site.targets {
            taken.add(target.position);
        }
        for vertex in std::mem::take(&mut self.vertices) {
            if !taken.holds(vertex.position) {
                taken.add(vertex.position);
                site.targets.push(vertex);
            }
        }
    }

    /// Of each target that is marked as a support, or that stands at a vertex of a wire.
    pub(super) fn make_towers(&mut self) {
        let site = &mut self.input.site;
        let mut supports = Places::new(site.coordinates);
        for &index in &self.supports {
            supports.add(site.targets[index].position);
        }
        for &position in site.wires.iter().flat_map(|wire| &wire.positions) {
            supports.add(position);
        }
        for target in site.targets.iter_mut().filter(|_| !supports.squares.is_empty()) {
            if target.line.is_none() && !target.has_size() && supports.holds(target.position) {
                // A line of its own makes it a tower though it has no height, and joins it to no other.
                target.line = Some(format!("tower {}", target.id));
            }
        }
    }
}

/// For a file of wires: its towers are kept clear of, and not filmed. One without a height is as
/// tall as the tallest, so that it does not take the height that is meant for the targets.
pub fn leave_towers_standing(input: &mut Input) {
    let mut towers = std::mem::take(&mut input.site.targets);
    let is_bare = |point: &mut Target| point.line.is_none() && !point.has_size();
    let bare: Vec<String> = towers.extract_if(.., is_bare).map(|point| quoted(&point.id)).collect();
    if !bare.is_empty() {
        input.warnings.push(format!(
            "these points have neither a line nor a height, and are not kept clear of: {}",
            first_few(&bare)
        ));
    }
    let tallest_m = towers
        .iter()
        .filter_map(|tower| tower.height_m)
        .filter(|&height_m| height_m > 0.0)
        .reduce(f64::max);
    let (assumed_m, mut assumed) = (tallest_m.unwrap_or(ASSUMED_TOWER_HEIGHT_M), Vec::new());
    for tower in &mut towers {
        if !tower.has_size() || (tower.line.is_some() && tower.height_m == Some(0.0)) {
            tower.height_m = Some(assumed_m);
            assumed.push(quoted(&tower.id));
        }
    }
    if !assumed.is_empty() {
        input.warnings.push(format!(
            "these towers have no height, and are taken to be {assumed_m:.0} m high: {}",
            first_few(&assumed)
        ));
    }
    input.site.surroundings.append(&mut towers);
}

/// Each line of towers as a wire that is as high as its tallest tower.
pub fn wires_of_towers(towers: &[Target]) -> Result<Vec<Wire>> {
    let mut wires = Vec::new();
    for (name, members) in
        lines_of(towers.iter())?.into_iter().filter(|(_, members)| members.len() > 1)
    {
        wires.push(Wire {
            name: name.into(),
            positions: members.iter().map(|&index| towers[index].position).collect(),
            height_m: members.iter().filter_map(|&index| towers[index].height_m).reduce(f64::max),
        });
    }
    Ok(wires)
}
