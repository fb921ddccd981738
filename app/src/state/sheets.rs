//! Reading a table that is not a trace, such as a price list.

use super::client;
use super::project::Project;
use crate::ui;
use crate::worker::host::{ImportKind, ImportRequest};
use lagline_engine::import::ImportOptions;
use lagline_engine::{Problem, Request, Response};
use leptos::prelude::*;
use web_sys::File;

/// Has the engine read a file as a sheet, answer one request about it, and forget it.
pub fn read<T: TryFrom<Response, Error = Problem>>(
    project: Project,
    file: File,
    request: impl FnOnce(u32) -> Request + 'static,
    done: impl FnOnce(Result<T, Problem>) + 'static,
) {
    let number = project.files.take_numbers(1);
    let import =
        ImportRequest { file: number, name: file.name(), options: ImportOptions::default(), kind: ImportKind::Sheet };
    client::import(&import, file, drop, move |reply| match reply.result {
        Ok(_) => {
            client::ask(&request(number), move |reply| done(reply.result.and_then(T::try_from)));
            client::ask(&Request::Remove { file: number }, drop);
        }
        Err(problem) => done(Err(problem)),
    });
}

/// A button that imports a sheet, and under it the reason if that failed. A failure changes nothing.
pub fn import_button<T: TryFrom<Response, Error = Problem> + 'static>(
    project: Project,
    label: &'static str,
    request: impl Fn(u32) -> Request + Copy + 'static,
    take: impl Fn(T) + Copy + 'static,
) -> AnyView {
    let problem = RwSignal::new(None);
    let chosen = move |files: Vec<File>| {
        for file in files {
            read(project, file, request, move |result| drop(problem.try_set(result.map(take).err())));
        }
    };
    (ui::file_button(label, "small", false, chosen), ui::problem(problem)).into_any()
}
