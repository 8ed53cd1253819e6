//! Someone who asks for a second trip expects a first. The search would rather do without, so each trip that comes
//! before an edited one, and has no lock of its own, gets one locked stop: its opener.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;

use super::skeleton::Skeleton;
use super::vetting::Vetted;
use crate::model::{Lock, Order, Origin};

/// Orders tried as the first of a trip, and the most trips of one vehicle that are begun so.
const MOST_OPENERS_TRIED: usize = 20;
const MOST_OPENERS: usize = 3;

impl Vetted<'_> {
    pub fn with_openers(mut self) -> Self {
        if !self.locked.setting.is_final {
            self.skeletons.keys().copied().collect_vec().into_iter().for_each(|vehicle| self.open_trips(vehicle));
        }
        self
    }

    fn open_trips(&mut self, vehicle: usize) {
        let name = self.locked.day.fleet[vehicle].name.clone();
        let locks = self.locked.edits.values().filter_map(|edit| Some((edit.origin, edit.lock.as_ref()?)));
        let trips =
            locks.filter(|(_, lock)| lock.vehicle == name).filter_map(|(origin, lock)| Some((origin, lock.trip?)));
        let last = trips.clone().filter(|&(origin, _)| origin == Origin::Written).map(|(_, trip)| trip).max();
        let taken: BTreeSet<usize> = trips.map(|(_, trip)| trip).collect();
        let missing = (1..last.unwrap_or_default()).filter(|trip| !taken.contains(trip)).collect_vec();
        for &trip in missing.iter().filter(|_| missing.len() <= MOST_OPENERS) {
            let lock = Lock { trip: Some(trip), ..Lock::to_vehicle(&name) };
            let found =
                self.openers_for(&lock).into_iter().find_map(|positions| self.with_opener(vehicle, positions, &lock));
            if let Some((positions, skeleton)) = found {
                positions.into_iter().for_each(|at| self.locked.day.orders[at].terms.lock = Some(lock.clone()));
                self.skeletons.insert(vehicle, skeleton);
            }
        }
    }

    /// Each is the orders of one stop: those that were on the trip first, and then those nearest to the depot.
    fn openers_for(&self, lock: &Lock) -> Vec<Vec<usize>> {
        let (day, known) = (&self.locked.day, &self.locked.known);
        let on_trip =
            known.trips.iter().filter(|trip| lock.admits(&trip.vehicle, trip.number)).flat_map(|trip| trip.orders());
        let on_trip: BTreeSet<&str> = on_trip.collect();
        let is_free = |order: &Order| {
            order.terms.lock.is_none() && order.terms.vehicle.as_ref().is_none_or(|own| *own == lock.vehicle)
        };
        let free = day.orders.iter().positions(is_free).into_group_map_by(|&at| &day.orders[at].customer);
        let rank = |stop: &Vec<usize>| {
            let order = &day.orders[stop[0]];
            (
                !on_trip.contains(order.id.as_str()),
                Reverse(order.terms.priority),
                (1000.0 * day.depot.km_from_nearest(order.place)) as i64,
                stop[0],
            )
        };
        free.into_values().sorted_by_cached_key(rank).take(MOST_OPENERS_TRIED).collect()
    }

    fn with_opener(&self, vehicle: usize, positions: Vec<usize>, lock: &Lock) -> Option<(Vec<usize>, Skeleton)> {
        let mut openers = positions.iter().map(|&at| self.locked.day.orders[at].clone()).collect_vec();
        openers.iter_mut().for_each(|order| order.terms.lock = Some(lock.clone()));
        let orders = self.locked.by_vehicle().remove(lock.vehicle.as_str())?.into_iter().chain(&openers).collect_vec();
        let skeleton = Skeleton::of(&self.locked, vehicle, &orders, false);
        skeleton.is_within(&self.skeletons[&vehicle].breaches).then_some((positions, skeleton))
    }
}
