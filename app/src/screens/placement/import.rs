//! Reading a table of sites.

use crate::state::project::Project;
use crate::state::sheets;
use lagline_engine::Problem;
use lagline_engine::placement::Request;
use leptos::prelude::*;
use web_sys::File;

/// Reads a file as the table of sites. A failure changes nothing.
pub fn read_sites(project: Project, mut files: Vec<File>) {
    let store = project.placement;
    match files.pop() {
        Some(file) if files.is_empty() => sheets::read(
            project,
            file,
            |file| Request::ReadSites { file }.into(),
            move |table| match table {
                Ok(table) => store.replace(store.state.with_untracked(|state| state.with_sites(table))),
                Err(problem) => store.import_problem.set(Some(problem)),
            },
        ),
        Some(_) => store.import_problem.set(Some(Problem::new("many_files", "Drop one table of sites at a time."))),
        None => {}
    }
}
