//! One compiled sort for all lists that are short or nearly always in order.
//!
//! The library's sort is compiled again for each item type and comparison, at about 10 kB and a third of a second each.
//! Sorting places with the comparison behind a pointer needs it once. Hot loops call the library's directly.

use std::cmp::Ordering;

/// Both are stable.
pub(crate) trait Sort<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> Sort<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        if !self.is_sorted_by(|a, b| compare(a, b).is_le()) {
            for (place, other) in swaps(self.len(), &|a, b| compare(&self[a], &self[b])).into_iter().enumerate() {
                self.swap(place, other);
            }
        }
    }
}

/// For each place in turn, the one to swap it with.
#[inline(never)]
fn swaps(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..length).collect();
    order.sort_by(|a, b| compare(*a, *b));
    for place in 0..length {
        // An item from an earlier place has been swapped away since.
        while order[place] < place {
            order[place] = order[order[place]];
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_short_list_is_ordered_as_the_library_orders_it() {
        for code in 0..4usize.pow(7) {
            let mut own: Vec<(usize, usize)> = (0..7).map(|place| (code >> (2 * place) & 3, place)).collect();
            let mut expected = own.clone();
            own.order_by_key(|item| item.0);
            expected.sort_by_key(|item| item.0);
            assert_eq!(own, expected);
        }
    }
}
