//! Formats and versions for which no real file is at hand, written from their descriptions.

use crate::real_files::capture;
use crate::support::*;
use lagline_engine::Question;
use lagline_engine::import::{ImportOptions, Mapping, import};
use lagline_engine::workload::Summary;

#[track_caller]
fn check(text: &str, format: &str, seconds: u64, volumes: &[(&str, u64)]) -> Summary {
    let summary = read(text).unwrap();
    assert_eq!((&*summary.format, summary.duration_s.0, &included(&summary)[..]), (format, seconds, volumes));
    summary
}

#[test]
fn per_io_layouts() {
    check(
        "0,20941264,8192,W,0.551706\n1,3436288,15872,r,0.554041\n1,3436288,512,w,9.5\n",
        "spc",
        10,
        &[("0", 8_192), ("1", 512)],
    );
    check(
        "3,W,4096,8192,1577808000000626\n3,R,0,4096,1577808001000000\n7,W,0,512,1577808004999999\n",
        "alibaba",
        5,
        &[("3", 8_192), ("7", 512)],
    );
    check(
        "1538323200,12345,8,1,1063\n1538323200,99,16,0,1063\n1538323203,7,2,1,1064\n",
        "tencent",
        4,
        &[("1063", 4_096), ("1064", 1_024)],
    );
    let systor = "Timestamp,Response,IOType,LUN,Offset,Size\n1455591600.006,0.0002,W,2,4096,1024\n1455591600.5,,,2,0,512\n1455591601.25,0.1,R,2,0,512\n";
    assert!(has_note(&check(systor, "systor", 2, &[("2", 1_024)]), "skipped_lines"));
}

#[test]
fn blkparse_counts_one_step_of_each_write() {
    let step =
        |device: &str, action: &str, rest: &str| format!("{device}  1  1  0.500000000  42  {action}  {rest} [x]\n");
    let disk: String = ["Q", "G", "I", "D", "R", "D", "C"].map(|action| step("8,0", action, "WS 100 + 8")).concat();
    let text = disk
        + &step("8,0", "C", "D 0 + 2048")
        + &step("8,0", "D", "FWS")
        + &step("8,32", "Q", "W 0 + 16")
        + &step("253,0", "Q", "W 0 + 8");
    check(&text, "blkparse", 1, &[("8,0", 4_096), ("8,32", 8_192)]);
}

