//! The volumes, with their switches.

use crate::state::context::Context;
use crate::ui::{self, Binding, Field, Kind};
use lagline_engine::report;
use lagline_engine::units::percent;
use lagline_engine::workload::VolumeSummary;
use leptos::prelude::*;

const ROWS_PER_PAGE: usize = 15;

#[derive(Clone, Copy, PartialEq)]
enum Order {
    Name,
    Written,
    Peak,
}

pub fn card(context: Context) -> AnyView {
    let Context { project, summary, .. } = context;
    let filter = RwSignal::new(String::new());
    // The column, and whether it runs against its usual direction.
    let order = RwSignal::new((Order::Written, false));
    let listed = Memo::new(move |_| {
        let wanted = filter.read().to_lowercase();
        let mut volumes: Vec<VolumeSummary> = summary
            .get()
            .iter()
            .flat_map(|summary| &summary.volumes)
            .filter(|volume| volume.name.to_lowercase().contains(&wanted))
            .cloned()
            .collect();
        let (column, reversed) = order.get();
        match column {
            Order::Name => volumes.sort_by_cached_key(|volume| natural_key(&volume.name)),
            Order::Written => volumes.sort_by_key(|volume| std::cmp::Reverse(volume.write_bytes)),
            Order::Peak => volumes.sort_by_key(|volume| std::cmp::Reverse(volume.peak_bytes_per_s)),
        }
        if reversed {
            volumes.reverse();
        }
        volumes
    });
    let (shown, pager) = ui::paged(Signal::derive(move || listed.read().len()), ROWS_PER_PAGE);
    let switch_listed = move |on: bool| {
        project.choices.update(|choices| {
            choices.switches.extend(listed.read_untracked().iter().map(|volume| (volume.key.clone(), on)))
        })
    };
    let heading = move |label: &'static str, column: Order| {
        let sort = move || {
            (order.get().0 == column)
                .then(|| if order.get().1 == (column == Order::Name) { "descending" } else { "ascending" })
        };
        let click = move |_| order.update(|order| *order = (column, order.0 == column && !order.1));
        view! { <th scope="col" class:number={column != Order::Name} aria-sort=sort><button type="button" on:click=click>{label}</button></th> }
    };
    // Rows are kept by key, so a switch keeps the focus while its figures change.
    let keys = move || {
        listed.read().get(shown.get()).unwrap_or_default().iter().map(|volume| volume.key.clone()).collect::<Vec<_>>()
    };
    let body = view! {
        <div class="inline" hidden=move || summary.get().is_none_or(|summary| summary.volumes.len() < 2)>
            {Field::new("Filter by name", Kind::text(), filter.into()).view()}
            {ui::button("Switch listed on", "", move || switch_listed(true))}
            {ui::button("Switch listed off", "", move || switch_listed(false))}
            {ui::button("Reset", "", move || project.choices.update(|choices| choices.switches.clear()))}
        </div>
        <div class="table">
            <table class="volumes" aria-label="Volumes">
                <thead><tr>
                    {heading("Volume", Order::Name)}<th scope="col">"Activity"</th>{heading("Written", Order::Written)}
                    <th scope="col" class="number">"Share"</th>{heading("Peak", Order::Peak)}
                </tr></thead>
                <tbody><For each=keys key=String::clone children=move |key| row(context, listed, key)/></tbody>
            </table>
            {move || listed.read().is_empty().then(|| ui::hint("No volume has that in its name."))}
            <div class="table-tools">{pager}{ui::csv_button("Volumes", move || summary.current().map(|summary| report::volumes(&summary)))}</div>
        </div>
    };
    ui::card("Volumes", "Switch off what will not be replicated.", body)
}

fn row(Context { project, summary, .. }: Context, listed: Memo<Vec<VolumeSummary>>, key: String) -> AnyView {
    let key = StoredValue::new(key);
    let volume =
        Memo::new(move |_| key.with_value(|key| listed.read().iter().find(|volume| volume.key == *key).cloned()));
    let text = move |show: fn(&VolumeSummary) -> String| move || volume.read().as_ref().map(show);
    let is_on = move || {
        project
            .choices
            .read()
            .switches
            .get(&key.get_value())
            .copied()
            .unwrap_or_else(|| volume.read().as_ref().is_some_and(|volume| volume.excluded_because.is_none()))
    };
    let on = Binding::new(is_on, move |on| {
        project.choices.update(|choices| choices.switches.extend([(key.get_value(), on)]))
    });
    let share = move || {
        let (volume, total) = (volume.get().filter(|volume| volume.included)?, summary.get()?.total_write_bytes);
        Some(percent(volume.write_bytes.0 as f64 / total.0.max(1) as f64))
    };
    let outline = text(|volume| {
        let width = 96.0 / volume.outline.len() as f64;
        volume
            .outline
            .iter()
            .enumerate()
            .filter(|(_, peak)| **peak > 0)
            .map(|(bar, peak)| {
                format!(
                    "M{:.2} 20v-{:.1}h{:.2}V20z",
                    bar as f64 * width,
                    (f64::from(*peak) / 5.0).max(1.0),
                    width * 0.8
                )
            })
            .collect()
    });
    view! {
        <tr class:off=move || !on.get()>
            <td>{ui::checkbox(text(|volume| volume.name.clone()), on)}{ui::hint(text(|volume| volume.excluded_because.clone().unwrap_or_default()))}</td>
            <td><svg class="outline" viewBox="0 0 96 20" aria-hidden="true"><path d=outline/></svg></td>
            <td class="number">{text(|volume| volume.write_bytes.to_string())}</td>
            <td class="number">{share}</td>
            <td class="number">{text(|volume| volume.peak_bytes_per_s.to_string())}</td>
        </tr>
    }
    .into_any()
}

/// Puts disk2 before disk10.
fn natural_key(name: &str) -> Vec<(usize, Vec<u8>)> {
    let lower = name.to_lowercase();
    let runs = lower.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec())).collect()
}
