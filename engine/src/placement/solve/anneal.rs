//! Simulated annealing over whole rows. A site may be overfilled on the way, at a fine that rises until it is not.

use super::whole::Best;
use super::{Prices, Progress, Targets, Task};
use crate::random::Random;

const CANDIDATES: usize = 12;
const MOVES_PER_COPY: f64 = 30_000.0;
const MOST_MOVES: f64 = 8e6;
const ROUNDS: usize = 4;

pub struct Annealer<'a> {
    task: &'a Task<'a>,
    random: Random,
    /// Each row's most promising sites.
    candidates: Vec<Vec<usize>>,
    targets: Vec<Targets>,
    costs: Vec<f64>,
    total: f64,
    occupants: Vec<Vec<usize>>,
    /// Bytes over each site's room, and last over the budget. Negative where some are spare.
    excess: Vec<i64>,
    fines: Vec<f64>,
    breaches: usize,
    /// The sources and targets at fault in the attempt with the least excess.
    pub overfull: (Vec<usize>, Vec<usize>),
    least_excess: i64,
}

/// One copy of a row goes from `old` to `new`.
#[derive(Clone, Copy)]
struct Shift {
    row: usize,
    old: usize,
    new: usize,
}

impl<'a> Annealer<'a> {
    pub fn new(task: &'a Task<'a>, prices: &Prices, targets: Vec<Targets>) -> Self {
        let mut excess: Vec<i64> = task.room.iter().map(|room| -(*room as i64)).collect();
        excess.push(-task.budget.map_or(i64::MAX / 2, |budget| budget as i64));
        let (mut occupants, mut candidates) = (vec![Vec::new(); task.room.len()], Vec::new());
        for (index, (row, &targets)) in task.rows.iter().zip(&targets).enumerate() {
            let mut best: Vec<usize> = row.held.iter().filter(|site| task.allows(row, *site)).collect();
            excess[task.room.len()] += (row.bytes * row.moves(targets)) as i64;
            for site in targets.beyond(row.kept) {
                excess[site] += row.bytes as i64;
                occupants[site].push(index);
                let others = targets.without(site);
                let open = task.open_sites(row).filter(|site| !others.has(*site));
                let mut ranked: Vec<_> = open.map(|site| (task.priced(row, others.with(site), prices), site)).collect();
                ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
                best.extend(ranked.iter().take(CANDIDATES).chain(ranked.iter().take(CANDIDATES / 3)).map(|it| it.1));
            }
            candidates.push(best);
        }
        let costs: Vec<f64> =
            task.rows.iter().zip(&targets).map(|(row, targets)| row.bytes as f64 * task.cost(row, *targets)).collect();
        let total: f64 = costs.iter().sum();
        Self {
            task,
            random: Random::new(task.terms.seed),
            candidates,
            targets,
            costs,
            total,
            occupants,
            fines: vec![(total / task.bytes()).max(1e-30); excess.len()],
            breaches: excess.iter().filter(|excess| **excess > 0).count(),
            excess,
            overfull: Default::default(),
            least_excess: i64::MAX,
        }
    }

    pub fn run(&mut self, best: &mut Best, effort: f64, progress: Progress<'_>) {
        let rows = self.task.rows.len();
        let copies: usize = self.task.rows.iter().map(|row| self.task.needs(row)).sum();
        let moves = (MOVES_PER_COPY * (copies * rows.min(40)) as f64 / 40.0).min(MOST_MOVES) * effort;
        let rounds = if rows > 300 { 1 } else { ROUNDS };
        let epoch = copies.clamp(50, 1_000);
        let epochs = (moves as usize / rounds / epoch).max(200);
        let usual_fine = self.fines[0];
        // The more sites there are, the less a row loses by taking its second choice.
        let hottest = usual_fine * self.task.bytes() / rows as f64 * 0.4 / (rows as f64).max(10.0);
        for round in 0..rounds {
            for step in 0..epochs {
                let share = step as f64 / epochs as f64;
                let temperature = hottest * 0.04f64.powf(share);
                let mut was_feasible = false;
                for _ in 0..epoch {
                    self.try_move(temperature);
                    if self.breaches == 0 {
                        was_feasible = true;
                        if self.total < best.cutoff() {
                            best.offer(self.task, &self.targets);
                            self.total = self.costs.iter().sum();
                        }
                    }
                }
                for (fine, excess) in self.fines.iter_mut().zip(&self.excess) {
                    let factor = if *excess > 0 {
                        1.05
                    } else if was_feasible {
                        0.98
                    } else {
                        0.999
                    };
                    *fine = (*fine * factor).clamp(usual_fine * 1e-3, usual_fine.max(1e-3) * 1e6);
                }
                if best.targets.is_none() {
                    self.note_excess();
                }
                if step % 256 == 0 {
                    progress.step(round, rounds).at(share);
                }
            }
        }
    }

