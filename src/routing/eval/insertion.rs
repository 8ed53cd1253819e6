//! The search's inner loop: where in some duties one more stop costs least.
//!
//! The [`InsertionFilter`] rules out most places, and [`InsertionCost`] prices the rest in constant time each.

use super::duty::Duty;
use super::evaluation::Evaluation;
use super::evaluator::{Evaluator, Pricing};
use super::filter::InsertionFilter;
use super::insertion_cost::InsertionCost;
use super::placement::{Insertion, Placement};
use crate::model::{Metres, Money};
use crate::routing::params::MOST_OVERDRAWN;
use crate::routing::problem::Problem;
use crate::routing::problem::legs::{Legs, StopLegs};
use crate::routing::problem::node::Node;

/// Says whether a placement in one of the duties may be taken. It is asked only about a new best.
pub type Wanted<'a> = &'a mut dyn FnMut(usize, Placement) -> bool;

/// The cheapest placement so far.
struct Best<'a> {
    price: Money,
    found: Option<(usize, Placement)>,
    wanted: Wanted<'a>,
}

impl Best<'_> {
    #[inline]
    fn consider(&mut self, price: Money, duty: usize, placement: Placement) {
        if price < self.price && (self.wanted)(duty, placement) {
            self.price = price;
            self.found = Some((duty, placement));
        }
    }
}

impl Evaluator<'_> {
    /// The cheapest placement of `stop` that adds less than `bound` and that `wanted` agrees to.
    #[inline]
    pub fn best_insertion(
        &mut self,
        duty: &Duty,
        stop: Node,
        bound: Money,
        mut wanted: impl FnMut(Placement) -> bool,
    ) -> Option<Insertion> {
        let best = self.best_insertion_among(std::slice::from_ref(duty), &[0], stop, bound, &mut |_, at| wanted(at));
        best.map(|(_, insertion)| insertion)
    }

    /// Like [`Self::best_insertion`], over the `chosen` of `duties`. Also returns which of them it is in.
    pub fn best_insertion_among(
        &mut self,
        duties: &[Duty],
        chosen: &[usize],
        stop: Node,
        bound: Money,
        wanted: Wanted,
    ) -> Option<(usize, Insertion)> {
        debug_assert!(chosen.iter().all(|&at| !duties[at].is_empty()));
        let problem = self.problem;
        let visit = problem.stop(stop);
        let admitted = chosen.iter().map(|&at| (at, &duties[at])).filter(|(_, duty)| visit.admits(duty.class));
        let mut best = Best { price: bound, found: None, wanted };
        match &problem.usual_legs {
            _ if self.pricing == Pricing::Full && self.credit > -MOST_OVERDRAWN => {
                self.scan_in_full(admitted, stop, &mut best)
            }
            _ if !self.is_plain => self.scan_with_extras(admitted, stop, &mut best),
            Legs::Table(table) => self.scan(admitted, stop, &table.legs_at(stop), &mut best),
            legs => self.scan(admitted, stop, &(legs, stop), &mut best),
        }
        best.found.map(|(duty, placement)| (duty, Insertion { price: best.price, placement }))
    }

    #[inline]
    fn scan<'d>(
        &mut self,
        duties: impl Iterator<Item = (usize, &'d Duty)>,
        node: Node,
        legs: &impl StopLegs,
        best: &mut Best,
    ) {
        let (problem, penalties, stop) = (self.problem, &self.penalties, self.problem.stop(node));
        let service = stop.service;
        let mut filter = InsertionFilter::new(problem, stop, legs, penalties, service, &mut self.bounds);
        let may_reload = problem.allows_reloads();
        for (index, duty) in duties {
            let cost =
                || InsertionCost { problem, penalties, duty, class: problem.class(duty.class), node, stop, service };
            filter.for_each_promising_gap(duty, best.price, |trip, after, overload| {
                best.consider(
                    cost().within_trip(trip, after, overload, legs),
                    index,
                    Placement { after, own_trip: false },
                );
                best.price
            });
            if may_reload && problem.class(duty.class).may_make(duty.trips.len() + 1) {
                cost().on_own_trip(legs, best.price, |price, placement| best.consider(price, index, placement));
            }
        }
    }

    /// Like [`Self::scan`], on a day whose classes have their own legs, bases or costs, or that has route rules.
    #[inline(never)]
    fn scan_with_extras<'d>(&mut self, duties: impl Iterator<Item = (usize, &'d Duty)>, node: Node, best: &mut Best) {
        for (index, duty) in duties {
            match self.problem.legs(duty.class) {
                Legs::Table(table) => self.scan_duty(index, duty, node, &table.legs_at(node), best),
                legs => self.scan_duty(index, duty, node, &(legs, node), best),
            }
        }
    }

    fn scan_duty(&mut self, index: usize, duty: &Duty, node: Node, legs: &impl StopLegs, best: &mut Best) {
        let Self { problem, penalties, route_rules, scratch, bounds, .. } = self;
        let (problem, stop, class) = (*problem, problem.stop(node), problem.class(duty.class));
        let (stop_cost, service) = (stop.cost_on(duty.class), class.service_at(stop));
        // A duty that breaks a route rule already may take any stop that breaks no further one.
        let is_sound = duty.evaluation.hard_violations == 0;
        let range = class.range_left(duty.nodes.len() - duty.trips.len() - 1, duty.distance());
        let Some(range) = (if is_sound { range } else { Some(Metres::UNLIMITED) }) else { return };
        let cost = InsertionCost { problem, penalties, duty, class, node, stop, service };
        let mut keeps_route_rules = |placement: Placement| {
            route_rules.is_empty() || {
                scratch.clone_from(&duty.nodes);
                placement.apply(scratch, node);
                route_rules.hard_violations(duty.class, scratch) <= duty.evaluation.hard_violations
            }
        };
        let mut filter = InsertionFilter::new(problem, stop, legs, penalties, service, bounds);
        // Where the trip of the last gap loads, and whether the stop is barred from all of it.
        let mut last_trip = (usize::MAX, false);
        filter.for_each_promising_gap(duty, best.price - stop_cost, |trip, after, overload| {
            let placement = Placement { after, own_trip: false };
            let others = &duty.nodes[trip.stop_positions()];
            if last_trip.0 != trip.loads_at {
                let is_barred = problem.clashes(stop, others) || problem.lacks_measure(class, stop, others);
                last_trip = (trip.loads_at, is_sound && is_barred);
            }
            if !last_trip.1 && problem.detour(duty, node, placement) <= range {
                let price = cost.within_trip(trip, after, overload, legs) + stop_cost;
                if price < best.price && keeps_route_rules(placement) {
                    best.consider(price, index, placement);
                }
            }
            best.price - stop_cost
        });
        if !class.may_make(duty.trips.len() + 1) {
            return;
        }
        if class.has_like_trips() && problem.is_timed() {
            return cost.on_own_trip(legs, best.price - stop_cost, |price, placement| {
                if price + stop_cost < best.price && keeps_route_rules(placement) {
                    best.consider(price + stop_cost, index, placement);
                }
            });
        }
        // A new first or last trip changes where its neighbour begins or ends, and an untimed day is offered only
        // one place for it.
        let least = stop_cost + cost.least_pay_for_own_trip();
        for placement in own_trip_placements(problem, duty) {
            let detour = problem.detour(duty, node, placement);
            if detour <= range && least + class.distance_price * detour < best.price {
                best.consider(self.price_in_full(duty, node, placement), index, placement);
            }
        }
    }

    /// Like [`Self::scan`], but by the true price of each placement that a bound does not rule out.
    #[cold]
    fn scan_in_full<'d>(&mut self, duties: impl Iterator<Item = (usize, &'d Duty)>, stop: Node, best: &mut Best) {
        let problem = self.problem;
        let mut candidates = Vec::new();
        for (index, duty) in duties {
            for placement in problem.placements(duty) {
                candidates.push((self.least_price_of(duty, stop, placement), index, duty, placement));
            }
        }
        self.credit -= candidates.len() as i64;
        candidates.retain(|&(least, ..)| least < best.price);
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (least, index, duty, placement) in candidates {
            if least < best.price && self.credit > -MOST_OVERDRAWN {
                best.consider(self.price_in_full(duty, stop, placement), index, placement);
            }
        }
    }

    /// What a placement adds at least, whatever the timetable: all waiting, lateness and congestion may go.
    fn least_price_of(&self, duty: &Duty, node: Node, placement: Placement) -> Money {
        let (problem, stop) = (self.problem, self.problem.stop(node));
        let (class, distance) = (problem.class(duty.class), duty.distance() + problem.detour(duty, node, placement));
        let mut overload = duty.evaluation.overload;
        if placement.own_trip {
            overload += problem.counted_overload(class, stop.bulk());
        } else {
            let trip = duty.trip_at(placement.after + 1);
            let peak = (trip.delivered + stop.deliver).max(trip.collected + stop.collect).max(trip.peak);
            overload += problem.counted_overload(class, peak) - problem.counted_overload(class, trip.peak);
        }
        let work = duty.nodes.iter().chain([&node]).map(|&node| class.service_at(problem.stop(node))).sum();
        let least = Evaluation { cost: class.price(distance, work, Money::ZERO), overload, ..Evaluation::default() };
        duty.penalties(&self.penalties).of(least - duty.evaluation)
    }

    /// The true price of one placement, by a full replay.
    pub(in crate::routing) fn price_in_full(&mut self, duty: &Duty, stop: Node, placement: Placement) -> Money {
        let mut nodes = std::mem::take(&mut self.scratch);
        nodes.clone_from(&duty.nodes);
        placement.apply(&mut nodes, stop);
        let added = self.evaluate(duty.class, &nodes) - duty.evaluation;
        self.scratch = nodes;
        duty.penalties(&self.penalties).of(added)
    }
}

