//! Makes launch sites of points, lines and polygons.

use super::collector::Collector;
use super::feature::{Feature, Geometry};
use super::marking::Marking;
use crate::error::{Error, Result};
use crate::formats::read::text::one_line;
use crate::limits;
use crate::model::{LaunchPlace, LaunchSite};

impl Collector<'_> {
    pub(super) fn add_launch_site(&mut self, feature: &Feature, geometry: &Geometry) -> Result<()> {
        if !matches!(feature.own_marking(), None | Some(Marking::Depot | Marking::Home)) {
            self.warn("it marks some things as zones, wires or targets, which are no launch sites; give it to --zones or --wires too to keep clear of them".into());
            return Ok(());
        }
        let positions = |line: &Vec<[f64; 2]>| -> Result<Vec<[f64; 2]>> {
            line.iter().map(|&position| self.position(position)).collect()
        };
        let place = match geometry {
            Geometry::Point(position, _) | Geometry::Circle(position, _) => {
                LaunchPlace::Point(self.position(*position)?)
            }
            Geometry::Line(line) => LaunchPlace::Road(positions(line)?),
            Geometry::Polygon(rings) => {
                LaunchPlace::Area(rings.iter().map(positions).collect::<Result<_>>()?)
            }
            Geometry::Harmless(what) | Geometry::Unreadable(what) => {
                self.ignore(what);
                return Ok(());
            }
        };
        let sites = &mut self.input.crew.launch_sites;
        if sites.len() >= limits::CANDIDATES {
            return Err(Error::file(format_args!(
                "it is past the limit of {} launch sites",
                limits::CANDIDATES
            )));
        }
        sites
            .push(LaunchSite::new(feature.names().next().map(one_line).unwrap_or_default(), place));
        Ok(())
    }
}
