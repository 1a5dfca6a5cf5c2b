//! The checker's own test of a leg against the wires.
//!
//! It measures the distance in space to the wall under each span, where the planner has a height for each place.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::clearance::between_segments;
use super::legs::{TOLERANCE_M, Xyz, between, flat};
use crate::world::WireSpan;

/// Each step leaves two thirds of a leg, so these find the nearest point of any leg to well under a millimetre.
const NARROWINGS: usize = 64;

pub struct WireCheck<'a> {
    spans: RTree<GeomWithData<Rectangle<[f64; 2]>, &'a WireSpan>>,
    margin_m: f64,
}

impl<'a> WireCheck<'a> {
    pub fn new(spans: &'a [WireSpan], margin_m: f64) -> Self {
        let mut boxes = Vec::new();
        for span in spans {
            let ([a, b], reach_m) = (span.tops, span.half_width_m + margin_m);
            let low = [a.x.min(b.x) - reach_m, a.y.min(b.y) - reach_m];
            let high = [a.x.max(b.x) + reach_m, a.y.max(b.y) + reach_m];
            boxes.push(GeomWithData::new(Rectangle::from_corners(low, high), span));
        }
        Self { spans: RTree::bulk_load(boxes), margin_m }
    }

    pub fn fault(&self, from: Xyz, to: Xyz) -> Option<String> {
        let near = AABB::from_corners(flat(from), flat(to));
        for entry in self.spans.locate_in_envelope_intersecting(near) {
            let span = entry.data;
            let is_above = from[2].min(to[2]) >= span.tops[0].z.max(span.tops[1].z) + self.margin_m;
            let ends = span.tops.map(|top| [top.x, top.y]);
            let is_beside = || {
                between_segments([flat(from), flat(to)], ends) >= span.half_width_m + self.margin_m
            };
            if !is_above
                && !is_beside()
                && least_room_m(span, from, to) < self.margin_m - TOLERANCE_M
            {
                return Some(format!(
                    "comes within the margin of {} m of {}",
                    self.margin_m, span.label
                ));
            }
        }
        None
    }
}

/// The wall is convex, so along a straight leg the room falls to one least value, and then rises.
fn least_room_m(span: &WireSpan, from: Xyz, to: Xyz) -> f64 {
    let room_at = |share: f64| room_m(span, between(from, to, share));
    let (mut first, mut last) = (0.0, 1.0);
    for _ in 0..NARROWINGS {
        let third = (last - first) / 3.0;
        if room_at(first + third) < room_at(last - third) {
            last -= third;
        } else {
            first += third;
        }
    }
    room_at(first)
}

/// The distance from a point to the wall under a span. It is negative inside.
fn room_m(span: &WireSpan, [x, y, z]: Xyz) -> f64 {
    let [a, b] = span.tops;
    let length_m = (b.x - a.x).hypot(b.y - a.y);
    let along_m = ((x - a.x) * (b.x - a.x) + (y - a.y) * (b.y - a.y)) / length_m;
    let aside_m = ((y - a.y) * (b.x - a.x) - (x - a.x) * (b.y - a.y)).abs() / length_m;
    let (rise_m, over_first_m) = (b.z - a.z, z - a.z);

    // In the wall's own plane, the nearest point is on the top, on an end, or the point itself.
    let share = (along_m * length_m + over_first_m * rise_m) / (length_m.powi(2) + rise_m.powi(2));
    let share = share.clamp(0.0, 1.0);
    let to_top_m = (along_m - share * length_m).hypot(over_first_m - share * rise_m);
    let abreast_m = along_m.clamp(0.0, length_m);
    let is_below = over_first_m <= rise_m * abreast_m / length_m;
    let in_plane_m = if is_below { (along_m - abreast_m).abs() } else { to_top_m };
    if in_plane_m == 0.0 {
        aside_m - span.half_width_m
    } else {
        in_plane_m.hypot((aside_m - span.half_width_m).max(0.0))
    }
}
