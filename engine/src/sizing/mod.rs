//! Journal replication: the link and journal that an RPO needs, and the recovery point that a link gives.
//!
//! docs/sizing.md has the method.

mod capacity;
mod curve;
mod least_link;
mod replay;

pub use curve::{Curve, CurvePoint, Rule, RuleOfThumb, curve};
pub(crate) use replay::Step;
pub use replay::{Breach, Outcome};

use crate::units::{Bytes, Period, Rate, Seconds};
use crate::workload::Series;
use crate::{Grade, Note, Problem, Timeline};
use capacity::Capacity;
use least_link::Profile;
use serde::{Deserialize, Serialize};

/// What is asked for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Design {
    pub rpo: Seconds,
    /// A link to try, in place of the least.
    pub link: Option<Rate>,
}

impl Default for Design {
    fn default() -> Self {
        Self { rpo: Seconds(300), link: None }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sizing {
    pub rpo_s: Seconds,
    pub interval_s: Seconds,
    /// The exact least constant link for the trace as measured, before any allowance.
    pub minimum_link_bytes_per_s: Rate,
    pub peak_bytes_per_s: Rate,
    pub mean_bytes_per_s: Rate,
    /// The part of the trace that sets the minimum.
    pub deciding_stretch: DecidingStretch,
    /// The plain replay at the link that was asked about, or else at the minimum.
    pub at_link: AtLink,
    pub recommended: AtLink,
    pub notes: Vec<Note>,
}

/// The minimum is `write_bytes` ÷ (the period's length + `slack_s`), rounded up.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct DecidingStretch {
    pub period: Period,
    pub write_bytes: Bytes,
    /// The RPO, rounded down to whole intervals.
    pub slack_s: Seconds,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AtLink {
    pub link_bytes_per_s: Rate,
    #[serde(flatten)]
    pub outcome: Outcome,
}

/// The exact least constant link, in whole bytes per second, that keeps the recovery point within `rpo`.
pub fn least_link(series: &Series, rpo: Seconds) -> Rate {
    Profile::new(series).least_link(rpo, Rate(0)).0
}

pub fn size(series: &Series, design: &Design) -> Result<Sizing, Problem> {
    check(series, design)?;
    let (minimum, stretch) = Profile::new(series).least_link(design.rpo, Rate(0));
    let mean = series.mean();
    let at = |link: Rate| AtLink {
        link_bytes_per_s: link,
        outcome: replay::judge(series, &Capacity::constant(link, series.interval), design.rpo),
    };
    let at_link = at(design.link.unwrap_or(minimum));
    let recommended =
        if at_link.link_bytes_per_s == minimum.max(mean) { at_link.clone() } else { at(minimum.max(mean)) };
    let period = Period {
        from: series.moment(stretch.first as u64),
        to: series.moment((stretch.first + stretch.length) as u64),
    };
    let slack_s = Seconds(design.rpo.0 / series.interval.0 * series.interval.0);
    Ok(Sizing {
        rpo_s: design.rpo,
        interval_s: series.interval,
        minimum_link_bytes_per_s: minimum,
        peak_bytes_per_s: series.peak(),
        mean_bytes_per_s: mean,
        deciding_stretch: DecidingStretch { period, write_bytes: Bytes(stretch.bytes), slack_s },
        at_link,
        recommended,
        notes: cautions(series, design, minimum, mean),
    })
}

/// Write rate, backlog and recovery point over `window`, at the link asked about or else the recommended one.
pub fn timeline(series: &Series, design: &Design, window: Option<Period>) -> Result<Timeline, Problem> {
    check(series, design)?;
    let link = design.link.unwrap_or_else(|| least_link(series, design.rpo).max(series.mean()));
    let capacity = Capacity::constant(link, series.interval);
    let length = series.bytes.len() as u64;
    let left = series
        .bytes
        .iter()
        .fold(0u64, |backlog, written| (backlog + written).saturating_sub(link.0.saturating_mul(series.interval.0)));
    let tail = left.div_ceil(link.0.saturating_mul(series.interval.0)).min(length.max(64));
    let mut timeline = Timeline::of_writes(series, window, tail).for_replay();
    replay::replay(&series.bytes, &capacity, |step| timeline.watch(step));
    Ok(timeline)
}

fn check(series: &Series, design: &Design) -> Result<(), Problem> {
    if series.bytes.iter().all(|bytes| *bytes == 0) {
        return Err(Problem::new(
            "no_writes",
            "The chosen volumes and time range have no writes, so there is nothing to size.",
        ));
    }
    if design.link == Some(Rate(0)) {
        return Err(Problem::new("invalid_link", "A link must carry at least 1 byte a second."));
    }
    Ok(())
}

fn cautions(series: &Series, design: &Design, minimum: Rate, mean: Rate) -> Vec<Note> {
    let (rpo, interval, mut notes) = (design.rpo, series.interval, Vec::new());
    if minimum < mean {
        let message = format!(
            "The exact minimum, {}, is under the mean write rate. It works only because the trace ends, and would fall behind for ever, so the recommendation starts from the mean, {}.",
            minimum.in_both(),
            mean.in_both()
        );
        notes.push(Grade::Warning.note("under_mean", message));
    }
    if let Some(link) = design.link.filter(|link| *link < mean) {
        let message = format!(
            "{} is under the mean write rate of {}. If writes go on like this, the backlog grows for ever, and the figures here hold only for the length of the trace.",
            link.in_both(),
            mean.in_both()
        );
        notes.push(Grade::Warning.note("link_under_mean", message));
    }
    let grain = interval.max(series.sample_interval);
    if rpo.0 < grain.0 * 4 {
        let advice = if interval > series.sample_interval { "Use a shorter interval" } else { "Collect a finer trace" };
        let message = format!(
            "Writes are known only per {grain}, which is coarse beside an RPO of {rpo}. Bursts inside that time are hidden, so the true need may be higher. {advice}."
        );
        notes.push(Grade::Warning.note("coarse_interval", message));
    }
    if !rpo.0.is_multiple_of(interval.0) {
        let message = format!(
            "The replay counts whole intervals of {interval}, so the RPO is held to {}.",
            Seconds(rpo.0 / interval.0 * interval.0)
        );
        notes.push(Grade::Info.note("rpo_rounded", message));
    }
    if !series.gaps().is_empty() {
        let missing = Seconds(series.period().length().0 - series.measured_time().0);
        notes.push(
            Grade::Missing
                .note("gap", format!("The trace has no data for {missing}, and the replay has no writes there.")),
        );
    }
    if series.measured_time().0 < crate::units::DAY {
        notes.push(Grade::Info.note(
            "short_trace",
            format!(
                "The trace covers {}. Nightly jobs and month ends that it missed are not in the answer.",
                series.measured_time()
            ),
        ));
    }
    notes
}
