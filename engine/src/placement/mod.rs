//! Which site should copy to which: optimal placement, cheap re-selection, and earthquakes to test them.

mod baseline;
mod change;
mod diagnosis;
mod example;
mod experiment;
mod geometry;
mod layout;
mod model;
mod plan;
mod progress;
mod quake;
mod request;
mod reselect;
mod risk;
mod solve;
mod tables;
mod targets;

pub use baseline::{Alternative, Comparison, Strategy};
pub use change::{Budget, Change, Event, Method};
pub use example::{Example, Study};
pub use experiment::Experiment;
pub(crate) use experiment::run as experiment;
pub use geometry::{EARTH_RADIUS_KM, Point, Surface};
pub use layout::{Assignment, Layout, Share};
pub use model::Placement;
pub use plan::{CurrentCopy, MOST_REPLICAS, MOST_SITES, Pair, PairRisk, Plan, Site, SiteId};
pub(crate) use progress::Progress;
pub use quake::{Contour, Quake, Shaking, Simulated, Sweep};
pub(crate) use request::Placer;
pub use request::Request;
pub use reselect::{Move, Outcome, Reselection, Tradeoff, TradeoffPoint};
pub use risk::RiskCurve;
pub use tables::{Imported, Names, SiteTable};
pub(crate) use tables::{read_risks, read_sites, read_targets};