impl Problem {
    /// The distance that a placement adds.
    #[inline]
    fn detour(&self, duty: &Duty, stop: Node, Placement { after, own_trip }: Placement) -> Metres {
        let (legs, nodes, depot) = (self.legs(duty.class), &duty.nodes, self.class(duty.class).loading_place);
        let added = |from: Node, by: &[Node], to: Node| {
            let between: Metres = by.windows(2).map(|leg| legs.distance(leg[0], leg[1])).sum();
            legs.distance(from, by[0]) + between + legs.distance(by[by.len() - 1], to) - legs.distance(from, to)
        };
        match own_trip {
            false => added(nodes[after], &[stop], nodes[after + 1]),
            true if after + 1 == nodes.len() => added(nodes[after - 1], &[depot, stop], nodes[after]),
            true => added(nodes[after], &[stop, depot], nodes[after + 1]),
        }
    }

    /// Every place that one more stop could take in `duty`.
    pub(in crate::routing) fn placements(&self, duty: &Duty) -> impl Iterator<Item = Placement> {
        let within_trips = (0..duty.nodes.len() - 1).map(|after| Placement { after, own_trip: false });
        within_trips.chain(own_trip_placements(self, duty))
    }
}

fn own_trip_placements(problem: &Problem, duty: &Duty) -> impl Iterator<Item = Placement> {
    let may_add_trip = problem.class(duty.class).may_make(duty.trips.len() + 1);
    let bases = (0..duty.nodes.len()).filter(move |&at| may_add_trip && duty.nodes[at].is_base());
    bases.map(|after| Placement { after, own_trip: true })
}
