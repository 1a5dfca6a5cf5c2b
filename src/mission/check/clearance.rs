//! The checker's own geometry: how close a leg comes to a zone as the user drew it.

use crate::world::{Area, Outline};

type Xy = [f64; 2];

pub struct Border<'a> {
    pub area: &'a Area,
    edges: Vec<[Xy; 2]>,
    /// Each ring's edges, the outside first.
    rings: Vec<std::ops::Range<usize>>,
    low: Xy,
    high: Xy,
}

impl<'a> Border<'a> {
    pub fn new(area: &'a Area) -> Self {
        let mut border = Self {
            area,
            edges: Vec::new(),
            rings: Vec::new(),
            low: [f64::INFINITY; 2],
            high: [f64::NEG_INFINITY; 2],
        };
        for ring in area.outline.rings() {
            let start = border.edges.len();
            border.edges.extend(ring.windows(2).map(|pair| [pair[0].into(), pair[1].into()]));
            border.rings.push(start..border.edges.len());
        }
        for [corner, _] in &border.edges {
            border.low = [0, 1].map(|axis| border.low[axis].min(corner[axis]));
            border.high = [0, 1].map(|axis| border.high[axis].max(corner[axis]));
        }
        border
    }

    /// The least distance from the leg to the forbidden side, exact wherever it is below `enough_m`.
    /// 0 if the leg touches or enters it.
    pub fn clearance_m(&self, from: Xy, to: Xy, enough_m: f64) -> f64 {
        let is_far = |low: Xy, high: Xy| {
            (0..2).any(|axis| {
                from[axis].min(to[axis]) > high[axis] + enough_m
                    || from[axis].max(to[axis]) < low[axis] - enough_m
            })
        };
        match self.area.outline {
            Outline::Circle { centre, radius_m } if self.area.stay_inside => {
                (radius_m - apart(centre.into(), from).max(apart(centre.into(), to))).max(0.0)
            }
            Outline::Circle { centre, radius_m } => {
                (to_segment(centre.into(), [from, to]) - radius_m).max(0.0)
            }
            Outline::Polygon(_) if !self.area.stay_inside && is_far(self.low, self.high) => {
                f64::INFINITY
            }
            Outline::Polygon(_) if self.holds(from) != self.area.stay_inside => 0.0,
            Outline::Polygon(_) => {
                let near = self.edges.iter().filter(|[a, b]| {
                    !is_far([a[0].min(b[0]), a[1].min(b[1])], [a[0].max(b[0]), a[1].max(b[1])])
                });
                near.map(|&edge| between_segments([from, to], edge)).fold(f64::INFINITY, f64::min)
            }
        }
    }

    fn holds(&self, point: Xy) -> bool {
        let is_passed = |&&[a, b]: &&[Xy; 2]| {
            (a[1] <= point[1]) != (b[1] <= point[1]) && (side([a, b], point) > 0.0) == (b[1] > a[1])
        };
        let mut within = self
            .rings
            .iter()
            .map(|ring| self.edges[ring.clone()].iter().filter(is_passed).count() % 2 == 1);
        within.next() == Some(true) && !within.any(|in_hole| in_hole)
    }
}

fn apart(a: Xy, b: Xy) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// Positive if the point is left of the line.
fn side([a, b]: [Xy; 2], point: Xy) -> f64 {
    (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])
}

pub fn to_segment(point: Xy, [a, b]: [Xy; 2]) -> f64 {
    let (dx, dy) = (b[0] - a[0], b[1] - a[1]);
    let share = (((point[0] - a[0]) * dx + (point[1] - a[1]) * dy)
        / (dx * dx + dy * dy).max(1e-30))
    .clamp(0.0, 1.0);
    apart(point, [a[0] + share * dx, a[1] + share * dy])
}

pub fn between_segments(p: [Xy; 2], q: [Xy; 2]) -> f64 {
    if side(p, q[0]) * side(p, q[1]) < 0.0 && side(q, p[0]) * side(q, p[1]) < 0.0 {
        return 0.0;
    }
    to_segment(p[0], q).min(to_segment(p[1], q)).min(to_segment(q[0], p)).min(to_segment(q[1], p))
}
