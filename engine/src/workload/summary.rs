//! What was read, in the form that `lagline inspect` and the Workload screen show.

use super::merge::{Merged, Placed};
use super::repeats::repeats;
use super::{Provenance, Workload};
use crate::Note;
use crate::sort::Sort;
use crate::units::{Bytes, Clock, Period, Rate, Seconds};
use serde::{Deserialize, Serialize};

/// The bars of a volume's small chart.
const OUTLINE: usize = 48;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    /// The files' format, or their formats joined by `+`.
    pub format: String,
    pub provenance: Provenance,
    pub clock: Clock,
    pub interval_s: Seconds,
    pub duration_s: Seconds,
    /// The duration less its gaps.
    pub measured_s: Seconds,
    /// The chosen time range, in whole intervals.
    pub period: Period,
    pub whole_period: Period,
    /// Of the included volumes.
    pub total_write_bytes: Bytes,
    pub mean_bytes_per_s: Rate,
    pub peak_bytes_per_s: Rate,
    pub files: Vec<FileSummary>,
    pub volumes: Vec<VolumeSummary>,
    /// The keys of the volumes to switch off, so that one is left of each set with identical writes.
    pub repeated_volumes: Vec<String>,
    pub notes: Vec<Note>,
}

/// One trace. An archive gives several with the same `file`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FileSummary {
    pub file: u32,
    pub name: String,
    pub format: String,
    pub per_io: bool,
    pub has_offsets: bool,
    pub sample_interval_s: Seconds,
    pub period: Period,
    /// Of the volumes that start switched on, over the whole file.
    pub write_bytes: Bytes,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct VolumeSummary {
    /// The name under which a switch is remembered.
    pub key: String,
    pub name: String,
    pub included: bool,
    /// Why the volume starts switched off.
    pub excluded_because: Option<String>,
    pub write_bytes: Bytes,
    pub peak_bytes_per_s: Rate,
    /// The peak of each of a few equal stretches, from 0 to 100.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub outline: Vec<u8>,
}

impl Workload {
    pub fn summary(&self) -> Summary {
        let mut formats: Vec<&str> = self.sources.iter().map(|placed| placed.source.format.as_str()).collect();
        formats.order_by(Ord::cmp);
        formats.dedup();
        let (mut notes, mut repeated_volumes) = (Vec::new(), Vec::new());
        for placed in &self.sources {
            let (doubts, keys) = repeats(placed, self.included_names().map(|(volume, _)| &self.volumes[volume]));
            let own = placed.source.notes.iter().cloned().chain(doubts);
            notes.extend(own.map(|note| Note { file: Some(placed.source.name.clone()), ..note }));
            repeated_volumes.extend(keys);
        }
        notes.extend(self.notes.iter().cloned());
        notes.order_by_key(|note| note.grade);
        let series = &self.series;
        let mut scratch = vec![0; self.grid.length];
        Summary {
            format: formats.join("+"),
            provenance: self.provenance(),
            clock: series.clock,
            interval_s: series.interval,
            duration_s: series.period().length(),
            measured_s: series.measured_time(),
            period: series.period(),
            whole_period: self.whole,
            total_write_bytes: series.total(),
            mean_bytes_per_s: series.mean(),
            peak_bytes_per_s: series.peak(),
            files: self.sources.iter().map(file_summary).collect(),
            volumes: self
                .volumes
                .iter()
                .zip(&self.included)
                .map(|(volume, &included)| self.volume_summary(volume, included, &mut scratch))
                .collect(),
            repeated_volumes,
            notes,
        }
    }

    /// `scratch` is all zeros before and after, so the work follows the volume's cells and not the whole grid.
    fn volume_summary(&self, volume: &Merged, included: bool, scratch: &mut [u64]) -> VolumeSummary {
        let per_bar = self.grid.length.div_ceil(OUTLINE);
        let mut peaks = vec![0; self.grid.length.div_ceil(per_bar)];
        let mut total = 0;
        self.grid.spread(volume, |slot, bytes| {
            total += bytes;
            scratch[slot] += bytes;
            peaks[slot / per_bar] = scratch[slot].max(peaks[slot / per_bar]);
        });
        self.grid.spread(volume, |slot, _| scratch[slot] = 0);
        let peak = peaks.iter().copied().max().unwrap_or(0);
        VolumeSummary {
            key: volume.key.clone(),
            name: volume.name.clone(),
            included,
            excluded_because: volume.excluded.clone(),
            write_bytes: Bytes(total),
            peak_bytes_per_s: Rate::to_carry(peak, self.grid.interval.0),
            outline: peaks.iter().map(|bar| (bar * 100).div_ceil(peak.max(1)) as u8).collect(),
        }
    }
}

fn file_summary(placed: &Placed) -> FileSummary {
    let source = &placed.source;
    FileSummary {
        file: placed.file,
        name: source.name.clone(),
        format: source.format.clone(),
        per_io: source.per_io,
        has_offsets: source.has_offsets,
        sample_interval_s: source.sample_interval,
        period: source.span.shifted(placed.shift),
        write_bytes: Bytes(
            source.volumes.iter().filter(|volume| volume.excluded.is_none()).map(|volume| volume.total().0).sum(),
        ),
    }
}
