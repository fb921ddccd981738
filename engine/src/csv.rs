//! Writing CSV.

const FORMULA: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// Text as one cell of a CSV file. What a spreadsheet would run as a formula gets an apostrophe before it, also where one
/// that splits at semicolons or tabs, and so does not see the quotes, would start a cell.
pub(crate) fn csv_text(text: &str) -> String {
    let guarded = text.split_inclusive([';', '\t', '\r', '\n']).flat_map(|part| {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"' || c == '\u{feff}');
        [if start.starts_with(FORMULA) { "'" } else { "" }, part]
    });
    format!("\"{}\"", guarded.collect::<String>().replace('"', "\"\""))
}
