//! A stand-in for a trace, from a daily change rate and a busy period.

use super::{Provenance, Source};
use crate::units::{Bytes, Clock, DAY, HOUR, MAX_BYTES, MINUTE, Seconds, percent};
use crate::{Grade, Problem};
use serde::{Deserialize, Serialize};

const DAYS: u64 = 7;
const BUSY_FROM: u64 = 9 * HOUR;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// The bytes written in a day.
    pub daily_change: Bytes,
    pub busy_period: Seconds,
    /// The share of a day's writes that fall in the busy period.
    pub busy_share: f64,
}

/// A week of like days, each flat but for its busy period.
pub fn estimate(estimate: Estimate) -> Result<Source, Problem> {
    let Estimate { daily_change, busy_period, busy_share } = estimate;
    let invalid = |message: String| Err(Problem::new("invalid_estimate", message));
    if !(1..=MAX_BYTES / DAYS).contains(&daily_change.0) {
        return invalid("The daily change must be more than 0 and at most 1 PB.".to_owned());
    }
    if !(MINUTE..=DAY).contains(&busy_period.0) || !busy_period.0.is_multiple_of(MINUTE) {
        return invalid("The busy period must be whole minutes, from 1 min to 24 h.".to_owned());
    }
    let even_share = busy_period.0 as f64 / DAY as f64;
    if !(even_share - 1e-9..=1.0).contains(&busy_share) {
        return invalid(format!(
            "A busy period of {busy_period} must hold from {} to 100% of the day's writes; with less it would be the quiet period.",
            percent(even_share)
        ));
    }
    let (minutes, busy_minutes) = (DAY / MINUTE, busy_period.0 / MINUTE);
    let busy_bytes =
        if busy_minutes == minutes { daily_change.0 } else { (daily_change.0 as f64 * busy_share).round() as u64 };
    let share = |bytes: u64, index: u64, parts: u64| bytes * (index + 1) / parts - bytes * index / parts;
    let minute = |minute: u64| match (minute + minutes - BUSY_FROM / MINUTE) % minutes {
        index if index < busy_minutes => share(busy_bytes, index, busy_minutes),
        index => share(daily_change.0 - busy_bytes, index - busy_minutes, minutes - busy_minutes),
    };
    let values = (0..DAYS * minutes).map(minute).collect();
    let mut source = Source::made(
        "Estimate",
        Provenance::Estimated,
        Clock::TimeOfDay,
        0,
        Seconds(MINUTE),
        vec![("estimated writes", values)],
    );
    let message = format!(
        "This is an estimate, not a measurement: {daily_change} a day, {} of it evenly over {busy_period} from 09:00. Real writes come in bursts, so measure a trace before you commit to a link.",
        percent(busy_share)
    );
    source.notes.push(Grade::Warning.note("estimate", message));
    Ok(source)
}
