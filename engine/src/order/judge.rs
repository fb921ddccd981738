//! The one judge: whether a link and a journal meet each requirement, and by how much.

use super::check::{Amount, Check, Judged, Requirement};
use super::demand::{Demand, Method};
use super::flow::{INSTANT, Peak, Queue, Waits};
use super::replays::{Replay, Replays};
use super::terms::{Sharing, Terms};
use crate::Problem;
use crate::journal::{Breach, Design, LISTED_BREACHES};
use crate::units::{Bytes, DAY, MAX_BYTES, Moment, Period, Rate, Seconds};
use std::cell::Cell;

/// An initial copy without a deadline must still end.
const LONGEST_COPY: f64 = 3_660.0 * DAY as f64;

/// All that is asked of a candidate.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Case {
    pub design: Design,
    pub terms: Terms,
    /// These three are always asked of an order. Its first steps go without, to show what each adds.
    pub keeps_up: bool,
    pub joins_ends: bool,
    pub counts_whole_samples: bool,
}

/// How many times the trace's writes are replayed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub growth: f64,
    pub headroom: f64,
}

impl Scale {
    fn both(self) -> f64 {
        self.growth * (1.0 + self.headroom)
    }
}

/// A requirement that more link helps to meet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Test {
    KeepingUp,
    WholeSamples,
    /// Of one lane, or of all at the main RPO.
    Rpo(Option<usize>),
    CatchUp,
    InitialCopy,
    Journal(Bytes),
}

pub(super) struct Judge<'a> {
    pub demand: &'a Demand<'a>,
    pub case: Case,
    pub scale: Scale,
    pub tests: Vec<Test>,
    replays: Replays,
    blur: usize,
    /// A search fails on the same test again and again, so that one is tried first.
    last_failed: Cell<usize>,
}

/// How one tier fares.
#[derive(Default)]
struct Lag {
    /// The worst recovery point, and the stretch that leads to it.
    worst: Peak,
    broken_share: f64,
    broken: Vec<(f64, f64, f64)>,
}

impl Case {
    pub fn new(design: &Design, terms: &Terms) -> Result<Self, Problem> {
        design.check()?;
        terms.check()?;
        Ok(Self {
            design: design.clone(),
            terms: terms.clone(),
            keeps_up: true,
            joins_ends: true,
            counts_whole_samples: true,
        })
    }

    pub fn scale(&self) -> Scale {
        let allowances = self.design.allowances;
        Scale { growth: allowances.growth_after(self.design.months().into()), headroom: allowances.headroom }
    }

    /// The link that one byte a second of today's writes takes.
    pub fn link_factor(&self) -> f64 {
        self.scale().both() * self.design.compression / (1.0 - self.design.allowances.protocol_overhead)
    }
}

impl<'a> Judge<'a> {
    pub fn new(demand: &'a Demand<'a>, case: Case) -> Result<Self, Problem> {
        let (design, series, scale) = (&case.design, &*demand.series, case.scale());
        design.check_against(series, scale.both())?;
        let blur = if case.terms.hidden_bursts { series.blur } else { 0 };
        let joined = case.joins_ends && demand.series.is_whole_days();
        let replays = Replays::new(demand, design, blur, joined, case.terms.catch_up.0 as f64)?;
        let mut judge = Self { demand, scale, tests: Vec::new(), replays, blur, last_failed: Cell::new(0), case };

        let design = &judge.case.design;
        let counts_whole = judge.case.counts_whole_samples
            && demand.method == Method::Journal
            && blur == 0
            && design.share_of_time >= 1.0
            && judge.laxest_rpo().0.checked_rem(series.interval.0) != Some(0);
        let lanes: Vec<_> =
            if design.tiers.is_empty() { vec![None] } else { (0..demand.lanes.len()).map(Some).collect() };
        let others = [
            judge.case.keeps_up.then_some(Test::KeepingUp),
            counts_whole.then_some(Test::WholeSamples),
            design.outage.length.map(|_| Test::CatchUp),
            design.initial_copy.size.map(|_| Test::InitialCopy),
            design.pair.journal_size.map(Test::Journal),
        ];
        judge.tests = lanes.iter().copied().map(Test::Rpo).chain(others.into_iter().flatten()).collect();

        Ok(judge)
    }

