//! Sends `tracing` events to the ROS console, its log files and `/rosout`.

use std::fmt::{self, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, SystemTime};

use r2r::rcl_interfaces::msg::Log;
use r2r::{LogSeverity, QosProfile};
use tracing::field::{Field, Visit};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use super::fallible::Fallible;

const ROSOUT: QosProfile =
    QosProfile::default().keep_last(1000).transient_local().lifespan(Duration::from_secs(10));

struct RosLayer {
    logger: String,
    rosout: Option<Mutex<r2r::Publisher<Log>>>,
}

pub fn install(node: &mut r2r::Node) -> Fallible {
    // Up to Iron, rcl publishes /rosout for every node. Later that is left to the client library.
    let (name, namespace) = (node.name()?, node.namespace()?);
    let publishers = node.get_publishers_info_by_topic("/rosout", false)?;
    let rcl_publishes = matches!(option_env!("ROS_DISTRO"), Some("humble" | "iron"))
        && publishers
            .iter()
            .any(|publisher| publisher.node_name == name && publisher.node_namespace == namespace);
    let rosout = if rcl_publishes {
        None
    } else {
        Some(Mutex::new(node.create_publisher("/rosout", ROSOUT)?))
    };
    let layer = RosLayer { logger: node.logger().into(), rosout };
    Ok(tracing::subscriber::set_global_default(tracing_subscriber::registry().with(layer))?)
}

impl<S: Subscriber> Layer<S> for RosLayer {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut text = Text(String::new());
        event.record(&mut text);
        // A NUL would not fit in a C string.
        let (message, source) = (text.0.replace('\0', " "), event.metadata());
        let (file, line) = (source.file().unwrap_or_default(), source.line().unwrap_or(0));
        let (severity, level) = match *source.level() {
            Level::ERROR => (LogSeverity::Error, Log::ERROR as u8),
            Level::WARN => (LogSeverity::Warn, Log::WARN as u8),
            Level::INFO => (LogSeverity::Info, Log::INFO as u8),
            _ => (LogSeverity::Debug, Log::DEBUG as u8),
        };
        r2r::log(&message, &self.logger, file, line, severity);
        if let Some(rosout) = self.rosout.as_ref().filter(|_| *source.level() <= Level::INFO) {
            let stamp =
                r2r::Clock::to_builtin_time(&SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default());
            let (name, function) = (self.logger.clone(), source.target().into());
            rosout
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .publish(&Log {
                    stamp,
                    level,
                    name,
                    msg: message,
                    file: file.into(),
                    function,
                    line,
                })
                .ok();
        }
    }
}

struct Text(String);

impl Visit for Text {
    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        match field.name() {
            "message" => write!(self.0, "{value:?}").ok(),
            name => write!(self.0, " {name}={value:?}").ok(),
        };
    }
}
