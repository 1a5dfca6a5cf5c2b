//! The ways to fly at a site, and what they cost as fractions of a full battery.

use std::collections::HashMap;

use nalgebra::Point3;

pub use crate::energy::HOME;
use crate::energy::{Framing, Navigator, Spend};
use crate::error::Result;
use crate::model::{Aircraft, LEAST_REAL_HOVER_FACTOR, Scenario, Site, Uav, Visit};
use crate::world::Path;

/// Limits that no wind reaches, so that the way home can be priced in any.
const ANY_WIND_MPS: f64 = 1000.0;

pub struct Course {
    pub site: Site,
    pub uav: Uav,
    pub scenario: Scenario,
    /// Why no sortie may begin now: the wind, or a zone at the depot.
    pub grounded: Option<String>,
    pub is_too_windy: bool,
    navigator: Navigator,
    place_of: HashMap<String, usize>,
}

/// What a target takes, and what the way home from it takes.
#[derive(Clone, Copy, Debug)]
pub struct Need {
    pub work: f64,
    pub home: f64,
}

impl Course {
    /// Whatever the plan left uncounted gets a real aircraft's default here, since it will really be flown.
    pub fn new(site: Site, uav: Uav) -> Result<Self> {
        let too_windy = Aircraft::new(&uav)?.check_wind(site.wind_mps).err();
        let counted = |figure: Option<f64>| figure.filter(|&figure| figure != 0.0);
        let real = Uav {
            hover_factor: uav.hover_factor.filter(|&factor| factor >= LEAST_REAL_HOVER_FACTOR),
            climb_speed_mps: counted(uav.climb_speed_mps),
            descent_speed_mps: counted(uav.descent_speed_mps),
            stop_s: counted(uav.stop_s),
            takeoff_landing_s: counted(uav.takeoff_landing_s),
            max_wind_mps: Some(ANY_WIND_MPS),
            max_airspeed_mps: Some(2.0 * ANY_WIND_MPS),
            ..uav.clone()
        };
        let scenario = Scenario::new(&site, &real)?;
        let (navigator, depot_fault) = Navigator::in_flight(&scenario)?;
        let places = scenario.visits.iter().zip(1..);
        let place_of = places.map(|(visit, place)| (visit.id.clone(), place)).collect();
        let is_too_windy = too_windy.is_some();
        let grounded = too_windy
            .map(|error| error.to_string())
            .or(depot_fault.map(|why| format!("no sortie can leave the depot: {why}")));
        Ok(Self { site, uav, scenario, grounded, is_too_windy, navigator, place_of })
    }

    pub fn target(&self, id: &str) -> Option<(usize, &Visit)> {
        self.place_of.get(id).map(|&place| (place, &self.scenario.visits[place - 1]))
    }

    /// Begins each aimed shot where a plan does.
    pub fn enter_at(&mut self, entries: &[(String, [f64; 3])]) {
        for (id, entry) in entries {
            let place = self
                .place_of
                .get(id)
                .filter(|&&place| self.navigator.places[place] != (*entry).into());
            if let Some(&place) = place {
                self.navigator.enter_near(&self.scenario, place, (*entry).into())
            }
        }
    }

    /// Where the shot at a place begins.
    pub fn entry(&self, place: usize) -> Point3<f64> {
        self.navigator.places[place]
    }

    /// `None` for a hover.
    pub fn framing(&self, place: usize) -> Option<&Framing> {
        self.navigator.framing(place)
    }

    pub fn shot(&self, place: usize) -> Spend {
        self.navigator.price_shot(&self.scenario, place)
    }

    /// Where the way home ends: above the depot, or beside a zone that has covered it.
    pub fn home(&self) -> Point3<f64> {
        self.navigator.places[HOME]
    }

    /// From one point to the place, both included. `None` if the zones leave no way.
    pub fn way(&self, from: Point3<f64>, place: usize) -> Option<Vec<Point3<f64>>> {
        self.navigator.path_from(from, place).map(|path| path.positions())
    }

