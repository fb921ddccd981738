//! The mapping panel: how a file was read, with every decision open to change.

use crate::state::files::Entry;
use crate::state::project::Project;
use crate::ui::{self, Binding, Field, Kind, bind};
use lagline_engine::Choice;
use lagline_engine::import::{ImportOptions, Mapping, format_names};
use lagline_engine::units::count;
use leptos::prelude::*;

/// esxtop has 15,000 columns, so the rest are reached through the filter.
const SHOWN_COLUMNS: usize = 40;
const ENCODINGS: [&str; 9] =
    ["UTF-8", "UTF-16LE", "Shift_JIS", "EUC-JP", "windows-1252", "windows-1250", "windows-1251", "GBK", "EUC-KR"];

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Unused,
    Time,
    Volume,
    Value,
    Operation,
    Offset,
}

pub fn panel(project: Project, entry: Entry) -> AnyView {
    // The panel stays open when a change makes the file readable, so that its total can be checked.
    let stay_open = move || project.files.adjusting.set(Some(entry.number));
    let options = Binding::new(
        move || entry.options.get(),
        move |options| {
            stay_open();
            entry.change(project, options);
        },
    );
    let recognised = move || entry.reading.read().as_ref().and_then(|reading| reading.mapping.clone());
    let mapping = Binding::new(
        move || options.get().mapping.or_else(recognised).unwrap_or_default(),
        move |mapping| options.update(|options| options.mapping = Some(mapping)),
    );
    let sample = Memo::new(move |_| {
        entry
            .reading
            .read()
            .as_ref()
            .map(|reading| (reading.columns.clone(), reading.preview.clone()))
            .unwrap_or_default()
    });

    let decided = move || {
        let reading = entry.reading.get()?;
        let all = [("Format".to_owned(), reading.format), ("Encoding".to_owned(), reading.encoding)]
            .into_iter()
            .chain(reading.decisions);
        Some(
            view! { <dl class="decided">{all.map(|(label, value)| view! { <div><dt>{label}</dt><dd>{value}</dd></div> }).collect_view()}</dl> },
        )
    };
    let preview = move || match sample.get() {
        (columns, rows) if columns.is_empty() => (!rows.is_empty())
            .then(|| view! { <pre class="scroll" tabindex="0">{rows.concat().join("\n")}</pre> })
            .into_any(),
        (columns, rows) => untrack(|| (column_settings(mapping), column_table(mapping, columns, rows)).into_any()),
    };
    (decided, preview, ui::fold("Format, encoding, dates and numbers", move || file_settings(options))).into_any()
}

fn column_settings(mapping: Binding<Mapping>) -> AnyView {
    let per_io = Binding::new(
        move || mapping.with(|mapping| mapping.per_io),
        move |per_io| {
            mapping.update(|mapping| {
                (mapping.per_io, mapping.unit, mapping.offset) = (per_io, None, None);
                mapping.values.truncate(if per_io { 1 } else { usize::MAX });
            });
        },
    );
    view! {
        <div class="field-row">
            {ui::select("Each row is", [(false, "A sample"), (true, "One I/O")], per_io)}
            {Field::new("Unit of the writes", Kind::unit().optional(), bind!(mapping, unit)).placeholder("as the file says").view()}
            <div hidden=move || mapping.with(|mapping| mapping.operation.is_none())>
                {Field::new("Code for a write", Kind::text().optional(), bind!(mapping, write_code)).placeholder("W, Write or a SCSI code").view()}
            </div>
            <div hidden=move || mapping.with(|mapping| mapping.offset.is_none())>
                {Field::new("Unit of the offset", Kind::bytes().optional(), bind!(mapping, offset_unit)).placeholder("1 B").view()}
            </div>
        </div>
    }
    .into_any()
}

