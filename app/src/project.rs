//! The one project that all screens share.

use crate::workload::Files;
use crate::{client, monitor, placement};
use lagline_engine::sizing::{Design, Scenario};
use lagline_engine::units::{Bytes, Seconds};
use lagline_engine::workload::{Estimate, Selection};
use lagline_engine::{Problem, Request, group, snapshot};
use leptos::prelude::*;

const EXAMPLE_FILE: u32 = 0;
const ESTIMATE_FILE: u32 = 1;
pub const FIRST_USER_FILE: u32 = 2;

/// Which writes the screens work on. Changing it loses nothing.
#[derive(Clone, Copy, PartialEq)]
pub enum Basis {
    Files,
    Estimate,
    Example,
}

#[derive(Clone, Copy)]
pub struct Project {
    pub basis: RwSignal<Basis>,
    pub files: Files,
    pub example_seed: RwSignal<u32>,
    pub estimate: RwSignal<Estimate>,
    pub estimate_problem: RwSignal<Option<Problem>>,
    /// The user's choices; [`Project::selection`] adds the files.
    pub choices: RwSignal<Selection>,
    pub design: RwSignal<Design>,
    pub scenarios: RwSignal<Vec<Scenario>>,
    pub snapshots: RwSignal<snapshot::Settings>,
    pub groups: RwSignal<group::Settings>,
    /// Seconds into the groups' window; `None` leaves it to the engine.
    pub disaster_at: RwSignal<Option<f64>>,
    pub monitor: RwSignal<monitor::Settings>,
    pub refused_log: monitor::Refusal,
    pub placement: placement::Store,
    /// Changes when the engine's data does, though the requests may be the same.
    pub data_version: Trigger,
}

impl Project {
    pub fn new() -> Self {
        let project = Self {
            basis: RwSignal::new(Basis::Example),
            files: Files::new(),
            example_seed: RwSignal::new(1),
            estimate: RwSignal::new(Estimate {
                daily_change: Bytes(500_000_000_000),
                busy_period: Seconds(8 * 3_600),
                busy_share: 0.8,
            }),
            estimate_problem: RwSignal::new(None),
            choices: RwSignal::default(),
            design: RwSignal::default(),
            scenarios: RwSignal::default(),
            snapshots: RwSignal::default(),
            groups: RwSignal::default(),
            disaster_at: RwSignal::default(),
            monitor: RwSignal::default(),
            refused_log: monitor::Refusal::new(),
            placement: placement::Store::new(),
            data_version: Trigger::new(),
        };
        // These run before any query's effect, and the worker keeps the order, so the data is there when asked for.
        Effect::new(move || {
            client::ask(&Request::AddExample { file: EXAMPLE_FILE, seed: project.example_seed.get() }, drop);
            project.data_version.notify();
        });
        Effect::new(move || {
            let request = Request::AddEstimate { file: ESTIMATE_FILE, estimate: project.estimate.get() };
            client::ask(&request, move |reply| project.estimate_problem.set(reply.result.err()));
            project.data_version.notify();
        });
        project
    }

    /// The basis in use: the example stands in until a file has been read.
    pub fn shown_basis(self) -> Basis {
        match self.basis.get() {
            Basis::Files if self.files.loaded.read().is_empty() => Basis::Example,
            basis => basis,
        }
    }

    pub fn use_basis(self, basis: Basis) {
        self.basis.set(basis);
        // A time range means nothing on another trace.
        self.choices.update(|choices| choices.range = None);
        self.groups.update(|groups| groups.start = None);
    }

    pub fn selection(self) -> Selection {
        let files = match self.shown_basis() {
            Basis::Files => self.files.loaded.get(),
            Basis::Estimate => vec![ESTIMATE_FILE],
            Basis::Example => vec![EXAMPLE_FILE],
        };
        Selection { files, ..self.choices.get() }
    }
}

/// A fresh seed. The project keeps it, so that a result can be repeated.
pub fn fresh_seed() -> u32 {
    getrandom::u32().unwrap_or_else(|_| js_sys::Date::now() as u64 as u32)
}
