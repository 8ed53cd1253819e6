//! Chapter 5 of Joubert's thesis: solutions are put together from remembered duties (its "tours"), improved
//! by a short tabu search, and taken apart into the memory again.

use std::collections::VecDeque;

use itertools::Itertools;

use super::ClassicSearch;
use super::interchange::Exchange;
use super::roulette::{Weights, by_rank};
use crate::metaheuristic::Random;
use crate::model::Money;
use crate::routing::{Node, Objective, Penalties, Problem, Route, Solution};
use crate::search::construct::sequential::{FleetTerm, SequentialInsertion};
use crate::search::params::adaptive_memory as params;
use crate::search::state::Slot;
use crate::search::state::scored::ScoredSolution;

/// Each with the objective of the solution that it came from, the best first.
#[derive(Default)]
pub struct Tours(Vec<(Objective, Route)>);

impl Tours {
    pub fn absorb(&mut self, scored: &ScoredSolution) {
        let worth_keeping = scored.solution.routes.iter().filter(|route| route.stops().count() > 1);
        self.0.extend(worth_keeping.map(|route| (scored.objective.clone(), route.clone())));
        self.0.sort_by(|a, b| a.0.total_cmp(&b.0));
        let distinct = std::mem::take(&mut self.0).into_iter().unique_by(|tour| tour.1.clone());
        self.0 = distinct.take(params::SOLUTIONS_REMEMBERED * scored.solution.routes.len()).collect();
    }

    /// Draws tours, the better the likelier, until none is left that shares no stop and has a vehicle.
    pub fn assemble(&self, problem: &Problem, rng: &mut Random) -> Solution {
        let (mut left, mut routes) = (self.0.iter().map(|tour| &tour.1).collect_vec(), Vec::new());
        let mut is_taken = vec![false; problem.node_count()];
        let mut spare = problem.vehicle_counts();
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
        let (inserter, early) = (
            SequentialInsertion::new(self.instance, self.clusters),
            self.context.meter.budget.first(params::FIRST_SOLUTIONS_SHARE),
        );
        tours.absorb(&self.best);
        for term in FleetTerm::ALL.into_iter().cycle().take(params::FIRST_SOLUTIONS).take_while(|_| !early.is_spent()) {
            let left_out = self.instance.random_stop(&mut self.rng);
            self.resume(&inserter.build(term, Some(left_out), &early));
            tours.absorb(&self.state.scored());
        }
        while !self.is_over() {
            let assembled = tours.assemble(problem, &mut self.rng);
            self.resume(&assembled);
            tours.absorb(&self.short_tabu_search(&mut weights));
        }
    }

    /// Operator 0 moves a stop to a duty on the same class of vehicle, and operator 1 to one on another.
    fn short_tabu_search(&mut self, weights: &mut Weights) -> ScoredSolution {
        let (mut best, mut tabu) = (self.state.scored(), VecDeque::new());
        for iteration in 1..=params::ITERATIONS {
            self.context.meter.count(1);
            let operators =
                if iteration % params::CONTEST_EVERY == 0 { vec![0, 1] } else { vec![weights.draw(&mut self.rng)] };
            let shifts =
                operators.iter().filter_map(|&operator| Some((operator, self.best_shift(operator == 0, &tabu)?)));
            if let Some((operator, shift)) = shifts.min_by(|a, b| a.1.change.total_cmp(&b.1.change)) {
                if operators.len() > 1 {
                    weights.reward(operator);
                }
                tabu.push_front((shift.given[0][0], shift.slots[0]));
                tabu.truncate(params::TENURE);
                if self.make(&shift) && self.state.objective().beats(&best.objective) {
                    self.note_if_best();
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
            let stop = self.instance.random_stop(&mut self.rng);
            let from = self.state.slot_of(stop)?;
            let (evaluator, duties) = self.state.split();
            let is_open = |&to: &Slot| {
                let is_same = duties[to].class() == duties[from].class();
                to != from && !duties[to].is_empty() && is_same == to_same_class && !tabu.contains(&(stop, to))
            };
            let targets = (0..duties.len()).filter(is_open).collect_vec();
            let (to, insertion) =
                evaluator.best_insertion_among(duties, &targets, stop, Penalties::PROHIBITIVE, &mut |_, _| true)?;
            let rest = duties[from].route().keeping(|other| other != stop);
            let rest_cost = rest.map_or(Money::ZERO, |rest| evaluator.evaluate(rest.class, &rest.nodes).cost);
            let saved = duties[from].evaluation().cost - rest_cost;
            Some(Exchange {
                slots: [from, to],
                given: [[stop][..].into(), Default::default()],
                change: insertion.price - saved,
            })
        };
        (0..params::CANDIDATES).filter_map(shift).min_by(|a, b| a.change.total_cmp(&b.change))
    }
}
