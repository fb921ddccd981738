//! The CloudPhysics traces: `version,time,op,size,lbn`, with a SCSI code in hexadecimal and an offset in sectors.

use super::{Plan, Table};
use crate::import::TimeUnit;
use crate::units::Bytes;

pub(super) fn plan(table: &Table, _: &str) -> Option<Plan> {
    table.column("version")?;
    let [time, operation, offset, size] = ["time", "op", "lbn", "size"].map(|name| table.column(name));
    // Some copies keep the original microseconds.
    let unit = if table.mostly_between(time?, 0.0, 5e9) { TimeUnit::Seconds } else { TimeUnit::Microseconds };
    let mut plan = Plan::per_io(table, [time?, operation?, offset?, size?], &[], Some(unit));
    plan.mapping.offset_unit = Some(Bytes(512));
    Some(plan)
}
