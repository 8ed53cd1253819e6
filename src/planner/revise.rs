//! A change after the final plan. Loading has begun, so every stop stays in its place for as long as
//! its duty is feasible, and the search may only place what is new or no longer fits.

use std::collections::{BTreeMap, HashMap, HashSet};

use itertools::Itertools;

use super::recall;
use crate::model::{Day, Part, PastPart, Plan, PlanSnapshot};
use crate::routing::{
    BrokenRule, DEPOT, Evaluator, Node, ProblemMapping, Remedy, Route, Solution, Violation, check_route,
    feasible_part_without, write_up,
};
use crate::travel::Travel;

pub struct Revision<'d> {
    pub mapping: ProblemMapping<'d>,
    /// What stays.
    pub kept: Solution,
    /// The vehicle and trip number of each stop that stays.
    trip_ids: HashMap<Node, TripId>,
    /// By vehicle, the highest trip number that was ever on paper.
    used_numbers: BTreeMap<String, usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct TripId {
    vehicle: usize,
    trip: usize,
}

/// A stop of the earlier plan, with today's goods. It has no trip if its vehicle is gone.
struct EarlierStop {
    trip_id: Option<TripId>,
    parts: Vec<Part>,
}

impl<'d> Revision<'d> {
    pub fn new(day: &'d Day, travel: &Travel, previous: &PlanSnapshot, warnings: &mut Vec<String>) -> Self {
        // An amended order, or a new one for a stop that is made anyway, is first tried in place.
        let (mut revision, mut broken) = Self::attempt(day, travel, previous, &HashSet::new());
        if !broken.is_empty() {
            (revision, broken) = Self::attempt(day, travel, previous, &broken.into_keys().collect());
        }
        let staying: HashSet<Node> = revision.kept.stops().collect();
        let leaving = revision.trip_ids.iter().filter(|(stop, _)| !staying.contains(stop));
        for (&stop, &TripId { vehicle, trip }) in leaving.sorted_by_key(|(stop, _)| **stop) {
            let orders = revision.mapping.parts(stop).iter().map(|part| &day.orders[part.order].id).join(", ");
            let name = &day.fleet[vehicle].name;
            let violation = broken.get(&vehicle).copied().flatten();
            let why = violation
                .map(|violation| format!(": {}", violation.describe_in(name, &day.depot.measures)))
                .unwrap_or_default();
            warnings.push(format!("order {orders} no longer fits {name} trip {trip}, and was planned again{why}"));
        }
        revision.trip_ids.retain(|stop, _| staying.contains(stop));
        revision
    }

    /// Takes changes in place, except on the `refused` vehicles. Also returns the vehicles that had to give up
    /// a stop, each with the first rule that it would have broken.
    fn attempt(
        day: &'d Day,
        travel: &Travel,
        previous: &PlanSnapshot,
        refused: &HashSet<usize>,
    ) -> (Self, HashMap<usize, Option<Violation>>) {
        let earlier = earlier_stops(day, previous, refused).into_iter();
        let (trip_ids, parts): (Vec<_>, Vec<_>) = earlier.map(|stop| (stop.trip_id, stop.parts)).unzip();
        let mapping = ProblemMapping::keeping(day, travel.clone(), parts);
        let problem = &mapping.problem;
        let trip_ids = problem.stops().zip(trip_ids).filter_map(|(stop, trip_id)| Some((stop, trip_id?))).collect_vec();
        let mut evaluator = Evaluator::new(problem);
        let (mut kept, mut broken) = (Solution::default(), HashMap::new());
        for duty in trip_ids.chunk_by(|a, b| a.1.vehicle == b.1.vehicle) {
            let vehicle = duty[0].1.vehicle;
            let Some(class) = mapping.class_of(vehicle) else { continue };
            let trips = duty.chunk_by(|a, b| a.1 == b.1);
            let visits = trips.flat_map(|trip| trip.iter().map(|&(stop, _)| stop).chain([DEPOT]));
            let route = Route { class, nodes: [DEPOT].into_iter().chain(visits).collect() };
            let may_go = |stop| !problem.is_locked(stop) && !day.orders[mapping.parts(stop)[0].order].is_placeholder;
            let feasible = feasible_part_without(&mut evaluator, &route, may_go);
            if feasible.as_ref() != Some(&route) {
                broken.insert(vehicle, check_route(problem, &route).err().map(|violations| violations[0]));
            }
            kept.routes.extend(feasible);
        }
        let used_numbers = previous.highest_numbers();
        (Self { mapping, kept, trip_ids: trip_ids.into_iter().collect(), used_numbers }, broken)
    }

