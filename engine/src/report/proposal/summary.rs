//! The first page: the answer, what it means, and what to know before signing.

use super::{Block, Blocks, Picture, Section};
use crate::project::{Origin, Part, Results};
use crate::report::{Sentence, Value, group, monitor, placement, sizing, snapshot};
use crate::units::{count, percent};
use crate::workload::Provenance;
use crate::{Choice, Grade, Note};

/// About how many characters of findings and cautions fit on the page, and what the chart takes of that.
const ROOM: usize = 2_000;
const CHART: usize = 1_000;
/// What a paragraph's last line and its spacing take.
const PARAGRAPH: usize = 90;

pub(super) fn summary(results: &Results) -> Section {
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
    let length = |block: &Block| match block {
        Block::Alert(text) => text.chars().count() + 2 * PARAGRAPH,
        Block::Line(sentence) => sentence.to_string().chars().count() + PARAGRAPH,
        _ => 0,
    };
    let mut room = ROOM.saturating_sub(blocks.0.iter().map(length).sum());
    let cautions = cautions(results);
    let fits =
        |note: &&Note| room.checked_sub(note.message.chars().count() + PARAGRAPH).map(|left| room = left).is_some();
    let shown: Vec<&Note> = cautions.iter().take(4).take_while(fits).collect();
    let more = cautions.len() - shown.len();
    blocks.notes("Before you rely on this", shown);
    if more > 0 {
        blocks.text(format!("The sections that follow have {} to read.", count(more, "further caution")));
    }
    if room >= CHART && results.replay.is_some() {
        blocks.0.insert(chart_at, Block::Chart(Picture::WritesAndLink));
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
    blocks.add(Block::Answer(sizing::headline(sized)));
    let share = Some(sized.share_of_time).filter(|share| *share < 1.0);
    let held = share
        .map_or("the most work that may be lost".to_owned(), |share| format!("met {} of the time", percent(share)));
    let mut figures = vec![
        ("Recovery point objective", rpo.into(), held),
        ("Link needed", Value::Link(recommended.link_bytes_per_s), recommended.link_bytes_per_s.to_string()),
        ("Journal needed", recommended.journal_bytes.into(), "on a link of that size".to_owned()),
    ];
    figures.extend(results.cost.as_ref().and_then(|cost| {
        let label = if cost.example_prices { "Cost at example prices" } else { "Cost" };
        let total = Value::Money(cost.best()?.cost.total, cost.currency.clone());
        Some((label, total, format!("over {}", count(cost.term_months, "month"))))
    }));
    blocks.figures(figures);
    let basis = match workload.provenance {
        Provenance::Measured => "measured",
        Provenance::Estimated => "estimated",
        Provenance::Generated => "generated",
    };
    blocks.text(format!(
        "The recovery point objective (RPO) is how much recent work a disaster may cost. The link carries each change to the far site, and the journal is the storage in which changes wait while the link is full. Both were found by replaying {} of {basis} writes: {} to {}.",
        workload.duration_s,
        workload.total_write_bytes,
        count(workload.volumes.iter().filter(|volume| volume.included).count(), "volume"),
    ));
    if let Some(cost) = &results.cost {
        let journal = |offer: &crate::sizing::Offer| {
            Sentence::default().plain(" That circuit needs ").journal(offer.journal_bytes).plain(".")
        };
        let bought = sizing::cheapest(cost).zip(cost.best().map(journal));
        blocks.0.extend(bought.map(|(first, second)| Block::Line(Sentence([first.0, second.0].concat()))));
    }
    let obstacles = recommended.obstacles.iter().chain(results.cost.iter().flat_map(|cost| &cost.obstacle));
    blocks.0.extend(obstacles.map(|obstacle| Block::Alert(format!("{} {}", obstacle.cause, obstacle.remedy))));
    Some(())
}

fn finding(results: &Results, part: Part) -> Option<Sentence> {
    let found = match part {
        Part::Sizing if results.sizing.is_some() => return None,
        Part::Sizing => None,
        Part::Snapshots => results.snapshot_comparison.as_ref().map(snapshot::headline),
        Part::Groups => results.groups.as_ref().map(group::headline),
        Part::Monitor => results.monitor.as_ref().map(monitor::headline),
        Part::Placement => results.placement.as_ref().map(|best| {
            placement::headline(
                best,
                results.settings.placement.study.plan.sites.len(),
                results.placement_comparison.as_ref(),
            )
        }),
    };
    let origin = results.settings.origin(part);
    let tag = if [Origin::Measured, Origin::Given].contains(&origin) {
        String::new()
    } else {
        format!(" ({})", origin.label().to_lowercase())
    };
    let start = Sentence::default().strong(format!("{}{tag}. ", part.label()));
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
    let is_pressing = |note: &&Note| note.grade <= Grade::Missing || note.code == "short_trace";
    let mut notes: Vec<Note> =
        prices.into_iter().chain(of_sizing.chain(of_workload).filter(is_pressing).cloned()).collect();
    notes.sort_by_key(|note| note.grade);
    notes
}
