//! Tables that no known program wrote.

use crate::support::*;
use lagline_engine::Question;
use lagline_engine::import::{DateOrder, DecimalMark, ImportOptions, TimeUnit};
use lagline_engine::units::Seconds;

/// Rows apart by `|`.
fn csv(text: &str) -> String {
    text.replace('|', "\n") + "\n"
}

#[track_caller]
fn check(text: &str, bytes: &[u64], note: &str) {
    let workload = load(csv(text), &ImportOptions::default()).unwrap();
    assert_eq!(workload.series().bytes(), bytes, "{text}");
    assert!(note.is_empty() || has_note(&workload.summary(), note), "{:#?}", workload.summary().notes);
}

#[track_caller]
fn asks(text: &str, question: Question, answer: ImportOptions, total: u64) {
    assert_eq!(read(csv(text)).unwrap_err().question, Some(question));
    assert_eq!(load(csv(text), &answer).unwrap().series().total().0, total);
}

#[test]
fn units_in_headings() {
    let headings = [
        ("write_bytes", 2),
        ("DiskWriteBytes", 2),
        ("Write MB/s", 20 * MB),
        ("write_MBps", 20 * MB),
        ("WRITE_MB_S", 20 * MB),
        ("writes (KiB/s)", 20_480),
        ("wkB/s", 20_480),
        ("wr_sec/s", 10_240),
        ("Write [Mbit/s]", 2_500_000),
        ("WriteBytesPerSecond", 20),
        ("bytes written per second", 20),
        ("書き込み(MB/秒)", 20 * MB),
        ("Schreibrate (MB/s)", 20 * MB),
        ("written GB", 2_000 * MB),
        ("sectors written", 1_024),
        ("temp_db (MB/s)", 20 * MB),
    ];
    for (heading, bytes) in headings {
        check(&format!("time,{heading}|0,2|10,2"), &[bytes, bytes], "");
    }
    for heading in ["value", "write_mbps", "write throughput MB", "Write IOPS"] {
        asks(&format!("time,{heading}|0,2|10,2"), Question::Unit, unit("IOPS x 4KiB"), 163_840);
    }
    check("time,db,log|s,MB/s,kB/s|0,1,2|10,3,4", &[10_020_000, 30_040_000], "");
}

#[test]
fn only_writes_are_counted_and_only_once() {
    check("time,read MB/s,write MB/s,write latency ms,write IOPS|0,9,1,9,9|1,9,2,9,9", &[MB, 2 * MB], "unused_columns");
    check("time,a (B/s),b (B/s),Total (B/s)|0,1,2,3|1,4,9,13", &[3, 13], "excluded_layer");
    check("time,device,kB_wrtn/s,kB_wrtn|0,sda,1,10|10,sda,2,20", &[10_240, 20_480], "");
    check("time,write IOPS,avg write size (KiB)|0,10,4|1,20,8", &[40_960, 163_840], "");
    assert_eq!(read(csv("time,read MB/s|0,1|1,2")).unwrap_err().question, Some(Question::Columns));
}

#[test]
fn one_row_per_volume_and_time() {
    let summary = read(csv("time,host,lun,write_bytes|0,a,1,5|0,a,2,6|0,b,1,7|10,a,1,1|10,a,2,1|10,b,1,1")).unwrap();
    assert_eq!(included(&summary), [("a/1", 6), ("a/2", 7), ("b/1", 8)]);
    check("Timestamp,Sum,Unit|2024-03-14T10:00:00Z,5,Bytes|2024-03-14T10:05:00Z,2,Kilobytes", &[5, 2_000], "");
    check("time,direction,MB/s|0,read,9|0,write,1|1,read,9|1,write,2", &[MB, 2 * MB], "");
}

#[test]
fn single_ios() {
    check("timestamp,op,offset,size|0.1,W,0,4096|0.2,R,0,512|2.5,write,8192,512", &[4_096, 0, 512], "");
    check(
        "time,rw,bytes|2024-03-14 10:00:00.5,w,100|2024-03-14 10:00:00.7,w,100|2024-03-14 10:00:01,r,9",
        &[200, 0],
        "",
    );
    asks("time,op,size|0,W,8|1,W,16", Question::Unit, unit("sectors"), 12_288);
    assert_eq!(read(csv("time,op,bytes|0,1,512|1,0,512")).unwrap_err().question, Some(Question::Columns));
}

#[test]
fn running_totals() {
    check("time,node_disk_written_bytes_total|0,100|10,300|20,700|30,50|40,60", &[200, 400, 50, 10], "counter_reset");
    check("time,write bytes counter|0,4294967000|10,4294967200|20,104", &[200, 200], "counter_reset");
    asks("time,bytes written|0,10|1,20|2,35|3,50|4,80|5,81", Question::Unit, unit("B counter"), 71);
}

