//! Makes names unique.

use std::collections::{HashMap, HashSet};

/// Numbers each name that is taken, as in "name (2)". Returns how many those were.
pub fn number_repeats(names: Vec<&mut String>) -> usize {
    let given: HashSet<String> = names.iter().map(|name| name.to_string()).collect();
    let (repeats, mut uses) = (names.len() - given.len(), HashMap::<String, usize>::new());
    for name in names {
        let (plain, count) = (name.clone(), uses.entry(name.clone()).or_default());
        *count += 1;
        while *count > 1 && given.contains(name) {
            *name = format!("{plain} ({count})");
            *count += usize::from(given.contains(name));
        }
    }
    repeats
}
