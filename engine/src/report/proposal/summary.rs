//! The first page: the answer, what it means, and what to know before signing.

use super::{Block, Blocks, Picture, Section, title, tried_link};
use crate::project::{Origin, Paper, Part, Results};
use crate::report::{Sentence, Value, group, monitor, placement, sizing, snapshot};
use crate::sizing::Cost;
use crate::units::{count, money, percent};
use crate::workload::Provenance;
use crate::{Choice, Grade, Note};

/// The height in pixels that is left under the cover, on A4. Letter is shorter.
const ROOM: usize = 800;
const LETTER_LACKS: usize = 66;

/// About what a block takes of that. A browser test checks that the fullest summary fits.
fn height(block: &Block) -> usize {
    let lines = |text: &str, per_line: usize| text.chars().count().div_ceil(per_line);
    match block {
        Block::Answer(sentence) => 10 + 27 * lines(&sentence.to_string(), 62),
        Block::Line(sentence) => 10 + 19 * lines(&sentence.to_string(), 100),
        Block::Text(text) => 10 + 19 * lines(text, 100),
        Block::Alert(text) => 24 + 19 * lines(text, 95),
        Block::Heading(_) => 32,
        Block::Figures(_) => 100,
        Block::Notes(notes) => notes.iter().map(|note| 5 + 19 * lines(&note.message, 90)).sum(),
        _ => 220,
    }
}

pub(super) fn summary(results: &Results, paper: Paper) -> Section {
    let (mut blocks, settings) = (Blocks::default(), &results.settings);
    let examples = results.parts.iter().filter(|part| settings.origin(**part) == Origin::Generated);
    let examples: Vec<String> = examples.map(|part| part.label().to_lowercase()).collect();
    match examples.len() {
        0 if results.parts.is_empty() => blocks.text("Nothing is included in this proposal."),
        0 => {}
        all if all == results.parts.len() => blocks.add(Block::Alert(
            "Every figure here comes from a generated example. None of it is the customer’s data.".to_owned(),
        )),
        _ => blocks.add(Block::Alert(format!(
            "These parts come from a generated example, and not from the customer’s data: {}.",
            examples.join("; ")
        ))),
    }
    answer(results, &mut blocks);
    let chart_at = blocks.0.len();

    let findings: Vec<Sentence> = results.parts.iter().filter_map(|part| finding(results, *part)).collect();
    if !findings.is_empty() {
        blocks.add(Block::Heading(if results.sizing.is_some() { "Other findings" } else { "Findings" }));
        blocks.0.extend(findings.into_iter().map(Block::Line));
    }
    let room = ROOM - if paper == Paper::Letter { LETTER_LACKS } else { 0 };
    let (cautions, before) = (cautions(results), blocks.0.len());
    for shown in (0..=cautions.len().min(4)).rev() {
        blocks.0.truncate(before);
        blocks.notes("Before you rely on this", &cautions[..shown]);
        if shown < cautions.len() {
            let more = count(cautions.len() - shown, if shown > 0 { "further caution" } else { "caution" });
            blocks.text(format!("The sections that follow have {more} to read."));
        }
        if blocks.0.iter().map(height).sum::<usize>() <= room {
            break;
        }
    }
    let chart = Block::Chart(Picture::WritesAndLink);
    // The chart is of the link that was replayed, which may be one that is only being tried.
    if results.sizing.as_ref().is_some_and(|sized| !sized.chosen_is_tried)
        && blocks.0.iter().chain([&chart]).map(height).sum::<usize>() <= room
    {
        blocks.0.insert(chart_at, chart);
    }
    Section {
        title: "Summary",
        origin: results.sizing.as_ref().map(|_| settings.origin(Part::Sizing)),
        blocks: blocks.0,
    }
}

