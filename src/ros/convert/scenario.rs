//! `TargetSet` and `UavResources`.

use r2r::geometry_msgs::msg::Point;

use super::crew::{needs_job, uses_depot};
use super::fields::{given, named, not_zero, point, reordered};
use crate::error::{Error, ErrorKind, Result};
use crate::flight::Briefing;
use crate::formats::read::preset;
use crate::model::{
    Aircraft, Altitude, Autopilot, Coordinates, Crew, DEFAULT_CRUISE_SPEED_MPS, Datum, Departure,
    Range, Scenario, Shape, Shot, Site, Target, Terrain, Uav, Wire, Zone,
};
use crate::ros::{msg, terrain};

const LOCAL: u8 = msg::TargetSet::LOCAL as u8;
const WGS84: u8 = msg::TargetSet::WGS84 as u8;
/// The `preset` that asks for the defaults of the `sortie` command.
const DEFAULTS: &str = "defaults";

pub fn scenario_from_messages(
    targets: &msg::TargetSet,
    resources: &msg::UavResources,
) -> Result<Scenario> {
    Scenario::new(&grounded(targets, resources)?, &uav(resources)?)
}

/// The site, with its terrain read.
fn grounded(set: &msg::TargetSet, resources: &msg::UavResources) -> Result<Site> {
    if needs_job(&set.crew) {
        let message = "its crew has launch sites, docks, aircraft or packs, which make it a job; call plan_job";
        return Err(Error::new(ErrorKind::InvalidSite, message));
    }
    let mut site = site(set, resources)?;
    terrain::load(&mut site).map(|()| site)
}

/// What a plan is for: its inputs, less what is done, from where the aircraft was.
pub fn planned_scenario(plan: &msg::MissionPlan) -> Result<Scenario> {
    let Briefing { site, uav, start } = briefing(plan)?;
    let done: std::collections::HashSet<&String> = plan.done_target_ids.iter().collect();
    let drain = Range(0.1, 10.0).check(
        ErrorKind::InvalidOptions,
        "drain_factor",
        given(plan.drain_factor).unwrap_or(1.0),
    )?;
    let min_reserve =
        Range(0.0, 0.9).check(ErrorKind::InvalidOptions, "min_reserve", plan.min_reserve)?;
    let mut scenario =
        Briefing { site, uav: uav.weakened(drain, min_reserve)?, start }.scenario()?;
    let crew = Crew { swap_min: given(plan.targets.crew.swap_min), ..Crew::default() };
    crew.routine()?;
    scenario.settings.swap_min = crew.swap_min;
    Ok(scenario.with_only(|id| !done.contains(id)))
}

/// A plan's inputs as they arrived.
pub fn briefing(plan: &msg::MissionPlan) -> Result<Briefing> {
    let (site, uav) = (grounded(&plan.targets, &plan.resources)?, uav(&plan.resources)?);
    let start = plan.start.known.then_some(&plan.start).map(|start| Departure {
        position: [start.position.x, start.position.y, start.position.z],
        battery_fraction: start.battery_fraction,
        storage_used_s: start.storage_used_s,
    });
    Ok(Briefing { site, uav, start })
}

