//! Many hosts: whose each file is, when each was measured, and what each adds to the order.

use crate::project_support::Work;
use crate::support::*;
use lagline_engine::import::{ImportOptions, Importer, import};
use lagline_engine::order::{Answer, Stage};
use lagline_engine::project::{Extras, Part, Results};
use lagline_engine::sizing::{Design, Drivers, Tier};
use lagline_engine::snapshot::Snapshots;
use lagline_engine::units::Seconds;
use lagline_engine::workload::{Estate, Summary};
use lagline_engine::{Problem, Request, Response, Session, SnapshotQuestion};
use proptest::prelude::*;
use std::io::Write;

const MONDAY: i64 = 1_709_510_400;
const HOUR: i64 = 3_600;
const DAY: i64 = 24 * HOUR;

/// A value of `u64::MAX` leaves its row out.
fn samples(start: i64, step: i64, values: &[u64]) -> String {
    let rows = (0..).zip(values).filter(|(_, value)| **value != u64::MAX);
    let rows: String = rows.map(|(row, value)| format!("{},{value}\n", MONDAY + start + row * step)).collect();
    format!("time,disk (B)\n{rows}")
}

struct Site {
    work: Work,
    extras: Extras,
}

impl Site {
    fn of<N: AsRef<str>>(files: &[(N, String)]) -> Self {
        let files: Vec<_> = files.iter().map(|(name, text)| (name.as_ref(), text.clone().into_bytes())).collect();
        Self { work: Work::of(&files, &unit("B")), extras: Extras::default() }
    }

    fn ask<T: TryFrom<Response, Error = Problem>>(&mut self, request: Request) -> T {
        self.work.ask(request.with(&self.extras)).unwrap()
    }

    fn summary(&mut self) -> Summary {
        self.ask(Request::Inspect { selection: self.work.settings.selection() })
    }

    fn estate(&mut self) -> Estate {
        let settings = &self.work.settings;
        self.ask(Request::Estate { selection: settings.selection(), tiers: settings.design.tiers.clone() })
    }

    fn hosts(&mut self) -> Vec<String> {
        let mut names: Vec<String> = self.estate().hosts.into_iter().map(|host| host.name).collect();
        names.sort();
        names
    }

    /// The mean rate of each interval, times its length.
    fn bytes(&mut self) -> Vec<u64> {
        let (summary, selection) = (self.summary(), self.work.settings.selection());
        let timeline: lagline_engine::Timeline = self.ask(Request::WriteRate { selection, window: None });
        assert_eq!(timeline.bar, summary.interval_s);
        timeline.mean_rate.iter().map(|rate| rate.0 * summary.interval_s.0).collect()
    }

    fn order(&mut self) -> Answer {
        self.ask(Request::Order {
            selection: self.work.settings.selection(),
            design: self.work.settings.design.clone(),
        })
    }

    fn called(&mut self, name: &str) -> Vec<String> {
        self.ask(Request::Volumes { selection: self.work.settings.selection(), called: name.to_owned() })
    }
}

