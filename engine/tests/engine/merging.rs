//! Several files, and the user's selection from them.

use crate::support::*;
use lagline_engine::import::ImportOptions;
use lagline_engine::units::{Period, Seconds};
use lagline_engine::workload::{Selection, Workload};
use proptest::prelude::*;
use std::rc::Rc;

const NOON: i64 = 1_710_417_600;

fn table(volume: &str, start: i64, step: i64, values: &[u64]) -> String {
    let rows: String =
        (0..).zip(values).map(|(row, value)| format!("{},{value}\n", NOON + start + row * step)).collect();
    format!("time,{volume} (B)\n{rows}")
}

fn together(files: &[&str], selection: Selection) -> Rc<Workload> {
    load_all(&files.iter().map(|text| text.as_bytes()).collect::<Vec<_>>(), &ImportOptions::default(), selection)
        .unwrap()
}

#[track_caller]
fn check(files: &[&str], bytes: &[u64], volumes: usize, note: &str) {
    let workload = together(files, Selection::default());
    assert_eq!((workload.series().bytes(), workload.summary().volumes.len()), (bytes, volumes));
    assert!(note.is_empty() || has_note(&workload.summary(), note), "{:#?}", workload.summary().notes);
}

#[test]
fn files_are_more_time_or_more_volumes_and_repeats_count_once() {
    let first = table("a", 0, 10, &[10, 50, 30]);
    check(&[&table("a", 30, 10, &[7, 8]), &first], &[10, 50, 30, 7, 8], 1, "");
    check(&[&first, &table("a", 60, 10, &[7, 8])], &[10, 50, 30, 0, 0, 0, 7, 8], 1, "gap");
    check(&[&first, &table("b", 0, 10, &[1, 2, 3])], &[11, 52, 33], 2, "");
    check(&[&first, &first], &[10, 50, 30], 1, "duplicate_samples");
    check(&[&first, &table("a", 10, 10, &[50, 30, 9])], &[10, 50, 30, 9], 1, "duplicate_samples");
    check(&[&first, &table("a", 0, 10, &[1, 2, 3])], &[11, 52, 33], 2, "same_name");
    check(&[&first, &table("b", 0, 30, &[300, 3])], &[110, 150, 130, 1, 1, 1], 2, "not_concurrent");
    check(&[&first, &table("b", 3, 10, &[1, 100, 1])], &[11, 150, 31], 2, "");
}

#[test]
fn a_per_io_trace_cut_in_the_middle_of_a_second_loses_nothing() {
    check(&["0,0,512,w,0.5\n0,0,512,w,1.2\n", "0,0,512,w,1.7\n0,0,512,w,2.5\n"], &[512, 1_024, 512], 1, "");
}

#[test]
fn the_selection_switches_volumes_and_picks_time() {
    let (a, b) = (table("a", 0, 10, &[10, 50, 30]), table("b", 1_000, 10, &[1, 2, 3]));
    let aligned = Selection { align_starts: true, ..Selection::default() };
    assert_eq!(together(&[&a, &b], aligned.clone()).series().bytes(), [11, 52, 33]);
    assert_eq!(
        together(&[&a, &b], Selection { switches: [("a".to_owned(), false)].into(), ..Selection::default() })
            .series()
            .bytes(),
        [1, 2, 3]
    );
    let part = together(&[&a, &b], Selection { range: Some(Period::new(NOON + 10, NOON + 20)), ..aligned });
    assert_eq!(included(&part.summary()), [("a", 50), ("b", 2)]);
}

#[test]
fn too_many_intervals_are_refused_or_avoided() {
    let year = table("a", 0, 86_400, &[5, 1].repeat(200));
    assert_eq!(
        load_all(&[year.as_bytes()], &ImportOptions::default(), every(1)).err().unwrap().code,
        "too_many_intervals"
    );
    let sparse: String = (0..400).map(|day| format!("0,0,512,w,{}.5\n", day * 86_400)).collect();
    assert_eq!(read(sparse).unwrap().interval_s, Seconds(15));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn resampling_keeps_every_byte(files in prop::collection::vec((0..200i64, 1..90i64, prop::collection::vec(1..100_000u64, 2..5)), 1..4), interval in 1..200u64) {
        let texts: Vec<String> = files.iter().enumerate().map(|(index, (start, step, values))| table(&format!("v{index}"), *start, *step, values)).collect();
        let workload = together(&texts.iter().map(String::as_str).collect::<Vec<_>>(), every(interval));
        prop_assert_eq!(workload.series().total().0, files.iter().flat_map(|file| &file.2).sum::<u64>());
    }

    #[test]
    fn uneven_samples_keep_every_byte(rows in prop::collection::vec((1..400i64, 1..100_000u64), 2..40)) {
        let mut time = NOON * 10;
        let body: String = rows.iter().map(|(step, bytes)| { time += step; format!("{}.{},{bytes}\n", time / 10, time % 10) }).collect();
        let workload = load(format!("time,value\n{body}"), &unit("B")).unwrap();
        prop_assert_eq!(workload.series().total().0, rows.iter().map(|row| row.1).sum::<u64>());
    }
}
