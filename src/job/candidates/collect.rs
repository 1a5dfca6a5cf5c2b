//! Gathers the candidates of a whole job, region by region.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::given::{Sampler, Seed};
use super::proposed::{Anchor, RINGS_M, anchors, pad_for};
use super::reach::greatest_reach_m;
use super::region::{Region, SIGHT_RANGE_M, Surveyed, Unfit};
use crate::error::Result;
use crate::world::Point;

const REGION_M: f64 = 2000.0;
/// Places are tried this share of the reach apart, within these distances.
const SPACING_SHARE: f64 = 0.1;
const SPACING_M: [f64; 2] = [10.0, 100.0];

pub struct Candidate {
    /// Several may share one.
    pub id: String,
    /// In the site's coordinates, and in the job's plane.
    pub position: [f64; 2],
    pub point: Point,
    /// Above the sea, or 0 without terrain.
    pub elevation_m: f64,
    /// The targets at which the ground hides the aircraft from it.
    pub hidden: Vec<usize>,
    pub is_proposed: bool,
}

#[derive(Default)]
pub struct Candidates {
    pub pads: Vec<Candidate>,
    /// The user's places that are no pads. Those that are out of every target's reach have no reason.
    pub rejected: Vec<(Seed, Option<Unfit>)>,
    /// By target: the ground's elevation, where that is known.
    pub ground_m: Vec<Option<f64>>,
}

/// What lies in one region.
#[derive(Default)]
struct Square {
    seeds: Vec<Seed>,
    anchors: Vec<Anchor>,
    targets: Vec<usize>,
}

fn square_at(point: Point) -> [i64; 2] {
    [point.x, point.y].map(|along_m| (along_m / REGION_M).floor() as i64)
}

impl Candidates {
    pub fn of(whole: &Surveyed) -> Result<Self> {
        let (job, visits) = (whole.job, &whole.job.overview.visits);
        let reach_m = visits.iter().map(|visit| greatest_reach_m(job, visit)).fold(0.0, f64::max);
        let spacing_m =
            (SPACING_SHARE * job.overview.farthest_m()).clamp(SPACING_M[0], SPACING_M[1]);
        let mut all = Self { ground_m: vec![None; visits.len()], ..Self::default() };
        let mut squares: BTreeMap<[i64; 2], Square> = BTreeMap::new();
        for seed in (Sampler { whole, spacing_m, reach_m }).seeds()? {
            if whole.targets.within(seed.point.into(), reach_m).next().is_some() {
                squares.entry(square_at(seed.point)).or_default().seeds.push(seed);
            } else {
                all.rejected.push((seed, None));
            }
        }
        if job.crew.proposes_sites {
            for anchor in anchors(whole, spacing_m) {
                squares.entry(square_at(anchor.point)).or_default().anchors.push(anchor);
            }
        }
        for (target, visit) in visits.iter().enumerate() {
            squares.entry(square_at(visit.position.xy())).or_default().targets.push(target);
        }
        let squares: Vec<_> = squares.into_iter().collect();
        let survey = |(place, square)| survey(whole, place, square, reach_m.min(SIGHT_RANGE_M));
        for (targets, mut found) in
            squares.into_par_iter().map(survey).collect::<Result<Vec<_>>>()?
        {
            all.pads.append(&mut found.pads);
            all.rejected.append(&mut found.rejected);
            for (target, ground_m) in targets.into_iter().zip(found.ground_m) {
                all.ground_m[target] = ground_m;
            }
        }
        Ok(all)
    }
}

/// The square's targets, and what it holds. The ground is listed for those targets alone.
fn survey(
    whole: &Surveyed,
    place: [i64; 2],
    square: Square,
    sight_m: f64,
) -> Result<(Vec<usize>, Candidates)> {
    let (job, visits) = (whole.job, &whole.job.overview.visits);
    let centre = Point::from(place.map(|index| (index as f64 + 0.5) * REGION_M));
    let region = Region::new(whole, centre, REGION_M / 2.0 + RINGS_M[RINGS_M.len() - 1] + sight_m)?;
    let mut found = Candidates::default();
    let candidate = |seed: Seed, elevation_m: f64, is_proposed: bool| Candidate {
        hidden: region.hidden_from(seed.point, sight_m),
        id: seed.name,
        position: seed.position,
        point: seed.point,
        elevation_m,
        is_proposed,
    };
    for seed in square.seeds {
        match region.judge(seed.point) {
            Ok(elevation_m) => found.pads.push(candidate(seed, elevation_m, false)),
            Err(unfit) => found.rejected.push((seed, Some(unfit))),
        }
    }
    for point in square.anchors.iter().filter_map(|anchor| pad_for(&region, anchor)) {
        let nearest = whole.targets.within(point.into(), f64::INFINITY).next().unwrap_or(0);
        let seed = Seed {
            name: format!("near {}", visits[nearest].id),
            position: job.plane.position(point),
            point,
            is_point: false,
        };
        found.pads.push(candidate(seed, region.elevation_m(point).unwrap_or(0.0), true));
    }
    found.ground_m = square
        .targets
        .iter()
        .map(|&target| region.elevation_m(visits[target].position.xy()))
        .collect();
    Ok((square.targets, found))
}
