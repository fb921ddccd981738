//! Files that are easy to read wrongly: their units, their times, and writes that they show twice.

use crate::support::*;
use lagline_engine::Question;
use lagline_engine::import::{ImportOptions, without_spare_logs};
use lagline_engine::project::Extras;
use lagline_engine::workload::Summary;
use proptest::prelude::*;

const START: i64 = 1_742_202_000;
const BANNER: &str = "Linux 5.15 (db) \t03/17/2025 \t_x86_64_\t(4 CPU)\n\n";

#[track_caller]
fn check(text: &str, total: u64, note: &str) -> Summary {
    let summary = read(text).unwrap();
    assert_eq!(summary.total_write_bytes.0, total, "{:#?}", summary.notes);
    assert!(note.is_empty() || has_note(&summary, note), "{:#?}", summary.notes);
    assert!(!has_note(&summary, "skipped_lines"), "{:#?}", summary.notes);
    summary
}

/// A row every 10 s.
fn table<T: ToString>(columns: &[(&str, &[T])]) -> String {
    let row = |at: usize| columns.iter().map(|(_, values)| format!(",{}", values[at].to_string())).collect::<String>();
    let rows: String = (0..columns[0].1.len()).map(|at| format!("{}{}\n", START + 10 * at as i64, row(at))).collect();
    format!("time{}\n{rows}", columns.iter().map(|(name, _)| format!(",{name}")).collect::<String>())
}

fn iostat(devices: &[(&str, [u64; 4])]) -> String {
    let report = |at: usize| {
        let rate = |rates: &[u64; 4]| at.checked_sub(1).map_or(999, |at| rates[at]);
        let rows: String = devices.iter().map(|(name, rates)| format!("{name} 1.00 {}.00\n", rate(rates))).collect();
        format!("03/17/2025 09:00:{at}0\nDevice tps kB_wrtn/s\n{rows}\n")
    };
    BANNER.to_owned() + &(0..5).map(report).collect::<String>()
}

fn counted(text: &str) -> Vec<String> {
    included(&read(text).unwrap()).into_iter().map(|(name, _)| name.to_owned()).collect()
}

#[test]
fn a_given_unit_settles_what_a_heading_leaves_open() {
    let total = |heading: &str, given: &str| {
        let summary = load(table(&[(heading, &[1, 3, 2])]), &unit(given)).unwrap().summary();
        (summary.total_write_bytes.0, has_note(&summary, "units_differ"))
    };
    assert_eq!(total("written bytes", "B/s"), (60, false));
    assert_eq!(total("write kB/s", "KiB/s"), (61_440, false));
    assert_eq!(total("write MB", "MiB/s"), (60 << 20, false));
    // This one may be for another file.
    assert_eq!(total("write kB/s", "B"), (60_000, true));
}

#[test]
fn every_word_of_a_unit_counts_or_is_asked_about() {
    let file = |heading: &str| table(&[(heading, &[3, 1, 4, 2])]);
    for heading in ["Writes per second (kB)", "Write/s (kB)", "書き込み量/秒 (kB)", "K: write kB/s", "LUN 2 kB/s"]
    {
        check(&file(heading), 100_000, "");
    }
    for heading in ["Write M Bytes/sec", "Write (10^6 bytes/s)", "Write (100 KB/s)", "Write sectors/s (4096 B)"] {
        assert_eq!(read(file(heading)).unwrap_err().question, Some(Question::Unit), "{heading}");
    }
    let mixed = table(&[("lun1 write (B/s)", &[3, 1, 4]), ("lun2 write", &[5, 9, 2]), ("lun1 writes", &[7, 7, 7])]);
    assert_eq!(read(&mixed).unwrap_err().question, Some(Question::Unit));
    assert_eq!(load(&mixed, &unit("B/s")).unwrap().summary().total_write_bytes.0, 240);
}

