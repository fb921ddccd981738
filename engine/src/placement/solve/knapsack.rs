//! Branch and bound for whole rows that need one target each, on a bound that knows rows cannot be cut.
//!
//! Each row offers a reward for being taken, and each site packs its most rewarding knapsack alone. The rewards less
//! the sites' profits are a lower bound, and subgradient steps move the rewards until each row is taken once.

use super::whole::Best;
use super::{Prices, Progress, Task};

const WORK: f64 = 2e7;
const MOST_ARCS: usize = 400_000;
const MOST_PACKING_STEPS: u32 = 500;

/// A row that a site may take, and its cost there.
#[derive(Clone, Copy)]
struct Arc {
    row: usize,
    cost: f64,
}

#[derive(Clone)]
struct Node {
    arcs: Vec<Vec<Arc>>,
    room: Vec<u64>,
    placed: Vec<Option<usize>>,
    /// The cost of the placed rows, less the worth of the budget.
    spent: f64,
    rewards: Vec<f64>,
    bound: f64,
}

struct Search<'a> {
    task: &'a Task<'a>,
    best: &'a mut Best,
    work: f64,
    sack: Sack,
}

/// Improves `best` where it can, and gives a lower bound.
pub fn search(task: &Task<'_>, prices: &Prices, best: &mut Best, progress: Progress<'_>) -> f64 {
    let mut root = Node {
        arcs: vec![Vec::new(); task.room.len()],
        room: task.room.clone(),
        placed: vec![None; task.rows.len()],
        spent: -prices.moving * task.budget.unwrap_or(0) as f64,
        rewards: Vec::new(),
        bound: -prices.worth(task),
    };
    for row in &task.rows {
        let least = row.bytes as f64 * task.cheapest(row, prices, f64::INFINITY).0.map_or(0.0, |found| found.1);
        root.rewards.push(least);
        root.bound += least;
    }
    let (gap, mut arcs) = (best.cutoff() - root.bound, 0);
    for (index, row) in task.rows.iter().enumerate() {
        for site in task.open_sites(row) {
            let priced = row.bytes as f64 * task.priced(row, row.kept.with(site), prices);
            if priced - root.rewards[index] < gap {
                root.arcs[site].push(Arc { row: index, cost: priced - row.bytes as f64 * prices.room[site] });
                arcs += 1;
            }
        }
        if arcs > MOST_ARCS {
            return root.bound;
        }
    }
    // Larger tasks have dearer steps and little hope of a proof, so they stop soon after the first bound.
    let allowance = WORK * task.terms.effort * (40.0 / task.rows.len() as f64).powi(3).clamp(0.03, 1.0);
    let mut search = Search { task, best, work: allowance, sack: Sack::default() };
    let (mut open, mut steps) = (vec![root], 600);
    while search.work > 0.0
        && let Some(node) = open.pop()
    {
        search.expand(node, std::mem::replace(&mut steps, 25), &mut open);
        progress.at(1.0 - search.work / allowance);
    }
    open.iter().map(|node| node.bound).fold(search.best.cutoff(), f64::min)
}

