//! Alibaba's block traces: device, R or W, offset, length, microseconds.

use super::{Plan, Table, is_read_or_write};
use crate::import::TimeUnit;

pub(super) fn plan(table: &Table, _: &str) -> Option<Plan> {
    let headed = table.column("opcode") == Some(1) && table.column("length") == Some(3);
    let is_it = table.names.len() == 5
        && is_read_or_write(table, 1)
        && (headed || !table.has_header && table.mostly_between(0, 0.0, 1e6));
    is_it.then(|| Plan::per_io(table, [4, 1, 2, 3], &[0], Some(TimeUnit::Microseconds)))
}
