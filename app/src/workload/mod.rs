//! The Workload screen: what was dropped, and whether it was read correctly.

mod collect;
mod file_list;
mod files;
mod mapping;
mod sources;
mod volumes;

pub use files::{Entry, Files};

use crate::chart::{Chart, time_axis, window_of, write_rate_panel};
use crate::client;
use crate::project::{Basis, Project};
use crate::query::Query;
use crate::shell::Context;
use crate::ui::{self, Binding, Field, Figure, Kind, bind};
use lagline_engine::units::{Clock, Moment, Period, count, grouped, percent};
use lagline_engine::workload::{Provenance, Summary};
use lagline_engine::{Grade, Problem, Request, Timeline};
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

pub fn add_traces(project: Project, files: Vec<web_sys::File>) {
    project.files.add(project, files);
    // A screen that asked for a project's trace again is the one to see it arrive.
    if project.files.entries.read_untracked().iter().any(|entry| entry.is_at_hand() && !project.files.is_loaded(*entry))
    {
        let _ = location().set_hash("#/workload");
    }
}

pub fn rate_chart(timeline: &Timeline) -> Chart {
    time_axis("Write rate over time", timeline, vec![write_rate_panel(timeline, 190.0)])
}

/// The zoom of a chart over the trace's time. It lets go when that time changes.
pub fn zoom_for(Context { summary, .. }: Context) -> RwSignal<Option<(f64, f64)>> {
    let zoom = RwSignal::new(None);
    let period = Memo::new(move |_| summary.get().map(|summary| summary.period));
    Effect::watch(move || period.get(), move |_, _, _| zoom.set(None), false);
    zoom
}

/// For a screen that needs single writes: the progress of reading the files again, or why it has no answer.
pub fn reading_again(project: Project, problem: RwSignal<Option<Problem>>) -> AnyView {
    let is_reading = Memo::new(|_| client::reading_again().is_some());
    let cancel = || client::reading_again().into_iter().for_each(|(job, _)| client::cancel(job));
    let progress = move || {
        let bar = view! { <div class="actions"><progress aria-label="Reading" value=|| client::reading_again().map(|(_, share)| share)></progress>{ui::button("Cancel", "small", cancel)}</div> };
        ui::card("Reading the trace again", "This screen needs its single writes, which are too many to keep.", bar)
    };
    let needs_trace = move || problem.read().as_ref().is_some_and(|problem| problem.code == "needs_trace");
    let was_stopped = move || problem.read().as_ref().is_some_and(|problem| problem.code == "abandoned");
    (
        move || is_reading.get().then(progress),
        ui::problem(problem),
        move || {
            needs_trace()
                .then(|| ui::file_button("Choose the trace", "", true, move |files| add_traces(project, files)))
        },
        move || was_stopped().then(|| ui::button("Read it again", "", move || project.data_version.notify())),
    )
        .into_any()
}

/// A reminder, for other screens, of what their figures rest on.
pub fn basis_caution(Context { summary, .. }: Context) -> AnyView {
    let caution = move || {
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
    caution.into_any()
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

pub fn interval_field(Context { project, summary, .. }: Context) -> AnyView {
    let automatic = Signal::derive(move || {
        summary.get().map(|summary| format!("{} (automatic)", summary.interval_s)).unwrap_or_default()
    });
    let field = Field::new("Analysis interval", Kind::time().optional(), bind!(project.choices, interval));
    field.placeholder(automatic).about("The step of the replay. A longer one hides the bursts inside it.").view()
}

fn time_card(context: Context) -> AnyView {
    let Context { project, summary, .. } = context;
    let whole = Memo::new(move |_| summary.get().map(|summary| (summary.clock, summary.whole_period)));
    let range =
        move || whole.get().map(|(clock, whole)| untrack(|| range_fields(bind!(project.choices, range), clock, whole)));
    let several = move || {
        project.shown_basis() == Basis::Files
            && (project.files.loaded.read().len() > 1 || summary.get().is_some_and(|summary| summary.files.len() > 1))
    };
    let align = view! { <div hidden=move || !several()>{ui::checkbox("Line up the files’ starts", bind!(project.choices, align_starts))}</div> };
    ui::card("Time", "", (interval_field(context), range, align))
}

fn range_fields(range: Binding<Option<Period>>, clock: Clock, whole: Period) -> AnyView {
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
