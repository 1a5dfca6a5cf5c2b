//! What only the whole of a register can tell: gaps among its sizes, and columns that it may lack.

use std::collections::HashMap;

use crate::error::{first_few, quoted};
use crate::formats::read::input::Input;
use crate::formats::read::register_words::may_be_height;
use crate::model::Target;

/// No rotor that is built comes nearer the ground than a tenth of its turbine's height.
const MOST_DIAMETER_PER_HEIGHT: f64 = 0.9;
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
    let mut assumed = Vec::new();
    for (index, target) in targets.iter_mut().enumerate() {
        let height_m = target.height_m.unwrap_or(tallest_m);
        let sizes = [target.rotor_diameter_m, target.hub_height_m, target.width_m];
        let is_turbine = are_all_turbines || turbines.binary_search(&index).is_ok();
        if is_turbine && sizes == [None; 3] && height_m > 0.0 {
            target.height_m = Some(height_m);
            target.rotor_diameter_m = Some(MOST_DIAMETER_PER_HEIGHT * height_m);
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
