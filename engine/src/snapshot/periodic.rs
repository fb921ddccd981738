//! Periodic replication: each cycle's changed chunks are extracted and sent, one snapshot after another.

use super::Extraction;
use super::cycles::Cycles;
use crate::search::busiest;
use crate::units::{Bytes, Rate, Seconds};
use serde::{Deserialize, Serialize};

/// The teeth of the saw that a chart gets. Of more, each group gives its highest.
const TEETH: usize = 400;
const LISTED_BREACHES: usize = 2_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Periodic {
    pub link_bytes_per_s: Rate,
    /// Wherever the schedule starts.
    pub worst_recovery_point_s: f64,
    /// Whether it meets every requirement, wherever the schedule starts. The rest is of the cycles as they are listed.
    pub meets_rpo: bool,
    /// False if the queue of snapshots would grow for ever, were the writes to go on.
    pub keeps_up: bool,
    pub broken_s: f64,
    pub breach_count: u64,
    /// The first 2,000, each from and to a second of the trace's clock.
    pub breaches: Vec<(f64, f64)>,
    /// Snapshots that were still being sent when the next was taken.
    pub overruns: u64,
    pub longest_transfer_s: f64,
    /// The most snapshots that must be kept at once: those waiting or on the way, and the last to arrive.
    pub generations_needed: usize,
    /// The recovery point as a line: seconds of the trace's clock, and its age.
    pub saw_tooth: Vec<(f64, f64)>,
}

/// `carried` is the bytes of changed data that `link` carries in a second. Snapshot 0 is at the far site already.
pub(super) fn replay(cycles: &Cycles, extraction: Extraction, link: Rate, carried: f64, rpo: Seconds) -> Periodic {
    let (length, wait, start) = (cycles.length.0 as f64, extraction.wait_s.0 as f64, cycles.start as f64);
    // Far under a byte's time on any link, and far over the rounding of these sums.
    let rpo = rpo.0 as f64 + 1e-9;
    let changed = &cycles.changed[0];
    let mut result = Periodic {
        link_bytes_per_s: link,
        worst_recovery_point_s: 0.0,
        meets_rpo: true,
        keeps_up: carried * extraction.sending_share(cycles.length) * length * (1.0 + 1e-12)
            >= cycles.at_the_mean(1) as f64,
        broken_s: 0.0,
        breach_count: 0,
        breaches: Vec::new(),
        overruns: 0,
        longest_transfer_s: 0.0,
        generations_needed: 1,
        saw_tooth: Vec::new(),
    };
    // Times count from the taking of the snapshot in hand, which keeps them small and exact.
    let mut arrived = 0.0;
    let mut teeth = Vec::with_capacity(changed.len());
    for (cycle, &bytes) in changed.iter().enumerate() {
        let (taken, before, transfer) = (start + (cycle + 1) as f64 * length, arrived - length, bytes as f64 / carried);
        arrived = if extraction.overlaps() { f64::max(wait, before) } else { f64::max(0.0, before) + wait } + transfer;
        // Until this one has wholly arrived, the far site has the one before.
        let (low, peak) = (before + length, arrived + length);
        teeth.push([(taken + before, low), (taken + arrived, peak)]);
        result.worst_recovery_point_s = result.worst_recovery_point_s.max(peak);
        result.longest_transfer_s = result.longest_transfer_s.max(transfer);
        result.overruns += u64::from(arrived > length + 1e-9);
        result.generations_needed =
            result.generations_needed.max(((arrived / length - 1e-9).ceil().max(1.0) as usize).min(changed.len()) + 1);
        if peak > rpo {
            let from = taken + f64::max(before, rpo.floor() - length);
            result.broken_s += taken + arrived - from;
            match result.breaches.last_mut().filter(|_| low > rpo) {
                Some(last) if result.breach_count <= LISTED_BREACHES as u64 => last.1 = taken + arrived,
                Some(_) => {}
                None => {
                    result.breach_count += 1;
                    result
                        .breaches
                        .extend((result.breaches.len() < LISTED_BREACHES).then_some((from, taken + arrived)));
                }
            }
        }
    }
    result.meets_rpo = result.breach_count == 0;
    let highest = |group: &[[(f64, f64); 2]]| {
        let (low, peak) =
            group.iter().fold((f64::MAX, 0.0), |(low, peak), tooth| (tooth[0].1.min(low), tooth[1].1.max(peak)));
        [(group[0][0].0, low), (group[group.len() - 1][1].0, peak)]
    };
    result.saw_tooth = teeth.chunks(teeth.len().div_ceil(TEETH)).flat_map(highest).collect();
    result
}

/// A chunk's old data is saved once in each cycle that changes it, and freed with the oldest generation that uses it.
/// Generations that outlast the trace are sized at its mean rate of change.
pub(super) fn difference_store(cycles: &Cycles, generations: usize) -> Bytes {
    let outlasts = generations as u64 * cycles.length.0 > cycles.measured.0;
    Bytes(busiest(&cycles.changed[0], generations).1.max(if outlasts { cycles.at_the_mean(generations) } else { 0 }))
}
