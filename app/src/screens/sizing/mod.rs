//! The Sizing screen: the link and journal for an RPO, and the recovery point for a link.

mod answer;
mod cost;
mod scenarios;
mod settings;

use crate::chart::window_of;
use crate::common::figures::sizing as figures;
use crate::common::trace::zoom_for;
use crate::state::context::Context;
use crate::state::project::Project;
use crate::state::query::Query;
use crate::ui::{self, Binding, Field, Figure, Kind, bind};
use lagline_engine::report::sizing as tables;
use lagline_engine::sizing::{Cost, Curve, Design, Drivers, Sizing, Tier, Tiers};
use lagline_engine::units::{Seconds, count, percent};
use lagline_engine::workload::Selection;
use lagline_engine::{Problem, Request, Response, Timeline};
use leptos::prelude::*;

/// A query about the project's design on its selection.
pub fn about_design<T: TryFrom<Response, Error = Problem> + Send + Sync>(
    project: Project,
    request: fn(Selection, Design) -> Request,
) -> Query<T> {
    Query::new(project, move || Some(request(project.selection(), project.design.get())))
}

pub fn screen(context: Context) -> AnyView {
    let project = context.project;
    let (design, zoom) = (project.design, zoom_for(context));
    // Asked in this order, so that the answer does not wait for the charts.
    let sizing: Query<Sizing> = about_design(project, |selection, design| Request::Size { selection, design });
    let replay: Query<Timeline> = Query::new(project, move || {
        Some(Request::Replay { selection: project.selection(), design: design.get(), window: window_of(zoom.get()) })
    });
    let curve: Query<Curve> = Query::new(project, move || Some(Request::Curve { selection: project.selection() }));
    let cost: Query<Cost> = about_design(project, |selection, design| Request::Cost { selection, design });

    let pick = move |rpo: f64| design.update(|design| (design.rpo, design.link) = (Seconds(rpo as u64), None));
    let curve_figure =
        Figure::new(move || Some(figures::curve(&*curve.get()?, &*sizing.current()?))).on_pick(pick).view();
    let replay_figure =
        Figure::new(move || Some(figures::replay(&*replay.get()?, &*sizing.current()?, &design.read_untracked())))
            .zoom(zoom)
            .view();
    let has_states = Memo::new(move |_| sizing.current().is_some_and(|sizing| sizing.pair.is_some()));
    let states = move || {
        has_states.get().then(|| {
            ui::fold("The pair’s states", move || {
                move || Some(ui::table(figures::states(sizing.current()?.pair.as_ref()?, context.clock())))
            })
        })
    };
    let allowances = move || {
        let sizing = sizing.current().filter(|sizing| sizing.recommended.steps.len() > 1)?;
        Some(ui::card(
            "From the minimum to the recommendation",
            "Each line is the least link and its journal with that and all above it allowed for.",
            ui::table(tables::allowances(&sizing)),
        ))
    };
    let consequences = move || {
        let table = Some(tables::consequences(&*sizing.current()?, &design.read_untracked(), context.clock()))
            .filter(|table| !table.rows.is_empty())?;
        Some(ui::card("What follows", "", ui::table(table)))
    };
    let breaches = move || {
        let sizing = sizing.current().filter(|sizing| !sizing.chosen.outcome.meets_rpo)?;
        let outcome = &sizing.chosen.outcome;
        let cut =
            if outcome.breaches.len() as u64 == outcome.breach_count { "" } else { " The first 2,000 are listed." };
        let summary = format!(
            "{}, {} in all. The RPO holds {} of the time.{cut}",
            count(outcome.breach_count, "period"),
            outcome.broken_s,
            percent(outcome.share_within_rpo)
        );
        Some(ui::card(
            "When the RPO is broken",
            "",
            (ui::hint(summary), ui::table(tables::breaches(&sizing, context.clock()))),
        ))
    };
    let results = view! {
        <div class="stack" hidden=move || sizing.current().is_none()>
            {allowances}
            {consequences}
            {ui::card("Link against RPO", "The least link for every RPO, before allowances. A longer RPO lets the journal absorb more of each burst.", curve_figure)}
            {ui::card("Replay", "Writes wait in the journal (the backlog) while the link is full. The recovery point is the age of the oldest one waiting.", (replay_figure, states))}
            {breaches}
        </div>
        {cost::card(project, cost)}
        {ui::folded_card("Which volumes drive the answer", move || drivers(project))}
        {ui::folded_card("Tiers with their own RPOs", move || tiers(project))}
        {scenarios::card(project)}
    };
    let lead = (ui::problem(sizing.problem), answer::card(context, sizing, curve, cost));
    ui::page("Sizing", lead, settings::cards(context), results)
}

fn drivers(project: Project) -> AnyView {
    let drivers: Query<Drivers> = about_design(project, |selection, design| Request::Drivers { selection, design });
    let others = move || {
        drivers.current().filter(|drivers| drivers.others > 0).map(|drivers| {
            ui::hint(format!("{} with less in that stretch are not listed.", count(drivers.others, "more volume")))
        })
    };
    let about = ui::hint(
        "What leaving out one volume would save. The savings do not add up, because without it another stretch of the trace may be the hardest.",
    );
    (about, move || drivers.current().map(|drivers| ui::table(tables::drivers(&drivers))), others).into_any()
}

fn tiers(project: Project) -> AnyView {
    let design = project.design;
    let tiers: Query<Tiers> = Query::new(project, move || {
        Some(design.get())
            .filter(|design| !design.tiers.is_empty())
            .map(|design| Request::Tiers { selection: project.selection(), design })
    });
    let new_tier = move || Tier {
        name: format!("Tier {}", design.read_untracked().tiers.len() + 1),
        rpo: Seconds(3_600),
        volumes: Vec::new(),
    };
    let fields = |tier: Binding<Tier>| {
        let split = |text: &str| {
            Ok(text.split(',').map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned).collect::<Vec<_>>())
        };
        let names = Kind::new(split, |names| names.join(", "), |_| String::new());
        let volumes = Field::new("Volumes of the tier", names, bind!(tier, volumes)).placeholder("such as db1, log*");
        (
            Field::new("Tier name", Kind::text(), bind!(tier, name)).view(),
            Field::new("RPO of the tier", Kind::time(), bind!(tier, rpo)).view(),
            volumes.view(),
        )
            .into_any()
    };
    (
        ui::hint("Each tier is sized on a link of its own, with the same allowances. Name its volumes with commas between them; * stands for any text. The rest keep the main RPO."),
        ui::list(bind!(design, tiers), "Add a tier", new_tier, fields),
        ui::problem(tiers.problem),
        move || tiers.current().map(|tiers| (ui::table(tables::tiers(&tiers)), ui::notes(tiers.notes.clone(), false))),
    )
        .into_any()
}
