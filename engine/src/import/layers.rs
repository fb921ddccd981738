//! Counting each write once, where a file shows it at several layers of the storage stack.

use super::table::Heading;
use crate::note::some_names;
use crate::units::Bytes;
use crate::workload::{Source, Volume};
use crate::{Grade, Note};
use std::collections::BTreeMap;

/// What a format's series are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Listing {
    /// A machine's block devices, of which some lie on others.
    Devices,
    /// Volumes, with perhaps their total.
    Volumes,
    /// Anything, so their names must tell.
    Unknown,
}

pub(super) fn count_each_write_once(source: &mut Source, listing: Listing) {
    let mut hosts: BTreeMap<Option<String>, Vec<&mut Volume>> = BTreeMap::new();
    for volume in source.volumes.iter_mut().filter(|volume| volume.excluded.is_none()) {
        hosts.entry(volume.host.clone()).or_default().push(volume);
    }
    let (lists_devices, is_any_table) = (listing == Listing::Devices, listing == Listing::Unknown);
    for volumes in hosts.values_mut() {
        if is_any_table {
            exclude_other_measures(volumes);
        }
        if lists_devices {
            exclude_device_layers(volumes, &mut source.notes);
        } else if is_any_table {
            // In a table, only names that are all devices, and alike but for the device, are one machine's stack.
            let rest_of = |volume: &Volume| volume.name.to_lowercase().replace(&device_name(&volume.name), "");
            volumes.sort_by_cached_key(|volume| rest_of(volume));
            for stack in volumes.chunk_by_mut(|a, b| rest_of(a) == rest_of(b)) {
                let mut devices: Vec<&mut Volume> = stack
                    .iter_mut()
                    .map(|volume| &mut **volume)
                    .filter(|volume| layer(&device_name(&volume.name)).is_some())
                    .collect();
                exclude_device_layers(&mut devices, &mut source.notes);
            }
        }
        exclude_totals(volumes, &mut source.notes);
    }
    source.notes.extend(larger_level(&source.volumes));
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
}

/// A table with one row per series and time may list reads, operations or latencies among its series.
fn exclude_other_measures(volumes: &mut [&mut Volume]) {
    let is_other = |volume: &Volume| {
        let heading = Heading::new(&volume.name);
        heading.is_read()
            || heading.is_write() && !heading.has_data_word() && (heading.is_operations() || heading.is_other_measure())
    };
    if volumes.iter().any(|volume| Heading::new(&volume.name).is_write() && !is_other(volume)) {
        for volume in volumes.iter_mut().filter(|volume| is_other(volume)) {
            volume.excluded = Some("This is not a measure of data written.".to_owned());
        }
    }
}

/// PerfMon and esxtop show the same writes at several levels, named as `Level(instance)` where they are switched off.
fn larger_level(volumes: &[Volume]) -> Option<Note> {
    let counted: u64 = volumes.iter().filter(|volume| volume.excluded.is_none()).map(|volume| volume.total().0).sum();
    let mut levels: BTreeMap<&str, u64> = BTreeMap::new();
    for volume in volumes.iter().filter(|volume| volume.excluded.is_some() && !volume.name.contains("_Total")) {
        if let Some((level, _)) = volume
            .name
            .split_once('(')
            .filter(|(level, _)| level.to_lowercase().contains("disk") && !level.ends_with(' '))
        {
            *levels.entry(level).or_default() += volume.total().0;
        }
    }
    let (level, total) =
        levels.into_iter().max_by_key(|(_, total)| *total).filter(|(_, total)| *total > counted + counted / 20)?;
    let message = format!(
        "The level {level} holds {}, which is more than the {} that is counted. Some disks are only at that level, so switch on those that you replicate.",
        Bytes(total),
        Bytes(counted)
    );
    Some(Grade::Warning.note("layer_exceeds_disks", message))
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
        Some((1 | 7 | 11, _)) => Layer::Pseudo,
        Some((9, _)) => Layer::Raid,
        Some((147 | 199 | 252 | 253 | 254, _)) => Layer::Mapped,
        Some(_) => Layer::Disk,
        None if any(&["loop", "zram", "ram", "sr", "fd", "cd"]) => Layer::Pseudo,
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
    let written = present.iter().filter(|(_, total)| **total > 0).filter_map(|(name, _)| layer(name));
    let Some(lowest) = written.min() else { return };
    // Virtual disks and the device mapper share a range of major numbers. The disks' major has the most writes, on the fewest devices.
    let major =
        |name: &str| device_numbers(name).map(|(major, _)| major).filter(|_| layer(name) == Some(Layer::Mapped));
    let weight = |own: &u32| {
        let totals = || present.iter().filter(|(name, _)| major(name) == Some(*own)).map(|(_, total)| *total);
        ((totals().sum::<u64>() as f64).log(1.05) as u64, std::cmp::Reverse(totals().count()))
    };
    let disks_major =
        present.keys().filter_map(|name| major(name)).max_by_key(weight).filter(|_| lowest == Layer::Mapped);
    let is_lowest = |name: &str| {
        layer(name).is_some_and(|own| own <= lowest) && major(name).is_none_or(|own| Some(own) == disks_major)
    };
    let parent_total = |name: &str| present.get(&*parent(name)?).copied();
    let on_disks: u64 = present
        .iter()
        .filter(|(name, _)| is_lowest(name) && parent_total(name).is_none())
        .map(|(_, total)| total)
        .sum();
    // With `iostat -N` and `sar -p`, a mapped device goes by its own name, such as vg0-root or a WWID.
    let is_named_map =
        |name: &str| name.contains(['-', '_']) && !name.contains(' ') || name.len() == 33 && name.starts_with('3');
    let (mut written_raids, mut unexplained, mut unknown) = (Vec::new(), Vec::new(), Vec::new());
    for (name, volume) in names.iter().zip(volumes.iter_mut()).filter(|(_, volume)| volume.excluded.is_none()) {
        let named_map = is_named_map(name) && volume.total().0 <= on_disks + on_disks / 20;
        let reason = match layer(name).or(named_map.then_some(Layer::Mapped)) {
            Some(_) if parent_total(name).is_some() => "A partition or path repeats the writes of its disk.",
            Some(_) if is_lowest(name) => continue,
            Some(Layer::Mapped) => "A device-mapper or multipath device repeats the writes of the disks under it.",
            Some(Layer::Raid) => {
                written_raids.extend((lowest == Layer::Disk && !volume.cells.is_empty()).then(|| volume.name.clone()));
                "A RAID device repeats the writes of its member disks."
            }
            Some(Layer::Pseudo) => "A loop or memory device is not a disk of its own.",
            Some(Layer::Disk) => continue,
            None => {
                let might_repeat =
                    (1..=on_disks + on_disks / 20).contains(&volume.total().0) && !Heading::new(name).is_total();
                unknown.extend(might_repeat.then(|| volume.name.clone()));
                continue;
            }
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
    if !unknown.is_empty() {
        let message = format!(
            "Counted, but not named like a disk: {}. A multipath alias, a logical volume or a group repeats the writes of other disks, so switch any such one off.",
            some_names(unknown)
        );
        notes.push(Grade::Warning.note("unknown_device", message));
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
    let is_total = |volume: &Volume| Heading::new(&volume.name).is_total();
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
