//! Making one stop of two that a trip has for the same bundle.

use itertools::Itertools;

use crate::routing::{Evaluator, Merit, Node, Route, Solution, StopPool};
use crate::search::state::assignment::Assignment;

/// Wherever that is feasible and no worse, and moves none of the `kept` stops, which are sorted.
pub fn join_stops(assignment: &mut Assignment, pool: &mut StopPool, kept: &[Node]) {
    let counts = assignment.spare.clone();
    for route in &mut assignment.solution.routes {
        while let Some(joined) = with_two_joined(route, pool, kept, &counts) {
            *route = joined;
        }
    }
}

fn with_two_joined(route: &Route, pool: &mut StopPool, kept: &[Node], counts: &[usize]) -> Option<Route> {
    let mut pairs: Vec<[Node; 2]> = Vec::new();
    for trip in route.trips() {
        let by_bundle = trip.iter().copied().sorted_by_key(|&stop| pool.bundle(stop));
        pairs.extend(
            by_bundle.tuple_windows().filter(|&(a, b)| pool.bundle(a) == pool.bundle(b)).map(<[Node; 2]>::from),
        );
    }
    pairs.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]).find_map(|[stays, goes]| {
        if pool.first_node(goes).is_some_and(|first| kept.binary_search(&first).is_ok()) {
            return None;
        }
        let (before, joined) = (merit(route, pool, counts)?, pool.add_joined(stays, goes));
        let others = route.nodes.iter().filter(|&&node| node != goes);
        let other = Route {
            class: route.class,
            nodes: others.map(|&node| if node == stays { joined } else { node }).collect(),
        };
        merit(&other, pool, counts).filter(|&after| !before.beats(after)).and(Some(other))
    })
}

fn merit(route: &Route, pool: &StopPool, counts: &[usize]) -> Option<Merit> {
    let (subproblem, mut alone) =
        (pool.subproblem(&route.stops().collect_vec(), counts), Solution { routes: vec![route.clone()] });
    subproblem.adopt(&mut alone);
    Evaluator::new(&subproblem.problem).merit(&alone.routes[0])
}