fn column_table(mapping: Binding<Mapping>, columns: Vec<String>, rows: Vec<Vec<String>>) -> AnyView {
    let (filter, width) = (RwSignal::new(String::new()), columns.len());
    let columns = StoredValue::new(columns);
    let matching = Memo::new(move |_| {
        let wanted = filter.read().to_lowercase();
        columns.with_value(|columns| {
            (0..width).filter(|&column| columns[column].to_lowercase().contains(&wanted)).collect::<Vec<_>>()
        })
    });
    let per_io = bind!(mapping, per_io);
    let table = move || {
        let shown: Vec<usize> = matching.read().iter().copied().take(SHOWN_COLUMNS).collect();
        let value = if per_io.get() { "Size" } else { "Writes" };
        let roles = [
            (Role::Unused, "Not used"),
            (Role::Time, "Time"),
            (Role::Volume, "Volume"),
            (Role::Value, value),
            (Role::Operation, "Operation"),
            (Role::Offset, "Offset"),
        ];
        let is_used = move |column: usize| move || mapping.with(|mapping| role_of(mapping, column) != Role::Unused);
        let heading = |&column: &usize| {
            let role = Binding::new(
                move || mapping.with(|mapping| role_of(mapping, column)),
                move |role| mapping.update(|mapping| give_role(mapping, column, role)),
            );
            let select = ui::select(
                columns.with_value(|columns| columns[column].clone()),
                roles.into_iter().take(5 + usize::from(per_io.get())),
                role,
            );
            view! { <th scope="col" class:used=is_used(column)>{select}</th> }
        };
        let row = |row: &Vec<String>| {
            let cell = |&column: &usize| view! { <td class:used=is_used(column)>{row.get(column).map(|cell| cell.chars().take(40).collect::<String>())}</td> };
            view! { <tr>{shown.iter().map(cell).collect_view()}</tr> }
        };
        view! { <table class="preview"><thead><tr>{shown.iter().map(heading).collect_view()}</tr></thead><tbody>{rows.iter().take(5).map(row).collect_view()}</tbody></table> }
    };
    let give_all = move |role: Role| {
        mapping.update(|mapping| {
            for column in matching.get_untracked() {
                if [Role::Unused, Role::Value].contains(&role_of(mapping, column)) {
                    give_role(mapping, column, role);
                }
            }
        })
    };
    let tally = move || format!("Showing {} of {}.", matching.read().len().min(SHOWN_COLUMNS), count(width, "column"));
    view! {
        <div class="inline" hidden={width <= 6}>
            {Field::new("Find columns", Kind::text(), filter.into()).view()}
            {ui::button("Use all found as writes", "", move || give_all(Role::Value))}
            {ui::button("Use none of them", "", move || give_all(Role::Unused))}
            {ui::hint(tally)}
        </div>
        <div class="scroll" tabindex="0" role="group" aria-label="The first rows">{table}</div>
    }
    .into_any()
}

fn role_of(mapping: &Mapping, column: usize) -> Role {
    let roles = [
        (Role::Time, &mapping.time[..]),
        (Role::Volume, &mapping.volume),
        (Role::Value, &mapping.values),
        (Role::Operation, mapping.operation.as_slice()),
        (Role::Offset, mapping.offset.as_slice()),
    ];
    roles.into_iter().find(|(_, columns)| columns.contains(&column)).map_or(Role::Unused, |(role, _)| role)
}

fn give_role(mapping: &mut Mapping, column: usize, role: Role) {
    for columns in [&mut mapping.time, &mut mapping.volume, &mut mapping.values] {
        columns.retain(|other| *other != column);
    }
    mapping.operation.take_if(|other| *other == column);
    mapping.offset.take_if(|other| *other == column);
    let insert = |columns: &mut Vec<usize>| columns.insert(columns.partition_point(|other| *other < column), column);
    match role {
        Role::Unused => {}
        Role::Time => insert(&mut mapping.time),
        Role::Volume => insert(&mut mapping.volume),
        Role::Value if mapping.per_io => mapping.values = vec![column],
        Role::Value => insert(&mut mapping.values),
        Role::Operation => mapping.operation = Some(column),
        Role::Offset => mapping.offset = Some(column),
    }
}

fn file_settings(options: Binding<ImportOptions>) -> AnyView {
    fn or_automatic<T: Clone + PartialEq + Send + Sync>(
        label: &'static str,
        all: impl IntoIterator<Item = (T, &'static str)>,
        value: Binding<Option<T>>,
    ) -> AnyView {
        ui::select(
            label,
            [(None, "Automatic")].into_iter().chain(all.into_iter().map(|(option, label)| (Some(option), label))),
            value,
        )
    }
    fn choice<T: Choice>(label: &'static str, value: Binding<Option<T>>) -> AnyView {
        or_automatic(label, ui::options(), value)
    }
    // Another format has its own columns.
    let format = Binding::new(
        move || options.get().format,
        move |format| options.update(|options| (options.format, options.mapping) = (format, None)),
    );
    view! {
        <div class="field-row">
            {or_automatic("Format", format_names().map(|name| (name.to_owned(), name)), format)}
            {or_automatic("Encoding", ENCODINGS.map(|name| (name.to_owned(), name)), bind!(options, encoding))}
            {choice("Date order", bind!(options, date_order))}
            {choice("Decimal mark", bind!(options, decimal_mark))}
            {choice("Unit of numeric times", bind!(options, time_unit))}
            {Field::new("Time between samples", Kind::time().optional(), bind!(options, sample_interval)).placeholder("from the times").view()}
        </div>
        {ui::checkbox("Keep the first report of iostat or dstat (for iostat -y)", bind!(options, keep_first_report))}
        <div class="actions">{ui::button("Undo all adjustments", "small", move || options.set(ImportOptions::default()))}</div>
    }
    .into_any()
}