#[test]
fn every_spelling_of_time() {
    let pairs = [
        "2024-03-14T23:59:00Z|2024-03-15T00:00:00Z",
        "2024-03-15T08:59:00+09:00|2024-03-14T19:00:00-0500",
        "14/03/2024 23:59|15/03/2024 00:00",
        "3/14/24 11:59 PM|3/15/24 12:00 AM",
        "14.03.2024 23.59.00|15.03.2024 00.00.00",
        "2024年3月14日 23時59分|2024年3月15日 0時00分",
        "2024/03/14 午後 11:59:00|2024/03/15 午前 12:00:00",
        "14-Mar-2024 23:59|15-MAR-24 00:00",
        "Thu Mar 14 23:59:00 UTC 2024|Fri Mar 15 00:00:00 UTC 2024",
        "45365.999305556|45366",
        "1710460740|1710460800",
        "1710460740000|1710460800000",
        "1710460740000000|1710460800000000",
        "1710460740000000000|1710460800000000000",
        "133549343400000000|133549344000000000",
        "20240314235900|20240315000000",
    ];
    for pair in pairs {
        let summary = read(csv(&format!("time,write_bytes|{},2", pair.replace('|', ",1|")))).expect(pair);
        assert_eq!(summary.clock.show_period(summary.period), "2024-03-14 23:59:00 to 2024-03-15 00:01:00", "{pair}");
    }
    check("time,write_bytes|23:59:00,1|00:00:00,2|00:01:00,3", &[1, 2, 3], "");
    check("date,time,write_bytes|2024-03-14,23:59:00,1|2024-03-15,00:00:00,2", &[1, 2], "");
    check("time,write_bytes|31-12 23:59,1|01-01 00:00,2", &[1, 2], "no_year");
}

#[test]
fn what_is_truly_ambiguous_is_asked() {
    check("time,write_bytes|01/02/2024 23:59,1|02/02/2024 00:00,2|02/02/2024 00:01,3", &[1, 2, 3], "");
    check("time,write_bytes|01/02/2024 10:00,1|01/02/2024 10:01,2", &[1, 2], "date_order");
    let day_first = ImportOptions { date_order: Some(DateOrder::DayFirst), ..ImportOptions::default() };
    asks("date,write B/s|01/02/2024,1|02/02/2024,1", Question::DateOrder, day_first, 172_800);
    assert_eq!(read(csv("date,write_bytes|13/02/2024,1|02/14/2024,1")).unwrap_err().code, "mixed_dates");

    let comma = ImportOptions { decimal_mark: Some(DecimalMark::Comma), ..ImportOptions::default() };
    asks("time;write kB|0;1.234|1;2", Question::DecimalMark, comma.clone(), 1_236_000);
    asks("time;write kB|0;1,234|1;2", Question::DecimalMark, comma, 3_234);
    check("time;write kB|0;1.234|1;2,5", &[1_234_000, 2_500], "");
    check("time,write kB|0,\"1,234\"|1,\"1,000,000\"", &[1_234_000, 1_000 * MB], "");

    asks(
        "time (ms),write B/s|1710460740,1|1710460750,1",
        Question::TimeUnit,
        ImportOptions { time_unit: Some(TimeUnit::Seconds), ..ImportOptions::default() },
        20,
    );
    let ten = ImportOptions { sample_interval: Some(Seconds(10)), ..ImportOptions::default() };
    asks("write B/s|1|2", Question::SampleInterval, ten.clone(), 30);
    asks("time,write B/s|10:00,1|10:00,2|10:00,3|10:01,4|10:01,5|10:01,6", Question::SampleInterval, ten, 210);
}

#[test]
fn faults_in_time_are_mended_and_reported() {
    check("time,write B/s|0,1|10,1|20,1|60,2|70,1", &[10, 10, 10, 0, 0, 0, 20, 10], "gap");
    check("time,write B/s|0,1|10,2|10,2|20,3", &[10, 20, 30], "repeated_time");
    check("time,write B/s|0,1|10,-5|20,3|30,1e15|40,1", &[10, 0, 30, 0, 10], "impossible_value");
    check("time,write B/s|0,1|10,oops|20,3|30,1|40,1", &[10, 0, 30, 10, 10], "skipped_lines");
    check(
        "time,write B/s|1710460740,1|1710460750,2|4294967295,3|1710460770,4|1710460780,5",
        &[10, 20, 30, 40, 50],
        "stray_time",
    );
    check(
        "time,write_bytes|2024-10-27 02:00,1|2024-10-27 02:30,2|2024-10-27 02:00,3|2024-10-27 02:30,4|2024-10-27 03:00,1",
        &[1, 2, 3, 4, 1],
        "clock_change",
    );
    check(
        "time,write B/s|0,1|10,1|20,1|30,1|40,1|50,2|70,2|90,2|110,2",
        &[[10; 5], [20; 5]].concat().into_iter().chain([20; 3]).collect::<Vec<_>>(),
        "",
    );
}

