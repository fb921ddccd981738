//! The Sizing screen: the link and journal for an RPO, and the recovery point for a link.

mod answer;
mod figures;

use crate::chart::window_of;
use crate::query::Query;
use crate::shell::Context;
use crate::ui::{self, Field, Figure, Kind, bind};
use crate::workload::{interval_field, zoom_for};
use lagline_engine::sizing::{Curve, Sizing};
use lagline_engine::units::Seconds;
use lagline_engine::{Request, Timeline};
use leptos::prelude::*;

pub fn screen(context: Context) -> AnyView {
    let Context { project, summary } = context;
    let (design, zoom) = (project.design, zoom_for(context));
    // Asked in this order, so that the answer does not wait for the charts.
    let sizing: Query<Sizing> =
        Query::new(project, move || Some(Request::Size { selection: project.selection(), design: design.get() }));
    let replay: Query<Timeline> = Query::new(project, move || {
        Some(Request::Replay { selection: project.selection(), design: design.get(), window: window_of(zoom.get()) })
    });
    let curve: Query<Curve> = Query::new(project, move || Some(Request::Curve { selection: project.selection() }));
    let clock = move || summary.get().map(|summary| summary.clock).unwrap_or_default();

    let pick = move |rpo: f64| design.update(|design| (design.rpo, design.link) = (Seconds(rpo as u64), None));
    let curve_figure =
        Figure::new(move || Some(figures::curve(&*curve.get()?, &*sizing.current()?))).on_pick(pick).view();
    let replay_figure =
        Figure::new(move || Some(figures::replay(&*replay.get()?, &*sizing.current()?))).zoom(zoom).view();
    let breaches = move || {
        let sizing = sizing.current().filter(|sizing| !sizing.at_link.outcome.meets_rpo)?;
        Some(ui::card(
            "When the RPO is broken",
            "Each time the recovery point is older than the RPO, the longest first.",
            ui::table(figures::breaches(&sizing.at_link.outcome, clock())),
        ))
    };
    let results = view! {
        <div class="stack" hidden=move || sizing.current().is_none()>
            {ui::card("Link against RPO", "The least link for every RPO. A longer RPO lets the journal absorb more of each burst.", curve_figure)}
            {ui::card("Replay", "Writes wait in the journal (the backlog) while the link is full. The recovery point is the age of the oldest one waiting.", replay_figure)}
            {breaches}
        </div>
    };
    let lead = (ui::problem(sizing.problem), answer::card(context, sizing, curve));
    ui::page("Sizing", lead, settings(context), results)
}

fn settings(context: Context) -> AnyView {
    let design = context.project.design;
    let rpo = bind!(design, rpo);
    let usual = [60, 300, 900, 3_600, 14_400].map(|seconds| (Seconds(seconds), Seconds(seconds).to_string()));
    let body = (
        Field::new("RPO", Kind::time(), rpo)
            .about("Recovery point objective: the most recent work that a disaster may cost.")
            .view(),
        ui::segmented("Usual RPOs", usual, rpo),
        Field::new("Try a link", Kind::rate().optional(), bind!(design, link))
            .placeholder("such as 100 Mbit/s")
            .about("Leave it empty to find the least link.")
            .view(),
        interval_field(context),
    );
    ui::card("Objective", "", body)
}
