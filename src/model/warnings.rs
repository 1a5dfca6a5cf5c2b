//! What is valid in a scenario, but probably not meant, or not as safe as it looks.

use std::collections::BTreeMap;

use super::autopilot::{Autopilot, Timing};
use super::concern::{Concern, Warnings};
use super::scenario::Scenario;
use super::site::Coordinates;
use super::visit::Visit;
use crate::error::{first_few, quoted};
use crate::world::Point;

/// A real multirotor hovers at no less than this share of its cruise power.
pub const LEAST_REAL_HOVER_FACTOR: f64 = 0.8;
/// Trees, poles and wires reach this high almost anywhere.
const LOW_FLIGHT_M: f64 = 15.0;
/// The usual legal limit.
const HIGH_FLIGHT_M: f64 = 120.0;
const NOTICEABLE_RISE_M: f64 = 1.0;
const TINY_SITE_M: f64 = 1.0;
const PX4_BLIND_M: f64 = 10.0;
const FAR_FROM_ORIGIN_M: f64 = 50_000.0;
/// Small quadrotors make little headway at more than this through the air.
const DOUBTFUL_AIRSPEED_MPS: f64 = 12.0;
/// Two heights of the depot that differ by more than this disagree.
const SAME_ELEVATION_M: f64 = 3.0;
/// Air that takes this much more power than at sea level is worth a warning. It is found at 1,600 m.
const THIN_AIR_SHARE: f64 = 0.08;

/// The power to hover over that at sea level. It goes as the inverse root of the air's density,
/// which is that of the International Standard Atmosphere.
fn power_in_air_at(elevation_m: f64) -> f64 {
    let density = (1.0 - 2.255_77e-5 * elevation_m).powf(4.255_88);
    1.0 / density.sqrt()
}

impl Scenario {
    /// What is valid, but probably not meant, the gravest first. Show these to the user. A plan carries them too.
    pub fn warnings(&self) -> Vec<String> {
        self.unranked_warnings().ranked()
    }

    pub(crate) fn unranked_warnings(&self) -> Warnings {
        let mut warnings = Warnings::default();
        warnings.add(Concern::Input, self.input_warnings.clone());
        warnings.add(Concern::Input, self.degrees_as_metres());
        warnings.add(Concern::Collision, self.doubtful_elevation());
        warnings.add(Concern::Collision, self.assumed_figures());
        warnings.add(Concern::Collision, self.clearance_without_terrain());
        warnings.add(Concern::Battery, self.no_reserve());
        warnings.add(Concern::Battery, self.thin_air());
        warnings.add(Concern::Limits, self.zones_at_every_height());
        warnings.add(Concern::Pictures, self.raised_targets());
        warnings.add(Concern::Pictures, self.too_near_for_px4());
        if self.is_real() {
            warnings.add(Concern::Input, self.far_origin());
            warnings.add(Concern::Collision, self.low_flight());
            warnings.add(Concern::Battery, self.hopeful_figures());
            warnings.add(Concern::Battery, self.quicker_than_autopilot());
            warnings.add(Concern::Battery, self.doubtful_airspeed());
            warnings.add(Concern::Limits, self.high_flight());
        }
        warnings
    }

    fn no_reserve(&self) -> Option<String> {
        (self.aircraft.reserve == 0.0).then(|| {
            "the aircraft keeps no battery reserve, so a sortie may end with an empty battery; give it a reserve, such as 0.25".into()
        })
    }

    fn near_visits(&self) -> impl Iterator<Item = &Visit> {
        self.visits.iter().filter(|visit| !self.is_far_out_of_range(visit.position.xy()))
    }

    fn assumed_figures(&self) -> Vec<String> {
        let mut names: BTreeMap<_, Vec<&String>> = BTreeMap::new();
        for (assumption, name) in &self.assumptions {
            names.entry(assumption).or_default().push(name);
        }
        let mut warnings = Vec::new();
        for (assumption, names) in names {
            warnings.push(format!("{}: {}", assumption.warning(), first_few(&names)));
        }
        if !self.doubling_back.is_empty() {
            warnings.push(format!(
                "a line doubles back at these towers, so they may be out of order, and its wires elsewhere than planned; give each a sequence, and each branch a line of its own: {}",
                first_few(&self.doubling_back)
            ));
        }
        warnings
    }

