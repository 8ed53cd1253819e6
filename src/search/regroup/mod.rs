//! Revising which goods each stop serves. A *bundle* is a customer's orders on equal terms.
//!
//! A trial takes a few duties around one bundle as a region, and removes the bundle's stops. It makes new
//! ones, by parting the orders at random or by a `deal` to the trips that have room, and then anneals the region
//! briefly. The result stays if it leaves less unassigned, parts fewer shared stops, or costs less, in that order.
//!
//! `leftovers` and `join` are the quick changes that need no trial.

mod deal;
mod join;
pub mod leftovers;
mod region;

use std::cmp::Ordering;

use itertools::Itertools;
use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom, SliceRandom};

use super::context::Context;
use super::ruin_recreate::{RuinRecreate, Threshold, complete};
use super::state::assignment::Assignment;
use super::state::instance::Instance;
use super::state::scored::ScoredSolution;
use crate::metaheuristic::{Cooling, Random};
use crate::model::{Money, Part};
use crate::routing::{Evaluator, Node, Opening, ProblemMapping, Scale, StopPool, Unassigned};
use crate::search::params::regroup as params;
use deal::Dealer;
use join::join_stops;

/// How good a day is with one version of a region. Less is better, field by field.
struct Standing {
    unassigned: Unassigned,
    parted: usize,
    /// Of the region.
    cost: Money,
    stops: usize,
}

impl Standing {
    fn compare(&self, other: &Self) -> Ordering {
        let is_as_cheap = (self.cost - other.cost).0.abs() <= Money::NOISE.0;
        let by_cost = if is_as_cheap { self.stops.cmp(&other.stops) } else { self.cost.total_cmp(&other.cost) };
        // Taking a stop off a route can break a rule, as when the way without it is longer.
        let by_feasibility = (self.cost == Money::INFINITE).cmp(&(other.cost == Money::INFINITE));
        by_feasibility.then((&self.unassigned, self.parted).cmp(&(&other.unassigned, other.parted))).then(by_cost)
    }
}

struct Regrouping<'a, 'd> {
    context: &'a Context<'a>,
    pool: StopPool<'d>,
    /// During a trial, without its region.
    day: Assignment,
    rng: &'a mut Random,
}

/// Gives `mapping` the stops of the solution that it returns.
pub fn improve(
    context: &Context,
    mapping: &mut ProblemMapping,
    start: ScoredSolution,
    rng: &mut Random,
) -> ScoredSolution {
    if context.meter.is_spent() || !mapping.is_worth_regrouping(&start.solution) {
        return start;
    }
    let (pool, day) = (StopPool::of(mapping), Assignment::of(&mapping.problem, start.solution.clone()));
    let mut regrouping = Regrouping { context, pool, day, rng };
    let (mut has_changed, mut failures) = (false, 0);
    loop {
        let candidates = regrouping.candidates(&regrouping.day);
        if context.meter.is_spent() || failures >= params::PATIENCE * candidates.len() {
            break;
        }
        let Some(&stop) = candidates.choose(regrouping.rng) else { break };
        let verdict = regrouping.try_at(stop);
        has_changed |= verdict.is_le();
        failures = if verdict.is_lt() { 0 } else { failures + 1 };
    }
    if !has_changed {
        return start;
    }
    let Regrouping { pool, day: Assignment { mut solution, unassigned, .. }, .. } = regrouping;
    pool.replace_stops_of(mapping, &mut solution, &unassigned);
    let best = ScoredSolution::of(&mapping.problem, solution);
    context.report(&best);
    best
}

impl Regrouping<'_, '_> {
    /// The stops of `assignment` whose bundles might do better.
    fn candidates(&self, assignment: &Assignment) -> Vec<Node> {
        let has_unassigned = !(self.day.unassigned.is_empty() && assignment.unassigned.is_empty());
        assignment.stops().filter(|&stop| self.pool.is_worth_regrouping(stop, has_unassigned)).collect()
    }

    /// Regroups the bundle of `stop`, and keeps the result unless it is worse. Returns how it compared.
    fn try_at(&mut self, stop: Node) -> Ordering {
        let (region, stops_before) = (self.split_off_region(stop), self.pool.stop_count());
        let mut trial = region.clone();
        self.regroup(&mut trial, stop);
        trial = self.anneal(&trial);
        join_stops(&mut trial, &mut self.pool, &[]);
        let verdict = self.standing(&trial).compare(&self.standing(&region));
        if verdict.is_lt() {
            self.context.counters.add_regrouping();
        } else if verdict.is_gt() {
            self.pool.truncate(stops_before);
        }
        self.day.absorb(if verdict.is_le() { trial } else { region });
        verdict
    }

