//! Rows of whole numbers as compact text, for the bulk data of a project file.
//!
//! Each number is written as its wrapping difference from the one above it, in signed LEB128. The bytes are gzipped,
//! and then put in base64.

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use std::io::{BufRead, BufReader, BufWriter, Write};

pub fn pack<const COLUMNS: usize>(rows: impl IntoIterator<Item = [u64; COLUMNS]>) -> String {
    let write = || -> std::io::Result<Vec<u8>> {
        let (mut out, mut above) = (BufWriter::new(GzEncoder::new(Vec::new(), Compression::new(4))), [0; COLUMNS]);
        for row in rows {
            for (number, above) in row.iter().zip(above) {
                leb128::write::signed(&mut out, number.wrapping_sub(above) as i64)?;
            }
            above = row;
        }
        out.flush()?;
        out.into_inner()?.finish()
    };
    BASE64_STANDARD.encode(write().expect("writing to memory cannot fail"))
}

/// Gives each row to `take`, which says whether it makes sense. There can be `most` rows.
pub fn unpack<const COLUMNS: usize>(
    text: &str,
    most: usize,
    mut take: impl FnMut([u64; COLUMNS]) -> bool,
) -> Result<(), String> {
    const BROKEN: &str = "the packed numbers are cut off or altered";
    let bytes = BASE64_STANDARD.decode(text).map_err(|_| BROKEN)?;
    let (mut input, mut row) = (BufReader::new(GzDecoder::new(&bytes[..])), [0u64; COLUMNS]);
    for number in 1..=most + 1 {
        if input.fill_buf().map_err(|_| BROKEN)?.is_empty() {
            return Ok(());
        }
        for cell in &mut row {
            *cell = cell.wrapping_add_signed(leb128::read::signed(&mut input).map_err(|_| BROKEN)?);
        }
        if !take(row) {
            return Err(format!("row {number} of the packed numbers is impossible"));
        }
    }
    Err("there are more packed numbers than Lagline ever saves".to_owned())
}
