//! What the camera sees, judged from the plan's waypoints by plain angles.

use serde_json::Value;

use crate::cases::{cases, plan, run, waypoints};
use crate::registers::{SEVILLE, TYROL, warnings};
use crate::support::list;

/// Half the vertical field of view of the M30T's preset.
const HALF_VIEW_DEG: f64 = 22.0;

struct Stand {
    /// From the subject's axis.
    east_m: f64,
    north_m: f64,
    height_m: f64,
    subject_m: f64,
}

impl Stand {
    fn standoff_m(&self) -> f64 {
        self.east_m.hypot(self.north_m)
    }

    fn pitch_deg(&self, to_m: f64) -> f64 {
        (to_m - self.height_m).atan2(self.standoff_m()).to_degrees()
    }

    fn shows(&self, low_m: f64, high_m: f64) -> bool {
        let off_deg = |to_m: f64| (self.pitch_deg(to_m) - self.pitch_deg(self.subject_m)).abs();
        off_deg(low_m).max(off_deg(high_m)) < HALF_VIEW_DEG
    }
}

fn stands(plan: &Value, id: &str) -> Vec<Stand> {
    let stand = |waypoint: &Value| {
        let [at, subject]: [[f64; 3]; 2] = ["position", "look_at"]
            .map(|key| serde_json::from_value(waypoint[key].clone()).unwrap());
        Stand {
            east_m: at[0] - subject[0],
            north_m: at[1] - subject[1],
            height_m: at[2],
            subject_m: subject[2],
        }
    };
    let found: Vec<Stand> =
        waypoints(plan).filter(|waypoint| waypoint["target_id"] == id).map(stand).collect();
    assert!(!found.is_empty(), "{id} is not filmed");
    found
}

