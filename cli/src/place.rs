//! `lagline place`.

use crate::output::Output;
use crate::traces::sheet;
use clap::{ArgGroup, Args};
use lagline_engine::placement::{
    Assignment, Budget, Change, Comparison, CurrentCopy, Event, Example, Experiment, Imported, Layout, Method, Names,
    Pair, PairRisk, Placement, Plan, Point, Quake, Request, Reselection, RiskCurve, Shaking, Site, SiteTable, Study,
    Surface, Sweep, Tradeoff,
};
use lagline_engine::report::placement as tables;
use lagline_engine::units::{Bytes, parse_distance, parse_percent, percent};
use lagline_engine::{Grade, Note, Problem, Response, Session};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

#[derive(Args)]
#[command(group = ArgGroup::new("input").required(true))]
pub struct Place {
    /// A table with latitude and longitude (or x_km and y_km), and if known name, data, free and target
    #[arg(group = "input")]
    sites: Option<PathBuf>,
    /// Use generated sites, with their own change and earthquake: region, world or paper
    #[arg(long, group = "input")]
    example: Option<Example>,
    /// Run the paper's experiment, and print its figures beside ours
    #[arg(long, group = "input")]
    experiment: bool,
    /// For everything that is drawn at random
    #[arg(long, default_value_t = 1)]
    seed: u32,
    #[command(flatten, next_help_heading = "Rules")]
    rules: RuleFlags,
    #[command(flatten, next_help_heading = "Re-selection")]
    change: ChangeFlags,
    #[command(flatten, next_help_heading = "Earthquake")]
    quake: QuakeFlags,
}

#[derive(Args)]
struct RuleFlags {
    /// Copies of each site's data, from 1 to 3 [default: 1]
    #[arg(long)]
    replicas: Option<u32>,
    /// Let a site's data be divided among targets
    #[arg(long)]
    split: bool,
    /// The farthest that a copy may be, such as 50km
    #[arg(long, value_name = "DISTANCE", value_parser = parse_distance, allow_hyphen_values = true)]
    max_distance: Option<f64>,
    /// The data of a site that gives none [default: 1TB]
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true)]
    data: Option<Bytes>,
    /// The free space of a site that gives none [default: 3TB]
    #[arg(long, value_name = "SIZE", allow_hyphen_values = true)]
    free: Option<Bytes>,
    /// A copy that must exist
    #[arg(long, value_name = "FROM=TO")]
    pin: Vec<String>,
    /// A copy that must not
    #[arg(long, value_name = "FROM=TO")]
    forbid: Vec<String>,
    /// Two points of the risk curve [default: 5km=20%,20km=10%]
    #[arg(long, value_name = "POINTS", value_parser = risk_curve)]
    risk_curve: Option<RiskCurve>,
    /// A table of pair risks: from, to, risk
    #[arg(long, value_name = "FILE")]
    risks: Option<PathBuf>,
    /// A table of today's targets: from, to, and for split data an amount
    #[arg(long, value_name = "FILE")]
    current: Option<PathBuf>,
}

#[derive(Args)]
struct ChangeFlags {
    /// More free space at one site, or with no name at each
    #[arg(long, value_name = "[SITE=]SIZE")]
    add_free: Vec<String>,
    /// More data, likewise
    #[arg(long, value_name = "[SITE=]SIZE")]
    add_data: Vec<String>,
    /// A new site. On a flat field its position is X,Y
    #[arg(long, value_name = "NAME=LAT,LON[,DATA,FREE]")]
    join: Vec<String>,
    /// A site that closes
    #[arg(long, value_name = "SITE")]
    leave: Vec<String>,
    /// The most to copy: 288GB, 30%, or 10MB/s*8h [default: 30%]
    #[arg(long, value_parser = budget)]
    budget: Option<Budget>,
    /// Whose moves to list: pre-selection, combined or full
    #[arg(long, default_value = "pre-selection")]
    method: Method,
    /// Show survival against bytes moved, at every tenth of the copies
    #[arg(long)]
    curve: bool,
}

