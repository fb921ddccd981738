//! The Storage Performance Council's layout, as in the UMass traces: unit, sector, bytes, r or w, seconds.

use super::{Plan, Table, is_read_or_write};
use crate::import::TimeUnit;
use crate::units::Bytes;

pub(super) fn plan(table: &Table, _: &str) -> Option<Plan> {
    let bare = !table.has_header && table.mostly_between(0, 0.0, 1e5) && table.mostly_between(4, 0.0, 5e9);
    (table.names.len() >= 5 && is_read_or_write(table, 3) && (bare || table.column("asu") == Some(0))).then(|| {
        let mut plan = Plan::per_io(table, [4, 3, 1, 2], &[0], Some(TimeUnit::Seconds));
        plan.mapping.offset_unit = Some(Bytes(512));
        plan
    })
}