impl Search<'_> {
    /// Raises a node's bound, and unless that closes it, divides it in two.
    fn expand(&mut self, mut node: Node, steps: usize, open: &mut Vec<Node>) {
        let rows = node.placed.len();
        let (mut rewards, mut direction) = (node.rewards.clone(), vec![0.0; rows]);
        let (mut highest, mut pace, mut stalled) = (f64::NEG_INFINITY, 1.0, 0);
        let (mut takers, mut doubt) = (vec![(0, 0); rows], vec![0.0; rows]);
        for _ in 0..steps {
            let bound = self.evaluate(&node, &rewards, &mut takers);
            stalled += 1;
            if bound > highest {
                (highest, stalled) = (bound, 0);
                node.rewards.clone_from(&rewards);
                node.bound = node.bound.max(bound);
            } else if stalled > steps / 30 + 2 {
                (pace, stalled) = (pace * 0.6, 0);
            }
            if takers.iter().all(|taken| taken.0 == 1) {
                self.offer(&takers);
                break;
            }
            if node.bound >= self.best.cutoff() || self.work < 0.0 {
                break;
            }
            for row in 0..rows {
                let missing = 1.0 - f64::from(takers[row].0);
                direction[row] = missing + 0.6 * direction[row];
                doubt[row] += missing.abs();
            }
            let length = direction.iter().map(|part| part * part).sum::<f64>().max(1.0);
            let step = pace * (self.best.cost - bound) / length;
            rewards.iter_mut().zip(&direction).for_each(|(reward, part)| *reward += step * part);
        }
        if node.bound >= self.best.cutoff() {
            return;
        }
        self.prune(&mut node, highest);

        let weight = |row: &usize| (doubt[*row] + 0.01) * self.task.rows[*row].bytes as f64;
        let unplaced = (0..rows).filter(|row| node.placed[*row].is_none());
        let Some(row) = unplaced.max_by(|a, b| weight(a).total_cmp(&weight(b))) else { return };
        let cost_at = |site: usize| Some((site, node.arcs[site].iter().find(|arc| arc.row == row)?.cost));
        let taker = (takers[row].0 > 0).then(|| cost_at(takers[row].1)).flatten();
        let cheapest = || (0..node.arcs.len()).filter_map(cost_at).min_by(|a, b| a.1.total_cmp(&b.1));
        let Some((site, cost)) = taker.or_else(cheapest) else { return };
        let mut taken = node.clone();
        node.arcs[site].retain(|arc| arc.row != row);
        taken.arcs.iter_mut().for_each(|arcs| arcs.retain(|arc| arc.row != row));
        taken.room[site] -= self.task.rows[row].bytes;
        taken.arcs[site].retain(|arc| self.task.rows[arc.row].bytes <= taken.room[site]);
        (taken.placed[row], taken.spent) = (Some(site), taken.spent + cost);
        open.extend([node, taken]);
    }

    /// The bound for some rewards. `takers` gets how many sites took each row, and one of them.
    fn evaluate(&mut self, node: &Node, rewards: &[f64], takers: &mut [(u32, usize)]) -> f64 {
        let mut bound = node.spent;
        for (row, placed) in node.placed.iter().enumerate() {
            takers[row] = placed.map_or((0, 0), |site| (1, site));
            bound += if placed.is_none() { rewards[row] } else { 0.0 };
        }
        for (site, arcs) in node.arcs.iter().enumerate() {
            self.sack.fill(self.task, arcs, rewards);
            bound -= self.sack.pack(node.room[site]);
            self.sack.packed.iter().for_each(|row| takers[*row] = (takers[*row].0 + 1, site));
            self.work -= (arcs.len() + 8) as f64 + 2.0 * f64::from(self.sack.steps);
        }
        bound
    }

    /// Closes each arc whose use would lift `bound`, that of the node's rewards, to the cutoff.
    fn prune(&mut self, node: &mut Node, bound: f64) {
        let gap = self.best.cutoff() - bound;
        if self.work < 0.0 {
            return;
        }
        for (arcs, &room) in node.arcs.iter_mut().zip(&node.room) {
            self.sack.fill(self.task, arcs, &node.rewards);
            let profit = self.sack.pack(room);
            arcs.retain(|arc| {
                let loss = arc.cost - node.rewards[arc.row];
                self.work -= 1.0 + 2.0 * f64::from(self.sack.steps);
                loss < gap && profit + loss - self.sack.pack(room - self.task.rows[arc.row].bytes) < gap
            });
        }
    }

    fn offer(&mut self, takers: &[(u32, usize)]) {
        let rows = &self.task.rows;
        let targets: Vec<_> = rows.iter().zip(takers).map(|(row, taken)| row.kept.with(taken.1)).collect();
        let moved: u64 = rows.iter().zip(&targets).map(|(row, targets)| row.bytes * row.moves(*targets)).sum();
        if self.task.budget.is_none_or(|budget| moved <= budget) {
            self.best.offer(self.task, &targets);
        }
    }
}

/// One site's knapsack.
#[derive(Default)]
struct Sack {
    /// Profit per byte, bytes and row, the most profitable first.
    items: Vec<(f64, u64, usize)>,
    trying: Vec<usize>,
    packed: Vec<usize>,
    profit: f64,
    steps: u32,
}

impl Sack {
    fn fill(&mut self, task: &Task<'_>, arcs: &[Arc], rewards: &[f64]) {
        let item = |arc: &Arc| {
            let bytes = task.rows[arc.row].bytes;
            ((rewards[arc.row] - arc.cost) / bytes as f64, bytes, arc.row)
        };
        self.items.clear();
        self.items.extend(arcs.iter().filter(|arc| rewards[arc.row] > arc.cost).map(item));
        self.items.sort_by(|a, b| b.0.total_cmp(&a.0));
    }

    /// The greatest profit, or where that takes too long to find, a figure that is no less.
    fn pack(&mut self, room: u64) -> f64 {
        (self.profit, self.steps) = (0.0, 0);
        self.packed.clear();
        self.add_from(0, room, 0.0);
        if self.steps > MOST_PACKING_STEPS { self.if_divided(0, room) } else { self.profit }
    }

    fn if_divided(&self, first: usize, mut room: u64) -> f64 {
        let parts = self.items[first..].iter().map_while(|&(rate, bytes, _)| {
            let part = bytes.min(room);
            room -= part;
            (part > 0).then_some(rate * part as f64)
        });
        parts.sum()
    }

    fn add_from(&mut self, first: usize, room: u64, profit: f64) {
        if profit > self.profit {
            self.profit = profit;
            self.packed.clone_from(&self.trying);
        }
        for place in first..self.items.len() {
            let (rate, bytes, row) = self.items[place];
            self.steps += 1;
            if bytes > room {
                continue;
            }
            if self.steps > MOST_PACKING_STEPS || profit + self.if_divided(place, room) <= self.profit {
                return;
            }
            self.trying.push(row);
            self.add_from(place + 1, room - bytes, profit + rate * bytes as f64);
            self.trying.pop();
        }
    }
}
