//! OpenDocument spreadsheets. They are read as XML, since a repeated cell can make a small file a huge grid.

use roxmltree::Node;

use super::sheet::{self, Sheet};
use crate::error::Result;
use crate::formats::read::features::Collector;
use crate::formats::read::xml::{self, attribute, is};

/// `content` is the archive's `content.xml`.
pub fn read(content: &str, collector: &mut Collector) -> Result<()> {
    let document = xml::parse_with_prefixes(content, usize::from(u8::MAX))?;
    let tables = document.descendants().filter(|&node| is(node, "table"));
    sheet::read(tables.map(sheet_of), collector)
}

fn sheet_of(table: Node) -> Result<Sheet> {
    let repeats = |node, name| {
        attribute(node, name)
            .and_then(|text| text.parse::<u32>().ok())
            .map_or(1, |count| count as usize)
    };
    let (mut sheet, mut first_row) = (Sheet::new(attribute(table, "name").unwrap_or_default()), 0);
    for row in table.descendants().filter(|&node| is(node, "table-row")) {
        let (mut cells, mut column) = (Vec::new(), 0);
        for cell in row.children().filter(Node::is_element) {
            let (text, count) = (text(cell), repeats(cell, "number-columns-repeated"));
            cells.extend((!text.trim().is_empty()).then_some((column..column + count, text)));
            column += count;
        }
        let rows = first_row..first_row + repeats(row, "number-rows-repeated");
        first_row = rows.end;
        for row in rows.take_while(|_| !cells.is_empty()) {
            for (columns, text) in &cells {
                columns.clone().try_for_each(|column| sheet.put((row, column), text))?;
            }
        }
    }
    Ok(sheet)
}

/// A number is taken whole, and not as it is shown.
fn text(cell: Node) -> String {
    if let Some(value) = attribute(cell, "value").and_then(|text| text.parse().ok()) {
        return sheet::number(value);
    }
    if let Some(time) = attribute(cell, "time-value") {
        return time.trim_start_matches("PT").trim_end_matches('S').replace(['H', 'M'], ":");
    }
    let paragraphs = cell.children().filter(|&node| is(node, "p"));
    let parts = paragraphs.flat_map(|paragraph| paragraph.descendants()).map(|part| {
        if part.is_text() {
            part.text().unwrap_or("")
        } else if is(part, "span") {
            ""
        } else {
            " "
        }
    });
    parts.collect::<String>().trim().into()
}
