//! Sorts the zones that have heights: each is passed below, or above, or else counts as a wall.

use super::locator::invalid;
use super::range::Range;
use super::site::{Altitude, Zone};
use super::visit::Visit;
use crate::error::{ErrorKind, Result};
use crate::world::{Area, HEIGHT_ERROR_M, Landscape, Layer, Level, Point};

/// A zone is overflown if that takes no more of a climb than this, or if a target is above it.
const WORTHWHILE_CLIMB_M: f64 = 20.0;
/// Flight level 1000 and "unlimited" are both within this.
const HEIGHTS_M: Range = Range(-1000.0, 1e6);

pub struct Sorter<'a> {
    pub landscape: &'a Landscape,
    pub visits: &'a [Visit],
    pub depot: Point,
    pub altitude_m: f64,
    pub margin_m: f64,
}

#[derive(Default)]
pub struct Sorted {
    /// Kept out of at every height.
    pub walls: Vec<Area>,
    pub layers: Vec<Layer>,
    /// The zones with a height above the sea that could not be used, since the depot's is unknown.
    pub unlevelled: Vec<String>,
}

impl Sorter<'_> {
    pub fn sort(&self, zones: &[Zone], areas: Vec<Area>) -> Result<Sorted> {
        let grounds_m = || {
            let ground = &self.landscape.ground;
            self.visits.iter().filter_map(|visit| ground.height_m(visit.position.xy()))
        };
        let ground_m = [grounds_m().fold(0.0, f64::min), grounds_m().fold(0.0, f64::max)];
        let mut sorted = Sorted::default();
        for (zone, area) in zones.iter().zip(areas) {
            let label = area.label();
            self.add(zone, area, ground_m, &mut sorted).map_err(|error| error.at(label))?;
        }
        Ok(sorted)
    }

    /// `ground_m` holds the lowest and the highest ground at the depot and the targets.
    fn add(&self, zone: &Zone, area: Area, ground_m: [f64; 2], sorted: &mut Sorted) -> Result<()> {
        let [floor, ceiling] =
            [self.level("its floor", zone.floor)?, self.level("its ceiling", zone.ceiling)?];
        let is_raised = !matches!(
            zone.floor,
            None | Some(Altitude::AboveGround(..=0.0) | Altitude::AboveSea(..=0.0))
        );
        let is_unlevelled =
            (is_raised && floor.is_none()) || (zone.ceiling.is_some() && ceiling.is_none());
        if let Some((floor, ceiling)) = floor.zip(ceiling)
            && floor.follows_ground == ceiling.follows_ground
            && floor.height_m > ceiling.height_m
        {
            return Err(invalid("its floor is above its ceiling"));
        }
        if area.stay_inside {
            if is_raised {
                return Err(invalid(
                    "a fence cannot have a floor, since sorties begin on the ground",
                ));
            } else if is_unlevelled {
                return Err(invalid(
                    "its ceiling is above the sea, which needs terrain or the depot's elevation",
                ));
            }
            sorted.layers.extend(ceiling.map(|level| Layer {
                area: area.clone(),
                level,
                is_overflown: false,
            }));
            sorted.walls.push(area);
        } else if let Some(level) = floor.filter(|&floor| self.passes_below(floor, ground_m[0])) {
            sorted.layers.push(Layer { area, level, is_overflown: false });
        } else if let Some(level) = ceiling.filter(|&it| self.passes_above(&area, it, ground_m[1]))
        {
            sorted.layers.push(Layer { area, level, is_overflown: true });
        } else {
            sorted.unlevelled.extend(is_unlevelled.then(|| format!("{:?}", area.name)));
            sorted.walls.push(area);
        }
        Ok(())
    }

    fn level(&self, name: &str, altitude: Option<Altitude>) -> Result<Option<Level>> {
        let check = |height_m| HEIGHTS_M.check(ErrorKind::InvalidSite, name, height_m);
        Ok(match altitude {
            None => None,
            Some(Altitude::AboveGround(height_m)) => {
                Some(Level { height_m: check(height_m)?, follows_ground: true })
            }
            Some(Altitude::AboveSea(height_m)) => {
                let (height_m, takeoff_m) =
                    (check(height_m)?, self.landscape.ground.takeoff_elevation_m);
                takeoff_m.map(|it| Level { height_m: height_m - it, follows_ground: false })
            }
        })
    }

    fn crossing_m(&self) -> f64 {
        match self.landscape.has_terrain() {
            true => self.altitude_m.max(self.landscape.clearance_m + HEIGHT_ERROR_M),
            false => self.altitude_m,
        }
    }

    fn passes_below(&self, floor: Level, lowest_ground_m: f64) -> bool {
        floor.over_ground_at(lowest_ground_m) - self.margin_m.max(1.0)
            >= lowest_ground_m + self.crossing_m()
    }

    fn passes_above(&self, area: &Area, ceiling: Level, highest_ground_m: f64) -> bool {
        let needed_m = ceiling.over_ground_at(highest_ground_m) - highest_ground_m + self.margin_m;
        let is_near = |point: Point| area.clearance_m(point, point) <= self.margin_m;
        let is_above = |visit: &Visit| {
            let ground_m = self.landscape.ground.height_m(visit.position.xy()).unwrap_or(0.0);
            visit.position.z >= ceiling.over_ground_at(ground_m) + self.margin_m
                && is_near(visit.position.xy())
        };
        // One that ends below the ground at the depot is no bar to a take-off.
        let bars_takeoff = is_near(self.depot) && ceiling.over_ground_at(0.0) + self.margin_m > 0.0;
        !bars_takeoff
            && needed_m + HEIGHT_ERROR_M <= self.landscape.max_height_m
            && (needed_m <= self.crossing_m() + WORTHWHILE_CLIMB_M
                || self.visits.iter().any(is_above))
    }
}
