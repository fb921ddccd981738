use crate::support::*;
use lagline_engine::import::ImportOptions;
use lagline_engine::sizing::{Design, Sizing, curve, least_link, size, timeline};
use lagline_engine::units::{Period, Rate, Seconds};
use lagline_engine::workload::{Estimate, Selection, Series};
use lagline_engine::{Request, Session};
use proptest::prelude::*;

/// The recurrence exactly as published: the backlog and recovery point of every interval, until the journal is empty.
pub fn literal(writes: &[u64], interval: u64, capacity: impl Fn(usize) -> u64) -> Vec<(u64, u64)> {
    let written = |t: usize| writes.get(t).copied().unwrap_or(0);
    let (mut steps, mut backlog) = (Vec::new(), 0);
    for t in 0.. {
        if t >= writes.len() && backlog == 0 {
            break;
        }
        backlog = backlog + written(t) - (written(t) + backlog).min(capacity(t));
        let (mut covered, mut intervals) = (0, 0);
        while backlog > covered {
            covered += written(t - intervals);
            intervals += 1;
        }
        steps.push((backlog, intervals as u64 * interval));
    }
    steps
}

fn worst(writes: &[u64], interval: u64, link: u64) -> u64 {
    literal(writes, interval, |_| link * interval).iter().map(|step| step.1).max().unwrap()
}

pub fn series(interval: u64, writes: &[u64]) -> Series {
    Series::new(Seconds(interval), writes.to_vec()).unwrap()
}

pub fn design(rpo: u64, link: Option<u64>) -> Design {
    Design { rpo: Seconds(rpo), link: link.map(Rate), ..Design::default() }
}

/// The journal and the worst recovery point.
fn at_link(series: &Series, link: u64) -> (u64, u64) {
    let outcome = size(series, &design(300, Some(link))).unwrap().at_link.outcome;
    (outcome.journal_bytes.0, outcome.worst_recovery_point_s.0)
}

fn least(series: &Series, rpo: u64) -> u64 {
    least_link(series, Seconds(rpo)).0
}

#[test]
fn reference_burst() {
    let burst = series(15, &[30, 150, 300, 120, 0, 0, 60, 0].map(|megabytes| megabytes * MB));
    assert_eq!([6, 10].map(|link| at_link(&burst, link * MB)), [(300 * MB, 60), (150 * MB, 15)]);
    assert_eq!([15, 30, 45].map(|rpo| least(&burst, rpo)), [10_000_000, 7_600_000, 6_333_334]);
}

#[test]
fn reference_day_with_a_busy_hour() {
    let writes: Vec<u64> = (0..1_440).map(|minute| if minute / 60 == 12 { 100 } else { 10 } * MB * 60).collect();
    let day = series(60, &writes);
    assert_eq!(least(&day, 900), 80 * MB);
    assert_eq!(at_link(&day, 80 * MB).0, 72_000 * MB);
    assert_eq!(day.percentile_95(), Rate(10 * MB));
    assert_eq!(at_link(&day, 13 * MB), (313_200 * MB, 24_120));
}

#[test]
#[ignore = "needs ../shared"]
fn reference_real_traces() {
    let load =
        |name: &str, options: &ImportOptions, selection| load_all(&[&shared_file(name)], options, selection).unwrap();
    let cloud = load("traces/cloudphysics.csv", &ImportOptions::default(), every(15));
    assert_eq!([0, 45, 300, 900].map(|rpo| least(cloud.series(), rpo)), [30_833_255, 8_118_969, 2_683_036, 1_087_370]);
    assert_eq!(
        [2, 6, 10].map(|link| at_link(cloud.series(), link * MB)),
        [(876_629_376, 450), (456_629_376, 90), (312_498_816, 45)]
    );

    let msr = load("traces/msr-rsrch1.csv", &ImportOptions::default(), every(15));
    assert_eq!((least(msr.series(), 300), at_link(msr.series(), 95_641).0), (95_641, 28_691_995));

    let watch = load("traces/cloudwatch-c0d644.csv", &unit("B"), Selection::default());
    assert!(least(watch.series(), 900).abs_diff(1_584_012) <= 1 && least(watch.series(), 3_600).abs_diff(946_029) <= 1);
}

#[test]
fn a_minimum_under_the_mean_is_never_recommended() {
    let sizing = size(&series(10, &[1_000; 6]), &design(60, None)).unwrap();
    assert_eq!((sizing.minimum_link_bytes_per_s, sizing.recommended.link_bytes_per_s), (Rate(50), Rate(100)));
    assert!(sizing.notes.iter().any(|note| note.code == "under_mean"));
}

#[test]
fn a_coarse_interval_is_warned_of() {
    let warns = |rpo| {
        size(&series(60, &[1, 900, 2]), &design(rpo, None))
            .unwrap()
            .notes
            .iter()
            .any(|note| note.code == "coarse_interval")
    };
    assert_eq!([30, 120, 900].map(warns), [true, true, false]);
}

#[test]
fn a_link_that_would_drain_for_ages_is_answered_at_once() {
    let terabytes = series(1, &[MB * MB; 3]);
    assert_eq!(at_link(&terabytes, 1), (3 * MB * MB - 3, 3 * MB * MB - 3));
    assert_eq!(size(&terabytes, &design(5, Some(0))).unwrap_err().code, "invalid_setting");
}

