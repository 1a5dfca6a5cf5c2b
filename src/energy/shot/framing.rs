//! An aimed shot, laid out.

use std::fmt;

use nalgebra::Point3;

use crate::model::Shot;
use crate::world::{Anchor, Path};

/// Less than this is no shift worth a word.
const SAME_PLACE_M: f64 = 0.5;

#[derive(Clone, Debug)]
pub struct Framing {
    pub shot: Shot,
    /// In flying order. Never empty.
    pub passes: Vec<Pass>,
    /// The way from each pass to the next.
    pub links: Vec<Path>,
    /// The compass bearing from the subject that it is laid out from.
    pub bearing_deg: f64,
    pub standoff_m: f64,
    pub shift: Shift,
    /// How much is wrong with its pictures. 0 if nothing is.
    pub flaw: f64,
    pub entry: Anchor,
    pub exit: Anchor,
}

/// A part of a shot that is flown at one height, with the camera on one point.
#[derive(Clone, Debug, PartialEq)]
pub struct Pass {
    pub subject: Point3<f64>,
    /// In flying order. A whole orbit ends where it began.
    pub points: Vec<Point3<f64>>,
    /// A photo is taken at the first point, and at each one this many further on.
    pub stride: usize,
    /// Of an orbit.
    pub speed_mps: f64,
    /// How long the video goes on at the last point.
    pub hold_s: f64,
}

impl Pass {
    /// The ways from each photo to the next.
    pub fn hops(&self) -> impl Iterator<Item = Path> {
        let hop = |first: usize| {
            Path::through(self.points[first], &self.points[first + 1..=first + self.stride])
        };
        (0..self.points.len() - 1).step_by(self.stride).map(hop)
    }

    pub fn ring(&self) -> Path {
        Path::through(self.points[0], &self.points[1..])
    }

    pub fn last(&self) -> Point3<f64> {
        self.points[self.points.len() - 1]
    }
}

/// How a shot differs from the one that was asked for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shift {
    pub turned_deg: f64,
    pub farther_m: f64,
    /// Of the pass that differs most.
    pub higher_m: f64,
    /// How far round an orbit goes, if wires cut it into arcs.
    pub arcs_deg: Option<f64>,
    /// It is for the sake of the picture, and not of a clearance.
    pub is_for_view: bool,
}

impl Shift {
    pub fn is_noticeable(&self) -> bool {
        self.turned_deg != 0.0
            || self.farther_m.abs().max(self.higher_m.abs()) > SAME_PLACE_M
            || self.arcs_deg.is_some()
    }
}

impl fmt::Display for Shift {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = Vec::new();
        if self.turned_deg != 0.0 {
            parts.push(format!("{:.0}° round", self.turned_deg.abs()));
        }
        for (by_m, more, less) in
            [(self.farther_m, "farther", "nearer"), (self.higher_m, "higher", "lower")]
        {
            if by_m.abs() > SAME_PLACE_M {
                parts.push(format!("{:.0} m {}", by_m.abs(), if by_m > 0.0 { more } else { less }));
            }
        }
        if let Some(arcs_deg) = self.arcs_deg {
            parts.push(format!("in arcs of {arcs_deg:.0}° in all beside the wires"));
        }
        f.write_str(&parts.join(" and "))
    }
}
