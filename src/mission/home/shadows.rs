//! Where the straight line to the depot crosses a zone that is flown round.

use crate::model::Scenario;
use crate::world::{Area, Outline, Point};

/// The zones as seen from the depot.
pub struct Shadows<'a> {
    depot: Point,
    casters: Vec<Caster<'a>>,
}

struct Caster<'a> {
    area: &'a Area,
    /// One edge whose shadow holds all of the zone, if the depot is far enough from it.
    screen: Option<[Point; 2]>,
    edges: Vec<[Point; 2]>,
}

/// Where the tangents from the depot touch a circle. `None` from inside it.
fn chord(depot: Point, centre: Point, radius_m: f64) -> Option<[Point; 2]> {
    let back = depot - centre;
    let cos = radius_m / back.norm();
    let across = nalgebra::Vector2::new(-back.y, back.x) * cos * (1.0 - cos * cos).sqrt();
    (cos < 1.0).then(|| [1.0, -1.0].map(|side| centre + back * cos * cos + across * side))
}

impl<'a> Shadows<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let depot = scenario.depot;
        let caster = |area: &'a Area| {
            if let Outline::Circle { centre, radius_m } = area.outline {
                let edges = chord(depot, centre, radius_m).into_iter().collect();
                return Caster { area, screen: None, edges };
            }
            let rings = area.outline.rings();
            let centre = rings[0][0];
            let radius_m = rings[0].iter().map(|at| (at - centre).norm()).fold(0.0, f64::max);
            let close_to_depot = |end: Point| depot + (end - depot) * 1e-6;
            let edges =
                rings.iter().flat_map(|ring| ring.windows(2)).map(|edge| [edge[0], edge[1]]);
            let screen = chord(depot, centre, radius_m).map(|ends| ends.map(close_to_depot));
            Caster { area, screen, edges: edges.collect() }
        };
        Self { depot, casters: scenario.areas.iter().map(caster).collect() }
    }

    /// The shares of a leg between which it lies behind an edge.
    fn behind(&self, [a, b]: [Point; 2], [from, to]: [Point; 2]) -> Option<[f64; 2]> {
        let turn = (a - self.depot).perp(&(b - self.depot));
        let (a, b) = if turn > 0.0 { (a, b) } else { (b, a) };
        let (mut first, mut last) = (0.0_f64, 1.0_f64);
        // The shadow is on the left of each of these three lines.
        for (start, end) in [(self.depot, a), (b, self.depot), (b, a)] {
            let [at_from, at_to] = [from, to].map(|at| (end - start).perp(&(at - start)));
            match (at_from > 0.0, at_to > 0.0) {
                (false, false) => return None,
                (false, true) => first = first.max(at_from / (at_from - at_to)),
                (true, false) => last = last.min(at_from / (at_from - at_to)),
                (true, true) => {}
            }
        }
        (first < last && turn != 0.0).then_some([first, last])
    }

    /// Each zone that hides the depot from a part of a leg, with the shares between which it does.
    pub fn on_leg(&self, leg: [Point; 2]) -> impl Iterator<Item = ([f64; 2], &'a Area)> {
        let may_hide = move |caster: &&Caster| {
            caster.screen.is_none_or(|screen| self.behind(screen, leg).is_some())
        };
        self.casters.iter().filter(may_hide).flat_map(move |caster| {
            caster
                .edges
                .iter()
                .filter_map(move |&edge| Some((self.behind(edge, leg)?, caster.area)))
        })
    }
}
