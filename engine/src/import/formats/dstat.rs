//! `dstat --output`: a preamble, a row of groups over a row of names, and dates without a year.

use super::{Plan, Table};
use crate::import::table::Kind;
use crate::import::{DateOrder, DecimalMark, Mapping, ValueUnit};
use crate::units::stamp::Stamp;

pub(super) fn plan(table: &Table, _: &str) -> Option<Plan> {
    let is_title = |row: &Vec<String>| {
        ["dstat ", "pcp-dstat "].iter().any(|name| row[0].to_lowercase().starts_with(name))
            && row[0].to_lowercase().contains("csv output")
    };
    let [.., groups, _] = &table.above[..] else { return None };
    if !table.above.iter().any(is_title) && !groups.iter().any(|group| group.to_lowercase().starts_with("dsk/")) {
        return None;
    }
    let after = |label: &str| {
        table.above.iter().find_map(|row| row.get(row.iter().position(|cell| cell.eq_ignore_ascii_case(label))? + 1))
    };
    let time =
        table.column("epoch").or(table.column("time")).or(table.kinds.iter().position(|kind| *kind == Kind::Date));
    let mut plan = Plan::new(table, Mapping { time: time.into_iter().collect(), ..Mapping::default() });

    // Performance Co-Pilot's rewrite gives disks in KiB/s, where the original gives bytes.
    let is_pcp = table.above.iter().any(|row| row[0].to_lowercase().starts_with("pcp-dstat"));
    let mut group = "";
    for (column, name) in table.names.iter().enumerate() {
        group = groups.get(column).filter(|cell| !cell.is_empty()).map_or(group, |cell| cell);
        // Later versions repeat the group in the name: "dsk/sda:writ".
        let (own_group, name) = name.rsplit_once(':').unwrap_or((group, name));
        if let Some((kind, device)) = own_group.split_once('/')
            && kind.eq_ignore_ascii_case("dsk")
            && name.eq_ignore_ascii_case("writ")
        {
            plan.mapping.values.push(column);
            plan.columns[column].name = device.to_owned();
            plan.columns[column].host = after("Host:").cloned();
            plan.columns[column].unit = Some(ValueUnit::rate(if is_pcp { 1024.0 } else { 1.0 }));
        }
    }
    let date = after("Date:").filter(|date| Stamp::written(date).is_some());
    plan.year = date.and_then(|date| date.split([' ', '-', '/']).find(|part| part.len() == 4)?.parse().ok());
    plan.habits.stamps_end = true;
    plan.habits.usual_order = Some(DateOrder::DayFirst);
    plan.habits.usual_mark = Some(DecimalMark::Point);
    plan.missing =
        "This dstat file has no disk columns. Collect it with: dstat --time --disk --full --output FILE 10".to_owned();
    Some(Plan { first_is_since_boot: true, has_preamble: true, ..plan })
}
