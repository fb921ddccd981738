use crate::support::*;
use lagline_engine::import::ImportOptions;
use lagline_engine::sizing::Design;
use lagline_engine::snapshot::*;
use lagline_engine::units::{Bytes, Period, Rate, Seconds};
use lagline_engine::workload::Selection;
use lagline_engine::{Choice, Problem, Request, Response, SnapshotQuestion};
use proptest::prelude::*;
use std::collections::BTreeSet;

fn settings(cycle: u64, chunk: u64) -> Settings {
    Settings { cycle: Seconds(cycle), chunk: Bytes(chunk), ..Settings::default() }
}

fn ask<T: TryFrom<Response, Error = Problem>>(
    files: &[&[u8]],
    selection: Selection,
    settings: Settings,
    question: SnapshotQuestion,
) -> Result<T, Problem> {
    answer(files, selection, |selection| Request::Snapshots { selection, settings, question })
}

fn cycles(file: impl AsRef<[u8]>, settings: Settings, rpo: u64) -> Snapshots {
    let question =
        SnapshotQuestion::Cycles { design: Design { rpo: Seconds(rpo), ..Design::default() }, every_cycle: true };
    ask(&[file.as_ref()], Selection::default(), settings, question).unwrap()
}

/// Writes as a volume, a second, an offset and a size, in Alibaba's layout.
fn trace(writes: &[(u8, u64, u64, u64)]) -> String {
    writes
        .iter()
        .map(|(volume, second, offset, size)| format!("{volume},W,{offset},{size},{}\n", second * 1_000_000 + 7))
        .collect()
}

/// One write of fresh data in each cycle.
fn one_per_cycle(cycle: u64, sectors: &[u64]) -> String {
    trace(&(0..).zip(sectors).map(|(index, sectors)| (0, index * cycle, 0, sectors * 512)).collect::<Vec<_>>())
}

#[test]
fn single_writes_move_with_their_file_to_anothers_zone() {
    let most = |zone: &str| {
        let rows: String = (0..4).map(|minute| format!("2025-03-17 18:0{minute}:00{zone},W,0,4096\n")).collect();
        let files = [
            format!("time,op,offset,size\n{rows}"),
            "time,op,offset,size\n2025-03-17 18:00:00+09:00,W,0,512\n2025-03-17 18:00:01+09:00,W,0,512\n".to_owned(),
        ];
        let question = SnapshotQuestion::Cycles { design: Design::default(), every_cycle: true };
        let ask = |selection| {
            Request::Snapshots { selection, settings: settings(60, 512), question }.with(&Default::default())
        };
        answer::<Snapshots>(&[files[0].as_bytes(), files[1].as_bytes()], Selection::default(), ask).unwrap()
    };
    assert_eq!(most(""), most("+09:00"));
}

#[test]
#[ignore = "needs ../shared"]
fn reference_values() {
    let cloud = shared_file("traces/cloudphysics.csv");
    let changed = |file: &[u8], cycle, chunk| cycles(file, settings(cycle, chunk), 0).total_changed_bytes.0;
    let cases = [
        (60, 4_096, 1_933_926_400),
        (900, 4_096, 1_583_624_192),
        (900, 65_536, 1_771_831_296),
        (3_600, 4_096, 1_565_937_664),
    ];
    assert_eq!(cases.map(|(cycle, chunk, _)| changed(&cloud, cycle, chunk)), cases.map(|case| case.2));
    let sweep: Sweep = ask(&[&cloud], Selection::default(), Settings::default(), SnapshotQuestion::Sweep).unwrap();
    assert_eq!(
        (sweep.written_bytes.0, sweep.rows[2].0, sweep.rows[2].1[2].0),
        (2_408_565_760, Seconds(900), 1_771_831_296)
    );
    let msr = shared_file("traces/msr-rsrch1.csv");
    assert_eq!([3_600, 86_400].map(|cycle| changed(&msr, cycle, 4_096)), [153_628_672, 129_581_056]);
    let blocks = cycles(shared_file("traces/blkparse-ext4.txt"), settings(1, 512), 0);
    assert!(
        blocks.total_changed_bytes.0 <= 251_944_960 && blocks.total_changed_bytes.0 > 240 * MB,
        "each write counts once"
    );
}

