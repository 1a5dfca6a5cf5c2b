//! The latest message on an input topic, whatever its publisher's QoS.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use r2r::{QosProfile, WrappedTypesupport};
use tokio::sync::watch;

use super::node::{Fallible, LATCHED, Node, lock};

/// A best-effort copy of a reliable message arrives within this of it.
const ECHO: Duration = Duration::from_secs(1);

pub type Latest<T> = watch::Receiver<Option<Arc<T>>>;

pub fn latest<T: WrappedTypesupport + Send + Sync + 'static>(
    node: &mut Node,
    topic: &str,
) -> Fallible<Latest<T>> {
    let (sender, receiver) = watch::channel(None);
    listen(node, topic, move |message, _| _ = sender.send_replace(Some(Arc::new(message))))?;
    Ok(receiver)
}

/// The handler may get a message twice. It is told if the message was surely published after this node had started.
///
/// No single subscription will do. Only a transient-local one gets what was latched earlier, but it
/// matches no plain publisher; only a best-effort one matches every publisher, but it may lose a
/// large message.
pub fn listen<T: WrappedTypesupport + Send + 'static>(
    node: &mut Node,
    topic: &str,
    handler: impl Fn(T, bool) + Clone + Send + 'static,
) -> Fallible {
    let last_reliable = Arc::new(Mutex::new(None::<Instant>));
    let plain = QosProfile::default().keep_last(1);
    let kinds =
        [(LATCHED, true, false), (plain.clone(), true, true), (plain.best_effort(), false, true)];
    for (qos, is_reliable, is_live) in kinds {
        let (handler, last_reliable) = (handler.clone(), last_reliable.clone());
        node.subscribe(topic, qos, move |message: T| {
            let mut last_reliable = lock(&last_reliable);
            if is_reliable {
                *last_reliable = Some(Instant::now());
            } else if last_reliable.is_some_and(|at| at.elapsed() < ECHO) {
                return;
            }
            handler(message, is_live);
        })?;
    }
    Ok(())
}
