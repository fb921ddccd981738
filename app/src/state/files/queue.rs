//! The files that wait to be read. A few are out at once, so that one is parsed while the next is fetched.

use super::Entry;
use leptos::prelude::*;
use std::collections::VecDeque;

const AT_ONCE: usize = 6;
/// The others' results do not wait for a file of this size.
const LARGE_BYTES: u64 = 50_000_000;

type Start = Box<dyn FnOnce()>;

#[derive(Clone, Copy)]
pub struct Queue {
    waiting: StoredValue<VecDeque<(Entry, Start)>, LocalStorage>,
    out: RwSignal<Vec<Entry>>,
    /// Since the queue was last empty.
    done: RwSignal<Amount>,
    all: RwSignal<Amount>,
}

#[derive(Clone, Copy, Default)]
struct Amount {
    files: usize,
    bytes: u64,
}

impl Amount {
    fn add(&mut self, entry: Entry) {
        *self = Self { files: self.files + 1, bytes: self.bytes + entry.size.0 };
    }
}

impl Queue {
    pub fn new() -> Self {
        let waiting = StoredValue::new_local(VecDeque::new());
        Self { waiting, out: RwSignal::default(), done: RwSignal::default(), all: RwSignal::default() }
    }

    /// `start` is called in the entry's turn, and must lead to [`Queue::ended`].
    pub fn add(self, entry: Entry, start: impl FnOnce() + 'static) {
        self.all.update(|all| all.add(entry));
        self.waiting.update_value(|waiting| waiting.push_back((entry, Box::new(start))));
        self.start_next();
    }

    fn start_next(self) {
        while self.out.read_untracked().len() < AT_ONCE
            && let Some((entry, start)) = self.waiting.try_update_value(VecDeque::pop_front).flatten()
        {
            self.out.update(|out| out.push(entry));
            start();
        }
    }

    pub fn ended(self, entry: Entry) {
        self.out.update(|out| _ = out.iter().position(|other| other.number == entry.number).map(|at| out.remove(at)));
        self.done.update(|done| done.add(entry));
        self.start_next();
        if self.out.read_untracked().is_empty() {
            [self.done, self.all].iter().for_each(|amount| amount.set(Amount::default()));
        }
    }

    /// Takes out the entries that have not begun and pass a test.
    pub fn withdraw(self, test: impl Fn(Entry) -> bool) -> Vec<Entry> {
        let (taken, left): (VecDeque<_>, _) =
            self.waiting.try_update_value(std::mem::take).into_iter().flatten().partition(|(entry, _)| test(*entry));
        self.waiting.set_value(left);
        taken.iter().for_each(|(entry, _)| self.done.update(|done| done.add(*entry)));
        taken.into_iter().map(|(entry, _)| entry).collect()
    }

    /// Whether what has been read should be shown now. Doing so after each of many files would take longer than they do.
    pub fn is_at_a_pause(self) -> bool {
        self.waiting.with_value(VecDeque::is_empty)
            && self.out.read_untracked().iter().all(|it| it.size.0 >= LARGE_BYTES)
    }

    pub fn is_busy(self) -> bool {
        !self.out.read().is_empty()
    }

    /// The files that are done, all of them, and the share of their bytes that has been read.
    pub fn progress(self) -> (usize, usize, f64) {
        let (done, all) = (self.done.get(), self.all.get());
        let begun: f64 = self.out.read().iter().map(|it| it.progress.get().unwrap_or(0.0) * it.size.0 as f64).sum();
        (done.files, all.files, (done.bytes as f64 + begun) / all.bytes.max(1) as f64)
    }
}
