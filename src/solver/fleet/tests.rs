use std::time::Instant;

use super::*;
use crate::solver::random::Random;
use crate::solver::{Budget, StopRule, Usage};

const TARGETS: usize = 8;

fn equipment(aircraft: usize) -> Equipment {
    Equipment {
        aircraft,
        packs: None,
        chargers: 0,
        charge_s: 3600.0,
        swap_s: 60.0,
        is_docked: false,
    }
}

fn flight(aircraft: usize, duration_s: f64, used: f64) -> Flight {
    Flight { aircraft, duration_s, used, needed: used + 0.25, card: 0.0 }
}

fn flown(equipment: Equipment, flights: &[Flight], meet: bool) -> Option<Day> {
    let mut day = Day::new(equipment);
    day.begin(flights);
    day.fly(flights, 0..flights.len(), 0.0, |_, _| meet).map(|_| day)
}

#[test]
fn a_pack_charges_for_what_it_used_while_another_flies() {
    let crew = Equipment { packs: Some(2), chargers: 1, ..equipment(1) };
    let day = flown(crew, &[flight(0, 1000.0, 0.5); 4], false).unwrap();
    let takeoffs: Vec<_> = day.takeoffs.iter().map(|own| (own.pack, own.start_s)).collect();
    assert_eq!(takeoffs, [(0, 0.0), (1, 1060.0), (0, 2860.0), (1, 4660.0)]);
    let chargings: Vec<_> =
        day.chargings().iter().map(|own| (own.pack, own.start_s, own.end_s)).collect();
    assert_eq!(chargings, [(0, 1000.0, 2800.0), (1, 2800.0, 4600.0)]);
}

#[test]
fn without_a_charger_the_packs_run_out_and_a_dock_keeps_its_own() {
    let crew = Equipment { packs: Some(4), ..equipment(2) };
    let flights = [0, 0, 0, 1].map(|aircraft| flight(aircraft, 100.0, 0.7));
    assert!(flown(crew, &flights, false).is_some());
    assert!(flown(Equipment { is_docked: true, ..crew }, &flights, false).is_none());
    assert!(flown(Equipment { packs: Some(3), ..crew }, &flights, false).is_none());
}

#[test]
fn a_sortie_waits_until_one_that_it_meets_is_down_even_if_that_is_late() {
    let flights = [flight(0, 1000.0, 0.5), flight(1, 500.0, 0.5)];
    assert_eq!(flown(equipment(2), &flights, false).unwrap().takeoffs[1].start_s, 0.0);
    assert_eq!(flown(equipment(2), &flights, true).unwrap().takeoffs[1].start_s.round(), 1131.0);
}

#[test]
fn outlines_meet_when_they_cross_nest_or_come_near() {
    let outline = |points: &[[f64; 2]]| Outline::around(points.iter().copied());
    let square = outline(&[[0.0, 0.0], [100.0, 0.0], [50.0, 50.0], [100.0, 100.0], [0.0, 100.0]]);
    for (other, meets) in [
        (outline(&[[-50.0, 50.0], [150.0, 50.0]]), true),
        (outline(&[[50.0, 50.0]]), true),
        (outline(&[[109.0, 50.0], [300.0, 50.0]]), true),
        (outline(&[[111.0, 50.0], [300.0, 50.0], [300.0, 400.0]]), false),
        (outline(&[[108.0, 108.0], [200.0, 200.0]]), false),
    ] {
        assert_eq!(
            [square.is_within(10.0, &other), other.is_within(10.0, &square)],
            [meets; 2],
            "{other:?}"
        );
    }
    assert!(
        !outline(&[[0.0, 0.0], [5.0, 0.0]]).is_within(10.0, &outline(&[[16.0, 0.0], [30.0, 0.0]]))
    );
}

/// Each sortie uses more than half a pack, so each needs a swap, and with no corners no two sorties meet.
fn small_problem(random: &mut Random, aircraft: usize) -> FleetProblem {
    let mut target = |_| {
        let (at, stay_s) = ([600.0 * random.unit(), 600.0 * random.unit()], 60.0 * random.unit());
        let stay = Usage { cost: 10.0 * stay_s, ..Usage::default() };
        FleetTarget { at, stay, stay_s, worth: 1.0, reach_m: 1e9, ..FleetTarget::default() }
    };
    FleetProblem {
        targets: (0..TARGETS).map(&mut target).collect(),
        pace: Pace::new(10.0, 1.0, 10.0, |length_m| (length_m / 10.0).min(4.0)),
        budget: Budget::new(6000.0, f64::INFINITY, 3100.0),
        sortie_s: 310.0,
        endurance_m: 6000.0,
        reserve: 0.0,
        equipment: equipment(aircraft),
        separation_m: 0.0,
        limits: Limits::NONE,
    }
}

