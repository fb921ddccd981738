//! The members of a tar archive, as it comes: POSIX, GNU and pax.

use super::decode::text_of;
use super::unpack::damaged;
use crate::Problem;

pub(super) const BLOCK: usize = 512;
/// A member that only describes the next, as a long name does, is held whole.
const LONGEST_DESCRIPTION: u64 = 1 << 20;

pub(super) fn starts(block: &[u8]) -> bool {
    block.len() >= BLOCK && block[257..].starts_with(b"ustar") && has_its_checksum(&block[..BLOCK])
}

pub(super) enum Piece<'a> {
    Begin(String),
    Bytes(&'a [u8]),
    End,
    /// A member that is another under a second name, or is stored with holes.
    Link(String),
}

#[derive(Default)]
pub(super) struct Tar {
    /// The header that is coming in, or the member that describes the next.
    held: Vec<u8>,
    kind: u8,
    /// What is left of the member, and then of its last block.
    left: u64,
    padding: usize,
    next_name: Option<String>,
    next_size: Option<u64>,
    has_ended: bool,
}

type Take<'a> = &'a mut dyn FnMut(Piece<'_>) -> Result<(), Problem>;

impl Tar {
    pub fn push(&mut self, mut bytes: &[u8], take: Take<'_>) -> Result<(), Problem> {
        while !bytes.is_empty() {
            let mut next = |most: u64| bytes.split_off(..most.min(bytes.len() as u64) as usize).unwrap_or_default();
            if self.left > 0 {
                let piece = next(self.left);
                self.left -= piece.len() as u64;
                match self.kind {
                    b'0' => take(Piece::Bytes(piece))?,
                    b'L' | b'x' => self.held.extend_from_slice(piece),
                    _ => {}
                }
                if self.left == 0 {
                    self.end_member(take)?;
                }
            } else if self.padding > 0 {
                self.padding -= next(self.padding as u64).len();
            } else {
                self.held.extend_from_slice(next((BLOCK - self.held.len()) as u64));
                if self.held.len() == BLOCK {
                    self.begin_member(take)?;
                }
            }
        }
        Ok(())
    }

    /// Whether the blocks of zeros that end an archive have come.
    pub fn is_whole(&self) -> bool {
        self.has_ended
    }

    fn begin_member(&mut self, take: Take<'_>) -> Result<(), Problem> {
        let header = std::mem::take(&mut self.held);
        self.has_ended = header.iter().all(|byte| *byte == 0);
        if self.has_ended {
            return Ok(());
        }
        let size = number(&header[124..136]).filter(|_| has_its_checksum(&header)).ok_or_else(|| damaged("tar"))?;
        self.kind = if matches!(header[156], 0 | b'7') { b'0' } else { header[156] };
        self.left = size;
        if matches!(self.kind, b'L' | b'x' | b'K' | b'g') {
            if size > LONGEST_DESCRIPTION {
                return Err(damaged("tar"));
            }
        } else {
            let folder = if header[257..].starts_with(b"ustar\0") { text(&header[345..500]) } else { String::new() };
            let name = self.next_name.take().unwrap_or_else(|| format!("{folder}/{}", text(&header[..100])));
            let name = name.trim_start_matches('/').trim_start_matches("./").to_owned();
            self.left = self.next_size.take().unwrap_or(size);
            match self.kind {
                b'0' => take(Piece::Begin(name))?,
                b'1' | b'2' | b'S' => take(Piece::Link(name))?,
                _ => {}
            }
        }
        self.padding = (self.left.wrapping_neg() % BLOCK as u64) as usize;
        if self.left == 0 { self.end_member(take) } else { Ok(()) }
    }

    fn end_member(&mut self, take: Take<'_>) -> Result<(), Problem> {
        let held = std::mem::take(&mut self.held);
        match self.kind {
            b'0' => take(Piece::End)?,
            b'L' => self.next_name = Some(text(&held)),
            // Each record is "length key=value" on a line.
            b'x' => {
                for record in held.split(|byte| *byte == b'\n').map(text) {
                    match record.split_once(' ').and_then(|(_, pair)| pair.split_once('=')) {
                        Some(("path", name)) => self.next_name = Some(name.to_owned()),
                        Some(("size", size)) => self.next_size = size.parse().ok(),
                        _ => {}
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn text(field: &[u8]) -> String {
    text_of(field.split(|byte| *byte == 0).next().unwrap_or_default()).into_owned()
}

/// Octal, or from 8 GB on, binary after a marking byte.
fn number(field: &[u8]) -> Option<u64> {
    match field {
        [0x80, rest @ ..] => rest.iter().try_fold(0u64, |sum, byte| sum.checked_mul(256)?.checked_add((*byte).into())),
        _ => u64::from_str_radix(text(field).trim(), 8).ok(),
    }
}

fn has_its_checksum(header: &[u8]) -> bool {
    let byte = |(at, byte): (usize, &u8)| u64::from(if (148..156).contains(&at) { b' ' } else { *byte });
    number(&header[148..156]) == Some(header.iter().enumerate().map(byte).sum())
}
