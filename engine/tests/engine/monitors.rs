//! The exports of monitoring systems, arrays and clouds, written from their descriptions, and the archives around them.

use crate::resaved::{gzip, zip};
use crate::support::*;
use lagline_engine::Question;
use lagline_engine::import::{ImportOptions, import};
use lagline_engine::workload::Summary;
use serde_json::{Value, json};

const START: i64 = 1_742_202_000;
const RATES: [u64; 6] = [0, 10, 30, 20, 50, 10];

fn rows(row: impl Fn(usize, u64) -> String) -> String {
    RATES.iter().enumerate().map(|(minute, rate)| row(minute, *rate)).collect()
}

fn each(point: impl Fn(String, u64) -> Value) -> Vec<Value> {
    RATES.iter().enumerate().map(|(minute, rate)| point(format!("2025-03-17T09:0{minute}:00+00:00"), *rate)).collect()
}

/// 7,200 bytes for each of `times`, as a running total.
fn counter(labels: Value, times: u64) -> Value {
    let total = |minute: usize| RATES[..=minute].iter().sum::<u64>() * 60 * times + 5_000;
    let values: Vec<Value> = (0..6).map(|at| json!([START + 60 * at as i64, total(at).to_string()])).collect();
    json!({"metric": labels, "values": values})
}

fn prometheus(series: &[Value]) -> String {
    json!({"status": "success", "data": {"resultType": "matrix", "result": series}}).to_string()
}

fn disk(device: &str, job: &str) -> Value {
    json!({"__name__": "node_disk_written_bytes_total", "instance": "db:9100", "device": device, "job": job})
}

fn powercli(entity: &str, instance: &str, metric: &str, times: u64) -> String {
    let row = |minute, rate: u64| {
        let id = entity.replace("app", "VirtualMachine-vm-").replace("esx", "HostSystem-host-");
        format!(
            "\"{}\";\"17.03.2025 09:0{minute}:00\";\"{metric}\";\"KBps\";\"{}\";\"{id}\";\"60\";\"{instance}\"\n",
            rate * times,
            &entity[..4]
        )
    };
    rows(row).lines().rev().map(|line| format!("{line}\n")).collect()
}

const POWERCLI: &str = "#TYPE Sample\n\"Value\";\"Timestamp\";\"MetricId\";\"Unit\";\"Entity\";\"EntityId\";\"IntervalSecs\";\"Instance\"\n";

fn influx(field: &str, value: impl Fn(usize) -> u64) -> String {
    let body = rows(|at, _| format!(",,0,2025-03-17T09:0{at}:00Z,{},{field},diskio,db,sda\n", value(at)));
    format!(
        "#datatype,string,long,dateTime:RFC3339,long,string,string,string,string\n,result,table,_time,_value,_field,_measurement,host,name\n{body}\n"
    )
}

fn collectl(columns: &str, row: impl Fn(u64) -> String) -> String {
    let body = rows(|minute, rate| format!("20250317 18:0{minute}:00 {}\n", row(rate)));
    format!(
        "####\n# Host:  db  DaemonOpts: \n# Date: 20250317-175900  Secs: 1 TZ: +0900\n####\n#Date Time {columns}\n{body}"
    )
}

fn azure(name: &str, unit: &str, series: Value) -> Value {
    let id = format!(
        "/subscriptions/0/providers/Microsoft.Compute/virtualMachines/app/providers/Microsoft.Insights/metrics/{name}"
    );
    json!({"id": id, "name": {"value": name}, "timeseries": series, "unit": unit})
}

type Sample = (&'static str, String, Vec<(&'static str, u64)>);

