//! A project: all that the user has set, the file that holds it with its data, and every result that follows from it.
//!
//! docs/projects.md has the format.

mod aliases;
pub(crate) mod file;
mod parts;
mod placement;
mod results;

pub use aliases::Aliases;
pub(crate) use aliases::{Renamer, nameless_notes};
pub use file::{EXTENSION, MOST_FILES};
pub use parts::{Origin, Part};
pub use placement::{Overlay, PlacementSettings, Shown, beside};
pub use results::Results;
pub(crate) use results::results;

use crate::import::ImportOptions;
use crate::monitor::Setup;
use crate::sizing::{Design, Scenario};
use crate::units::{Bytes, HOUR, Seconds};
use crate::workload::{Estimate, Selection};
use crate::{GroupQuestion, LogSource, Request, Simulation, SnapshotQuestion, group, snapshot};
use serde::{Deserialize, Serialize};

/// The numbers under which a session holds the example and the estimate. Others are free from the third on.
pub const EXAMPLE_FILE: u32 = 0;
pub const ESTIMATE_FILE: u32 = 1;
pub const FIRST_FREE_FILE: u32 = 2;

/// A project without its bulk data, which a session holds under the numbers given here.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub cover: Cover,
    /// Replaces the names of hosts, volumes, files, buffers and sites in what is exported.
    pub hide_names: bool,
    pub basis: Basis,
    pub files: Vec<TraceFile>,
    pub example_seed: u32,
    pub estimate: Estimate,
    /// Without files: [`Settings::selection`] adds them.
    pub choices: Selection,
    pub design: Design,
    pub scenarios: Vec<Scenario>,
    pub snapshots: snapshot::Settings,
    pub groups: group::Settings,
    /// Seconds into the groups' window; `None` leaves it to the engine.
    pub disaster_at: Option<f64>,
    pub monitor: MonitorSettings,
    pub placement: PlacementSettings,
}

/// Who the proposal is for, and what goes into it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Cover {
    pub customer: String,
    pub author: String,
    pub date: String,
    pub paper: Paper,
    /// The parts that the user put in or left out, whatever [`Settings::is_worked_on`] says.
    pub parts: Vec<(Part, bool)>,
}

crate::choices! {
    #[derive(Default)]
    Paper {
        #[default]
        A4 = "a4", "A4";
        Letter = "letter", "Letter";
    }
}

/// Which writes the screens work on. Changing it loses nothing.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Basis {
    Files,
    Estimate,
    Example,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct TraceFile {
    pub number: u32,
    pub name: String,
    /// To know the file by, should it be dropped again.
    pub size_bytes: Bytes,
    pub options: ImportOptions,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct MonitorSettings {
    /// The user's log: its number and its name.
    pub log: Option<(u32, String)>,
    /// `None` watches that log.
    pub setup: Option<Setup>,
    pub interval: Seconds,
    pub seed: u32,
    pub buffer: Option<String>,
}

impl Default for MonitorSettings {
    fn default() -> Self {
        Self { log: None, setup: Some(Setup::Workload), interval: Seconds(60), seed: 1, buffer: None }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            cover: Cover::default(),
            hide_names: false,
            basis: Basis::Example,
            files: Vec::new(),
            example_seed: 1,
            estimate: Estimate {
                daily_change: Bytes(500_000_000_000),
                busy_period: Seconds(8 * HOUR),
                busy_share: 0.8,
            },
            choices: Selection::default(),
            design: Design::default(),
            scenarios: Vec::new(),
            snapshots: snapshot::Settings::default(),
            groups: group::Settings::default(),
            disaster_at: None,
            monitor: MonitorSettings::default(),
            placement: PlacementSettings::default(),
        }
    }
}

impl Basis {
    /// The example stands in until a file has been read.
    pub fn given(self, files: &[u32]) -> Self {
        if self == Self::Files && files.is_empty() { Self::Example } else { self }
    }

    /// The user's choices, on the files of this basis.
    pub fn selection(self, files: Vec<u32>, choices: Selection) -> Selection {
        let files = match self.given(&files) {
            Self::Files => files,
            Self::Estimate => vec![ESTIMATE_FILE],
            Self::Example => vec![EXAMPLE_FILE],
        };
        Selection { files, ..choices }
    }
}

