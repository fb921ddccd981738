//! Searches that several subjects share.

use crate::units::{MAX_BYTES, Rate};

/// The least rate from `floor` up that passes a test which more rate never fails.
pub(crate) fn least_where(floor: Rate, passes: impl Fn(Rate) -> bool) -> Option<Rate> {
    if !passes(Rate(MAX_BYTES)) {
        return None;
    }
    let (mut low, mut high) = (floor.0, floor.0.max(1));
    while !passes(Rate(high)) {
        (low, high) = (high + 1, (high * 4).min(MAX_BYTES));
    }
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if passes(Rate(middle)) { (low, middle) } else { (middle + 1, high) };
    }
    Some(Rate(high))
}

/// The first interval and the bytes of the busiest run of `length` intervals.
pub(crate) fn busiest(writes: &[u64], length: usize) -> (usize, u64) {
    let mut sum: u64 = writes.iter().take(length).sum();
    let mut best = (0, sum);
    for (first, (leaving, entering)) in (1..).zip(writes.iter().zip(writes.iter().skip(length))) {
        sum = sum + entering - leaving;
        if sum > best.1 {
            best = (first, sum);
        }
    }
    best
}
