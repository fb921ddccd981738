//! What the monitor watches.

use super::Settings;
use crate::journal::Design;
use crate::monitor::Setup;
use crate::units::Seconds;
use crate::workload::Selection;
use serde::{Deserialize, Serialize};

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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LogSource {
    /// A sheet that was added under this number.
    File(u32),
    Simulated(Box<Simulation>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Simulation {
    pub setup: Setup,
    /// The time between samples.
    pub interval: Seconds,
    /// For the paper's set-ups.
    pub seed: u32,
    /// For the workload's, which runs on the design's chosen link.
    pub selection: Selection,
    pub design: Design,
}

impl Settings {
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
