//! What will be wrong with a plan's pictures, and which subjects of unknown height it passes over.

use nalgebra::Point3;

use crate::error::{first_few, quoted};
use crate::model::{AimLevel, Scenario, Sortie, Visit, Waypoint, WaypointKind};
use crate::world::{KeepOut, Sight, Structures, Thing};

const BETWEEN_CORNERS: [f64; 3] = [0.25, 0.5, 0.75];
/// The standoff that is needed changes a little with the height of the camera.
const STANDOFF_TOLERANCE: f64 = 1.05;

/// Each names a target, and says how bad it is.
#[derive(Default)]
struct Flaws {
    cut_off: Vec<String>,
    beyond_gimbal: Vec<String>,
    hidden: Vec<String>,
}

pub fn cautions(scenario: &Scenario, sorties: &[Sortie]) -> Vec<String> {
    if scenario.visits.iter().all(|visit| visit.aim.is_none()) {
        return Vec::new();
    }
    let (sight, index_by_id) = (Sight::new(&scenario.landscape), scenario.index_by_id());
    let mut flaws = Flaws::default();
    for shots in sorties.iter().flat_map(Sortie::shots_by_target) {
        let index = shots[0][0].target_id.as_deref().and_then(|id| index_by_id.get(id));
        if let Some(&index) = index {
            flaws.add(scenario, &sight, &scenario.visits[index], &shots);
        }
    }
    let lists = [
        (
            flaws.cut_off,
            "these pictures cut off their structure, which a greater standoff or more levels would show whole",
        ),
        (
            flaws.beyond_gimbal,
            "the gimbal cannot tilt as far as these shots need, and no place was found from which it can",
        ),
        (flaws.hidden, "these subjects are hidden, and no clear view of them was found"),
        (
            passed_over(scenario, sorties),
            "a leg passes close by these subjects, whose height is unknown; give their height_m",
        ),
    ];
    let mut cautions = Vec::new();
    for (names, what) in lists.into_iter().filter(|(names, _)| !names.is_empty()) {
        cautions.push(format!("{what}: {}", first_few(&names)));
    }
    cautions
}

/// Each place from which a shot's camera runs. An orbit is looked at between its corners too.
fn viewpoints(shot: &[Waypoint]) -> Vec<Point3<f64>> {
    let mut places: Vec<Point3<f64>> = Vec::new();
    for waypoint in shot.iter().filter(|waypoint| waypoint.kind != WaypointKind::Transit) {
        let at = Point3::from(waypoint.position);
        if let Some(&before) = places.last().filter(|_| waypoint.kind == WaypointKind::Orbit) {
            places.extend(BETWEEN_CORNERS.map(|share| before.lerp(&at, share)));
        }
        places.push(at);
    }
    places
}

impl Flaws {
    fn add(&mut self, scenario: &Scenario, sight: &Sight, visit: &Visit, shots: &[&[Waypoint]]) {
        let Some(aim) = &visit.aim else { return };
        let (camera, id) = (&scenario.aircraft.camera, quoted(&visit.id));
        let (mut needed_m, mut pitch_deg, mut blockers, mut count) = (0.0_f64, None, Vec::new(), 0);
        for shot in shots {
            let is_its_level = |level: &&AimLevel| shot[0].look_at == Some(level.subject.into());
            let Some(level) = aim.levels.iter().find(is_its_level) else { continue };
            let view = level.view((shot[0].ground() - aim.centre()).norm(), shot[0].position[2]);
            if level.figure.is_some_and(|figure| camera.fill(view, &figure) > 1.0) {
                needed_m = needed_m.max(level.framing_standoff_m(camera, view));
            }
            if !camera.can_tilt_to(view) {
                pitch_deg = Some(view.pitch_rad().to_degrees());
            }
            for place in viewpoints(shot) {
                blockers.extend(sight.blocker(place, level.subject));
                count += 1;
            }
        }
        if needed_m > 0.0 {
            let was_asked_for = needed_m <= aim.standoff_m * STANDOFF_TOLERANCE;
            let but = if was_asked_for {
                ", where the ground, the greatest height or a zone leaves no room"
            } else {
                ""
            };
            self.cut_off.push(format!("{id} needs a standoff of {needed_m:.0} m{but}"));
        }
        if let Some(pitch_deg) = pitch_deg {
            self.beyond_gimbal.push(format!("{id} at {pitch_deg:+.0}°"));
        }
        if let Some(blocker) = blockers.first() {
            let share = (100 * blockers.len()).div_ceil(count);
            self.hidden.push(format!("{id} by {blocker} in {share} % of its shot"));
        }
    }
}

/// The bare subjects that some leg outside a shot could not go round.
fn passed_over(scenario: &Scenario, sorties: &[Sortie]) -> Vec<String> {
    let subjects = &scenario.landscape.bare_subjects;
    let mut keep_outs = Vec::new();
    for (index, subject) in subjects.iter().enumerate() {
        let radius_m = scenario.margin_m.min(subject.radius_m / 2.0);
        keep_outs.push(KeepOut { radius_m, ..KeepOut::of_bare_subject(index, subject) });
    }
    let (keep_outs, mut passed) = (Structures::new(keep_outs, 0.0), Vec::new());
    for leg in sorties.iter().flat_map(|sortie| sortie.waypoints.windows(2)) {
        for (keep_out, _) in keep_outs.passed(leg[0].ground(), leg[1].ground()) {
            let is_own = leg
                .iter()
                .all(|end| end.look_at.is_some_and(|[x, y, _]| keep_out.centre() == [x, y].into()));
            if let (Thing::Structure(index), false) = (keep_out.thing, is_own) {
                passed.push(index);
            }
        }
    }
    passed.sort_unstable();
    passed.dedup();
    passed.into_iter().map(|index| quoted(&subjects[index].name)).collect()
}
