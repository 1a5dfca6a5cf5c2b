//! PX4's way home: back along the mission in the first half of its items, and onward in the second.
//!
//! Onward is always affordable, since it is the rest of the sortie without its holds. Back may not
//! be, if the first items are far apart. Items that do nothing then go in front, and move the half.

use nalgebra::Point3;

use super::outlay::Outlay;
use crate::model::mavlink::{Item, command};
use crate::model::{Autopilot, Scenario, Sortie};

/// How many such items a mission needs. `places` holds each item's waypoint.
pub fn padding(
    scenario: &Scenario,
    sortie: &Sortie,
    items: &[Item],
    places: &[Point3<f64>],
) -> usize {
    let may_be_px4 = matches!(scenario.aircraft.autopilot, None | Some(Autopilot::Px4));
    let landing = items.iter().position(|item| item.command == command::LAND);
    let Some(landing) = landing.filter(|_| may_be_px4 && !scenario.is_open()) else { return 0 };
    let (outlay, aloft) = (Outlay::new(scenario, sortie), sortie.aloft());
    let (mut back_m, mut item) = (outlay.landing_m, 0);
    for (index, leg) in (1..).zip(aloft.windows(2)) {
        back_m += outlay.through_m(leg.iter().rev());
        let place = Point3::from(leg[1].position);
        item += places[item..].iter().position(|&other| other == place).unwrap_or(0);
        if outlay.leaving_m[index] + back_m > outlay.limit_m {
            // PX4 flies on if the current item's number is more than the count of those after it.
            return (landing + 1).saturating_sub(2 * item);
        }
    }
    0
}
