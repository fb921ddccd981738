//! `lagline size`.

use crate::design::DesignFlags;
use crate::output::Output;
use crate::traces::{Loaded, Traces};
use clap::{Args, Parser};
use lagline_engine::report::sizing as tables;
use lagline_engine::sizing::{Compared, Cost, Curve, Design, Drivers, Scenario, Sizing, Tiers};
use lagline_engine::units::{Seconds, grouped};
use lagline_engine::{Problem, Request};

#[derive(Args)]
pub struct Size {
    /// The recovery point objective, such as 5m
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    rpo: Seconds,
    /// Show what leaving out each volume would save
    #[arg(long)]
    drivers: bool,
    /// A variant to compare, as a name and the flags that differ: "Lean: --rpo 15m --headroom 0%"
    #[arg(long, value_name = "NAME: FLAGS")]
    scenario: Vec<String>,
    #[command(flatten)]
    design: DesignFlags,
    #[command(flatten)]
    traces: Traces,
}

#[derive(Parser)]
#[command(name = "--scenario NAME:", no_binary_name = true)]
struct ScenarioFlags {
    #[arg(long)]
    rpo: Option<Seconds>,
    #[command(flatten)]
    design: DesignFlags,
}

impl Size {
    pub fn run(&self) -> Result<Output, Problem> {
        let Loaded { mut session, selection, summary } = self.traces.load()?;
        let mut design = Design { rpo: self.rpo, ..Design::default() };
        self.design.apply(&mut design, summary.clock, summary.period.from)?;
        let mut ask = |request: fn(_, _) -> Request| session.answer(&request(selection.clone(), design.clone()));
        let mut sizing = Sizing::try_from(ask(|selection, design| Request::Size { selection, design })?)?;
        let curve = Curve::try_from(ask(|selection, _| Request::Curve { selection })?)?;
        let cost = Cost::try_from(ask(|selection, design| Request::Cost { selection, design })?)?;
        sizing.notes.extend(summary.notes);

        let mut output = Output::new(&sizing)?;
        output.line(tables::headline(&sizing).to_string());
        output.line(format!(
            "The exact minimum is {} B/s, at an interval of {}.",
            grouped(sizing.minimum_link_bytes_per_s.0),
            sizing.interval_s
        ));
        for obstacle in sizing.recommended.obstacles.iter().chain(&cost.obstacle) {
            output.line(format!("{} {}", obstacle.cause, obstacle.remedy));
        }
        tables::cheapest(&cost).into_iter().for_each(|sentence| output.line(sentence.to_string()));
        output.add("cost", &cost)?;
        output.add("rules_of_thumb", &curve.rules_of_thumb)?;
        output.show(tables::rules_of_thumb(&curve, &sizing));
        if sizing.recommended.steps.len() > 1 {
            output.show(tables::allowances(&sizing));
        }
        output.show(tables::consequences(&sizing, &design, summary.clock));
        output.show(tables::breaches(&sizing, summary.clock));
        if self.drivers {
            let drivers = Drivers::try_from(ask(|selection, design| Request::Drivers { selection, design })?)?;
            output.add("drivers", &drivers)?;
            output.show(tables::drivers(&drivers));
        }
        if !design.tiers.is_empty() {
            let tiers = Tiers::try_from(ask(|selection, design| Request::Tiers { selection, design })?)?;
            output.add("tiers", &tiers)?;
            output.show(tables::tiers(&tiers));
            sizing.notes.extend(tiers.notes);
        }
        if !self.scenario.is_empty() {
            let mut scenarios = vec![Scenario { name: "As given".to_owned(), selection, design }];
            for text in &self.scenario {
                let (name, flags) = text.split_once(':').unwrap_or((text, ""));
                let flags =
                    ScenarioFlags::try_parse_from(flags.split_whitespace()).unwrap_or_else(|error| error.exit());
                let mut scenario = Scenario { name: name.trim().to_owned(), ..scenarios[0].clone() };
                scenario.design.rpo = flags.rpo.unwrap_or(self.rpo);
                flags.design.apply(&mut scenario.design, summary.clock, summary.period.from)?;
                scenarios.push(scenario);
            }
            let compared = Vec::<Compared>::try_from(session.answer(&Request::Compare { scenarios })?)?;
            output.add("scenarios", &compared)?;
            output.show(tables::scenarios(&compared));
        }
        output.notes(&sizing.notes);
        Ok(output)
    }
}
