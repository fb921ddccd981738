//! Opening gzip, zip and xlsx, so that every reader sees plain files.

use super::limits::{ARCHIVE_BYTES, ARCHIVE_DEPTH, ARCHIVE_ENTRIES};
use super::workbook;
use crate::Problem;
use crate::units::Bytes;
use flate2::write::MultiGzDecoder;
use std::io::{Cursor, Read, Write};
use zip::ZipArchive;

/// Takes the plain files that come out of a dropped one.
pub(super) trait Files {
    /// A file begins. Its name is `None` unless it came out of an archive or a workbook.
    fn begin(&mut self, name: Option<&str>);
    fn push(&mut self, bytes: &[u8]) -> Result<(), Problem>;
    fn end(&mut self) -> Result<(), Problem>;
    /// A file in an archive could not be unpacked. It may have begun.
    fn refuse(&mut self, _name: &str, problem: Problem) -> Result<(), Problem> {
        Err(problem)
    }
}

pub(super) struct Unpacker {
    name: Option<String>,
    depth: usize,
    state: State,
}

enum State {
    Sniffing(Vec<u8>),
    Plain,
    Gzip(Box<(MultiGzDecoder<Vec<u8>>, Unpacker)>),
    /// A zip's index is at its end, so it is held whole, in its packed form.
    Zip(Vec<u8>),
}

const SIGNATURE: usize = 4;

impl Unpacker {
    pub fn new() -> Self {
        Self::nested(None, 0)
    }

    fn nested(name: Option<String>, depth: usize) -> Self {
        Self { name, depth, state: State::Sniffing(Vec::new()) }
    }

    pub fn push(&mut self, mut bytes: &[u8], files: &mut dyn Files) -> Result<(), Problem> {
        match &mut self.state {
            State::Sniffing(start) if start.len() + bytes.len() < SIGNATURE => start.extend_from_slice(bytes),
            State::Sniffing(start) => {
                let (needed, rest) = bytes.split_at(SIGNATURE - start.len());
                let start = [start, needed].concat();
                self.open(&start, files)?;
                self.push(rest, files)?;
            }
            State::Plain => files.push(bytes)?,
            State::Gzip(gzip) => {
                let (decoder, inner) = &mut **gzip;
                while !bytes.is_empty() {
                    // One write unpacks one small buffer, however well the data was packed.
                    match decoder.write(bytes) {
                        Ok(used) if used > 0 => bytes = &bytes[used..],
                        _ => return Err(damaged("gzip")),
                    }
                    inner.push(decoder.get_ref(), files)?;
                    decoder.get_mut().clear();
                }
            }
            State::Zip(held) if held.len() + bytes.len() > ARCHIVE_BYTES => {
                let limit = Bytes(ARCHIVE_BYTES as u64);
                return Err(Problem::new(
                    "too_large",
                    format!(
                        "A zip file or workbook can be {limit} at most. Unpack it first, or use gzip, which has no limit."
                    ),
                ));
            }
            State::Zip(held) => held.extend_from_slice(bytes),
        }
        Ok(())
    }

    fn open(&mut self, start: &[u8], files: &mut dyn Files) -> Result<(), Problem> {
        self.state = match start {
            [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4] if self.depth >= ARCHIVE_DEPTH => {
                return Err(Problem::new(
                    "too_large",
                    "This has too many archives one inside another. Unpack it first.",
                ));
            }
            [0x1f, 0x8b, ..] => {
                State::Gzip(Box::new((MultiGzDecoder::new(Vec::new()), Self::nested(self.name.take(), self.depth + 1))))
            }
            [b'P', b'K', 3, 4] | [b'P', b'K', 5, 6] => State::Zip(Vec::new()),
            _ => {
                files.begin(self.name.as_deref());
                State::Plain
            }
        };
        self.push(start, files)
    }

    pub fn finish(mut self, files: &mut dyn Files) -> Result<(), Problem> {
        if let State::Sniffing(start) = &mut self.state {
            let start = std::mem::take(start);
            self.open(&start, files)?;
        }
        match self.state {
            State::Sniffing(_) | State::Plain => files.end(),
            State::Gzip(gzip) => {
                let (decoder, mut inner) = *gzip;
                inner.push(&decoder.finish().map_err(|_| damaged("gzip"))?, files)?;
                inner.finish(files)
            }
            State::Zip(held) => unzip(&held, self.name.as_deref(), self.depth, files),
        }
    }
}

fn unzip(held: &[u8], outer: Option<&str>, depth: usize, files: &mut dyn Files) -> Result<(), Problem> {
    let mut archive = ZipArchive::new(Cursor::new(held)).map_err(|_| damaged("zip"))?;
    if archive.len() > ARCHIVE_ENTRIES {
        return Err(Problem::new("too_large", format!("A zip file can hold {ARCHIVE_ENTRIES} files at most.")));
    }
    if archive.index_for_name("xl/workbook.xml").is_some() {
        return workbook::read(held, &mut archive, outer, files);
    }
    if ["[Content_Types].xml", "mimetype"].iter().any(|name| archive.index_for_name(name).is_some()) {
        return Err(Problem::new(
            "not_text",
            "This is an office document, but not an xlsx workbook. Save its table as xlsx or CSV.",
        ));
    }
    let mut buffer = vec![0; 1 << 18];
    let mut found = false;
    for index in 0..archive.len() {
        let name = archive.name_for_index(index).unwrap_or_default().to_owned();
        if name.ends_with(['/', '\\']) || name.split('/').any(is_clutter) {
            continue;
        }
        found = true;
        // Two archives inside this one may hold the same names.
        let name = outer.map_or(name.clone(), |outer| format!("{outer}/{name}"));
        let mut unpack = || {
            let mut entry = archive.by_index(index).map_err(|error| {
                Problem::new("damaged", format!("A file in this zip cannot be opened ({error}). Unpack it first."))
            })?;
            let mut inner = Unpacker::nested(Some(name.clone()), depth + 1);
            loop {
                match entry.read(&mut buffer).map_err(|_| damaged("zip"))? {
                    0 => return inner.finish(files),
                    length => inner.push(&buffer[..length], files)?,
                }
            }
        };
        unpack().or_else(|problem| files.refuse(&name, problem))?;
    }
    if found { Ok(()) } else { Err(Problem::new("empty", "This zip file holds no files.")) }
}

/// Whether a file or folder is one that a system leaves beside the user's own.
pub fn is_clutter(name: &str) -> bool {
    name.starts_with('.') && ![".", ".."].contains(&name) || ["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&name)
}

pub(super) fn damaged(kind: &str) -> Problem {
    Problem::new("damaged", format!("This {kind} file is damaged or cut short. Copy it again from its source."))
}