#[test]
fn blktraces_codes_in_a_table() {
    let codes = ["W", "R", "WS", "RM", "RA", "WM", "FF", "N", "DS", "FWFS", "D"];
    let rows: String = codes.iter().zip(START..).map(|(code, time)| format!("{time},{code},0,512\n")).collect();
    check(&format!("time,op,offset,size\n{rows}"), 4 * 512, "");
}

fn together(files: &[&str], offset: Option<&str>) -> Summary {
    let mut extras = Extras::default();
    extras.utc_offset = offset.map(|offset| offset.parse().unwrap());
    summary_of(files, &ImportOptions::default(), &extras)
}

#[test]
fn a_local_file_beside_one_in_utc() {
    let local = "time,a write B/s\n2025-03-17 18:00:00,5\n2025-03-17 18:00:10,7\n";
    let utc = table(&[("b write B/s", &[1, 2])]);
    for (offset, seconds) in [(None, 9 * 3_600 + 20), (Some("+09:00"), 20)] {
        let both = together(&[local, &utc], offset);
        assert_eq!((both.duration_s.0, has_note(&both, "zone_shared")), (seconds, true));
    }
    let titles = ["Time zone: JST\ntime", "Timezone,UTC+09:00\ntime", "Time zone: (UTC+09:00) Osaka\ntime"];
    for start in titles.into_iter().chain(["Time (UTC + 09:00)"]) {
        assert_eq!(together(&[&local.replacen("time", start, 1), &utc], None).duration_s.0, 20, "{start}");
    }
}

#[test]
fn daily_files_settle_one_anothers_date_order() {
    let day = |day: u64| format!("time,write B/s\n{day}/03/2025 09:00:00 AM,{day}\n{day}/03/2025 09:00:10 AM,7\n");
    let all = together(&[&day(11), &day(12), &day(13)], None);
    assert_eq!((all.duration_s.0, has_note(&all, "date_order")), (2 * 86_400 + 20, false));
}

#[test]
fn what_several_files_may_repeat_is_warned_of() {
    let hosts = [[30, 10, 41], [2, 70, 10], [32, 80, 51]].map(|rates| table(&[("write B/s", &rates)]));
    let warns = |files: &[&str]| has_note(&together(files, None), "possible_total");
    assert!(warns(&[&hosts[0], &hosts[1], &hosts[2]]) && !warns(&[&hosts[0], &hosts[1]]));
    let report = |hour| format!("03/17/2025 0{hour}:00:00\nDevice tps kB_wrtn/s\nsda 1.00 {hour}.00\n\n");
    let iostat = BANNER.to_owned() + &(1..5).map(report).collect::<String>();
    let rows: String = (2..5).map(|hour| format!("0{hour}:00:00 dev8-0 1.00 {hour}.00\n")).collect();
    let sar = format!("{BANNER}01:00:00 DEV tps wkB/s\n{rows}");
    assert!(warns(&[&iostat, &sar]) && !warns(&[&iostat, &sar.replace("/17/", "/18/")]));
}

#[test]
fn names_that_only_resemble_devices_are_counted() {
    for names in [["HDD1", "SR1", "SR2"], ["vdi01", "fd01", "sql01"], ["vdi", "vdi2", "vdi3"], ["SSD", "HDD", "HDD2"]] {
        let [a, b, c] = names.map(|name| format!("{name} (B/s)"));
        assert_eq!(counted(&table(&[(&a, &[90, 70, 80, 60]), (&b, &[3, 1, 4, 1]), (&c, &[2, 7, 1, 8])])), names);
    }
    let apart = read(iostat(&[("sda", [90, 10, 90, 10]), ("dm-0", [20, 30, 20, 30])])).unwrap();
    let beside = read(iostat(&[("dev8-0", [90, 70, 80, 60]), ("dev252-0", [20, 30, 20, 30])])).unwrap();
    assert!(has_note(&apart, "doubtful_layer") && has_note(&beside, "doubtful_layer"));
}

