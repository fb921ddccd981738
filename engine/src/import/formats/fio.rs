//! fio's logs: milliseconds, value, direction (1 is a write), block size, and perhaps an offset and a priority.

use super::{Plan, Table};
use crate::Grade;
use crate::import::table::Kind;
use crate::import::{Mapping, Number, TimeUnit, ValueUnit};

pub(super) fn plan(table: &Table, file: &str) -> Option<Plan> {
    let is_whole =
        |cell: &str| Number::parse(cell).is_some_and(|number| number.unsure.is_some() || number.value.fract() == 0.0);
    let numeric = (4..=7).contains(&table.kinds.len()) && table.kinds[..4].iter().all(|kind| *kind == Kind::Number);
    if table.has_header
        || !numeric
        || !table.mostly(2, |cell| ["0", "1", "2"].contains(&cell))
        || !table.mostly(0, is_whole)
        || !table.mostly(3, is_whole)
    {
        return None;
    }
    let mapping = Mapping { time: vec![0], operation: Some(2), write_code: Some("1".to_owned()), ..Mapping::default() };
    let mut plan = Plan {
        time_unit: Some(TimeUnit::Milliseconds),
        restarts_are_volumes: true,
        binary: true,
        ..Plan::new(table, mapping)
    };
    plan.habits.stamps_end = true;
    plan.columns[1].name = "fio job".to_owned();

    // Without log_avg_msec there is a row for each I/O, with its size, and many share a millisecond or so.
    let times: Vec<f64> = table.cells(0).filter_map(Number::parse).map(|number| number.value).collect();
    let close = times.windows(3).filter(|three| (three[2] - three[0]).abs() < 50.0).count();
    let steps: std::collections::BTreeSet<i64> =
        times.windows(2).map(|pair| ((pair[1] - pair[0]) / 10.0).round() as i64).collect();
    if table.mostly_between(3, 1.0, 1e10) && (close * 2 > times.len() || steps.len() > 8) {
        let has_offsets = table.kinds.len() > 4 && table.mostly_between(4, 512.0, 1e19);
        plan.mapping = Mapping {
            per_io: true,
            values: vec![3],
            unit: Some(ValueUnit::amount(1.0)),
            offset: has_offsets.then_some(4),
            ..plan.mapping
        };
        return Some(plan);
    }
    // Averaged logs of bandwidth, IOPS and latency look alike, and only the name that fio gives them differs.
    let named = |kind: &str| file.contains(&format!("_{kind}.")) && file.contains(".log");
    if ["lat", "clat", "slat"].into_iter().any(named) {
        plan.missing =
            "This is a fio latency log, which does not say how much was written. Use the log from --write_bw_log."
                .to_owned();
        return Some(plan);
    }
    plan.mapping.values = vec![1];
    if named("iops") {
        plan.columns[1].name = "fio IOPS".to_owned();
    } else {
        plan.columns[1].unit = Some(ValueUnit::rate(1024.0));
        if !named("bw") {
            plan.notes.push(Grade::Assumed.note("fio_bandwidth", "This was read as a fio bandwidth log, in KiB/s. Its IOPS and latency logs look the same, so check that it is not one of those."));
        }
    }
    Some(plan)
}