#[test]
fn switches_and_tiers_stay_with_their_volumes_as_hosts_are_renamed_removed_and_joined() {
    let at = |seed: u64| samples(0, 60, &[seed, 5 * seed, 2 * seed]);
    let mut site = Site::of(&[("prod/web.csv", at(10)), ("prod/db.csv", at(20)), ("test/web.csv", at(30))]);
    let all = site.work.settings.files.clone();
    let follow = |site: &mut Site, files: &[usize]| {
        site.work.settings.files = files.iter().map(|at| all[*at].clone()).collect();
        let settings = Box::new(site.work.settings.clone());
        site.work.settings = site.ask(Request::Follow { settings, is_new_project: false });
        let volumes = site.estate().hosts.into_iter().flat_map(|host| host.volumes);
        let mut states: Vec<_> = volumes.map(|it| format!("{} {} {:?}", it.id, it.included, it.tier)).collect();
        states.sort();
        states
    };
    follow(&mut site, &[0, 1]);
    site.work.settings.choices.switches = [("web/disk".to_owned(), false)].into();
    let tier = |name: &str, rpo| Tier { name: name.to_owned(), rpo: Seconds(rpo), volumes: vec![name.to_owned()] };
    site.work.settings.design.tiers = vec![tier("web", 14_400), tier("db", 60)];
    assert_eq!(
        follow(&mut site, &[0, 1, 2]),
        ["db/disk true Some(1)", "prod/web/disk false Some(0)", "test/web/disk true None"]
    );
    // The other server takes the name, but neither the switch nor the tier.
    assert_eq!(follow(&mut site, &[1, 2]), ["db/disk true Some(0)", "web/disk true None"]);
    assert_eq!(site.work.settings.design.tiers, [tier("db", 60)]);

    let mut site = Site::of(&[("alpha.csv", at(10)), ("beta.csv", samples(600, 60, &[7, 8, 9])), ("db.csv", at(20))]);
    let follow = |site: &mut Site| {
        let settings = Box::new(site.work.settings.clone());
        site.work.settings = site.ask(Request::Follow { settings, is_new_project: false });
    };
    site.work.settings.choices.switches = [("alpha/disk".to_owned(), false)].into();
    site.work.settings.design.tiers = vec![tier("alpha", 14_400), tier("beta", 60)];
    follow(&mut site);
    site.extras.hosts.join(&["alpha".to_owned(), "beta".to_owned()]);
    follow(&mut site);
    assert_eq!(included(&site.summary()).len(), 2);
    assert_eq!(site.work.settings.design.tiers, [Tier { volumes: vec!["alpha/disk".to_owned()], ..tier("beta", 60) }]);
}

#[test]
fn lining_up_warns_where_it_parts_what_was_measured_together() {
    for (start, warns) in [(120, true), (DAY, false)] {
        let mut site = Site::of(&[("a.csv", samples(0, 60, &[3; 9])), ("b.csv", samples(start, 60, &[4; 9]))]);
        site.work.settings.choices.align_starts = true;
        assert_eq!(has_note(&site.summary(), "peaks_parted"), warns);
    }
}

#[test]
fn a_host_comes_from_the_content_or_else_the_name_or_the_folder() {
    let at = |day: i64, seed: u64| samples(day * DAY, 60, &[seed, 5 * seed, 2 * seed]);
    let stated = "(PDH-CSV 4.0),\\\\SQL1\\PhysicalDisk(0 C:)\\Disk Write Bytes/sec\n03/14/2024 12:00:00,1\n03/14/2024 12:01:00,2\n";
    let cases: [(&[_], &[&str]); 11] = [
        (&[("x/web.csv", at(0, 10)), ("x/other.csv", stated.to_owned())], &["SQL1", "web"]),
        (
            &[("web-2024-03-04.csv", at(0, 10)), ("web-2024-03-05.csv", at(1, 20)), ("db.csv", at(7, 30))],
            &["db", "web"],
        ),
        (&[("2024-3/1.csv", at(0, 10)), ("2024-3/2.csv", at(0, 20)), ("2024-4/1.csv", at(31, 30))], &["1", "2"]),
        (&[("web/data.csv", at(0, 10)), ("db/data.csv", at(0, 20))], &["db", "web"]),
        (
            &[("web/1.csv", at(0, 10)), ("web/2.csv", at(1, 20)), ("db/1.csv", at(0, 30)), ("db/2.csv", at(1, 40))],
            &["db", "web"],
        ),
        (
            &[("east/a.csv", at(0, 10)), ("east/b.csv", at(0, 20)), ("west/a.csv", at(0, 30))],
            &["b", "east/a", "west/a"],
        ),
        // What looks like a weekday is a name, since the two write at once.
        (&[("ceph-mon.csv", at(0, 10)), ("ceph.csv", at(0, 20))], &["ceph", "ceph-mon"]),
        (&[("a.csv", at(0, 10)), ("kept.csv", at(0, 10))], &["a"]),
        (&[("web1.csv", at(0, 10)), ("web2.csv", at(0, 10))], &["web1", "web2"]),
        (
            &[
                ("prod/web.csv", at(0, 10)),
                ("prod/db.csv", at(7, 20)),
                ("test/web.csv", at(14, 30)),
                ("test/db.csv", at(21, 40)),
            ],
            &["prod/db", "prod/web", "test/db", "test/web"],
        ),
        (
            &[("Web-day1.csv", at(0, 10)), ("web-day2.csv", at(1, 20)), ("web-day2-part2.csv", at(1, 30))],
            &["Web", "web-day2-part2"],
        ),
    ];
    for (files, hosts) in cases {
        assert_eq!(Site::of(files).hosts(), hosts);
    }
    assert!(has_note(&Site::of(cases[8].0).summary(), "identical_hosts"));
    assert_eq!(Site::of(cases[7].0).summary().total_write_bytes.0, 80);
    // Quiet servers look alike, and are not copies.
    let quiet = samples(0, 60, &[7; 30]);
    assert_eq!(Site::of(&[("dns.csv", quiet.clone()), ("ntp.csv", quiet)]).summary().total_write_bytes.0, 420);
}

