//! The files that the user has added, and the reading of each.

use crate::client::{self, JobId};
use crate::host::{ImportKind, ImportRequest, Reply};
use crate::project::{Basis, Project};
use lagline_engine::import::{ImportOptions, Reading};
use lagline_engine::project::{FIRST_FREE_FILE, Settings, TraceFile};
use lagline_engine::units::Bytes;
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
    size: Bytes,
    /// `None` while it is known only from a project.
    file: RwSignal<Option<File>, LocalStorage>,
    /// The options of the reading that the engine holds, which later ones may have failed to replace.
    read_with: RwSignal<ImportOptions>,
    pub options: RwSignal<ImportOptions>,
    /// The share read so far, while it is being read.
    pub progress: RwSignal<Option<f64>>,
    pub problem: RwSignal<Option<Problem>>,
    pub reading: RwSignal<Option<Reading>>,
    /// Whether what the engine holds came from a project, and not from reading the file.
    is_from_project: StoredValue<bool>,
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
            next_number: StoredValue::new(FIRST_FREE_FILE),
            owner: StoredValue::new(Owner::current()),
        }
    }

    /// The first of some numbers for the engine to keep files under.
    pub fn take_numbers(self, count: u32) -> u32 {
        self.next_number.update_value(|number| *number += count);
        self.next_number.get_value() - count
    }

    fn entry(self, TraceFile { number, name, size_bytes, options }: TraceFile, file: Option<File>) -> Option<Entry> {
        Some(self.owner.get_value()?.with(|| Entry {
            number,
            name: StoredValue::new(name),
            size: size_bytes,
            is_from_project: StoredValue::new(file.is_none()),
            file: RwSignal::new_local(file),
            read_with: RwSignal::new(options.clone()),
            options: RwSignal::new(options),
            progress: RwSignal::default(),
            problem: RwSignal::default(),
            reading: RwSignal::default(),
            job: StoredValue::new(None),
            outdated: StoredValue::new(false),
        }))
    }

    pub fn add(self, project: Project, files: Vec<File>) {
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

    /// Takes away the files that the engine has lost, and gives their names.
    pub fn drop_lost(self, lost: &[u32]) -> Vec<String> {
        let is_lost = |entry: &Entry| lost.contains(&entry.number) && self.is_loaded(*entry);
        let (kept, gone): (Vec<Entry>, Vec<Entry>) =
            self.entries.get().into_iter().filter(is_lost).partition(|entry| entry.is_from_project.get_value());
        // What a project holds is still there, and only the file that was dropped again is gone.
        kept.iter().for_each(|entry| entry.file.set(None));
        for entry in &gone {
            self.entries.update(|entries| entries.retain(|other| other.number != entry.number));
            self.loaded.update(|loaded| loaded.retain(|number| *number != entry.number));
        }
        gone.iter().map(|entry| entry.name.get_value()).collect()
    }

    /// The files that the engine holds.
    pub fn traces(self) -> Vec<TraceFile> {
        let trace = |entry: &Entry| TraceFile {
            number: entry.number,
            name: entry.name.get_value(),
            size_bytes: entry.size,
            options: entry.read_with.get(),
        };
        self.entries.read().iter().filter(|entry| self.is_loaded(**entry)).map(trace).collect()
    }

    pub fn saved_entries(self, settings: &Settings) -> Vec<Entry> {
        settings.files.iter().filter_map(|file| self.entry(file.clone(), None)).collect()
    }

    /// Takes on the files of another project, and gives back those that were here.
    pub fn replace(self, entries: Vec<Entry>, settings: &Settings) -> Vec<Entry> {
        self.loaded.set(settings.files.iter().map(|file| file.number).collect());
        self.adjusting.set(None);
        self.entries.try_update(|old| std::mem::replace(old, entries)).unwrap_or_default()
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
    /// Whether the file itself is here, to be read again.
    pub fn is_at_hand(self) -> bool {
        self.file.read().is_some()
    }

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
