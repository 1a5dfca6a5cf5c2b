//! JSON with a `format_version`.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::formats::read::json;

/// A file whose version this release reads.
pub struct Versioned<'a> {
    text: &'a str,
    /// What the file should be, for messages.
    what: &'a str,
    pub version: u32,
}

impl<'a> Versioned<'a> {
    /// The version is looked at first, so that a later release's file is named as that and not as damaged.
    pub fn open(text: &'a str, what: &'a str, newest: u32) -> Result<Self> {
        json::check_size(text, crate::limits::NODES)?;
        Self::open_large(text, what, newest)
    }

    /// For a file that only its size limits.
    pub fn open_large(text: &'a str, what: &'a str, newest: u32) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            format_version: u32,
        }
        let version = Self { text, what, version: 0 }.parse::<Header>()?.format_version;
        if version == 0 {
            return Err(Error::file("format_version is 0, and versions begin at 1"));
        }
        if version > newest {
            return Err(Error::file(format_args!(
                "format_version is {version}, and this release reads none above {newest}"
            )));
        }
        Ok(Self { text, what, version })
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        serde_json::from_str(self.text)
            .map_err(|error| Error::file(format_args!("this is not {}: {error}", self.what)))
    }
}

pub fn to_line(record: &impl Serialize) -> Result<String> {
    serde_json::to_string(record).map(|text| text + "\n").map_err(Error::file)
}

/// For a record that does not hold its version itself.
pub fn to_versioned_line(format_version: u32, record: &impl Serialize) -> Result<String> {
    #[derive(Serialize)]
    struct File<T> {
        format_version: u32,
        #[serde(flatten)]
        record: T,
    }
    to_line(&File { format_version, record })
}
