//! The Workload screen: what was dropped, and whether it was read correctly.

mod collect;
mod file_list;
mod mapping;
mod sources;
mod volumes;

use crate::chart::window_of;
use crate::common::fields::{interval_field, offset_field};
use crate::common::figures::workload::rate_chart;
use crate::common::trace::zoom_for;
use crate::state::context::Context;
use crate::state::files::Entry;
use crate::state::project::Basis;
use crate::state::query::Query;
use crate::ui::{self, Binding, Field, Figure, Kind, bind};
use lagline_engine::units::{LocalClock, Moment, Period, count, grouped, percent};
use lagline_engine::workload::Summary;
use lagline_engine::{Request, Timeline};
use leptos::prelude::*;

pub fn screen(context: Context) -> AnyView {
    let Context { project, summary, .. } = context;
    let zoom = zoom_for(context);
    let timeline: Query<Timeline> = Query::new(project, move || {
        Some(Request::WriteRate { selection: project.selection(), window: window_of(zoom.get()) })
    });
    let chart = move || timeline.current().map(|timeline| rate_chart(&timeline));
    let keep_zoom = move || {
        project.choices.update(|choices| choices.range = window_of(zoom.get()));
        zoom.set(None);
    };
    let notes = move || {
        let summary = summary.current()?;
        let body = if summary.notes.is_empty() {
            ui::hint("Nothing was assumed, left out or repaired.")
        } else {
            ui::notes(summary.notes.clone(), summary.files.len() > 1)
        };
        let spare = summary.repeated_volumes.clone();
        let keep_one = (!spare.is_empty()).then(|| {
            let switch_off = move || {
                project.choices.update(|choices| choices.switches.extend(spare.iter().map(|key| (key.clone(), false))))
            };
            ui::button("Keep one of each identical set", "small", switch_off)
        });
        Some(ui::card("Import notes", "What was assumed, left out, repaired or missing.", (body, keep_one)))
    };
    // Under a question about the user's file, the example's figures would pass for that file's.
    let stands_in = move || {
        let is_waiting = |entry: &Entry| entry.problem.read().is_some();
        project.files.loaded.read().is_empty()
            && project.shown_basis() == Basis::Example
            && project.files.entries.read().iter().any(is_waiting)
    };
    let lead = (file_list::attention(context), ui::problem(summary.problem), move || {
        summary.current().filter(|_| !stands_in()).map(|summary| headline(&summary))
    });
    let rate = (Figure::new(chart).zoom(zoom).view(), move || {
        zoom.get()
            .map(|_| view! { <div class="actions">{ui::button("Use only the time in view", "", keep_zoom)}</div> })
    });
    let rate = ui::card("Writes over time", "The volumes that are switched on, added up.", rate);
    let results =
        (view! { <div class="stack" hidden=stands_in>{rate}{notes}{volumes::card(context)}</div> }, collect::card());
    ui::page("Workload", lead, (sources::card(context), time_card(context)), results)
}

fn headline(summary: &Summary) -> AnyView {
    let on = summary.volumes.iter().filter(|volume| volume.included).count();
    let volumes = if on == summary.volumes.len() {
        count(on, "volume")
    } else {
        format!("{} of {}", grouped(on as u64), count(summary.volumes.len(), "volume"))
    };
    let covered = percent(summary.measured_s.0 as f64 / summary.duration_s.0 as f64);
    let tiles = vec![
        ("Written", summary.total_write_bytes.to_string(), format!("{} bytes", grouped(summary.total_write_bytes.0))),
        ("Mean rate", summary.mean_bytes_per_s.to_string(), summary.mean_bytes_per_s.in_bits()),
        (
            "Peak rate",
            summary.peak_bytes_per_s.to_string(),
            format!("{}, over {}", summary.peak_bytes_per_s.in_bits(), summary.interval_s),
        ),
        ("Period", summary.duration_s.to_string(), format!("{covered} covered by data")),
    ];
    view! {
        <section class="card answer" aria-label="Summary">
            <div class="answer-head">
                <p class="sentence" data-testid="answer"><b>{summary.total_write_bytes.to_string()}</b>" written to "{volumes}" in "{summary.duration_s.to_string()}"."</p>
                <a class="button primary" href="#/sizing">"Size the link"</a>
            </div>
            {ui::tiles(tiles)}
        </section>
    }
    .into_any()
}

fn time_card(context: Context) -> AnyView {
    let Context { project, summary, .. } = context;
    let whole = Memo::new(move |_| summary.get().map(|summary| (context.clock(), summary.whole_period)));
    let range =
        move || whole.get().map(|(clock, whole)| untrack(|| range_fields(bind!(project.choices, range), clock, whole)));
    let several = move || {
        project.shown_basis() == Basis::Files
            && (project.files.loaded.read().len() > 1 || summary.get().is_some_and(|summary| summary.files.len() > 1))
    };
    let align = view! { <div hidden=move || !several()>{ui::checkbox("Line up the files’ starts", bind!(project.choices, align_starts))}</div> };
    ui::card("Time", "", (interval_field(context), offset_field(context), range, align))
}

fn range_fields(range: Binding<Option<Period>>, clock: LocalClock, whole: Period) -> AnyView {
    let end = |label: &'static str, part: fn(&mut Period) -> &mut Moment| {
        let own = *part(&mut whole.clone());
        let get = move || range.get().map(|mut range| *part(&mut range)).filter(|moment| *moment != own);
        let set = move |moment: Option<Moment>| {
            let mut period = untrack(|| range.get()).unwrap_or(whole);
            *part(&mut period) = moment.unwrap_or(own);
            range.set((period != whole).then_some(period));
        };
        Field::new(label, Kind::moment(clock).optional(), Binding::new(get, set)).placeholder(clock.show(own)).view()
    };
    let reset = move || range.get().map(|_| ui::button("Use the whole trace", "small", move || range.set(None)));
    (end("From", |period| &mut period.from), end("To", |period| &mut period.to), reset).into_any()
}
