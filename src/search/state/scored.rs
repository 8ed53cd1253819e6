//! A finished solution, as the parts of the search hand it on.

use crate::model::Money;
use crate::routing::{Evaluation, Evaluator, Objective, Problem, Solution, Unassigned};

/// A feasible solution and how good it is.
#[derive(Clone, Debug)]
pub struct ScoredSolution {
    pub solution: Solution,
    pub objective: Objective,
}

impl ScoredSolution {
    /// `solution` must be feasible.
    pub fn of(problem: &Problem, solution: Solution) -> Self {
        let total = total_of(problem, &solution);
        debug_assert!(total.is_feasible());
        Self::costing(problem, solution, total.cost)
    }

    /// With the price of its best timetables, so that it compares fairly with others.
    pub fn settled(mut self, problem: &Problem) -> Self {
        if problem.has_quick_timetables() {
            self.objective.cost = total_of(problem, &self.solution).cost;
        }
        self
    }

    /// Where the cost is known.
    pub fn costing(problem: &Problem, solution: Solution, cost: Money) -> Self {
        let unassigned = Unassigned::of(problem, &solution.unassigned(problem));
        Self { solution, objective: Objective { unassigned, cost } }
    }

    /// Returns whether `other` was better.
    pub fn keep_better(&mut self, other: Self) -> bool {
        let is_better = other.objective.beats(&self.objective);
        if is_better {
            *self = other;
        }
        is_better
    }
}

fn total_of(problem: &Problem, solution: &Solution) -> Evaluation {
    let mut evaluator = Evaluator::new(problem);
    solution.routes.iter().map(|route| evaluator.evaluate(route.class, &route.nodes)).sum()
}
