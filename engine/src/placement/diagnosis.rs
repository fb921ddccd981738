//! Why there is no placement: which sites, and which limit.

use super::Plan;
use super::model::Model;
use super::solve::{Failure, Task};
use crate::Problem;
use crate::note::some_names;
use crate::units::{Bytes, count, figure};
use std::collections::BTreeSet;

fn impossible(cause: String) -> Problem {
    Problem::new("no_placement", format!("No placement exists. {cause}"))
}

impl Model {
    fn names(&self, sites: impl IntoIterator<Item = usize>) -> String {
        some_names(sites.into_iter().collect::<BTreeSet<_>>().into_iter().map(|site| self.name(site)))
    }

    pub fn overpinned(&self, site: usize) -> Problem {
        let sources = || (0..self.pins.len()).filter(move |from| self.pins[*from].has(site));
        impossible(format!(
            "{} has {} of free space, but {} is pinned to it, from {}.",
            self.name(site),
            Bytes(self.free[site]),
            Bytes(sources().map(|from| self.data[from]).sum()),
            self.names(sources())
        ))
    }

    /// Refuses sites that lack targets even with no others to compete with.
    pub fn check_each_site(&self, task: &Task<'_>) -> Result<(), Problem> {
        let lacking =
            task.rows.iter().filter(|row| task.open_sites(row).take(task.needs(row)).count() < task.needs(row));
        let lacking: Vec<_> = lacking.collect();
        if lacking.is_empty() {
            return Ok(());
        }
        // Each site is blamed on the first limit that, lifted alone or with those before it, would give it targets.
        let (mut far, mut barred, mut large, mut needed) = (Vec::new(), Vec::new(), Vec::new(), 0.0f64);
        for row in lacking {
            let least = if self.plan.split { 1 } else { row.bytes };
            let has_room = |to: &usize| *to != row.from && !row.kept.has(*to) && task.room[*to] >= least;
            let roomy: Vec<usize> = (0..task.room.len()).filter(has_room).collect();
            let bans = self.plan.forbidden.iter().filter(|pair| pair.from == self.id(row.from));
            let bans: BTreeSet<_> = bans.map(|pair| pair.to).collect();
            let permitted = roomy.iter().filter(|to| !bans.contains(&self.id(**to)));
            let mut distances: Vec<f64> = permitted.map(|to| self.km(row.from, *to)).collect();
            distances.sort_by(f64::total_cmp);
            match distances.get(task.needs(row) - 1) {
                Some(km) => {
                    far.push(row.from);
                    needed = needed.max(*km);
                }
                None if roomy.len() >= task.needs(row) => barred.push(row.from),
                None => large.push(row.from),
            }
        }
        let (few, mut causes) = (if self.replicas() == 1 { "no target" } else { "too few targets" }, Vec::new());
        if let Some(most) = self.plan.max_distance_km.filter(|_| !far.is_empty()) {
            causes.push(format!(
                "The maximum distance of {} km leaves {few} with room for {}. It must be {} km at the least.",
                figure(most),
                self.names(far),
                (needed * 10.0).ceil() / 10.0
            ));
        }
        if !barred.is_empty() {
            causes.push(format!("The forbidden pairs leave {few} with room for {}.", self.names(barred)));
        }
        if !large.is_empty() {
            let remedy = if self.plan.split { "" } else { ", or split the data" };
            causes.push(format!("The free space leaves {few} with room for {}. Add more{remedy}.", self.names(large)));
        }
        Err(impossible(causes.join(" ")))
    }

    pub fn explain(&self, failure: Failure) -> Problem {
        match failure {
            Failure::Crowded { sources, targets, short } => {
                let open = match targets.is_empty() {
                    true => "Each target open to them already holds a copy of all their data.".to_owned(),
                    false => format!("The targets open to them are full: {}.", self.names(targets)),
                };
                let (sources, short) = (self.names(sources), Bytes(short));
                impossible(format!(
                    "Free space is {short} short for the copies of {sources}. {open}{}",
                    self.remedies()
                ))
            }
            Failure::Packing { sources, targets, proven } => {
                let cause = format!(
                    "Split data would fit, but whole sites overfill the free space. The closest attempt overfills {} with {}. Add free space there, or split the data.",
                    self.names(targets),
                    self.names(sources)
                );
                match proven {
                    true => impossible(cause),
                    false => {
                        Problem::new("none_found", format!("No placement was found, though one may exist. {cause}"))
                    }
                }
            }
            Failure::Budget => Problem::new("budget_too_small", "The copy budget is too small to keep the rules."),
        }
    }

    /// The limits that, lifted alone, would make room.
    fn remedies(&self) -> String {
        let plan = || self.plan.clone();
        let distance = self.plan.max_distance_km.map(|km| format!("the maximum distance of {} km", figure(km)));
        let rules = |pairs: usize, noun| (pairs > 0).then(|| format!("the {}", count(pairs, noun)));
        let whole = (!self.plan.split).then(|| "keeping sites whole".to_owned());
        let lifted = [
            (distance, Plan { max_distance_km: None, ..plan() }),
            (rules(self.plan.forbidden.len(), "forbidden pair"), Plan { forbidden: Vec::new(), ..plan() }),
            (rules(self.plan.pinned.len(), "pinned pair"), Plan { pinned: Vec::new(), ..plan() }),
            (whole, Plan { split: true, ..plan() }),
        ];
        let fits = |plan| Model::new(plan).is_ok_and(|model| model.task(model.rows()).is_ok_and(|task| task.fits()));
        let limits: Vec<String> = lifted.into_iter().filter_map(|(limit, plan)| limit.filter(|_| fits(plan))).collect();
        if limits.is_empty() {
            " Add free space.".to_owned()
        } else {
            format!(" There is room without {}.", limits.join(", or without "))
        }
    }
}
