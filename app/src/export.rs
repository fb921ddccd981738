//! Saving one table or one picture from a screen, with its names replaced if the project hides them.

use crate::shell::Context;
use crate::{browser, client, ui};
use lagline_engine::project::Aliases;
use lagline_engine::report::Table;
use lagline_engine::{Problem, Request};
use leptos::prelude::*;

/// Calls `export` with the stand-ins to use, which are none unless the project hides names.
pub fn with_aliases(context: Context, export: impl FnOnce(Aliases) + 'static) {
    if !context.project.hide_names.get_untracked() {
        return export(Aliases::default());
    }
    let settings = Box::new(untrack(|| context.project.settings()));
    client::ask(&Request::Aliases { settings }, move |reply| match reply.result.and_then(Aliases::try_from) {
        Ok(aliases) => export(aliases),
        Err(problem) => context.keeper.tell(Err(problem)),
    });
}

pub fn csv_button(title: &str, table: impl Fn() -> Option<Table> + 'static) -> AnyView {
    let context = expect_context::<Context>();
    let save = move |_| {
        let Some(table) = table() else { return };
        with_aliases(context, move |aliases| {
            browser::save_text(&context.keeper.file_name(&table.title, "csv"), &aliases.table(table).csv());
        });
    };
    view! { <button type="button" class="link export" aria-label=format!("Save as CSV: {title}") on:click=save>"Save CSV"</button> }.into_any()
}

/// `picture` gives a title and an SVG.
pub fn picture_buttons(picture: impl Fn(&Aliases) -> Option<(String, String)> + Copy + 'static) -> AnyView {
    let context = expect_context::<Context>();
    let save = move |ending: &'static str| {
        with_aliases(context, move |aliases| {
            // The screen may have been left while the stand-ins were fetched.
            let Some((title, svg)) = untrack(|| picture(&aliases)) else { return };
            client::while_busy(async move {
                if browser::save_picture(&context.keeper.file_name(&title, ending), &svg).await.is_err() {
                    context
                        .keeper
                        .tell(Err(Problem::new("unsaved", "This browser could not draw the picture. Save it as SVG.")));
                }
            });
        });
    };
    (
        ui::button("Save PNG", "link export", move || save("png")),
        ui::button("Save SVG", "link export", move || save("svg")),
    )
        .into_any()
}