    /// About the link that the trace alone would need.
    pub fn first_guess(&self) -> Rate {
        let least = (self.demand.minimum(self.case.design.rpo).0 as f64).max(self.demand.mean());
        Rate(((least * self.case.link_factor()) as u64).clamp(1, MAX_BYTES))
    }

    pub fn rpo(&self, lane: Option<usize>) -> Seconds {
        lane.map_or(self.case.design.rpo, |lane| self.demand.lanes[lane].rpo)
    }

    fn laxest_rpo(&self) -> Seconds {
        self.rpo(self.demand.lanes.len().checked_sub(1).filter(|_| !self.case.design.tiers.is_empty()))
    }

    pub fn strictest_rpo(&self) -> Seconds {
        self.rpo((!self.case.design.tiers.is_empty()).then_some(0))
    }

    fn queue(&self, lane: Option<usize>) -> Queue {
        Queue { lane, by_priority: self.case.terms.sharing == Sharing::Priority, floats: true }
    }

    fn moment(&self, time: f64) -> Moment {
        Moment((self.demand.series.start.0 as f64 + time).round().min(MAX_BYTES as f64) as i64)
    }

    fn period(&self, (from, to): (f64, f64)) -> Period {
        Period { from: self.moment(from), to: self.moment(to) }
    }

    /// What the recovery point holds beside a write's wait for the link, and what each second of that wait adds.
    fn beside_the_wait(&self, replay: &Replay) -> (f64, f64) {
        let delay = self.case.design.network.round_trip_ms() / 2e3;
        match self.demand.method {
            Method::Journal => (delay, 1.0),
            Method::Quiesced(every) => (delay + every.0 as f64, 1.0),
            // The link's share already pays for one extraction in each cycle of the wait. Only on an even link is it sure
            // that the last of them is the one that is counted here, and that taking a snapshot a step late changes nothing.
            Method::Periodic { cycle, extraction, step, .. } => match replay.path.is_constant() {
                true => (delay + (cycle.0 + extraction.wait_s.0) as f64, self.replays.sending_share),
                false => (delay + (cycle.0 + extraction.wait_s.0 + step.0) as f64, 1.0),
            },
        }
    }

