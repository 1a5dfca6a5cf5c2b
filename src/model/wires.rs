//! Makes spans of the lines that the targets declare, and of the wires that are given apart from them.

use std::collections::{BTreeMap, HashSet};

use nalgebra::Point3;

use super::locator::{Locator, invalid, is_printable};
use super::range::Range;
use super::site::{Site, Target, Wire};
use super::structure::{ASSUMED_TOWER_HEIGHT_M, DEFAULT_WIDTH_M, checked_height_m, line_of};
use crate::error::{ErrorKind, Result, quoted};
use crate::limits;
use crate::world::{Ground, KeepOut, Point, Structure, Structures, Thing, WireSpan};

/// A structure this near a wire holds it up. Two maps of one line seldom agree better.
const JOINS_WITHIN_M: f64 = 15.0;
/// Few real spans are longer, so a longer one may lack some towers, on any ground between its ends.
const LONGEST_SPAN_M: f64 = 700.0;
const UNSEEN_TOWER_STEP_M: f64 = 100.0;
const MOST_UNSEEN_TOWERS: f64 = 200.0;
/// A line that turns by more than this at a tower is doubling back.
const SHARPEST_TURN_DEG: f64 = 150.0;

#[derive(Default)]
pub struct Wiring {
    pub spans: Vec<WireSpan>,
    /// The given wires that come within reach.
    pub near: Vec<Wire>,
    /// The lines with a tower within reach.
    pub near_lines: HashSet<String>,
    /// The names of those whose height had to be assumed.
    pub without_height: Vec<String>,
    /// The targets at which a line doubles back, so that its towers may be out of order.
    pub doubling_back: Vec<String>,
}

#[derive(Clone, Copy)]
struct Support {
    at: Point,
    /// Above the ground.
    height_m: f64,
    half_width_m: f64,
}

impl Support {
    fn of(structure: &Structure) -> Self {
        let height_m = structure.top_m - structure.base_m;
        Self { at: structure.centre, height_m, half_width_m: structure.radius_m }
    }
}

pub struct Stringer<'a> {
    pub site: &'a Site,
    pub locator: &'a Locator,
    pub ground: &'a Ground,
    pub structures: &'a [Structure],
    /// The target at which each of those stands.
    pub owners: &'a [&'a Target],
    /// Wires that stay farther than this from the depot are left out.
    pub reach_m: f64,
}