#[test]
fn a_gap_does_not_lower_the_mean() {
    let summary = read(csv("time,write B/s|0,4|10,4|20,4|100,4|110,4")).unwrap();
    assert_eq!((summary.mean_bytes_per_s.0, summary.measured_s.0, summary.duration_s.0), (4, 50, 120));
}

#[test]
fn a_drifting_sampler_does_not_blur_a_burst() {
    let rows: Vec<String> =
        (0..400).map(|row| format!("{},{}", row * 300 + row, if row == 150 { 1_000 } else { 0 })).collect();
    let workload = load(csv(&format!("time,write_bytes|{}", rows.join("|"))), &ImportOptions::default()).unwrap();
    assert_eq!(workload.series().bytes().iter().max(), Some(&1_000));
}

#[test]
fn unusable_files_get_their_cause() {
    let cases: [(&[u8], &str); 10] = [
        (b"", "empty"),
        (b" \r\n\r\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0", "picture"),
        (b"Dear customer\nplease find the trace attached\n", "not look like a write trace"),
        (b"time,write_bytes\n", "no rows"),
        (b"time,write_bytes\n0,0\n1,0\n", "no writes"),
        (b"time,write MB/s\n0,1,5\n1,2,5\n", "line 2: The row has 3 cells"),
        (
            b"time,write_bytes\n0,1\n1,2\n2,2\ntime,read_bytes\n3,1\n4,1\n5,1\n6,1\n",
            "line 5: A header with other columns",
        ),
        (b"time,write_bytes\n0,1\n1,\"2\n2,3\n", "line 3: A quotation mark"),
        (b"\x1f\x8b\x08\0\0\0\0\0\0\x03abc", "damaged"),
    ];
    for (bytes, cause) in cases {
        let message = read(bytes).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn columns_that_repeat_the_writes_are_not_volumes() {
    check("time,Avg Write B/s,Max Write B/s,Min Write B/s|0,2,5,1|1,3,5,1", &[2, 3], "unused_columns");
    check("time,Write B/s,Write Cache MB|0,2,500|1,3,500", &[2, 3], "unused_columns");
    check("time,Written (B),Cumulative written (B)|0,6,6|1,9,15|2,2,17", &[6, 9, 2], "unused_columns");
    check("Timestamp,SampleCount,Average,Sum,Unit|0,5,10,50,Bytes|1,5,12,60,Bytes", &[50, 60], "");
    check(
        "time,Volume,Metric,Value|0,v,Write B/s,1|0,v,Read B/s,2|1,v,Write B/s,3|1,v,Read B/s,2",
        &[1, 3],
        "excluded_layer",
    );
    check(",Read B/s,,Write B/s,|time,a,b,a,b|0,9,9,1,2|1,9,9,3,5", &[3, 8], "");
    check(
        "time,a Write IOPS,b Write IOPS,b Write Size (B),a Write Size (B)|0,100,10,100,10|1,1,1,1,1",
        &[2_000, 2],
        "",
    );
    let mixed = "time,Volume,Metric,Value|0,v,Write data,1|0,v,Write IOPS,70|0,v,Write latency,9|1,v,Write data,3|1,v,Write IOPS,70|1,v,Write latency,9";
    assert_eq!(load(csv(mixed), &unit("B/s")).unwrap().series().bytes(), [1, 3]);
    for unclear in ["time,Write IOPS,Volume Size (GB)|0,1,500|1,2,500", "time,Write bytes (thousands)|0,1|1,2"] {
        assert_eq!(read(csv(unclear)).unwrap_err().question, Some(Question::Unit));
    }
}

#[test]
fn a_volumes_name_does_not_switch_it_off() {
    for names in [
        ["C:", "R:", "W:"],
        ["us-east-db", "ms-sql", "net-share"],
        ["vdi01", "sql-01", "exch-01"],
        ["h1 sda", "h2 sda1", "h3 dm-0"],
    ] {
        let header = names.map(|name| format!("{name} (B/s)")).join(",");
        check(&format!("time,{header}|0,4,2,1|1,16,8,0"), &[7, 24], "");
    }
    check("time,Drive,B/s|0,R,2|0,W,4|1,R,1|1,W,8", &[6, 9], "");
    check("time,Pool,LUN,Write B/s|0,p1,1,10|0,p2,1,3|1,p1,1,20|1,p2,1,4", &[13, 24], "");
}

#[test]
fn the_right_time_column_is_found_or_asked_about() {
    check("Date,Hour,Write B/s|2024-03-14,23,1|2024-03-15,0,2", &[3_600, 7_200], "");
    check(
        "Report date,Time,Write B/s|2024-04-01,2024-03-14 10:00:00,1|2024-04-01,2024-03-14 10:01:00,2",
        &[60, 120],
        "",
    );
    for clock in ["10.00,1|10.15,1|10.30,1", "0000,1|0100,1|0200,1"] {
        assert_eq!(read(csv(&format!("Time,Write B/s|{clock}"))).unwrap_err().question, Some(Question::TimeUnit));
    }
}
