//! The ground under the many pads of a job. It keeps the blocks of each file that were read last,
//! so that a file is not read again for every pad.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::file::read_file;
use super::site::{tiles_of, wanted};
use super::window::{Grid, Wanted, Window};
use crate::error::{Error, ErrorKind, Result};
use crate::limits;
use crate::model::{Site, Terrain};
use crate::world::{LocalFrame, Point, Surface, Tile};

/// Samples along the side of a block, which makes it 4 MiB.
const BLOCK_SIDE: usize = 1024;
const MOST_BLOCKS_KEPT: usize = 64;
/// A window over more blocks than this is read straight from its file.
const MOST_BLOCKS_USED: usize = 16;
/// A survey for pads keeps no more samples than this.
const SURVEY_SAMPLES: usize = 2_000_000;

struct Sheet {
    /// As the site names it, and where it is on this machine.
    name: String,
    path: PathBuf,
    grid: Grid,
}

/// A file's number, and a block's first column and row.
type BlockKey = (usize, [usize; 2]);
type Block = Arc<OnceLock<Result<Option<Tile>>>>;

pub struct Atlas {
    sheets: Vec<Sheet>,
    /// The one that was used last comes last.
    blocks: Mutex<Vec<(BlockKey, Block)>>,
}

impl Atlas {
    /// Reads only where each file lies. `locate` says where a file of some name is.
    pub fn open(names: &[String], locate: impl Fn(&String) -> String) -> Result<Self> {
        if names.len() > limits::JOB_TERRAIN_FILES {
            let limit = limits::JOB_TERRAIN_FILES;
            let message = format!(
                "{} terrain files are more than the limit of {limit} for a job",
                names.len()
            );
            return Err(Error::new(ErrorKind::InvalidSite, message));
        }
        let mut sheets = Vec::new();
        for name in names {
            let (path, found) = (PathBuf::from(locate(name)), RefCell::new(None));
            let note = |grid: &Grid| {
                found.replace(Some(grid.clone()));
                grid.check().map(|()| None)
            };
            read_file(&path, &note).map_err(|error| error.in_file(&path))?;
            sheets.extend(found.take().map(|grid| Sheet { name: name.clone(), path, grid }));
        }
        Ok(Self { sheets, blocks: Mutex::default() })
    }

    /// The same heights that reading the files for this site alone would give.
    pub fn under(&self, site: &Site) -> Result<Terrain> {
        let wanted = wanted(site)?;
        let (numbers, tiles): (Vec<usize>, Vec<Tile>) = self.tiles(&wanted)?.into_iter().unzip();
        if tiles.is_empty() || tiles.len() > limits::TERRAIN_FILES {
            let message = format!(
                "{} terrain files reach there, and 1 to {} must",
                tiles.len(),
                limits::TERRAIN_FILES
            );
            return Err(Error::new(ErrorKind::InvalidSite, message));
        }
        Ok(Terrain {
            files: numbers.into_iter().map(|number| self.sheets[number].name.clone()).collect(),
            surface: Some(Surface { frame: wanted.frame, bounds: wanted.bounds, tiles }.into()),
        })
    }

    pub fn within(&self, frame: LocalFrame, bounds: [Point; 2]) -> Result<Option<Arc<Surface>>> {
        let tiles = self.tiles(&Wanted { frame, bounds, samples: SURVEY_SAMPLES })?;
        let tiles: Vec<Tile> = tiles.into_iter().map(|(_, tile)| tile).collect();
        Ok((!tiles.is_empty()).then(|| Surface { frame, bounds, tiles }.into()))
    }

    fn tiles(&self, wanted: &Wanted) -> Result<Vec<(usize, Tile)>> {
        let read = |number: usize, wanted: &Wanted| {
            self.tile(number, wanted).map_err(|error| error.in_file(&self.sheets[number].path))
        };
        tiles_of(self.sheets.len(), wanted, read)
    }

    fn tile(&self, number: usize, wanted: &Wanted) -> Result<Option<Tile>> {
        let sheet = &self.sheets[number];
        let Some(mut window) = Window::new(&sheet.grid, wanted)? else { return Ok(None) };
        let chunks = || window.chunks([BLOCK_SIDE; 2], sheet.grid.size[0]);
        if chunks().nth(MOST_BLOCKS_USED).is_some() {
            return read_file(&sheet.path, &|grid| Window::new(grid, wanted));
        }
        for chunk in chunks() {
            let block = self.block((number, chunk.corner));
            let block = block
                .get_or_init(|| read_block(sheet, chunk.corner))
                .as_ref()
                .map_err(Error::clone)?;
            let Some(block) = block else { continue };
            for row in chunk.rows {
                let start =
                    (row - chunk.corner[1]) * block.size[0] + chunk.columns.start - chunk.corner[0];
                let heights_m = &block.highest_m[start..][..chunk.columns.len()];
                window.put(
                    row,
                    chunk.columns.start,
                    heights_m.iter().map(|&height_m| height_m.into()),
                );
            }
        }
        Ok(Some(window.finish()))
    }

    /// It is read outside the lock, by whoever needs it first.
    fn block(&self, key: BlockKey) -> Block {
        let mut blocks = self.blocks.lock().unwrap_or_else(PoisonError::into_inner);
        let known = blocks.iter().rposition(|(other, _)| *other == key);
        let block = known.map_or_else(Block::default, |index| blocks.remove(index).1);
        if blocks.len() == MOST_BLOCKS_KEPT {
            blocks.remove(0);
        }
        blocks.push((key, block.clone()));
        block
    }
}

fn read_block(sheet: &Sheet, corner: [usize; 2]) -> Result<Option<Tile>> {
    let choose = |grid: &Grid| {
        if grid.size != sheet.grid.size {
            return Err(Error::file("it has changed while it was being read"));
        }
        let [columns, rows] =
            [0, 1].map(|axis| corner[axis]..grid.size[axis].min(corner[axis] + BLOCK_SIDE));
        Ok(Window::of_samples(columns, rows))
    };
    read_file(&sheet.path, &choose)
}
