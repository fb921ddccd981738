//! The fast path for plain rows of samples: a time, and a bare number in each chosen column.
//!
//! It decides nothing itself. It stops at the first row that it is not sure of, and the general reader takes that one.

use crate::Problem;
use crate::import::lines::Line;
use crate::import::samples::SampleLog;
use crate::import::timeline::Dating;
use crate::import::{TimeUnit, ValueUnit};
use crate::units::number::Number;
use crate::units::stamp::Stamp;
use wide::i8x16;

const BLOCK: usize = 64;

pub(super) struct PlainRows {
    separator: u8,
    width: usize,
    time_unit: Option<TimeUnit>,
    /// Each chosen column, with its series and unit.
    pub values: Vec<(usize, usize, ValueUnit)>,
    /// Where each cell of the row in hand starts, and one past its end.
    starts: Vec<usize>,
    numbers: Vec<Option<Number>>,
}

impl PlainRows {
    pub fn new(separator: u8, width: usize, time_unit: Option<TimeUnit>) -> Self {
        Self {
            separator,
            width,
            time_unit,
            values: Vec::new(),
            starts: vec![0; width + BLOCK + 2],
            numbers: Vec::new(),
        }
    }

    /// Reads rows off the front of `block` for as long as it can. Their time comes first.
    #[inline(never)]
    pub fn scan(
        &mut self,
        block: &mut &[u8],
        lines_read: &mut u64,
        dating: &mut Dating,
        log: &mut SampleLog,
    ) -> Result<(), Problem> {
        // A browser rebuilds a constant vector at each use, so these are hidden from the optimiser.
        let patterns = std::hint::black_box([self.separator, b'"', b'\n', b'\r'].map(|byte| i8x16::splat(byte as i8)));
        while let Some(end) = self.split(block, patterns).filter(|_| !self.values.is_empty()) {
            let cell = |column: usize| block[self.starts[column]..self.starts[column + 1] - 1].trim_ascii();
            let Some(stamp) = self.stamp(cell(0)) else { break };
            self.numbers.clear();
            for (column, ..) in &self.values {
                let text = cell(*column);
                let number = Number::plain(text).filter(|number| number.value.is_finite());
                if number.is_none() && !text.is_empty() {
                    return Ok(());
                }
                self.numbers.push(number);
            }
            *lines_read += 1;
            let line = Line { number: *lines_read, bytes: &block[..end], ended: true };
            let row = log.row(dating.complete(stamp), line.number, None)?;
            for (&(column, series, unit), number) in self.values.iter().zip(&self.numbers) {
                if let Some(number) = number {
                    log.add_spelt(series, row, (*number, cell(column)), unit, line)?;
                }
            }
            *block = &block[end + if block[end..].starts_with(b"\r\n") { 2 } else { 1 }..];
        }
        Ok(())
    }

    #[inline(always)]
    fn stamp(&self, text: &[u8]) -> Option<Stamp> {
        Stamp::unix(text, self.time_unit)
            .or_else(|| Stamp::parse(std::str::from_utf8(text).ok().filter(|text| text.is_ascii())?, self.time_unit))
    }

    /// Finds the cells of the first line and returns its length, if it has them all and no quotes.
    #[inline(always)]
    fn split(&mut self, block: &[u8], [separator, quote, line_feed, carriage_return]: [i8x16; 4]) -> Option<usize> {
        let (mut at, mut cells) = (0, 1);
        while cells <= self.width {
            let bytes = block.get(at..)?.first_chunk::<BLOCK>()?;
            let (mut separators, mut stops) = (0, 0);
            for lane in [0, 16, 32, 48] {
                let sixteen: i8x16 = wide::bytemuck::cast::<[u8; 16], _>(*bytes[lane..].first_chunk()?);
                separators |= u64::from(sixteen.simd_eq(separator).to_bitmask()) << lane;
                let is_stop = sixteen.simd_eq(quote) | sixteen.simd_eq(line_feed) | sixteen.simd_eq(carriage_return);
                stops |= u64::from(is_stop.to_bitmask()) << lane;
            }
            separators &= stops ^ stops.wrapping_sub(1);
            // Eight at a time, whether they are there or not, since a loop that stops at the last is mispredicted.
            let found = separators.count_ones() as usize;
            for eight in self.starts[cells..cells + found.next_multiple_of(8)].chunks_exact_mut(8) {
                for start in eight {
                    *start = at + separators.trailing_zeros() as usize + 1;
                    separators &= separators.wrapping_sub(1);
                }
            }
            cells += found;
            if stops != 0 {
                let end = at + stops.trailing_zeros() as usize;
                self.starts[cells] = end + 1;
                return (cells == self.width && matches!(block[end], b'\n' | b'\r')).then_some(end);
            }
            at += BLOCK;
        }
        None
    }
}
