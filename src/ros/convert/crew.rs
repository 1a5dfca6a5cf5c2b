//! `Crew`.

use r2r::geometry_msgs::msg::Point;

use super::fields::{given, not_zero, point, reordered};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::model::{Coordinates, Crew, LaunchPlace, LaunchSite, Site};
use crate::ros::msg;

fn drives(crew: &msg::Crew) -> bool {
    crew.propose_sites || !crew.launch_sites.is_empty()
}

pub fn needs_job(crew: &msg::Crew) -> bool {
    drives(crew) || !crew.docks.is_empty() || crew.aircraft > 0 || crew.packs > 0
}

pub fn uses_depot(crew: &msg::Crew) -> bool {
    crew.docks.is_empty() && (crew.starts_at_depot || !drives(crew))
}

/// A goal's crew, and the target set's for what that leaves out.
pub fn crew_over(own: &msg::Crew, base: &msg::Crew) -> msg::Crew {
    let places = if drives(own) || !own.docks.is_empty() { own } else { base };
    let figure = |own: f64, base: f64| given(own).unwrap_or(base);
    let count = |own: u32, base: u32| if own > 0 { own } else { base };
    msg::Crew {
        launch_sites: places.launch_sites.clone(),
        propose_sites: places.propose_sites,
        starts_at_depot: own.starts_at_depot || base.starts_at_depot,
        avoided: [own.avoided.as_slice(), &base.avoided].concat(),
        pad_slope_deg: figure(own.pad_slope_deg, base.pad_slope_deg),
        setup_min: figure(own.setup_min, base.setup_min),
        swap_min: figure(own.swap_min, base.swap_min),
        drive_speed_kmh: figure(own.drive_speed_kmh, base.drive_speed_kmh),
        aircraft: count(own.aircraft, base.aircraft),
        docks: places.docks.clone(),
        separation_m: figure(own.separation_m, base.separation_m),
        packs: count(own.packs, base.packs),
        chargers: count(own.chargers, base.chargers),
        charge_min: figure(own.charge_min, base.charge_min),
    }
}

pub fn crew(message: &msg::Crew, coordinates: Coordinates) -> Result<Crew> {
    let positions = |points: &[Point]| -> Vec<[f64; 2]> {
        points.iter().map(|at| reordered([at.x, at.y], coordinates)).collect()
    };
    let launch_site = |site: &msg::LaunchSite| {
        let place = match (positions(&site.points).as_slice(), site.rings.as_slice()) {
            (&[only], []) => LaunchPlace::Point(only),
            (road @ [_, ..], []) => LaunchPlace::Road(road.to_vec()),
            ([], rings @ [_, ..]) => {
                LaunchPlace::Area(rings.iter().map(|ring| positions(&ring.points)).collect())
            }
            _ => {
                let cause =
                    format!("launch site {} must have either points or rings", quoted(&site.name));
                return Err(Error::new(ErrorKind::InvalidSite, cause));
            }
        };
        Ok(LaunchSite::new(site.name.clone(), place))
    };
    let count = |count: u32| (count > 0).then_some(count);
    Ok(Crew {
        launch_sites: message.launch_sites.iter().map(launch_site).collect::<Result<_>>()?,
        proposes_sites: message.propose_sites,
        avoided: positions(&message.avoided),
        pad_slope_deg: given(message.pad_slope_deg),
        setup_min: given(message.setup_min),
        swap_min: given(message.swap_min),
        drive_speed_kmh: given(message.drive_speed_kmh),
        aircraft: count(message.aircraft),
        docks: message.docks.iter().map(launch_site).collect::<Result<_>>()?,
        separation_m: given(message.separation_m),
        packs: count(message.packs),
        chargers: count(message.chargers),
        charge_min: given(message.charge_min),
    })
}

pub fn crew_message(crew: &Crew, site: &Site) -> msg::Crew {
    let points = |positions: &[[f64; 2]]| -> Vec<Point> {
        let east_first = positions.iter().map(|&position| reordered(position, site.coordinates));
        east_first.map(|[x, y]| point([x, y, 0.0])).collect()
    };
    let launch_site = |LaunchSite { name, place }: &LaunchSite| {
        let mut message = msg::LaunchSite { name: name.replace('\0', " "), ..Default::default() };
        match place {
            LaunchPlace::Point(position) => message.points = points(&[*position]),
            LaunchPlace::Road(positions) => message.points = points(positions),
            LaunchPlace::Area(rings) => {
                message.rings =
                    rings.iter().map(|ring| msg::Ring { points: points(ring) }).collect();
            }
        }
        message
    };
    let figure = |figure: Option<f64>| figure.map_or(0.0, not_zero);
    msg::Crew {
        launch_sites: crew.launch_sites.iter().map(launch_site).collect(),
        propose_sites: crew.proposes_sites,
        starts_at_depot: site.depot.is_some(),
        avoided: points(&crew.avoided),
        pad_slope_deg: figure(crew.pad_slope_deg),
        setup_min: figure(crew.setup_min),
        swap_min: figure(crew.swap_min),
        drive_speed_kmh: figure(crew.drive_speed_kmh),
        aircraft: crew.aircraft.unwrap_or(0),
        docks: crew.docks.iter().map(launch_site).collect(),
        separation_m: figure(crew.separation_m),
        packs: crew.packs.unwrap_or(0),
        chargers: crew.chargers.unwrap_or(0),
        // In a message, a charging time stands for a charger.
        charge_min: figure(crew.charge_min.filter(|_| crew.chargers != Some(0))),
    }
}
