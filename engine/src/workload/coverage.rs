//! Which hosts were measured when, and what that leaves unknown.

use super::Workload;
use super::layout::Layout;
use super::merge::Merged;
use super::place::Placed;
use super::remarks::Remark;
use crate::Grade;
use crate::note::some_names;
use crate::units::{DAY, Period, Seconds, count, grouped, percent};

/// Fewer volumes than this say nothing of a collector, unless they are on several hosts.
const MANY_VOLUMES: usize = 10;

/// The times at which many of the volumes that are switched on lack samples at once, between their first and last.
pub(super) fn collector_gaps(layout: &Layout, included: &[bool]) -> Vec<Period> {
    if !layout.arrangement.tells_hosts_apart() {
        return Vec::new();
    }
    let measured = |volumes: &[usize]| {
        let on = volumes.iter().filter(|at| included[**at]);
        Period::union(on.flat_map(|at| layout.volumes[*at].measured.iter().copied()).collect())
    };
    let hosts: Vec<Vec<Period>> = layout.hosts.iter().map(|host| measured(&host.volumes)).collect();
    let mut gaps = where_many_are_missing(hosts.iter().map(Vec::as_slice));
    let volumes: Vec<&[Period]> =
        layout.volumes.iter().zip(included).filter(|it| *it.1).map(|it| &it.0.measured[..]).collect();
    if volumes.len() >= MANY_VOLUMES && layout.volumes.len() > layout.hosts.len() {
        let own = where_many_are_missing(volumes.into_iter());
        // A table that leaves out idle volumes lacks many of them most of the time.
        if Period::total(&own).0 * 5 <= Period::total(&Period::union(hosts.concat())).0 {
            gaps.extend(own);
        }
    }
    Period::union(gaps)
}

/// Many is two or more that are half of those expected, or three or more that are a quarter.
fn where_many_are_missing<'a>(measured: impl Iterator<Item = &'a [Period]>) -> Vec<Period> {
    // The second, and under it what changes then: one more or less is expected, or one more or less is there.
    let mut events: Vec<i64> = Vec::new();
    for periods in measured {
        let Some((first, last)) = periods.first().zip(periods.last()) else { continue };
        events.extend([first.from.0 * 4, last.to.0 * 4 + 1]);
        events.extend(periods.iter().flat_map(|period| [period.from.0 * 4 + 2, period.to.0 * 4 + 3]));
    }
    events.sort_unstable();
    let (mut gaps, mut counts) = (Vec::new(), [0i64; 4]);
    for pair in events.windows(2) {
        counts[(pair[0] & 3) as usize] += 1;
        let (time, expected) = (Period::new(pair[0] >> 2, pair[1] >> 2), counts[0] - counts[1]);
        let missing = expected - (counts[2] - counts[3]);
        if time.from < time.to && (missing >= 2 && missing * 2 >= expected || missing >= 3 && missing * 4 >= expected) {
            gaps.push(time);
        }
    }
    Period::union(gaps)
}

impl Workload {
    /// `active` are the sources that count.
    pub(super) fn time_remarks(&self, active: &[&Placed]) -> Vec<Remark> {
        let remarks = [
            self.between_files(active),
            self.not_concurrent(active),
            self.about_the_collector(),
            self.about_the_overlay(),
        ];
        remarks.into_iter().flatten().collect()
    }

    fn between_files(&self, active: &[&Placed]) -> Option<Remark> {
        let repeats = self.on().flat_map(|volume| &volume.parts).filter_map(|part| part.stands_in);
        let spans = Period::union(active.iter().map(|placed| placed.span()).chain(repeats).collect());
        let step = active.iter().map(|placed| placed.source.step).max().unwrap_or_default();
        let between = spans.windows(2).map(|pair| Period { from: pair[0].to, to: pair[1].from });
        let between: Vec<Period> = between.filter(|gap| gap.length() > step).collect();
        let message = format!(
            "No file covers {} between the files, first from {}. The replay has no writes there.",
            Period::total(&between),
            self.series.local().show(between.first()?.from)
        );
        Some(Grade::Missing.note("gap", message).into())
    }

