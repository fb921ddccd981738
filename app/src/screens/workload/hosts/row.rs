//! One row of the table of hosts.

use super::Hosts;
use super::lines::Line;
use crate::ui::{self, Binding};
use lagline_engine::units::Seconds;
use leptos::prelude::*;

pub fn row(hosts: Hosts, lines: Memo<Vec<Line>>, key: String) -> AnyView {
    let project = hosts.context.project;
    let line = Memo::new(move |_| lines.read().iter().find(|line| line.key == key).cloned());
    let text = move |show: fn(&Line) -> String| move || line.read().as_ref().map(show);
    let places = move || line.get_untracked().map(|line| vec![line.place]).unwrap_or_default();
    let is_on = move || {
        let choices = project.choices.read();
        line.read().iter().flat_map(|line| &line.switches).any(|(id, on)| *choices.switches.get(id).unwrap_or(on))
    };
    let on = Binding::new(is_on, move |on| hosts.switch(&places(), on));
    let name = line.get_untracked().filter(|line| line.place.volume.is_none()).map(|line| line.label);
    let is_inside = name.is_none() && hosts.has_hosts.get_untracked();
    let opener = name.map(|name| {
        let (label, name) = (format!("Volumes of {name}"), StoredValue::new(name));
        let toggle = move |_| {
            hosts.opened.update(|opened| _ = opened.remove(&name.get_value()) || opened.insert(name.get_value()))
        };
        let is_open = move || hosts.opened.read().contains(&name.get_value()).to_string();
        view! { <button type="button" class="opener" aria-label=label aria-expanded=is_open on:click=toggle></button> }
    });
    let measured = move || {
        let activity = line.get()?.activity;
        Some(format!("{}, from {}", activity.measured_s, hosts.context.clock().show_period(activity.period)))
    };
    view! {
        <tr class:off=move || !on.get() class:inside=is_inside aria-rowindex=text(|line| (line.index + 2).to_string())>
            <td><div class="host" title=text(|line| format!("{} {}", line.label, line.aside))>
                {opener}{ui::checkbox(text(|line| line.label.clone()), on)}<span class="aside">{text(|line| line.aside.clone())}</span>
            </div></td>
            <td class="spark"><svg class="outline" viewBox="0 0 96 20" preserveAspectRatio="none" aria-hidden="true"><path d=text(outline)/></svg></td>
            <td class="when" title=measured>
                <svg viewBox="0 0 48 1" preserveAspectRatio="none" role="img" aria-label=measured>
                    <path class="full" d=text(|line| bars(line, '#'))/><path class="part" d=text(|line| bars(line, '-'))/><path class="repeated" d=text(|line| bars(line, '~'))/>
                </svg>
            </td>
            <td class="number">{text(|line| line.activity.write_bytes.to_string())}</td>
            <td class="number">{text(|line| line.activity.peak_bytes_per_s.to_string())}</td>
            <td class="number saves">{text(|line| line.saving.map(|saving| saving.rounded_down().in_bits()).unwrap_or_default())}</td>
            <td class="tier">{tier(hosts, line)}</td>
        </tr>
    }
    .into_any()
}

fn tier(hosts: Hosts, line: Memo<Option<Line>>) -> AnyView {
    let design = hosts.context.project.design;
    let state = Memo::new(move |_| {
        let (design, line) = (design.read(), line.get()?);
        let all: std::collections::BTreeSet<Seconds> =
            design.tiers.iter().map(|tier| tier.rpo).chain([design.rpo]).collect();
        let rpo = |tier: &Option<usize>| tier.and_then(|at| design.tiers.get(at)).map_or(design.rpo, |tier| tier.rpo);
        let own = line.tiers.first().map(rpo).filter(|first| line.tiers.iter().all(|tier| rpo(tier) == *first));
        (!design.tiers.is_empty()).then_some((line.label, all, own))
    });
    let change = move |event| {
        let chosen = event_target_value(&event).parse().ok().zip(line.get_untracked());
        chosen.into_iter().for_each(|(seconds, line)| hosts.give_rpo(&[line.place], Seconds(seconds)));
    };
    let choice = move || {
        let (name, all, own) = state.get()?;
        let option = |rpo: Seconds| view! { <option value=rpo.0.to_string() prop:selected={own == Some(rpo)}>{rpo.to_string()}</option> };
        let mixed = own.is_none().then(|| view! { <option value="" prop:selected=true>"Mixed"</option> });
        Some(
            view! { <select aria-label=format!("RPO of {name}") on:change=change>{mixed}{all.into_iter().map(option).collect_view()}</select> },
        )
    };
    choice.into_any()
}

fn outline(line: &Line) -> String {
    let width = 96.0 / line.activity.outline.len() as f64;
    let bars = line.activity.outline.bytes().enumerate().filter(|(_, letter)| *letter > b'a');
    bars.map(|(bar, letter)| format!("M{:.2} 20v-{}h{:.2}V20z", bar as f64 * width, letter - b'a', width * 0.8))
        .collect()
}

fn bars(line: &Line, kind: char) -> String {
    line.activity.when.match_indices(kind).map(|(bar, _)| format!("M{bar} 0h1v1h-1z")).collect()
}
