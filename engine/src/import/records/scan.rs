//! The fast path for plain per-I/O rows: no quotes, whole numbers, and a volume and operation seen before.
//!
//! It decides nothing itself. It stops at the first row that it is not sure of, the general reader takes that row,
//! and the scanner learns what the general reader made of its volume and operation. So both give the same result.

use super::RecordLog;
use crate::import::TimeUnit;
use crate::import::limits::IO_BYTES;
use crate::import::stamp::{FILETIME_EPOCH, LAST_SECOND};
use wide::u8x16;

/// The longest row, and room to load whole words from any place in it.
const ROW: usize = 128;
const WINDOW: usize = ROW + 32;
const MOST_COLUMNS: usize = 15;
const MOST_KEYS: usize = 1 << 16;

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
    pub operation: Option<usize>,
    /// The first and last of the columns that name the volume.
    pub volume: Option<(usize, usize)>,
}

/// The volume's bytes in three words and the operation's in one, each with its length in the top byte.
type Key = [u64; 4];

#[derive(Clone, Copy, Default)]
struct Known {
    key: Key,
    /// One more than the volume's index, so that 0 marks an empty slot.
    volume: u32,
    /// The bytes in one unit of size for a write, and 0 for a read.
    scale: u32,
}

pub(in crate::import) struct Scanner {
    layout: Layout,
    ticks_per_second: u64,
    epoch: i64,
    /// An open-addressed table, at most a quarter full.
    known: Vec<Known>,
    learnt: usize,
    /// The key of the row at which the scan stopped, if that key was the reason.
    unknown: Option<Key>,
}

impl Scanner {
    /// `None` for a layout that only the general reader can take.
    pub fn new(layout: Layout) -> Option<Self> {
        let (ticks_per_second, epoch) = match layout.time_unit {
            TimeUnit::Seconds => (1, 0),
            TimeUnit::Milliseconds => (1_000, 0),
            TimeUnit::Microseconds => (1_000_000, 0),
            TimeUnit::Nanoseconds => (1_000_000_000, 0),
            TimeUnit::Filetime => (10_000_000, FILETIME_EPOCH),
            _ => return None,
        };
        let fits =
            (2..=MOST_COLUMNS).contains(&layout.width) && layout.separator != b' ' && layout.size_unit <= 1 << 20;
        fits.then(|| Self {
            layout,
            ticks_per_second,
            epoch,
            known: vec![Known::default(); 64],
            learnt: 0,
            unknown: None,
        })
    }

    /// Reads rows off the front of `block` for as long as it can.
    pub fn scan(&mut self, block: &mut &[u8], lines_read: &mut u64, log: &mut RecordLog) {
        self.unknown = None;
        let (mut rest, mut line) = (*block, *lines_read);
        let layout = self.layout.clone();
        let separator = u8x16::splat(layout.separator);
        // The second of the last row, and its first tick. Most rows share it, which saves a division.
        let (mut second, mut first_tick) = (-self.epoch, 0);
        // Field i runs from starts[i] to just before starts[i + 1] - 1.
        let mut starts = [0u8; MOST_COLUMNS + 1];

        while let Some(row) = rest.first_chunk::<WINDOW>() {
            let Some(next_row) = split(row, separator, layout.width, &mut starts) else { break };
            let fields = |first: usize, last: usize| {
                let start = usize::from(starts[first & MOST_COLUMNS]);
                (start, usize::from(starts[(last + 1) & MOST_COLUMNS]) - 1 - start)
            };
            let field = |column: usize| fields(column, column);

            let time = field(layout.time);
            let ticks = whole_number(row, time).or_else(|| decimal_number(row, time));
            let (Some(ticks), Some(size)) = (ticks, whole_number(row, field(layout.size))) else { break };
            if layout.offset.is_some_and(|column| whole_number(row, field(column)).is_none()) || size > IO_BYTES {
                break;
            }
            let volume = layout.volume.map_or((0, 0), |(first, last)| fields(first, last));
            let Some(key) = key(row, volume, layout.operation.map_or((0, 0), field)) else { break };
            let known = &self.known[self.slot(&key)];
            if known.volume == 0 {
                self.unknown = Some(key);
                break;
            }
            if ticks.wrapping_sub(first_tick) >= self.ticks_per_second {
                let whole = ticks / self.ticks_per_second;
                if whole >= LAST_SECOND as u64 {
                    break;
                }
                (second, first_tick) = (whole as i64 - self.epoch, whole * self.ticks_per_second);
            }
            let bytes = size * u64::from(known.scale);
            if bytes > IO_BYTES {
                break;
            }
            line += 1;
            log.add(second, known.volume as usize - 1, bytes, line);
            rest = &rest[next_row..];
        }
        (*block, *lines_read) = (rest, line);
    }

    /// Notes what the general reader made of the row at which the scan stopped.
    pub fn learn(&mut self, volume: usize, is_write: bool) {
        let Some(key) = self.unknown.take().filter(|_| self.learnt < MOST_KEYS) else { return };
        self.learnt += 1;
        if self.learnt * 4 > self.known.len() {
            let larger = vec![Known::default(); self.known.len() * 2];
            for known in std::mem::replace(&mut self.known, larger).into_iter().filter(|known| known.volume > 0) {
                let slot = self.slot(&known.key);
                self.known[slot] = known;
            }
        }
        let slot = self.slot(&key);
        self.known[slot] =
            Known { key, volume: volume as u32 + 1, scale: if is_write { self.layout.size_unit as u32 } else { 0 } };
    }

