//! Volumes that are switched on and may repeat the writes of others.

use super::merge::{Merged, Placed};
use super::{Cell, Volume};
use crate::note::some_names;
use crate::sort::Sort;
use crate::units::{Bytes, count};
use crate::{Grade, Note};
use std::rc::Rc;

/// A volume, as one file has it.
#[derive(Clone, Copy)]
struct Counted<'a> {
    merged: &'a Merged,
    own: &'a Volume,
    total: u64,
}

/// The notes on one file, and the keys of the volumes to switch off so that one of each identical set is left.
pub(super) fn repeats<'a>(placed: &Placed, included: impl Iterator<Item = &'a Merged>) -> (Vec<Note>, Vec<String>) {
    let counted = |merged: &'a Merged| {
        let own = merged.parts.iter().find(|part| Rc::ptr_eq(&part.placed.source, &placed.source))?.volume();
        Some(Counted { merged, own, total: own.total().0 }).filter(|volume| volume.total > 0)
    };
    let volumes: Vec<Counted<'_>> = included.filter_map(counted).collect();
    let sets = identical_sets(volumes.clone());
    let spare = || sets.iter().flat_map(|set| &set[1..]);
    let identical = (!sets.is_empty()).then(|| {
        let names = |set: &Vec<Counted<'_>>| some_names(set.iter().map(|volume| &volume.merged.name)).replace(", ", " = ");
        let message = format!(
            "{} of volumes with identical writes: {}. They may be mirrors or second paths. All are counted; leaving one of each on would remove {}.",
            count(sets.len(), "set"),
            some_names(sets.iter().map(names)),
            Bytes(spare().map(|volume| volume.total).sum())
        );
        Grade::Warning.note("identical_series", message)
    });
    (
        identical.into_iter().chain(unnamed_total(&volumes)).collect(),
        spare().map(|volume| volume.merged.key.clone()).collect(),
    )
}

/// Mirrors are sampled a moment apart, so series that differ by under 1% of their bytes count as identical.
fn identical_sets(mut volumes: Vec<Counted<'_>>) -> Vec<Vec<Counted<'_>>> {
    volumes.order_by_key(|volume| std::cmp::Reverse(volume.total));
    let mut sets: Vec<Vec<Counted<'_>>> = Vec::new();
    for volume in volumes {
        let mut near =
            sets.iter_mut().rev().take(8).take_while(|set| set[0].total - volume.total <= set[0].total / 100);
        match near.find(|set| differs_by_at_most(set[0].own, volume.own, set[0].total / 100)) {
            Some(set) => set.push(volume),
            None => sets.push(vec![volume]),
        }
    }
    sets.retain(|set| set.len() > 1);
    sets
}

fn differs_by_at_most(a: &Volume, b: &Volume, most: u64) -> bool {
    let (mut a, mut b, mut difference) = (&a.cells[..], &b.cells[..], 0);
    while difference <= most
        && let Some(second) = a.first().into_iter().chain(b.first()).map(|cell| cell.second).min()
    {
        let take = |cells: &mut &[Cell]| {
            if cells.first().is_some_and(|cell| cell.second == second) {
                cells.split_off_first().map_or(0, |cell| cell.bytes)
            } else {
                0
            }
        };
        difference += take(&mut a).abs_diff(take(&mut b));
    }
    difference <= most
}

fn unnamed_total(volumes: &[Counted<'_>]) -> Option<Note> {
    let all: u64 = volumes.iter().map(|volume| volume.total).sum();
    let half = volumes.iter().find(|volume| volumes.len() > 2 && (2 * volume.total).abs_diff(all) <= all / 2000)?;
    let message = format!(
        "{} wrote as much as all the other volumes together. If it is their total, switch it off.",
        half.merged.name
    );
    Some(Grade::Warning.note("possible_total", message))
}
