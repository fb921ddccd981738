//! How many written bytes can leave the journal in each interval.

use crate::units::{Rate, Seconds};

/// Runs of equal capacity, each with its first interval. The first starts at 0, and the last never ends.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Capacity(Vec<(u64, u64)>);

impl Capacity {
    pub fn constant(link: Rate, interval: Seconds) -> Self {
        Self(vec![(0, link.0.saturating_mul(interval.0))])
    }

    /// Each run as its intervals and the bytes that one of them carries.
    pub fn runs(&self) -> impl Iterator<Item = (std::ops::Range<u64>, u64)> {
        let ends = self.0.iter().skip(1).map(|(first, _)| *first).chain([u64::MAX]);
        self.0.iter().zip(ends).map(|(&(first, bytes), end)| (first..end, bytes))
    }
}
