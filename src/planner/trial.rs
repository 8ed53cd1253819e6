//! Searching a day only to see what it comes to.

use anyhow::Result;

use crate::advisor::{Candidate, Score};
use crate::metaheuristic::Budget;
use crate::model::{Day, Plan};
use crate::routing::{ProblemMapping, Remedy, write_up};
use crate::search::Search;
use crate::travel::Travel;

pub fn trial(day: &Day, travel: &Travel, candidate: &Candidate, budget: Budget) -> Result<(Plan, Score)> {
    let (Candidate { strategy, settings, .. }, mapping) = (candidate, &mut ProblemMapping::new(day, travel.clone()));
    let solution = Search { strategy: *strategy, settings, budget, on_best: &|_| {} }.run(mapping, None).solution;
    let plan = write_up(mapping, &solution, &mapping.first_vehicles(&solution), Remedy::AnyChange)?;
    let unplanned_units =
        plan.unplanned.iter().fold(0.0, |units, left| units + (left.deliver + left.collect).to_units());
    let score = Score { cost: plan.expected_costs().total(), unplanned_units };
    Ok((plan, score))
}
