//! How the time and the memory of a job grow with the length of its lines.
//!
//! `cargo bench --bench long_lines` prints the table of docs/benchmarks.md.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;
use sortie_planner::{
    Input, LaunchPlace, LaunchSite, Options, Shot, Site, Target, plan_job, read_uav,
};

/// Six lines run side by side, with a tower every 250 m.
const LINES: u32 = 6;
const LINES_APART_M: f64 = 300.0;
const SPAN_M: f64 = 250.0;
/// In the largest job, that makes 20,000.
const CANDIDATES_PER_SPAN: u32 = 10;

fn corridor(length_km: u32) -> Input {
    let mut random = Xoshiro256Plus::seed_from_u64(1);
    let mut input = Input::default();
    input.site = Site::local([0.0; 2], Vec::new());
    for span in 0..length_km * 4 {
        let east_m = SPAN_M * f64::from(span);
        let north_m = 8000.0 * (east_m / 30_000.0).sin();
        for line in 0..LINES {
            let across_m = LINES_APART_M * f64::from(line) + random.random_range(-8.0..8.0);
            let at = [east_m + random.random_range(-40.0..40.0), north_m + across_m];
            let mut tower = Target::new(format!("{line}-{span}"), at, 15.0);
            tower.height_m = Some(random.random_range(25.0..45.0));
            tower.line = Some(line.to_string());
            input.site.targets.push(tower);
        }
        for _ in 0..CANDIDATES_PER_SPAN {
            let across_m = random.random_range(-200.0..LINES_APART_M * f64::from(LINES) - 100.0);
            let at = [east_m + random.random_range(0.0..SPAN_M), north_m + across_m];
            input.crew.launch_sites.push(LaunchSite::new("", LaunchPlace::Point(at)));
        }
    }
    input.site.depot = None;
    input.site.shot = Some(Shot::Look);
    input.site.max_distance_m = Some(500.0);
    input.uav = read_uav("m350").unwrap();
    input
}

fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown").trim().into()
}

fn main() {
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    println!(
        "| Length | Towers | Candidates | First checked job | Sites | Skipped | Peak memory |"
    );
    for length_km in [62, 125, 250, 500] {
        let (input, started) = (corridor(length_km), std::time::Instant::now());
        let mut options = Options::default();
        (options.iterations, options.skip_unreachable) = (Some(0), true);
        let job = plan_job(&input.job_scenario().unwrap(), &options).unwrap().job;
        println!(
            "| {length_km} km | {} | {} | {:.1} s | {} | {} | {} |",
            input.site.targets.len(),
            input.crew.launch_sites.len(),
            started.elapsed().as_secs_f64(),
            job.parts.len(),
            job.skipped.len(),
            peak_memory()
        );
    }
}
