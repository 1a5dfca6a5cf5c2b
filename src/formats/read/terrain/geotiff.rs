//! GeoTIFF. Only the tiles or strips under the site are decoded.

use std::io::{BufReader, Read, Seek};
use std::path::Path;

use nalgebra::Vector2;
use tiff::ColorType;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::mask;
use super::window::{Chooser, Grid, Window};
use crate::error::{Error, Result, quoted};
use crate::formats::read::crs::Crs;
use crate::formats::read::vocabulary::FOOT_M;
use crate::limits;
use crate::world::Tile;

/// GeoTIFF's keys.
const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_CRS: u16 = 2048;
const PROJECTED_CRS: u16 = 3072;
const VERTICAL_CRS: u16 = 4096;
const VERTICAL_UNITS: u16 = 4099;
/// Some of their values.
const GEOGRAPHIC: u16 = 2;
const PIXEL_IS_POINT: u16 = 2;
const USER_DEFINED: u16 = 32_767;
const METRE: u16 = 9001;
const FOOT: u16 = 9002;
const SURVEY_FOOT: u16 = 9003;
const SURVEY_FOOT_M: f64 = 1200.0 / 3937.0;
/// The vertical systems that are in feet.
const IN_FEET: [u16; 7] = [5754, 8050, 8051, 8228, 6130, 6131, 6132];
const IN_SURVEY_FEET: [u16; 6] = [5702, 6358, 6359, 6360, 8052, 10919];
/// The kinds of extra sample whose 0 marks a void.
const ALPHA: [u16; 2] = [1, 2];
/// GDAL keeps a band's unit, scale and offset here.
const GDAL_METADATA: Tag = Tag::Unknown(42_112);

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::file(format_args!(
        "this GeoTIFF cannot be read: {error}; gdal_translate -co COMPRESS=DEFLATE makes a plain one"
    ))
}

struct File<R: Read + Seek> {
    decoder: Decoder<R>,
    keys: Vec<u16>,
}

/// `path` says where a mask in a file of its own would be.
pub fn read(source: impl Read + Seek, path: &Path, choose: Chooser) -> Result<Option<Tile>> {
    let mut limits = Limits::default();
    (limits.decoding_buffer_size, limits.intermediate_buffer_size) =
        (limits::GRID_CHUNK_BYTES, limits::GRID_CHUNK_BYTES);
    let mut decoder = Decoder::new(source).map_err(damaged)?.with_limits(limits);
    let keys = decoder.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
    let mut file = File { decoder, keys };
    let bands = match file.decoder.colortype().map_err(damaged)? {
        ColorType::Gray(16..) => 1,
        ColorType::GrayA(16..) | ColorType::Multiband { bit_depth: 16.., num_samples: 2 } => 2,
        _ => {
            return Err(Error::file(
                "this is a picture, not a grid of heights; use the survey's DSM or DTM",
            ));
        }
    };
    let Some(mut window) = choose(&file.grid()?)? else { return Ok(None) };
    file.fill(&mut window, bands)?;
    let mask_path = path.with_added_extension("msk");
    if mask_path.is_file() {
        let size = file.decoder.dimensions().map_err(damaged)?;
        let source = std::fs::File::open(&mask_path)
            .map_err(|error| Error::file(error).in_file(&mask_path))?;
        mask::apply_file(BufReader::new(source), size, &mut window)?;
    }
    mask::apply_inner(&mut file.decoder, &mut window)?;
    Ok(Some(window.finish()))
}

impl<R: Read + Seek> File<R> {
    fn key(&self, wanted: u16) -> Option<u16> {
        let mut entries = self.keys.as_chunks().0.iter().skip(1);
        entries.find_map(|&[key, location, _, value]| {
            (key == wanted && location == 0).then_some(value)
        })
    }

    fn text(&mut self, tag: Tag) -> String {
        self.decoder.get_tag_ascii_string(tag).unwrap_or_default()
    }

    fn crs(&mut self) -> Result<Crs> {
        let is_geographic = self.key(MODEL_TYPE) == Some(GEOGRAPHIC);
        let citation = self.text(Tag::GeoAsciiParamsTag);
        match self.key(if is_geographic { GEOGRAPHIC_CRS } else { PROJECTED_CRS }) {
            Some(code) if code != USER_DEFINED => Crs::from_code(code.into()),
            _ if self.keys.is_empty() => Err(Error::file(
                "this TIFF names no coordinate system, so it has no place on Earth",
            )),
            _ => match citation.split_once("ESRI PE String = ") {
                Some((_, description)) => Crs::from_wkt(description),
                None => Err(Error::file(format_args!(
                    "its coordinate system {} has no EPSG code; gdalwarp -t_srs EPSG:4326 converts it",
                    quoted(citation.split('|').next().unwrap_or_default())
                ))),
            },
        }
    }

    fn grid(&mut self) -> Result<Grid> {
        let (columns, rows) = self.decoder.dimensions().map_err(damaged)?;
        let tags = [Tag::ModelTransformationTag, Tag::ModelTiepointTag, Tag::ModelPixelScaleTag];
        let [matrix, tie, scale] =
            tags.map(|tag| self.decoder.get_tag_f64_vec(tag).unwrap_or_default());
        let (corner, steps) = match (&matrix[..], &tie[..], &scale[..]) {
            (&[a, b, _, x, c, d, _, y, ..], ..) => {
                (Vector2::new(x, y), [Vector2::new(a, c), Vector2::new(b, d)])
            }
            (_, &[column, row, _, x, y, _], &[dx, dy, ..]) => (
                Vector2::new(x - column * dx, y + row * dy),
                [Vector2::x() * dx, -Vector2::y() * dy],
            ),
            _ => {
                return Err(Error::file(
                    "this TIFF does not say where its samples lie, so it has no place on Earth",
                ));
            }
        };
        let to_centre = if self.key(RASTER_TYPE) == Some(PIXEL_IS_POINT) { 0.0 } else { 0.5 };
        let first = corner + (steps[0] + steps[1]) * to_centre;
        Ok(Grid { crs: self.crs()?, size: [columns as usize, rows as usize], first, steps })
    }

