//! Reading a table whose rows are samples: one column per volume, or one row per volume and time.

use super::guess::unit_in_cell;
use super::plain_rows::PlainRows;
use super::rows::{Rows, operation_is_write, unknown_operation};
use super::{Column, Heading, Plan, Table};
use crate::import::formats::Reader;
use crate::import::lines::Line;
use crate::import::samples::{Habits, SampleLog};
use crate::import::timeline::usual_order;
use crate::import::{DecimalMark, ImportOptions, Reading, ValueKind, ValueUnit};
use crate::note::{quoted, some_names};
use crate::units::number::{Number, is_blank};
use crate::units::split_number;
use crate::units::stamp::Stamp;
use crate::workload::Source;
use crate::{Grade, Problem, Question};
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct SampleRows {
    rows: Rows,
    plan: Plan,
    log: SampleLog,
    /// Each chosen column, with its place in the table.
    columns: Vec<(usize, Column)>,
    volumes: BTreeMap<String, RowVolume>,
    /// For cells that have no unit of their own, under a heading that names none.
    fallback: Option<ValueUnit>,
    /// Set when headings name an amount, which may yet prove to be a running total: whether they hint at one.
    counter_hint: Option<bool>,
    skips_run: bool,
    /// For a table with a column for each volume. Its `values` come once the first row has made their series.
    plain: Option<PlainRows>,
}

/// What the rows of one volume name feed.
#[derive(Default)]
struct RowVolume {
    /// One for each chosen column.
    series: Vec<usize>,
    /// A unit in the name itself, as in a series called "sda write MB/s".
    unit: Option<ValueUnit>,
    rows: i64,
    last_micros: i64,
    restarts: usize,
}

impl SampleRows {
    pub fn new(table: &Table, mut plan: Plan, options: &ImportOptions, reading: &mut Reading) -> Result<Self, Problem> {
        let mapping = &plan.mapping;
        let mut names = BTreeSet::new();
        let mut column = |&index: &usize| {
            let mut column = plan.columns[index].clone();
            if mapping.unit.is_some() {
                (column.unit, column.times_size) = (mapping.unit, None);
            }
            if !names.insert((column.host.clone(), column.name.clone())) {
                column.name = format!("{} (column {})", column.name, index + 1);
            }
            (index, column)
        };
        let columns: Vec<(usize, Column)> = mapping.values.iter().map(&mut column).collect();
        let headings = || columns.iter().map(|(index, _)| Heading::new(&table.names[*index]));
        let units: BTreeSet<String> = columns
            .iter()
            .filter_map(|(_, column)| column.unit.or(options.unit))
            .map(|unit| unit.to_string())
            .collect();
        reading.decide("Unit", if units.is_empty() { "as each value says".to_owned() } else { some_names(units) });
        if mapping.unit.is_none() && !plan.binary && headings().any(|heading| heading.has_decimal_prefix()) {
            plan.notes.push(Grade::Assumed.note("decimal_prefix", "kB, MB and GB are read as powers of 1,000. If the source counts in 1,024s, change the unit to KiB, MiB or GiB."));
        }
        let names_amounts = mapping.unit.is_none()
            && columns.iter().all(|(_, column)| column.unit.is_some_and(|unit| unit.kind == ValueKind::PerSample));
        let counter_hint = names_amounts.then(|| headings().all(|heading| heading.is_counter()));

        let first_time = mapping.time.last().and_then(|&column| table.cells(column).next()).unwrap_or_default();
        let habits = Habits {
            untimed: mapping.time.is_empty(),
            usual_order: plan.habits.usual_order.or(Some(usual_order(first_time))),
            usual_mark: plan.habits.usual_mark.or((table.separator != b';').then_some(DecimalMark::Point)),
            ..plan.habits
        };
        let mut log = SampleLog::new(habits, options);
        log.notes = std::mem::take(&mut plan.notes);
        let (rows, mapping) = (Rows::new(table), &plan.mapping);
        let is_plain = mapping.time == [0]
            && mapping.volume.is_empty()
            && mapping.operation.or(plan.unit_column).is_none()
            && !(plan.first_is_since_boot || plan.restarts_are_volumes || plan.year.is_some())
            && columns.iter().all(|(_, column)| column.times_size.is_none() && column.unit.or(options.unit).is_some())
            && table.separator != b' '
            && rows.has_no_timed_titles(plan.time_unit);
        let plain = is_plain.then(|| PlainRows::new(table.separator, table.names.len(), plan.time_unit));
        Ok(Self {
            plain,
            rows,
            plan,
            log,
            columns,
            volumes: BTreeMap::new(),
            fallback: options.unit,
            counter_hint,
            skips_run: false,
        })
    }

