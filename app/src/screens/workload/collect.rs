//! How to collect a trace on each kind of system.

use crate::ui;
use leptos::html::Pre;
use leptos::prelude::*;

/// For each system: what a command does, and the command.
const SYSTEMS: [(&str, &[(&str, &str)]); 4] = [
    (
        "Windows",
        &[
            (
                "A week, every 15 s, in a Command Prompt. On a translated Windows, use the counter’s name in its language.",
                r#"typeperf "\PhysicalDisk(*)\Disk Write Bytes/sec" -si 15 -sc 40320 -f CSV -o writes.csv"#,
            ),
            ("To convert a Performance Monitor log that you already have:", "relog perfmon.blg -f CSV -o writes.csv"),
        ],
    ),
    (
        "Linux",
        &[
            (
                "A week, every 15 s, with the sysstat package:",
                "S_TIME_FORMAT=ISO LC_ALL=C nohup iostat -dxkt 15 40320 > writes.txt &",
            ),
            (
                "If sysstat already keeps a history, with no waiting:",
                "for day in /var/log/sa/sa[0-9]* /var/log/sysstat/sa[0-9]*; do [ -f \"$day\" ] && sadf -d \"$day\" -- -d -p; done > writes.txt",
            ),
            (
                "Every I/O of one disk for an hour, as root, which also shows overwrites. Save the file on another disk.",
                "blktrace -d /dev/sda -w 3600 -a write -o - | blkparse -i - > writes.txt",
            ),
        ],
    ),
    ("AIX", &[("A week, every minute. It runs in the background and writes a .nmon file.", "nmon -f -s 60 -c 10080")]),
    (
        "VMware",
        &[(
            "A day, every 20 s, in the shell of each ESXi host. Save the file on a datastore, and drop it as it is.",
            "esxtop -b -a -d 20 -n 4320 | gzip > esxtop.csv.gz",
        )],
    ),
];

pub fn card() -> AnyView {
    let body = || {
        let system = RwSignal::new(0);
        (
            ui::hint(
                "Cover at least a week, with its backups and batch jobs, and sample at a quarter of the RPO or finer. Any table of times and bytes written works too, such as an export from Grafana, CloudWatch or an array’s own monitor.",
            ),
            ui::segmented("System", SYSTEMS.iter().enumerate().map(|(index, (name, _))| (index, *name)), system.into()),
            move || SYSTEMS[system.get()].1.iter().map(|(about, text)| command(about, text)).collect_view(),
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
