//! The elevation files of a site.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::world::Surface;

/// The elevation files of a site. `read_terrain` fills it in; only the files' names are stored.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Terrain {
    pub(crate) files: Vec<String>,
    /// `None` until the files are read.
    #[serde(skip)]
    pub(crate) surface: Option<Arc<Surface>>,
}

impl Terrain {
    pub(crate) fn unread(files: Vec<String>) -> Self {
        Self { files, surface: None }
    }

    /// Whether it names no file.
    pub fn is_empty(&self) -> bool {
        self.files.is_empty()
    }
}

impl PartialEq for Terrain {
    fn eq(&self, other: &Self) -> bool {
        self.files == other.files
    }
}