fn answer(results: &Results, blocks: &mut Blocks) -> Option<()> {
    let (sized, workload) = (results.sizing.as_ref()?, results.workload.as_ref()?);
    let (recommended, rpo) = (&sized.recommended, sized.rpo_s);
    blocks.add(Block::Answer(sizing::recommendation(sized)));
    let share = Some(sized.share_of_time).filter(|share| *share < 1.0);
    let held = share.map_or("the most work at risk".to_owned(), |share| format!("met {} of the time", percent(share)));
    let mut figures = vec![
        ("Recovery point objective", rpo.into(), held),
        ("Link needed", Value::Link(recommended.link_bytes_per_s), recommended.link_bytes_per_s.to_string()),
        ("Journal", recommended.journal_bytes.into(), "on a link of that size".to_owned()),
    ];
    figures.extend(results.cost.as_ref().and_then(|cost| {
        let label = if cost.example_prices { "Cost at example prices" } else { "Cost" };
        let total = Value::Money(cost.best()?.cost.total, cost.currency.clone());
        Some((
            label,
            total,
            format!("{}, {}", cost.best()?.link_bytes_per_s.in_bits(), count(cost.term_months, "month")),
        ))
    }));
    blocks.figures(figures);
    let steps = || recommended.steps.iter().filter(|step| !["minimum", "share_of_time"].contains(&&*step.code));
    let allowed: Vec<String> = steps().map(|step| in_sentence(&step.label)).collect();
    let margins = [("growth", "growth"), ("protocol_overhead", "protocol overhead"), ("outage", "a link outage")];
    let lacking: Vec<&str> = margins.iter().filter(|it| steps().all(|step| step.code != it.0)).map(|it| it.1).collect();
    let allowed = [
        (!allowed.is_empty()).then(|| format!(" They allow for: {}.", allowed.join("; "))),
        (!lacking.is_empty()).then(|| format!(" They have no margin for {}.", lacking.join(" or "))),
        share.filter(|_| !sized.chosen_is_tried && !sized.chosen.outcome.meets_rpo).map(|_| {
            format!(
                " While the RPO is not met, a disaster could cost up to {} of work.",
                sized.chosen.outcome.worst_recovery_point_s
            )
        }),
    ];
    let allowed: String = allowed.into_iter().flatten().collect();
    let basis = match workload.provenance {
        Provenance::Measured => "measured",
        Provenance::Estimated => "estimated",
        Provenance::Generated => "generated",
    };
    blocks.text(format!(
        "The recovery point objective (RPO) is how much recent work a disaster may cost. The link carries each change to the far site, and the journal is the storage in which changes wait while the link is full. Both were found by replaying {} of {basis} writes: {} to {}.{allowed}",
        workload.duration_s,
        workload.total_write_bytes,
        count(workload.volumes.iter().filter(|volume| volume.included).count(), "volume"),
    ));
    blocks.0.extend(results.cost.as_ref().and_then(order).map(Block::Line));
    blocks.0.extend(tried_link(sized));
    blocks.0.extend(results.tiers.as_ref().map(|tiers| {
        let (link, journal) = (tiers.link_bytes_per_s.in_bits(), tiers.journal_bytes);
        let broken = if tiers.tiers.iter().all(|tier| tier.meets_rpo) { "" } else { " Not every tier’s RPO can be met." };
        let text = format!("The figures above give every volume an RPO of {rpo}. The tiers, with their own RPOs, need {link} and {journal} of journal in all.{broken}");
        if tiers.link_bytes_per_s > recommended.link_bytes_per_s || !broken.is_empty() { Block::Alert(text) } else { Block::Text(text) }
    }));
    let obstacles = recommended.obstacles.iter().chain(results.cost.iter().flat_map(|cost| &cost.obstacle));
    blocks.0.extend(obstacles.map(|obstacle| Block::Alert(format!("{} {}", obstacle.cause, obstacle.remedy))));
    Some(())
}

