//! A tiny copy-on-write volume, one step at a time, for explaining the method.

use super::{CowVolume, Method};
use crate::problem::require;
use crate::{Choice, Problem};
use serde::{Deserialize, Serialize};

pub const LESSON_CHUNKS: usize = 4;
pub const LESSON_STEPS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LessonStep {
    Snapshot,
    Write(usize),
}

/// The volume after some steps. A chunk's data is a letter for the chunk and a number for its version.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lesson {
    pub live: Vec<String>,
    pub store: Vec<String>,
    /// A column for each snapshot.
    pub table: Vec<Vec<u32>>,
    /// Those saved at each snapshot after the first, and then the live one.
    pub bitmaps: Vec<Vec<bool>>,
    /// What the last step did.
    pub story: String,
    /// Between the last two snapshots, by each method.
    pub differences: Vec<(Method, Vec<bool>)>,
}

pub(crate) fn lesson(steps: &[LessonStep]) -> Result<Lesson, Problem> {
    require(steps.len() <= LESSON_STEPS, "The step-through takes 24 steps at most.")?;
    let mut volume = CowVolume::new((b'A'..).take(LESSON_CHUNKS).flat_map(|letter| [letter, 0]).collect(), 2)?;
    let name = |chunk: &[u8]| format!("{}{}", char::from(chunk[0]), chunk[1]);
    let mut story = "Nothing has happened yet. Take a snapshot, then write to a chunk.".to_owned();
    for step in steps {
        story = match *step {
            LessonStep::Snapshot => match volume.ledger.snapshot() {
                0 => "Snapshot 1 added a column of zeros to the table, and set every bit of the bitmap. No data was copied.".to_owned(),
                taken => format!("Snapshot {} saved the bitmap, set every bit again, and added a column of zeros. The zeros of the saved bitmap are the chunks that changed.", taken + 1),
            },
            LessonStep::Write(chunk) => {
                require(chunk < LESSON_CHUNKS, "There is no such chunk.")?;
                let (old, slots) = ([volume.live()[chunk * 2], volume.live()[chunk * 2 + 1]], volume.store().len() / 2);
                volume.write(chunk * 2, &[old[0], old[1] + 1])?;
                if volume.store().len() / 2 > slots {
                    format!("The bit of chunk {} was set, so {} first went to slot {}. That slot replaced the zeros in the chunk’s row of the table, and the bit was cleared.", chunk + 1, name(&old), slots + 1)
                } else {
                    format!("The bit of chunk {} was clear, so {} was simply overwritten. No snapshot needs it.", chunk + 1, name(&old))
                }
            }
        };
    }
    let taken = volume.ledger.table().len();
    let mut differences = Vec::new();
    for (method, ..) in Method::ALL.iter().filter(|_| taken >= 2) {
        let changed = volume.ledger.difference(taken - 2, taken - 1, *method)?;
        differences.push((*method, (0..LESSON_CHUNKS).map(|chunk| changed.contains(&chunk)).collect()));
    }
    let names = |data: &[u8]| data.chunks(2).map(name).collect();
    Ok(Lesson {
        live: names(volume.live()),
        store: names(volume.store()),
        table: volume.ledger.table().to_vec(),
        bitmaps: volume.ledger.bitmaps(),
        story,
        differences,
    })
}
