//! Laying samples on a file's even grid of whole seconds, without losing a byte or blurring a burst.
//!
//! Real samplers drift: "every 300 s" is now and then 301. Shared out by true time, a sample would come to straddle
//! two intervals and its peak would halve, which would undersize the link. So a sample of about the usual length
//! takes one whole interval, and the drift is made up only when it reaches a full interval.

use super::spans::Span;
use super::step_of;
use crate::Problem;
use crate::limits::SAMPLES;
use crate::units::stamp::SECOND;
use crate::units::{Period, Seconds};
use crate::workload::Cell;

#[derive(Default)]
pub(super) struct Grid {
    /// A grid line and the step in microseconds, both taken from the first series that has samples.
    lines: Option<(i64, i64)>,
    cells: usize,
}

impl Grid {
    pub fn step(&self) -> Seconds {
        step_of(self.lines.map_or(0, |(_, step)| step))
    }

    /// The cells of one series, and the time that it covers.
    pub fn place(&mut self, spans: &[Span], spacing: i64) -> Result<(Vec<Cell>, Vec<Period>), Problem> {
        let Some(first) = spans.first() else { return Ok(Default::default()) };
        let nearest = |micros: i64, unit: i64| (micros + unit / 2).div_euclid(unit) * unit;
        let (origin, step) =
            *self.lines.get_or_insert((nearest(first.start, SECOND), step_of(spacing).0 as i64 * SECOND));
        // A pace that is truly shorter than the step would pile two samples into one interval now and then.
        let snaps = (step - step / 500..=step + step / 20).contains(&spacing);

        let (mut cells, mut covered) = (Vec::<Cell>::new(), Vec::<Period>::new());
        let (mut drift, mut previous_end, mut owed) = (0, i64::MIN, 0.0);
        for span in spans {
            let (mut start, mut end) = (span.start - origin, span.end - origin);
            let follows = start <= previous_end.saturating_add(step / 2);
            previous_end = end;
            if !follows {
                drift = 0;
            }
            let whole_steps = nearest(end - start, step);
            if snaps && whole_steps > 0 && (end - start - whole_steps).abs() <= step / 10 {
                start = nearest(start + drift, step);
                drift = start + whole_steps - end;
                end = start + whole_steps;
                if drift.abs() >= step {
                    drift = 0;
                }
            } else {
                (start, end) = (start + drift, end + drift);
            }

            // Fractions of a byte are carried on, so the total is right however many samples there are.
            let bytes = (span.bytes + owed).round().max(0.0);
            owed += span.bytes - bytes;
            let (first_slot, last_slot) = (start.div_euclid(step), (end - 1).div_euclid(step));
            let second = |slot: i64| (origin + slot * step) / SECOND;
            match covered.last_mut() {
                Some(last) if follows => last.to.0 = last.to.0.max(second(last_slot + 1)),
                _ => covered.push(Period::new(second(first_slot), second(last_slot + 1))),
            }
            if bytes == 0.0 {
                continue;
            }
            self.cells = self.cells.saturating_add(usize::try_from(last_slot - first_slot + 1).unwrap_or(usize::MAX));
            if self.cells > 2 * SAMPLES {
                return Err(Problem::new(
                    "too_large",
                    "This file mixes very short and very long samples over too long a time. Split it by sampling interval.",
                ));
            }
            let before =
                |edge: i64| (bytes as u128 * (edge.clamp(start, end) - start) as u128 / (end - start) as u128) as u64;
            for slot in first_slot..=last_slot {
                let bytes = if first_slot == last_slot {
                    bytes as u64
                } else {
                    before((slot + 1) * step) - before(slot * step)
                };
                cells.push(Cell { second: second(slot), bytes });
            }
        }
        Cell::tidy(&mut cells);
        cells.shrink_to_fit();
        Ok((cells, Period::union(covered)))
    }
}
