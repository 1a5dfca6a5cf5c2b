//! The flags that describe the crew's day. Each overrides the input file.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::pair::pair;
use super::site_files::add_launch_sites;
use crate::error::{Result, first_few, quoted};
use crate::formats::read::{Input, Purpose, Request, read_done};
use crate::model::{Coordinates, Crew};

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
    /// Targets that are filmed already: a file of ids, or of rows of clips.csv; may be repeated
    #[arg(long, value_name = "FILE")]
    done: Vec<PathBuf>,
}

fn is_auto(path: &Path) -> bool {
    path.as_os_str().eq_ignore_ascii_case("auto")
}

impl CrewArgs {
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.launch_sites.iter().chain(&self.done)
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
            crew = Crew { proposes_sites: true, ..earlier.clone() }.with_figures_of(&crew);
        }
        let flagged = Crew {
            pad_slope_deg: self.pad_slope_deg,
            setup_min: self.setup_min,
            swap_min: self.swap_min,
            drive_speed_kmh: self.drive_speed_kmh,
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
            add_launch_sites(input, path, &request)?;
        }
        Ok(())
    }

    /// `earlier` holds the targets that were done when a plan or a job was made, unless the flag is given again.
    pub fn mark_done(&self, input: &mut Input, earlier: &[String]) -> Result<()> {
        let known: HashSet<&str> =
            input.site.targets.iter().map(|target| target.id.as_str()).collect();
        let mut ids = if self.done.is_empty() { earlier.to_vec() } else { Vec::new() };
        for path in &self.done {
            ids.extend(read_done(path, |id| known.contains(id))?);
        }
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
            input.notes.push(format!("left out {} targets that are done", ids.len()));
        }
        input.done = ids;
        Ok(())
    }
}