    fn read_row(&mut self, line: Line<'_>) -> Result<(), Problem> {
        let (plan, cells, log) = (&self.plan, &self.rows.cells, &mut self.log);
        if let Some(column) = plan.mapping.operation {
            let operation = cells.get(column);
            match operation_is_write(&operation, plan.mapping.write_code.as_deref()) {
                Some(true) => {}
                Some(false) => return Ok(()),
                None => {
                    log.skipped.add(line, || unknown_operation(&operation));
                    return Ok(());
                }
            }
        }
        let stamp = match plan.mapping.time[..] {
            [] => None,
            ref columns => match self.rows.stamp(columns, plan.time_unit, line, &mut log.skipped) {
                Some(stamp) => {
                    Some(Stamp { day: plan.year.map_or(stamp.day, |year| stamp.day.in_year(year)), ..stamp })
                }
                None => return Ok(()),
            },
        };
        let key = cells.joined(&plan.mapping.volume, " ");
        if !self.volumes.contains_key(&*key) {
            self.volumes.insert(
                key.to_string(),
                RowVolume { unit: Heading::new(&key).unit(plan.binary), ..RowVolume::default() },
            );
        }
        let Some(volume) = self.volumes.get_mut(&*key) else { return Ok(()) };
        let stamp = stamp.unwrap_or(Stamp::elapsed(volume.rows));
        volume.rows += 1;
        if plan.restarts_are_volumes
            && stamp.micros < std::mem::replace(&mut volume.last_micros, stamp.micros)
            && stamp.day == crate::units::stamp::Day::Elapsed
        {
            volume.restarts += 1;
            volume.series.clear();
        }
        if volume.series.is_empty() {
            let host = plan.host_column.map(|column| cells.get(column));
            let own: Vec<usize> =
                plan.mapping.volume.iter().copied().filter(|column| Some(*column) != plan.host_column).collect();
            let own = cells.joined(&own, " ");
            for (_, column) in &self.columns {
                let name = match (own.trim(), self.columns.len(), volume.restarts) {
                    ("", _, 0) => column.name.clone(),
                    ("", _, restarts) => format!("{} {}", column.name, restarts + 1),
                    (own, 1, _) => own.to_owned(),
                    (own, ..) => format!("{own} {}", column.name),
                };
                volume.series.push(log.series(host.as_deref().or(column.host.as_deref()), &name, column.excluded)?);
            }
        }
        if std::mem::take(&mut self.skips_run) && log.drops_first_report() {
            return Ok(());
        }

        let row = log.row(stamp, line.number, None)?;
        let row_unit = plan
            .unit_column
            .filter(|_| plan.mapping.unit.is_none())
            .and_then(|column| unit_in_cell(&cells.get(column), plan.binary));
        for ((index, column), &series) in self.columns.iter().zip(&volume.series) {
            let cell = cells.get(*index);
            if is_blank(&cell) {
                continue;
            }
            let (number, own_unit) = match split_number(&cell) {
                (number, unit)
                    if !unit.is_empty()
                        && let Some(unit) = unit_in_cell(unit, plan.binary) =>
                {
                    (number, Some(unit))
                }
                _ => (&*cell, None),
            };
            // "1.2 MB" under a heading that says "per second" is a rate still.
            let own_unit = own_unit.map(|own| match column.unit.or(self.fallback) {
                Some(outer) if own.kind == ValueKind::PerSample => ValueUnit { kind: outer.kind, ..own },
                _ => own,
            });
            let mut unit = match own_unit.or(row_unit).or(column.unit).or(volume.unit).or(self.fallback) {
                Some(unit) => unit,
                None if Number::parse(number).is_none_or(|number| number.value == 0.0) => ValueUnit::amount(1.0),
                None => return Err(unit_question(&column.name)),
            };
            if let Some((size_column, bytes)) = column.times_size {
                let size = cells.get(size_column);
                match Number::parse(&size).filter(|size| size.unsure != Some(DecimalMark::Comma)) {
                    Some(size) => unit.bytes *= size.value * bytes,
                    None if Number::parse(number).is_some_and(|count| count.value == 0.0) => {}
                    None => {
                        log.skipped.add(line, || format!("{} is not a clear I/O size", quoted(&size)));
                        continue;
                    }
                }
            }
            log.add(series, row, number, unit, line)?;
        }
        Ok(())
    }

