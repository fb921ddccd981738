//! What a file's path says of its host, once dates, part numbers, tools and endings are taken out.

use super::Source;
use crate::units::{Clock, DAY};
use std::ops::RangeInclusive;

const ENDINGS: &str = "csv tsv txt log out dat gz tgz tar zip xlsx json nmon sar spc trace";
const TOOLS: &str = "iostat sar sadf nmon perfmon typeperf dstat esxtop blkparse copy of";
/// A file that is called just one of these is its folder's.
const NO_HOSTS: &str = "data writes trace output stats metrics";
const DAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
const MONTHS: &str = "january february march april may june july august september october november december";
const TURNS: &str = "first second third morning afternoon evening";
/// Before a number, these count a host's files.
const COUNTED: &str = "part week day month run sheet export sa sar";

/// What a name must agree with to be taken for a date, so that `sql-2019-01` and `ceph-mon` stay the hosts that they are.
#[derive(Clone)]
pub(super) struct Dates {
    years: RangeInclusive<u64>,
    is_a_day: bool,
}

impl Dates {
    pub fn of(source: &Source) -> Self {
        // A file is named when it starts, or a little after it ends.
        let year = |second: i64| 1970 + second.max(0) as u64 / 31_556_952;
        let (from, to) = (source.span.from.0 - 2 * DAY as i64, source.span.to.0 + 40 * DAY as i64);
        let years = if source.clock == Clock::Calendar { year(from)..=year(to) } else { 1990..=2099 };
        Self { years, is_a_day: source.span.length().0 <= 2 * DAY }
    }
}

/// The folders and the file, without those that are left empty. Without `dates`, only endings are taken out.
pub(super) fn parts_of(path: &str, dates: Option<&Dates>) -> Vec<String> {
    let parts = path.split(['/', '\\']).filter(|part| ![".", ".."].contains(part)).map(without_endings);
    let parts = parts.map(|part| dates.map_or(part.to_owned(), |dates| without_times(part, dates)));
    let mut parts: Vec<String> = parts.filter(|part| !part.is_empty()).collect();
    if dates.is_some() && parts.len() > 1 {
        parts.pop_if(|name| is_among(name, NO_HOSTS));
    }
    parts
}

fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

/// In full, or by its first three letters.
fn is_named_in(word: &str, list: &str) -> bool {
    is_among(word, list) || list.split(' ').any(|known| known[..3].eq_ignore_ascii_case(word))
}

fn without_endings(mut name: &str) -> &str {
    while let Some((stem, ending)) = name.rsplit_once('.').filter(|(stem, _)| !stem.is_empty()) {
        // A rotated log is numbered after its ending.
        let is_rotated = number(ending).is_some() && stem.rsplit_once('.').is_some_and(|it| is_among(it.1, ENDINGS));
        if !is_among(ending, ENDINGS) && !is_rotated {
            break;
        }
        name = stem;
    }
    name
}

fn number(word: &str) -> Option<u64> {
    word.bytes().all(|byte| byte.is_ascii_digit()).then(|| word.parse().ok())?
}

fn without_times(name: &str, dates: &Dates) -> String {
    // Each word, with the marks before it.
    let mut pieces: Vec<(&str, &str)> = Vec::new();
    let is_mark = |c: char| "-_.: ()".contains(c);
    let mut rest = name;
    while let Some(start) = rest.find(|c| !is_mark(c)) {
        let end = rest[start..].find(is_mark).map_or(rest.len(), |length| start + length);
        pieces.push((&rest[..start], &rest[start..end]));
        rest = &rest[end..];
    }
    let words: Vec<&str> = pieces.iter().map(|piece| piece.1).collect();
    let (mut kept, mut at) = (String::new(), 0);
    while let Some(&(marks, word)) = pieces.get(at) {
        let dropped = words_of_time(&words[at..], dates).max(usize::from(is_among(word, TOOLS)));
        if dropped == 0 {
            kept += if kept.is_empty() { "" } else { marks };
            kept += word;
            kept += if marks.contains('(') { ")" } else { "" };
        }
        at += dropped.max(1);
    }
    if kept.contains('(') { kept.replace("))", ")") } else { kept.replace(')', "") }
}

