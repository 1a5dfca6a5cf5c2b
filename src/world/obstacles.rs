//! The border of the space that may be flown: the zones grown by their margin, and merged.

use geo::algorithm::buffer::{BufferStyle, LineCap, LineJoin};
use geo::orient::Direction;
use geo::{
    BooleanOps, BoundingRect, Buffer, Euclidean, Intersects, Length, LineString, MultiLineString,
    MultiPolygon, Orient, Polygon, Rect, unary_union,
};
use nalgebra::Vector2;
use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{AABB, RTree, SelectionFunction};

use super::area::{Area, Outline, Point, coord, regular_polygon};

/// Paths keep this far from the border, so that no test of a path is a borderline one.
const STANDOFF_M: f64 = 0.02;
/// Covers the rounding in growing and merging.
const SLACK_M: f64 = 0.05;
/// How far a polygon may stand outside the arc that it replaces. Finer takes longer to search.
const ARC_ERROR_M: f64 = 1.0;
/// The fewest and the most sides of a polygon that replaces a whole circle.
const ARC_SIDES: [usize; 2] = [12, 96];

/// A corner that juts into free space. Shortest paths bend only at these.
#[derive(Clone, Copy)]
pub struct Corner {
    at: Point,
    /// Unit vectors along its two edges.
    edges: [Vector2<f64>; 2],
    /// Just off the corner, in free space.
    pub waypoint: Point,
}

impl Corner {
    /// Whether the line to `other` grazes the corner. If not, no shortest path bends here for it.
    pub fn is_tangent_to(&self, other: Point) -> bool {
        let direction = other - self.at;
        let sides = self.edges.map(|edge| edge.perp(&direction));
        sides[0].min(sides[1]) > -2.0 * STANDOFF_M || sides[0].max(sides[1]) < 2.0 * STANDOFF_M
    }

    pub fn is_bitangent_to(&self, other: &Self) -> bool {
        self.is_tangent_to(other.at) && other.is_tangent_to(self.at)
    }
}

pub struct Obstacles {
    /// Each edge has forbidden space on its left.
    edges: RTree<Line<[f64; 2]>>,
    corners: Vec<Corner>,
    /// With a fence, everything far away is forbidden.
    is_fenced: bool,
}

impl Obstacles {
    /// `bounds` holds every place that a path may start or end at.
    pub fn new(areas: &[Area], margin_m: f64, bounds: [Point; 2]) -> Self {
        let grown = |stay_inside: bool| {
            areas
                .iter()
                .filter(move |area| area.stay_inside == stay_inside)
                .map(|area| with_margin(area, margin_m + SLACK_M))
        };
        let zones = unary_union(&near_enough(grown(false).collect(), bounds));
        // Forbidden space is on the left of a zone's anticlockwise outside, and of a fence's clockwise one.
        let fence = grown(true).reduce(|both, other| both.intersection(&other));
        let border = match &fence {
            Some(fence) => fence.difference(&zones).orient(Direction::Reversed),
            None => zones.orient(Direction::Default),
        };
        let rings = border
            .iter()
            .flat_map(|polygon| [polygon.exterior()].into_iter().chain(polygon.interiors()));
        let rings: Vec<Vec<Point>> = rings
            .map(|ring| ring.coords().skip(1).map(|at| Point::new(at.x, at.y)).collect())
            .collect();
        let triples = || {
            rings.iter().flat_map(|ring| {
                (0..ring.len()).map(|i| [0, 1, 2].map(|step| ring[(i + step) % ring.len()]))
            })
        };
        Self {
            edges: RTree::bulk_load(
                triples()
                    .filter(|[a, b, _]| a != b)
                    .map(|[a, b, _]| Line::new(a.into(), b.into()))
                    .collect(),
            ),
            corners: triples().filter_map(corner).collect(),
            is_fenced: fence.is_some(),
        }
    }

