//! Chapter 5 of the thesis: solutions are put together from remembered tours, improved by a short tabu
//! search, and taken apart into the memory again.

use std::collections::VecDeque;

use itertools::Itertools;

use super::ClassicSearch;
use super::interchange::Exchange;
use super::roulette::{Weights, by_rank};
use crate::metaheuristic::Random;
use crate::model::Money;
use crate::routing::{Node, Objective, Problem, Route, Solution};
use crate::search::any_stop;
use crate::search::construct::sequential::{FleetTerm, Inserter};
use crate::search::state::{ScoredSolution, Slot};

const FIRST_SOLUTIONS: usize = 10;
/// The memory holds the tours of about this many solutions.
const SOLUTIONS_REMEMBERED: usize = 30;
const ITERATIONS: usize = 100;
/// Stops drawn for each iteration.
const CANDIDATES: usize = 20;
const TABU_MOVES: usize = 10;
/// The thesis's ζ: every so many iterations both operators are tried.
const CONTEST_EVERY: usize = 10;

/// Each with the objective of the solution that it came from, the best first.
#[derive(Default)]
pub struct Tours(Vec<(Objective, Route)>);

impl Tours {
    pub fn absorb(&mut self, found: &ScoredSolution) {
        let worth_keeping = found.solution.routes.iter().filter(|route| route.stops().count() > 1);
        self.0.extend(worth_keeping.map(|route| (found.objective.clone(), route.clone())));
        self.0.sort_by(|a, b| a.0.total_cmp(&b.0));
        let distinct = std::mem::take(&mut self.0).into_iter().unique_by(|tour| tour.1.clone());
        self.0 = distinct.take(SOLUTIONS_REMEMBERED * found.solution.routes.len()).collect();
    }

    /// Draws tours, the better the likelier, until none is left that shares no stop and has a vehicle.
    pub fn assemble(&self, problem: &Problem, rng: &mut Random) -> Solution {
        let (mut left, mut routes) = (self.0.iter().map(|tour| &tour.1).collect_vec(), Vec::new());
        let mut is_taken = vec![false; problem.stop_count() + 1];
        let mut spare = problem.classes().map(|class| problem[class].count).collect_vec();
        while !left.is_empty() {
            let route = left.remove(by_rank(left.len(), rng));
            if spare[route.class.0] > 0 && route.stops().all(|stop| !is_taken[stop.index()]) {
                spare[route.class.0] -= 1;
                route.stops().for_each(|stop| is_taken[stop.index()] = true);
                routes.push(route.clone());
            }
        }
        Solution { routes }
    }
}

impl ClassicSearch<'_, '_> {
    pub(super) fn search_with_memory(&mut self) {
        let (problem, mut tours, mut weights) = (self.instance.problem, Tours::default(), Weights::equal(2));
        let (inserter, early) = (Inserter::new(self.instance, self.clusters), self.context.meter.budget.first(0.2));
        tours.absorb(&self.best);
        for term in FleetTerm::ALL.into_iter().cycle().take(FIRST_SOLUTIONS).take_while(|_| !early.is_spent()) {
            let left_out = any_stop(problem, &mut self.rng);
            self.resume(&inserter.build(term, Some(left_out), &early));
            tours.absorb(&self.state.scored());
        }
        while !self.is_over() {
            let assembled = tours.assemble(problem, &mut self.rng);
            self.resume(&assembled);
            tours.absorb(&self.shift_about(&mut weights));
        }
    }

    /// Operator 0 moves a stop to a duty on the same class of vehicle, and operator 1 to one on another.
    fn shift_about(&mut self, weights: &mut Weights) -> ScoredSolution {
        let (mut best, mut tabu) = (self.state.scored(), VecDeque::new());
        for iteration in 1..=ITERATIONS {
            self.context.meter.count(1);
            let operators = if iteration % CONTEST_EVERY == 0 { vec![0, 1] } else { vec![weights.draw(&mut self.rng)] };
            let shifts =
                operators.iter().filter_map(|&operator| Some((operator, self.best_shift(operator == 0, &tabu)?)));
            if let Some((operator, shift)) = shifts.min_by(|a, b| a.1.change.total_cmp(&b.1.change)) {
                if operators.len() > 1 {
                    weights.reward(operator);
                }
                tabu.push_front((shift.given[0][0], shift.slots[0]));
                tabu.truncate(TABU_MOVES);
                if self.make(&shift) && self.state.objective().beats(&best.objective) {
                    self.note();
                    best = self.state.scored();
                }
            }
            if self.is_over() {
                break;
            }
        }
        best
    }

    fn best_shift(&mut self, to_same_class: bool, tabu: &VecDeque<(Node, Slot)>) -> Option<Exchange> {
        let shift = |_| {
            let stop = any_stop(self.instance.problem, &mut self.rng);
            let from = self.state.home(stop)?;
            let (evaluator, duties) = self.state.split();
            let is_open = |&to: &Slot| {
                let is_same = duties[to].class() == duties[from].class();
                to != from && !duties[to].is_empty() && is_same == to_same_class && !tabu.contains(&(stop, to))
            };
            let targets = (0..duties.len()).filter(is_open).collect_vec();
            let (to, insertion) = evaluator.best_insertion_among(
                duties,
                &targets,
                stop,
                crate::routing::Penalties::PROHIBITIVE,
                |_, _| true,
            )?;
            let rest = duties[from].nodes().iter().copied().filter(|&node| node != stop).dedup().collect_vec();
            let saved: Money = duties[from].evaluation().cost - evaluator.evaluate(duties[from].class(), &rest).cost;
            Some(Exchange {
                slots: [from, to],
                given: [[stop][..].into(), Default::default()],
                change: insertion.price - saved,
            })
        };
        (0..CANDIDATES).filter_map(shift).min_by(|a, b| a.change.total_cmp(&b.change))
    }
}
