//! Finds the sites or the targets that are near a place.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::problem::SiteProblem;

/// Numbered points, by where they lie.
pub struct PlaceIndex(RTree<GeomWithData<[f64; 2], usize>>);

impl PlaceIndex {
    pub fn new(points: impl IntoIterator<Item = (usize, [f64; 2])>) -> Self {
        let mut entries = Vec::new();
        for (number, [x, y]) in points {
            // Points that coincide would make each query scan them all.
            let offset = |irrational: f64| (number as f64 * irrational).fract() * 1e-6;
            let at = [x + offset(0.754_877_666), y + offset(0.569_840_291)];
            entries.push(GeomWithData::new(at, number));
        }
        Self(RTree::bulk_load(entries))
    }

    /// The nearest first.
    pub fn within(&self, at: [f64; 2], reach_m: f64) -> impl Iterator<Item = usize> {
        let nearest = self.0.nearest_neighbor_iter_with_distance_2(at);
        let most_squared = (reach_m + 1e-5).powi(2);
        nearest
            .take_while(move |(_, squared)| *squared <= most_squared)
            .map(|(entry, _)| entry.data)
    }

    /// The nearest of these sites that serves a target.
    pub fn serving(&self, problem: &SiteProblem, target: usize) -> Option<usize> {
        let figures = &problem.targets[target];
        self.within(figures.place.at, figures.reach_m)
            .find(|&site| problem.surcharge_s(site, target).is_finite())
    }
}
