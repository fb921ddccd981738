//! All of Lagline's reading and all of its mathematics.
//!
//! The engine is pure: it has no files, clock, threads or randomness of its own. Bytes go in through
//! [`import::Importer`], and a [`Session`] answers typed [`Request`]s about what was read.

mod choice;
pub mod import;
mod note;
pub mod placement;
mod problem;
mod random;
pub mod report;
mod session;
pub mod sizing;
mod timeline;
pub mod units;
pub mod workload;

pub use choice::Choice;
use choice::choices;
pub use note::{Grade, Note};
pub use problem::{Problem, Question};
pub use session::{Request, Response, Session};
pub use timeline::Timeline;
