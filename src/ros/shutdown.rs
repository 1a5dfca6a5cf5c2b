//! SIGINT and SIGTERM, and a deadline for obeying them.

use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;

use super::fallible::Fallible;
use crate::cli::console::tell;

/// Under the 5 s after which `ros2 launch` loses patience.
const DEADLINE: Duration = Duration::from_secs(4);

#[derive(Clone)]
pub struct Shutdown {
    requested: watch::Receiver<bool>,
    has_finished: Arc<AtomicBool>,
}

impl Shutdown {
    /// Listens on a thread of its own, so that a node that is stuck, in the middleware or elsewhere, still ends.
    pub fn on_signals() -> Fallible<Self> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
        let (mut interrupt, mut terminate) = {
            let _inside = runtime.enter();
            (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?)
        };
        let (sender, requested) = watch::channel(false);
        let shutdown = Self { requested, has_finished: Arc::default() };
        let has_finished = shutdown.has_finished.clone();
        std::thread::Builder::new().spawn(move || {
            runtime.block_on(async {
                tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
            });
            sender.send_replace(true);
            std::thread::sleep(DEADLINE);
            let (stage, exit) = if has_finished.load(Ordering::Relaxed) {
                ("leaving the ROS graph", "exit 0")
            } else {
                ("finishing its work", "exit 2")
            };
            tell(format_args!("the node is stuck in {stage}, and ends now"));
            // `process::exit` would run the middleware's destructors, which may be what is stuck.
            _ = Command::new("/bin/sh").args(["-c", exit]).exec();
            std::process::abort();
        })?;
        Ok(shutdown)
    }

    /// Only the middleware is left to close.
    pub fn note_finished(&self) {
        self.has_finished.store(true, Ordering::Relaxed);
    }

    pub fn is_requested(&self) -> bool {
        *self.requested.borrow()
    }

    /// Runs work that would otherwise never end.
    pub async fn ends(self, work: impl Future<Output = Fallible>) -> Fallible {
        tokio::select! { result = work => result, () = self.requested() => Ok(()) }
    }

    pub async fn requested(&self) {
        self.requested.clone().wait_for(|&requested| requested).await.ok();
    }
}