    /// With `stopped`, the link stops for that long at the worst time. With `quick`, it ends once the verdict is clear.
    fn lag(&self, lane: Option<usize>, link: Rate, scale: Scale, stopped: f64, quick: bool) -> Lag {
        let (mut lag, mut most_broken, share) = (Lag::default(), 0.0, self.case.design.share_of_time);
        let (length, measured) = (self.demand.length(), self.demand.series.measured_time().0.max(1) as f64);
        for replay in &self.replays.usual {
            let (course, flow) = (&replay.course, self.replays.flow(replay, link, scale.both()));
            let (beside, each) = self.beside_the_wait(replay);
            let (time, allowed) =
                (measured * replay.round / length, (self.rpo(lane).0 as f64 - beside) / each.max(1e-9));
            let (queue, extra) = (self.queue(lane), if stopped > 0.0 { flow.top_rate() * stopped } else { 0.0 });
            let is_counted = share < 1.0 && !course.layout.floating.is_empty();
            let enough = match quick {
                true if is_counted => f64::MAX,
                true => 2.0 * (1.0 - share) * time,
                false => f64::INFINITY,
            };
            let mut waits = flow.waits(queue, extra, allowed, enough);
            // A burst without a time is in one place only, so not all the breaches that it could cause are counted.
            let anywhere = is_counted.then(|| {
                let without = flow.waits(Queue { floats: false, ..queue }, extra, allowed, f64::MAX);
                let without = Waits { longest: waits.longest, hardest: waits.hardest, ..without };
                let anywhere = std::mem::replace(&mut waits, without);
                (flow.added_by_a_burst(&waits, &anywhere), anywhere)
            });
            let Waits { longest, hardest, until, .. } = waits;
            // Of a trace that is joined, the worse of its first round and the round that follows on from that.
            let broken = match course.layout.writes_until > replay.round {
                true => waits
                    .broken_within(0.0, replay.round)
                    .max(waits.broken_within((until - replay.round).max(0.0), until)),
                false => waits.broken_within(0.0, f64::INFINITY),
            };
            let floating = self.case.design.bursts.iter().filter(|burst| burst.at.is_none()).count() as f64;
            let added = |(one, anywhere): &(Peak, Waits)| {
                (floating * one.value).min(anywhere.broken_within(0.0, f64::INFINITY))
            };
            let broken = broken + anywhere.as_ref().map_or(0.0, added);
            let is_over = !waits.broken.is_empty() || broken > 0.0;
            let cut_short = quick && waits.broken_within(0.0, f64::INFINITY) > enough || longest.is_infinite();
            let broken_share =
                if cut_short { 1.0 } else { (broken / time).clamp(if is_over { 1e-12 } else { 0.0 }, 1.0) };
            let worst = if longest.is_finite() { beside + longest * each } else { longest };
            if worst > lag.worst.value + INSTANT {
                lag.worst = Peak { value: worst, during: hardest };
            }
            if broken > most_broken || is_over && lag.broken.is_empty() {
                let is_first = |from: f64| from < replay.round || until < 2.0 * replay.round;
                let caused = anywhere.iter().flat_map(|(Peak { during: (from, to), .. }, anywhere)| {
                    anywhere
                        .broken
                        .iter()
                        .map(|span| (span.0.max(*from), span.1.min(*to), span.2))
                        .filter(|span| span.0 < span.1)
                });
                let spans = waits
                    .broken
                    .iter()
                    .copied()
                    .filter(|span| is_first(span.0) || course.layout.writes_until <= replay.round);
                lag.broken = spans.chain(caused).map(|(from, to, age)| (from, to, beside + age * each)).collect();
                most_broken = broken;
            }
            lag.broken_share = broken_share.max(lag.broken_share);
            if quick && !self.holds(&lag) {
                break;
            }
        }
        lag
    }

    fn holds(&self, lag: &Lag) -> bool {
        let share = self.case.design.share_of_time;
        lag.broken_share <= if share < 1.0 { 1.0 - share + 1e-12 } else { 0.0 }
    }

    /// The times at which something that starts at `at`, or at any time, may start.
    fn starts(&self, at: Option<Moment>, replay: &Replay) -> (f64, f64) {
        at.map(|at| (at.0 - self.demand.series.start.0) as f64).map_or((0.0, 2.0 * replay.round), |at| (at, at))
    }

    fn outage_length(&self) -> f64 {
        self.case.design.outage.length.map_or(0.0, |length| length.0 as f64)
    }

    /// The time until the journal is empty, after a stop and with some bytes more to send.
    fn time_to_clear(&self, link: Rate, scale: f64, at: Option<Moment>, stopped: f64, bytes: f64) -> Peak {
        let Some(replay) = &self.replays.lasting else { return Peak::default() };
        let flow = self.replays.flow(replay, link, scale);
        flow.time_to_clear(&flow.debts(self.starts(at, replay), stopped, bytes / scale), replay.course.floating_bytes())
    }

