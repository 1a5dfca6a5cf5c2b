//! Reads the files of a site, tells the user what was ignored, and lets no zone get lost.

use std::path::Path;

use super::console::{advice, tell, with_advice};
use crate::error::{Error, ErrorKind, Remedy, Result, first_few, listed, quoted};
use crate::formats::read::zones::{open_doubts, require_none};
use crate::formats::read::{Input, Request, read_for};
use crate::job::JobScenario;
use crate::limits;
use crate::model::{
    Aircraft, Coordinates, LaunchSite, Locator, Reach, Redrawer, Scenario, Shape, Shot, Site, Zone,
    lines_of,
};
use crate::world::LocalFrame;

/// Its notes are shown at once, since they often explain an error that follows.
pub fn read_and_tell(
    path: &Path,
    request: &Request,
    is_needless: impl Fn(&String) -> bool,
) -> Result<Input> {
    let mut input = read_for(path, request).map_err(with_advice)?;
    input.notes.retain(|note| !is_needless(note));
    for note in &input.notes {
        tell(format_args!("note: {}", Error::file(note).in_file(path)));
    }
    for remark in input.notes.iter_mut().chain(&mut input.warnings) {
        *remark = about(path, remark);
    }
    Ok(input)
}

/// With the file's name alone, since a plan is handed on.
fn about(path: &Path, remark: &str) -> String {
    Error::file(remark).in_file(path.file_name().map_or(path, Path::new)).to_string()
}

fn reach(input: &Input) -> Option<Reach> {
    let aircraft = Aircraft::new(&input.uav).ok()?;
    if input.crew.has_own_pads() {
        Reach::of_job(&input.site, &aircraft)
    } else {
        Reach::new(&input.site, &aircraft)
    }
}

/// For a crew with pads of its own, it is centred on a target.
fn locator(input: &Input) -> Option<Locator> {
    let site = &input.site;
    let first = site
        .targets
        .first()
        .map(|target| target.position)
        .filter(|_| input.crew.has_own_pads() || site.depot.is_none());
    Locator::new(&Site {
        coordinates: site.coordinates,
        origin: site.origin,
        depot: first.or(site.depot),
        ..Site::default()
    })
    .ok()
}

/// Returns the warning for what is gone on without, if the user allows that. `file` may be `input` itself.
pub fn settle_doubts(
    file: &Input,
    path: &Path,
    input: &Input,
    skips: bool,
) -> Result<Option<String>> {
    let doubts = open_doubts(file, &input.site, reach(input).as_ref());
    if !skips {
        require_none(&doubts).map_err(|error| with_advice(error).in_file(path))?;
    }
    Ok((!doubts.is_empty())
        .then(|| about(path, &format!("the plan does not keep out of {}", first_few(&doubts)))))
}

/// Of the margins that the files state, the widest holds.
pub fn add_zones(input: &mut Input, path: &Path, request: &Request, skips: bool) -> Result<()> {
    let mut file = read_and_tell(path, request, |_| false)?;
    convert(&mut file, &input.site).map_err(|error| error.in_file(path))?;
    input.site.margin_m =
        input.site.margin_m.into_iter().chain(file.site.margin_m).reduce(f64::max);
    let skipped = settle_doubts(&file, path, input, skips)?;
    // Checked here, while it is known which file they came from.
    if let Some((reach, locator)) = reach(input).zip(locator(input)) {
        let near: Vec<_> = file.site.zones.iter().filter_map(|zone| reach.trimmed(zone)).collect();
        // The limits on zones hold for each pad of a job, and not for all of it.
        for zones in near.chunks(if input.crew.has_own_pads() { 1 } else { usize::MAX }) {
            let is_huge = |zone: &Zone| matches!(&zone.shape, Shape::Polygon(rings) if rings.concat().len() > limits::ZONE_VERTICES);
            if !(input.crew.has_own_pads() && is_huge(&zones[0])) {
                locator.areas(zones).map_err(|error| error.in_file(path))?;
            }
        }
        input.warnings.extend(
            (near.is_empty() && !file.site.zones.is_empty())
                .then(|| about(path, "none of its zones is within the aircraft's reach")),
        );
    }
    // A file that is given as both the targets and the zones has its marked zones read twice.
    let known = input.site.zones.iter().take(limits::ZONES);
    file.site.zones.retain(|zone| !known.clone().any(|other| other == zone));
    input.site.zones.append(&mut file.site.zones);
    input.notes.append(&mut file.notes);
    input.warnings.extend(file.warnings.into_iter().chain(skipped));
    Ok(())
}

pub fn add_wires(input: &mut Input, path: &Path, request: &Request) -> Result<()> {
    let mut file = read_and_tell(path, request, |_| false)?;
    convert(&mut file, &input.site).map_err(|error| error.in_file(path))?;
    lines_of(file.site.surroundings.iter()).map_err(|error| error.in_file(path))?;
    for line in file.site.surroundings.iter_mut().filter_map(|tower| tower.line.as_mut()) {
        // Another file's line of the same name is another line.
        *line = about(path, line);
    }
    if let Some((reach, locator)) = reach(input).zip(locator(input)) {
        // Checked here, while it is known which file they came from.
        let mut is_near = file.site.surroundings.iter().any(|tower| reach.holds(tower.position));
        for wire in &file.site.wires {
            for &position in wire.positions.iter().filter(|&&position| reach.holds(position)) {
                let place = format_args!("wire {}", quoted(&wire.name));
                locator.point(position).map_err(|error| error.at(place).in_file(path))?;
                is_near = true;
            }
        }
        if !is_near {
            input
                .warnings
                .push(about(path, "none of its wires has a support within the aircraft's reach"));
        }
    }
    input.site.wires.append(&mut file.site.wires);
    input.site.surroundings.append(&mut file.site.surroundings);
    input.notes.append(&mut file.notes);
    input.warnings.append(&mut file.warnings);
    Ok(())
}

