//! Stand-ins for the names of volumes, files, buffers and sites.

use crate::csv::csv_text;
use crate::units::count;
use crate::workload::Source;
use crate::{Note, placement::Site};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const UNKNOWN: &str = "Hidden";

/// What a name is the name of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Named {
    Volume,
    File,
    Buffer,
    Site,
    Host,
}

/// Each real name with its stand-in. A kind that has none holds no name of the customer's, and stays as it is.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Aliases(pub Vec<(Named, String, String)>);

impl Aliases {
    pub(crate) fn finder<'a>(&'a self) -> impl Fn(Named, &str) -> String + 'a {
        let known: BTreeMap<(Named, &str), &str> =
            self.0.iter().rev().map(|(kind, name, alias)| ((*kind, &**name), &**alias)).collect();
        move |kind, name| match known.get(&(kind, name)) {
            Some(alias) => (*alias).to_owned(),
            None if self.0.iter().any(|(own, ..)| *own == kind) => UNKNOWN.to_owned(),
            None => name.to_owned(),
        }
    }

    pub fn sites(&self, sites: &mut [Site]) {
        let find = self.finder();
        sites.iter_mut().for_each(|site| site.name = find(Named::Site, &site.name));
    }

    /// The CSV of a snapshot difference, whose rows are a volume and two numbers.
    pub fn extents(&self, csv: &str) -> String {
        let volumes = self.0.iter().filter(|(kind, ..)| *kind == Named::Volume);
        let known: BTreeMap<String, String> =
            volumes.map(|(_, name, alias)| (csv_text(name), csv_text(alias))).collect();
        let row = |(index, row): (usize, &str)| {
            let name = row.rsplitn(3, ',').nth(2).filter(|_| index > 0 && !known.is_empty());
            name.map_or(row.to_owned(), |name| {
                format!("{}{}", known.get(name).map_or(UNKNOWN, |it| it), &row[name.len()..])
            })
        };
        csv.split_inclusive("\r\n").enumerate().map(row).collect()
    }
}

/// The notes that quote nothing from a file.
const PLAIN: &str = "clock_change coarse_values coarsened counter_reset counter_wrap cut_off_line date_order \
    decimal_prefix exit_fell fio_averaged fio_bandwidth gap impossible_value largest_sheet long_silence no_year offset_changes \
    one_action repeated_time rising_values since_boot spot_samples stray_time title_rows all_writes blank_counter \
    assumed_sum cut_short discards_counted in_bits in_sectors long_sample only_sent partial_export pool_writes rolled_up smoothed \
    nested_series suspended_journal total_rows unconfirmed_reading";

/// What the others say, without their names.
const REWORDED: [(&str, &str); 25] = [
    ("assumed_writes", "No heading says “write”, so the columns of numbers were counted as writes."),
    ("columns", "Some columns were read as entry and exit. The others are not used."),
    ("doubtful_layer", "Some devices are switched off as lying on the disks, though their writes do not prove it."),
    ("silent_buffer", "The log never has both counters of some buffers, so their lag is not known."),
    ("equal_names", "Rows with equal names were taken as separate sites."),
    ("excluded_layer", "Some volumes start switched off, because they repeat the writes of others or are not writes."),
    (
        "layer_exceeds_disks",
        "A layer that is switched off holds more writes than those counted, so disks may be missing.",
    ),
    ("hidden_sheet", "The hidden sheets of a workbook were not read."),
    (
        "lost_events",
        "blktrace skipped events that it had no room for. Their writes are missing, so the total is too low.",
    ),
    ("negative_writes", "Some series have no value above zero, and are counted by their size."),
    ("not_a_trace", "A picture or a document in the archive was passed over."),
    ("not_a_layer", "Some devices are named like a layer on other disks, but wrote more than those, and are counted."),
    ("total_fills_in", "A total is counted only for the time in which the volumes beside it were not measured."),
    ("units_differ", "The unit that was given is not the one that a heading states."),
    ("no_position", "Some sites have no position."),
    ("partial_volume", "Some volumes were measured for only part of the file’s time."),
    ("raid_members", "The disks under a RAID device are counted with their mirror or parity writes."),
    ("size_unit", "The sizes name no unit, and were read as bytes."),
    ("skipped_lines", "Some lines could not be read, and any writes there are not counted."),
    ("time_unit", "The unit of the times was taken to be seconds."),
    ("total_exceeds_parts", "A total is more than the volumes listed beside it, and is counted in their place."),
    ("unknown_device", "Some counted volumes are not named like disks, and may repeat the writes of others."),
    ("unpaired_columns", "Some columns have no partner, and were not used."),
    ("unread_entry", "A file in the archive was not read."),
    ("unused_columns", "Some columns were not used."),
];

/// A note can quote any part of a file, so one keeps its text only where it is known to quote none.
pub(crate) fn nameless_notes(notes: &[Note]) -> Vec<Note> {
    let nameless = |note: &Note| {
        let message = match REWORDED.iter().find(|(code, _)| *code == note.code) {
            Some((_, message)) => (*message).to_owned(),
            None if PLAIN.split(' ').any(|code| code == note.code) => note.message.clone(),
            None => "The text of this note is hidden with the names.".to_owned(),
        };
        Note { message, file: None, ..note.clone() }
    };
    let mut notes: Vec<Note> = notes.iter().map(nameless).collect();
    // Each of these stands for a file that is missing.
    notes.dedup_by(|a, b| a == b && a.code != "unread_entry");
    notes
}

/// Numbers hosts, volumes and traces in the order that they come. Equal names get equal numbers, so files still merge.
#[derive(Default)]
pub(crate) struct Renamer {
    hosts: BTreeMap<String, usize>,
    volumes: BTreeMap<String, (Option<String>, String)>,
}

impl Renamer {
    /// `owners` has each volume's host. `file` is the stand-in for the source's file, and `place` its place among `all`
    /// the traces in it.
    pub fn source(
        &mut self,
        source: &Source,
        owners: &[Option<String>],
        file: &str,
        (place, all): (usize, usize),
    ) -> Source {
        let mut source = source.clone();
        source.name =
            if all > 1 { format!("{file}, {} of {}", place + 1, count(all, "trace")) } else { file.to_owned() };
        source.origin.name = file.to_owned();
        source.notes = nameless_notes(&source.notes);
        for (volume, owner) in source.volumes.iter_mut().zip(owners) {
            volume.host.clone_from(owner);
            let (hosts, volumes) = (self.hosts.len(), self.volumes.len());
            let mut host = |host: &String| format!("Host {}", self.hosts.entry(host.clone()).or_insert(hosts + 1));
            let alias = || (volume.host.as_ref().map(&mut host), format!("Volume {}", volumes + 1));
            (volume.host, volume.name) = self.volumes.entry(volume.key()).or_insert_with(alias).clone();
        }
        source
    }
}
