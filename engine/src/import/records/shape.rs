//! The shape of a plain per-I/O row: where its fields are, once they are known to be well formed.

use super::scan::Layout;

/// The longest row, and room to load whole words from any place in it.
pub(super) const ROW: usize = 128;
pub(super) const WINDOW: usize = ROW + 32;

/// It follows from where a row has separators, digits and its end, so rows that agree on those share it.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    /// Where the line ending starts.
    pub end: u8,
    pub time_at: u8,
    /// The length of the time's whole part, and a bit for each byte that gives its second, with a decimal point.
    pub time_length: u8,
    pub second_bits: u32,
    pub has_point: bool,
    pub size_at: u8,
    pub size_length: u8,
    pub offset_at: u8,
    pub offset_length: u8,
    pub volume_at: u8,
    pub operation_at: u8,
    /// These keep the volume's bytes out of three words, and the operation's out of a fourth.
    pub key_masks: [u64; 4],
}

impl Shape {
    /// `None` for a row that only the general reader can judge.
    #[inline(never)]
    pub fn of(row: &[u8; WINDOW], layout: &Layout, subsecond_digits: usize) -> Option<Self> {
        let end =
            row[..ROW].iter().position(|byte| b"\n\r\"\0".contains(byte)).filter(|&end| b"\n\r".contains(&row[end]))?;
        let mut starts = [0; ROW + 2];
        let mut width = 1;
        for (at, _) in row[..end].iter().enumerate().filter(|(_, byte)| **byte == layout.separator) {
            starts[width] = at + 1;
            width += 1;
        }
        starts[width] = end + 1;
        if width != layout.width {
            return None;
        }
        let fields = |(first, last): (usize, usize)| starts[first]..starts[last + 1] - 1;
        let field = |column: usize| fields((column, column));
        let is_number = |at: std::ops::Range<usize>, most: usize| {
            (1..=most).contains(&at.len()) && row[at].iter().all(u8::is_ascii_digit)
        };

        let (time, size) = (field(layout.time), field(layout.size));
        let point = time.clone().find(|&at| row[at] == b'.');
        let whole = time.start..point.unwrap_or(time.end);
        let second = if point.is_some() { whole.len() + 1 } else { whole.len().checked_sub(subsecond_digits)? };
        let (volume, operation) = (layout.volume.map_or(0..0, fields), layout.operation.map_or(0..0, field));
        let offset = layout.offset.map_or(0..0, field);
        let well_formed = is_number(whole.clone(), 19)
            && point.is_none_or(|point| is_number(point + 1..time.end, 18))
            && is_number(size.clone(), 8)
            && (layout.offset.is_none() || is_number(offset.clone(), 19));
        let mask = |bytes: usize| if bytes >= 8 { u64::MAX } else { (1 << (8 * bytes)) - 1 };
        let name = |word: usize| mask(volume.len().saturating_sub(8 * word));
        (well_formed
            && (1..=16).contains(&second)
            && volume.len() <= 24
            && volume.start + 16 < ROW
            && operation.len() <= 8)
            .then(|| Self {
                end: end as u8,
                time_at: time.start as u8,
                time_length: whole.len() as u8,
                second_bits: (1 << second) - 1,
                has_point: point.is_some(),
                size_at: size.start as u8,
                size_length: size.len() as u8,
                offset_at: offset.start as u8,
                offset_length: offset.len() as u8,
                volume_at: volume.start as u8,
                operation_at: operation.start as u8,
                key_masks: [name(0), name(1), name(2), mask(operation.len())],
            })
    }
}