#[derive(Args)]
struct QuakeFlags {
    /// The epicentre. On a flat field it is X,Y
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    quake: Option<String>,
    /// [default: 8]
    #[arg(long)]
    magnitude: Option<f64>,
    /// [default: 10km]
    #[arg(long, value_name = "DISTANCE", value_parser = parse_distance)]
    depth: Option<f64>,
    /// The peak ground velocity that damages half of all sites [default: 30]
    #[arg(long, value_name = "CM/S")]
    half_damage: Option<f64>,
    /// How sharply damage rises with shaking [default: 12]
    #[arg(long)]
    steepness: Option<f64>,
    /// Measure distance from the epicentre, and not from the hypocentre
    #[arg(long)]
    along_surface: bool,
    /// Of the Monte Carlo run [default: 2000]
    #[arg(long)]
    trials: Option<u32>,
    /// Try the epicentre all over the region, and name the weakest spot
    #[arg(long)]
    sweep: bool,
}

#[derive(Default)]
struct Engine(Session);

impl Engine {
    fn ask<T: TryFrom<Response, Error = Problem>>(&mut self, request: Request) -> Result<T, Problem> {
        self.0.answer(&request.into())?.try_into()
    }

    /// `request` is about file 0.
    fn read<T: TryFrom<Response, Error = Problem>>(&mut self, path: &Path, request: Request) -> Result<T, Problem> {
        self.0.add_sheet(0, sheet(path)?);
        self.ask(request)
    }
}

impl Place {
    pub fn run(&self) -> Result<Output, Problem> {
        let (mut engine, mut notes) = (Engine::default(), Vec::new());
        let Study { mut plan, mut change, mut quake } = match (&self.sites, self.example) {
            (Some(path), _) => {
                let table: SiteTable = engine.read(path, Request::ReadSites { file: 0 })?;
                notes = table.notes;
                let plan =
                    Plan { surface: table.surface, sites: table.sites, current: table.current, ..Plan::default() };
                Study { plan, ..Study::default() }
            }
            (None, Some(example)) => {
                let message = "These sites are a generated example.".to_owned();
                notes.push(Note { code: "generated".to_owned(), grade: Grade::Info, message, file: None });
                example.study(self.seed)
            }
            (None, None) => return experiment(&engine.ask(Request::Experiment { seed: self.seed })?),
        };
        (plan.seed, quake.seed) = (self.seed, self.seed);
        self.rules.apply(&mut plan, &mut engine, &mut notes)?;
        self.change.apply(&mut change, &plan)?;
        self.quake.apply(&mut quake, plan.surface)?;
        let has_quake = self.quake.quake.is_some() || self.example.is_some();
        if self.change.curve && !has_quake {
            return Err(invalid("--curve needs an earthquake: add --quake LAT,LON."));
        }

        let placement: Placement = engine.ask(Request::Place { plan: plan.clone() })?;
        let comparison: Comparison = engine.ask(Request::Compare { plan: plan.clone() })?;
        let mut output = Output::new(&placement_json(&placement, &plan.sites))?;
        output.add("sites", &plan.sites)?;
        output.add("comparison", &comparison.alternatives)?;
        output.line(tables::headline(&placement, plan.sites.len(), Some(&comparison)).to_string());
        output.line(tables::proof(&placement));
        output.show(tables::comparison(&comparison));
        output.show(tables::copies("Copies", &plan.sites, &placement.layout.assignments));
        self.quake.report(has_quake, &plan, &placement.layout, quake, &mut engine, &mut output)?;
        if !change.events.is_empty() || self.change.budget.is_some() || self.change.curve {
            notes.extend(self.change.report(&plan, change, quake, &mut engine, &mut output)?);
        }
        notes.extend(placement.notes.into_iter().chain(comparison.notes));
        output.add("notes", &notes)?;
        output.notes(&notes);
        Ok(output)
    }
}

fn experiment(experiment: &Experiment) -> Result<Output, Problem> {
    let mut output = Output::new(experiment)?;
    output.line(format!("The paper’s experiment, as the means of {} generated layouts.", experiment.layouts));
    output.show(tables::experiment(experiment));
    output.show(tables::tradeoff(&experiment.tradeoff));
    Ok(output)
}

