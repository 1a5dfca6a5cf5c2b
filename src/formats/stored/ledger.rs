//! The ledger, as both progress files hold it.

use std::collections::VecDeque;

use super::plan::SkippedRecord;
use super::record::record;
use crate::flight::Ledger;
use crate::model::is_zero;

record! {
    struct LedgerRecord for Ledger {
        sortie: u32,
        current: VecDeque<String>,
        later: VecDeque<VecDeque<String>>,
        filmed: Vec<String>,
        skipped: Vec<SkippedRecord>,
        storage_used_s: f64,
        drain: f64,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        entries: Vec<(String, [f64; 3])>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        deferred: Vec<String>,
        #[serde(default, skip_serializing_if = "is_zero")]
        sorties_before_budget: u32,
        #[serde(default, skip_serializing_if = "is_zero")]
        time_spent_s: f64,
    }
}
