//! What is on a map, and its HTML.

use serde_json::{Value, json};

use super::canvas::{Canvas, WIDTH};
use super::relief::relief;
use super::tiles;
use super::track::Track;
use crate::error::Result;
use crate::model::Scenario;
use crate::report::outlines;
use crate::report::palette::sortie_hex;
use crate::report::summary::{wind, wind_from_deg};
use crate::report::template::render;
use crate::world::{LocalFrame, Point, bounding_box};

pub const STYLE: &str = include_str!("map.css");
pub const SCRIPT: &str = concat!(
    include_str!("view.js"),
    include_str!("names.js"),
    include_str!("tiles.js"),
    include_str!("day.js")
);

/// With more targets than these, their dots are smaller.
const MOST_LARGE_DOTS: usize = 100;
/// Without scripts, a map names its targets if it has no more than these.
const MOST_NAMED: usize = 30;
const LONGEST_NAME: usize = 24;

/// What is picked out together: a plan's sortie, or a job's part.
#[derive(Default)]
pub struct Group {
    tracks: Vec<Value>,
    targets: Vec<Value>,
    /// Where a straight Return is unsafe.
    blocked: Vec<Value>,
    pad: Option<Value>,
}

pub struct Map<'a> {
    /// It gives the wires, the rotors, the ground, the wind and the aircraft.
    scenario: &'a Scenario,
    frame: Option<LocalFrame>,
    canvas: Canvas,
    zones: Vec<Value>,
    groups: Vec<Value>,
    left_out: Vec<Value>,
    depot: Option<Value>,
    drive: Option<String>,
}

fn has_sight_line(group: &Value) -> bool {
    group["targets"].as_array().into_iter().flatten().any(|target| target["sights"] != "")
}

fn shortened(name: &str) -> String {
    match name.char_indices().nth(LONGEST_NAME) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.into(),
    }
}

impl<'a> Map<'a> {
    pub fn new(scenario: &'a Scenario, frame: Option<LocalFrame>, canvas: Canvas) -> Self {
        let (zones, groups, left_out) = (Vec::new(), Vec::new(), Vec::new());
        Self { scenario, frame, canvas, zones, groups, left_out, depot: None, drive: None }
    }

    fn mark(&self, at: Point, name: &str, title: &str) -> Value {
        json!({"at": self.canvas.at(at), "name": shortened(name), "title": title})
    }

    /// `kind` is `zone`, `fence`, or `layer` for one with heights.
    pub fn add_zone(&mut self, kind: &str, name: &str, title: &str, rings: Vec<Vec<Point>>) {
        let Some(outer) = rings.first().filter(|ring| !ring.is_empty()) else { return };
        let [low, high] = bounding_box(outer[0], outer.iter().copied());
        // A fence's middle is where the flights are, so its name stands at a corner.
        let at = if kind == "fence" { outer[0] } else { nalgebra::center(&low, &high) };
        let mut zone = self.mark(at, name, title);
        zone["kind"] = kind.into();
        zone["path"] =
            rings.into_iter().map(|ring| self.canvas.path(ring) + "Z").collect::<String>().into();
        self.zones.push(zone);
    }

    /// `kind` is `skipped` or `deferred`.
    pub fn add_left_out(&mut self, kind: &str, id: &str, at: Point) {
        let mut target = self.mark(at, id, &format!("{id}: {kind}"));
        target["kind"] = kind.into();
        self.left_out.push(target);
    }

    pub fn set_depot(&mut self, name: &str, at: Point) {
        self.depot = Some(self.mark(at, name, name));
    }

    pub fn set_drive(&mut self, stops: impl IntoIterator<Item = Point>) {
        self.drive = Some(self.canvas.path(stops));
    }

    pub fn set_pad(&self, group: &mut Group, name: &str, title: &str, at: Point) {
        group.pad = Some(self.mark(at, name, title));
    }

    pub fn add_track(&self, group: &mut Group, track: &Track) {
        group.tracks.push(track.values(&self.canvas, &self.scenario.aircraft));
    }

    /// `viewpoints` are where the camera stands, if that is not at the target.
    pub fn add_target(
        &self,
        group: &mut Group,
        id: &str,
        title: &str,
        at: Point,
        viewpoints: &[Point],
    ) {
        let mut target = self.mark(at, id, title);
        let sights = viewpoints.iter().map(|&viewpoint| self.canvas.path([viewpoint, at]));
        target["sights"] = sights.collect::<String>().into();
        group.targets.push(target);
    }

    pub fn add_blocked(&self, group: &mut Group, label: &str, points: Vec<Point>) {
        group.blocked.push(json!({"label": label, "path": self.canvas.path(points)}));
    }

    pub fn add_group(&mut self, Group { tracks, targets, blocked, pad }: Group) {
        let colour = sortie_hex(self.groups.len());
        self.groups.push(
            json!({"colour": colour, "tracks": tracks, "targets": targets, "blocked": blocked, "pad": pad}),
        );
    }

    /// `day_s` is how far the slider goes.
    pub fn to_html(&self, day_s: f64) -> Result<String> {
        let (scenario, canvas, landscape) = (self.scenario, &self.canvas, &self.scenario.landscape);
        let mut wires = String::new();
        for line in outlines::of_wires(landscape) {
            wires += &canvas.path(line.iter().map(|top| top.xy()));
        }
        let mut rotors = Vec::new();
        for turbine in landscape.structures.iter().filter(|turbine| turbine.rotor.is_some()) {
            let radius = format!("{:.2}", turbine.radius_m * canvas.units_per_m);
            rotors.push(
                json!({"id": turbine.name, "at": canvas.at(turbine.centre), "radius": radius}),
            );
        }
        let shown_m = nalgebra::Vector2::new(WIDTH, canvas.height) / canvas.units_per_m;
        let relief = relief(&landscape.ground, canvas.point([0.0, 0.0]), shown_m)?.map(|relief| {
            let [low_m, high_m] = relief.range_m;
            json!({"picture": relief.picture, "range": format!("{low_m:.0} to {high_m:.0} m")})
        });
        let values = json!({
            "width": WIDTH,
            "height": canvas.height,
            "units_per_m": canvas.units_per_m,
            "bar": canvas.scale_bar(),
            "grid": self.frame.and_then(|frame| tiles::grid(canvas, frame)).map(|grid| grid.to_string()),
            "dot_px": if scenario.visits.len() > MOST_LARGE_DOTS { 4 } else { 7 },
            "is_named": scenario.visits.len() <= MOST_NAMED,
            "is_aimed": self.groups.iter().any(has_sight_line),
            "wind": wind(scenario).map(|text| json!({"text": text, "from_deg": wind_from_deg(scenario)})),
            "day_s": day_s.ceil(),
            "relief": relief,
            "wires": wires,
            "rotors": rotors,
            "zones": self.zones,
            "groups": self.groups,
            "left_out": self.left_out,
            "depot": self.depot,
            "drive": self.drive,
        });
        render(include_str!("map.html.jinja"), &values)
    }
}
