//! What the readers show of their own decisions.

use super::Mapping;
use serde::{Deserialize, Serialize};
use std::fmt;

/// How a file was taken, for the mapping panel. It is there even where the file was refused.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub format: String,
    pub encoding: String,
    /// The headings of a table, or "Column 1" and so on. Empty for a report that is not a table.
    pub columns: Vec<String>,
    /// The first rows of a table, or the first lines of a report as rows of one cell.
    pub preview: Vec<Vec<String>>,
    pub mapping: Option<Mapping>,
    /// What was decided, as a label and a value: "Separator", "semicolon".
    pub decisions: Vec<(String, String)>,
}

impl Reading {
    pub(crate) fn decide(&mut self, label: &str, value: impl fmt::Display) {
        self.decisions.push((label.to_owned(), value.to_string()));
    }
}
