//! Counting each write once, where a file shows it at several layers of the storage stack.

use crate::note::some_names;
use crate::units::{Bytes, count};
use crate::workload::{Cell, Source, Volume};
use crate::{Grade, Note};
use std::collections::BTreeMap;

pub(super) fn count_each_write_once(source: &mut Source) {
    let mut hosts: BTreeMap<Option<String>, Vec<&mut Volume>> = BTreeMap::new();
    for volume in source.volumes.iter_mut().filter(|volume| volume.excluded.is_none()) {
        hosts.entry(volume.host.clone()).or_default().push(volume);
    }
    for volumes in hosts.values_mut() {
        exclude_reads(volumes);
        exclude_device_layers(volumes, &mut source.notes);
        exclude_totals(volumes, &mut source.notes);
    }
    let mut reasons: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for volume in &source.volumes {
        if let Some(reason) = &volume.excluded {
            reasons.entry(reason).or_default().push(&volume.name);
        }
    }
    for (reason, names) in reasons {
        source
            .notes
            .push(Grade::LeftOut.note("excluded_layer", format!("Switched off: {}. {reason}", some_names(names))));
    }
    let included: Vec<&Volume> =
        source.volumes.iter().filter(|volume| volume.excluded.is_none() && !volume.cells.is_empty()).collect();
    source.notes.extend(identical_series(&included));
    source.notes.extend(unnamed_total(&included));
}

