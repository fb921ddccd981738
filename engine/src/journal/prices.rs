//! A price list, and the bill for a circuit over the term.

use super::{Design, Path};
use crate::Problem;
use crate::problem::require;
use crate::units::{Bytes, DAY, Rate};
use crate::workload::Series;
use serde::{Deserialize, Serialize};

const MONTH_SECONDS: f64 = 365.25 * DAY as f64 / 12.0;
pub(super) const MOST_CIRCUITS: usize = 200;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Prices {
    pub currency: String,
    pub term_months: u32,
    pub circuits: Vec<Circuit>,
    /// Paid once, for journal and other replication storage.
    pub journal_per_gb: f64,
    pub far_end: FarEnd,
    /// Charged by a cloud gateway or another cloud.
    pub per_gb_sent: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Circuit {
    pub name: String,
    pub rate: Rate,
    pub monthly: f64,
    pub setup: f64,
}

crate::choices! {
    FarEnd {
        Array = "array", "An array";
        Gateway = "gateway", "A cloud gateway";
        Cloud = "cloud", "Another cloud";
    }
}

impl Default for Prices {
    /// Made-up prices, for showing how the comparison works.
    fn default() -> Self {
        let list = [
            (10, 250),
            (20, 320),
            (50, 450),
            (100, 650),
            (200, 950),
            (300, 1_200),
            (500, 1_600),
            (1_000, 2_400),
            (2_000, 3_800),
            (5_000, 6_500),
            (10_000, 9_500),
        ];
        let circuit = |(megabits, monthly): (u64, u32)| Circuit {
            name: String::new(),
            rate: Rate(megabits * 125_000),
            monthly: monthly.into(),
            setup: 0.0,
        };
        Self {
            currency: "USD".to_owned(),
            term_months: 36,
            circuits: list.map(circuit).into(),
            journal_per_gb: 1.0,
            far_end: FarEnd::Array,
            per_gb_sent: 0.02,
        }
    }
}

impl Prices {
    /// Whether any circuit is still a built-in example. Even one that is not chosen has had a say in the choice.
    pub fn are_examples(&self) -> bool {
        let is_kept = |made: &Circuit| {
            self.circuits.iter().any(|own| {
                (own.rate, own.monthly, own.setup) == (made.rate, made.monthly, made.setup) && own.name.is_empty()
            })
        };
        Self::default().circuits.iter().any(is_kept)
    }

    pub(super) fn check(&self) -> Result<(), Problem> {
        let amounts = self
            .circuits
            .iter()
            .flat_map(|circuit| [circuit.monthly, circuit.setup])
            .chain([self.journal_per_gb, self.per_gb_sent]);
        require(
            amounts.into_iter().all(|amount| (0.0..=1e13).contains(&amount)),
            "A price cannot be negative, or above ten trillion.",
        )?;
        require((1..=240).contains(&self.term_months), "The term must be from 1 to 240 months.")?;
        require(self.circuits.len() <= MOST_CIRCUITS, "A price list can have 200 circuits at most.")?;
        require(
            self.circuits.iter().all(|circuit| circuit.rate.0 > 0),
            "Every circuit must carry at least 1 byte a second.",
        )
    }

    /// The bill for one circuit, some storage, and what is sent over the term.
    pub(crate) fn bill(&self, circuit: &Circuit, storage: Bytes, sent_bytes: f64) -> Bill {
        let link = circuit.monthly * f64::from(self.term_months) + circuit.setup;
        let storage = storage.0 as f64 / 1e9 * self.journal_per_gb;
        let transfer = if self.far_end == FarEnd::Array { 0.0 } else { sent_bytes / 1e9 * self.per_gb_sent };
        Bill { link, storage, transfer, total: link + storage + transfer }
    }
}

impl Circuit {
    pub fn label(&self) -> String {
        if self.name.is_empty() { self.rate.in_exact_bits() } else { self.name.clone() }
    }
}

/// Money over the whole term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Bill {
    pub link: f64,
    pub storage: f64,
    pub transfer: f64,
    pub total: f64,
}

/// The bytes sent over the term, with compression and each month's growth.
pub(crate) fn sent_over_term(series: &Series, design: &Design) -> Result<f64, Problem> {
    let bursts: u64 = design.bursts.iter().map(|burst| burst.bytes.0).sum();
    let mean = Rate::to_carry(series.total().0 + bursts, series.measured_time().0);
    let months: f64 =
        (0..design.prices.term_months).map(|month| design.allowances.growth_after(f64::from(month) + 0.5)).sum();
    Ok(mean.0 as f64 * Path::new(series, design)?.average_compression() * MONTH_SECONDS * months)
}
