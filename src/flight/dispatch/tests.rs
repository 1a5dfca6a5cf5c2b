use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;

use super::*;

const DROPOUT_S: f64 = 60.0;

fn task(aircraft: &str, target: &str, waits_for: &[usize]) -> Task<String> {
    Task {
        aircraft: aircraft.into(),
        target_ids: vec![target.into()],
        waits_for: waits_for.to_vec(),
        follows_swap: true,
        follows_move: false,
        sortie: target.into(),
    }
}

fn fleet(account: Account, tasks: Vec<Task<String>>) -> Dispatch<String> {
    let mut dispatch = Dispatch::new(&["a", "b", "c"].map(String::from), account, DROPOUT_S);
    dispatch.begin_round(0.0, tasks);
    dispatch
}

fn report(dispatch: &mut Dispatch<String>, now_s: f64, aircraft: &str, progress: Progress) {
    let order_id = dispatch.account.order_of(aircraft).map(|order| order.order_id.clone());
    let filmed = dispatch.task_of(aircraft).filter(|_| progress == Progress::Down);
    let report = Report {
        order_id: order_id.unwrap_or_default(),
        progress,
        filmed: filmed.map(|task| task.sortie.clone()).into_iter().collect(),
        message: String::new(),
    };
    dispatch.hear(now_s, aircraft, &report);
}

/// Hears these aircraft, and returns the targets of the sorties that are then out.
fn out(dispatch: &mut Dispatch<String>, now_s: f64, heard: &[&str]) -> Vec<String> {
    for aircraft in heard {
        report(dispatch, now_s, aircraft, Progress::Pending);
    }
    dispatch.step(now_s, || format!("at {now_s}"));
    let sorties = ["a", "b", "c"].into_iter().filter_map(|name| dispatch.task_of(name));
    sorties.map(|task| task.sortie.clone()).collect()
}

#[test]
fn a_silent_aircraft_blocks_its_ground_until_the_crew_says_that_it_is_down() {
    let tasks = vec![task("a", "1", &[]), task("b", "2", &[0]), task("c", "3", &[])];
    let mut dispatch = fleet(Account::default(), tasks);
    assert_eq!(out(&mut dispatch, 0.0, &["a", "b", "c"]), ["1", "3"]);
    assert_eq!(out(&mut dispatch, 1000.0, &["b", "c"]), ["1", "3"]);
    assert!(dispatch.activities(1000.0)[0].contains("call drop_aircraft"));
    dispatch.drop_aircraft(1000.0, "a").unwrap();
    assert_eq!(out(&mut dispatch, 1001.0, &["b", "c"]), ["2", "3"]);
    assert!(dispatch.account.order_of("a").unwrap().is_recalled);
}

#[test]
fn a_dropped_aircraft_that_is_heard_is_waited_for() {
    let mut dispatch = fleet(Account::default(), vec![task("a", "1", &[]), task("b", "2", &[0])]);
    out(&mut dispatch, 0.0, &["a", "b"]);
    dispatch.drop_aircraft(1.0, "a").unwrap();
    assert_eq!(out(&mut dispatch, 2.0, &["a", "b"]), ["1"]);
    report(&mut dispatch, 3.0, "a", Progress::Down);
    assert_eq!(out(&mut dispatch, 3.0, &["b"]), ["2"]);
    assert!(dispatch.drop_aircraft(3.0, "d").unwrap_err().contains("a, b, c"));
}

#[test]
fn one_that_was_said_to_be_down_and_flies_stops_all_releases() {
    let tasks = vec![task("a", "1", &[]), task("b", "2", &[]), task("b", "3", &[])];
    let mut dispatch = fleet(Account::default(), tasks);
    out(&mut dispatch, 0.0, &["a", "b"]);
    dispatch.drop_aircraft(10.0, "a").unwrap();
    report(&mut dispatch, 11.0, "a", Progress::Flying);
    report(&mut dispatch, 11.0, "b", Progress::Down);
    assert!(out(&mut dispatch, 12.0, &["b"]).is_empty());
    report(&mut dispatch, 13.0, "a", Progress::Down);
    assert_eq!(out(&mut dispatch, 13.0, &["b"]), ["3"]);
}

#[test]
fn an_aircraft_that_never_comes_is_dropped() {
    let mut dispatch = fleet(Account::default(), vec![task("a", "1", &[]), task("b", "2", &[0])]);
    assert!(out(&mut dispatch, DROPOUT_S - 1.0, &["b"]).is_empty());
    out(&mut dispatch, DROPOUT_S, &["b"]);
    assert_eq!(out(&mut dispatch, DROPOUT_S + 1.0, &["b"]), ["2"]);
    assert_eq!(dispatch.available(), ["b", "c"]);
}