#[test]
fn totals_and_means_under_other_names() {
    let beside = |others: &[(&str, &[u64])]| {
        counted(&table(&[&[("a (B/s)", &[30, 10, 41, 15][..]), ("b (B/s)", &[2, 70, 10, 8])], others].concat()))
    };
    assert_eq!(beside(&[("Array total (B/s)", &[33, 79, 52, 22])]), ["a", "b"]);
    assert_eq!(beside(&[("Array total (B/s)", &[3, 9, 2, 2])]).len(), 3);
    assert_eq!(beside(&[("Average (B/s)", &[16, 40, 25, 11])]), ["a", "b"]);
    assert_eq!(beside(&[("Total (B/s)", &[99; 4]), ("Grand total (B/s)", &[99; 4])]), ["Total"]);

    let luns: Vec<Vec<u64>> = (1..=14).map(|lun| (0..9).map(|at| (lun * 37 + at * at * lun) % 101).collect()).collect();
    let pool = |luns: &[Vec<u64>]| (0..9).map(|at| luns.iter().map(|lun| lun[at]).sum()).collect();
    let all = [luns.clone(), vec![pool(&luns[..6]), pool(&luns[6..])]].concat();
    let names: Vec<String> = (0..16).map(|at| format!("v{at:02} (B/s)")).collect();
    let columns: Vec<(&str, &[u64])> = names.iter().zip(&all).map(|(name, values)| (&**name, &**values)).collect();
    assert_eq!(counted(&table(&columns)).len(), 14);
}

#[test]
fn writes_below_the_axis_and_counters_that_step_back() {
    check(&table(&[("write B/s", &[0, -4, -2])]), 60, "negative_writes");
    check(&table(&[("a write B/s", &[0, -1, -1]), ("b write B/s", &[1, 1, 1])]), 30, "impossible_value");
    check(&table(&[("write_bytes_total", &[9_000, 9_010, 0, 0, 9_040, 9_050])]), 50, "counter_reset");
    check(
        &table(&[("write_bytes_total", &[500, 600, 590, 700, 800, 801, 802, 803, 804, 805, 806, 5])]),
        321,
        "counter_reset",
    );
    assert_eq!(
        read(table(&[("write_bytes_total", &[1, 5, 2, 6, 3, 7, 4, 8])])).unwrap_err().question,
        Some(Question::Unit)
    );
    check(&iostat(&[("sda", [1, 214_748_364, 2, 3])]), 61_440, "impossible_value");
    // An array that writes so much all the time is believed.
    check(&iostat(&[("sda", [214_748_364; 4])]), 214_748_364 * 40_960, "");
    check(&iostat(&[("sda", [1; 4])]).replace("kB_wrtn/s", "kB_w+d/s"), 40_960, "discards_counted");
}

#[test]
fn the_unit_of_dstat_and_of_iostats_json_follows_the_version() {
    let dstat = |title: &str, command: &str| {
        format!(
            "{title}\n\"Cmdline:\",\"{command}\",,\"Date:\",\"31 Dec 2024 23:59:40 JST\"\n\"system\",\"dsk/total\",\n\"time\",\"read\",\"writ\"\n31-12 23:59:40,0,9\n31-12 23:59:50,0,8\n01-01 00:00:00,0,8\n"
        )
    };
    let dool = |version: &str| format!("\"dool {version} CSV output\"");
    assert_eq!(check(&dstat(&dool("1.3.2"), "dool -td"), 20, "in_bits").period.to.0, 1_735_657_200);
    check(&dstat(&dool("1.3.2"), "dool --bytes -td"), 160, "");
    check(&dstat(&dool("1.1.0"), "dool -td"), 160, "");
    check(&dstat("", "pcp-dstat -td"), 160 << 10, "");
    assert_eq!(read(dstat("", "dool -td")).unwrap_err().question, Some(Question::Unit));
    let later = dstat("", "dool -td").replace("dsk/total", "dsk/sda").replace("31 Dec 2024 23:59", "01 Jan 2025 00:09");
    let later = later.replace("31-12 23:59", "01-01 00:09").replace("01-01 00:00:00", "01-01 00:10:00");
    check(&(dstat(&dool("1.3.2"), "dool -td") + &later), 40, "total_fills_in");

    for (field, total) in [(8, 163_840), (16, 163_840)] {
        let report = |at: u32| {
            format!(
                r#"{{"timestamp": "03/17/2025 09:00:{at}0", "disk": [{{"disk_device": "sda", "w/s": 2, "wkB/s": {field}, "wareq-sz": 4}}]}}"#
            )
        };
        check(
            &format!(
                r#"{{"sysstat": {{"hosts": [{{"nodename": "db", "statistics": [{}]}}]}}}}"#,
                [0, 1, 2].map(report).join(",")
            ),
            total,
            "",
        );
    }
}

