//! Tables: CSV and TSV as spreadsheets save them, Litchi missions, and workbooks.

pub mod csv;
mod header;
mod litchi;
pub mod ods;
mod sheet;
mod wkt;
pub mod xlsx;