/// Snapshots at 12:00 and 12:10, each of which takes ten minutes to send.
#[test]
fn vmwares_example_breaks_a_15_minute_rpo_from_a_quarter_past() {
    let noon = 43_200;
    let file = trace(&[(0, noon - 600, 0, 599 * 512), (0, noon, 0, 599 * 512)]);
    // A second of each ten minutes is the extraction.
    let periodic = cycles(file, Settings { link: Some(Rate(512)), ..settings(600, 512) }, 900).periodic;
    assert_eq!(periodic.breaches.last(), Some(&(noon as f64 + 900.0, noon as f64 + 1_200.0)));
    assert_eq!((periodic.worst_recovery_point_s, periodic.overruns), (1_200.0, 0));
}

#[test]
fn odd_writes() {
    let far = (1 << 33) * 4_096;
    let file = trace(&[
        (0, 61, far, 4_096),
        (0, 59, 4_095, 2),
        (0, 60, far + 1, 10),
        (0, 62, 8_192, 0),
        (0, 63, 0, 1 << 40),
        (0, 64, u64::MAX / 2, 512),
        (0, 65, 0, 1),
    ]);
    let snapshots = cycles(&file, settings(60, 4_096), 0);
    assert_eq!(snapshots.cycles.iter().map(|cycle| cycle.changed_bytes.0).collect::<Vec<_>>(), [8_192, 8_192]);
    assert!(
        snapshots.notes.iter().any(|note| note.code == "absurd_offset")
            && has_note(&read(&file).unwrap(), "skipped_lines")
    );
    let difference: Difference = ask(
        &[file.as_bytes()],
        Selection::default(),
        Settings { from_snapshot: Some(1), ..settings(60, 4_096) },
        SnapshotQuestion::Difference { with_csv: true },
    )
    .unwrap();
    assert_eq!(
        difference.csv.unwrap(),
        format!("volume,offset_bytes,length_bytes\r\n\"0\",0,4096\r\n\"0\",{far},4096\r\n")
    );
}

#[test]
fn switches_ranges_and_repeated_files_are_respected() {
    let file = trace(&[(0, 0, 0, 512), (1, 10, 0, 1_024), (0, 70, 0, 2_048), (0, 100, 8_192, 512)]);
    let total = |files: &[&[u8]], selection| {
        let snapshots: Snapshots = ask(
            files,
            selection,
            settings(60, 512),
            SnapshotQuestion::Cycles { design: Design::default(), every_cycle: false },
        )
        .unwrap();
        (snapshots.total_written_bytes.0, snapshots.total_changed_bytes.0)
    };
    let file = file.as_bytes();
    assert_eq!(total(&[file, &crate::resaved::gzip(file)], Selection::default()), (4_096, 4_096));
    assert_eq!(
        total(&[file], Selection { switches: [("1".to_owned(), false)].into(), ..Selection::default() }),
        (3_072, 3_072)
    );
    assert_eq!(total(&[file], Selection { range: Some(Period::new(5, 80)), ..Selection::default() }), (3_072, 3_072));

    let mut session = session(&[file], &ImportOptions::default()).unwrap();
    let request = Request::Snapshots {
        selection: Selection { files: vec![0], ..Selection::default() },
        settings: Settings::default(),
        question: SnapshotQuestion::Sweep,
    };
    assert_eq!(session.answer(&request).unwrap_err().code, "needs_files");
}

#[test]
fn a_trace_without_offsets_is_marked_as_assumed() {
    let snapshots = cycles(
        "time,write_bytes\n0,1000\n60,3000\n120,500\n",
        Settings { overwrite_share: 0.25, ..settings(120, 4_096) },
        600,
    );
    assert_eq!(
        (snapshots.assumed, snapshots.cycles[0].changed_bytes.0, snapshots.total_changed_bytes.0),
        (true, 3_000, 3_375)
    );
}

