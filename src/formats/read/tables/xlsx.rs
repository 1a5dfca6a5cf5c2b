//! Excel workbooks.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, Xlsx};

use super::sheet::{self, Sheet};
use crate::error::{Error, Result};
use crate::formats::read::features::Collector;

const SECONDS_A_DAY: f64 = 86_400.0;

/// The archive's size must have been checked.
pub fn read(bytes: &[u8], collector: &mut Collector) -> Result<()> {
    let damaged = |error| Error::file(format_args!("this Excel workbook cannot be read: {error}"));
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
    // Cell by cell, since one stray cell far away would make a whole grid huge.
    let sheet = |name: &String| {
        let (mut cells, mut sheet) =
            (workbook.worksheet_cells_reader(name).map_err(damaged)?, Sheet::new(name));
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            sheet.put((row as usize, column as usize), &text(cell.get_value()))?;
        }
        Ok(sheet)
    };
    sheet::read(names.iter().map(sheet), collector)
}

fn text(cell: &DataRef) -> String {
    match cell {
        DataRef::Float(value) => sheet::number(*value),
        // A time of less than a day, as in a cell of the form h:mm:ss.
        DataRef::DateTime(time) if time.as_f64() < 1.0 => {
            format!("{} s", (time.as_f64() * SECONDS_A_DAY).round())
        }
        DataRef::DateTime(time) => format!("date {}", time.as_f64()),
        other => calamine::Data::from(other.clone()).to_string(),
    }
}