/// Each format with a file, and its volumes where a unit of B/s is given for those that have none.
pub fn samples() -> Vec<Sample> {
    let reads = json!({"__name__": "node_disk_read_bytes_total", "instance": "db:9100", "device": "sda"});
    let series = [(disk("sda", "a"), 1), (disk("dm-0", "a"), 1), (disk("sda", "b"), 1), (reads, 9)];
    let mut datapoints =
        each(|time, rate| json!({"Timestamp": time, "Sum": rate * 60, "Average": 4_096, "Unit": "Bytes"}));
    datapoints.swap(0, 4);
    let statistics = format!("{:#}", json!({"Datapoints": datapoints, "Label": "VolumeWriteBytes"}));
    let lun = |lun: &str| {
        let data = each(|time, rate| json!({"average": rate, "count": null, "timeStamp": time}));
        json!({"data": data, "metadatavalues": [{"name": {"value": "lun"}, "value": lun}]})
    };
    let all = json!([{"data": each(|time, rate| json!({"timeStamp": time, "total": rate * 120}))}]);
    let metrics = [
        azure("Data Disk Write Bytes/sec", "BytesPerSecond", json!([lun("0"), lun("1")])),
        azure("Disk Write Bytes", "Bytes", all),
    ];
    let history = |at: usize| json!({"itemid": "7", "clock": (START + 60 * at as i64).to_string(), "value": RATES[at].to_string(), "ns": "5"});
    let aix = |minute, rate| {
        format!(
            "Disks: xfers read write queue time\n----\n %tm bps tps bread bwrtn rps\n act\nhdisk0 1.0 9.0K 1.0 2.0K {rate}.0K 3.0 23:5{minute}:00\n\nAdapter: xfers time\nfcs0 1.0 9.0K 1.0 2.0K 9.0M 3.0 23:5{minute}:00\n"
        )
    };
    let zpool = |minute, rate: u64| {
        format!(
            "{}\n capacity operations bandwidth\npool alloc free read write read write\n---- ----\ntank 1T 2T 0 5 0 {rate}K\n  mirror-0 1T 2T 0 5 0 {rate}K\nlogs - - - - - -\n",
            START + 60 * minute as i64
        )
    };
    let hitachi = |name: &str| {
        format!("\"No.\",\"time\",\"{name}\"\n")
            + &rows(|at, rate| format!("\"{at}\",\"2025/03/17 09:0{at}\",{}\n", if at == 5 { -1 } else { rate as i64 }))
    };
    let vms = [
        ("app1", "", "virtualdisk", 1),
        ("app1", "scsi0:0", "virtualdisk", 1),
        ("app1", "", "disk", 2),
        ("app2", "", "disk", 3),
        ("esx1", "", "disk", 9),
    ];
    let vms = vms
        .map(|(entity, instance, kind, times)| powercli(entity, instance, &format!("{kind}.write.average"), times))
        .concat();
    vec![
        ("prometheus", prometheus(&series.map(|(labels, times)| counter(labels, times))), vec![("sda", 7_200)]),
        ("cloudwatch", statistics.repeat(2), vec![("VolumeWriteBytes", 7_200), ("VolumeWriteBytes #2", 7_200)]),
        (
            "azure",
            json!({"interval": "0:01:00", "value": metrics}).to_string(),
            vec![("Data Disk 0", 7_200), ("Data Disk 1", 7_200)],
        ),
        ("zabbix-json", json!({"result": ([3, 0, 5, 1, 4, 2].map(history))}).to_string(), vec![("7", 7_200)]),
        (
            "zabbix",
            "itemid,clock,value,ns\n".to_owned()
                + &rows(|at, rate| format!("7,{},{rate},9{at}\n", START + 60 * at as i64)),
            vec![("7", 7_200)],
        ),
        (
            "powercli",
            format!("{POWERCLI}{vms}{}", powercli("app1", "", "cpu.usage.average", 7)),
            vec![("app1/scsi0:0", 7_200 << 10), ("app2/all disks (disk)", 21_600 << 10)],
        ),
        ("influx", influx("read_bytes", |_| 99) + &influx("write_bytes", |at| RATES[at]), vec![("sda", 7_200)]),
        (
            "collectl",
            collectl("[DSK:sda]Name [DSK:sda]WKBytes [DSK]WriteKBTot", |rate| format!("sda {rate} {rate}")),
            vec![("sda", 7_200 << 10)],
        ),
        ("aix-iostat", rows(aix), vec![("hdisk0", 7_200_000)]),
        ("zpool", rows(zpool), vec![("tank", 7_200 << 10)]),
        (
            "hitachi",
            format!("LDEV_Write_TransRate.csv\nSerial number : 1\n\n{}{}", hitachi("00:01"), hitachi("00:02")),
            vec![("00:01", 6_600), ("00:02", 6_600)],
        ),
    ]
}

