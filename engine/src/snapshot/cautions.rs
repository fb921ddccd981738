//! What a reader should know before relying on the snapshot figures.

use super::Settings;
use super::cycles::{Cycles, Writes};
use crate::journal::Design;
use crate::units::{count, percent};
use crate::{Grade, Note};

pub(super) fn cautions(
    writes: Writes<'_>,
    settings: &Settings,
    design: &Design,
    cycles: &Cycles,
    generations: usize,
) -> Vec<Note> {
    let mut notes = Vec::new();
    if !cycles.fit_the_trace() {
        let message = format!(
            "The trace covers {}, which may not hold one whole cycle of {}. A whole cycle can change more, and need more link and storage than is shown.",
            cycles.measured, cycles.length
        );
        notes.push(Grade::Warning.note("partial_cycle", message));
    }
    if writes.workload.any_source(|source| !source.has_offsets) {
        let which = if writes.changes.is_some() {
            "Some volumes have no offsets, so their"
        } else {
            "This trace has no offsets, so"
        };
        let taken = match settings.overwrite_share {
            0.0 => "All written bytes are taken as changed, which is an upper bound but for chunks that are larger than the writes".to_owned(),
            share => format!("{} of each cycle’s writes are taken to be overwrites", percent(share)),
        };
        notes.push(Grade::Assumed.note("no_offsets", format!("{which} overwrites cannot be seen. {taken}.")));
    }
    let series = writes.workload.series();
    let grain = series.sample_interval.max(series.interval);
    if settings.cycle < series.sample_interval || design.rpo.0 < grain.0 * 4 {
        let message = format!(
            "Writes are known only per {grain}, which is coarse beside the cycle or the RPO. Bursts inside that time are hidden, so the true need may be higher."
        );
        notes.push(Grade::Warning.note("coarse_interval", message));
    }
    if let Some(absurd) = writes.changes.map(|changes| changes.absurd_writes).filter(|absurd| *absurd > 0) {
        notes.push(Grade::Warning.note(
            "absurd_offset",
            format!("Left out of the changed data, for an offset beyond 1 EiB: {}.", count(absurd, "write")),
        ));
    }
    let left_out = [
        (design.share_of_time < 1.0, "share of the time"),
        (!design.bursts.is_empty(), "extra bursts"),
        (!design.compression_windows.is_empty(), "compression at set times"),
        (design.schedule != Default::default(), "link schedule"),
        (design.network.limit().is_some(), "TCP limit"),
        (design.outage.length.is_some(), "outage"),
        (design.journal_throughput.is_some() || design.pair.journal_size.is_some(), "journal limits"),
        (design.rollback.retention.is_some(), "rollback history"),
        (!design.tiers.is_empty(), "tiers"),
    ];
    let left_out: Vec<&str> = left_out.iter().filter(|it| it.0).map(|it| it.1).collect();
    if !left_out.is_empty() {
        let message = format!("These figures leave out the sizing’s {}.", left_out.join(", "));
        notes.push(Grade::Warning.note("simple_allowances", message));
    }
    if generations > settings.generations as usize {
        notes.push(Grade::Info.note("more_generations", format!("Snapshots wait for the link, so the difference store is sized for {generations} generations and not {}.", settings.generations)));
    }
    if generations as u64 * cycles.length.0 > cycles.measured.0 {
        notes.push(Grade::Assumed.note("repeated_trace", "The kept generations outlast the trace, so the difference store is sized at the trace’s mean rate of change."));
    }
    notes
}