/// Assignments name their sites, and give their numbers too.
fn placement_json(placement: &Placement, sites: &[Site]) -> Value {
    let name = tables::namer(sites);
    let named = |copy: &Assignment| {
        let mut value = json!(copy);
        for (key, id) in [("from", copy.from), ("to", copy.to)] {
            (value[key], value[format!("{key}_id")]) = (name(id).into(), id.into());
        }
        value
    };
    let mut value = json!(placement.layout);
    value["assignments"] = placement.layout.assignments.iter().map(named).collect();
    value["lower_bound_bytes"] = placement.lower_bound_bytes.into();
    (value["gap"], value["proven_optimal"]) = (placement.gap.into(), placement.proven_optimal.into());
    value
}

impl RuleFlags {
    fn apply(&self, plan: &mut Plan, engine: &mut Engine, notes: &mut Vec<Note>) -> Result<(), Problem> {
        plan.replicas = self.replicas.unwrap_or(plan.replicas);
        plan.split |= self.split;
        plan.max_distance_km = self.max_distance.or(plan.max_distance_km);
        plan.default_data = self.data.unwrap_or(plan.default_data);
        plan.default_free = self.free.unwrap_or(plan.default_free);
        plan.curve = self.risk_curve.unwrap_or(plan.curve);
        let names = Names::of(&plan.sites);
        let pair = |text: &String| {
            let (from, to) = text.split_once('=').ok_or_else(|| invalid("Write a pair as FROM=TO."))?;
            Ok(Pair { from: names.find(from)?, to: names.find(to)? })
        };
        plan.pinned = self.pin.iter().map(pair).collect::<Result<_, Problem>>()?;
        plan.forbidden = self.forbid.iter().map(pair).collect::<Result<_, Problem>>()?;
        if let Some(path) = &self.risks {
            let read: Imported<PairRisk> =
                engine.read(path, Request::ReadRisks { file: 0, sites: plan.sites.clone() })?;
            plan.risks = read.rows;
            notes.extend(read.notes);
        }
        if let Some(path) = &self.current {
            let request = Request::ReadTargets { file: 0, sites: plan.sites.clone() };
            let read: Imported<CurrentCopy> = engine.read(path, request)?;
            plan.current = read.rows;
            notes.extend(read.notes);
        }
        Ok(())
    }
}

impl ChangeFlags {
    fn apply(&self, change: &mut Change, plan: &Plan) -> Result<(), Problem> {
        let (names, mut events) = (Names::of(&plan.sites), Vec::new());
        let growth = |text: &str| match text.rsplit_once('=') {
            Some((site, size)) => Ok::<_, Problem>((vec![names.find(site)?], size.parse()?)),
            None => Ok((Vec::new(), text.parse()?)),
        };
        for text in &self.add_free {
            events.push(growth(text).map(|(sites, by)| Event::CapacityGrows { sites, by })?);
        }
        for text in &self.add_data {
            events.push(growth(text).map(|(sites, by)| Event::DataGrows { sites, by })?);
        }
        for text in &self.join {
            let (name, rest) = text.rsplit_once('=').unwrap_or_default();
            let parts: Vec<&str> = rest.split(',').collect();
            if !(2..=4).contains(&parts.len()) {
                return Err(invalid("Write a new site as NAME=LAT,LON or NAME=LAT,LON,DATA,FREE."));
            }
            let size = |at: usize| parts.get(at).map(|size| size.parse()).transpose();
            let at = point(&parts[..2].join(","), plan.surface)?;
            events.push(Event::Joins { name: name.to_owned(), at, data: size(2)?, free: size(3)? });
        }
        for site in &self.leave {
            events.push(Event::Leaves { site: names.find(site)? });
        }
        if !events.is_empty() {
            change.events = events;
        }
        change.budget = self.budget.unwrap_or(change.budget);
        Ok(())
    }

