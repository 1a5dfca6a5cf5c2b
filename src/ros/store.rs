//! Where a node keeps its progress.

use std::env;
use std::path::{Path, PathBuf};

use super::node::{Fallible, Node};
use super::parameters::{Parameter, Parameters};
use crate::error::{Error, Result};
use crate::flight::{Itinerary, Stage};
use crate::formats::{storage, stored};

pub struct Store(PathBuf);

impl Store {
    pub fn parameter() -> Parameter {
        Parameter::text(
            "progress_file",
            "",
            "Where progress is stored; empty = under ROS_HOME, by the node's name",
        )
    }

    /// By default each node of each namespace has a file of its own.
    pub fn new(node: &Node, parameters: &Parameters) -> Fallible<Self> {
        let (path, node_name) =
            (parameters.text("progress_file"), node.r2r.fully_qualified_name()?);
        let ros_home = || {
            env::var_os("ROS_HOME")
                .map_or_else(|| env::home_dir().unwrap_or_default().join(".ros"), PathBuf::from)
        };
        let by_name = || {
            ros_home()
                .join("sortie_planner")
                .join(format!("{}.json", node_name.trim_start_matches('/').replace('/', ".")))
        };
        Ok(Self(if path.is_empty() { by_name() } else { path.into() }))
    }

    pub fn load<T>(&self, parse: impl Fn(&[u8]) -> Result<T>) -> Result<Option<T>> {
        let read = || {
            storage::read(&self.0)
                .and_then(|bytes| parse(&bytes))
                .map_err(|error| error.in_file(&self.0))
        };
        self.0.exists().then(read).transpose()
    }

    fn itinerary(&self) -> Self {
        Self(self.0.with_extension("itinerary.json"))
    }

    /// The itinerary that a stored stage belongs to.
    pub fn load_itinerary(&self, stage: &Stage) -> Result<Itinerary> {
        let store = self.itinerary();
        match store.load(stored::itinerary::parse)? {
            Some(itinerary) if itinerary.stop_of(stage).is_some() => Ok(itinerary),
            _ => Err(Error::file("it is missing, or is not the job of the stored progress")
                .in_file(&store.0)),
        }
    }

    /// Call it before any progress of that job is saved.
    pub fn save_itinerary(&self, itinerary: &Itinerary) -> Result<()> {
        self.itinerary().save(&stored::itinerary::write(itinerary)?)
    }

    pub fn save(&self, text: &str) -> Result<()> {
        let folder = self.0.parent().unwrap_or(Path::new(""));
        std::fs::create_dir_all(folder).map_err(|error| {
            Error::file(format_args!("cannot create it: {error}")).in_file(folder)
        })?;
        storage::stage(&self.0, text.as_bytes())?.commit()
    }
}
