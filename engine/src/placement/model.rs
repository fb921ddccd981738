//! A checked plan, and its best placement.

use super::layout::{Stored, merged};
use super::plan::Index;
use super::progress::Progress;
use super::risk::Pairs;
use super::solve::{PROVEN_WITHIN, Piece, Row, Task, Terms};
use super::targets::Targets;
use super::{Layout, MOST_REPLICAS, Plan, SiteId};
use crate::note::{quoted, some_names};
use crate::units::{Bytes, count, figure, grouped};
use crate::{Grade, Note, Problem};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Placement {
    pub layout: Layout,
    /// No placement within the rules has a lower expected loss.
    pub lower_bound_bytes: f64,
    /// From the bound to the expected loss, as a share of that loss.
    pub gap: f64,
    pub proven_optimal: bool,
    pub notes: Vec<Note>,
}

pub(super) struct Model {
    pub plan: Plan,
    pub index: Index,
    pub pairs: Pairs,
    pub data: Vec<u64>,
    pub free: Vec<u64>,
    pub pins: Vec<Targets>,
}

impl Model {
    pub fn new(plan: Plan) -> Result<Self, Problem> {
        let index = plan.check()?;
        let mut model = Self {
            pairs: Pairs::new(&plan, &index)?,
            data: plan.sites.iter().map(|site| plan.data(site).0).collect(),
            free: plan.sites.iter().map(|site| plan.free(site).0).collect(),
            pins: vec![Targets::default(); plan.sites.len()],
            index,
            plan,
        };
        for pin in model.plan.pinned.iter().collect::<BTreeSet<_>>() {
            let (from, to) = (model.index.get(pin.from)?, model.index.get(pin.to)?);
            let fault = if from == to {
                "a site cannot be its own target".to_owned()
            } else if model.plan.forbidden.contains(pin) {
                "that pair is also forbidden".to_owned()
            } else if !model.pairs.allows(from, to) {
                format!("they are {} km apart, which is over the maximum distance", figure(model.km(from, to)))
            } else if model.pins[from].len() == model.replicas() {
                format!("that is more pins than its {}", count(model.replicas(), "replica"))
            } else {
                model.pins[from] = model.pins[from].with(to);
                continue;
            };
            let message = format!("{} is pinned to {}, but {fault}.", model.name(from), model.name(to));
            return Err(Problem::new("no_placement", message));
        }
        Ok(model)
    }

    pub fn replicas(&self) -> usize {
        self.plan.replicas as usize
    }

    pub fn id(&self, site: usize) -> SiteId {
        self.plan.sites[site].id
    }

    pub fn name(&self, site: usize) -> String {
        quoted(&self.plan.sites[site].name)
    }

    pub fn km(&self, from: usize, to: usize) -> f64 {
        self.plan.surface.km(self.plan.sites[from].at, self.plan.sites[to].at)
    }

    /// A row for each site that has data.
    pub fn rows(&self) -> Vec<Row> {
        let row = |from: usize| Row { from, bytes: self.data[from], kept: self.pins[from], held: Targets::default() };
        (0..self.data.len()).map(row).filter(|row| row.bytes > 0).collect()
    }

