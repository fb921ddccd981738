//! The writes to be replicated: sources as they were read, merged into volumes, and summed into one series.

mod estimate;
mod example;
mod merge;
pub(crate) mod options;
mod records;
mod repeats;
mod series;
mod source;
mod stored;
mod summary;
mod zone;

pub use estimate::{Estimate, estimate};
pub use example::example;
pub(crate) use records::{Feed, IoWrite, Write};
pub use series::{MAX_INTERVALS, Series};
pub(crate) use source::{Cell, Origin, Volume};
pub use source::{Provenance, Source};
pub use summary::{FileSummary, Summary, VolumeSummary};

use crate::units::{Bytes, Clock, DAY, MAX_BYTES, Moment, Period, Seconds, UtcOffset, grouped};
use crate::{Grade, Note, Problem};
use merge::{Merged, Placed};
use serde::{Deserialize, Serialize};
use series::Grid;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The longest time from the first sample to the last.
pub const MAX_SPAN: Seconds = Seconds(3_660 * DAY);

/// Which of the loaded writes count, and how finely they are replayed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Selection {
    /// The files, by the numbers under which they were added to the session.
    pub files: Vec<u32>,
    /// Volumes that the user switched on or off, by [`VolumeSummary::key`].
    pub switches: BTreeMap<String, bool>,
    /// The analysis interval; by default the finest that the files allow.
    pub interval: Option<Seconds>,
    pub range: Option<Period>,
    /// Replays files from different times as if they had all started together.
    pub align_starts: bool,
}

/// A selection, worked out.
pub struct Workload {
    sources: Vec<Placed>,
    volumes: Vec<Merged>,
    included: Vec<bool>,
    grid: Grid,
    /// A second on which intervals and cycles start.
    anchor: i64,
    whole: Period,
    /// The chosen part of `whole`.
    range: Period,
    covered: Vec<Period>,
    series: Series,
    notes: Vec<Note>,
}

impl Workload {
    /// `sources` gives each source with the number of its file.
    pub fn new(sources: Vec<(u32, Rc<Source>)>, selection: &Selection) -> Result<Self, Problem> {
        Self::at_offset(sources, selection, None)
    }

    /// The same, with the customer's offset from UTC in place of the one that the files state.
    pub(crate) fn at_offset(
        sources: Vec<(u32, Rc<Source>)>,
        selection: &Selection,
        offset: Option<UtcOffset>,
    ) -> Result<Self, Problem> {
        let mut notes = Vec::new();
        let (sources, anchor) = merge::place(sources, selection.align_starts, &mut notes);
        let volumes = merge::merge(&sources, &mut notes);
        let included: Vec<bool> = volumes.iter().map(|volume| volume.is_included(&selection.switches)).collect();
        let on = || volumes.iter().zip(&included).filter(|(_, on)| **on).map(|(volume, _)| volume);
        if volumes.iter().fold(0u64, |sum, volume| sum.saturating_add(volume.total())) > MAX_BYTES {
            return Err(Problem::new(
                "too_large",
                format!("Together the files hold more than {} of writes.", Bytes(MAX_BYTES)),
            ));
        }

        // A file whose volumes are all off does not lengthen the replay.
        let mut active: Vec<&Placed> =
            sources.iter().filter(|placed| on().any(|volume| volume.draws_on(placed))).collect();
        if active.is_empty() {
            active = sources.iter().collect();
        }
        let covered = Period::union(active.iter().flat_map(|placed| placed.covered()).collect());
        let whole = covered
            .iter()
            .copied()
            .reduce(Period::hull)
            .ok_or_else(|| Problem::new("no_files", "No trace is loaded."))?;
        if whole.length() > MAX_SPAN {
            let message = format!(
                "The files span {} days, and the most is {}. Remove the odd one out, or line up their starts.",
                grouped(whole.length().0 / DAY),
                grouped(MAX_SPAN.0 / DAY)
            );
            return Err(Problem::new("too_long", message));
        }
        let clock = match active[0].clock {
            Clock::Elapsed if whole.from.0 > DAY as i64 => Clock::ElapsedSince(Moment(whole.from.0 / 60 * 60)),
            clock => clock,
        };
        let clock = zone::local_clock(clock, offset, &active, &mut notes);
        let range = match selection.range {
            Some(range) => range.overlap(whole).ok_or_else(|| {
                Problem::new(
                    "empty_range",
                    format!("The time range is outside the trace, which runs from {}.", clock.show_period(whole)),
                )
            })?,
            None => whole,
        };
        let grid = Grid::new(range, anchor, selection.interval, active.iter().map(|placed| placed.source.step))?;
        let sample_interval = active.iter().map(|placed| placed.source.sample_interval).max().unwrap_or_default();
        notes.extend(interval_notes(grid.interval, &active));
        notes.extend(merge::time_notes(&active, on(), &covered, clock));
        let other_offset = zone::other_offset(clock, &active).filter(|_| offset.is_none());
        let series =
            Series { other_offset, ..Series::sum(grid, clock, &covered, (sample_interval, blur(grid, &active)), on()) };
        Ok(Self { sources, volumes, included, grid, anchor, whole, range, covered, series, notes })
    }

