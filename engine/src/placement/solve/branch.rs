//! Branch and bound over whole rows, with fixed prices. It takes any number of replicas, and a budget.

use super::whole::Best;
use super::{Prices, Targets, Task};
use crate::sort::Sort;

const MOST_ROWS: usize = 200;
const MOST_SETS: usize = 200_000;

struct Search<'a> {
    task: &'a Task<'a>,
    /// Each row's sets of targets with their priced costs, the cheapest first.
    sets: Vec<Vec<(Targets, f64)>>,
    chosen: Vec<Option<Targets>>,
    room: Vec<u64>,
    work: f64,
    best: &'a mut Best,
}

/// Says whether the search was complete, so that nothing beats `best`.
pub fn search(task: &Task<'_>, prices: &Prices, best: &mut Best, mut work: f64) -> bool {
    let mut least = Vec::new();
    for row in &task.rows {
        if work < 0.0 || task.rows.len() > MOST_ROWS {
            return false;
        }
        let (found, spent) = task.cheapest(row, prices, f64::INFINITY);
        least.push(row.bytes as f64 * found.map_or(0.0, |found| found.1));
        work -= 2.0 * spent as f64;
    }
    let gap = best.cutoff() - (least.iter().sum::<f64>() - prices.worth(task));
    let (mut sets, mut count) = (Vec::new(), 0);
    for (row, least) in task.rows.iter().zip(least) {
        let (mut own, limit) = (Vec::new(), (least + gap) / row.bytes as f64);
        task.each_set(row, prices, limit, &mut |targets, cost| {
            own.push((targets, cost * row.bytes as f64));
            count += 1;
            if count > MOST_SETS { f64::NEG_INFINITY } else { limit }
        });
        own.order_by(|a, b| a.1.total_cmp(&b.1));
        sets.push(own);
    }
    let mut search = Search { task, sets, chosen: vec![None; task.rows.len()], room: task.room.clone(), work, best };
    count <= MOST_SETS && search.descend(-prices.worth(task), task.budget.unwrap_or(u64::MAX))
}

impl Search<'_> {
    fn fits(&self, row: usize, targets: Targets, budget: u64) -> bool {
        let row = &self.task.rows[row];
        targets.beyond(row.kept).all(|site| self.room[site] >= row.bytes) && row.bytes * row.moves(targets) <= budget
    }

    fn descend(&mut self, spent: f64, budget: u64) -> bool {
        // The row that would lose most by its second choice goes next.
        let (mut bound, mut next) = (spent, None::<(f64, usize, f64)>);
        for row in (0..self.sets.len()).filter(|row| self.chosen[*row].is_none()) {
            let mut open = self.sets[row].iter().enumerate().filter(|(_, set)| self.fits(row, set.0, budget));
            let (Some((_, &(_, first))), second) = (open.next(), open.next()) else { return true };
            let (looked, regret) =
                second.map_or((self.sets[row].len(), f64::INFINITY), |(at, set)| (at, set.1 - first));
            self.work -= (looked + 2) as f64;
            bound += first;
            next = next.filter(|next| next.0 >= regret).or(Some((regret, row, first)));
        }
        let Some((_, index, first)) = next else {
            // Costing a full choice reads every row, and where the prices are loose most of the search is that.
            self.work -= 2.0 * self.chosen.len() as f64;
            self.best.offer(self.task, &self.chosen.iter().flatten().copied().collect::<Vec<_>>());
            return true;
        };
        let row = self.task.rows[index];
        for place in 0..self.sets[index].len() {
            let (targets, cost) = self.sets[index][place];
            if bound - first + cost >= self.best.cutoff() {
                break;
            }
            if !self.fits(index, targets, budget) {
                continue;
            }
            self.chosen[index] = Some(targets);
            targets.beyond(row.kept).for_each(|site| self.room[site] -= row.bytes);
            if self.work < 0.0 || !self.descend(spent + cost, budget - row.bytes * row.moves(targets)) {
                return false;
            }
            targets.beyond(row.kept).for_each(|site| self.room[site] += row.bytes);
            self.chosen[index] = None;
        }
        true
    }
}
