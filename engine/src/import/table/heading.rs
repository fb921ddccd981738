//! What a column's heading says about it.

use crate::import::{TimeUnit, ValueUnit};
use crate::units::{Casing, DataUnit, data_unit};

pub(crate) struct Heading<'a> {
    text: &'a str,
    /// As written, so that MBps and Mbps stay apart. A slash is the word "per".
    words: Vec<String>,
    lower: Vec<String>,
}

impl<'a> Heading<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut spaced = text.replace(['/', '／'], " per ").replace('%', " percent ");
        for word in ["written", "writes", "write"] {
            if let Some(at) = spaced.to_ascii_lowercase().find(word) {
                spaced.insert(at + word.len(), ' ');
                spaced.insert(at, ' ');
                break;
            }
        }
        let words: Vec<String> = spaced.split(|c: char| !c.is_alphanumeric()).flat_map(split_word).collect();
        Self { text, lower: words.iter().map(|word| word.to_lowercase()).collect(), words }
    }

    /// Whether any of the space-separated `words` is one of the heading's.
    pub fn has(&self, words: &str) -> bool {
        words.split(' ').any(|word| self.lower.iter().any(|own| own == word))
    }

    /// Whether the heading is made of those `words` alone, but for "io" and "id".
    pub fn is_only(&self, words: &str) -> bool {
        self.has(words)
            && self.lower.iter().all(|own| words.split(' ').chain(["io", "id", "number"]).any(|word| word == own))
    }

    /// The heading's words, less some space-separated ones.
    pub fn without(&self, words: &str) -> String {
        let kept = self.words.iter().zip(&self.lower).filter(|(_, lower)| !words.split(' ').any(|word| word == *lower));
        kept.map(|(word, _)| word.as_str()).collect::<Vec<_>>().join(" ")
    }

    /// What is measured, without the words for its unit: the same for `kB_wrtn/s` and `kB_wrtn`.
    pub fn subject(&self) -> Vec<String> {
        let is_form = |word: &str| {
            data_unit(word, Casing::Heading).is_some() && word.len() > 1
                || [
                    "per", "s", "sec", "second", "rate", "write", "writes", "written", "iops", "size", "avg",
                    "average", "io",
                ]
                .contains(&word)
        };
        Heading::new(&self.volume_name()).lower.into_iter().filter(|word| !is_form(word)).collect()
    }

    /// For languages that join their words, or do not space them.
    pub fn contains(&self, parts: &str) -> bool {
        let lower = self.text.to_lowercase();
        parts.split(' ').any(|part| lower.contains(part))
    }

    /// `w/s`, `wkB/s` and `w_await`, but not the drive `W:`.
    fn starts_with_letter(&self, letter: &str) -> bool {
        let is_joined = |word: &str| {
            word.get(..1).is_some_and(|first| first.eq_ignore_ascii_case(letter))
                && word[1..].starts_with(|c: char| c.is_alphabetic() || c == '/' || c == '_')
        };
        self.has(letter)
            && self
                .text
                .split_whitespace()
                .any(|word| is_joined(word) && Heading::new(word).lower.first().is_some_and(|first| first == letter))
    }

    /// Like [`Heading::has`], but not within a name such as `net-share`.
    fn has_apart(&self, words: &str) -> bool {
        self.text.split_whitespace().filter(|part| !part.contains('-')).any(|part| Heading::new(part).has(words))
    }

    /// A figure that stands beside the mean or the sum of the same writes.
    pub fn is_statistic(&self) -> bool {
        self.has_apart("max maximum min minimum peak p90 p95 p99 percentile median stddev")
            && !self.lower.ends_with(&["per".to_owned(), "min".to_owned()])
    }

    /// The size of one I/O, and not of a volume.
    pub fn is_io_size(&self) -> bool {
        self.is_size()
            && !self.is_read()
            && (self.says_write()
                || self.has("io avg average block request transfer")
                || !self.has("volume disk lun total capacity"))
    }

    fn says_write(&self) -> bool {
        self.starts_with_letter("w")
            || self.has("write writes written writ wr wrtn wiops changed churn")
            || self.contains("書き込 書込 ライト 写入 쓰기 schreib geschrieben écrit ecrit escrit scritt запис")
    }

    fn says_read(&self) -> bool {
        self.starts_with_letter("r")
            || self.has("read reads rd riops")
            || self.contains("読み 読込 読取 リード 读取 읽기 lesen gelesen lecture lectura lettura чтени")
    }

    pub fn is_write(&self) -> bool {
        self.says_write() && !self.says_read()
    }

    pub fn is_read(&self) -> bool {
        self.says_read() && !self.says_write()
    }

    pub fn is_total(&self) -> bool {
        // `sda_written_bytes_total` is a counter's name, and `sum(rate(…))` a query's.
        let plain = |word: &&String| {
            word.len() > 1
                && data_unit(word, Casing::Heading).is_none()
                && !matches!(
                    word.as_str(),
                    "write"
                        | "writes"
                        | "written"
                        | "writ"
                        | "per"
                        | "sec"
                        | "disk"
                        | "disks"
                        | "dsk"
                        | "volumes"
                        | "grand"
                        | "of"
                        | "rate"
                        | "throughput"
                )
        };
        let rest: Vec<&String> = self.lower.iter().filter(plain).collect();
        matches!(rest[..], [word] if ["total", "totals", "sum", "all", "overall", "合計", "計", "gesamt", "summe", "totale"].contains(&word.as_str()))
    }

    /// A measure that is not data written to a disk, whatever else its name says.
    pub fn is_other_measure(&self) -> bool {
        // Beside a unit of data, a word such as "temp" or "load" is part of a volume's name.
        let not_data = "latency lat await response queue util utilization utilisation busy merged merges hit hits errors ms us time duration temperature temp load";
        self.is_read()
            || self.has_apart("percent pct cpu mem memory ram net network rx tx cache capacity free used samplecount")
            || self.has("sample") && self.has("count")
            || !self.has_data_word() && (self.has_apart(not_data) || self.contains("応答 遅延 使用率 latenz"))
    }

    /// A count of operations, which needs a size to become bytes.
    pub fn is_operations(&self) -> bool {
        self.has("iops wiops ops operations requests req reqs ios count tps")
            || self.has("writes w") && self.has("per") && self.data_word().is_none()
    }

    /// The size of one I/O.
    pub fn is_size(&self) -> bool {
        let per_operation = self
            .lower
            .windows(2)
            .any(|pair| pair[0] == "per" && ["write", "op", "io", "request", "transfer"].contains(&&*pair[1]));
        per_operation || self.has("size sz iosize blocksize bs length len") || self.contains("サイズ")
    }

    pub fn is_time(&self) -> bool {
        let only_a_unit = self.lower.len() == 1 && (self.time_unit().is_some() || self.has("t"));
        let named = self
            .has("time timestamp ts date datetime epoch elapsed filetime unixtime stamp zeit datum heure fecha hora")
            || self.contains("時刻 日時 時間 日付 时间 zeitstempel uhrzeit");
        only_a_unit
            || named && !self.says_write() && !self.says_read() && !self.has("response service wait latency percent")
    }

    pub fn time_unit(&self) -> Option<TimeUnit> {
        let units = [
            ("ms msec millis milliseconds", TimeUnit::Milliseconds),
            ("us µs usec micros microseconds", TimeUnit::Microseconds),
            ("ns nsec nanos nanoseconds", TimeUnit::Nanoseconds),
            ("s sec secs second seconds 秒", TimeUnit::Seconds),
            ("min mins minute minutes", TimeUnit::Minutes),
            ("h hr hour hours", TimeUnit::Hours),
        ];
        units.into_iter().find(|(words, _)| self.has(words)).map(|(_, unit)| unit)
    }

    pub fn is_counter(&self) -> bool {
        self.has("counter cumulative accumulated")
            || self.lower.windows(2).any(|pair| pair == ["bytes", "total"])
            || self.contains("累計 累積")
    }

    /// The place of the word that is a unit of data, and that unit.
    fn data_word(&self) -> Option<(usize, DataUnit)> {
        let unit_at = |at: usize| {
            let (before, after) =
                (at.checked_sub(1).map(|at| self.lower[at].as_str()), self.lower.get(at + 1).map(String::as_str));
            // sar's `wr_sec/s` counts sectors.
            let word = if self.lower[at] == "sec" && matches!(before, Some("wr" | "w")) && after == Some("per") {
                "sectors"
            } else {
                &self.words[at]
            };
            // "Disk B" and "LUN 500 GB" are names.
            let is_name =
                word.len() == 1 && after != Some("per") && !self.text.contains("(B)") && !self.text.contains("[B]")
                    || before.is_some_and(|word| word.bytes().all(|byte| byte.is_ascii_digit()))
                        && after != Some("per")
                        && !self.text.contains(['(', '['])
                        && !word.ends_with("ps");
            Some((at, data_unit(word, Casing::Heading).filter(|_| !is_name)?))
        };
        (0..self.words.len()).rev().find_map(unit_at)
    }

    /// Whether the heading has a unit of data, even one that is too unclear to use.
    pub fn has_data_word(&self) -> bool {
        self.data_word().is_some()
    }

    /// The unit that the heading names beyond doubt.
    pub fn unit(&self, binary_tool: bool) -> Option<ValueUnit> {
        let (at, mut unit) = self.data_word()?;
        let after = &self.lower[at + 1..];
        let per = after.iter().position(|word| word == "per").and_then(|at| after.get(at + 1));
        let per = per
            .or(after.first().filter(|word| ["s", "sec", "ps"].contains(&word.as_str())))
            .map(|word| if word == "ps" { "s" } else { word });
        // "Writes per second (MB)".
        let is_time = |word: &&str| "s sec second 秒 min minute 分 hour 時間 day".split(' ').any(|it| it == *word);
        let before = self.lower[..at].windows(2).filter(|pair| pair[0] == "per");
        let per = per.or(before.map(|pair| pair[1].as_str()).find(is_time));
        if let Some(per) = per.filter(|_| unit.per_seconds.is_none()) {
            match data_unit(&format!("{}/{per}", self.words[at]), Casing::Heading).or(data_unit(
                &format!("sectors/{per}"),
                Casing::Heading,
            )
            .filter(|_| self.lower[at] == "sec"))
            {
                Some(rate) => unit = rate,
                None if ["sample", "interval", "write", "op", "io", "request", "transfer"].contains(&per) => {}
                None => return None,
            }
        }
        let should_be_rate = self.has("rate irate throughput bandwidth bw speed");
        // These are iostat's and sar's own headings, wherever they have been pasted.
        let is_sysstat = self.has("wrtn") || ["wkb/s", "wmb/s"].contains(&&*self.text.to_lowercase());
        (!unit.unsure && !self.is_scaled(at) && (unit.per_seconds.is_some() || !should_be_rate))
            .then(|| ValueUnit::of(unit, binary_tool || is_sysstat))
    }

    /// Whether a multiplier stands apart from the unit at a place, as in "M bytes/s" and "sectors/s (4096 B)".
    fn is_scaled(&self, at: usize) -> bool {
        let is_prefix = |word: &str| "k m g ki mi gi kilo mega giga".split(' ').any(|it| it == word);
        let is_bare = data_unit(&self.words[at], Casing::Heading).is_some_and(|unit| unit.power == 0);
        let last_brackets = self.text.trim_end().strip_suffix([')', ']']).and_then(|it| it.rsplit_once(['(', '[']));
        let is_an_amount = |inside: &str| {
            let rest = inside.trim_start_matches(|c: char| c.is_ascii_digit() || "x×^ ,.".contains(c));
            inside.len() > rest.len() + 1 && data_unit(rest, Casing::Heading).is_some()
        };
        self.has("thousand thousands million millions billion billions 000 000s x1000")
            // "K: bytes/s" is a drive's.
            || is_bare && at > 0 && is_prefix(&self.lower[at - 1]) && !self.text.contains(&format!("{}:", self.words[at - 1]))
            || last_brackets.is_some_and(|(_, inside)| is_an_amount(inside))
    }

    /// Whether a decimal reading of the unit's prefix is an assumption.
    pub fn has_decimal_prefix(&self) -> bool {
        self.unit(false) != self.unit(true) && self.data_word().is_some_and(|(_, unit)| unit.base == 1.0)
    }

    /// The heading without a unit in brackets at its end.
    pub fn volume_name(&self) -> String {
        let bracketed = self.text.rsplit_once(['(', '[']).filter(|(name, unit)| {
            !name.trim().is_empty() && data_unit(unit.trim_end_matches([')', ']']), Casing::Heading).is_some()
        });
        bracketed.map_or(self.text, |(name, _)| name.trim_end()).to_owned()
    }
}

