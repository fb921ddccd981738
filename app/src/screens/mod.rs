//! One module for each route. None imports another.

pub mod groups;
pub mod monitor;
pub mod placement;
pub mod privacy;
pub mod report;
pub mod sizing;
pub mod snapshots;
pub mod workload;