    /// Some routes that serve the bundle of `stop`, some near it, one from anywhere, and some unassigned stops.
    fn split_off_region(&mut self, stop: Node) -> Assignment {
        let Self { pool, day, rng, .. } = self;
        let is_own = |other: Node| pool.bundle(other) == pool.bundle(stop);
        let routes = &day.solution.routes;
        let own = routes.iter().positions(|route| route.stops().any(is_own)).sample(rng, params::OWN_ROUTES);
        let near = day.routes_near(pool, stop).filter(|route| !own.contains(route)).take(params::NEAREST_ROUTES);
        let others = rng.random_range(0..=params::OTHER_ROUTES);
        let chosen = [near.sample(rng, others), (0..routes.len()).sample(rng, 1), own].concat();
        let (own, others): (Vec<Node>, Vec<Node>) = day.unassigned.iter().partition(|&&other| is_own(other));
        let unassigned = [own, others].map(|stops| stops.into_iter().sample(rng, params::UNASSIGNED_STOPS)).concat();
        day.split_off(&chosen.into_iter().unique().collect_vec(), unassigned)
    }

    /// Makes new stops for the bundle of `stop`, and now and then for a second one.
    fn regroup(&mut self, region: &mut Assignment, stop: Node) {
        let has_second = self.rng.random_bool(params::SECOND_BUNDLE_CHANCE);
        let second = self
            .candidates(region)
            .into_iter()
            .filter(|&other| has_second && self.pool.bundle(other) != self.pool.bundle(stop))
            .choose(self.rng);
        let with_goods = |like: Node| (like, region.take_goods(&self.pool, self.pool.bundle(like)));
        let bundles = [stop].into_iter().chain(second).map(with_goods).collect_vec();
        if !region.unassigned.is_empty() && self.rng.random_bool(params::OTHERS_FIRST_CHANCE) {
            let (subproblem, solution) = region.as_subproblem(&self.pool);
            let completed = complete(&Instance::new(&subproblem.problem), self.context.settings, &solution, self.rng);
            *region = Assignment::from_subproblem(&subproblem, completed.solution);
        }
        let count = self.rng.random_range(0..=params::MOST_EVICTED);
        let evicted = region.solution.stops().sample(self.rng, count);
        region.remove(&evicted);
        region.unassigned.extend(evicted);
        let mut bundles = bundles.into_iter().filter(|(_, goods)| !goods.is_empty()).peekable();
        while let Some((like, goods)) = bundles.next() {
            let to_follow = bundles.peek().map_or(&[][..], |(_, goods)| goods);
            let is_whole = goods.iter().all(|part| self.pool.must_stay_whole(part));
            let parting_chance = if is_whole { params::RANDOM_PARTING_CHANCE } else { params::RANDOM_CUT_CHANCE };
            let stops = if self.rng.random_bool(parting_chance) {
                self.part_at_random(goods)
            } else {
                let routes = region.routes_near(&self.pool, like).collect_vec();
                let left = Dealer::new(region, &mut self.pool, like, &routes, Opening::NewTrip)
                    .deal_at_random(goods, to_follow, self.rng);
                self.pool.add_servable(left)
            };
            region.unassigned.extend(stops);
        }
    }

    /// Into any number of stops, after one cut anywhere in each order that may be cut.
    fn part_at_random(&mut self, goods: Vec<Part>) -> Vec<Node> {
        let mut goods = goods.into_iter().flat_map(|part| self.pool.cut(part, self.rng.random())).collect_vec();
        goods.shuffle(self.rng);
        let count = self.rng.random_range(0..goods.len());
        let cuts = (1..goods.len()).sample(self.rng, count).into_iter().chain([0, goods.len()]).sorted();
        cuts.tuple_windows().map(|(from, to)| self.pool.add(&goods[from..to])).collect()
    }

    /// Completes a region, and cools it briefly under strict penalties.
    fn anneal(&mut self, region: &Assignment) -> Assignment {
        let Context { settings, meter, .. } = self.context;
        let (subproblem, solution) = region.as_subproblem(&self.pool);
        let instance = Instance::new(&subproblem.problem);
        let mut best = complete(&instance, settings, &solution, self.rng);
        let mut operator = RuinRecreate::new(&instance, settings, &best.solution, self.rng);
        let (scale, cooling) =
            (Scale::of(instance.problem, &best.solution), Cooling::throughout(settings.warm, settings.cold));
        let steps = (params::STEPS_PER_STOP * instance.problem.stop_count()).min(params::MOST_STEPS);
        for step in (0..steps).take_while(|_| !meter.budget.is_spent()) {
            let threshold = Threshold::draw(cooling.temperature(step as f64 / steps as f64), scale, self.rng);
            let is_accepted = operator.step(&[], threshold);
            if operator.state.commit_if(is_accepted) && operator.state.objective().beats(&best.objective) {
                best = operator.state.scored();
            }
        }
        meter.count(steps as u64);
        Assignment::from_subproblem(&subproblem, best.solution)
    }

    fn standing(&self, region: &Assignment) -> Standing {
        let (subproblem, solution) = region.as_subproblem(&self.pool);
        let mut evaluator = Evaluator::new(&subproblem.problem);
        let costs = solution.routes.iter().map(|route| evaluator.feasible_cost(route.class, &route.nodes));
        Standing {
            unassigned: self.pool.unassigned(self.day.unassigned.iter().chain(&region.unassigned).copied()),
            parted: self.pool.parted(self.day.solution.stops().chain(region.solution.stops())),
            cost: costs.sum::<Option<Money>>().unwrap_or(Money::INFINITE),
            stops: region.solution.stops().count(),
        }
    }
}