#[test]
fn a_volume_answers_to_the_name_that_it_has_without_hosts() {
    let at = |day: i64, seed: u64| samples(day * DAY, 60, &[seed, 5 * seed]);
    let mut site = Site::of(&[("a.csv", at(0, 10)), ("b.csv", at(0, 20)), ("c.csv", at(1, 30))]);
    let plain: Summary = site.work.ask(Request::Inspect { selection: site.work.settings.selection() }).unwrap();
    assert_eq!(included(&plain), [("disk", 240), ("disk (b.csv)", 120)]);
    assert_eq!(site.called("disk"), ["a/disk", "c/disk"]);
    assert_eq!(site.called("disk (b.csv)"), ["b/disk"]);
    assert_eq!(
        (site.called("b"), site.called("*/disk").len(), site.called("d").len()),
        (vec!["b/disk".to_owned()], 3, 0)
    );

    let mut other = Site::of(&[("web.csv", at(0, 10)), ("db.csv", at(0, 20))]);
    assert_eq!(other.called("d*"), ["db/disk"]);
    other.work.settings.design.tiers =
        vec![Tier { name: "Fast".to_owned(), rpo: Seconds(240), volumes: vec!["d*k".into(), "w*".into()] }];
    assert_eq!(other.order().tier_volumes, [["web/disk"], ["db/disk"]]);

    site.work.settings.choices.switches = [("disk".to_owned(), false), ("c/disk".to_owned(), true)].into();
    assert_eq!(included(&site.summary()), [("b/disk", 120), ("c/disk", 180)]);
    // A tier may name a host that is switched off.
    site.work.settings.design.tiers =
        vec![Tier { name: "Slow".to_owned(), rpo: Seconds(7_200), volumes: vec!["A".into(), "disk (b*".into()] }];
    assert_eq!(site.order().tier_volumes, [["b/disk"], ["c/disk"]]);
}

#[test]
fn idle_hosts_offsets_and_odd_paces_leave_the_interval_alone_and_notes_are_folded() {
    let file = |host: i64| {
        let values: Vec<u64> =
            (0..40).map(|row| if row == 20 + host { u64::MAX } else { (host * (row + 1)) as u64 }).collect();
        (format!("vm{host}.csv"), samples(host, [300, 300, 301, 299][host as usize % 4], &values))
    };
    let mut site = Site::of(&(0..12).map(file).collect::<Vec<_>>());
    let summary = site.summary();
    let written: i64 = (0..12).map(|host| host * (820 - 21 - host)).sum();
    assert_eq!((summary.interval_s, summary.total_write_bytes.0), (Seconds(300), written as u64));
    let remarks = site.estate().remarks;
    let codes: Vec<(&str, usize)> = remarks.iter().map(|remark| (&*remark.note.code, remark.subjects.len())).collect();
    assert_eq!(
        codes,
        [("rising_values", 11), ("gap", 12), ("assumed_writes", 12), ("other_pace", 0), ("idle_hosts", 0)]
    );

    let mut alone = Site::of(&[file(0)]);
    let refusal = alone.work.ask::<Summary>(Request::Inspect { selection: alone.work.settings.selection() });
    assert_eq!(refusal.unwrap_err().code, "no_writes");
}

#[test]
fn lining_up_keeps_a_hosts_files_one_after_another() {
    let files = [
        ("web-part1.csv", samples(0, 60, &[60, 120])),
        ("web-part2.csv", samples(120, 60, &[180, 240])),
        ("db.csv", samples(9 * DAY, 60, &[600, 1_200, 1_800, 2_400])),
    ];
    let mut site = Site::of(&files);
    assert!(has_note(&site.summary(), "not_concurrent"));
    site.work.settings.choices.align_starts = true;
    assert_eq!(site.bytes(), [660, 1_320, 1_980, 2_640]);
    assert!(!has_note(&site.summary(), "not_concurrent"));
    site.extras.hosts.join(&["web".to_owned(), "db".to_owned()]);
    assert_eq!(site.summary().duration_s.0 as i64, 9 * DAY + 240);
}

