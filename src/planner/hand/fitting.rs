//! Putting the locked stops into the earlier plan. As few others as possible make room, and the search places those.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};

use itertools::Itertools;

use super::numbered_duty::NumberedDuty;
use super::skeleton::Skeleton;
use super::vetting::Vetted;
use crate::model::{Breach, Day, Money, Part, PastPart, PastTrip, PlanSnapshot, Reason};
use crate::planner::recall;
use crate::planner::router::Routed;
use crate::routing::{DEPOT, Driven, Duty, Evaluator, Node, Penalties, Placement, ProblemMapping, write_up_as_driven};

/// Of the orders that the search leaves, this many are tried on the forced duties.
const MOST_LEFTOVERS_TRIED: usize = 40;

pub struct Fitting<'a> {
    vetted: &'a Vetted<'a>,
    mapping: ProblemMapping<'a>,
    /// By vehicle.
    duties: BTreeMap<usize, NumberedDuty>,
    /// The stops whose order has been amended. They make room first.
    amended: HashSet<Node>,
    /// The earlier plan, without the locked orders, and with what made room for them as unplanned.
    others: PlanSnapshot,
    pub warnings: Vec<String>,
}

impl<'a> Fitting<'a> {
    pub fn new(vetted: &'a Vetted<'a>, earlier: &PlanSnapshot) -> Self {
        let mut fitting = Self::as_it_was(vetted, earlier);
        let mut first = 0;
        let mut allowed = Vec::new();
        for (&vehicle, skeleton) in &vetted.skeletons {
            let nodes = |trip: &Vec<_>| {
                first += trip.len();
                (first - trip.len()..first).map(|nth| fitting.mapping.problem.nth_stop(nth)).collect_vec()
            };
            let trips = skeleton.trips.iter().map(nodes).collect_vec();
            allowed.push((vehicle, fitting.add_locked_stops(vehicle, skeleton, &trips)));
        }
        allowed.iter().for_each(|(vehicle, allowed)| fitting.make_room(*vehicle, allowed));
        fitting
    }

