//! What only the whole of a register can tell: gaps among its sizes, and columns that it may lack.

use std::collections::{HashMap, HashSet};

use crate::error::{first_few, quoted};
use crate::formats::read::input::Input;
use crate::formats::read::register_words::may_be_height;
use crate::model::{MOST_DIAMETER_PER_HEIGHT, Target};

/// If every height is above this, they may be elevations.
const LIKELY_ELEVATION_M: f64 = 350.0;

/// A column of row numbers may be called "line" too.
pub fn drop_lines_of_one(targets: &mut [Target]) {
    let mut counts: HashMap<String, usize> = HashMap::new();
    for line in targets.iter().filter_map(|target| target.line.clone()) {
        *counts.entry(line).or_default() += 1;
    }
    for target in targets {
        if target.line.as_ref().is_some_and(|line| counts[line] == 1) {
            (target.line, target.sequence) = (None, None);
        }
    }
}

fn top_m(target: &Target) -> Option<f64> {
    let radius_m = target.rotor_diameter_m.unwrap_or(0.0) / 2.0;
    let tip_m = target.hub_height_m.map(|hub_m| hub_m + radius_m);
    tip_m.into_iter().chain(target.height_m).reduce(f64::max)
}

/// A target without a height, among others that have one, is taken to be as tall as the tallest.
/// `turbines` holds the indexes, in order, of the targets that say themselves that they are turbines.
pub fn fill_gaps(input: &mut Input, lists_turbines: bool, turbines: &[usize]) {
    let targets = &mut input.site.targets;
    let heights_m = || targets.iter().filter_map(top_m).filter(|&height_m| height_m > 0.0);
    let (Some(lowest_m), Some(tallest_m)) =
        (heights_m().reduce(f64::min), heights_m().reduce(f64::max))
    else {
        input.lacks_turbine_sizes = (lists_turbines || !turbines.is_empty())
            && targets.iter().any(|target| target.rotor_diameter_m.is_none());
        return;
    };
    if lowest_m > LIKELY_ELEVATION_M {
        input.warnings.push(format!(
            "its structures are all over {LIKELY_ELEVATION_M} m tall; if those are elevations, leave them out with --column height="
        ));
    }
    let gaps = targets.iter().filter(|target| !target.has_size());
    input.height_gaps = gaps.map(|target| quoted(&target.id)).collect();
    if !input.height_gaps.is_empty() {
        input.site.structure_height_m = Some(tallest_m);
        let tallest = targets.iter().find(|target| top_m(target) == Some(tallest_m));
        input.tallest = tallest.map(|target| (quoted(&target.id), tallest_m));
    }

    let with_rotor = targets.iter().filter(|target| target.rotor_diameter_m.is_some()).count();
    let are_all_turbines =
        lists_turbines || 2 * with_rotor > targets.len() - input.height_gaps.len();
    let (cables, mut assumed) = (lines_with_a_turbine(targets, turbines), Vec::new());
    for (index, target) in targets.iter_mut().enumerate() {
        let height_m = target.height_m.unwrap_or(tallest_m);
        let sizes = [target.rotor_diameter_m, target.hub_height_m, target.width_m];
        let is_turbine = are_all_turbines || turbines.binary_search(&index).is_ok();
        let may_hold_wires = target.line.as_ref().is_some_and(|line| !cables.contains(line));
        if is_turbine && sizes == [None; 3] && height_m > 0.0 && (lists_turbines || !may_hold_wires)
        {
            let diameter_m = Some(MOST_DIAMETER_PER_HEIGHT * height_m);
            target.height_m = Some(height_m);
            if may_hold_wires {
                // As wide as a rotor, it is safe as a turbine and keeps its wires as a tower.
                target.width_m = diameter_m;
            } else {
                target.rotor_diameter_m = diameter_m;
            }
            assumed.push(quoted(&target.id));
        }
    }
    if !assumed.is_empty() {
        input.warnings.push(format!(
            "it lists wind turbines, and these have no rotor_diameter_m, which is taken to be {MOST_DIAMETER_PER_HEIGHT} times their height: {}",
            first_few(&assumed)
        ));
    }
}

/// The lines on which a row says itself that it is a turbine.
fn lines_with_a_turbine(targets: &[Target], turbines: &[usize]) -> HashSet<String> {
    let mut lines = HashSet::new();
    for (index, target) in targets.iter().enumerate() {
        if target.rotor_diameter_m.is_some() || turbines.binary_search(&index).is_ok() {
            lines.extend(target.line.clone());
        }
    }
    lines
}

/// A blank cell would join the towers on either side of it, and leave the real spans unknown.
pub fn blank_line_warning(targets: &[Target]) -> Option<String> {
    let (mut before, mut since, mut blank) = (None, Vec::new(), Vec::new());
    for target in targets {
        let is_turbine = target.rotor_diameter_m.or(target.hub_height_m).is_some();
        if target.line.is_some() {
            if before == target.line.as_ref() {
                blank.append(&mut since);
            }
            (before, since) = (target.line.as_ref(), Vec::new());
        } else if target.height_m != Some(0.0) && !is_turbine {
            since.push(quoted(&target.id));
        }
    }
    (!blank.is_empty()).then(|| {
        format!(
            "these have no line, though the rows before and after them share one, so no wires are planned to them; give each its line, or a height of 0 where nothing stands: {}",
            first_few(&blank)
        )
    })
}

pub fn unused_height_warning<'a>(unused: impl Iterator<Item = &'a String>) -> Option<String> {
    let doubted: Vec<String> =
        unused.filter(|name| may_be_height(name)).map(|name| quoted(name)).collect();
    (!doubted.is_empty()).then(|| {
        format!(
            "{} may give the size of its structures, but is not used; name the right one with --column height=HEADER, hub_height=HEADER or rotor_diameter=HEADER",
            first_few(&doubted)
        )
    })
}
