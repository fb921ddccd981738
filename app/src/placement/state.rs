//! The screen's settings, and replacing its sites in a way that can be undone.

use crate::project::Project;
use crate::sheets;
use lagline_engine::Problem;
use lagline_engine::placement::Request;
pub use lagline_engine::project::{Overlay, PlacementSettings as State, Shown, beside};
use leptos::prelude::*;
use web_sys::File;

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
