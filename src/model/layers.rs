//! Sorts the zones that have heights: each is passed below, or above, or else counts as a wall.

use super::locator::invalid;
use super::range::Range;
use super::shot::DEFAULT_STANDOFF_M;
use super::site::{Altitude, Zone};
use super::visit::Visit;
use crate::error::{ErrorKind, Result};
use crate::world::{Area, HEIGHT_ERROR_M, Landscape, Layer, Level, Point, bounding_box};

/// A zone is overflown if that takes no more of a climb than this, or if a target is above it.
const WORTHWHILE_CLIMB_M: f64 = 20.0;
/// The ground under a zone is looked at in this many places each way.
const GROUND_SAMPLES: usize = 16;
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
        let mut sorted = Sorted::default();
        for (zone, area) in zones.iter().zip(areas) {
            let label = area.label();
            self.add(zone, area, &mut sorted).map_err(|error| error.at(label))?;
        }
        Ok(sorted)
    }

    fn add(&self, zone: &Zone, area: Area, sorted: &mut Sorted) -> Result<()> {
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
        } else if let Some(level) = floor.filter(|&floor| self.passes_below(&area, floor)) {
            sorted.layers.push(Layer { area, level, is_overflown: false });
        } else if let Some(level) = ceiling.filter(|&ceiling| self.passes_above(&area, ceiling)) {
            sorted.layers.push(Layer { area, level, is_overflown: true });
        } else {
            sorted.unlevelled.extend(is_unlevelled.then(|| area.name.clone()));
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
                takeoff_m.map(|takeoff_m| Level {
                    height_m: height_m - takeoff_m,
                    follows_ground: false,
                })
            }
        })
    }

    fn crossing_m(&self) -> f64 {
        match self.landscape.has_terrain() {
            true => self.altitude_m.max(self.landscape.clearance_m + HEIGHT_ERROR_M),
            false => self.altitude_m,
        }
    }

    /// How far a floor or a ceiling is above the lowest ground under its zone.
    fn over_lowest_ground_m(&self, area: &Area, level: Level) -> f64 {
        let ground = &self.landscape.ground;
        let Some(surface) = ground.surface.as_ref().filter(|_| !level.follows_ground) else {
            return level.height_m;
        };
        let mut places = area.outline.rings().swap_remove(0);
        let [low, high] = bounding_box(places[0], places.iter().copied());
        let (low, high) = (low.sup(&surface.bounds[0]), high.inf(&surface.bounds[1]));
        for index in 0..GROUND_SAMPLES.pow(2) {
            let shares = [index % GROUND_SAMPLES, index / GROUND_SAMPLES]
                .map(|step| (step as f64 + 0.5) / GROUND_SAMPLES as f64);
            let place = low + (high - low).component_mul(&nalgebra::Vector2::from(shares));
            if area.outline.contains(place) {
                places.push(place);
            }
        }
        let lowest_m =
            places.into_iter().filter_map(|place| ground.height_m(place)).reduce(f64::min);
        level.height_m - lowest_m.unwrap_or(0.0)
    }

    fn passes_below(&self, area: &Area, floor: Level) -> bool {
        self.over_lowest_ground_m(area, floor) - self.margin_m.max(1.0) >= self.crossing_m()
    }

    fn passes_above(&self, area: &Area, ceiling: Level) -> bool {
        let Landscape { ground, max_height_m, .. } = self.landscape;
        let is_near = |point: Point| area.clearance_m(point, point) <= self.margin_m;
        // One that ends below the ground at the depot is no bar to a take-off.
        if is_near(self.depot) && ceiling.over_ground_at(0.0) + self.margin_m > 0.0 {
            return false;
        }
        let is_possible = |needed_m: f64| needed_m + HEIGHT_ERROR_M <= *max_height_m;
        let is_worthwhile = |needed_m: f64| needed_m <= self.crossing_m() + WORTHWHILE_CLIMB_M;
        let has_target_above = |visit: &Visit| {
            let ground_m = ground.height_m(visit.position.xy()).unwrap_or(0.0);
            let needed_m = ceiling.over_ground_at(ground_m) + self.margin_m - ground_m;
            let is_above = is_worthwhile(needed_m) || visit.position.z - ground_m >= needed_m;
            // An aimed camera may be lifted, and needs room all round its subject.
            let standoff_m =
                visit.aim.as_ref().map_or(0.0, |aim| aim.standoff_m.min(DEFAULT_STANDOFF_M));
            let at = visit.position.xy();
            is_possible(needed_m)
                && (is_above || visit.aim.is_some())
                && area.clearance_m(at, at) <= self.margin_m + standoff_m
        };
        let needed_m = self.over_lowest_ground_m(area, ceiling) + self.margin_m;
        (is_possible(needed_m) && is_worthwhile(needed_m))
            || is_near(self.depot)
            || self.visits.iter().any(has_target_above)
    }
}