    /// The most that must be stored: the journal, or the old chunks of snapshots.
    pub fn storage(&self, link: Rate, scale: Scale) -> (Bytes, Period) {
        let flow = |replay| self.replays.flow(replay, link, scale.both());
        let larger = |a: Peak, b: Peak| if b.value > a.value { b } else { a };
        if let Method::Periodic { cycle, generations, .. } = self.demand.method {
            let waiting = self.generations(link, scale).max(generations.into());
            return (self.within(waiting as f64 * cycle.0 as f64, scale.both()), Period::default());
        }
        let mut peak = self.replays.usual.iter().map(|replay| flow(replay).backlog(true)).fold(Peak::default(), larger);
        if let Some(replay) = self.replays.lasting.as_ref().filter(|_| self.outage_length() > 0.0) {
            let (flow, length, floating) = (flow(replay), self.outage_length(), replay.course.floating_bytes());
            let mut out = flow.backlog_after(&flow.debts(self.starts(self.case.design.outage.at, replay), length, 0.0));
            out.during = (out.during.0 - length, out.during.0);
            if floating > 0.0 {
                // Each is a bound, and one is exact where both fall at their worst: the longer hides the shorter.
                out.value = (out.value + floating).min(flow.backlog(true).value + flow.top_rate() * length);
            }
            peak = larger(out, peak);
        }
        (
            whole_bytes(peak.value * scale.both() * (1.0 + self.case.design.allowances.journal_overhead)),
            self.period(peak.during),
        )
    }

    /// The snapshots that must be kept at once: those that wait, and the last to arrive.
    pub fn generations(&self, link: Rate, scale: Scale) -> u64 {
        let Method::Periodic { cycle, .. } = self.demand.method else { return 0 };
        let age = self
            .lanes()
            .map(|lane| self.lag(lane, link, scale, self.outage_length(), false).worst.value)
            .fold(0.0, f64::max);
        ((age / cycle.0 as f64 - 1e-9).ceil() as u64).clamp(2, 1 << 32)
    }

    /// The most that is written within some time, bursts and all.
    fn within(&self, length: f64, factor: f64) -> Bytes {
        let bursts: f64 = self.case.design.bursts.iter().map(|burst| burst.bytes.0 as f64).sum();
        whole_bytes((self.demand.most_within(length, self.blur) + bursts) * factor)
    }

    pub fn rollback(&self) -> Option<Bytes> {
        let Design { rollback, allowances, .. } = self.case.design;
        let factor = self.scale.both() * (1.0 + allowances.journal_overhead) / (1.0 - rollback.reserve);
        Some(self.within(rollback.retention?.0 as f64, factor))
    }

    pub fn lanes(&self) -> impl Iterator<Item = Option<usize>> {
        self.tests.iter().filter_map(|test| if let Test::Rpo(lane) = test { Some(*lane) } else { None })
    }

    pub fn tier_names(&self, lane: Option<usize>) -> Vec<String> {
        let design = &self.case.design;
        let name = |tier: &usize| design.tiers.get(*tier).map_or(String::new(), |tier| tier.label(design));
        lane.map_or(Vec::new(), |lane| self.demand.lanes[lane].tiers.iter().map(name).collect())
    }

    fn rpo_check(&self, lane: Option<usize>, lag: &Lag) -> Check {
        let (design, met) = (&self.case.design, self.holds(lag));
        let check = if design.share_of_time < 1.0 {
            let (found, asked) = (Amount::Share(1.0 - lag.broken_share), Amount::Share(design.share_of_time));
            let margin = Some(1.0 - lag.broken_share / (1.0 - design.share_of_time));
            Check { margin, ..Check::at_least(Requirement::ShareOfTime, met, Some(found), Some(asked)) }
        } else {
            Check::at_most(Requirement::Rpo, met, seconds(lag.worst.value), seconds(self.rpo(lane).0 as f64))
        };

        Check {
            tiers: self.tier_names(lane),
            tightest: Some(self.period(lag.worst.during)).filter(|_| lag.worst.during != (0.0, 0.0) || !met),
            ..check
        }
    }

