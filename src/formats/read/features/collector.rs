//! Makes targets, the depot and zones of features.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use super::feature::{Feature, Geometry, Height, Property};
use super::marking::Marking;
use super::shapes::{barrier, is_closed, is_flat};
use crate::error::{Error, Result, quoted};
use crate::formats::read::crs::Crs;
use crate::formats::read::input::{Doubt, Input};
use crate::formats::read::request::{Purpose, Request};
use crate::formats::read::text::one_line;
use crate::formats::read::vocabulary::{Heading, Role};
use crate::limits;
use crate::model::{Altitude, Coordinates, Datum, Redrawer, Shape, Target, Zone};

const MOST_KEYS_REMEMBERED: usize = 10_000;
const MOST_KEYS_SHOWN: usize = 20;
const MOST_DOUBTS: usize = limits::TARGETS;
const LINES_OF_A_PLAN: &str = "the lines of a plan";
pub const UNMARKED_POLYGONS: &str = "polygons (give the file to --zones or --fence to use them)";

/// What the positions of the features mean.
#[derive(Clone)]
pub enum Axes {
    Degrees,
    Metres,
    Of(Box<Crs>),
}

pub struct Collector<'a> {
    pub request: &'a Request,
    pub input: Input,
    /// Map tools happily give many places one name. In a table it is more likely a mistake.
    pub numbers_repeated_ids: bool,
    pub takeoff_above_ellipsoid_m: Option<f64>,
    axes: Option<Axes>,
    keys: HashMap<String, Option<(Rc<str>, Heading)>>,
    /// The roles of the headings that were met.
    pub roles: Vec<Role>,
    counts: BTreeMap<String, usize>,
}

impl<'a> Collector<'a> {
    pub fn new(request: &'a Request) -> Self {
        Self {
            request,
            input: Input::geographic(),
            numbers_repeated_ids: true,
            takeoff_above_ellipsoid_m: None,
            axes: None,
            keys: HashMap::new(),
            roles: Vec::new(),
            counts: BTreeMap::new(),
        }
    }

    /// For the features that follow. They are in degrees until this is called.
    pub fn use_axes(&mut self, axes: Axes) -> Result<()> {
        let is_local = matches!(axes, Axes::Metres);
        if self.axes.as_ref().is_some_and(|earlier| matches!(earlier, Axes::Metres) != is_local) {
            return Err(Error::file("one part of it is in metres and another in degrees"));
        }
        if let Axes::Of(crs) = &axes {
            self.input.note_crs(crs);
        }
        self.input.site.coordinates =
            if is_local { Coordinates::Local } else { Coordinates::Wgs84 };
        self.axes = Some(axes);
        Ok(())
    }

    /// `None` for a key that means nothing here.
    pub fn property(&mut self, key: &str, text: impl FnOnce() -> String) -> Option<Property> {
        let known = self.keys.get(key).cloned().unwrap_or_else(|| {
            let known = self
                .request
                .heading(key)
                .map(|it| (format!("property {}", quoted(key)).into(), it));
            if self.keys.len() < MOST_KEYS_REMEMBERED {
                self.roles.extend(known.as_ref().map(|(_, heading)| heading.role));
                self.keys.insert(key.into(), known.clone());
            }
            known
        });
        known.map(|(label, heading)| Property { label, heading, text: text() })
    }

    /// Takes the shots of a sortie that this program wrote.
    pub fn take_sortie(&mut self, sortie: Input) {
        self.input.site = sortie.site;
        self.input.warnings.extend(sortie.warnings);
        self.numbers_repeated_ids = true;
    }

    /// `what` is in the plural.
    pub fn ignore(&mut self, what: &str) {
        self.count(format!("ignored {what}"));
    }

    pub fn count(&mut self, note: String) {
        *self.counts.entry(note).or_default() += 1;
    }

    /// `place` says where the feature is in the file.
    pub fn add(&mut self, feature: &Feature, place: &dyn Fn() -> String) -> Result<()> {
        let label = || feature.label(place);
        let areas =
            feature.geometries.iter().filter(|it| matches!(it, Geometry::Polygon(_))).count();
        if areas > 1 && self.stays_inside(feature.own_marking()) == Some(true) {
            let message = format!(
                "a fence is one polygon, and this has {areas}; keep the one that holds the depot"
            );
            return Err(Error::file(message).at(label()));
        }
        if feature.geometries.is_empty() {
            self.leave_out(feature, "features without a geometry", &label);
        }
        for geometry in &feature.geometries {
            self.add_geometry(feature, geometry, areas > 0, &label)
                .map_err(|error| error.at(label()))?;
            let site = &self.input.site;
            if site.targets.len() > limits::TARGETS
                || site.zones.len() > limits::ZONES_IN_A_FILE
                || self.input.doubts.len() > MOST_DOUBTS
            {
                return Err(Error::file(format_args!(
                    "it is past the limit of {} targets or {} zones",
                    limits::TARGETS,
                    limits::ZONES_IN_A_FILE
                )));
            }
        }
        Ok(())
    }

