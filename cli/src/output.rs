//! Printing an answer as text or as JSON.

use lagline_engine::{Note, Problem};
use serde::Serialize;
use serde_json::Value;
use std::io::{ErrorKind, Write};

pub struct Output {
    pub json: Value,
    lines: Vec<String>,
}

impl Output {
    pub fn new(answer: &impl Serialize) -> Result<Self, Problem> {
        let json = serde_json::to_value(answer).map_err(|error| Problem::new("output", error.to_string()))?;
        Ok(Self { json, lines: Vec::new() })
    }

    pub fn line(&mut self, line: impl AsRef<str>) {
        self.lines.push(printable(line.as_ref()));
    }

    /// Rows in aligned columns, after an empty line.
    pub fn table<const COLUMNS: usize>(&mut self, rows: impl IntoIterator<Item = [String; COLUMNS]>) {
        let rows: Vec<[String; COLUMNS]> = rows.into_iter().collect();
        let widths: [usize; COLUMNS] = std::array::from_fn(|column| {
            rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(200)
        });
        self.line("");
        for row in rows {
            let cells: Vec<String> = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
            self.line(format!("  {}", cells.join("  ").trim_end()));
        }
    }

    pub fn notes(&mut self, notes: &[Note]) {
        if !notes.is_empty() {
            self.line("");
        }
        for note in notes {
            let file = note.file.as_ref().map(|file| format!(" ({file})")).unwrap_or_default();
            self.line(format!("{}{file}: {}", note.grade.label(), note.message));
        }
    }

    pub fn print(self, as_json: bool) -> Result<(), Problem> {
        let text = if as_json { format!("{:#}", self.json) } else { self.lines.join("\n") };
        match writeln!(std::io::stdout(), "{text}") {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Problem::new("output", format!("Could not print: {error}.")))
            }
            _ => Ok(()),
        }
    }
}

/// A name from a file must not be able to steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "·")
}
