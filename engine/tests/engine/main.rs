//! The engine through its public interface. One binary, because linking is most of a test run.

mod design;
mod estates;
mod exports;
mod formats;
mod groups;
mod merging;
mod misreads;
mod monitor;
mod monitors;
mod order;
mod order_proof;
mod order_simulator;
mod outlook;
mod placement;
mod placement_judge;
mod project_support;
mod projects;
mod real_files;
mod resaved;
mod robustness;
mod sizing;
mod snapshots;
mod support;
mod tables;
mod units;
