//! Results go to stdout, and messages to stderr.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use crate::error::{Error, Remedy, Result};
use crate::formats::storage;
use crate::report::table::Table;

pub const EXIT_INFEASIBLE: u8 = 1;
pub const EXIT_BAD_INPUT: u8 = 2;

/// Writes a result. A reader that has closed the pipe is no error.
pub fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::file(format_args!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn save_table(table: &Table, csv: Option<&Path>) -> Result<ExitCode> {
    csv.map(|path| storage::stage(path, table.to_csv()?.as_bytes())?.commit()).transpose()?;
    Ok(ExitCode::SUCCESS)
}

/// Like `eprintln!`, which would panic on a closed stderr.
pub fn tell(message: impl std::fmt::Display) {
    writeln!(io::stderr(), "{message}").ok();
}

pub fn tell_warnings(warnings: &[String]) {
    for warning in warnings.iter() {
        tell(format_args!("warning: {warning}"));
    }
}

/// Adds the flag that mends the error, if there is one.
pub fn with_advice(error: Error) -> Error {
    match error.remedy() {
        Some(remedy) => error.advising(advice(remedy)),
        None => error,
    }
}

pub fn advice(remedy: Remedy) -> &'static str {
    match remedy {
        Remedy::GiveDepot => "give one with --depot, or have the crew drive with --launch-sites",
        Remedy::GiveRecordTime => "give record_s, or --record-s for all that lack one",
        Remedy::GiveAircraft => "give a preset or a file with --uav, or --flight-time-min",
        Remedy::GiveCrs => "name their coordinate system with --crs, as in --crs EPSG:32629",
        Remedy::GiveTerrain => "give an elevation file with --terrain",
        Remedy::GiveElevation => "give --terrain, or the take-off point's --elevation-m",
        Remedy::SkipUnreachable => "--skip-unreachable plans the rest",
        Remedy::SkipUnreadableTargets => {
            "mend the file, or plan the others with --skip-unreadable-targets"
        }
        Remedy::NameIds => {
            "give each an id of its own; in a table, --column id=HEADER takes another column, and --column id= --column name= numbers the rows"
        }
        Remedy::SkipUnreadableZones => {
            "mend the file, or go on without that with --skip-unreadable-zones"
        }
    }
}
