//! Writing CSV.

/// Text as one cell of a CSV file. What a spreadsheet would run as a formula gets an apostrophe before it.
pub(crate) fn csv_text(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}
