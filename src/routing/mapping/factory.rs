//! Making stops of a day's goods, and problems of those stops.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use smallvec::smallvec;

use super::classes::{base_ids, interchangeable_vehicles, vehicle_class};
use super::cutting::{Cutter, Packing, Room};
use crate::model::{ANYWHERE, Base, Day, Money, Order, Part, Point, Rate, Seconds, Vehicle};
use crate::routing::eval::evaluator::Evaluator;
use crate::routing::problem::Problem;
use crate::routing::problem::class::{ClassId, VehicleClass};
use crate::routing::problem::node::{DEPOT, Node};
use crate::routing::problem::stop::{Goods, Lock, Stop};
use crate::routing::problem::timing::Conditions;
use crate::routing::rules::access::may_serve;
use crate::routing::rules::preferences::PreferenceCosts;
use crate::travel::{Travel, Zone};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BundleId(usize);

/// A customer's orders on equal terms. Only the goods of one bundle can share a stop.
pub struct Bundle {
    /// Positions in the day, sorted.
    pub orders: Vec<usize>,
    /// Whether one vehicle, with nothing else to do, could serve them all at one stop.
    pub is_servable_together: bool,
    /// By class, whether it may call.
    access: Arc<[bool]>,
    rank: usize,
}

pub struct StopFactory<'d> {
    pub day: &'d Day,
    conditions: Conditions,
    bases: Vec<Stop>,
    pub classes: Vec<VehicleClass>,
    /// By class, positions in the fleet.
    pub vehicles: Vec<Vec<usize>>,
    /// The highest priority first, and locked ones before all.
    pub bundles: Vec<Bundle>,
    /// By order.
    bundle_ids: Vec<BundleId>,
    is_servable_whole: Vec<bool>,
}

impl<'d> StopFactory<'d> {
    pub fn new(day: &'d Day, travel: Travel) -> Self {
        let (ids, vehicles) = (base_ids(day), interchangeable_vehicles(day, &travel));
        let bases = ids.iter().map(|id| base(day, &travel, id)).collect();
        let classes = vehicles.iter().map(|members| vehicle_class(day, &travel, &ids, members)).collect();
        let bundles = bundles_of(day, &travel, &vehicles);
        let conditions = Conditions { travel: Arc::new(travel), uncertainty: day.uncertainty };
        let mut bundle_ids = vec![BundleId(0); day.orders.len()];
        for (id, bundle) in bundles.iter().enumerate() {
            bundle.orders.iter().for_each(|&order| bundle_ids[order] = BundleId(id));
        }
        let mut factory =
            Self { day, conditions, bases, classes, vehicles, bundles, bundle_ids, is_servable_whole: Vec::new() };
        let is_servable_whole = |order| factory.is_servable_alone(&factory.whole(&[order]));
        factory.is_servable_whole = (0..day.orders.len()).map(is_servable_whole).collect();
        for id in 0..factory.bundles.len() {
            factory.bundles[id].is_servable_together = match &factory.bundles[id].orders[..] {
                &[only] => factory.is_servable_whole[only],
                several => factory.is_servable_alone(&factory.whole(several)),
            };
        }
        factory
    }

    pub fn whole(&self, orders: &[usize]) -> Vec<Part> {
        orders.iter().map(|&order| Part::all_of(order, &self.day.orders[order])).collect()
    }

    pub fn bundle_id(&self, order: usize) -> BundleId {
        self.bundle_ids[order]
    }

    pub fn bundle(&self, id: BundleId) -> &Bundle {
        &self.bundles[id.0]
    }

