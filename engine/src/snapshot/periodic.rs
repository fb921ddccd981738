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
    pub worst_recovery_point_s: f64,
    /// Within the trace.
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
        keeps_up: rate_to_keep_up(cycles, extraction).is_some_and(|least| carried * (1.0 + 1e-12) >= least.0 as f64),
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

/// The seconds of each cycle in which the link can send.
fn sending_time(length: Seconds, extraction: Extraction) -> u64 {
    length.0.saturating_sub(if extraction.overlaps() { 0 } else { extraction.wait_s.0 })
}

fn rate_to_keep_up(cycles: &Cycles, extraction: Extraction) -> Option<Rate> {
    Some(sending_time(cycles.length, extraction))
        .filter(|seconds| *seconds > 0)
        .map(|seconds| Rate::to_carry(cycles.at_the_mean(1), seconds).max(Rate(1)))
}

/// The least rate that keeps up and holds the RPO. `None` if the cycle and the extraction leave no time to send.
///
/// The last of n snapshots that are sent back to back must arrive within the RPO of the one before it, which leaves
/// `n × per_cycle + spare` seconds for their bytes. Dinkelbach's iteration finds the run that needs most.
pub(super) fn least_rate(cycles: &Cycles, extraction: Extraction, rpo: Seconds) -> Option<Rate> {
    let (changed, per_cycle) = (&cycles.changed[0], i128::from(sending_time(cycles.length, extraction)));
    let spare = i128::from(rpo.0)
        - 2 * i128::from(cycles.length.0)
        - if extraction.overlaps() { extraction.wait_s.0.into() } else { 0 };
    let mut rate = rate_to_keep_up(cycles, extraction).filter(|_| per_cycle + spare > 0)?;
    loop {
        let carried = i128::from(rate.0) * per_cycle;
        // The excess, bytes and count of the best run that ends here, and of the best so far.
        let (mut run, mut worst) = ((0, 0, 0), (i128::MIN, 0, 0));
        for &bytes in changed {
            run = if run.0 > 0 { run } else { (0, 0, 0) };
            run = (run.0 + i128::from(bytes) - carried, run.1 + bytes, run.2 + 1);
            worst = worst.max(run);
        }
        if worst.0 <= i128::from(rate.0) * spare {
            return Some(rate);
        }
        rate = Rate::to_carry(worst.1, (worst.2 * per_cycle + spare) as u64);
    }
}

/// A chunk's old data is saved once in each cycle that changes it, and freed with the oldest generation that uses it.
/// Generations that outlast the trace are sized at its mean rate of change.
pub(super) fn difference_store(cycles: &Cycles, generations: usize) -> Bytes {
    let outlasts = generations as u64 * cycles.length.0 > cycles.measured.0;
    Bytes(busiest(&cycles.changed[0], generations).1.max(if outlasts { cycles.at_the_mean(generations) } else { 0 }))
}
