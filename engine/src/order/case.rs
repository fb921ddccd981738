//! What a candidate is judged against.

use super::terms::Terms;
use crate::Problem;
use crate::journal::Design;

/// All that is asked of a candidate.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Case {
    pub design: Design,
    pub terms: Terms,
    /// These three are always asked of an order. Its first steps go without, to show what each adds.
    pub keeps_up: bool,
    pub joins_ends: bool,
    pub counts_whole_samples: bool,
}

/// How many times the trace's writes are replayed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub growth: f64,
    pub headroom: f64,
}

impl Scale {
    pub fn both(self) -> f64 {
        self.growth * (1.0 + self.headroom)
    }
}

impl Case {
    pub fn new(design: &Design, terms: &Terms) -> Result<Self, Problem> {
        design.check()?;
        terms.check()?;
        Ok(Self {
            design: design.clone(),
            terms: terms.clone(),
            keeps_up: true,
            joins_ends: true,
            counts_whole_samples: true,
        })
    }

    pub fn scale(&self) -> Scale {
        let allowances = self.design.allowances;
        Scale { growth: allowances.growth_after(self.design.months().into()), headroom: allowances.headroom }
    }

    /// The link that one byte a second of today's writes takes.
    pub fn link_factor(&self) -> f64 {
        self.scale().both() * self.design.compression / (1.0 - self.design.allowances.protocol_overhead)
    }
}
