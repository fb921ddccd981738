//! Grafana's exports: `Time` and a column per series, or `Series;Time;Value`.

use super::{Plan, Table, table};
use crate::import::DecimalMark;

pub(super) fn plan(table: &Table, _: &str) -> Option<Plan> {
    let as_rows = ["series", "time", "value"].map(|name| table.column(name)) == [Some(0), Some(1), Some(2)];
    (as_rows || table.names.first().is_some_and(|name| name == "Time")).then(|| {
        let mut plan = table::guess(table);
        // Grafana writes a decimal point even between semicolons.
        plan.habits.usual_mark = as_rows.then_some(DecimalMark::Point);
        plan
    })
}