    fn note_excess(&mut self) {
        let excess = self.excess.iter().map(|excess| *excess.max(&0)).sum();
        if excess < self.least_excess {
            let sites: Vec<usize> = (0..self.occupants.len()).filter(|site| self.excess[*site] > 0).collect();
            let rows = sites.iter().flat_map(|site| &self.occupants[*site]);
            self.overfull = (rows.map(|row| self.task.rows[*row].from).collect(), sites);
            self.least_excess = excess;
        }
    }

    fn pick(&mut self, row: usize) -> usize {
        if self.random.below(8) == 0 {
            return self.random.below(self.occupants.len());
        }
        self.candidates[row][self.random.below(self.candidates[row].len())]
    }

    fn is_open(&self, row: usize, site: usize) -> bool {
        !self.targets[row].has(site) && self.task.allows(&self.task.rows[row], site)
    }

    /// Moves a copy. Where that overfills its new site, it may push out another, and that one a third.
    fn try_move(&mut self, temperature: f64) {
        let row = self.random.below(self.targets.len());
        let old = self.targets[row].at(self.random.below(self.task.terms.replicas));
        let mut shifts = [Shift { row, old, new: self.pick(row) }; 3];
        if self.task.rows[row].kept.has(old) || !self.is_open(row, shifts[0].new) {
            return;
        }
        let (mut length, mut change, mut after) = (0, 0.0, [(Targets::default(), 0.0); 3]);
        let allowed = -temperature * (1.0 - self.random.unit()).ln();
        loop {
            let shift = shifts[length];
            let (row, targets) =
                (&self.task.rows[shift.row], self.targets[shift.row].without(shift.old).with(shift.new));
            after[length] = (targets, row.bytes as f64 * self.task.cost(row, targets));
            change += after[length].1 - self.costs[shift.row] + self.carry(shift, 1);
            length += 1;
            if change <= allowed {
                break;
            }
            let crowded = if self.excess[shift.new] > 0 { shift.new } else { shifts[0].new };
            let next = (length < shifts.len() && self.excess[crowded] > 0).then(|| self.eject(crowded, old)).flatten();
            match next.filter(|next| shifts[..length].iter().all(|shift| shift.row != next.row)) {
                Some(next) => shifts[length] = next,
                None => return shifts[..length].iter().for_each(|shift| _ = self.carry(*shift, -1)),
            }
        }
        for (&Shift { row, old, new }, (targets, cost)) in shifts[..length].iter().zip(after) {
            self.total += cost - self.costs[row];
            (self.targets[row], self.costs[row]) = (targets, cost);
            self.occupants[old].retain(|own| *own != row);
            self.occupants[new].push(row);
        }
    }

    /// A copy to take out of a site, for the place that was `vacated` or one of its own choice.
    fn eject(&mut self, site: usize, vacated: usize) -> Option<Shift> {
        let row = *self.occupants[site].get(self.random.below(self.occupants[site].len()))?;
        let new = if self.random.below(2) == 0 { vacated } else { self.pick(row) };
        self.is_open(row, new).then_some(Shift { row, old: site, new })
    }

    /// Books a shift's bytes, or with a `sign` of −1 takes them back. Gives the change in fines.
    #[inline]
    fn carry(&mut self, Shift { row, old, new }: Shift, sign: i64) -> f64 {
        let row = &self.task.rows[row];
        let (bytes, moves) = (sign * row.bytes as i64, i64::from(row.held.has(old)) - i64::from(row.held.has(new)));
        let mut change = 0.0;
        for (at, bytes) in [(old, -bytes), (new, bytes), (self.occupants.len(), bytes * moves)] {
            let (before, after) = (self.excess[at], self.excess[at] + bytes);
            self.excess[at] = after;
            self.breaches = self.breaches + usize::from(after > 0) - usize::from(before > 0);
            change += self.fines[at] * (after.max(0) - before.max(0)) as f64;
        }
        change
    }
}
