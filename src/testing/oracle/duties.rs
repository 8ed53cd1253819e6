//! Every duty of one vehicle.

use itertools::Itertools;

use super::docks::Slots;
use super::roads::{At, Roads};
use super::{Priced, Stop};
use crate::model::{Load, Metres, Order, Part, Seconds, Sequence, Vehicle};
use crate::testing::Scene;

/// For each set of stops, the least that `vehicle` can serve just those for. `calls` has what the preferences charge
/// for each stop, or `None` if the vehicle may not call. It does not load when it is `barred`.
pub fn cheapest_by_set(
    scene: &Scene,
    vehicle: &Vehicle,
    stops: &[Stop],
    calls: &[Option<f64>],
    barred: Slots,
) -> Vec<Priced> {
    let (roads, costs) = (Roads::new(scene, vehicle, stops), vec![Priced::NONE; 1 << stops.len()]);
    let (at, load_time) = roads.first_loading();
    let approach = roads.leg(At::Start, at);
    let busy = approach.time + load_time;
    let (distance, earliest) = (approach.distance, roads.shift().opens + busy);
    let mut duties = Duties { roads, vehicle, stops, calls, barred, visits: Vec::new(), costs };
    duties.extend(SoFar { at, set: 0, trips: 1, distance, dislike: 0.0, busy, busy_on_trip: Seconds::ZERO, earliest });
    duties.costs
}

struct Duties<'a> {
    roads: Roads<'a>,
    vehicle: &'a Vehicle,
    stops: &'a [Stop<'a>],
    calls: &'a [Option<f64>],
    barred: Slots,
    /// Each stop by its position, and `None` for the end of a trip.
    visits: Vec<Option<usize>>,
    /// By set of stops.
    costs: Vec<Priced>,
}

/// What the visits so far come to, on clear roads and without a break.
#[derive(Clone, Copy)]
struct SoFar {
    at: At,
    set: usize,
    trips: usize,
    distance: Metres,
    dislike: f64,
    busy: Seconds,
    busy_on_trip: Seconds,
    earliest: Seconds,
}

impl Duties<'_> {
    /// Tries each next stop, and after it the end, a further trip, and a further stop.
    fn extend(&mut self, so_far: SoFar) {
        for stop in (0..self.stops.len()).filter(|&stop| so_far.set >> stop & 1 == 0) {
            let Some(dislike) = self.calls[stop] else { continue };
            let Some(there) = self.visit(so_far, At::Stop(stop)) else { continue };
            let there = SoFar { set: there.set | 1 << stop, dislike: there.dislike + dislike, ..there };
            self.visits.push(Some(stop));
            if self.may_make_last_trip(there) {
                self.visits.push(None);
                self.end(there);
                self.reload(there);
                self.visits.pop();
                self.extend(there);
            }
            self.visits.pop();
        }
    }

    fn end(&mut self, there: SoFar) {
        let (spec, Some(back)) = (&self.vehicle.spec, self.visit(there, At::End)) else { return };
        let driving = spec.fixed_cost.0 + (spec.distance_rate * back.distance).0 + back.dislike;
        if let Some(for_time) =
            self.roads.cheapest_timetable(&self.visits, back.busy, self.barred, self.costs[back.set].cost - driving)
        {
            self.costs[back.set] = Priced { cost: driving + for_time.cost, ..for_time };
        }
    }

    fn reload(&mut self, there: SoFar) {
        if let Some(back) = self.visit(there, At::Depot).filter(|back| back.trips < self.vehicle.spec.max_trips) {
            let (busy, earliest) = (back.busy + self.roads.load_time, back.earliest + self.roads.load_time);
            self.extend(SoFar { trips: back.trips + 1, busy, busy_on_trip: Seconds::ZERO, earliest, ..back });
        }
    }

    /// `None` if that surely breaks a rule about time or distance.
    fn visit(&self, so_far: SoFar, next: At) -> Option<SoFar> {
        let (spec, leg) = (&self.vehicle.spec, self.roads.leg(so_far.at, next));
        let (mut starts, mut work) = (so_far.earliest + leg.time, Seconds::ZERO);
        if let At::Stop(stop) = next {
            let stop = &self.roads.stops[stop];
            let window = stop.windows.iter().find(|window| starts <= window.closes + stop.max_late)?;
            (starts, work) = (starts.max(window.opens), stop.service);
        }
        let then = SoFar {
            at: next,
            distance: so_far.distance + leg.distance,
            busy: so_far.busy + leg.time + work,
            busy_on_trip: so_far.busy_on_trip + leg.time + work,
            earliest: starts + work,
            ..so_far
        };
        let is_short_enough = then.busy <= spec.normal_duty + spec.max_overtime && then.busy_on_trip <= spec.max_trip;
        (is_short_enough && then.distance <= spec.max_distance && then.earliest <= self.roads.shift().closes)
            .then_some(then)
    }

    fn parts_of(&self, trip: &[Option<usize>]) -> Vec<Vec<Part>> {
        let whole = |order: &&Order| Part::all_of(self.roads.scene.day.position_of(&order.id).unwrap(), order);
        trip.iter().flatten().map(|&stop| self.stops[stop].iter().map(whole).collect()).collect()
    }

    fn may_make_last_trip(&self, so_far: SoFar) -> bool {
        let (spec, trip) = (&self.vehicle.spec, self.visits.rsplit(Option::is_none).next().unwrap_or_default());
        let stops = || trip.iter().flatten().map(|&stop| &self.roads.stops[stop]);
        let mut on_board: Load = stops().map(|stop| stop.deliver).sum();
        let is_held = on_board.fits(spec.capacity)
            && stops().all(|stop| {
                on_board += stop.collect - stop.deliver;
                on_board.fits(spec.capacity)
            });
        is_held && {
            let orders = trip.iter().flatten().flat_map(|&stop| self.stops[stop].iter().copied()).collect_vec();
            let ranks = [Some(Sequence::First), None, Some(Sequence::Last)];
            let is_preloaded = spec.is_preloaded && so_far.trips == 1;
            so_far.set.count_ones() as usize <= spec.max_stops
                && orders.iter().map(|order| ranks.iter().position(|&rank| rank == order.terms.sequence)).is_sorted()
                && !self.roads.scene.mixes(&orders)
                && (spec.max_measures.is_empty() || self.roads.scene.holds_pallets(self.vehicle, &self.parts_of(trip)))
                && !(is_preloaded && stops().any(|stop| stop.ready > Seconds::ZERO))
        }
    }
}
