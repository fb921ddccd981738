//! `lagline inspect`.

use crate::output::Output;
use crate::traces::Traces;
use lagline_engine::Problem;
use lagline_engine::units::{grouped, percent};

pub fn run(traces: &Traces) -> Result<Output, Problem> {
    let mut summary = traces.load()?.summary;
    summary.volumes.iter_mut().for_each(|volume| volume.outline.clear());
    let mut output = Output::new(&summary)?;
    let total = summary.total_write_bytes;
    output.line(format!(
        "{total} written ({} bytes) in {}, read as {}.",
        grouped(total.0),
        summary.duration_s,
        summary.format
    ));
    output.table([
        ["Period".to_owned(), summary.clock.show_period(summary.period)],
        ["Covered".to_owned(), percent(summary.measured_s.0 as f64 / summary.duration_s.0 as f64)],
        ["Interval".to_owned(), summary.interval_s.to_string()],
        ["Mean".to_owned(), summary.mean_bytes_per_s.to_string()],
        ["Peak".to_owned(), summary.peak_bytes_per_s.to_string()],
    ]);
    let volumes = summary.volumes.iter().map(|volume| {
        let included = if volume.included { "yes" } else { "no" };
        [volume.name.clone(), included.to_owned(), volume.write_bytes.to_string(), volume.peak_bytes_per_s.to_string()]
    });
    output.table([["Volume", "Included", "Written", "Peak"].map(String::from)].into_iter().chain(volumes));
    output.notes(&summary.notes);
    Ok(output)
}