#[test]
fn an_open_shot_shows_the_whole_structure_and_a_given_one_is_warned_of() {
    let folder = cases();
    for shot in ["look", "orbit", "photo"] {
        let open = plan(&folder, &format!("default-look.csv {SEVILLE} --shot {shot}"));
        for (id, height_m, farthest_m) in [("pylon", 45.0, 65.0), ("turbine", 150.0, 220.0)] {
            let is_good =
                |stand: &Stand| stand.shows(0.0, height_m) && stand.standoff_m() < farthest_m;
            assert!(stands(&open, id).iter().all(is_good), "{shot} {id}");
        }
        assert!(!warnings(&open).contains("cut off"));
    }
    let given = plan(&folder, &format!("default-look.csv {SEVILLE} --shot look --standoff-m 25"));
    assert!((stands(&given, "pylon")[0].standoff_m() - 25.0).abs() < 0.01);
    assert!(warnings(&given).contains(r#""pylon" needs a standoff of 5"#), "{}", warnings(&given));

    let rotors = plan(&folder, &format!("rotor.csv {TYROL} --shot look"));
    assert!(stands(&rotors, "W1")[0].shows(0.0, 195.0));
    folder.write("tele.yaml", "{preset: m30t, camera_vfov_deg: 20}");
    let narrow =
        plan(&folder, "default-look.csv --depot 37.41,-6 --record-s 5 --shot look --uav tele.yaml");
    assert!(stands(&narrow, "pylon")[0].standoff_m() > 120.0);
}

#[test]
fn levels_cover_a_tall_structure_from_close_by() {
    let folder = cases();
    let plan = plan(
        &folder,
        &format!("turbine.csv {SEVILLE} --shot photo --sides 3 --levels 5 --out job"),
    );
    let photos = stands(&plan, "WTG");
    assert_eq!(photos.len(), 15);
    for (photo, number) in photos.iter().zip(0..) {
        let high_m = 150.0 - 30.0 * f64::from(number / 3);
        assert!(photo.subject_m == high_m - 15.0 && photo.shows(high_m - 30.0, high_m));
        assert!(photo.standoff_m() < 50.0);
    }
    assert_eq!(plan["sorties"][0]["target_ids"], serde_json::json!(["WTG"]));
    folder.run("check", "turbine.csv", "job/plan.json").ok();
    folder
        .run("check", "turbine.csv", "job/plan.json --levels 6")
        .fails(1, &["its whole photo shot"]);

    // 71.5° over 4,000 pixels.
    let clips = folder.read("job/clips.csv");
    let figure: f64 = clips.lines().nth(1).unwrap().rsplit(',').next().unwrap().parse().unwrap();
    assert!(clips.lines().next().unwrap().ends_with(",mm_per_px"));
    assert!((figure - photos[0].standoff_m() * 0.36).abs() < 0.1, "{figure}");
}

#[test]
fn an_orbit_goes_above_the_wires_or_becomes_arcs_beside_them() {
    let folder = cases();
    let towers = |altitude: &str| {
        let rows = [37.413, 37.416, 37.419]
            .map(|north| format!("P{north},{north},-6.002,45,L,{altitude}\n"));
        folder.write("a.csv", format!("id,lat,lon,height_m,line,altitude_m\n{}", rows.concat()));
    };
    towers("");
    let above = stands(&plan(&folder, &format!("a.csv {SEVILLE} --shot orbit")), "P37.416");
    assert!(above.len() == 13 && above.iter().all(|stand| stand.height_m >= 55.0));
    towers("35");
    for shot in ["orbit", "photo"] {
        let low = plan(&folder, &format!("a.csv {SEVILLE} --shot {shot}"));
        let beside = stands(&low, "P37.416");
        assert!(beside.iter().all(|stand| stand.height_m == 35.0 && stand.east_m.abs() >= 15.0));
        assert!(
            beside.iter().any(|stand| stand.east_m > 0.0)
                && beside.iter().any(|stand| stand.east_m < 0.0)
        );
        assert_eq!(warnings(&low).contains("in arcs of"), shot == "orbit");
    }
    let undeclared = plan(&folder, &format!("camera-in-the-span.csv {SEVILLE} --shot orbit"));
    assert!(warnings(&undeclared).contains("stand as on a line"));
}

#[test]
fn the_camera_is_placed_where_the_gimbal_reaches_and_nothing_is_in_the_way() {
    let folder = cases();
    for flags in ["", "--standoff-m 25", "--standoff-m 25 --max-height-m 40"] {
        let plan = plan(&folder, &format!("dji-pitch-up.csv {SEVILLE} --shot look {flags}"));
        let stand = &stands(&plan, "mast")[0];
        assert!(stand.pitch_deg(stand.subject_m) <= 30.01, "{flags}");
        assert_eq!(warnings(&plan).contains("so that the gimbal reaches"), !flags.is_empty());
    }
    // The silo is 20 m wide, and 25 m south of the valve.
    let clear = plan(&folder, "hidden-subject.yaml");
    let stand = &stands(&clear, "valve")[0];
    assert!(stand.north_m > 0.0 || 25.0 * stand.east_m.abs() / stand.standoff_m() > 10.0);
    let boxed_in = folder
        .read("hidden-subject.yaml")
        .replace("shot: look, standoff_m: 60", "shot: orbit, standoff_m: 60");
    folder.write("a.yaml", boxed_in);
    let told = warnings(&plan(&folder, "a.yaml --max-height-m 75"));
    assert!(told.contains(r#""valve" by the structure at "silo" in"#), "{told}");
}

#[test]
fn a_shot_is_lifted_over_a_low_zone_and_the_shift_is_stated() {
    let plan = plan(&cases(), &format!("wire-pylon.csv {SEVILLE} --shot orbit --zones wire.csv"));
    assert!(warnings(&plan).contains(r#""P2" 1 m higher"#));
}

#[test]
fn legs_go_round_a_subject_whose_height_is_unknown() {
    let folder = cases();
    folder.write("a.csv", "id,x,y,bearing_deg\nnear,0,200,0\nfar,0,400,0\n");
    let plan = plan(&folder, "a.csv --depot 0,0 --uav m30t --record-s 5 --shot look");
    let track: Vec<[f64; 3]> = waypoints(&plan)
        .map(|waypoint| serde_json::from_value(waypoint["position"].clone()).unwrap())
        .collect();
    for (leg, step) in track.windows(2).flat_map(|leg| (0..=400).map(move |step| (leg, step))) {
        let [x, y] = [0, 1]
            .map(|axis| leg[0][axis] + (leg[1][axis] - leg[0][axis]) * f64::from(step) / 400.0);
        assert!(x.hypot(y - 200.0).min(x.hypot(y - 400.0)) > 15.0, "{x} {y}");
    }
}

#[test]
fn the_bound_on_sorties_holds_for_every_side() {
    let folder = cases();
    folder.run("check", "bound.yaml", "bound-one-sortie.json --endurance-m 2050").ok();
    let plan = plan(&folder, "bound.yaml --endurance-m 2050");
    assert!(list(&plan["sorties"]).len() == 1 && plan["sorties_lower_bound"] == 1);
    assert!(run(&folder, "bound.yaml --endurance-m 1950").ok().contains("Sorties:  2"));
}
