//! The flags that describe the site and the aircraft. Each overrides the input file.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::console;
use super::crew_args::CrewArgs;
use super::pair::pair;
use super::site_files::{add_wires, add_zones, read_and_tell, settle_doubts};
pub use super::site_files::{validated, validated_job};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::formats::read::{
    Input, Purpose, ReadOptions, Request, UNMARKED_LINES, UNMARKED_POLYGONS, crs::Crs, read_uav,
    terrain,
};
use crate::model::{
    Autopilot, Coordinates, Crew, DEFAULT_CRUISE_SPEED_MPS, PlanSettings, Scenario, Setting, Shot,
    Site, Terrain, Uav,
};

#[derive(clap::Args)]
#[command(next_help_heading = "Site and aircraft")]
pub struct ScenarioArgs {
    /// Where every sortie starts and ends, or with --launch-sites the drive; X,Y for a site in x and y
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    depot: Option<String>,
    /// Take this target as the depot
    #[arg(long, value_name = "ID", conflicts_with = "depot")]
    depot_target: Option<String>,
    /// Where x = 0, y = 0 is on Earth, for a site in x and y
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    origin: Option<String>,
    /// The coordinate system of x and y in the input
    #[arg(long, value_name = "EPSG:N", conflicts_with = "origin")]
    crs: Option<String>,
    /// Names a column or a property, as in id="Turbine ID"; may be repeated
    #[arg(long, value_name = "ROLE=HEADER")]
    column: Vec<String>,
    /// Plan the rows that can be read, and warn of the others
    #[arg(long)]
    skip_unreadable_targets: bool,
    /// Take the vertices of the input's lines as targets, joined by wires
    #[arg(long)]
    targets_at_vertices: bool,
    /// The height of the structure at each target that has none of its own
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    structure_height_m: Option<f64>,
    /// A file of overhead lines to keep clear of; may be repeated
    #[arg(long, value_name = "FILE")]
    wires: Vec<PathBuf>,
    /// Recording time for targets that have none
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    record_s: Option<f64>,
    /// The transit height, above the take-off point or with terrain above the ground, and that of targets that have none [default: 30]
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    altitude_m: Option<f64>,
    /// Elevation: GeoTIFF, SRTM .hgt or Esri ASCII; may be repeated. With it, heights are above the ground
    #[arg(long, value_name = "FILE")]
    terrain: Vec<PathBuf>,
    /// The least height over terrain between targets [default: 20]
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    clearance_m: Option<f64>,
    /// The greatest height over the ground [default: 120 with terrain]
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    max_height_m: Option<f64>,
    /// The greatest level distance from the take-off point, for every flight and way home
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    max_distance_m: Option<f64>,
    /// Fly no more sorties than this, and defer the targets that are worth least
    #[arg(long, value_name = "N")]
    max_sorties: Option<u32>,
    /// Take no longer than this, and defer the targets that are worth least
    #[arg(long, value_name = "MIN", allow_negative_numbers = true)]
    max_time_min: Option<f64>,
    /// The take-off point's height above the sea [default: the terrain's]
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    elevation_m: Option<f64>,
    /// How to film targets that name no shot: hover, look, orbit or photo [default: hover]
    #[arg(long, value_name = "KIND")]
    shot: Option<Shot>,
    /// How far from its subject an aimed camera is [default: 25, or as far as shows a structure whole]
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    standoff_m: Option<f64>,
    /// From how many sides a photo shot is taken [default: 4]
    #[arg(long, value_name = "N")]
    sides: Option<u32>,
    /// At how many heights a photo or orbit shot is taken [default: 1]
    #[arg(long, value_name = "N")]
    levels: Option<u32>,
    /// A file of no-fly zones; may be repeated
    #[arg(long, value_name = "FILE")]
    zones: Vec<PathBuf>,
    /// A file with an area to stay inside; may be repeated
    #[arg(long, value_name = "FILE")]
    fence: Vec<PathBuf>,
    /// Go on without what may be a zone but cannot be made one, such as a point with no radius
    #[arg(long)]
    skip_unreadable_zones: bool,
    /// Distance to keep from the edges of zones and fences [default: 10]
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    margin_m: Option<f64>,
    /// The wind's speed, and the bearing that it comes from
    #[arg(long, value_name = "MPS,FROM_DEG", allow_hyphen_values = true)]
    wind: Option<String>,
    /// A YAML file, or m200-tb50, m200-tb50-loaded, m200-tb55, m200-tb55-loaded, m30t, m350, m3e, x500 or thesis
    #[arg(long, value_name = "PRESET|FILE")]
    uav: Option<PathBuf>,
    /// Whose timing, limits and files: px4, ardupilot or dji [default: safe for PX4 and ArduPilot both]
    #[arg(long, value_name = "NAME")]
    autopilot: Option<Autopilot>,
    /// The lens that films, where a DJI route has the choice: wide, zoom or thermal [default: wide]
    #[arg(long, value_name = "NAME")]
    lens: Option<String>,
    /// Range in still air on a full battery
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    endurance_m: Option<f64>,
    /// Flight time at cruise speed on a full battery
    #[arg(long, value_name = "MIN", allow_negative_numbers = true, conflicts_with = "endurance_m")]
    flight_time_min: Option<f64>,
    /// The fraction of the battery to land with [default: 0.25; 0 for benchmark files]
    #[arg(long, value_name = "X", allow_negative_numbers = true, value_parser = fraction)]
    reserve: Option<f64>,
    /// Seconds of video that the card holds
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    storage_s: Option<f64>,
    /// Cruise speed over the ground
    #[arg(long, value_name = "MPS", allow_negative_numbers = true)]
    cruise_speed_mps: Option<f64>,
    /// Hover power over cruise power; replaces a VRPLIB file's service times
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    hover_factor: Option<f64>,
    /// The most items that the autopilot holds in one mission [default: 500]
    #[arg(long, value_name = "N")]
    max_mission_items: Option<u32>,
    /// Round each leg to a whole number, as the X and Arnold benchmarks do
    #[arg(long)]
    round: bool,
    #[command(flatten)]
    crew: CrewArgs,
}

