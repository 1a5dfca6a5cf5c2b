//! First rosters: each aircraft gets ground of its own, and sweeps it anticlockwise.

use std::f64::consts::{PI, TAU};

use super::draft::{Draft, Sortie};
use super::judge::Judge;
use super::pads::Apron;
use super::problem::{FleetProblem, Roster};
use crate::solver::node::distance;
use crate::solver::sites::PlaceIndex;

/// The ground is shared out so many times, each with what the last one taught.
const BALANCING_ROUNDS: usize = 8;
/// Below 1, a share is corrected by less than it seems to need.
const DAMPING: f64 = 0.7;
/// A dock without a charger counts as this much farther away, which is beyond any range.
const NO_CHARGER_M: f64 = 1e7;

fn bearing_rad(from: [f64; 2], to: [f64; 2]) -> f64 {
    (to[1] - from[1]).atan2(to[0] - from[0])
}

/// Each target with its angle round a place, anticlockwise from the end of the widest gap. The angles rise.
fn swept(problem: &FleetProblem, centre: [f64; 2], targets: &[usize]) -> Vec<(usize, f64)> {
    let mut swept: Vec<(usize, f64)> = targets
        .iter()
        .map(|&target| (target, bearing_rad(centre, problem.targets[target].at)))
        .collect();
    swept.sort_by(|a, b| a.1.total_cmp(&b.1));
    let count = swept.len();
    let gap_before =
        |index: usize| (swept[index].1 - swept[(index + count - 1) % count].1).rem_euclid(TAU);
    let widest = (0..count).max_by(|&a, &b| gap_before(a).total_cmp(&gap_before(b))).unwrap_or(0);
    turn(&mut swept, widest);
    swept
}

fn turn(swept: &mut [(usize, f64)], first: usize) {
    for (_, angle_rad) in &mut swept[..first] {
        *angle_rad += TAU;
    }
    swept.rotate_left(first);
}

/// Gives each target to the aircraft that may film it with the least `remoteness`.
fn share_out(
    problem: &FleetProblem,
    pads: Vec<[f64; 2]>,
    remoteness: impl Fn(usize, [f64; 2]) -> f64,
) -> Roster {
    let mut shares = vec![Vec::new(); pads.len()];
    for (target, servers) in problem.servers(&pads).into_iter().enumerate() {
        let own = |aircraft: usize| remoteness(aircraft, problem.targets[target].at);
        let able = (0..pads.len()).filter(|aircraft| servers >> aircraft & 1 == 1);
        if let Some(aircraft) = able.min_by(|&a, &b| own(a).total_cmp(&own(b))) {
            shares[aircraft].push(target);
        }
    }
    let routes =
        shares.iter().zip(&pads).map(|(share, &pad)| sorties_of(problem, pad, share)).collect();
    Roster { pads, routes }
}

fn sorties_of(problem: &FleetProblem, pad: [f64; 2], targets: &[usize]) -> Vec<Vec<usize>> {
    let (time_s, used) = problem.price(pad, &[]);
    let empty = Sortie { time_s, used, ..Sortie::default() };
    let (mut routes, mut open) = (Vec::new(), empty.clone());
    for (target, _) in swept(problem, pad, targets) {
        let mut insertion = open.cheapest(problem, pad, target);
        if !open.targets.is_empty() && !problem.budget.allows(open.used + insertion.used) {
            routes.push(std::mem::replace(&mut open, empty.clone()).targets);
            insertion = open.cheapest(problem, pad, target);
        }
        open.insert(target, insertion);
    }
    routes.extend(Some(open.targets).filter(|route| !route.is_empty()));
    routes
}

/// Shares the ground out again and again, and keeps the roster that finishes first. `make` takes a weight
/// for each aircraft, whose mean is about 1, and should give more ground to the heavier.
fn balanced(problem: &FleetProblem, count: usize, make: impl Fn(&[f64]) -> Roster) -> Roster {
    let mut tireless = problem.clone();
    tireless.equipment.packs = None;
    let (mut judge, mut weights) = (Judge::new(&tireless), vec![1.0; count]);
    let (mut best, mut best_s) = (Roster::default(), f64::INFINITY);
    for _ in 0..BALANCING_ROUNDS {
        let roster = make(&weights);
        let finish_s =
            judge.hopefully(&Draft::of(problem, &roster)).map_or(0.0, |score| score.finish_s);
        let ends_s = &judge.day.landings_s[..count];
        let mean_s = ends_s.iter().sum::<f64>() / count as f64;
        for (weight, end_s) in weights.iter_mut().zip(ends_s) {
            *weight *= (mean_s / end_s.max(1e-9)).clamp(0.5, 2.0).powf(DAMPING);
        }
        if finish_s < best_s || best.pads.is_empty() {
            (best, best_s) = (roster, finish_s);
        }
    }
    best
}

