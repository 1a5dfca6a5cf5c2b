//! What the check of one plan knows, and the faults that it has found.

use std::collections::HashMap;

use super::facts::Facts;
use super::heights::HeightCheck;
use super::zones::ZoneCheck;
use crate::model::Scenario;

pub const POSITION_TOLERANCE_M: f64 = 0.01;
/// A stated figure may have been rounded to a tenth, a metre, a second or a per cent.
pub const ROUNDED_TENTH: f64 = 0.051;
pub const ROUNDED_METRE: f64 = 0.51;
pub const ROUNDED_SECOND: f64 = 0.51;
pub const ROUNDED_PER_CENT: f64 = 0.0051;

pub struct Checker<'a> {
    pub scenario: &'a Scenario,
    pub index_by_id: HashMap<&'a str, usize>,
    pub times_filmed: Vec<usize>,
    pub facts: &'a Facts,
    pub zones: ZoneCheck<'a>,
    pub heights: Option<HeightCheck<'a>>,
    pub is_earlier_model: bool,
    pub has_earlier_figures: bool,
    /// Of the sorties so far.
    pub flying_s: f64,
    pub faults: Vec<String>,
}

impl Checker<'_> {
    pub fn require(&mut self, holds: bool, fault: impl FnOnce() -> String) {
        if !holds {
            self.faults.push(fault());
        }
    }

    /// A figure that depends on the energy model.
    pub fn check_priced(&mut self, name: &str, stated: f64, actual: f64, rounding: f64) {
        if self.is_earlier_model {
            self.has_earlier_figures |= !agrees(stated, actual, rounding);
        } else {
            self.check_stated(name, stated, actual, rounding);
        }
    }

    pub fn check_stated(&mut self, name: &str, stated: f64, actual: f64, rounding: f64) {
        self.require(agrees(stated, actual, rounding), || {
            format!("{name} is given as {stated:.2}, but the waypoints make it {actual:.2}")
        });
    }
}

/// 0 stands for a figure that was left out.
fn agrees(stated: f64, actual: f64, rounding: f64) -> bool {
    stated == 0.0 || (stated - actual).abs() <= rounding + 1e-9 * actual
}
