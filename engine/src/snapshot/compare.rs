//! Ordered continuous, continuous with quiesce points, and periodic replication, for one RPO.

use super::cycles::{Cycles, Writes};
use super::periodic::{difference_store, least_rate, replay};
use super::{Extraction, Settings};
use crate::journal::{self, Bill, Design, scaled, sent_over_term};
use crate::search::least_where;
use crate::units::{Bytes, Rate, Seconds};
use crate::workload::Series;
use crate::{Grade, Note, Problem};
use serde::{Deserialize, Serialize};

/// The cycles that products offer, in seconds.
const USUAL_CYCLES: [u64; 27] = [
    5, 10, 15, 20, 30, 60, 120, 180, 240, 300, 360, 480, 600, 720, 900, 1_200, 1_800, 2_700, 3_600, 5_400, 7_200,
    10_800, 14_400, 21_600, 28_800, 43_200, 86_400,
];
/// Shorter cycles than this share of the RPO save nothing more, and each costs a pass over all changes.
const SHORTEST_SHARE: u64 = 60;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    pub rpo_s: Seconds,
    /// Ordered continuous, continuous with quiesce points, and periodic.
    pub options: Vec<Alternative>,
    /// The least link of a periodic copy at each cycle that was tried.
    pub link_by_cycle: Vec<(Seconds, Rate)>,
    pub currency: String,
    pub term_months: u32,
    pub example_prices: bool,
    pub notes: Vec<Note>,
}