pub fn site(set: &msg::TargetSet, resources: &msg::UavResources) -> Result<Site> {
    let coordinates = match set.coordinates {
        LOCAL => Coordinates::Local,
        WGS84 => Coordinates::Wgs84,
        other => {
            return Err(Error::new(
                ErrorKind::InvalidSite,
                format!("coordinates is {other}, but must be LOCAL or WGS84"),
            ));
        }
    };
    let position = |at: &Point| reordered([at.x, at.y], coordinates);
    let shot = |name: &str| {
        named(name)
            .map(str::parse::<Shot>)
            .transpose()
            .map_err(|cause| Error::new(ErrorKind::InvalidSite, cause))
    };
    let target = |target: &msg::Target| {
        let at_target = |error: Error| error.at(format_args!("target {:?}", target.id));
        let datum = named(&target.altitude_datum).map(str::parse::<Datum>).transpose();
        let datum = datum.map_err(|cause| at_target(Error::new(ErrorKind::InvalidSite, cause)))?;
        Ok(Target {
            altitude_m: given(target.position.z).or(datum.map(|_| 0.0)),
            altitude_datum: datum,
            subject_altitude_m: given(target.subject_altitude_m),
            shot: shot(&target.shot).map_err(at_target)?,
            height_m: given(target.height_m),
            width_m: given(target.width_m),
            standoff_m: given(target.standoff_m),
            bearing_deg: given(target.bearing_deg),
            sides: Some(target.sides).filter(|&sides| sides > 0),
            levels: Some(target.levels).filter(|&levels| levels > 0),
            line: named(&target.line).map(String::from),
            // Equal numbers keep their order, so 0 needs no meaning of its own.
            sequence: named(&target.line).map(|_| target.sequence),
            hub_height_m: given(target.hub_height_m),
            rotor_diameter_m: given(target.rotor_diameter_m),
            priority: given(target.priority),
            corners_deg: target.corners_deg.clone(),
            ..Target::new(target.id.clone(), position(&target.position), target.record_s)
        })
    };
    let altitude = |height_m: f64, is_above_sea: bool| {
        given(height_m).map(if is_above_sea { Altitude::AboveSea } else { Altitude::AboveGround })
    };
    let zone = |zone: &msg::Zone| {
        let shape = match (zone.rings.is_empty(), given(zone.radius_m)) {
            (true, Some(radius_m)) => Shape::Circle(position(&zone.center), radius_m),
            (_, None) => Shape::Polygon(
                zone.rings.iter().map(|ring| ring.points.iter().map(position).collect()).collect(),
            ),
            (false, Some(_)) => {
                return Err(Error::new(
                    ErrorKind::InvalidSite,
                    format!("zone {:?} has both rings and a radius", zone.name),
                ));
            }
        };
        Ok(Zone {
            name: zone.name.clone(),
            stay_inside: zone.stay_inside,
            shape,
            floor: altitude(zone.floor_m, zone.floor_above_sea),
            ceiling: altitude(zone.ceiling_m, zone.ceiling_above_sea),
        })
    };
    let wire = |wire: &msg::Wire| Wire {
        name: wire.name.clone(),
        positions: wire.points.iter().map(position).collect(),
        height_m: given(wire.height_m),
    };
    let wind = |range: Range, name, value| range.check(ErrorKind::InvalidUav, name, value);
    Ok(Site {
        coordinates,
        origin: Some([set.origin_latitude, set.origin_longitude])
            .filter(|&origin| origin != [0.0; 2]),
        depot: Some(position(&set.depot)).filter(|_| uses_depot(&set.crew)),
        targets: set.targets.iter().map(target).collect::<Result<_>>()?,
        altitude_m: given(set.altitude_m),
        zones: set.zones.iter().map(zone).collect::<Result<_>>()?,
        margin_m: given(set.margin_m),
        wind_mps: wind(Range::NOT_NEGATIVE, "wind_mps", resources.wind_mps)?,
        wind_from_deg: wind(Range(0.0, 360.0), "wind_from_deg", resources.wind_from_deg)?,
        round_legs: false,
        terrain: Terrain::unread(set.terrain_files.clone()),
        clearance_m: given(set.clearance_m),
        max_height_m: given(set.max_height_m),
        elevation_m: given(set.elevation_m),
        shot: shot(&set.shot)?,
        standoff_m: given(set.standoff_m),
        sides: Some(set.sides).filter(|&sides| sides > 0),
        levels: Some(set.levels).filter(|&levels| levels > 0),
        structure_height_m: given(set.structure_height_m),
        wires: set.wires.iter().map(wire).collect(),
        max_distance_m: given(set.max_distance_m),
        max_sorties: Some(set.max_sorties).filter(|&sorties| sorties > 0),
        max_time_min: given(set.max_time_min),
        surroundings: set.surroundings.iter().map(target).collect::<Result<_>>()?,
    })
}

