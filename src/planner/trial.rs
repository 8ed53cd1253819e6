//! Searching a day only to see what it comes to.

use anyhow::Result;

use crate::model::Plan;
use crate::routing::{Numbering, write_up};
use crate::search::advisor::{Candidate, Score};
use crate::search::{Budget, Search};

pub fn trial(numbering: &Numbering, candidate: &Candidate, budget: Budget) -> Result<(Plan, Score)> {
    let Candidate { strategy, settings, .. } = candidate;
    let roster = Search { problem: &numbering.problem, strategy: *strategy, settings, budget, on_best: &|_| {} }
        .run(None)
        .roster;
    let plan = write_up(numbering, &roster, &numbering.first_vehicles(&roster))?;
    let unplanned_units = plan.unplanned.iter().fold(0.0, |units, left| units + (left.deliver + left.collect).units());
    let score = Score { cost: plan.expected_costs().total(), unplanned_units };
    Ok((plan, score))
}
