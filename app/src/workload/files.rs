//! The files that the user has added, and the reading of each.

use crate::client::{self, JobId};
use crate::host::{ImportRequest, Reply};
use crate::project::{Basis, FIRST_USER_FILE, Project};
use lagline_engine::import::{ImportOptions, Reading};
use lagline_engine::{Problem, Request};
use leptos::prelude::*;
use web_sys::File;

#[derive(Clone, Copy)]
pub struct Files {
    pub entries: RwSignal<Vec<Entry>>,
    /// The numbers of the files that the engine holds.
    pub loaded: RwSignal<Vec<u32>>,
    /// The file whose mapping panel is open.
    pub adjusting: RwSignal<Option<u32>>,
    next_number: StoredValue<u32>,
    /// Entries outlive the screen on which they were added.
    owner: StoredValue<Option<Owner>>,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub number: u32,
    pub name: StoredValue<String>,
    file: StoredValue<File, LocalStorage>,
    pub options: RwSignal<ImportOptions>,
    /// The share read so far, while it is being read.
    pub progress: RwSignal<Option<f64>>,
    pub problem: RwSignal<Option<Problem>>,
    pub reading: RwSignal<Option<Reading>>,
    job: StoredValue<Option<JobId>>,
    /// The options changed during a read, so another follows it.
    outdated: StoredValue<bool>,
}

impl Files {
    pub fn new() -> Self {
        Self {
            entries: RwSignal::default(),
            loaded: RwSignal::default(),
            adjusting: RwSignal::default(),
            next_number: StoredValue::new(FIRST_USER_FILE),
            owner: StoredValue::new(Owner::current()),
        }
    }

    /// A number for the engine to keep a file under.
    pub fn take_number(self) -> u32 {
        self.next_number.update_value(|number| *number += 1);
        self.next_number.get_value() - 1
    }

    pub fn add(self, project: Project, files: Vec<File>) {
        let Some(owner) = self.owner.get_value() else { return };
        for file in files {
            let number = self.take_number();
            let entry = owner.with(|| Entry {
                number,
                name: StoredValue::new(file.name()),
                file: StoredValue::new_local(file),
                options: RwSignal::default(),
                progress: RwSignal::default(),
                problem: RwSignal::default(),
                reading: RwSignal::default(),
                job: StoredValue::new(None),
                outdated: StoredValue::new(false),
            });
            self.entries.update(|entries| entries.push(entry));
            entry.read(project);
        }
    }

    pub fn remove(self, project: Project, entry: Entry) {
        entry.cancel();
        self.entries.update(|entries| entries.retain(|other| other.number != entry.number));
        if self.is_loaded(entry) {
            self.loaded.update(|loaded| loaded.retain(|number| *number != entry.number));
            project.choices.update(|choices| choices.range = None);
        }
        client::ask(&Request::Remove { file: entry.number }, drop);
    }

    pub fn is_loaded(self, entry: Entry) -> bool {
        self.loaded.read().contains(&entry.number)
    }

    pub fn is_reading(self) -> bool {
        self.entries.read().iter().any(|entry| entry.progress.read().is_some())
    }

    pub fn loaded_names(self) -> Vec<String> {
        self.entries.read().iter().filter(|entry| self.is_loaded(**entry)).map(|entry| entry.name.get_value()).collect()
    }
}

impl Entry {
    /// Changes how the file is read, and reads it again.
    pub fn change(self, project: Project, options: ImportOptions) {
        self.options.set(options);
        match self.job.get_value() {
            Some(job) => {
                self.outdated.set_value(true);
                client::cancel(job);
            }
            None => self.read(project),
        }
    }

    pub fn cancel(self) {
        self.outdated.set_value(false);
        self.job.get_value().into_iter().for_each(client::cancel);
    }

    pub fn read(self, project: Project) {
        self.progress.set(Some(0.0));
        let request = ImportRequest {
            file: self.number,
            name: self.name.get_value(),
            options: self.options.get_untracked(),
            is_sheet: false,
        };
        let job = client::import(
            &request,
            self.file.get_value(),
            move |share| self.progress.set(Some(share)),
            move |reply| self.finish(project, reply),
        );
        self.job.set_value(Some(job));
    }

    fn finish(self, project: Project, reply: Reply) {
        let files = project.files;
        self.job.set_value(None);
        if !files.entries.read_untracked().iter().any(|entry| entry.number == self.number) {
            // It was removed just as it finished.
            client::ask(&Request::Remove { file: self.number }, drop);
        } else if self.outdated.try_update_value(std::mem::take) == Some(true) {
            self.read(project);
        } else {
            if reply.result.is_ok() {
                if !files.loaded.read_untracked().contains(&self.number) {
                    files.loaded.update(|loaded| {
                        loaded.insert(loaded.partition_point(|number| *number < self.number), self.number)
                    });
                    project.use_basis(Basis::Files);
                }
                project.data_version.notify();
            }
            if reply.reading.is_some() {
                self.reading.set(reply.reading);
            }
            self.problem.set(reply.result.err());
            self.progress.set(None);
        }
    }
}
