//! What the fuzzer in `fuzz/` runs: a parser, and then what the product does with its result.

use std::io::Cursor;
use std::path::Path;

use crate::flight::Course;
use crate::flight::uplink::{Policy, Session};
use crate::formats::open::{parse_job, parse_plan};
use crate::formats::read::crs::Crs;
use crate::formats::read::{Input, Purpose, Request, done, parse_input, parse_uav, terrain, text};
use crate::formats::{stored, write};
use crate::world::Surface;
use crate::{ErrorKind, Options, Site, Target, Terrain, Uav, check, check_job, plan, plan_job};

const SCENARIO: &[u8] = include_bytes!("../tests/samples/v1/scenario.yaml");
/// Larger sites would leave the fuzzer few runs.
const MOST_PLACES: usize = 12;
const POLICY: Policy = Policy {
    uploads_fence: true,
    sends_home: true,
    critical: 0.07,
    sorties_flown: 0,
    is_in_fleet: false,
};

/// Reads the bytes as a file like the sample of this name. Bad input must give an error, never a panic.
pub fn exercise(sample: &str, bytes: &[u8]) {
    let read = |bytes: &[u8], name: &str, purpose| {
        parse_input(bytes.to_vec(), Path::new(name), &Request { purpose, ..Request::default() })
    };
    let known = || read(SCENARIO, "a.yaml", Purpose::Targets).expect("a valid sample");
    match sample {
        "plan.json" | "plan.sol" => {
            let Ok(initial) = parse_plan(bytes) else { return };
            check(&known().scenario().expect("a valid sample"), &initial);
            solve(&known(), Options { initial: Some(initial), ..Options::default() });
        }
        "uav.yaml" => {
            let Ok(uav) = parse_uav(bytes) else { return };
            solve(&Input { uav, ..known() }, Options::default());
        }
        "progress.json" => {
            let Ok(mut progress) = stored::progress::parse(bytes) else { return };
            progress.ledger.reconcile(&progress.site);
            stored::progress::write(&progress).expect("what was read can be written");
            if let Ok(course) = Course::new(progress.site, progress.uav) {
                course.touring(course.scenario.above_depot(), &progress.ledger.current);
            }
        }
        "terrain.asc" | "terrain.tif" | "N37W007.hgt" => {
            let mut site =
                Site::geographic([37.41, -6.1], vec![Target::new("a", [37.412, -6.098], 5.0)]);
            site.terrain = Terrain::unread(vec![sample.into()]);
            let wanted = terrain::wanted(&site).expect("a valid site");
            let Ok(Some(tile)) = terrain::parse(Cursor::new(bytes), Path::new(sample), &|grid| {
                terrain::Window::new(grid, &wanted)
            }) else {
                return;
            };
            site.terrain.surface = Some(
                Surface { frame: wanted.frame, bounds: wanted.bounds, tiles: vec![tile] }.into(),
            );
            solve(
                &Input { site, uav: Uav::new(20_000.0, 10.0), ..Input::default() },
                Options::default(),
            );
        }
        "bridge.json" => {
            let Ok(job) = stored::bridge::parse(bytes) else { return };
            if let Ok(session) = Session::new(POLICY, Some(job)) {
                drop(session.status());
            }
        }
        "job.json" => {
            let Ok(job) = parse_job(bytes) else { return };
            check_job(&driving(known()).job_scenario().expect("a valid sample"), &job);
        }
        "itinerary.json" => {
            let Ok(itinerary) = stored::itinerary::parse(bytes) else { return };
            let mut session = Session::new(POLICY, None).expect("nothing is stored");
            session.offer_itinerary(Ok(itinerary), |_| Ok(()));
            session.status();
        }
        "dispatcher.json" => {
            let Ok(account) = stored::dispatch::parse(bytes) else { return };
            stored::dispatch::write(&account).expect("what was read can be written");
        }
        "grid.prj" => drop(Crs::from_wkt(&String::from_utf8_lossy(bytes))),
        "done.csv" => {
            let Ok(text) = text::decode(bytes, &mut Vec::new()) else { return };
            let ids = done::parse(&text, |id| id == "t0").unwrap_or_default();
            known().site.mark_done(&ids.ids);
        }
        "launch-sites.geojson" => {
            let Ok(file) = read(bytes, sample, Purpose::LaunchSites) else { return };
            let site = Site::geographic([37.41, -6.0], vec![Target::new("a", [37.42, -6.0], 5.0)]);
            let uav = Uav::new(3000.0, 10.0);
            solve_job(&Input { site, uav, crew: file.crew, ..Input::default() });
        }
        _ => {
            let zones = read(bytes, sample, Purpose::NoFlyZones).map(|input| input.site.zones);
            let mut input = read(bytes, sample, Purpose::Targets).unwrap_or_else(|_| Input {
                site: Site::geographic([37.41, -6.0], vec![Target::new("a", [37.42, -6.0], 5.0)]),
                ..Input::default()
            });
            let site = &mut input.site;
            site.zones = zones.unwrap_or_default();
            site.depot = site.depot.or(site.targets.first().map(|target| target.position));
            for target in &mut site.targets {
                target.record_s.get_or_insert(5.0);
            }
            input.uav = input.uav.over(Uav::new(20_000.0, 10.0));
            solve(&input, Options::default());
        }
    }
}

fn driving(mut input: Input) -> Input {
    input.crew.proposes_sites = true;
    input
}

fn solve_job(input: &Input) {
    let Ok(scenario) = input.job_scenario() else { return };
    let options = Options {
        iterations: Some(20),
        threads: Some(1),
        skip_unreachable: true,
        ..Options::default()
    };
    match plan_job(&scenario, &options) {
        Ok(outcome) => assert_eq!(check_job(&scenario, &outcome.job).violations, [""; 0]),
        Err(error) => assert_ne!(error.kind(), ErrorKind::CheckFailed, "{error}"),
    }
}

fn solve(input: &Input, options: Options) {
    let is_small = input.site.targets.len() + input.site.zones.len() <= MOST_PLACES;
    let Some(scenario) = input.scenario().ok().filter(|_| is_small) else { return };
    match plan(
        &scenario,
        &Options { iterations: Some(20), threads: Some(1), skip_unreachable: true, ..options },
    ) {
        Ok(outcome) => drop(write::render(&scenario, &outcome).expect("a plan can be written")),
        Err(error) => assert_ne!(error.kind(), ErrorKind::CheckFailed, "{error}"),
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256Plus;

    #[test]
    fn damaged_samples_cause_no_panic_and_no_unsafe_plan() {
        let pieces = ["", "-", "0", "1e308", "1e-320", "NaN", "\n", "\"", ",", "é", "999999999"];
        let mut random = Xoshiro256Plus::seed_from_u64(1);
        let folders = ["samples", "samples/v1", "samples/v2"]
            .map(|folder| format!("{}/tests/{folder}", env!("CARGO_MANIFEST_DIR")));
        let mut paths: Vec<_> = folders
            .iter()
            .flat_map(|folder| std::fs::read_dir(folder).unwrap())
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.is_file())
            .collect();
        paths.sort();
        assert!(paths.len() >= 30);
        for path in paths {
            let clean = std::fs::read(&path).unwrap();
            for _ in 0..150 {
                let (mut bytes, start) = (clean.clone(), random.random_range(0..clean.len()));
                let end = (start + random.random_range(0..4)).min(bytes.len());
                bytes.splice(start..end, pieces[random.random_range(0..pieces.len())].bytes());
                super::exercise(&path.file_name().unwrap().to_string_lossy(), &bytes);
            }
        }
    }
}
