//! The sections on the workload, the design and its alternatives.

use super::{Block, Blocks, Picture, tried_link};
use crate::Timeline;
use crate::project::Results;
use crate::report::{Named, Table, Value, sizing as tables, volumes};
use crate::sizing::CurvePoint;
use crate::units::{Moment, count, grouped, percent};
use crate::workload::{FileSummary, Provenance};

pub(super) fn workload(results: &Results, blocks: &mut Blocks) -> Option<()> {
    let workload = results.workload.as_ref()?;
    let covered = percent(workload.measured_s.0 as f64 / workload.duration_s.0 as f64);
    let (mean, peak, total) = (workload.mean_bytes_per_s, workload.peak_bytes_per_s, workload.total_write_bytes);
    blocks.text(format!(
        "These are the writes that were replayed, from {}.",
        workload.clock.show_period(workload.period)
    ));
    blocks.figures([
        ("Written", total.into(), format!("{} bytes", grouped(total.0))),
        ("Mean rate", mean.into(), mean.in_bits()),
        ("Peak rate", peak.into(), format!("{}, over {}", peak.in_bits(), workload.interval_s)),
        ("Period", workload.duration_s.into(), format!("{covered} covered by data")),
    ]);
    blocks.add(Block::Chart(Picture::Writes));
    if workload.provenance == Provenance::Measured {
        let row = |file: &FileSummary| {
            let every = if file.per_io { "every write".into() } else { file.sample_interval_s.into() };
            vec![
                Value::name(Named::File, &file.name),
                file.format.clone().into(),
                every,
                file.period.length().into(),
                file.write_bytes.into(),
            ]
        };
        blocks.table(
            "Files",
            "",
            Table::new("Files", &["File", "Read as", "Sampled", "Period", "Written"], workload.files.iter().map(row)),
        );
    }
    blocks.table("Volumes", "", volumes(workload));
    if workload.notes.is_empty() {
        blocks.text("In reading the trace, nothing was assumed, left out or repaired.");
    }
    blocks.notes("What was assumed, left out or repaired", &workload.notes);
    Some(())
}

pub(super) fn design(results: &Results, blocks: &mut Blocks) -> Option<()> {
    let (sizing, clock, design) =
        (results.sizing.as_ref()?, results.workload.as_ref()?.clock, &results.settings.design);
    blocks.add(Block::Line(tables::recommendation(sizing)));
    blocks.0.extend(tried_link(sizing));
    if sizing.recommended.steps.len() > 1 {
        let about = "Each line is the least link and its journal, with that and all above it allowed for.";
        blocks.table("From the minimum to the recommendation", about, tables::allowances(sizing));
    }
    let is_grown = design.allowances.growth_per_year > 0.0 || !design.bursts.is_empty();
    let grown = if is_grown { " The writes shown include the growth and bursts that are allowed for." } else { "" };
    blocks.add(Block::Heading("The replay"));
    blocks.text(format!(
        "On a link of {}, writes wait in the journal (the backlog) while the link is full. The recovery point is the age of the oldest one waiting.{grown}",
        sizing.chosen.link_bytes_per_s.in_both()
    ));
    blocks.add(Block::Chart(Picture::Replay));
    blocks.0.extend(results.replay.as_ref().map(|replay| Block::Data(replayed(replay))));
    blocks.table("What to expect on this link", "", tables::consequences(sizing, design, clock));
    let (listed, all) = (sizing.chosen.outcome.breaches.len() as u64, sizing.chosen.outcome.breach_count);
    let cut = if listed < all {
        format!(" These are the earliest {} of {}.", grouped(listed), grouped(all))
    } else {
        String::new()
    };
    blocks.table("When the RPO is broken", &format!("The longest first.{cut}"), tables::breaches(sizing, clock));
    if let Some(cost) = &results.cost {
        let outage = sizing.outage.map_or(
            "",
            |_| " Each journal rides out the outage; the recovery points and verdicts are for the time without it.",
        );
        let prices =
            if cost.example_prices { "made-up example prices, which are not a quote" } else { "the price list given" };
        let about = format!(
            "Each circuit with the journal that it needs, over {} months, at {prices}.{outage}",
            cost.term_months
        );
        let title = if cost.example_prices { "Circuits at example prices" } else { "Circuits" };
        blocks.table("Cost", &about, Table { title: title.to_owned(), ..tables::offers(cost) });
    }
    blocks.notes("Cautions", &sizing.notes);
    Some(())
}

pub(super) fn alternatives(results: &Results, blocks: &mut Blocks) -> Option<()> {
    let (sizing, curve) = (results.sizing.as_ref()?, results.curve.as_ref()?);
    let about = "A link sized for the peak is paid for and seldom used. One sized for an average may break the RPO.";
    blocks.table("The usual rules of thumb", about, tables::rules_of_thumb(curve, sizing));
    let about = &format!(
        "A longer RPO lets the journal absorb more of each burst. These figures are before allowances. No link under the mean write rate, {}, keeps up for longer than the trace.",
        sizing.mean_bytes_per_s.in_bits()
    );
    let is_usual = |point: &&CurvePoint| [60, 300, 900, 3_600, 14_400, 86_400].contains(&point.rpo_s.0);
    let usual = curve.points.iter().filter(is_usual).filter(|point| point.link_bytes_per_s >= sizing.mean_bytes_per_s);
    blocks.table("Other objectives", about, objectives("Other objectives", usual));
    blocks.0.extend([
        Block::Chart(Picture::Curve),
        Block::Data(objectives("Every RPO, before allowances", curve.points.iter())),
    ]);
    if let Some(scenarios) = &results.scenarios {
        blocks.table("Scenarios compared", "", tables::scenarios(scenarios));
    }
    if let Some(tiers) = &results.tiers {
        blocks.table("Tiers with their own RPOs", "Each tier is sized on a link of its own.", tables::tiers(tiers));
        blocks.notes("Cautions", &tiers.notes);
    }
    let drivers = results.drivers.as_ref().filter(|drivers| drivers.volumes.len() > 1)?;
    let others = (drivers.others > 0)
        .then(|| format!(" {} with less in that stretch are not listed.", count(drivers.others, "more volume")));
    let about =
        &format!("What leaving out one volume would save. The savings do not add up.{}", others.unwrap_or_default());
    blocks.table("Which volumes drive the answer", about, tables::drivers(drivers));
    Some(())
}

fn objectives<'a>(title: &str, points: impl Iterator<Item = &'a CurvePoint>) -> Table {
    let row = |point: &CurvePoint| {
        vec![
            point.rpo_s.into(),
            Value::Link(point.link_bytes_per_s),
            point.link_bytes_per_s.into(),
            point.journal_bytes.into(),
        ]
    };
    Table::new(title, &["RPO", "Least link", "In bytes", "Journal"], points.map(row))
}

fn replayed(replay: &Timeline) -> Table {
    let row = |bar: usize| {
        vec![
            Value::Moment(replay.clock, Moment(replay.start.0 + bar as i64 * replay.bar.0 as i64)),
            replay.mean_rate[bar].into(),
            replay.peak_rate[bar].into(),
            replay.backlog[bar].into(),
            replay.recovery_point[bar].into(),
        ]
    };
    let columns = ["From", "Mean write rate", "Peak write rate", "Greatest backlog", "Worst recovery point"];
    Table::new("Replay", &columns, (0..replay.backlog.len()).map(row))
}
