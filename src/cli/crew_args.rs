//! The flags that describe the crew's day. Each overrides the input file.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::pair::pair;
use super::site_files::read_launch_sites;
use crate::error::{Result, counted, first_few, quoted};
use crate::formats::read::done::Clip;
use crate::formats::read::{Input, Purpose, Request, read_done};
use crate::model::{Coordinates, Crew, DEFAULT_SIDES};

#[derive(clap::Args)]
#[command(next_help_heading = "Crew")]
pub struct CrewArgs {
    /// Where the crew may stop: a file of points, roads or areas, or auto; may be repeated. --depot is then the base of the drive
    #[arg(long, value_name = "FILE|auto")]
    launch_sites: Vec<PathBuf>,
    /// Place no pad within 100 m of here; may be repeated
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    avoid_site: Vec<String>,
    /// The steepest ground for a pad [default: 10]
    #[arg(long, value_name = "DEG", allow_negative_numbers = true)]
    pad_slope_deg: Option<f64>,
    /// Unpacking and packing at each launch site [default: 10]
    #[arg(long, value_name = "MIN", allow_negative_numbers = true)]
    setup_min: Option<f64>,
    /// Changing a pack or a card [default: 3]
    #[arg(long, value_name = "MIN", allow_negative_numbers = true)]
    swap_min: Option<f64>,
    /// The speed of the drive, along straight lines [default: 40]
    #[arg(long, value_name = "KMH", allow_negative_numbers = true)]
    drive_speed_kmh: Option<f64>,
    /// How many aircraft fly, each from a pad of its own [default: 1]
    #[arg(long, value_name = "N")]
    aircraft: Option<u32>,
    /// A file of points at which the aircraft are based, one at each
    #[arg(long, value_name = "FILE")]
    docks: Option<PathBuf>,
    /// The least level distance between two aircraft [default: 15]
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    separation_m: Option<f64>,
    /// How many battery packs the crew has [default: as many as are needed]
    #[arg(long, value_name = "N")]
    packs: Option<u32>,
    /// How many packs can charge at once; with 0, the packs are a budget [default: 0, or 1 with --charge-min]
    #[arg(long, value_name = "N")]
    chargers: Option<u32>,
    /// The time to charge a pack from empty to full [default: 60]
    #[arg(long, value_name = "MIN", allow_negative_numbers = true)]
    charge_min: Option<f64>,
    /// Targets that are filmed already: a file of ids, or of rows of clips.csv; may be repeated
    #[arg(long, value_name = "FILE")]
    done: Vec<PathBuf>,
}

fn is_auto(path: &Path) -> bool {
    path.as_os_str().eq_ignore_ascii_case("auto")
}

impl CrewArgs {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.launch_sites.iter().chain(&self.docks).chain(&self.done)
    }

    /// `earlier` is the crew of a job that is being checked.
    pub fn apply_to(
        &self,
        input: &mut Input,
        request: &Request,
        earlier: Option<&Crew>,
    ) -> Result<()> {
        let mut crew = std::mem::take(&mut input.crew);
        if let Some(earlier) = earlier {
            crew = earlier.clone().with_figures_of(&crew);
        }
        let flagged = Crew {
            pad_slope_deg: self.pad_slope_deg,
            setup_min: self.setup_min,
            swap_min: self.swap_min,
            drive_speed_kmh: self.drive_speed_kmh,
            aircraft: self.aircraft,
            separation_m: self.separation_m,
            packs: self.packs,
            chargers: self.chargers,
            charge_min: self.charge_min,
            ..crew.clone()
        };
        input.crew = flagged.with_figures_of(&crew);
        let in_degrees = input.site.coordinates == Coordinates::Wgs84;
        for text in &self.avoid_site {
            input.crew.avoided.extend(pair("--avoid-site", Some(text), in_degrees)?);
        }
        if !self.launch_sites.is_empty() {
            input.crew.launch_sites.clear();
            input.crew.proposes_sites = self.launch_sites.iter().any(|path| is_auto(path));
        }
        let near = input.site.depot.or(input.site.targets.first().map(|target| target.position));
        let request = Request {
            purpose: Purpose::LaunchSites,
            depot: near.filter(|_| in_degrees),
            ..request.clone()
        };
        for path in self.launch_sites.iter().filter(|path| !is_auto(path)) {
            let mut sites = read_launch_sites(input, path, &request)?;
            input.crew.launch_sites.append(&mut sites);
        }
        if let Some(path) = &self.docks {
            input.crew.docks = read_launch_sites(input, path, &request)?;
            Crew { docks: input.crew.docks.clone(), ..Crew::default() }
                .routine()
                .map_err(|error| error.in_file(path))?;
        }
        input.crew.routine()?;
        Ok(())
    }

    /// `earlier` holds the targets that were done when a plan or a job was made, unless the flag is given again.
    pub fn mark_done(&self, input: &mut Input, earlier: &[String]) -> Result<()> {
        let known: HashSet<&str> =
            input.site.targets.iter().map(|target| target.id.as_str()).collect();
        let mut ids = if self.done.is_empty() { earlier.to_vec() } else { Vec::new() };
        let mut clips = HashSet::new();
        for path in &self.done {
            let mut done = read_done(path, |id| known.contains(id))?;
            ids.append(&mut done.ids);
            clips.extend(done.clips);
        }
        ids.extend(with_all_clips(input, clips));
        ids.sort();
        ids.dedup();
        let unknown: HashSet<String> = input.site.mark_done(&ids).into_iter().collect();
        let named: Vec<String> =
            ids.extract_if(.., |id| unknown.contains(id)).map(|id| quoted(&id)).collect();
        if !named.is_empty() {
            input.warnings.push(format!(
                "these are given as done, but are no targets: {}",
                first_few(&named)
            ));
        }
        if !ids.is_empty() {
            input.notes.push(format!("left out {} already done", counted(ids.len(), "target")));
        }
        input.done = ids;
        Ok(())
    }
}

/// The targets that have every photo and every level among these clips.
fn with_all_clips(input: &mut Input, clips: HashSet<Clip>) -> Vec<String> {
    let (mut by_target, mut partial) = (HashMap::<String, (String, u32)>::new(), Vec::new());
    for Clip { target_id, shot, .. } in clips {
        by_target.entry(target_id).or_insert((shot, 0)).1 += 1;
    }
    for target in &input.site.targets {
        let Some((shot, count)) = by_target.get(&target.id) else { continue };
        let levels = target.levels.or(input.site.levels).unwrap_or(1);
        let needed = match shot.as_str() {
            "photo" => {
                levels.saturating_mul(target.sides.or(input.site.sides).unwrap_or(DEFAULT_SIDES))
            }
            "orbit" => levels,
            _ => 1,
        };
        if *count < needed {
            partial.push(format!("{} ({count} of {needed})", quoted(&target.id)));
            by_target.remove(&target.id);
        }
    }
    if !partial.is_empty() {
        input.warnings.push(format!(
            "these have only some of their photos or levels, and are filmed again unless you list their ids as done: {}",
            first_few(&partial)
        ));
    }
    by_target.into_keys().collect()
}
