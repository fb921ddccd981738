//! The few spellings that nearly every export has, read without a copy. Any other is left to the scanner.

use super::{Day, SECOND, Stamp, UtcOffset, Zone, days};

struct Rest<'a>(&'a [u8]);

impl Rest<'_> {
    /// A number of up to eight digits, and how many it has.
    fn digits(&mut self) -> (u32, usize) {
        let (mut number, mut count) = (0, 0);
        while let Some(digit @ b'0'..=b'9') = self.0.get(count).filter(|_| count < 8) {
            (number, count) = (number * 10 + u32::from(digit - b'0'), count + 1);
        }
        self.0 = &self.0[count..];
        (number, count)
    }

    fn up_to(&mut self, most: u32) -> Option<u32> {
        Some(self.digits()).filter(|(number, count)| (1..=2).contains(count) && *number <= most).map(|it| it.0)
    }

    fn take(&mut self, text: &[u8]) -> Option<()> {
        self.0.strip_prefix(text).map(|rest| self.0 = rest)
    }

    fn day(&mut self) -> Option<Day> {
        let (first, count) = self.digits();
        if count == 8 {
            let is_a_year = (19_000_000..21_000_000).contains(&first);
            return days((first / 10_000) as i16, first / 100 % 100, first % 100).filter(|_| is_a_year).map(Day::Known);
        }
        let mark = [*self.0.first().filter(|mark| b"-/.".contains(mark))?];
        let second = self.take(&mark).and_then(|()| self.up_to(31))?;
        match (count, self.take(&mark).map(|()| self.digits())?) {
            (4, (day, 1 | 2)) if first >= 100 => days(first as i16, second, day).map(Day::Known),
            // Any month has 28 days, in whichever order the two are meant.
            (1 | 2, (year @ 1900..2100, 4)) if (1..=12).contains(&first.min(second)) => {
                let (month, day) = (first.min(second), first.max(second));
                (day <= 28 || days(year as i16, month, day).is_some()).then_some(Day::Numbers(
                    first as u8,
                    second as u8,
                    Some(year as u16),
                ))
            }
            _ => None,
        }
    }
}

pub(super) fn read(text: &[u8]) -> Option<Stamp> {
    let mut rest = Rest(text);
    let day = if text.get(2) == Some(&b':') { Day::Unstated } else { rest.day()? };
    if day != Day::Unstated {
        rest.take(b" ").or_else(|| rest.take(b"T"))?;
    }
    let hours = i64::from(rest.up_to(23)?);
    let mut micros = i64::from(rest.take(b":").and_then(|()| rest.up_to(59))?) * 60 * SECOND;
    if rest.take(b":").is_some() {
        micros += i64::from(rest.up_to(59)?) * SECOND;
        if rest.take(b".").is_some() {
            let (part, count) = Some(rest.digits()).filter(|(_, count)| *count > 0)?;
            micros += i64::from(part) * SECOND / 10i64.pow(count as u32);
        }
    }
    let at = |hours: i64| Stamp::on(day, hours * 3_600 * SECOND + micros);
    match rest.0 {
        b"" => Some(at(hours)),
        b" AM" if hours <= 12 => Some(at(hours % 12)),
        b" PM" if hours <= 12 => Some(at(hours % 12 + 12)),
        _ if day == Day::Unstated => None,
        b"Z" | b" UTC" => Some(at(hours).in_zone(UtcOffset::default(), Zone::Own)),
        [sign @ (b'+' | b'-'), zone @ ..] if zone.len() == 5 && zone[2] == b':' => {
            let (whole, part) = (Rest(&zone[..2]).digits(), Rest(&zone[3..]).digits());
            let minutes = (whole.0 * 60 + part.0) as i16 * if *sign == b'-' { -1 } else { 1 };
            (whole.1 + part.1 == 4 && whole.0 <= 14 && part.0 < 60)
                .then(|| at(hours).in_zone(UtcOffset { minutes }, Zone::Own))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    const DAY: &str = "((20|19|00)[0-9]{2}[-/.][01]?[0-9][-/.][0-3]?[0-9]|[0-3]?[0-9][/.][0-3]?[0-9][/.](20)?2[0-9]|2[01]2[0-9][01][0-9][0-3][0-9])[ T]|";
    const TIME: &str = "[0-2]?[0-9]:[0-6][0-9](:[0-6][0-9](\\.[0-9]{0,9})?)?(| AM| PM|Z| UTC|[-+][01][0-9]:[036]0|x)";

    proptest! {
        #![proptest_config(Config { cases: 20_000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

        #[test]
        fn it_agrees_with_the_scanner(day in DAY, time in TIME) {
            let text = day + &time;
            if let Some(stamp) = super::read(text.as_bytes()) {
                prop_assert_eq!(Some(stamp), super::super::scan::read(&text), "{}", text);
            }
        }
    }

    #[test]
    fn it_takes_the_usual_spellings() {
        for text in
            ["2025-03-17T09:00:00Z", "3/17/2025 9:02:20 AM", "20250317 09:00:10", "2025/03/17 09:00", "09:01:00"]
        {
            assert!(super::read(text.as_bytes()).is_some(), "{text}");
        }
    }
}
