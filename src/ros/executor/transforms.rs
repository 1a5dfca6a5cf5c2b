//! `/tf` and `/tf_static`. Built without tf2_msgs, it hears and sends nothing.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use nalgebra::{Isometry3, Translation3};
use r2r::geometry_msgs::msg::TransformStamped;

use crate::ros::convert;
use crate::ros::node::{Fallible, Node, lock};

/// A tree this deep has a loop in it.
const DEEPEST: usize = 64;

/// Each frame's parent, and its latest pose in that.
type Tree = HashMap<String, (String, Isometry3<f64>)>;

pub struct Transforms {
    tree: Arc<Mutex<Tree>>,
    send: Box<dyn Fn(TransformStamped)>,
}

#[cfg(feature = "tf")]
fn connect(
    node: &mut Node,
    hear: impl Fn(TransformStamped) + Clone + Send + 'static,
) -> Fallible<Box<dyn Fn(TransformStamped)>> {
    use r2r::tf2_msgs::msg::TFMessage;
    let moving = r2r::QosProfile::default().keep_last(100);
    for (topic, qos) in [("/tf", moving.clone()), ("/tf_static", moving.clone().transient_local())]
    {
        let hear = hear.clone();
        node.subscribe(topic, qos, move |message: TFMessage| {
            for transform in message.transforms {
                hear(transform);
            }
        })?;
    }
    let publisher = node.publisher("/tf", moving)?;
    Ok(Box::new(move |transform| publisher.publish(&TFMessage { transforms: vec![transform] })))
}

#[cfg(not(feature = "tf"))]
fn connect(_: &mut Node, _: impl Fn(TransformStamped)) -> Fallible<Box<dyn Fn(TransformStamped)>> {
    tracing::warn!("built without tf2_msgs, so no transform is read or published");
    Ok(Box::new(drop))
}

impl Transforms {
    pub fn new(node: &mut Node) -> Fallible<Self> {
        let tree = Arc::new(Mutex::new(Tree::new()));
        let shared = tree.clone();
        let hear = move |link: TransformStamped| {
            let shift = &link.transform.translation;
            let shift = Translation3::new(shift.x, shift.y, shift.z);
            let turn = convert::attitude(&link.transform.rotation)
                .filter(|_| shift.vector.norm().is_finite());
            let pose = turn.map(|turn| (link.header.frame_id, Isometry3::from_parts(shift, turn)));
            lock(&shared).extend(pose.map(|pose| (link.child_frame_id, pose)));
        };
        Ok(Self { tree, send: connect(node, hear)? })
    }

    /// What turns a point in `from` into one in `to`, if the tree joins them.
    pub fn between(&self, from: &str, to: &str) -> Option<Isometry3<f64>> {
        let tree = lock(&self.tree);
        let rooted = |frame: &str| {
            let start = (frame.to_string(), Isometry3::identity());
            let up = |(frame, pose): &(String, Isometry3<f64>)| {
                tree.get(frame).map(|(parent, link)| (parent.clone(), link * pose))
            };
            std::iter::successors(Some(start), up).take(DEEPEST).last()
        };
        let ((from_root, from), (to_root, to)) = (rooted(from)?, rooted(to)?);
        (from_root == to_root).then(|| to.inverse() * from)
    }

    /// Unless another node has given the frame a parent.
    pub fn publish(&self, link: TransformStamped) {
        let is_free = lock(&self.tree)
            .get(&link.child_frame_id)
            .is_none_or(|known| known.0 == link.header.frame_id);
        if is_free {
            (self.send)(link);
        }
    }
}
