//! KMZ: an archive of KML files that may link to one another, or a DJI route.

use std::collections::HashSet;

use super::{dji, kml};
use crate::error::{Result, quoted};
use crate::formats::read::archive::Archive;
use crate::formats::read::features::Collector;
use crate::formats::read::{text, xml};

/// Reads the main file and those that it links to. As zones it reads every one, so that none is lost.
pub fn read(archive: &mut Archive, collector: &mut Collector) -> Result<()> {
    let maps = archive.ending_in(".kml");
    let flown = archive.ending_in("waylines.wpml").into_iter().next();
    let main = flown.clone().or(maps
        .iter()
        .find(|name| name.eq_ignore_ascii_case("doc.kml"))
        .or(maps.first())
        .cloned());
    let others = maps
        .iter()
        .filter(|name| !collector.request.is_for_targets() && Some(*name) != main.as_ref());
    let mut waiting: Vec<String> = others.cloned().chain(main.clone()).collect();
    let mut seen: HashSet<String> = waiting.iter().cloned().collect();
    for template in archive.ending_in("template.kml") {
        with_root(archive, &template, collector, |root, collector| {
            dji::read_takeoff(root, collector)
        })?;
        seen.insert(template);
    }
    while let Some(name) = waiting.pop() {
        let folder = name.rsplit_once('/').map_or("", |(folder, _)| folder);
        let follow = |address: &str| {
            let address = address.replace("%20", " ").replace('\\', "/");
            let places =
                [format!("{folder}/{address}"), address.trim_start_matches(['.', '/']).into()];
            let linked = maps
                .iter()
                .find(|name| places.iter().any(|place| place.eq_ignore_ascii_case(name)));
            waiting.extend(linked.filter(|&link| seen.insert(link.clone())).cloned());
            linked.is_some()
        };
        let read = with_root(archive, &name, collector, |root, collector| {
            kml::read(root, collector, follow)
        });
        read.map_err(
            |error| if Some(&name) == main.as_ref() { error } else { error.at(quoted(&name)) },
        )?;
    }
    for _ in maps.iter().filter(|name| !seen.contains(*name)) {
        collector.ignore("KML files that nothing links to");
    }
    Ok(())
}

fn with_root(
    archive: &mut Archive,
    name: &str,
    collector: &mut Collector,
    read: impl FnOnce(roxmltree::Node, &mut Collector) -> Result<()>,
) -> Result<()> {
    let text = text::decode(
        &archive.read(name, "the unpacked KML")?.unwrap_or_default(),
        &mut collector.input.notes,
    )?;
    read(xml::parse(&xml::with_prefixes_declared(&text)?)?.root_element(), collector)
}
