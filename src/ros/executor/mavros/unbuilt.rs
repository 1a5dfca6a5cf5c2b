//! Stands in for `link` in a build without mavros_msgs.

use std::sync::{Arc, Mutex};

use tokio::sync::mpsc;

use crate::flight::offboard::{LongCommand, Offboard};
use crate::ros::node::{Fallible, Node};

pub fn connect(
    _: &mut Node,
    _: &str,
    _: &Arc<Mutex<Offboard>>,
    _: mpsc::Receiver<LongCommand>,
) -> Fallible {
    Err("mavros_namespace is set, but this executor was built without mavros_msgs; install that package and build again".into())
}
