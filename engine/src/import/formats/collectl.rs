//! collectl's plot files: comments, of which the last is the header, over rows in KiB/s.

use super::sysstat::TOTAL_NAME;
use super::{Plan, Sections, Table, mentions};
use crate::import::cells::Cells;
use crate::import::lines::Line;
use crate::import::table::Column;
use crate::import::timeline::Dating;
use crate::import::{DecimalMark, Mapping, TimeUnit, ValueUnit};

pub(super) const SECTIONS: Sections = Sections::new(is_data, plan);

pub(super) fn separator(head: &[u8]) -> Option<u8> {
    mentions(head, &["#date", "#utc"]).then_some(())?;
    let after =
        |line: Line<'_>| line.bytes.strip_prefix(b"#Date").or(line.bytes.strip_prefix(b"#UTC"))?.first().copied();
    Line::all(head).find_map(after)
}

fn is_data(cells: &Cells) -> bool {
    cells.raw(0).first().is_some_and(u8::is_ascii_digit)
}

/// A word after its label in the comments, which are split at the table's separator.
fn stated(table: &Table, label: &str) -> Option<String> {
    let after = |row: &Vec<String>| {
        row.join(" ").split_whitespace().skip_while(|word| *word != label).nth(1).map(str::to_owned)
    };
    table.above.iter().rev().find_map(after)
}

fn plan(table: &Table) -> Option<Plan> {
    let time = table
        .column("#UTC")
        .map(|at| vec![at])
        .or_else(|| Some(vec![table.column("#Date")?, table.column("Time")?]))?;
    if !table.names.iter().any(|name| name.starts_with('['))
        && !table.names.iter().any(|name| name == "RWSize" || name == "KBWrit")
    {
        return None;
    }
    let mut plan = Plan::new(table, Mapping { time, ..Mapping::default() });
    let host = stated(table, "Host:");
    for (at, name) in table.names.iter().enumerate() {
        let disk = name.strip_prefix("[DSK:").and_then(|rest| rest.strip_suffix("]WKBytes"));
        if let Some(name) = disk.or((name == "[DSK]WriteKBTot").then_some(TOTAL_NAME)) {
            let unit = Some(ValueUnit::rate(1024.0));
            plan.columns[at] = Column { name: name.to_owned(), host: host.clone(), unit, ..Column::default() };
            plan.mapping.values.push(at);
        }
    }
    // With -oG the times are in GMT, whatever the zone.
    let options = table.above.iter().flatten().flat_map(|cell| cell.split_whitespace());
    let is_gmt = options.into_iter().any(|word| word.starts_with("-o") && word.contains('G'));
    plan.dating =
        Dating::at(stated(table, "TZ:").and_then(|zone| if is_gmt { "UTC".parse() } else { zone.parse() }.ok()));
    plan.time_unit = table.column("#UTC").map(|_| TimeUnit::Seconds);
    plan.habits.stamps_end = true;
    plan.habits.usual_mark = Some(DecimalMark::Point);
    plan.missing =
        "This collectl output has no disk columns in plot form. Collect it with: collectl -sD -P -i15 -f FOLDER"
            .to_owned();
    Some(Plan { binary: true, ..plan })
}