/// How many of the first words are a date, a time or a turn.
fn words_of_time(words: &[&str], dates: &Dates) -> usize {
    // ISO 8601 joins the day and the hour with a T.
    let word = |at: usize| {
        let whole = words.get(at).copied().unwrap_or_default();
        whole.split(['T', 'Z']).next().filter(|digits| number(digits).is_some()).unwrap_or(whole)
    };
    let within = |at: usize, digits: &[usize], least: u64, most: u64| {
        digits.contains(&word(at).len()) && number(word(at)).is_some_and(|number| (least..=most).contains(&number))
    };
    let is_year = |at| within(at, &[4], *dates.years.start(), *dates.years.end());
    let (is_month, is_day) = (|at| within(at, &[1, 2], 1, 12), |at| within(at, &[1, 2], 1, 31));
    let is_packed_time = |at| within(at, &[4], 0, 2_359) || within(at, &[6], 0, 235_959);
    let and_time = |at: usize| match (at..at + 3).take_while(|at| within(*at, &[2], 0, 59)).count() {
        _ if is_packed_time(at) => at + 1,
        0 | 1 if !words[at - 1].contains('T') => at,
        pairs => at + pairs,
    };
    let piece =
        |from: usize, length: usize| word(0).get(from..from + length).and_then(number).unwrap_or(u64::MAX - 2_000);
    let (year_at, short_year_at) =
        (|at| dates.years.contains(&piece(at, 4)), |at| dates.years.contains(&(2_000 + piece(at, 2))));
    let (month_at, day_at) = (|at| (1..=12).contains(&piece(at, 2)), |at| (1..=31).contains(&piece(at, 2)));
    let is_packed_date = match word(0).len() {
        9 => day_at(0) && word(0).get(2..5).is_some_and(|month| is_named_in(month, MONTHS)) && year_at(5),
        _ if number(word(0)).is_none() => false,
        8 => year_at(0) && month_at(4) && day_at(6) || day_at(0) && day_at(2) && year_at(4),
        12 | 14 => year_at(0) && month_at(4) && day_at(6),
        6 => short_year_at(0) && month_at(2) && day_at(4) || year_at(0) && month_at(4),
        10 => dates.years.contains(&(1970 + piece(0, 10) / 31_556_952)),
        _ => false,
    };
    let counted = words[0].trim_end_matches(|c: char| c.is_ascii_digit());
    let names_month = |at| is_named_in(word(at), MONTHS);
    match () {
        () if is_packed_date => and_time(1),
        () if is_year(0) && (is_month(1) || names_month(1)) => {
            if is_day(2) {
                and_time(3)
            } else {
                2
            }
        }
        () if is_day(0) && (is_day(1) || names_month(1)) && is_year(2) && !(is_month(3) && is_day(4)) => and_time(3),
        () if names_month(0) => 1 + usize::from(is_day(1)) + usize::from(is_year(1 + usize::from(is_day(1)))),
        // PerfMon numbers its logs with six digits.
        () if word(0).starts_with("000") && within(0, &[6], 0, 999) => 1,
        () if is_among(words[0], DAYS)
            || dates.is_a_day && is_named_in(words[0], DAYS)
            || is_among(words[0], TURNS) =>
        {
            1
        }
        () if is_among(counted, COUNTED) && counted.len() < words[0].len() => 1,
        () if is_among(counted, COUNTED) && counted.len() > 3 && number(word(1)).is_some() => 2,
        () => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_keeps_its_host_and_loses_its_times() {
        let cases = [
            ("web01.csv", "web01"),
            ("web01-2024-03-04.csv.gz", "web01"),
            ("web01_20240304T1200.csv", "web01"),
            ("web01 2024-03-04T12-00-05.csv", "web01"),
            ("web01_240304_0000.nmon", "web01"),
            ("iostat-db-1.04.03.2024.txt", "db-1"),
            ("10.1.2.3-2024-03-04.csv", "10.1.2.3"),
            ("2024-03-04_417.csv", "417"),
            ("2024-7/417.csv", "417"),
            ("sql-2019-01.csv", "sql-2019-01"),
            ("web01-04-Mar-2024.csv", "web01"),
            ("web01_04032024_000002.csv", "web01"),
            ("web01-04Mar2024/sa04", "web01"),
            ("ceph-mon-202403.csv", "ceph-mon"),
            ("rnd.zip/2024-8/2001.csv", "rnd/2001"),
            ("vm-2001.csv", "vm-2001"),
            ("sun01-mar-04-2024.csv", "sun01"),
            ("web01/iostat.log.2.gz", "web01"),
            ("./web01/Tuesday.csv", "web01"),
            ("web01 (2).csv", "web01 (2)"),
            ("Copy of web01 (east).csv", "web01 (east)"),
            ("C:\\traces\\サーバー1 part 2.csv", "C/traces/サーバー1"),
            ("week3.csv", ""),
            ("acme/db/writes.txt", "acme/db"),
        ];
        for (path, host) in cases {
            assert_eq!(parts_of(path, Some(&Dates { years: 2024..=2024, is_a_day: false })).join("/"), host, "{path}");
        }
    }
}
