//! What to say of an edit that cannot hold: the rule, the amount, and the nearest thing that would work.

use itertools::Itertools;

use super::locked_day::LockedDay;
use super::skeleton::Skeleton;
use super::vetting::{Refusal, Vetted};
use crate::intake::lines_in_words;
use crate::model::{Day, Edit, Lock, Notice, Order, Origin, Plan, Progress, Trip, Turn, some_of};

/// Of other vehicles, and of orders that might make room.
const MOST_TRIED: usize = 8;
/// Further refusals get no suggestion, which takes a search.
const MOST_ADVISED: usize = 10;
const MOST_BREACHES: usize = 4;

pub fn notices(vetted: &Vetted) -> Vec<Notice> {
    let locked = &vetted.locked;
    let rows = vetted.refusals.iter().flat_map(|refusal| &refusal.rows);
    let newest = rows.map(|(edit, _)| (&edit.order, edit.nth_file)).into_grouping_map().max();
    let is_news = |refusal: &&Refusal| {
        let mut edits = refusal.rows.iter().map(|(edit, _)| edit).filter(|edit| newest[&edit.order] == edit.nth_file);
        // A pin to a vehicle that is off is told with the orders that it leaves behind.
        edits.next().is_some_and(|edit| refusal.can_be_forced || edit.origin != Origin::Round)
    };
    let refusals = vetted
        .refusals
        .iter()
        .filter(is_news)
        .enumerate()
        .map(|(nth, refusal)| refusal.notice(locked, nth < MOST_ADVISED));
    let surplus = locked.surplus.iter().map(|edit| Notice {
        key: format!("surplus {} {} {}", edit.nth_file, edit.line, edit.order),
        text: format!(
            "{}, line {}: order {} is on an earlier row already, so this row is not used.",
            edit.file, edit.line, edit.order
        ),
    });
    let amended =
        vetted.skeletons.iter().filter_map(|(&vehicle, skeleton)| amended_since_forced(locked, vehicle, skeleton));
    refusals.chain(surplus).chain(amended).collect()
}

/// The force still holds, but whoever gave it has not seen what it breaks now.
fn amended_since_forced(locked: &LockedDay, vehicle: usize, skeleton: &Skeleton) -> Option<Notice> {
    let orders = skeleton.trips.iter().flatten().flatten().map(|part| &locked.day.orders[part.order]);
    let edits = orders.filter_map(|order| locked.edit_of(order)).collect_vec();
    let forced = edits.iter().filter(|edit| edit.is_forced).max_by_key(|edit| edit.nth_file)?;
    let amended =
        edits.iter().filter(|edit| edit.is_amended && edit.nth_file == forced.nth_file).map(|edit| &edit.order);
    let (orders, rules) = (some_of(amended.unique()), skeleton.breaches.iter().take(MOST_BREACHES).join("; "));
    let text = format!(
        "{} forces {}, and these orders have been amended since: {orders}. It now breaks {rules}. If that is too much, \
         move or unlock an order.",
        forced.file, locked.day.fleet[vehicle].name
    );
    (!orders.is_empty() && !rules.is_empty()).then(|| Notice { key: text.clone(), text })
}

/// About the edits that would move an order which is loaded already.
pub fn too_late(day: &Day, plan: &Plan) -> Vec<Notice> {
    let edits = day.edits.iter().filter(|edit| edit.origin != Origin::Round).into_group_map_by(|edit| &edit.order);
    let trips = || plan.trips().map(|(duty, trip)| (&day.fleet[duty.vehicle].name, trip));
    let places =
        trips().flat_map(|(name, trip)| trip.parts().map(move |part| (&day.orders[part.order].id, (name, trip))));
    let notice = |(order, places): (&String, Vec<_>)| {
        let edit = edits.get(order)?.last()?;
        let (lock, &[(name, trip)]): (_, &[(&String, &Trip); 1]) = (edit.lock.as_ref()?, places[..].try_into().ok()?);
        let text = format!(
            "{}, line {}: order {order} cannot go to {lock}, as it is loaded on {name} trip {} already.",
            edit.file, edit.line, trip.number
        );
        (trip.progress != Progress::Planned && !lock.admits(name, trip.number))
            .then(|| Notice { key: key(edit, [order]), text })
    };
    let resequenced = |(name, trip): (&String, &Trip)| {
        let turns = trip.parts().filter_map(|part| {
            let edit = edits.get(&day.orders[part.order].id)?.last()?;
            Some((edit.lock.as_ref().filter(|lock| lock.admits(name, trip.number))?.turn?, edit))
        });
        let (_, (_, edit)) = turns.tuple_windows().find(|(earlier, later)| earlier.0 > later.0)?;
        let (file, number) = (&edit.file, trip.number);
        let text = format!(
            "{file}: the stops of {name} trip {number} stay as on its card, as it is loaded already. Tell the driver."
        );
        Some(Notice { key: format!("refused {} {name} {number}", edit.nth_file), text })
    };
    let resequenced = trips().filter(|(_, trip)| trip.progress != Progress::Planned).filter_map(resequenced);
    let moved = places.into_group_map().into_iter().filter_map(notice);
    moved.chain(resequenced).sorted_by(|a, b| a.text.cmp(&b.text)).collect()
}

