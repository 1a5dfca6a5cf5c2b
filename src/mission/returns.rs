//! Where an autopilot's Return, which is a straight line to the depot, would cross a zone.

use crate::model::{Scenario, Sortie};
use crate::world::{Area, Outline, Point};

/// Shorter stretches are rounding.
const SHORTEST_M: f64 = 0.1;

/// A part of a sortie from which the straight way home is blocked.
pub struct BlockedStretch {
    pub points: Vec<Point>,
    pub zones: Vec<String>,
    /// The last target before it, and those within it.
    pub after_target: Option<String>,
    pub target_ids: Vec<String>,
}

impl BlockedStretch {
    pub fn length_m(&self) -> f64 {
        self.points.windows(2).map(|leg| (leg[1] - leg[0]).norm()).sum()
    }

    /// For people: where it is, and what blocks it.
    pub fn describe(&self) -> String {
        let place = match (self.target_ids.as_slice(), &self.after_target) {
            ([only], _) => format!("at {only}"),
            ([first, .., last], _) => format!("from {first} to {last}"),
            ([], Some(before)) => format!("after {before}"),
            ([], None) => "on the way out".into(),
        };
        format!("{:.0} m {place}, behind {}", self.length_m(), self.zones.join(" and "))
    }
}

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
            let edges = rings.iter().flat_map(|ring| ring.windows(2)).map(|it| [it[0], it[1]]);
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

    fn on_leg(&self, leg: [Point; 2]) -> impl Iterator<Item = ([f64; 2], &'a Area)> {
        let may_hide =
            move |it: &&Caster| it.screen.is_none_or(|it| self.behind(it, leg).is_some());
        self.casters.iter().filter(may_hide).flat_map(move |caster| {
            caster
                .edges
                .iter()
                .filter_map(move |&edge| Some((self.behind(edge, leg)?, caster.area)))
        })
    }

    pub fn fall_on(&self, sortie: &Sortie) -> bool {
        let mut legs = sortie.waypoints.windows(2).map(|leg| [leg[0].ground(), leg[1].ground()]);
        legs.any(|leg| {
            let length_m = (leg[1] - leg[0]).norm();
            self.on_leg(leg).any(|([first, last], _)| (last - first) * length_m > SHORTEST_M)
        })
    }

    pub fn stretches(&self, sortie: &Sortie) -> Vec<BlockedStretch> {
        let (mut stretches, mut after_target) = (Vec::<BlockedStretch>::new(), None);
        // How far along the sortie the present leg begins, and the last stretch ends.
        let (mut flown_m, mut blocked_until_m) = (0.0, f64::NEG_INFINITY);
        for pair in sortie.waypoints.windows(2) {
            let leg @ [from, to] = [pair[0].ground(), pair[1].ground()];
            let length_m = (to - from).norm();
            let mut spans: Vec<_> = self.on_leg(leg).collect();
            spans.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
            for (shares, area) in spans {
                let [start_m, end_m] = shares.map(|share| flown_m + share * length_m);
                let [start, end] = shares.map(|share| from + (to - from) * share);
                if start_m > blocked_until_m + SHORTEST_M {
                    let (points, after_target) = (vec![start], after_target.clone());
                    let (zones, target_ids) = (Vec::new(), Vec::new());
                    stretches.push(BlockedStretch { points, zones, after_target, target_ids });
                }
                let Some(stretch) = stretches.last_mut() else { continue };
                stretch.points.extend((end_m > blocked_until_m).then_some(end));
                blocked_until_m = blocked_until_m.max(end_m);
                stretch.zones.extend(Some(area.label()).filter(|it| !stretch.zones.contains(it)));
            }
            flown_m += length_m;
            if let Some(id) =
                pair[1].target_id.as_ref().filter(|&id| after_target.as_ref() != Some(id))
            {
                let open = stretches.last_mut().filter(|_| flown_m <= blocked_until_m + 1e-9);
                open.into_iter().for_each(|stretch| stretch.target_ids.push(id.clone()));
                after_target = Some(id.clone());
            }
        }
        stretches.retain(|stretch| stretch.length_m() > SHORTEST_M);
        stretches
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, Shape, Site, Target, Uav, Zone, plan};

    #[test]
    fn the_stretches_are_where_sampling_finds_the_straight_way_home_blocked() {
        let wall = vec![vec![[-150.0, 80.0], [120.0, 80.0], [120.0, 86.0], [-150.0, 86.0]]];
        let zones = vec![
            Zone::no_fly("wall", Shape::Polygon(wall)),
            Zone::no_fly("tank", Shape::Circle([-140.0, -70.0], 40.0)),
        ];
        let places = [("n", [20.0, 110.0]), ("e", [200.0, -20.0]), ("w", [-230.0, -115.0])];
        let targets = places.map(|(id, at)| Target::new(id, at, 5.0)).into();
        let site = Site { zones, origin: Some([37.0, -6.0]), ..Site::local([0.0; 2], targets) };
        let scenario = Scenario::new(&site, &Uav::new(9000.0, 10.0)).unwrap();
        let plan = plan(&scenario, &Options { iterations: Some(9), ..Options::default() });
        let (plan, mut sampled_m) = (plan.unwrap().plan, 0.0);
        for leg in plan.sorties[0].waypoints.windows(2) {
            let (from, step) = (leg[0].ground(), (leg[1].ground() - leg[0].ground()) / 1000.0);
            let is_blocked = |i: &i32| {
                let at = from + step * f64::from(*i);
                scenario.areas.iter().any(|area| area.clearance_m(at, scenario.depot) == 0.0)
            };
            sampled_m += step.norm() * (0..1000).filter(is_blocked).count() as f64;
        }
        let stretches = Shadows::new(&scenario).stretches(&plan.sorties[0]);
        let found_m: f64 = stretches.iter().map(BlockedStretch::length_m).sum();
        assert!(sampled_m > 200.0 && (found_m - sampled_m).abs() < 1.5, "{found_m} {sampled_m}");
        let mut within: Vec<_> = stretches.iter().flat_map(|it| it.target_ids.clone()).collect();
        within.sort();
        assert_eq!(within, ["n", "w"]);
        assert!(plan.warnings[0].contains("a straight Return would cross a zone"));
    }
}
