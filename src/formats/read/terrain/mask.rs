//! The mask of a GeoTIFF: a second image, in the file or beside it, whose zeros mark voids.
//!
//! The TIFF crate does not decode masks, so their chunks are unpacked here.

use std::io::{Read, Seek};

use tiff::decoder::{ChunkType, Decoder};
use tiff::tags::Tag;

use super::window::Window;
use crate::error::{Error, Result};
use crate::limits;

/// NewSubfileType for the mask of the full image.
const FULL_MASK: u32 = 4;
/// A file's overviews and their masks come to fewer images than this.
const MOST_IMAGES: usize = 64;
const UNCOMPRESSED: u32 = 1;
const DEFLATE: [u32; 2] = [8, 32_946];

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::file(format_args!(
        "its mask of voids cannot be read: {cause}; gdalwarp -dstnodata -9999 makes a file that needs none"
    ))
}

/// Applies the mask that follows the heights in their own file, if there is one.
pub fn apply_inner(decoder: &mut Decoder<impl Read + Seek>, window: &mut Window) -> Result<()> {
    let size = decoder.dimensions().map_err(unreadable)?;
    for _ in 0..MOST_IMAGES {
        if !decoder.more_images() {
            break;
        }
        decoder.next_image().map_err(unreadable)?;
        if decoder.get_tag_u32(Tag::NewSubfileType).is_ok_and(|kind| kind == FULL_MASK) {
            return apply(decoder, size, window);
        }
    }
    Ok(())
}

/// Applies a `.msk` file to heights of this size.
pub fn apply_file(source: impl Read + Seek, size: (u32, u32), window: &mut Window) -> Result<()> {
    apply(&mut Decoder::new(source).map_err(unreadable)?, size, window)
}

fn apply(
    decoder: &mut Decoder<impl Read + Seek>,
    size: (u32, u32),
    window: &mut Window,
) -> Result<()> {
    let bits = decoder.get_tag_u32(Tag::BitsPerSample).unwrap_or(1) as usize;
    let is_plain = decoder.get_tag_u32(Tag::Predictor).unwrap_or(1) == 1;
    if decoder.dimensions().ok() != Some(size) || ![1, 8].contains(&bits) || !is_plain {
        return Err(unreadable("it is of an unusual size or type"));
    }
    let tags = match decoder.get_chunk_type() {
        ChunkType::Tile => [Tag::TileOffsets, Tag::TileByteCounts],
        ChunkType::Strip => [Tag::StripOffsets, Tag::StripByteCounts],
    };
    let offsets = decoder.get_tag_u64_vec(tags[0]).map_err(unreadable)?;
    let lengths = decoder.get_tag_u64_vec(tags[1]).map_err(unreadable)?;
    let (width, height) = decoder.chunk_dimensions();
    let [width, height] = [width, height].map(|count| (count as usize).max(1));
    let row_bytes = (width * bits).div_ceil(8);
    for chunk in window.chunks([width, height], size.0 as usize) {
        let (&offset, &length) = offsets
            .get(chunk.index)
            .zip(lengths.get(chunk.index))
            .ok_or_else(|| unreadable("a tile is missing"))?;
        let bytes = unpack(decoder, offset, length)?;
        for row in chunk.rows.clone() {
            for column in chunk.columns.clone() {
                let bit = (column - chunk.corner[0]) * bits;
                let byte = bytes.get((row - chunk.corner[1]) * row_bytes + bit / 8).unwrap_or(&0);
                let sample = if bits == 1 { byte & (0x80 >> (bit % 8)) } else { *byte };
                if sample == 0 {
                    window.put(row, column, std::iter::once(f64::NAN));
                }
            }
        }
    }
    Ok(())
}

/// Empty for a chunk that a sparse file leaves out.
fn unpack(decoder: &mut Decoder<impl Read + Seek>, offset: u64, length: u64) -> Result<Vec<u8>> {
    let compression = decoder.get_tag_u32(Tag::Compression).unwrap_or(UNCOMPRESSED);
    decoder.goto_offset_u64(offset).map_err(unreadable)?;
    let (packed, most) = (decoder.inner().take(length), limits::GRID_CHUNK_BYTES as u64);
    let mut bytes = Vec::new();
    let read = if compression == UNCOMPRESSED || length == 0 {
        packed.take(most).read_to_end(&mut bytes)
    } else if DEFLATE.contains(&compression) {
        flate2::read::ZlibDecoder::new(packed).take(most).read_to_end(&mut bytes)
    } else {
        return Err(unreadable("its compression is unusual"));
    };
    read.map_err(unreadable)?;
    Ok(bytes)
}