    /// "Bytes written" heads both amounts per sample and running totals, which differ by orders of magnitude.
    fn settle_running_totals(&mut self, reading: &mut Reading) -> Result<(), Problem> {
        let is_amount = |log: &mut SampleLog| {
            log.all_series().iter().all(|series| series.unit.is_none_or(|unit| unit.kind == ValueKind::PerSample))
        };
        if !is_amount(&mut self.log) {
            return Ok(());
        }
        let (rises, falls) = self.log.rises_and_falls()?;
        let always_rises = rises >= 5 && falls * 8 <= rises;
        let is_counter = match (self.counter_hint, self.fallback) {
            (Some(_), Some(unit)) if unit.kind == ValueKind::Counter => true,
            (Some(true), None) if falls <= rises => true,
            (Some(true), None) => {
                let message = format!(
                    "{} is named like a running total, but its values fall more often than they rise.",
                    quoted(&self.columns[0].1.name)
                );
                return Err(Problem::ask(Question::Unit, message));
            }
            (Some(false), None) if always_rises => {
                let message = format!(
                    "The values of {} only ever rise. They could be a running total, or amounts per sample.",
                    quoted(&self.columns[0].1.name)
                );
                return Err(Problem::ask(Question::Unit, message));
            }
            _ => false,
        };
        if is_counter {
            self.log.all_series().iter_mut().for_each(|series| series.count_as_running_total());
            reading.decide("Values", "running totals");
        } else if always_rises {
            self.log.notes.push(Grade::Warning.note("rising_values", "The values only ever rise, but were read as amounts per sample. If they are a running total, change the unit to a counter."));
        }
        Ok(())
    }
}

pub(super) fn unit_question(column: &str) -> Problem {
    let message = match Heading::new(column) {
        heading if heading.is_operations() => {
            format!("{} counts operations, and the file does not say how large one is.", quoted(column))
        }
        heading if heading.has_data_word() => {
            format!("The unit of {} is not clear: bits or bytes, an amount or a rate.", quoted(column))
        }
        _ => format!("The file does not say what unit {} is in.", quoted(column)),
    };
    Problem::ask(Question::Unit, message)
}

impl Reader for SampleRows {
    fn read(&mut self, mut block: &[u8], lines_read: &mut u64) -> Result<(), Problem> {
        loop {
            if let Some(plain) = self.plain.as_mut().filter(|_| self.rows.is_between_rows(*lines_read)) {
                if let Some(volume) = self.volumes.get("").filter(|_| plain.values.is_empty()) {
                    let value = |((at, column), series): (&(usize, Column), &usize)| {
                        Some((*at, *series, column.unit.or(self.fallback)?))
                    };
                    plain.values = self.columns.iter().zip(&volume.series).filter_map(value).collect();
                }
                plain.scan(&mut block, lines_read, &mut self.log)?;
            }
            let Some(line) = Line::take(&mut block, lines_read) else { return Ok(()) };
            if self.rows.take(line, &mut self.log.skipped)? {
                self.skips_run |= std::mem::take(&mut self.rows.after_header) && self.plan.first_is_since_boot;
                self.read_row(line)?;
            }
        }
    }

    fn finish(mut self: Box<Self>, reading: &mut Reading) -> Result<Source, Problem> {
        self.rows.finish()?;
        self.settle_running_totals(reading)?;
        self.log.finish(reading)
    }
}
