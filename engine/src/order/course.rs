//! What a link is run over: laps of the trace and the extra bursts, cut wherever the writes or the link's schedule change.

use super::line::Line;
use super::outline::{Band, Lap};

const MOST_PHASE_PIECES: f64 = 30_000.0;

/// All that a course depends on, apart from the trace. Times are whole seconds from the start of the trace.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Layout {
    /// The trace repeats until this time.
    pub writes_until: f64,
    pub end: f64,
    /// Where each part of the link's schedule starts.
    pub segments: Vec<f64>,
    /// Bytes that are written evenly over a stated time.
    pub bursts: Vec<Line>,
    pub burst_lane: usize,
    /// The length and the bytes of those that may come at any time, the shortest first.
    pub floating: Vec<(f64, f64)>,
    /// How long a write can be held before it is offered to the link, as it is until the next snapshot.
    pub held: f64,
}

pub(super) struct Course {
    pub layout: Layout,
    /// When each piece starts, and when the last ends.
    pub times: Vec<f64>,
    /// Each piece's place among the layout's segments.
    pub segment: Vec<u32>,
    /// For each lane, its writes together with those of the lanes before it.
    pub up_to: Vec<Vec<Band>>,
    /// For each lane, the pieces in which it may write.
    pub writes: Vec<Vec<bool>>,
}

impl Course {
    pub fn new(lap: &Lap, layout: Layout) -> Self {
        let times = layout.cuts(lap);
        let (mut segment, mut current) = (Vec::with_capacity(times.len()), 0);
        for from in &times[..times.len() - 1] {
            while layout.segments.get(current + 1).is_some_and(|next| next <= from) {
                current += 1;
            }
            segment.push(current as u32);
        }
        let (mut up_to, mut writes) = (Vec::<Vec<Band>>::new(), Vec::new());
        for lane in 0..lap.lanes.len() {
            let bursts = if lane == layout.burst_lane { &layout.bursts[..] } else { &[] };
            let reader = || Laps { lap, lane, bursts, until: layout.writes_until, piece: 0, start: 0.0, before: 0.0 };
            let (mut now, mut earlier) = (reader(), reader());
            let floats = lane == layout.burst_lane && !layout.floating.is_empty();
            let (mut bands, mut busy) = (Vec::with_capacity(times.len()), Vec::with_capacity(times.len()));
            for (piece, pair) in times.windows(2).enumerate() {
                let mut band = now.band(pair[0], pair[1]);
                if layout.held > 0.0 {
                    band.least = earlier.band(pair[0] - layout.held, pair[1] - layout.held).least;
                }
                busy.push(band.most[1] > band.least[0] || floats && pair[0] < layout.writes_until + layout.held);
                if let Some(Band { least, most }) = up_to.last().map(|ahead| ahead[piece]) {
                    band.least = [band.least[0] + least[0], band.least[1] + least[1]];
                    band.most = [band.most[0] + most[0], band.most[1] + most[1]];
                }
                bands.push(band);
            }
            up_to.push(bands);
            writes.push(busy);
        }
        Self { layout, times, segment, up_to, writes }
    }

    pub fn last_lane(&self) -> usize {
        self.up_to.len() - 1
    }

    pub fn floating_bytes(&self) -> f64 {
        self.layout.floating.iter().map(|(_, bytes)| bytes).sum()
    }
}

impl Layout {
    /// Where writes are held for snapshots, the starts of the schedule that are this close are followed together.
    pub fn phase_width(&self) -> Option<f64> {
        let phases = (MOST_PHASE_PIECES * self.held / (self.writes_until + self.held)).min(60.0).floor();
        (phases >= 4.0).then(|| (self.held / phases).ceil())
    }

    fn cuts(&self, lap: &Lap) -> Vec<f64> {
        let length = lap.times[lap.times.len() - 1];
        let starts = (0..).map(|laps| f64::from(laps) * length).take_while(|start| *start < self.writes_until);
        let mut times: Vec<f64> = starts.flat_map(|start| lap.times.iter().map(move |time| start + time)).collect();
        times.retain(|time| *time < self.writes_until);
        times.push(self.writes_until);
        times.extend(self.bursts.iter().flat_map(|burst| [burst.from, burst.to]));
        let with_later = |times: &mut Vec<f64>, delays: &[f64]| {
            let count = times.len();
            for delay in delays.iter().filter(|delay| **delay > 0.0) {
                times.extend_from_within(..count);
                times.iter_mut().rev().take(count).for_each(|time| *time += delay);
            }
        };
        with_later(&mut times, &[self.held]);
        times.extend(&self.segments);
        if let Some(width) = self.phase_width() {
            let cycles = (0..)
                .map(|cycle| f64::from(cycle) * self.held)
                .take_while(|start| *start < self.writes_until + self.held);
            let phases = || (0..).map(|phase| f64::from(phase) * width).take_while(|phase| *phase < self.held);
            times.extend(cycles.flat_map(|start| phases().map(move |phase| start + phase)));
            times.extend(self.segments.iter().map(|start| start - self.held).filter(|time| *time > 0.0));
        }
        with_later(&mut times, &self.floating.iter().map(|(length, _)| *length).collect::<Vec<_>>());
        times.retain(|time| *time < self.end);
        times.push(self.end);
        // These are a few sorted runs, which a stable sort makes use of.
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }
}

/// Reads one lane forwards, lap after lap.
struct Laps<'a> {
    lap: &'a Lap,
    lane: usize,
    bursts: &'a [Line],
    until: f64,
    piece: usize,
    /// When the lap in hand starts, and the bytes before it.
    start: f64,
    before: f64,
}

impl Laps<'_> {
    /// The two times lie within one piece.
    fn band(&mut self, from: f64, to: f64) -> Band {
        if to <= 0.0 {
            return Band::default();
        }
        let (times, has_ended) = (&self.lap.times, from >= self.until);
        let (from, to) = if has_ended { (self.until, self.until) } else { (from, to) };
        while self.start + times[self.piece + 1] < to {
            self.piece += 1;
            if self.piece + 1 == times.len() {
                (self.start, self.before) = (self.start + times[self.piece], self.before + self.lap.bytes[self.lane]);
                self.piece = 0;
            }
        }
        let band = self.lap.lanes[self.lane][self.piece];
        let cut = |values: [f64; 2]| {
            let line = Line::new(self.start + times[self.piece], self.start + times[self.piece + 1], values);
            let extra = |time: f64| self.bursts.iter().map(|burst| burst.at(time)).sum::<f64>();
            [from, to].map(|time| self.before + line.at(time) + extra(time))
        };
        let most = cut(band.most);
        // Once the writes have ended, they have all been made.
        if has_ended { Band { least: most, most } } else { Band { least: cut(band.least), most } }
    }
}