/// A table with one row per series and time may list reads among its series.
fn exclude_reads(volumes: &mut [&mut Volume]) {
    use super::table::Heading;
    if volumes.iter().any(|volume| Heading::new(&volume.name).is_write()) {
        for volume in volumes.iter_mut().filter(|volume| Heading::new(&volume.name).is_read()) {
            volume.excluded = Some("Reads are not replicated.".to_owned());
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Layer {
    Disk,
    Mapped,
    Raid,
    Pseudo,
}

fn numbered(name: &str, prefix: &str) -> bool {
    name.strip_prefix(prefix).is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// sar's `dev8-16` and blkparse's `8,16`.
fn device_numbers(name: &str) -> Option<(u32, u32)> {
    let (major, minor) = name.strip_prefix("dev").and_then(|rest| rest.split_once('-')).or(name.split_once(','))?;
    Some((major.parse().ok()?, minor.parse().ok()?))
}

fn layer(name: &str) -> Option<Layer> {
    let any = |prefixes: &[&str]| prefixes.iter().any(|prefix| numbered(name, prefix));
    let lettered = |prefix: &str| {
        let letters = name.strip_prefix(prefix).map(|rest| rest.trim_end_matches(|c: char| c.is_ascii_digit()));
        letters.is_some_and(|letters| {
            (1..=3).contains(&letters.len()) && letters.bytes().all(|byte| byte.is_ascii_lowercase())
        })
    };
    Some(match device_numbers(name) {
        Some((1 | 7, _)) => Layer::Pseudo,
        Some((9, _)) => Layer::Raid,
        Some((147 | 199 | 252 | 253 | 254, _)) => Layer::Mapped,
        Some(_) => Layer::Disk,
        None if any(&["loop", "zram", "ram"]) => Layer::Pseudo,
        None if any(&["md"]) => Layer::Raid,
        None if any(&["dm-", "drbd", "bcache", "hdiskpower", "dac", "vxvm", "vxdmp", "zd", "mpath"]) => Layer::Mapped,
        None if lettered("mpath") || lettered("emcpower") => Layer::Mapped,
        None if any(&["nvme", "hdisk", "mmcblk", "cciss/c", "rbd", "nbd", "pmem"]) => Layer::Disk,
        None if ["sd", "vd", "xvd", "hd", "dasd"].into_iter().any(lettered) => Layer::Disk,
        None => return None,
    })
}

/// The device that a partition, or one path to an NVMe namespace, belongs to.
fn parent(name: &str) -> Option<String> {
    if let Some((major, minor)) = device_numbers(name) {
        let is_partition = matches!(major, 8 | 65..=71 | 128..=135 | 202) && minor % 16 != 0;
        return is_partition
            .then(|| format!("{}{}", name.trim_end_matches(|c: char| c.is_ascii_digit()), minor / 16 * 16));
    }
    if let Some((controller, rest)) = name.split_once('c').filter(|_| numbered(name, "nvme")) {
        return Some(format!("{controller}n{}", rest.split_once('n')?.1));
    }
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let whole = stem.strip_suffix('p').filter(|whole| whole.ends_with(|c: char| c.is_ascii_digit())).unwrap_or(stem);
    (stem.len() < name.len()).then(|| whole.to_owned())
}

/// The device named in "sda", "/dev/sda" or "sda - written bytes", in lower case.
fn device_name(volume: &str) -> String {
    let lower = volume.to_lowercase().replace("/dev/", " ");
    let mut words = lower.split(|c: char| c.is_whitespace() || "\"{}=():_[]".contains(c));
    words.find(|word| layer(word).is_some()).unwrap_or(&lower).to_owned()
}

fn exclude_device_layers(volumes: &mut [&mut Volume], notes: &mut Vec<Note>) {
    let names: Vec<String> = volumes.iter().map(|volume| device_name(&volume.name)).collect();
    let devices = names.iter().zip(volumes.iter()).filter(|(name, _)| layer(name).is_some());
    let present: BTreeMap<&str, u64> = devices.map(|(name, volume)| (name.as_str(), volume.total().0)).collect();
    let Some(lowest) = present.keys().filter_map(|name| layer(name)).min() else { return };
    let parent_total = |name: &str| present.get(&*parent(name)?).copied();
    let on_disks: u64 = present
        .iter()
        .filter(|(name, _)| layer(name) == Some(lowest) && parent_total(name).is_none())
        .map(|(_, total)| total)
        .sum();
    // With `iostat -N` and `sar -p`, a mapped device goes by its own name, such as vg0-root or a WWID.
    let is_named_map = |name: &str| {
        name.trim().contains('-') && !name.trim().contains(' ') || name.len() == 33 && name.starts_with('3')
    };
    let (mut written_raids, mut unexplained) = (Vec::new(), Vec::new());
    for (name, volume) in names.iter().zip(volumes.iter_mut()).filter(|(_, volume)| volume.excluded.is_none()) {
        let named_map = is_named_map(name) && volume.total().0 <= on_disks + on_disks / 20;
        let reason = match layer(name).or(named_map.then_some(Layer::Mapped)) {
            Some(_) if parent_total(name).is_some() => "A partition or path repeats the writes of its disk.",
            Some(found) if found == lowest => continue,
            Some(Layer::Mapped) => "A device-mapper or multipath device repeats the writes of the disks under it.",
            Some(Layer::Raid) => {
                written_raids.extend((lowest == Layer::Disk && !volume.cells.is_empty()).then(|| volume.name.clone()));
                "A RAID device repeats the writes of its member disks."
            }
            Some(Layer::Pseudo) => "A loop or memory device is not a disk of its own.",
            Some(Layer::Disk) | None => continue,
        };
        let under = parent_total(name).unwrap_or(on_disks);
        if layer(name) != Some(Layer::Pseudo) && volume.total().0 > under + under / 10 {
            unexplained.push(volume.name.clone());
        }
        volume.excluded = Some(reason.to_owned());
    }
    if !unexplained.is_empty() {
        let message = format!(
            "More was written to {} than to the disks under it. Check that its writes are counted on another disk; if they are not, switch it on.",
            some_names(unexplained)
        );
        notes.push(Grade::Warning.note("layer_exceeds_disks", message));
    }
    if !written_raids.is_empty() {
        let message = format!(
            "The disks under {} are counted with their mirror or parity writes. If the RAID device is what you replicate, switch it on and its member disks off.",
            some_names(written_raids)
        );
        notes.push(Grade::Warning.note("raid_members", message));
    }
}

fn exclude_totals(volumes: &mut [&mut Volume], notes: &mut Vec<Note>) {
    let is_total = |volume: &Volume| super::table::Heading::new(&volume.name).is_total();
    let (mut totals, mut parts): (Vec<_>, Vec<_>) =
        volumes.iter_mut().filter(|volume| volume.excluded.is_none()).partition(|volume| is_total(volume));
    let sum: u64 = parts.iter().map(|volume| volume.total().0).sum();
    // Several totals beside no parts, such as one per host, are volumes like any other.
    if parts.is_empty() {
        return;
    }
    if let [total] = &totals[..]
        && total.total().0 > sum + sum / 50
    {
        let message = format!(
            "{} ({}) is more than the volumes listed beside it ({}), so some were not collected. The total is counted in their place.",
            total.name,
            total.total(),
            Bytes(sum)
        );
        notes.push(Grade::Warning.note("total_exceeds_parts", message));
        parts.iter_mut().for_each(|part| part.excluded = Some("The total already holds these writes.".to_owned()));
    } else {
        totals
            .iter_mut()
            .for_each(|total| total.excluded = Some("A total repeats the writes of the other volumes.".to_owned()));
    }
}

/// Mirrors are sampled a moment apart, so series that differ by under 1% of their bytes count as identical.
fn identical_series(volumes: &[&Volume]) -> Option<Note> {
    let mut by_total: Vec<(u64, &Volume)> = volumes.iter().map(|volume| (volume.total().0, *volume)).collect();
    by_total.sort_by_key(|(total, _)| std::cmp::Reverse(*total));
    let mut groups: Vec<(u64, Vec<&Volume>)> = Vec::new();
    for (total, volume) in by_total {
        let near = groups.iter_mut().rev().take(8).take_while(|(own, _)| own - total <= own / 100);
        match near.into_iter().find(|(own, group)| differs_by_at_most(group[0], volume, own / 100)) {
            Some((_, group)) => group.push(volume),
            None => groups.push((total, vec![volume])),
        }
    }
    groups.retain(|(_, group)| group.len() > 1);
    let repeated: u64 = groups.iter().flat_map(|(_, group)| &group[1..]).map(|volume| volume.total().0).sum();
    (!groups.is_empty()).then(|| {
        let listed = some_names(groups.iter().map(|(_, group)| some_names(group.iter().map(|volume| &volume.name)).replace(", ", " = ")));
        let message = format!("{} of volumes with identical writes: {listed}. They may be mirrors or second paths. All are counted; leaving one of each on would remove {}.", count(groups.len(), "set"), Bytes(repeated));
        Grade::Warning.note("identical_series", message)
    })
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

fn unnamed_total(volumes: &[&Volume]) -> Option<Note> {
    let all: u64 = volumes.iter().map(|volume| volume.total().0).sum();
    let half = volumes.iter().find(|volume| volumes.len() > 2 && (2 * volume.total().0).abs_diff(all) <= all / 2000)?;
    let message =
        format!("{} wrote as much as all the other volumes together. If it is their total, switch it off.", half.name);
    Some(Grade::Warning.note("possible_total", message))
}