fn key<'a>(edit: &Edit, orders: impl IntoIterator<Item = &'a String>) -> String {
    format!("refused {} {}", edit.nth_file, orders.into_iter().join(" "))
}

impl Refusal<'_> {
    fn notice(&self, locked: &LockedDay, is_advised: bool) -> Notice {
        let (first, orders) = (self.rows[0].0, self.rows.iter().map(|(edit, _)| &edit.order).unique().collect_vec());
        let subject = format!("order{} {}", if orders.len() == 1 { "" } else { "s" }, some_of(&orders));
        let locks = || self.rows.iter().filter_map(|(edit, _)| edit.lock.as_ref());
        let place = locks().all_equal_value().map_or_else(|_| format!("{} as asked", self.vehicle()), Lock::to_string);
        let rules = self.breaches.iter().take(MOST_BREACHES).join("; ");
        let mut text = if first.origin == Origin::Round {
            format!("{}: {subject} cannot go to {place} today, and only the pin holds. {rules}.", first.file)
        } else {
            let lines = lines_in_words(&self.rows.iter().map(|(edit, _)| edit.line).sorted().dedup().collect_vec());
            format!("{}, {lines}: {subject} cannot go to {place}. {rules}.", first.file)
        };
        let is_of_a_round = |order: &Order| locked.edit_of(order).is_some_and(|edit| edit.origin == Origin::Round);
        if first.origin != Origin::Round && self.beside.iter().any(is_of_a_round) {
            text += " That is with its regular round, from the customer file.";
        }
        let options = if is_advised { self.options(locked) } else { Vec::new() };
        if !options.is_empty() {
            text += &format!(" It would work {}.", options.join(", or "));
        }
        if self.can_be_forced {
            let again = if first.origin == Origin::Round { "drop an edit" } else { "drop it again" };
            text += &format!(" To have it all the same, {again} with yes in a column named force.");
        }
        Notice { key: key(first, orders), text }
    }

    fn vehicle(&self) -> &str {
        self.rows[0].1.terms.only_vehicle().map_or("", String::as_str)
    }

    fn options(&self, locked: &LockedDay) -> Vec<String> {
        let own = locked.day.position_of_vehicle(self.vehicle()).filter(|_| self.can_be_forced);
        let has_a_trip_too_many =
            self.beside.is_empty() && self.breaches.iter().any(|breach| breach.rule == "max_trips");
        let beside = match has_a_trip_too_many {
            true => locked.by_vehicle().remove(self.vehicle()).unwrap_or_default(),
            false => self.beside.iter().collect(),
        };
        let on_own = own.into_iter().flat_map(|own| {
            [
                self.with_less_locked(locked, own, &beside),
                self.with_room_made(locked, own).filter(|_| !has_a_trip_too_many),
            ]
        });
        on_own.chain([self.on_another_vehicle(locked)]).flatten().collect()
    }

    fn relocked(&self, lock: impl Fn(&Lock) -> Lock) -> Vec<Order> {
        let mut orders = self.rows.iter().map(|(_, order)| order.clone()).collect_vec();
        orders.iter_mut().for_each(|order| order.terms.lock = order.terms.lock.as_ref().map(&lock));
        orders
    }

    /// `orders` replace their namesakes among those `beside` them.
    fn holds(&self, locked: &LockedDay, vehicle: usize, beside: &[&Order], orders: &[Order]) -> bool {
        let others = beside.iter().copied().filter(|other| orders.iter().all(|order| order.number() != other.number()));
        let all = others.chain(orders).collect_vec();
        let allowed = if locked.day.fleet[vehicle].name == self.vehicle() { &self.allowed[..] } else { &[] };
        all.iter().all(|order| locked.day.order(&order.id).is_some())
            && Skeleton::of(locked, vehicle, &all, false).is_within(allowed)
    }

    fn with_less_locked(&self, locked: &LockedDay, vehicle: usize, beside: &[&Order]) -> Option<String> {
        let has = |part: fn(&Lock) -> bool| self.rows.iter().any(|(edit, _)| edit.lock.as_ref().is_some_and(part));
        let holds = |lock: fn(&Lock) -> Lock| self.holds(locked, vehicle, beside, &self.relocked(lock));
        let has_its_trips = self
            .rows
            .iter()
            .filter_map(|(edit, _)| locked.setting.too_many_trips(edit.lock.as_ref()?))
            .next()
            .is_none();
        if has(|lock| lock.turn.is_some()) && has_its_trips && holds(|lock| Lock { turn: None, ..lock.clone() }) {
            return Some("with stop left blank".to_owned());
        }
        let blanks = if has(|lock| lock.turn.is_some()) { "trip and stop" } else { "trip" };
        let is_on_any_trip =
            has(|lock| lock.trip.is_some() || lock.turn.is_some()) && holds(|lock| Lock::to_vehicle(&lock.vehicle));
        is_on_any_trip.then(|| format!("with {blanks} left blank"))
    }

    /// The smallest other order whose lock is in the way.
    fn with_room_made(&self, locked: &LockedDay, vehicle: usize) -> Option<String> {
        let orders = self.relocked(Lock::clone);
        let is_edited = |other: &&Order| locked.setting.day.edits.iter().any(|edit| edit.order == other.number());
        let size = |other: &&Order| other.deliver.max(other.collect).units();
        let missing = self.breaches.iter().filter(|breach| breach.rule == "capacity").map(|breach| breach.excess).max();
        let candidates =
            self.beside.iter().filter(is_edited).filter(|other| size(other).0 >= missing.unwrap_or_default());
        let makes_room = |leaving: &&Order| {
            let staying = self.beside.iter().filter(|other| other.id != leaving.id).collect_vec();
            self.holds(locked, vehicle, &staying, &orders)
        };
        let leaving = candidates.sorted_by_key(size).take(MOST_TRIED).find(makes_room)?;
        Some(format!("if order {} had a blank vehicle and so made room", leaving.number()))
    }

    /// The nearest vehicle that can take them, other than the one that has them now.
    fn on_another_vehicle(&self, locked: &LockedDay) -> Option<String> {
        let (day, order) = (&locked.day, &self.rows[0].1);
        let trips = |name: &'_ str| locked.known.trips.iter().filter(|trip| trip.vehicle == name).collect_vec();
        let has_it = |name: &str| trips(name).iter().any(|trip| trip.orders().any(|own| own == order.id));
        let metres = |name: &str| {
            let places =
                trips(name).into_iter().flat_map(|trip| trip.orders()).filter_map(|id| Some(day.order(id)?.place));
            places.chain([day.depot.place]).map(|place| (1000.0 * place.km_to(order.place)) as i64).min()
        };
        let is_other = |&at: &usize| {
            let vehicle = &day.fleet[at];
            vehicle.can_work(&day.depot) && vehicle.name != self.vehicle() && !has_it(&vehicle.name)
        };
        let mut by_vehicle = locked.by_vehicle();
        // A copy of routes.csv would lock what the other vehicle has now.
        let planned =
            if self.rows[0].0.origin == Origin::ChangedInCopy { locked_as_planned(locked) } else { Vec::new() };
        for (name, order) in &planned {
            by_vehicle.entry(name).or_default().push(order);
        }
        let takes_them = |&at: &usize| {
            let name = day.fleet[at].name.as_str();
            self.holds(
                locked,
                at,
                by_vehicle.get(name).map_or(&[], Vec::as_slice),
                &self.relocked(|_| Lock::to_vehicle(name)),
            )
        };
        let nearest = (0..day.fleet.len()).filter(is_other).sorted_by_cached_key(|&at| metres(&day.fleet[at].name));
        let distinct = nearest.unique_by(|&at| {
            by_vehicle.get(day.fleet[at].name.as_str()).map_or(Err(&day.fleet[at].type_name), |_| Ok(at))
        });
        let has_place = self
            .rows
            .iter()
            .filter_map(|(edit, _)| edit.lock.as_ref())
            .any(|lock| lock.trip.is_some() || lock.turn.is_some());
        let blanks = if has_place { " with trip and stop left blank" } else { "" };
        distinct.take(MOST_TRIED).find(takes_them).map(|at| format!("on {}{blanks}", day.fleet[at].name))
    }
}

/// The unlocked orders of the last plan, each locked to its place there, and with the name of its vehicle.
fn locked_as_planned<'a>(locked: &'a LockedDay) -> Vec<(&'a str, Order)> {
    let mut orders = Vec::new();
    for trip in &locked.known.trips {
        for (stop, nth) in trip.stops.iter().zip(1..) {
            let lock = Lock {
                vehicle: trip.vehicle.clone(),
                trip: Some(trip.number),
                turn: Some(Turn::of_stop(f64::from(nth))),
            };
            for order in
                stop.iter().filter_map(|part| locked.day.order(&part.order)).filter(|it| it.terms.lock.is_none())
            {
                let mut order = order.clone();
                order.terms.lock = Some(lock.clone());
                orders.push((trip.vehicle.as_str(), order));
            }
        }
    }
    orders.into_iter().unique_by(|(vehicle, order)| (*vehicle, order.id.clone())).collect()
}