    /// For an area: `None` if it is no zone, and otherwise whether it is a fence.
    fn stays_inside(&self, marking: Option<Marking>) -> Option<bool> {
        match (marking, self.request.purpose) {
            (Some(Marking::NoFly | Marking::Hazard), _) => Some(false),
            (Some(Marking::Fence), _) | (Some(Marking::Geofence), Purpose::Targets) => Some(true),
            (_, Purpose::Targets) => None,
            (_, purpose) => Some(purpose == Purpose::Fence),
        }
    }

    fn leave_out(&mut self, feature: &Feature, what: &str, label: &dyn Fn() -> String) {
        match self.stays_inside(feature.own_marking()) {
            Some(_) => {
                self.doubt(format!("{}: no zone can be made of {what}", label()), None, false)
            }
            None => self.ignore(what),
        }
    }

    fn doubt(&mut self, message: String, position: Option<[f64; 2]>, may_be_label: bool) {
        self.input.doubts.push(Doubt { message, position, may_be_label });
    }

    fn add_geometry(
        &mut self,
        feature: &Feature,
        geometry: &Geometry,
        has_area: bool,
        label: &dyn Fn() -> String,
    ) -> Result<()> {
        let (stays_inside, coordinates) =
            (self.stays_inside(feature.own_marking()), self.input.site.coordinates);
        match (geometry, stays_inside) {
            (Geometry::Harmless(what), _) => self.ignore(what),
            (Geometry::Unreadable(what), _) => self.leave_out(feature, what, label),
            (Geometry::Polygon(_), None) => self.ignore(UNMARKED_POLYGONS),
            (Geometry::Line(_), _) if feature.own_marking() == Some(Marking::Drawing) => {
                self.ignore(LINES_OF_A_PLAN)
            }
            (Geometry::Line(_), None) => self.ignore("lines"),
            (&Geometry::Circle(centre, radius_m), _) => self.add_zone(
                feature,
                stays_inside.unwrap_or(false),
                Shape::Circle(self.position(centre)?, radius_m),
            )?,
            (Geometry::Polygon(rings), Some(stay_inside)) => {
                let rings: Vec<_> =
                    rings.iter().map(|ring| self.positions(ring)).collect::<Result<_>>()?;
                let mut shapes = match &rings[..] {
                    [ring] if !stay_inside && is_flat(ring, coordinates) => {
                        barrier(ring, feature.radius_m()?, coordinates)
                    }
                    _ => Vec::new(),
                };
                if shapes.is_empty() {
                    shapes.push(Shape::Polygon(rings));
                } else {
                    self.count("took polygons without an area as barriers".into());
                }
                shapes
                    .into_iter()
                    .try_for_each(|shape| self.add_zone(feature, stay_inside, shape))?
            }
            (Geometry::Line(line), Some(stay_inside)) => {
                let line = self.positions(line)?;
                let shapes = match is_closed(&line, coordinates) && !is_flat(&line, coordinates) {
                    true => vec![Shape::Polygon(vec![line])],
                    false if stay_inside => Vec::new(),
                    false => {
                        self.count("took open lines as barriers".into());
                        barrier(&line, feature.radius_m()?, coordinates)
                    }
                };
                if shapes.is_empty() {
                    self.leave_out(feature, "a line that is not closed", label);
                }
                shapes
                    .into_iter()
                    .try_for_each(|shape| self.add_zone(feature, stay_inside, shape))?
            }
            (&Geometry::Point(position, height), _) => {
                self.add_point(feature, self.position(position)?, height, has_area, label)?
            }
        }
        Ok(())
    }

