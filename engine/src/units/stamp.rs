//! One date or time as a file spells it. What only the whole file can tell is left open, for the reader to decide.

use super::UtcOffset;
use jiff::civil::Date;

pub(crate) const SECOND: i64 = 1_000_000;
pub(crate) const DAY: i64 = 86_400 * SECOND;
/// The seconds from 1601, where FILETIME starts, to 1970.
pub(crate) const FILETIME_EPOCH: i64 = 11_644_473_600;
const EXCEL_EPOCH_DAYS: i64 = 25_569;
/// Beyond any real clock, and small enough that differences of microseconds cannot overflow.
pub(crate) const LAST_SECOND: i64 = 200_000_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stamp {
    pub day: Day,
    /// From the day's midnight, less any zone offset.
    pub micros: i64,
    /// That offset.
    pub offset: UtcOffset,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Day {
    /// Days from 1970.
    Known(i32),
    /// Numbers in the order written, such as 03/04/2024 or 03/04/24. Without a year the third is `None`.
    Numbers(u8, u8, Option<u16>),
    /// A month by name and a day, without a year.
    InSomeYear { month: u8, day: u8 },
    /// A time of day alone.
    Unstated,
    /// A count from an unknown start.
    Elapsed,
}

impl Day {
    /// Days from 1970 under one reading, or `None` if that reading is not a date.
    pub fn resolve(self, order: DateOrder, year_if_none: i16) -> Option<i32> {
        let century = |year: u16| {
            year as i16
                + match year {
                    0..70 => 2000,
                    70..100 => 1900,
                    _ => 0,
                }
        };
        match (self, order) {
            (Self::Known(day), _) => Some(day),
            (Self::Unstated | Self::Elapsed, _) => Some(0),
            (Self::InSomeYear { month, day }, _) => days(year_if_none, month.into(), day.into()),
            (Self::Numbers(day, month, year), DateOrder::DayFirst)
            | (Self::Numbers(month, day, year), DateOrder::MonthFirst) => {
                days(year.map_or(year_if_none, century), month.into(), day.into())
            }
            (Self::Numbers(year, month, day), DateOrder::YearFirst) => {
                days(century(year.into()), month.into(), day?.into())
            }
        }
    }

    pub fn lacks_year(self) -> bool {
        matches!(self, Self::InSomeYear { .. } | Self::Numbers(_, _, None))
    }

    /// The same day, with a year from elsewhere in the file.
    pub fn in_year(self, year: u16) -> Self {
        match self {
            Self::Numbers(first, second, None) => Self::Numbers(first, second, Some(year)),
            _ => self,
        }
    }
}

fn days(year: i16, month: u32, day: u32) -> Option<i32> {
    let date =
        Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok().filter(|_| (1601..6000).contains(&year))?;
    Some((date.duration_since(jiff::civil::date(1970, 1, 1)).as_hours() / 24) as i32)
}

impl Stamp {
    pub fn elapsed(micros: i64) -> Self {
        Self::on(Day::Elapsed, micros)
    }

    pub fn on(day: Day, micros: i64) -> Self {
        Self { day, micros, offset: UtcOffset::default() }
    }

    /// Counts from 1980 on are taken as Unix time.
    pub fn counted(micros: i64) -> Self {
        if micros < 315_532_800 * SECOND {
            return Self::elapsed(micros);
        }
        Self::on(Day::Known((micros / DAY) as i32), micros % DAY)
    }

    /// A time in `unit` if it is a plain number, and a written date or time otherwise.
    pub fn parse(text: &str, unit: Option<TimeUnit>) -> Option<Self> {
        match unit {
            Some(unit) => count_micros(text, unit).map(Self::counted),
            None => Self::written(text),
        }
    }

    /// Dates and times in digits and words: ISO, 3/4/24 2:05 PM, 04-Mar-2024, 2024年3月4日 14時05分, 14:05:00.
    pub fn written(text: &str) -> Option<Self> {
        if text.len() > 80 {
            return None;
        }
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
}

/// 20240304140500, 20240304T140500Z and 20240304.
fn compact(text: &str) -> Option<Stamp> {
    let (date, time) = text.split_at_checked(8).filter(|_| text.starts_with("19") || text.starts_with("20"))?;
    let time = time.trim_start_matches(['T', ' ', '_', '-']).trim_end_matches('Z');
    if !date.bytes().chain(time.bytes()).all(|byte| byte.is_ascii_digit()) || ![0, 4, 6].contains(&time.len()) {
        return None;
    }
    let part = |at: usize| time.get(at..at + 2).unwrap_or("00");
    Stamp::written(&format!("{}-{}-{} {}:{}:{}", &date[..4], &date[4..6], &date[6..], part(0), part(2), part(4)))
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
    offset: i64,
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
        let sign = if self.rest.starts_with('-') { -1 } else { 1 };
        let digits = self.digits_after(&['+', '-'])?;
        let value: i64 = digits.parse().ok()?;
        let (hours, minutes) = match digits.len() {
            1 | 2 => (value, self.digits_after(&[':']).map_or(Some(0), |minutes| minutes.parse().ok())?),
            4 => (value / 100, value % 100),
            _ => return None,
        };
        (hours <= 14 && minutes < 60).then(|| self.offset = sign * (hours * 60 + minutes) * 60 * SECOND)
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
            "t" | "z" | "m" | "at" | "st" | "nd" | "rd" | "th" | "de" | "uhr" | "utc" | "gmt" | "msk" => {}
            _ if word.chars().all(|c| "日月火水木金土曜分秒일분초".contains(c)) => {}
            _ if self.month.is_none() && month(&word).is_some() => self.month = month(&word),
            _ if weekdays.iter().any(|day| word == *day || word.starts_with(day) && word.ends_with("day")) => {}
            // Zone names are ambiguous (CST is three zones), so such times are taken as written.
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
        (hours <= last_hour).then_some(Stamp {
            day,
            micros: hours * 3600 * SECOND + micros - self.offset,
            offset: UtcOffset { minutes: (self.offset / (60 * SECOND)) as i16 },
        })
    }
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

/// `0.digits × whole`, rounded down.
fn fraction(digits: &str, whole: i64) -> i64 {
    let digits = &digits[..digits.len().min(18)];
    (digits.parse::<i128>().unwrap_or(0) * i128::from(whole) / 10i128.pow(digits.len() as u32)) as i64
}

/// A count of `unit` as microseconds. FILETIME is above 2^53, so no float is used.
pub(crate) fn count_micros(text: &str, unit: TimeUnit) -> Option<i64> {
    let expanded;
    let text = match text.split_once(['e', 'E']) {
        // A spreadsheet's 1.28166E+17 has lost the time; a program's 1.7e9 or 1.704067215e9 has not.
        Some((mantissa, _)) if text.contains("E+") && mantissa.len() <= 7 => return None,
        Some(_) => {
            expanded = format!("{:.9}", text.replace(',', ".").parse::<f64>().ok().filter(|value| value.abs() < 1e20)?);
            &expanded
        }
        None => text,
    };
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (whole, digits) = text.split_once(['.', ',']).unwrap_or((text, ""));
    if !whole.bytes().chain(digits.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let whole = i128::from(whole.parse::<u64>().ok()?);
    let scaled = |micros: i64| whole * i128::from(micros) + i128::from(fraction(digits, micros));
    let to_millis = |micros: i128| (micros + 500) / 1000 * 1000;
    let micros = sign
        * match unit {
            TimeUnit::Seconds => scaled(SECOND),
            TimeUnit::Milliseconds => scaled(1000),
            TimeUnit::Microseconds => whole,
            TimeUnit::Nanoseconds => whole / 1000,
            TimeUnit::Minutes => to_millis(scaled(60 * SECOND)),
            TimeUnit::Hours => to_millis(scaled(3600 * SECOND)),
            TimeUnit::Filetime => whole / 10 - i128::from(FILETIME_EPOCH * SECOND),
            TimeUnit::ExcelDays => {
                // A serial of few decimals only comes near its second: 45000.00347 is five past midnight.
                let micros = scaled(DAY) - i128::from(EXCEL_EPOCH_DAYS * DAY);
                if digits.len() < 9 { (micros + 500_000) / 1_000_000 * 1_000_000 } else { to_millis(micros) }
            }
        };
    (micros.abs() < i128::from(LAST_SECOND * SECOND)).then_some(micros as i64)
}

crate::choices! {
    DateOrder {
        DayFirst = "day-first", "Day first (31/12)";
        MonthFirst = "month-first", "Month first (12/31)";
        YearFirst = "year-first", "Year first (24/12/31)";
    }
}

crate::choices! {
    TimeUnit {
        Seconds = "s", "Seconds";
        Milliseconds = "ms", "Milliseconds";
        Microseconds = "us", "Microseconds";
        Nanoseconds = "ns", "Nanoseconds";
        Minutes = "min", "Minutes";
        Hours = "h", "Hours";
        Filetime = "filetime", "Windows FILETIME";
        ExcelDays = "excel", "Excel serial days";
    }
}
