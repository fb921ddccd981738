//! iostat's text, from Linux, AIX and Solaris: reports of one line per device, each perhaps under a time.

use super::sysstat::{banner, human_value, new_log, position, settle_total, write_column};
use super::{Reader, any_line, each_line};
use crate::import::lines::Line;
use crate::import::samples::SampleLog;
use crate::import::{ImportOptions, Reading, ValueUnit};
use crate::units::number::Number;
use crate::units::stamp::Stamp;
use crate::workload::Source;
use crate::{Grade, Problem};

pub(super) fn open(head: &[u8], options: &ImportOptions) -> Option<Box<dyn Reader>> {
    let reader = || Iostat {
        log: new_log(options),
        host: None,
        table: None,
        time: None,
        row: None,
        reports: 0,
        runs: 0,
        starts_run: true,
        wrapped_name: None,
        timed: false,
        in_megabytes: false,
    };
    let is_cpu_report = |line: &str| line.starts_with("avg-cpu:");
    any_line(head, |line| header(line).is_some() || is_cpu_report(line)).then(|| Box::new(reader()) as Box<dyn Reader>)
}

struct Iostat {
    log: SampleLog,
    host: Option<String>,
    /// The table of writes that the next lines belong to.
    table: Option<Header>,
    time: Option<Stamp>,
    /// `None` for a report that is left out.
    row: Option<u32>,
    reports: i64,
    runs: i64,
    starts_run: bool,
    /// Old versions put a long device name on a line of its own.
    wrapped_name: Option<String>,
    timed: bool,
    in_megabytes: bool,
}

#[derive(Clone, Copy)]
struct Header {
    width: usize,
    device: usize,
    writes: Option<(usize, ValueUnit)>,
    /// AIX puts the time on each row.
    time: Option<usize>,
}

fn header(line: &str) -> Option<Header> {
    let names: Vec<&str> = line.split_whitespace().take(64).filter(|name| *name != "%").collect();
    let device = ["Device", "Device:", "Disks:"].iter().find_map(|name| position(&names, name))?;
    let is_figures = names.iter().any(|name| name.contains("/s") || *name == "tps" || *name == "%util");
    let time = position(&names, "time");
    (is_figures && (device == 0 || device == names.len() - 1) && time != Some(0)).then(|| Header {
        width: names.len(),
        device,
        writes: write_column(&names),
        time,
    })
}

impl Iostat {
    fn line(&mut self, text: &str, line: Line<'_>) -> Result<(), Problem> {
        let mut cells = Vec::with_capacity(24);
        if text.is_ascii() {
            cells.extend(text.split_ascii_whitespace())
        } else {
            cells.extend(text.split_whitespace())
        }
        // Nearly every line is a device's: a name, and then figures alone.
        let is_figures = |rest: &str| rest.bytes().all(|byte| byte.is_ascii_digit() || b" .,".contains(&byte));
        if let Some(table) =
            self.table.filter(|table| table.device == 0 && table.width == cells.len() && table.width > 4)
            && !cells[0].ends_with(':')
            && is_figures(&text[cells[0].len()..])
        {
            self.device_line(table, cells, line)?;
        } else if let Some((host, _)) = banner(text) {
            (self.host, self.starts_run, self.table) = (Some(host.to_owned()), true, None);
        } else if let Some(header) = header(text) {
            self.table = header.writes.map(|_| header);
            if let Some((_, unit)) = header.writes {
                self.in_megabytes |= unit.bytes > 1024.0;
                self.begin_report(header.time.is_some(), line)?;
            }
        } else if cells.first().is_some_and(|first| first.ends_with(':') && *first != "Time:")
            || text.starts_with("extended ")
        {
            self.table = None;
        } else if let Some(stamp) = Stamp::written(text.trim_start_matches("Time:").trim_start_matches("zzz ***"))
            .filter(|_| text.contains([':', '時', '时', '시', '.']))
        {
            (self.time, self.table) = (Some(stamp), None);
        } else if let Some(table) = self.table {
            self.device_line(table, cells, line)?;
        }
        Ok(())
    }

    fn begin_report(&mut self, rows_have_times: bool, line: Line<'_>) -> Result<(), Problem> {
        let time = self.time.take();
        self.reports += 1;
        if self.reports == 1 {
            self.timed = time.is_some() || rows_have_times;
        }
        self.row = match time.filter(|_| self.timed) {
            _ if std::mem::take(&mut self.starts_run) && self.log.drops_first_report() => {
                // A script may print the date once before each run, and it then serves the next report.
                (self.time, self.runs) = (time, self.runs + 1);
                None
            }
            Some(stamp) => Some(self.log.row(stamp, line.number, None)?),
            None if rows_have_times => Some(0),
            None if self.timed => {
                self.log.skipped.add(line, || "This report has no readable time above it".to_owned());
                None
            }
            None => Some(self.log.row(Stamp::elapsed(self.reports - 1), line.number, None)?),
        };
        Ok(())
    }

    fn device_line(&mut self, table: Header, cells: Vec<&str>, line: Line<'_>) -> Result<(), Problem> {
        let wrapped = self.wrapped_name.take();
        let mut cells = cells;
        wrapped.iter().for_each(|name| cells.insert(0, name));
        let (Some(mut row), Some((column, unit))) = (self.row, table.writes) else { return Ok(()) };
        match cells[..] {
            [] => return Ok(()),
            [name] if line.ended && Number::parse(name).is_none() => {
                self.wrapped_name = Some(name.to_owned());
                return Ok(());
            }
            _ => {}
        }
        let time = table.time.map(|column| cells.get(column).and_then(|cell| Stamp::written(cell)));
        if cells.len() != table.width || time == Some(None) {
            self.log
                .skipped
                .add(line, || format!("The line has {} fields where its header has {}", cells.len(), table.width));
            return Ok(());
        }
        if let Some(stamp) = time.flatten() {
            row = self.log.row(stamp, line.number, None)?;
        }
        let series = self.log.series(self.host.as_deref(), cells[table.device], None)?;
        let (value, unit) = human_value(cells[column], unit);
        self.log.add(series, row, value, unit, line)
    }
}

impl Reader for Iostat {
    fn read(&mut self, block: &[u8], lines_read: &mut u64) -> Result<(), Problem> {
        each_line(block, lines_read, |text, line| self.line(text, line))
    }

    fn finish(mut self: Box<Self>, reading: &mut Reading) -> Result<Source, Problem> {
        if self.reports == 0 {
            settle_total(&mut self.log, "iostat -dxkt 10")?;
        }
        self.log.habits.untimed = !self.timed;
        // `iostat -z` leaves idle devices out.
        self.log.habits.absent_is_idle = true;
        if self.runs >= 3 && self.reports <= 3 * self.runs {
            self.log.notes.push(Grade::Warning.note("spot_samples", "iostat was started again for every sample or two, so it saw only moments. Each rate is taken to hold until the next, and bursts between them are missed."));
        }
        if self.in_megabytes {
            self.log.notes.push(Grade::Info.note(
                "coarse_values",
                "iostat -m rounds to 0.01 MiB/s, which blurs a quiet disk. Use -k for finer figures.",
            ));
        }
        self.log.finish(reading)
    }
}