    /// The first stops of its mapping are those of the skeletons. Each is on its duty only if it was there before.
    fn as_it_was(vetted: &'a Vetted<'a>, earlier: &PlanSnapshot) -> Self {
        let day = &vetted.locked.day;
        let mut stops = vetted.skeletons.values().flat_map(|skeleton| skeleton.trips.concat()).collect_vec();
        let mut waiting = (0..stops.len()).into_group_map_by(|&nth| day.orders[stops[nth][0].order].id.as_str());
        let lock_of = |part: &PastPart| day.order(&part.order)?.terms.lock.as_ref();
        let part_counts = earlier.parts().map(|(_, part)| part).chain(&earlier.unplanned).counts_by(|part| &part.order);
        let (mut places, mut amended) = (Vec::new(), Vec::new());
        for (vehicle, trips) in recall::duties(day, earlier).filter_map(|(vehicle, trips)| Some((vehicle?, trips))) {
            for (trip, past) in trips.iter().flat_map(|trip| trip.stops.iter().map(move |stop| (trip, stop))) {
                for part in
                    past.iter().filter(|part| lock_of(part).is_some_and(|lock| lock.admits(&trip.vehicle, trip.number)))
                {
                    let own = waiting.get_mut(part.order.as_str()).filter(|own| !own.is_empty());
                    let same = |own: &[usize]| own.iter().position(|&nth| stops[nth][0].deliver == part.deliver);
                    places.extend(own.map(|own| (vehicle, trip.number, own.remove(same(own).unwrap_or_default()))));
                }
                let free = past.iter().filter(|part| lock_of(part).is_none());
                let mut parts = free.clone().filter_map(|part| recall::unchanged(day, part)).collect_vec();
                if parts.is_empty() {
                    parts.extend(
                        free.filter(|part| part_counts[&part.order] == 1).find_map(|part| recall::amended(day, part)),
                    );
                    amended.extend(parts.first().map(|_| stops.len()));
                }
                if !parts.is_empty() {
                    places.push((vehicle, trip.number, stops.len()));
                    stops.push(parts);
                }
            }
        }
        let mapping = ProblemMapping::keeping(day, vetted.locked.setting.travel.clone(), stops).with_every_limit();
        let printed = if vetted.locked.setting.is_final { earlier.highest_numbers() } else { BTreeMap::new() };
        let idle = |vehicle: usize| {
            let highest_printed = printed.get(&day.fleet[vehicle].name).copied().unwrap_or_default();
            Some((
                vehicle,
                NumberedDuty { vehicle, class: mapping.class_of(vehicle)?, trips: Vec::new(), highest_printed },
            ))
        };
        let mut duties: BTreeMap<_, _> = (0..day.fleet.len()).filter_map(idle).collect();
        for trip in places.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let nodes = trip.iter().map(|&(_, _, nth)| mapping.problem.nth_stop(nth)).collect();
            duties.entry(trip[0].0).and_modify(|duty| duty.trips.push((trip[0].1, nodes)));
        }
        let mut others = PlanSnapshot { used_numbers: printed, ..earlier.clone() };
        for stops in others.trips.iter_mut().map(|trip| &mut trip.stops) {
            stops.iter_mut().for_each(|stop| stop.retain(|part| lock_of(part).is_none()));
            stops.retain(|stop| !stop.is_empty());
        }
        others.unplanned.retain(|part| lock_of(part).is_none());
        let amended = amended.into_iter().map(|nth| mapping.problem.nth_stop(nth)).collect();
        Self { vetted, mapping, duties, amended, others, warnings: Vec::new() }
    }

    /// `trips` are those of the skeleton. Returns what the duty may break.
    fn add_locked_stops(&mut self, vehicle: usize, skeleton: &Skeleton, trips: &[Vec<Node>]) -> Vec<Breach> {
        let (problem, earlier) = (&self.mapping.problem, &self.duties[&vehicle]);
        let is_locked = |stop| problem.is_locked(stop);
        let mut duty = earlier.keeping(|stop| !is_locked(stop) || earlier.keeps_locks(problem));
        let there: HashSet<Node> = duty.stops().collect();
        let missing = trips.iter().flatten().copied().filter(|stop| !there.contains(stop));
        let missing = missing.sorted_by_key(|&stop| problem.locked_trip(&[stop]).is_none()).collect_vec();
        let is_complete = !there.is_empty()
            && missing
                .iter()
                .all(|&stop| self.with_stop(&duty, stop, &skeleton.breaches).map(|with_it| duty = with_it).is_some());
        let breaches = self.breaches(&duty.keeping(is_locked));
        // A forced duty that has not changed stays as it is, even if another sequence would break less.
        if !is_complete
            || !(Breach::excess_over(&breaches, &skeleton.breaches) == 0
                || (skeleton.passes_a_limit && missing.is_empty()))
        {
            duty = earlier.with_trips(problem, trips);
            let unlocked = earlier.stops().filter(|&stop| !is_locked(stop)).collect_vec();
            self.evict(vehicle, &unlocked);
            self.duties.insert(vehicle, duty);
            return skeleton.breaches.clone();
        }
        self.duties.insert(vehicle, duty);
        breaches
    }

    /// Where it breaks least, and then costs least.
    fn with_stop(&self, duty: &NumberedDuty, stop: Node, allowed: &[Breach]) -> Option<NumberedDuty> {
        let problem = &self.mapping.problem;
        let rated = duty.with_stop(problem, stop).map(|duty| {
            let excess = self.excess(&duty, allowed);
            // The locked stops alone must hold, or no room that is made will help.
            let of_locked =
                if excess > 0 { self.excess(&duty.keeping(|stop| problem.is_locked(stop)), allowed) } else { 0 };
            ((of_locked, excess), self.cost(&duty), duty)
        });
        rated.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(_, _, duty)| duty)
    }

    fn make_room(&mut self, vehicle: usize, allowed: &[Breach]) {
        let (problem, full) = (&self.mapping.problem, self.duties[&vehicle].clone());
        let without = |gone: &[Node]| full.keeping(|stop| !gone.contains(&stop));
        // The search cannot take up an order of which a forced duty has a part.
        let is_a_share = |&stop: &Node| {
            self.mapping.parts(stop).iter().any(|part| !part.is_all_of(&self.mapping.day.orders[part.order]))
        };
        let shares = full
            .stops()
            .filter(|stop| self.is_forced(vehicle) && !problem.is_locked(*stop) && is_a_share(stop))
            .collect_vec();
        let (mut gone, mut homes) = (shares.clone(), None);
        while let excess @ 1.. = self.excess(&without(&gone), allowed) {
            let (homes, duty) = (homes.get_or_insert_with(|| Homes::of(self, vehicle)), without(&gone));
            let rate = |stop: Node| {
                let rest = duty.keeping(|other| other != stop);
                let (left, home) = (self.excess(&rest, allowed), homes.best_for(stop));
                let loss = home
                    .is_none()
                    .then(|| (Reverse(problem.by_priority(stop)), left > 0, problem.by_units_handled(stop)));
                let price = self.cost(&rest) + home.map_or(Money::ZERO, |(price, _)| price);
                ((left >= excess, !self.amended.contains(&stop), loss, left), price, stop)
            };
            let rated = duty.stops().filter(|&stop| !problem.is_locked(stop)).map(rate);
            let Some((_, _, stop)) = rated.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))) else { break };
            homes.take(stop);
            gone.push(stop);
        }
        // A later choice may have made an earlier one needless.
        for stop in gone.clone().into_iter().rev().filter(|stop| !shares.contains(stop)) {
            let fewer = gone.iter().copied().filter(|&other| other != stop).collect_vec();
            gone = if self.excess(&without(&fewer), allowed) == 0 { fewer } else { gone };
        }
        self.evict(vehicle, &gone);
        self.duties.insert(vehicle, without(&gone));
    }

    fn evict(&mut self, vehicle: usize, stops: &[Node]) {
        let day = self.mapping.day;
        let parts = stops.iter().flat_map(|&stop| self.mapping.parts(stop)).collect_vec();
        self.others.unplanned.extend(parts.iter().map(|part| recall::bare_part(day, part)));
        if self.vetted.locked.setting.is_final {
            let (name, ids) = (&day.fleet[vehicle].name, parts.iter().map(|part| &day.orders[part.order].id));
            self.warnings.extend(
                ids.map(|id| format!("order {id} made room for the locked stops of {name}, and was planned again")),
            );
        }
    }

    /// The day without the forced duties, and a plan of it that keeps every lock.
    pub fn for_the_search(&self) -> (Day, PlanSnapshot) {
        let (mut day, mut start) = (self.mapping.day.clone(), self.others.clone());
        for (&vehicle, duty) in self.duties.iter().filter(|(vehicle, _)| self.vetted.skeletons.contains_key(vehicle)) {
            start.trips.retain(|trip| trip.vehicle != day.fleet[vehicle].name);
            if self.is_forced(vehicle) {
                let carried: HashSet<&String> =
                    self.parts(duty).map(|part| &self.mapping.day.orders[part.order].id).collect();
                day.orders.retain(|order| !carried.contains(&order.id));
                day.fleet[vehicle].available = false;
            } else {
                start.trips.extend(duty.trips.iter().map(|(number, stops)| self.bare_trip(vehicle, *number, stops)));
            }
        }
        (day, start)
    }

    /// Each also takes what the search has left, as far as it then breaks no more.
    pub fn add_forced_duties(&mut self, routed: &mut Routed) {
        let forced = self.duties.keys().copied().filter(|&vehicle| self.is_forced(vehicle)).collect_vec();
        if !forced.is_empty() {
            self.leftovers(routed).into_iter().for_each(|stop| self.place_leftover(stop, &forced, routed));
        }
        for (duty, route) in
            forced.iter().map(|vehicle| &self.duties[vehicle]).filter_map(|duty| Some((duty, duty.route()?)))
        {
            let mut planned =
                write_up_as_driven(Driven { mapping: &self.mapping, route: &route, vehicle: duty.vehicle });
            planned.trips.iter_mut().zip(&duty.trips).for_each(|(trip, &(number, _))| trip.number = number);
            routed.plan.duties.push(planned);
        }
        routed.plan.duties.sort_by_key(|duty| duty.vehicle);
    }

    /// The stops whose orders are all left whole, the most urgent first.
    fn leftovers(&self, routed: &Routed) -> Vec<Node> {
        let (day, problem) = (self.mapping.day, &self.mapping.problem);
        let left: HashMap<_, _> =
            routed.plan.unplanned.iter().map(|left| (&left.order, (left.deliver, left.collect))).collect();
        let is_left = |part: &Part| {
            let order = &day.orders[part.order];
            part.is_all_of(order) && left.get(&order.id) == Some(&(order.deliver.units(), order.collect.units()))
        };
        let stops = problem.stops().filter(|&stop| self.mapping.parts(stop).iter().all(is_left));
        stops.sorted_by_key(|&stop| problem.by_priority(stop)).take(MOST_LEFTOVERS_TRIED).collect()
    }

    fn place_leftover(&mut self, stop: Node, forced: &[usize], routed: &mut Routed) {
        let (day, parts) = (self.mapping.day, self.mapping.parts(stop));
        let able = forced
            .iter()
            .map(|vehicle| &self.duties[vehicle])
            .filter(|duty| self.mapping.problem.can_carry(duty.class, stop));
        let taking = |duty: &NumberedDuty| {
            let allowed = self.breaches(duty);
            self.with_stop(duty, stop, &allowed).filter(|with_it| self.excess(with_it, &allowed) == 0)
        };
        let is_own = |order: &String| parts.iter().any(|part| day.orders[part.order].id == *order);
        let (names, taken) =
            (able.clone().map(|duty| &day.fleet[duty.vehicle].name).join(" or "), able.clone().find_map(taking));
        if let Some(duty) = taken {
            routed.plan.unplanned.retain(|left| !is_own(&left.order));
            routed.left.retain(|part| !is_own(&day.orders[part.order].id));
            self.duties.insert(duty.vehicle, duty);
        } else if !names.is_empty() {
            // The search took the forced vehicles to be off.
            for left in
                routed.plan.unplanned.iter_mut().filter(|left| is_own(&left.order) && left.reason == Reason::NoVehicle)
            {
                (left.reason, left.detail) =
                    (Reason::FleetFull, format!("{names} could serve it, but is forced past a limit already"));
            }
            let unlisted = parts.iter().filter(|part| !routed.left.contains(part)).cloned().collect_vec();
            routed.left.extend(unlisted);
        }
    }

    fn is_forced(&self, vehicle: usize) -> bool {
        self.vetted.skeletons.get(&vehicle).is_some_and(|skeleton| skeleton.passes_a_limit)
    }

    fn parts(&self, duty: &NumberedDuty) -> impl Iterator<Item = &Part> {
        duty.stops().flat_map(|stop| self.mapping.parts(stop))
    }

    fn bare_trip(&self, vehicle: usize, number: usize, stops: &[Node]) -> PastTrip {
        recall::bare_trip(self.mapping.day, vehicle, number, stops.iter().map(|&stop| self.mapping.parts(stop)))
    }

    fn breaches(&self, duty: &NumberedDuty) -> Vec<Breach> {
        duty.route()
            .map(|route| Driven { mapping: &self.mapping, route: &route, vehicle: duty.vehicle }.breaches())
            .unwrap_or_default()
    }

    fn excess(&self, duty: &NumberedDuty, allowed: &[Breach]) -> i64 {
        Breach::excess_over(&self.breaches(duty), allowed)
    }

    fn cost(&self, duty: &NumberedDuty) -> Money {
        let cost = |route: crate::routing::Route| {
            Evaluator::new(&self.mapping.problem).evaluate(route.class, &route.nodes).cost
        };
        duty.route().map_or(Money::ZERO, cost)
    }
}

