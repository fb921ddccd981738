//! Tencent's CBS traces: Unix seconds, sector, sectors, 1 for a write, volume.

use super::{Plan, Table};
use crate::import::{TimeUnit, ValueUnit};
use crate::units::Bytes;

pub(super) fn plan(table: &Table, _: &str) -> Option<Plan> {
    let named = table.column("iotype") == Some(3) && table.column("volumeid") == Some(4);
    let is_it = table.names.len() == 5
        && (named || !table.has_header)
        && table.mostly_between(0, 1e9, 4e9)
        && table.mostly(3, |cell| cell == "0" || cell == "1")
        && table.mostly_between(2, 1.0, 1e6);
    is_it.then(|| {
        let mut plan = Plan::per_io(table, [0, 3, 1, 2], &[4], Some(TimeUnit::Seconds));
        plan.mapping.unit = Some(ValueUnit::amount(512.0));
        plan.mapping.offset_unit = Some(Bytes(512));
        plan.mapping.write_code = Some("1".to_owned());
        plan
    })
}
