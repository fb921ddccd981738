//! The three ways of finding a difference, with their published wait and slowdown scaled to a volume's size.

use crate::units::{Bytes, Seconds};
use serde::{Deserialize, Serialize};

/// The volume of the published measurement.
pub const MEASURED_VOLUME: Bytes = Bytes(512_000_000_000);

crate::choices! {
    Method {
        TableScan = "table-scan", "Table scan";
        PreExtraction = "pre-extraction", "Throttled pre-extraction";
        SavedBitmap = "saved-bitmap", "Saved bitmap";
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Extraction {
    pub method: Method,
    /// From the start of the extraction to its end.
    pub wait_s: Seconds,
    /// How much the hosts are slowed meanwhile.
    pub host_slowdown: f64,
}

impl Extraction {
    /// Table and bitmap both grow with the volume, so the wait does. The slowdown while it lasts does not.
    pub(super) fn of(method: Method, volume: Bytes) -> Self {
        let (seconds, host_slowdown) = match method {
            Method::TableScan => (30, 0.60),
            Method::PreExtraction => (120, 0.15),
            Method::SavedBitmap => (1, 0.132),
        };
        Self {
            method,
            wait_s: Seconds((u128::from(volume.0) * seconds).div_ceil(MEASURED_VOLUME.0.into()) as u64),
            host_slowdown,
        }
    }

    /// The share of each cycle in which the link can send.
    pub(crate) fn sending_share(self, cycle: Seconds) -> f64 {
        if self.overlaps() { 1.0 } else { (1.0 - self.wait_s.0 as f64 / cycle.0 as f64).max(0.0) }
    }

    /// Pre-extraction begins at the snapshot, even while an earlier transfer runs. The others begin when the link is free.
    pub(super) fn overlaps(self) -> bool {
        self.method == Method::PreExtraction
    }
}
