//! The formats that Lagline knows. Each is one file here and one line in [`FORMATS`].

mod alibaba;
mod bitbrains;
mod blkparse;
mod cloudphysics;
mod dstat;
mod esxtop;
mod fio;
mod grafana;
mod iostat;
mod iostat_json;
mod msr;
mod nmon;
mod perfmon;
mod sadf;
mod sar;
mod spc;
mod sysstat;
mod systor;
mod tencent;

use super::decode::text_of;
use super::layers::Listing;
use super::lines::Line;
use super::records::RecordLog;
use super::table::{self, Plan, Table};
use super::{ImportOptions, Reading};
use crate::Problem;
use crate::note::quoted;
use crate::workload::Source;

/// In the order that they are tried.
const FORMATS: &[(&str, Listing, Format)] = &[
    ("nmon", Listing::Devices, Format::Report(nmon::open)),
    ("iostat-json", Listing::Devices, Format::Report(iostat_json::open)),
    ("sadf", Listing::Devices, Format::Report(sadf::open)),
    ("iostat", Listing::Devices, Format::Report(iostat::open)),
    ("sar", Listing::Devices, Format::Report(sar::open)),
    ("blkparse", Listing::Devices, Format::Report(blkparse::open)),
    ("esxtop", Listing::Volumes, Format::Table(esxtop::plan)),
    ("perfmon", Listing::Volumes, Format::Table(perfmon::plan)),
    ("dstat", Listing::Devices, Format::Table(dstat::plan)),
    ("bitbrains", Listing::Volumes, Format::Headed(bitbrains::plan)),
    ("cloudphysics", Listing::Volumes, Format::Table(cloudphysics::plan)),
    ("systor", Listing::Volumes, Format::Table(systor::plan)),
    ("msr", Listing::Volumes, Format::Table(msr::plan)),
    ("alibaba", Listing::Volumes, Format::Table(alibaba::plan)),
    ("spc", Listing::Volumes, Format::Table(spc::plan)),
    ("tencent", Listing::Volumes, Format::Table(tencent::plan)),
    ("fio", Listing::Volumes, Format::Table(fio::plan)),
    ("grafana", Listing::Unknown, Format::Table(grafana::plan)),
    ("table", Listing::Unknown, Format::Table(|table, _| Some(table::guess(table)))),
];

const FIRST_LINES: usize = 10;

/// Each gives `None` for a file that is not its own.
enum Format {
    /// Text with a shape of its own, recognised by its head.
    Report(OpenReport),
    /// Rows and columns, recognised by the table and only where that cannot tell, the file's name.
    Table(fn(&Table, &str) -> Option<Plan>),
    /// A table that its headings settle. Its first lines are tried alone, which counts where there are thousands of files.
    Headed(fn(&Table, &str) -> Option<Plan>),
}

type OpenReport = fn(&[u8], &ImportOptions) -> Option<Box<dyn Reader>>;

pub(super) trait Reader {
    /// Takes whole lines, from the file's first on, and counts them.
    fn read(&mut self, block: &[u8], lines_read: &mut u64) -> Result<(), Problem>;
    fn finish(self: Box<Self>, reading: &mut Reading) -> Result<Source, Problem>;

    /// Where a per-I/O format keeps its records.
    fn records(&mut self) -> Option<&mut RecordLog> {
        None
    }
}

pub fn format_names() -> impl Iterator<Item = &'static str> {
    FORMATS.iter().map(|(name, ..)| *name)
}

pub(super) fn open(
    head: &[u8],
    file: &str,
    options: &ImportOptions,
    reading: &mut Reading,
) -> Result<(Box<dyn Reader>, Listing), Problem> {
    let shorten = |line: Line<'_>| vec![text_of(line.bytes).chars().take(200).collect()];
    reading.preview = Line::all(head).take(14).map(shorten).collect();
    let tried = FORMATS.iter().filter(|(name, ..)| options.format.as_deref().is_none_or(|chosen| chosen == *name));
    let first_lines = memchr::memchr_iter(b'\n', head).nth(FIRST_LINES).filter(|end| *end < 1 << 13);
    if let Some(table) = first_lines.and_then(|end| Table::new(&head[..=end]).ok()).filter(Table::is_all_numbers) {
        for (name, listing, format) in tried.clone() {
            if let Format::Headed(plan) = format
                && let Some(plan) = plan(&table, file)
            {
                reading.format = (*name).to_owned();
                return Ok((table::open(&table, plan, options, reading)?, *listing));
            }
        }
    }
    let mut table = None;
    for (name, listing, format) in tried {
        reading.format = (*name).to_owned();
        match format {
            Format::Report(open) => {
                if let Some(reader) = open(head, options) {
                    return Ok((reader, *listing));
                }
            }
            Format::Table(plan) | Format::Headed(plan) => {
                let table = match &table {
                    Some(table) => table,
                    None => table.insert(Table::new(head)?),
                };
                if let Some(plan) = plan(table, file) {
                    return Ok((table::open(table, plan, options, reading)?, *listing));
                }
            }
        }
    }
    let names: Vec<&str> = format_names().collect();
    let chosen = quoted(options.format.as_deref().unwrap_or_default());
    Err(Problem::new(
        "wrong_format",
        format!("This file is not in the format {chosen}. The formats are {}.", names.join(", ")),
    ))
}

/// Calls `read` with each line of a block, as trimmed text.
fn each_line(
    mut block: &[u8],
    lines_read: &mut u64,
    mut read: impl FnMut(&str, Line<'_>) -> Result<(), Problem>,
) -> Result<(), Problem> {
    while let Some(line) = Line::take(&mut block, lines_read) {
        read(text_of(line.bytes).trim(), line)?;
    }
    Ok(())
}

fn any_line(head: &[u8], test: impl Fn(&str) -> bool) -> bool {
    Line::all(head).any(|line| test(text_of(line.bytes).trim()))
}

/// Whether a column holds R and W, or Read and Write.
fn is_read_or_write(table: &Table, column: usize) -> bool {
    table.mostly(column, |cell| ["r", "w", "read", "write"].iter().any(|word| cell.eq_ignore_ascii_case(word)))
}