/// Splits `wkB` and `BytesPerSec`, and leaves `KiB` and `MBps` whole.
fn split_word(word: &str) -> Vec<String> {
    let is_unit = |word: &str| data_unit(word, Casing::Heading).is_some();
    if word.is_empty() || word.len() > 200 || is_unit(word) {
        return if word.is_empty() { Vec::new() } else { vec![word.to_owned()] };
    }
    for prefix in ["read", "w", "r"] {
        if let Some((head, rest)) = word.split_at_checked(prefix.len())
            && head.eq_ignore_ascii_case(prefix)
            && (rest.len() > 1 && is_unit(rest) || rest.eq_ignore_ascii_case("sec"))
        {
            return vec![head.to_owned(), rest.to_owned()];
        }
    }
    if let Some(at) = word.to_ascii_lowercase().find("persec").filter(|_| word.len() > 3) {
        return [split_word(&word[..at]), vec!["per".to_owned(), "sec".to_owned()]].concat();
    }
    let pairs = word.char_indices().zip(word.chars().skip(1));
    let boundary = |((at, a), b): &((usize, char), char)| {
        *at > 0 && a.is_lowercase() && b.is_uppercase()
            || a.is_ascii() != b.is_ascii() && (*a > '\u{2e7f}' || *b > '\u{2e7f}')
    };
    match pairs.into_iter().find(boundary) {
        Some(((at, a), _)) => {
            [vec![word[..at + a.len_utf8()].to_owned()], split_word(&word[at + a.len_utf8()..])].concat()
        }
        None => vec![word.to_owned()],
    }
}