    pub fn corners(&self) -> &[Corner] {
        &self.corners
    }

    /// How far the point is from the border.
    pub fn distance_m(&self, point: Point) -> f64 {
        let nearest = self.edges.nearest_neighbor_with_distance_2(point.into());
        nearest.map_or(f64::INFINITY, |(_, squared)| squared.sqrt())
    }

    /// Whether the straight leg stays off the border.
    pub fn is_clear(&self, from: Point, to: Point) -> bool {
        self.edges.locate_with_selection_function(Crossing::new(from, to)).next().is_none()
    }

    /// By the parity of the edges on the way east.
    pub fn is_free(&self, point: Point) -> bool {
        let east = self
            .edges
            .locate_in_envelope_intersecting(AABB::from_corners(point.into(), [f64::MAX, point.y]));
        let crosses = |edge: &&Line<[f64; 2]>| {
            let ([x0, y0], [x1, y1]) = (edge.from, edge.to);
            (y0 > point.y) != (y1 > point.y)
                && x0 + (point.y - y0) / (y1 - y0) * (x1 - x0) > point.x
        };
        (east.filter(crosses).count() % 2 == 1) == self.is_fenced && self.is_clear(point, point)
    }

    /// Free places just across the border from a point that is not free, nearest first.
    pub fn exits(&self, point: Point, edges_tried: usize) -> impl Iterator<Item = Point> + '_ {
        let across = move |edge: &Line<[f64; 2]>| {
            let (from, along) =
                (Point::from(edge.from), Point::from(edge.to) - Point::from(edge.from));
            let (length_m, direction) = (along.norm(), along.normalize());
            let inset_m = (4.0 * STANDOFF_M).min(length_m / 2.0);
            let along_m = (point - from).dot(&direction).max(inset_m).min(length_m - inset_m);
            from + direction * along_m + Vector2::new(direction.y, -direction.x) * STANDOFF_M
        };
        self.edges
            .nearest_neighbor_iter(point.into())
            .take(edges_tried)
            .map(across)
            .filter(|&exit| self.is_free(exit))
    }
}

fn corner([before, at, after]: [Point; 3]) -> Option<Corner> {
    let edges = [(before - at).try_normalize(1e-9)?, (after - at).try_normalize(1e-9)?];
    let outward =
        Vector2::new(edges[1].y - edges[0].y, edges[0].x - edges[1].x).try_normalize(1e-9)?;
    (edges[1].perp(&edges[0]) > 1e-12).then(|| Corner {
        at,
        edges,
        waypoint: at + outward * STANDOFF_M,
    })
}

/// A zone grown, or a fence shrunk, by at least the margin.
fn with_margin(area: &Area, margin_m: f64) -> MultiPolygon {
    let sides = |radius_m: f64| {
        ((std::f64::consts::PI / (radius_m / (radius_m + ARC_ERROR_M)).acos()).ceil() as usize)
            .clamp(ARC_SIDES[0], ARC_SIDES[1])
    };
    let stretch = |sides: usize| 1.0 / (std::f64::consts::PI / sides as f64).cos();
    match &area.outline {
        Outline::Circle { radius_m, .. } if area.stay_inside && *radius_m <= margin_m => {
            MultiPolygon::empty()
        }
        Outline::Circle { centre, radius_m } => {
            let count = sides(radius_m + margin_m);
            let reach_m = if area.stay_inside {
                radius_m - margin_m
            } else {
                (radius_m + margin_m) * stretch(count)
            };
            Polygon::new(
                regular_polygon(*centre, reach_m, count)
                    .into_iter()
                    .map(coord)
                    .collect::<LineString>(),
                Vec::new(),
            )
            .into()
        }
        Outline::Polygon(polygon) => {
            // A rounded corner's chords lie inside its arc, so the arc is widened until they do not.
            let count = sides(margin_m);
            let distance_m = margin_m * stretch(count) * if area.stay_inside { -1.0 } else { 1.0 };
            let step_rad = std::f64::consts::TAU / count as f64;
            let style = |distance_m| {
                BufferStyle::new(distance_m)
                    .line_join(LineJoin::Round(step_rad))
                    .line_cap(LineCap::Round(step_rad))
            };
            // The union with nothing untangles a ring that crosses itself.
            let solid = polygon.union(&MultiPolygon::empty()).orient(Direction::Default);
            let body = solid.buffer_with_style(style(distance_m)).orient(Direction::Default);
            // It also drops every part that has no width, which must be kept clear of all the same.
            let edges: MultiLineString = polygon.rings().cloned().collect();
            let kept_m: f64 = solid.rings().map(|ring| Euclidean.length(ring)).sum();
            if Euclidean.length(&edges) - kept_m < SLACK_M {
                return body;
            }
            let band = edges.buffer_with_style(style(distance_m.abs()));
            if area.stay_inside { body.difference(&band) } else { body.union(&band) }
                .orient(Direction::Default)
        }
    }
}

