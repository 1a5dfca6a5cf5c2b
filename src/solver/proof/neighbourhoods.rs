//! The memory of ng-routes (Baldacci, Mingozzi and Roberti, 2011).
//!
//! A route remembers a target while it stays among that target's neighbours, and may not visit what it
//! remembers. Every true sortie is such a route, and there are few enough kinds of them to price.

use super::network::Network;

/// A target's neighbourhood begins with itself and its nearest targets, and grows up to the greater size.
const FIRST_SIZE: usize = 8;
const GREATEST_SIZE: usize = 16;

/// A bit for each member of the neighbourhood of the target at which a route stands.
pub type Memory = u16;

pub struct Neighbourhoods {
    /// By target. Each is its own first member.
    members: Vec<Vec<usize>>,
    /// By the target whose neighbourhood it is, and then any target: its bit there, or 0.
    bits: Vec<Memory>,
}

impl Neighbourhoods {
    /// `network` has one vertex for each target.
    pub fn new(network: &Network) -> Self {
        let count = network.node_count;
        let mut own = Self { members: vec![Vec::new(); count], bits: vec![0; count * count] };
        for target in 1..count {
            let apart = |other: usize| {
                let both_ways = network.arc(target, other).cost + network.arc(other, target).cost;
                if other == target { -1.0 } else { both_ways - network.stays[other].cost }
            };
            let mut others = Vec::from_iter(1..count);
            others.sort_by(|&a, &b| apart(a).total_cmp(&apart(b)));
            for other in others.into_iter().take(FIRST_SIZE) {
                own.add(target, other);
            }
        }
        own
    }

    fn add(&mut self, target: usize, member: usize) {
        self.bits[target * self.members.len() + member] = 1 << self.members[target].len();
        self.members[target].push(member);
    }

    #[inline]
    pub fn remembers(&self, at: usize, memory: Memory, target: usize) -> bool {
        memory & self.bits[at * self.members.len() + target] != 0
    }

    /// What is still remembered at the next target, without that target itself.
    #[inline]
    pub fn carried(&self, from: usize, mut memory: Memory, to: usize) -> Memory {
        let (bits, mut carried) = (&self.bits[to * self.members.len()..], 0);
        while memory != 0 {
            carried |= bits[self.members[from][memory.trailing_zeros() as usize]];
            memory &= memory - 1;
        }
        carried
    }

    pub fn allows(&self, targets: &[usize]) -> bool {
        let (mut at, mut memory) = (0, 0);
        for &target in targets {
            if self.remembers(at, memory, target) {
                return false;
            }
            (at, memory) = (target, self.carried(at, memory, target) | 1);
        }
        true
    }

    /// Rules out the shortest loop of a route for which there is room. Returns whether there was one.
    pub fn forbid_loop(&mut self, targets: &[usize]) -> bool {
        for length in 2..targets.len() {
            for stretch in
                targets.windows(length + 1).filter(|stretch| stretch[0] == stretch[length])
            {
                let repeated = stretch[0];
                let mut forgetful = stretch[1..length].to_vec();
                forgetful.retain(|&target| !self.members[target].contains(&repeated));
                forgetful.sort_unstable();
                forgetful.dedup();
                let has_room = |&target: &usize| self.members[target].len() < GREATEST_SIZE;
                if !forgetful.is_empty() && forgetful.iter().all(has_room) {
                    for target in forgetful {
                        self.add(target, repeated);
                    }
                    return true;
                }
            }
        }
        false
    }
}
