//! What an order must allow for, beside its design.

use crate::Problem;
use crate::problem::require;
use crate::units::{DAY, Seconds};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Terms {
    /// Allows for bursts inside the trace's samples.
    pub hidden_bursts: bool,
    /// Takes each host at its mean rate where the collector has a gap.
    pub fills_gaps: bool,
    /// The time from the end of an outage until the journal must be empty again.
    pub catch_up: Seconds,
    pub sharing: Sharing,
}

crate::choices! {
    /// How tiers share the link.
    #[non_exhaustive]
    Sharing {
        Priority = "priority", "By priority, the strictest first";
        OneQueue = "one-queue", "In one queue";
    }
}

impl Default for Terms {
    fn default() -> Self {
        Self { hidden_bursts: true, fills_gaps: true, catch_up: Seconds(DAY), sharing: Sharing::Priority }
    }
}

impl Terms {
    /// The same, with no allowance for what the trace cannot show.
    pub fn as_measured(self) -> Self {
        Self { hidden_bursts: false, fills_gaps: false, ..self }
    }

    pub(super) fn check(&self) -> Result<(), Problem> {
        require((1..=3_660 * DAY).contains(&self.catch_up.0), "The time to catch up must be from 1 s to ten years.")
    }
}
