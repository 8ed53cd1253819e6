//! The best plan of a small day, by trying every sequence of stops on every vehicle. It shares nothing with
//! `routing` or `search`. It never cuts an order, and is exact only for days [on a grid](Scene::on_a_grid).

mod timetable;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::Scene;
use crate::model::{Load, Order, Plan, Quantity, Seconds, Vehicle};
use timetable::Roads;

/// What makes one plan better than another.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Worth {
    /// For each priority from the highest down, the units and the orders left.
    pub left: Vec<(Quantity, usize)>,
    pub parted: usize,
    pub cost: f64,
}

impl Worth {
    /// By more than a cent.
    pub fn is_worse_than(&self, other: &Self) -> bool {
        Self { cost: self.cost - 0.01, ..self.clone() } > *other
    }
}

/// The orders of one stop.
type Stop<'a> = Vec<&'a Order>;

impl Scene {
    pub fn worth_of(&self, plan: &Plan) -> Worth {
        let left_of = |order: &Order| {
            plan.unplanned.iter().find(|left| left.order == order.id).map(|left| left.deliver + left.collect)
        };
        let has_parted_pair = plan.trips().flat_map(|(_, trip)| &trip.calls).any(|call| {
            let order = &self.day.orders[call.parts[0].order];
            call.parts.len() == 1 && self.pair().is_some_and(|pair| pair.contains(&order))
        });
        let parted = usize::from(has_parted_pair && self.is_pair_servable());
        Worth { left: self.left_by_priority(left_of), parted, cost: plan.costs().total().0 }
    }

    /// Of the plans that cut no order.
    pub fn best_possible(&self) -> Worth {
        let apart = self.day.orders.iter().map(|order| vec![order]).collect_vec();
        let together = self.pair().map(|pair| [&[pair], &apart[2..]].concat());
        let (is_pair_servable, mut worths) = (self.is_pair_servable(), Vec::new());
        for stops in [apart].into_iter().chain(together) {
            for (set, cost) in self.cheapest_by_set(&stops).into_iter().enumerate().filter(|(_, cost)| cost.is_finite())
            {
                let is_left =
                    |order: &Order| (0..stops.len()).any(|stop| set >> stop & 1 == 0 && stops[stop].contains(&order));
                let left = self
                    .left_by_priority(|order| is_left(order).then(|| order.deliver.units() + order.collect.units()));
                let is_parted = is_pair_servable && stops[0].len() == 1 && set & 0b11 != 0;
                worths.push(Worth { left, parted: usize::from(is_parted), cost });
            }
        }
        worths.into_iter().reduce(|best, other| if other < best { other } else { best }).unwrap()
    }

    fn left_by_priority(&self, left_of: impl Fn(&Order) -> Option<Quantity>) -> Vec<(Quantity, usize)> {
        let mut by_priority: BTreeMap<_, (Quantity, usize)> = BTreeMap::new();
        for order in &self.day.orders {
            let (units, orders) = by_priority.entry(Reverse(order.terms.priority)).or_default();
            *units += left_of(order).unwrap_or_default();
            *orders += usize::from(left_of(order).is_some());
        }
        by_priority.into_values().collect()
    }

    /// The first two orders, if they are one customer's.
    fn pair(&self) -> Option<Stop<'_>> {
        Some(self.day.orders.iter().take(2).collect_vec()).filter(|pair| pair[0].customer == pair[1].customer)
    }

    fn is_pair_servable(&self) -> bool {
        self.pair().is_some_and(|pair| self.cheapest_by_set(&[pair])[1].is_finite())
    }

    /// For each set of stops, the least that the fleet can serve just those for.
    fn cheapest_by_set(&self, stops: &[Stop]) -> Vec<f64> {
        let (roads, sets) = (Roads::new(self, stops), 1 << stops.len());
        let mut cheapest = vec![f64::INFINITY; sets];
        cheapest[0] = 0.0;
        let mut known: Vec<(_, Vec<f64>)> = Vec::new();
        for vehicle in &self.day.fleet {
            let permitted = (0..stops.len()).filter(|&stop| may_call(vehicle, stops[stop][0])).collect_vec();
            let kind = (&vehicle.spec, permitted);
            if known.last().is_none_or(|(last, _)| *last != kind) {
                let mut duties = Duties {
                    roads: &roads,
                    vehicle,
                    permitted: &kind.1,
                    visits: Vec::new(),
                    costs: vec![f64::INFINITY; sets],
                };
                duties.extend(duties.at_the_start());
                let costs = duties.costs;
                known.push((kind, costs));
            }
            let duties = &known[known.len() - 1].1;
            for set in (0..sets).rev() {
                let parts = (1..sets).filter(|part| part & set == *part);
                cheapest[set] = parts.map(|part| cheapest[set ^ part] + duties[part]).fold(cheapest[set], f64::min);
            }
        }
        cheapest
    }
}