#[test]
fn extraction_scales_with_the_volume_and_feeds_the_recovery_point() {
    let with = |method| {
        cycles(
            one_per_cycle(600, &[10, 10]),
            Settings { method, volume_size: Some(Bytes(1_024_000 * MB)), link: Some(Rate(512)), ..settings(600, 512) },
            900,
        )
    };
    assert_eq!(
        with(Method::TableScan).extractions.iter().map(|way| (way.wait_s.0, way.host_slowdown)).collect::<Vec<_>>(),
        [(60, 0.6), (240, 0.15), (2, 0.132)]
    );
    assert_eq!(
        [Method::TableScan, Method::PreExtraction, Method::SavedBitmap]
            .map(|method| with(method).periodic.worst_recovery_point_s),
        [670.0, 850.0, 612.0]
    );
}

#[test]
fn overwrites_can_make_snapshots_the_cheapest_kind() {
    // The same megabyte every second: a snapshot sends it once a cycle.
    let file = trace(&(0..3_600).map(|second| (0, second, 0, 1_024_000)).collect::<Vec<_>>());
    let question = SnapshotQuestion::Compare { design: Design { rpo: Seconds(901), ..Design::default() } };
    let comparison: Comparison = ask(&[file.as_bytes()], Selection::default(), Settings::default(), question).unwrap();
    let options: Vec<_> = comparison
        .options
        .iter()
        .flat_map(|option| &option.sized)
        .map(|sized| (sized.every_s.map(|every| every.0), sized.link_bytes_per_s.0, sized.storage_bytes.0))
        .collect();
    // The chosen cycle, and then the best. A schedule that starts a second in sends its megabyte nine times in the hour.
    let links: Vec<_> = options.iter().map(|(every, link, _)| (*every, *link)).collect();
    assert_eq!(links, [(None, 1_025_000), (Some(300), 1_025_000), (Some(60), 17_750), (Some(480), 2_575)]);
    assert!((2_048_000..4_096_000).contains(&options[3].2));
}

#[test]
fn a_cycle_that_the_trace_only_partly_fills_does_not_lower_the_link() {
    let flat: String = (0..120).map(|minute| format!("{},1000\n", minute * 60)).collect();
    let flat = format!("time,write B/s\n{flat}");
    let long = cycles(&flat, settings(43_200, 4_096), 172_800);
    assert!(
        long.least_link_bytes_per_s >= Some(Rate(1_000)) && long.notes.iter().any(|note| note.code == "partial_cycle")
    );
    assert_eq!(long.difference_store_bytes, Bytes(86_400_000));
    let question = SnapshotQuestion::Compare { design: Design { rpo: Seconds(86_400), ..Design::default() } };
    let comparison: Comparison = ask(&[flat.as_bytes()], Selection::default(), Settings::default(), question).unwrap();
    assert!(
        comparison.link_by_cycle.iter().all(|(cycle, link)| cycle.0 <= 3_600 && link.0 >= 1_000)
            && !comparison.link_by_cycle.is_empty()
    );

    let slow = Settings { method: Method::TableScan, volume_size: Some(Bytes(1_100_000 * MB)), ..settings(60, 4_096) };
    let periodic = cycles(&flat, slow, 86_400).periodic;
    assert!(!periodic.meets_rpo && !periodic.keeps_up, "an extraction of 65 s cannot keep up with a cycle of 60 s");
}

#[test]
fn the_papers_four_chunks() {
    let steps = vec![
        LessonStep::Snapshot,
        LessonStep::Write(1),
        LessonStep::Write(2),
        LessonStep::Write(1),
        LessonStep::Snapshot,
    ];
    let lesson: Lesson = answer(&[], Selection::default(), |_| Request::Lesson { steps }).unwrap();
    assert_eq!(
        (&lesson.bitmaps[0][..], &lesson.table[0][..], lesson.store.join(" ")),
        (&[true, false, false, true][..], &[0, 1, 2, 0][..], "B0 C0".to_owned())
    );
    assert!(
        lesson.differences.len() == 3
            && lesson.differences.iter().all(|(_, changed)| changed == &[false, true, true, false])
    );
}

