//! Warns of legs that pass between structures which stand as on a line, where no wires are declared.

use nalgebra::center;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::error::first_few;
use crate::model::{ASSUMED_TOWER_HEIGHT_M, Scenario, Sortie};
use crate::world::{KeepOut, Point, Structures, Thing, WireSpan};

/// The towers of one line stand this far apart.
const SPAN_M: std::ops::RangeInclusive<f64> = 25.0..=800.0;
/// A line turns by less than this at most of its towers. The others are found from their neighbours.
const STRAIGHT_DEG: f64 = 30.0;
/// A tower's neighbours on its line are among this many nearest, even beside two other lines.
const NEIGHBOURS: usize = 8;
/// A wider structure is a tank or a building.
const WIDEST_TOWER_M: f64 = 25.0;
/// A leg that is this near such a span counts as through it.
const NEAR_M: f64 = 3.0;
/// Subjects of unknown height count as towers if this share of them stand between their two nearest neighbours.
const IN_A_ROW_SHARE: f64 = 0.3;

struct Tower<'a> {
    name: &'a str,
    centre: Point,
    top_m: f64,
}

type Tree = RTree<GeomWithData<[f64; 2], usize>>;

fn tree_of(towers: &[Tower]) -> Tree {
    let places = towers.iter().enumerate();
    RTree::bulk_load(
        places.map(|(index, tower)| GeomWithData::new(tower.centre.into(), index)).collect(),
    )
}

fn towers(scenario: &Scenario) -> Vec<Tower<'_>> {
    let (landscape, mut towers) = (&scenario.landscape, Vec::new());
    for subject in &landscape.bare_subjects {
        let top_m =
            landscape.ground.height_m(subject.centre).unwrap_or(0.0) + ASSUMED_TOWER_HEIGHT_M;
        towers.push(Tower { name: &subject.name, centre: subject.centre, top_m });
    }
    if !stand_in_a_row(&towers) {
        towers.clear();
    }
    for structure in &landscape.structures {
        if structure.rotor.is_none() && 2.0 * structure.radius_m <= WIDEST_TOWER_M {
            towers.push(Tower {
                name: &structure.name,
                centre: structure.centre,
                top_m: structure.top_m,
            });
        }
    }
    towers
}

/// Among points that are merely scattered, some three always stand in line.
fn stand_in_a_row(towers: &[Tower]) -> bool {
    let (tree, mut between) = (tree_of(towers), 0.0);
    for tower in towers {
        let nearest = tree.nearest_neighbor_iter(tower.centre.into()).skip(1).take(2);
        let offsets: Vec<_> =
            nearest.map(|entry| towers[entry.data].centre - tower.centre).collect();
        if let [before, after] = offsets[..]
            && (-before).angle(&after).to_degrees() <= STRAIGHT_DEG
        {
            between += 1.0;
        }
    }
    between >= IN_A_ROW_SHARE * towers.len() as f64
}

pub fn caution(scenario: &Scenario, sorties: &[Sortie]) -> Option<String> {
    let spans = likely_spans(scenario);
    let keep_outs = spans.iter().enumerate();
    let keep_outs = keep_outs.map(|(index, span)| KeepOut::of_wires(index, span, NEAR_M, NEAR_M));
    let walls = Structures::new(keep_outs.collect(), 0.0);
    let mut crossed = Vec::new();
    for (sortie, number) in sorties.iter().zip(1..).filter(|_| !walls.is_empty()) {
        for leg in sortie.track().windows(2) {
            for wall in walls.in_the_way(leg[0].into(), leg[1].into()) {
                if let Thing::Wires(index) = wall.thing {
                    crossed.push((number, index));
                }
            }
        }
    }
    crossed.sort_unstable();
    crossed.dedup();
    let crossed: Vec<String> = crossed
        .iter()
        .map(|&(number, index)| format!("{} in sortie {number}", spans[index].label))
        .collect();
    (!crossed.is_empty()).then(|| {
        format!(
            "these structures stand as on a line, and a leg passes between them below their tops: {}; if wires join them, give them a line, or give --wires",
            first_few(&crossed)
        )
    })
}

fn likely_spans(scenario: &Scenario) -> Vec<WireSpan> {
    let landscape = &scenario.landscape;
    let declared = landscape.wires.iter().enumerate();
    let declared =
        declared.map(|(index, span)| KeepOut::of_wires(index, span, 0.0, WIDEST_TOWER_M / 2.0));
    let declared = Structures::new(declared.collect(), 0.0);
    let towers = towers(scenario);
    let tree = tree_of(&towers);

    let mut pairs = Vec::new();
    for (index, tower) in towers.iter().enumerate() {
        let offset = |other: usize| towers[other].centre - tower.centre;
        let nearest = tree.nearest_neighbor_iter(tower.centre.into()).take(NEIGHBOURS + 1);
        let near: Vec<usize> = nearest
            .map(|entry| entry.data)
            .filter(|&other| SPAN_M.contains(&offset(other).norm()))
            .collect();
        let mut shortest = (f64::INFINITY, None);
        for (place, &before) in near.iter().enumerate() {
            for &after in &near[place + 1..] {
                let turn_deg = (-offset(before)).angle(&offset(after)).to_degrees();
                let length_m = offset(before).norm() + offset(after).norm();
                if turn_deg <= STRAIGHT_DEG && length_m < shortest.0 {
                    shortest = (length_m, Some([before, after]));
                }
            }
        }
        for other in shortest.1.into_iter().flatten() {
            pairs.push([index.min(other), index.max(other)]);
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    // A tower of one declared line may hold an undeclared span to another, as at a junction.
    pairs.retain(|&[one, other]| {
        let middle = center(&towers[one].centre, &towers[other].centre);
        declared.passed(middle, middle).next().is_none()
    });
    let span = |pair: [usize; 2]| {
        let ends = pair.map(|index| &towers[index]);
        WireSpan {
            label: format!("{:?} and {:?}", ends[0].name, ends[1].name),
            tops: ends.map(|tower| tower.centre.coords.push(tower.top_m).into()),
            half_width_m: 0.0,
        }
    };
    pairs.into_iter().map(span).collect()
}