#[test]
fn a_gap_in_many_hosts_is_not_quiet_time() {
    let busy = |host: u64, gap: bool| {
        let value = |row: u64| match row {
            100..112 if gap => u64::MAX,
            94..100 | 112..118 => 900 * MB + host,
            _ => 300 * MB + host,
        };
        (format!("vm{host}.csv"), samples(0, 300, &(0..288).map(value).collect::<Vec<_>>()))
    };
    let mut site = Site::of(&[busy(1, true), busy(2, true), busy(3, true), busy(4, false)]);
    site.work.settings.design = Design { rpo: Seconds(1_800), ..Design::default() };
    (site.extras.terms.hidden_bursts, site.extras.terms.confidence) = (false, None);
    let (summary, filled) = (site.summary(), site.order());
    assert!(has_note(&summary, "collector_gap") && summary.measured_s == Seconds(23 * 3_600));
    assert_eq!(filled.steps[1].stage, Stage::CollectorGaps);

    // The same as if each had been measured there at its mean.
    let measured = |host: u64| {
        let (name, text) = busy(host, host < 4);
        let mean = ((12 * 900 + 264 * 300) * MB + 276 * host).div_ceil(276);
        let rows: String =
            (100..112).filter(|_| host < 4).map(|row| format!("{},{mean}\n", MONDAY + row * 300)).collect();
        (name, text + &rows)
    };
    site.work.settings.design.rpo = Seconds(7_200);
    let mut whole = Site::of(&[1, 2, 3, 4].map(measured));
    (whole.work.settings.design, whole.extras) = (site.work.settings.design.clone(), site.extras.clone());
    let (filled, expected) = (site.order().order, whole.order().order);
    assert_eq!((filled.link_bytes_per_s, filled.journal_bytes), (expected.link_bytes_per_s, expected.journal_bytes));
    site.extras.terms = site.extras.terms.clone().as_measured();
    assert!(site.order().order.journal_bytes != filled.journal_bytes);

    // Quiet hosts do not hide it, and nor does switching off some of those that show it.
    let quiet = (5..20).map(|host| (format!("vm{host}.csv"), samples(0, 300, &[host % 2; 288])));
    let mut diluted = Site::of(&[busy(1, true), busy(2, true)].into_iter().chain(quiet).collect::<Vec<_>>());
    diluted.work.settings.choices.switches = [("vm1/disk".to_owned(), false)].into();
    assert!(has_note(&diluted.summary(), "collector_gap") && !has_note(&diluted.summary(), "not_concurrent"));

    let mut one_down = Site::of(&[busy(1, true), busy(2, false), busy(3, false)]);
    assert!(!has_note(&one_down.summary(), "collector_gap"));
}

#[test]
fn single_writes_follow_their_hosts_when_those_are_laid_over_one_another() {
    let writes = |day: i64, size: u64| {
        let rows: String =
            (0..120).map(|at| format!("{},v,W,{},{size}\n", MONDAY + day * DAY + at, at * 65_536)).collect();
        format!("time,volume,op,offset,bytes\n{rows}")
    };
    let mut site = Site::of(&[("a.csv", writes(0, 4_096)), ("b.csv", writes(14, 8_192))]);
    (site.work.settings.snapshots.cycle, site.work.settings.snapshots.chunk) =
        (Seconds(3_600), lagline_engine::units::Bytes(4_096));
    let question = SnapshotQuestion::Cycles { design: Design::default(), every_cycle: true };
    let changed = |site: &mut Site| -> Vec<u64> {
        let snapshots: Snapshots = site.ask(site.work.settings.snapshot_request(question.clone()));
        snapshots.cycles.iter().map(|cycle| cycle.changed_bytes.0).filter(|bytes| *bytes > 0).collect()
    };
    assert_eq!(changed(&mut site), [120 * 4_096, 120 * 8_192]);
    site.extras.hosts.overlay = true;
    assert_eq!(changed(&mut site), [120 * 12_288]);
}

