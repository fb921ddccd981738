//! What a map shows.

use lagline_engine::placement::{Layout, Move, Site, Surface};

/// The layout that is shown.
#[derive(Clone, PartialEq)]
pub struct Scene {
    pub surface: Surface,
    pub sites: Vec<Site>,
    pub layout: Layout,
    pub moves: Vec<Move>,
}
