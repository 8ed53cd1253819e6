//! A change after the final plan. Loading has begun, so every stop stays in its place for as long as
//! its duty is legal, and the search may only place what is new or no longer fits.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::recall;
use crate::model::{Day, Part, PastPart, Plan, Precedent};
use crate::routing::{BrokenRule, DEPOT, Evaluator, Node, Numbering, Roster, Route, write_up};
use crate::travel::Travel;

pub struct Revision<'d> {
    pub numbering: Numbering<'d>,
    /// What stays.
    pub kept: Roster,
    /// The vehicle and trip number of each stop that stays.
    berths: HashMap<Node, Berth>,
    /// By vehicle, the highest trip number that was ever on paper.
    last_numbers: HashMap<usize, usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Berth {
    vehicle: usize,
    trip: usize,
}

/// A stop of the earlier plan, with today's goods. It has no berth if its vehicle is gone.
struct Carried {
    berth: Option<Berth>,
    parts: Vec<Part>,
}

impl<'d> Revision<'d> {
    pub fn new(day: &'d Day, travel: &Travel, previous: &Precedent, warnings: &mut Vec<String>) -> Self {
        // An amended order, or a new one for a stop that is made anyway, is first tried in place.
        let mut refused = HashSet::new();
        let (mut revision, illegal) = Self::attempt(day, travel, previous, &refused);
        if !illegal.is_empty() {
            refused.extend(illegal);
            revision = Self::attempt(day, travel, previous, &refused).0;
        }
        let staying: HashSet<Node> = revision.kept.routes.iter().flat_map(Route::stops).collect();
        for (&stop, berth) in
            revision.berths.iter().filter(|(stop, _)| !staying.contains(stop)).sorted_by_key(|(stop, _)| **stop)
        {
            let orders = revision.numbering.parts(stop).iter().map(|part| &day.orders[part.order].id).join(", ");
            warnings.push(format!(
                "order {orders} no longer fits {} trip {}, and was planned again",
                day.fleet[berth.vehicle].name, berth.trip
            ));
        }
        revision.berths.retain(|stop, _| staying.contains(stop));
        revision
    }

    /// Takes changes in place, except on the `refused` vehicles. Also returns the vehicles where that was illegal.
    fn attempt(day: &'d Day, travel: &Travel, previous: &Precedent, refused: &HashSet<usize>) -> (Self, Vec<usize>) {
        let carried = carry_over(day, previous, refused);
        let berths = carried.iter().zip(1..).filter_map(|(stop, node)| Some((Node(node), stop.berth?))).collect_vec();
        let numbering = Numbering::keeping(day, travel.clone(), carried.into_iter().map(|stop| stop.parts).collect());
        let mut evaluator = Evaluator::new(&numbering.problem);
        let (mut kept, mut illegal) = (Roster::default(), Vec::new());
        for duty in berths.chunk_by(|a, b| a.1.vehicle == b.1.vehicle) {
            let vehicle = duty[0].1.vehicle;
            let Some(kind) = numbering.kind_of(vehicle) else { continue };
            let trips =
                duty.chunk_by(|a, b| a.1 == b.1).flat_map(|trip| trip.iter().map(|&(stop, _)| stop).chain([DEPOT]));
            let route = Route { kind, nodes: [DEPOT].into_iter().chain(trips).collect() };
            let legal = recall::legal_part(&mut evaluator, route.clone());
            illegal.extend((legal.as_ref() != Some(&route)).then_some(vehicle));
            kept.routes.extend(legal);
        }
        let last_numbers = recall::duties(day, previous)
            .filter_map(|(vehicle, trips)| Some((vehicle?, trips.last()?.number)))
            .collect();
        (Self { numbering, kept, berths: berths.into_iter().collect(), last_numbers }, illegal)
    }

