//! The MSR Cambridge traces: FILETIME, host, disk, type, offset, size, latency.

use super::{Plan, Table, is_read_or_write};
use crate::import::TimeUnit;

pub(super) fn plan(table: &Table, _: &str) -> Option<Plan> {
    let is_it = table.names.len() == 7
        && table.mostly_between(0, 1.1e17, 1.6e17)
        && is_read_or_write(table, 3)
        && (!table.has_header || table.column("size") == Some(5));
    is_it.then(|| Plan::per_io(table, [0, 3, 4, 5], &[1, 2], Some(TimeUnit::Filetime)))
}
