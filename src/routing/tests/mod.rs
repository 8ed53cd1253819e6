mod shortcuts;
mod violations;

use itertools::Itertools;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::eval::evaluation::Penalties;
use super::eval::evaluator::Evaluator;
use super::problem::Problem;
use super::problem::class::ClassId;
use super::problem::node::{DEPOT, Node};
use super::solution::Route;
use crate::metaheuristic::Random;
use crate::model::Money;

fn assert_close(a: Money, b: Money, seed: u64) {
    assert!((a - b).0.abs() < 1e-6, "seed {seed}: {a:?} against {b:?}");
}

/// A few stops in any order with reloads anywhere, and the stops left over.
fn any_route(problem: &Problem, most: usize, rng: &mut Random) -> (Route, Vec<Node>) {
    let mut stops = problem.stops().collect_vec();
    stops.shuffle(rng);
    let mut nodes = vec![DEPOT];
    let count = rng.random_range(1..=most).min(stops.len());
    for stop in stops.drain(..count) {
        nodes.push(stop);
        nodes.extend(rng.random_bool(0.3).then_some(DEPOT));
    }
    nodes.push(DEPOT);
    nodes.dedup();
    (Route { class: ClassId(rng.random_range(0..problem.classes().len())), nodes }, stops)
}

/// Holds the best insertion of each other stop into a random feasible duty against full replays. Returns how many fitted.
fn assert_insertions_are_exact(problem: &Problem, rng: &mut Random, seed: u64) -> usize {
    let (mut evaluator, (route, others)) = (Evaluator::new(problem), any_route(problem, 4, rng));
    let duty = evaluator.duty(&route);
    let mut fitted = 0;
    for stop in others.into_iter().filter(|&stop| duty.evaluation().is_feasible() && problem.admits(stop, route.class))
    {
        let prices = problem.placements(&duty).map(|at| evaluator.price_in_full(&duty, stop, at));
        let cheapest = prices.fold(Penalties::PROHIBITIVE, Money::min);
        let best = evaluator.best_insertion(&duty, stop, Penalties::PROHIBITIVE, |_| true);
        assert_close(best.map_or(Penalties::PROHIBITIVE, |best| best.price), cheapest, seed);
        if let Some(best) = best {
            assert_close(best.price, evaluator.price_in_full(&duty, stop, best.placement), seed);
            fitted += 1;
        }
    }
    fitted
}
