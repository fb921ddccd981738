//! The fast path for plain per-I/O rows: no quotes, whole numbers, and a volume and operation seen before.
//!
//! SIMD marks a row's separators and digits. Those marks look up its [`Shape`], which was checked the slow way when
//! it first came, so every field is validated without being walked.
//!
//! The scanner decides nothing itself. It stops at the first row that it is not sure of, the general reader takes
//! that row, and the scanner learns what was made of its volume and operation. So both give the same result.

use super::RecordLog;
use super::shape::{ROW, Shape, WINDOW};
use crate::import::TimeUnit;
use crate::limits::IO_BYTES;
use crate::units::stamp::{FILETIME_EPOCH, LAST_SECOND};
use crate::workload::IoWrite;
use wide::i8x16;

const SHAPES: usize = 1 << 15;
const MOST_KEYS: usize = 1 << 14;
const MIX: u64 = 0x9e37_79b9_7f4a_7c15;

/// Where the fields are. Columns count from 0.
#[derive(Clone, Debug)]
pub(in crate::import) struct Layout {
    pub separator: u8,
    pub width: usize,
    pub time: usize,
    pub time_unit: TimeUnit,
    pub size: usize,
    pub size_unit: u64,
    pub offset: Option<usize>,
    pub offset_unit: u64,
    pub operation: Option<usize>,
    /// The first and last of the columns that name the volume.
    pub volume: Option<(usize, usize)>,
}

/// The volume's bytes in three words, and the operation's in one.
type Key = [u64; 4];

#[derive(Clone, Copy, Default)]
struct Known {
    key: Key,
    /// One more than the volume's index, so that 0 marks an empty slot.
    volume: u32,
    /// The bytes in one unit of size for a write, and 0 for a read.
    scale: u32,
}

/// A bit for each separator, and for each byte that is not a digit, up to and with the line ending.
#[derive(Clone, Copy, Default, PartialEq)]
struct Marks {
    separators: u64,
    others: u64,
}

pub(in crate::import) struct Scanner {
    layout: Layout,
    /// How many of a time's last digits count parts of a second.
    subsecond_digits: usize,
    epoch: i64,
    /// A cache in which a new shape replaces an old one of the same hash.
    shapes: Vec<(Marks, Shape)>,
    /// An open-addressed table, kept nearly empty so that a look-up seldom probes twice.
    known: Vec<Known>,
    learnt: usize,
    /// The key of the row at which the scan stopped, if that key was the reason.
    unknown: Option<Key>,
}

impl Scanner {
    /// `None` for a layout that only the general reader can take.
    pub fn new(layout: Layout) -> Option<Self> {
        let (subsecond_digits, epoch) = match layout.time_unit {
            TimeUnit::Seconds => (0, 0),
            TimeUnit::Milliseconds => (3, 0),
            TimeUnit::Microseconds => (6, 0),
            TimeUnit::Nanoseconds => (9, 0),
            TimeUnit::Filetime => (7, FILETIME_EPOCH),
            _ => return None,
        };
        (layout.separator != b' ' && layout.size_unit <= 1 << 20).then(|| {
            let (shapes, known) = (vec![Default::default(); SHAPES + 1], vec![Known::default(); 64]);
            Self { layout, subsecond_digits, epoch, shapes, known, learnt: 0, unknown: None }
        })
    }

    /// Reads rows off the front of `block` for as long as it can.
    #[inline(never)]
    pub fn scan(&mut self, block: &mut &[u8], lines_read: &mut u64, log: &mut RecordLog) {
        self.unknown = None;
        let (mut rest, mut line) = (*block, *lines_read);
        // A browser rebuilds a constant vector at each use, so these are hidden from the optimiser.
        let patterns =
            std::hint::black_box([self.layout.separator as i8, b'"' as i8 + 1, 0x46, 0x76].map(i8x16::splat));
        // Most rows have the last row's second, and then its digits need only be compared.
        let (mut second, mut second_text, mut second_bits) = (0, i8x16::default(), 0);

        while let Some(row) = rest.first_chunk::<WINDOW>() {
            let Some(slot) = self.shape_slot(row, patterns) else { break };
            let shape = &self.shapes[slot].1;
            let time = sixteen(row, shape.time_at.into());
            if shape.second_bits != second_bits || time.simd_eq(second_text).to_bitmask() & second_bits != second_bits {
                let Some(next) = self.second_of(row, shape) else { break };
                (second, second_text, second_bits) = (next, time, shape.second_bits);
            }

            let (name, masks) = (usize::from(shape.volume_at), &shape.key_masks);
            let key = [
                word(row, name) & masks[0],
                word(row, name + 8) & masks[1],
                word(row, name + 16) & masks[2],
                word(row, shape.operation_at.into()) & masks[3],
            ];
            let known = &self.known[self.key_slot(key)];
            let bytes = digits(row, shape.size_at.into(), shape.size_length.into()) * u64::from(known.scale);
            if known.volume == 0 || bytes > IO_BYTES {
                self.unknown = (known.volume == 0).then_some(key);
                break;
            }
            line += 1;
            log.add(second, known.volume as usize - 1, bytes, line);
            if let Some(tap) = log.tap.as_ref().filter(|_| bytes > 0) {
                tap(self.whole_write(row, shape, second, known.volume as usize - 1, bytes));
            }
            let end = usize::from(shape.end) % ROW;
            rest = &rest[if word(row, end) as u16 == u16::from_le_bytes(*b"\r\n") { end + 2 } else { end + 1 }..];
        }
        (*block, *lines_read) = (rest, line);
    }

