//! Telling the caller how far long work has come.

#[derive(Clone, Copy)]
pub(crate) struct Progress<'a> {
    report: &'a dyn Fn(f64),
    from: f64,
    span: f64,
}

impl<'a> Progress<'a> {
    pub const SILENT: Progress<'static> = Progress { report: &|_| (), from: 0.0, span: 1.0 };

    pub fn new(report: &'a dyn Fn(f64)) -> Self {
        Self { report, from: 0.0, span: 1.0 }
    }

    pub fn at(self, share: f64) {
        (self.report)(self.from + self.span * share.clamp(0.0, 1.0));
    }

    pub fn part(self, from: f64, to: f64) -> Self {
        Self { from: self.from + self.span * from, span: self.span * (to - from), ..self }
    }

    pub fn step(self, step: usize, steps: usize) -> Self {
        self.part(step as f64 / steps as f64, (step + 1) as f64 / steps as f64)
    }

    /// For steps whose number is not known: each takes the same share of what is left.
    pub fn open_step(self, step: usize) -> Self {
        self.part(1.0 - 0.8f64.powi(step as i32), 1.0 - 0.8f64.powi(step as i32 + 1))
    }
}
