//! First plans that make trips before they give a thought to vehicles.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::metaheuristic::Budget;
use crate::routing::{DEPOT, Evaluator, Node, Problem, Route, Solution};
use crate::search::construct::cluster::Clusters;
use crate::search::state::instance::Instance;

/// On a larger day, only the savings between near stops are listed.
const MOST_FOR_ALL_PAIRS: usize = 600;
/// A trip ends when none of this many nearest stops can follow.
const NEAREST_TRIED: usize = 20;

/// Clarke and Wright: every stop begins on a trip of its own, and trips are joined end to end, the greatest saving first.
pub fn savings(instance: &Instance, budget: &Budget) -> Solution {
    let (problem, evaluator) = (instance.problem, &mut Evaluator::new(instance.problem));
    let distance = |from, to| problem.legs.distance(from, to);
    let partners = |stop: Node| match problem.stop_count() {
        ..=MOST_FOR_ALL_PAIRS => problem.stops().collect(),
        _ => instance.nearest(stop, 30).to_vec(),
    };
    let pairs = problem.stops().flat_map(|last| partners(last).into_iter().map(move |first| (last, first)));
    let rated = pairs
        .map(|(last, first)| (distance(last, DEPOT) + distance(DEPOT, first) - distance(last, first), last, first));

    let mut trips = [Vec::new()].into_iter().chain(problem.stops().map(|stop| vec![stop])).collect_vec();
    let mut homes = (0..trips.len()).collect_vec();
    let worthwhile = rated.filter(|pair| pair.0.0 > 0).sorted_by_key(|pair| Reverse(pair.0));
    for (_, last, first) in worthwhile.take_while(|_| !budget.is_spent()) {
        let (a, b) = (homes[last.index()], homes[first.index()]);
        let is_end = |trip: &[Node], stop| trip[0] == stop || trip[trip.len() - 1] == stop;
        if a == b || !is_end(&trips[a], last) || !is_end(&trips[b], first) {
            continue;
        }
        let starting_with =
            |trip: &[Node], stop| if trip[0] == stop { trip.to_vec() } else { trip.iter().rev().copied().collect() };
        let joined =
            starting_with(&trips[a], last).into_iter().rev().chain(starting_with(&trips[b], first)).collect_vec();
        if can_be_driven(evaluator, &joined) {
            std::mem::take(&mut trips[b]).iter().for_each(|stop| homes[stop.index()] = a);
            trips[a] = joined;
        }
    }
    give_vehicles(problem, trips, budget)
}

/// Sigauke: cluster first, then within each cluster drive on to the nearest stop while one fits.
pub fn nearest_neighbours(instance: &Instance, clusters: &Clusters, budget: &Budget) -> Solution {
    let (problem, evaluator) = (instance.problem, &mut Evaluator::new(instance.problem));
    let possible = problem.stops().filter(|&stop| !instance.alone(stop).is_empty());
    let members = possible.into_group_map_by(|&stop| clusters.of(problem[stop].point));
    let mut trips = Vec::new();
    for (_, mut waiting) in members.into_iter().sorted() {
        let mut trip = Vec::new();
        while !waiting.is_empty() && !budget.is_spent() {
            let here = trip.last().copied().unwrap_or(DEPOT);
            let mut nearest =
                waiting.iter().map(|&stop| (problem.legs.distance(here, stop), stop)).k_smallest(NEAREST_TRIED);
            match nearest.find(|near| can_be_driven(evaluator, &[&trip[..], &[near.1]].concat())) {
                Some((_, next)) => {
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
    evaluator.problem.classes().any(|class| evaluator.feasible_cost(class, &nodes).is_some())
}

/// Each trip, the most pressing and heaviest first, goes where it adds least: before or after a duty, or
/// on a spare vehicle. One that goes nowhere is left out.
fn give_vehicles(problem: &Problem, mut trips: Vec<Vec<Node>>, budget: &Budget) -> Solution {
    let (mut evaluator, mut duties) = (Evaluator::new(problem), Vec::<(Route, _)>::new());
    let mut spare = problem.classes().map(|class| problem[class].count).collect_vec();
    trips.retain(|trip| !trip.is_empty());
    trips.sort_by_cached_key(|trip| {
        let units: i64 = trip.iter().map(|&stop| problem[stop].bulk().units.0).sum();
        (trip.iter().map(|&stop| problem[stop].rank).min(), Reverse(units))
    });
    for trip in trips.iter().take_while(|_| !budget.is_spent()) {
        let alone = [&[DEPOT], &trip[..], &[DEPOT]].concat();
        let on_spare = problem
            .classes()
            .filter(|class| spare[class.0] > 0)
            .map(|class| (None, Route { class, nodes: alone.clone() }));
        let open = duties
            .iter()
            .enumerate()
            .filter(|(_, (route, _))| route.trips().count() < problem[route.class].spec.max_trips);
        let added = open.flat_map(|(at, (route, _))| {
            let orders = [[&route.nodes[..], &alone[1..]], [&alone[..], &route.nodes[1..]]];
            orders.map(|parts| (Some(at), Route { class: route.class, nodes: parts.concat() }))
        });
        let priced = on_spare.chain(added).filter_map(|(at, route)| {
            let evaluation =
                evaluator.permits(route.class, &route.nodes).then(|| evaluator.evaluate(route.class, &route.nodes))?;
            let added = at.map_or(evaluation.cost, |at| evaluation.cost - duties[at].1);
            evaluation.is_feasible().then_some((added, at, (route, evaluation.cost)))
        });
        match priced.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, Some(at), duty)) => duties[at] = duty,
            Some((_, None, duty)) => {
                spare[duty.0.class.0] -= 1;
                duties.push(duty);
            }
            None => {}
        }
    }
    Solution { routes: duties.into_iter().map(|(route, _)| route).collect() }
}