/// As much of a set as can be read, so that one faulty zone does not lose the others, and its fault.
pub fn site_with_valid_zones(set: &msg::TargetSet) -> (Site, Option<Error>) {
    let calm = msg::UavResources::default();
    // A job's terrain is read for each pad.
    let whole = if needs_job(&set.crew) { site(set, &calm) } else { grounded(set, &calm) };
    whole.map(|site| (site, None)).unwrap_or_else(|fault| {
        let mut set = set.clone();
        set.zones.retain(|zone| zone.rings.is_empty() || zone.radius_m == 0.0);
        for target in &mut set.targets {
            target.shot.clear();
            target.altitude_datum.clear();
        }
        set.shot.clear();
        (site(&set, &calm).unwrap_or_default(), Some(fault))
    })
}

pub fn uav(resources: &msg::UavResources) -> Result<Uav> {
    let name = resources.preset.trim();
    // Without a preset, 0 is a figure like any other here: no reserve, or nothing counted.
    let figure = |value: f64| if name.is_empty() { Some(value) } else { given(value) };
    // Only a benchmark has an endless battery.
    let endurance_m = Range::POSITIVE.check_optional(
        ErrorKind::InvalidUav,
        "endurance_m",
        figure(resources.endurance_m),
    )?;
    let autopilot = named(&resources.autopilot).map(str::parse).transpose();
    let figures = Uav {
        endurance_m,
        cruise_speed_mps: figure(resources.cruise_speed_mps),
        reserve: figure(resources.reserve),
        storage_s: given(resources.storage_s).filter(|&storage_s| storage_s != f64::INFINITY),
        hover_factor: given(resources.hover_factor),
        climb_speed_mps: figure(resources.climb_speed_mps),
        climb_factor: given(resources.climb_factor),
        descent_speed_mps: figure(resources.descent_speed_mps),
        stop_s: figure(resources.stop_s),
        takeoff_landing_s: figure(resources.takeoff_landing_s),
        max_airspeed_mps: given(resources.max_airspeed_mps),
        max_wind_mps: given(resources.max_wind_mps),
        drag_speed_mps: given(resources.drag_speed_mps),
        max_mission_items: Some(resources.max_mission_items).filter(|&items| items > 0),
        autopilot: autopilot.map_err(|cause: String| Error::new(ErrorKind::InvalidUav, cause))?,
        acceleration_mps2: given(resources.acceleration_mps2),
        jerk_mps3: given(resources.jerk_mps3),
        dji_model: named(&resources.dji_model).map(String::from),
        lens: named(&resources.lens).map(String::from),
        follows_slopes: resources.follows_slopes.then_some(true),
        camera_hfov_deg: given(resources.camera_hfov_deg),
        camera_vfov_deg: given(resources.camera_vfov_deg),
        gimbal_down_deg: given(resources.gimbal_down_deg),
        gimbal_up_deg: given(resources.gimbal_up_deg),
        video_width_px: Some(resources.video_width_px).filter(|&width_px| width_px > 0),
        photo_width_px: Some(resources.photo_width_px).filter(|&width_px| width_px > 0),
        sight_m: given(resources.sight_m),
        ..Uav::default()
    };
    Ok(match name {
        "" => figures,
        _ if name.eq_ignore_ascii_case(DEFAULTS) => Uav {
            cruise_speed_mps: figures.cruise_speed_mps.or(Some(DEFAULT_CRUISE_SPEED_MPS)),
            ..figures
        },
        _ => figures.over(preset(name)?),
    })
}

