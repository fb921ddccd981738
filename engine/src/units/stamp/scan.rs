//! Dates and times in any spelling.

use super::{DateOrder, Day, SECOND, Stamp, UtcOffset, Zone, days, fraction};

/// Names that mean one offset, in minutes. CST, IST and their like mean several, so such times are taken as written.
const ZONES: [(&str, i64); 19] = [
    ("z utc gmt wet", 0),
    ("cet met west bst wat", 60),
    ("cest mest eet sast cat", 120),
    ("eest msk eat", 180),
    ("pkt", 300),
    ("wib ict", 420),
    ("hkt sgt awst wita", 480),
    ("jst kst wit", 540),
    ("acst", 570),
    ("aest", 600),
    ("acdt", 630),
    ("aedt", 660),
    ("nzst", 720),
    ("nzdt", 780),
    ("edt", -240),
    ("est", -300),
    ("mdt", -360),
    ("mst pdt", -420),
    ("pst", -480),
];

pub(super) fn read(text: &str) -> Option<Stamp> {
    if let Some(stamp) = compact(text) {
        return Some(stamp);
    }
    let mut scan = Scan { rest: text, ..Scan::default() };
    while let Some(next) = scan.rest.chars().next() {
        match next {
            '0'..='9' => scan.number()?,
            '+' | '-' if scan.time.is_some() && (next == '+' || scan.is_dated()) => scan.offset()?,
            '/' | '-' | '.' | ',' | '_' | '(' | ')' | '[' | ']' | ':' => scan.rest = &scan.rest[1..],
            _ if next.is_whitespace() => scan.rest = scan.rest.trim_start(),
            _ => scan.word()?,
        }
    }
    scan.stamp()
}

/// 20240304140500, 20240304T140500Z, 20240304 14:05:00 and 20240304.
fn compact(text: &str) -> Option<Stamp> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let (date, rest) = text.split_at_checked(8).filter(|_| text.starts_with("19") || text.starts_with("20"))?;
    let date = is_digits(date).then(|| format!("{}-{}-{}", &date[..4], &date[4..6], &date[6..]))?;
    let time = rest.trim_start_matches(['T', ' ', '_', '-']);
    if time.len() < rest.len() && time.contains(':') {
        return read(&format!("{date} {time}"));
    }
    let (time, zone) = time.strip_suffix('Z').map_or((time, ""), |time| (time, "Z"));
    if !is_digits(time) || ![0, 4, 6].contains(&time.len()) {
        return None;
    }
    let part = |at: usize| time.get(at..at + 2).unwrap_or("00");
    read(&format!("{date} {}:{}:{}{zone}", part(0), part(2), part(4)))
}

#[derive(Default)]
struct Scan<'a> {
    rest: &'a str,
    /// The numbers of the date, each with its count of digits.
    numbers: Vec<(u32, usize)>,
    month: Option<u32>,
    /// Hours, and the microseconds past the hour.
    time: Option<(i64, i64)>,
    afternoon: Option<bool>,
    /// In minutes.
    offset: Option<i64>,
    has_signed_offset: bool,
    /// 年 and 月 fix the order as year, month, day.
    east_asian: bool,
}

impl<'a> Scan<'a> {
    fn is_dated(&self) -> bool {
        self.numbers.len() + usize::from(self.month.is_some()) >= 2
    }

