//! The search's speed on real sites, beside the same targets in still air at one height with no zones.
//!
//! `cargo bench --bench real_sites` prints the tables of docs/benchmarks.md. It needs the time of the
//! first plan and the iterations after it, which criterion cannot give.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;
use sortie_planner::{
    Options, Outcome, Scenario, Shape, Shot, Site, Target, Zone, plan, read_terrain, read_uav,
};

const RUNS: u64 = 3;
const SEARCH_S: f64 = 3.0;

/// Targets on a square with the depot in its middle: plain; in wind at three heights; and among zones too.
fn sites(targets: usize, zones: usize, side_m: f64) -> [Site; 3] {
    let mut random = Xoshiro256Plus::seed_from_u64(1);
    let anywhere = |random: &mut Xoshiro256Plus| {
        [0, 1].map(|_| random.random_range(-side_m / 2.0..side_m / 2.0))
    };
    let is_clear = |at: [f64; 2], &([x, y], radius_m): &([f64; 2], f64)| {
        (at[0] - x).hypot(at[1] - y) > radius_m + 15.0
    };
    let circles: Vec<([f64; 2], f64)> =
        std::iter::repeat_with(|| (anywhere(&mut random), random.random_range(30.0..100.0)))
            .filter(|circle| is_clear([0.0; 2], circle))
            .take(zones)
            .collect();
    let targets = std::iter::repeat_with(|| (anywhere(&mut random), random.random_range(5..30)))
        .filter(|(at, _)| circles.iter().all(|circle| is_clear(*at, circle)))
        .take(targets)
        .enumerate()
        .map(|(id, (at, record_s))| Target::new(id.to_string(), at, f64::from(record_s)));
    let mut plain = Site::local([0.0; 2], targets.collect());
    plain.origin = Some([37.41, -6.0]);
    let mut windy = plain.clone();
    (windy.wind_mps, windy.wind_from_deg) = (6.0, 270.0);
    for (target, height_m) in windy.targets.iter_mut().zip([20.0, 30.0, 45.0].iter().cycle()) {
        target.altitude_m = Some(*height_m);
    }
    let mut zoned = windy.clone();
    zoned.zones = circles
        .iter()
        .map(|&(at, radius_m)| Zone::no_fly("", Shape::Circle(at, radius_m)))
        .collect();
    [plain, windy, zoned]
}

/// Hills 120 m from trough to top and about 1.5 km apart, in cells of 30 m.
fn put_on_hills(site: &mut Site) {
    let height_m = |column: i32, row: i32| {
        200.0 + 60.0 * (f64::from(column) / 8.0).sin() * (f64::from(row) / 9.0).cos()
    };
    let row = |row| {
        (0..301).map(|column| format!("{:.1} ", height_m(column, row))).collect::<String>() + "\n"
    };
    let header = "ncols 301\nnrows 301\nxllcenter -6.045\nyllcenter 37.365\ncellsize 0.0003\n";
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("hills.asc");
    std::fs::write(&path, (0..301).map(row).fold(header.to_string(), |all, row| all + &row))
        .unwrap();
    read_terrain(site, &[path]).unwrap();
}

/// Twenty lines of a hundred towers each, 50 m apart along a line and 220 m between lines.
fn towers_with_wires(shot: Shot) -> Site {
    let mut random = Xoshiro256Plus::seed_from_u64(1);
    let mut site = Site::local([0.0; 2], Vec::new());
    for number in 0..2000 {
        let (line, place) = (f64::from(number / 100), f64::from(number % 100));
        let at = [50.0 * place - 2475.0, 220.0 * line - 2090.0 + random.random_range(-8.0..8.0)];
        let mut tower = Target::new(number.to_string(), at, 15.0);
        (tower.height_m, tower.line) =
            (Some(random.random_range(25.0..45.0)), Some(line.to_string()));
        site.targets.push(tower);
    }
    (site.origin, site.shot) = (Some([37.41, -6.0]), Some(shot));
    (site.wind_mps, site.wind_from_deg) = (6.0, 270.0);
    put_on_hills(&mut site);
    site
}

fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown").trim().into()
}

/// It comes first, since the peak of memory is that of the whole run so far.
fn time_towers() {
    println!(
        "| 2,000 towers | First plan | Checked plan | First plan on one thread | Skipped | Peak memory |"
    );
    for shot in [Shot::Hover, Shot::Look, Shot::Orbit] {
        let site = towers_with_wires(shot);
        let mut options = Options::default();
        (options.iterations, options.skip_unreachable) = (Some(0), true);
        let outcome =
            plan(&Scenario::new(&site, &read_uav("m200-tb55").unwrap()).unwrap(), &options)
                .unwrap();
        println!(
            "| {shot} | {:.1} s | {:.1} s | {:.1} s | {} | {} |",
            first_plan_s(&outcome),
            outcome.elapsed_s,
            first_plan_s(&planned(&site, 0, 1e3, Some(0))),
            outcome.plan.skipped.len(),
            peak_memory()
        );
    }
}

fn first_plan_s(outcome: &Outcome) -> f64 {
    outcome.improvements[0].elapsed_s
}

fn iterations_per_s(outcome: &Outcome) -> f64 {
    outcome.iterations as f64 / (outcome.elapsed_s - first_plan_s(outcome))
}

fn planned(site: &Site, seed: u64, time_limit_s: f64, iterations: Option<u64>) -> Outcome {
    let mut options = Options::default();
    (options.seed, options.threads) = (seed, Some(1));
    (options.time_limit_s, options.iterations) = (Some(time_limit_s), iterations);
    options.skip_unreachable = true;
    plan(&Scenario::new(site, &read_uav("m200-tb55").unwrap()).unwrap(), &options).unwrap()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() {
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    time_towers();
    if std::env::args().any(|argument| argument == "towers") {
        return;
    }
    println!(
        "\n| Targets | Plain, iterations a second | Wind and three heights | And 50 zones | First plan, with the zones | Longest run of {SEARCH_S} s |"
    );
    for targets in [200, 1000, 4000] {
        let sites = sites(targets, 50, 3000.0);
        let runs: Vec<[Outcome; 3]> = (0..RUNS)
            .map(|seed| sites.each_ref().map(|site| planned(site, seed, SEARCH_S, None)))
            .collect();
        let [plain, windy, zoned] = [0, 1, 2]
            .map(|case| median(runs.iter().map(|run| iterations_per_s(&run[case])).collect()));
        println!(
            "| {targets} | {plain:.0} | {:.2} | {:.2} | {:.3} s | {:.3} s |",
            windy / plain,
            zoned / plain,
            median(runs.iter().map(|run| first_plan_s(&run[2])).collect()),
            runs.iter().flatten().map(|outcome| outcome.elapsed_s).fold(0.0, f64::max),
        );
    }
    let [plain, _, mut hilly] = sites(1000, 50, 3000.0);
    put_on_hills(&mut hilly);
    let runs: Vec<[Outcome; 2]> = (0..RUNS)
        .map(|seed| [&plain, &hilly].map(|site| planned(site, seed, SEARCH_S, None)))
        .collect();
    println!(
        "\n1,000 targets on hills, in wind, among 50 zones: {:.2} of the plain speed, first plan after {:.2} s, {} skipped",
        median(
            runs.iter().map(|run| iterations_per_s(&run[1]) / iterations_per_s(&run[0])).collect()
        ),
        median(runs.iter().map(|run| first_plan_s(&run[1])).collect()),
        runs[0][1].plan.skipped.len(),
    );
    let [.., large] = sites(50_000, 200, 6000.0);
    let outcome = planned(&large, 0, 1e3, Some(0));
    println!(
        "\n50,000 targets among 200 zones: first plan after {:.2} s, checked after {:.2} s, peak memory {}",
        outcome.improvements[0].elapsed_s,
        outcome.elapsed_s,
        peak_memory()
    );
}
