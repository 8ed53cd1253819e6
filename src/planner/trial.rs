//! Searching a day only to see what it comes to.

use anyhow::Result;

use crate::advisor::{Candidate, Score};
use crate::metaheuristic::Budget;
use crate::model::Plan;
use crate::routing::{ProblemMapping, write_up};
use crate::search::Search;

pub fn trial(mapping: &ProblemMapping, candidate: &Candidate, budget: Budget) -> Result<(Plan, Score)> {
    let Candidate { strategy, settings, .. } = candidate;
    let solution = Search { problem: &mapping.problem, strategy: *strategy, settings, budget, on_best: &|_| {} }
        .run(None)
        .solution;
    let plan = write_up(mapping, &solution, &mapping.first_vehicles(&solution))?;
    let unplanned_units =
        plan.unplanned.iter().fold(0.0, |units, left| units + (left.deliver + left.collect).to_units());
    let score = Score { cost: plan.expected_costs().total(), unplanned_units };
    Ok((plan, score))
}
