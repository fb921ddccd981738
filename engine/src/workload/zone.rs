//! Whose time a workload is shown in.

use super::merge::Placed;
use crate::units::{Clock, LocalClock, UtcOffset};
use crate::{Grade, Note};

/// The offset that the user gives, or else the first that a file states.
pub(super) fn local_clock(
    clock: Clock,
    given: Option<UtcOffset>,
    active: &[&Placed],
    notes: &mut Vec<Note>,
) -> LocalClock {
    let stated = || active.iter().map(|placed| placed.source.utc_offset);
    let offset = given.or(stated().find(|offset| !offset.is_zero())).unwrap_or_default();
    if clock != Clock::Calendar && given.is_some() {
        notes.push(
            Grade::Warning.note("no_effect", "The offset from UTC has no effect, because the trace has no dates."),
        );
    } else if clock == Clock::Calendar && (!offset.is_zero() || stated().any(|own| own != offset)) {
        let whose = if given.is_some() { "as given" } else { "as the trace states" };
        let start = format!("Times are shown at {offset}, {whose}, and weekly times are laid on that.");
        notes.push(match stated().any(|own| own.is_zero()) {
            true => Grade::Assumed.note(
                "utc_offset",
                format!(
                    "{start} Times that state no offset are taken to be UTC, which is wrong if they are local already."
                ),
            ),
            false => Grade::Info.note("utc_offset", start),
        });
    }
    LocalClock::new(clock, offset)
}
