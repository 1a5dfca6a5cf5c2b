//! The one error type: what kind of fault, in which file, where, and why.

use std::fmt;
use std::path::Path;

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read, understood or written.
    File,
    /// The depot, a target or another part of the site is invalid.
    InvalidSite,
    /// Two targets share an id.
    DuplicateId,
    /// The aircraft's figures are invalid or incomplete.
    InvalidUav,
    /// An option is out of range.
    InvalidOptions,
    /// No sortie can serve some targets.
    Unreachable,
    /// The aircraft cannot fly in the wind.
    TooWindy,
    /// The aircraft cannot get home from where it is.
    CannotReturn,
    /// Planning was cancelled before there was any plan.
    Cancelled,
    /// The checker refused a plan.
    CheckFailed,
    /// The machine refused something, such as a thread.
    System,
}

/// What the user can do about an error. Each front end words it in its own terms, such as a flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Remedy {
    GiveDepot,
    GiveRecordTime,
    GiveAircraft,
    SkipUnreachable,
    SkipUnreadableZones,
    SkipUnreadableTargets,
    NameIds,
    GiveCrs,
    GiveTerrain,
    GiveElevation,
}

/// A failure, with a message for the user that names its place and cause.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    kind: ErrorKind,
    file: Option<String>,
    message: String,
    remedy: Option<Remedy>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, file: None, message: message.into(), remedy: None }
    }

    pub(crate) fn file(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::File, message.to_string())
    }

    /// Puts a place, such as a line or a target, in front of the cause.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.message = format!("{place}: {}", self.message);
        self
    }

    pub(crate) fn at_line(self, line: usize) -> Self {
        self.at(format_args!("line {line}"))
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.file.get_or_insert_with(|| path.display().to_string());
        self
    }

    pub(crate) fn with_remedy(self, remedy: impl Into<Option<Remedy>>) -> Self {
        Self { remedy: remedy.into(), ..self }
    }

    pub(crate) fn remedy(&self) -> Option<Remedy> {
        self.remedy
    }

    /// Adds a line of advice.
    pub(crate) fn advising(self, advice: &str) -> Self {
        Self { message: format!("{}\n{advice}", self.message), remedy: None, ..self }
    }

    /// What the error is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{file}: ")?;
        }
        // A message may quote a file, whose control characters must not reach a terminal.
        f.write_str(&self.message.replace(|c: char| c.is_control() && c != '\n', "\u{FFFD}"))
    }
}

impl std::error::Error for Error {}

/// Quotes a user's text in a message, shortened if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// One item a line, and a count of those past the first fifty.
pub(crate) fn listed(items: impl ExactSizeIterator<Item = impl fmt::Display>) -> String {
    let more = items.len().saturating_sub(50);
    let lines: String = items.take(50).map(|item| format!("\n  {item}")).collect();
    if more > 0 { format!("{lines}\n  and {more} more") } else { lines }
}

/// As in "1 target" or "2 targets".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few items on one line, and a count of the others.
pub(crate) fn first_few(items: &[impl fmt::Display]) -> String {
    const SHOWN: usize = 6;
    let shown: Vec<String> = items.iter().take(SHOWN).map(ToString::to_string).collect();
    match items.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A hint that names the known word closest to a misspelt one, or else all of them.
pub(crate) fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let word: String = word.chars().take(64).collect();
    let likeness = |name: &str| strsim::jaro_winkler(&word.to_lowercase(), name);
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(closest) if likeness(closest) > 0.8 => format!("did you mean {closest}?"),
        _ => format!("known: {}", known.join(", ")),
    }
}