/// A circuit is larger than the least link, and so needs less journal.
fn order(cost: &Cost) -> Option<Sentence> {
    let (best, prices) = (cost.best()?, if cost.example_prices { ", at example prices" } else { "" });
    let speed = Some(best.link_bytes_per_s.in_bits()).filter(|speed| !best.circuit.contains(speed));
    let circuit = format!("{}{}", best.circuit, speed.map(|speed| format!(" ({speed})")).unwrap_or_default());
    let start = Sentence::default().strong("To order: ").plain("the cheapest circuit that fits is ").strong(circuit);
    let start = match best.journal_bytes.0 {
        0 => start.plain(". It is never full in this trace, so its journal need only cover outages"),
        _ => start.plain(", with ").journal(best.journal_bytes),
    };
    let (total, monthly) = (best.cost.total, best.cost.total / f64::from(cost.term_months));
    let rest =
        format!(" over {}, or {} a month{prices}.", count(cost.term_months, "month"), money(monthly, &cost.currency));
    Some(start.plain(". That comes to ").strong(money(total, &cost.currency)).plain(rest))
}

/// A label without its capital, unless that belongs to an abbreviation.
fn in_sentence(label: &str) -> String {
    let (first, rest) = label.split_at_checked(1).unwrap_or((label, ""));
    if rest.starts_with(char::is_uppercase) { label.to_owned() } else { first.to_lowercase() + rest }
}

fn finding(results: &Results, part: Part) -> Option<Sentence> {
    let found = match part {
        Part::Sizing if results.sizing.is_some() => return None,
        Part::Sizing => None,
        Part::Snapshots => results.snapshot_comparison.as_ref().map(snapshot::headline),
        Part::Groups => results.groups.as_ref().map(|groups| {
            let link = results.settings.groups.system.link.in_bits();
            group::headline(groups).plain(format!(" Writable time has all arrays apply their writes up to one instant. This assumes a link of {link} for each."))
        }),
        Part::Monitor => results.monitor.as_ref().map(|watched| {
            let is_measured = results.settings.origin(part) == Origin::Measured;
            monitor::headline(watched).plain(if is_measured { "" } else { " That is with no growth and no outage." })
        }),
        Part::Placement => results.placement.as_ref().map(|best| {
            placement::headline(
                best,
                results.settings.placement.study.plan.sites.len(),
                results.placement_comparison.as_ref(),
            )
            .plain(" That figure ranks placements, and is not a forecast.")
        }),
    };
    let origin = results.settings.origin(part);
    let tag = if [Origin::Measured, Origin::Given].contains(&origin) {
        String::new()
    } else {
        format!(" ({})", origin.label().to_lowercase())
    };
    let start = Sentence::default().strong(format!("{}{tag}. ", title(part)));
    let found =
        found.unwrap_or_else(|| Sentence::default().plain("This could not be worked out. Its section says why."));
    Some(Sentence([start.0, found.0].concat()))
}

/// The most pressing first.
fn cautions(results: &Results) -> Vec<Note> {
    let is_example = results.sizing.is_some() && results.cost.as_ref().is_some_and(|cost| cost.example_prices);
    let prices = is_example.then(|| {
        Grade::Warning.note("example_prices", "The prices are made up to show the method. They are not a quote.")
    });
    let of_sizing = results.sizing.iter().flat_map(|sizing| &sizing.notes);
    // The sizing has its own note on gaps.
    let of_workload = results.workload.iter().flat_map(|workload| &workload.notes).filter(|note| note.code != "gap");
    let of_sites = results.placement.iter().flat_map(|best| results.settings.placement.notes.iter().chain(&best.notes));
    let is_pressing =
        |note: &&Note| note.grade <= Grade::Missing || ["short_trace", "default_data"].contains(&&*note.code);
    let pressing = of_sizing.chain(of_workload).chain(of_sites).filter(is_pressing).cloned();
    let mut notes: Vec<Note> = pressing.chain(prices).collect();
    notes.sort_by_key(|note| note.grade);
    notes
}