/// Where else a stop that makes room could go, as things stand.
struct Homes<'p> {
    evaluator: Evaluator<'p>,
    /// An idle vehicle's is empty.
    duties: Vec<Duty>,
}

impl<'p> Homes<'p> {
    fn of(fitting: &'p Fitting, leaving: usize) -> Self {
        let mut evaluator = Evaluator::new(&fitting.mapping.problem);
        let open = fitting.duties.values().filter(|duty| duty.vehicle != leaving && !fitting.is_forced(duty.vehicle));
        let duties =
            open.map(|duty| duty.route().map_or_else(|| Duty::empty(duty.class), |route| evaluator.duty(&route)));
        Self { duties: duties.filter(|duty| duty.evaluation().is_feasible()).collect(), evaluator }
    }

    /// The price, the duty, and the place unless that duty is idle.
    fn best_for(&mut self, stop: Node) -> Option<(Money, (usize, Option<Placement>))> {
        let offer = |(at, duty): (usize, &Duty)| {
            if duty.is_empty() {
                return Some((self.evaluator.feasible_cost(duty.class(), &[DEPOT, stop, DEPOT])?, (at, None)));
            }
            let keeps_numbers = |place: Placement| !place.own_trip || place.after + 1 == duty.nodes().len();
            let best = self.evaluator.best_insertion(duty, stop, Penalties::PROHIBITIVE, keeps_numbers)?;
            Some((best.price, (at, Some(best.placement))))
        };
        self.duties.iter().enumerate().filter_map(offer).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn take(&mut self, stop: Node) {
        match self.best_for(stop) {
            Some((_, (at, Some(placement)))) => self.evaluator.insert(&mut self.duties[at], stop, placement),
            Some((_, (at, None))) => {
                let class = self.duties[at].class();
                self.evaluator.rewrite(&mut self.duties[at], class, &[DEPOT, stop, DEPOT]);
            }
            None => {}
        }
    }
}