    /// `None` for an order that must stay whole: one that some vehicle could serve so, or that is a single piece.
    pub fn cutter(&self, position: usize) -> Option<Cutter<'d>> {
        let cutter = Cutter { position, order: &self.day.orders[position] };
        (!self.is_servable_whole[position] && cutter.is_divisible() && !self.is_locked_whole(position))
            .then_some(cutter)
    }

    /// A lock cuts only an order that no vehicle holds, and only if it leaves that several trips.
    fn is_locked_whole(&self, position: usize) -> bool {
        let order = &self.day.orders[position];
        let is_held =
            |vehicle: &Vehicle| vehicle.available && order.deliver.max(order.collect).fits(vehicle.spec.capacity);
        let has_one_trip = |class: ClassId| !self.classes[class.0].may_make(2);
        order.terms.lock.as_ref().is_some_and(|lock| {
            lock.trip.is_some() || self.permitted(position).all(has_one_trip) || self.day.fleet.iter().any(is_held)
        })
    }

    /// The classes that may call for `order`.
    pub fn permitted(&self, order: usize) -> impl Iterator<Item = ClassId> + Clone {
        self.bundle(self.bundle_id(order)).access.iter().positions(|&may| may).map(ClassId)
    }

    pub fn empty_room(&self, class: ClassId) -> Room {
        Room::of_empty(self.classes[class.0].spec.capacity)
    }

    pub fn is_servable_alone(&self, goods: &[Part]) -> bool {
        self.permitted(goods[0].order).any(|class| self.serves_alone(class, goods))
    }

    /// Whether a vehicle of a permitted class could serve `goods` at one stop, with nothing else to do.
    pub fn serves_alone(&self, class: ClassId, goods: &[Part]) -> bool {
        self.empty_room(class).holds(goods) && {
            let stop = Stop { access: None, class_costs: None, ..self.stop(goods) };
            let (bases, mut class) = self.with_only_its_bases(class);
            if stop.ready > Seconds::ZERO && class.may_make(2) {
                // It could go on a later trip than the one that is loaded the day before.
                (class.spec.is_preloaded, class.start) = (false, class.loading_place);
            }
            let problem = Problem::new(bases, vec![stop], vec![class], self.conditions.clone());
            Evaluator::new(&problem).feasible_cost(ClassId(0), &[DEPOT, problem.nth_stop(0), DEPOT]).is_some()
        }
    }

    /// For a problem that is as small as can be.
    fn with_only_its_bases(&self, class: ClassId) -> (Vec<Stop>, VehicleClass) {
        let (mut class, mut bases) = (self.classes[class.0].clone(), Vec::new());
        for base in [&mut class.origin, &mut class.start, &mut class.loading_place, &mut class.end] {
            bases.extend((!bases.contains(base)).then_some(*base));
            *base = Node::base(bases.iter().take_while(|other| *other != base).count());
        }
        (bases.iter().map(|base| self.bases[base.index()].clone()).collect(), class)
    }

    /// Takes from `goods`, in their sequence, what `room` holds and what `fits` at one stop.
    pub fn fill(
        &self,
        goods: &mut Vec<Part>,
        mut room: Room,
        packing: Packing,
        mut fits: impl FnMut(&[Part]) -> bool,
    ) -> Vec<Part> {
        if goods.len() > 1 && room.holds(goods) && fits(goods) {
            return std::mem::take(goods);
        }
        let mut taken: Vec<Part> = Vec::new();
        goods.retain_mut(|part| {
            let mut fits_too = |more: &Part| fits(&[&taken[..], std::slice::from_ref(more)].concat());
            let is_taken_whole = room.holds(std::slice::from_ref(part)) && fits_too(part);
            let share = match self.cutter(part.order) {
                _ if is_taken_whole => Some(part.clone()),
                Some(cutter) => cutter
                    .largest_share(part, room, packing, fits_too)
                    .inspect(|share| *part = cutter.rest(part, share)),
                None => None,
            };
            let Some(share) = share else { return true };
            room = room.less(share.deliver, share.collect);
            taken.push(share);
            !is_taken_whole && !part.is_empty()
        });
        taken
    }

    /// One part for each order, sorted.
    pub fn joined<'a>(&self, parts: impl Iterator<Item = &'a Part>) -> Vec<Part> {
        let sorted = parts.sorted_by_key(|part| part.order).collect_vec();
        let join = |parts: &[&Part]| match parts {
            [only] => (*only).clone(),
            _ => Cutter { position: parts[0].order, order: &self.day.orders[parts[0].order] }.join(parts),
        };
        sorted.chunk_by(|a, b| a.order == b.order).map(join).collect()
    }

    /// A shared stop takes the longest service and the strictest lateness limit, and each order's lateness is paid.
    pub fn stop(&self, parts: &[Part]) -> Stop {
        let (day, travel) = (self.day, &self.conditions.travel);
        let orders = || parts.iter().map(|part| &day.orders[part.order]);
        let (first, bundle) = (&day.orders[parts[0].order], self.bundle(self.bundle_id(parts[0].order)));
        debug_assert!(parts.iter().map(|part| self.bundle_id(part.order)).all_equal());
        let (site, zone) = (travel.site(&first.customer, first.place), travel.congestion.zone(&first.zone));
        let (windows, hours) = (&first.terms.windows, day.depot.widest_hours());
        let amounts = |name: &String| parts.iter().map(|part| day.orders[part.order].amounts_in(name, part)).sum();
        let mut stop = Stop {
            deliver: parts.iter().map(|part| part.deliver).sum(),
            collect: parts.iter().map(|part| part.collect).sum(),
            ready: first.terms.ready,
            windows: if windows.is_empty() { smallvec![hours] } else { windows.as_slice().into() },
            max_late: orders().map(|order| order.max_late).min().unwrap_or_default(),
            late_rate: Rate::new(orders().map(|order| order.late_rate.each).sum()),
            access: bundle.access.contains(&false).then(|| Arc::clone(&bundle.access)),
            lock: first
                .terms
                .lock
                .as_ref()
                .map(|lock| Lock { trip: lock.trip.map(|trip| trip as u16), turn: lock.turn }),
            class_costs: self.preference_costs(orders()),
            sequence: first.terms.sequence,
            goods: Goods::of(&first.terms.goods, &day.depot),
            measures: orders()
                .any(|order| !order.measures.is_empty())
                .then(|| day.depot.measures.iter().map(amounts).collect()),
            is_placeholder: first.is_placeholder,
            rank: bundle.rank,
            orders: parts.iter().map(|part| part.order as u32).collect(),
            has_share: parts.iter().zip(orders()).any(|(part, order)| !part.is_all_of(order)),
            ..Stop::at(site, zone, first.place.seen_from(day.depot.place))
        };
        if stop.windows[0].closes >= hours.closes {
            // It cannot be late, and a day without lateness is quicker to search.
            stop.max_late = Seconds::ZERO;
        }
        let longest = orders().map(|order| order.service_minutes).fold(0.0, f64::max);
        let handling = 60.0 * day.depot.minutes_per_unit * stop.units_handled().to_units();
        stop.service = Seconds((60.0 * longest + handling).round() as i64);
        stop
    }

    /// With the whole fleet.
    pub fn problem(&self, stops: Vec<Stop>) -> Problem {
        Problem::new(self.bases.clone(), stops, self.classes.clone(), self.conditions.clone())
    }

    /// With `counts` vehicles of each class.
    pub fn problem_for(&self, stops: Vec<Stop>, counts: &[usize]) -> Problem {
        let classes = self.classes.iter().zip_eq(counts).map(|(class, &count)| VehicleClass { count, ..class.clone() });
        Problem::new(self.bases.clone(), stops, classes.collect(), self.conditions.clone())
    }

    /// By class. `None` if it costs nothing on any.
    fn preference_costs<'a>(&'a self, orders: impl Iterator<Item = &'a Order> + Clone) -> Option<Arc<[Money]>> {
        let (day, preferences) = (self.day, &self.day.depot.preferences);
        if preferences.usual_cost == Money::ZERO && preferences.territory_cost.is_none() {
            return None;
        }
        let cost = |members: &Vec<usize>| PreferenceCosts::of_stop(preferences, &day.fleet[members[0]], orders.clone());
        let costs: Arc<[Money]> = self.vehicles.iter().map(|members| cost(members).total()).collect();
        costs.iter().any(|&cost| cost > Money::ZERO).then_some(costs)
    }
}