    /// Where the row's shape is, once it has been put there.
    #[inline(always)]
    fn shape_slot(
        &mut self,
        row: &[u8; WINDOW],
        [separator, first_plain, shift, first_digit]: [i8x16; 4],
    ) -> Option<usize> {
        let (mut separators, mut others, mut stops) = (0, 0, 0);
        for lane in [0, 16, 32, 48] {
            let bytes = sixteen(row, lane);
            separators |= u64::from(bytes.simd_eq(separator).to_bitmask()) << lane;
            // The shift puts the ten digits at the top of the signed range.
            others |= u64::from(first_digit.simd_gt(bytes + shift).to_bitmask()) << lane;
            // Line endings, and also quotes, spaces and all that is not ASCII.
            stops |= u64::from(first_plain.simd_gt(bytes).to_bitmask()) << lane;
        }
        let stops = stops & !separators;
        let within = stops ^ stops.wrapping_sub(1);
        let marks = Marks { separators: separators & within, others: others & within };
        let hash = (marks.others.wrapping_mul(MIX) ^ marks.separators).wrapping_mul(MIX);
        let slot = (hash >> (64 - SHAPES.ilog2())) as usize;
        let is_short_and_plain = stops != 0 && matches!(row[stops.trailing_zeros() as usize % ROW], b'\n' | b'\r');
        if is_short_and_plain && self.shapes[slot].0 == marks {
            return Some(slot);
        }
        // Any other row's shape is worked out each time, in a spare slot.
        let slot = if is_short_and_plain { slot } else { SHAPES };
        self.shapes[slot] = (marks, Shape::of(row, &self.layout, self.subsecond_digits)?);
        Some(slot)
    }

    #[inline(never)]
    fn second_of(&self, row: &[u8; WINDOW], shape: &Shape) -> Option<i64> {
        let (whole, after) = row[shape.time_at.into()..].split_at(shape.time_length.into());
        let second = number(whole) / 10u64.pow(self.subsecond_digits as u32);
        // The marks cannot tell a point from any other letter.
        (second < LAST_SECOND as u64 && (!shape.has_point || after[0] == b'.')).then(|| second as i64 - self.epoch)
    }

    #[inline(never)]
    fn whole_write(&self, row: &[u8; WINDOW], shape: &Shape, second: i64, track: usize, bytes: u64) -> IoWrite {
        let (whole, after) = row[shape.time_at.into()..].split_at(shape.time_length.into());
        let fraction = after[1..].iter().take_while(|byte| shape.has_point && byte.is_ascii_digit());
        let whole_zeros = std::iter::repeat_n(&b'0', self.subsecond_digits.saturating_sub(whole.len()));
        let digits = whole_zeros
            .chain(&whole[whole.len().saturating_sub(self.subsecond_digits)..])
            .chain(fraction)
            .chain(std::iter::repeat(&b'0'));
        let offset = number(&row[shape.offset_at.into()..][..shape.offset_length.into()])
            .saturating_mul(self.layout.offset_unit);
        IoWrite { micros: second * 1_000_000 + number(digits.take(6)) as i64, track, offset, bytes }
    }

    /// Notes what the general reader made of the row at which the scan stopped.
    pub fn learn(&mut self, volume: usize, is_write: bool) {
        let Some(key) = self.unknown.take().filter(|_| self.learnt < MOST_KEYS) else { return };
        self.learnt += 1;
        if self.learnt * 16 > self.known.len() {
            let larger = vec![Known::default(); self.known.len() * 2];
            for known in std::mem::replace(&mut self.known, larger).into_iter().filter(|known| known.volume > 0) {
                let slot = self.key_slot(known.key);
                self.known[slot] = known;
            }
        }
        let slot = self.key_slot(key);
        self.known[slot] =
            Known { key, volume: volume as u32 + 1, scale: if is_write { self.layout.size_unit as u32 } else { 0 } };
    }

    /// The slot that holds a key, or the empty one where it belongs.
    #[inline(always)]
    fn key_slot(&self, key: Key) -> usize {
        let mixed = key[0] ^ key[1].rotate_left(21) ^ key[2].rotate_left(43) ^ key[3].rotate_left(31);
        let mut slot = (mixed.wrapping_mul(MIX) >> (64 - self.known.len().trailing_zeros())) as usize;
        loop {
            slot &= self.known.len() - 1;
            let Known { key: other, volume, .. } = &self.known[slot];
            if other[0] == key[0] && other[3] == key[3] && other[1] == key[1] && other[2] == key[2] || *volume == 0 {
                return slot;
            }
            slot += 1;
        }
    }
}

#[inline(always)]
fn word(row: &[u8; WINDOW], at: usize) -> u64 {
    row[at % ROW..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes))
}

#[inline(always)]
fn sixteen(row: &[u8; WINDOW], at: usize) -> i8x16 {
    wide::bytemuck::cast::<[u8; 16], _>(row[at % ROW..].first_chunk().copied().unwrap_or_default())
}

/// One to eight digits at once.
#[inline(always)]
fn digits(row: &[u8; WINDOW], at: usize, length: usize) -> u64 {
    let values = (word(row, at) & 0x0f0f_0f0f_0f0f_0f0f).wrapping_shl(64 - 8 * length as u32);
    let pairs = (values.wrapping_mul(2561) >> 8) & 0x00ff_00ff_00ff_00ff;
    let quads = (pairs.wrapping_mul(6_553_601) >> 16) & 0x0000_ffff_0000_ffff;
    quads.wrapping_mul(42_949_672_960_001) >> 32
}

fn number<'a>(digits: impl IntoIterator<Item = &'a u8>) -> u64 {
    digits.into_iter().fold(0, |number, digit| number * 10 + u64::from(digit - b'0'))
}