    /// Like [`write_up`], but duties keep their vehicles and trips their numbers.
    pub fn write_up(&self, roster: &Roster) -> Result<Plan, BrokenRule> {
        let berth = |stops: &[Node]| stops.iter().find_map(|stop| self.berths.get(stop));
        let mut taken: HashSet<usize> = self.berths.values().map(|berth| berth.vehicle).collect();
        let vehicles = roster.routes.iter().map_while(|route| {
            let spare = || self.numbering.vehicles(route.kind).iter().copied().find(|&vehicle| taken.insert(vehicle));
            berth(&route.nodes).map(|berth| berth.vehicle).or_else(spare)
        });
        let vehicles = vehicles.collect_vec();
        let mut plan = write_up(&self.numbering, roster, &vehicles)?;
        let routes: HashMap<usize, &Route> = vehicles.into_iter().zip(&roster.routes).collect();
        for round in &mut plan.rounds {
            let route = routes[&round.vehicle];
            let mut last = berth(&route.nodes).and(self.last_numbers.get(&round.vehicle).copied()).unwrap_or_default();
            for (trip, stops) in round.trips.iter_mut().zip(route.trips()) {
                last += usize::from(berth(stops).is_none());
                trip.number = berth(stops).map_or(last, |berth| berth.trip);
            }
        }
        Ok(plan)
    }
}

/// The earlier plan's stops in driving order, then the parts of split orders that have no vehicle.
fn carry_over(day: &Day, previous: &Precedent, refused: &HashSet<usize>) -> Vec<Carried> {
    let everything = || previous.parts().map(|(_, part)| part).chain(&previous.unplanned);
    let part_counts = everything().counts_by(|part| &part.order);
    let is_split = |past: &PastPart| part_counts[&past.order] > 1;
    let unchanged = |past: &PastPart| {
        let order =
            day.position_of(&past.order).filter(|&order| Some(day.orders[order].digest()) == past.order_digest)?;
        Some(Part { order, deliver: past.deliver, collect: past.collect, lines: past.lines.clone() })
    };
    let amended = |past: &PastPart| {
        let order = day
            .position_of(&past.order)
            .filter(|&order| day.orders[order].customer == past.customer && !is_split(past))?;
        Some(Part::all_of(order, &day.orders[order]))
    };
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
            stops.extend((!parts.is_empty()).then_some(Carried { berth: Some(Berth { vehicle, trip }), parts }));
        }
    }
    join_their_customers_stops(day, &mut stops, refused);
    stops.extend(
        adrift
            .into_iter()
            .filter(|past| is_split(past))
            .filter_map(unchanged)
            .map(|part| Carried { berth: None, parts: vec![part] }),
    );
    stops
}

/// Adds each order that is on no stop to one that its customer has on the same terms, if that vehicle holds both.
fn join_their_customers_stops(day: &Day, stops: &mut [Carried], refused: &HashSet<usize>) {
    let placed: HashSet<usize> = stops.iter().flat_map(|stop| &stop.parts).map(|part| part.order).collect();
    let by_customer = (0..stops.len()).into_group_map_by(|&stop| &day.orders[stops[stop].parts[0].order].customer);
    for (index, order) in day.orders.iter().enumerate().filter(|(index, _)| !placed.contains(index)) {
        let takes_it = |&&stop: &&usize| {
            let Carried { berth, parts } = &stops[stop];
            let host = &day.orders[parts[0].order];
            let bulk = parts
                .iter()
                .fold([order.deliver, order.collect], |[out, back], part| [out + part.deliver, back + part.collect]);
            let has_room = |berth: Berth| {
                !refused.contains(&berth.vehicle) && bulk[0].max(bulk[1]).fits(day.fleet[berth.vehicle].spec.capacity)
            };
            host.terms == order.terms && parts[0].is_all_of(host) && berth.is_some_and(has_room)
        };
        if let Some(&stop) = by_customer.get(&order.customer).and_then(|stops| stops.iter().find(takes_it)) {
            stops[stop].parts.push(Part::all_of(index, order));
            stops[stop].parts.sort_by_key(|part| part.order);
        }
    }
}

/// A warning for each trip that is on paper but no longer in the plan, since no new page will say so.
pub fn dropped_trips(day: &Day, previous: &Precedent, plan: &Plan) -> Vec<String> {
    let driven: HashSet<_> = plan.trips().map(|(round, trip)| (&day.fleet[round.vehicle].name, trip.number)).collect();
    let dropped = previous.trips.iter().filter(|trip| !driven.contains(&(&trip.vehicle, trip.number)));
    dropped
        .map(|trip| format!("{} trip {} is off; take back its card and dock sheet", trip.vehicle, trip.number))
        .collect()
}
