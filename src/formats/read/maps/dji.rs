//! What DJI's routes add to KML.

use roxmltree::Node;

use crate::error::Result;
use crate::formats::read::Input;
use crate::formats::read::features::{Collector, Feature, Geometry, Height, Marking};
use crate::formats::read::missions::route::{self, RouteStop};
use crate::formats::read::xml::{child, content, is};
use crate::model::Datum;
use crate::model::dji::Action;

/// Gives the collector a DJI route's take-off point, if this document has one.
pub fn read_takeoff(root: Node, collector: &mut Collector) -> Result<()> {
    let text = root
        .descendants()
        .find(|&node| is(node, "takeOffRefPoint"))
        .map(content)
        .unwrap_or_default();
    let mut numbers = text.split(',').map(|number| number.trim().parse::<f64>().ok());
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
            root.descendants().find(|&node| names.iter().any(|name| is(node, name))).map(content)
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
            global_height_m: find(&["globalHeight"]).and_then(|text| text.parse().ok()),
        })
    }

    pub fn complete(&self, placemark: Node, feature: &mut Feature) {
        let figure =
            |name| child(placemark, name).and_then(|node| content(node).parse::<f64>().ok());
        let global_m = self.global_height_m.filter(|_| figure("useGlobalHeight") == Some(1.0));
        if let [Geometry::Point(_, height)] = &mut feature.geometries[..]
            && let Some(height_m) = figure("executeHeight").or(global_m).or(figure("height"))
        {
            *height = match self.datum {
                Some(datum) => Height::Above(datum, height_m),
                None => Height::AboveEllipsoid(height_m),
            };
        }
        let hovers = placemark.descendants().filter(|&node| is(node, "hoverTime"));
        feature.record_s =
            hovers.filter_map(|node| content(node).parse::<f64>().ok()).reduce(|a, b| a + b);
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

/// The text of the first element of this name within a node.
fn text_in(node: Node, name: &str) -> Option<String> {
    node.descendants().find(|&element| is(element, name)).map(content)
}

fn figures_in(node: Node, name: &str) -> Option<Vec<f64>> {
    text_in(node, name)?.split(',').map(|part| part.trim().parse().ok()).collect()
}

fn figure_in(node: Node, name: &str) -> Option<f64> {
    figures_in(node, name)?.first().copied()
}

fn stop(placemark: Node) -> Option<RouteStop> {
    let [longitude, latitude] = figures_in(placemark, "coordinates")?[..] else { return None };
    let follows_subject = text_in(placemark, "waypointHeadingMode").as_deref() == Some("towardPOI");
    let actions = placemark.descendants().filter(|&element| is(element, "action"));
    Some(RouteStop {
        place: [latitude, longitude, figure_in(placemark, "executeHeight")?],
        speed_mps: figure_in(placemark, "waypointSpeed")?,
        follows: figures_in(placemark, "waypointPoiPoint")
            .filter(|_| follows_subject)
            .and_then(|point| point.try_into().ok()),
        actions: actions.filter_map(action).collect(),
    })
}

/// `None` for one that this program does not write.
fn action(node: Node) -> Option<Action> {
    let name = || text_in(node, "fileSuffix").unwrap_or_default();
    match text_in(node, "actionActuatorFunc")?.as_str() {
        "rotateYaw" => figure_in(node, "aircraftHeading").map(Action::Turn),
        "gimbalRotate" => figure_in(node, "gimbalPitchRotateAngle").map(Action::Tilt),
        "hover" => figure_in(node, "hoverTime").map(Action::Hover),
        "startRecord" => Some(Action::StartVideo(name())),
        "stopRecord" => Some(Action::StopVideo),
        "takePhoto" => Some(Action::Photo(name())),
        _ => None,
    }
}
