//! Each file's state, and the cards that ask about a file that could not be read as it is.

use super::mapping;
use crate::state::context::Context;
use crate::state::files::Entry;
use crate::ui::{self, Field, Kind};
use lagline_engine::import::{DateOrder, DecimalMark, ImportOptions, TimeUnit};
use lagline_engine::units::{Bytes, Seconds, grouped};
use lagline_engine::{Problem, Question};
use leptos::prelude::*;

pub fn list(context: Context) -> AnyView {
    let files = context.project.files;
    view! { <ul class="files"><For each=move || files.entries.get() key=|entry| entry.number children=move |entry| item(context, entry)/></ul> }.into_any()
}

fn item(context: Context, entry: Entry) -> AnyView {
    let (project, name) = (context.project, entry.name.get_value());
    let is_reading = Memo::new(move |_| entry.progress.read().is_some());
    let state = move || {
        if is_reading.get() {
            let progress = view! { <progress aria-label="Reading" value=move || entry.progress.get()></progress> };
            return (progress, ui::button("Cancel", "link", move || entry.cancel())).into_any();
        }
        let text = move || match (project.files.is_loaded(entry), entry.problem.get()) {
            (false, Some(Problem { question: Some(_), .. })) => "Needs an answer".to_owned(),
            (false, _) => "Not read".to_owned(),
            (true, _) => {
                let format = entry.reading.get().map_or("From the project".to_owned(), |reading| reading.format);
                total_of(context, entry).map_or(format.clone(), |total| format!("{format} · {total}"))
            }
        };
        let adjust = move || {
            project.files.adjusting.set(Some(entry.number));
            // A file that was dropped again has only been compared, and the panel needs its reading.
            if entry.reading.read_untracked().is_none() && project.files.is_loaded(entry) {
                entry.read(project);
            }
        };
        view! { <span>{text}</span>{move || entry.is_at_hand().then(|| ui::button("Adjust", "link", adjust))} }
            .into_any()
    };
    view! {
        <li>
            <b title=name.clone()>{name.clone()}</b>
            {ui::remove_button(format!("Remove {name}"), move || project.files.remove(project, entry))}
            <div class="file-state">{state}</div>
        </li>
    }
    .into_any()
}

fn total_of(context: Context, entry: Entry) -> Option<Bytes> {
    let summary = context.summary.get()?;
    summary
        .files
        .iter()
        .filter(|file| file.file == entry.number)
        .map(|file| file.write_bytes.0)
        .reduce(|a, b| a + b)
        .map(Bytes)
}

/// A card for each file that was refused or is being adjusted.
pub fn attention(context: Context) -> AnyView {
    let files = context.project.files;
    let wanting = move || {
        files
            .entries
            .get()
            .into_iter()
            .filter(|entry| entry.problem.read().is_some() || files.adjusting.get() == Some(entry.number))
            .collect::<Vec<_>>()
    };
    view! { <For each=wanting key=|entry| entry.number children=move |entry| attention_card(context, entry)/> }
        .into_any()
}

fn attention_card(context: Context, entry: Entry) -> AnyView {
    let (project, files) = (context.project, context.project.files);
    let question = Memo::new(move |_| entry.problem.read().as_ref().and_then(|problem| problem.question));
    let adjusting =
        Memo::new(move |_| files.adjusting.get() == Some(entry.number) || question.get() == Some(Question::Columns));
    let message = move || {
        let Some(mut problem) = entry.problem.get() else {
            let total = total_of(context, entry)
                .map(|total| format!("Read this way, the file holds {total} of writes ({} bytes).", grouped(total.0)));
            return view! { <p class="live-total" role="status">{total}</p> }.into_any();
        };
        problem.file.take_if(|file| *file == entry.name.get_value());
        let kept = if files.is_loaded(entry) { " The earlier reading is still in use." } else { "" };
        view! { <p class="alert" class:asks=problem.question.is_some() role="alert">{format!("{problem}{kept}")}</p> }
            .into_any()
    };
    let close = move || {
        files.adjusting.set(None);
        if files.is_loaded(entry) { entry.problem.set(None) } else { files.remove(project, entry) }
    };
    let was_cancelled = move || {
        entry.problem.read().as_ref().is_some_and(|problem| problem.code == "abandoned")
            && entry.progress.read().is_none()
    };
    view! {
        <section class="card attention" aria-label=format!("Reading {}", entry.name.get_value())>
            <header class="with-tools">
                <h2>{entry.name.get_value()}</h2>
                {move || was_cancelled().then(|| ui::button("Read again", "small", move || entry.read(project)))}
                {move || ui::button(if files.is_loaded(entry) { "Done" } else { "Remove" }, "small", close)}
            </header>
            {message}
            {move || question.get().map(|question| untrack(|| answers(context, entry, question)))}
            {move || adjusting.get().then(|| untrack(|| mapping::panel(project, entry)))}
        </section>
    }
    .into_any()
}

