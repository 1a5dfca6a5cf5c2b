//! Wires and rotors as lines in space, for whatever draws them.

use std::f64::consts::TAU;

use nalgebra::{Point3, Vector3};

use crate::world::{Landscape, Structure};

const CIRCLE_CORNERS: u32 = 24;

/// A tower from its foot to its top, and for a turbine three circles on the ball that its rotor can sweep.
pub fn of_structure(structure: &Structure) -> Vec<Vec<Point3<f64>>> {
    let at = |height_m: f64| Point3::new(structure.centre.x, structure.centre.y, height_m);
    let mut lines = vec![vec![at(structure.base_m), at(structure.solid_m().1)]];
    let Some(rotor) = structure.rotor else { return lines };
    let (east, north, up) = (Vector3::x(), Vector3::y(), Vector3::z());
    for (first, second) in [(east, north), (east, up), (north, up)] {
        let corner = |index: u32| {
            let (sin, cos) = (TAU * f64::from(index) / f64::from(CIRCLE_CORNERS)).sin_cos();
            at(rotor.hub_m) + (first * cos + second * sin) * rotor.radius_m
        };
        lines.push((0..=CIRCLE_CORNERS).map(corner).collect());
    }
    lines
}

/// The top of the wires, with spans that follow one another joined.
pub fn of_wires(landscape: &Landscape) -> Vec<Vec<Point3<f64>>> {
    let mut lines: Vec<Vec<Point3<f64>>> = Vec::new();
    for span in &landscape.wires {
        match lines.last_mut() {
            Some(line) if line.last() == Some(&span.tops[0]) => line.push(span.tops[1]),
            _ => lines.push(span.tops.to_vec()),
        }
    }
    lines
}