/// What the reading has to say goes to `input`.
pub fn read_launch_sites(
    input: &mut Input,
    path: &Path,
    request: &Request,
) -> Result<Vec<LaunchSite>> {
    let mut file = read_and_tell(path, request, |_| false)?;
    convert(&mut file, &input.site).map_err(|error| error.in_file(path))?;
    // Checked here, while it is known which file they came from.
    if let Some(locator) = locator(input) {
        for (site, number) in file.crew.launch_sites.iter_mut().zip(1..) {
            let name =
                if site.name.is_empty() { format!("number {number}") } else { quoted(&site.name) };
            for position in site.positions_mut() {
                locator
                    .point(*position)
                    .map_err(|error| error.at(format_args!("launch site {name}")).in_file(path))?;
            }
        }
    }
    input.notes.append(&mut file.notes);
    input.warnings.append(&mut file.warnings);
    Ok(file.crew.launch_sites)
}

/// Brings a file's zones, wires, launch sites and doubts into the site's coordinates.
fn convert(file: &mut Input, site: &Site) -> Result<()> {
    let is_geographic = |site: &Site| site.coordinates == Coordinates::Wgs84;
    let is_on_earth = |site: &Site| is_geographic(site) || site.origin.is_some();
    if is_on_earth(site) && is_on_earth(&file.site) {
        let [theirs, ours] = [&file.site, site].map(|site| {
            site.origin.filter(|_| !is_geographic(site)).map(|origin| LocalFrame { origin })
        });
        let moved = |position: [f64; 2]| {
            let degrees = theirs.map_or(position, |frame| frame.to_geographic(position.into()));
            ours.map_or(degrees, |frame| frame.to_local(degrees).into())
        };
        for doubt in &mut file.doubts {
            doubt.position = doubt.position.map(moved);
        }
        for position in file.site.wires.iter_mut().flat_map(|wire| &mut wire.positions) {
            *position = moved(*position);
        }
        for position in file.crew.launch_sites.iter_mut().flat_map(|site| site.positions_mut()) {
            *position = moved(*position);
        }
        for tower in &mut file.site.surroundings {
            tower.position = moved(tower.position);
        }
        if theirs.is_some() || ours.is_some() {
            let drawn_in = file.site.coordinates;
            let place =
                |[from, to]: [[f64; 2]; 2], share| Ok(moved(drawn_in.between(from, to, share)));
            for zone in &mut file.site.zones {
                zone.shape =
                    Redrawer { place: &place, into: site.coordinates }.shape(&zone.shape)?;
            }
        }
    } else if site.coordinates != file.site.coordinates {
        return Err(Error::file(
            "one of this file and the targets is in metres and the other in degrees; --origin places a site's own metres on Earth, and --crs projected ones",
        ));
    }
    Ok(())
}

pub fn validated(input: &Input, path: &Path) -> Result<Scenario> {
    if input.crew.needs_job() {
        return Err(Error::new(
            ErrorKind::InvalidOptions,
            "this takes one aircraft at one depot, and no launch sites, docks or packs",
        ));
    }
    require_complete(input, path)?;
    input.scenario().map_err(|error| with_advice(error).in_file(path))
}

pub fn validated_job(input: &Input, path: &Path) -> Result<JobScenario> {
    require_complete(input, path)?;
    input.job_scenario().map_err(|error| with_advice(error).in_file(path))
}

/// All that a first run lacks is asked for at once.
fn require_complete(input: &Input, path: &Path) -> Result<()> {
    let (site, uav) = (&input.site, &input.uav);
    let untimed = site
        .targets
        .iter()
        .filter(|target| {
            target.record_s.is_none() && target.shot.or(site.shot) != Some(Shot::Photo)
        })
        .count();
    let needs = [
        (
            site.depot.is_none() && !input.crew.has_own_pads(),
            "there is no depot".into(),
            Remedy::GiveDepot,
        ),
        (
            untimed > 0 && !(input.crew.needs_job() && input.takes_default_record_time()),
            format!("no recording time is given for {untimed} of the targets"),
            Remedy::GiveRecordTime,
        ),
        (
            uav.endurance_m.or(uav.flight_time_min).is_none(),
            "there is no aircraft range".into(),
            Remedy::GiveAircraft,
        ),
    ];
    let lacks: Vec<String> = needs
        .iter()
        .filter(|pair| pair.0)
        .map(|(_, what, remedy): &(_, String, _)| format!("{what}: {}", advice(*remedy)))
        .collect();
    if lacks.len() > 1 {
        let message = format!("{} things are missing:{}", lacks.len(), listed(lacks.iter()));
        return Err(Error::new(ErrorKind::InvalidSite, message).in_file(path));
    }
    Ok(())
}
