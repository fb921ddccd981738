//! Joining several sources: the same volume later is more time, another volume is more volumes, and the same samples
//! again count once.

use super::{Cell, Source, Volume};
use crate::note::some_names;
use crate::sort::Sort;
use crate::units::{Bytes, Clock, DAY, LocalClock, Period, Seconds, percent};
use crate::{Grade, Note};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// A source on the workload's common clock.
#[derive(Clone)]
pub(super) struct Placed {
    pub file: u32,
    pub source: Rc<Source>,
    pub shift: i64,
    pub clock: Clock,
}

impl Placed {
    pub fn covered(&self) -> impl Iterator<Item = Period> {
        self.source.covered.iter().map(|period| period.shifted(self.shift))
    }

    fn span(&self) -> Period {
        self.source.span.shifted(self.shift)
    }
}

/// Puts sources on one clock, in order of time. Also returns a second on which intervals start.
pub(super) fn place(sources: Vec<(u32, Rc<Source>)>, align_starts: bool, notes: &mut Vec<Note>) -> (Vec<Placed>, i64) {
    let best = [Clock::Calendar, Clock::TimeOfDay]
        .into_iter()
        .find(|clock| sources.iter().any(|(_, source)| source.clock == *clock));
    let clock = best.unwrap_or(Clock::Elapsed);
    let start = sources
        .iter()
        .filter(|(_, source)| source.clock == clock)
        .map(|(_, source)| source.span.from.0)
        .min()
        .unwrap_or(0);
    // Per-I/O records fall in whole multiples of the interval. Samples keep their own edges, or they would be blurred.
    let anchor = if sources.iter().any(|(_, source)| source.per_io) { 0 } else { start };
    let mut undated = Vec::new();
    let mut placed: Vec<Placed> = sources
        .into_iter()
        .map(|(file, source)| {
            let from = source.span.from.0;
            undated.extend((source.clock != clock && !align_starts).then(|| source.name.clone()));
            let shift = match source.clock {
                _ if align_starts => start - from,
                own if own == clock => 0,
                Clock::TimeOfDay => start.div_euclid(DAY as i64) * DAY as i64,
                _ => start - from,
            };
            let step = source.step.0 as i64;
            let off_grid = (from + shift - anchor + step / 2).rem_euclid(step) - step / 2;
            Placed { file, source, shift: shift - off_grid, clock }
        })
        .collect();
    if !undated.is_empty() {
        notes.push(Grade::Assumed.note(
            "undated_file",
            format!(
                "Without dates of their own, these are laid over the start of the others: {}.",
                some_names(undated)
            ),
        ));
    }
    if align_starts && placed.len() > 1 {
        notes.push(
            Grade::Assumed
                .note("aligned_starts", "The files are replayed as if they had all started at the same moment."),
        );
    }
    placed.order_by_key(|placed| placed.span().from);
    (placed, anchor)
}

/// One volume, from however many files.
pub(super) struct Merged {
    /// Stays the same as other files come and go, unlike `name`.
    pub key: String,
    pub name: String,
    pub excluded: Option<String>,
    pub parts: Vec<Part>,
}

pub(super) struct Part {
    pub placed: Placed,
    index: usize,
    /// What is left of the volume's cells where another file had some of them first.
    rest: Option<Vec<Cell>>,
    /// The time that another file had first.
    repeated: Vec<Period>,
}

impl Merged {
    pub fn is_included(&self, switches: &BTreeMap<String, bool>) -> bool {
        switches.get(&self.key).copied().unwrap_or(self.excluded.is_none())
    }

    pub fn total(&self) -> u64 {
        self.parts.iter().fold(0, |sum, part| sum.saturating_add(Cell::total(part.cells())))
    }

    pub fn draws_on(&self, placed: &Placed) -> bool {
        self.parts.iter().any(|part| Rc::ptr_eq(&part.placed.source, &placed.source))
    }
}

impl Part {
    pub fn volume(&self) -> &Volume {
        &self.placed.source.volumes[self.index]
    }

