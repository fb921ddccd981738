//! What a file's path says of its host, once dates, part numbers, tools and endings are taken out.

const ENDINGS: &str = "csv tsv txt log out dat gz tgz tar zip xlsx json nmon sar spc trace";
const TOOLS: &str = "iostat sar sadf nmon perfmon typeperf dstat esxtop blkparse trace export writes copy of";
const DAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
const MONTHS: &str = "january february march april may june july august september october november december";
const TURNS: &str = "first second third morning afternoon evening";
/// Before a number, these count a host's files.
const COUNTED: &str = "part pt week wk day month run sheet";

/// The folders and the file, without those that are left empty. With `as_written`, only endings are taken out.
pub(super) fn parts_of(path: &str, as_written: bool) -> Vec<String> {
    let parts = path.split(['/', '\\']).filter(|part| ![".", ".."].contains(part)).map(without_endings);
    let parts = parts.map(|part| if as_written { part.to_owned() } else { without_times(part) });
    parts.filter(|part| !part.is_empty()).collect()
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

fn without_times(name: &str) -> String {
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
        let is_download = marks.ends_with('(') && word.len() <= 2 && number(word).is_some();
        let dropped = words_of_time(&words[at..]).max(usize::from(is_download || is_among(word, TOOLS)));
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
fn words_of_time(words: &[&str]) -> usize {
    // ISO 8601 joins the day and the hour with a T.
    let word = |at: usize| words.get(at).and_then(|word| word.split(['T', 'Z']).next()).unwrap_or_default();
    let within = |at: usize, digits: &[usize], least: u64, most: u64| {
        digits.contains(&word(at).len()) && number(word(at)).is_some_and(|number| (least..=most).contains(&number))
    };
    let is_year = |at| within(at, &[4], 1990, 2099);
    let (is_month, is_day) = (|at| within(at, &[1, 2], 1, 12), |at| within(at, &[1, 2], 1, 31));
    let is_packed_time = |at| within(at, &[4], 0, 2_359) || within(at, &[6], 0, 235_959);
    let and_time = |at: usize| match (at..at + 3).take_while(|at| within(*at, &[2], 0, 59)).count() {
        _ if is_packed_time(at) => at + 1,
        0 | 1 if !words[at - 1].contains('T') => at,
        pairs => at + pairs,
    };
    let has_month_at = |at: usize| word(0).get(at..at + 2).and_then(number).is_some_and(|it| (1..=12).contains(&it));
    let is_packed_date = number(word(0)).is_some()
        && word(0).get(..4).and_then(number).is_some_and(|year| (1990..2100).contains(&year))
        && has_month_at(4);
    let counted = words[0].trim_end_matches(|c: char| c.is_ascii_digit());
    match word(0).len() {
        _ if is_year(0) && is_month(1) => {
            if is_day(2) {
                and_time(3)
            } else {
                2
            }
        }
        _ if is_day(0) && is_day(1) && is_year(2) && !(is_month(3) && is_day(4)) => and_time(3),
        8 | 12 | 14 if is_packed_date => and_time(1),
        6 if number(word(0)).is_some() && has_month_at(2) && is_packed_time(1) => 2,
        10 if within(0, &[10], 1_000_000_000, 2_999_999_999) => 1,
        _ if is_named_in(words[0], MONTHS) => {
            1 + usize::from(is_day(1)) + usize::from(is_year(1 + usize::from(is_day(1))))
        }
        _ if is_named_in(words[0], DAYS) || is_among(words[0], TURNS) => 1,
        _ if is_among(counted, COUNTED) && counted.len() < words[0].len() => 1,
        _ if is_among(counted, COUNTED) && number(word(1)).is_some() => 2,
        _ => 0,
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
            ("2013-7/417.csv", "417"),
            ("rnd.zip/2013-8/2001.csv", "rnd/2001"),
            ("vm-2001.csv", "vm-2001"),
            ("sun01-mar-04-2024.csv", "sun01"),
            ("web01/iostat.log.2.gz", "web01"),
            ("./web01/Tuesday.csv", "web01"),
            ("web01 (2).csv", "web01"),
            ("Copy of web01 (east).csv", "web01 (east)"),
            ("C:\\traces\\サーバー1 part 2.csv", "C/traces/サーバー1"),
            ("week3.csv", ""),
        ];
        for (path, host) in cases {
            assert_eq!(parts_of(path, false).join("/"), host, "{path}");
        }
    }
}
