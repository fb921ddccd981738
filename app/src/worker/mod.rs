//! The part of the module that runs in the worker.

mod bench;
pub mod host;
