//! A trace under a design's conditions: its writes with bursts and growth, and the path that they take.

use super::least_link::Profile;
use super::path::Path;
use super::replay::{Outcome, judge};
use super::{Burst, Design};
use crate::Problem;
use crate::search::{busiest, least_where};
use crate::units::{MAX_BYTES, Period, Rate, Seconds};
use crate::workload::Series;
use std::borrow::Cow;

pub(crate) struct Conditions<'a> {
    pub series: Cow<'a, Series>,
    pub path: Path,
    rpo: Seconds,
    share_of_time: f64,
}

impl<'a> Conditions<'a> {
    /// At the design's horizon.
    pub fn new(series: &'a Series, design: &Design) -> Result<Self, Problem> {
        Self::after(series, design, design.allowances.horizon_months)
    }

    /// With the growth of some months.
    pub fn after(measured: &'a Series, design: &Design, months: u32) -> Result<Self, Problem> {
        let mut series = Cow::Borrowed(measured);
        let growth = design.allowances.growth_after(months.into());
        design.check_against(measured, growth)?;
        if !design.bursts.is_empty() || growth != 1.0 {
            for burst in &design.bursts {
                add_burst(series.to_mut(), measured, *burst);
            }
            series.to_mut().bytes.iter_mut().for_each(|bytes| *bytes = scaled(*bytes, growth));
        }
        Ok(Self { path: Path::new(&series, design)?, series, rpo: design.rpo, share_of_time: design.share_of_time })
    }

    pub fn is_as_measured(&self) -> bool {
        matches!(self.series, Cow::Borrowed(_))
    }

    pub fn replay(&self, link: Rate) -> Outcome {
        judge(&self.series, &self.path.capacity(link), self.rpo)
    }

    /// Whether a replay holds the RPO for as much of the time as is asked.
    pub fn accepts(&self, outcome: &Outcome) -> bool {
        outcome.meets_rpo || self.share_of_time < 1.0 && outcome.share_within_rpo >= self.share_of_time - 1e-12
    }

    /// The least link that carries the mean write rate, and so does not fall behind for ever.
    pub fn link_to_keep_up(&self) -> Option<Rate> {
        let mean = self.series.total().0 as f64 / self.series.measured_time().0.max(1) as f64;
        least_where(Rate(1), |link| self.path.average_rate(link) * (1.0 + 4.0 * f64::EPSILON) >= mean)
    }

    /// The least link that keeps up and holds the RPO, or `None` if no link does.
    pub fn least_link(&self) -> Option<Rate> {
        let floor = self.link_to_keep_up()?;
        if self.path.is_constant() && self.share_of_time >= 1.0 {
            let need = Profile::new(&self.series).least_capacity(self.rpo);
            return least_where(floor, |link| self.path.capacity(link).if_constant() >= Some(need));
        }
        least_where(floor, |link| self.accepts(&self.replay(link)))
    }
}

/// Bytes times a factor, rounded up. The nudge keeps 100 × 1.1 from becoming 111.
pub(crate) fn scaled(bytes: u64, factor: f64) -> u64 {
    if factor == 1.0 {
        bytes
    } else {
        ((bytes as f64 * factor * (1.0 - 4.0 * f64::EPSILON)).ceil() as u64).min(MAX_BYTES)
    }
}

fn add_burst(series: &mut Series, measured: &Series, burst: Burst) {
    let interval = series.interval.0;
    let from = burst.at.unwrap_or_else(|| {
        series.moment(busiest(&measured.bytes, burst.length.0.div_ceil(interval) as usize).0 as u64)
    });
    let period = Period::new(from.0, from.0.saturating_add(burst.length.0 as i64));
    let before = |second: i64| {
        (u128::from(burst.bytes.0) * (second.clamp(period.from.0, period.to.0) - from.0) as u128
            / u128::from(burst.length.0)) as u64
    };
    for index in series.intervals_in(period) {
        series.bytes[index] += before(series.moment(index as u64 + 1).0) - before(series.moment(index as u64).0);
    }
}
