//! Where Web Mercator's tiles lie on a map.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};

use super::canvas::{Canvas, WIDTH};
use crate::world::LocalFrame;

/// The grid has this many cells each way. Between its nodes, the script interpolates.
const CELLS: u32 = 16;
/// It covers this many times the map's width, since the reader can zoom out.
const SURROUND: f64 = 2.5;
/// Web Mercator ends just beyond this.
const HIGHEST_LATITUDE_DEG: f64 = 85.0;

/// A square of Mercator's world, which is 1 wide and 1 high, and where its nodes are on the canvas, row by row.
/// `None` near a pole.
pub fn grid(canvas: &Canvas, frame: LocalFrame) -> Option<Value> {
    let [latitude, longitude] = frame.to_geographic(canvas.centre);
    if latitude.abs() > HIGHEST_LATITUDE_DEG {
        return None;
    }
    let [_, east] = frame.to_geographic(canvas.point([WIDTH, canvas.height / 2.0]));
    let size = 2.0 * SURROUND * (east - longitude).rem_euclid(360.0) / 360.0;
    let left = longitude / 360.0 + 0.5 - size / 2.0;
    let top = 0.5 - latitude.to_radians().tan().asinh() / TAU - size / 2.0;
    let mut nodes = Vec::new();
    for row in 0..=CELLS {
        for column in 0..=CELLS {
            let [x, y] = [column, row].map(|index| size * f64::from(index) / f64::from(CELLS));
            let latitude = (PI - TAU * (top + y)).sinh().atan().to_degrees();
            nodes.push(canvas.at(frame.to_local([latitude, 360.0 * (left + x - 0.5)])));
        }
    }
    Some(json!({"left": left, "top": top, "size": size, "cells": CELLS, "nodes": nodes}))
}