crate::choices! {
    Kind {
        Ordered = "ordered", "Ordered continuous";
        Quiesced = "quiesced", "Continuous with quiesce points";
        Periodic = "periodic", "Periodic snapshots";
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Alternative {
    pub kind: Kind,
    /// `None` if this kind cannot meet the RPO.
    pub sized: Option<Sized>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sized {
    /// The best cycle, or the time between quiesce points.
    pub every_s: Option<Seconds>,
    pub link_bytes_per_s: Rate,
    /// The journal, or the difference store.
    pub storage_bytes: Bytes,
    /// The cheapest circuit that is large enough, and the bill with it.
    pub circuit: Option<String>,
    pub cost: Option<Bill>,
}

impl Comparison {
    pub fn sized(&self, kind: Kind) -> Option<&Sized> {
        self.options.iter().find(|option| option.kind == kind)?.sized.as_ref()
    }
}

pub(crate) fn compare(writes: Writes<'_>, settings: &Settings, design: &Design) -> Result<Comparison, Problem> {
    design.check()?;
    let (series, rpo, prices) = (writes.workload.series(), design.rpo, &design.prices);
    let (margin, sent) = (1.0 + design.allowances.headroom, sent_over_term(series, design)?);
    // Every need is in proportion to the writes, so the same allowances scale all three.
    let sized = |every_s: Option<Seconds>, rate: Rate, storage: u64, share_sent: f64| {
        let (link, storage) =
            (Rate(scaled(rate.0, design.link_factor() * margin)), Bytes(scaled(storage, design.growth() * margin)));
        let circuit = prices.cheapest(link);
        let cost = circuit.map(|circuit| prices.bill(circuit, storage, sent * share_sent));
        Sized {
            every_s,
            link_bytes_per_s: link,
            storage_bytes: storage,
            circuit: circuit.map(|circuit| circuit.label()),
            cost,
        }
    };
    let journal =
        |rate: Rate| scaled(backlogs(series, rate).max().unwrap_or(0), 1.0 + design.allowances.journal_overhead);

    let ordered = journal::least_link(series, rpo).max(series.mean());
    let every = Seconds(
        (settings.quiesce_every.map_or(rpo.0 / 3, |every| every.0) / series.interval.0).max(1) * series.interval.0,
    );
    let quiesced = quiesced_rate(series, every, rpo).map(|rate| sized(Some(every), rate, journal(rate), 1.0));

    let extraction = Extraction::of(settings.method, super::volume_size(writes, settings));
    let finest = writes.changes.map_or(series.sample_interval, |_| settings.finest().0);
    let mut lengths: Vec<u64> = USUAL_CYCLES
        .into_iter()
        .filter(|length| {
            length.is_multiple_of(finest.0) && length * SHORTEST_SHARE >= rpo.0.min(86_400 * SHORTEST_SHARE)
        })
        .chain([settings.cycle.0])
        .filter(|length| *length < rpo.0)
        .collect();
    lengths.sort_unstable();
    lengths.dedup();
    let (mut link_by_cycle, mut best) = (Vec::new(), None::<(Rate, Cycles)>);
    for length in lengths.into_iter().map(Seconds) {
        let Some(cycles) = writes.cycles(length, &[settings.chunk]).ok().filter(Cycles::fit_the_trace) else {
            continue;
        };
        if let Some(rate) = least_rate(&cycles, extraction, rpo) {
            link_by_cycle.push((length, Rate(scaled(rate.0, design.link_factor() * margin))));
            best = best.filter(|(least, _)| *least < rate).or(Some((rate, cycles)));
        }
    }
    let periodic = best.map(|(rate, cycles)| {
        let generations =
            replay(&cycles, extraction, rate, rate.0 as f64, rpo).generations_needed.max(settings.generations as usize);
        let share = cycles.changed[0].iter().sum::<u64>() as f64 / cycles.written.iter().sum::<u64>().max(1) as f64;
        sized(Some(cycles.length), rate, difference_store(&cycles, generations).0, share)
    });

    let mut notes = Vec::new();
    if periodic.is_none() {
        notes.push(Grade::Warning.note(
            "no_cycle",
            format!(
                "No cycle from {finest} to half the trace’s length leaves time to extract ({}) and send within an RPO of {rpo}.",
                extraction.wait_s
            ),
        ));
    }
    if rpo.0 > series.measured_time().0 / 2 {
        notes.push(Grade::Info.note("short_trace", "Only cycles of up to half the trace’s length are tried. With a longer trace, a longer cycle may need less."));
    }
    let options = [
        (Kind::Ordered, Some(sized(None, ordered, journal(ordered), 1.0))),
        (Kind::Quiesced, quiesced),
        (Kind::Periodic, periodic),
    ];
    let options = options.map(|(kind, sized)| Alternative { kind, sized }).into();
    Ok(Comparison {
        rpo_s: rpo,
        options,
        link_by_cycle,
        currency: prices.currency.clone(),
        term_months: prices.term_months,
        example_prices: prices.are_examples(),
        notes,
    })
}

fn backlogs(series: &Series, rate: Rate) -> impl Iterator<Item = u64> {
    let carried = rate.0.saturating_mul(series.interval.0);
    series.bytes.iter().scan(0u64, move |backlog, written| {
        *backlog = (*backlog + written).saturating_sub(carried);
        Some(*backlog)
    })
}

/// The far site can use a quiesce point once the backlog at that point has arrived, and until then it has the one
/// before. So each such backlog must leave within the RPO less the time between points.
fn quiesced_rate(series: &Series, every: Seconds, rpo: Seconds) -> Option<Rate> {
    let (spare, per_point) = (rpo.0.checked_sub(every.0)?, (every.0 / series.interval.0) as usize);
    let first = (every.0 as i64 - 1 - series.start.0.rem_euclid(every.0 as i64)) as usize / series.interval.0 as usize;
    let holds = |rate: Rate| {
        let (mut next, mut last) = (first, 0);
        let within = backlogs(series, rate).enumerate().all(|(index, backlog)| {
            last = backlog;
            next += if index > next { per_point } else { 0 };
            index != next || backlog <= rate.0.saturating_mul(spare)
        });
        // The point after the trace's end gives its last backlog some more time.
        let until_next =
            (if next >= series.bytes.len() { next + 1 - series.bytes.len() } else { 0 }) as u64 * series.interval.0;
        within && last <= rate.0.saturating_mul(spare + until_next)
    };
    least_where(series.mean(), holds)
}
