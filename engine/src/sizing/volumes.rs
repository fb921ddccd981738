//! Which volumes drive the answer, and tiers of volumes with RPOs of their own.

use super::{Sizing, size};
use crate::journal::replay::replay;
use crate::journal::{Conditions, Design, Tier, name_matches, scaled};
use crate::note::quoted;
use crate::units::{Bytes, Period, Rate, Seconds};
use crate::workload::{Series, Workload};
use crate::{Grade, Note, Problem};
use serde::{Deserialize, Serialize};

/// Each volume left out is a sizing of its own, so only those that write most in the deciding stretch are tried.
const TRIED: usize = 24;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Drivers {
    /// The greatest saving first.
    pub volumes: Vec<Driver>,
    /// Volumes that write less in the deciding stretch than any of these.
    pub others: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Driver {
    pub name: String,
    pub share_of_deciding_stretch: f64,
    /// The recommended link without this volume. `None` if there is none even then.
    pub link_without_bytes_per_s: Option<Rate>,
    pub saving_bytes_per_s: Rate,
}

pub fn drivers(workload: &Workload, design: &Design, sizing: &Sizing) -> Result<Drivers, Problem> {
    let stretch =
        hardest_stretch(&Conditions::new(workload.series(), design)?, sizing.recommended.needed_link_bytes_per_s);
    let mut ranked: Vec<(usize, &str, u64)> = workload
        .included_names()
        .map(|(volume, name)| (volume, name, workload.bytes_within(volume, stretch)))
        .collect();
    ranked.sort_by_key(|(.., bytes)| std::cmp::Reverse(*bytes));
    let all: u64 = ranked.iter().map(|(.., bytes)| bytes).sum();
    let driver = |&(volume, name, bytes): &(usize, &str, u64)| {
        let least = Conditions::new(&workload.series_without(volume), design)?.least_link();
        let is_alone = ranked.len() == 1 && design.bursts.is_empty();
        let link =
            least.map(|least| Rate(if is_alone { 0 } else { scaled(least.0, 1.0 + design.allowances.headroom) }));
        let saving = Rate(link.map_or(0, |link| sizing.recommended.link_bytes_per_s.0.saturating_sub(link.0)));
        let share = bytes as f64 / all.max(1) as f64;
        Ok(Driver {
            name: name.to_owned(),
            share_of_deciding_stretch: share,
            link_without_bytes_per_s: link,
            saving_bytes_per_s: saving,
        })
    };
    let mut volumes: Vec<Driver> = ranked.iter().take(TRIED).map(driver).collect::<Result<_, Problem>>()?;
    volumes.sort_by_key(|driver| std::cmp::Reverse(driver.saving_bytes_per_s));
    Ok(Drivers { others: ranked.len() - volumes.len(), volumes })
}

/// From the last empty journal to the write that waits longest, on a link just too small.
fn hardest_stretch(conditions: &Conditions<'_>, needed: Rate) -> Period {
    let (mut busy_since, mut next, mut worst) = (0, u64::MAX, (0, 0..0));
    replay(&conditions.series.bytes, &conditions.path.capacity(Rate(needed.0.saturating_sub(1).max(1))), |step| {
        busy_since = if step.first == next { busy_since } else { step.first };
        next = step.first + step.length;
        if step.age + step.length > worst.0 {
            worst = (step.age + step.length, busy_since..step.first + 2 - step.age);
        }
    });
    Period { from: conditions.series.moment(worst.1.start), to: conditions.series.moment(worst.1.end) }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tiers {
    /// The user's tiers, and then the volumes in none of them.
    pub tiers: Vec<TierResult>,
    pub link_bytes_per_s: Rate,
    pub journal_bytes: Bytes,
    /// One link for all volumes at the strictest of the RPOs, to compare with.
    pub strictest_rpo_s: Seconds,
    pub single_link_bytes_per_s: Rate,
    pub notes: Vec<Note>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TierResult {
    pub name: String,
    pub rpo_s: Seconds,
    pub volumes: Vec<String>,
    pub link_bytes_per_s: Rate,
    pub journal_bytes: Bytes,
    pub meets_rpo: bool,
}

/// Sizes each tier on a link of its own, with the design's allowances. Extra bursts go with the last.
pub fn tiers(workload: &Workload, design: &Design) -> Result<Tiers, Problem> {
    let rest = Tier { name: "Other volumes".to_owned(), rpo: design.rpo, volumes: vec!["*".to_owned()] };
    let all: Vec<&Tier> = design.tiers.iter().chain([&rest]).collect();
    for pattern in design.tiers.iter().flat_map(|tier| &tier.volumes) {
        if !workload.included_names().any(|(_, name)| name_matches(pattern, name)) {
            return Err(Problem::new(
                "unknown_volume",
                format!("No volume that is switched on is called {}. A * stands for any text.", quoted(pattern)),
            ));
        }
    }
    let mut members = vec![Vec::new(); all.len()];
    for (volume, name) in workload.included_names() {
        let tier = all.iter().position(|tier| tier.volumes.iter().any(|pattern| name_matches(pattern, name)));
        members[tier.unwrap_or(all.len() - 1)].push((volume, name));
    }
    let last = members.iter().rposition(|members| !members.is_empty());
    let recommend = |series: &Series, rpo: Seconds, has_bursts: bool| {
        let bursts = if has_bursts { design.bursts.clone() } else { Vec::new() };
        let own = Design { rpo, bursts, link: None, pair: Default::default(), ..design.clone() };
        (series.total().0 > 0).then(|| size(series, &own).map(|sizing| sizing.recommended)).transpose()
    };
    let mut tiers = Vec::new();
    for (index, (tier, members)) in all
        .iter()
        .zip(members)
        .enumerate()
        .filter(|(index, (_, members))| *index < design.tiers.len() || !members.is_empty())
    {
        let sized =
            recommend(&workload.series_of(members.iter().map(|(volume, _)| *volume)), tier.rpo, Some(index) == last)?;
        let (link, journal, meets_rpo) = sized
            .map_or((Rate(0), Bytes(0), true), |sized| (sized.link_bytes_per_s, sized.journal_bytes, sized.meets_rpo));
        let volumes = members.iter().map(|(_, name)| (*name).to_owned()).collect();
        tiers.push(TierResult {
            name: tier.name.clone(),
            rpo_s: tier.rpo,
            volumes,
            link_bytes_per_s: link,
            journal_bytes: journal,
            meets_rpo,
        });
    }
    let strictest =
        tiers.iter().filter(|tier| !tier.volumes.is_empty()).map(|tier| tier.rpo_s).min().unwrap_or(design.rpo);
    let has_limits = design.schedule != Default::default()
        || design.journal_throughput.is_some()
        || design.network.limit().is_some();
    let message = "Each tier is given the whole of any cap, journal throughput and TCP limit. If the tiers share them, the sum may not fit.";
    Ok(Tiers {
        notes: has_limits.then(|| Grade::Warning.note("shared_limits", message)).into_iter().collect(),
        link_bytes_per_s: Rate(tiers.iter().map(|tier| tier.link_bytes_per_s.0).sum()),
        journal_bytes: Bytes(tiers.iter().map(|tier| tier.journal_bytes.0).sum()),
        strictest_rpo_s: strictest,
        single_link_bytes_per_s: recommend(workload.series(), strictest, true)?
            .map_or(Rate(0), |sized| sized.link_bytes_per_s),
        tiers,
    })
}