/// For aircraft whose pads are given.
pub fn from_docks(problem: &FleetProblem, pads: &[[f64; 2]]) -> Roster {
    let equipment = problem.equipment;
    if equipment.is_a_budget() && equipment.chargers > 0 {
        // The search gives a dock without a charger what its packs can do. The other way round, it loses targets.
        return share_out(problem, pads.to_vec(), |aircraft, at| {
            let lack_m = if aircraft < equipment.chargers { 0.0 } else { NO_CHARGER_M };
            distance(pads[aircraft], at) + lack_m
        });
    }
    let make = |weights: &[f64]| {
        share_out(problem, pads.to_vec(), |aircraft, at| {
            distance(pads[aircraft], at) / weights[aircraft].sqrt()
        })
    };
    balanced(problem, pads.len(), make)
}

/// So many rosters with a sector for each aircraft, each turned further than the last.
/// A roster has fewer aircraft where there is no room for all.
pub fn from_one_place(problem: &FleetProblem, apron: &Apron, turns: usize) -> Vec<Roster> {
    let all: Vec<usize> = (0..problem.targets.len()).collect();
    let count = problem.equipment.aircraft.min(all.len()).min(problem.limits.sorties);
    let corners = problem.targets.iter().flat_map(|target| target.corners.iter().copied());
    let corners = PlaceIndex::new(corners.enumerate());
    let (round_centre, mut rosters) = (swept(problem, apron.centre, &all), Vec::new());
    let is_surrounded = open_rad(&round_centre) < PI / count as f64;
    let turns = if is_surrounded { turns.min(all.len().div_ceil(count)) } else { 1 };
    for number in 0..turns {
        let mut swept = round_centre.clone();
        turn(&mut swept, number * all.len() / (count * turns));
        let sectors = |weights: &[f64]| {
            apron.wanted(&borders_rad(problem, &swept, weights), open_rad(&swept))
        };
        // Weights are by aircraft, so each aircraft must keep its sector while they change.
        let first_sector = sectors(&vec![1.0; count]).1;
        let make = |weights: &[f64]| {
            let mut by_sector = weights.to_vec();
            by_sector.rotate_right(first_sector);
            let (mut wanted, central) = sectors(&by_sector);
            let mut pads = apron.placed(&wanted, &corners);
            if pads.len() == count {
                pads.rotate_left((count + first_sector - central) % count);
                wanted.rotate_left((count + first_sector - central) % count);
            }
            share_out(problem, pads, |aircraft, at| distance(wanted[aircraft], at))
        };
        let mut roster = balanced(problem, count, make);
        let at_centre = roster.pads.iter().position(|&pad| pad == apron.centre).unwrap_or(0);
        roster.pads.rotate_left(at_centre);
        roster.routes.rotate_left(at_centre);
        rosters.push(roster);
    }
    rosters
}

/// The angle from the last target on to the first.
fn open_rad(swept: &[(usize, f64)]) -> f64 {
    swept.first().zip(swept.last()).map_or(TAU, |(first, last)| first.1 + TAU - last.1)
}

/// Where each sector ends, for work in proportion to its weight. None is empty.
fn borders_rad(problem: &FleetProblem, swept: &[(usize, f64)], weights: &[f64]) -> Vec<f64> {
    let work_s = |place: usize| problem.targets[swept[place].0].stay_s + problem.sortie_s.max(1.0);
    let unit_s = (0..swept.len()).map(work_s).sum::<f64>() / weights.iter().sum::<f64>();
    let (mut borders_rad, mut next, mut owed_s) = (Vec::new(), 0, 0.0);
    for (sector, weight) in weights[..weights.len() - 1].iter().enumerate() {
        let (first, later_sectors) = (next, weights.len() - 1 - sector);
        owed_s += weight * unit_s;
        while next == first || (next + later_sectors < swept.len() && owed_s > work_s(next) / 2.0) {
            owed_s -= work_s(next);
            next += 1;
        }
        borders_rad.push(swept[next - 1].1.midpoint(swept[next].1));
    }
    borders_rad.push(swept[swept.len() - 1].1 + open_rad(swept) / 2.0);
    borders_rad
}
