//! Binary geometry: a reader that never trusts a count, and well-known binary.

use crate::error::{Error, Result};
use crate::formats::read::features::{Geometry, Height};
use crate::limits;

pub struct Bytes<'a> {
    pub rest: &'a [u8],
    pub is_big_endian: bool,
}

impl<'a> Bytes<'a> {
    pub fn little_endian(rest: &'a [u8]) -> Self {
        Self { rest, is_big_endian: false }
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or_else(|| Error::file("it is cut short or damaged"))
    }

    /// With the lowest byte first.
    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.take(N)?);
        if self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    pub fn count(&mut self) -> Result<usize> {
        self.array().map(|bytes| u32::from_le_bytes(bytes) as usize)
    }

    /// `spare` numbers follow each x and y.
    pub fn positions(&mut self, count: usize, spare: usize) -> Result<Vec<[f64; 2]>> {
        let position = |_| {
            let position = [f64::from_le_bytes(self.array()?), f64::from_le_bytes(self.array()?)];
            self.take(8 * spare).map(|_| position)
        };
        (0..count).map(position).collect()
    }
}

pub fn add_geometries(bytes: &mut Bytes, depth: usize, found: &mut Vec<Geometry>) -> Result<()> {
    bytes.is_big_endian = bytes.take(1)? == [0];
    let code = bytes.count()?;
    // 1000 more for a height, 2000 for a measure, and 3000 for both.
    let spare = (code / 1000).div_ceil(2).min(2);
    let line = |bytes: &mut Bytes| bytes.count().and_then(|count| bytes.positions(count, spare));
    match code % 1000 {
        1 => {
            let points =
                bytes.positions(1, spare)?.into_iter().filter(|position| !position[0].is_nan());
            found.extend(points.map(|position| Geometry::Point(position, Height::None)));
        }
        2 => found.push(Geometry::Line(line(bytes)?)),
        3 => found.push(Geometry::Polygon(
            (0..bytes.count()?).map(|_| line(bytes)).collect::<Result<_>>()?,
        )),
        // A surface or a curve of several parts is laid out as a collection is.
        4..=7 | 11 | 12 if depth < limits::NESTING => {
            (0..bytes.count()?).try_for_each(|_| add_geometries(bytes, depth + 1, found))?
        }
        _ => {
            return Err(Error::file(
                "its geometry is curved, or of another kind that is not read; export it with straight lines",
            ));
        }
    }
    Ok(())
}
