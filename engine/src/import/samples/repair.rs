//! Putting one series in order of time, and keeping account of what was wrong with it.

use super::median;
use crate::import::ValueKind;
use crate::import::timeline::{main_span, moment, stray_note, whole_seconds};
use crate::note::{Tally, some_names};
use crate::sort::Sort;
use crate::units::stamp::SECOND;
use crate::units::{LocalClock, Period, Seconds, count, percent};
use crate::{Grade, Note, Problem, Question};
use std::collections::BTreeMap;

const HOUR: i64 = 3_600 * SECOND;

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub micros: i64,
    /// Bytes, bytes per second, or a running total of bytes.
    pub value: f64,
    pub line: u64,
    pub length: Option<u32>,
}

/// How often each time from one sample to the next comes, over all series.
#[derive(Default)]
pub(super) struct Spacings(BTreeMap<i64, u64>);

impl Spacings {
    pub fn add(&mut self, points: &[Point]) {
        let times = sorted_times(points);
        let steps: Vec<i64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        for run in steps.chunk_by(|a, b| a == b).filter(|run| run[0] > 0) {
            *self.0.entry(run[0]).or_default() += run.len() as u64;
        }
    }

    pub fn median(&self) -> Option<i64> {
        let (half, mut seen) = (self.0.values().sum::<u64>().div_ceil(2), 0);
        let is_middle = |(_, count): &(&i64, &u64)| {
            seen += **count;
            seen >= half
        };
        self.0.iter().find(is_middle).map(|(spacing, _)| *spacing)
    }
}

fn sorted_times(points: &[Point]) -> Vec<i64> {
    let mut times: Vec<i64> = points.iter().map(|point| point.micros).collect();
    times.sort_unstable();
    times
}

/// Sorts a series and mends its times. Returns the spacing of its samples, which is `spacing` unless the times
/// are coarser than the samples.
pub(super) fn put_in_order(
    points: &mut Vec<Point>,
    kind: ValueKind,
    spacing: i64,
    stated: Option<i64>,
    stamps_end: bool,
    findings: &mut Findings,
) -> Result<i64, Problem> {
    // Times that rise by under a week each have nothing to mend.
    if points.windows(2).all(|pair| (1..7 * 24 * HOUR).contains(&(pair[1].micros - pair[0].micros))) {
        return Ok(spacing);
    }
    let steps =
        |test: fn(&i64, &i64) -> bool| points.windows(2).filter(|pair| test(&pair[0].micros, &pair[1].micros)).count();
    if steps(i64::gt) > steps(i64::lt) {
        points.reverse();
    }
    move_strays(points, spacing, findings);
    undo_clock_changes(points, spacing, findings);
    points.order_by_key(|point| point.micros);

    // A clock that shows whole seconds now and then skips one and shows the next twice.
    let repeats = points.windows(2).filter(|pair| pair[0].micros == pair[1].micros).count();
    if stamps_end && spacing == SECOND && repeats * 10 < points.len() {
        fill_holes(points, spacing, stamps_end, findings);
    }

    // An export saved twice repeats a time with the same value. Many times with different values mean something else.
    let groups = || points.chunk_by(|a, b| a.micros == b.micros);
    let differs = |group: &&[Point]| group.iter().any(|point| point.value != group[0].value);
    let crowded: usize =
        groups().filter(|group| differs(group) || group.len() > 2 && group[0].value > 0.0).map(<[Point]>::len).sum();
    if crowded > 4 && crowded * 3 > points.len() {
        let line = groups().find(|group| group.len() > 1).map_or(0, |group| group[0].line);
        match (stated, kind) {
            (Some(stated), _) => {
                for index in 1..points.len() {
                    points[index].micros = points[index].micros.max(points[index - 1].micros + stated);
                }
                return Ok(stated);
            }
            (None, ValueKind::PerSample) => {}
            (None, _) => {
                let message = "Many rows share a time. Either the column that names the volume was not chosen, or the times have lost their seconds and the true time between samples is needed.";
                return Err(Problem::ask(Question::SampleInterval, message).at_line(line));
            }
        }
    } else {
        points.dedup_by(|next, last| {
            let same = (next.micros, next.value) == (last.micros, last.value);
            if same {
                findings.add(Fault::Duplicate, next.micros);
            }
            same
        });
    }
    fill_holes(points, spacing, stamps_end, findings);
    add_up_repeats(points, kind, findings);
    Ok(spacing)
}

fn move_strays(points: &mut [Point], spacing: i64, findings: &mut Findings) {
    let mut times: Vec<(i64, u64)> = points.iter().map(|point| (moment(point.micros).0, 1)).collect();
    times.order_by(Ord::cmp);
    let (first, last) = main_span(&times, 10);
    // Daily or weekly samples are far apart without being strays.
    let reach = whole_seconds(spacing).0 as i64 * 2;
    let belongs = |point: &Point| (first - reach..=last + reach).contains(&moment(point.micros).0);
    let Some(anchor) = points.iter().position(belongs) else { return };
    for index in (0..anchor).rev().chain(anchor + 1..points.len()) {
        if !belongs(&points[index]) {
            findings.strays.add(|| format!("line {}", points[index].line));
            points[index].micros =
                if index < anchor { points[index + 1].micros - spacing } else { points[index - 1].micros + spacing };
        }
    }
}

/// When summer time ends, an hour of the clock comes twice with different values.
fn undo_clock_changes(points: &mut [Point], spacing: i64, findings: &mut Findings) {
    let mut shift = 0;
    for index in 1..points.len() {
        let (now, before) = (points[index].micros + shift, points[index - 1].micros);
        if now < before && (before + spacing - now - HOUR).abs() <= spacing / 2 {
            let hour = (HOUR / spacing) as usize;
            let earlier = &points[index.saturating_sub(hour)..index];
            if !earlier.iter().zip(&points[index..]).all(|(a, b)| (a.micros, a.value) == (b.micros + shift, b.value)) {
                findings.add(Fault::ClockChange, before);
                shift += HOUR;
            }
        }
        points[index].micros += shift;
    }
}