#[derive(Clone, Debug)]
enum Action {
    Write(usize, Vec<u8>),
    Snapshot,
    Scan(usize),
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn three_methods_give_one_difference_that_rebuilds_the_newer_snapshot(actions in prop::collection::vec(prop_oneof![
        5 => (0..280usize, prop::collection::vec(any::<u8>(), 0..20)).prop_map(|(offset, data)| Action::Write(offset, data)),
        2 => Just(Action::Snapshot),
        1 => (0..150usize).prop_map(Action::Scan),
    ], 0..50)) {
        let mut volume = CowVolume::new((0..300).map(|byte| byte as u8).collect(), 3).unwrap();
        // A full copy at each snapshot, and the chunks written since the one before.
        let (mut copies, mut written) = (Vec::new(), vec![BTreeSet::new()]);
        for action in actions {
            match action {
                Action::Write(offset, data) => {
                    volume.write(offset, &data).unwrap();
                    written.last_mut().unwrap().extend((offset..offset + data.len()).map(|byte| byte / 3));
                }
                Action::Snapshot => {
                    volume.ledger.snapshot();
                    copies.push(volume.live().to_vec());
                    written.push(BTreeSet::new());
                }
                Action::Scan(entries) => volume.ledger.pre_extract(entries),
            }
        }
        prop_assert_eq!(volume.store().len() / 3, written[1..].iter().map(BTreeSet::len).sum::<usize>());
        for (older, newer) in (0..copies.len()).flat_map(|newer| (0..=newer).map(move |older| (older, newer))) {
            let expected: BTreeSet<usize> = written[older + 1..=newer].iter().flatten().copied().collect();
            for (method, ..) in Method::ALL {
                let (difference, mut copy) = (volume.ledger.difference(older, newer, *method).unwrap(), copies[older].clone());
                difference.iter().for_each(|&chunk| copy[chunk * 3..][..3].copy_from_slice(volume.read(newer, chunk).unwrap()));
                prop_assert_eq!(&copy, &copies[newer]);
                prop_assert!(difference.iter().eq(&expected));
            }
        }
    }

    #[test]
    fn changed_data_is_the_count_of_distinct_chunks(writes in prop::collection::vec((0..3u8, 0..400u64, 0..60_000u64, 1..9_000u64), 1..80), cycle in prop::sample::select(vec![7u64, 60, 120, 90]), sectors in 1..20u64) {
        let chunk = sectors * 512;
        let distinct: BTreeSet<_> = writes.iter().flat_map(|&(volume, second, offset, size)| (offset / chunk..(offset + size).div_ceil(chunk)).map(move |index| (second / cycle, volume, index))).collect();
        let (file, settings) = (trace(&writes), Settings { generations: 3, ..settings(cycle, chunk) });
        let snapshots = cycles(&file, Settings { link: Some(Rate(1 << 40)), ..settings.clone() }, 0);
        for listed in &snapshots.cycles {
            for volume in 0..3 {
                let count = distinct.iter().filter(|(own, name, _)| (*own, *name) == (listed.start_s.0 as u64 / cycle, volume)).count() as u64;
                prop_assert_eq!(listed.volumes.get(&volume.to_string()).map_or(0, |bytes| bytes.0), count * chunk);
            }
        }
        prop_assert_eq!(snapshots.total_changed_bytes.0, distinct.len() as u64 * chunk);
        let outlasts = snapshots.notes.iter().any(|note| note.code == "repeated_trace");
        if let Some(most) = snapshots.cycles.windows(3).filter(|_| !outlasts).map(|three| three.iter().map(|cycle| cycle.changed_bytes.0).sum::<u64>()).max() {
            prop_assert_eq!(snapshots.difference_store_bytes.0, most);
        }
        let map: AddressMap = ask(&[file.as_bytes()], Selection::default(), settings.clone(), SnapshotQuestion::Map).unwrap();
        prop_assert_eq!(map.cells.iter().map(|cell| cell.2.0).sum::<u64>(), snapshots.volumes.iter().find(|volume| volume.name == map.volume).unwrap().changed_bytes.0);
        let whole: Difference = ask(&[file.as_bytes()], Selection::default(), settings, SnapshotQuestion::Difference { with_csv: false }).unwrap();
        prop_assert_eq!(whole.changed_bytes.0, distinct.iter().map(|(_, volume, index)| (volume, index)).collect::<BTreeSet<_>>().len() as u64 * chunk);
    }

