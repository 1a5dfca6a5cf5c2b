//! The words that say what a row or a feature is.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Marking {
    Target,
    /// A track, a line of sight or a structure in a plan that was exported.
    Drawing,
    Depot,
    /// The depot, unless one is given apart from the file: a register may list homes among its buildings.
    Home,
    NoFly,
    /// A no-fly zone if it has an extent. A register may list obstacles to be filmed.
    Hazard,
    Fence,
    /// A fence in a file of targets. In a file of zones it is whatever that file is given as.
    Geofence,
    /// An overhead line.
    Wire,
}

impl Marking {
    pub fn of_kind(word: &str) -> Option<Self> {
        let letters = word.chars().take(32).filter(|c| !"-_ ".contains(*c));
        Some(match letters.collect::<String>().to_lowercase().as_str() {
            "target" | "skipped" => Self::Target,
            "sortie" | "sight" | "outline" => Self::Drawing,
            "depot" => Self::Depot,
            "home" => Self::Home,
            "nofly" | "noflyzone" | "nfz" | "keepout" | "exclusion" | "prohibited"
            | "restricted" => Self::NoFly,
            "obstacle" | "avoid" | "zone" | "hazard" => Self::Hazard,
            "fence" | "inclusion" => Self::Fence,
            "geofence" => Self::Geofence,
            "wire" | "wires" | "powerline" | "overheadline" => Self::Wire,
            _ => return None,
        })
    }

    pub fn of_power_tag(value: &str) -> Option<Self> {
        ["line", "minor_line"].contains(&value).then_some(Self::Wire)
    }

    /// A name can mark only the depot, since a target may well be a fence.
    pub fn of_name(name: &str) -> Option<Self> {
        matches!(Self::of_kind(name), Some(Self::Depot | Self::Home)).then_some(Self::Depot)
    }
}