    fn not_concurrent(&self, active: &[&Placed]) -> Option<Remark> {
        let (layout, whole) = (&self.layout, Period::total(&self.covered).0);
        let (by_host, has_hosts) = (layout.arrangement.tells_hosts_apart(), layout.hosts.len() > 1);
        let share = |volume: &Merged| {
            let own = || Period::union(volume.parts.iter().flat_map(|part| part.placed.covered()).collect());
            Period::total(&if by_host { volume.measured.clone() } else { own() }).0 as f64 / whole as f64
        };
        // One table's volumes have a note of their own, unless there are so many that they are an estate.
        let is_estate = active.len() > 1 || by_host && (has_hosts || self.on().count() >= MANY_VOLUMES);
        let volumes = self.on().filter(|volume| is_estate && (volume.total > 0 || !by_host));
        let mut partial: Vec<(&Merged, f64)> = volumes.map(|it| (it, share(it))).filter(|it| it.1 < 0.9).collect();
        let name = |volume: &'_ Merged| {
            if by_host && has_hosts { layout.host_name(volume.host).to_owned() } else { volume.name.clone() }
        };
        let mut seen = std::collections::BTreeSet::new();
        partial.retain(|(volume, _)| seen.insert(name(volume)));
        let listed =
            some_names(partial.iter().map(|(volume, share)| format!("{} ({})", name(volume), percent(*share))));
        let message = if by_host {
            let (noun, all) = if has_hosts { ("host", self.hosts_on().count()) } else { ("volume", self.on().count()) };
            let remedy = match layout.arrangement.overlay {
                true => "They share too little of the day to be laid over one another, so line up their starts.",
                false => "Lay them over one another by weekday and time of day.",
            };
            format!(
                "{} of {} {} measured on other dates than the rest, or for only part of the time: {listed}. In production they write together, so the order may be too small. {remedy}",
                grouped(partial.len() as u64),
                count(all, noun),
                if partial.len() == 1 { "was" } else { "were" },
            )
        } else {
            format!(
                "Some volumes were measured for only part of the time, and add nothing to the rest: {listed}. If the files come from different days, line up their starts."
            )
        };
        let when = |(volume, share): &(&Merged, f64)| {
            let period = volume.measured.iter().copied().reduce(Period::hull).unwrap_or_default();
            (name(volume), format!("{} of the time, from {}", percent(*share), self.series.local().show_period(period)))
        };
        (!partial.is_empty())
            .then(|| Remark::about(Grade::Warning.note("not_concurrent", message), partial.iter().map(when)))
    }

    fn about_the_collector(&self) -> Option<Remark> {
        let (gaps, clock) = (&self.collector_gaps, self.series.local());
        let longest = gaps.iter().max_by_key(|gap| gap.length())?;
        let what = if self.layout.hosts.len() > 1 { "hosts" } else { "volumes" };
        let message = format!(
            "Many {what} lack samples at once, {} and {} in all; the longest is {} from {}. That is the collector’s gap, and not a quiet period. Unless it is sized as measured, the order takes each at its mean rate there.",
            count(gaps.len(), "time"),
            Period::total(gaps),
            longest.length(),
            clock.show(longest.from),
        );
        let each = gaps.iter().map(|gap| (clock.show(gap.from), gap.length().to_string()));
        Some(Remark::about(Grade::Missing.note("collector_gap", message), each))
    }

    fn about_the_overlay(&self) -> Option<Remark> {
        let (layout, mut hosts) = (&self.layout, Vec::new());
        let mut has_short = false;
        for (host, volumes) in self.hosts_on().filter(|_| layout.arrangement.overlay) {
            let parts = || volumes.iter().flat_map(|at| &layout.volumes[*at].parts);
            let own = || parts().filter(|part| part.stands_in.is_none());
            let repeated = Period::total(&Period::union(parts().filter_map(|part| part.stands_in).collect()));
            let dated = own().find(|part| part.placed.source.clock == part.placed.clock);
            let days = dated.map_or(0, |part| (part.placed.shift as f64 / DAY as f64).round() as i64);
            let measured = Period::total(&Period::union(own().filter_map(|part| part.span()).collect()));
            has_short |= repeated.0 > 0 && measured < Seconds(6 * DAY + DAY / 2);
            let moved = (days != 0)
                .then(|| format!("moved {} {}", count(days.abs(), "day"), if days < 0 { "back" } else { "on" }));
            let done: Vec<String> =
                moved.into_iter().chain((repeated.0 > 0).then(|| format!("repeated for {repeated}"))).collect();
            hosts.extend((!done.is_empty()).then(|| (layout.host_name(host).to_owned(), done.join(", "))));
        }
        let short = if has_short {
            " One that was measured for under a week repeats its other days for the weekdays that it lacks."
        } else {
            ""
        };
        let message = format!(
            "The hosts are laid over one another by weekday and time of day, which changes {}. Each repeats its own weeks where it was not measured, so the totals can be more than the files hold.{short}",
            count(hosts.len(), "host")
        );
        (!hosts.is_empty()).then(|| Remark::about(Grade::Assumed.note("overlaid", message), hosts))
    }

    /// Calls `add` with what a volume would have written in the collector's gaps at its mean rate, by interval of `series`.
    pub(crate) fn fill_gaps(&self, volume: usize, series: &super::Series, mut add: impl FnMut(usize, u64)) {
        let Merged { measured, total, .. } = &self.layout.volumes[volume];
        let rate = *total as f64 / Period::total(measured).0.max(1) as f64;
        let holes = measured.windows(2).map(|pair| Period { from: pair[0].to, to: pair[1].from });
        for hole in Period::common(holes, &self.collector_gaps) {
            for slot in series.intervals_in(hole) {
                let interval = Period { from: series.moment(slot as u64), to: series.moment(slot as u64 + 1) };
                add(slot, (rate * hole.overlap(interval).unwrap_or_default().length().0 as f64).ceil() as u64);
            }
        }
    }

    /// `series`, with the collector's gaps counted as measured. `None` if there are none.
    pub(crate) fn with_gaps_closed(&self, series: &super::Series) -> Option<super::Series> {
        let mut closed = (!self.collector_gaps.is_empty()).then(|| series.clone())?;
        closed.mark_measured(&Period::union([&self.covered[..], &self.collector_gaps].concat()));
        Some(closed)
    }
}
