//! Series that are the sum of others, whatever they are called.

use crate::sort::Sort;
use crate::workload::{Cell, Volume};

/// Up to this many volumes, every set of them is tried. Beyond it, only runs of them and namesakes are.
const EVERY_SET: usize = 12;
/// Beyond this many, only the runs beside the series are.
const EVERY_RUN: usize = 64;
/// The most sets that are compared in full with one series.
const MOST_COMPARED: usize = 6;

pub(super) fn summed<'a>(volumes: impl Iterator<Item = &'a Volume>) -> Vec<Cell> {
    let mut cells: Vec<Cell> = Vec::new();
    let mut tidy_at = 1 << 20;
    for volume in volumes {
        cells.extend(&volume.cells);
        if cells.len() > tidy_at {
            Cell::tidy(&mut cells);
            tidy_at = tidy_at.max(2 * cells.len());
        }
    }
    Cell::tidy(&mut cells);
    cells
}

/// The bytes by which one series is above another, over all the times at which it is.
pub(super) fn excess(own: &[Cell], other: &[Cell]) -> u64 {
    let mut other = other.iter().peekable();
    let above = |cell: &Cell| {
        while other.next_if(|it| it.second < cell.second).is_some() {}
        cell.bytes.saturating_sub(other.next_if(|it| it.second == cell.second).map_or(0, |it| it.bytes))
    };
    own.iter().map(above).sum()
}

pub(super) fn difference(a: &[Cell], b: &[Cell]) -> u64 {
    excess(a, b) + excess(b, a)
}

fn bytes_at(volume: &Volume, second: i64) -> u64 {
    volume.cells.binary_search_by_key(&second, |cell| cell.second).map_or(0, |at| volume.cells[at].bytes)
}

/// Steady volumes, or scaled copies of one, can add up to another by chance. Those whose shares vary cannot.
pub(super) fn is_beyond_chance(whole: &Volume, parts: &[&Volume]) -> bool {
    let largest = parts.iter().max_by_key(|part| part.total());
    let Some(largest) = largest.filter(|_| whole.cells.len() >= 4 && parts.len() > 1) else { return false };
    let (share, rest) =
        (largest.total().0 as f64 / whole.total().0 as f64, whole.total().0.abs_diff(largest.total().0));
    let strays =
        whole.cells.iter().map(|cell| (bytes_at(largest, cell.second) as f64 - share * cell.bytes as f64).abs());
    strays.sum::<f64>() > 0.05 * rest.min(largest.total().0) as f64
}

/// Finds the sums among one host's counted volumes, in the order that their file lists them.
pub(super) struct Sums<'a> {
    volumes: &'a [&'a Volume],
    totals: Vec<u64>,
    /// What the volumes before each place wrote.
    before: Vec<u64>,
    by_name: Vec<usize>,
}

impl<'a> Sums<'a> {
    pub fn new(volumes: &'a [&'a Volume]) -> Self {
        let totals: Vec<u64> = volumes.iter().map(|volume| volume.total().0).collect();
        let running = totals.iter().scan(0, |sum, total| Some(*sum + total).inspect(|next| *sum = *next));
        let mut by_name: Vec<usize> = (0..volumes.len()).collect();
        by_name.order_by_key(|at| &volumes[*at].name);
        Self { volumes, before: [0].into_iter().chain(running).collect(), totals, by_name }
    }

    /// Other volumes that add up to this one at every time, within 1%.
    pub fn parts_of(&self, whole: usize, accepts: impl Fn(&[usize]) -> bool) -> Option<Vec<usize>> {
        let (own, total) = (self.volumes[whole], self.totals[whole]);
        let miss = |parts: &Vec<usize>| parts.iter().map(|at| self.totals[*at]).sum::<u64>().abs_diff(total);
        let mut sets = self.sets(whole);
        sets.retain(|parts| !parts.is_empty() && miss(parts) <= total / 100);
        sets.order_by_key(|parts| (miss(parts), parts.len()));
        // A few times rule out nearly every set.
        let probes = || own.cells.iter().step_by(own.cells.len() / 16 + 1);
        let is_near = |parts: &Vec<usize>| {
            let miss = |cell: &Cell| {
                parts.iter().map(|at| bytes_at(self.volumes[*at], cell.second)).sum::<u64>().abs_diff(cell.bytes)
            };
            probes().filter(|cell| miss(cell) > cell.bytes / 5).nth(probes().len() / 3).is_none()
        };
        let is_it = |parts: &Vec<usize>| {
            let apart = difference(&own.cells, &summed(parts.iter().map(|at| self.volumes[*at])));
            // A mirror and a trifle beside it are not a sum.
            let rest = total.saturating_sub(parts.iter().map(|at| self.totals[*at]).max().unwrap_or(0));
            apart <= total / 100 && (parts.len() == 1 || apart * 4 < rest)
        };
        sets.into_iter().filter(is_near).filter(|parts| accepts(parts)).take(MOST_COMPARED).find(is_it)
    }

    /// Those that may add up to about as much.
    fn sets(&self, whole: usize) -> Vec<Vec<usize>> {
        let (count, total) = (self.volumes.len(), self.totals[whole]);
        let others = || (0..count).filter(|at| *at != whole);
        if count <= EVERY_SET {
            let set =
                |bits: usize| others().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1).map(|it| it.1).collect();
            let written = |bits: &usize| {
                others().enumerate().map(|(bit, at)| (bits >> bit & 1) as u64 * self.totals[at]).sum::<u64>()
            };
            return (1..1 << (count - 1))
                .filter(|bits| written(bits).abs_diff(total) <= total / 100)
                .map(set)
                .collect();
        }
        let mut sets = Vec::new();
        sets.extend((self.before[count].abs_diff(2 * total) <= total / 100).then(|| others().collect()));
        let name = &self.volumes[whole].name;
        let first = self.by_name.partition_point(|at| self.volumes[*at].name <= *name);
        let namesakes = self.by_name[first..].iter().take_while(|at| self.volumes[**at].name.starts_with(name));
        // c1 is not the sum of c10's disks.
        let goes_on = |at: &&usize| {
            name.ends_with(char::is_numeric) && self.volumes[**at].name[name.len()..].starts_with(char::is_numeric)
        };
        sets.push(namesakes.filter(|at| !goes_on(at)).copied().collect());
        let start = self.before.partition_point(|sum| sum + total <= self.before[whole]).min(whole);
        let end = self.before.partition_point(|sum| *sum < self.before[whole + 1] + total).clamp(whole + 1, count);
        let mut runs = vec![start.saturating_sub(1)..whole, start..whole, whole + 1..end, whole + 1..end - 1];
        if count <= EVERY_RUN {
            runs = (0..count).flat_map(|from| (from + 1..=count).map(move |to| from..to)).collect();
            runs.retain(|run| !run.contains(&whole));
        }
        let is_near = |run: &std::ops::Range<usize>| {
            !run.is_empty() && (self.before[run.end] - self.before[run.start]).abs_diff(total) <= total / 100
        };
        sets.extend(runs.into_iter().filter(is_near).map(Vec::from_iter));
        sets
    }
}
