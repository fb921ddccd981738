//! Whose time a workload is shown in.

use super::Source;
use super::place::Placed;
use crate::note::some_names;
use crate::units::{Clock, LocalClock, UtcOffset};
use crate::{Grade, Note};
use std::rc::Rc;

/// Puts the files whose dates name no zone in the one that most of the others state.
pub(super) fn share(sources: &mut [(u32, Rc<Source>)]) -> Option<Note> {
    let mut stated = std::collections::BTreeMap::new();
    for (_, source) in sources.iter().filter(|(_, source)| !source.utc_offset.is_zero()) {
        *stated.entry(source.utc_offset.minutes).or_insert(0) += 1;
    }
    let offset = UtcOffset { minutes: stated.into_iter().max_by_key(|(_, files)| *files)?.0 };
    let mut moved = Vec::new();
    for (_, source) in sources.iter_mut().filter(|(_, source)| source.states_no_zone && source.utc_offset.is_zero()) {
        let source = Rc::make_mut(source);
        source.shift(-i64::from(offset.minutes) * 60);
        source.utc_offset = offset;
        moved.push(source.name.clone());
    }
    let message = format!(
        "These name no zone, and were taken to be at {offset}, as the other files state: {}. If their clocks are in UTC, say so, since that decides which peaks add up.",
        some_names(&moved)
    );
    (!moved.is_empty()).then(|| Grade::Warning.note("zone_shared", message))
}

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
    let is_apart = |own: &UtcOffset| !own.is_zero() && own.minutes.abs_diff(offset.minutes) > 60;
    if let Some(other) = stated().find(is_apart).filter(|_| given.is_none() && clock == Clock::Calendar) {
        let message = format!(
            "The files state both {offset} and {other}. Weekly times are laid on {offset}, so give the customer’s offset if that is wrong."
        );
        notes.push(Grade::Warning.note("offsets_differ", message));
    }
    LocalClock::new(clock, offset)
}

/// An offset within an hour of the clock's that the files also state: the same place, in or out of summer time.
pub(super) fn other_offset(clock: LocalClock, active: &[&Placed]) -> Option<UtcOffset> {
    let stated = |placed: &&Placed| {
        let (first, later) = (placed.source.utc_offset, placed.source.later_offset);
        [Some(first).filter(|first| !first.is_zero() || later.is_some()), later]
    };
    let is_near = |own: &UtcOffset| (1..=60).contains(&own.minutes.abs_diff(clock.offset.minutes));
    active.iter().flat_map(stated).flatten().find(is_near).filter(|_| clock.clock == Clock::Calendar)
}
