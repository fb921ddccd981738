//! The engine's results as charts, for the screens and the proposal.

pub mod groups;
pub mod monitor;
pub mod sizing;
pub mod snapshots;
pub mod workload;
