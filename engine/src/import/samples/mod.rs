//! What every sampled format reads into: rows with times, and a series of values for each volume.

mod grid;
mod repair;
mod spans;
mod store;

use super::limits::{PACKED_SAMPLE_BYTES, RECORD_CELLS, SAMPLES, VOLUMES};
use super::lines::Line;
use super::skipped::Skipped;
use super::timeline::{Calendar, whole_seconds};
use super::{DateOrder, DecimalMark, ImportOptions, Reading, ValueKind, ValueUnit};
use crate::note::quoted;
use crate::sort::Sort;
use crate::units::number::{MarkEvidence, Number, is_blank};
use crate::units::stamp::{DAY, SECOND, Stamp};
use crate::units::{Bytes, Clock, Period, Seconds, grouped};
use crate::workload::{Source, Volume};
use crate::{Choice, Grade, Note, Problem, Question};
use repair::{Findings, Point};
use std::collections::BTreeMap;
use store::{Sample, Store};

/// Samples are packed each time that this many more have come.
const PACKED_EVERY: u64 = 1 << 21;

/// The habits of the program that wrote a file.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Habits {
    /// A row's time is the end of its sample, as with every tool that prints what it has just measured.
    pub stamps_end: bool,
    /// Rows carry their ordinal in place of a time.
    pub untimed: bool,
    /// A volume that a row does not list was idle, and not unmeasured.
    pub absent_is_idle: bool,
    pub usual_order: Option<DateOrder>,
    pub usual_mark: Option<DecimalMark>,
}

pub(super) struct SampleLog {
    pub habits: Habits,
    pub skipped: Skipped,
    pub notes: Vec<Note>,
    options: ImportOptions,
    rows: Vec<Row>,
    series: Vec<Series>,
    by_name: BTreeMap<(Option<String>, String), usize>,
    marks: MarkEvidence,
    /// The series that was last asked for. Reports list their volumes in the same order each time.
    last_series: usize,
    samples: u64,
    /// Those that are not zero.
    busy_samples: u64,
    packed_bytes: usize,
    good_lines: u64,
    last_good_line: u64,
    first_reports: u64,
}

struct Row {
    stamp: Stamp,
    line: u64,
    /// The sample's length in seconds, where the file states it.
    length: Option<u32>,
}

pub(super) struct Series {
    pub volume: Volume,
    /// Set by the first value.
    pub unit: Option<ValueUnit>,
    samples: Store,
}

impl SampleLog {
    pub fn new(habits: Habits, options: &ImportOptions) -> Self {
        Self {
            habits,
            skipped: Skipped::default(),
            notes: Vec::new(),
            options: options.clone(),
            rows: Vec::new(),
            series: Vec::new(),
            by_name: BTreeMap::new(),
            marks: MarkEvidence::default(),
            last_series: 0,
            samples: 0,
            busy_samples: 0,
            packed_bytes: 0,
            good_lines: 0,
            last_good_line: 0,
            first_reports: 0,
        }
    }

    /// The row for a time: the last one again if it is the same.
    #[inline]
    pub fn row(&mut self, stamp: Stamp, line: u64, length: Option<u32>) -> Result<u32, Problem> {
        if self.rows.last().is_none_or(|last| (last.stamp, last.length) != (stamp, length)) {
            if self.rows.len() >= SAMPLES {
                return Err(too_many_samples().at_line(line));
            }
            self.rows.push(Row { stamp, line, length });
        }
        Ok(self.rows.len() as u32 - 1)
    }

    pub fn series(&mut self, host: Option<&str>, name: &str, excluded: Option<&str>) -> Result<usize, Problem> {
        let next = self.series.len();
        let likely = (self.last_series + 1) % next.max(1);
        if self.series.get(likely).is_some_and(|it| it.volume.name == name && it.volume.host.as_deref() == host) {
            self.last_series = likely;
            return Ok(likely);
        }
        let index = *self.by_name.entry((host.map(str::to_owned), name.to_owned())).or_insert(next);
        if index == next {
            check_volume_count(next + 1)?;
            let volume = Volume { excluded: excluded.map(str::to_owned), ..Volume::new(host, name) };
            self.series.push(Series { volume, unit: None, samples: Store::default() });
        }
        self.last_series = index;
        Ok(index)
    }