    /// Times are in units of 1/link seconds, so the slow judge is exact.
    #[test]
    fn the_periodic_link_holds_wherever_the_schedule_starts(writes in prop::collection::vec((0..900u64, 0..300u64, 1..200u64), 1..40), rpo in 75..400u64, overlaps in any::<bool>(), is_coarse in any::<bool>()) {
        let (method, wait) = if overlaps { (Method::PreExtraction, 8) } else { (Method::TableScan, 2) };
        // A last write far ahead makes the trace so long that its changes are gathered in steps.
        let writes = [writes, vec![(if is_coarse { 2_900_000 } else { 3_000 }, 0, 1)]].concat();
        let file = trace(&writes.iter().map(|&(second, first, count)| (0, second, first * 512, count * 512)).chain((1..29).filter(|_| is_coarse).map(|at| (0, at * 100_000, 0, 512))).collect::<Vec<_>>());
        let snapshots = cycles(file, Settings { method, volume_size: Some(Bytes(32_000 * MB)), ..settings(60, 512) }, rpo);
        let meets = |link: u64, start: u64| {
            let mut arrived = 0;
            (0..17).map(|cycle| start + cycle * 60).all(|end| {
                let within = writes.iter().filter(|write| write.0 < end && write.0 + 60 >= end);
                let bytes = within.flat_map(|&(_, first, count)| first..first + count).collect::<BTreeSet<_>>().len() as u64 * 512;
                arrived = if overlaps { u64::max((end + wait) * link, arrived) } else { u64::max(end * link, arrived) + wait * link } + bytes;
                arrived + 60 * link <= (end + rpo) * link
            })
        };
        let link = snapshots.least_link_bytes_per_s.unwrap().0;
        prop_assert!(snapshots.periodic.meets_rpo && (0..60).all(|start| meets(link, start)));
        let keeps_up = writes.iter().map(|write| write.2 * 512).sum::<u64>() / 1_500;
        prop_assert!(is_coarse || link <= keeps_up.max(100) || !(0..60).all(|start| meets(link * 3 / 4, start)), "{link} is a third too much");
    }

    #[test]
    fn the_link_with_quiesce_points_holds_wherever_they_fall(writes in prop::collection::vec(prop_oneof![1..30u64, 1..3_000u64], 2..40), every in 1..9u64, rpo in 9..25u64) {
        let file = trace(&(0..).zip(&writes).map(|(second, bytes)| (0, second, 0, *bytes)).collect::<Vec<_>>());
        let question = SnapshotQuestion::Compare { design: Design { rpo: Seconds(rpo), ..Design::default() } };
        let comparison: Comparison = ask(&[file.as_bytes()], Selection::default(), Settings { quiesce_every: Some(Seconds(every)), ..Settings::default() }, question).unwrap();
        let link = comparison.options[1].sized.as_ref().unwrap().link_bytes_per_s.0;
        let meets = |link: u64| crate::sizing::literal(&writes, 1, |_| link).iter().all(|(backlog, _)| every * link + backlog <= rpo * link);
        let less = (link * 97 / 100).min(link.saturating_sub(5));
        prop_assert!(meets(link) && (less * (writes.len() as u64) < writes.iter().sum() || !meets(less)));
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_real_trace_holds_at_the_worst_start_of_its_schedule() {
    let link =
        cycles(shared_file("traces/cloudphysics.csv"), settings(120, 4_096), 900).least_link_bytes_per_s.unwrap();
    assert!((1_151_555..1_151_555 * 11 / 10).contains(&link.0), "{link}");
}
