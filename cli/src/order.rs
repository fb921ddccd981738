//! The order's keys in the JSON, for `size` and `run` alike.

use crate::output::Output;
use lagline_engine::Problem;
use lagline_engine::order::{Answer, Weeks};
use lagline_engine::report::order::{basis, notes, obstacles};
use serde_json::json;

pub fn add(output: &mut Output, answer: &Answer, weeks: Option<&Weeks>) -> Result<(), Problem> {
    let mut order = json!(answer.order);
    order["decided_by"] = json!(answer.decided_by.as_ref().map(|check| check.requirement));
    order["steps"] = json!(answer.steps);
    order["obstacles"] = json!(obstacles(answer));
    order["notes"] = json!(notes(answer));
    order["provisional"] = json!(answer.is_provisional());
    output.add("order", &order)?;
    let mut outlook = json!(answer.outlook);
    if let Some((own, weeks)) = answer.outlook.as_ref().zip(weeks) {
        outlook["basis"] = json!(basis(own));
        (outlook["curve"], outlook["circuits"], outlook["past_weeks"]) =
            (json!(weeks.curve), json!(weeks.circuits), json!(weeks.past));
    }
    output.add("outlook", &outlook)?;
    output.add("tried", &answer.tried)
}