#[test]
fn an_estimate_is_its_daily_change_with_a_flat_busy_period() {
    let mut session = Session::default();
    let estimate =
        Estimate { daily_change: "1188 GB".parse().unwrap(), busy_period: Seconds(3_600), busy_share: 360.0 / 1188.0 };
    session.answer(&Request::AddEstimate { file: 0, estimate }).unwrap();
    let selection = Selection { files: vec![0], ..Selection::default() };
    assert_eq!(session.workload(&selection).unwrap().series().total().0, 7 * 1_188_000 * MB);
    let sizing =
        Sizing::try_from(session.answer(&Request::Size { selection, design: design(900, None) }).unwrap()).unwrap();
    assert_eq!(sizing.minimum_link_bytes_per_s, Rate(80 * MB));
    assert!(
        session.answer(&Request::AddEstimate { file: 1, estimate: Estimate { busy_share: 0.01, ..estimate } }).is_err()
    );
}

/// Plateaus with noise, long enough for whole blocks to be stepped over.
pub fn writes() -> impl Strategy<Value = Vec<u64>> {
    let plateau = (prop_oneof![Just(0u64), 0..50u64, 0..3_000u64], prop_oneof![1..4usize, 1..150usize], 1..40u64);
    let spread = |(level, length, noise): (u64, usize, u64)| {
        (0..length as u64).map(move |index| level + level.min(1) * (index * 7_919 % noise))
    };
    prop::collection::vec(plateau, 1..8)
        .prop_map(move |plateaus| plateaus.into_iter().flat_map(spread).chain([1]).collect())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_least_link_meets_the_rpo_and_one_byte_less_does_not(writes in writes(), interval in 1..20u64, rpo in 0..900u64) {
        let sizing = size(&series(interval, &writes), &design(rpo, None)).unwrap();
        let link = sizing.minimum_link_bytes_per_s.0;
        prop_assert!(worst(&writes, interval, link) <= rpo);
        prop_assert!(link == 1 || worst(&writes, interval, link - 1) > rpo);

        let stretch = sizing.deciding_stretch;
        let within = stretch.period.from.0 as usize / interval as usize..stretch.period.to.0 as usize / interval as usize;
        prop_assert_eq!(stretch.write_bytes.0, writes[within].iter().sum::<u64>());
        prop_assert_eq!(link, stretch.write_bytes.0.div_ceil(stretch.period.length().0 + stretch.slack_s.0));
    }

    #[test]
    fn the_replay_is_the_literal_recurrence(writes in writes(), interval in 1..5u64, rpo in 0..200u64, link in 150..1_500u64, from in 0..300i64) {
        let steps = literal(&writes, interval, |_| link * interval);
        let (series, design) = (series(interval, &writes), design(rpo, Some(link)));
        let sizing = size(&series, &design).unwrap();
        let outcome = &sizing.at_link.outcome;
        prop_assert_eq!(outcome.journal_bytes.0, steps.iter().map(|step| step.0).max().unwrap());
        prop_assert_eq!(outcome.worst_recovery_point_s.0, steps.iter().map(|step| step.1).max().unwrap());
        let broken: Vec<i64> = (0..).zip(&steps).filter(|(_, step)| step.1 > rpo).map(|(t, _)| t * interval as i64).collect();
        let listed: Vec<i64> = outcome.breaches.iter().flat_map(|breach| (breach.period.from.0..breach.period.to.0).step_by(interval as usize)).collect();
        prop_assert_eq!((outcome.meets_rpo, outcome.broken_s.0), (broken.is_empty(), broken.len() as u64 * interval));
        prop_assert_eq!(listed, broken);

        let chart = timeline(&series, &design, &sizing, Some(Period::new(from, 1 << 40))).unwrap();
        let shown = &steps[chart.start.0 as usize / interval as usize..chart.whole.to.0 as usize / interval as usize];
        let bars: Vec<(u64, u64)> = shown.chunks((chart.bar.0 / interval) as usize).map(|bar| bar.iter().fold((0, 0), |most, step| (step.0.max(most.0), step.1.max(most.1)))).collect();
        prop_assert_eq!(chart.backlog.iter().zip(&chart.recovery_point).map(|(bytes, age)| (bytes.0, age.0)).collect::<Vec<_>>(), bars);
    }

    #[test]
    fn the_curve_and_the_rules_of_thumb_agree_with_single_answers(writes in writes(), interval in 1..400u64) {
        let series = series(interval, &writes);
        let curve = curve(&series);
        for point in curve.points {
            prop_assert_eq!(point.link_bytes_per_s.0, least(&series, point.rpo_s.0));
            prop_assert_eq!(point.journal_bytes.0, at_link(&series, point.link_bytes_per_s.0).0);
        }
        for rule in curve.rules_of_thumb.iter().filter(|rule| rule.link_bytes_per_s.0 > 0) {
            prop_assert_eq!((rule.journal_bytes.0, rule.worst_recovery_point_s.unwrap().0), at_link(&series, rule.link_bytes_per_s.0));
        }
    }
}
