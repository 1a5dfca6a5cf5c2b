//! Two observers of a search: the bar on a terminal, and the trace file.

use std::fs::File;
use std::io::{self, LineWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use serde::Serialize;

use crate::error::{Error, Result};
use crate::solver::ProgressMeter;

const BAR_WIDTH: usize = 24;

/// Draws nothing unless stderr is a terminal.
pub struct Bar(ProgressBar);

impl Bar {
    pub fn new(progress_meter: ProgressMeter) -> Self {
        let draw = move |_: &ProgressState, out: &mut dyn std::fmt::Write| {
            let filled = (progress_meter.get() * BAR_WIDTH as f64) as usize;
            write!(
                out,
                "[{:<BAR_WIDTH$}] {:3.0} %",
                "=".repeat(filled),
                100.0 * progress_meter.get()
            )
            .ok();
        };
        let bar = ProgressBar::no_length();
        if let Ok(style) = ProgressStyle::with_template("{progress_meter} {elapsed:>3}  {wide_msg}")
        {
            bar.set_style(style.with_key("progress_meter", draw));
        }
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Self(bar)
    }

    pub fn show(&self, best: impl std::fmt::Display) {
        self.0.set_message(format!("{best}; Ctrl-C keeps it"));
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

/// One JSON line for each improvement.
pub struct Trace {
    path: PathBuf,
    file: LineWriter<File>,
    written: io::Result<()>,
}

impl Trace {
    pub fn create(path: &Path) -> Result<Self> {
        let file = File::create(path).map_err(|error| unwritable(path, &error))?;
        Ok(Self { path: path.into(), file: LineWriter::new(file), written: Ok(()) })
    }

    /// A failure is kept for [`finish`](Self::finish), so that it does not cost the plan.
    pub fn record(&mut self, improvement: &impl Serialize) {
        if self.written.is_ok() {
            self.written = serde_json::to_writer(&mut self.file, improvement)
                .map_err(Into::into)
                .and_then(|()| writeln!(self.file));
        }
    }

    pub fn finish(self) -> Result<()> {
        self.written.map_err(|error| unwritable(&self.path, &error))
    }
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::file(format_args!("cannot write the trace: {error}")).in_file(path)
}
