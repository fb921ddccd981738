//! `lagline inspect`.

use crate::output::Output;
use crate::traces::{Loaded, Traces};
use lagline_engine::units::{grouped, percent};
use lagline_engine::{Problem, report};

pub fn run(traces: &Traces) -> Result<Output, Problem> {
    let Loaded { mut summary, clock, .. } = traces.load()?;
    summary.volumes.iter_mut().for_each(|volume| volume.outline.clear());
    let mut output = Output::new(&summary)?;
    let total = summary.total_write_bytes;
    output.line(format!(
        "{total} written ({} bytes) in {}, read as {}.",
        grouped(total.0),
        summary.duration_s,
        summary.format
    ));
    let covered = percent(summary.measured_s.0 as f64 / summary.duration_s.0 as f64);
    output.line(format!("{}, {covered} covered.", clock.show_period(summary.period)));
    output.line(format!(
        "Mean {}, peak {} over {}.",
        summary.mean_bytes_per_s, summary.peak_bytes_per_s, summary.interval_s
    ));
    output.show(report::volumes(&summary));
    output.notes(&summary.notes);
    Ok(output)
}
