//! The answer in one sentence, its figures, and how they were reached.

use crate::query::Query;
use crate::shell::Context;
use crate::ui::{self, Tile};
use lagline_engine::Grade;
use lagline_engine::sizing::{Curve, Sizing};
use lagline_engine::units::{Clock, count, grouped, percent};
use lagline_engine::workload::Provenance;
use leptos::prelude::*;

pub fn card(Context { project, summary }: Context, sizing: Query<Sizing>, curve: Query<Curve>) -> AnyView {
    let tries_link = move || project.design.read().link.is_some();
    let clock = move || summary.get().map(|summary| summary.clock).unwrap_or_default();
    let answer =
        move || sizing.current().map(|sizing| if untrack(tries_link) { for_link(&sizing) } else { for_rpo(&sizing) });
    let rules = move || Some(ui::table(super::figures::rules_of_thumb(&*curve.get()?, &*sizing.current()?)));
    let doubts = move || {
        let summary = summary.get()?;
        let pressing = summary.notes.iter().filter(|note| note.grade == Grade::Warning).count();
        let text = match summary.provenance {
            Provenance::Generated => "These figures are for the generated example. Load a trace of your own".to_owned(),
            Provenance::Estimated => {
                "These figures rest on an estimate, which has no bursts. Load a measured trace".to_owned()
            }
            Provenance::Measured if pressing > 0 => {
                format!("The trace has {} to check", count(pressing, "import note"))
            }
            Provenance::Measured => return None,
        };
        Some(ui::hint(view! { {text}" on the "<a href="#/workload">"Workload"</a>" screen." }))
    };
    view! {
        <section class="card answer" aria-label="Answer" hidden=move || sizing.current().is_none()>
            <p class="sentence" data-testid="answer" aria-live="polite">{move || answer().map(|(sentence, _)| sentence)}</p>
            <div class="beside">{move || answer().map(|(_, tiles)| ui::tiles(tiles))}{rules}</div>
            {move || sizing.current().map(|sizing| ui::notes(sizing.notes.clone(), false))}
            {doubts}
            {ui::fold("How this was reached", move || move || sizing.current().map(|sizing| working(&sizing, clock())))}
        </section>
    }
    .into_any()
}

fn for_rpo(sizing: &Sizing) -> (AnyView, Vec<Tile>) {
    let (link, outcome) = (sizing.recommended.link_bytes_per_s, &sizing.recommended.outcome);
    let saving = 1.0 - link.0 as f64 / sizing.peak_bytes_per_s.0 as f64;
    let journal = outcome.journal_bytes.as_adjective();
    let (article, journal) = journal.split_once(' ').filter(|_| outcome.journal_bytes.0 > 0).unwrap_or(("no", ""));
    let against_peak = if saving >= 0.005 {
        format!(": {:.0}% less link than sizing for the peak.", (saving * 100.0).round().min(99.0))
    } else {
        ".".to_owned()
    };
    let tiles = vec![
        ("Link", link.in_bits(), link.to_string()),
        ("Journal", outcome.journal_bytes.to_string(), "the greatest backlog".to_owned()),
    ];
    let sentence = view! {
        {capitalised(&sizing.rpo_s.as_adjective())}" RPO needs "<b>{link.in_bits()}</b>{format!(" and {article} ")}<b>{journal.to_owned()}</b>" journal"{against_peak}
    };
    (sentence.into_any(), tiles)
}

fn for_link(sizing: &Sizing) -> (AnyView, Vec<Tile>) {
    let (link, outcome) = (sizing.at_link.link_bytes_per_s, &sizing.at_link.outcome);
    let rpo = sizing.rpo_s.as_adjective();
    let (verdict, rest) = if outcome.meets_rpo {
        ("meets", format!(" {rpo} RPO, with {} journal.", outcome.journal_bytes.as_adjective()))
    } else {
        (
            "breaks",
            format!(
                " {rpo} RPO {}, for {} in all.",
                if outcome.breach_count == 1 { "once".to_owned() } else { count(outcome.breach_count, "time") },
                outcome.broken_s
            ),
        )
    };
    let needed = sizing.recommended.link_bytes_per_s;
    let tiles = vec![
        (
            "Worst recovery point",
            outcome.worst_recovery_point_s.to_string(),
            format!("against an RPO of {}", sizing.rpo_s),
        ),
        ("Journal", outcome.journal_bytes.to_string(), "the greatest backlog".to_owned()),
        ("Time within the RPO", percent(outcome.share_within_rpo), "of the measured time".to_owned()),
        ("Link for this RPO", needed.in_bits(), needed.to_string()),
    ];
    let sentence =
        view! { <b>{link.in_both()}</b>" "<b class=if outcome.meets_rpo { "good" } else { "bad" }>{verdict}</b>{rest} };
    (sentence.into_any(), tiles)
}

fn working(sizing: &Sizing, clock: Clock) -> AnyView {
    let stretch = sizing.deciding_stretch;
    let (length, minimum) = (stretch.period.length(), sizing.minimum_link_bytes_per_s);
    let steps = [
        format!(
            "The trace is replayed in intervals of {}. Writes enter a first-in, first-out journal and leave at the speed of the link.",
            sizing.interval_s
        ),
        format!(
            "The hardest stretch is {}: {} written in {length}. The last of it must have left {} after it ends.",
            clock.show_period(stretch.period),
            stretch.write_bytes,
            stretch.slack_s
        ),
        format!(
            "{} bytes ÷ ({} s + {} s) = {} bytes a second, rounded up, or {}. No other stretch needs more, and one byte a second less breaks the RPO.",
            grouped(stretch.write_bytes.0),
            grouped(length.0),
            grouped(stretch.slack_s.0),
            grouped(minimum.0),
            minimum.in_bits()
        ),
        format!(
            "The journal is the greatest backlog of the replay at {} bytes a second: {} bytes.",
            grouped(sizing.recommended.link_bytes_per_s.0),
            grouped(sizing.recommended.outcome.journal_bytes.0)
        ),
    ];
    view! { <ol class="steps">{steps.map(|step| view! { <li>{step}</li> })}</ol> }.into_any()
}

fn capitalised(text: &str) -> String {
    text[..1].to_uppercase() + &text[1..]
}