    fn degrees_as_metres(&self) -> Option<String> {
        let distances_m = self.visits.iter().map(|visit| (visit.position.xy() - self.depot).norm());
        let farthest_m = distances_m.fold(0.0, f64::max);
        let is_like_degrees = self.settings.site.coordinates == Coordinates::Local
            && self.depot.coords.amax() <= 180.0
            && self.depot.iter().any(|figure| figure.fract() != 0.0);
        (is_like_degrees && farthest_m > 0.0 && farthest_m < TINY_SITE_M).then(|| {
            format!("every target is within {TINY_SITE_M} m of the depot, so their positions look like degrees that were given as metres; give them as latitude and longitude")
        })
    }

    fn doubtful_elevation(&self) -> Option<String> {
        let ground = &self.landscape.ground;
        let (surface, takeoff_m) = (ground.surface.as_ref()?, ground.takeoff_elevation_m?);
        let mut elevations_m = surface.least_elevations_m(self.depot);
        let other_m =
            elevations_m.find(|other_m| (other_m - takeoff_m).abs() > SAME_ELEVATION_M)?;
        let source = match self.settings.site.elevation_m {
            Some(_) => "the stated elevation_m",
            None => "the lowest of the terrain files",
        };
        Some(format!(
            "the take-off point is taken to be {takeoff_m:.0} m above the sea, from {source}, but a terrain file has {other_m:.0} m there; check it, since every height depends on it"
        ))
    }

    fn thin_air(&self) -> Option<String> {
        let highest_m = self.visits.iter().map(|visit| visit.position.z).fold(0.0, f64::max);
        let elevation_m = self.landscape.ground.takeoff_elevation_m? + highest_m;
        let more = power_in_air_at(elevation_m) - 1.0;
        (more >= THIN_AIR_SHARE).then(|| {
            format!(
                "thin air: at {elevation_m:.0} m above the sea, flight takes about {:.0} % more power than at sea level, which the plan does not count; give the flight time that the aircraft has at that height",
                100.0 * more
            )
        })
    }

    fn raised_targets(&self) -> Option<String> {
        let mut raised = Vec::new();
        // Over sloping wires, nearly every hover is lifted by a little.
        for visit in self.near_visits().filter(|visit| visit.raised_m > NOTICEABLE_RISE_M) {
            raised.push(format!("{} by {:.0} m", quoted(&visit.id), visit.raised_m));
        }
        (!raised.is_empty()).then(|| {
            format!("these targets are filmed from higher than asked, to keep the margin above structures and wires: {}; an aimed shot can film them from the side", first_few(&raised))
        })
    }

    /// Whether a zone bars this place only because its heights above the sea could not be used.
    pub(crate) fn has_unlevelled_zone_at(&self, at: Point) -> bool {
        let mut near = self.areas.iter().filter(|area| area.clearance_m(at, at) <= self.margin_m);
        near.any(|area| self.unlevelled_zones.contains(&area.name))
    }

    fn zones_at_every_height(&self) -> Option<String> {
        (!self.unlevelled_zones.is_empty()).then(|| {
            format!(
                "these zones count at every height, since their limits are above the sea, and there is neither terrain nor an elevation of the depot: {}; give either to fly under or over them",
                first_few(&self.unlevelled_zones.iter().map(|name| quoted(name)).collect::<Vec<_>>())
            )
        })
    }

    fn clearance_without_terrain(&self) -> Option<String> {
        (self.settings.site.clearance_m.is_some() && !self.landscape.has_terrain()).then(|| {
            "a clearance is given but no terrain, so the ground is taken to be flat; give a terrain file".into()
        })
    }

    fn too_near_for_px4(&self) -> Option<String> {
        let may_be_px4 = matches!(self.aircraft.autopilot, None | Some(Autopilot::Px4));
        let mut aims = self.visits.iter().filter_map(|visit| visit.aim.as_ref());
        let is_near = aims.any(|aim| aim.standoff_m.max(aim.least_standoff_m) <= PX4_BLIND_M);
        (may_be_px4 && is_near).then(|| {
            format!("PX4 stops turning towards a subject within NAV_ACC_RAD, {PX4_BLIND_M} m by default; set it below the standoff")
        })
    }

