//! Choosing among equally cheap solutions: the fewest km, then minutes late, trips, and calls at one place.
//!
//! Every price has a trifle for distance and lateness, but a cooling is too hot to notice it. So where distance
//! is free, a last cooling is as cold as that trifle. For the rest, the few moves that leave the distance
//! as it is are tried one by one.

use std::ops::Range;

use itertools::Itertools;

use super::anneal::Annealer;
use super::context::Context;
use super::state::instance::Instance;
use super::state::scored::ScoredSolution;
use crate::metaheuristic::{Cooling, Random};
use crate::model::Metres;
use crate::routing::{DEPOT, Evaluator, Merit, Node, Problem, Route, Scale, Solution};
use crate::search::params::ties as params;

/// The share of the budget that [`shorten`] should have.
pub fn share_for_shortening(problem: &Problem) -> f64 {
    let free = problem.classes().filter(|&class| problem.has_free_distance(class));
    let share =
        |class| if problem.has_free_hours(class) { params::ALL_FREE_SHARE } else { params::DISTANCE_FREE_SHARE };
    free.map(share).fold(0.0, f64::max)
}

pub fn shorten(context: &Context, instance: &Instance, solution: &Solution, rng: &mut Random) -> ScoredSolution {
    let mut annealer =
        Annealer::new(context, instance, Scale::of_free_distance(instance.problem, solution), solution, rng);
    annealer.cool(Cooling::throughout(context.settings.hot, context.settings.cold), None);
    annealer.finish().best
}

/// Makes no route dearer or longer. It takes little time, and so does not look at the clock.
pub fn break_ties(problem: &Problem, solution: &mut Solution) {
    let mut evaluator = Evaluator::new(problem);
    evaluator.earn(params::EFFORT + params::EFFORT_PER_STOP * problem.stop_count() as i64);
    let mut ties = Ties { problem, evaluator, routes: &mut solution.routes };
    while ties.evaluator.has_credit() && (ties.join_calls() | ties.join_trips() | ties.reorder_late_routes()) {}
    solution.routes.retain(|route| route.nodes.len() > 1);
}

/// Each method returns whether it changed anything. A route that loses all its stops stays, as one base.
struct Ties<'a, 'p> {
    problem: &'p Problem,
    evaluator: Evaluator<'p>,
    routes: &'a mut Vec<Route>,
}

impl Ties<'_, '_> {
    /// Moves the stops of one call next to another call at the same place.
    fn join_calls(&mut self) -> bool {
        let problem = self.problem;
        let place = |call: &Vec<Node>| [problem.point(call[0]).x, problem.point(call[0]).y].map(f64::to_bits);
        let trips = self.routes.iter().flat_map(Route::trips);
        let calls = trips.flat_map(|trip| trip.chunk_by(|&a, &b| problem.is_same_place(a, b)).map(<[Node]>::to_vec));
        let calls = calls.sorted_by_key(place).collect_vec();
        let mut has_changed = false;
        for at_one_place in calls.chunk_by(|a, b| place(a) == place(b)) {
            for pair in at_one_place.iter().permutations(2).take(params::MOST_PAIRS) {
                let (call, other) = (pair[0], pair[1]);
                has_changed |= self.try_move(call, other[0], 0) || self.try_move(call, other[other.len() - 1], 1);
            }
        }
        has_changed
    }

    /// Drives one trip at the end of another, where the way between them leads through the depot.
    fn join_trips(&mut self) -> bool {
        let problem = self.problem;
        let trips =
            self.routes.iter().flat_map(Route::trips).take(params::MOST_TRIPS).map(<[Node]>::to_vec).collect_vec();
        let saves_nothing = |a, b| problem.distance(a, b) == problem.distance(a, DEPOT) + problem.distance(DEPOT, b);
        let mut has_changed = false;
        for (host, guest) in trips.iter().cartesian_product(&trips).filter(|(host, guest)| host[0] != guest[0]) {
            let (first, last) = (host[0], host[host.len() - 1]);
            let ends = [guest[0], guest[guest.len() - 1]];
            for (end, reversed) in ends.into_iter().zip([false, true]) {
                let from_end = || if reversed { guest.iter().rev().copied().collect() } else { guest.clone() };
                let to_end = || from_end().into_iter().rev().collect_vec();
                has_changed |= (saves_nothing(last, end) && self.try_move(&from_end(), last, 1))
                    || (saves_nothing(end, first) && self.try_move(&to_end(), first, 0));
            }
        }
        has_changed
    }