    /// Like [`write_up`], but duties keep their vehicles and trips their numbers.
    pub fn write_up(&self, solution: &Solution) -> Result<Plan, BrokenRule> {
        let trip_id = |stops: &[Node]| {
            stops
                .iter()
                .filter(|node| node.is_stop())
                .find_map(|&stop| self.trip_ids.get(&self.mapping.first_node(stop)?))
        };
        let mut taken: HashSet<usize> = self.trip_ids.values().map(|trip_id| trip_id.vehicle).collect();
        let vehicles = solution.routes.iter().map_while(|route| {
            let spare = || self.mapping.vehicles(route.class).iter().copied().find(|&vehicle| taken.insert(vehicle));
            trip_id(&route.nodes).map(|trip_id| trip_id.vehicle).or_else(spare)
        });
        let vehicles = vehicles.collect_vec();
        let mut plan = write_up(&self.mapping, solution, &vehicles, Remedy::Replan)?;
        let routes: HashMap<usize, &Route> = vehicles.into_iter().zip(&solution.routes).collect();
        for duty in &mut plan.duties {
            let route = routes[&duty.vehicle];
            let name = &self.mapping.day.fleet[duty.vehicle].name;
            let mut last = self.used_numbers.get(name).copied().unwrap_or_default();
            for (trip, stops) in duty.trips.iter_mut().zip(route.trips()) {
                last += usize::from(trip_id(stops).is_none());
                trip.number = trip_id(stops).map_or(last, |trip_id| trip_id.trip);
            }
        }
        Ok(plan)
    }
}

/// The earlier plan's stops in driving order, then the parts of split orders that have no vehicle.
fn earlier_stops(day: &Day, previous: &PlanSnapshot, refused: &HashSet<usize>) -> Vec<EarlierStop> {
    let everything = || previous.parts().map(|(_, part)| part).chain(&previous.unplanned);
    let part_counts = everything().counts_by(|part| &part.order);
    let is_split = |past: &PastPart| part_counts[&past.order] > 1;
    let unchanged = |past: &PastPart| recall::unchanged(day, past);
    let amended = |past: &PastPart| recall::amended(day, past).filter(|_| !is_split(past));
    let (mut stops, mut adrift) = (Vec::new(), previous.unplanned.iter().collect_vec());
    for (vehicle, trips) in recall::duties(day, previous) {
        for (trip, past) in trips.iter().flat_map(|trip| trip.stops.iter().map(move |stop| (trip.number, stop))) {
            let Some(vehicle) = vehicle else {
                adrift.extend(past);
                continue;
            };
            let mut parts = past.iter().filter_map(unchanged).collect_vec();
            if parts.is_empty() && !refused.contains(&vehicle) {
                parts.extend(past.iter().find_map(amended));
            }
            stops.extend((!parts.is_empty()).then_some(EarlierStop { trip_id: Some(TripId { vehicle, trip }), parts }));
        }
    }
    join_their_customers_stops(day, &mut stops, refused);
    stops.extend(
        adrift
            .into_iter()
            .filter(|past| is_split(past))
            .filter_map(unchanged)
            .map(|part| EarlierStop { trip_id: None, parts: vec![part] }),
    );
    stops
}

/// Adds each order that is on no stop to one that its customer has on the same terms, if that vehicle holds both.
fn join_their_customers_stops(day: &Day, stops: &mut [EarlierStop], refused: &HashSet<usize>) {
    let placed: HashSet<usize> = stops.iter().flat_map(|stop| &stop.parts).map(|part| part.order).collect();
    let by_customer = (0..stops.len()).into_group_map_by(|&stop| &day.orders[stops[stop].parts[0].order].customer);
    for (index, order) in day.orders.iter().enumerate().filter(|(index, _)| !placed.contains(index)) {
        let takes_it = |&&stop: &&usize| {
            let EarlierStop { trip_id, parts } = &stops[stop];
            let host = &day.orders[parts[0].order];
            let bulk = parts
                .iter()
                .fold([order.deliver, order.collect], |[out, back], part| [out + part.deliver, back + part.collect]);
            let has_room = |trip_id: TripId| {
                !refused.contains(&trip_id.vehicle)
                    && bulk[0].max(bulk[1]).fits(day.fleet[trip_id.vehicle].spec.capacity)
            };
            host.terms == order.terms && parts[0].is_all_of(host) && trip_id.is_some_and(has_room)
        };
        if let Some(&stop) = by_customer.get(&order.customer).and_then(|stops| stops.iter().find(takes_it)) {
            stops[stop].parts.push(Part::all_of(index, order));
            stops[stop].parts.sort_by_key(|part| part.order);
        }
    }
}
