//! `iostat -o JSON` and `sadf -j`. Each report is parsed alone, so a capture that was stopped midway still reads.

use super::sysstat::{new_log, settle_total, write_column};
use super::{Reader, each_line};
use crate::Problem;
use crate::import::lines::Line;
use crate::import::samples::SampleLog;
use crate::import::{ImportOptions, Reading};
use crate::limits::LINE_BYTES;
use crate::note::quoted;
use crate::units::number::Number;
use crate::units::stamp::Stamp;
use crate::workload::Source;
use serde_json::Value;

/// `{"sysstat": {"hosts": [{` is this deep, and a report in its `"statistics": [` two deeper.
const HOST_DEPTH: usize = 4;

pub(super) fn open(head: &[u8], options: &ImportOptions) -> Option<Box<dyn Reader>> {
    let first_key = head.trim_ascii_start().strip_prefix(b"{")?.trim_ascii_start();
    let reader = || Json {
        log: new_log(options),
        depth: 0,
        in_string: false,
        escaped: false,
        held: String::new(),
        host: None,
        reports: 0,
        starts_run: true,
        last_line: 0,
    };
    first_key.starts_with(b"\"sysstat\"").then(|| Box::new(reader()) as Box<dyn Reader>)
}

struct Json {
    log: SampleLog,
    depth: usize,
    in_string: bool,
    escaped: bool,
    /// The text of the host's own keys, and then of each report in turn.
    held: String,
    host: Option<String>,
    reports: i64,
    starts_run: bool,
    last_line: u64,
}

impl Json {
    fn line(&mut self, text: &str, line: Line<'_>) -> Result<(), Problem> {
        self.last_line = line.number;
        for c in text.chars() {
            self.held.push(c);
            if self.in_string {
                self.in_string = c != '"' || self.escaped;
                self.escaped = c == '\\' && !self.escaped;
            } else if c == '"' {
                self.in_string = true;
            } else if c == '{' || c == '[' {
                self.depth += 1;
                self.opened(c);
            } else if c == '}' || c == ']' {
                if self.depth == HOST_DEPTH + 2 {
                    self.report(Line { ended: true, ..line })?;
                }
                self.depth = self.depth.saturating_sub(1);
            }
        }
        if self.held.len() > LINE_BYTES {
            return Err(Problem::new("damaged", "A report in this JSON is never closed.").at_line(line.number));
        }
        Ok(())
    }

    fn opened(&mut self, bracket: char) {
        if self.depth == HOST_DEPTH + 1
            && let Ok(host) = serde_json::from_str::<Value>(&format!("{}]}}", self.held))
        {
            (self.host, self.starts_run) = (host["nodename"].as_str().map(str::to_owned), true);
        }
        if self.depth == HOST_DEPTH || self.depth == HOST_DEPTH + 2 {
            self.held = bracket.to_string();
        }
    }

    fn report(&mut self, line: Line<'_>) -> Result<(), Problem> {
        let report: Value = match serde_json::from_str(&std::mem::take(&mut self.held)) {
            Ok(report) => report,
            Err(_) => {
                self.log.skipped.add(line, || "The report that ends here is not valid JSON".to_owned());
                return Ok(());
            }
        };
        let Some(disks) = report["disk"].as_array() else { return Ok(()) };
        // sadf gives the time in parts, with the sample's length, and has no report since boot.
        let (time, length) = match &report["timestamp"] {
            Value::Object(parts) => {
                let part = |name: &str| parts.get(name).and_then(Value::as_str).unwrap_or_default();
                let length =
                    parts.get("interval").and_then(Value::as_u64).and_then(|seconds| u32::try_from(seconds).ok());
                (Some(format!("{} {}", part("date"), part("time"))), length.filter(|seconds| *seconds > 0))
            }
            _ if std::mem::take(&mut self.starts_run) && self.log.drops_first_report() => return Ok(()),
            time => (time.as_str().map(str::to_owned), None),
        };
        self.reports += 1;
        if self.reports == 1 {
            self.log.habits.untimed = time.is_none();
        }
        let time = time.unwrap_or_default();
        let Some(stamp) =
            (if self.log.habits.untimed { Some(Stamp::elapsed(self.reports)) } else { Stamp::written(&time) })
        else {
            self.log.skipped.add(line, || format!("{} is not a time", quoted(&time)));
            return Ok(());
        };
        let row = self.log.row(stamp, line.number, length)?;
        for disk in disks.iter().filter_map(Value::as_object) {
            let keys: Vec<&str> = disk.keys().map(String::as_str).collect();
            let name = disk.get("disk_device").or(disk.get("disk-device")).and_then(Value::as_str);
            let Some((name, (column, unit))) = name.zip(write_column(&keys)) else { continue };
            let series = self.log.series(self.host.as_deref(), name, None)?;
            match disk[keys[column]].as_f64() {
                Some(value) => {
                    self.log.add_number(series, row, Number { value, unsure: None, proves: None }, unit, line)?
                }
                None => self.log.skipped.add(line, || format!("{} of {name} is not a number", keys[column])),
            }
        }
        Ok(())
    }
}

impl Reader for Json {
    fn read(&mut self, block: &[u8], lines_read: &mut u64) -> Result<(), Problem> {
        each_line(block, lines_read, |text, line| self.line(text, line))
    }

    fn finish(mut self: Box<Self>, reading: &mut Reading) -> Result<Source, Problem> {
        if self.depth > HOST_DEPTH + 1 {
            self.log.skipped.add(Line { number: self.last_line, bytes: &[], ended: false }, String::new);
        }
        if self.starts_run || self.reports > 0 {
            settle_total(&mut self.log, "iostat -dxkt -o JSON 10")?;
        }
        self.log.habits.absent_is_idle = true;
        self.log.finish(reading)
    }
}