fn may_call(vehicle: &Vehicle, order: &Order) -> bool {
    let has_type = order.terms.vehicle_types.is_empty() || order.terms.vehicle_types.contains(&vehicle.type_name);
    has_type && order.terms.vehicle.iter().all(|name| *name == vehicle.name)
}

/// Every duty of one vehicle.
struct Duties<'a> {
    roads: &'a Roads<'a>,
    vehicle: &'a Vehicle,
    permitted: &'a [usize],
    /// Each stop by its position, and `None` for a return to the depot.
    visits: Vec<Option<usize>>,
    /// By set of stops.
    costs: Vec<f64>,
}

/// What the visits so far come to, on clear roads and without a break.
#[derive(Clone, Copy)]
struct SoFar {
    set: usize,
    trips: usize,
    km: f64,
    busy: Seconds,
    busy_on_trip: Seconds,
    earliest: Seconds,
}

impl Duties<'_> {
    fn at_the_start(&self) -> SoFar {
        let (load_time, opens) = (self.roads.load_time, self.roads.shift_of(self.vehicle).opens);
        SoFar { set: 0, trips: 1, km: 0.0, busy: load_time, busy_on_trip: Seconds::ZERO, earliest: opens + load_time }
    }

    /// Tries each next stop, and after it a return, a further trip, and a further stop.
    fn extend(&mut self, so_far: SoFar) {
        let spec = &self.vehicle.spec;
        for &stop in self.permitted.iter().filter(|&stop| so_far.set >> stop & 1 == 0) {
            let there = self.visit(so_far, Some(stop));
            self.visits.push(Some(stop));
            if let Some(there) = there.filter(|_| self.holds_last_trip()) {
                if let Some(back) = self.visit(there, None) {
                    self.visits.push(None);
                    let driving = spec.fixed_cost.0 + 1000.0 * spec.distance_rate.each * back.km;
                    let to_beat = self.costs[back.set] - driving;
                    if let Some(for_time) =
                        self.roads.cheapest_timetable(self.vehicle, &self.visits, back.busy, to_beat)
                    {
                        self.costs[back.set] = driving + for_time;
                    }
                    if back.trips < spec.max_trips {
                        let (busy, earliest) = (back.busy + self.roads.load_time, back.earliest + self.roads.load_time);
                        self.extend(SoFar {
                            trips: back.trips + 1,
                            busy,
                            busy_on_trip: Seconds::ZERO,
                            earliest,
                            ..back
                        });
                    }
                    self.visits.pop();
                }
                self.extend(there);
            }
            self.visits.pop();
        }
    }

    /// `None` if that surely breaks a rule about time.
    fn visit(&self, so_far: SoFar, next: Option<usize>) -> Option<SoFar> {
        let (spec, leg) = (&self.vehicle.spec, self.roads.leg(self.visits.last().copied().flatten(), next));
        let (mut starts, mut work) = (so_far.earliest + leg.time, Seconds::ZERO);
        if let Some(stop) = next.map(|stop| &self.roads.stops[stop]) {
            let window = stop.windows.iter().find(|window| starts <= window.closes + stop.max_late)?;
            (starts, work) = (starts.max(window.opens), stop.service);
        }
        let then = SoFar {
            set: so_far.set | next.map_or(0, |stop| 1 << stop),
            km: so_far.km + leg.distance.km(),
            busy: so_far.busy + leg.time + work,
            busy_on_trip: so_far.busy_on_trip + leg.time + work,
            earliest: starts + work,
            ..so_far
        };
        let is_short_enough = then.busy <= spec.normal_duty + spec.max_overtime && then.busy_on_trip <= spec.max_trip;
        (is_short_enough && then.earliest <= self.roads.shift_of(self.vehicle).closes).then_some(then)
    }

    fn holds_last_trip(&self) -> bool {
        let trip = self.visits.rsplit(Option::is_none).next().unwrap_or_default();
        let stops = || trip.iter().flatten().map(|&stop| &self.roads.stops[stop]);
        let mut on_board: Load = stops().map(|stop| stop.deliver).sum();
        let capacity = self.vehicle.spec.capacity;
        on_board.fits(capacity)
            && stops().all(|stop| {
                on_board += stop.collect - stop.deliver;
                on_board.fits(capacity)
            })
    }
}
