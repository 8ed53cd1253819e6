//! Filling a trip that has room for hundreds of stops. Pricing each insertion would take time that grows with
//! the square of its length, so stops are added in batches, by distance alone, and each batch is checked once.

use itertools::Itertools;

use super::untangle::untangle;
use crate::metaheuristic::Budget;
use crate::routing::{Node, Route};
use crate::search::params::construct as params;
use crate::search::state::State;
use crate::search::state::instance::Instance;

/// If the trip of `seed` has taken all its candidates, gives it the nearest of `waiting` that fit, and commits.
pub fn fill_long_trip(instance: &Instance, state: &mut State, seed: Node, waiting: &mut Vec<Node>, budget: &Budget) {
    let (problem, Some(slot)) = (instance.problem, state.slot_of(seed)) else { return };
    let duty = &state.duties()[slot];
    let trip = duty.trip_at(duty.position_of(seed)).stop_positions();
    if trip.len() <= params::CANDIDATES {
        return;
    }
    let Route { class, nodes } = duty.route();
    let may_join = |&stop: &Node| problem.by_priority(stop) == problem.by_priority(seed) && problem.admits(stop, class);
    let others = waiting.iter().copied().filter(may_join).sorted_by_cached_key(|&stop| problem.distance(seed, stop));
    let stops = nodes[trip.clone()].iter().copied().chain(others).collect_vec();

    // Bisects the number of stops, beginning with all.
    let (mut fitting, mut too_many, mut count) = (trip.len(), stops.len(), stops.len());
    while too_many - fitting >= params::SMALLEST_BATCH && !budget.is_spent() {
        let mut longer =
            [&nodes[..trip.start], &by_nearest_neighbour(instance, &stops[..count]), &nodes[trip.end..]].concat();
        untangle(instance, &mut longer[trip.start - 1..=trip.start + count], || !budget.is_spent());
        state.rewrite(slot, class, &longer);
        *(if state.commit_if(state.total().is_feasible()) { &mut fitting } else { &mut too_many }) = count;
        count = fitting.midpoint(too_many);
    }
    waiting.retain(|&stop| state.slot_of(stop).is_none());
}

/// From the first of `stops`, always on to the nearest that is left.
fn by_nearest_neighbour(instance: &Instance, stops: &[Node]) -> Vec<Node> {
    let mut is_left = vec![false; instance.problem.node_count()];
    stops.iter().for_each(|stop| is_left[stop.index()] = true);
    let next = |&here: &Node| {
        is_left[here.index()] = false;
        let near = instance.neighbours.around(here).iter().find(|stop| is_left[stop.index()]);
        let left = stops.iter().filter(|stop| is_left[stop.index()]);
        near.or_else(|| left.min_by_key(|&&stop| instance.problem.distance(here, stop))).copied()
    };
    std::iter::successors(stops.first().copied(), next).collect()
}
