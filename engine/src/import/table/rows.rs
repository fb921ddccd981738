//! The rows of a table's body, with titles, empty rows and repeated headers passed over.

use super::Table;
use crate::Problem;
use crate::import::TimeUnit;
use crate::import::cells::{Cells, declared_separator};
use crate::import::lines::Line;
use crate::import::skipped::Skipped;
use crate::note::quoted;
use crate::units::number::Number;
use crate::units::stamp::Stamp;

pub(crate) struct Rows {
    pub cells: Cells,
    /// A header has come since the caller last cleared this.
    pub after_header: bool,
    width: usize,
    data_after: u64,
    above: Vec<Vec<String>>,
    has_header: bool,
}

impl Rows {
    pub fn new(table: &Table) -> Self {
        let (width, above) = (table.names.len(), table.above.clone());
        Self {
            cells: Cells::new(table.separator),
            after_header: true,
            width,
            data_after: table.data_after,
            above,
            has_header: table.has_header,
        }
    }

    /// Whether the next line starts a row of the body.
    pub fn is_between_rows(&self, lines_read: u64) -> bool {
        lines_read >= self.data_after && self.cells.open_since().is_none()
    }

    /// Whether no line above the data could be taken for a row that starts with a time.
    pub fn has_no_timed_titles(&self, unit: Option<TimeUnit>) -> bool {
        self.above.iter().all(|row| Stamp::parse(&row[0], unit).is_none())
    }

    /// Takes a line, and tells whether `cells` now holds a row of data.
    pub fn take(&mut self, line: Line<'_>, skipped: &mut Skipped) -> Result<bool, Problem> {
        if line.number <= self.data_after || declared_separator(line.bytes).is_some() {
            return Ok(false);
        }
        if !self.cells.split(line)? {
            if !line.ended && self.cells.open_since() == Some(line.number) {
                self.cells = Cells::new(b',');
                skipped.add(line, String::new);
            }
            return Ok(false);
        }
        let filled = self.cells.filled_width();
        if filled == 0 || self.repeats_what_was_above(line, filled)? {
            return Ok(false);
        }
        if filled > self.width || !line.ended && self.cells.width() < self.width {
            skipped.add(line, || {
                format!(
                    "The row has {filled} cells where the table has {}; a decimal comma or grouped digits need quotes",
                    self.width
                )
            });
            return Ok(false);
        }
        Ok(true)
    }

    fn repeats_what_was_above(&mut self, line: Line<'_>, filled: usize) -> Result<bool, Problem> {
        let same_cell = |row: &[String], column: usize| {
            row.get(column).is_some_and(|cell| cell.eq_ignore_ascii_case(&self.cells.get(column)))
        };
        let Some(at) = self.above.iter().rposition(|row| !row[0].is_empty() && same_cell(row, 0)) else {
            return Ok(false);
        };
        let is_header = self.has_header && at == self.above.len() - 1;
        if is_header
            && (filled != self.above[at].len() || !(0..filled).all(|column| same_cell(&self.above[at], column)))
        {
            // A volume may be called what its column is called.
            if (1..filled).any(|column| Number::parse(&self.cells.get(column)).is_some()) {
                return Ok(false);
            }
            let message = "A header with other columns starts here. Split the file at this line, and add both parts.";
            return Err(Problem::new("columns_change", message).at_line(line.number));
        }
        // A title that is only a volume's name or a date is no reason to drop that volume's or that day's rows.
        let is_title = is_header || filled == self.above[at].len();
        self.after_header |= is_header;
        Ok(is_title)
    }

    /// The row's time, or `None` once the line has been noted as skipped.
    pub fn stamp(
        &self,
        columns: &[usize],
        unit: Option<TimeUnit>,
        line: Line<'_>,
        skipped: &mut Skipped,
    ) -> Option<Stamp> {
        let text = self.cells.joined(columns, " ");
        let ungrouped = || Stamp::parse(&text.replace([',', '.', ' ', '\u{a0}', '\u{202f}', '\''], ""), unit);
        let stamp = Stamp::parse(&text, unit).or_else(|| {
            Number::parse(&text)
                .filter(|number| number.value.fract() == 0.0 && !text.contains(['e', 'E']))
                .and_then(|_| ungrouped())
        });
        if stamp.is_none() {
            let advice =
                if text.contains("E+") { "; a spreadsheet has rounded it, so use the original file" } else { "" };
            skipped.add(line, || format!("{} is not a time{advice}", quoted(&text)));
        }
        stamp
    }

    pub fn finish(&self) -> Result<(), Problem> {
        self.cells.open_since().map_or(Ok(()), |line| Err(crate::import::cells::unclosed(line)))
    }
}

/// Whether an operation is a write, or `None` if it is not known. With a `code`, all else is not a write.
pub(in crate::import) fn operation_is_write(cell: &str, code: Option<&str>) -> Option<bool> {
    if let Some(code) = code {
        return Some(cell.eq_ignore_ascii_case(code));
    }
    let lower = cell.to_ascii_lowercase();
    match lower.strip_prefix("0x").unwrap_or(&lower) {
        // The SCSI WRITE commands, then the READ ones and SYNCHRONIZE CACHE.
        "w" | "wr" | "write" | "writes" | "written" | "diskwrite" | "書き込み" | "0a" | "2a" | "aa" | "8a" | "2e"
        | "ae" | "8e" => Some(true),
        "ws" | "wm" | "wsm" | "wfs" | "fws" | "fwfs" => Some(true),
        "r" | "rd" | "read" | "reads" | "diskread" | "読み取り" | "読み込み" | "08" | "28" | "a8" | "88" | "35"
        | "91" => Some(false),
        "rs" | "ra" | "rm" | "rsm" | "trim" | "discard" | "unmap" | "flush" | "sync" => Some(false),
        _ => None,
    }
}

/// The message for an operation that [`operation_is_write`] does not know.
pub(super) fn unknown_operation(cell: &str) -> String {
    format!("{} is not a known operation; say which code marks a write", quoted(cell))
}
