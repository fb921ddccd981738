//! The answer in one sentence, its figures, and how they were reached.

use crate::common::trace::basis_caution;
use crate::state::context::Context;
use crate::state::query::Query;
use crate::ui::{self, Tile};
use lagline_engine::report::sizing as tables;
use lagline_engine::sizing::{Cost, Curve, Obstacle, Sizing};
use lagline_engine::units::percent;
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
            {ui::fold("How this was reached", move || move || sizing.current().map(|sizing| ui::steps(tables::working(&sizing, context.clock()))))}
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
        let holds = if sizing.outage.is_some() {
            "holds the writes of the outage"
        } else {
            "holds writes that wait for the link"
        };
        return vec![link("Link"), ("Journal", recommended.journal_bytes.to_string(), holds.to_owned())];
    }
    vec![
        (
            "Worst recovery point",
            outcome.worst_recovery_point_s.to_string(),
            format!("against an RPO of {}", sizing.rpo_s),
        ),
        ("Journal", outcome.journal_bytes.to_string(), "holds writes that wait for the link".to_owned()),
        ("Time within the RPO", percent(outcome.share_within_rpo), "of the measured time".to_owned()),
        link("Link for this RPO"),
    ]
}
