//! One parameter: the value that a plan wants, and those that it can live with.

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub value: f64,
    pub is_integer: bool,
    /// Completes "so that ...".
    pub purpose: &'static str,
    /// The name that ArduCopter 4.7 has for it, which is in metres where this one is in centimetres.
    pub metric_name: Option<&'static str>,
    pub accepted: Accepted,
}

/// The values that do not defeat the plan.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Accepted {
    Any,
    Same,
    /// 0 turns it off, which is the pilot's choice.
    OffOrSame,
    /// The same, or firmware that lacks it.
    SameIfPresent,
    Between(f64, f64),
    OffOrAtLeast(f64),
    Bits {
        set: u32,
        clear: u32,
    },
}

pub fn whole(
    name: &'static str,
    value: f64,
    accepted: Accepted,
    purpose: &'static str,
) -> Parameter {
    Parameter { is_integer: true, ..real(name, value.round(), accepted, purpose) }
}

pub fn real(
    name: &'static str,
    value: f64,
    accepted: Accepted,
    purpose: &'static str,
) -> Parameter {
    let value = (value * 100.0).round() / 100.0;
    Parameter { name, value, is_integer: false, purpose, metric_name: None, accepted }
}

impl Parameter {
    pub fn in_metres_as(self, name: &'static str) -> Self {
        Self { metric_name: Some(name), ..self }
    }

    /// Each name that it has, with the factor from that name's unit to its own.
    pub fn names(&self) -> impl Iterator<Item = (&'static str, f64)> {
        [(self.name, 1.0)].into_iter().chain(self.metric_name.map(|name| (name, 100.0)))
    }

    /// Whether a plan relies on knowing its value.
    pub fn must_be_known(&self) -> bool {
        ![Accepted::Any, Accepted::SameIfPresent].contains(&self.accepted)
    }

    pub fn accepts(&self, value: f64) -> bool {
        let is_same = (value - self.value).abs() < 0.01;
        match self.accepted {
            Accepted::Any => true,
            Accepted::Same | Accepted::SameIfPresent => is_same,
            Accepted::OffOrSame => is_same || value == 0.0,
            Accepted::Between(low, high) => (low - 0.01..=high + 0.01).contains(&value),
            Accepted::OffOrAtLeast(low) => value <= 0.0 || value >= low,
            Accepted::Bits { set, clear } => value as u32 & (set | clear) == set,
        }
    }
}