fn answers(context: Context, entry: Entry, question: Question) -> AnyView {
    let project = context.project;
    let for_all = RwSignal::new(true);
    let askers = move || {
        project.files.entries.get().into_iter().filter(move |other| {
            other.problem.read().as_ref().is_some_and(|problem| problem.question == Some(question))
        })
    };
    let answer = move |change: &dyn Fn(&mut ImportOptions)| {
        for asker in
            untrack(|| askers().filter(|other| for_all.get() || other.number == entry.number).collect::<Vec<_>>())
        {
            let mut options = asker.options.get_untracked();
            change(&mut options);
            // A unit that the mapping gives would win over the answer.
            if let Some(mapping) =
                options.mapping.as_mut().filter(|mapping| question == Question::Unit && mapping.unit.is_some())
            {
                mapping.unit = options.unit;
            }
            asker.change(project, options);
        }
    };
    let offered = match question {
        Question::Unit => {
            let units = [
                ("B", "Bytes per sample"),
                ("B/s", "Bytes/s"),
                ("kB/s", "kB/s"),
                ("KiB/s", "KiB/s"),
                ("MB/s", "MB/s"),
                ("MiB/s", "MiB/s"),
                ("B counter", "Running total of bytes"),
            ];
            let common = units.into_iter().filter_map(|(unit, label)| Some((unit.parse().ok()?, label))).collect();
            offer(common, Some(("Another unit, such as “IOPS x 8KiB”", Kind::unit())), move |unit| {
                answer(&|options| options.unit = Some(unit))
            })
        }
        Question::SampleInterval => {
            let common = [(1, "1 s"), (5, "5 s"), (10, "10 s"), (30, "30 s"), (60, "1 min"), (300, "5 min")]
                .map(|(seconds, label)| (Seconds(seconds), label));
            offer(common.into(), Some(("Another time between samples", Kind::time())), move |interval| {
                answer(&|options| options.sample_interval = Some(interval))
            })
        }
        Question::DateOrder => {
            offer(ui::options::<DateOrder>(), None, move |order| answer(&|options| options.date_order = Some(order)))
        }
        Question::DecimalMark => {
            offer(ui::options::<DecimalMark>(), None, move |mark| answer(&|options| options.decimal_mark = Some(mark)))
        }
        Question::TimeUnit => {
            offer(ui::options::<TimeUnit>(), None, move |unit| answer(&|options| options.time_unit = Some(unit)))
        }
        _ => return ().into_any(),
    };
    view! { {offered}<div hidden=move || { askers().count() < 2 }>{ui::checkbox("Give the same answer for every file that asks this", for_all.into())}</div> }.into_any()
}

/// A button for each common answer, and perhaps a field for any other.
fn offer<T: Copy + PartialEq + Send + Sync + 'static>(
    common: Vec<(T, &'static str)>,
    other: Option<(&'static str, Kind<T>)>,
    answer: impl Fn(T) + Copy + 'static,
) -> AnyView {
    let typed = RwSignal::new(None);
    let other = other.map(|(label, kind)| {
        let submit = move |event: leptos::ev::SubmitEvent| {
            event.prevent_default();
            typed.get().into_iter().for_each(answer);
        };
        view! { <form class="inline" on:submit=submit>{Field::new(label, kind.optional(), typed.into()).view()}<button disabled=move || typed.read().is_none()>"Use"</button></form> }
    });
    view! { <div class="actions">{common.into_iter().map(|(value, label)| ui::button(label, "", move || answer(value))).collect_view()}</div>{other} }.into_any()
}