    fn digits(&mut self) -> &'a str {
        let (digits, rest) = self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        self.rest = rest;
        digits
    }

    /// The digits after one of `marks`, if digits follow it.
    fn digits_after(&mut self, marks: &[char]) -> Option<&'a str> {
        let rest = self.rest.strip_prefix(marks)?;
        let rest = if self.rest.is_ascii() { rest } else { rest.trim_start() };
        self.rest = rest.starts_with(|c: char| c.is_ascii_digit()).then_some(rest)?;
        Some(self.digits())
    }

    fn number(&mut self) -> Option<()> {
        let digits = self.digits();
        let value: u32 = digits.parse().ok()?;
        // Finnish and Danish write 14.05.00, which is a time only once the date is complete.
        let dotted = self.numbers.len() + usize::from(self.month.is_some()) == 3;
        let marks: &[char] = if dotted { &[':', '時', '时', '시', '.'] } else { &[':', '時', '时', '시'] };
        if self.time.is_none()
            && let Some(minutes) = self.digits_after(marks)
        {
            let sixtieths = |digits: &str, most: i64| {
                digits.parse::<i64>().ok().filter(|value| digits.len() <= 2 && *value <= most)
            };
            let mut micros = sixtieths(minutes, 59)? * 60 * SECOND;
            if let Some(seconds) =
                self.digits_after(if dotted { &[':', '分', '분', '.'] } else { &[':', '分', '분'] })
            {
                micros += sixtieths(seconds, 60)? * SECOND
                    + self.digits_after(&['.', ',']).map_or(0, |digits| fraction(digits, SECOND));
            } else if let Some(digits) = self.digits_after(&['.', ',']) {
                // 35:27.7 is minutes and seconds, as Excel shows a time with a fraction.
                self.time =
                    Some((0, i64::from(value.min(9999)) * 60 * SECOND + micros / 60 + fraction(digits, SECOND)));
                return (!self.is_dated()).then_some(());
            }
            self.time = Some((value.into(), micros));
            return Some(());
        }
        // A date and then an hour alone, as a table with a column for each gives.
        if dotted && self.time.is_none() && digits.len() <= 2 && self.rest.is_empty() {
            self.time = Some((value.into(), 0));
            return Some(());
        }
        self.numbers.push((value, digits.len()));
        (self.numbers.len() <= 3).then_some(())
    }

    fn offset(&mut self) -> Option<()> {
        self.has_signed_offset = true;
        let sign = if self.rest.starts_with('-') { -1 } else { 1 };
        let digits = self.digits_after(&['+', '-'])?;
        let value: i64 = digits.parse().ok()?;
        let (hours, minutes) = match digits.len() {
            1 | 2 => (value, self.digits_after(&[':']).map_or(Some(0), |minutes| minutes.parse().ok())?),
            4 => (value / 100, value % 100),
            _ => return None,
        };
        (hours <= 14 && minutes < 60).then(|| self.offset = Some(sign * (hours * 60 + minutes)))
    }

    fn word(&mut self) -> Option<()> {
        let (original, rest) =
            self.rest.split_at(self.rest.find(|c: char| !c.is_alphabetic()).unwrap_or(self.rest.len()));
        self.rest = rest;
        let word = original.to_lowercase();
        let weekdays = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
        match word.as_str() {
            "" => return None,
            "am" | "a" | "午前" | "上午" | "오전" | "日午前" => self.afternoon = Some(false),
            "pm" | "p" | "午後" | "下午" | "오후" | "日午後" => self.afternoon = Some(true),
            "年" | "년" => self.east_asian = true,
            "月" | "월" if self.numbers.len() < 3 => self.east_asian = true,
            "t" | "m" | "at" | "st" | "nd" | "rd" | "th" | "de" | "uhr" => {}
            _ if zone(&word).is_some() => self.offset = self.offset.or(zone(&word)),
            _ if word.chars().all(|c| "日月火水木金土曜分秒일분초".contains(c)) => {}
            _ if self.month.is_none() && month(&word).is_some() => self.month = month(&word),
            _ if weekdays.iter().any(|day| word == *day || word.starts_with(day) && word.ends_with("day")) => {}
            _ if self.time.is_some() && (3..=4).contains(&word.len()) && word.ends_with('t') => {}
            _ => return None,
        }
        Some(())
    }

    fn stamp(self) -> Option<Stamp> {
        let known = |year: u32, month: u32, day: u32| {
            days(i16::try_from(if year < 100 { year + 2000 } else { year }).ok()?, month, day).map(Day::Known)
        };
        let small = |number: u32| u8::try_from(number).ok().filter(|number| *number < 100);
        let day = match (self.month, &self.numbers[..]) {
            (None, []) if self.time.is_some() => Day::Unstated,
            (None, &[(year, digits), (month, _), (day, _)]) if digits == 4 || self.east_asian => {
                known(year, month, day)?
            }
            (None, &[(first, _), (second, _), (year, 2 | 4)]) => {
                Day::Numbers(small(first)?, small(second)?, Some(year as u16))
            }
            (None, &[(month, _), (day, _)]) if self.east_asian => {
                Day::InSomeYear { month: small(month)?, day: small(day)? }
            }
            (None, &[(first, _), (second, _)]) if self.time.is_some() => {
                Day::Numbers(small(first)?, small(second)?, None)
            }
            (Some(month), &[(year, 4), (day, _)] | &[(day, _), (year, 2 | 4)]) => known(year, month, day)?,
            (Some(month), &[(day, _)]) if self.time.is_some() => {
                Day::InSomeYear { month: month as u8, day: small(day)? }
            }
            _ => return None,
        };
        let orders = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];
        orders.into_iter().find_map(|order| day.resolve(order, 2000))?;
        let (hours, micros) = self.time.unwrap_or_default();
        let hours = match self.afternoon {
            Some(afternoon) if hours <= 12 => hours % 12 + if afternoon { 12 } else { 0 },
            _ => hours,
        };
        let last_hour = if day == Day::Unstated { 99_999 } else { 24 };
        let stamp = Stamp::on(day, hours * 3600 * SECOND + micros);
        // A name beside a time of day alone could move it to a day that is not known.
        let offset = self.offset.filter(|_| day != Day::Unstated || self.has_signed_offset);
        (hours <= last_hour)
            .then(|| offset.map_or(stamp, |it| stamp.in_zone(UtcOffset { minutes: it as i16 }, Zone::Own)))
    }
}

fn zone(word: &str) -> Option<i64> {
    ZONES.iter().find(|(names, _)| names.split(' ').any(|name| name == word)).map(|(_, minutes)| *minutes)
}

/// English, German, French and Spanish names, whole or cut to three letters or more.
fn month(word: &str) -> Option<u32> {
    let names = [
        "january januar janvier enero jänner",
        "february februar février febrero",
        "march märz mrz mars marzo",
        "april avril abril",
        "may mai mayo",
        "june juni juin junio",
        "july juli juillet julio",
        "august août agosto",
        "september septembre septiembre",
        "october oktober octobre octubre",
        "november novembre noviembre",
        "december dezember décembre diciembre",
    ];
    let found = names
        .iter()
        .position(|names| word.len() >= 3 && word != "jui" && names.split(' ').any(|name| name.starts_with(word)));
    found.map(|index| index as u32 + 1)
}
