//! Formats whose header can come again with other columns, as when a run is appended to a file.

use super::{Kind, Plan, Table, column_kinds};
use crate::import::cells::{Cells, declared_separator};
use crate::import::lines::Line;

#[derive(Clone, Copy)]
pub(in crate::import) struct Sections {
    /// Tells a row of figures from a header and from the titles above one.
    pub is_data: fn(&Cells) -> bool,
    /// Only the rows above the data are in the table of a later section.
    pub plan: fn(&Table) -> Option<Plan>,
    /// Not where the user has chosen the columns, which holds for the first header alone.
    pub may_change: bool,
}

impl Sections {
    pub const fn new(is_data: fn(&Cells) -> bool, plan: fn(&Table) -> Option<Plan>) -> Self {
        Self { is_data, plan, may_change: true }
    }

    pub fn without_changes(self) -> Self {
        Self { may_change: false, ..self }
    }

    /// The first section of a file, with its plan.
    pub fn first(self, head: &[u8], separator: u8) -> Option<(Table, Plan)> {
        let (mut cells, mut above, mut rows, mut data_after) = (Cells::new(separator), Vec::new(), Vec::new(), 0);
        for line in Line::all(head).filter(|line| declared_separator(line.bytes).is_none()) {
            if cells.split(line).ok()? && cells.filled_width() > 0 {
                if (self.is_data)(&cells) {
                    rows.extend((!above.is_empty()).then(|| (line.number, cells.filled())));
                } else if rows.is_empty() {
                    above.push(cells.filled());
                    data_after = line.number;
                }
            }
        }
        let mut table = Table::under(above, separator)?;
        let kinds = column_kinds(&rows[..rows.len().min(4)]);
        table.kinds.iter_mut().zip(kinds).for_each(|(own, kind)| *own = kind);
        table.rows = rows.into_iter().take(200).map(|(_, row)| row).collect();
        table.data_after = data_after;
        let plan = (self.plan)(&table)?;
        Some((table, Plan { sections: Some(self), has_preamble: true, ..plan }))
    }
}

impl Table {
    /// Without rows. The last of `above` is the header.
    pub(super) fn under(above: Vec<Vec<String>>, separator: u8) -> Option<Self> {
        let name =
            |(at, name): (usize, &String)| if name.is_empty() { format!("Column {}", at + 1) } else { name.clone() };
        let names: Vec<String> = above.last()?.iter().enumerate().map(name).collect();
        let (kinds, titles) = (vec![Kind::Blank; names.len()], above.len() - 1);
        Some(Self { separator, above, has_header: true, names, kinds, rows: Vec::new(), data_after: 0, titles })
    }

    /// The cell after the latest one above the data that is `label`.
    pub fn stated(&self, label: &str) -> Option<&str> {
        let after = |row: &Vec<String>| row.iter().position(|cell| cell.eq_ignore_ascii_case(label));
        self.above.iter().rev().find_map(|row| row.get(after(row)? + 1)).map(String::as_str)
    }
}
