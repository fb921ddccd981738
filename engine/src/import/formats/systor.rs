//! The SYSTOR '17 traces: `Timestamp,Response,IOType,LUN,Offset,Size`. A row with a blank type is reported as skipped.

use super::{Plan, Table};

pub(super) fn plan(table: &Table, _: &str) -> Option<Plan> {
    table.column("response")?;
    let [time, operation, offset, size, volume] =
        ["timestamp", "iotype", "offset", "size", "lun"].map(|name| table.column(name));
    Some(Plan::per_io(table, [time?, operation?, offset?, size?], &[volume?], None))
}
