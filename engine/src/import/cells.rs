//! Splitting the lines of a table into cells.

use super::decode::text_of;
use super::limits::{COLUMNS, LINE_BYTES};
use super::lines::Line;
use crate::Problem;
use crate::units::grouped;
use csv_core::{ReadRecordResult, Reader, ReaderBuilder};
use std::borrow::Cow;

/// Stands for any run of spaces.
pub(super) const SPACES: u8 = b' ';
/// A heading can have a line break in it, but a quote that stays open longer than this is a mistake.
const LINES_IN_A_ROW: u64 = 10;

/// Holds the row that it split last.
pub(super) struct Cells {
    separator: u8,
    /// Made for the first line with a quote, since that takes as long as splitting hundreds without.
    reader: Option<Box<Reader>>,
    input: Vec<u8>,
    text: Vec<u8>,
    ends: Vec<usize>,
    written: usize,
    width: usize,
    /// The first line of a row whose quote is still open.
    open_since: Option<u64>,
}

impl Cells {
    pub fn new(separator: u8) -> Self {
        Self {
            separator,
            reader: None,
            input: Vec::new(),
            text: vec![0; 256],
            ends: vec![0; 16],
            written: 0,
            width: 0,
            open_since: None,
        }
    }

    /// Takes a line, and tells whether it completed a row.
    pub fn split(&mut self, line: Line<'_>) -> Result<bool, Problem> {
        if self.open_since.is_none() {
            (self.written, self.width) = (0, 0);
            if line.bytes.trim_ascii().is_empty() {
                return Ok(true);
            }
        }
        self.prepare(line.bytes);
        if self.open_since.is_none() && self.input.len() < COLUMNS && memchr::memchr(b'"', &self.input).is_none() {
            self.split_unquoted();
            return Ok(true);
        }
        let mut input = &self.input[..];
        let reader =
            self.reader.get_or_insert_with(|| Box::new(ReaderBuilder::new().delimiter(self.separator).build()));
        loop {
            let (result, read, written, ends) =
                reader.read_record(input, &mut self.text[self.written..], &mut self.ends[self.width..]);
            input = &input[read..];
            self.written += written;
            self.width += ends;
            if self.width > COLUMNS {
                let message = format!("A table can have {} columns at most.", grouped(COLUMNS as u64));
                return Err(Problem::new("too_large", message).at_line(line.number));
            }
            match result {
                ReadRecordResult::OutputFull => self.text.resize(self.text.len() * 2, 0),
                ReadRecordResult::OutputEndsFull => self.ends.resize(self.ends.len() * 2, 0),
                ReadRecordResult::Record | ReadRecordResult::End => {
                    self.open_since = None;
                    return Ok(true);
                }
                ReadRecordResult::InputEmpty => {
                    let since = *self.open_since.get_or_insert(line.number);
                    if line.number - since >= LINES_IN_A_ROW || self.written > LINE_BYTES {
                        return Err(unclosed(since));
                    }
                    return Ok(false);
                }
            }
        }
    }

    fn split_unquoted(&mut self) {
        self.text.resize(self.text.len().max(self.input.len()), 0);
        self.ends.resize(self.ends.len().max(self.input.len()), 0);
        for cell in self.input[..self.input.len() - 1].split(|byte| *byte == self.separator) {
            self.text[self.written..][..cell.len()].copy_from_slice(cell);
            self.written += cell.len();
            self.ends[self.width] = self.written;
            self.width += 1;
        }
    }

    /// Ends the line as csv-core needs, and drops the spaces after a separator, which would hide an opening quote.
    fn prepare(&mut self, line: &[u8]) {
        self.input.clear();
        let (mut quoted, mut at_start) = (self.open_since.is_some(), self.open_since.is_none());
        if self.separator == SPACES || memchr::memchr(b'"', line).is_some() {
            for &byte in if self.separator == SPACES { line.trim_ascii() } else { line } {
                let byte = if byte == b'\t' && self.separator != b'\t' { b' ' } else { byte };
                if !(at_start && byte == b' ') {
                    self.input.push(byte);
                    quoted ^= byte == b'"';
                    at_start = byte == self.separator && !quoted;
                }
            }
        } else {
            self.input.extend_from_slice(line);
        }
        self.input.push(b'\n');
    }

