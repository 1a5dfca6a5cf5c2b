//! The plan as RViz and Foxglove draw it.

use nalgebra::Isometry3;
use r2r::geometry_msgs::msg::{Point, Pose, PoseStamped, Quaternion, Vector3};
use r2r::nav_msgs::msg::Path;
use r2r::std_msgs::msg::{ColorRGBA, Header};
use r2r::visualization_msgs::msg::{Marker, MarkerArray};

use super::fields::point;
use super::motion;
use crate::flight::Ledger;
use crate::model::{Plan, Scenario, Sortie};
use crate::report::palette::sortie_colour;
use crate::world::Landscape;

/// More labels than this are unreadable, and slow RViz down.
const MAX_LABELS: usize = 200;
const MAX_STRUCTURES: usize = 2000;
/// Past this, a job's later parts show only their pads and their sorties.
const MAX_JOB_MARKERS: usize = 5000;
const DRIVE_WIDTH_M: f64 = 5.0;
const ROTOR_OPACITY: f32 = 0.3;
const GREY: [u8; 3] = [140; 3];
const WHITE: [u8; 3] = [255; 3];
const GREEN: [u8; 3] = [40, 220, 80];
const AMBER: [u8; 3] = [255, 190, 0];
const RED: [u8; 3] = [230, 40, 40];

fn track(sortie: &Sortie) -> Vec<Point> {
    sortie.track().into_iter().map(point).collect()
}

fn pose(position: Point) -> Pose {
    Pose { position, orientation: Quaternion { x: 0.0, y: 0.0, z: 0.0, w: 1.0 } }
}

pub fn path(plan: &Plan, header: &Header) -> Path {
    let poses = plan
        .sorties
        .iter()
        .flat_map(track)
        .map(|position| PoseStamped { header: header.clone(), pose: pose(position) });
    Path { header: header.clone(), poses: poses.collect() }
}

/// A hundredth of the site's reach.
fn unit_m(scenario: &Scenario) -> f64 {
    let distances_m =
        scenario.visits.iter().map(|visit| (visit.position.xy() - scenario.depot).norm());
    distances_m.fold(10.0, f64::max) / 100.0
}

fn marker(
    header: &Header,
    namespace: &str,
    id: usize,
    shape: i32,
    size_m: f64,
    [r, g, b]: [u8; 3],
) -> Marker {
    Marker {
        header: header.clone(),
        ns: namespace.into(),
        id: id as i32,
        type_: shape,
        pose: pose(Point::default()),
        scale: Vector3 { x: size_m, y: size_m, z: size_m },
        color: ColorRGBA {
            r: f32::from(r) / 255.0,
            g: f32::from(g) / 255.0,
            b: f32::from(b) / 255.0,
            a: 1.0,
        },
        ..Default::default()
    }
}

/// The aircraft as an arrow, and the targets coloured by whether they are filmed.
pub fn flight_markers(
    scenario: &Scenario,
    ledger: &Ledger,
    placement: Isometry3<f64>,
    aircraft: Pose,
    header: &Header,
) -> MarkerArray {
    let unit_m = unit_m(scenario);
    let scale = Vector3 { x: 6.0 * unit_m, y: unit_m, z: unit_m };
    let arrow = marker(header, "aircraft", 0, Marker::ARROW as i32, unit_m, AMBER);
    let places = scenario.index_by_id();
    let spheres = |name: &str, ids: &mut dyn Iterator<Item = &String>, colour| Marker {
        points: ids
            .filter_map(|id| {
                Some(point(scenario.visits[*places.get(id.as_str())?].position.into()))
            })
            .collect(),
        pose: motion::pose(placement),
        ..marker(header, name, 0, Marker::SPHERE_LIST as i32, 3.0 * unit_m, colour)
    };
    let markers = vec![
        Marker { pose: aircraft, scale, ..arrow },
        spheres("filmed", &mut ledger.filmed.iter(), GREEN),
        spheres("skipped", &mut ledger.skipped.iter().map(|skipped| &skipped.target_id), RED),
        spheres("deferred", &mut ledger.deferred.iter(), GREY),
    ];
    MarkerArray { markers }
}

fn landscape_markers(landscape: &Landscape, header: &Header, unit_m: f64) -> Vec<Marker> {
    let mut markers = Vec::new();
    for (index, structure) in landscape.structures.iter().take(MAX_STRUCTURES).enumerate() {
        let at = |height_m: f64| pose(point([structure.centre.x, structure.centre.y, height_m]));
        let (radius_m, top_m) = structure.solid_m();
        markers.push(Marker {
            pose: at(structure.base_m.midpoint(top_m)),
            scale: Vector3 { x: 2.0 * radius_m, y: 2.0 * radius_m, z: top_m - structure.base_m },
            ..marker(header, "structures", index, Marker::CYLINDER as i32, 1.0, GREY)
        });
        if let Some(rotor) = structure.rotor {
            let shape = Marker::SPHERE as i32;
            let mut ball = marker(header, "rotors", index, shape, 2.0 * rotor.radius_m, GREY);
            (ball.pose, ball.color.a) = (at(rotor.hub_m), ROTOR_OPACITY);
            markers.push(ball);
        }
    }
    if !landscape.wires.is_empty() {
        let tops = landscape.wires.iter().flat_map(|span| span.tops);
        markers.push(Marker {
            points: tops.map(|top| point(top.into())).collect(),
            ..marker(header, "wires", 0, Marker::LINE_LIST as i32, 0.3 * unit_m, GREY)
        });
    }
    markers
}