    /// Whether a way that was found earlier still ends at the place, and keeps clear.
    pub fn allows(&self, way: &[Point3<f64>], place: usize) -> bool {
        let is_clear = |leg: &[Point3<f64>]| self.navigator.airspace.is_clear(leg[0], leg[1]);
        way.last() == Some(&self.navigator.places[place])
            && self.navigator.why_forbidden(place).is_none()
            && way.windows(2).all(is_clear)
    }

    /// Why no sortie can serve a target, whatever the battery that is in it, if that is so.
    pub fn why_unservable(&self, id: &str) -> Option<String> {
        let Some((place, _)) = self.target(id) else {
            return Some("it is not at the site".into());
        };
        let (aircraft, Need { work, home }) = (&self.scenario.aircraft, self.alone(id));
        if let Some(why) = self.navigator.why_forbidden(place) {
            Some(why.clone())
        } else if work.is_infinite() {
            Some(self.navigator.why_cut_off(place))
        } else if self.shot(place).storage_s > aircraft.storage_s {
            Some("its video does not fit the storage".into())
        } else {
            (work + home > 1.0 - aircraft.reserve + 1e-9).then(|| {
                format!(
                    "out of range: a sortie to it alone needs {:.0} % of a battery",
                    100.0 * (work + home)
                )
            })
        }
    }

    fn share(&self, spend: Spend) -> f64 {
        spend.energy_m / self.scenario.aircraft.endurance_m
    }

    pub fn flying(&self, from: Point3<f64>, through: &[Point3<f64>]) -> f64 {
        self.share(self.navigator.model.price_path(&Path::through(from, through)))
    }

    /// Infinite if there is no way.
    pub fn flying_to(&self, from: Point3<f64>, place: usize) -> f64 {
        let path = self.navigator.path_from(from, place);
        path.map_or(f64::INFINITY, |path| self.share(self.navigator.model.price_path(&path)))
    }

    pub fn filming(&self, place: usize) -> f64 {
        self.share(self.shot(place))
    }

    pub fn hovering(&self, duration_s: f64) -> f64 {
        self.share(self.navigator.model.price_hover(duration_s))
    }

    /// A moment of flight at this velocity.
    pub fn moving(&self, velocity: nalgebra::Vector3<f64>, duration_s: f64) -> f64 {
        self.share(self.navigator.model.price_moment(velocity, duration_s))
    }

    /// Straight down from this height.
    pub fn landing(&self, height_m: f64) -> f64 {
        self.share(self.navigator.model.price_landing(height_m.max(0.0)))
    }

    /// From a point to the ground at the depot. Infinite if there is no way.
    pub fn going_home(&self, from: Point3<f64>) -> f64 {
        self.flying_to(from, HOME) + self.landing(self.home().z)
    }

    /// The same from the end of the shot at a place.
    pub fn going_home_after(&self, place: usize) -> f64 {
        self.going_home(self.navigator.exit(place))
    }

    pub fn taking_off(&self) -> f64 {
        self.flying(self.scenario.on_depot(), &[self.scenario.above_depot()])
    }

    /// For filming a target next, from this point.
    pub fn need(&self, from: Point3<f64>, id: &str) -> Need {
        self.target(id).map_or(Need { work: f64::INFINITY, home: 0.0 }, |(place, _)| Need {
            work: self.flying_to(from, place) + self.filming(place),
            home: self.going_home_after(place),
        })
    }

    /// For a sortie to one target.
    pub fn alone(&self, id: &str) -> Need {
        let need = self.need(self.scenario.above_depot(), id);
        Need { work: self.taking_off() + need.work, ..need }
    }

    /// From a point through the targets to the ground at the depot.
    pub fn touring<'a>(
        &self,
        mut at: Point3<f64>,
        ids: impl IntoIterator<Item = &'a String>,
    ) -> f64 {
        let mut total = 0.0;
        for (place, _) in ids.into_iter().filter_map(|id| self.target(id)) {
            total += self.flying_to(at, place) + self.filming(place);
            at = self.navigator.exit(place);
        }
        total + self.going_home(at)
    }
}
