//! The stretches of a sortie from which a straight Return goes wrong, and the words for them.

use std::mem::discriminant;

use nalgebra::Point3;

use crate::model::Sortie;
use crate::world::Point;

/// Shorter stretches are rounding.
const SHORTEST_M: f64 = 0.1;

/// Zones go by their labels.
#[derive(Clone, Debug, PartialEq)]
pub enum Trouble {
    Crosses(Vec<String>),
    /// It is above the floor of these zones, or above the ceiling of a fence.
    TooHighFor(Vec<String>, f64),
    OverGreatestHeight(f64),
    UnknownGround,
    /// It lacks this fraction of a full battery.
    Unaffordable(f64),
}

impl Trouble {
    pub fn is_like(&self, other: &Self) -> bool {
        discriminant(self) == discriminant(other)
    }

    /// Takes in the zones of a like trouble, and its figure if that is worse.
    pub fn absorb(&mut self, other: &Self) {
        let add = |zones: &mut Vec<String>, others: &[String]| {
            for other in others {
                if !zones.contains(other) {
                    zones.push(other.clone());
                }
            }
        };
        match (self, other) {
            (Self::Crosses(zones), Self::Crosses(others)) => add(zones, others),
            (Self::TooHighFor(zones, by_m), Self::TooHighFor(others, other_m)) => {
                add(zones, others);
                *by_m = by_m.max(*other_m);
            }
            (Self::OverGreatestHeight(worst), Self::OverGreatestHeight(other))
            | (Self::Unaffordable(worst), Self::Unaffordable(other)) => *worst = worst.max(*other),
            _ => {}
        }
    }

    /// Completes "a straight Return is ...".
    pub fn describe(&self) -> String {
        match self {
            Self::Crosses(zones) => format!("behind {}", zones.join(" and ")),
            Self::TooHighFor(zones, by_m) => {
                format!("up to {:.0} m too high for {}", by_m.ceil(), zones.join(" and "))
            }
            Self::OverGreatestHeight(by_m) => {
                format!("up to {:.0} m over the greatest height", by_m.ceil())
            }
            Self::UnknownGround => "over ground of unknown height".into(),
            Self::Unaffordable(fraction) => {
                format!("short of battery by up to {:.0} %", (100.0 * fraction).ceil())
            }
        }
    }
}

pub struct Finding {
    pub trouble: Trouble,
    pub points: Vec<Point>,
    /// How far along the sortie it begins and ends.
    along_m: [f64; 2],
    /// The last target before it, and those within it.
    after_target: Option<String>,
    pub target_ids: Vec<String>,
}

impl Finding {
    pub fn length_m(&self) -> f64 {
        self.along_m[1] - self.along_m[0]
    }

    /// For people: where it is, and what goes wrong.
    pub fn describe(&self) -> String {
        let place = match (self.target_ids.as_slice(), &self.after_target) {
            ([only], _) => format!("at {only}"),
            ([first, .., last], _) => format!("from {first} to {last}"),
            ([], Some(before)) => format!("after {before}"),
            ([], None) => "on the way out".into(),
        };
        format!("{:.0} m {place}, {}", self.length_m().ceil(), self.trouble.describe())
    }
}

/// `troubles_on` gives those of the leg that ends at a waypoint, each between two shares of the leg.
pub fn along(
    sortie: &Sortie,
    mut troubles_on: impl FnMut(usize) -> Vec<([f64; 2], Trouble)>,
) -> Vec<Finding> {
    let (mut findings, mut after_target) = (Vec::<Finding>::new(), None);
    let mut flown_m = 0.0;
    for (index, leg) in (1..).zip(sortie.aloft().windows(2)) {
        let (from, to) = (Point3::from(leg[0].position), Point3::from(leg[1].position));
        let (length_m, mut troubles) = ((to - from).norm(), troubles_on(index));
        troubles.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        for (shares, trouble) in troubles {
            let along_m = shares.map(|share| flown_m + share * length_m);
            let [start, end] = shares.map(|share| from.lerp(&to, share).xy());
            let latest = findings.iter_mut().rfind(|finding| finding.trouble.is_like(&trouble));
            match latest.filter(|latest| along_m[0] <= latest.along_m[1] + SHORTEST_M) {
                Some(latest) => {
                    latest.trouble.absorb(&trouble);
                    if along_m[1] > latest.along_m[1] {
                        latest.along_m[1] = along_m[1];
                        latest.points.push(end);
                    }
                }
                None => findings.push(Finding {
                    trouble,
                    points: vec![start, end],
                    along_m,
                    after_target: after_target.clone(),
                    target_ids: Vec::new(),
                }),
            }
        }
        flown_m += length_m;
        if let Some(id) = leg[1].target_id.as_ref().filter(|&id| after_target.as_ref() != Some(id))
        {
            for finding in
                findings.iter_mut().filter(|finding| finding.along_m[1] >= flown_m - 1e-9)
            {
                finding.target_ids.push(id.clone());
            }
            after_target = Some(id.clone());
        }
    }
    findings.retain(|finding| finding.length_m() > SHORTEST_M);
    findings
}
