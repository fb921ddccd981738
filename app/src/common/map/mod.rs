//! The map as SVG text, for the Placement screen and the proposal.

pub mod atlas;
pub mod camera;
pub mod draw;
pub mod picture;
pub mod scene;
