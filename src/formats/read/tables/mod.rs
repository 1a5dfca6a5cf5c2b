//! Tables: CSV and TSV as spreadsheets save them, Litchi missions, and workbooks.

pub mod csv;
mod header;
mod litchi;
mod no_position;
pub mod ods;
mod sheet;
mod wkt;
pub mod xlsx;
