//! Places the pads of several aircraft round one place.

use std::f64::consts::TAU;

use nalgebra::{Point2, Vector2};

use crate::solver::node::distance;
use crate::solver::sites::PlaceIndex;

/// A pad that cannot be where it is wanted is sought on so many rings, this share of the gap apart.
const RINGS: u32 = 24;
const RING_SHARE: f64 = 0.25;
/// A pad keeps away from the targets only if it need not move more rings than this.
const RINGS_FOR_ROOM: u32 = 2;
/// The first and the last sector are neighbours if less than this lies between them.
const CLOSED_RAD: f64 = 0.6;

/// The ground round a depot or a launch site.
pub struct Apron<'a> {
    /// The first aircraft's pad.
    pub centre: [f64; 2],
    /// The least distance between two pads.
    pub gap_m: f64,
    pub is_fit: &'a (dyn Fn([f64; 2]) -> bool + Sync),
}

impl Apron<'_> {
    /// A pad for each sector, the one at the centre first. Each is a gap from the next, square to the
    /// border between their sectors, so that the nearest pad to a target is that of its sector.
    /// `borders_rad` holds the end of each sector, anticlockwise, and `open_rad` the angle after the last.
    /// Also returns the sector of the first pad.
    pub(super) fn wanted(&self, borders_rad: &[f64], open_rad: f64) -> (Vec<[f64; 2]>, usize) {
        let across = |border_rad: &f64| Vector2::new(-border_rad.sin(), border_rad.cos());
        let mut steps: Vec<Vector2<f64>> =
            borders_rad.iter().map(|own| across(own) * self.gap_m).collect();
        let closing = steps.pop().unwrap_or_default() / self.gap_m;
        let short_m = self.gap_m + steps.iter().sum::<Vector2<f64>>().dot(&closing);
        let opposite = steps.iter_mut().min_by(|a, b| a.dot(&closing).total_cmp(&b.dot(&closing)));
        if let Some(step) = opposite.filter(|step| step.dot(&closing) < -self.gap_m / 3.0)
            && short_m > 0.0
            && open_rad < CLOSED_RAD
        {
            *step *= 1.0 - short_m / step.dot(&closing);
        }
        let mut offsets = vec![Vector2::zeros()];
        for step in steps {
            offsets.push(offsets[offsets.len() - 1] + step);
        }
        let middle = offsets.iter().sum::<Vector2<f64>>() / offsets.len() as f64;
        let from_middle = |sector: usize| (offsets[sector] - middle).norm();
        let central = (0..offsets.len())
            .min_by(|&a, &b| from_middle(a).total_cmp(&from_middle(b)))
            .unwrap_or(0);
        let first = Point2::from(self.centre) - offsets[central];
        let mut pads: Vec<_> = offsets.iter().map(|offset| (first + offset).into()).collect();
        pads.rotate_left(central);
        pads[0] = self.centre;
        (pads, central)
    }

    /// As near as may be to where they are wanted. It ends at the first for which there is no room.
    /// `corners` holds the places that sorties must pass over.
    pub(super) fn placed(&self, wanted: &[[f64; 2]], corners: &PlaceIndex) -> Vec<[f64; 2]> {
        let mut pads = vec![self.centre];
        for &wish in &wanted[1..] {
            let is_free = |&at: &[f64; 2]| {
                pads.iter().all(|&pad| distance(pad, at) >= self.gap_m * (1.0 - 1e-9))
                    && (self.is_fit)(at)
            };
            // A target that is near a pad can be filmed by no other aircraft while that one flies.
            let has_room = |&at: &[f64; 2]| corners.within(at, self.gap_m / 2.0).next().is_none();
            let roomy = self.round(wish, RINGS_FOR_ROOM).filter(has_room).find(is_free);
            let Some(pad) = roomy.or_else(|| self.round(wish, RINGS).find(is_free)) else { break };
            pads.push(pad);
        }
        pads
    }

    /// The place itself, and then those round it, the nearest first.
    fn round(&self, [x, y]: [f64; 2], rings: u32) -> impl Iterator<Item = [f64; 2]> {
        (0..=rings).flat_map(move |ring| {
            let (radius_m, count) = (f64::from(ring) * RING_SHARE * self.gap_m, (6 * ring).max(1));
            (0..count).map(move |step| {
                let (north, east) = (TAU * f64::from(step) / f64::from(count)).sin_cos();
                [x + radius_m * east, y + radius_m * north]
            })
        })
    }
}