/// A shortest path stays within the box around its ends and the zones that touch that box, again and
/// again. Leaving the others out keeps a whole country's file quick and precise.
fn near_enough(mut far: Vec<MultiPolygon>, bounds: [Point; 2]) -> Vec<MultiPolygon> {
    let (mut near, mut within) = (Vec::new(), Rect::new(coord(bounds[0]), coord(bounds[1])));
    loop {
        let before = near.len();
        near.extend(far.extract_if(.., |zone| {
            zone.bounding_rect().is_some_and(|zone| zone.intersects(&within))
        }));
        let corners = near[before..]
            .iter()
            .filter_map(BoundingRect::bounding_rect)
            .chain([within])
            .flat_map(|rect| [rect.min(), rect.max()]);
        match corners.collect::<LineString>().bounding_rect() {
            Some(wider) if near.len() > before => within = wider,
            _ => return near,
        }
    }
}

/// Selects the edges, or the boxes, that a leg crosses or touches.
pub struct Crossing {
    from: Point,
    along: Vector2<f64>,
}

impl Crossing {
    pub fn new(from: Point, to: Point) -> Self {
        Self { from, along: to - from }
    }

    /// The leg's box overlaps this one, and its line does not pass it by.
    fn may_cross(&self, low: [f64; 2], high: [f64; 2]) -> bool {
        let half = Vector2::new(high[0] - low[0], high[1] - low[1]) / 2.0 + Vector2::repeat(1e-6);
        let offset = nalgebra::center(&low.into(), &high.into()) - (self.from + self.along / 2.0);
        let reach = self.along.abs();
        (offset.x.abs() <= half.x + reach.x / 2.0)
            & (offset.y.abs() <= half.y + reach.y / 2.0)
            & (self.along.perp(&offset).abs() <= half.x * reach.y + half.y * reach.x)
    }
}

impl SelectionFunction<Line<[f64; 2]>> for Crossing {
    fn should_unpack_parent(&self, envelope: &AABB<[f64; 2]>) -> bool {
        self.may_cross(envelope.lower(), envelope.upper())
    }

    fn should_unpack_leaf(&self, edge: &Line<[f64; 2]>) -> bool {
        let (a, b) = (Point::from(edge.from), Point::from(edge.to));
        self.along.perp(&(a - self.from)) * self.along.perp(&(b - self.from)) <= 0.0
            && (b - a).perp(&(self.from - a)) * (b - a).perp(&(self.from + self.along - a)) <= 0.0
            && self.may_cross(a.inf(&b).into(), a.sup(&b).into())
    }
}

impl<T> SelectionFunction<GeomWithData<Rectangle<[f64; 2]>, T>> for Crossing {
    fn should_unpack_parent(&self, envelope: &AABB<[f64; 2]>) -> bool {
        self.may_cross(envelope.lower(), envelope.upper())
    }
}