#[test]
fn a_sample_of_sar_or_nmon_lasts_from_the_reading_before_it() {
    let sar = |lines: &str| {
        let line = |line: &str| match line.split_once(' ') {
            Some((time, "restart")) => format!("{time}:00 LINUX RESTART\n"),
            Some((time, rate)) => format!("{time}:00 sda 1.00 {rate}.00\n"),
            None => format!("\n{line}:00 DEV tps wkB/s\n"),
        };
        BANNER.to_owned() + &lines.split('|').map(line).collect::<String>()
    };
    check(&sar("09:08|09:10 5|09:20 1|09:30 1"), (600 + 1_200) << 10, "");
    check(&sar("09:00|09:10 1"), 600 << 10, "");
    check(&sar("09:00|09:10 1|09:30 2|09:40 1|09:50 1"), (1_800 + 2_400) << 10, "long_sample");
    check(&sar("09:00|09:10 1|09:20 1|11:02 restart|11:10|11:20 1"), 1_800 << 10, "gap");
    check(&sar("01:30|01:40 1|01:50 1|03:00 1|03:10 1"), 2_400 << 10, "gap");
    let terse = check(&sar("09:00|09:10 1|09:10|09:20|09:30|09:40 2"), 1_800 << 10, "");
    assert!(!has_note(&terse, "gap") && terse.duration_s.0 == 2_400);

    let snapshots = [("09:00:01", 900), ("09:05:01", 1), ("09:10:01", 2), ("09:15:01", 1)];
    let rows = (1..)
        .zip(snapshots)
        .map(|(at, (time, rate))| format!("ZZZZ,T000{at},{time},17-MAR-2025\nDISKWRITE,T000{at},{rate}.0\n"));
    let nmon = check(
        &format!("AAA,progname,nmon\nAAA,time,09:00.00\nDISKWRITE,Disk Write KB/s,sda\n{}", rows.collect::<String>()),
        2_100 << 10,
        "",
    );
    assert_eq!(nmon.interval_s.0, 300);
}

#[test]
fn iostat_with_times_before_its_lines_with_zeros_or_from_cron() {
    let plain = iostat(&[("sda", [1, 2, 3, 4])]);
    let stamped = |stamp: &dyn Fn(usize) -> String| {
        let mut reports = 0usize;
        let line = |line: &str| {
            reports += usize::from(line.starts_with("Device"));
            format!("{} {line}\n", stamp(reports.saturating_sub(1)))
        };
        plain.lines().filter(|line| !line.starts_with("03/")).map(line).collect::<String>()
    };
    let forms = [
        stamped(&|at| format!("2025-03-17 09:00:{at}0")),
        stamped(&|at| format!("Mar 17 09:00:{at}0")),
        stamped(&|at| format!("[Mon Mar 17 18:00:{at}0 JST 2025] |")),
        stamped(&|at| (START + 10 * at as i64).to_string()),
        plain.replace("03/17/2025 09:00:", "17422020"),
        "\0".repeat(99_999) + &plain.replace("03/17/2025 09:00:30", &("\0".repeat(4_000) + "03/17/2025 09:00:30")),
    ];
    for text in forms {
        assert_eq!(check(&text, 102_400, "since_boot").period.from.0, START, "{}", text.trim_matches('\0'));
    }
    let cron = |banner: &str| {
        let run = |at: u64| {
            format!(
                "{banner}03/17/2025 09:0{at}:00\nDevice tps kB_read/s kB_wrtn/s kB_wrtn\nsda 1.00 0.00 10.00 {}\n\n",
                90_000 + at * at * 60
            )
        };
        (0..6).map(run).collect::<String>()
    };
    check(&cron(BANNER), 1_500 << 10, "since_boot");
    assert!(read(cron("")).unwrap_err().message.contains("Every report here is the average since boot"));
    let two_hosts = plain.clone() + &plain.replace("(db)", "(web)").replace("sda 1.00 4", "sda 1.00 5");
    check(&two_hosts, 215_040, "");
}