    pub fn task(&self, rows: Vec<Row>) -> Result<Task<'_>, Problem> {
        let mut room = self.free.clone();
        for row in &rows {
            for site in row.kept.iter() {
                room[site] = room[site].checked_sub(row.bytes).ok_or_else(|| self.overpinned(site))?;
            }
        }
        let (replicas, split, seed) = (self.replicas(), self.plan.split, self.plan.seed);
        let terms = Terms { pairs: &self.pairs, replicas, split, risk_weight: 1.0, toll: 0.0, seed, effort: 1.0 };
        Ok(Task { terms, rows, room, budget: None })
    }

    /// A solver's answer as shares, once it has been checked against the rules.
    pub fn accept(&self, rows: &[Row], pieces: &[Piece]) -> Result<Vec<Stored>, Problem> {
        let share = |piece: &Piece| Stored { from: rows[piece.row].from, targets: piece.targets, bytes: piece.bytes };
        let stored = merged(pieces.iter().map(share).collect());
        match &self.breaches(&stored)[..] {
            [] => Ok(stored),
            breaches => Err(failed_check(&some_names(breaches))),
        }
    }

    pub fn place(&self, progress: Progress<'_>) -> Result<(Vec<Stored>, Placement), Problem> {
        let task = self.task(self.rows())?;
        self.check_each_site(&task)?;
        let solution = task.solve(None, progress).map_err(|failure| self.explain(failure))?;
        let stored = self.accept(&task.rows, &solution.pieces)?;
        let placement = Placement { notes: self.notes(), ..self.certify(&stored, solution.bound)? };
        Ok((stored, placement))
    }

    pub fn certify(&self, stored: &[Stored], bound: f64) -> Result<Placement, Problem> {
        let layout = self.layout(stored);
        let loss = layout.expected_loss_bytes;
        if bound.is_nan() || bound > loss * (1.0 + PROVEN_WITHIN) + 1e-12 * layout.data_bytes.0 as f64 {
            return Err(failed_check("it is under its own lower bound"));
        }
        let bound = bound.clamp(0.0, loss);
        let gap = if loss > 0.0 { 1.0 - bound / loss } else { 0.0 };
        Ok(Placement { layout, lower_bound_bytes: bound, gap, proven_optimal: gap <= PROVEN_WITHIN, notes: Vec::new() })
    }

    /// Today's copies as shares, if any are known.
    pub fn today(&self) -> Result<Option<Vec<Stored>>, Problem> {
        let mut amounts = vec![BTreeMap::<usize, u64>::new(); self.data.len()];
        for copy in self.plan.current.iter().filter(|copy| copy.from != copy.to) {
            let from = self.index.get(copy.from)?;
            let amount = amounts[from].entry(self.index.get(copy.to)?).or_default();
            *amount = amount.saturating_add(copy.bytes.map_or(u64::MAX, |bytes| bytes.0)).min(self.data[from]);
        }
        let mut stored = Vec::new();
        for (from, amounts) in amounts.into_iter().enumerate().filter(|(from, _)| self.data[*from] > 0) {
            if amounts.values().fold(0u64, |sum, it| sum.saturating_add(*it)) > self.data[from] * MOST_REPLICAS as u64 {
                let message = format!("{} has more than three copies today, and three is the most.", self.name(from));
                return Err(Problem::new("invalid_setting", message));
            }
            let shares = Targets::default().spread(self.data[from], &amounts.into_iter().collect::<Vec<_>>());
            stored.extend(shares.into_iter().map(|(targets, bytes)| Stored { from, targets, bytes }));
        }
        Ok((!self.plan.current.is_empty()).then(|| merged(stored)))
    }

    fn notes(&self) -> Vec<Note> {
        let (plan, mut notes) = (&self.plan, Vec::new());
        let mut assume = |code, what: &str, missing: usize, default: Bytes| {
            let message = format!("{default} of {what} is assumed at {} with no figure.", count(missing, "site"));
            notes.extend((missing > 0).then(|| Grade::Assumed.note(code, message)));
        };
        assume("default_data", "data", plan.sites.iter().filter(|it| it.data.is_none()).count(), plan.default_data);
        let missing = plan.sites.iter().filter(|site| site.free.is_none()).count();
        assume("default_free", "free space", missing, plan.default_free);
        let given: BTreeSet<_> = plan.risks.iter().map(|it| (it.from.min(it.to), it.from.max(it.to))).collect();
        let all = plan.sites.len() * (plan.sites.len() - 1) / 2;
        if (1..all).contains(&given.len()) {
            let (given, all) = (grouped(given.len() as u64), grouped(all as u64));
            let message =
                format!("The risk table covers {given} of {all} pairs. The rest take their risk from distance.");
            notes.push(Grade::Assumed.note("risks_from_distance", message));
        }
        notes
    }
}

pub(super) fn failed_check(cause: &str) -> Problem {
    Problem::new("failed_check", format!("The answer failed its own check, so it is not shown: {cause}."))
}
