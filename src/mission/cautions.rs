//! What a pilot must know about a finished plan on an autopilot.

use rayon::prelude::*;

use super::fence::SortieFence;
use super::returns::Shadows;
use crate::error::first_few;
use crate::model::{Scenario, Sortie};

pub fn cautions(scenario: &Scenario, sorties: &[Sortie]) -> Vec<String> {
    if scenario.frame.is_none() || scenario.areas.is_empty() {
        return Vec::new();
    }
    let shadows = Shadows::new(scenario);
    let findings: Vec<(bool, Vec<String>)> = sorties
        .par_iter()
        .map(|sortie| (shadows.fall_on(sortie), SortieFence::new(scenario, sortie).left_out))
        .collect();
    let numbered = || (1_usize..).zip(&findings);
    let mut cautions = Vec::new();
    let blocked: Vec<usize> = numbered().filter(|(_, it)| it.0).map(|(number, _)| number).collect();
    if !blocked.is_empty() {
        cautions.push(format!(
            "a straight Return would cross a zone from parts of sortie {}; the pre-flight page has the settings that make it go round",
            first_few(&blocked)
        ));
    }
    let cramped: Vec<String> = numbered()
        .filter(|(_, it)| !it.1.is_empty())
        .map(|(number, it)| format!("{} in sortie {number}", first_few(&it.1)))
        .collect();
    if !cramped.is_empty() {
        cautions.push(format!(
            "the autopilot's fence has no room for every zone, and leaves out {}; the planned path keeps clear of them, but a Return or a pilot may not",
            first_few(&cramped)
        ));
    }
    cautions
}
