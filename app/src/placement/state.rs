//! All that the user has set on this screen.

use crate::project::Project;
use crate::sheets;
use lagline_engine::placement::{Change, Example, Method, Plan, Point, Request, SiteId, SiteTable, Study, Surface};
use lagline_engine::{Note, Problem};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};
use web_sys::File;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    pub study: Study,
    /// Set while the sites are, or were edited from, a generated example.
    pub example: Option<Example>,
    /// Of the example, and of the paper's experiment.
    pub example_seed: u32,
    /// The table that the sites came from, and what reading it found.
    pub file: Option<String>,
    pub notes: Vec<Note>,
    pub method: Method,
    pub shown: Shown,
    pub overlay: Overlay,
}

/// The layout on the map and under the earthquake.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Shown {
    Best,
    Today,
    Changed,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Overlay {
    None,
    Quake,
    Sweep,
}

impl Default for State {
    fn default() -> Self {
        Self::example(Example::Region, 1)
    }
}

impl State {
    pub fn example(example: Example, seed: u32) -> Self {
        Self {
            study: example.study(seed),
            example: Some(example),
            example_seed: seed,
            file: None,
            notes: Vec::new(),
            method: Method::default(),
            shown: Shown::Best,
            overlay: Overlay::Quake,
        }
    }

    /// The user's settings with other sites. What names a site goes, and so does what an example set.
    pub fn with_sites(&self, table: SiteTable) -> Self {
        let SiteTable { name, surface, sites, current, notes } = table;
        let (old, made) = (&self.study, self.example.map(|example| example.study(self.example_seed)));
        let mut quake = old.quake;
        let mut plan = Plan { surface, sites, current, ..old.plan.clone() };
        (plan.pinned, plan.forbidden, plan.risks) = Default::default();
        if let Some(made) = made {
            plan.max_distance_km.take_if(|km| Some(*km) == made.plan.max_distance_km);
            plan.split &= !made.plan.split;
            quake = if made.quake.along_surface { Default::default() } else { quake };
        }
        let elsewhere = if surface == old.plan.surface { old.quake.epicentre } else { Point::default() };
        quake.epicentre = plan.sites.get(plan.sites.len() / 2).map_or(elsewhere, |site| beside(site.at, surface));
        let study = Study { plan, quake, change: Change { events: Vec::new(), budget: old.change.budget } };
        let file = Some(name).filter(|name| !name.is_empty());
        Self { study, example: None, file, notes, shown: Shown::Best, ..*self }
    }

    pub fn remove(&mut self, site: SiteId) {
        self.study.plan.remove(site);
        self.study.change.forget(site);
    }
}

/// A place near a site, for something that should not hide it.
pub fn beside(at: Point, surface: Surface) -> Point {
    let step: f64 = if surface == Surface::Globe { 0.05 } else { 2.0 };
    Point { x: ((at.x - step.copysign(at.x)) * 1e4).round() / 1e4, ..at }
}

#[derive(Clone, Copy)]
pub struct Store {
    pub state: RwSignal<State>,
    /// What other sites last replaced, for undoing that.
    pub replaced: RwSignal<Option<State>>,
    pub import_problem: RwSignal<Option<Problem>>,
    /// Fires when the map should be fitted to the sites.
    pub refit: Trigger,
}

impl Store {
    pub fn new() -> Self {
        Self {
            state: RwSignal::default(),
            replaced: RwSignal::new(None),
            import_problem: RwSignal::new(None),
            refit: Trigger::new(),
        }
    }

    pub fn replace(self, state: State) {
        self.replaced.set(self.state.try_update(|old| std::mem::replace(old, state)));
        self.import_problem.set(None);
        self.refit.notify();
    }
}

/// Reads a file as the table of sites. A failure changes nothing.
pub fn read_sites(project: Project, mut files: Vec<File>) {
    let store = project.placement;
    match files.pop() {
        Some(file) if files.is_empty() => sheets::read(
            project,
            file,
            |file| Request::ReadSites { file }.into(),
            move |table| match table {
                Ok(table) => store.replace(store.state.with_untracked(|state| state.with_sites(table))),
                Err(problem) => store.import_problem.set(Some(problem)),
            },
        ),
        Some(_) => store.import_problem.set(Some(Problem::new("many_files", "Drop one table of sites at a time."))),
        None => {}
    }
}