#[test]
fn a_saved_estate_keeps_its_hosts_and_what_is_missing_and_can_hide_their_names() {
    let at = |day: i64, seed: u64| {
        samples(day * DAY, 3_600, &(0..48).map(|row| seed * (1 + row % 7) * MB).collect::<Vec<_>>())
    };
    let mut site = Site::of(&[
        ("zq-web.csv", at(0, 1)),
        ("zq-www.csv", at(2, 2)),
        ("zq-db.csv", at(14, 3)),
        ("zq-old.csv", at(0, 4)),
    ]);
    site.extras.hosts.overlay = true;
    site.extras.hosts.join(&["zq-web".to_owned(), "zq-www".to_owned()]);
    site.extras.unread = vec![Problem::new("empty", "zq is empty.").in_file("zq-mail.csv")];
    site.work.settings.choices.switches = [("zq-old/disk".to_owned(), false)].into();
    site.work.settings.design.rpo = Seconds(4 * 3_600);
    site.work.settings.design.tiers =
        vec![Tier { name: "Slow".to_owned(), rpo: Seconds(86_400), volumes: vec!["zq-db".into()] }];
    let expected = site.order().order;
    for hide_names in [false, true] {
        site.work.settings.hide_names = hide_names;
        let settings = Box::new(site.work.settings.clone());
        let text: String = site.ask(Request::Save { settings: settings.clone(), is_export: true, reads_files: false });
        let shown: Results = site.ask(Request::Results { settings, parts: vec![Part::Sizing], in_full: false });
        assert_eq!([text.contains("zq"), serde_json::to_string(&shown).unwrap().contains("zq")], [!hide_names; 2]);

        let mut session = Session::default();
        let project = session.open(text.as_bytes(), 1).unwrap();
        let request =
            Request::Results { settings: Box::new(project.settings), parts: vec![Part::Sizing], in_full: false };
        let results = Results::try_from(session.answer(&request.with(&project.extras)).unwrap()).unwrap();
        let order = results.answer.unwrap().order;
        assert_eq!((order.link_bytes_per_s, order.journal_bytes), (expected.link_bytes_per_s, expected.journal_bytes));
        assert_eq!(
            (results.estate.unwrap().hosts.len(), &*results.workload.unwrap().notes[0].code),
            (3, "missing_files")
        );
    }
}

#[test]
fn an_archive_gives_what_can_be_read_and_names_the_rest() {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let good = samples(0, 60, &[1, 2]);
    for (name, bytes) in [
        ("cut.csv.gz", &b"\x1f\x8b\x08\0\0\0"[..]),
        ("web.csv", good.as_bytes()),
        ("db.csv", b"time,value\n0,1\n5,2\n"),
    ] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    let (bytes, mut importer) =
        (zip.finish().unwrap().into_inner(), Importer::new("all.zip", ImportOptions::default()));
    importer.push(&bytes);
    let (read, unread) = importer.finish_each();
    let unread: Vec<_> = unread.iter().map(|it| (it.file.as_deref().unwrap(), &*it.code)).collect();
    assert_eq!(
        (read.sources.unwrap().len(), &unread[..]),
        (1, &[("all.zip/cut.csv.gz", "damaged"), ("all.zip/db.csv", "question")][..])
    );
    assert!(import("all.zip", &bytes, &ImportOptions::default()).sources.unwrap_err().code == "damaged");
}

#[test]
#[ignore = "needs the reference folder"]
fn the_real_fleet_has_its_total_its_collectors_outage_and_few_notes() {
    let mut site = Site::of::<&str>(&[]);
    site.work = Work::of(&[("july.csv.gz", shared_file("fleet/bitbrains-2013-07.csv.gz"))], &ImportOptions::default());
    let summary = site.summary();
    assert_eq!((summary.total_write_bytes.0, summary.interval_s.0), (133_310_900_121_600, 300));
    assert!(
        summary.notes.len() <= 15
            && summary.notes.iter().any(|note| note.message.contains("31 h 30 min from 2013-07-16"))
    );
}

