//! Putting all stops of a problem on one vehicle, with as little excess over any limit as can be found.

use itertools::Itertools;
use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};

use crate::metaheuristic::Random;
use crate::routing::{ClassId, DEPOT, Duty, Evaluator, Node, Penalties, Problem, Route};
use crate::search::params::arrange as params;

/// The route keeps every lock. `earlier` is a feasible one with some of the stops. The same problem always gives
/// the same route, so that an edit is not taken one time and refused the next.
pub fn arrange(problem: &Problem, class: ClassId, earlier: Option<&Route>, is_thorough: bool) -> Route {
    let (mut evaluator, rng) = (Evaluator::new(problem), &mut Random::seed_from_u64(0));
    evaluator.set_penalties(Penalties::STEEP);
    let missing = problem.stops().filter(|stop| !earlier.is_some_and(|route| route.nodes.contains(stop))).collect_vec();
    let completed = insert_all(&mut evaluator, class, earlier, &missing);
    if let Some(route) = completed.as_ref().filter(|duty| duty.evaluation().is_feasible()) {
        return route.route();
    }
    let price = |duty: &Duty| Penalties::STEEP.of(duty.evaluation());
    let mut best = evaluator.duty(&problem.in_locked_order(class));
    best = completed.filter(|completed| price(completed) < price(&best)).unwrap_or(best);
    for _ in 0..if is_thorough { params::STEPS } else { params::HASTY_STEPS } {
        if best.evaluation().is_feasible() && evaluator.permits(class, best.nodes()) {
            break;
        }
        let count = rng.random_range(1..=params::MOST_REMOVED);
        let removed =
            problem.stops().sample(rng, count).into_iter().sorted_by_cached_key(|_| rng.random::<u32>()).collect_vec();
        let rest = best.route().keeping(|stop| !removed.contains(&stop));
        let other = insert_all(&mut evaluator, class, rest.as_ref(), &removed);
        best = other.filter(|other| price(other) <= price(&best)).unwrap_or(best);
    }
    best.route()
}

/// Each where it adds least. `None` if one has no place that keeps the locks.
fn insert_all(evaluator: &mut Evaluator, class: ClassId, route: Option<&Route>, mut stops: &[Node]) -> Option<Duty> {
    let mut duty = Duty::empty(class);
    match route {
        Some(route) => evaluator.rewrite(&mut duty, class, &route.nodes),
        None => evaluator.rewrite(&mut duty, class, &[DEPOT, *stops.split_off_first()?, DEPOT]),
    }
    for &stop in stops {
        let insertion = evaluator.best_insertion(&duty, stop, Penalties::PROHIBITIVE, |_| true)?;
        evaluator.insert(&mut duty, stop, insertion.placement);
    }
    Some(duty)
}
