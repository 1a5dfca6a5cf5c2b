//! What DJI's routes add to KML.

use roxmltree::Node;

use crate::error::Result;
use crate::formats::read::Input;
use crate::formats::read::features::{Collector, Feature, Geometry, Height, Marking};
use crate::formats::read::missions::route::{self, RouteStop};
use crate::formats::read::xml::{child, content, is};
use crate::model::Datum;

/// Gives the collector a DJI route's take-off point, if this document has one.
pub fn read_takeoff(root: Node, collector: &mut Collector) -> Result<()> {
    let text =
        root.descendants().find(|&it| is(it, "takeOffRefPoint")).map(content).unwrap_or_default();
    let mut numbers = text.split(',').map(|it| it.trim().parse::<f64>().ok());
    let (Some(Some(latitude)), Some(Some(longitude))) = (numbers.next(), numbers.next()) else {
        return Ok(());
    };
    collector.takeoff_above_ellipsoid_m =
        numbers.next().flatten().filter(|&height_m| height_m != 0.0);
    let geometries = vec![Geometry::Point([longitude, latitude], Height::None)];
    let takeoff = Feature {
        name: Some("takeOffRefPoint".into()),
        marking: Some(Marking::Depot),
        geometries,
        ..Feature::default()
    };
    collector.add(&takeoff, &|| "missionConfig".into())
}

/// What holds for all of a DJI route's waypoints.
pub struct DjiRoute {
    /// `None` for heights above the ellipsoid.
    datum: Option<Datum>,
    global_height_m: Option<f64>,
}

impl DjiRoute {
    pub fn of(root: Node) -> Option<Self> {
        let find = |names: &[&str]| {
            root.descendants().find(|&it| names.iter().any(|name| is(it, name))).map(content)
        };
        find(&["missionConfig"])?;
        let mode = find(&["executeHeightMode", "heightMode"]).unwrap_or_default();
        Some(Self {
            datum: match mode.as_str() {
                "relativeToStartPoint" => Some(Datum::Takeoff),
                "aboveGroundLevel" | "realTimeFollowSurface" => Some(Datum::Ground),
                "EGM96" => Some(Datum::Sea),
                _ => None,
            },
            global_height_m: find(&["globalHeight"]).and_then(|it| it.parse().ok()),
        })
    }

    pub fn complete(&self, placemark: Node, feature: &mut Feature) {
        let figure = |name| child(placemark, name).and_then(|it| content(it).parse::<f64>().ok());
        let global_m = self.global_height_m.filter(|_| figure("useGlobalHeight") == Some(1.0));
        if let [Geometry::Point(_, height)] = &mut feature.geometries[..]
            && let Some(height_m) = figure("executeHeight").or(global_m).or(figure("height"))
        {
            *height = match self.datum {
                Some(datum) => Height::Above(datum, height_m),
                None => Height::AboveEllipsoid(height_m),
            };
        }
        let hovers = placemark.descendants().filter(|&it| is(it, "hoverTime"));
        feature.record_s =
            hovers.filter_map(|it| content(it).parse::<f64>().ok()).reduce(|a, b| a + b);
    }

    /// `None` unless this program may have written it.
    pub fn own_sortie(&self, root: Node) -> Option<Input> {
        if self.datum != Some(Datum::Takeoff) {
            return None;
        }
        let placemarks = root.descendants().filter(|&node| is(node, "Placemark"));
        route::read(&placemarks.map(stop).collect::<Option<Vec<RouteStop>>>()?)
    }
}

fn stop(placemark: Node) -> Option<RouteStop> {
    let all = |name: &'static str| {
        placemark.descendants().filter(move |&node| is(node, name)).map(content)
    };
    let figures = |name| {
        let text = all(name).next()?;
        text.split(',').map(|part| part.trim().parse().ok()).collect::<Option<Vec<f64>>>()
    };
    let figure = |name| figures(name)?.first().copied();
    let does = |function: &str| all("actionActuatorFunc").any(|name| name == function);
    let [longitude, latitude] = figures("coordinates")?[..] else { return None };
    let follows_subject = all("waypointHeadingMode").any(|mode| mode == "towardPOI");
    Some(RouteStop {
        place: [latitude, longitude, figure("executeHeight")?],
        speed_mps: figure("waypointSpeed")?,
        follows: figures("waypointPoiPoint")
            .filter(|_| follows_subject)
            .and_then(|point| point.try_into().ok()),
        heading_deg: figure("aircraftHeading"),
        pitch_deg: figure("gimbalPitchRotateAngle"),
        hover_s: all("hoverTime").filter_map(|time| time.parse::<f64>().ok()).sum(),
        starts_video: does("startRecord"),
        stops_video: does("stopRecord"),
        takes_photo: does("takePhoto"),
        name: all("fileSuffix").find(|name| !name.is_empty()),
    })
}
