//! Keeps a zone's edges where they were drawn when its corners change coordinates.
//!
//! An edge that is straight in degrees is curved on the ground: one of 70 km, at latitude 50, by
//! 120 m. Corners are therefore added until the edge is followed closely.

use super::geodesy::distance_and_bearing;
use super::site::{Coordinates, Shape};
use crate::error::Result;

type Position = [f64; 2];

const TOLERANCE_M: f64 = 0.1;
/// A shorter edge cannot bend by that much.
const SHORTEST_BENT_M: f64 = 300.0;
/// An edge is halved this many times at the most.
const DEEPEST_HALVING: u32 = 8;
/// Nearer the poles than this, a line in degrees is nothing that anybody means.
pub const HIGHEST_LATITUDE_DEG: f64 = 85.0;
const METRES_PER_DEGREE: f64 = 111_200.0;

impl Coordinates {
    /// Over the ground.
    pub(crate) fn distance_m(self, from: Position, to: Position) -> f64 {
        match self {
            Self::Wgs84 => distance_and_bearing(from, to).0,
            Self::Local => (to[0] - from[0]).hypot(to[1] - from[1]),
        }
    }

    /// The point at this share of a straight edge. An edge in degrees goes the short way round.
    pub(crate) fn between(self, from: Position, to: Position, share: f64) -> Position {
        let step = self.step(from, to);
        [0, 1].map(|axis| from[axis] + step[axis] * share)
    }

    fn step(self, from: Position, to: Position) -> [f64; 2] {
        let second = to[1] - from[1];
        let turns = if self == Self::Wgs84 { (second / 360.0).round() } else { 0.0 };
        [to[0] - from[0], second - 360.0 * turns]
    }

    fn rough_distance_m(self, from: Position, to: Position) -> f64 {
        let [first, second] = self.step(from, to);
        match self {
            Self::Local => first.hypot(second),
            Self::Wgs84 => METRES_PER_DEGREE * first.hypot(second * from[0].to_radians().cos()),
        }
    }
}

/// Moves lines from one system of coordinates into another.
pub struct Redrawer<'a> {
    /// The new position of the point at some share of an edge.
    pub place: &'a dyn Fn([Position; 2], f64) -> Result<Position>,
    pub into: Coordinates,
}

impl Redrawer<'_> {
    pub fn line(&self, corners: &[Position]) -> Result<Vec<Position>> {
        let mut line: Vec<Position> = Vec::with_capacity(corners.len());
        for (index, &corner) in corners.iter().enumerate() {
            let placed = (self.place)([corner; 2], 0.0)?;
            if let Some(&before) = line.last() {
                let edge = [corners[index - 1], corner];
                self.add_between(edge, [(0.0, before), (1.0, placed)], DEEPEST_HALVING, &mut line)?;
            }
            line.push(placed);
        }
        Ok(line)
    }

    /// A ring may be closed or not, and stays as it is in that.
    pub fn ring(&self, corners: &[Position]) -> Result<Vec<Position>> {
        if corners.first() == corners.last() {
            return self.line(corners);
        }
        let mut ring = self.line(&[corners, &corners[..1]].concat())?;
        ring.pop();
        Ok(ring)
    }

    pub fn shape(&self, shape: &Shape) -> Result<Shape> {
        Ok(match shape {
            &Shape::Circle(centre, radius_m) => {
                Shape::Circle((self.place)([centre; 2], 0.0)?, radius_m)
            }
            Shape::Polygon(rings) => {
                Shape::Polygon(rings.iter().map(|ring| self.ring(ring)).collect::<Result<_>>()?)
            }
        })
    }

    /// `ends` are two shares of the edge, with their new positions.
    fn add_between(
        &self,
        edge: [Position; 2],
        [start, end]: [(f64, Position); 2],
        halvings: u32,
        line: &mut Vec<Position>,
    ) -> Result<()> {
        if halvings == 0 || self.into.rough_distance_m(start.1, end.1) < SHORTEST_BENT_M {
            return Ok(());
        }
        let share = start.0.midpoint(end.0);
        let middle = (share, (self.place)(edge, share)?);
        let on_chord = self.into.between(start.1, end.1, 0.5);
        if self.into.rough_distance_m(middle.1, on_chord) > TOLERANCE_M {
            self.add_between(edge, [start, middle], halvings - 1, line)?;
            line.push(middle.1);
            self.add_between(edge, [middle, end], halvings - 1, line)?;
        }
        Ok(())
    }
}
