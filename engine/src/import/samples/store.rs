//! One volume's samples while its file is read. A long file's are packed, without loss, to a few bytes each.

use crate::import::DecimalMark;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sample {
    pub bytes: f64,
    pub row: u32,
    pub unsure: Option<DecimalMark>,
}

#[derive(Default)]
pub(super) struct Store {
    /// Runs of samples, each with the bytes in one unit of its values.
    packed: Vec<(f64, Box<[u8]>)>,
    fresh: Vec<Sample>,
    pub count: usize,
    /// The row of the first sample, and whether any other is not on the row after the one before it.
    start: (u32, bool),
}

/// Stands before a sample that is written out in full. Any other number is one more than a value in hundredths, on the next row.
const IN_FULL: u64 = 0;
const MARKS: [Option<DecimalMark>; 3] = [None, Some(DecimalMark::Point), Some(DecimalMark::Comma)];

impl Store {
    pub fn push(&mut self, sample: Sample) {
        let first = if self.count == 0 { sample.row } else { self.start.0 };
        self.start = (first, self.start.1 || sample.row != first.wrapping_add(self.count as u32));
        self.fresh.push(sample);
        self.count += 1;
    }

    /// Whether both are known to be on the same rows.
    pub fn has_rows_of(&self, other: &Self) -> bool {
        (self.start, self.count) == (other.start, other.count) && !self.start.1
    }

    /// Packs the fresh samples, and returns the bytes that they now take.
    pub fn pack(&mut self, unit: f64) -> usize {
        let (mut out, mut row) = (Vec::with_capacity(4 * self.fresh.len()), 0u32);
        for sample in std::mem::take(&mut self.fresh) {
            let hundredths = (sample.bytes / unit * 100.0 + 0.5) as u32;
            let skipped = u64::from(sample.row.wrapping_sub(row).wrapping_sub(1));
            let is_short = from_hundredths(hundredths.into(), unit) == sample.bytes && sample.unsure.is_none();
            let value = if is_short { u64::from(hundredths) + 1 } else { IN_FULL };
            // The last bit says that rows were skipped.
            let mut put = |number| _ = leb128::write::unsigned(&mut out, number);
            put(value * 2 + u64::from(skipped > 0));
            if skipped > 0 {
                put(skipped);
            }
            if !is_short {
                put(sample.bytes.to_bits().swap_bytes());
                put(MARKS.iter().position(|mark| *mark == sample.unsure).unwrap_or(0) as u64);
            }
            row = sample.row;
        }
        let length = out.len();
        self.packed.extend((length > 0).then(|| (unit, out.into())));
        length
    }

    /// In the order that they came.
    pub fn all(&self) -> std::borrow::Cow<'_, [Sample]> {
        if self.packed.is_empty() {
            return self.fresh[..].into();
        }
        let mut all = Vec::with_capacity(self.count);
        for (unit, run) in &self.packed {
            let (mut rest, mut row) = (&run[..], 0u32);
            while !rest.is_empty() {
                let mut take = || leb128::read::unsigned(&mut rest).unwrap_or(0);
                let first = take();
                row = row.wrapping_add(1).wrapping_add(if first & 1 == 1 { take() as u32 } else { 0 });
                all.push(match first / 2 {
                    IN_FULL => {
                        Sample { bytes: f64::from_bits(take().swap_bytes()), row, unsure: MARKS[take() as usize] }
                    }
                    value => Sample { bytes: from_hundredths(value - 1, *unit), row, unsure: None },
                });
            }
        }
        all.extend(&self.fresh);
        all.into()
    }
}

fn from_hundredths(hundredths: u64, unit: f64) -> f64 {
    hundredths as f64 / 100.0 * unit
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packing_loses_nothing_and_plain_values_are_small() {
        let values = [0.0, 12.34, 0.1 + 0.2, -5.0, 1e300, 42_949_672.95, 42_949_672.96, 7.0, 1.234];
        let (mut store, mut expected) = (Store::default(), Vec::new());
        for at in 0..200usize {
            let row = [at as u32, 0, u32::MAX, 3 * at as u32][at / 7 % 4];
            expected.push(Sample { bytes: values[at % values.len()] * 1024.0, row, unsure: MARKS[at / 11 % 3] });
            store.push(expected[at]);
            if at % 60 == 59 {
                store.pack([1024.0, 1.0][at / 60 % 2]);
            }
        }
        assert_eq!(store.all(), expected);

        let mut plain = Store::default();
        (1..=1_000)
            .for_each(|row| plain.push(Sample { bytes: f64::from(row * 997) / 100.0 * 1024.0, row, unsure: None }));
        assert!(plain.pack(1024.0) <= 3_000);
    }
}
