//! `lagline monitor`.

use crate::output::Output;
use crate::traces::{TextFlags, sheet_with};
use clap::Args;
use lagline_engine::monitor::{Monitor, View};
use lagline_engine::report::monitor as tables;
use lagline_engine::units::{LocalClock, Seconds, count, short_time};
use lagline_engine::{LagQuestion, LogSource, Problem, Request, Session};
use std::path::PathBuf;

#[derive(Args)]
pub struct MonitorFlags {
    /// A table of time, seq_in and seq_out, with a buffer column if there are several
    log: PathBuf,
    /// The recovery point objective to judge the lag by
    #[arg(long, value_name = "TIME", default_value = "5m")]
    rpo: Seconds,
    /// Only this buffer
    #[arg(long)]
    buffer: Option<String>,
    #[command(flatten)]
    text: TextFlags,
}

impl MonitorFlags {
    pub fn run(&self, list_samples: bool) -> Result<Output, Problem> {
        let mut session = Session::default();
        session.add_sheet(0, sheet_with(&self.log, &self.text.options())?);
        let question = LagQuestion::Watch {
            rpo: self.rpo,
            view: View { buffer: self.buffer.clone(), window: None, list_samples },
        };
        let mut monitor = Monitor::try_from(session.answer(&Request::Lag { source: LogSource::File(0), question })?)?;
        monitor.bars.clear();

        let clock: LocalClock =
            session.answer(&Request::Lag { source: LogSource::File(0), question: LagQuestion::Clock })?.try_into()?;
        let mut output = Output::new(&monitor)?;
        output.add("verdict", &monitor.verdict())?;
        output.line(tables::headline(&monitor).to_string());
        output.line(format!(
            "{}, {} apart. Time within the RPO: {}.",
            count(monitor.sample_count, "sample"),
            short_time(monitor.sample_interval_s),
            tables::share(&monitor)
        ));
        if clock.ahead() != 0 {
            output.line(format!("Times are at {}, as the log states.", clock.offset));
        }
        output.show(tables::buffers(&monitor));
        output.show(tables::breaches_on(&monitor, clock));
        output.notes(&monitor.notes);
        Ok(output)
    }
}
