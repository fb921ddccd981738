//! What the secondaries hold after a disaster, and whether that is a usable copy.

use super::Method;
use super::simulation::{Record, Run};
use crate::units::Bytes;
use serde::{Deserialize, Serialize};

/// The columns of the close-up before the disaster.
const COLUMNS: i64 = 160;

/// Times are seconds from the start of the window.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Disaster {
    pub at_s: f64,
    /// Where the close-up starts, and the width of its columns.
    pub view_from_s: f64,
    pub column_s: f64,
    pub outcomes: Vec<Outcome>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub method: Method,
    pub usable: bool,
    /// From the oldest write that is missing to the disaster.
    pub lost_s: f64,
    pub lost_bytes: Bytes,
    pub swap: Option<Swap>,
    /// The last round that was complete at the disaster: its number from 1, and its cut.
    pub last_round: Option<(usize, f64)>,
    /// The cut of the failover, for the methods with a master.
    pub cut_s: Option<f64>,
    pub holdings: Vec<Holding>,
}

/// Proof that a copy is unusable: it has `later`, and lacks a write that the hosts made no later.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Swap {
    pub missing: SwappedWrite,
    pub later: SwappedWrite,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SwappedWrite {
    /// From 0.
    pub array: usize,
    /// Among its array's writes, from 1.
    pub number: u32,
    pub stamp_s: f64,
    pub bytes: Bytes,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Holding {
    pub writes_held: u32,
    pub writes_lost: u32,
    pub lost_bytes: Bytes,
    /// The stamp of the newest write held.
    pub newest_s: Option<f64>,
    /// The columns of the close-up that have writes: each with whether it holds them all.
    pub columns: Vec<(u32, bool)>,
}

pub(super) fn seconds(nanos: i64) -> f64 {
    nanos as f64 / 1e9
}

fn ready(records: &[Record], at: i64) -> usize {
    records.partition_point(|record| record.ready <= at)
}

fn newest_stamp(records: &[Record], at: i64) -> i64 {
    records[..ready(records, at)].last().map_or(0, |record| record.stamp)
}

fn writes_among(records: &[Record], count: usize) -> u32 {
    records[count.min(records.len() - 1)].writes_before
}

/// The first write from some record on that the hosts had made by `at`.
fn first_write(records: &[Record], from: usize, at: i64) -> Option<&Record> {
    let before = writes_among(records, from);
    records
        .get(records.partition_point(|record| record.writes_before <= before) - 1)
        .filter(|record| record.bytes > 0 && record.issued <= at)
}

impl Run {
    /// The array whose newest stamp is least, and that stamp.
    pub(super) fn slowest(&self, at: i64) -> (usize, i64) {
        self.arrays
            .iter()
            .map(|records| newest_stamp(records, at))
            .enumerate()
            .min_by_key(|(_, stamp)| *stamp)
            .unwrap_or_default()
    }

    /// The records that each secondary has once it has failed over. Records on their way are lost. A master runs one
    /// last round, and without one each secondary applies its whole unbroken run.
    fn failed_over(&self, at: i64) -> impl Iterator<Item = (&[Record], usize)> {
        let cut = self.slowest(at).1;
        self.arrays.iter().map(move |records| {
            let last_round = if self.method == Method::Independent {
                ready(records, at)
            } else {
                records.partition_point(|record| record.stamp < cut)
            };
            (&records[..], last_round.max(records.partition_point(|record| record.applied <= at)))
        })
    }

    /// How many of its writes each secondary holds after a disaster at some moment, and the failover.
    pub fn writes_held(&self, at: i64) -> Vec<u32> {
        self.failed_over(at).map(|(records, count)| writes_among(records, count)).collect()
    }

    /// How many each has applied at some moment, before any failover.
    pub fn writes_applied(&self, at: i64) -> Vec<u32> {
        self.arrays
            .iter()
            .map(|records| writes_among(records, records.partition_point(|record| record.applied <= at)))
            .collect()
    }

    /// When each of the master's rounds was complete.
    pub fn round_ends(&self) -> impl Iterator<Item = i64> {
        self.rounds.iter().map(|round| round.done)
    }

    pub fn bytes_applied(&self, at: i64) -> u64 {
        self.arrays
            .iter()
            .flat_map(|records| records.iter().take_while(|record| record.applied <= at))
            .map(|record| record.bytes)
            .sum()
    }

    pub(super) fn lost_nanos(&self, at: i64) -> i64 {
        self.failed_over(at)
            .filter_map(|(records, count)| first_write(records, count, at))
            .map(|oldest| at - oldest.issued)
            .max()
            .unwrap_or(0)
    }

    /// The age of the oldest write that is not yet applied.
    pub(super) fn unapplied_nanos(&self, at: i64) -> i64 {
        let oldest = |records: &Vec<Record>| {
            first_write(records, records.partition_point(|record| record.applied <= at), at)
                .map(|oldest| at - oldest.issued)
        };
        self.arrays.iter().filter_map(oldest).max().unwrap_or(0)
    }

    /// Judges by the stamps alone, and knows nothing of the method.
    pub(super) fn swap(&self, at: i64) -> Option<Swap> {
        let described = |array: usize, record: &Record| SwappedWrite {
            array,
            number: record.writes_before + 1,
            stamp_s: seconds(record.stamp),
            bytes: Bytes(record.bytes),
        };
        let missing = self
            .failed_over(at)
            .enumerate()
            .filter_map(|(array, (records, count))| Some((array, first_write(records, count, at)?)));
        let held = self
            .failed_over(at)
            .enumerate()
            .filter_map(|(array, (records, count))| Some((array, newest_write(records, count)?)));
        // An array holds an unbroken run of its own numbers, so only another's write can be out of order.
        let held: Vec<_> = held.collect();
        let overtaken = missing.filter_map(|missing| {
            let others = held.iter().filter(|(array, record)| *array != missing.0 && record.stamp >= missing.1.stamp);
            Some((missing, *others.max_by_key(|(_, record)| record.stamp)?))
        });
        let (missing, later) = overtaken.min_by_key(|((_, record), _)| record.stamp)?;
        Some(Swap { missing: described(missing.0, missing.1), later: described(later.0, later.1) })
    }

    fn outcome(&self, at: i64, view_from: i64, column: i64) -> Outcome {
        let holding = |(records, count): (&[Record], usize)| {
            let issued = records.partition_point(|record| record.issued <= at);
            let shown =
                records[..issued].iter().enumerate().skip(records.partition_point(|record| record.issued < view_from));
            let mut columns: Vec<(u32, bool)> = shown
                .filter(|(_, record)| record.bytes > 0)
                .map(|(number, record)| (((record.issued - view_from) / column) as u32, number < count))
                .collect();
            columns.dedup_by(|next, last| {
                last.1 &= next.1 || next.0 != last.0;
                next.0 == last.0
            });
            Holding {
                writes_held: writes_among(records, count),
                writes_lost: writes_among(records, issued) - writes_among(records, count),
                lost_bytes: Bytes(records[count..issued].iter().map(|record| record.bytes).sum()),
                newest_s: newest_write(records, count).map(|record| seconds(record.stamp)),
                columns,
            }
        };
        let holdings: Vec<Holding> = self.failed_over(at).map(holding).collect();
        let (swap, complete) = (self.swap(at), self.rounds.partition_point(|round| round.done <= at));
        Outcome {
            method: self.method,
            usable: swap.is_none(),
            lost_s: seconds(self.lost_nanos(at)),
            lost_bytes: Bytes(holdings.iter().map(|holding| holding.lost_bytes.0).sum()),
            swap,
            last_round: self.rounds[..complete].last().map(|round| (complete, seconds(round.cut))),
            cut_s: (self.method != Method::Independent).then(|| seconds(self.slowest(at).1)),
            holdings,
        }
    }
}

fn newest_write(records: &[Record], count: usize) -> Option<&Record> {
    let held = writes_among(records, count).checked_sub(1)?;
    records.get(records.partition_point(|record| record.writes_before <= held) - 1)
}

pub(super) fn disaster(runs: &[Run], at: i64) -> Disaster {
    // The close-up shows what was lost, and about as much again before it. A method that is far behind runs off it.
    let losses = || runs.iter().filter(|run| run.method != Method::TotalOrder).map(|run| run.lost_nanos(at));
    let column = (losses().max().unwrap_or(0) * 2).max(20_000_000) / COLUMNS;
    let view_from = at - column * COLUMNS;
    Disaster {
        at_s: seconds(at),
        view_from_s: seconds(view_from),
        column_s: seconds(column),
        outcomes: runs.iter().map(|run| run.outcome(at, view_from, column)).collect(),
    }
}
