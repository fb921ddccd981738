//! An earthquake: shaking by Si and Midorikawa's attenuation, damage by a logistic curve, and the data that survives.
//! Given the earthquake, sites are damaged independently.

use super::geometry::Located;
use super::plan::{Index, too_many};
use super::progress::Progress;
use super::{EARTH_RADIUS_KM, MOST_SITES, Point, Share, Site, Surface};
use crate::Problem;
use crate::problem::require;
use crate::random::Random;
use crate::sort::Sort;
use crate::units::Bytes;
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

const CONTOURS_CM_PER_S: [f64; 7] = [2.0, 5.0, 10.0, 20.0, 40.0, 80.0, 160.0];
const SWEEP_CELLS: f64 = 2_500.0;
/// For a 95% interval.
const NORMAL_QUANTILE: f64 = 1.959_964;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Quake {
    pub epicentre: Point,
    pub magnitude: f64,
    pub depth_km: f64,
    /// The peak ground velocity that damages half of all sites.
    pub half_damage_cm_per_s: f64,
    /// Of the logistic curve, per tenfold rise in velocity.
    pub steepness: f64,
    /// Measures distance from the epicentre, and not from the hypocentre.
    pub along_surface: bool,
    pub trials: u32,
    pub seed: u32,
}

impl Default for Quake {
    fn default() -> Self {
        Self {
            epicentre: Point::default(),
            magnitude: 8.0,
            depth_km: 10.0,
            half_damage_cm_per_s: 30.0,
            steepness: 12.0,
            along_surface: false,
            trials: 2_000,
            seed: 1,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shaking {
    /// In the order of the sites, as is `damage`.
    pub velocity_cm_per_s: Vec<f64>,
    pub damage: Vec<f64>,
    pub damaged_sites: f64,
    /// The exact expected share of the data that still has a copy.
    pub survival: f64,
    pub lost_bytes: Bytes,
    pub survival_without_copies: f64,
    pub simulated: Simulated,
    pub contours: Vec<Contour>,
}

/// The mean survival of Monte Carlo trials, and its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Simulated {
    pub trials: u32,
    pub survival: f64,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contour {
    pub velocity_cm_per_s: f64,
    pub damage: f64,
    pub radius_km: f64,
    /// Clockwise from north.
    pub ring: Vec<Point>,
}

/// The same earthquake at every cell of a grid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sweep {
    pub south_west: Point,
    /// The width and height of a cell.
    pub cell: Point,
    pub columns: u32,
    /// The share of the data lost, row by row from the south.
    pub loss: Vec<f64>,
    /// The worst epicentre found, on the grid or off it.
    pub weakest: Point,
    pub weakest_survival: f64,
}

/// Shares as their part of all data, and the places of all their sites.
struct Exposure {
    sites: Vec<Located>,
    shares: Vec<(f64, Vec<usize>)>,
    bytes: f64,
}

impl Exposure {
    fn new(surface: Surface, sites: &[Site], shares: &[Share]) -> Result<Self, Problem> {
        if sites.len() > MOST_SITES {
            return Err(too_many(sites.len()));
        }
        let (index, bytes) = (Index::of(sites), shares.iter().map(|share| share.bytes.0 as f64).sum::<f64>());
        require(bytes > 0.0, "There is no data to lose.")?;
        let holders = |share: &Share| [share.from].iter().chain(&share.to).map(|id| index.get(*id)).collect();
        let share = |share: &Share| Result::<_, Problem>::map(holders(share), |at| (share.bytes.0 as f64 / bytes, at));
        let shares = shares.iter().map(share).collect::<Result<_, _>>()?;
        Ok(Self { sites: sites.iter().map(|site| surface.locate(site.at)).collect(), shares, bytes })
    }

    fn velocities(&self, quake: &Quake, epicentre: Located) -> Vec<f64> {
        let attenuation = quake.log_velocity();
        self.sites.iter().map(|site| attenuation(site.km_to(epicentre))).collect()
    }

    fn damage(&self, quake: &Quake, epicentre: Located) -> Vec<f64> {
        self.velocities(quake, epicentre).into_iter().map(quake.fragility()).collect()
    }

    fn loss(&self, damage: &[f64]) -> f64 {
        let lost = |(part, sites): &(f64, Vec<usize>)| sites.iter().fold(*part, |lost, site| lost * damage[*site]);
        self.shares.iter().map(lost).sum::<f64>().min(1.0)
    }
}

impl Quake {
    fn check(&self, surface: Surface) -> Result<(), Problem> {
        require((3.0..=9.5).contains(&self.magnitude), "The magnitude must be from 3 to 9.5.")?;
        require((0.0..=200.0).contains(&self.depth_km), "The depth must be from 0 to 200 km.")?;
        require((0.1..=1e4).contains(&self.half_damage_cm_per_s), "Half damage must be from 0.1 to 10,000 cm/s.")?;
        require((0.1..=1e3).contains(&self.steepness), "The steepness must be from 0.1 to 1,000.")?;
        require((10..=100_000).contains(&self.trials), "There can be from 10 to 100,000 trials.")?;
        surface.fault(self.epicentre).map_or(Ok(()), |fault| require(false, &format!("The epicentre: {fault}")))
    }

    /// log10 of the peak ground velocity in cm/s, by km from the epicentre.
    fn log_velocity(&self) -> impl Fn(f64) -> f64 {
        let source = 0.58 * self.magnitude + 0.0038 * self.depth_km - 1.29;
        let saturation = 0.0028 * 10f64.powf(0.5 * self.magnitude);
        let below = if self.along_surface { 0.0 } else { self.depth_km };
        move |km| {
            let distance = (km * km + below * below).sqrt();
            source - (distance + saturation).log10() - 0.002 * distance
        }
    }

    /// The chance of damage, by log10 of the velocity.
    fn fragility(&self) -> impl Fn(f64) -> f64 {
        let (half, steepness) = (self.half_damage_cm_per_s.log10(), self.steepness);
        move |log_velocity| 1.0 / (1.0 + (steepness * (half - log_velocity)).exp())
    }

    pub(super) fn survival(&self, surface: Surface, sites: &[Site], shares: &[Share]) -> Result<f64, Problem> {
        self.check(surface)?;
        let exposure = Exposure::new(surface, sites, shares)?;
        Ok(1.0 - exposure.loss(&exposure.damage(self, surface.locate(self.epicentre))))
    }

    pub(crate) fn shake(&self, surface: Surface, sites: &[Site], shares: &[Share]) -> Result<Shaking, Problem> {
        self.check(surface)?;
        let (exposure, epicentre) = (Exposure::new(surface, sites, shares)?, surface.locate(self.epicentre));
        let damage = exposure.damage(self, epicentre);
        let loss = exposure.loss(&damage);
        let unprotected: f64 = exposure.shares.iter().map(|(part, sites)| part * damage[sites[0]]).sum();
        Ok(Shaking {
            velocity_cm_per_s: exposure.velocities(self, epicentre).into_iter().map(|log| 10f64.powf(log)).collect(),
            damaged_sites: damage.iter().sum(),
            survival: 1.0 - loss,
            lost_bytes: Bytes((loss * exposure.bytes).round() as u64),
            survival_without_copies: (1.0 - unprotected).max(0.0),
            simulated: self.simulate(&exposure, &damage),
            contours: CONTOURS_CM_PER_S.into_iter().filter_map(|level| self.contour(surface, level)).collect(),
            damage,
        })
    }

    fn simulate(&self, exposure: &Exposure, chances: &[f64]) -> Simulated {
        let (mut random, mut damaged) = (Random::new(self.seed), vec![false; chances.len()]);
        // A draw has 53 bits, so a smaller chance is not worth one.
        let at_risk: Vec<usize> = (0..chances.len()).filter(|site| chances[*site] > 1e-16).collect();
        let (mut sum, mut squares, trials) = (0.0, 0.0, f64::from(self.trials));
        for _ in 0..self.trials {
            at_risk.iter().for_each(|site| damaged[*site] = random.chance(chances[*site]));
            let lost = exposure.shares.iter().filter(|(_, sites)| sites.iter().all(|site| damaged[*site]));
            let loss: f64 = lost.map(|share| share.0).sum();
            (sum, squares) = (sum + loss, squares + loss * loss);
        }
        let mean = (sum / trials).clamp(0.0, 1.0);
        let variance = (squares - sum * mean) / (trials - 1.0);
        // Wilson's interval, for as many all-or-nothing trials as would vary this much. Unlike the plain normal
        // interval, it does not shrink to a point when no trial loses anything.
        let worth =
            if variance > 1e-12 * mean { (trials * mean * (1.0 - mean) / variance).max(trials) } else { trials };
        let z = NORMAL_QUANTILE.powi(2) / worth;
        let (centre, half) = ((mean + z / 2.0) / (1.0 + z), (z * mean * (1.0 - mean) + z * z / 4.0).sqrt() / (1.0 + z));
        let (low, high) = ((1.0 - centre - half).max(0.0), (1.0 - centre + half).min(1.0));
        Simulated { trials: self.trials, survival: 1.0 - mean, low: low.min(1.0 - mean), high: high.max(1.0 - mean) }
    }

    fn radius_km(&self, velocity: f64) -> Option<f64> {
        let (attenuation, mut near, mut far) = (self.log_velocity(), 0.0, 5_000.0);
        for _ in 0..50 {
            let middle = (near + far) / 2.0;
            *(if attenuation(middle) > velocity.log10() { &mut near } else { &mut far }) = middle;
        }
        (near > 0.0).then_some(near)
    }

    fn contour(&self, surface: Surface, velocity: f64) -> Option<Contour> {
        let radius_km = self.radius_km(velocity)?;
        let ring = (0..96).map(|step| surface.travel(self.epicentre, f64::from(step) / 96.0 * TAU, radius_km));
        let damage = self.fragility()(velocity.log10());
        Some(Contour { velocity_cm_per_s: velocity, damage, radius_km, ring: ring.collect() })
    }

    pub(crate) fn sweep(
        &self,
        surface: Surface,
        sites: &[Site],
        shares: &[Share],
        progress: Progress<'_>,
    ) -> Result<Sweep, Problem> {
        self.check(surface)?;
        let exposure = Exposure::new(surface, sites, shares)?;
        let loss_at = |point: Point| exposure.loss(&exposure.damage(self, surface.locate(point)));
        let (low, high) = surface.bounds(sites.iter().map(|site| site.at)).unwrap_or_default();
        // The size of a km on each axis.
        let (north, top) =
            if surface == Surface::Globe { (360.0 / TAU / EARTH_RADIUS_KM, 90.0) } else { (1.0, f64::MAX) };
        let east =
            if surface == Surface::Globe { north / ((low.y + high.y) / 2.0).to_radians().cos().max(0.1) } else { 1.0 };
        let margin = (((high.x - low.x) / east).max((high.y - low.y) / north) * 0.2).clamp(5.0, 500.0);
        let south_west = Point { x: low.x - margin * east, y: (low.y - margin * north).max(-top) };
        let width = (high.x + margin * east - south_west.x).min(4.0 * top);
        let height = (high.y + margin * north).min(top) - south_west.y;
        let columns = (SWEEP_CELLS * (width / east) / (height / north)).sqrt().clamp(10.0, 250.0).round();
        let rows = (SWEEP_CELLS / columns).round();
        let cell = Point { x: width / columns, y: height / rows };

        let centre = |at: u32| Point {
            x: south_west.x + (f64::from(at) % columns + 0.5) * cell.x,
            y: south_west.y + ((f64::from(at) / columns).floor() + 0.5) * cell.y,
        };
        // A cell can be wider than the shaking, so the ends and middles of the shortest copies are tried too.
        let mut copies: Vec<(f64, Point, Point)> = Vec::new();
        for (_, holders) in &exposure.shares {
            let (from, to) = (holders[0], holders[holders.len() - 1]);
            copies.push((exposure.sites[from].km_to(exposure.sites[to]), sites[from].at, sites[to].at));
        }
        copies.order_by(|a, b| a.0.total_cmp(&b.0));
        let suspects = copies.iter().take(500).flat_map(|&(_, from, to)| [from, to, surface.midway(from, to)]);
        let points: Vec<Point> = (0..(columns * rows) as u32).map(centre).chain(suspects).collect();
        let mut loss = Vec::with_capacity(points.len());
        for some in points.chunks(100) {
            progress.at(loss.len() as f64 / points.len() as f64);
            loss.extend(some.iter().map(|point| loss_at(*point)));
        }
        let worse = |worst: (f64, Point), other: (f64, Point)| if other.0 > worst.0 { other } else { worst };
        let mut worst = loss.iter().copied().zip(points).reduce(worse).unwrap_or_default();
        for halving in 0..30 {
            let (from, km) = (worst.1, cell.y / north * 0.75f64.powi(halving));
            let around = (0..8).map(|step| surface.travel(from, f64::from(step) / 8.0 * TAU, km));
            worst = around.map(|point| (loss_at(point), point)).fold(worst, worse);
        }
        loss.truncate((columns * rows) as usize);
        let (weakest, weakest_survival) = (surface.wrapped(worst.1), 1.0 - worst.0);
        Ok(Sweep { south_west, cell, columns: columns as u32, loss, weakest, weakest_survival })
    }
}
