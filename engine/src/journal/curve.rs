//! The least link at every RPO, and what the usual rules of thumb would give.

use super::least_link::Profile;
use crate::units::{Bytes, DAY, Rate, Seconds};
use crate::workload::Series;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Curve {
    /// From an RPO of 0 upwards.
    pub points: Vec<CurvePoint>,
    pub rules_of_thumb: Vec<RuleOfThumb>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CurvePoint {
    pub rpo_s: Seconds,
    pub link_bytes_per_s: Rate,
    pub journal_bytes: Bytes,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RuleOfThumb {
    pub rule: Rule,
    pub link_bytes_per_s: Rate,
    pub journal_bytes: Bytes,
    /// `None` for a link of 0, which never sends anything.
    pub worst_recovery_point_s: Option<Seconds>,
}

crate::choices! {
    Rule {
        Peak = "peak", "Peak";
        Percentile95 = "percentile_95", "95th percentile";
        Mean = "mean", "Mean";
    }
}

/// RPOs that people ask for, so that a click on the curve lands on one. In seconds, minutes and hours.
const ROUND_RPOS: [(u64, &[u64]); 3] = [
    (1, &[0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 45, 50, 75, 90, 105, 150]),
    (60, &[1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 45, 50, 75, 90, 105, 150]),
    (3_600, &[1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 18, 24, 36, 48, 72, 96, 120, 168, 336, 720]),
];

pub fn curve(series: &Series) -> Curve {
    let (profile, interval) = (Profile::new(series), series.interval.0);
    let longest = series.period().length().0.clamp(3_600, DAY).max(interval * 24);
    let round = ROUND_RPOS.iter().flat_map(|(unit, counts)| counts.iter().map(move |count| count * unit));
    let mut rpos: Vec<u64> = round
        .filter(|rpo| *rpo <= longest)
        .map(|rpo| rpo / interval * interval)
        .chain([interval, interval * 2])
        .collect();
    rpos.sort_unstable();
    rpos.dedup();

    // A shorter RPO never needs less link, so each answer is the next one's start.
    let mut link = Rate(0);
    let mut points: Vec<CurvePoint> = rpos
        .into_iter()
        .rev()
        .map(|rpo| {
            link = profile.least_link(Seconds(rpo), link).0;
            CurvePoint { rpo_s: Seconds(rpo), link_bytes_per_s: link, journal_bytes: profile.peak(link.0 * interval).0 }
        })
        .collect();
    points.reverse();

    let rule = |(rule, link): (Rule, Rate)| {
        let (journal_bytes, worst_recovery_point_s) = profile.peak(link.0 * interval);
        RuleOfThumb { rule, link_bytes_per_s: link, journal_bytes, worst_recovery_point_s }
    };
    let rules =
        [(Rule::Peak, series.peak()), (Rule::Percentile95, series.percentile_95()), (Rule::Mean, series.mean())];
    Curve { points, rules_of_thumb: rules.map(rule).into() }
}
