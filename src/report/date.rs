//! The day on which files are written.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

const DAY_S: u64 = 86_400;

/// Since 1970, in UTC. Files hold no finer time, so one plan gives the same files all day.
pub fn start_of_today() -> Duration {
    let now_s = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
    Duration::from_secs(now_s - now_s % DAY_S)
}

/// As in 2027-01-31.
pub fn today() -> String {
    let stamp = humantime::format_rfc3339(UNIX_EPOCH + start_of_today()).to_string();
    stamp.split('T').next().unwrap_or_default().into()
}
