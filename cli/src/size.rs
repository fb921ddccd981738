//! `lagline size`.

use crate::output::Output;
use crate::traces::{Loaded, Traces};
use clap::Args;
use lagline_engine::sizing::{Curve, Design, Sizing};
use lagline_engine::units::{Rate, Seconds, count, grouped};
use lagline_engine::{Choice, Problem, Request};

#[derive(Args)]
pub struct Size {
    /// The recovery point objective, such as 5m
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    rpo: Seconds,
    /// A link to try, such as 6MB/s or 100Mbit/s
    #[arg(long, value_name = "RATE", allow_hyphen_values = true)]
    link: Option<Rate>,
    #[command(flatten)]
    traces: Traces,
}

impl Size {
    pub fn run(&self) -> Result<Output, Problem> {
        let Loaded { mut session, selection, summary } = self.traces.load()?;
        let design = Design { rpo: self.rpo, link: self.link };
        let mut sizing = Sizing::try_from(session.answer(&Request::Size { selection: selection.clone(), design })?)?;
        let curve = Curve::try_from(session.answer(&Request::Curve { selection })?)?;
        sizing.notes.extend(summary.notes);

        let mut output = Output::new(&sizing)?;
        output.json["rules_of_thumb"] = Output::new(&curve.rules_of_thumb)?.json;
        let (best, at) = (&sizing.recommended, &sizing.at_link.outcome);
        output.line(format!(
            "For {} RPO: a link of {} and {} journal.",
            self.rpo.as_adjective(),
            best.link_bytes_per_s.in_both(),
            best.outcome.journal_bytes.as_adjective()
        ));
        output.line(format!(
            "The exact minimum is {} B/s, at an interval of {}.",
            grouped(sizing.minimum_link_bytes_per_s.0),
            sizing.interval_s
        ));
        if let Some(link) = self.link {
            let verdict = if at.meets_rpo {
                "meets the RPO".to_owned()
            } else {
                format!("breaks the RPO {}, for {} in all", count(at.breach_count, "time"), at.broken_s)
            };
            output.line(format!(
                "{} {verdict}: worst recovery point {}, journal {}.",
                link.in_both(),
                at.worst_recovery_point_s,
                at.journal_bytes
            ));
        }
        let rules = curve.rules_of_thumb.iter().map(|rule| {
            let worst = rule.worst_recovery_point_s.map_or("never catches up".to_owned(), |worst| worst.to_string());
            [rule.rule.label().to_owned(), rule.link_bytes_per_s.in_both(), worst, rule.journal_bytes.to_string()]
        });
        output.table(
            [["Sized for", "Link", "Worst recovery point", "Journal"].map(String::from)].into_iter().chain(rules),
        );
        output.notes(&sizing.notes);
        Ok(output)
    }
}
