//! Makes targets, the depot and zones of features.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use super::feature::{Feature, Geometry, Height, Property};
use super::marking::Marking;
use super::shapes::{barrier, is_closed, is_flat};
use super::{faa, register};
use crate::error::{Error, Result, counted, quoted, suggestion};
use crate::formats::read::crs::Crs;
use crate::formats::read::input::{Doubt, Input};
use crate::formats::read::register_words::tells_of_turbines;
use crate::formats::read::request::{Purpose, Request};
use crate::formats::read::text::one_line;
use crate::formats::read::vocabulary::{Heading, Role};
use crate::limits;
use crate::model::{Altitude, Coordinates, Redrawer, Shape, Target, Zone, number_repeats};

const MOST_KEYS_REMEMBERED: usize = 10_000;
const MOST_KEYS_SHOWN: usize = 20;
const MOST_DOUBTS: usize = limits::TARGETS;
const LINES_OF_A_PLAN: &str = "the lines of a plan";
pub const UNMARKED_LINES: &str =
    "lines (--targets-at-vertices films their vertices, and --wires keeps clear of them)";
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
    /// The columns of tables that were not used.
    pub unused_columns: Vec<String>,
    /// Its headers speak of wind turbines.
    pub lists_turbines: bool,
    counts: BTreeMap<String, usize>,
    /// Why each target that could not be read could not.
    pub(super) unreadable: Vec<Error>,
    /// Targets at the vertices of lines, some of which may be the same tower.
    pub(super) vertices: Vec<Target>,
    pub(super) vertex_counts: HashMap<String, usize>,
    /// The targets, by their index, that OpenStreetMap marks as supports of a line.
    pub(super) supports: Vec<usize>,
    /// Likewise, those whose type is a wind turbine.
    turbines: Vec<usize>,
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
            unused_columns: Vec::new(),
            lists_turbines: false,
            counts: BTreeMap::new(),
            unreadable: Vec::new(),
            vertices: Vec::new(),
            vertex_counts: HashMap::new(),
            supports: Vec::new(),
            turbines: Vec::new(),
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
        // OpenStreetMap tells a turbine from other generators by these tags.
        let key =
            if ["generator:source", "generator:method"].contains(&key) { "power" } else { key };
        let known = self.keys.get(key).cloned().unwrap_or_else(|| {
            let known = self
                .request
                .heading(key)
                .map(|found| (format!("property {}", quoted(key)).into(), found));
            if self.keys.len() < MOST_KEYS_REMEMBERED {
                self.lists_turbines |= tells_of_turbines(key);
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
        let areas = feature
            .geometries
            .iter()
            .filter(|geometry| matches!(geometry, Geometry::Polygon(_)))
            .count();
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
            (_, Purpose::Wires | Purpose::LaunchSites) => None,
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
            None => {
                self.warn(format!("it holds {what}, which are left out"));
                self.ignore(what);
            }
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
        if self.request.purpose == Purpose::LaunchSites {
            return self.add_launch_site(feature, geometry);
        }
        let (stays_inside, coordinates) =
            (self.stays_inside(feature.own_marking()), self.input.site.coordinates);
        let is_wire = self.request.purpose == Purpose::Wires
            || self.request.has_targets_at_vertices
            || feature.own_marking() == Some(Marking::Wire);
        match (geometry, stays_inside) {
            (Geometry::Harmless(what), _) => self.ignore(what),
            (Geometry::Unreadable(what), _) => self.leave_out(feature, what, label),
            (Geometry::Polygon(_), None) => self.ignore(UNMARKED_POLYGONS),
            (Geometry::Line(_), _) if feature.own_marking() == Some(Marking::Drawing) => {
                self.ignore(LINES_OF_A_PLAN)
            }
            (Geometry::Line(line), None) if is_wire => self.add_wire(feature, line)?,
            (Geometry::Line(_), None) => self.ignore(UNMARKED_LINES),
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
                let added = self.position(position).and_then(|position| {
                    self.add_point(feature, position, height, has_area, label)
                });
                if let Err(error) = added
                    && self.note_unreadable(feature, error.clone().at(label())).is_err()
                {
                    return Err(error);
                }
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
            false => {
                let target = self.target(feature, position, height)?;
                if feature.texts(Role::Power).any(|tag| ["tower", "pole", "portal"].contains(&tag))
                {
                    self.supports.push(self.input.site.targets.len());
                }
                if feature.is_turbine() {
                    self.turbines.push(self.input.site.targets.len());
                }
                self.input.site.targets.push(target);
            }
        }
        Ok(())
    }

    fn add_zone(&mut self, feature: &Feature, stay_inside: bool, shape: Shape) -> Result<()> {
        let name = feature.names().next().map(one_line).unwrap_or_default();
        if let Some(floor) = faa::floor_of_facility_cell(feature).filter(|_| !stay_inside) {
            self.count("took cells of a facility map as zones above their ceilings, under which flight still needs an authorisation".into());
            self.input.site.zones.push(Zone { floor: Some(floor), ..Zone::no_fly(name, shape) });
            return Ok(());
        }
        if stay_inside && feature.lacks_unit(Role::Ceiling) {
            let cause = "its ceiling has no unit that is known here; write it as 40 m, or head the column ceiling_m";
            self.doubt(format!("fence {}: {cause}", quoted(&name)), None, false);
        } else if feature.lacks_unit(Role::Floor) || feature.lacks_unit(Role::Ceiling) {
            self.ignore("floors and ceilings without a unit, so that their zones reach further");
        }
        let floor = feature.limit(Role::Floor)?.or(feature.floor).or(faa::floor(feature));
        // Many files write 0, or less, for "none".
        let is_real = |ceiling: &Altitude| {
            !matches!(ceiling, Altitude::AboveGround(..=0.0) | Altitude::AboveSea(..=0.0))
        };
        let ceiling = feature
            .limit(Role::Ceiling)?
            .or(feature.ceiling)
            .or(faa::ceiling(feature))
            .filter(is_real);
        self.input.site.zones.push(Zone { name, stay_inside, shape, floor, ceiling });
        Ok(())
    }

    pub(super) fn warn(&mut self, warning: String) {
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
    pub(super) fn position(&self, [east, north]: [f64; 2]) -> Result<[f64; 2]> {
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
            self.keys.iter().filter(|key| key.1.is_none()).map(|key| key.0.clone()).collect();
        self.doubt_unread_units(unknown.iter().map(String::as_str));
        if !self.request.is_for_zones()
            && self.counts.contains_key(&format!("ignored {LINES_OF_A_PLAN}"))
        {
            self.warn("this is an exported plan, which holds viewpoints but no structures, shots or terrain; plan from the original file".into());
        }
        let request = self.request;
        let unused: Vec<String> = unknown.iter().chain(&self.unused_columns).cloned().collect();
        let mut named =
            request.columns.iter().filter(|(_, name)| !name.is_empty() && request.is_for_targets());
        if let Some((_, name)) = named.find(|(role, _)| !self.roles.contains(role)) {
            let hint = suggestion(name, unused.iter().map(String::as_str));
            let hint = if unused.is_empty() { String::new() } else { format!(" ({hint})") };
            return Err(Error::file(format_args!(
                "it has no column or property {}{hint}",
                quoted(name)
            )));
        }
        self.settle_unreadable()?;
        register::drop_lines_of_one(&mut self.input.site.targets);
        self.input.warnings.extend(register::blank_line_warning(&self.input.site.targets));
        self.take_vertices();
        let ids = self.input.site.targets.iter_mut().map(|target| &mut target.id);
        let renamed = if self.numbers_repeated_ids { number_repeats(ids.collect()) } else { 0 };
        self.make_towers();
        let mut input = self.input;
        input.notes.extend(self.counts.iter().map(|(note, count)| format!("{note}: {count}")));
        let names: Vec<String> =
            unknown.iter().take(MOST_KEYS_SHOWN).map(|key| quoted(key)).collect();
        let more = if unknown.len() > names.len() { " and more" } else { "" };
        input.notes.extend(
            (!names.is_empty())
                .then(|| format!("ignored the properties {}{more}", names.join(", "))),
        );
        input.notes.extend((renamed > 0).then(|| {
            format!(
                "numbered {} whose name was taken, as in \"name (2)\"",
                counted(renamed, "target")
            )
        }));
        if request.is_for_targets() {
            register::fill_gaps(&mut input, self.lists_turbines, &self.turbines);
        }
        if matches!(request.purpose, Purpose::Targets | Purpose::Wires)
            && !request.names(Role::Height)
        {
            input.warnings.extend(register::unused_height_warning(unused.iter()));
            let has_altitudes = input.site.targets.iter().any(|target| target.altitude_m.is_some());
            if has_altitudes
                && input.has_heights_above_ground
                && unused.iter().any(|name| name.trim().eq_ignore_ascii_case("amsl"))
            {
                input.warnings.push("its heights above the ground are taken as flying heights, but beside an AMSL column they may be those of obstacles; if so, head the column height_m or height_ft".into());
            }
        }
        Ok(input)
    }
}
