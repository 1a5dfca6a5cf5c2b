//! Leaves out the targets that are filmed already.

use std::collections::HashSet;

use super::site::Site;
use super::structure::line_of;

impl Site {
    /// Takes out the target that serves as the depot. A tower there still stands, and so do its wires.
    pub(crate) fn take_depot_target(&mut self, id: &String) -> Option<[f64; 2]> {
        let index = self.targets.iter().position(|target| target.id == *id)?;
        let target = &self.targets[index];
        let position = target.position;
        if target.has_size() || line_of(target).is_some() {
            self.mark_done(std::slice::from_ref(id));
        } else {
            self.targets.remove(index);
        }
        Some(position)
    }

    /// Moves these targets to the surroundings, where their structures and wires still stand.
    /// Returns the ids that are no target's.
    pub fn mark_done(&mut self, ids: &[String]) -> Vec<String> {
        let done: HashSet<&String> = ids.iter().collect();
        let known: HashSet<&String> = self.targets.iter().map(|target| &target.id).collect();
        let unknown = ids.iter().filter(|id| !known.contains(id)).cloned().collect();
        if done.is_empty() {
            return unknown;
        }
        // A line that is in the order of the file must keep that order when it is in two lists.
        let all = self.targets.iter().chain(&self.surroundings);
        let numbered: HashSet<String> = all
            .filter(|tower| tower.sequence.is_some())
            .filter_map(line_of)
            .map(String::from)
            .collect();
        for (tower, number) in self.targets.iter_mut().chain(&mut self.surroundings).zip(1..) {
            if line_of(tower).is_some_and(|line| !numbered.contains(line)) {
                tower.sequence = Some(number.into());
            }
        }
        self.surroundings.extend(self.targets.extract_if(.., |target| done.contains(&target.id)));
        unknown
    }
}