impl ScenarioArgs {
    /// The files that the flags name.
    fn files(&self) -> impl Iterator<Item = &PathBuf> {
        let maps = self.zones.iter().chain(&self.fence).chain(&self.wires);
        maps.chain(&self.terrain).chain(&self.uav).chain(self.crew.files())
    }

    /// Refuses an output that is one of these inputs, or a file that the flags name.
    pub fn protect<'a>(
        &'a self,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
        outputs: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<()> {
        let inputs: HashSet<PathBuf> =
            self.files().chain(inputs).flat_map(|input| input.canonicalize()).collect();
        for output in outputs.into_iter().flat_map(|output| output.as_ref().canonicalize()) {
            if inputs.contains(&output) {
                return Err(Error::file("the output would overwrite this input").in_file(&output));
            }
        }
        Ok(())
    }

    /// Reads the file, applies the settings of an earlier plan and then the flags, and shows what was ignored.
    pub fn input(&self, path: &Path, earlier: Option<&PlanSettings>) -> Result<Input> {
        self.input_with(path, earlier, None)
    }

    /// The same with the crew of an earlier job.
    pub fn input_with(
        &self,
        path: &Path,
        earlier: Option<&PlanSettings>,
        crew: Option<&Crew>,
    ) -> Result<Input> {
        let request = self.request(earlier)?;
        let is_given_as_zones = self.zones.iter().chain(&self.fence).any(|other| other == path);
        let is_given_as_wires = self.wires.iter().any(|other| other == path);
        let mut input = read_and_tell(path, &request, |note| {
            (is_given_as_zones && note.contains(UNMARKED_POLYGONS))
                || (is_given_as_wires && note.contains(UNMARKED_LINES))
        })?;
        let own_depot = input.site.depot;
        self.take_depot_target(&mut input.site)?;
        for target in &mut input.site.targets {
            target.record_s = target.record_s.or(self.record_s);
        }
        // A flag that is given again replaces what it said then.
        let (depot, zones) = (input.site.depot, input.site.zones.clone());
        let (wires, surroundings) = (input.site.wires.clone(), input.site.surroundings.clone());
        if let Some(settings) = &earlier {
            settings.apply_to(&mut input.site, &mut input.uav);
        }
        if self.depot_target.is_some() {
            input.site.depot = depot;
        }
        if self.has_zone_files() {
            input.site.zones = zones;
        }
        if !self.wires.is_empty() {
            (input.site.wires, input.site.surroundings) = (wires, surroundings);
        }
        self.apply_to_site(&mut input.site, input.crs)?;
        input.settle_home(own_depot);
        let earlier_m = earlier
            .filter(|then| then.overrides.contains(&Setting::Elevation))
            .and_then(|then| then.site.elevation_m);
        input.site.elevation_m = self.elevation_m.or(earlier_m).or(input.site.elevation_m);
        input.uav = self.uav(std::mem::take(&mut input.uav))?;
        self.crew.apply_to(&mut input, &request, crew)?;
        let skips = self.skip_unreadable_zones
            || earlier.is_some_and(|earlier| earlier.skips_unreadable_zones);
        let skipped = settle_doubts(&input, path, &input, skips)?;
        input.warnings.extend(skipped);
        let near = input.site.depot.or(input.site.targets.first().map(|target| target.position));
        let depot = near.filter(|_| input.site.coordinates == Coordinates::Wgs84);
        for (paths, purpose) in [(&self.zones, Purpose::NoFlyZones), (&self.fence, Purpose::Fence)]
        {
            let request = Request { purpose, depot, ..request.clone() };
            paths.iter().try_for_each(|path| add_zones(&mut input, path, &request, skips))?;
        }
        let request = Request { purpose: Purpose::Wires, depot, ..request };
        self.wires.iter().try_for_each(|path| add_wires(&mut input, path, &request))?;
        input.site.margin_m = self.margin_m.or(input.site.margin_m);
        self.crew.mark_done(&mut input, earlier.map_or(&[], |then| &then.done))?;
        Ok(input)
    }

