//! Placing, piece by piece, the goods of stops that fit nowhere whole.

use itertools::Itertools;

use super::deal::Dealer;
use super::join::join_stops;
use crate::metaheuristic::Random;
use crate::routing::{Node, Opening, ProblemMapping, Solution, StopPool};
use crate::search::params::regroup as params;
use crate::search::ruin_recreate::{FleetPolicy, RuinRecreate};
use crate::search::settings::Settings;
use crate::search::state::assignment::Assignment;
use crate::search::state::instance::Instance;

#[derive(Clone, Copy)]
pub struct Leftovers<'a> {
    /// Whether shared stops stay as they are, as a search is still to come that may find them a place.
    pub only_shares: bool,
    /// In a revision, the stops that must stay as they are.
    pub kept: Option<&'a Solution>,
    pub settings: &'a Settings,
}

/// Deals unassigned goods out to idle vehicles and to nearby trips, the highest priority first.
/// Returns whether `mapping` and `solution` changed.
pub fn place_leftovers(
    mapping: &mut ProblemMapping,
    solution: &mut Solution,
    leftovers: Leftovers,
    rng: &mut Random,
) -> bool {
    let is_complete = solution.stops().count() == mapping.problem.stop_count();
    if is_complete && !mapping.is_worth_regrouping(solution) {
        return false;
    }
    let (mut pool, mut whole) = (StopPool::of(mapping), Assignment::of(&mapping.problem, solution.clone()));
    let (policy, new_trip) = match leftovers.kept {
        Some(_) => (FleetPolicy::KeepTripNumbers, Opening::NewLastTrip),
        None => (FleetPolicy::ChangeClasses, Opening::NewTrip),
    };
    let is_wanted = |&stop: &Node| pool.is_divisible(stop) && (pool.has_share(stop) || !leftovers.only_shares);
    let by_bundle = whole.unassigned.iter().copied().filter(is_wanted).into_group_map_by(|&stop| pool.bundle(stop));
    let mut routes_left = params::ROUTES_ASKED_IN_ALL;
    for (_, stops) in by_bundle.into_iter().sorted() {
        let most = params::ROUTES_ASKED.min(routes_left);
        let near = if most > 0 { whole.routes_near(&pool, stops[0]).take(most).collect() } else { Vec::new() };
        routes_left -= near.len();
        let (goods, stops_before) = (pool.goods_of(&stops), pool.stop_count());
        let left = Dealer::new(&mut whole, &mut pool, stops[0], &near, new_trip).deal_greedily(goods);
        if pool.stop_count() > stops_before {
            whole.unassigned.retain(|stop| !stops.contains(stop));
            whole.unassigned.extend(pool.add_servable(left));
        }
    }
    join_stops(&mut whole, &mut pool, &leftovers.kept.into_iter().flat_map(Solution::stops).sorted().collect_vec());
    if whole.stops().all(|stop| stop.index() < mapping.problem.node_count()) {
        return false;
    }
    *solution = whole.solution;
    pool.replace_stops_of(mapping, solution, &whole.unassigned);
    if !whole.unassigned.is_empty() {
        // A vehicle that was idle may have room for other stops too.
        let instance = Instance::new(&mapping.problem);
        let mut operator = RuinRecreate::new(&instance, leftovers.settings, solution, rng);
        operator.insert_what_fits(policy);
        *solution = operator.state.solution();
    }
    true
}
