//! An answer from the engine that follows its inputs.

use super::client;
use super::project::Project;
use lagline_engine::{Problem, Request, Response};
use leptos::prelude::*;
use std::sync::Arc;

/// One request is out at a time, and only the newest waits, so a stale answer never replaces a newer one.
pub struct Query<T: 'static> {
    /// The last good answer. It stays while a later request is out or has been refused.
    value: RwSignal<Option<Arc<T>>>,
    pub problem: RwSignal<Option<Problem>>,
    pub pending: RwSignal<bool>,
    /// The share done, once the request that is out has taken long enough to report it.
    pub progress: RwSignal<Option<f64>>,
    job: StoredValue<Option<client::JobId>>,
    next: StoredValue<Option<Request>>,
}

impl<T> Clone for Query<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Query<T> {}

impl<T: TryFrom<Response, Error = Problem> + Send + Sync> Query<T> {
    /// Asks again whenever the request or the loaded data changes. `None` asks nothing and clears the answer.
    pub fn new(project: Project, request: impl Fn() -> Option<Request> + Send + Sync + 'static) -> Self {
        let query = Self {
            value: RwSignal::new(None),
            problem: RwSignal::new(None),
            pending: RwSignal::new(false),
            progress: RwSignal::new(None),
            job: StoredValue::new(None),
            next: StoredValue::new(None),
        };
        let request = Memo::new(move |_| request().map(|request| project.asking(request)));
        Effect::new(move || {
            project.data_version.track();
            query.next.set_value(request.get());
            if request.read().is_none() {
                query.value.set(None);
                query.problem.set(None);
            } else if !query.pending.get_untracked() {
                query.send(request);
            }
        });
        query
    }

    fn send(self, current: Memo<Option<Request>>) {
        let next = self.next.try_update_value(Option::take).flatten();
        self.pending.try_set(next.is_some());
        let Some(request) = next else { return };
        let report = move |share| _ = self.progress.try_set(Some(share));
        let job = client::ask_watched(&request, report, move |reply| {
            self.progress.try_set(None);
            let is_newest = self.next.try_with_value(Option::is_none) == Some(true);
            match reply.result.and_then(T::try_from) {
                _ if current.try_with_untracked(Option::is_none) != Some(false) => {}
                Ok(value) => {
                    self.value.set(Some(Arc::new(value)));
                    self.problem.set(None);
                }
                Err(problem) if is_newest => self.problem.set(Some(problem)),
                Err(_) => {}
            }
            self.send(current);
        });
        self.job.try_set_value(Some(job));
    }
}

impl<T: Send + Sync> Query<T> {
    pub fn get(self) -> Option<Arc<T>> {
        self.value.get()
    }

    /// Abandons the request that is out.
    pub fn cancel(self) {
        self.job.get_value().into_iter().for_each(client::cancel);
    }

    /// The answer, unless the current inputs were refused.
    pub fn current(self) -> Option<Arc<T>> {
        self.get().filter(|_| self.problem.read().is_none())
    }
}