    pub fn open_since(&self) -> Option<u64> {
        self.open_since
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// The width without the empty cells at the end.
    pub fn filled_width(&self) -> usize {
        (0..self.width).rfind(|&column| !self.get(column).is_empty()).map_or(0, |column| column + 1)
    }

    /// A cell, trimmed, with any full-width digits made plain. Past the end of the row it is empty.
    pub fn get(&self, column: usize) -> Cow<'_, str> {
        if column >= self.width {
            return Cow::Borrowed("");
        }
        let start = if column == 0 { 0 } else { self.ends[column - 1] };
        match text_of(&self.text[start..self.ends[column]]) {
            Cow::Borrowed(text) if !text.is_ascii() && text.contains(|c| ('０'..='９').contains(&c)) => {
                let narrow = |c: char| {
                    if ('！'..='～').contains(&c) { char::from_u32(c as u32 - 0xfee0).unwrap_or(c) } else { c }
                };
                Cow::Owned(trim(text).chars().map(narrow).collect())
            }
            Cow::Borrowed(text) => Cow::Borrowed(trim(text)),
            Cow::Owned(text) => Cow::Owned(trim(&text).to_owned()),
        }
    }

    /// Several cells as one text.
    pub fn joined(&self, columns: &[usize], between: &str) -> Cow<'_, str> {
        match columns {
            [column] => self.get(*column),
            _ => Cow::Owned(columns.iter().map(|&column| self.get(column)).collect::<Vec<_>>().join(between)),
        }
    }

    pub fn to_vec(&self) -> Vec<String> {
        (0..self.width).map(|column| self.get(column).into_owned()).collect()
    }
}

fn trim(text: &str) -> &str {
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}' || c == '\u{feff}');
    // Spreadsheets keep a long number as text with ="…" or a leading apostrophe.
    let formula = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    formula.or(text.strip_prefix('\'').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))).unwrap_or(text)
}

pub(super) fn unclosed(line: u64) -> Problem {
    Problem::new("damaged", "A quotation mark opens here and is never closed.").at_line(line)
}

/// The separator that a `sep=` line names, or else the one that splits most lines into equally many cells.
pub(super) fn find_separator(head: &[u8]) -> u8 {
    if let Some(first) = Line::all(head).next()
        && let Some(separator) = declared_separator(first.bytes)
    {
        return separator;
    }
    let lines: Vec<Line<'_>> = Line::all(head).filter(|line| !line.bytes.trim_ascii().is_empty()).take(200).collect();
    let score = |separator: u8| {
        let mut cells = Cells::new(separator);
        let mut widths = Vec::new();
        for &line in &lines {
            match cells.split(line) {
                Ok(true) if cells.width() > 1 => widths.push(cells.width()),
                Ok(true) => {}
                _ => cells = Cells::new(separator),
            }
        }
        // Ragged rows, as a workbook has where its last cells are empty, still count for something.
        most_common(widths.iter().copied()).map_or(0, |(_, count)| count + widths.len())
    };
    // A comma comes last because it may be decimal. A tab that only follows another separator is padding.
    let is_padding = |line: &Line<'_>| line.bytes.windows(2).all(|pair| pair[1] != b'\t' || b",;|".contains(&pair[0]));
    let tab_pads = lines.iter().all(is_padding);
    let scores = [b';', b'\t', b'|', b',']
        .map(|separator| (separator, if separator == b'\t' && tab_pads { 0 } else { score(separator) }));
    let best = scores.iter().map(|(_, score)| *score).max().unwrap_or(0);
    if best * 2 < lines.len()
        && score(SPACES) * 2 > lines.len() * 3
        && lines.first().is_some_and(|first| first.bytes.trim_ascii().contains(&b' '))
    {
        return SPACES;
    }
    scores.into_iter().find(|(_, score)| best > 0 && score * 10 > best * 9).map_or(b',', |(separator, _)| separator)
}

pub(super) fn declared_separator(line: &[u8]) -> Option<u8> {
    match line.strip_prefix(b"\"").unwrap_or(line) {
        [s, e, p, b'=', separator, ..]
            if [*s, *e, *p].eq_ignore_ascii_case(b"sep") && b",;|\t:".contains(separator) =>
        {
            Some(*separator)
        }
        _ => None,
    }
}

pub(super) fn separator_name(separator: u8) -> &'static str {
    match separator {
        b',' => "comma",
        b';' => "semicolon",
        b'\t' => "tab",
        b'|' => "vertical bar",
        b':' => "colon",
        _ => "spaces",
    }
}

/// The commonest item, the greatest on a tie, and its count.
pub(super) fn most_common<T: Ord>(items: impl Iterator<Item = T>) -> Option<(T, usize)> {
    let mut counts = std::collections::BTreeMap::new();
    for item in items {
        *counts.entry(item).or_insert(0) += 1;
    }
    counts.into_iter().max_by_key(|(_, count)| *count)
}
