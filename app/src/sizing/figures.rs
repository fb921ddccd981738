//! The charts and tables of a sizing.

use crate::chart::{Axis, Chart, Mark, Measure, Panel, Shape, bars, time_axis, write_rate_panel};
use lagline_engine::report::{Table, Value};
use lagline_engine::sizing::{Curve, Outcome, RuleOfThumb, Sizing};
use lagline_engine::units::{Clock, Rate, Seconds};
use lagline_engine::{Choice, Timeline};

pub fn curve(curve: &Curve, sizing: &Sizing) -> Chart {
    let points = curve
        .points
        .iter()
        .filter(|point| point.rpo_s.0 > 0)
        .map(|point| (point.rpo_s.0 as f64, point.link_bytes_per_s.0 as f64));
    let mut marks = vec![Mark::series("Least link", "first", Shape::Line, points)];
    // A percentile far under the mean would squeeze the curve into a corner; the table still has it.
    let rules = curve.rules_of_thumb.iter().filter(|rule| rule.link_bytes_per_s.0 * 4 >= sizing.mean_bytes_per_s.0);
    marks.extend(rules.map(|rule| Mark::Level {
        y: rule.link_bytes_per_s.0 as f64,
        label: format!("{} {}", rule.rule.label(), rule.link_bytes_per_s.in_bits()),
        tone: "plain",
    }));
    let dot = |rpo: Seconds, link: Rate, label: String, tone| {
        (rpo.0 > 0).then_some(Mark::Dot { x: rpo.0 as f64, y: link.0 as f64, label, tone })
    };
    let (least, tried) = (sizing.minimum_link_bytes_per_s, &sizing.at_link);
    marks.extend(dot(
        sizing.deciding_stretch.slack_s,
        least,
        format!("{}: {}", sizing.rpo_s, least.in_bits()),
        "first",
    ));
    if tried.link_bytes_per_s != least {
        let label = format!("{} gives {}", tried.link_bytes_per_s.in_bits(), tried.outcome.worst_recovery_point_s);
        marks.extend(dot(
            tried.outcome.worst_recovery_point_s,
            tried.link_bytes_per_s,
            label,
            if tried.outcome.meets_rpo { "good" } else { "bad" },
        ));
    }
    Chart::single(
        "Least link against RPO",
        Axis::log("RPO", Measure::Time),
        Axis::log("Least link", Measure::Link),
        marks,
    )
}

pub fn replay(timeline: &Timeline, sizing: &Sizing) -> Chart {
    let replayed = if sizing.at_link.link_bytes_per_s == sizing.minimum_link_bytes_per_s {
        &sizing.recommended
    } else {
        &sizing.at_link
    };
    let (link, journal) = (replayed.link_bytes_per_s, replayed.outcome.journal_bytes);
    let mut writes = write_rate_panel(timeline, 120.0);
    writes.marks.push(Mark::Level { y: link.0 as f64, label: format!("Link {link}"), tone: "ink" });
    let backlog = vec![
        Mark::series("Backlog", "second", Shape::Bars, bars(timeline, timeline.backlog.iter().map(|bytes| bytes.0))),
        Mark::Level { y: journal.0 as f64, label: format!("Journal {journal}"), tone: "ink" },
    ];
    let recovery_point = vec![
        Mark::bands(
            "RPO broken",
            "bad",
            replayed.outcome.breaches.iter().map(|breach| (breach.period.from.0 as f64, breach.period.to.0 as f64)),
        ),
        Mark::series(
            "Recovery point",
            "third",
            Shape::Bars,
            bars(timeline, timeline.recovery_point.iter().map(|age| age.0)),
        ),
        Mark::Level { y: sizing.rpo_s.0 as f64, label: format!("RPO {}", sizing.rpo_s), tone: "ink" },
    ];
    let panels = vec![
        writes,
        Panel { y: Axis::new("Backlog", Measure::Bytes), height: 96.0, marks: backlog },
        Panel { y: Axis::new("Recovery point", Measure::Time), height: 96.0, marks: recovery_point },
    ];
    time_axis("Write rate, backlog and recovery point over time", timeline, panels)
}

pub fn rules_of_thumb(curve: &Curve, sizing: &Sizing) -> Table {
    let row = |rule: &RuleOfThumb| {
        let (link, worst) = (rule.link_bytes_per_s, rule.worst_recovery_point_s);
        let meets = worst.is_some_and(|worst| worst <= sizing.rpo_s);
        let verdict = Value::Verdict(meets, if meets { "Met" } else { "Broken" }.to_owned());
        vec![
            rule.rule.label().into(),
            Value::Link(link),
            link.into(),
            worst.map_or("never sent".into(), Value::from),
            verdict,
        ]
    };
    Table::new(
        "Rules of thumb",
        &["If sized for the", "Link", "In bytes", "Recovery point", "RPO"],
        curve.rules_of_thumb.iter().map(row),
    )
}

pub fn breaches(outcome: &Outcome, clock: Clock) -> Table {
    let mut breaches = outcome.breaches.clone();
    breaches.sort_by_key(|breach| std::cmp::Reverse(breach.period.length()));
    let rows = breaches.iter().map(|breach| {
        vec![
            Value::Moment(clock, breach.period.from),
            Value::Moment(clock, breach.period.to),
            breach.period.length().into(),
            breach.worst_recovery_point_s.into(),
        ]
    });
    Table::new("Breaches of the RPO", &["From", "To", "Length", "Worst recovery point"], rows)
}
