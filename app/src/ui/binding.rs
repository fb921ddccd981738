//! One setting inside a larger signal.

use leptos::prelude::*;

pub struct Binding<T: Send + Sync + 'static> {
    value: Memo<T>,
    change: Callback<T>,
}

impl<T: Send + Sync> Clone for Binding<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Send + Sync> Copy for Binding<T> {}

impl<T: Clone + PartialEq + Send + Sync> Binding<T> {
    pub fn new(get: impl Fn() -> T + Send + Sync + 'static, set: impl Fn(T) + Send + Sync + 'static) -> Self {
        Self { value: Memo::new(move |_| get()), change: Callback::new(set) }
    }

    pub fn get(self) -> T {
        self.value.get()
    }

    pub fn set(self, value: T) {
        if self.value.with_untracked(|current| *current != value) {
            self.change.run(value);
        }
    }

    pub fn with<U>(self, read: impl FnOnce(&T) -> U) -> U {
        self.value.with(read)
    }

    pub fn update(self, change: impl FnOnce(&mut T)) {
        let mut value = self.value.get_untracked();
        change(&mut value);
        self.set(value);
    }
}

impl<T: Clone + PartialEq + Send + Sync> From<RwSignal<T>> for Binding<T> {
    fn from(signal: RwSignal<T>) -> Self {
        Self::new(move || signal.get(), move |value| signal.set(value))
    }
}

/// `bind!(design, rpo)` is the `rpo` field of a signal or of another binding.
macro_rules! bind {
    ($whole:expr, $($field:tt).+) => {{
        let whole = $whole;
        $crate::ui::Binding::new(
            move || whole.with(|whole| Clone::clone(&whole.$($field).+)),
            move |value| whole.update(|whole| whole.$($field).+ = value),
        )
    }};
}
pub(crate) use bind;