    fn request(&self, earlier: Option<&PlanSettings>) -> Result<Request> {
        let columns = earlier
            .filter(|_| self.column.is_empty())
            .map_or(&self.column, |earlier| &earlier.columns)
            .clone();
        let options = ReadOptions {
            crs: self.crs.clone().or(earlier.and_then(|earlier| earlier.crs.clone())),
            columns,
            targets_at_vertices: self.targets_at_vertices
                || earlier.is_some_and(|then| then.has_targets_at_vertices),
            skip_unreadable_targets: self.skip_unreadable_targets
                || earlier.is_some_and(|then| then.skips_unreadable_targets),
        };
        let earlier_depot = earlier.filter(|earlier| {
            earlier.overrides.contains(&Setting::Depot) && earlier.depot_target.is_none()
        });
        let given = [true, false]
            .iter()
            .find_map(|&in_degrees| pair("--depot", self.depot.as_deref(), in_degrees).ok()?);
        let depot = given.or(earlier_depot.and_then(|earlier| earlier.site.depot));
        Ok(Request { depot, ..Request::new(Purpose::Targets, &options)? })
    }

    pub fn scenario(&self, path: &Path) -> Result<Scenario> {
        validated(&self.input(path, None)?, path)
    }

    /// Notes in a plan's settings which of them came from the flags.
    pub fn note_in(&self, settings: &mut PlanSettings) {
        let flagged = [
            (Setting::Depot, self.depot.is_some() || self.depot_target.is_some()),
            (Setting::Origin, self.origin.is_some()),
            (Setting::Altitude, self.altitude_m.is_some()),
            (Setting::Zones, self.has_zone_files()),
            (Setting::Margin, self.margin_m.is_some() || self.has_zone_files()),
            (Setting::Wind, self.wind.is_some()),
            (Setting::RoundLegs, self.round),
            (Setting::Terrain, !self.terrain.is_empty()),
            (Setting::Clearance, self.clearance_m.is_some()),
            (Setting::MaxHeight, self.max_height_m.is_some()),
            (Setting::MaxDistance, self.max_distance_m.is_some()),
            (Setting::MaxSorties, self.max_sorties.is_some()),
            (Setting::MaxTime, self.max_time_min.is_some()),
            (Setting::Elevation, self.elevation_m.is_some()),
            (Setting::Shot, self.shot.is_some()),
            (Setting::Standoff, self.standoff_m.is_some()),
            (Setting::Sides, self.sides.is_some()),
            (Setting::StructureHeight, self.structure_height_m.is_some()),
            (Setting::Levels, self.levels.is_some()),
            (Setting::Wires, !self.wires.is_empty()),
            (Setting::Uav, self.uav.is_some() || self.figures() != Uav::default()),
            (Setting::ServiceTimes, self.drops_service_times()),
        ];
        settings.overrides = flagged.into_iter().filter(|flag| flag.1).map(|flag| flag.0).collect();
        (settings.record_s, settings.depot_target) = (self.record_s, self.depot_target.clone());
        (settings.crs, settings.columns) = (self.crs.clone(), self.column.clone());
        settings.skips_unreadable_zones = self.skip_unreadable_zones;
        settings.skips_unreadable_targets = self.skip_unreadable_targets;
        settings.has_targets_at_vertices = self.targets_at_vertices;
    }