/// The site must be a valid one.
pub fn target_set_message(site: &Site) -> Result<msg::TargetSet> {
    if site.round_legs || site.targets.iter().any(|target| target.service_m.is_some()) {
        let message = "rounded legs and VRPLIB service times cannot be sent on the topics; give --hover-factor, and not --round";
        return Err(Error::new(ErrorKind::InvalidSite, message));
    }
    // With a datum, a message's z of 0 is a height, and cannot stand for the site's altitude.
    let lacks_height = |target: &&Target| {
        target.altitude_datum.is_some()
            && target.altitude_m.is_none()
            && target.subject_altitude_m.is_some()
    };
    if let Some(target) = site.targets.iter().find(lacks_height) {
        let message = format!(
            "target {:?} needs an altitude_m to be sent with its altitude_datum",
            target.id
        );
        return Err(Error::new(ErrorKind::InvalidSite, message));
    }
    let place = |position: [f64; 2], altitude_m: Option<f64>| {
        let [x, y] = reordered(position, site.coordinates);
        point([x, y, altitude_m.unwrap_or(0.0)])
    };
    let shot = |shot: Option<Shot>| shot.map(|shot| shot.to_string()).unwrap_or_default();
    let figure = |figure: Option<f64>| figure.map_or(0.0, not_zero);
    // A height of 0 says that nothing stands there, which matters only beside a height for the whole set.
    let height = |height_m: f64| match site.structure_height_m {
        Some(_) => not_zero(height_m),
        None => height_m,
    };
    let altitude = |altitude: Option<Altitude>| match altitude {
        Some(Altitude::AboveGround(height_m)) => (not_zero(height_m), false),
        Some(Altitude::AboveSea(height_m)) => (not_zero(height_m), true),
        None => (0.0, false),
    };
    let target = |target: &Target| msg::Target {
        id: target.id.clone(),
        position: place(target.position, target.altitude_m),
        record_s: target.record_s.unwrap_or(0.0),
        shot: shot(target.shot),
        height_m: target.height_m.map_or(0.0, height),
        width_m: figure(target.width_m),
        standoff_m: figure(target.standoff_m),
        bearing_deg: target
            .bearing_deg
            .map_or(0.0, |bearing_deg| if bearing_deg == 0.0 { 360.0 } else { bearing_deg }),
        sides: target.sides.unwrap_or(0),
        altitude_datum: target
            .altitude_m
            .and(target.altitude_datum)
            .map(|datum| datum.to_string())
            .unwrap_or_default(),
        subject_altitude_m: figure(target.subject_altitude_m),
        line: target.line.as_deref().unwrap_or_default().replace('\0', " "),
        levels: target.levels.unwrap_or(0),
        sequence: target.sequence.unwrap_or(0.0),
        hub_height_m: target.hub_height_m.unwrap_or(0.0),
        rotor_diameter_m: target.rotor_diameter_m.unwrap_or(0.0),
        priority: figure(target.priority),
        corners_deg: target.corners_deg.clone(),
    };
    let wire = |wire: &Wire| msg::Wire {
        name: wire.name.replace('\0', " "),
        points: wire.positions.iter().map(|&support| place(support, None)).collect(),
        height_m: wire.height_m.unwrap_or(0.0),
    };
    let zone = |zone: &Zone| {
        let is_ground = |floor: &Altitude| {
            matches!(floor, Altitude::AboveGround(..=0.0) | Altitude::AboveSea(..=0.0))
        };
        let (floor_m, floor_above_sea) = altitude(zone.floor.filter(|floor| !is_ground(floor)));
        let (ceiling_m, ceiling_above_sea) = altitude(zone.ceiling);
        let named = msg::Zone {
            name: zone.name.replace('\0', " "),
            stay_inside: zone.stay_inside,
            floor_m,
            floor_above_sea,
            ceiling_m,
            ceiling_above_sea,
            ..Default::default()
        };
        let ring = |ring: &Vec<[f64; 2]>| msg::Ring {
            points: ring.iter().map(|&corner| place(corner, None)).collect(),
        };
        match &zone.shape {
            Shape::Polygon(rings) => msg::Zone { rings: rings.iter().map(ring).collect(), ..named },
            &Shape::Circle(centre, radius_m) => {
                msg::Zone { center: place(centre, None), radius_m, ..named }
            }
        }
    };
    let [origin_latitude, origin_longitude] = site.origin.unwrap_or_default();
    Ok(msg::TargetSet {
        header: Default::default(),
        depot: place(site.depot.unwrap_or([f64::NAN; 2]), None),
        targets: site.targets.iter().map(target).collect(),
        altitude_m: site.altitude_m.unwrap_or(0.0),
        coordinates: if site.coordinates == Coordinates::Wgs84 { WGS84 } else { LOCAL },
        origin_latitude,
        origin_longitude,
        zones: site.zones.iter().map(zone).collect(),
        margin_m: figure(site.margin_m),
        terrain_files: site.terrain.files.clone(),
        clearance_m: figure(site.clearance_m),
        max_height_m: figure(site.max_height_m),
        elevation_m: figure(site.elevation_m),
        shot: shot(site.shot),
        standoff_m: figure(site.standoff_m),
        sides: site.sides.unwrap_or(0),
        levels: site.levels.unwrap_or(0),
        structure_height_m: site.structure_height_m.unwrap_or(0.0),
        wires: site.wires.iter().map(wire).collect(),
        max_distance_m: site.max_distance_m.unwrap_or(0.0),
        surroundings: site.surroundings.iter().map(target).collect(),
        crew: msg::Crew::default(),
        max_sorties: site.max_sorties.unwrap_or(0),
        max_time_min: figure(site.max_time_min),
    })
}