/// The page's screens and [`Results`] both ask with these, so their figures agree.
impl Settings {
    pub(crate) fn file_numbers(&self) -> Vec<u32> {
        self.files.iter().map(|file| file.number).collect()
    }

    /// Every number under which a session holds this project's own data.
    pub fn numbers(&self) -> Vec<u32> {
        self.file_numbers().into_iter().chain(self.monitor.log.as_ref().map(|(number, _)| *number)).collect()
    }

    pub(crate) fn shown_basis(&self) -> Basis {
        self.basis.given(&self.file_numbers())
    }

    pub fn selection(&self) -> Selection {
        self.basis.selection(self.file_numbers(), self.choices.clone())
    }

    /// The kept scenarios and the design in hand, all on the files that are in use now.
    pub fn compare_request(&self) -> Option<Request> {
        let selection = self.selection();
        let on_these_files = |scenario: &Scenario| Scenario {
            selection: Selection { files: selection.files.clone(), ..scenario.selection.clone() },
            ..scenario.clone()
        };
        let mut scenarios: Vec<Scenario> = self.scenarios.iter().map(on_these_files).collect();
        if scenarios.iter().all(|kept| (&kept.selection, &kept.design) != (&selection, &self.design)) {
            scenarios.push(Scenario { name: "Current design".to_owned(), selection, design: self.design.clone() });
        }
        (!self.scenarios.is_empty()).then_some(Request::Compare { scenarios })
    }

    /// With only the settings that the question depends on, so that others do not make it a new request.
    pub fn snapshot_request(&self, question: SnapshotQuestion) -> Request {
        let all = self.snapshots.clone();
        let snapshot::Settings { cycle, chunk, finest_cycle, finest_chunk, .. } = all;
        let plain = snapshot::Settings { cycle, chunk, finest_cycle, finest_chunk, ..Default::default() };
        let whole = snapshot::Settings { from_snapshot: None, to_snapshot: None, link: None, ..all.clone() };
        let settings = match question {
            SnapshotQuestion::Cycles { .. } => {
                snapshot::Settings { link: self.design.link, quiesce_every: None, ..whole }
            }
            SnapshotQuestion::Compare { .. } => snapshot::Settings { volume: None, ..whole },
            SnapshotQuestion::Sweep => snapshot::Settings { overwrite_share: all.overwrite_share, ..plain },
            SnapshotQuestion::Map => snapshot::Settings { volume: all.volume, ..plain },
            SnapshotQuestion::Difference { .. } => {
                let snapshot::Settings { volume, from_snapshot, to_snapshot, .. } = all;
                snapshot::Settings { volume, from_snapshot, to_snapshot, ..plain }
            }
        };
        Request::Snapshots { selection: self.selection(), settings, question }
    }

    /// The arrays are as far apart as the sizing says, where it says.
    pub fn group_settings(&self) -> group::Settings {
        let (mut groups, round_trip_ms) = (self.groups.clone(), self.design.network.round_trip_ms());
        if round_trip_ms > 0.0 {
            groups.system.latency_ms = round_trip_ms / 2.0;
        }
        groups
    }

    pub fn group_request(&self, question: GroupQuestion) -> Request {
        Request::Groups { selection: self.selection(), settings: self.group_settings(), question }
    }

    /// The balanced load has its own counts of arrays, all alike.
    pub fn scaling_request(&self) -> Request {
        Request::Scaling { system: group::System { arrays: 1, exceptions: Vec::new(), ..self.group_settings().system } }
    }

    pub fn log_source(&self) -> LogSource {
        let MonitorSettings { setup, interval, seed, .. } = self.monitor;
        match (setup, &self.monitor.log) {
            (None, Some((file, _))) => LogSource::File(*file),
            _ => LogSource::Simulated(Box::new(Simulation {
                setup: setup.unwrap_or(Setup::Workload),
                interval,
                seed,
                selection: self.selection(),
                design: self.design.clone(),
            })),
        }
    }
}
