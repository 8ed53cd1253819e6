//! The day as the search sees it. Each order has its latest edit as a lock, and an order whose parts are locked
//! apart is several orders.

use std::collections::{BTreeMap, HashMap, HashSet};

use itertools::Itertools;

use crate::model::{Breach, Day, Edit, Lock, Order, Part, PastPart, PastTrip, Plan, PlanSnapshot};
use crate::planner::recall;
use crate::planner::shares::{TripRoom, share_out};
use crate::routing::too_many_trips;
use crate::travel::Travel;

/// What edits are judged against.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub day: &'a Day,
    pub travel: &'a Travel,
    /// The last plan, or an empty one.
    pub known: &'a PlanSnapshot,
    pub issued: Option<&'a PlanSnapshot>,
    pub is_final: bool,
    pub heeds_force: bool,
}

/// An order's number, and [`Edit::nth_file`].
pub type Refused<'a> = HashSet<(&'a str, usize)>;

pub struct LockedDay<'a> {
    pub setting: Setting<'a>,
    pub day: Day,
    /// By an order's id in `day`, the row that locks it.
    pub edits: HashMap<String, &'a Edit>,
    /// Rows for orders that earlier rows of their file have taken already.
    pub surplus: Vec<&'a Edit>,
    /// [`Setting::known`], in these terms.
    pub known: PlanSnapshot,
}

impl<'a> Setting<'a> {
    /// The trips that have begun, each with the order that stands for it.
    pub fn begun(self) -> impl Iterator<Item = (&'a PastTrip, &'a Order)> {
        let stand_in =
            move |trip: &PastTrip| self.day.order(trip.orders().next()?).filter(|order| order.is_placeholder);
        self.known.trips.iter().filter_map(move |trip| Some((trip, stand_in(trip)?)))
    }

    /// Whether a lock names a trip that has begun, or one before that.
    pub fn is_past(self, lock: &Lock) -> bool {
        lock.trip
            .is_some_and(|number| self.begun().any(|(trip, _)| trip.vehicle == lock.vehicle && trip.number >= number))
    }

    /// Whether a lock's trip comes after as many as its vehicle may make. Numbers that are off do not count.
    pub fn too_many_trips(self, lock: &Lock) -> Option<Breach> {
        let (number, vehicle) = (lock.trip?, &self.day.fleet[self.day.position_of_vehicle(&lock.vehicle)?]);
        let printed = self.issued.iter().flat_map(|plan| &plan.trips).filter(|trip| trip.vehicle == vehicle.name);
        let off = self.issued.and_then(|plan| plan.used_numbers.get(&vehicle.name)).copied();
        let highest = printed.clone().map(|trip| trip.number).chain(off).max().unwrap_or_default();
        let before = printed.filter(|trip| trip.number < number).count() + (number - 1).saturating_sub(highest);
        too_many_trips(&vehicle.name, before + 1, vehicle.spec.max_trips)
    }
}

impl<'a> LockedDay<'a> {
    pub fn new(setting: Setting<'a>, refused: &Refused) -> Self {
        let original = setting.day;
        let day = Day {
            orders: Vec::new(),
            refused: original.refused.clone(),
            ..original.with(Vec::new(), original.fleet.clone())
        };
        let mut locked =
            Self { setting, day, edits: HashMap::new(), surplus: Vec::new(), known: PlanSnapshot::default() };
        let standing = original.edits.iter().filter(|edit| !refused.contains(&(edit.order.as_str(), edit.nth_file)));
        let by_order = standing.into_group_map_by(|edit| &edit.order);
        for (position, order) in original.orders.iter().enumerate() {
            match by_order.get(&order.id) {
                Some(rows) => locked.add_edited(position, &rows.iter().copied().max_set_by_key(|row| row.nth_file)),
                None => locked.day.orders.push(order.clone()),
            }
        }
        locked.day.orders.sort_by(|a, b| a.id.cmp(&b.id));
        locked.lock_begun_trips();
        locked.allow_forced_trips();
        locked.known = locked.translate(setting.known);
        locked
    }

