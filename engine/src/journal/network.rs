//! What TCP can carry over a distance, whatever the circuit.

use crate::Problem;
use crate::problem::require;
use crate::units::{Bytes, MAX_BYTES, Rate};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Network {
    /// The length of the fibre, which adds 1 ms of round trip per 100 km.
    pub distance_km: f64,
    /// Round-trip time from equipment, on top of the distance.
    pub extra_round_trip_ms: f64,
    /// The share of packets lost.
    pub loss: f64,
    /// The window of one stream; `None` if it is tuned large enough.
    pub window: Option<Bytes>,
    pub streams: u32,
    pub congestion: Congestion,
    pub jumbo_frames: bool,
}

crate::choices! {
    Congestion {
        Cubic = "cubic", "CUBIC";
        Reno = "reno", "Reno";
    }
}

impl Default for Network {
    fn default() -> Self {
        Self {
            distance_km: 0.0,
            extra_round_trip_ms: 0.0,
            loss: 0.0,
            window: None,
            streams: 1,
            congestion: Congestion::Cubic,
            jumbo_frames: false,
        }
    }
}

/// The most payload that the streams carry.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TcpLimit {
    pub round_trip_ms: f64,
    /// The window that loss allows, in segments.
    pub loss_window_segments: Option<f64>,
    /// Whether loss, and not the window size, is the tighter limit.
    pub limited_by_loss: bool,
    pub stream_bytes_per_s: Rate,
    pub total_bytes_per_s: Rate,
}

pub(crate) fn fibre_round_trip_ms(km: f64) -> f64 {
    km / 100.0
}

impl Network {
    pub(super) fn check(self) -> Result<(), Problem> {
        require((0.0..=80_000.0).contains(&self.distance_km), "The distance must be from 0 to 80,000 km.")?;
        require(
            (0.0..=10_000.0).contains(&self.extra_round_trip_ms),
            "The extra round trip must be from 0 to 10,000 ms.",
        )?;
        require((0.0..=0.5).contains(&self.loss), "Packet loss must be from 0% to 50%.")?;
        require(self.window.is_none_or(|window| window.0 >= 512), "A TCP window must be 512 bytes or more.")?;
        require((1..=4_096).contains(&self.streams), "There must be from 1 to 4,096 streams.")
    }

    pub fn round_trip_ms(self) -> f64 {
        fibre_round_trip_ms(self.distance_km) + self.extra_round_trip_ms
    }

    /// `None` where neither a window nor loss sets a limit.
    pub fn limit(self) -> Option<TcpLimit> {
        self.limit_at(0.0)
    }

    /// The same, less the time that is lost to timeouts, by the formula of Padhye et al. as RFC 5348 has it. A timeout is
    /// four round trips, and no less than Linux's 200 ms.
    pub(crate) fn limit_with_timeouts(self) -> Option<TcpLimit> {
        let (loss, timeout) = (self.loss, (self.round_trip_ms() * 4e-3).max(0.2));
        self.limit_at(timeout * (3.0 * (3.0 * loss / 8.0).sqrt()).min(1.0) * loss * (1.0 + 32.0 * loss * loss))
    }

    /// `stalled` is the time that is lost for each segment sent.
    fn limit_at(self, stalled: f64) -> Option<TcpLimit> {
        let round_trip_ms = self.round_trip_ms();
        let round_trip = Some(round_trip_ms / 1000.0).filter(|seconds| *seconds > 0.0)?;
        let segments = (self.loss > 0.0).then(|| {
            let reno = 1.2 / self.loss.sqrt();
            if self.congestion == Congestion::Cubic {
                reno.max(1.054 * (round_trip / self.loss).powf(0.75))
            } else {
                reno
            }
        });
        let segment = if self.jumbo_frames { 8_960.0 } else { 1_460.0 };
        let by_loss = segments.map(|segments| segments * segment);
        let window = by_loss.into_iter().chain(self.window.map(|window| window.0 as f64)).reduce(f64::min)?;
        let round_trip = round_trip + stalled * window / segment;
        let rate = |streams: u32| {
            Rate(((window / round_trip + 1e-6) as u64).saturating_mul(streams.into()).clamp(1, MAX_BYTES))
        };
        Some(TcpLimit {
            round_trip_ms,
            loss_window_segments: segments,
            limited_by_loss: by_loss == Some(window),
            stream_bytes_per_s: rate(1),
            total_bytes_per_s: rate(self.streams),
        })
    }
}
