//! Named designs, side by side.

use super::{Cost, Design, Offer, Sizing};
use crate::units::{Bytes, Rate, Seconds};
use crate::workload::Selection;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Scenario {
    pub name: String,
    pub selection: Selection,
    pub design: Design,
}

/// One scenario's answer, or why it has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Compared {
    pub name: String,
    pub rpo_s: Seconds,
    pub problem: Option<String>,
    /// The link that the scenario tries, or else the recommended one.
    pub link_bytes_per_s: Rate,
    pub journal_bytes: Bytes,
    pub worst_recovery_point_s: Seconds,
    pub meets_rpo: bool,
    /// What is allowed for on top of the exact minimum.
    pub allowances: Vec<String>,
    pub cheapest: Option<Offer>,
    pub example_prices: bool,
    pub currency: String,
    pub term_months: u32,
}

impl Compared {
    pub(crate) fn new(scenario: &Scenario, answer: Result<(std::rc::Rc<Sizing>, Cost), crate::Problem>) -> Self {
        let design = &scenario.design;
        let named = Self {
            name: scenario.name.clone(),
            rpo_s: design.rpo,
            example_prices: design.prices.are_examples(),
            currency: design.prices.currency.clone(),
            term_months: design.prices.term_months,
            ..Self::default()
        };
        match answer {
            Ok((sizing, cost)) => Self {
                link_bytes_per_s: sizing.chosen.link_bytes_per_s,
                journal_bytes: if design.link.is_some() {
                    sizing.chosen.outcome.journal_bytes
                } else {
                    sizing.recommended.journal_bytes
                },
                worst_recovery_point_s: sizing.chosen.outcome.worst_recovery_point_s,
                meets_rpo: if design.link.is_some() {
                    sizing.chosen_meets_objective
                } else {
                    sizing.recommended.meets_rpo
                },
                allowances: sizing.recommended.steps.iter().skip(1).map(|step| step.label.clone()).collect(),
                cheapest: cost.best().cloned(),
                ..named
            },
            Err(problem) => Self { problem: Some(problem.to_string()), ..named },
        }
    }
}
