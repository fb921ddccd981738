//! Views and pictures that more than one screen shows.

pub mod fields;
pub mod figures;
pub mod map;
pub mod trace;
