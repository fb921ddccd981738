//! Placement's settings, and replacing its sites in a way that can be undone.

use lagline_engine::Problem;
use lagline_engine::project::PlacementSettings as State;
use leptos::prelude::*;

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