    fn report(
        &self,
        plan: &Plan,
        change: Change,
        quake: Quake,
        engine: &mut Engine,
        output: &mut Output,
    ) -> Result<Vec<Note>, Problem> {
        let events = change.events.clone();
        let reselection: Reselection = engine.ask(Request::Reselect { plan: plan.clone(), change })?;
        let sentence = tables::reselected(&reselection, self.method).to_string();
        let outcome = reselection.outcome(self.method).ok_or_else(|| Problem::new("budget_too_small", &sentence))?;
        output.add("reselection", &reselection)?;
        output.line("");
        output.line(sentence);
        output.show(tables::methods(&reselection));
        output.show(tables::moves(&reselection.sites, outcome));
        if self.curve {
            let tradeoff: Tradeoff = engine.ask(Request::Tradeoff { plan: plan.clone(), events, quake })?;
            output.add("tradeoff", &tradeoff)?;
            output.show(tables::tradeoff(&tradeoff));
        }
        Ok(reselection.notes)
    }
}

impl QuakeFlags {
    fn apply(&self, quake: &mut Quake, surface: Surface) -> Result<(), Problem> {
        quake.epicentre = self.quake.as_ref().map_or(Ok(quake.epicentre), |text| point(text, surface))?;
        quake.magnitude = self.magnitude.unwrap_or(quake.magnitude);
        quake.depth_km = self.depth.unwrap_or(quake.depth_km);
        quake.half_damage_cm_per_s = self.half_damage.unwrap_or(quake.half_damage_cm_per_s);
        quake.steepness = self.steepness.unwrap_or(quake.steepness);
        quake.along_surface |= self.along_surface;
        quake.trials = self.trials.unwrap_or(quake.trials);
        Ok(())
    }

    fn report(
        &self,
        has_epicentre: bool,
        plan: &Plan,
        layout: &Layout,
        quake: Quake,
        engine: &mut Engine,
        output: &mut Output,
    ) -> Result<(), Problem> {
        if !has_epicentre && !self.sweep {
            return Ok(());
        }
        let (surface, sites, shares) = (plan.surface, plan.sites.clone(), layout.shares.clone());
        output.line("");
        if has_epicentre {
            let request = Request::Shake { surface, sites: sites.clone(), shares: shares.clone(), quake };
            let shaking: Shaking = engine.ask(request)?;
            output.add("earthquake", &shaking)?;
            output.line(tables::survival(&shaking).to_string());
            output.line(format!(
                "Monte Carlo: {} ({}).",
                percent(shaking.simulated.survival),
                tables::interval(&shaking)
            ));
        }
        if self.sweep {
            let sweep: Sweep = engine.ask(Request::Sweep { surface, sites, shares, quake })?;
            output.add("sweep", &sweep)?;
            output.line(tables::weakest(&sweep, surface).to_string());
        }
        output.line(tables::CAUTION);
        output.add("caution", &tables::CAUTION)
    }
}

fn invalid(message: &str) -> Problem {
    Problem::new("invalid_setting", message)
}

fn point(text: &str, surface: Surface) -> Result<Point, Problem> {
    let numbers =
        text.split_once(',').and_then(|(first, second)| first.trim().parse().ok().zip(second.trim().parse().ok()));
    let (first, second) = numbers.ok_or_else(|| invalid("Write a position as two numbers, such as 38.27,140.87."))?;
    Ok(if surface == Surface::Flat { Point { x: first, y: second } } else { Point { x: second, y: first } })
}

fn budget(text: &str) -> Result<Budget, Problem> {
    match text.split_once(['*', '×', 'x']) {
        Some((throughput, window)) => Ok(Budget::Window { throughput: throughput.parse()?, window: window.parse()? }),
        None if text.ends_with('%') => parse_percent(text).map(Budget::Share),
        None => text.parse().map(Budget::Bytes),
    }
}

fn risk_curve(text: &str) -> Result<RiskCurve, Problem> {
    let [near_km, near_risk, far_km, far_risk] = text.split([',', '=']).collect::<Vec<_>>()[..] else {
        return Err(invalid("Write two points, such as 5km=20%,20km=10%."));
    };
    let risk =
        |text: &str| if text.ends_with('%') { parse_percent(text) } else { Err(invalid("Write a risk with %.")) };
    let (near_km, far_km) = (parse_distance(near_km)?, parse_distance(far_km)?);
    Ok(RiskCurve { near_km, near_risk: risk(near_risk)?, far_km, far_risk: risk(far_risk)? })
}
