//! The questions about placement, and the last answers, which later questions build on.

use super::layout::Stored;
use super::model::Model;
use super::progress::Progress;
use super::reselect::{Reselector, Steps};
use super::{Change, Comparison, Event, Placement, Plan, Quake, Reselection, Share, Site, Surface, Tradeoff, baseline};
use crate::Problem;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Request {
    /// These three read a sheet that was added under `file`.
    ReadSites {
        file: u32,
    },
    ReadTargets {
        file: u32,
        sites: Vec<Site>,
    },
    ReadRisks {
        file: u32,
        sites: Vec<Site>,
    },
    Place {
        plan: Plan,
    },
    Compare {
        plan: Plan,
    },
    /// These two start from today's copies, or where there are none, from the best placement.
    Reselect {
        plan: Plan,
        change: Change,
    },
    Tradeoff {
        plan: Plan,
        events: Vec<Event>,
        quake: Quake,
    },
    Shake {
        surface: Surface,
        sites: Vec<Site>,
        shares: Vec<Share>,
        quake: Quake,
    },
    Sweep {
        surface: Surface,
        sites: Vec<Site>,
        shares: Vec<Share>,
        quake: Quake,
    },
    Experiment {
        seed: u32,
    },
}

#[derive(Default)]
pub(crate) struct Placer(Option<Planned>);

struct Planned {
    model: Model,
    best: Option<Result<(Vec<Stored>, Placement), Problem>>,
    changed: Option<Changed>,
}

struct Changed {
    events: Vec<Event>,
    reselector: Reselector,
    steps: Option<Steps>,
}

impl Placer {
    pub fn place(&mut self, plan: &Plan, progress: Progress<'_>) -> Result<Placement, Problem> {
        Ok(self.planned(plan)?.best(progress)?.1)
    }

    pub fn compare(&mut self, plan: &Plan, progress: Progress<'_>) -> Result<Comparison, Problem> {
        let planned = self.planned(plan)?;
        let best = planned.best(progress)?.0;
        baseline::compare(&planned.model, &best)
    }

    pub fn reselect(&mut self, plan: &Plan, change: &Change, progress: Progress<'_>) -> Result<Reselection, Problem> {
        let changed = self.planned(plan)?.changed(&change.events, progress.part(0.0, 0.2))?;
        changed.reselector.reselect(change.budget, progress.part(0.2, 1.0))
    }

    pub fn tradeoff(
        &mut self,
        plan: &Plan,
        events: &[Event],
        quake: &Quake,
        progress: Progress<'_>,
    ) -> Result<Tradeoff, Problem> {
        let Changed { reselector, steps, .. } = self.planned(plan)?.changed(events, progress.part(0.0, 0.05))?;
        let known = steps.take().map_or_else(|| reselector.steps(progress.part(0.05, 1.0)), Ok)?;
        steps.insert(known).tradeoff(reselector, quake)
    }

    fn planned(&mut self, plan: &Plan) -> Result<&mut Planned, Problem> {
        let planned = match self.0.take().filter(|planned| planned.model.plan == *plan) {
            Some(planned) => planned,
            None => Planned { model: Model::new(plan.clone())?, best: None, changed: None },
        };
        Ok(self.0.insert(planned))
    }
}

impl Planned {
    fn best(&mut self, progress: Progress<'_>) -> Result<(Vec<Stored>, Placement), Problem> {
        self.best.get_or_insert_with(|| self.model.place(progress)).clone()
    }

    fn changed(&mut self, events: &[Event], progress: Progress<'_>) -> Result<&mut Changed, Problem> {
        let changed = match self.changed.take().filter(|changed| changed.events == events) {
            Some(changed) => changed,
            None => {
                let start = match self.model.today()? {
                    Some(today) => today,
                    None => self.best(progress.part(0.0, 0.5))?.0,
                };
                let change = Change { events: events.to_vec(), ..Change::default() };
                let reselector = Reselector::new(&self.model, &start, &change, progress.part(0.5, 1.0))?;
                Changed { events: change.events, reselector, steps: None }
            }
        };
        Ok(self.changed.insert(changed))
    }
}
