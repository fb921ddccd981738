//! Reading traces into the project, and taking them out again.

use super::client;
use super::files::{Entry, Files};
use super::project::{Basis, Project};
use crate::worker::host::{ImportKind, ImportRequest, Reply};
use lagline_engine::Request;
use lagline_engine::import::ImportOptions;
use lagline_engine::project::TraceFile;
use lagline_engine::units::Bytes;
use leptos::prelude::*;
use web_sys::File;

pub fn add_traces(project: Project, files: Vec<File>) {
    project.files.add(project, files);
    // A screen that asked for a project's trace again is the one to see it arrive.
    if project.files.entries.read_untracked().iter().any(|entry| entry.is_at_hand() && !project.files.is_loaded(*entry))
    {
        let _ = location().set_hash("#/workload");
    }
}

impl Files {
    fn add(self, project: Project, files: Vec<File>) {
        for file in files {
            // A project's own names may be stand-ins, so a file is known by its size and then by its writes.
            let is_missing = |entry: &Entry| !entry.is_at_hand() && entry.size == Bytes(file.size() as u64);
            let mut missing: Vec<Entry> = self.entries.get_untracked().into_iter().filter(is_missing).collect();
            missing.sort_by_key(|entry| entry.name.get_value() == file.name());
            self.recognise(project, file, missing);
        }
    }

    /// Tries a file as each of a project's files, the last first. If it is none of them, it is a new one.
    fn recognise(self, project: Project, file: File, mut missing: Vec<Entry>) {
        let Some(entry) = missing.pop() else {
            let (number, size_bytes) = (self.take_numbers(1), Bytes(file.size() as u64));
            let new = TraceFile { number, name: file.name(), size_bytes, options: ImportOptions::default() };
            if let Some(entry) = self.entry(new, Some(file)) {
                self.entries.update(|entries| entries.push(entry));
                entry.read(project);
            }
            return;
        };
        entry.start(file.clone(), ImportKind::SameTrace, move |reply| {
            entry.progress.set(None);
            match reply.result {
                Ok(_) => {
                    entry.file.set(Some(file));
                    project.data_version.notify();
                }
                Err(problem) if problem.code == "abandoned" => {}
                Err(_) => self.recognise(project, file, missing),
            }
        });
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
        if let Some(file) = self.file.get_untracked() {
            self.start(file, ImportKind::Trace, move |reply| self.finish(project, reply));
        }
    }

    fn start(self, file: File, kind: ImportKind, done: impl FnOnce(Reply) + 'static) {
        self.progress.set(Some(0.0));
        let request =
            ImportRequest { file: self.number, name: file.name(), options: self.options.get_untracked(), kind };
        let done = move |reply| {
            self.job.set_value(None);
            done(reply);
        };
        self.job.set_value(Some(client::import(&request, file, move |share| self.progress.set(Some(share)), done)));
    }

    fn finish(self, project: Project, reply: Reply) {
        let files = project.files;
        if !files.entries.read_untracked().iter().any(|entry| entry.number == self.number) {
            // It was removed just as it finished.
            client::ask(&Request::Remove { file: self.number }, drop);
        } else if self.outdated.try_update_value(std::mem::take) == Some(true) {
            self.read(project);
        } else {
            if reply.result.is_ok() {
                self.read_with.set(self.options.get_untracked());
                self.is_from_project.set_value(false);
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
