//! Esri's ASCII grid: a few named figures, and then the heights row by row from the north.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read};

use nalgebra::Vector2;

use super::window::{Chooser, Grid};
use crate::error::{Error, Result, quoted};
use crate::formats::read::crs::Crs;
use crate::world::Tile;

const LONGEST_WORD: usize = 400;
const MOST_KEYS: usize = 16;
/// A grid with no `.prj` file is taken to be in degrees if its cells are smaller than this.
const LARGEST_CELL_DEG: f64 = 0.01;

struct Words<R> {
    source: BufReader<R>,
    word: Vec<u8>,
}

impl<R: Read> Words<R> {
    /// Empty at the end of the file.
    fn next(&mut self) -> Result<&str> {
        self.word.clear();
        while self.word.len() <= LONGEST_WORD {
            let buffer = self
                .source
                .fill_buf()
                .map_err(|error| Error::file(format_args!("cannot read it: {error}")))?;
            let space = buffer.iter().position(u8::is_ascii_whitespace);
            self.word.extend(&buffer[..space.unwrap_or(buffer.len())]);
            let used = space.map_or(buffer.len(), |space| space + 1);
            self.source.consume(used);
            if used == 0 || (space.is_some() && !self.word.is_empty()) {
                break;
            }
        }
        let word =
            str::from_utf8(&self.word).map_err(|_| Error::file("this is not an ASCII grid"))?;
        Ok(word.trim_start_matches('\u{FEFF}'))
    }
}

fn number(word: &str) -> Result<f64> {
    let parsed = word.parse().or_else(|_| word.replace(',', ".").parse());
    parsed.map_err(|_| match word {
        "" => Error::file("the file ends too soon"),
        _ => Error::file(format_args!("{} is not a number", quoted(word))),
    })
}

/// `crs` is that of the `.prj` file beside it.
pub fn read(source: impl Read, crs: Option<Crs>, choose: Chooser) -> Result<Option<Tile>> {
    let (mut words, mut header) =
        (Words { source: BufReader::new(source), word: Vec::new() }, HashMap::new());
    let mut first = loop {
        let word = words.next()?.to_lowercase();
        match number(&word) {
            Err(_) if !word.is_empty() && header.len() < MOST_KEYS => {
                let value = number(words.next()?).map_err(|error| error.at(quoted(&word)))?;
                header.insert(word, value);
            }
            first => break Some(first?),
        }
    };
    let grid = grid(&header, crs)?;
    let Some(mut window) = choose(&grid)? else { return Ok(None) };
    let (void, mut heights_m) = (header.get("nodata_value"), Vec::new());
    for row in 0..window.rows.end {
        heights_m.clear();
        for column in 0..grid.size[0] {
            let mut next = || words.next().and_then(number);
            let height_m = first.take().map_or_else(&mut next, Ok);
            let height_m = height_m.map_err(|error| {
                error.at(format_args!("row {}, column {}", row + 1, column + 1))
            })?;
            heights_m.push(if Some(&height_m) == void { f64::NAN } else { height_m });
        }
        window.put(row, 0, heights_m.iter().copied());
    }
    Ok(Some(window.finish()))
}

fn grid(header: &HashMap<String, f64>, crs: Option<Crs>) -> Result<Grid> {
    let figure = |key: &str| {
        header.get(key).copied().ok_or_else(|| Error::file(format_args!("{key} is missing")))
    };
    let step = |key| figure(key).or_else(|_| figure("cellsize"));
    let (size, [dx, dy]) =
        ([figure("ncols")? as usize, figure("nrows")? as usize], [step("dx")?, step("dy")?]);
    let centre = |axis: &str, step: f64| {
        figure(&format!("{axis}llcenter"))
            .or_else(|_| figure(&format!("{axis}llcorner")).map(|corner| corner + step / 2.0))
    };
    let first = Vector2::new(centre("x", dx)?, centre("y", dy)? + dy * (size[1] as f64 - 1.0));
    let crs = match crs {
        Some(crs) => crs,
        None if dx < LARGEST_CELL_DEG && first.x.abs() <= 360.0 && first.y.abs() <= 90.0 => {
            Crs::wgs84()?
        }
        None => {
            return Err(Error::file(
                "it is not in degrees, and no .prj file beside it names its coordinate system",
            ));
        }
    };
    Ok(Grid { crs, size, first, steps: [Vector2::x() * dx, -Vector2::y() * dy] })
}
