//! Long series thinned for a chart. A bar keeps the peak of its intervals, so no burst disappears.

use crate::sort::Sort;
use crate::units::{Bytes, Clock, LocalClock, MAX_BYTES, Moment, Period, Rate, Seconds, UtcOffset};
use crate::workload::Series;
use serde::{Deserialize, Serialize};

/// The most bars in a chart: about one for each pixel.
const BARS: u64 = 1_000;
const ROUND_BARS: [u64; 17] =
    [2, 5, 10, 15, 30, 60, 120, 180, 300, 600, 900, 1_800, 3_600, 7_200, 10_800, 21_600, 43_200];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Timeline {
    pub clock: Clock,
    #[serde(default, skip_serializing_if = "UtcOffset::is_zero")]
    utc_offset: UtcOffset,
    /// All that there is to see, of which the bars may show a part.
    pub whole: Period,
    pub start: Moment,
    pub bar: Seconds,
    pub peak_rate: Vec<Rate>,
    pub mean_rate: Vec<Rate>,
    /// These three are empty unless the writes were replayed. The first is the least that could leave the journal.
    pub capacity: Vec<Rate>,
    pub backlog: Vec<Bytes>,
    pub recovery_point: Vec<Seconds>,
    pub gaps: Vec<Period>,
    #[serde(skip)]
    layout: Layout,
}

/// Intervals of a replay in which the oldest unsent write stays the same.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub first: u64,
    pub length: u64,
    /// At the end of the first interval. It falls by `drain` in each later one.
    pub backlog: u64,
    pub drain: u64,
    /// The recovery point at the end of the first interval, in intervals. It rises by one in each later one.
    pub age: u64,
}

/// In intervals.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Layout {
    first: u64,
    end: u64,
    per_bar: u64,
    interval: u64,
    /// The bar last watched, and the interval at which it ends. Steps come in order, which saves a division.
    current: (usize, u64),
}

impl Timeline {
    /// The write rate within `window`. The whole view runs `tail` intervals past the last write.
    pub(crate) fn of_writes(series: &Series, window: Option<Period>, tail: u64) -> Self {
        let (interval, length) = (series.interval.0, series.bytes.len() as u64);
        let whole = Period { from: series.start, to: series.moment(length + tail) };
        let window = window.and_then(|window| window.overlap(whole)).unwrap_or(whole);
        let first = (window.from.0 - series.start.0) as u64 / interval;
        let end = ((window.to.0 - series.start.0) as u64).div_ceil(interval);
        let fewest = (end - first).div_ceil(BARS);
        let round = ROUND_BARS
            .into_iter()
            .find(|bar| bar.is_multiple_of(interval) && (fewest..=2 * fewest).contains(&(bar / interval)));
        let per_bar = round.filter(|_| fewest > 1).map_or(fewest, |bar| bar / interval);
        let bars = (first..end)
            .step_by(per_bar as usize)
            .map(|from| &series.bytes[from.min(length) as usize..(from + per_bar).min(length) as usize]);
        let rates = |bytes: &[u64]| {
            let (sum, most) = bytes.iter().fold((0, 0), |(sum, most), &bytes| (sum + bytes, bytes.max(most)));
            (Rate::to_carry(most, interval), Rate::to_carry(sum, bytes.len() as u64 * interval))
        };
        let (peak_rate, mean_rate) = bars.map(rates).unzip();
        let mut gaps: Vec<Period> = series.gaps().into_iter().filter_map(|gap| gap.overlap(window)).collect();
        gaps.order_by_key(|gap| std::cmp::Reverse(gap.length()));
        gaps.truncate(BARS as usize / 4);
        let layout = Layout { first, end, per_bar, interval, current: (0, first + per_bar) };
        Self {
            clock: series.clock,
            utc_offset: series.utc_offset,
            whole,
            start: series.moment(first),
            bar: Seconds(per_bar * interval),
            peak_rate,
            mean_rate,
            capacity: Vec::new(),
            backlog: Vec::new(),
            recovery_point: Vec::new(),
            gaps,
            layout,
        }
    }

    /// Makes room for the steps of a replay. `runs` are intervals, with the bytes that each can carry.
    pub(crate) fn for_replay(self, runs: impl Iterator<Item = (std::ops::Range<u64>, u64)>) -> Self {
        let (Layout { first, end, per_bar, interval, .. }, bars) = (self.layout, self.peak_rate.len());
        let mut capacity = vec![Rate(MAX_BYTES); bars];
        for (run, bytes) in runs.filter(|(run, _)| run.end > first && run.start < end) {
            let (from, to) = ((run.start.max(first) - first) / per_bar, (run.end.min(end) - first).div_ceil(per_bar));
            capacity[from as usize..to as usize]
                .iter_mut()
                .for_each(|least| *least = Rate(bytes / interval).min(*least));
        }
        Self { capacity, backlog: vec![Bytes(0); bars], recovery_point: vec![Seconds(0); bars], ..self }
    }

    #[inline]
    pub(crate) fn watch(&mut self, step: Step) {
        let layout = &mut self.layout;
        let (mut at, end) = (step.first.max(layout.first), (step.first + step.length).min(layout.end));
        while at < end {
            while at >= layout.current.1 {
                layout.current = (layout.current.0 + 1, layout.current.1 + layout.per_bar);
            }
            let (bar, until) = (layout.current.0, layout.current.1.min(end));
            self.backlog[bar] = self.backlog[bar].max(Bytes(step.backlog - step.drain * (at - step.first)));
            let age = (step.age + until - 1 - step.first) * layout.interval;
            self.recovery_point[bar] = self.recovery_point[bar].max(Seconds(age.min(MAX_BYTES)));
            at = until;
        }
    }

    pub fn local_clock(&self) -> LocalClock {
        LocalClock::new(self.clock, self.utc_offset)
    }

    /// The time that the bars cover.
    pub fn period(&self) -> Period {
        Period::new(
            self.start.0,
            (self.start.0 + (self.bar.0 * self.peak_rate.len() as u64) as i64).min(self.whole.to.0),
        )
    }
}