    pub fn all_series(&mut self) -> &mut [Series] {
        &mut self.series
    }

    /// Whether a report that is the average since boot is to be left out.
    pub fn drops_first_report(&mut self) -> bool {
        self.first_reports += u64::from(!self.options.keep_first_report);
        !self.options.keep_first_report
    }

    /// Adds a cell's value. A blank one is missing data.
    pub fn add(&mut self, series: usize, row: u32, text: &str, unit: ValueUnit, line: Line<'_>) -> Result<(), Problem> {
        match Number::parse(text) {
            Some(number) => return self.add_spelt(series, row, (number, text.as_bytes()), unit, line),
            None if is_blank(text) => {}
            None => self.skipped.add(line, || format!("{} is not a number", quoted(text))),
        }
        Ok(())
    }

    /// The same, for a cell that has been parsed.
    #[inline(always)]
    pub fn add_spelt(
        &mut self,
        series: usize,
        row: u32,
        (number, text): (Number, &[u8]),
        unit: ValueUnit,
        line: Line<'_>,
    ) -> Result<(), Problem> {
        self.marks.observe(number, line.number, text);
        self.add_number(series, row, number, unit, line)
    }

    #[inline(always)]
    pub fn add_number(
        &mut self,
        series: usize,
        row: u32,
        number: Number,
        unit: ValueUnit,
        line: Line<'_>,
    ) -> Result<(), Problem> {
        let series = &mut self.series[series];
        // A zero is the same in any unit, and is often written without one.
        if number.value != 0.0 && series.unit.get_or_insert(unit).kind != unit.kind {
            return Err(mixed_units(&series.volume.name).at_line(line.number));
        }
        series.samples.push(Sample { bytes: number.value * unit.bytes, row, unsure: number.unsure });
        self.samples += 1;
        if std::mem::replace(&mut self.last_good_line, line.number) != line.number {
            self.good_lines += 1;
        }
        self.busy_samples += u64::from(number.value != 0.0);
        if self.samples.is_multiple_of(PACKED_EVERY) {
            self.pack().map_err(|it| it.at_line(line.number))
        } else {
            Ok(())
        }
    }

    #[cold]
    fn pack(&mut self) -> Result<(), Problem> {
        for series in &mut self.series {
            self.packed_bytes += series.samples.pack(series.unit.map_or(1.0, |unit| unit.bytes));
        }
        if self.series.iter().any(|series| series.samples.count > SAMPLES) {
            return Err(too_many_samples());
        }
        if self.packed_bytes > PACKED_SAMPLE_BYTES {
            let message = format!(
                "By this line the file has {} samples, which fill the {} that Lagline has for them. Split it into a file for each day, or export fewer volumes.",
                grouped(self.samples),
                Bytes(PACKED_SAMPLE_BYTES as u64)
            );
            return Err(Problem::new("too_large", message));
        }
        Ok(())
    }

    /// How often values go up, and how often down, from one row to the next in time.
    pub fn rises_and_falls(&self) -> Result<(usize, usize), Problem> {
        let (calendar, mark) = (self.calendar()?, self.mark()?);
        let (mut rises, mut falls) = (0, 0);
        for series in &self.series {
            let mut points = self.points(series, calendar, mark, SECOND);
            points.order_by_key(|point| point.micros);
            rises += points.windows(2).filter(|pair| pair[1].value > pair[0].value).count();
            falls += points.windows(2).filter(|pair| pair[1].value < pair[0].value).count();
        }
        Ok((rises, falls))
    }

    fn calendar(&self) -> Result<Calendar, Problem> {
        let stamps: Vec<Stamp> = self.rows.iter().map(|row| row.stamp).collect();
        Calendar::decide(&stamps, self.options.date_order, self.habits.usual_order.unwrap_or(DateOrder::MonthFirst))
    }

    fn mark(&self) -> Result<DecimalMark, Problem> {
        self.marks.decide(self.options.decimal_mark, self.habits.usual_mark)
    }