pub fn markers(scenario: &Scenario, plan: &Plan, header: &Header) -> MarkerArray {
    let unit_m = unit_m(scenario);
    let marker = |namespace: &str, id, shape, size_m, colour| {
        marker(header, namespace, id, shape, size_m, colour)
    };
    let mut markers = vec![
        // An earlier, longer plan must leave nothing behind.
        Marker { action: Marker::DELETEALL as i32, ..marker("clear", 0, 0, 1.0, WHITE) },
        Marker {
            pose: pose(point(scenario.on_depot().into())),
            ..marker("depot", 0, Marker::CUBE as i32, 4.0 * unit_m, WHITE)
        },
    ];
    for (index, sortie) in plan.sorties.iter().enumerate() {
        let points = sortie.filmed().map(|(waypoint, _)| point(waypoint.position)).collect();
        markers.push(Marker {
            points: track(sortie),
            ..marker(
                "sorties",
                index,
                Marker::LINE_STRIP as i32,
                0.5 * unit_m,
                sortie_colour(index),
            )
        });
        markers.push(Marker {
            points,
            ..marker(
                "targets",
                index,
                Marker::SPHERE_LIST as i32,
                2.5 * unit_m,
                sortie_colour(index),
            )
        });
    }
    let aimed = plan
        .sorties
        .iter()
        .flat_map(Sortie::filmed)
        .filter_map(|(waypoint, _)| Some([waypoint.position, waypoint.look_at?]));
    let sights: Vec<Point> = aimed.flatten().map(point).collect();
    if !sights.is_empty() {
        let subjects = sights.iter().skip(1).step_by(2).cloned().collect();
        markers.push(Marker {
            points: subjects,
            ..marker("subjects", 0, Marker::CUBE_LIST as i32, 1.5 * unit_m, AMBER)
        });
        markers.push(Marker {
            points: sights,
            ..marker("sights", 0, Marker::LINE_LIST as i32, 0.2 * unit_m, AMBER)
        });
    }
    markers.extend(landscape_markers(&scenario.landscape, header, unit_m));
    let rings = scenario.all_areas().flat_map(|area| {
        area.outline
            .rings()
            .into_iter()
            .map(|ring| (ring, if area.stay_inside { WHITE } else { RED }))
    });
    markers.extend(rings.enumerate().map(|(index, (ring, colour))| Marker {
        points:
            ring.iter().map(|corner| point([corner.x, corner.y, scenario.altitude_m])).collect(),
        ..marker("zones", index, Marker::LINE_STRIP as i32, 0.4 * unit_m, colour)
    }));
    if scenario.visits.len() <= MAX_LABELS {
        markers.extend(scenario.visits.iter().enumerate().map(|(index, visit)| Marker {
            text: visit.id.clone(),
            pose: pose(point([
                visit.position.x,
                visit.position.y,
                visit.position.z + 4.0 * unit_m,
            ])),
            ..marker("labels", index, Marker::TEXT_VIEW_FACING as i32, 4.0 * unit_m, WHITE)
        }));
    }
    MarkerArray { markers }
}

/// What RViz shows of a job: each part's own pictures, moved into the job's frame.
pub struct JobPictures {
    pub path: Path,
    pub markers: MarkerArray,
    drive: Vec<Point>,
}

impl JobPictures {
    pub fn new(header: &Header) -> Self {
        let clear = marker(header, "clear", 0, 0, 1.0, WHITE);
        Self {
            path: Path { header: header.clone(), poses: Vec::new() },
            markers: MarkerArray {
                markers: vec![Marker { action: Marker::DELETEALL as i32, ..clear }],
            },
            drive: Vec::new(),
        }
    }

    pub fn add(&mut self, scenario: &Scenario, plan: &Plan, placement: Isometry3<f64>) {
        let (header, all) = (&self.path.header, &mut self.markers.markers);
        let moved =
            |pose: &Pose| motion::pose(placement * motion::isometry(pose).unwrap_or_default());
        for mut stamped in path(plan, header).poses {
            stamped.pose = moved(&stamped.pose);
            self.path.poses.push(stamped);
        }
        self.drive.push(point((placement * scenario.on_depot()).into()));
        for mut own in markers(scenario, plan, header).markers {
            let is_outline = ["sorties", "depot"].contains(&own.ns.as_str());
            if own.action != Marker::DELETEALL as i32 && (is_outline || all.len() < MAX_JOB_MARKERS)
            {
                (own.id, own.pose) = (all.len() as i32, moved(&own.pose));
                all.push(own);
            }
        }
    }

    pub fn finish(mut self) -> (Path, MarkerArray) {
        let line =
            marker(&self.path.header, "drive", 0, Marker::LINE_STRIP as i32, DRIVE_WIDTH_M, GREY);
        if self.drive.len() > 1 {
            self.markers.markers.push(Marker { points: self.drive, ..line });
        }
        (self.path, self.markers)
    }
}