#[test]
fn stated_zones_put_files_on_one_clock() {
    let perfmon = "\"(PDH-CSV 4.0) (Tokyo Standard Time)(-540)\",\"\\\\a\\PhysicalDisk(0)\\Disk Write Bytes/sec\"\n03/17/2025 18:00:10,1\n03/17/2025 18:00:20,2\n";
    let local = "time,write B/s\n2025-03-17 18:00:00,5\n2025-03-17 18:00:10,3\n";
    for text in [
        perfmon,
        &local.replace("time", "time (JST)"),
        &local.replace("0,", "0 JST,"),
        &local.replace("time", "Time UTC+9"),
    ] {
        assert_eq!(read(text).unwrap().period.from.0, START, "{text}");
    }
    for (shares_zone, seconds) in [(true, 20), (false, 9 * 3_600 + 20)] {
        let mut extras = Extras::default();
        extras.hosts.shares_zone = shares_zone;
        let both = summary_of(&[perfmon, local], &ImportOptions::default(), &extras);
        assert_eq!((both.duration_s.0, has_note(&both, "zone_shared")), (seconds, shares_zone));
    }
}

#[test]
fn blkparse_and_fio_keep_their_writes() {
    let event = |time: &str| format!("8,0 0 1 {time} 9 C W 8 + 8 [x]\n");
    let text = ["0.000000000", "2.500000000", "1266874889.670000000", "1266874889.680000000", "18446744073.700000000"]
        .map(event)
        .concat();
    assert_eq!(check(&text, 20_480, "stray_time").duration_s.0, 3);
    check(&format!("{text}Skips: 2 forward (12 -  33.3%)\n"), 20_480, "lost_events");
    assert!(!has_note(&read(format!("{text}Skips: 0 forward (0 -   0.0%)\n")).unwrap(), "lost_events"));

    let job =
        |late: i64| (1..=3).map(|at| format!("{}, {at}, 1, 0, 0\n", (START + at) * 1_000 + late)).collect::<String>();
    check(&(job(0) + &job(2)), 12 << 10, "");
    check(
        &(0..9).map(|at| format!("{}, 900, 1, 4096, {}, 0\n", at * 100, at * 4_096)).collect::<String>(),
        9 * 4_096,
        "",
    );
    let logs = vec!["a_bw.1.log", "a_iops.1.log", "a_clat.1.log", "a_iops.2.log", "b_lat.log"];
    assert_eq!(without_spare_logs(logs, |name| name.to_string()), ["a_bw.1.log", "a_iops.2.log", "b_lat.log"]);
    let zipped = crate::resaved::zip(&[("a_bw.1.log", job(0).as_bytes()), ("a_iops.1.log", job(0).as_bytes())]);
    assert_eq!(load(zipped, &ImportOptions::default()).unwrap().summary().total_write_bytes.0, 6 << 10);
}