    fn hopeful_figures(&self) -> Vec<String> {
        let (aircraft, mut warnings) = (&self.aircraft, Vec::new());
        if aircraft.hover_factor < LEAST_REAL_HOVER_FACTOR {
            warnings.push(format!(
                "a hover_factor of {} undercounts filming on a real multirotor, and may strand it; give about 1.1",
                aircraft.hover_factor
            ));
        }
        if !aircraft.counts_everything() {
            warnings.push("some of the aircraft's figures are 0, so not every climb, stop and landing is counted, and sorties will take longer than planned; start from a preset".into());
        }
        warnings
    }

    fn quicker_than_autopilot(&self) -> Option<String> {
        let (aircraft, usual) = (&self.aircraft, Timing::of(self.aircraft.autopilot));
        let (timing, mut quicker) = (&aircraft.timing, Vec::new());
        for (name, given, usual) in [
            ("cruise_speed_mps", aircraft.cruise_speed_mps, usual.top_speed_mps),
            ("climb_speed_mps", timing.climb_speed_mps, usual.climb_speed_mps),
            ("descent_speed_mps", timing.descent_speed_mps, usual.descent_speed_mps),
            ("acceleration_mps2", timing.acceleration_mps2, usual.acceleration_mps2),
            ("jerk_mps3", timing.jerk_mps3, usual.jerk_mps3),
        ] {
            if given.is_finite() && given > usual {
                quicker.push(name);
            }
        }
        (!quicker.is_empty()).then(|| {
            format!(
                "an autopilot with default settings is slower than the aircraft's {}; set it to match, or sorties will take longer than planned",
                quicker.join(" and ")
            )
        })
    }

    fn doubtful_airspeed(&self) -> Option<String> {
        let upwind_mps = self.aircraft.cruise_speed_mps + self.wind_mps.norm();
        let is_doubtful = self.wind_mps.norm() > 0.0 && upwind_mps > DOUBTFUL_AIRSPEED_MPS;
        (is_doubtful && self.settings.uav.max_airspeed_mps.is_none()).then(|| {
            format!(
                "flying upwind takes {upwind_mps:.0} m/s through the air, and the aircraft states no max_airspeed_mps; give it, since one that cannot hold that falls far behind the plan"
            )
        })
    }

    fn far_origin(&self) -> Option<String> {
        let from_origin_m = self.depot.coords.norm();
        (self.frame.is_some() && from_origin_m > FAR_FROM_ORIGIN_M).then(|| {
            format!(
                "the depot is {:.0} km from the origin, which is where x = y = 0; if x and y are on a map grid, name its EPSG code instead",
                from_origin_m / 1000.0
            )
        })
    }

    /// Of each target's camera, over the ground.
    fn filming_heights_m(&self) -> impl Iterator<Item = f64> {
        self.near_visits().map(|visit| self.landscape.ground.height_over_m(visit.position))
    }

    fn high_flight(&self) -> Option<String> {
        let highest_m = self.filming_heights_m().fold(self.altitude_m, f64::max);
        (highest_m > HIGH_FLIGHT_M && self.landscape.max_height_m.is_infinite()).then(|| {
            format!(
                "the flight reaches {highest_m:.0} m above the take-off point; altitudes are not above sea level, so check them, and that you may fly so high"
            )
        })
    }

    fn low_flight(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.altitude_m < LOW_FLIGHT_M {
            warnings.push(format!(
                "low flight: the transit height is {} m, and the plan knows nothing of trees, wires or buildings; raise it, or walk the route first",
                self.altitude_m
            ));
        }
        let limit_m = LOW_FLIGHT_M.min(self.altitude_m);
        let low_m: Vec<f64> =
            self.filming_heights_m().filter(|&height_m| height_m < limit_m).collect();
        if let Some(lowest_m) = low_m.iter().copied().reduce(f64::min) {
            warnings.push(format!(
                "low flight: {} of the targets are filmed from below {LOW_FLIGHT_M} m, the lowest from {lowest_m} m; make sure that the way down to each is clear",
                low_m.len()
            ));
        }
        warnings
    }
}