pub fn resources_message(aircraft: &Aircraft, site: &Site) -> msg::UavResources {
    let finite = |value: f64| if value.is_finite() { value } else { 0.0 };
    let (timing, camera) = (&aircraft.timing, &aircraft.camera);
    msg::UavResources {
        header: Default::default(),
        endurance_m: finite(aircraft.endurance_m),
        storage_s: finite(aircraft.storage_s),
        cruise_speed_mps: aircraft.cruise_speed_mps,
        hover_factor: not_zero(aircraft.hover_factor),
        reserve: aircraft.reserve,
        climb_speed_mps: finite(timing.climb_speed_mps),
        descent_speed_mps: finite(timing.descent_speed_mps),
        stop_s: timing.stop_s(aircraft.cruise_speed_mps),
        takeoff_landing_s: timing.takeoff_landing_s(),
        wind_mps: site.wind_mps,
        wind_from_deg: site.wind_from_deg,
        climb_factor: aircraft.climb_factor,
        max_airspeed_mps: aircraft.max_airspeed_mps,
        max_wind_mps: not_zero(aircraft.max_wind_mps),
        drag_speed_mps: aircraft.drag_speed_mps,
        max_mission_items: aircraft.max_mission_items,
        // Every figure is filled in, so that a 0 among them keeps its meaning.
        preset: String::new(),
        autopilot: aircraft.autopilot.map(|autopilot| autopilot.to_string()).unwrap_or_default(),
        acceleration_mps2: timing.acceleration_mps2,
        jerk_mps3: finite(timing.jerk_mps3),
        dji_model: aircraft.dji_model.clone().unwrap_or_default(),
        lens: aircraft.lens.clone(),
        // Left false for ArduPilot, so that a bridge that meets a PX4 instead does not trust it.
        follows_slopes: aircraft.follows_slopes && aircraft.autopilot != Some(Autopilot::ArduPilot),
        camera_hfov_deg: camera.hfov_deg,
        camera_vfov_deg: camera.vfov_deg,
        gimbal_down_deg: not_zero(camera.gimbal_down_deg),
        gimbal_up_deg: not_zero(camera.gimbal_up_deg),
        video_width_px: camera.video_width_px,
        photo_width_px: camera.photo_width_px,
        sight_m: aircraft.sight_m,
    }
}
