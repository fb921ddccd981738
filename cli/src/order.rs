//! The order's keys in the JSON, for `size` and `run` alike.

use crate::output::Output;
use lagline_engine::Problem;
use lagline_engine::order::Answer;
use lagline_engine::report::order::{notes, obstacles};
use serde_json::json;

pub fn add(output: &mut Output, answer: &Answer) -> Result<(), Problem> {
    let mut order = json!(answer.order);
    order["decided_by"] = json!(answer.decided_by.as_ref().map(|check| check.requirement));
    order["steps"] = json!(answer.steps);
    order["obstacles"] = json!(obstacles(answer));
    order["notes"] = json!(notes(answer));
    output.add("order", &order)?;
    output.add("tried", &answer.tried)
}
