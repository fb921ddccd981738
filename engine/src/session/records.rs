//! The requests that need single writes, and so may need the files read again.

use super::{Request, Response, Session};
use crate::Problem;
use crate::group::{self, Study, Window};
use crate::pass::{Gathered, Pass};
use crate::sizing::Design;
use crate::snapshot::{self, Changes, Writes};
use crate::workload::{Feed, Selection};
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// What is asked about snapshots.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SnapshotQuestion {
    Cycles { design: Design, every_cycle: bool },
    Compare { design: Design },
    Sweep,
    Map,
    Difference { with_csv: bool },
}

/// What is asked about a group of arrays.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum GroupQuestion {
    Summary,
    /// Seconds into the window; `None` picks a telling moment.
    Disaster {
        at_s: Option<f64>,
    },
    WhatIfs,
}

/// What earlier passes gathered.
#[derive(Default)]
pub(super) struct Kept {
    changes: Option<Changes>,
    window: Option<Window>,
    study: Option<(Selection, group::Settings, Rc<Study>)>,
    /// Counts changes to the files, so that a pass over earlier ones is not kept.
    generation: u64,
}

impl Kept {
    pub fn forget(&mut self) {
        *self = Self { generation: self.generation + 1, ..Self::default() };
    }
}

fn needs_files() -> Problem {
    Problem::new("needs_files", "This needs the trace’s single writes, so its files must be read again.")
}

impl Session {
    /// The reading of files that a request needs before it can be answered, if any.
    pub fn pass_for(&mut self, request: &Request) -> Result<Option<Pass>, Problem> {
        let (feed, gathered) = match request {
            Request::Snapshots { selection, settings, .. } => {
                let workload = self.workload(selection)?;
                // A log that overflowed answers only for its own scope, since a coarser one may fit.
                let serves = |changes: &Changes, scope: &snapshot::Scope| {
                    changes.scope == *scope || changes.scope.serves(scope) && !changes.is_full()
                };
                let scope = settings
                    .scope(&workload, selection)?
                    .filter(|scope| !self.kept.changes.as_ref().is_some_and(|changes| serves(changes, scope)));
                let Some(scope) = scope else { return Ok(None) };
                self.kept.changes = None;
                (
                    Feed::new(&workload, scope.period, |source| source.has_offsets),
                    Gathered::Changes(Changes::new(scope)),
                )
            }
            Request::Groups { selection, settings, .. } => {
                let workload = self.workload(selection)?;
                let window = Window::new(selection, group::choose_window(&workload, settings)?);
                if !workload.any_source(|source| source.per_io)
                    || self.kept.window.as_ref().is_some_and(|kept| kept.serves(&window))
                {
                    return Ok(None);
                }
                (Feed::new(&workload, window.period, |source| source.per_io), Gathered::Window(window))
            }
            _ => return Ok(None),
        };
        Ok(Some(Pass::new(feed, gathered, self.kept.generation)))
    }

    /// Keeps what a pass gathered, for the request that it was made for and others like it.
    pub fn keep(&mut self, pass: Pass) -> Result<(), Problem> {
        let is_current = pass.generation == self.kept.generation;
        match pass.finish()? {
            Gathered::Changes(mut changes) if is_current => {
                changes.settle();
                self.kept.changes = Some(changes);
            }
            Gathered::Window(window) if is_current => self.kept.window = Some(window),
            _ => {}
        }
        Ok(())
    }

    /// Runs the pass for a request if that takes no files, and refuses the request if it would.
    pub(super) fn gather(&mut self, request: &Request) -> Result<(), Problem> {
        self.pass_for(request)?.map_or(Ok(()), |pass| self.keep(pass).map_err(|_| needs_files()))
    }

    pub(super) fn about_snapshots(
        &mut self,
        selection: &Selection,
        settings: &snapshot::Settings,
        question: &SnapshotQuestion,
    ) -> Result<Response, Problem> {
        let workload = self.workload(selection)?;
        let changes = settings.scope(&workload, selection)?.and(self.kept.changes.as_ref());
        changes.map_or(Ok(()), Changes::check)?;
        let writes = Writes { workload: &workload, changes, overwrite_share: settings.overwrite_share };
        Ok(match question {
            SnapshotQuestion::Cycles { design, every_cycle } => {
                snapshot::snapshots(writes, settings, design, *every_cycle)?.into()
            }
            SnapshotQuestion::Compare { design } => snapshot::compare(writes, settings, design)?.into(),
            SnapshotQuestion::Sweep => snapshot::sweep(writes, settings)?.into(),
            SnapshotQuestion::Map => snapshot::address_map(writes, settings)?.into(),
            SnapshotQuestion::Difference { with_csv } => snapshot::difference(writes, settings, *with_csv)?.into(),
        })
    }

    pub(super) fn about_groups(
        &mut self,
        selection: &Selection,
        settings: &group::Settings,
        question: GroupQuestion,
    ) -> Result<Response, Problem> {
        let study = match self.kept.study.take() {
            Some((last, own, study)) if (&last, &own) == (selection, settings) => study,
            _ => {
                let workload = self.workload(selection)?;
                let records = self.kept.window.as_ref().filter(|_| workload.any_source(|source| source.per_io));
                Rc::new(Study::new(&workload, group::choose_window(&workload, settings)?, records, settings)?)
            }
        };
        self.kept.study = Some((selection.clone(), settings.clone(), study.clone()));
        Ok(match question {
            GroupQuestion::Summary => study.group().into(),
            GroupQuestion::Disaster { at_s } => study.disaster(at_s).into(),
            GroupQuestion::WhatIfs => study.what_ifs()?.into(),
        })
    }
}