    pub fn check(&self, test: Test, link: Rate, scale: Scale, quick: bool) -> Check {
        let (design, path) = (&self.case.design, &self.replays.usual[0].path);
        let carries = |requirement, carried: f64, needed: f64| {
            let rates = [carried * (1.0 + 1e-12), (needed * (1.0 - 1e-12)).ceil()]
                .map(|rate| Some(Amount::BytesPerS(Rate(rate.min(MAX_BYTES as f64) as u64))));
            Check::at_least(requirement, carried * (1.0 + 1e-12) >= needed, rates[0], rates[1])
        };
        let in_time = |requirement, peak: Peak, asked: Option<Seconds>| {
            let asked = asked.map(|asked| asked.0 as f64);
            let met = peak.value <= asked.unwrap_or(LONGEST_COPY) + INSTANT;
            let stopped = if requirement == Requirement::CatchUp { self.outage_length() } else { 0.0 };
            let tightest = peak.value.is_finite().then(|| self.period((peak.during.0 - stopped, peak.during.1)));
            Check { tightest, ..Check::at_most(requirement, met, seconds(peak.value), asked.and_then(seconds)) }
        };
        match test {
            Test::Rpo(lane) => self.rpo_check(lane, &self.lag(lane, link, scale, 0.0, quick)),
            Test::KeepingUp => {
                let bursts: f64 = design.bursts.iter().map(|burst| burst.bytes.0 as f64).sum();
                let mean = (self.demand.total + bursts) / self.demand.series.measured_time().0.max(1) as f64;
                carries(
                    Requirement::KeepingUp,
                    path.usual_rates(link).map(|(rate, share)| rate * share).sum::<f64>() * self.replays.sending_share,
                    mean * scale.both(),
                )
            }
            Test::WholeSamples => {
                let needed = self.demand.minimum(self.laxest_rpo()).0 as f64 * scale.both();
                carries(
                    Requirement::WholeSamples,
                    path.usual_rates(link).map(|(rate, _)| rate).fold(0.0, f64::max),
                    needed,
                )
            }
            Test::CatchUp => {
                let peak = self.time_to_clear(link, scale.both(), design.outage.at, self.outage_length(), 0.0);
                in_time(Requirement::CatchUp, peak, Some(self.case.terms.catch_up))
            }
            // The copy is made today, so growth does not apply.
            Test::InitialCopy => {
                let at = design.pair.starts_with_initial_copy.then_some(self.demand.series.start);
                let size = design.initial_copy.size.map_or(0.0, |size| size.0 as f64);
                let peak = self.time_to_clear(link, 1.0 + scale.headroom, at, 0.0, size);
                in_time(Requirement::InitialCopy, peak, design.initial_copy.deadline)
            }
            Test::Journal(size) => self.journal_check(self.storage(link, scale), size),
        }
    }

    fn journal_check(&self, (needed, during): (Bytes, Period), size: Bytes) -> Check {
        let requirement = if self.outage_length() > 0.0 { Requirement::Outage } else { Requirement::Journal };
        let check = Check::at_most(requirement, needed <= size, Some(Amount::Bytes(needed)), Some(Amount::Bytes(size)));
        Check { tightest: Some(during).filter(|during| needed.0 > 0 && *during != Period::default()), ..check }
    }

    /// A test that a link fails, if there is one.
    pub fn failure(&self, link: Rate, scale: Scale) -> Option<Test> {
        let first = self.last_failed.get();
        let mut turns = [first].into_iter().chain((0..self.tests.len()).filter(|at| *at != first));
        let failed = turns.find(|at| !self.check(self.tests[*at], link, scale, true).met)?;
        self.last_failed.set(failed);
        Some(self.tests[failed])
    }

    /// Whether the trace can show anything as short as the strictest RPO.
    pub fn sampling(&self) -> Check {
        let (grain, rpo) = (self.demand.series.grain(), self.strictest_rpo());
        Check::at_most(Requirement::Sampling, grain <= rpo, seconds(grain.0 as f64), seconds(rpo.0 as f64))
    }

