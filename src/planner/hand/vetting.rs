//! Which edits can hold. On each vehicle, an older file's rows come before a newer one's. An order whose edit is
//! refused falls back on the one before.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::locked_day::{LockedDay, Refused, Setting};
use super::skeleton::Skeleton;
use crate::model::{Breach, Edit, Order, Origin};
use crate::planner::recall;

pub struct Vetted<'a> {
    pub locked: LockedDay<'a>,
    /// By vehicle.
    pub skeletons: BTreeMap<usize, Skeleton>,
    pub refusals: Vec<Refusal<'a>>,
}

/// Rows of one file that cannot hold on one vehicle.
pub struct Refusal<'a> {
    /// Each with its order, locked as it asks.
    pub rows: Vec<(&'a Edit, Order)>,
    /// The locked orders that they would have joined.
    pub beside: Vec<Order>,
    pub breaches: Vec<Breach>,
    /// What the vehicle has been forced to break already.
    pub allowed: Vec<Breach>,
    pub can_be_forced: bool,
}

impl Vetted<'_> {
    pub fn passes_a_limit(&self) -> bool {
        self.skeletons.values().any(|skeleton| skeleton.passes_a_limit)
    }
}

pub fn vet(setting: Setting) -> Vetted {
    let (mut refused, mut refusals) = (Refused::new(), Vec::new());
    loop {
        let (locked, mut skeletons, settled) = (LockedDay::new(setting, &refused), BTreeMap::new(), refused.len());
        for (name, orders) in locked.by_vehicle() {
            match vet_vehicle(&locked, name, &orders) {
                Ok((vehicle, skeleton)) => _ = skeletons.insert(vehicle, skeleton),
                Err(verdict) => {
                    let Verdict { dropped, refusal } = *verdict;
                    refused.extend(dropped.iter().map(|edit| (edit.order.as_str(), edit.nth_file)));
                    refusals.push(refusal);
                }
            }
        }
        if refused.len() == settled {
            return Vetted { locked, skeletons, refusals };
        }
    }
}

struct Verdict<'a> {
    /// Those of the refusal, and any that go with them.
    dropped: Vec<&'a Edit>,
    refusal: Refusal<'a>,
}

impl<'a> Verdict<'a> {
    fn against(locked: &LockedDay<'a>, orders: &[&Order], breaches: Vec<Breach>, can_be_forced: bool) -> Box<Self> {
        let rows = orders.iter().filter_map(|&order| Some((locked.edit_of(order)?, order.clone()))).collect_vec();
        let dropped = rows.iter().map(|&(edit, _)| edit).collect();
        Box::new(Self {
            dropped,
            refusal: Refusal { rows, beside: Vec::new(), breaches, allowed: Vec::new(), can_be_forced },
        })
    }
}

fn vet_vehicle<'a>(
    locked: &LockedDay<'a>,
    name: &str,
    orders: &[&Order],
) -> Result<(usize, Skeleton), Box<Verdict<'a>>> {
    let file_of = |order: &&Order| locked.edit_of(order).map(|edit| edit.nth_file);
    let sorted = orders.iter().copied().sorted_by_key(file_of).collect_vec();
    let files = sorted.chunk_by(|a, b| file_of(a) == file_of(b)).collect_vec();
    let vehicle = vet_places(locked, name, &files)?;
    let whole = Skeleton::of(locked, vehicle, orders, true);
    if whole.breaches.is_empty() {
        return Ok((vehicle, whole));
    }
    let (mut held, mut allowed) = (Vec::new(), Vec::new());
    for rows in files {
        let with_them = [&held, rows].concat();
        let skeleton = Skeleton::of(locked, vehicle, &with_them, true);
        let is_forced = rows
            .iter()
            .any(|order| locked.edit_of(order).is_none_or(|edit| edit.is_forced && locked.setting.heeds_force));
        if is_forced {
            allowed = skeleton.breaches;
        } else if !skeleton.is_within(&allowed) {
            let breaches = skeleton.breaches.iter().filter(|breach| breach.is_new(&skeleton.breaches, &allowed));
            refuse_some(locked, vehicle, held, rows, breaches.cloned().collect(), &allowed).map_or(Ok(()), Err)?;
        }
        held = with_them;
    }
    Ok((vehicle, whole))
}

