//! The estimate itself.

/// One reading of the two counters, after any wrap has been undone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub time_s: f64,
    pub entry: u128,
    pub exit: u128,
    /// The counters were reset just before this one, so earlier samples say nothing about it.
    pub restarts: bool,
}

/// How long the oldest write in the buffer has waited.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lag {
    pub estimate: f64,
    pub least: f64,
    /// `None` for a write that is older than the first sample. The estimate is then only the least.
    pub most: Option<f64>,
}

/// The lag at each sample. Between resets `entry` never falls, and `exit` never passes it.
pub fn estimate(samples: &[Sample]) -> Vec<Lag> {
    let (mut first, mut passed) = (0, 0);
    let lag = |(index, now): (usize, &Sample)| {
        first = if now.restarts { index } else { first };
        if now.exit >= now.entry {
            return Lag { estimate: 0.0, least: 0.0, most: Some(0.0) };
        }
        // `passed` counts the samples whose entry the exit has reached. It moves back only if the exit does.
        passed = passed.max(first);
        while samples[passed].entry <= now.exit {
            passed += 1;
        }
        if passed > first && samples[passed - 1].entry > now.exit {
            passed = first + samples[first..passed].partition_point(|sample| sample.entry <= now.exit);
        }
        let (after, least) = (&samples[passed], now.time_s - samples[passed].time_s);
        let Some(before) = samples[first..passed].last() else { return Lag { estimate: least, least, most: None } };
        let share = (now.exit - before.entry) as f64 / (after.entry - before.entry) as f64;
        let most = now.time_s - before.time_s;
        Lag { estimate: (most - (after.time_s - before.time_s) * share).max(least), least, most: Some(most) }
    };
    samples.iter().enumerate().map(lag).collect()
}
