//! Mission Planner's `.poly` and `.fen` files: a latitude and a longitude on each line.

use crate::error::{Error, Result, quoted};
use crate::formats::read::features::{Collector, Feature, Geometry, Marking};
use crate::formats::read::number::Notation;
use crate::formats::read::text::{fields, numbered_lines};

/// A fence file's first point is where to return to, and no corner.
pub fn read(text: &str, is_fence: bool, collector: &mut Collector) -> Result<()> {
    let corner = |(number, line): (usize, &str)| {
        let numbers: Result<Vec<f64>> =
            fields(&line.replace(", ", " ")).take(3).map(Notation::parse_small).collect();
        match numbers.as_deref() {
            Ok(&[latitude, longitude]) => Ok([longitude, latitude]),
            _ => Err(Error::file(format_args!(
                "{} is not a latitude and a longitude, as Mission Planner writes them",
                quoted(line)
            ))
            .at_line(number)),
        }
    };
    let lines = numbered_lines(text).filter(|(_, line)| !line.starts_with('#'));
    let corners = lines.skip(is_fence.into()).map(corner).collect::<Result<_>>()?;
    let marking = is_fence.then_some(Marking::Fence);
    collector.add(
        &Feature {
            geometries: vec![Geometry::Polygon(vec![corners])],
            marking,
            ..Feature::default()
        },
        &|| "its polygon".into(),
    )
}
