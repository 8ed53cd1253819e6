//! The search's inner loop: where in some duties one more stop costs least.
//!
//! The [`InsertionFilter`] rules out most places, and [`InsertionCost`] prices the rest in constant time each.

use super::duty::Duty;
use super::evaluation::Evaluation;
use super::evaluator::{Evaluator, Pricing};
use super::filter::InsertionFilter;
use super::insertion_cost::InsertionCost;
use super::placement::{Insertion, Placement};
use crate::model::{Metres, Money, Seconds};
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
        let mut filter = InsertionFilter::new(stop, legs, penalties, problem.is_timed(), &mut self.bounds);
        let may_reload = problem.allows_reloads();
        for (index, duty) in duties {
            let cost = || InsertionCost { problem, penalties, duty, class: problem.class(duty.class), node, stop };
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
    #[cold]
    fn scan_with_extras<'d>(&mut self, duties: impl Iterator<Item = (usize, &'d Duty)>, node: Node, best: &mut Best) {
        let (problem, stop) = (self.problem, self.problem.stop(node));
        for (index, duty) in duties {
            let Self { penalties, route_rules, scratch, bounds, .. } = self;
            let (legs, stop_cost) = ((problem.legs(duty.class), node), stop.cost_on(duty.class));
            let cost = InsertionCost { problem, penalties, duty, class: problem.class(duty.class), node, stop };
            let mut keeps_route_rules = |placement: Placement| {
                scratch.clone_from(&duty.nodes);
                placement.apply(scratch, node);
                route_rules.hard_violations(duty.class, scratch) <= duty.evaluation.hard_violations
            };
            let mut filter = InsertionFilter::new(stop, &legs, penalties, problem.is_timed(), bounds);
            filter.for_each_promising_gap(duty, best.price - stop_cost, |trip, after, overload| {
                let price = cost.within_trip(trip, after, overload, &legs) + stop_cost;
                let placement = Placement { after, own_trip: false };
                if price < best.price && keeps_route_rules(placement) {
                    best.consider(price, index, placement);
                }
                best.price - stop_cost
            });
            let class = problem.class(duty.class);
            if !class.has_one_base() || !problem.is_timed() {
                // A new first or last trip changes where its neighbour begins or ends, and an untimed day is
                // offered only one place for it.
                for placement in own_trip_placements(problem, duty) {
                    best.consider(self.price_in_full(duty, node, placement), index, placement);
                }
            } else if class.may_make(duty.trips.len() + 1) {
                cost.on_own_trip(&legs, best.price - stop_cost, |price, placement| {
                    if price + stop_cost < best.price && keeps_route_rules(placement) {
                        best.consider(price + stop_cost, index, placement);
                    }
                });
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
        let (class, legs) = (problem.class(duty.class), problem.legs(duty.class));
        let mut overload = duty.evaluation.overload;
        let mut distance = duty.distance();
        if placement.own_trip {
            overload += class.overload(stop.bulk());
            if class.has_one_base() {
                distance += legs.distance(class.start, node) + legs.distance(node, class.start);
            } else {
                distance = Metres::ZERO;
            }
        } else {
            let (trip, after) = (duty.trip_at(placement.after + 1), placement.after);
            let peak = (trip.delivered + stop.deliver).max(trip.collected + stop.collect).max(trip.peak);
            overload += class.overload(peak) - class.overload(trip.peak);
            let [before, next] = [duty.nodes[after], duty.nodes[after + 1]];
            distance += legs.distance(before, node) + legs.distance(node, next) - legs.distance(before, next);
        }
        let work = duty.nodes.iter().map(|&node| problem.stop(node).service).sum::<Seconds>() + stop.service;
        let least = Evaluation { cost: class.price(distance, work, Money::ZERO), overload, ..Evaluation::default() };
        self.penalties.of(least - duty.evaluation)
    }

    /// The true price of one placement, by a full replay.
    pub(in crate::routing) fn price_in_full(&mut self, duty: &Duty, stop: Node, placement: Placement) -> Money {
        let mut nodes = std::mem::take(&mut self.scratch);
        nodes.clone_from(&duty.nodes);
        placement.apply(&mut nodes, stop);
        let added = self.evaluate(duty.class, &nodes) - duty.evaluation;
        self.scratch = nodes;
        self.penalties.of(added)
    }
}

impl Problem {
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