impl Stringer<'_> {
    pub fn wiring(&self) -> Result<Wiring> {
        let mut wiring = Wiring::default();
        self.string_lines(&mut wiring)?;
        let vertices: usize = self.site.wires.iter().map(|wire| wire.positions.len()).sum();
        if vertices > limits::WIRE_VERTICES {
            return Err(invalid(format!(
                "{vertices} vertices of wires are more than the limit of {}",
                limits::WIRE_VERTICES
            )));
        } else if self.site.wires.is_empty() {
            return Ok(wiring);
        }
        let mut towers = Vec::new();
        for (index, structure) in self.structures.iter().enumerate() {
            // A line may pass under a rotor, but never hangs from one.
            if structure.rotor.is_none() {
                let keep_out = KeepOut::of_structure(index, structure, 0.0, 0.0);
                towers.push(KeepOut { radius_m: JOINS_WITHIN_M, ..keep_out });
            }
        }
        let towers = Structures::new(towers, 0.0);
        for (wire, number) in self.site.wires.iter().zip(1..) {
            let name: String = wire.name.chars().filter(|&c| is_printable(c)).collect();
            let name =
                if name.trim().is_empty() { format!("number {number}") } else { quoted(&name) };
            self.string_wire(wire, &name, &towers, &mut wiring)
                .map_err(|error| error.at(format_args!("wire {name}")))?;
        }
        Ok(wiring)
    }

    fn has_stated_rotor(&self, index: usize) -> bool {
        let Target { rotor_diameter_m, hub_height_m, height_m, .. } = *self.owners[index];
        rotor_diameter_m > Some(0.0) || (hub_height_m > Some(0.0) && height_m > hub_height_m)
    }

    fn string_lines(&self, wiring: &mut Wiring) -> Result<()> {
        for (line, members) in lines_of(self.owners.iter().copied())? {
            // The string of a wind farm is a cable in the ground. A rotor that is only assumed may be a tower.
            let members = members.iter().filter(|&&index| !self.has_stated_rotor(index));
            let towers: Vec<&Structure> = members.map(|&index| &self.structures[index]).collect();
            if towers.iter().any(|tower| (tower.centre - self.locator.depot).norm() <= self.reach_m)
            {
                wiring.near_lines.insert(line.into());
            }
            for pair in towers.windows(2) {
                let [from, to]: [&Structure; 2] = [pair[0], pair[1]];
                let label = format!("the wires between {:?} and {:?}", from.name, to.name);
                self.string(Support::of(from), Support::of(to), &label, &mut wiring.spans);
            }
            for three in towers.windows(3) {
                let [inward, outward] = [0, 1].map(|leg| three[leg + 1].centre - three[leg].centre);
                if inward.angle(&outward).to_degrees() > SHARPEST_TURN_DEG {
                    wiring.doubling_back.push(quoted(&three[1].name));
                }
            }
        }
        Ok(())
    }

    fn string_wire(
        &self,
        wire: &Wire,
        name: &str,
        towers: &Structures,
        wiring: &mut Wiring,
    ) -> Result<()> {
        if wire.positions.len() < 2 {
            return Err(invalid("it needs at least two positions"));
        }
        let own_m = checked_height_m("height_m", wire.height_m)?.filter(|&height_m| height_m > 0.0);
        let vertices = wire.positions.iter().map(|&position| self.locator.point(position));
        let vertices: Vec<Point> = vertices.collect::<Result<_>>()?;
        let is_near = |edge: &[Point]| {
            let nearer_m = (edge[0] - self.locator.depot).norm();
            nearer_m - (edge[1] - edge[0]).norm() <= self.reach_m
        };
        if !vertices.windows(2).any(is_near) {
            return Ok(());
        }
        wiring.near.push(wire.clone());

        let places = self.places_along(&vertices, towers);
        let joined: Vec<f64> = places.iter().filter_map(|place| Some(place.1?.height_m)).collect();
        // A structure or two beside a line need not be its towers.
        let is_held_up = joined.len() >= 2 && 2 * joined.len() >= places.len();
        if own_m.is_none() && !is_held_up {
            wiring.without_height.push(name.into());
        }
        let tallest_m = joined.into_iter().fold(0.0, f64::max);
        let support = |&(at, tower): &(Point, Option<Support>)| Support {
            at,
            height_m: match (own_m, tower) {
                (Some(own_m), _) => own_m,
                (None, _) if !is_held_up => tallest_m.max(ASSUMED_TOWER_HEIGHT_M),
                (None, Some(tower)) => tower.height_m,
                (None, None) => tallest_m,
            },
            half_width_m: tower.map_or(DEFAULT_WIDTH_M / 2.0, |tower| tower.half_width_m),
        };
        let label = format!("the wire {name}");
        for pair in places.windows(2).filter(|pair| is_near(&[pair[0].0, pair[1].0])) {
            self.string(support(&pair[0]), support(&pair[1]), &label, &mut wiring.spans);
        }
        Ok(())
    }

    /// Each vertex of a wire, and each place between them where it passes a tower, with the tower there.
    fn places_along(
        &self,
        vertices: &[Point],
        towers: &Structures,
    ) -> Vec<(Point, Option<Support>)> {
        let support = |keep_out: &KeepOut| match keep_out.thing {
            Thing::Structure(index) => Some(Support::of(&self.structures[index])),
            Thing::Wires(_) => None,
        };
        let mut places = Vec::new();
        for (index, &vertex) in vertices.iter().enumerate() {
            let here = towers.passed(vertex, vertex).filter_map(|(tower, _)| support(tower));
            places.push((vertex, here.max_by(|a, b| a.height_m.total_cmp(&b.height_m))));
            let Some(&next) = vertices.get(index + 1) else { break };
            let mut between = Vec::new();
            for (tower, [enters, leaves]) in towers.passed(vertex, next) {
                if enters > 0.0 && leaves < 1.0 {
                    between.push((enters.midpoint(leaves), support(tower)));
                }
            }
            between.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (share, tower) in between {
                places.push((vertex.lerp(&next, share), tower));
            }
        }
        places
    }

    fn string(&self, from: Support, to: Support, label: &str, spans: &mut Vec<WireSpan>) {
        let length_m = (to.at - from.at).norm();
        if length_m == 0.0 {
            return;
        }
        let steps = (length_m / UNSEEN_TOWER_STEP_M).ceil().min(MOST_UNSEEN_TOWERS);
        let shares = || (0..=steps as usize).map(|step| step as f64 / steps);
        let ground_m = |share: f64| self.ground.height_m(from.at.lerp(&to.at, share));
        // Beyond the terrain, a tower is taken to stand on the highest ground that is known of its span.
        let top = |support: Support, share: f64| {
            let base_m = ground_m(share).or_else(|| shares().filter_map(ground_m).reduce(f64::max));
            Point3::new(support.at.x, support.at.y, base_m.unwrap_or(0.0) + support.height_m)
        };
        let (first, last) = (top(from, 0.0), top(to, 1.0));
        let mut tops = vec![first];
        if length_m > LONGEST_SPAN_M && self.ground.surface.is_some() {
            let height_m = from.height_m.max(to.height_m);
            for share in shares().filter(|&share| share > 0.0 && share < 1.0) {
                let on_line = first.lerp(&last, share);
                let unseen_m = ground_m(share).map_or(f64::MIN, |base_m| base_m + height_m);
                tops.push(Point3::new(on_line.x, on_line.y, on_line.z.max(unseen_m)));
            }
        }
        tops.push(last);
        let half_width_m = from.half_width_m.max(to.half_width_m);
        for pair in tops.windows(2) {
            spans.push(WireSpan { label: label.into(), tops: [pair[0], pair[1]], half_width_m });
        }
    }
}