fn base(day: &Day, travel: &Travel, id: &str) -> Stop {
    if id == ANYWHERE {
        return Stop::at(travel.anywhere(), Zone::default(), Point::default());
    }
    let Base { id, place, zone, .. } = day.depot.base(id);
    Stop::at(travel.site(&id, place), travel.congestion.zone(&zone), place.seen_from(day.depot.place))
}

/// None is yet known to be servable together.
fn bundles_of(day: &Day, travel: &Travel, vehicles: &[Vec<usize>]) -> Vec<Bundle> {
    let mut alike: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (position, order) in day.orders.iter().enumerate() {
        let priority = (order.terms.lock.is_some(), order.terms.priority);
        alike.entry((Reverse(priority), &order.customer, &order.terms)).or_default().push(position);
    }
    let priorities = alike.keys().map(|&(priority, ..)| priority).dedup().collect_vec();
    // Bundles with the same access share one table, which then stays in the processor's cache.
    let mut tables: BTreeMap<Vec<bool>, Arc<[bool]>> = BTreeMap::new();
    let bundle = |((priority, ..), orders): ((Reverse<_>, _, _), Vec<usize>)| {
        let access = vehicles
            .iter()
            .map(|members| may_serve(&day.depot, travel, &day.fleet[members[0]], &day.orders[orders[0]]))
            .collect();
        let access = Arc::clone(tables.entry(access).or_insert_with_key(|table| table.as_slice().into()));
        Bundle {
            orders,
            is_servable_together: false,
            access,
            rank: priorities.partition_point(|&other| other < priority),
        }
    };
    alike.into_iter().map(bundle).collect()
}
