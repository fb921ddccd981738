//! Snapshots in words and tables.

use super::{Named, Sentence, Table, Tone, Value};
use crate::Choice;
use crate::snapshot::{Comparison, Difference, Kind, Snapshots, Sweep};
use crate::units::{Clock, count, percent, short_time, times};

/// Whether periodic copies would be cheaper.
pub fn headline(comparison: &Comparison) -> Sentence {
    let start = Sentence::default().plain(format!("For {} RPO, ", comparison.rpo_s.as_adjective()));
    let (Some(periodic), Some(ordered)) = (comparison.sized(Kind::Periodic), comparison.sized(Kind::Ordered)) else {
        return start
            .plain("periodic snapshots ")
            .toned(Tone::Bad, "cannot keep up")
            .plain(", so replicate continuously.");
    };
    let ratio = periodic.link_bytes_per_s.0 as f64 / ordered.link_bytes_per_s.0 as f64;
    let against = match ((ratio - 1.0) * 100.0).round() {
        0.0 => "about the same link as".to_owned(),
        change if change < 0.0 => format!("{}% less link than", -change.max(-99.0)),
        change => format!("{change}% more link than"),
    };
    let start = start
        .plain("snapshots every ")
        .strong(periodic.every_s.unwrap_or_default())
        .plain(" need ")
        .strong(periodic.link_bytes_per_s.in_bits());
    start.plain(format!(": {against} continuous replication."))
}

pub fn changed(snapshots: &Snapshots) -> Sentence {
    let (changed, written) = (snapshots.total_changed_bytes, snapshots.total_written_bytes);
    let verb = if snapshots.assumed { " is assumed to change" } else { " changes" };
    let rest = format!(
        "{verb} in cycles of {}, which is {} of the {written} written.",
        snapshots.cycle_s,
        percent(changed.0 as f64 / written.0.max(1) as f64)
    );
    Sentence::default().strong(changed).plain(rest)
}

/// How the chosen cycle fares on its link.
pub fn periodic(snapshots: &Snapshots) -> Sentence {
    let periodic = &snapshots.periodic;
    let start = Sentence::default()
        .plain("On ")
        .strong(periodic.link_bytes_per_s.in_both())
        .plain(format!(", a cycle of {} ", snapshots.cycle_s));
    let worst = format!("The recovery point peaks at {}.", short_time(periodic.worst_recovery_point_s));
    match snapshots.least_link_bytes_per_s {
        _ if periodic.meets_rpo && !periodic.keeps_up => start.toned(Tone::Bad, "falls behind for ever").plain(format!(": it holds the RPO only because the trace ends. {worst}")),
        _ if periodic.meets_rpo => start.toned(Tone::Good, "meets").plain(format!(" the RPO. {worst}")),
        Some(least) => start.toned(Tone::Bad, "breaks").plain(format!(" the RPO {}, for {} in all. {worst} It needs {}.", times(periodic.breach_count), short_time(periodic.broken_s), least.in_bits())),
        None => start.toned(Tone::Bad, "breaks").plain(format!(" the RPO of {}. {worst} No link mends that, because the cycle and the extraction leave no time to send. Shorten them.", snapshots.rpo_s)),
    }
}

pub fn comparison(comparison: &Comparison) -> Table {
    let rows = comparison.options.iter().map(|option| match &option.sized {
        Some(sized) => vec![
            option.kind.label().into(),
            sized.every_s.into(),
            Value::Link(sized.link_bytes_per_s),
            sized.link_bytes_per_s.into(),
            sized.storage_bytes.into(),
            sized.circuit.clone().unwrap_or_else(|| "none is large enough".to_owned()).into(),
            sized.cost.map(|cost| Value::Money(cost.total, comparison.currency.clone())).into(),
        ],
        None => [option.kind.label().into(), Value::Empty, "cannot meet the RPO".into()]
            .into_iter()
            .chain(vec![Value::Empty; 4])
            .collect(),
    });
    let cost = format!(
        "{} over {}",
        if comparison.example_prices { "Example cost" } else { "Cost" },
        count(comparison.term_months, "month")
    );
    Table::new("Kinds of replication", &["Replication", "Every", "Link", "In bytes", "Storage", "Circuit", &cost], rows)
}

pub fn volumes(snapshots: &Snapshots) -> Table {
    let rows = snapshots.volumes.iter().map(|volume| {
        let share = Value::Share(volume.changed_bytes.0 as f64 / volume.written_bytes.0.max(1) as f64);
        vec![
            Value::name(Named::Volume, &volume.name),
            volume.written_bytes.into(),
            volume.changed_bytes.into(),
            share,
            volume.largest_cycle_bytes.into(),
        ]
    });
    Table::new("Changed data by volume", &["Volume", "Written", "Changed", "Share of written", "Largest cycle"], rows)
}

/// Changed data as a share of the written.
pub fn sweep(sweep: &Sweep) -> Table {
    let chunks: Vec<String> = sweep.chunks.iter().map(|chunk| chunk.in_binary()).collect();
    let columns: Vec<&str> = ["Cycle"].into_iter().chain(chunks.iter().map(String::as_str)).collect();
    let share = |bytes: &crate::units::Bytes| Value::Share(bytes.0 as f64 / sweep.written_bytes.0.max(1) as f64);
    Table::new(
        "Changed data by cycle and chunk",
        &columns,
        sweep
            .rows
            .iter()
            .map(|(cycle, changed)| [(*cycle).into()].into_iter().chain(changed.iter().map(share)).collect()),
    )
}

pub fn extractions(snapshots: &Snapshots) -> Table {
    let rows = snapshots.extractions.iter().map(|extraction| {
        let busy = (extraction.wait_s.0 as f64 / snapshots.cycle_s.0 as f64).min(1.0);
        vec![
            extraction.method.label().into(),
            extraction.wait_s.into(),
            Value::Share(extraction.host_slowdown),
            Value::Share(busy),
        ]
    });
    Table::new(
        "Ways of extracting a difference",
        &["Method", "Wait", "Host slowdown meanwhile", "Share of each cycle"],
        rows,
    )
}

pub fn difference(difference: &Difference, clock: Clock) -> Sentence {
    let between = format!(
        " from snapshot {} to snapshot {} ({}).",
        difference.from,
        difference.to,
        clock.show_period(difference.period)
    );
    Sentence::default()
        .strong(difference.changed_bytes)
        .plain(format!(" changed in {}{between}", count(difference.extent_count, "extent")))
}

pub fn extents(difference: &Difference) -> Table {
    Table::new(
        "Extents",
        &["Volume", "Offset in bytes", "Length"],
        difference.extents.iter().map(|(volume, offset, length)| {
            vec![Value::name(Named::Volume, volume), offset.clone().into(), Value::Count(length.0)]
        }),
    )
}