    fn add_point(
        &mut self,
        feature: &Feature,
        position: [f64; 2],
        height: Height,
        has_area: bool,
        label: &dyn Fn() -> String,
    ) -> Result<()> {
        use Marking::*;
        let (marking, is_for_zones) = (feature.own_marking(), self.request.is_for_zones());
        let is_depot =
            marking == Some(Depot) || (marking == Some(Home) && self.request.depot.is_none());
        let stays_inside = self.stays_inside(marking);
        match (feature.radius_m()?, marking) {
            (Some(_), Some(Target)) if !is_for_zones => {
                self.ignore("the radius of what is marked as a target")
            }
            (Some(radius_m), _) if is_for_zones || !is_depot => {
                if stays_inside.is_none() {
                    self.count(
                        "took points with a radius as no-fly zones, since their role is not target"
                            .into(),
                    );
                }
                return self.add_zone(
                    feature,
                    stays_inside.unwrap_or(false),
                    Shape::Circle(position, radius_m),
                );
            }
            (None, _) if has_area && stays_inside.is_some() => return Ok(()),
            (None, Some(NoFly | Fence | Geofence)) | (None, Some(Hazard))
                if is_for_zones || marking != Some(Hazard) =>
            {
                let cause = "it is marked as a zone or a fence, but is a point without a radius_m; if it is a target, give it another role";
                self.doubt(format!("{}: {cause}", label()), Some(position), false);
                return Ok(());
            }
            _ => {}
        }
        match is_for_zones {
            true if is_depot || marking == Some(Target) => {
                self.ignore("points that are marked as targets or the depot")
            }
            true => self.doubt(
                format!("{}: it is a point without a radius_m", label()),
                Some(position),
                true,
            ),
            false if is_depot => self.input.take_as_depot(position, feature.names().next())?,
            false => self.add_target(feature, position, height)?,
        }
        Ok(())
    }

    fn add_zone(&mut self, feature: &Feature, stay_inside: bool, shape: Shape) -> Result<()> {
        let name = feature.names().next().map(one_line).unwrap_or_default();
        if stay_inside && feature.lacks_unit(Role::Ceiling) {
            let cause = "its ceiling has no unit that is known here; write it as 40 m, or head the column ceiling_m";
            self.doubt(format!("fence {}: {cause}", quoted(&name)), None, false);
        } else if feature.lacks_unit(Role::Floor) || feature.lacks_unit(Role::Ceiling) {
            self.ignore("floors and ceilings without a unit, so that their zones reach further");
        }
        let floor = feature.limit(Role::Floor)?.or(feature.floor);
        // Many files write 0, or less, for "none".
        let is_real = |ceiling: &Altitude| {
            !matches!(ceiling, Altitude::AboveGround(..=0.0) | Altitude::AboveSea(..=0.0))
        };
        let ceiling = feature.limit(Role::Ceiling)?.or(feature.ceiling).filter(is_real);
        self.input.site.zones.push(Zone { name, stay_inside, shape, floor, ceiling });
        Ok(())
    }

    fn add_target(&mut self, feature: &Feature, position: [f64; 2], height: Height) -> Result<()> {
        let (altitude_m, altitude_datum) = self.altitude(feature, height)?;
        // A register may use these words for something else, such as a photo's name or "NE".
        let shot = feature.texts(Role::Shot).next().map(str::parse).transpose();
        let shot = shot.unwrap_or_else(|_| self.unread("shot"));
        let bearing_deg = feature.figure(Role::Bearing).unwrap_or_else(|_| self.unread("bearing"));
        let targets = &mut self.input.site.targets;
        targets.push(Target {
            id: feature.names().next().map_or_else(|| (targets.len() + 1).to_string(), one_line),
            position,
            altitude_m,
            altitude_datum,
            subject_altitude_m: None,
            record_s: feature.figure(Role::Record)?.or(feature.record_s),
            service_m: None,
            shot,
            height_m: feature.figure(Role::Height)?,
            width_m: feature.figure(Role::Width)?,
            standoff_m: feature.figure(Role::Standoff)?,
            bearing_deg,
            sides: feature.figure(Role::Sides)?.map(|sides| sides as u32),
            ..Target::default()
        });
        Ok(())
    }

    /// A target's own height, from a property or else from its geometry. 0 stands for none.
    fn altitude(
        &mut self,
        feature: &Feature,
        height: Height,
    ) -> Result<(Option<f64>, Option<Datum>)> {
        let stated = feature
            .texts(Role::AltitudeDatum)
            .next()
            .map(str::parse)
            .transpose()
            .map_err(Error::file)?;
        let (height_m, datum, is_from_mission) = match (feature.figure(Role::Altitude)?, height) {
            (Some(height_m), _) => match feature.altitude_datum.or(stated) {
                Some(datum) => (height_m, Some(datum), true),
                None => (height_m, feature.datum(Role::Altitude), false),
            },
            (None, Height::Raised(height_m)) => (height_m, Some(Datum::Ground), false),
            (None, Height::Above(datum, height_m)) => (height_m, Some(datum), true),
            (None, Height::AboveEllipsoid(height_m)) => {
                let Some(takeoff_m) = self.takeoff_above_ellipsoid_m else {
                    self.warn("its heights are above the ellipsoid, and it has no take-off point to measure them from, so they are not used".into());
                    return Ok((None, None));
                };
                (height_m - takeoff_m, Some(Datum::Takeoff), true)
            }
            (None, Height::Absolute) => {
                self.ignore("elevations, which are not heights above the take-off point");
                return Ok((None, None));
            }
            (None, Height::None) => return Ok((None, None)),
        };
        if height_m == 0.0 {
            return Ok((None, None));
        }
        // A mission follows the terrain on purpose. A list or a map may be of a flat field.
        if datum == Some(Datum::Ground) && !is_from_mission {
            self.input.has_heights_above_ground = true;
            return Ok((Some(height_m), None));
        }
        Ok((Some(height_m), datum))
    }

