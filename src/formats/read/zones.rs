//! Settles what a file of zones left in doubt: it is harmless, or it stops the run.

use std::collections::HashSet;

use geo::{Intersects, LineString, Polygon};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::input::Input;
use crate::error::{Error, Remedy, Result, listed};
use crate::model::{Reach, Shape, Site};

/// The doubts that matter: not a target or the depot of the site, not a label within a zone, and not out of reach.
/// `file` must be in the site's coordinates.
pub fn open_doubts(file: &Input, site: &Site, reach: Option<&Reach>) -> Vec<String> {
    if file.doubts.is_empty() {
        return Vec::new();
    }
    // To a tenth of a metre, in degrees.
    let key = |position: [f64; 2]| position.map(|figure| (figure * 1e6).round() as i64);
    let places: HashSet<_> =
        site.targets.iter().map(|target| target.position).chain(site.depot).map(key).collect();
    let (mut centres, mut polygons) = (HashSet::new(), Vec::new());
    for zone in &file.site.zones {
        match &zone.shape {
            &Shape::Circle(centre, _) => _ = centres.insert(key(centre)),
            // A point within a fence may well be an obstacle.
            Shape::Polygon(rings) if !zone.stay_inside => {
                polygons.extend(rings.first().and_then(boxed))
            }
            Shape::Polygon(_) => {}
        }
    }
    let polygons = RTree::bulk_load(polygons);
    let is_label = |position: [f64; 2]| {
        places.contains(&key(position))
            || centres.contains(&key(position))
            || polygons
                .locate_all_at_point(position)
                .any(|zone| zone.data.intersects(&geo::Coord::from(position)))
    };
    let open = file.doubts.iter().filter(|doubt| {
        doubt.position.is_none_or(|at| {
            reach.is_none_or(|reach| reach.holds(at)) && !(doubt.may_be_label && is_label(at))
        })
    });
    open.map(|doubt| doubt.message.clone()).collect()
}

fn boxed(ring: &Vec<[f64; 2]>) -> Option<GeomWithData<Rectangle<[f64; 2]>, Polygon>> {
    let is_finite = !ring.is_empty() && ring.iter().flatten().all(|figure| figure.abs() < 1e12);
    let bounds = || Rectangle::from_aabb(rstar::AABB::from_points(ring));
    is_finite.then(|| {
        GeomWithData::new(bounds(), Polygon::new(LineString::from(ring.clone()), Vec::new()))
    })
}

pub fn require_none(doubts: &[String]) -> Result<()> {
    let error = match doubts {
        [] => return Ok(()),
        [only] => Error::file(only),
        _ => Error::file(format_args!(
            "{} things in it may be zones, but cannot be made zones:{}",
            doubts.len(),
            listed(doubts.iter())
        )),
    };
    Err(error.with_remedy(Remedy::SkipUnreadableZones))
}