    fn has_zone_files(&self) -> bool {
        !(self.zones.is_empty() && self.fence.is_empty())
    }

    fn drops_service_times(&self) -> bool {
        self.hover_factor.is_some() || self.uav.is_some()
    }

    fn take_depot_target(&self, site: &mut Site) -> Result<()> {
        if let Some(id) = &self.depot_target {
            let unknown = || {
                Error::new(
                    ErrorKind::InvalidOptions,
                    format!("--depot-target: there is no target {}", quoted(id)),
                )
            };
            site.depot = Some(site.take_depot_target(id).ok_or_else(unknown)?);
        }
        Ok(())
    }

    /// `crs` is the system that the site was converted from. The depot may be given in it too.
    fn apply_to_site(&self, site: &mut Site, crs: Option<u16>) -> Result<()> {
        let depot = pair("--depot", self.depot.as_deref(), site.coordinates == Coordinates::Wgs84)?;
        site.depot = match depot.zip(crs) {
            Some((position, code)) if position.iter().any(|figure| figure.abs() > 360.0) => {
                Some(Crs::from_code(code.into())?.placed(position)?)
            }
            _ => depot.or(site.depot),
        };
        site.origin = pair("--origin", self.origin.as_deref(), true)?.or(site.origin);
        [site.wind_mps, site.wind_from_deg] = pair("--wind", self.wind.as_deref(), false)?
            .unwrap_or([site.wind_mps, site.wind_from_deg]);
        for target in &mut site.targets {
            target.service_m = target.service_m.filter(|_| !self.drops_service_times());
        }
        site.altitude_m = self.altitude_m.or(site.altitude_m);
        site.round_legs |= self.round;
        if !self.terrain.is_empty() {
            site.terrain =
                Terrain::unread(self.terrain.iter().map(|path| terrain::absolute(path)).collect());
        }
        site.clearance_m = self.clearance_m.or(site.clearance_m);
        site.max_height_m = self.max_height_m.or(site.max_height_m);
        site.max_distance_m = self.max_distance_m.or(site.max_distance_m);
        site.max_sorties = self.max_sorties.or(site.max_sorties);
        site.max_time_min = self.max_time_min.or(site.max_time_min);
        site.shot = self.shot.or(site.shot);
        site.standoff_m = self.standoff_m.or(site.standoff_m);
        site.sides = self.sides.or(site.sides);
        site.levels = self.levels.or(site.levels);
        site.structure_height_m = self.structure_height_m.or(site.structure_height_m);
        Ok(())
    }

    /// The single figures that the flags give.
    fn figures(&self) -> Uav {
        Uav {
            autopilot: self.autopilot,
            lens: self.lens.clone(),
            endurance_m: self.endurance_m,
            flight_time_min: self.flight_time_min,
            reserve: self.reserve,
            storage_s: self.storage_s,
            cruise_speed_mps: self.cruise_speed_mps,
            hover_factor: self.hover_factor,
            max_mission_items: self.max_mission_items,
            ..Uav::default()
        }
    }

    /// `--uav` replaces the file's aircraft whole, so that a benchmark's figures never leak into a
    /// real one. Only the file's autopilot stays, if the new aircraft names none.
    fn uav(&self, from_file: Uav) -> Result<Uav> {
        let autopilot = from_file.autopilot;
        let mut uav = self.figures().over(self.uav.as_ref().map_or(Ok(from_file), read_uav)?);
        uav.autopilot = uav.autopilot.or(autopilot);
        if uav.cruise_speed_mps.is_none() && uav.endurance_m.or(uav.flight_time_min).is_some() {
            console::tell(format_args!(
                "note: no cruise speed is given, so {DEFAULT_CRUISE_SPEED_MPS} m/s is planned and commanded"
            ));
            uav.cruise_speed_mps = Some(DEFAULT_CRUISE_SPEED_MPS);
        }
        Ok(uav)
    }
}

/// `25%` or `0.25`.
fn fraction(text: &str) -> std::result::Result<f64, std::num::ParseFloatError> {
    match text.trim().strip_suffix('%') {
        Some(percent) => percent.trim().parse().map(|percent: f64| percent / 100.0),
        None => text.trim().parse(),
    }
}
