//! Map files. Each format gives [`Feature`]s, and one set of rules makes targets and zones of them.

mod feature;
pub mod geojson;
mod gpx;
mod kml;
pub mod kmz;
mod xml;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::text::one_line;
use super::vocabulary::{Heading, Marking, Role, filming};
use super::{Input, Purpose};
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::model::{Shape, Target, Zone};
use feature::{Feature, Figures, Geometry, Height};

pub fn xml_features(text: &str) -> Result<Vec<Feature>> {
    let document = xml::parse(text)?;
    let root = document.root_element();
    if xml::is(root, "gpx") { gpx::features(root) } else { kml::features(root) }
}

pub fn collect(features: Vec<Feature>, purpose: Purpose) -> Result<Input> {
    let mut collector = Collector { purpose, input: Input::geographic(), ignored: BTreeMap::new() };
    for feature in &features {
        let place = || {
            feature.names().next().map_or(format!("feature {}", feature.number), |id| {
                format!("feature {} ({})", feature.number, quoted(id))
            })
        };
        collector.add(feature).map_err(|error| error.at(place()))?;
    }
    let Collector { mut input, ignored, .. } = collector;
    input.notes.extend(ignored.iter().map(|(what, count)| format!("ignored {what}: {count}")));
    let keys = features.iter().flat_map(|feature| &feature.properties).map(|(key, _)| key.as_str());
    let unknown: BTreeSet<&str> =
        keys.take(10_000).filter(|key| Heading::parse(key).is_none()).collect();
    let names: Vec<String> = unknown.iter().take(20).map(|key| quoted(key)).collect();
    let more = if unknown.len() > names.len() { " and more" } else { "" };
    input.notes.extend(
        (!names.is_empty()).then(|| format!("ignored the properties {}{more}", names.join(", "))),
    );
    let renamed = make_ids_unique(&mut input.site.targets);
    input.notes.extend(
        (renamed > 0).then(|| {
            format!("numbered {renamed} targets whose name was taken, as in \"name (2)\"")
        }),
    );
    Ok(input)
}

struct Collector {
    purpose: Purpose,
    input: Input,
    ignored: BTreeMap<&'static str, usize>,
}

impl Collector {
    fn ignore(&mut self, what: &'static str) {
        *self.ignored.entry(what).or_default() += 1;
    }

    fn add_target(
        &mut self,
        feature: &Feature,
        figures: &Figures,
        id: Option<String>,
        position: [f64; 2],
        height: &Height,
    ) -> Result<()> {
        let given_m = figures.altitude_m.clone()?;
        let drawn_m =
            if let Height::AboveGround(height_m) = height { Some(*height_m) } else { None };
        if given_m.is_none() && matches!(height, Height::Absolute) {
            self.ignore("elevations, which are not heights above the take-off point");
        }
        let targets = &mut self.input.site.targets;
        targets.push(Target {
            id: id.unwrap_or_else(|| (targets.len() + 1).to_string()),
            position,
            altitude_m: given_m.or(drawn_m).filter(|&altitude_m| altitude_m != 0.0),
            record_s: figures.record_s.clone()?,
            ..filming(|role| feature.figure(role), feature.texts(Role::Shot).next())?
        });
        Ok(())
    }

    fn add(&mut self, feature: &Feature) -> Result<()> {
        let own = Marking::of(feature.texts(Role::Kind), feature.names());
        // In a file of zones, an area called "home" is a zone all the same.
        let marking = own.filter(|&own| own != Marking::Depot).or(self.purpose.marking()).or(own);
        let id = feature.names().next().map(one_line);
        let zone = |stay_inside, shape| Zone {
            stay_inside,
            ..Zone::no_fly(id.clone().unwrap_or_default(), shape)
        };
        let figures = feature.figures();
        let areas =
            feature.geometries.iter().filter(|part| matches!(part, Geometry::Polygon(_))).count();
        if areas > 1 && marking == Some(Marking::Zone { stay_inside: true }) {
            return Err(Error::file(format_args!(
                "a fence is one polygon, and this has {areas}; keep the one that holds the depot"
            )));
        }
        if feature.geometries.is_empty() {
            self.ignore("features without a geometry");
        }
        for geometry in &feature.geometries {
            match (geometry, marking) {
                (Geometry::Other(what), _) => self.ignore(what),
                (Geometry::Polygon(rings), Some(Marking::Zone { stay_inside })) => {
                    self.input.site.zones.push(zone(stay_inside, Shape::Polygon(rings.clone())))
                }
                (Geometry::Polygon(_), _) => {
                    self.ignore("polygons (give the file to --zones or --fence to use them)")
                }
                (Geometry::Point { position, .. }, Some(Marking::Zone { stay_inside })) => {
                    match figures.radius_m.clone()? {
                        Some(radius_m) => self
                            .input
                            .site
                            .zones
                            .push(zone(stay_inside, Shape::Circle(*position, radius_m))),
                        None if own == marking && areas == 0 => return Err(Marking::lacks_radius()),
                        None => self.ignore("points without a radius_m"),
                    }
                }
                (Geometry::Point { position, .. }, Some(Marking::Depot)) => {
                    self.input.take_as_depot(*position, "point", id.as_deref())?
                }
                (Geometry::Point { position, height }, None) => {
                    self.add_target(feature, &figures, id.clone(), *position, height)?
                }
            }
            if self.input.site.targets.len() > limits::TARGETS
                || self.input.site.zones.len() > limits::ZONES
            {
                return Err(Error::file(format_args!(
                    "it is past the limit of {} targets or {} zones",
                    limits::TARGETS,
                    limits::ZONES
                )));
            }
        }
        Ok(())
    }
}

/// Map tools happily give many places one name. Returns how many were renamed.
fn make_ids_unique(targets: &mut [Target]) -> usize {
    let given: HashSet<String> = targets.iter().map(|target| target.id.clone()).collect();
    let mut uses: HashMap<String, usize> = HashMap::new();
    for target in targets.iter_mut() {
        let (name, count) = (target.id.clone(), uses.entry(target.id.clone()).or_default());
        *count += 1;
        while *count > 1 && given.contains(&target.id) {
            target.id = format!("{name} ({count})");
            *count += usize::from(given.contains(&target.id));
        }
    }
    targets.len() - given.len()
}