    /// The factor and the offset that make metres of its values.
    fn scale_to_metres(&mut self) -> Result<[f64; 2]> {
        let metadata = self.text(GDAL_METADATA).to_lowercase();
        let item = |role: &str| {
            Some(metadata.split_once(&format!("role=\"{role}\">"))?.1.split('<').next()?.trim())
        };
        let unit_m = match (item("unittype"), self.key(VERTICAL_UNITS), self.key(VERTICAL_CRS)) {
            (Some("ft" | "foot" | "feet"), ..) | (_, Some(FOOT), _) => FOOT_M,
            (Some("us survey foot" | "us-ft" | "ftus" | "foot_us"), ..)
            | (_, Some(SURVEY_FOOT), _) => SURVEY_FOOT_M,
            (.., Some(code)) if IN_FEET.contains(&code) => FOOT_M,
            (.., Some(code)) if IN_SURVEY_FEET.contains(&code) => SURVEY_FOOT_M,
            (Some("" | "m" | "metre" | "metres" | "meter" | "meters"), ..)
            | (None, Some(METRE), _)
            | (None, None, Some(_)) => 1.0,
            (None, None, None) if !self.crs()?.is_in_feet() => 1.0,
            (None, None, None) => {
                return Err(Error::file(
                    "its positions are in feet, and it does not say whether its heights are; gdal_edit -units ft, or -units m, says so",
                ));
            }
            (name, code, _) => {
                let unit = name.map_or_else(|| format!("EPSG:{}", code.unwrap_or(0)), quoted);
                return Err(Error::file(format_args!(
                    "its heights are in the unit {unit}, which is neither metres nor feet"
                )));
            }
        };
        let figure = |role, usual| item(role).and_then(|text| text.parse().ok()).unwrap_or(usual);
        Ok([unit_m * figure("scale", 1.0), unit_m * figure("offset", 0.0)])
    }

    fn fill(&mut self, window: &mut Window, bands: usize) -> Result<()> {
        let [factor, offset_m] = self.scale_to_metres()?;
        let void =
            self.text(Tag::GdalNodata).trim().parse::<f64>().map_or(f32::NAN, |value| value as f32);
        let decoder = &mut self.decoder;
        let is_tiled = decoder.get_chunk_type() == ChunkType::Tile;
        let sizes = decoder.get_tag_u64_vec(if is_tiled {
            Tag::TileByteCounts
        } else {
            Tag::StripByteCounts
        });
        let (sizes, (width, height)) = (sizes.map_err(damaged)?, decoder.chunk_dimensions());
        let [width, height] = [width, height].map(|size| (size as usize).max(1));
        let (columns, _) = decoder.dimensions().map_err(damaged)?;
        let is_interleaved = decoder.get_tag_u32(Tag::PlanarConfiguration).unwrap_or(1) == 1;
        let extra = decoder.get_tag_u16_vec(Tag::ExtraSamples).unwrap_or_default();
        let has_alpha = bands == 2 && extra.first().is_some_and(|kind| ALPHA.contains(kind));
        let stride = if is_interleaved { bands } else { 1 };
        let metres =
            |value: f64| if value as f32 == void { f64::NAN } else { value * factor + offset_m };
        for chunk in window.chunks([width, height], columns as usize) {
            // A sparse file leaves out the tiles that are all void.
            if *sizes.get(chunk.index).ok_or_else(|| damaged("a tile is missing"))? == 0 {
                continue;
            }
            let [first_column, first_row] = chunk.corner;
            let samples = decoder.read_chunk(chunk.index as u32).map_err(damaged)?;
            let length =
                (decoder.chunk_data_dimensions(chunk.index as u32).0 as usize * stride).max(1);
            for_each_row(&samples, length, |row, values| {
                window.put(first_row + row, first_column, values.step_by(stride).map(metres));
            })?;
            if !has_alpha {
                continue;
            }
            let (samples, skipped) = if is_interleaved {
                (samples, 1)
            } else {
                (decoder.read_chunk((chunk.index + sizes.len() / 2) as u32).map_err(damaged)?, 0)
            };
            for_each_row(&samples, length, |row, values| {
                for (column, alpha) in (first_column..).zip(values.skip(skipped).step_by(stride)) {
                    if alpha == 0.0 {
                        window.put(first_row + row, column, std::iter::once(f64::NAN));
                    }
                }
            })?;
        }
        Ok(())
    }
}

fn for_each_row(
    chunk: &DecodingResult,
    length: usize,
    mut take: impl FnMut(usize, &mut dyn Iterator<Item = f64>),
) -> Result<()> {
    fn rows<T: Copy + Into<f64>>(
        values: &[T],
        length: usize,
        take: &mut impl FnMut(usize, &mut dyn Iterator<Item = f64>),
    ) {
        for (row, values) in values.chunks(length).enumerate() {
            take(row, &mut values.iter().map(|&value| value.into()));
        }
    }
    match chunk {
        DecodingResult::F32(values) => rows(values, length, &mut take),
        DecodingResult::F64(values) => rows(values, length, &mut take),
        DecodingResult::I16(values) => rows(values, length, &mut take),
        DecodingResult::U16(values) => rows(values, length, &mut take),
        DecodingResult::I32(values) => rows(values, length, &mut take),
        DecodingResult::U32(values) => rows(values, length, &mut take),
        _ => return Err(damaged("its samples are of an unusual type")),
    }
    Ok(())
}
