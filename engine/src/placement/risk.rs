//! The chance that a copy is lost with its source.

use super::Plan;
use super::plan::Index;
use super::targets::Targets;
use crate::Problem;
use crate::problem::require;
use serde::{Deserialize, Serialize};

/// Two points of P(d) = 1 / (1 + exp(a·(log10 d + b))).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RiskCurve {
    pub near_km: f64,
    pub near_risk: f64,
    pub far_km: f64,
    pub far_risk: f64,
}

impl Default for RiskCurve {
    fn default() -> Self {
        Self { near_km: 5.0, near_risk: 0.2, far_km: 20.0, far_risk: 0.1 }
    }
}

impl RiskCurve {
    pub(super) fn check(self) -> Result<(), Problem> {
        require(
            0.0 < self.near_km && self.near_km * 1.001 < self.far_km && self.far_km.is_finite(),
            "The near distance must be more than 0, and less than the far one.",
        )?;
        require(
            0.0 < self.far_risk && self.far_risk < self.near_risk && self.near_risk < 1.0,
            "The two risks must lie between 0% and 100%, with the far one lower than the near one.",
        )
    }

    /// The risk at a distance in km.
    fn function(self) -> impl Fn(f64) -> f64 {
        let odds = |risk: f64| (1.0 / risk - 1.0).ln();
        let slope = (odds(self.far_risk) - odds(self.near_risk)) / (self.far_km / self.near_km).ln();
        let offset = odds(self.near_risk) - slope * self.near_km.ln();
        move |km| if km > 0.0 { 1.0 / (1.0 + (slope * km.ln() + offset).exp()) } else { 1.0 }
    }
}

/// The risk of every ordered pair of sites, and whether the rules allow it.
pub(super) struct Pairs {
    pub sites: usize,
    risk: Vec<f64>,
    allowed: Vec<bool>,
    pub least_risk: f64,
}

impl Pairs {
    pub fn new(plan: &Plan, index: &Index) -> Result<Self, Problem> {
        let (sites, curve) = (plan.sites.len(), plan.curve.function());
        let located: Vec<_> = plan.sites.iter().map(|site| plan.surface.locate(site.at)).collect();
        let (mut risk, mut allowed) = (vec![1.0; sites * sites], vec![false; sites * sites]);
        for from in 0..sites {
            for to in 0..from {
                let km = located[from].km_to(located[to]);
                let both = (curve(km), plan.max_distance_km.is_none_or(|most| km <= most));
                for at in [from * sites + to, to * sites + from] {
                    (risk[at], allowed[at]) = both;
                }
            }
        }
        for reversed in [true, false] {
            for pair in plan.risks.iter().filter(|pair| pair.from != pair.to) {
                let (from, to) = (index.get(pair.from)?, index.get(pair.to)?);
                risk[if reversed { to * sites + from } else { from * sites + to }] = pair.risk;
            }
        }
        for pair in &plan.forbidden {
            allowed[index.get(pair.from)? * sites + index.get(pair.to)?] = false;
        }
        Ok(Self { sites, least_risk: risk.iter().copied().fold(1.0, f64::min), risk, allowed })
    }

    pub fn risk(&self, from: usize, to: usize) -> f64 {
        self.risk[from * self.sites + to]
    }

    pub fn allows(&self, from: usize, to: usize) -> bool {
        self.allowed[from * self.sites + to]
    }

    /// The product of the pair risks along the maximum spanning tree of a source and its targets.
    #[inline]
    pub fn joint(&self, from: usize, targets: Targets) -> f64 {
        let out = |slot: usize| self.risk(from, targets.at(slot));
        let between = |one: usize, other: usize| {
            let (one, other) = (targets.at(one), targets.at(other));
            self.risk(one, other).max(self.risk(other, one))
        };
        let two_largest = |a: f64, b: f64, c: f64| (a * b).max(a.max(b) * c);
        match targets.len() {
            0 => 1.0,
            1 => out(0),
            2 => two_largest(out(0), out(1), between(0, 1)),
            _ => {
                // The source's riskiest pair is in the tree. Merging its ends leaves a triangle.
                let first = if out(0) >= out(1).max(out(2)) { 0 } else { 1 + usize::from(out(2) > out(1)) };
                let (second, third) = ((first + 1) % 3, (first + 2) % 3);
                let merged = |slot: usize| out(slot).max(between(first, slot));
                out(first) * two_largest(merged(second), merged(third), between(second, third))
            }
        }
    }
}