    /// A series in file order, with its times and numbers settled. Ordinals count in `ordinal_step`.
    fn points(&self, series: &Series, calendar: Calendar, mark: DecimalMark, ordinal_step: i64) -> Vec<Point> {
        let mut previous = None;
        let mut point = |sample: &Sample| {
            let row = &self.rows[sample.row as usize];
            let micros = if self.habits.untimed {
                row.stamp.micros.checked_mul(ordinal_step)?
            } else {
                calendar.micros(row.stamp, previous)?
            };
            previous = Some(micros);
            let value = if sample.unsure == Some(mark.other()) { sample.bytes * 1000.0 } else { sample.bytes };
            Some(Point { micros, value, line: row.line, length: row.length })
        };
        let mut samples = series.samples.all();
        if self.habits.absent_is_idle {
            let mut listed = vec![false; self.rows.len()];
            samples.iter().for_each(|sample| listed[sample.row as usize] = true);
            let absent = (0..).zip(listed).filter(|(_, listed)| !listed);
            samples.to_mut().extend(absent.map(|(row, _)| Sample { bytes: 0.0, row, unsure: None }));
            samples.to_mut().order_by_key(|sample| sample.row);
        }
        let mut points = Vec::with_capacity(samples.len());
        for sample in samples.iter() {
            if let Some(point) = point(sample) {
                points.push(point);
            }
        }
        points
    }

    pub fn finish(mut self, reading: &mut Reading) -> Result<Source, Problem> {
        if self.samples == 0 && self.first_reports > 0 {
            return Err(Problem::new(
                "no_samples",
                "This file has only the first report, which is the average since boot. Collect it with an interval, such as: iostat -dxt 10",
            ));
        }
        self.skipped.report(self.good_lines, &mut self.notes)?;
        // A volume that a report leaves out has a sample there too, which takes no room but takes time.
        if self.habits.absent_is_idle && self.rows.len() as u64 * self.series.len() as u64 > PACKED_SAMPLE_BYTES as u64
        {
            let message = "This file has over 1,000 million samples, counting each volume in each report. Split it into a file for each day.";
            return Err(Problem::new("too_large", message));
        }
        let (calendar, mark) = (self.calendar()?, self.mark()?);
        let stated = self.stated_interval()?;
        let ordinal_step = stated.unwrap_or(SECOND);
        let (mut spacings, mut last_points) = (repair::Spacings::default(), None);
        for series in self.series.iter().rev() {
            spacings.add(last_points.insert(self.points(series, calendar, mark, ordinal_step)));
        }
        let Some(spacing) = spacings.median().or(stated) else {
            return Err(Problem::ask(
                Question::SampleInterval,
                "Every row has the same time, so the file does not say how long a sample is.",
            ));
        };

        let mut findings = Findings::new(calendar.local());
        let too_many = if self.samples > SAMPLES as u64 { self.busy_samples.div_ceil(RECORD_CELLS as u64) } else { 1 };
        let mut grid = grid::Grid::joining(too_many);
        let (mut volumes, mut covered, mut longest) = (Vec::new(), Vec::new(), Seconds(1));
        for mut series in std::mem::take(&mut self.series) {
            let unit = series.unit.unwrap_or(ValueUnit::amount(1.0));
            let mut points = last_points.take().unwrap_or_else(|| self.points(&series, calendar, mark, ordinal_step));
            series.samples = Store::default();
            let spacing =
                repair::put_in_order(&mut points, unit.kind, spacing, stated, self.habits.stamps_end, &mut findings)?;
            let spans = spans::spans(&points, unit, spacing, self.habits.stamps_end, &mut findings);
            longest = longest.max(spans::typical_length(&spans));
            let (cells, periods) = grid.place(&spans, spacing)?;
            findings.measured(&series.volume.name, &periods);
            volumes.push(Volume {
                cells,
                covered: periods.clone(),
                span: periods.iter().copied().reduce(Period::hull).unwrap_or_default(),
                ..series.volume
            });
            covered = Period::union([covered, periods].concat());
        }
        let Some(span) = covered.iter().copied().reduce(Period::hull) else {
            return Err(findings.why_nothing_is_left());
        };

        for volume in &mut volumes {
            // A volume that is mostly gaps is one that the file lists only when it writes.
            if Period::common([volume.span], &covered) == volume.covered || volume.covered.len() > 1_000 {
                volume.covered = Vec::new();
            }
        }
        if grid.is_joining() {
            longest = longest.max(grid.step());
            let message = format!(
                "The file has {} samples, which is so many that it is kept in intervals of {longest}. Shorter bursts are not shown.",
                grouped(self.samples)
            );
            self.notes.push(Grade::Assumed.note("coarsened", message));
        }

        calendar.report(self.rows.first().map(|row| row.stamp), reading, &mut self.notes);
        reading.decide("Decimal mark", mark.label());
        reading.decide("Sample interval", longest);
        self.notes.extend(self.first_report_note());
        findings.report(&covered, &mut self.notes);
        let mut source = Source {
            clock: calendar.clock,
            utc_offset: calendar.local().offset,
            later_offset: calendar.later_offset(),
            step: grid.step(),
            sample_interval: longest,
            span,
            covered,
            volumes,
            notes: self.notes,
            ..Source::default()
        };
        // Times of day can run back past the first midnight, and a first sample can start before its clock's zero.
        if calendar.clock == Clock::TimeOfDay && span.from.0 < 0 {
            source.shift(-span.from.0.div_euclid(DAY / SECOND) * (DAY / SECOND));
        } else if calendar.clock == Clock::Elapsed && span.from.0 < 0 {
            source.shift(-span.from.0);
        }
        Ok(source)
    }

