//! How long each sample lasted, and how many bytes it stands for.

use super::counters::differences;
use super::findings::{Fault, Findings};
use super::repair::{Point, own_spacing};
use super::{median, step_of};
use crate::import::{ValueKind, ValueUnit};
use crate::limits::BYTES_PER_SECOND;
use crate::units::Seconds;
use crate::units::stamp::SECOND;

/// Bytes written from one microsecond to another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub start: i64,
    pub end: i64,
    pub bytes: f64,
}

/// `points` rise strictly in time, and `spacing` is the file's usual time between them.
pub(super) fn spans(
    points: &[Point],
    unit: ValueUnit,
    spacing: i64,
    stamps_end: bool,
    findings: &mut Findings,
) -> Vec<Span> {
    let mut spans = match unit.kind {
        ValueKind::Counter => differences(points, unit, findings),
        kind => {
            let lengths = lengths(points, spacing, stamps_end);
            let span = |(point, length): (&Point, i64)| {
                let start = if stamps_end { point.micros - length } else { point.micros };
                let seconds = if kind == ValueKind::PerSecond { length as f64 / SECOND as f64 } else { 1.0 };
                Span { start, end: start + length, bytes: point.value * seconds }
            };
            points.iter().zip(lengths).map(span).collect()
        }
    };
    spans.retain(|span| {
        let possible = (0.0..=BYTES_PER_SECOND * ((span.end - span.start).max(SECOND) as f64 / SECOND as f64))
            .contains(&span.bytes);
        if !possible {
            findings.add(Fault::Impossible, span.start);
        }
        possible
    });
    drop_steps_back(&mut spans, findings);
    if unit.kind == ValueKind::Counter || points.first().is_some_and(|point| point.length.is_some()) {
        let length = |span: &Span| span.end - span.start;
        // A clock of whole seconds makes a short sample look twice as long now and then.
        for three in spans
            .windows(3)
            .filter(|it| length(&it[1]) >= 6 * SECOND)
            .filter(|it| length(&it[1]) * 10 >= length(&it[0]).max(length(&it[2])) * 19)
        {
            findings.add(Fault::Long, three[1].end);
        }
    }
    spans
}

/// A kernel's 32-bit count of sectors sometimes steps back a little, and the tool that reads it takes that for a wrap.
fn drop_steps_back(spans: &mut Vec<Span>, findings: &mut Findings) {
    const WRAP: f64 = 512.0 * 4_294_967_296.0;
    // A total over several devices can have several at once.
    let is_wrap = |span: &Span| {
        (0.98 * WRAP..8.1 * WRAP).contains(&span.bytes)
            && (span.bytes / WRAP - (span.bytes / WRAP).round()).abs() < 0.02
    };
    let wraps = spans.iter().filter(|span| is_wrap(span)).count();
    let rate = |span: &Span| span.bytes / (span.end - span.start) as f64;
    if wraps > 0 && wraps * 2 < spans.len() {
        let most = spans.iter().filter(|span| !is_wrap(span)).map(rate).fold(0.0, f64::max);
        spans.retain(|span| {
            let is_false = is_wrap(span) && rate(span) > 20.0 * most;
            if is_false {
                findings.add(Fault::SteppedBack, span.end);
            }
            !is_false
        });
    }
}

/// The usual length, or that of much longer samples if many of them cover a quarter of the time.
pub(super) fn typical_length(spans: &[Span]) -> Seconds {
    let lengths = || spans.iter().map(|span| span.end - span.start);
    let usual = median(lengths().collect()).unwrap_or(0);
    let long: Vec<i64> = lengths().filter(|length| *length >= 2 * usual).collect();
    let are_many = long.len() >= 5 && long.iter().sum::<i64>() >= lengths().sum::<i64>() / 4;
    step_of(median(long).filter(|_| are_many).unwrap_or(usual))
}

/// A sample lasts until its neighbour, unless that is so far off that the time between them is a gap.
fn lengths(points: &[Point], spacing: i64, stamps_end: bool) -> Vec<i64> {
    let steps: Vec<i64> = points.windows(2).map(|pair| pair[1].micros - pair[0].micros).collect();
    let alike = |a: i64, b: i64| a == b || (a - b).abs() <= a / 10;
    // Three equal steps in a row are a pace of their own, as where the sampling interval was changed.
    let is_pace = |index: usize| {
        let run = steps[index.saturating_sub(2)..steps.len().min(index + 3)].windows(3);
        run.into_iter().any(|three| three.iter().all(|&step| alike(steps[index], step)))
    };
    // Whole multiples of the spacing are steady too: they are what missing rows leave.
    let steady = (0..steps.len())
        .filter(|&index| {
            steps[index] == spacing
                || alike(spacing, (steps[index] - spacing / 2) % spacing + spacing / 2)
                || is_pace(index)
        })
        .count();
    let uneven = steady * 10 < steps.len() * 6;
    let mut pace =
        own_spacing(&points[..points.len().min(4)]).filter(|_| steps.len() >= 3 && is_pace(0)).unwrap_or(spacing);
    let first = pace;
    let mut lengths: Vec<i64> = (0..steps.len())
        .map(|index| {
            if alike(spacing, steps[index]) {
                pace = spacing;
            } else if is_pace(index) {
                pace = steps[index];
            }
            // On a busy host a tool that samples each second runs late, and its rate then covers all the time since.
            let runs_late = stamps_end && pace <= 2 * SECOND;
            let longest = if uneven || runs_late { pace * 5 } else { pace + pace * 3 / 4 };
            if steps[index] <= longest { steps[index] } else { pace }
        })
        .collect();
    lengths.insert(if stamps_end { 0 } else { lengths.len() }, if stamps_end { first } else { pace });
    let stated = |(point, length): (&Point, i64)| point.length.map_or(length, |seconds| i64::from(seconds) * SECOND);
    points.iter().zip(lengths).map(stated).collect()
}
