//! The engine's front door: loaded traces, and the typed requests that the page and the command line send.

use crate::sizing::{self, Curve, Design, Sizing};
use crate::units::Period;
use crate::workload::{self, Estimate, Selection, Source, Summary, Workload};
use crate::{Problem, Timeline};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Holds the bulk data, so that requests and responses stay small.
#[derive(Default)]
pub struct Session {
    files: BTreeMap<u32, Vec<Rc<Source>>>,
    /// The last selection, worked out. Most requests repeat it.
    workload: Option<(Selection, Rc<Workload>)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Request {
    AddExample { file: u32, seed: u32 },
    AddEstimate { file: u32, estimate: Estimate },
    Remove { file: u32 },
    Inspect { selection: Selection },
    WriteRate { selection: Selection, window: Option<Period> },
    Size { selection: Selection, design: Design },
    Curve { selection: Selection },
    Replay { selection: Selection, design: Design, window: Option<Period> },
}

/// Declares [`Response`], and lets each kind of answer be taken out of it with `try_into`.
macro_rules! responses {
    ($($variant:ident($answer:ty),)+) => {
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum Response {
            $($variant(Box<$answer>),)+
        }

        $(impl From<$answer> for Response {
            fn from(answer: $answer) -> Self {
                Self::$variant(Box::new(answer))
            }
        }

        impl TryFrom<Response> for $answer {
            type Error = Problem;

            fn try_from(response: Response) -> Result<Self, Problem> {
                match response {
                    Response::$variant(answer) => Ok(*answer),
                    _ => Err(Problem::new("wrong_response", "The engine answered another question.")),
                }
            }
        })+
    };
}

responses! {
    Done(()),
    Summary(Summary),
    Timeline(Timeline),
    Sizing(Sizing),
    Curve(Curve),
}

impl Session {
    /// Keeps what a file held under a number of the caller's choice, in place of anything there.
    pub fn add(&mut self, file: u32, sources: Vec<Source>) {
        self.workload = None;
        self.files.insert(file, sources.into_iter().map(Rc::new).collect());
    }

    fn add_made(&mut self, file: u32, source: Source) -> Response {
        self.add(file, vec![source]);
        ().into()
    }

    pub fn answer(&mut self, request: &Request) -> Result<Response, Problem> {
        Ok(match request {
            Request::AddExample { file, seed } => self.add_made(*file, workload::example(*seed)),
            Request::AddEstimate { file, estimate } => self.add_made(*file, workload::estimate(*estimate)?),
            Request::Remove { file } => {
                self.workload = None;
                self.files.remove(file);
                ().into()
            }
            Request::Inspect { selection } => self.workload(selection)?.summary().into(),
            Request::WriteRate { selection, window } => {
                Timeline::of_writes(self.workload(selection)?.series(), *window, 0).into()
            }
            Request::Size { selection, design } => sizing::size(self.workload(selection)?.series(), design)?.into(),
            Request::Curve { selection } => sizing::curve(self.workload(selection)?.series()).into(),
            Request::Replay { selection, design, window } => {
                sizing::timeline(self.workload(selection)?.series(), design, *window)?.into()
            }
        })
    }

    pub fn workload(&mut self, selection: &Selection) -> Result<Rc<Workload>, Problem> {
        if let Some((_, workload)) = self.workload.as_ref().filter(|(last, _)| last == selection) {
            return Ok(workload.clone());
        }
        self.workload = None;
        let mut sources = Vec::new();
        for file in &selection.files {
            let found = self
                .files
                .get(file)
                .ok_or_else(|| Problem::new("no_files", "A file of this workload is no longer loaded."))?;
            sources.extend(found.iter().map(|source| (*file, source.clone())));
        }
        let workload = Rc::new(Workload::new(sources, selection)?);
        self.workload = Some((selection.clone(), workload.clone()));
        Ok(workload)
    }
}
