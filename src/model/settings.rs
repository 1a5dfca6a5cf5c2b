//! What a plan was made with, apart from its targets.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::crew::DEFAULT_SWAP_MIN;
use super::site::{Site, Target};
use super::terrain::Terrain;
use super::uav::Uav;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PlanSettings {
    /// Without its targets.
    pub site: Site,
    pub uav: Uav,
    pub start: Option<Departure>,
    /// For targets that had none.
    pub record_s: Option<f64>,
    /// The target that was taken as the depot.
    pub depot_target: Option<String>,
    /// How the input file was read.
    pub crs: Option<String>,
    pub columns: Vec<String>,
    pub skips_unreadable_zones: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub skips_unreadable_targets: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub has_targets_at_vertices: bool,
    /// The targets that were left out, since they are filmed already.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub done: Vec<String>,
    /// For a part of a job: the targets that it is for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub part_targets: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub swap_min: Option<f64>,
    /// What replaced the input file's own, as a flag does.
    pub overrides: Vec<Setting>,
}

/// A part of the settings that can be given apart from the input file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Setting {
    Depot,
    Origin,
    Altitude,
    Zones,
    Margin,
    Wind,
    RoundLegs,
    Uav,
    /// A benchmark's service times were dropped for the aircraft's hover power.
    ServiceTimes,
    Terrain,
    Clearance,
    MaxHeight,
    Elevation,
    Shot,
    Standoff,
    Sides,
    StructureHeight,
    Wires,
    Levels,
    MaxDistance,
    MaxSorties,
    MaxTime,
}

/// Where the first sortie starts, and with what.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Departure {
    pub position: [f64; 3],
    pub battery_fraction: f64,
    pub storage_used_s: f64,
}

impl PlanSettings {
    /// Without zones, wires and surroundings, since a plan carries only those that are in reach.
    pub fn new(site: &Site, uav: &Uav) -> Self {
        // JSON has no infinity.
        let finite = |limit: Option<f64>| limit.map(|limit| limit.min(crate::limits::QUANTITY));
        Self {
            site: Site {
                targets: Vec::new(),
                zones: Vec::new(),
                wires: Vec::new(),
                surroundings: Vec::new(),
                terrain: Terrain::unread(site.terrain.files.clone()),
                ..*site
            },
            uav: Uav {
                endurance_m: finite(uav.endurance_m),
                storage_s: finite(uav.storage_s),
                ..uav.clone()
            },
            ..Self::default()
        }
    }

    pub fn swap_s(&self) -> f64 {
        60.0 * self.swap_min.unwrap_or(DEFAULT_SWAP_MIN)
    }

    /// Gives an input what overrode it when the plan was made, and what it lacks. For the rest the
    /// input holds, so that a file that has changed since is judged as it is now.
    pub fn apply_to(&self, site: &mut Site, uav: &mut Uav) {
        let (overrides, then) = (|setting| self.overrides.contains(&setting), &self.site);
        if let Some(id) = &self.depot_target {
            site.take_depot_target(id);
        }
        for target in &mut site.targets {
            target.record_s = target.record_s.or(self.record_s);
            target.service_m = target.service_m.filter(|_| !overrides(Setting::ServiceTimes));
        }
        // Positions mean nothing in other coordinates.
        if site.coordinates == then.coordinates {
            if overrides(Setting::Depot) || site.depot.is_none() {
                site.depot = then.depot;
            }
            if overrides(Setting::Origin) || site.origin.is_none() {
                site.origin = then.origin;
            }
            if overrides(Setting::Zones) || site.zones.is_empty() {
                let added: Vec<_> =
                    then.zones.iter().filter(|zone| !site.zones.contains(zone)).cloned().collect();
                site.zones.extend(added);
            }
            if overrides(Setting::Wires) || site.surroundings.is_empty() {
                let key = |target: &Target| (target.id.clone(), target.position.map(f64::to_bits));
                let known: HashSet<_> =
                    site.targets.iter().chain(&site.surroundings).map(key).collect();
                let added = then.surroundings.iter().filter(|thing| !known.contains(&key(thing)));
                site.surroundings.extend(added.cloned());
            }
            if overrides(Setting::Wires) || site.wires.is_empty() {
                let added: Vec<_> =
                    then.wires.iter().filter(|wire| !site.wires.contains(wire)).cloned().collect();
                site.wires.extend(added);
            }
        }
        fn apply<T: Copy>(now: &mut Option<T>, then: Option<T>, overrides: bool) {
            *now = if overrides { then } else { now.or(then) };
        }
        apply(&mut site.altitude_m, then.altitude_m, overrides(Setting::Altitude));
        apply(&mut site.margin_m, then.margin_m, overrides(Setting::Margin));
        apply(&mut site.clearance_m, then.clearance_m, overrides(Setting::Clearance));
        apply(&mut site.max_height_m, then.max_height_m, overrides(Setting::MaxHeight));
        apply(&mut site.elevation_m, then.elevation_m, overrides(Setting::Elevation));
        apply(&mut site.shot, then.shot, overrides(Setting::Shot));
        apply(&mut site.standoff_m, then.standoff_m, overrides(Setting::Standoff));
        apply(&mut site.sides, then.sides, overrides(Setting::Sides));
        apply(&mut site.levels, then.levels, overrides(Setting::Levels));
        apply(&mut site.max_distance_m, then.max_distance_m, overrides(Setting::MaxDistance));
        apply(&mut site.max_sorties, then.max_sorties, overrides(Setting::MaxSorties));
        apply(&mut site.max_time_min, then.max_time_min, overrides(Setting::MaxTime));
        let overrides_height = overrides(Setting::StructureHeight);
        apply(&mut site.structure_height_m, then.structure_height_m, overrides_height);
        if overrides(Setting::Terrain) || site.terrain.is_empty() {
            site.terrain = then.terrain.clone();
        }
        if overrides(Setting::Wind) || site.wind_mps == 0.0 {
            (site.wind_mps, site.wind_from_deg) = (then.wind_mps, then.wind_from_deg);
        }
        site.round_legs |= overrides(Setting::RoundLegs);
        if overrides(Setting::Uav) || *uav == Uav::default() {
            *uav = self.uav.clone();
        }
    }
}
