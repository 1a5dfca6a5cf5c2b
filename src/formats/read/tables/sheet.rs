//! A workbook's sheets, each written out as tab-separated text, so that one reader serves every table.

use super::csv;
use super::no_position::no_position;
use crate::error::{Error, Result, quoted};
use crate::formats::read::features::Collector;
use crate::limits;

const TAB: &[u8] = b"\t";

pub struct Sheet {
    name: String,
    text: String,
    /// The row and the column that the text has come to.
    at: (usize, usize),
}

impl Sheet {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), text: String::new(), at: (0, 0) }
    }

    /// Cells come row by row, and from the left.
    pub fn put(&mut self, (row, column): (usize, usize), cell: &str) -> Result<()> {
        let (rows, columns) = (
            row.saturating_sub(self.at.0),
            if row > self.at.0 { column } else { column.saturating_sub(self.at.1) },
        );
        if cell.trim().is_empty() {
            return Ok(());
        } else if (row, column) < self.at || (rows + columns == 0 && !self.text.is_empty()) {
            return Err(Error::file(format_args!(
                "the cells of sheet {} are out of order",
                quoted(&self.name)
            )));
        } else if self.text.len().saturating_add(rows).saturating_add(columns) + cell.len()
            > limits::FILE_BYTES
        {
            return Err(Error::file(format_args!(
                "sheet {} holds more than the limit of {} MiB",
                quoted(&self.name),
                limits::FILE_BYTES >> 20
            )));
        }
        self.text.extend(std::iter::repeat_n('\n', rows).chain(std::iter::repeat_n('\t', columns)));
        // One line for each row, so that messages name the right one.
        self.text += &format!("\"{}\"", cell.replace(['\n', '\r', '\t'], " ").replace('"', "\"\""));
        self.at = (row, column);
        Ok(())
    }
}

/// With enough digits for any position, and never with three decimals, which could be taken for thousands.
pub fn number(value: f64) -> String {
    let text = value.to_string();
    if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) {
        text + "0"
    } else {
        text
    }
}

/// Every sheet that names a position is read, so that zones on a sheet of their own are not lost.
pub fn read(sheets: impl Iterator<Item = Result<Sheet>>, collector: &mut Collector) -> Result<()> {
    let (mut first_fault, mut is_placed, mut bytes) = (None, false, 0);
    for sheet in sheets {
        let Sheet { name, text, .. } = sheet?;
        let name = format!("sheet {}", quoted(&name));
        bytes += text.len();
        if bytes > limits::ZONE_FILE_BYTES {
            return Err(Error::file(format_args!(
                "its sheets hold more than the limit of {} MiB",
                limits::ZONE_FILE_BYTES >> 20
            )));
        } else if csv::read_if_placed(&text, TAB, "row", collector)
            .map_err(|error| error.at(&name))?
        {
            is_placed = true;
        } else if !text.is_empty() {
            collector.input.notes.push(format!("ignored {name}, which names no position"));
            first_fault.get_or_insert(no_position(&text, TAB).at(name));
        }
    }
    if is_placed {
        Ok(())
    } else {
        Err(first_fault.unwrap_or_else(|| Error::file("the workbook is empty")))
    }
}