    /// The sample length that the user or the rows state, in microseconds.
    fn stated_interval(&self) -> Result<Option<i64>, Problem> {
        let from_rows = self.rows.iter().find_map(|row| row.length).map(u64::from);
        match self.options.sample_interval.map(|interval| interval.0).or(from_rows) {
            Some(seconds @ 1..=31_622_400)
                if seconds as i64 * self.rows.len() as i64 <= crate::units::stamp::LAST_SECOND =>
            {
                Ok(Some(seconds as i64 * SECOND))
            }
            Some(_) => {
                Err(Problem::ask(Question::SampleInterval, "The time between samples must be from 1 s to a year."))
            }
            None if self.habits.untimed => Err(Problem::ask(
                Question::SampleInterval,
                "This file has no times, so it does not say how far apart its samples are.",
            )),
            None => Ok(None),
        }
    }

    fn first_report_note(&self) -> Option<Note> {
        let which = match self.first_reports {
            0 => return None,
            1 => "The first report".to_owned(),
            runs => format!("The first report of each of {runs} runs"),
        };
        Some(Grade::LeftOut.note("since_boot", format!("{which} was left out, because it is the average since boot.")))
    }
}

impl Series {
    pub fn count_as_running_total(&mut self) {
        self.unit = self.unit.map(|unit| ValueUnit { kind: ValueKind::Counter, ..unit });
    }
}

#[cold]
fn mixed_units(volume: &str) -> Problem {
    Problem::new("mixed_units", format!("{} has both rates and amounts among its values.", quoted(volume)))
}

#[cold]
fn too_many_samples() -> Problem {
    let message = format!(
        "A file can hold {} times, or samples of one volume, at most. Split it, or export a shorter time.",
        grouped(SAMPLES as u64)
    );
    Problem::new("too_large", message)
}

pub(super) fn check_volume_count(volumes: usize) -> Result<(), Problem> {
    if volumes > VOLUMES {
        let message = format!(
            "A file can name {} volumes at most. Check which column names the volume.",
            grouped(VOLUMES as u64)
        );
        return Err(Problem::ask(Question::Columns, message));
    }
    Ok(())
}

fn median(mut values: Vec<i64>) -> Option<i64> {
    let middle = values.len().checked_sub(1)? / 2;
    // Most often nearly all are the same.
    if values.iter().filter(|value| **value == values[middle]).count() * 2 > values.len() {
        return Some(values[middle]);
    }
    Some(*values.select_nth_unstable(middle).1)
}

fn step_of(spacing: i64) -> Seconds {
    whole_seconds(spacing).max(Seconds(1))
}