    fn unread<T>(&mut self, what: &str) -> Option<T> {
        self.warn(format!(
            "some targets have a {what} that is not understood, and take the default"
        ));
        None
    }

    fn warn(&mut self, warning: String) {
        if !self.input.warnings.contains(&warning) {
            self.input.warnings.push(warning);
        }
    }

    /// A unit or a reference that stands in a column of its own would change a zone's size or heights.
    pub fn doubt_unread_units<'k>(&mut self, ignored: impl IntoIterator<Item = &'k str>) {
        let starts = [
            ("radius", Role::Radius),
            ("floor", Role::Floor),
            ("lower", Role::Floor),
            ("ceiling", Role::Ceiling),
            ("upper", Role::Ceiling),
        ];
        for key in ignored {
            let lower = key.trim().to_lowercase();
            let is_unit =
                ["unit", "units", "uom", "ref", "reference"].iter().any(|end| lower.ends_with(end));
            let is_read = starts
                .iter()
                .any(|(start, role)| lower.starts_with(start) && self.roles.contains(role));
            if is_unit && is_read && !self.input.site.zones.is_empty() {
                let advice = "put it in the figure's own header, as in radius_km or floor_ft_amsl";
                self.doubt(format!("{} is not read; {advice}", quoted(key)), None, false);
            }
        }
    }

    /// In the site's coordinates.
    fn position(&self, [east, north]: [f64; 2]) -> Result<[f64; 2]> {
        match &self.axes {
            None | Some(Axes::Degrees) => Ok([north, east]),
            Some(Axes::Metres) => Ok([east, north]),
            Some(Axes::Of(crs)) => crs.placed([east, north]),
        }
    }

    /// The edges of a projected line are straight on its grid.
    fn positions(&self, positions: &[[f64; 2]]) -> Result<Vec<[f64; 2]>> {
        if !matches!(&self.axes, Some(Axes::Of(crs)) if !crs.is_geographic()) {
            return positions.iter().map(|&position| self.position(position)).collect();
        }
        let place = |[from, to]: [[f64; 2]; 2], share| {
            self.position(Coordinates::Local.between(from, to, share))
        };
        Redrawer { place: &place, into: Coordinates::Wgs84 }.line(positions)
    }

    pub fn finish(mut self) -> Result<Input> {
        let unknown: BTreeSet<String> =
            self.keys.iter().filter(|it| it.1.is_none()).map(|it| it.0.clone()).collect();
        self.doubt_unread_units(unknown.iter().map(String::as_str));
        if !self.request.is_for_zones()
            && self.counts.contains_key(&format!("ignored {LINES_OF_A_PLAN}"))
        {
            self.warn("this is an exported plan, which holds viewpoints but no structures, shots or terrain; plan from the original file".into());
        }
        let Self { request, mut input, .. } = self;
        let mut named =
            request.columns.iter().filter(|(_, name)| !name.is_empty() && !request.is_for_zones());
        if let Some((_, name)) = named.find(|(role, _)| !self.roles.contains(role)) {
            return Err(Error::file(format_args!("it has no column or property {}", quoted(name))));
        }
        input.notes.extend(self.counts.iter().map(|(note, count)| format!("{note}: {count}")));
        let names: Vec<String> =
            unknown.iter().take(MOST_KEYS_SHOWN).map(|key| quoted(key)).collect();
        let more = if unknown.len() > names.len() { " and more" } else { "" };
        input.notes.extend(
            (!names.is_empty())
                .then(|| format!("ignored the properties {}{more}", names.join(", "))),
        );
        let renamed =
            if self.numbers_repeated_ids { make_ids_unique(&mut input.site.targets) } else { 0 };
        input.notes.extend((renamed > 0).then(|| {
            format!("numbered {renamed} targets whose name was taken, as in \"name (2)\"")
        }));
        Ok(input)
    }
}

/// Returns how many were renamed.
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