/// The indexes of each line's targets: by `sequence`, or as they come if none of them has one.
pub fn lines_of<'a>(
    targets: impl Iterator<Item = &'a Target>,
) -> Result<BTreeMap<&'a str, Vec<usize>>> {
    let (targets, mut lines): (Vec<&Target>, BTreeMap<_, Vec<usize>>) =
        (targets.collect(), BTreeMap::new());
    for (index, target) in targets.iter().enumerate() {
        if let Some(line) = line_of(target) {
            lines.entry(line).or_default().push(index);
        }
    }
    for (line, members) in &mut lines {
        if members.iter().all(|&index| targets[index].sequence.is_none()) {
            continue;
        }
        for &index in members.iter() {
            check_sequence(targets[index])
                .map_err(|error| error.at(format_args!("line {}", quoted(line))))?;
        }
        let sequence = |index: usize| targets[index].sequence.unwrap_or(0.0);
        members.sort_by(|&a, &b| sequence(a).total_cmp(&sequence(b)));
    }
    Ok(lines)
}

fn check_sequence(target: &Target) -> Result<f64> {
    let at_target = format!("target {}", quoted(&target.id));
    let Some(sequence) = target.sequence else {
        return Err(invalid(format!(
            "{at_target} has no sequence, though others of its line have; give it one, or remove them all to keep the order of the file"
        )));
    };
    Range(-limits::QUANTITY, limits::QUANTITY)
        .check(ErrorKind::InvalidSite, "sequence", sequence)
        .map_err(|error| error.at(at_target))
}
