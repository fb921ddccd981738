//! The answer in one sentence, its figures, and how they were reached.

use crate::query::Query;
use crate::shell::Context;
use crate::ui::{self, Tile};
use crate::workload::basis_caution;
use lagline_engine::report::sizing as tables;
use lagline_engine::sizing::{Cost, Curve, Obstacle, Sizing};
use lagline_engine::units::{Clock, grouped, percent};
use leptos::prelude::*;

pub fn card(context: Context, sizing: Query<Sizing>, curve: Query<Curve>, cost: Query<Cost>) -> AnyView {
    let rules = move || Some(ui::table(tables::rules_of_thumb(&*curve.get()?, &*sizing.current()?)));
    let price = move || {
        let cost = cost.current()?;
        Some((
            tables::cheapest(&cost)
                .map(|sentence| view! { <p class="second-line" data-testid="price">{ui::sentence(sentence)}</p> }),
            cost.obstacle.as_ref().map(obstacle),
        ))
    };
    view! {
        <section class="card answer" aria-label="Answer" hidden=move || sizing.current().is_none()>
            <div>{ui::headline(move || sizing.current().map(|sizing| tables::headline(&sizing)))}{price}</div>
            {move || sizing.current().map(|sizing| sizing.recommended.obstacles.iter().map(obstacle).collect_view())}
            <div class="beside">{move || sizing.current().map(|sizing| ui::tiles(tiles(&sizing)))}{rules}</div>
            {move || sizing.current().map(|sizing| ui::notes(sizing.notes.clone(), false))}
            {basis_caution(context)}
            {ui::fold("How this was reached", move || move || sizing.current().map(|sizing| working(&sizing, context.clock())))}
        </section>
    }
    .into_any()
}

pub fn obstacle(obstacle: &Obstacle) -> AnyView {
    view! { <p class="alert" data-obstacle=obstacle.code.clone()>{obstacle.cause.clone()}" "<b>{obstacle.remedy.clone()}</b></p> }.into_any()
}

pub fn tiles(sizing: &Sizing) -> Vec<Tile> {
    let (recommended, outcome) = (&sizing.recommended, &sizing.chosen.outcome);
    let link =
        |label: &'static str| (label, recommended.link_bytes_per_s.in_bits(), recommended.link_bytes_per_s.to_string());
    if !sizing.chosen_is_tried {
        let holds = if sizing.outage.is_some() { "with the outage" } else { "the greatest backlog" };
        return vec![link("Link"), ("Journal", recommended.journal_bytes.to_string(), holds.to_owned())];
    }
    vec![
        (
            "Worst recovery point",
            outcome.worst_recovery_point_s.to_string(),
            format!("against an RPO of {}", sizing.rpo_s),
        ),
        ("Journal", outcome.journal_bytes.to_string(), "the greatest backlog".to_owned()),
        ("Time within the RPO", percent(outcome.share_within_rpo), "of the measured time".to_owned()),
        link("Link for this RPO"),
    ]
}

pub fn working(sizing: &Sizing, clock: Clock) -> AnyView {
    let (stretch, recommended) = (sizing.deciding_stretch, &sizing.recommended);
    let (length, minimum) = (stretch.period.length(), sizing.minimum_link_bytes_per_s);
    let mut steps = vec![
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
            "The journal is the greatest backlog of the replay at that link: {} bytes.",
            grouped(recommended.steps[0].journal_bytes.0)
        ),
    ];
    if recommended.steps.len() > 1 {
        let (link, journal) = (grouped(recommended.link_bytes_per_s.0), grouped(recommended.journal_bytes.0));
        steps.push(format!("The trace is replayed again for each allowance, and the least link is found again. That comes to {link} bytes a second and a journal of {journal} bytes."));
    }
    view! { <ol class="steps">{steps.into_iter().map(|step| view! { <li>{step}</li> }).collect_view()}</ol> }.into_any()
}