fn as_rates(text: impl AsRef<[u8]>) -> Summary {
    load(text, &unit("B/s")).unwrap().summary()
}

#[test]
fn each_export_gives_its_writes_once() {
    for (format, text, volumes) in samples() {
        let summary = as_rates(&text);
        assert_eq!((&*summary.format, included(&summary)), (format, volumes));
        assert!(!has_note(&summary, "skipped_lines"), "{format}: {:#?}", summary.notes);
        let asks = ["zabbix", "zabbix-json", "hitachi", "influx"].contains(&format);
        assert_eq!(read(&text).err().and_then(|problem| problem.question), asks.then_some(Question::Unit), "{format}");
    }
}

#[test]
fn spaces_in_and_around_headings_change_nothing() {
    for (format, text, volumes) in samples().into_iter().filter(|it| ["powercli", "influx", "hitachi"].contains(&it.0))
    {
        let summary = as_rates(text.replace(',', ", ").replace("Id\"", " Id \""));
        assert_eq!((&*summary.format, included(&summary)), (format, volumes));
    }
}

#[test]
fn only_the_value_of_a_long_table_is_written() {
    let row = |at, rate| ["a", "b"].map(|disk| format!("2025-03-17 09:0{at}:00,{disk},{rate},59.5\n")).concat();
    let summary = as_rates("time,disk,value,period\n".to_owned() + &rows(row));
    assert_eq!(included(&summary), [("a", 7_200), ("b", 7_200)]);
}

#[test]
fn series_with_one_name_stay_apart() {
    let total = |text: String| as_rates(text).total_write_bytes.0;
    let guest = |id: &str| json!({"__name__": "pve_disk_written_bytes_total", "instance": "pve", "id": id});
    assert_eq!(total(prometheus(&[counter(guest("qemu/100"), 5), counter(guest("qemu/101"), 1)])), 6 * 7_200);
    assert_eq!(total(prometheus(&[counter(disk("sda", "web"), 2), counter(disk("sda", "db"), 1)])), 3 * 7_200);
    let item =
        |id: u64| rows(|at, rate| format!("{id},sda write,{},{}\n", START + 60 * at as i64 + id as i64, rate * id));
    assert_eq!(total(format!("itemid,name,clock,value\n{}{}", item(1), item(17))), 18 * 7_200);

    let series = json!([{"data": each(|time, rate| json!({"timeStamp": time, "total": rate}))}]);
    let machine = json!({"value": [azure("Disk Write Bytes", "Bytes", series)]}).to_string();
    let both = as_rates(machine.clone() + &machine.replace("subscriptions/0", "subscriptions/1"));
    assert_eq!((both.total_write_bytes.0, both.duration_s.0), (240, 360));

    let labelled = |statistic: &str| json!({"Label": format!("vol-1 VolumeWriteBytes {statistic}"), "Timestamps": each(|time, _| json!(time)), "Values": RATES});
    let export = |series: &[Value]| read(json!({"MetricDataResults": series}).to_string());
    assert_eq!(included(&export(&[labelled("Sum"), labelled("Maximum")]).unwrap()), [("vol-1", 120)]);
    assert!(export(&[labelled("Average")]).unwrap_err().message.contains("statistic Sum"));
}

#[test]
fn levels_in_files_of_their_own_count_once() {
    let total = |files: &[String]| summary_of(files, &unit("B/s"), &Default::default()).total_write_bytes.0;
    let level = |entity, kind| POWERCLI.to_owned() + &powercli(entity, "a", &format!("{kind}.write.average"), 1);
    let files = [level("app1", "virtualdisk"), level("app1", "disk"), level("esx1", "disk")];
    assert_eq!([total(&files), total(&files[1..]), total(&files[2..])], [7_200 << 10; 3]);

    let array = |name: &str| {
        let body = rows(|at, rate| format!("{at},2025/03/17 09:0{at},{rate}\n"));
        format!("Serial number : 1\nNo.,time,{name}\n{body}")
    };
    assert_eq!(total(&[array("CL1-A.02(EXCH-MB).0000"), array("00:01"), array("CL1-A")]), 7_200);
}

