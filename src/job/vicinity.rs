//! Finds the structures, wires and zones near a pad, so that its plan need not know of the others.

use std::collections::HashSet;

use nalgebra::Vector2;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::plane::Plane;
use crate::error::{Result, quoted};
use crate::model::{Coordinates, Reach, Shape, Site, Target, Wire, Zone, lines_of};
use crate::world::Point;

/// No structure reaches farther from its centre, unless it states a width or a rotor.
const USUAL_RADIUS_M: f64 = 200.0;

type Boxes<T> = RTree<GeomWithData<Rectangle<[f64; 2]>, T>>;

fn boxed<T>([a, b]: [Point; 2], room_m: f64, data: T) -> GeomWithData<Rectangle<[f64; 2]>, T> {
    let room = Vector2::repeat(room_m);
    GeomWithData::new(
        Rectangle::from_corners((a.inf(&b) - room).into(), (a.sup(&b) + room).into()),
        data,
    )
}

fn within<T: Copy + Ord>(boxes: &Boxes<T>, centre: Point, half_m: f64) -> Vec<T> {
    let half = Vector2::repeat(half_m);
    let square = AABB::from_corners((centre - half).into(), (centre + half).into());
    let mut found: Vec<T> =
        boxes.locate_in_envelope_intersecting(square).map(|entry| entry.data).collect();
    found.sort_unstable();
    found
}

/// A *thing* is one of a site's targets or, numbered after them, of its surroundings.
pub fn thing(site: &Site, index: usize) -> &Target {
    site.targets.get(index).unwrap_or_else(|| &site.surroundings[index - site.targets.len()])
}

pub struct Vicinity {
    /// Each thing, with the span to the next on its line.
    things: Boxes<usize>,
    /// By thing: its place among the towers of all lines, which are listed line by line.
    ranks: Vec<Option<usize>>,
    next_on_line: Vec<Option<usize>>,
    /// Each wire, and the vertex at which one of its edges begins.
    edges: Boxes<(usize, usize)>,
    /// In the site's own coordinates.
    zones: Boxes<usize>,
    /// Fences, and the zones that have no simple box.
    zones_everywhere: Vec<usize>,
}

/// Which of a site's own things are near a pad.
#[derive(Default)]
pub struct Near {
    pub things: Vec<usize>,
    pub edges: Vec<(usize, usize)>,
    pub zones: Vec<usize>,
}

impl Vicinity {
    /// `points` holds each thing's place in the plane.
    pub fn new(site: &Site, plane: &Plane, points: &[Point]) -> Result<Self> {
        let (mut ranks, mut next_on_line) = (vec![None; points.len()], vec![None; points.len()]);
        let mut rank = 0;
        for mut members in lines_of(site.targets.iter().chain(&site.surroundings))?.into_values() {
            members.retain(|&index| {
                thing(site, index).hub_height_m.or(thing(site, index).rotor_diameter_m).is_none()
            });
            for (place, &index) in members.iter().enumerate() {
                (ranks[index], next_on_line[index]) =
                    (Some(rank + place), members.get(place + 1).copied());
            }
            // The gap parts one line from the next.
            rank += members.len() + 1;
        }
        let mut things = Vec::new();
        for (index, &point) in points.iter().enumerate() {
            let Target { width_m, rotor_diameter_m, hub_height_m, .. } = *thing(site, index);
            let radius_m = [width_m, rotor_diameter_m, hub_height_m]
                .into_iter()
                .flatten()
                .fold(USUAL_RADIUS_M, f64::max);
            things.push(boxed(
                [point, next_on_line[index].map_or(point, |next| points[next])],
                radius_m,
                index,
            ));
        }
        let mut edges = Vec::new();
        for (number, wire) in site.wires.iter().enumerate() {
            let vertices = wire.positions.iter().map(|&position| plane.checked_point(position));
            let vertices: Result<Vec<Point>> = vertices.collect();
            let vertices =
                vertices.map_err(|error| error.at(format_args!("wire {}", quoted(&wire.name))))?;
            for (first, edge) in vertices.windows(2).enumerate() {
                edges.push(boxed([edge[0], edge[1]], USUAL_RADIUS_M, (number, first)));
            }
        }
        let (mut zones, mut zones_everywhere) = (Vec::new(), Vec::new());
        for (index, zone) in site.zones.iter().enumerate() {
            match bounds_of(site, zone) {
                Some([low, high]) => zones.push(boxed([low.into(), high.into()], 0.0, index)),
                None => zones_everywhere.push(index),
            }
        }
        Ok(Self {
            things: RTree::bulk_load(things),
            ranks,
            next_on_line,
            edges: RTree::bulk_load(edges),
            zones: RTree::bulk_load(zones),
            zones_everywhere,
        })
    }