    /// On the source's own clock.
    pub fn cells(&self) -> &[Cell] {
        self.rest.as_deref().unwrap_or(&self.volume().cells)
    }

    fn covered(&self) -> impl Iterator<Item = Period> {
        self.placed.covered().filter_map(|period| period.overlap(self.volume().span.shifted(self.placed.shift)))
    }

    /// The bytes of the cell that starts at a second of the common clock, as the file has them.
    fn bytes_at(&self, second: i64) -> u64 {
        let cells = &self.volume().cells;
        cells.binary_search_by_key(&(second - self.placed.shift), |cell| cell.second).map_or(0, |at| cells[at].bytes)
    }

    pub fn is_repeat(&self, second: i64) -> bool {
        holds(&self.repeated, second)
    }

    /// The time that both parts cover.
    fn common_time(&self, other: &Self) -> Vec<Period> {
        let theirs: Vec<Period> = other.covered().collect();
        let within = |own: Period| {
            let first = theirs.partition_point(|period| period.to <= own.from);
            theirs[first..].iter().map_while(move |period| period.overlap(own))
        };
        self.covered().flat_map(within).collect()
    }

    /// Whether two parts hold the same samples in their `common` time. The samples at its edges may be partial, and
    /// drift may have put a sample one step off.
    fn repeats(&self, other: &Self, common: &[Period]) -> bool {
        let step = self.placed.source.step;
        let agrees = |own: &Self, other: &Self| {
            let cells = own.volume().cells.iter().map(|cell| (cell.second + own.placed.shift, cell.bytes));
            let matched = |(second, bytes): (i64, u64)| {
                [0, -1, 1].iter().any(|off| other.bytes_at(second + off * step.0 as i64).abs_diff(bytes) <= 1)
            };
            let (all, missed) = cells
                .filter(|(second, _)| holds(common, *second))
                .fold((0, 0), |(all, missed), cell| (all + 1, missed + usize::from(!matched(cell))));
            missed <= (all / 4).min(2)
        };
        step == other.placed.source.step && agrees(self, other) && agrees(other, self)
    }

    /// Drops the cells that `earlier` has, and returns their bytes.
    fn drop_repeats(&mut self, earlier: &Self, common: &[Period]) -> u64 {
        let before = Cell::total(self.cells());
        let left = |cell: &Cell| match cell.second + self.placed.shift {
            second if !holds(common, second) => *cell,
            // A per-I/O file can stop in the middle of a second that the next one has whole.
            second if self.placed.source.per_io => {
                Cell { bytes: cell.bytes.saturating_sub(earlier.bytes_at(second)), ..*cell }
            }
            _ => Cell { bytes: 0, ..*cell },
        };
        self.rest = Some(self.cells().iter().map(left).filter(|cell| cell.bytes > 0).collect());
        self.repeated = Period::union([&self.repeated, common].concat());
        before - Cell::total(self.cells())
    }
}

fn holds(periods: &[Period], second: i64) -> bool {
    periods.get(periods.partition_point(|period| period.to.0 <= second)).is_some_and(|period| period.from.0 <= second)
}