/// By set of targets: the least time in which one aircraft films it. Every order and every split is tried.
fn alone_s(problem: &FleetProblem, pad: [f64; 2]) -> Vec<f64> {
    fn extend(problem: &FleetProblem, pad: [f64; 2], route: &mut Vec<usize>, least_s: &mut [f64]) {
        let set: usize = route.iter().map(|target| 1 << target).sum();
        let (time_s, used) = problem.price(pad, route);
        if problem.budget.allows(used) {
            least_s[set] = least_s[set].min(time_s);
            for target in (0..TARGETS).filter(|target| set >> target & 1 == 0) {
                route.push(target);
                extend(problem, pad, route, least_s);
                route.pop();
            }
        }
    }
    let mut least_s = vec![f64::INFINITY; 1 << TARGETS];
    extend(problem, pad, &mut Vec::new(), &mut least_s);
    for set in 1..1usize << TARGETS {
        for own in (1..set).filter(|own| own & set == *own) {
            least_s[set] =
                least_s[set].min(least_s[own] + problem.equipment.swap_s + least_s[set ^ own]);
        }
    }
    least_s[0] = 0.0;
    least_s
}

fn earliest_finish_s(problem: &FleetProblem, pads: &[[f64; 2]]) -> f64 {
    let mut together_s = alone_s(problem, pads[0]);
    for own_s in pads[1..].iter().map(|&pad| alone_s(problem, pad)) {
        for set in (1..1usize << TARGETS).rev() {
            for own in (1..=set).filter(|own| own & set == *own) {
                together_s[set] = together_s[set].min(own_s[own].max(together_s[set ^ own]));
            }
        }
    }
    together_s[(1 << TARGETS) - 1]
}

#[test]
fn small_fleets_finish_as_early_as_is_possible_and_never_before_the_bound() {
    let mut bound_shares = Vec::new();
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let problem = small_problem(&mut random, 1 + seed as usize % 4);
        let pads: Vec<[f64; 2]> = (0..problem.equipment.aircraft)
            .map(|_| [600.0 * random.unit(), 600.0 * random.unit()])
            .collect();
        let stop = StopRule {
            started: Instant::now(),
            time_limit_s: None,
            iterations: Some(60_000),
            cancel: Default::default(),
            optimum_found: Default::default(),
            progress_meter: Default::default(),
        };
        let mut search = FleetSearch::new(&problem, seed, 1);
        let starts = vec![from_docks(&problem, &pads); 4];
        let roster = search.anneal(&problem, &starts, [0.0, 1.0], &stop, 1.0).remove(0);
        let mut filmed: Vec<usize> = roster.routes.concat().concat();
        filmed.sort_unstable();
        assert_eq!(filmed, Vec::from_iter(0..TARGETS));
        let (mut finish_s, mut flying_s) = (0.0_f64, 0.0);
        for (routes, &pad) in roster.routes.iter().zip(&pads) {
            let own_s: f64 = routes.iter().map(|route| problem.price(pad, route).0).sum();
            finish_s = finish_s.max(own_s + 60.0 * (routes.len() as f64 - 1.0));
            flying_s += own_s;
        }
        let best_s = earliest_finish_s(&problem, &pads);
        assert!(
            (finish_s - best_s).abs() < 1e-6,
            "seed {seed}: {finish_s} s, and {best_s} s is possible"
        );

        let least = |own: &FleetTarget| LeastStay {
            at: own.at,
            radius_m: 0.0,
            time_s: own.stay_s,
            used: own.stay,
        };
        let stays: Vec<LeastStay> = problem.targets.iter().map(least).collect();
        let bound_s = Bound::of(&problem, &stays, &pads, [finish_s, flying_s], 1e6).finish_s;
        assert!(bound_s <= best_s, "seed {seed}: {bound_s} s for {best_s} s");
        bound_shares.push(bound_s / best_s);
    }
    assert!(bound_shares.iter().sum::<f64>() / 40.0 > 0.8, "{bound_shares:?}");
}
