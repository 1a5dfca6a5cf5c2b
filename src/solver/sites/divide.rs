//! Cuts a layout into parts that threads can change independently, and joins them again.
//!
//! Near routes go to the same part. A stand is fixed if parts share its routes, or if the drive
//! passes from one part to another there. The drive from each fixed stand to the next belongs to one part.

use std::collections::{BTreeMap, HashMap};

use super::draft::Draft;
use super::drive::Drive;
use super::patch::Patch;
use super::problem::{Layout, SiteProblem, Stand};
use crate::solver::node::curve_order;
use crate::solver::random::Random;

/// Of the sites that are not open, a part gets a sample of this many.
pub const MOST_CANDIDATES: usize = 300;

/// In the problem's numbers. A site of `None` is the base.
#[derive(Default)]
pub struct Part {
    routes: Vec<(usize, Vec<usize>)>,
    stretches: Vec<Vec<Option<usize>>>,
    fixed: Vec<Option<usize>>,
    candidates: Vec<usize>,
}

impl Part {
    /// All of a layout. The numbers in its patch depend only on which targets the layout has.
    pub fn whole(problem: &SiteProblem, layout: &Layout) -> Self {
        let stops = layout.iter().map(|stand| Some(stand.site));
        let mut part = Self {
            stretches: vec![[None].into_iter().chain(stops).chain([None]).collect()],
            fixed: vec![None],
            candidates: (0..problem.sites.len()).collect(),
            ..Self::default()
        };
        for stand in layout {
            part.routes.extend(stand.routes.iter().map(|route| (stand.site, route.clone())));
        }
        part
    }

    pub fn target_count(&self) -> usize {
        self.routes.iter().map(|(_, route)| route.len()).sum()
    }

    pub fn open<'a>(&self, problem: &'a SiteProblem) -> (Patch<'a>, Draft) {
        let mut targets: Vec<usize> =
            self.routes.iter().flat_map(|(_, route)| route).copied().collect();
        targets.sort_unstable();
        let (mut sites, mut site_number) = (Vec::new(), HashMap::new());
        let mut number = |site: Option<usize>| {
            *site_number.entry(site).or_insert_with(|| {
                sites.push(site);
                sites.len() - 1
            })
        };
        let fixed_count = self.fixed.iter().map(|&site| number(site) + 1).max().unwrap_or(0);
        for &site in &self.candidates {
            number(Some(site));
        }
        let mut stretches = Vec::new();
        for stretch in &self.stretches {
            stretches.push(stretch.iter().map(|&site| number(site)).collect());
        }
        let mut routes = Vec::new();
        for (site, route) in &self.routes {
            let numbers = route.iter().filter_map(|target| targets.binary_search(target).ok());
            routes.push((number(Some(*site)), numbers.collect()));
        }
        let patch = Patch::new(problem, targets, sites, fixed_count);
        let draft = Draft::new(&patch, Drive::new(&patch, stretches), routes);
        (patch, draft)
    }

    /// What a draft has made of a part.
    pub fn of(patch: &Patch, draft: &Draft) -> Self {
        let mut part = Self::default();
        for stretch in &draft.drive().stretches {
            part.stretches.push(stretch.iter().map(|&site| patch.sites[site]).collect());
        }
        for route in draft.flown() {
            let targets = route.targets.iter().map(|&target| patch.targets[target]).collect();
            part.routes.extend(patch.sites[route.site].map(|site| (site, targets)));
        }
        part
    }
}

/// `nearest_target` holds, for each site, the target whose part may open it.
pub fn divide(
    problem: &SiteProblem,
    layout: &Layout,
    nearest_target: &[usize],
    targets_each: usize,
    random: &mut Random,
) -> Vec<Part> {
    let (mut parts, owners) = share_routes(problem, layout, targets_each, random);
    let mut owner = owners[0][0];
    let mut stretch = vec![None];
    for (stand, own) in layout.iter().zip(&owners) {
        stretch.push(Some(stand.site));
        if own.iter().any(|&part| part != owner) {
            parts[owner].stretches.push(std::mem::replace(&mut stretch, vec![Some(stand.site)]));
            owner = own[0];
            for &part in own {
                parts[part].fixed.push(Some(stand.site));
            }
        }
    }
    stretch.push(None);
    parts[owner].stretches.push(stretch);

    let mut part_of = vec![None; problem.targets.len()];
    for (index, part) in parts.iter_mut().enumerate() {
        for stretch in &part.stretches {
            part.fixed.extend([stretch[0], stretch[stretch.len() - 1]]);
        }
        for &target in part.routes.iter().flat_map(|(_, route)| route) {
            part_of[target] = Some(index);
        }
    }
    let mut is_free: Vec<bool> = problem.is_barred.iter().map(|is_barred| !is_barred).collect();
    for stand in layout {
        is_free[stand.site] = false;
    }
    for (site, &target) in nearest_target.iter().enumerate() {
        if let Some(index) = part_of[target].filter(|_| is_free[site]) {
            parts[index].candidates.push(site);
        }
    }
    for part in &mut parts {
        while part.candidates.len() > MOST_CANDIDATES {
            part.candidates.swap_remove(random.below(part.candidates.len()));
        }
    }
    parts
}

/// The parts with their routes, and for each stand the parts that have routes of it.
fn share_routes(
    problem: &SiteProblem,
    layout: &Layout,
    targets_each: usize,
    random: &mut Random,
) -> (Vec<Part>, Vec<Vec<usize>>) {
    // The plane is turned, so that the borders fall elsewhere each time.
    let (sin, cos) = (std::f64::consts::TAU * random.unit()).sin_cos();
    let (mut routes, mut points) = (Vec::new(), Vec::new());
    for (index, stand) in layout.iter().enumerate() {
        for route in &stand.routes {
            let [x, y] = problem.targets[route[route.len() / 2]].place.at;
            points.push([x * cos - y * sin, x * sin + y * cos]);
            routes.push((index, route));
        }
    }
    let total: usize = routes.iter().map(|(_, route)| route.len()).sum();
    let size = total.div_ceil(total.div_ceil(targets_each));
    let mut order = curve_order(&points);
    order.rotate_left(random.below(routes.len()));
    let (mut parts, mut owners) = (Vec::<Part>::new(), vec![Vec::new(); layout.len()]);
    let mut shared = 0;
    for (index, route) in order.into_iter().map(|number| routes[number]) {
        if shared >= size * parts.len() {
            parts.push(Part::default());
        }
        shared += route.len();
        let part = parts.len() - 1;
        parts[part].routes.push((layout[index].site, route.clone()));
        owners[index].push(part);
    }
    (parts, owners)
}

pub fn join(parts: Vec<Part>) -> Layout {
    let mut routes: BTreeMap<usize, Vec<Vec<usize>>> = BTreeMap::new();
    let mut stretches = HashMap::new();
    for part in parts {
        for (site, route) in part.routes {
            routes.entry(site).or_default().push(route);
        }
        stretches.extend(part.stretches.into_iter().map(|stretch| (stretch[0], stretch)));
    }
    let (mut layout, mut at) = (Layout::new(), None);
    while let Some(stretch) = stretches.remove(&at) {
        at = stretch[stretch.len() - 1];
        for &site in stretch[1..].iter().flatten() {
            layout.extend(routes.remove(&site).map(|routes| Stand { site, routes }));
        }
    }
    layout
}
