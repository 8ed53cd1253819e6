//! Making one stop of two that a trip has for the same bundle.

use itertools::Itertools;

use super::assignment::Assignment;
use crate::routing::{Evaluator, Merit, Node, Route, Solution, StopPool};

/// Wherever that is feasible and no worse, and neither stop is one of the `kept`, which are sorted.
pub fn join_calls(assignment: &mut Assignment, pool: &mut StopPool, kept: &[Node]) {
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
        let movable = trip.iter().copied().filter(|stop| kept.binary_search(stop).is_err());
        let by_bundle = movable.sorted_by_key(|&stop| pool.bundle(stop));
        pairs.extend(
            by_bundle.tuple_windows().filter(|&(a, b)| pool.bundle(a) == pool.bundle(b)).map(<[Node; 2]>::from),
        );
    }
    pairs.into_iter().find_map(|[a, b]| {
        let (before, joined) = (merit(route, pool, counts)?, pool.add(&pool.goods_of(&[a, b])));
        [[a, b], [b, a]].into_iter().find_map(|[stays, goes]| {
            let nodes =
                route.nodes.iter().filter(|&&node| node != goes).map(|&node| if node == stays { joined } else { node });
            let other = Route { class: route.class, nodes: nodes.collect() };
            merit(&other, pool, counts).filter(|&after| !before.beats(after)).and(Some(other))
        })
    })
}

fn merit(route: &Route, pool: &StopPool, counts: &[usize]) -> Option<Merit> {
    let (subproblem, mut alone) =
        (pool.subproblem(&route.stops().collect_vec(), counts), Solution { routes: vec![route.clone()] });
    subproblem.adopt(&mut alone);
    Evaluator::new(&subproblem.problem).merit(&alone.routes[0])
}
