//! Unpacking gzip as it comes, and telling a file that ends early from one that is damaged.

use super::decode::Output;
use super::unpack::damaged;
use crate::Problem;
use flate2::{Decompress, FlushDecompress, Status};

pub(super) struct Gzip {
    /// `None` between the members of a file that was added to.
    member: Option<Decompress>,
    buffer: Vec<u8>,
}

impl Gzip {
    pub fn new() -> Self {
        Self { member: None, buffer: vec![0; 1 << 16] }
    }

    pub fn push(&mut self, mut bytes: &[u8], output: Output<'_>) -> Result<(), Problem> {
        loop {
            if self.member.is_none() {
                // Tapes and some copying tools fill up the last block.
                bytes = &bytes[bytes.iter().take_while(|byte| **byte == 0).count()..];
                if bytes.is_empty() {
                    return Ok(());
                }
            }
            let member = self.member.get_or_insert_with(|| Decompress::new_gzip(15));
            let before = (member.total_in(), member.total_out());
            let status = member.decompress(bytes, &mut self.buffer, FlushDecompress::None);
            let (read, written) = ((member.total_in() - before.0) as usize, (member.total_out() - before.1) as usize);
            output(&self.buffer[..written])?;
            bytes = &bytes[read..];
            match status {
                Ok(Status::StreamEnd) => self.member = None,
                Ok(_) if bytes.is_empty() && written < self.buffer.len() => return Ok(()),
                Ok(_) if read + written > 0 => {}
                _ => return Err(damaged("gzip")),
            }
        }
    }

    pub fn is_whole(&self) -> bool {
        self.member.is_none()
    }
}
