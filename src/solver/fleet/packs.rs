//! The crew's packs and chargers through a day.
//!
//! A pack is charged only when a sortie turns out to need it. It is then taken to have gone on the
//! charger as early as it could, and it stays there until it is full.

#[derive(Clone, Copy, Debug)]
pub struct Equipment {
    pub aircraft: usize,
    /// `None` for as many as are needed.
    pub packs: Option<usize>,
    pub chargers: usize,
    /// From empty to full.
    pub charge_s: f64,
    pub swap_s: f64,
    /// Packs and chargers are dealt out to the aircraft in turn, and stay with them.
    pub is_docked: bool,
}

impl Equipment {
    /// The places that have packs and chargers of their own.
    fn shelves(&self) -> usize {
        if self.is_docked { self.aircraft } else { 1 }
    }

    /// Whether the packs may run out.
    pub fn is_a_budget(&self) -> bool {
        self.packs.is_some() && self.chargers < self.shelves()
    }
}

/// Packs and chargers are counted from 0.
#[derive(Clone, Copy, Debug)]
pub struct Charging {
    pub pack: usize,
    pub charger: usize,
    pub start_s: f64,
    pub end_s: f64,
}

#[derive(Clone, Copy)]
pub struct Pack {
    pub number: usize,
    pub charge: f64,
    /// When it came out of an aircraft or off a charger. Minus infinity until it has flown.
    pub free_s: f64,
}

#[derive(Clone, Default)]
struct Shelf {
    /// Those that have flown, and are in no aircraft.
    used: Vec<Pack>,
    opened: usize,
}

pub struct Packs {
    equipment: Equipment,
    shelves: Vec<Shelf>,
    /// By charger.
    free_s: Vec<f64>,
    pub chargings: Vec<Charging>,
}

impl Packs {
    pub fn new(equipment: Equipment) -> Self {
        let shelves = vec![Shelf::default(); equipment.shelves()];
        Self { equipment, shelves, free_s: vec![0.0; equipment.chargers], chargings: Vec::new() }
    }

    pub fn reset(&mut self) {
        for shelf in &mut self.shelves {
            shelf.used.clear();
            shelf.opened = 0;
        }
        self.free_s.fill(0.0);
        self.chargings.clear();
    }

    pub fn put_back(&mut self, aircraft: usize, pack: Pack) {
        if self.equipment.packs.is_some() {
            self.shelves[aircraft % self.equipment.shelves()].used.push(pack);
        }
    }

    /// The pack that can fly soonest, for an aircraft that is ready at `ready_s`.
    pub fn take(&mut self, aircraft: usize, needed: f64, ready_s: f64) -> Option<Pack> {
        let count = self.shelves.len();
        let (home, shelf) = (aircraft % count, &mut self.shelves[aircraft % count]);
        let chargers = (home..self.free_s.len()).step_by(count);
        let charger = chargers.min_by(|&a, &b| self.free_s[a].total_cmp(&self.free_s[b]));
        let charger_free_s = charger.map_or(f64::INFINITY, |charger| self.free_s[charger]);
        let full_s = |pack: &Pack| {
            pack.free_s.max(charger_free_s) + (1.0 - pack.charge) * self.equipment.charge_s
        };
        // Of those that are in time, one that needs no charging is best, and then the one that holds least.
        let rank = |pack: &Pack| {
            if pack.charge >= needed {
                (pack.free_s.max(ready_s), pack.charge - 1.0)
            } else {
                (full_s(pack).max(ready_s), pack.free_s)
            }
        };
        let ranked = shelf.used.iter().map(rank).enumerate();
        let best = ranked.min_by(|(_, a), (_, b)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let is_at_hand = best
            .is_some_and(|(index, rank)| shelf.used[index].charge >= needed && rank.0 <= ready_s);
        let number = home + count * shelf.opened;
        if !is_at_hand && self.equipment.packs.is_none_or(|packs| number < packs) {
            shelf.opened += 1;
            return Some(Pack { number, charge: 1.0, free_s: f64::NEG_INFINITY });
        }
        let (index, _) = best.filter(|(_, rank)| rank.0.is_finite())?;
        let pack = shelf.used.swap_remove(index);
        if pack.charge >= needed {
            return Some(pack);
        }
        let (charger, end_s) = (charger?, full_s(&pack));
        let start_s = pack.free_s.max(charger_free_s);
        self.free_s[charger] = end_s;
        self.chargings.push(Charging { pack: pack.number, charger, start_s, end_s });
        Some(Pack { charge: 1.0, free_s: end_s, ..pack })
    }
}
