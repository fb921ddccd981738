//! Hitachi's Export Tool: titles, then `"No.","time"` over a column for each volume, again and again for more volumes.

use super::{Plan, Sections, Table, separator_if_it_mentions};
use crate::import::cells::Cells;
use crate::import::table::{Column, Heading};
use crate::import::{DecimalMark, Mapping};
use crate::note::quoted;

pub(super) const SECTIONS: Sections = Sections::new(is_data, plan);

pub(super) fn separator(head: &[u8]) -> Option<u8> {
    separator_if_it_mentions(head, &["no."])
}

fn is_data(cells: &Cells) -> bool {
    cells.width() > 2 && cells.raw(0).trim_ascii().first().is_some_and(u8::is_ascii_digit)
}

fn plan(table: &Table) -> Option<Plan> {
    let values: Vec<usize> = (2..table.names.len()).collect();
    // A table of a user's own may start with these two as well, and then its headings say more.
    let is_a_path = |name: &str| name.starts_with("CL") && name.contains('.');
    let says_more =
        |column: &usize| Heading::new(&table.names[*column]).unit(false).is_some() && !is_a_path(&table.names[*column]);
    if (table.column("No."), table.column("time")) != (Some(0), Some(1)) || values.iter().any(says_more) {
        return None;
    }
    let mut plan = Plan::new(table, Mapping { time: vec![1], values, ..Mapping::default() });
    let titles = || table.above[..table.above.len() - 1].iter().map(|row| row[0].as_str());
    let serial =
        titles().filter(|title| title.to_lowercase().starts_with("serial")).find_map(|title| title.split_once(':'));
    let host = serial
        .and_then(|(_, rest)| rest.trim().split(|c: char| !c.is_alphanumeric()).next())
        .filter(|it| !it.is_empty());
    for (column, name) in plan.columns.iter_mut().zip(&table.names) {
        // A volume, one of the paths to it, or a port that those run through.
        let level = u8::from(name.starts_with("CL")) + u8::from(name.starts_with("CL") && !is_a_path(name));
        *column = Column { name: name.clone(), host: host.map(str::to_owned), level, ..Column::default() };
    }
    let is_wanted = |title: &str| Heading::new(title).is_write() && title.to_lowercase().contains("trans");
    if let Some(title) = titles().find(|title| title.to_lowercase().ends_with(".csv")).filter(|title| !is_wanted(title))
    {
        plan.missing = format!(
            "This is {}, which is not the data written. Use LDEV_Write_TransRate.csv or LU_Write_TransRate.csv.",
            quoted(title)
        );
        plan.mapping.values.clear();
    }
    plan.habits.stamps_end = true;
    plan.habits.usual_mark = Some(DecimalMark::Point);
    plan.unit_advice = " The Export Tool’s Write_TransRate is described as KB/s, which would be KiB/s.";
    Some(Plan { negative_is_blank: true, ..plan })
}
