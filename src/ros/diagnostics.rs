//! A node's health on `/diagnostics`, once a second.

use std::time::Duration;

use r2r::QosProfile;
use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus, KeyValue};

use super::node::{Fallible, Node};

#[derive(Clone)]
pub struct Health {
    pub is_ok: bool,
    pub message: String,
    pub values: Vec<(&'static str, String)>,
}

pub fn publish(node: &mut Node, health: impl Fn() -> Health + Send + 'static) -> Fallible {
    let publisher = node.publisher("/diagnostics", QosProfile::default())?;
    let (clock, name) = (node.clock(), node.r2r.fully_qualified_name()?);
    tokio::spawn(async move {
        loop {
            let Health { is_ok, message, values } = health();
            let status = DiagnosticStatus {
                level: if is_ok {
                    DiagnosticStatus::OK as u8
                } else {
                    DiagnosticStatus::WARN as u8
                },
                name: name.clone(),
                message,
                hardware_id: "none".into(),
                values: values
                    .into_iter()
                    .map(|(key, value)| KeyValue { key: key.into(), value })
                    .collect(),
            };
            publisher.publish(&DiagnosticArray { header: clock.header(""), status: vec![status] });
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
    });
    Ok(())
}