fn counters(names: &[&str], values: &str) -> String {
    let header: Vec<String> = names.iter().map(|name| format!(r#""\\host\{name}""#)).collect();
    let row = |second: u32| format!("\"03/14/2024 10:00:{second}.000\",{values}\n");
    format!("\"(PDH-CSV 4.0) (UTC)(0)\",{}\n{}{}", header.join(","), row(10), row(20))
}

#[test]
fn perfmon_counts_one_level() {
    let writes = |object: &str| format!(r"{object}\Disk Write Bytes/sec");
    let all = ["LogicalDisk(C:)", "PhysicalDisk(0 C:)", "PhysicalDisk(0 C:)", "PhysicalDisk(_Total)"].map(writes);
    check(&counters(&all.each_ref().map(String::as_str), "5,5,5,5"), "perfmon", 20, &[("0 C:", 100)]);
    check(
        &counters(&[&writes("LogicalDisk(C:)"), r"Process(sql)\IO Write Bytes/sec"], "5,9"),
        "perfmon",
        20,
        &[("C:", 100)],
    );
    check(&counters(&[&writes("PhysicalDisk(_Total)")], "7"), "perfmon", 20, &[("_Total", 140)]);
    check(
        &counters(&[&writes("PhysicalDisk(0 C:)"), &writes("PhysicalDisk(_Total)")], "5,8"),
        "perfmon",
        20,
        &[("_Total", 160)],
    );
    check(
        &counters(&[r"PhysicalDisk(0)\Disk Writes/sec", r"PhysicalDisk(0)\Avg. Disk Bytes/Write"], "3,4096"),
        "perfmon",
        20,
        &[("0", 245_760)],
    );
}

#[test]
fn translated_perfmon_goes_through_a_mapping() {
    let text = counters(
        &[r"Physikalischer Datenträger(0 C:)\Bytes gelesen/s", r"Physikalischer Datenträger(0 C:)\Bytes geschrieben/s"],
        r#""1,5","2,5""#,
    );
    let first = import("log", text.as_bytes(), &ImportOptions::default());
    assert_eq!(first.sources.unwrap_err().question, Some(Question::Columns));
    let mapping = Mapping { values: vec![2], ..first.reading.unwrap().mapping.unwrap() };
    let summary = load(&text, &ImportOptions { mapping: Some(mapping), ..ImportOptions::default() }).unwrap().summary();
    assert_eq!(included(&summary), [("0 C:", 50)]);
}

#[test]
fn esxtop_counts_the_guests_single_disks_among_15000_columns() {
    let levels = [
        "Physical Disk Adapter(vmhba0)",
        "Physical Disk SCSI Device(naa.1)",
        "Virtual Disk(db)",
        "Virtual Disk(db:scsi0:0)",
        "Virtual Disk(db:scsi0:1)",
    ];
    let names: Vec<String> = levels
        .iter()
        .map(|level| format!(r"{level}\MBytes Written/sec"))
        .chain((0..15_000).map(|cpu| format!(r"Vcpu({cpu})\% Used")))
        .collect();
    let text =
        counters(&names.iter().map(String::as_str).collect::<Vec<_>>(), &format!("3,3,3,1,2{}", ",0.5".repeat(15_000)));
    check(&text, "esxtop", 20, &[("db:scsi0:0", 20 << 20), ("db:scsi0:1", 40 << 20)]);
}

#[test]
fn grafana_as_columns_and_as_rows() {
    check(
        "\"Time\",\"sda\",\"dm-0\"\n2024-03-14 10:00:00,1.5 MB/s,1.5 MB/s\n2024-03-14 10:01:00,500 kB/s,500 kB/s\n2024-03-14 10:02:00,0 B/s,0\n",
        "grafana",
        180,
        &[("sda", 120 * MB)],
    );
    let rows = "sep=;\nSeries;Time;Value\nsda write;2024-03-14T10:00:00+01:00;1.250\nsda write;2024-03-14T10:01:00+01:00;null\nsda write;2024-03-14T10:02:00+01:00;2\nsda write;2024-03-14T10:03:00+01:00;2\nsda read;2024-03-14T10:00:00+01:00;9\n";
    assert_eq!(included(&load(rows, &unit("kB/s")).unwrap().summary()), [("sda write", 315_000)]);
}

#[test]
fn iostat_of_other_versions_and_systems() {
    let old = |time: &str, value: &str| {
        format!("Time: {time}\nDevice:  tps  Blk_read/s  Blk_wrtn/s\ncciss/c0d0p1\n  1,00  0,00  {value}\n\n")
    };
    check(
        &[old("11:59:50 PM", "99,00"), old("12:00:00 AM", "2,00"), old("12:00:10 AM", "0,50")].concat(),
        "iostat",
        20,
        &[("cciss/c0d0p1", 12_800)],
    );
    let aix = |time: &str, kilobytes: u32| {
        format!(
            "Disks:  % tm_act  Kbps  tps  Kb_read  Kb_wrtn  time\nhdisk0  0.0  1.0  1.0  0  {kilobytes}  {time}\n\n"
        )
    };
    check(
        &[aix("10:00:00", 999), aix("10:01:00", 8), aix("10:02:00", 4)].concat(),
        "iostat",
        120,
        &[("hdisk0", 12_288)],
    );
    // With -z an idle device is not listed, which is not a gap.
    let terse = |second: u32, rows: &str| format!("14.03.2024 10:00:{second}\nDevice  w/s  wkB/s\n{rows}\n");
    let text = [
        terse(10, "sda 1 9\n"),
        terse(20, "sda 1 1\nsda1 1 1\n"),
        terse(30, ""),
        terse(40, "sda 1 2\nnvme0n1 1 4\nnvme0n1p2 1 4\n"),
    ]
    .concat();
    assert!(!has_note(&check(&text, "iostat", 30, &[("sda", 30_720), ("nvme0n1", 40_960)]), "gap"));
}

#[test]
fn iostat_json_that_was_stopped_midway() {
    let whole = capture("iostat.json");
    let summary = read(&whole[..whole.len() - 200]).unwrap();
    assert!(has_note(&summary, "cut_off_line"));
    assert_eq!(summary.duration_s.0, 5);
}

#[test]
fn sar_past_midnight_and_in_other_locales() {
    let twelve = "Linux 5.4 (h) \t03/14/2024 \t_x86_64_\t(2 CPU)\n\n11:40:00 PM DEV tps wkB/s\n11:50:00 PM sda 1.00 1.00\n12:00:00 AM sda 1.00 2.00\n12:10:00 AM sda 1.00 3.00\nAverage: sda 1.00 2.00\n";
    check(twelve, "sar", 1_800, &[("sda", 6 * 600 * 1_024)]);
    let japanese = "Linux 5.4 (h) \t2024年03月14日 \t_x86_64_\t(2 CPU)\n\n10時00分00秒 tps wkB/s DEV\n10時10分00秒 1.00 1.00 sda\n10時20分00秒 1.00 2.00 sda\n平均値: 1.00 1.50 sda\n";
    check(japanese, "sar", 1_200, &[("sda", 3 * 600 * 1_024)]);
    assert!(
        read("Linux 5.4 (h) 03/14/24 _x86_64_ (2 CPU)\n\n10:00:00 CPU %user\n10:10:00 all 1.00\n")
            .unwrap_err()
            .message
            .contains("sar -d")
    );
}

#[test]
fn nmon_sorted_and_with_several_disk_sections() {
    let text = "AAA,host,h\nAAA,progname,nmon\nDISKWRITE,Disk Write KB/s h,sda\nDISKWRITE,T0001,1.0\nDISKWRITE,T0002,2.0\nDISKWRITE1,Disk Write KB/s h,sdb\nDISKWRITE1,T0001,4.0\nDISKWRITE1,T0002,0.0\nDISKWRITESERV,T0001,9\nZZZZ,T0001,10:00:00,14-MAR-2024\nZZZZ,T0002,10:00:10,14-MAR-2024\n";
    check(text, "nmon", 20, &[("sda", 30_720), ("sdb", 40_960)]);
}

#[test]
fn dstat_per_disk_over_two_runs() {
    let run = |minute: u32| {
        format!(
            "\"Dstat 0.8.0 CSV output\"\n\"Host:\",\"h\",,,,\"User:\",\"u\"\n\"system\",\"dsk/sda\",,\"dsk/total\",,\"io/total\",\n\"time\",\"dsk/sda:read\",\"dsk/sda:writ\",\"read\",\"writ\",\"read\",\"writ\"\n31-12 10:0{minute}:00,0,999,0,999,0,9\n31-12 10:0{minute}:10,0,5,0,5,0,1\n31-12 10:0{minute}:20,0,7,0,7,0,1\n31-12 10:0{minute}:30,0,8,0,8,0,1\n"
        )
    };
    check(&(run(0) + &run(5)), "dstat", 330, &[("sda", 400)]);
}

#[test]
fn fio_logs_of_several_jobs_and_of_other_measures() {
    let job = "1000, 100, 1, 0, 0\n1000, 7, 0, 0, 0\n2000, 300, 1, 0, 0\n";
    check(&job.repeat(2), "fio", 2, &[("fio job", 409_600), ("fio job 2", 409_600)]);
    let problem = |name: &str| import(name, job.as_bytes(), &ImportOptions::default()).sources.unwrap_err();
    assert!(problem("a_clat.1.log").message.contains("latency"));
    assert_eq!(problem("a_iops.1.log").question, Some(Question::Unit));
}

#[test]
fn pcp_dstat_counts_in_kibibytes() {
    let text = "\"pcp-dstat 5.0.3 CSV Output\"\n\"system\",\"dsk/total\",\n\"time\",\"dsk/total:read\",\"dsk/total:writ\"\n24-02 15:37:42,0,0\n24-02 15:37:43,0,32.500\n24-02 15:37:44,0,1\n";
    check(text, "dstat", 2, &[("total", 34_304)]);
}

#[test]
fn old_fio_puts_a_size_in_averaged_rows() {
    assert!(has_note(
        &check(
            "500, 100, 1, 4096\n1000, 300, 1, 4096\n1500, 200, 1, 4096\n2000, 200, 1, 4096\n",
            "fio",
            2,
            &[("fio job", 409_600)]
        ),
        "fio_averaged"
    ));
}

#[test]
fn virtual_disks_and_named_layers_count_once() {
    let sar = |devices: &[(&str, u32)]| {
        let rows = |time: &str| {
            devices.iter().map(|(name, sectors)| format!("{time} {name} 1.00 {sectors}.00\n")).collect::<String>()
        };
        format!("10:00:00 DEV tps wr_sec/s\n{}{}", rows("10:00:01"), rows("10:00:02"))
    };
    check(&sar(&[("dev252-0", 8), ("dev253-0", 5), ("dev253-1", 3), ("dev11-0", 0)]), "sar", 2, &[("dev252-0", 8_192)]);
    check(&sar(&[("sda", 10), ("vg_root", 7), ("luks-abc", 3)]), "sar", 2, &[("sda", 10_240)]);
    assert!(has_note(
        &check(&sar(&[("sda", 10), ("data", 7)]), "sar", 2, &[("sda", 10_240), ("data", 7_168)]),
        "unknown_device"
    ));
    let only_logical =
        counters(&[r"PhysicalDisk(0 C:)\Disk Write Bytes/sec", r"LogicalDisk(D:)\Disk Write Bytes/sec"], "1,9");
    assert!(has_note(&read(only_logical).unwrap(), "layer_exceeds_disks"));
}

#[test]
fn iostat_run_from_a_script() {
    let report = |rate: u32| format!("Device tps kB_wrtn/s kB_wrtn\nsda 1.00 {rate}.00 {rate}\n\n");
    let looped: String = (0..3)
        .map(|minute| {
            format!("Thu Mar 14 10:0{minute}:00 UTC 2024\nLinux 5.4 (h) 03/14/2024\n\n{}{}", report(999), report(2))
        })
        .collect();
    assert!(has_note(&check(&looped, "iostat", 180, &[("sda", 180 * 2_048)]), "spot_samples"));
    let watcher: String =
        (0..3).map(|minute| format!("zzz ***Thu Mar 14 10:0{minute}:00 UTC 2024\n{}", report(2))).collect();
    check(&watcher, "iostat", 120, &[("sda", 120 * 2_048)]);
}