pub(super) fn merge(sources: &[Placed], notes: &mut Vec<Note>) -> Vec<Merged> {
    let hosts: BTreeSet<_> =
        sources.iter().flat_map(|placed| &placed.source.volumes).map(|volume| &volume.host).collect();
    let mut merged: Vec<Merged> = Vec::new();
    let mut namesakes: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    let mut clashes = BTreeSet::new();
    for placed in sources {
        let mut repeated = 0;
        for (index, volume) in placed.source.volumes.iter().enumerate() {
            let mut part = Part { placed: placed.clone(), index, rest: None, repeated: Vec::new() };
            let key = volume.key();
            let same_name = namesakes.entry(key.clone()).or_default();
            match same_name.iter().find_map(|&at| Some((at, repeats_in(&merged[at], &part)?))) {
                Some((at, repeats)) => {
                    for (earlier, common) in repeats {
                        let dropped = part.drop_repeats(&merged[at].parts[earlier], &common);
                        repeated += if volume.excluded.is_none() { dropped } else { 0 };
                    }
                    merged[at].parts.push(part);
                }
                None => {
                    let name = if hosts.len() > 1 { key.clone() } else { volume.name.clone() };
                    let mut suffix = String::new();
                    if !same_name.is_empty() {
                        clashes.insert(name.clone());
                        suffix = format!(" ({})", placed.source.name);
                        if same_name.iter().any(|&at| merged[at].key.ends_with(&suffix)) {
                            suffix = format!(" ({} #{})", placed.source.name, same_name.len() + 1);
                        }
                    }
                    same_name.push(merged.len());
                    merged.push(Merged {
                        key: key + &suffix,
                        name: name + &suffix,
                        excluded: volume.excluded.clone(),
                        parts: vec![part],
                    });
                }
            }
        }
        if repeated > 0 {
            let message =
                format!("{} of writes are the same samples as in another file, and are counted once.", Bytes(repeated));
            notes.push(Note {
                file: Some(placed.source.name.clone()),
                ..Grade::Repaired.note("duplicate_samples", message)
            });
        }
    }
    if !clashes.is_empty() {
        let message = format!(
            "Several files have other writes at the same time under one name: {}. They are counted as separate volumes; if they are one disk, switch one off.",
            some_names(clashes)
        );
        notes.push(Grade::Warning.note("same_name", message));
    }
    merged
}

/// The parts of a volume that a new part repeats, each with their common time. `None` if it is another volume.
fn repeats_in(volume: &Merged, part: &Part) -> Option<Vec<(usize, Vec<Period>)>> {
    let mut repeats = Vec::new();
    for (index, earlier) in volume.parts.iter().enumerate() {
        let common = part.common_time(earlier);
        let length: u64 = common.iter().map(|period| period.length().0).sum();
        // A log that rolls over to a new file can have one step in both.
        let at_the_seam = length <= part.placed.source.step.0 && part.placed.span() != earlier.placed.span();
        if length > 0 && !(at_the_seam && part.placed.source.per_io) && part.repeats(earlier, &common) {
            repeats.push((index, common));
        } else if length > 0 && !at_the_seam {
            return None;
        }
    }
    Some(repeats)
}

/// Notes on time that lies between files, and on volumes that were never measured together.
pub(super) fn time_notes<'a>(
    active: &[&Placed],
    volumes: impl Iterator<Item = &'a Merged>,
    covered: &[Period],
    clock: LocalClock,
) -> Vec<Note> {
    let mut notes = Vec::new();
    let spans = Period::union(active.iter().map(|placed| placed.span()).collect());
    let step = active.iter().map(|placed| placed.source.step).max().unwrap_or_default();
    let between: Vec<Period> = spans
        .windows(2)
        .map(|pair| Period { from: pair[0].to, to: pair[1].from })
        .filter(|gap| gap.length() > step)
        .collect();
    if let Some(first) = between.first() {
        let missing = Seconds(between.iter().map(|gap| gap.length().0).sum());
        notes.push(Grade::Missing.note(
            "gap",
            format!(
                "No file covers {missing} between the files, first from {}. The replay has no writes there.",
                clock.show(first.from)
            ),
        ));
    }
    let whole: u64 = covered.iter().map(|period| period.length().0).sum();
    let share = |volume: &Merged| {
        let own = Period::union(volume.parts.iter().flat_map(|part| part.placed.covered()).collect());
        own.iter().map(|period| period.length().0).sum::<u64>() as f64 / whole as f64
    };
    let partial: Vec<String> = volumes
        .filter(|_| active.len() > 1)
        .map(|volume| (volume, share(volume)))
        .filter(|(_, share)| *share < 0.9)
        .map(|(volume, share)| format!("{} ({})", volume.name, percent(share)))
        .collect();
    if !partial.is_empty() {
        let message = format!(
            "Some volumes were measured for only part of the time, and add nothing to the rest: {}. If the files come from different days, line up their starts.",
            some_names(partial)
        );
        notes.push(Grade::Warning.note("not_concurrent", message));
    }
    notes
}