#[test]
fn after_a_restart_it_waits_for_what_was_out_and_repeats_nothing() {
    let tasks = || vec![task("a", "1", &[]), task("a", "2", &[]), task("b", "3", &[0])];
    let mut before = fleet(Account::default(), tasks());
    out(&mut before, 0.0, &["a", "b"]);
    let mut after = fleet(before.account, tasks());
    assert!(out(&mut after, 1.0, &["a", "b"]).is_empty());
    let (order_id, filmed) = ("at 0".into(), vec!["1".into()]);
    after.hear(
        2.0,
        "a",
        &Report { order_id, progress: Progress::Down, filmed, message: String::new() },
    );
    assert_eq!(out(&mut after, 2.0, &["a", "b"]), ["2", "3"]);
    let swaps = ["a", "b"].map(|name| after.task_of(name).unwrap().follows_swap);
    assert_eq!(swaps, [true, false]);
}

#[test]
fn a_target_that_has_changed_is_filmed_again() {
    let take = |id: &str, description: &str| Take {
        target_id: id.into(),
        description: description.into(),
    };
    let mut account = Account::default();
    account.begin(vec![take("1", "here"), take("2", "here")], false);
    account.filmed = vec!["1".into(), "2".into()];
    account.begin(vec![take("1", "here"), take("2", "there")], false);
    assert_eq!(account.remaining(), ["2"]);
}

/// A task lists only the last one of a chain of conflicts, so passing one over must not cut the chain.
#[test]
fn sorties_that_conflict_are_never_out_together_whoever_drops_out() {
    for seed in 0..300 {
        let mut random = Xoshiro256Plus::seed_from_u64(seed);
        let names = ["a", "b", "c"];
        let grounds: Vec<usize> = (0..12).map(|_| random.random_range(0..3)).collect();
        let mut tasks = Vec::new();
        for (index, ground) in grounds.iter().enumerate() {
            let last = grounds[..index].iter().rposition(|other| other == ground);
            tasks.push(task(names[random.random_range(0..3)], &index.to_string(), last.as_slice()));
        }
        let mut dispatch = fleet(Account::default(), tasks);
        for second in 0..300 {
            let targets = out(&mut dispatch, second.into(), &names);
            let mut claimed: Vec<usize> =
                targets.iter().map(|id| grounds[id.parse::<usize>().unwrap()]).collect();
            claimed.sort_unstable();
            assert!(claimed.windows(2).all(|pair| pair[0] != pair[1]), "seed {seed}");
            let progress = if random.random_bool(0.1) { Progress::Failed } else { Progress::Down };
            report(&mut dispatch, second.into(), names[random.random_range(0..3)], progress);
        }
        assert!(dispatch.is_round_over(), "seed {seed}");
    }
}

#[test]
fn what_an_aircraft_still_reports_of_an_earlier_goal_does_not_count() {
    let mut dispatch = fleet(Account::default(), vec![task("a", "1", &[])]);
    out(&mut dispatch, 0.0, &["a"]);
    let last = Report { filmed: vec!["1".into()], ..Report::new("at 0", Progress::Down, "") };
    dispatch.hear(1.0, "a", &last);
    dispatch.account.finish();
    dispatch.begin_round(2.0, vec![task("a", "1", &[])]);
    dispatch.hear(2.0, "a", &last);
    assert_eq!(out(&mut dispatch, 2.0, &[]), ["1"]);
    assert!(dispatch.task_of("a").unwrap().follows_swap);
}

#[test]
fn an_aircraft_whose_node_has_lost_it_can_be_dropped() {
    let mut dispatch = fleet(Account::default(), vec![task("a", "1", &[]), task("b", "2", &[0])]);
    out(&mut dispatch, 0.0, &["a", "b"]);
    report(&mut dispatch, 1.0, "a", Progress::Lost);
    assert!(dispatch.drop_aircraft(1.0, "a").unwrap().contains("taken to be down"));
    report(&mut dispatch, 2.0, "a", Progress::Lost);
    assert_eq!(out(&mut dispatch, 2.0, &["b"]), ["2"]);
}

#[test]
fn the_first_sortie_at_a_new_site_waits_for_the_crew() {
    let mut dispatch = fleet(Account::default(), vec![task("a", "1", &[]), task("a", "2", &[])]);
    dispatch.move_on();
    for (second, follows_move) in [(0.0, true), (1.0, false)] {
        out(&mut dispatch, second, &["a"]);
        assert_eq!(dispatch.task_of("a").unwrap().follows_move, follows_move);
        report(&mut dispatch, second, "a", Progress::Down);
    }
}

#[test]
fn an_aircraft_that_filmed_nothing_takes_over_only_if_no_other_can() {
    let mut dispatch = fleet(Account::default(), vec![task("a", "1", &[])]);
    out(&mut dispatch, 0.0, &["a"]);
    dispatch.hear(1.0, "a", &Report::new("at 0", Progress::Down, ""));
    assert_eq!(dispatch.able_to_take_over(), ["b", "c"]);
    for name in ["b", "c"] {
        dispatch.drop_aircraft(1.0, name).unwrap();
    }
    assert_eq!(dispatch.able_to_take_over(), ["a"]);
}
