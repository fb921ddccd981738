//! What each circuit on a price list would cost over the term, and the cheapest that meets the RPO.

use super::{Obstacle, Sizing};
use crate::Problem;
use crate::journal::{Bill, Circuit, Conditions, Design, Profile, outage, scaled, sent_over_term};
use crate::units::{Bytes, Rate, Seconds};
use crate::workload::Series;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cost {
    pub currency: String,
    pub term_months: u32,
    pub example_prices: bool,
    /// In order of speed.
    pub offers: Vec<Offer>,
    /// The place in `offers` of the cheapest that fits.
    pub cheapest: Option<usize>,
    pub obstacle: Option<Obstacle>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    pub circuit: String,
    pub link_bytes_per_s: Rate,
    pub journal_bytes: Bytes,
    pub worst_recovery_point_s: Seconds,
    pub fit: Fit,
    pub cost: Bill,
}

crate::choices! {
    Fit {
        Meets = "meets", "Meets the RPO";
        NoHeadroom = "no_headroom", "Short of headroom";
        Breaks = "breaks", "Breaks the RPO";
    }
}

impl Cost {
    pub fn best(&self) -> Option<&Offer> {
        self.offers.get(self.cheapest?)
    }
}

pub fn cost(series: &Series, design: &Design, sizing: &Sizing) -> Result<Cost, Problem> {
    let (prices, allowances, recommended) = (&design.prices, design.allowances, &sizing.recommended);
    let conditions = Conditions::new(series, design)?;
    let (sent, history) =
        (sent_over_term(series, design)?, sizing.rollback.map_or(0, |rollback| rollback.history_bytes.0));
    let blocked =
        recommended.obstacles.iter().any(|obstacle| !["outage", "journal_size"].contains(&obstacle.code.as_str()));
    let mut circuits: Vec<&Circuit> = prices.circuits.iter().collect();
    circuits.sort_by_key(|circuit| circuit.rate);
    let profile = Profile::new(&conditions.series);
    let peak = |link: Rate| match conditions.path.capacity(link).if_constant().map(|capacity| profile.peak(capacity)) {
        Some((backlog, Some(worst))) => (backlog, worst),
        _ => {
            let outcome = conditions.replay(link);
            (outcome.journal_bytes, outcome.worst_recovery_point_s)
        }
    };
    let offer = |circuit: &Circuit| {
        let (own_backlog, worst) = peak(circuit.rate);
        // Headroom is room for that much more writing, which is the same as that much less link.
        let usable = Rate(((circuit.rate.0 as f64 / (1.0 + allowances.headroom) + 1e-6) as u64).max(1));
        let backlog = match outage::ride_out(&conditions, usable, design)? {
            Some(outage) => outage.journal_bytes,
            None if usable == circuit.rate => own_backlog,
            None => peak(usable).0,
        };
        let journal = scaled(scaled(backlog.0, 1.0 + allowances.journal_overhead), 1.0 + allowances.headroom);
        let fit = match circuit.rate {
            rate if blocked || rate < recommended.needed_link_bytes_per_s => Fit::Breaks,
            rate if rate < recommended.link_bytes_per_s => Fit::NoHeadroom,
            _ => Fit::Meets,
        };
        let cost = prices.bill(circuit, Bytes(journal + history), sent);
        Ok(Offer {
            circuit: circuit.label(),
            link_bytes_per_s: circuit.rate,
            journal_bytes: Bytes(journal),
            worst_recovery_point_s: worst,
            fit,
            cost,
        })
    };
    let offers: Vec<Offer> = circuits.into_iter().map(offer).collect::<Result<_, Problem>>()?;
    let cheapest = (0..offers.len())
        .filter(|&at| offers[at].fit == Fit::Meets)
        .min_by(|&a, &b| offers[a].cost.total.total_cmp(&offers[b].cost.total));
    let obstacle = (cheapest.is_none() && !blocked).then(|| {
        let need = recommended.link_bytes_per_s;
        match offers.last() {
            Some(largest) => {
                let (size, times) = (largest.link_bytes_per_s.in_bits(), need.0.div_ceil(largest.link_bytes_per_s.0));
                let remedy = format!(
                    "Add a circuit of {} or more to the list, such as {times} × {size} bonded, or choose a longer RPO.",
                    need.in_bits()
                );
                Obstacle::new(
                    "no_circuit",
                    format!("No circuit on the price list is large enough. The largest is {size}."),
                    remedy,
                )
            }
            None => Obstacle::new(
                "no_circuit",
                "The price list has no circuits.".to_owned(),
                format!("Add one of {} or more.", need.in_bits()),
            ),
        }
    });
    Ok(Cost {
        currency: prices.currency.clone(),
        term_months: prices.term_months,
        example_prices: prices.are_examples(),
        offers,
        cheapest,
        obstacle,
    })
}
