//! PNG pictures.

use png::{BitDepth, ColorType, Encoder};

use crate::error::{Error, ErrorKind, Result};

/// `pixels` runs row by row from the top.
pub fn png(
    [width, height]: [usize; 2],
    colour: ColorType,
    depth: BitDepth,
    pixels: &[u8],
) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(pixels));
    written.map_err(|error| {
        Error::new(ErrorKind::System, format!("a picture could not be made: {error}"))
    })?;
    Ok(bytes)
}
