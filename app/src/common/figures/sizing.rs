//! The charts of a sizing.

use crate::chart::{Axis, Chart, Mark, Measure, Panel, Shape, bars, span, time_axis, write_rate_panel};
use lagline_engine::report::{Table, Value};
use lagline_engine::sizing::{Cost, Curve, Design, Fit, PairResult, Sizing, State};
use lagline_engine::units::{Clock, Rate, Seconds, money};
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
    let (least, chosen, rpo) =
        (sizing.minimum_link_bytes_per_s, sizing.chosen.link_bytes_per_s, sizing.deciding_stretch.slack_s);
    marks.extend(dot(rpo, least, format!("{}: {}", sizing.rpo_s, least.in_bits()), "first"));
    if sizing.chosen_is_tried {
        let worst = sizing.chosen.outcome.worst_recovery_point_s;
        marks.extend(dot(
            worst,
            chosen,
            format!("{} gives {worst}", chosen.in_bits()),
            if sizing.chosen_meets_objective { "good" } else { "bad" },
        ));
    } else if chosen != least {
        marks.extend(dot(rpo, chosen, format!("Recommended: {}", chosen.in_bits()), "second"));
    }
    Chart::single(
        "Least link against RPO",
        Axis::log("RPO", Measure::Time),
        Axis::log("Least link", Measure::Link),
        marks,
    )
}

pub fn replay(timeline: &Timeline, sizing: &Sizing, design: &Design) -> Chart {
    let outcome = sizing.pair.as_ref().map_or(&sizing.chosen.outcome, |pair| &pair.outcome);
    let mut writes = write_rate_panel(timeline, 120.0);
    writes.marks.push(match &timeline.capacity[..] {
        [first, rest @ ..] if rest.iter().all(|rate| rate == first) => {
            Mark::Level { y: first.0 as f64, label: format!("Link carries {first}"), tone: "ink" }
        }
        varying => Mark::series(
            "What the link carries",
            "ink",
            Shape::Steps,
            bars(timeline, varying.iter().map(|rate| rate.0)),
        ),
    });
    let outage = || Mark::bands("Outage", "fourth", sizing.outage.map(|outage| span(outage.period)));
    let journal = design.pair.journal_size.unwrap_or(if sizing.chosen_is_tried {
        sizing.outage.map_or(outcome.journal_bytes, |outage| outage.journal_bytes)
    } else {
        sizing.recommended.journal_bytes
    });
    let backlog = vec![
        outage(),
        Mark::series("Backlog", "second", Shape::Bars, bars(timeline, timeline.backlog.iter().map(|bytes| bytes.0))),
        Mark::Level { y: journal.0 as f64, label: format!("Journal {journal}"), tone: "ink" },
    ];
    let ages = bars(timeline, timeline.recovery_point.iter().map(|age| age.0));
    let broken =
        ages.iter().filter(|(_, age)| *age > sizing.rpo_s.0 as f64).map(|(at, _)| (*at, at + timeline.bar.0 as f64));
    let recovery_point = vec![
        Mark::bands("RPO broken", "bad", broken),
        Mark::series("Recovery point", "third", Shape::Bars, ages),
        Mark::Level { y: sizing.rpo_s.0 as f64, label: format!("RPO {}", sizing.rpo_s), tone: "ink" },
    ];
    let mut panels = vec![
        writes,
        Panel { y: Axis::new("Backlog", Measure::Bytes), height: 96.0, marks: backlog },
        Panel { y: Axis::new("Recovery point", Measure::Time), height: 96.0, marks: recovery_point },
    ];
    panels.extend(sizing.pair.as_ref().map(|pair| {
        let tones = [
            (State::InitialCopy, "first"),
            (State::Copying, "good"),
            (State::Throttled, "fourth"),
            (State::Suspended, "bad"),
            (State::Resynchronising, "fourth"),
            (State::Reversed, "third"),
        ];
        let of_state = |(state, tone): (State, &'static str)| {
            Mark::bands(
                state.label(),
                tone,
                pair.states.iter().filter(|(own, _)| *own == state).map(|(_, period)| span(*period)),
            )
        };
        Panel::strip("State of the pair", tones.map(of_state).into())
    }));
    time_axis("Write rate, backlog and recovery point over time", timeline, panels)
}

pub fn states(pair: &PairResult, clock: Clock) -> Table {
    let rows = pair.states.iter().map(|(state, period)| {
        vec![
            state.label().into(),
            Value::Moment(clock, period.from),
            Value::Moment(clock, period.to),
            period.length().into(),
        ]
    });
    Table::new("States of the pair", &["State", "From", "To", "Length"], rows)
}

pub fn cost(cost: &Cost) -> Chart {
    let points = |test: &dyn Fn(Fit) -> bool| {
        cost.offers
            .iter()
            .filter(|offer| test(offer.fit))
            .map(|offer| (offer.link_bytes_per_s.0 as f64, offer.cost.total))
            .collect::<Vec<_>>()
    };
    let mut marks = vec![
        Mark::series("Does not fit", "bad", Shape::Crosses, points(&|fit| fit != Fit::Meets)),
        Mark::series("Meets the RPO", "good", Shape::Dots, points(&|fit| fit == Fit::Meets)),
    ];
    marks.extend(cost.best().map(|best| Mark::Dot {
        x: best.link_bytes_per_s.0 as f64,
        y: best.cost.total,
        label: format!("Cheapest: {}", money(best.cost.total, &cost.currency)),
        tone: "good",
    }));
    let title = format!("Cost over {} months, in {}", cost.term_months, cost.currency);
    Chart::single(
        "Cost against link",
        Axis::log("Link", Measure::Link),
        Axis::new(&title, Measure::Money(cost.currency.clone())),
        marks,
    )
}
