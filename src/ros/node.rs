//! A node's life: start, spin, stop.
//!
//! r2r hands messages over in channels that drop the newest once ten are waiting. So the thread
//! that spins also empties every channel after each spin, into short handlers. Anything slow runs
//! as a tokio task on the main thread.

use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use futures::{FutureExt, Stream, StreamExt};
use r2r::builtin_interfaces::msg::Time;
use r2r::std_msgs::msg::Header;
use r2r::{QosProfile, ServiceRequest, WrappedTypesupport};

pub use super::fallible::Fallible;
use super::logging;
use super::reply::{Service, reply};
pub use super::shutdown::Shutdown;
use crate::cli::console::tell;

pub const LATCHED: QosProfile = QosProfile::default().keep_last(1).transient_local();
/// Matches any publisher, MAVROS's best-effort ones too.
pub const TELEMETRY: QosProfile = QosProfile::sensor_data().keep_last(1);
/// Deep, so that a burst from many clients loses no request and no reply.
pub const SERVICE: QosProfile = QosProfile::services_default().keep_last(1000);
const SPIN_TIMEOUT: Duration = Duration::from_millis(100);
/// Time for the last messages to leave before their publishers are destroyed.
const FAREWELL: Duration = Duration::from_millis(100);

type Pump = Box<dyn FnMut(&mut r2r::Node) + Send>;

pub struct Node {
    pub r2r: r2r::Node,
    pub shutdown: Shutdown,
    pumps: Vec<Pump>,
}

/// Creates the node, lets `set_up` add its interfaces, and spins until the returned future ends.
pub fn run<F: Future<Output = Fallible>>(
    name: &str,
    set_up: impl FnOnce(&mut Node) -> Fallible<F>,
) -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    match runtime.map_err(Into::into).and_then(|runtime| runtime.block_on(live(name, set_up))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tell(format_args!("{name}: error: {error}"));
            ExitCode::from(2)
        }
    }
}

async fn live<F: Future<Output = Fallible>>(
    name: &str,
    set_up: impl FnOnce(&mut Node) -> Fallible<F>,
) -> Fallible {
    let shutdown = Shutdown::on_signals()?;
    let finishing = shutdown.clone();
    let mut node =
        Node { r2r: r2r::Node::create(context()?, name, "")?, shutdown, pumps: Vec::new() };
    logging::install(&mut node.r2r)?;
    let work = set_up(&mut node)?;

    let spinning = Arc::new(AtomicBool::new(true));
    let mut spinner = tokio::task::spawn_blocking({
        let spinning = spinning.clone();
        move || {
            while spinning.load(Ordering::Relaxed) {
                node.r2r.spin_once(SPIN_TIMEOUT);
                for pump in &mut node.pumps {
                    pump(&mut node.r2r);
                }
            }
        }
    });
    let result = tokio::select! {
        result = work => result,
        _ = &mut spinner => return Err("the node stopped receiving messages".into()),
    };
    finishing.note_finished();
    tokio::time::sleep(FAREWELL).await;
    spinning.store(false, Ordering::Relaxed);
    spinner.await?;
    result
}

/// The command line without the part that is for ROS.
pub fn own_arguments() -> impl Iterator<Item = std::ffi::OsString> {
    std::env::args_os().take_while(|argument| argument != "--ros-args")
}

/// r2r panics on arguments that rcl rejects, such as a missing parameter file.
fn context() -> Fallible<r2r::Context> {
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let created = std::panic::catch_unwind(r2r::Context::create);
    std::panic::set_hook(hook);
    let cause = |panic: Box<dyn std::any::Any + Send>| {
        panic.downcast::<String>().map(|cause| *cause).unwrap_or_default()
    };
    Ok(created.map_err(|panic| format!("ROS 2 refused the arguments: {}", cause(panic)))??)
}

impl Node {
    /// Runs on the spinning thread, after each spin.
    pub fn after_spin(&mut self, pump: impl FnMut(&mut r2r::Node) + Send + 'static) {
        self.pumps.push(Box::new(pump));
    }

    fn drain<T>(
        &mut self,
        mut stream: impl Stream<Item = T> + Unpin + Send + 'static,
        mut handler: impl FnMut(T) + Send + 'static,
    ) {
        self.after_spin(move |_| {
            while let Some(Some(item)) = stream.next().now_or_never() {
                handler(item);
            }
        });
    }

    pub fn subscribe<T: WrappedTypesupport + Send + 'static>(
        &mut self,
        topic: &str,
        qos: QosProfile,
        handler: impl FnMut(T) + Send + 'static,
    ) -> Fallible {
        let stream = self.r2r.subscribe(topic, qos)?;
        self.drain(stream, handler);
        Ok(())
    }

    /// For a service whose handler replies later, with [`reply`].
    pub fn serve_later<S: Service>(
        &mut self,
        name: &str,
        handler: impl FnMut(ServiceRequest<S>) + Send + 'static,
    ) -> Fallible {
        let stream = self.r2r.create_service(name, SERVICE)?;
        self.drain(stream, handler);
        Ok(())
    }

    pub fn serve<S: Service>(
        &mut self,
        name: &str,
        mut handler: impl FnMut(&S::Request) -> S::Response + Send + 'static,
    ) -> Fallible {
        self.serve_later::<S>(name, move |request| {
            let response = handler(&request.message);
            reply(request, response);
        })
    }

    pub fn publisher<T: WrappedTypesupport>(
        &mut self,
        topic: &str,
        qos: QosProfile,
    ) -> Fallible<Publisher<T>> {
        Ok(Publisher(Arc::new(Mutex::new(self.r2r.create_publisher(topic, qos)?))))
    }

    pub fn clock(&self) -> Clock {
        Clock(self.r2r.get_ros_clock())
    }
}

/// Locks even after a panic elsewhere: a node should outlive one failed task.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone)]
pub struct Publisher<T: WrappedTypesupport>(Arc<Mutex<r2r::Publisher<T>>>);

impl<T: WrappedTypesupport + 'static> Publisher<T> {
    pub fn publish(&self, message: &T) {
        if let Err(error) = lock(&self.0).publish(message) {
            tracing::warn!("could not publish a {}: {error}", std::any::type_name::<T>());
        }
    }
}

/// ROS time: simulated if `use_sim_time` is set.
#[derive(Clone)]
pub struct Clock(Arc<Mutex<r2r::Clock>>);

impl Clock {
    pub fn now(&self) -> Duration {
        lock(&self.0).get_now().unwrap_or_default()
    }

    pub fn stamp(&self) -> Time {
        r2r::Clock::to_builtin_time(&self.now())
    }

    pub fn header(&self, frame_id: &str) -> Header {
        Header { stamp: self.stamp(), frame_id: frame_id.into() }
    }
}