    /// The slot that holds a key, or the empty one where it belongs.
    #[inline(always)]
    fn slot(&self, key: &Key) -> usize {
        let mixed = key[0] ^ key[1].rotate_left(21) ^ key[2].rotate_left(43) ^ key[3].rotate_left(31);
        let mut slot = (mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 44) as usize;
        loop {
            slot &= self.known.len() - 1;
            let known = &self.known[slot];
            let differs =
                (known.key[0] ^ key[0]) | (known.key[1] ^ key[1]) | (known.key[2] ^ key[2]) | (known.key[3] ^ key[3]);
            if differs == 0 || known.volume == 0 {
                return slot;
            }
            slot += 1;
        }
    }
}

/// Finds the fields of a row that has `width` of them and no quote. Returns where the next row starts.
#[inline(always)]
fn split(row: &[u8; WINDOW], separator: u8x16, width: usize, starts: &mut [u8; MOST_COLUMNS + 1]) -> Option<usize> {
    let mut found = 1;
    for base in [0, 64] {
        let (mut separators, mut stops) = (0u64, 0u64);
        for lane in 0..4 {
            let bytes = u8x16::new(*row[base + lane * 16..].first_chunk()?);
            let stop = bytes.simd_eq(u8x16::splat(b'\n'))
                | bytes.simd_eq(u8x16::splat(b'\r'))
                | bytes.simd_eq(u8x16::splat(b'"'));
            separators |= u64::from(bytes.simd_eq(separator).to_bitmask()) << (lane * 16);
            stops |= u64::from(stop.to_bitmask()) << (lane * 16);
        }
        separators &= stops.wrapping_sub(1) & !stops;
        if found + separators.count_ones() as usize > width {
            return None;
        }
        while separators != 0 {
            starts[found & MOST_COLUMNS] = (base as u32 + separators.trailing_zeros() + 1) as u8;
            separators &= separators - 1;
            found += 1;
        }
        if stops != 0 {
            let end = base + stops.trailing_zeros() as usize;
            starts[found & MOST_COLUMNS] = end as u8 + 1;
            return match row[end] {
                _ if found != width => None,
                b'\n' => Some(end + 1),
                b'\r' => Some(end + 1 + usize::from(row[end + 1] == b'\n')),
                _ => None,
            };
        }
    }
    None
}

#[inline(always)]
fn word(row: &[u8; WINDOW], at: usize) -> u64 {
    row[at & (ROW - 1)..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes))
}

/// One to eight digits at once. The second value is not 0 if any byte is not a digit.
#[inline(always)]
fn digits(row: &[u8; WINDOW], at: usize, length: usize) -> (u64, u64) {
    let values = (word(row, at) ^ 0x3030_3030_3030_3030) << (64 - 8 * length);
    let faults = (values | values.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080;
    let pairs = (values.wrapping_mul(2561) >> 8) & 0x00ff_00ff_00ff_00ff;
    let quads = (pairs.wrapping_mul(6_553_601) >> 16) & 0x0000_ffff_0000_ffff;
    (quads.wrapping_mul(42_949_672_960_001) >> 32, faults)
}

#[inline(always)]
fn whole_number(row: &[u8; WINDOW], (at, length): (usize, usize)) -> Option<u64> {
    let append = |(high, faults): (u64, u64), (low, more): (u64, u64)| {
        (high.wrapping_mul(100_000_000).wrapping_add(low), faults | more)
    };
    let last = |words: usize| digits(row, at + length - 8 * words, 8);
    let (value, faults) = match length {
        1..=8 => digits(row, at, length),
        9..=16 => append(digits(row, at, length - 8), last(1)),
        17..=19 => append(append(digits(row, at, length - 16), last(2)), last(1)),
        _ => return None,
    };
    (faults == 0).then_some(value)
}

/// The whole part of digits, a point and digits.
fn decimal_number(row: &[u8; WINDOW], (at, length): (usize, usize)) -> Option<u64> {
    let point = row[at..at + length].iter().position(|&byte| byte == b'.')?;
    whole_number(row, (at + point + 1, length - point - 1))?;
    whole_number(row, (at, point))
}

#[inline(always)]
fn key(row: &[u8; WINDOW], volume: (usize, usize), operation: (usize, usize)) -> Option<Key> {
    // `length` is under 8.
    let part = |at: usize, length: usize| word(row, at) & ((1 << (8 * length)) - 1);
    let (at, length) = volume;
    let name = match length {
        0..8 => [part(at, length), 0, 0],
        8..16 => [word(row, at), part(at + 8, length - 8), 0],
        16..24 => [word(row, at), word(row, at + 8), part(at + 16, length - 16)],
        _ => return None,
    };
    (operation.1 < 8).then(|| {
        [name[0], name[1], name[2] | (length as u64) << 56, part(operation.0, operation.1) | (operation.1 as u64) << 56]
    })
}