    fn add_edited(&mut self, position: usize, rows: &[&'a Edit]) {
        let Setting { day, travel, known, .. } = self.setting;
        let mut order = day.orders[position].clone();
        order.terms.vehicle.take_if(|_| order.round.is_some());
        // The parts that are on the road are not in this day.
        let is_open =
            |row: &&Edit| row.lock.as_ref().is_some_and(|lock| rows.len() == 1 || !self.setting.is_past(lock));
        let open = rows.iter().copied().filter(is_open).collect_vec();
        let room = |row: &Edit| {
            room_beside_locks(day, row).unwrap_or(TripRoom { load: order.deliver, measures: BTreeMap::new() })
        };
        let has_shares = open.iter().any(|row| row.share.is_some_and(|share| share.deliver < order.deliver.units()));
        let is_own = |part: &&PastPart| part.order == order.id && recall::unchanged(day, part).is_some();
        let earlier =
            if has_shares { known.parts().map(|(_, part)| part).filter(is_own).collect() } else { Vec::new() };
        let shared = share_out(day, travel, position, &open, room, &earlier);
        let goods = |part: &Part| match part.is_all_of(&order) {
            true => order.clone(),
            false => order.cut_down_to(part.deliver, part.collect, part.lines.iter()),
        };
        for (nth, (row, part)) in shared.parts.into_iter().enumerate() {
            let mut own = if part.is_all_of(&order) { goods(&part) } else { goods(&part).into_nth_part(nth) };
            own.terms.lock.clone_from(&row.lock);
            self.edits.insert(own.id.clone(), row);
            self.day.orders.push(own);
        }
        self.day.orders.extend(shared.rest.as_ref().map(goods));
        self.surplus.extend(shared.surplus);
    }

    /// On a vehicle that has locks, so that they are judged with the work that it has done.
    fn lock_begun_trips(&mut self) {
        let vehicles: HashSet<&String> =
            self.edits.values().filter_map(|edit| Some(&edit.lock.as_ref()?.vehicle)).collect();
        for (trip, order) in self.setting.begun().filter(|(trip, _)| vehicles.contains(&trip.vehicle)) {
            let lock = Lock { trip: Some(trip.number), ..Lock::to_vehicle(&trip.vehicle) };
            self.day
                .position_of(&order.id)
                .into_iter()
                .for_each(|at| self.day.orders[at].terms.lock = Some(lock.clone()));
        }
    }

    /// A trip that is forced beyond `max_trips` must not cost the vehicle its others.
    fn allow_forced_trips(&mut self) {
        let setting = self.setting;
        let forced = self.edits.values().filter(|edit| edit.is_forced && setting.heeds_force);
        for lock in forced.filter_map(|edit| edit.lock.as_ref()) {
            if let Some((breach, at)) = setting.too_many_trips(lock).zip(self.day.position_of_vehicle(&lock.vehicle)) {
                let (usual, own) = (setting.day.fleet[at].spec.max_trips, &mut self.day.fleet[at].spec.max_trips);
                *own = (usual + breach.excess as usize).max(*own);
            }
        }
    }

    /// Lists what [`Self::allow_forced_trips`] has let a plan break.
    pub fn add_extra_trips(&self, plan: &mut Plan) {
        for duty in &mut plan.duties {
            let (vehicle, trips) = (&self.setting.day.fleet[duty.vehicle], duty.trips.len());
            let breaches = &mut duty.trips[trips - 1].breaches;
            if let Some(breach) = too_many_trips(&vehicle.name, trips, vehicle.spec.max_trips) {
                breaches.retain(|other| other.rule != breach.rule);
                breaches.push(breach);
            }
        }
    }

    /// The locked orders, by the name of their vehicle.
    pub fn by_vehicle(&self) -> BTreeMap<&str, Vec<&Order>> {
        let locked =
            self.day.orders.iter().filter_map(|order| Some((order.terms.lock.as_ref()?.vehicle.as_str(), order)));
        locked.into_group_map().into_iter().collect()
    }

    pub fn edit_of(&self, order: &Order) -> Option<&'a Edit> {
        self.edits.get(&order.id).copied()
    }

    /// A plan of the true day as one of this day. No order seems amended for being edited.
    pub fn translate(&self, plan: &PlanSnapshot) -> PlanSnapshot {
        let parts = self.day.orders.iter().filter(|order| order.id != order.number());
        let mut apart = parts.into_group_map_by(|order| order.number().to_owned());
        let mut translate = |part: &mut PastPart, trip: Option<(&str, usize)>| {
            if let Some(orders) = apart.get_mut(&part.order) {
                let is_there = |order: &&Order| {
                    order
                        .terms
                        .lock
                        .as_ref()
                        .zip(trip)
                        .is_some_and(|(lock, (vehicle, trip))| lock.admits(vehicle, trip))
                };
                return orders
                    .iter()
                    .position(is_there)
                    .map(|at| *part = PastPart::all_of(orders.remove(at)))
                    .is_some();
            }
            if recall::unchanged(self.setting.day, part).is_some() {
                part.order_digest = self.day.order(&part.order).map(Order::digest);
            }
            true
        };
        let mut plan = plan.clone();
        for PastTrip { vehicle, number, stops, timed } in &mut plan.trips {
            *timed = None;
            stops.iter_mut().for_each(|stop| stop.retain_mut(|part| translate(part, Some((vehicle, *number)))));
            stops.retain(|stop| !stop.is_empty());
        }
        plan.unplanned.retain_mut(|part| translate(part, None));
        plan
    }
}

/// Of a row's trip. The whole orders that its file puts there too take their share of each measure. `None` if the fleet
/// lacks its vehicle.
fn room_beside_locks(day: &Day, row: &Edit) -> Option<TripRoom> {
    let lock = row.lock.as_ref()?;
    let vehicle = &day.fleet[day.position_of_vehicle(&lock.vehicle)?];
    let mut room = TripRoom::of_empty(vehicle);
    if room.measures.is_empty() {
        return Some(room);
    }
    let is_beside = |other: &&Edit| {
        let is_there = |own: &Lock| (&own.vehicle, own.trip) == (&lock.vehicle, lock.trip) && lock.trip.is_some();
        other.nth_file == row.nth_file && other.order != row.order && other.lock.as_ref().is_some_and(is_there)
    };
    for other in day.edits.iter().filter(is_beside) {
        let Some(position) = day.position_of(&other.order) else { continue };
        let order = &day.orders[position];
        if other.share.is_none_or(|share| share.deliver >= order.deliver.units()) {
            room.fill(order, &Part::all_of(position, order));
        }
    }
    Some(TripRoom { load: vehicle.spec.capacity, ..room })
}