    /// Reverses a run of stops or of whole trips, where that drives the same distance.
    fn reorder_late_routes(&mut self) -> bool {
        let mut has_changed = false;
        for position in 0..self.routes.len() {
            let may_be_late = self.problem.has_quick_timetables() && self.evaluator.has_credit();
            if may_be_late && self.merit(&self.routes[position].clone()).is_some_and(Merit::is_late) {
                has_changed |= self
                    .reorderings(&self.routes[position])
                    .into_iter()
                    .any(|other| self.try_routes(&[(position, other)]));
            }
        }
        has_changed
    }

    fn reorderings(&self, route: &Route) -> Vec<Route> {
        let nodes = &route.nodes;
        let leg = |from: usize, to: usize| self.problem.distance(nodes[from], nodes[to]);
        let keeps_distance = |run: &Range<usize>| {
            let (before, last) = (run.start - 1, run.end - 1);
            leg(before, last) + leg(run.start, run.end) - leg(before, run.start) - leg(last, run.end) == Metres::ZERO
        };
        let inner = 1..nodes.len().min(params::LONGEST_REORDERED) - 1;
        let runs = inner.filter(|&at| nodes[at].is_stop()).array_combinations().map(|[first, last]| first..last + 1);
        let mut others = Vec::new();
        for run in runs.filter(keeps_distance) {
            let mut other = route.clone();
            other.nodes[run.clone()].reverse();
            others.push(other.clone());
            // Whole trips may also change places, and each keep its direction.
            if nodes[run.start - 1].is_base() && nodes[run.clone()].iter().any(|node| node.is_base()) {
                other.nodes[run].split_mut(|node| node.is_base()).for_each(<[Node]>::reverse);
                others.push(other);
            }
        }
        others
    }

    /// Puts `stops` right before `beside`, or with an `offset` of 1 right after it.
    fn try_move(&mut self, stops: &[Node], beside: Node, offset: usize) -> bool {
        if !self.evaluator.has_credit() {
            return false;
        }
        self.evaluator.earn(-(self.routes.len() as i64));
        let route_of = |stop: Node| self.routes.iter().position(|route| route.nodes.contains(&stop));
        let (Some(from), Some(to)) = (route_of(stops[0]), route_of(beside)) else { return false };
        if !stops.iter().all(|stop| self.routes[from].nodes.contains(stop)) {
            return false;
        }
        let rest = self.routes[from].keeping(|stop| !stops.contains(&stop));
        let rest = rest.unwrap_or(Route { class: self.routes[from].class, nodes: vec![DEPOT] });
        let mut host = if from == to { rest.clone() } else { self.routes[to].clone() };
        let Some(at) = host.nodes.iter().position(|&node| node == beside) else { return false };
        host.nodes.splice(at + offset..at + offset, stops.iter().copied());
        if from == to { self.try_routes(&[(to, host)]) } else { self.try_routes(&[(to, host), (from, rest)]) }
    }

    /// Replaces the routes at these positions, if the new ones are better.
    fn try_routes(&mut self, new: &[(usize, Route)]) -> bool {
        let Some(after) = new.iter().map(|(_, route)| self.merit(route)).sum::<Option<Merit>>() else { return false };
        let before: Option<Merit> = new.iter().map(|&(position, _)| self.merit(&self.routes[position].clone())).sum();
        let is_better = before.is_some_and(|before| after.beats(before));
        for (position, route) in new.iter().filter(|_| is_better) {
            self.routes[*position] = route.clone();
        }
        is_better
    }

    fn merit(&mut self, route: &Route) -> Option<Merit> {
        if route.nodes.len() == 1 { Some(Merit::default()) } else { self.evaluator.merit(route) }
    }
}