/// Rows that share a time move into a hole beside it, as a coarse or stepped clock leaves one.
fn fill_holes(points: &mut [Point], spacing: i64, stamps_end: bool, findings: &mut Findings) {
    let mut start = 0;
    while start < points.len() {
        let time = points[start].micros;
        let end = start + points[start..].iter().take_while(|point| point.micros == time).count();
        let needed = spacing.saturating_mul((end - start) as i64) - spacing / 4;
        let room_before = start > 0 && time - points[start - 1].micros >= needed;
        let room_after = points.get(end).is_some_and(|next| next.micros - time >= needed);
        if end - start > 1 && (room_before || room_after) {
            let backwards = room_before && (stamps_end || !room_after);
            let first = if backwards { time - spacing * (end - start - 1) as i64 } else { time };
            (0..).zip(&mut points[start..end]).for_each(|(index, point)| point.micros = first + index * spacing);
            findings.add(Fault::RepeatMoved, time);
        }
        start = end;
    }
}

fn add_up_repeats(points: &mut Vec<Point>, kind: ValueKind, findings: &mut Findings) {
    points.dedup_by(|next, last| {
        let same = next.micros == last.micros;
        if same {
            last.value = if kind == ValueKind::Counter { next.value } else { last.value + next.value };
            findings.add(Fault::RepeatAdded, last.micros);
        }
        same
    });
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fault {
    Duplicate,
    RepeatMoved,
    RepeatAdded,
    ClockChange,
    CounterReset,
    Impossible,
}

pub(super) struct Findings {
    clock: LocalClock,
    faults: BTreeMap<Fault, Tally>,
    strays: Tally,
    measured: Vec<(String, u64)>,
}

impl Findings {
    pub fn new(clock: LocalClock) -> Self {
        Self { clock, faults: BTreeMap::new(), strays: Tally::default(), measured: Vec::new() }
    }

    pub fn add(&mut self, fault: Fault, micros: i64) {
        self.faults.entry(fault).or_default().add(|| self.clock.show(moment(micros)));
    }

    pub fn measured(&mut self, volume: &str, periods: &[Period]) {
        self.measured.push((volume.to_owned(), periods.iter().map(|period| period.length().0).sum()));
    }

    pub fn why_nothing_is_left(&self) -> Problem {
        if self.faults.contains_key(&Fault::Impossible) {
            return Problem::ask(
                Question::Columns,
                "Every value is negative or above 1 TB/s. Check the columns and their unit.",
            );
        }
        Problem::new("no_samples", "A running total needs two rows or more to show any writes.")
    }

    pub fn report(self, covered: &[Period], notes: &mut Vec<Note>) {
        notes.extend(stray_note(&self.strays));
        for (fault, tally) in &self.faults {
            let (samples, times, places) = (count(tally.count, "sample"), count(tally.count, "time"), tally.places());
            notes.push(match fault {
                Fault::Duplicate => Grade::Repaired.note("repeated_time", format!("{samples} repeated an earlier time and value, and counted once ({places}).")),
                Fault::RepeatMoved => Grade::Repaired.note("repeated_time", format!("{times} came twice or more beside a hole in the clock. The rows were spread over the hole ({places}).")),
                Fault::RepeatAdded => Grade::Warning.note("repeated_time", format!("{samples} repeated an earlier time with another value. Both are counted ({places}).")),
                Fault::ClockChange => Grade::Repaired.note("clock_change", format!("The clock went back an hour after {places}. Later times are shown an hour on, so that both hours count.")),
                Fault::CounterReset => Grade::Repaired.note("counter_reset", format!("A running total reset or wrapped {times} ({places}). Writes just before a reset are unknown.")),
                Fault::Impossible => Grade::Warning.note("impossible_value", format!("Left out as impossible, being negative or above 1 TB/s: {samples} ({places}).")),
            });
        }
        let whole: u64 = covered.iter().map(|period| period.length().0).sum();
        let mut gaps = Tally::default();
        let mut missing = 0;
        for pair in covered.windows(2) {
            let gap = Period { from: pair[0].to, to: pair[1].from };
            missing += gap.length().0;
            let hint = if (3_300..=3_900).contains(&gap.length().0) { ", perhaps a clock change" } else { "" };
            gaps.add(|| format!("{} from {}{hint}", gap.length(), self.clock.show(gap.from)));
        }
        if gaps.count > 0 {
            let share = percent(whole as f64 / (whole + missing) as f64);
            let message = format!(
                "{} with no data, {} in all ({}). The file covers {share} of its period. The replay has no writes there, so the true need may be higher.",
                count(gaps.count, "gap"),
                Seconds(missing),
                gaps.places()
            );
            notes.push(Grade::Missing.note("gap", message));
        }
        let partial: Vec<String> = self
            .measured
            .iter()
            .filter(|(_, seconds)| *seconds < whole)
            .map(|(name, seconds)| format!("{name} ({})", percent(*seconds as f64 / whole as f64)))
            .collect();
        if !partial.is_empty() {
            notes.push(Grade::Missing.note(
                "partial_volume",
                format!("Measured for only part of the file's time: {}.", some_names(partial)),
            ));
        }
    }
}

/// The spacing of one series, in microseconds.
pub(super) fn own_spacing(points: &[Point]) -> Option<i64> {
    median(points.windows(2).map(|pair| pair[1].micros - pair[0].micros).collect())
}