proptest! {
    #![proptest_config(seeded(60))]

    /// Each host keeps a weekly pattern, so wherever and however long it was measured, the sum must be the patterns'.
    #[test]
    fn hosts_laid_over_one_another_add_up_as_in_production(hosts in prop::collection::vec((0..200i64, 28..70i64, 0..20i64, 1..1_000u64), 2..5)) {
        let pattern = |seed: u64, quarter: i64| (seed * (quarter.rem_euclid(28) as u64 + 3).pow(2) % 997 + 1) * 21_600;
        let file = |(at, &(first, length, late, seed)): (usize, &(i64, i64, i64, u64))| {
            let values: Vec<u64> = (first..first + length).map(|quarter| pattern(seed, quarter)).collect();
            (format!("vm{at}.csv"), samples(first * 6 * HOUR + late, 6 * HOUR, &values).replace("disk", &format!("d{at}")))
        };
        let mut site = Site::of(&hosts.iter().enumerate().map(file).collect::<Vec<_>>());
        site.extras.hosts.overlay = true;
        let (summary, bytes) = (site.summary(), site.bytes());
        let first = (summary.period.from.0 - MONDAY).div_euclid(6 * HOUR);
        let expected: Vec<u64> = (first..).take(bytes.len()).map(|quarter| hosts.iter().map(|host| pattern(host.3, quarter)).sum()).collect();
        prop_assert_eq!(&bytes, &expected);
        prop_assert!(bytes.len() as i64 >= hosts.iter().map(|host| host.1).max().unwrap() && !has_note(&summary, "not_concurrent"));
    }

    /// A switch changes the last workload in place, and a saving takes one host out of the last demand.
    #[test]
    fn switches_and_savings_agree_with_starting_afresh(hosts in prop::collection::vec(prop::collection::vec(1..900u64, 24), 3..6), has_gap: bool, has_tier: bool) {
        let file = |(at, values): (usize, &Vec<u64>)| {
            let value = |(row, value): (usize, &u64)| if has_gap && row == 9 { u64::MAX } else { value * MB };
            (format!("vm{at}.csv"), samples(at as i64, 300, &values.iter().enumerate().map(value).collect::<Vec<_>>()))
        };
        let files: Vec<_> = hosts.iter().enumerate().map(file).collect();
        let tiers = has_tier.then(|| Tier { name: "Slow".to_owned(), rpo: Seconds(3_600), volumes: vec!["vm0".into(), "vm1".into()] });
        let design = Design { rpo: Seconds(1_200), tiers: tiers.into_iter().collect(), ..Design::default() };
        let mut site = Site::of(&files);
        site.work.settings.design = design.clone();
        let drivers: Drivers = site.ask(Request::HostDrivers { selection: site.work.settings.selection(), design, few: false });
        prop_assert_eq!(drivers.volumes.len(), hosts.len());
        for driver in drivers.volumes {
            site.work.settings.choices.switches = [(format!("{}/disk", driver.name), false)].into();
            let mut afresh = Site::of(&files);
            afresh.work.settings = site.work.settings.clone();
            prop_assert_eq!((site.summary(), site.estate()), (afresh.summary(), afresh.estate()));
            prop_assert_eq!(driver.link_without_bytes_per_s, Some(afresh.order().order.link_bytes_per_s));
        }
    }

    /// A quoted time sends a row to the general reader.
    #[test]
    fn plain_rows_are_read_as_the_general_reader_reads_them(
        rows in prop::collection::vec(prop::collection::vec("[0-9]{1,9}(\\.[0-9]{0,12})?|[0-9]{1,3}\\.[0-9]{3}||n/a|1e3|-2| 7 |\\.|é", 3..=3), 30..60),
        ending in "\n|\r\n|\r", separator in ";|;\t|\\|", extra in 0..90usize,
    ) {
        let text = |quote: &str| {
            let line = |(at, cells): (usize, &Vec<String>)| {
                let cells = if at < 20 { vec!["1.5".to_owned(); 3] } else { cells.clone() };
                let more = if at == extra { separator.clone() + "9" } else { String::new() };
                format!("{quote}{}{quote}{separator}{}{more}{ending}", MONDAY + at as i64 * 60, cells.join(&separator))
            };
            ["time", "a write kB/s", "read kB/s", "b write kB/s"].join(&separator) + &ending + &rows.iter().enumerate().map(line).collect::<String>()
        };
        let read = |quote: &str| import("f", text(quote).as_bytes(), &ImportOptions::default()).sources;
        prop_assert_eq!(read(""), read("\""));
    }
}