#[test]
fn what_an_export_leaves_open_is_asked_and_what_it_lacks_is_named() {
    let unnamed = prometheus(&[counter(json!({"device": "sda"}), 1)]);
    assert_eq!(read(&unnamed).unwrap_err().question, Some(Question::Unit));
    assert!(has_note(&as_rates(&unnamed), "rising_values") && has_note(&as_rates(&unnamed), "smoothed"));
    let ruled = prometheus(&[counter(json!({"__name__": "node:written_bytes:rate5m"}), 1)]);
    assert_eq!(read(ruled).unwrap_err().question, Some(Question::Unit));
    assert_eq!(included(&read(influx("write_bytes", |at| 100 * at as u64)).unwrap()), [("sda", 500)]);

    let whole = prometheus(&[counter(disk("sda", "a"), 1)]);
    let averages = json!({"Label": "VolumeWriteBytes", "Datapoints": each(|time, _| json!({"Timestamp": time, "Average": 4_096, "Unit": "Bytes"}))});
    let peaks =
        azure("Disk Write Bytes", "Bytes", json!([{"data": each(|time, _| json!({"timeStamp": time, "maximum": 5}))}]));
    let refused = [
        (whole[..whole.len() - 30].to_owned(), "ends midway"),
        (r#"{"status":"error","error":"too many points"}"#.to_owned(), "too many points"),
        (prometheus(&[json!({"metric": disk("sda", "a"), "value": [START, "5"]})]), "one moment"),
        (averages.to_string(), "--statistics Sum"),
        (json!({"value": [peaks]}).to_string(), "--aggregation Total"),
        (format!("{POWERCLI}{}", powercli("app1", "", "disk.read.average", 1)), "virtualdisk.write.average"),
        (
            "LU_Read_TransRate.csv\n\"No.\",\"time\",\"a\"\n1,2025/03/17 09:00,5\n2,2025/03/17 09:01,5\n".to_owned(),
            "not the data written",
        ),
        (r#"{"rows": [1, 2]}"#.to_owned(), "Prometheus, CloudWatch"),
        (format!("{{\"metric\":{}", "[".repeat(100_000)), "128 deep"),
    ];
    for (text, cause) in refused {
        let problem = load(&text, &unit("B/s")).err().unwrap();
        assert!(problem.message.contains(cause), "{problem}");
    }
}

#[test]
fn json_may_be_one_line_of_any_length() {
    let values: Vec<String> = (0..800_000).map(|at| format!("[{},\"{}\"]", START + at, 1_000_000 + at * 3)).collect();
    let text = prometheus(&[json!({"metric": disk("sda", "a"), "values": "HERE"})])
        .replace("\"HERE\"", &format!("[{}]", values.join(",")));
    assert!(text.len() > lagline_engine::import::limits::LINE_BYTES);
    assert_eq!(included(&read(text).unwrap()), [("sda", 799_999 * 3)]);
}

#[test]
fn roll_ups_are_warned_of_and_never_counted_beside_finer_samples() {
    let row = |second: i64, length: i64| format!("1,{},disk.write.average,vm,{length}\n", START + second);
    let export = |rows: String| read(format!("Value,Timestamp,MetricId,Entity,IntervalSecs\n{rows}")).unwrap();
    let coarse: String = (1..=8).map(|at| row(at * 1_800, 1_800)).collect();
    let fine: String = (1..=180).map(|at| row(6 * 1_800 + at * 20, 20)).collect();
    for summary in [export(coarse.clone()), export(coarse + &fine)] {
        assert!(summary.total_write_bytes.0 == 8 * 1_800 * 1_024 && has_note(&summary, "rolled_up"), "{summary:#?}");
    }
    assert!(!has_note(&export(fine), "rolled_up"));
}

#[test]
fn a_total_in_one_file_and_its_disks_in_another_count_once() {
    let (disks, total) =
        (collectl("[DSK:sda]WKBytes", |rate| rate.to_string()), collectl("[DSK]WriteKBTot", |rate| rate.to_string()));
    let summary = summary_of(&[disks, total], &ImportOptions::default(), &Default::default());
    assert_eq!((included(&summary), summary.period.to.0), (vec![("sda", 7_200 << 10)], START + 300));
}

/// With a long name in GNU's way where it needs one.
pub fn tar(files: &[(&str, &[u8])]) -> Vec<u8> {
    let member = |name: &str, kind: u8, bytes: &[u8]| {
        let mut header = [0; 512];
        let fields = [
            (0, &name[..name.len().min(100)]),
            (124, &format!("{:011o}", bytes.len())),
            (148, "        "),
            (257, "ustar  "),
        ];
        fields.iter().for_each(|(at, text)| header[*at..][..text.len()].copy_from_slice(text.as_bytes()));
        header[156] = kind;
        let sum = format!("{:06o}\0", header.iter().map(|byte| u32::from(*byte)).sum::<u32>());
        header[148..155].copy_from_slice(sum.as_bytes());
        [&header, bytes, &vec![0; bytes.len().next_multiple_of(512) - bytes.len()]].concat()
    };
    let file = |(name, bytes): &(&str, &[u8])| {
        let long = if name.len() > 100 { member("././@LongLink", b'L', name.as_bytes()) } else { Vec::new() };
        [long, member(name, if name.ends_with('/') { b'5' } else { b'0' }, bytes)].concat()
    };
    [files.iter().flat_map(file).collect(), vec![0; 1_024]].concat()
}

fn table(count: u64) -> String {
    "time,write bytes\n".to_owned()
        + &(0..count).map(|at| format!("{},{}\n", START + at as i64, 1_000 + at * 7_919 % 9_000)).collect::<String>()
}

#[test]
fn a_tar_is_read_like_a_zip() {
    let (text, long) = (table(9), format!("{}/db.csv.gz", "x".repeat(120)));
    let files = [
        ("logs/", &b""[..]),
        ("logs/.perf/web.csv", text.as_bytes()),
        (&long, &gzip(text.as_bytes())),
        ("logs/._web.csv", b"x"),
        (".git/HEAD", b"x"),
        ("logo.png", b"\x89PNG"),
    ];
    let seen = |bytes: &[u8]| read(bytes).map(|it| (it.files, it.notes)).unwrap();
    assert_eq!(seen(&gzip(&tar(&files))), seen(&zip(&files)));
    let (files, notes) = seen(&tar(&files));
    assert!(files.len() == 2 && notes.iter().all(|note| note.code != "unread_entry"));
}

#[test]
fn an_archive_that_ends_early_gives_its_whole_lines_and_says_so() {
    let text = table(3_000);
    let sums: Vec<u64> =
        (0..3_000).scan(0, |sum, at| Some(*sum + 1_000 + at * 7_919 % 9_000).inspect(|it| *sum = *it)).collect();
    let packed = gzip(text.as_bytes());
    for end in (packed.len() / 2..packed.len()).step_by(211).chain([packed.len() - 1]) {
        let summary = read(&packed[..end]).unwrap();
        assert!(sums.contains(&summary.total_write_bytes.0) && has_note(&summary, "cut_short"), "{end}");
    }
    let mut spoilt = packed.clone();
    spoilt[packed.len() - 6] ^= 1;
    assert!([&spoilt[..], &packed[..20]].iter().all(|bytes| read(bytes).unwrap_err().code == "damaged"));
    let joined = [packed, gzip(b"1742205000,7\n"), vec![0; 99]].concat();
    assert_eq!(read(joined).unwrap().total_write_bytes.0, sums[2_999] + 7);

    let whole = tar(&[("a.csv", text.as_bytes()), ("b.csv", text.as_bytes())]);
    let problem = import("t", &whole[..whole.len() / 4], &ImportOptions::default()).sources.unwrap_err();
    assert!(problem.message.contains("any files after this point are missing"));
}

#[test]
fn hidden_sheets_are_not_read() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (value, is_hidden) in [(500, true), (5, false)] {
        let sheet = workbook.add_worksheet();
        sheet
            .write_row(0, 0, ["time", "write bytes"])
            .unwrap()
            .write_row_matrix(1, 0, [[0, value], [9, value]])
            .unwrap();
        sheet.set_active(!is_hidden).set_hidden(is_hidden);
    }
    let summary = read(workbook.save_to_buffer().unwrap()).unwrap();
    assert!(summary.total_write_bytes.0 == 10 && has_note(&summary, "hidden_sheet"));
}
