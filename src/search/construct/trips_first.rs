//! First solutions that make trips before they give a thought to vehicles.

use std::cmp::Reverse;

use itertools::Itertools;

use super::cluster::Clusters;
use crate::metaheuristic::Budget;
use crate::model::{Metres, Money};
use crate::routing::{DEPOT, Evaluator, Node, Problem, Route, Solution, SortKey};
use crate::search::params::construct as params;
use crate::search::state::instance::Instance;

/// Clarke and Wright: every stop begins on a trip of its own, and trips are joined end to end, the greatest saving first.
pub fn savings(instance: &Instance, budget: &Budget) -> Solution {
    let problem = instance.problem;
    let partners = |stop: Node| match problem.stop_count() {
        ..=params::MOST_FOR_ALL_SAVINGS => problem.stops().collect(),
        _ => instance.neighbours.nearest(stop, params::SAVINGS_PARTNERS).to_vec(),
    };
    let saving =
        |last, first| problem.distance(last, DEPOT) + problem.distance(DEPOT, first) - problem.distance(last, first);
    let pairs = problem.stops().flat_map(|last| partners(last).into_iter().map(move |first| (last, first)));
    let worthwhile = pairs
        .map(|(last, first)| (saving(last, first), last, first))
        .filter(|&(saving, ..)| saving > Metres::ZERO)
        .sorted_by_key(|&(saving, ..)| Reverse(saving));

    let mut evaluator = Evaluator::new(problem);
    let mut trips = problem.bases().map(|_| Vec::new()).chain(problem.stops().map(|stop| vec![stop])).collect_vec();
    let mut trip_of = (0..trips.len()).collect_vec();
    for (_, last, first) in worthwhile.take_while(|_| !budget.is_spent()) {
        let (a, b) = (trip_of[last.index()], trip_of[first.index()]);
        let is_end = |trip: &[Node], stop| trip[0] == stop || trip[trip.len() - 1] == stop;
        if a == b || !is_end(&trips[a], last) || !is_end(&trips[b], first) {
            continue;
        }
        let starting_with =
            |trip: &[Node], stop| if trip[0] == stop { trip.to_vec() } else { trip.iter().rev().copied().collect() };
        let head = starting_with(&trips[a], last).into_iter().rev();
        let joined = head.chain(starting_with(&trips[b], first)).collect_vec();
        if can_be_driven(&mut evaluator, &joined) {
            for stop in std::mem::take(&mut trips[b]) {
                trip_of[stop.index()] = a;
            }
            trips[a] = joined;
        }
    }
    give_vehicles(problem, trips, budget)
}

/// Sigauke: cluster first, then within each cluster drive on to the nearest stop while one fits.
pub fn nearest_neighbours(instance: &Instance, clusters: &Clusters, budget: &Budget) -> Solution {
    let problem = instance.problem;
    let mut evaluator = Evaluator::new(problem);
    let possible = problem.stops().filter(|&stop| instance.can_be_served_alone(stop));
    let members = possible.into_group_map_by(|&stop| clusters.of(problem.point(stop)));
    let mut trips = Vec::new();
    for (_, mut waiting) in members.into_iter().sorted() {
        let mut trip = Vec::new();
        while !waiting.is_empty() && !budget.is_spent() {
            let here = trip.last().copied().unwrap_or(DEPOT);
            let with_distance = waiting.iter().map(|&stop| (problem.distance(here, stop), stop));
            let mut nearest = with_distance.k_smallest(params::NEAREST_TRIED).map(|(_, stop)| stop);
            match nearest.find(|&stop| can_be_driven(&mut evaluator, &[&trip[..], &[stop]].concat())) {
                Some(next) => {
                    waiting.retain(|&stop| stop != next);
                    trip.push(next);
                }
                None => trips.push(std::mem::take(&mut trip)),
            }
        }
        trips.push(trip);
    }
    give_vehicles(problem, trips, budget)
}

fn can_be_driven(evaluator: &mut Evaluator, trip: &[Node]) -> bool {
    let nodes = [&[DEPOT], trip, &[DEPOT]].concat();
    evaluator.problem().classes().any(|class| evaluator.feasible_cost(class, &nodes).is_some())
}

/// Each trip, the most pressing and heaviest first, goes where it adds least: before or after a duty, or
/// on a spare vehicle. One that goes nowhere is left out.
fn give_vehicles(problem: &Problem, mut trips: Vec<Vec<Node>>, budget: &Budget) -> Solution {
    trips.retain(|trip| !trip.is_empty());
    trips.sort_by_cached_key(|trip| {
        let size: SortKey = trip.iter().map(|&stop| problem.by_size(stop)).sum();
        (trip.iter().map(|&stop| problem.by_priority(stop)).min(), Reverse(size))
    });
    let (mut evaluator, mut spare) = (Evaluator::new(problem), problem.vehicle_counts());
    let mut duties: Vec<(Route, Money)> = Vec::new();
    for trip in trips.iter().take_while(|_| !budget.is_spent()) {
        // Each option is a route, with the duty that it would replace.
        let alone = [&[DEPOT], &trip[..], &[DEPOT]].concat();
        let spare_classes = problem.classes().filter(|class| spare[class.0] > 0);
        let on_spare = spare_classes.map(|class| (Route { class, nodes: alone.clone() }, None));
        let open = duties.iter().map(|(route, _)| route).enumerate().filter(|(_, route)| problem.may_add_trip(route));
        let on_duty = open.flat_map(|(index, route)| {
            let (after, before) = ([&route.nodes[..], &alone[1..]], [&alone[..], &route.nodes[1..]]);
            [after, before].map(|parts| (Route { class: route.class, nodes: parts.concat() }, Some(index)))
        });
        let priced = on_spare.chain(on_duty).filter_map(|(route, replaced)| {
            let cost = evaluator.feasible_cost(route.class, &route.nodes)?;
            let added = replaced.map_or(cost, |index| cost - duties[index].1);
            Some((added, replaced, route, cost))
        });
        match priced.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, Some(index), route, cost)) => duties[index] = (route, cost),
            Some((_, None, route, cost)) => {
                spare[route.class.0] -= 1;
                duties.push((route, cost));
            }
            None => {}
        }
    }
    Solution { routes: duties.into_iter().map(|(route, _)| route).collect() }
}
