//! Price lists and link series, from tables.

use super::prices::MOST_CIRCUITS;
use super::{Circuit, LinkSeries};
use crate::Problem;
use crate::import::Sheet;
use crate::sort::Sort;
use crate::units::{Clock, Moment, Rate, Seconds, grouped};

const MOST_STEPS: usize = 50_000;
const RATE_WORDS: &str = "link rate speed bandwidth capacity available free cap limit mbit mbps gbit gbps 帯域 速度";

/// A table with a speed and a monthly price, and perhaps a name and a set-up fee.
pub fn read_circuits(sheet: &Sheet) -> Result<Vec<Circuit>, Problem> {
    let setup = sheet.find("setup install installation once nrc one set 初期", &[]);
    let monthly = sheet.require("monthly price", "monthly month mrc price cost 月額 価格", setup.as_slice())?;
    let taken: Vec<usize> = setup.into_iter().chain([monthly]).collect();
    let rate = sheet.require("speed", &format!("{RATE_WORDS} circuit"), &taken)?;
    let name = sheet.find("name product circuit description carrier 名", &[taken, vec![rate]].concat());
    if sheet.rows() > MOST_CIRCUITS {
        return Err(Problem::new("too_large", format!("A price list can have {MOST_CIRCUITS} circuits at most.")));
    }
    let (rates, prices) = (sheet.rates(rate)?, sheet.filled(monthly, sheet.money(monthly)?)?);
    let fees = setup.map(|column| sheet.money(column)).transpose()?;
    let circuit = |row: usize| {
        let setup = fees.as_ref().and_then(|fees| fees[row]).unwrap_or(0.0);
        if rates[row].0 == 0 || prices[row] < 0.0 || setup < 0.0 {
            return Err(sheet.problem(row, "A circuit needs a speed above 0, and a price cannot be negative."));
        }
        Ok(Circuit {
            name: name.map_or("", |column| sheet.text(row, column)).to_owned(),
            rate: rates[row],
            monthly: prices[row],
            setup,
        })
    };
    (0..sheet.rows()).map(circuit).collect()
}

/// A table with a time and the bandwidth that is free from then on.
pub fn read_link_series(sheet: &Sheet) -> Result<LinkSeries, Problem> {
    let times = sheet.times()?;
    let only_other = Some(sheet.columns().len() - 1)
        .filter(|_| sheet.columns().len() == times.columns.len() + 1 && times.columns.contains(&0));
    let rate = only_other.map_or_else(|| sheet.require("bandwidth", RATE_WORDS, &times.columns), Ok)?;
    let mut points: Vec<(i64, Rate)> =
        times.micros.iter().map(|micros| micros.div_euclid(1_000_000)).zip(sheet.rates(rate)?).collect();
    // Of rows in one second, the lowest holds.
    points.order_by(Ord::cmp);
    points.dedup_by_key(|(second, _)| *second);
    if !(2..=MOST_STEPS).contains(&points.len()) {
        return Err(Problem::new(
            "invalid_table",
            format!("A link series needs from 2 to {} different times.", grouped(MOST_STEPS as u64)),
        ));
    }
    let mut steps: Vec<(Seconds, Rate)> =
        points.windows(2).map(|pair| (Seconds((pair[1].0 - pair[0].0) as u64), pair[0].1)).collect();
    let (first, last) = (points[0], points[points.len() - 1]);
    // Times of day describe one day, so their last value lasts until the first comes round again.
    let to_next_day =
        Some(86_400 - (last.0 - first.0)).filter(|seconds| times.clock == Clock::TimeOfDay && *seconds > 0);
    steps.push((to_next_day.map_or(steps[steps.len() - 1].0, |seconds| Seconds(seconds as u64)), last.1));
    Ok(LinkSeries {
        name: sheet.name().to_owned(),
        start: (times.clock != Clock::Elapsed).then_some(Moment(first.0)),
        steps,
    })
}
