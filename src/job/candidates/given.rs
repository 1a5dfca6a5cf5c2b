//! Places to try on the user's own points, roads and areas.

use geo::{BoundingRect, Contains, InteriorPoint, LineString, Polygon};
use nalgebra::Vector2;

use super::region::Surveyed;
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::limits;
use crate::model::{LaunchPlace, LaunchSite, is_printable};
use crate::world::{Point, coord};

/// Far from every target, a road is sampled only often enough to tell how far off it is: at this share of that.
const FAR_STEP_SHARE: f64 = 0.05;
/// An area's edge is tried this far inside it.
const INSET_M: f64 = 2.0;
/// The inside of an area is tried in no more places than this.
const MOST_IN_AREA: f64 = 100_000.0;

pub struct Seed {
    pub name: String,
    /// In the site's coordinates, and in the job's plane.
    pub position: [f64; 2],
    pub point: Point,
    /// The user gave this very point.
    pub is_point: bool,
}

pub struct Sampler<'a> {
    pub whole: &'a Surveyed<'a>,
    pub spacing_m: f64,
    /// No target is served from farther.
    pub reach_m: f64,
}

impl Sampler<'_> {
    pub fn seeds(&self) -> Result<Vec<Seed>> {
        let sites = &self.whole.job.crew.launch_sites;
        let (mut seeds, mut vertices) = (Vec::new(), 0);
        for (site, number) in sites.iter().zip(1..) {
            let name: String = site
                .name
                .trim()
                .chars()
                .filter(|&c| is_printable(c))
                .take(limits::ID_BYTES)
                .collect();
            let name = if name.is_empty() { number.to_string() } else { name };
            vertices += match &site.place {
                LaunchPlace::Point(_) => 1,
                LaunchPlace::Road(road) => road.len(),
                LaunchPlace::Area(rings) => rings.iter().map(Vec::len).sum(),
            };
            self.sample(site, &name, &mut seeds)
                .map_err(|error| error.at(format_args!("launch site {}", quoted(&name))))?;
            if seeds.len() > limits::CANDIDATES || vertices > limits::LAUNCH_SITE_VERTICES {
                let message = format!(
                    "the launch sites are past the limit of {} vertices, or of {} places to try; cut them to the job's surroundings",
                    limits::LAUNCH_SITE_VERTICES,
                    limits::CANDIDATES
                );
                return Err(Error::new(ErrorKind::InvalidSite, message));
            }
        }
        Ok(seeds)
    }

    fn sample(&self, site: &LaunchSite, name: &str, seeds: &mut Vec<Seed>) -> Result<()> {
        let plane = &self.whole.job.plane;
        let points = |positions: &Vec<[f64; 2]>| -> Result<Vec<Point>> {
            positions.iter().map(|&position| plane.checked_point(position)).collect()
        };
        let seed = |name: String, point: Point| Seed {
            name,
            position: plane.position(point),
            point,
            is_point: false,
        };
        match &site.place {
            &LaunchPlace::Point(position) => {
                seeds.push(Seed {
                    name: name.into(),
                    position,
                    point: plane.checked_point(position)?,
                    is_point: true,
                });
            }
            LaunchPlace::Road(road) => {
                for (along_m, point, _) in self.along(&points(road)?) {
                    seeds.push(seed(format!("{name} at {along_m:.0} m"), point));
                }
            }
            LaunchPlace::Area(rings) => {
                let rings: Vec<Vec<Point>> = rings.iter().map(points).collect::<Result<_>>()?;
                seeds.extend(self.within(&rings).into_iter().map(|point| seed(name.into(), point)));
            }
        }
        Ok(())
    }

    /// How much farther than its reach the nearest target is.
    fn beyond_m(&self, point: Point) -> f64 {
        let nearest = self.whole.targets.within(point.into(), f64::INFINITY).next();
        let visits = &self.whole.job.overview.visits;
        nearest.map_or(f64::INFINITY, |target| {
            (visits[target].position.xy() - point).norm() - self.reach_m
        })
    }

    /// Places on a line, each with its distance along it and the line's direction there.
    fn along(&self, line: &[Point]) -> Vec<(f64, Point, Vector2<f64>)> {
        let (mut places, mut passed_m, mut next_m) = (Vec::new(), 0.0, 0.0);
        let mut direction = Vector2::x();
        for edge in line.windows(2).filter(|edge| edge[0] != edge[1]) {
            let length_m = (edge[1] - edge[0]).norm();
            direction = (edge[1] - edge[0]) / length_m;
            while next_m < passed_m + length_m && places.len() <= limits::CANDIDATES {
                let point = edge[0] + direction * (next_m - passed_m);
                places.push((next_m, point, direction));
                next_m += self.spacing_m.max(FAR_STEP_SHARE * self.beyond_m(point));
            }
            passed_m += length_m;
        }
        // A dead end may be as near as the road gets.
        places.extend(line.last().map(|&end| (passed_m, end, direction)));
        places
    }

    fn within(&self, rings: &[Vec<Point>]) -> Vec<Point> {
        let mut lines =
            rings.iter().map(|ring| ring.iter().copied().map(coord).collect::<LineString>());
        let polygon = Polygon::new(lines.next().unwrap_or_else(LineString::empty), lines.collect());
        let Some(bounds) = polygon.bounding_rect() else { return Vec::new() };
        let mut places = Vec::from_iter(
            polygon.interior_point().map(|middle| Point::new(middle.x(), middle.y())),
        );
        let mut tried = Vec::new();
        for ring in rings {
            for (_, point, direction) in
                self.along(&[&ring[..], &ring[..ring.len().min(1)]].concat())
            {
                let inward = Vector2::new(-direction.y, direction.x) * INSET_M;
                tried.extend([point + inward, point - inward]);
            }
        }
        let step_m = self.spacing_m.max((bounds.width() * bounds.height() / MOST_IN_AREA).sqrt());
        for column in 1..(bounds.width() / step_m).ceil() as usize {
            for row in 1..(bounds.height() / step_m).ceil() as usize {
                let point = Point::new(
                    bounds.min().x + step_m * column as f64,
                    bounds.min().y + step_m * row as f64,
                );
                tried.extend(Some(point).filter(|&point| self.beyond_m(point) <= 0.0));
            }
        }
        places.extend(tried.into_iter().filter(|&point| polygon.contains(&coord(point))));
        places
    }
}
