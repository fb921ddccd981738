//! Generated studies, so that the screen never starts empty.

use super::{Budget, Change, Event, Plan, Point, Quake, Site, SiteId, Surface};
use crate::choices;
use crate::random::Random;
use crate::sort::Sort;
use crate::units::Bytes;
use serde::{Deserialize, Serialize};

/// The paper's unit of data.
pub(super) const UNIT: u64 = 1_000_000_000;

choices! {
    Example {
        Region = "region", "Offices in one region";
        World = "world", "Data centres round the world";
        Paper = "paper", "The paper’s experiment";
    }
}

/// Sites, a change to them, and an earthquake to test both.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Study {
    pub plan: Plan,
    pub change: Change,
    pub quake: Quake,
}

/// Names, latitudes and longitudes.
type Towns = [(&'static str, f64, f64)];

const REGION: &Towns = &[
    ("Shizuoka", 34.98, 138.38),
    ("Hamamatsu", 34.71, 137.73),
    ("Numazu", 35.10, 138.86),
    ("Fuji", 35.16, 138.68),
    ("Kakegawa", 34.77, 138.00),
    ("Shimada", 34.84, 138.18),
    ("Gotemba", 35.31, 138.93),
    ("Ito", 34.97, 139.10),
    ("Shimoda", 34.68, 138.95),
    ("Omaezaki", 34.64, 138.13),
    ("Kofu", 35.66, 138.57),
    ("Minobu", 35.47, 138.44),
    ("Iida", 35.51, 137.82),
    ("Toyohashi", 34.77, 137.39),
    ("Odawara", 35.26, 139.15),
    ("Kawanehon", 35.05, 138.08),
];

const WORLD: &Towns = &[
    ("Tokyo", 35.68, 139.69),
    ("Osaka", 34.69, 135.50),
    ("Seoul", 37.57, 126.98),
    ("Singapore", 1.35, 103.82),
    ("Sydney", -33.87, 151.21),
    ("Auckland", -36.85, 174.76),
    ("Honolulu", 21.31, -157.86),
    ("Anchorage", 61.22, -149.90),
    ("Seattle", 47.61, -122.33),
    ("San Jose", 37.34, -121.89),
    ("Chicago", 41.88, -87.63),
    ("Santiago", -33.45, -70.67),
    ("Mumbai", 19.08, 72.88),
    ("Frankfurt", 50.11, 8.68),
];

impl Example {
    /// The seed decides the capacities, or in the paper's experiment the positions.
    pub fn study(self, seed: u32) -> Study {
        match self {
            Self::Region => among(REGION, seed, Some(100.0), Point { x: 138.3, y: 34.88 }),
            Self::World => among(WORLD, seed, None, Point { x: 137.6, y: 34.9 }),
            Self::Paper => paper(seed),
        }
    }
}

/// The outer half of the towns have little free space, until the change adds some.
fn among(towns: &Towns, seed: u32, max_distance_km: Option<f64>, epicentre: Point) -> Study {
    let mut plan = Plan { max_distance_km, seed, ..Plan::default() };
    towns.iter().for_each(|&(name, y, x)| _ = plan.add(name, Point { x, y }));
    let (outer, mut random) = (farthest(&plan, epicentre, towns.len() / 2), Random::new(seed));
    let mut hundreds = |least: usize, choices: usize| Some(Bytes((least + random.below(choices)) as u64 * 100 * UNIT));
    for site in &mut plan.sites {
        (site.data, site.free) =
            (hundreds(4, 9), if outer.contains(&site.id) { hundreds(4, 7) } else { hundreds(60, 21) });
    }
    let change =
        Change { events: vec![Event::CapacityGrows { sites: outer, by: Bytes(3_000 * UNIT) }], ..Change::default() };
    Study { plan, change, quake: Quake { epicentre, seed, ..Quake::default() } }
}

fn farthest(plan: &Plan, from: Point, count: usize) -> Vec<SiteId> {
    let mut sites: Vec<_> = plan.sites.iter().map(|site| (plan.surface.km(site.at, from), site.id)).collect();
    sites.order_by(|a, b| b.0.total_cmp(&a.0));
    sites[..count].iter().map(|site| site.1).collect()
}

/// Matsumoto, Nakamura and Muraoka's setting, read so that about half the sites are damaged, as they state.
fn paper(seed: u32) -> Study {
    let (mut random, ten, epicentre) = (Random::new(seed), Bytes(10 * UNIT), Point { x: 15.0, y: 10.0 });
    let mut metres = |km: f64| (random.between(0.0, km) * 1e3).round() / 1e3;
    let site = |id: u32| {
        let at = Point { x: metres(30.0), y: metres(20.0) };
        Site { id, name: format!("Site {id}"), at, data: Some(ten), free: Some(ten) }
    };
    let plan =
        Plan { surface: Surface::Flat, sites: (1..=100).map(site).collect(), split: true, seed, ..Plan::default() };
    let growth = Event::CapacityGrows { sites: farthest(&plan, epicentre, 20), by: ten };
    Study {
        plan,
        change: Change { events: vec![growth], budget: Budget::Share(0.3) },
        quake: Quake {
            epicentre,
            magnitude: 7.215,
            depth_km: 50.0,
            half_damage_cm_per_s: 56.234,
            steepness: 43.9,
            along_surface: true,
            trials: 500,
            seed,
        },
    }
}