    /// For flights that stay within `reach_m` of a pad, margins included.
    pub fn near(&self, site: &Site, plane: &Plane, pad: [f64; 2], reach_m: f64) -> Near {
        let centre = plane.point(pad);
        let mut things = within(&self.things, centre, reach_m);
        let ends_of_spans: Vec<usize> =
            things.iter().filter_map(|&index| self.next_on_line[index]).collect();
        things.extend(ends_of_spans);
        things.sort_unstable();
        things.dedup();
        Near {
            things,
            edges: within(&self.edges, centre, reach_m),
            zones: self.zones_near(site, pad, reach_m),
        }
    }

    pub fn zones_near(&self, site: &Site, position: [f64; 2], reach_m: f64) -> Vec<usize> {
        let Some(reach) = Reach::around(site, position, reach_m) else {
            return (0..site.zones.len()).collect();
        };
        let [low, high] = reach.bounds();
        let mut windows = vec![[low, high]];
        if site.coordinates == Coordinates::Wgs84 {
            for turn_deg in [-360.0, 360.0] {
                windows.push(
                    [low, high].map(|[latitude, longitude]| [latitude, longitude + turn_deg]),
                );
            }
            // A zone with its numbers swapped must be found, to be refused.
            windows.push([low, high].map(|[latitude, longitude]| [longitude, latitude]));
        }
        let mut zones = self.zones_everywhere.clone();
        for [low, high] in windows {
            zones.extend(
                self.zones
                    .locate_in_envelope_intersecting(AABB::from_corners(low, high))
                    .map(|entry| entry.data),
            );
        }
        zones.sort_unstable();
        zones.dedup();
        zones
    }

    /// Copies of these things. A line that leaves and comes back is cut there, so that no wire joins its loose ends.
    pub fn copies(&self, site: &Site, things: &[usize]) -> Vec<Target> {
        let present: HashSet<usize> =
            things.iter().filter_map(|&index| self.ranks[index]).collect();
        let mut firsts: Vec<usize> = present.iter().copied().collect();
        firsts.retain(|&rank| rank == 0 || !present.contains(&(rank - 1)));
        firsts.sort_unstable();
        let copy = |&index: &usize| {
            let mut copy = thing(site, index).clone();
            match self.ranks[index] {
                Some(rank) => {
                    let first = firsts[firsts.partition_point(|&first| first <= rank) - 1];
                    copy.line = copy.line.map(|line| format!("{} #{first}", line.trim()));
                    copy.sequence = Some(rank as f64);
                }
                None => (copy.line, copy.sequence) = (None, None),
            }
            copy
        };
        things.iter().map(copy).collect()
    }
}

impl Near {
    /// Each unbroken run of the edges as a wire.
    pub fn wires(&self, site: &Site) -> Vec<Wire> {
        let runs = self.edges.chunk_by(|a, b| a.0 == b.0 && a.1 + 1 == b.1);
        let wire = |run: &[(usize, usize)]| {
            let ((number, first), whole) = (run[0], &site.wires[run[0].0]);
            let name = if whole.name.trim().is_empty() {
                format!("number {}", number + 1)
            } else {
                whole.name.clone()
            };
            Wire {
                name,
                positions: whole.positions[first..=first + run.len()].to_vec(),
                height_m: whole.height_m,
            }
        };
        runs.map(wire).collect()
    }
}

/// `None` for a fence, for a zone across the antimeridian, and for a faulty one.
fn bounds_of(site: &Site, zone: &Zone) -> Option<[[f64; 2]; 2]> {
    let [low, high] = match &zone.shape {
        _ if zone.stay_inside => return None,
        &Shape::Circle(centre, radius_m) => Reach::around(site, centre, radius_m.abs())?.bounds(),
        Shape::Polygon(rings) => {
            let (mut low, mut high) = ([f64::MAX; 2], [f64::MIN; 2]);
            for corner in rings.iter().flatten() {
                if !(corner[0] + corner[1]).is_finite() {
                    return None;
                }
                low = [0, 1].map(|axis| low[axis].min(corner[axis]));
                high = [0, 1].map(|axis| high[axis].max(corner[axis]));
            }
            [low, high]
        }
    };
    let is_plain_in_degrees = low[0] >= -90.0 && high[0] <= 90.0 && high[1] - low[1] < 180.0;
    let is_plain =
        low[0] <= high[0] && (site.coordinates == Coordinates::Local || is_plain_in_degrees);
    is_plain.then_some([low, high])
}