/// Whether the vehicle and the trips that the rows name are there to be had. Returns the vehicle's position.
fn vet_places<'a>(locked: &LockedDay<'a>, name: &str, files: &[&[&Order]]) -> Result<usize, Box<Verdict<'a>>> {
    let (day, setting, newest) = (&locked.day, locked.setting, files[files.len() - 1]);
    let Some(vehicle) = day.position_of_vehicle(name) else {
        let breach = Breach::new("vehicle", "", day.lacks_vehicle(name));
        return Err(Verdict::against(locked, newest, vec![breach], false));
    };
    if let Some(breach) = day.fleet[vehicle].why_not_at_work(&day.depot) {
        return Err(Verdict::against(locked, newest, vec![breach], false));
    }
    let has_extra_trips = day.fleet[vehicle].spec.max_trips > setting.day.fleet[vehicle].spec.max_trips;
    let obstacle = |order: &Order| {
        let lock = locked.edit_of(order)?.lock.as_ref()?;
        let past =
            || Breach::new("trip", "", format!("it is too late for {name} trip {}", lock.trip.unwrap_or_default()));
        let beyond = || setting.too_many_trips(lock).filter(|_| !has_extra_trips).map(|breach| (breach, true));
        setting.is_past(lock).then(|| (past(), false)).or_else(beyond)
    };
    for rows in files {
        if let Some(first) = rows.iter().find_map(|order| obstacle(order)) {
            let alike = rows.iter().copied().filter(|order| obstacle(order).as_ref() == Some(&first)).collect_vec();
            return Err(Verdict::against(locked, &alike, vec![first.0], first.1));
        }
    }
    Ok(vehicle)
}

/// `rows` of one file cannot all join those `held`. `None` if they do after all, when added one by one.
fn refuse_some<'a, 'o>(
    locked: &LockedDay<'a>,
    vehicle: usize,
    mut held: Vec<&'o Order>,
    rows: &[&'o Order],
    breaches: Vec<Breach>,
    allowed: &[Breach],
) -> Option<Box<Verdict<'a>>> {
    let origin = |order: &Order| locked.edit_of(order).map(|edit| edit.origin);
    let (changed, copied): (Vec<_>, Vec<_>) =
        rows.iter().partition(|order| origin(order) == Some(Origin::ChangedInCopy));
    // Half of a new sequence is nothing that anyone asked for.
    let is_all_or_nothing = !changed.is_empty() && !locked.known.trips.is_empty() && !are_in_place(locked, rows);
    let mut refused = Vec::new();
    if is_all_or_nothing {
        held.extend(copied);
        refused = changed;
    } else {
        let is_unchanged = |order: &Order| {
            locked
                .known
                .parts()
                .any(|(_, part)| part.order == order.id && recall::unchanged(&locked.day, part).is_some())
        };
        let claim = |order: &&Order| {
            let is_settled = are_in_place(locked, &[order]) && is_unchanged(order);
            (!is_settled, origin(order), Reverse(order.terms.priority), locked.edit_of(order).map(|edit| edit.line))
        };
        for order in rows.iter().copied().sorted_by_cached_key(claim) {
            held.push(order);
            if !Skeleton::of(locked, vehicle, &held, true).is_within(allowed) {
                refused.extend(held.pop());
            }
        }
    }
    let mut verdict = (!refused.is_empty()).then(|| Verdict::against(locked, &refused, breaches, true))?;
    (verdict.refusal.beside, verdict.refusal.allowed) = (held.into_iter().cloned().collect(), allowed.to_vec());
    if is_all_or_nothing {
        verdict.dropped = rows.iter().filter_map(|order| locked.edit_of(order)).collect();
    }
    Some(verdict)
}

/// Whether the last plan has these orders of one vehicle as they are locked.
fn are_in_place(locked: &LockedDay, orders: &[&Order]) -> bool {
    let place = |order: &&Order| {
        let lock = order.terms.lock.as_ref()?;
        let stops = locked
            .known
            .trips
            .iter()
            .filter(|trip| lock.admits(&trip.vehicle, trip.number))
            .flat_map(|trip| &trip.stops);
        stops
            .into_iter()
            .position(|stop| stop.iter().any(|part| part.order == order.id))
            .map(|at| (lock.trip, lock.turn, at))
    };
    let Some(places) = orders.iter().map(place).collect::<Option<Vec<_>>>() else { return false };
    let in_turn = places.into_iter().filter(|(_, turn, _)| turn.is_some()).sorted();
    in_turn.map(|(trip, _, at)| (trip, at)).is_sorted()
}