    /// The checks that a replay decides. The journal is the fixed one, or else `bought`, or else the least that will do.
    pub fn judge(&self, link: Rate, bought: Option<Bytes>) -> Judged {
        let (mut checks, mut worst, mut broken) = (Vec::new(), 0.0, Vec::new());
        for lane in self.lanes() {
            let lag = self.lag(lane, link, self.scale, 0.0, false);
            checks.push(self.rpo_check(lane, &lag));
            worst = lag.worst.value.max(worst);
            broken.extend(lag.broken);
        }
        let storage = self.storage(link, self.scale);
        let journal = self.case.design.pair.journal_size.or(bought).unwrap_or(storage.0.rounded_up());
        let others = self.tests.iter().filter(|test| !matches!(test, Test::Rpo(_) | Test::Journal(_)));
        checks.extend(others.map(|test| self.check(*test, link, self.scale, false)));
        let after_keeping_up =
            checks.iter().position(|it| it.requirement == Requirement::KeepingUp).map_or(checks.len(), |at| at + 1);
        // No journal is enough for a backlog that grows for ever.
        let falls_behind = checks.iter().any(|check| check.requirement == Requirement::KeepingUp && !check.met);
        let held = self.journal_check(storage, journal);
        checks.insert(
            after_keeping_up,
            if falls_behind { Check::at_most(held.requirement, false, None, None) } else { held },
        );
        let rollback = self.rollback();
        checks.extend(rollback.map(|needed| {
            Check::at_most(
                Requirement::Rollback,
                true,
                Some(Amount::Bytes(needed)),
                Some(Amount::Bytes(needed.rounded_up())),
            )
        }));
        checks.extend(Some(self.sampling()).filter(|check| !check.met));

        broken.sort_by(|a, b| a.0.total_cmp(&b.0));
        broken.dedup_by(|next, last| {
            let touches = next.0 <= last.1;
            if touches {
                *last = (last.0, last.1.max(next.1), last.2.max(next.2));
            }
            touches
        });
        let breach = |&(from, to, age): &(f64, f64, f64)| Breach {
            period: self.period(((from + INSTANT).floor(), (to - INSTANT).ceil())),
            worst_recovery_point_s: whole_seconds(age),
        };
        Judged {
            link_bytes_per_s: link,
            journal_bytes: journal,
            circuit: None,
            cost: None,
            meets_all: checks.iter().all(|check| check.met),
            checks,
            needed_journal_bytes: storage.0,
            rollback_bytes: rollback.map(Bytes::rounded_up),
            worst_recovery_point_s: whole_seconds(worst),
            outage_recovery_point_s: None,
            breaches: broken.iter().take(LISTED_BREACHES).map(breach).collect(),
            breach_count: broken.len() as u64,
            broken_s: whole_seconds(broken.iter().map(|span| span.1 - span.0).sum()),
        }
    }

    /// The worst recovery point of a tier, if the link also stops for some time at the worst moment.
    pub fn recovery_point(&self, lane: Option<usize>, link: Rate, stopped: f64) -> Seconds {
        whole_seconds(self.lag(lane, link, self.scale, stopped, false).worst.value)
    }

    /// The stretch in which the tier with the least to spare is tightest.
    pub fn hardest_stretch(&self, link: Rate) -> Period {
        let lags = self
            .lanes()
            .map(|lane| (self.lag(lane, link, self.scale, 0.0, false).worst, self.rpo(lane).0.max(1) as f64));
        self.period(lags.max_by(|a, b| (a.0.value / a.1).total_cmp(&(b.0.value / b.1))).unwrap_or_default().0.during)
    }
}

fn seconds(time: f64) -> Option<Amount> {
    // To the millisecond, and never less than it is.
    time.is_finite().then(|| Amount::Seconds(((time - INSTANT) * 1e3).ceil().max(0.0) / 1e3 + 0.0))
}

fn whole_seconds(time: f64) -> Seconds {
    Seconds(((time - INSTANT).ceil() as u64).min(MAX_BYTES))
}

fn whole_bytes(bytes: f64) -> Bytes {
    Bytes(((bytes * (1.0 - 1e-10)).ceil() as u64).min(MAX_BYTES))
}
