//! A workload's single writes, for the models that need more than bytes per interval.

use super::part::Part;
use super::series::Grid;
use super::{Origin, Provenance, Source, Workload, example};
use crate::Problem;

use crate::units::{Period, Seconds};
use std::collections::BTreeMap;
use std::rc::Rc;

/// One write, for the models that need more than bytes per second.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IoWrite {
    pub micros: i64,
    /// The track of the volume that it belongs to.
    pub track: usize,
    /// In bytes; `u64::MAX` if the trace's own is larger still.
    pub offset: u64,
    pub bytes: u64,
}

/// One write on the workload's clock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Write {
    pub micros: i64,
    /// The volume's place among all the workload's volumes.
    pub volume: usize,
    pub offset: u64,
    pub bytes: u64,
}

/// A volume, and which of its parts. There are several where a host is repeated.
type Routes = Vec<(usize, usize)>;

/// Turns the writes of files that are read again into a workload's own.
pub(crate) struct Feed {
    workload: Rc<Workload>,
    period: Period,
    /// By file and entry, and then by track.
    routes: BTreeMap<(u32, usize), Vec<Routes>>,
}

impl Feed {
    /// Of the sources that pass a test, the writes within `period`.
    pub fn new(workload: &Rc<Workload>, period: Period, wanted: fn(&Source) -> bool) -> Self {
        let mut routes: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (volume, merged) in workload.layout.volumes.iter().enumerate() {
            for (index, part) in merged.parts.iter().enumerate().filter(|(_, part)| wanted(&part.placed.source)) {
                let tracks = routes.entry((part.placed.file, part.placed.source.origin.entry)).or_default();
                tracks.resize(tracks.len().max(part.volume().track + 1), Vec::new());
                tracks[part.volume().track].push((volume, index));
            }
        }
        Self { workload: workload.clone(), period, routes }
    }

    fn sources(&self) -> impl Iterator<Item = (u32, &Source)> {
        let placed = self.workload.layout.sources.iter().map(|placed| (placed.file, &*placed.source));
        placed.filter(|(file, source)| self.routes.contains_key(&(*file, source.origin.entry)))
    }

    /// The files to read again.
    pub fn files(&self) -> BTreeMap<u32, Origin> {
        self.sources()
            .filter(|(_, source)| source.provenance == Provenance::Measured)
            .map(|(file, source)| (file, source.origin.clone()))
            .collect()
    }

    /// The writes that need no file: the example's.
    pub fn generated(&self, mut take: impl FnMut(Write)) {
        for (file, source) in self.sources().filter(|(_, source)| source.provenance == Provenance::Generated) {
            example::addressed(source, |write| self.place(file, 0, write).for_each(&mut take));
        }
    }

    pub fn place(&self, file: u32, entry: usize, write: IoWrite) -> impl Iterator<Item = Write> {
        let routes = self.routes.get(&(file, entry)).and_then(|tracks| tracks.get(write.track));
        routes.into_iter().flatten().filter_map(move |&(volume, part)| self.route(volume, part, write))
    }

    fn route(&self, volume: usize, part: usize, write: IoWrite) -> Option<Write> {
        let part = &self.workload.layout.volumes[volume].parts[part];
        // A stray time goes to the nearer end of its trace.
        let (span, own) = (part.placed.source.span, write.micros.saturating_add(part.placed.source.moved * 1_000_000));
        let micros = own.clamp(span.from.0 * 1_000_000, span.to.0 * 1_000_000 - 1) + part.placed.shift * 1_000_000;
        let second = micros.div_euclid(1_000_000);
        let counts = write.bytes > 0 && (self.period.from.0..self.period.to.0).contains(&second) && part.counts(second);
        counts.then_some(Write { micros, volume, offset: write.offset, bytes: write.bytes })
    }
}

impl Workload {
    /// Whether any included volume has a source that passes a test.
    pub(crate) fn any_source(&self, test: fn(&Source) -> bool) -> bool {
        self.on().any(|volume| volume.parts.iter().any(|part| test(&part.placed.source)))
    }

    pub(crate) fn anchor(&self) -> i64 {
        self.layout.anchor
    }

    /// The first second and the count of the cycles of some length that hold the workload's period.
    pub(crate) fn cycles(&self, length: Seconds) -> Result<(i64, usize), Problem> {
        let grid = Grid::new(self.range, self.layout.anchor, Some(length), std::iter::empty())?;
        Ok((grid.start, grid.length))
    }

    /// Calls `add` with the bytes that a volume's sources which pass a test wrote in each of `count` steps.
    pub(crate) fn spread(
        &self,
        volume: usize,
        start: i64,
        step: Seconds,
        count: usize,
        test: fn(&Source) -> bool,
        add: impl FnMut(usize, u64),
    ) {
        let parts = self.layout.volumes[volume].parts.iter().filter(|part: &&Part| test(&part.placed.source));
        Grid { start, interval: step, length: count }.spread_parts(parts, self.range, add);
    }
}