    /// The included volumes, summed.
    pub fn series(&self) -> &Series {
        &self.series
    }

    /// The included volumes, each with its place among all volumes.
    pub(crate) fn included_names(&self) -> impl Iterator<Item = (usize, &str)> {
        self.volumes
            .iter()
            .enumerate()
            .filter(|(index, _)| self.included[*index])
            .map(|(index, volume)| (index, volume.name.as_str()))
    }

    /// Some volumes summed, over the same time as [`Workload::series`].
    pub(crate) fn series_of(&self, volumes: impl Iterator<Item = usize>) -> Series {
        let mut series = self.series.clone();
        series.bytes.fill(0);
        volumes.for_each(|volume| self.grid.spread(&self.volumes[volume], |slot, bytes| series.bytes[slot] += bytes));
        series
    }

    /// `volume` is an included one.
    pub(crate) fn series_without(&self, volume: usize) -> Series {
        let mut series = self.series.clone();
        self.grid.spread(&self.volumes[volume], |slot, bytes| series.bytes[slot] -= bytes);
        series
    }

    pub(crate) fn bytes_within(&self, volume: usize, period: Period) -> u64 {
        let (slots, mut total) = (self.series.intervals_in(period), 0);
        let grid = Grid { start: self.series.moment(slots.start as u64).0, length: slots.len(), ..self.grid };
        grid.spread(&self.volumes[volume], |_, bytes| total += bytes);
        total
    }

    /// The time that the user chose, before it is rounded out to intervals.
    pub(crate) fn range(&self) -> Period {
        self.range
    }

    /// No writes, over the same time in intervals of another length, for sources that hide bursts of up to `hidden`.
    pub(crate) fn empty_series(&self, interval: Seconds, hidden: Seconds) -> Result<Series, Problem> {
        let grid = Grid::new(self.range, self.anchor, Some(interval), std::iter::empty())?;
        let blur = if hidden.0 == 0 { 0 } else { hidden.0.div_ceil(interval.0) as usize + 1 };
        let empty = Series::sum(grid, self.series.local(), &self.covered, (hidden, blur), std::iter::empty());
        Ok(Series { other_offset: self.series.other_offset, ..empty })
    }

    pub fn clock(&self) -> Clock {
        self.series.clock
    }

    /// The least trustworthy origin among the sources.
    pub fn provenance(&self) -> Provenance {
        self.sources.iter().map(|placed| placed.source.provenance).max().unwrap_or_default()
    }
}

pub(crate) struct VolumeName {
    pub key: String,
    pub name: String,
    pub included: bool,
}

/// The volumes of a selection, even of one that is refused for its times.
pub(crate) fn volume_names(sources: Vec<(u32, Rc<Source>)>, selection: &Selection) -> Vec<VolumeName> {
    let (sources, _) = merge::place(sources, selection.align_starts, &mut Vec::new());
    let name = |volume: Merged| VolumeName {
        included: volume.is_included(&selection.switches),
        key: volume.key,
        name: volume.name,
    };
    merge::merge(&sources, &mut Vec::new()).into_iter().map(name).collect()
}

/// In intervals, how far from its place in the series a byte may have been written.
fn blur(grid: Grid, active: &[&Placed]) -> usize {
    let of = |placed: &&Placed| {
        let (source, interval) = (&placed.source, grid.interval.0);
        let (sample, from_start) =
            (source.sample_interval.max(source.step).0, source.span.from.0 + placed.shift - grid.start);
        let lies_within = sample == source.step.0 && interval.is_multiple_of(sample) && from_start % sample as i64 == 0;
        match source.provenance {
            Provenance::Estimated => 0,
            _ if lies_within => 1,
            // A sample that is shared between intervals reaches into the next.
            _ => {
                sample.div_ceil(interval)
                    + u64::from(!sample.is_multiple_of(interval) || from_start % interval as i64 != 0)
            }
        }
    };
    active.iter().map(of).max().unwrap_or(1) as usize
}

fn interval_notes(interval: Seconds, active: &[&Placed]) -> Option<Note> {
    let step =
        active.iter().map(|placed| placed.source.step).filter(|step| !interval.0.is_multiple_of(step.0)).max()?;
    Some(if step.0.is_multiple_of(interval.0) {
        Grade::Assumed.note("finer_than_samples", format!("Samples of {step} are spread evenly over intervals of {interval}. That shows no bursts inside a sample."))
    } else {
        Grade::Warning.note("uneven_interval", format!("Samples of {step} do not fit evenly into intervals of {interval}, so some are shared between two and their peaks are blurred. Choose a multiple of {step}."))
    })
}
