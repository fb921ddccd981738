//! How to collect a trace on each kind of system.

use crate::ui;
use leptos::html::Pre;
use leptos::prelude::*;

/// Each system's name after `# `, and then in turn a line on what a command does, and the command.
const SYSTEMS: &str = include_str!("../../../collect.txt");

fn systems() -> impl Iterator<Item = Vec<&'static str>> {
    SYSTEMS.split("\n\n").map(|system| system.trim_start_matches("# ").lines().collect())
}

pub fn card() -> AnyView {
    let body = || {
        let system = RwSignal::new(0);
        (
            ui::hint(
                "Cover at least a week, with its backups and batch jobs, and sample at a quarter of the RPO or finer. Any table of times and bytes written works too, such as an export from Grafana or an array’s own monitor.",
            ),
            ui::segmented("System", systems().map(|lines| lines[0]).enumerate(), system.into()),
            move || {
                systems()
                    .nth(system.get())
                    .map(|lines| lines[1..].chunks_exact(2).map(|it| command(it[0], it[1])).collect_view())
            },
        )
    };
    ui::folded_card("How to collect a trace", body)
}

fn command(about: &'static str, text: &'static str) -> AnyView {
    let (copied, block) = (RwSignal::new(false), NodeRef::<Pre>::new());
    let copy = move |_| {
        // A plain-HTTP host has no clipboard, so the text is also selected for Ctrl+C.
        if let (Ok(Some(selection)), Some(block)) = (window().get_selection(), block.get()) {
            let _ = selection.select_all_children(&block);
        }
        if window().is_secure_context() {
            let _ = window().navigator().clipboard().write_text(text);
            copied.set(true);
        }
    };
    view! {
        <div class="command">
            <p>{about}</p>
            <pre node_ref=block>{text}</pre>
            <button type="button" class="small" on:click=copy>{move || if copied.get() { "Copied" } else { "Copy" }}</button>
        </div>
    }
    .into_any()
}
