//! Tests on published data that the project does not hold. See docs/development.md.

use std::path::{Path, PathBuf};

use crate::bounds::bound;
use crate::support::*;

/// Name, best cte, first plan, the thesis's LL at that cte, and its lowest in any table.
const SCENARIOS: [(&str, f64, &str, f64, f64); 8] = [
    ("n51-D160-E200", 1.5, "2094.26", 1936.32, 1936.32),
    ("n65-D200-E365", 1.5, "2588.99", 2326.12, 2326.12),
    ("n76-D280-E180", 1.0, "3637.14", 3423.26, 3403.93),
    ("n80-D100-E320", 1.0, "3914.09", 3678.55, 3667.99),
    ("n101-D400-E2700", 1.5, "27446.16", 24777.76, 24777.76),
    ("n121-D200-E720", 0.5, "3371.75", 3138.63, 3134.15),
    ("n151-D200-E351", 0.5, "4869.04", 4599.64, 4576.39),
    ("n199-D200-E420", 0.1, "6521.55", 6396.46, 6396.46),
];

pub fn data(path: &str) -> PathBuf {
    PathBuf::from(
        std::env::var_os("SORTIE_REFERENCE_DATA").expect("SORTIE_REFERENCE_DATA is not set"),
    )
    .join(path)
}

#[test]
#[ignore = "needs SORTIE_REFERENCE_DATA"]
fn classic_starts_where_the_thesis_does_and_ends_near_it() {
    let (folder, mut gaps) = (Folder::new(), 0.0);
    for (name, cte, first, published, _) in SCENARIOS {
        let input = data(&format!("bench/thesis/{name}.txt"));
        assert_eq!(
            format!("{:.2}", cost(&folder.plan(&input, "--algorithm gts-classic --iterations 0"))),
            first
        );
        let gap = cost(
            &folder
                .plan(&input, &format!("--algorithm gts-classic --cte {cte} --iterations 1000000")),
        ) / published
            - 1.0;
        assert!(gap.abs() < 0.025, "{name}: {gap}");
        gaps += gap.abs();
    }
    assert!(gaps / 8.0 < 0.01, "{gaps}");
}

#[test]
#[ignore = "needs SORTIE_REFERENCE_DATA"]
fn the_default_beats_the_thesis_on_all_eight_and_its_routes_recost() {
    let folder = Folder::new();
    for (name, _, _, published, lowest) in SCENARIOS {
        let input = data(&format!("bench/thesis/{name}.vrp"));
        // After 20,000 iterations, one seed in three still has n65 in a local optimum of 2329.70, just above the thesis.
        assert!(cost(&folder.plan(&input, "--iterations 100000 --threads 1")) < lowest, "{name}");
        folder.write("thesis.sol", std::fs::read(input.with_extension("thesis.sol")).unwrap());
        assert!(
            folder
                .run("check", &input, "thesis.sol")
                .ok()
                .contains(&format!("Total: {published:.2} m")),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs SORTIE_REFERENCE_DATA"]
fn n76_is_flown_on_19_batteries() {
    let plan = Folder::new().plan(
        data("bench/thesis/n76-D280-E180.vrp"),
        "--objective batteries --iterations 3000000 --threads 2",
    );
    assert_eq!(list(&plan["sorties"]).len(), 19);
}

/// The cost and the sorties of a published plan, as `sortie check` finds them.
fn best_known(folder: &Folder, input: &Path, solution: &Path, flags: &str) -> (f64, usize) {
    let routes = std::fs::read_to_string(solution).unwrap();
    folder.write("best.sol", &routes);
    let verdict = folder.run("check", input, &format!("best.sol {flags}")).ok();
    let total = verdict.split("Total: ").nth(1).unwrap().split(' ').next().unwrap();
    (total.parse().unwrap(), routes.matches("Route").count())
}

#[test]
#[ignore = "needs SORTIE_REFERENCE_DATA"]
fn no_best_known_plan_beats_a_bound() {
    let (folder, mut proven) = (Folder::new(), 0);
    for (set, flags) in [("thesis", ""), ("x", "--round")] {
        for entry in std::fs::read_dir(data(&format!("bench/{set}"))).unwrap() {
            let input = entry.unwrap().path();
            if input.extension().unwrap() != "vrp" {
                continue;
            }
            let plan = folder.plan(&input, &format!("--prove-s 1 {flags}"));
            proven += usize::from(bound(&plan) > 0.0);
            for kind in ["sol", "best.sol", "fewest.sol"] {
                let solution = input.with_extension(kind);
                if solution.exists() {
                    let (best_m, sorties) = best_known(&folder, &input, &solution, flags);
                    assert!(bound(&plan) <= best_m + 0.005, "{solution:?}");
                    assert!(plan["sorties_lower_bound"].as_u64().unwrap() <= sorties as u64);
                }
            }
        }
    }
    assert!(proven >= 10, "{proven}");
}