#[test]
fn what_writes_more_than_its_supposed_parent_does_not_lie_on_it() {
    let (little, much) = ([1, 1, 1, 1], [50, 90, 10, 30]);
    assert_eq!(
        counted(&iostat(&[("dev8-0", little), ("dev252-0", much), ("dev253-0", [40, 80, 9, 20])])),
        ["dev8-0", "dev252-0"]
    );
    assert_eq!(counted(&iostat(&[("dev8-0", much), ("dev252-0", little), ("dev252-16", little)])).len(), 3);
    assert_eq!(counted(&iostat(&[("nvme0c0n1", much), ("nvme0n1", [0; 4])])), ["nvme0c0n1", "nvme0n1"]);
    assert_eq!(counted(&iostat(&[("nvme0c0n1", much), ("nvme0n1", much)])), ["nvme0n1"]);
    assert_eq!(counted(&iostat(&[("sda", [90, 0, 0, 0]), ("dm-0", [0, 0, 50, 0])])), ["sda", "dm-0"]);
    assert_eq!(counted(&iostat(&[("ata-X_1", much), ("ata-X_1-part1", much)])), ["ata-X_1"]);
}

#[test]
fn a_series_that_is_the_sum_of_others_repeats_them() {
    let (a, b, sum) = ([10, 20, 40, 20], [5, 15, 5, 20], [15, 35, 45, 40]);
    assert_eq!(counted(&iostat(&[("sda", a), ("sdb", b), (" data", sum)])), ["sda", "sdb"]);
    assert_eq!(counted(&iostat(&[("c1", a), ("c1t0d0", a), ("c2t0d0", a)])), ["c1t0d0", "c2t0d0"]);
    let named = |names: [&str; 3], columns: [[u64; 4]; 3]| {
        let names = names.map(|name| format!("{name} write (B/s)"));
        counted(&table(&[0, 1, 2].map(|at| (&*names[at], &columns[at][..])))).concat().replace(" write", ";")
    };
    assert_eq!(named(["sda", "vg-root", "vg-data"], [sum, a, b]), "sda;");
    assert_eq!(named(["db.sda", "db.sda1", "db.dm_0"], [sum, a, b]), "db.sda;");
    assert_eq!(named(["sda", "sdb", "striped"], [a, b, sum]), "sda;sdb;");
    assert_eq!(named(["farm", "web", "mail"], [sum, a, b]), "web;mail;");
    // These add up by chance, or are disks.
    assert_eq!(named(["a", "b", "c"], [[1; 4], [2; 4], [3; 4]]), "a;b;c;");
    assert_eq!(named(["a", "b", "c"], [a, a.map(|it| 2 * it), a.map(|it| 3 * it)]), "a;b;c;");
    assert_eq!(named(["sda", "sdb", "sdc"], [a, b, sum]), "sda;sdb;sdc;");
}

proptest! {
    #![proptest_config(seeded(150))]

    /// Whatever is found or passed over among many volumes, the writes must come to those of the true ones.
    #[test]
    fn a_group_among_many_volumes_is_found_and_no_other_is(
        volumes in prop::collection::vec(prop::collection::vec(1..100_000u64, 16), 3..40),
        first: prop::sample::Index, length in 2..9usize, is_before: bool,
    ) {
        let first = first.index(volumes.len() - 1);
        let end = volumes.len().min(first + length);
        let group: Vec<u64> = (0..16).map(|row| volumes[first..end].iter().map(|values| values[row]).sum()).collect();
        let names: Vec<String> = (0..volumes.len()).map(|at| format!("v{at} write bytes")).collect();
        let mut columns: Vec<(&str, &[u64])> = names.iter().map(String::as_str).zip(volumes.iter().map(Vec::as_slice)).collect();
        let written: u64 = volumes.iter().flatten().sum();
        prop_assert_eq!(read(table(&columns)).unwrap().total_write_bytes.0, written);
        columns.insert(if is_before { first } else { end }, ("group write bytes", &group));
        prop_assert_eq!(read(table(&columns)).unwrap().total_write_bytes.0, written);
    }
}
