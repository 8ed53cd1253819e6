//! Which rows of a saved `routes.csv` count: those of the vehicles that someone has changed.
//!
//! The plan may have moved on while the copy was open. Each row's `as_planned` cell says where drayman had put it,
//! which tells the dispatcher's changes from those that came since.

use std::collections::{BTreeSet, HashMap, HashSet};

use itertools::Itertools;

use super::file::{RouteRow, RoutesFile};
use super::names::Names;
use crate::intake::fault::Fault;
use crate::model::{Day, Edit, Lock, Order, Origin, PlanSnapshot, Share, Turn, as_planned, some_of};

/// By order, where a plan has it. A split order has several places.
struct Places<'a>(HashMap<&'a str, Vec<(Lock, Share)>>);

impl<'a> Places<'a> {
    fn of(plan: &'a PlanSnapshot) -> Self {
        let stops =
            plan.trips.iter().flat_map(|trip| trip.stops.iter().zip(1..).map(move |(stop, nth)| (trip, stop, nth)));
        let parts = stops.flat_map(|(trip, stop, nth): (_, _, u32)| {
            let place =
                Lock { vehicle: trip.vehicle.clone(), trip: Some(trip.number), turn: Some(Turn::of_stop(nth.into())) };
            stop.iter().map(move |part| {
                (
                    part.order.as_str(),
                    (place.clone(), Share { deliver: part.deliver.units(), collect: part.collect.units() }),
                )
            })
        });
        Self(parts.into_group_map())
    }

    fn of_order(&self, order: &str) -> impl Iterator<Item = &(Lock, Share)> {
        self.0.get(order).into_iter().flatten()
    }

    fn has_exactly(&self, row: &RouteRow) -> bool {
        self.of_order(&row.order).any(|(place, _)| Some(place) == row.lock.as_ref())
    }

    fn agrees_with_its_mark(&self, row: &RouteRow) -> bool {
        self.of_order(&row.order).any(|(place, _)| as_planned(place, &row.order) == row.as_planned)
    }

    /// The stop that the plan has for an order, if that is on the `wanted` trip.
    fn turn_on_trip(&self, order: &str, wanted: Option<&Lock>) -> Option<Turn> {
        self.of_order(order)
            .find(|(place, _)| wanted.is_some_and(|it| it.trip == place.trip && it.vehicle == place.vehicle))?
            .0
            .turn
    }

    fn turn_on_its_trip(&self, row: &RouteRow) -> Option<Turn> {
        self.turn_on_trip(&row.order, row.lock.as_ref())
    }

    /// The lines of those `rows` that are on another trip than in the plan, or on one whose sequence differs.
    fn differing<'r>(&self, rows: impl Iterator<Item = Wish<'r>>) -> HashSet<usize> {
        let by_trip = rows.into_group_map_by(|row| row.lock.map(|lock| (&lock.vehicle, lock.trip)));
        let mut lines = HashSet::new();
        for rows in by_trip.into_values() {
            let turns = |row: &Wish| Some((row.lock?.turn, self.turn_on_trip(row.order, row.lock)?));
            let in_sequence = rows.iter().filter_map(turns).sorted().map(|(_, planned)| planned).is_sorted();
            lines.extend(rows.iter().filter(|row| !in_sequence || turns(row).is_none()).map(|row| row.line));
        }
        lines
    }

    /// Of one file's `edits`, the changes that the plan does not have.
    fn not_kept<'e>(&self, edits: &[&'e Edit]) -> Vec<&'e Edit> {
        let wish = |edit: &&'e Edit| Wish { line: edit.line, order: &edit.order, lock: edit.lock.as_ref() };
        let lines = self.differing(edits.iter().map(wish));
        let is_kept = |edit: &Edit| match &edit.lock {
            Some(lock) if lock.trip.is_none() => self.of_order(&edit.order).any(|(it, _)| it.vehicle == lock.vehicle),
            lock => lock.is_none() || !lines.contains(&edit.line),
        };
        edits.iter().copied().filter(|edit| edit.origin == Origin::ChangedInCopy && !is_kept(edit)).collect()
    }
}

/// Where one line of a file wants an order.
struct Wish<'a> {
    line: usize,
    order: &'a str,
    lock: Option<&'a Lock>,
}

impl RouteRow {
    fn wish(&self) -> Wish<'_> {
        Wish { line: self.line, order: &self.order, lock: self.lock.as_ref() }
    }

    fn vehicle(&self) -> Option<&String> {
        self.lock.as_ref().map(|lock| &lock.vehicle)
    }

    fn is_as_marked(&self) -> bool {
        self.lock.as_ref().is_some_and(|lock| as_planned(lock, &self.order) == self.as_planned)
    }

    /// The stop that its mark gives, if that is on the same trip.
    fn marked_turn(&self) -> Option<Turn> {
        let trip = Lock { turn: None, ..self.lock.clone()? };
        let (stop, _) = self.as_planned.strip_prefix(&format!("{trip} stop "))?.split_once(':')?;
        stop.parse().ok().map(Turn::of_stop)
    }
}

impl RoutesFile {
    /// How many of its rows were written from this very plan.
    pub fn rows_copied_from(&self, plan: &PlanSnapshot) -> usize {
        let places = Places::of(plan);
        self.rows.iter().filter(|row| places.agrees_with_its_mark(row)).count()
    }

    /// With only the rows that count on `day`. If there is no `plan` to differ from, all do.
    pub fn against(mut self, day: &Day, plan: Option<&PlanSnapshot>) -> Self {
        let names = Names::of(day);
        for row in &mut self.rows {
            names.respell(row);
            let digest = |order: &str| day.order(order).map(Order::digest).unwrap_or_default();
            row.known_as = names.orders(row).into_iter().map(digest).collect();
        }
        self.rows.retain(|row| {
            let fault = names.ambiguity(row).map(|cause| Fault::on_line(&self.name, row.line, cause).to_string());
            self.faults.extend(fault.clone());
            fault.is_none()
        });
        if !self.is_copy {
            return self;
        }
        let places = plan.map(Places::of);
        let has_marks = self.rows.iter().any(|row| !row.as_planned.is_empty());
        for row in &mut self.rows {
            let is_unchanged =
                if has_marks { row.is_as_marked() } else { places.as_ref().is_none_or(|it| it.has_exactly(row)) };
            row.origin = if is_unchanged { Origin::Copied } else { Origin::ChangedInCopy };
        }
        self.settle_ties(day, places.as_ref());
        if let Some(places) = &places {
            self.take_back_refused(day, places);
            self.narrow(day, places, has_marks);
        }
        self
    }

    /// A row that was given the number of another customer's stop takes that place.
    fn settle_ties(&mut self, day: &Day, places: Option<&Places>) {
        let customer = |row: &RouteRow| day.order(&row.order).map(|order| &order.customer);
        let (unchanged, changed): (Vec<_>, Vec<_>) = self.rows.iter_mut().partition(|row| row.origin == Origin::Copied);
        for row in changed {
            let is_tied = unchanged.iter().any(|other| other.lock == row.lock && customer(other) != customer(row));
            let was = row.marked_turn().or_else(|| places?.turn_on_its_trip(row));
            if let Some(turn) = row.lock.as_mut().and_then(|lock| lock.turn.as_mut()).filter(|_| is_tied) {
                *turn = if was.is_some_and(|was| was < *turn) { turn.just_after() } else { turn.just_before() };
            }
        }
    }

    /// A copy that is saved again under its name replaces those of its changes that were refused.
    fn take_back_refused(&mut self, day: &Day, places: &Places) {
        let earlier = day.edits.iter().filter(|edit| edit.file == self.name).collect_vec();
        let refused = earlier.chunk_by(|a, b| a.nth_file == b.nth_file).flat_map(|edits| places.not_kept(edits));
        let listed = refused.filter(|edit| self.rows.iter().any(|row| row.order == edit.order));
        self.takes_back = listed.map(|edit| (edit.nth_file, edit.order.clone())).collect();
        if !self.takes_back.is_empty() {
            let orders = some_of(self.takes_back.iter().map(|(_, order)| order).unique());
            self.warnings.push(format!("{}: replaces its earlier changes that did not hold, to {orders}", self.name));
        }
    }

    fn narrow(&mut self, day: &Day, places: &Places, has_marks: bool) {
        let mut remarks = self.about_what_it_cannot_change(day, places);
        let is_changed = |row: &RouteRow| row.origin == Origin::ChangedInCopy;
        let touched = self.touched_vehicles(day, places);
        self.rows.retain(|row| row.was_known() || is_changed(row));

        // A row that drayman wrote, and that the plan has since left behind, must not undo a later edit.
        let outdated =
            places.differing(self.rows.iter().filter(|row| has_marks && !is_changed(row)).map(RouteRow::wish));
        let latest: HashMap<&String, &Edit> = day.edits.iter().map(|edit| (&edit.order, edit)).collect();
        let is_locked = |edit: &&Edit| edit.lock.is_some() && edit.origin != Origin::Round;
        let edited: HashSet<&String> = latest.into_values().filter(is_locked).map(|edit| &edit.order).collect();
        let overtaken =
            self.rows.extract_if(.., |row| outdated.contains(&row.line) && edited.contains(&row.order)).collect_vec();

        let counted = self.differing_vehicles(places).into_iter();
        let counted: BTreeSet<String> =
            counted.filter(|vehicle| touched.is_empty() || touched.contains(vehicle)).collect();
        self.keep_rows_of(&counted);
        let orders = |rows: &mut dyn Iterator<Item = &RouteRow>| {
            Some(some_of(rows.map(|row| &row.order).unique())).filter(|it| !it.is_empty())
        };
        let name = self.name.clone();
        if let Some(orders) = orders(&mut overtaken.iter()) {
            self.doubts.push(format!(
                "{name} is a copy of an earlier plan. These orders have been edited since, and stay as they are: {orders}. \
                 To move them, edit the present routes.csv."
            ));
        }
        let is_undoing = |row: &&RouteRow| {
            if has_marks {
                outdated.contains(&row.line)
            } else {
                is_changed(row) && edited.contains(&row.order) && places.turn_on_its_trip(row).is_none()
            }
        };
        if let Some(orders) = orders(&mut self.rows.iter().filter(is_undoing)) {
            let verb = if has_marks { "is" } else { "may be" };
            self.doubts.push(format!(
                "{name} {verb} a copy of an earlier plan, and puts these orders back where it has them: {orders}. If that is \
                 not meant, drop a file named undo."
            ));
        }
        if self.rows.is_empty() {
            self.doubts.extend(remarks.drain(..).map(|remark| format!("{name} changes nothing. It {remark}.")));
        }
        self.warnings.push(
            match some_of(counted.iter().filter(|vehicle| day.position_of_vehicle(vehicle).is_some())) {
                vehicles if vehicles.is_empty() => {
                    format!("{name}: has no vehicle's stops otherwise than the plan, and locks none")
                }
                vehicles => format!("{name}: locks the stops that it has on {vehicles}"),
            },
        );
        self.warnings.extend(remarks.iter().map(|remark| format!("{name} {remark}")));
    }

    /// Those that a changed row is on, or was on.
    fn touched_vehicles(&self, day: &Day, places: &Places) -> HashSet<String> {
        let mut touched = HashSet::new();
        for row in self.rows.iter().filter(|row| row.origin == Origin::ChangedInCopy) {
            let was_on = |name: &&String| match row.as_planned.as_str() {
                "" => places.of_order(&row.order).any(|(place, _)| place.vehicle == **name),
                mark => mark.starts_with(&format!("{name} trip ")),
            };
            touched.extend(day.fleet.iter().map(|vehicle| &vehicle.name).filter(was_on).chain(row.vehicle()).cloned());
        }
        touched
    }

    /// Those that would gain or lose an order, or drive another sequence.
    fn differing_vehicles(&self, places: &Places) -> HashSet<String> {
        let lines = places.differing(self.rows.iter().map(RouteRow::wish));
        let is_reshared = |row: &RouteRow| {
            let shares = places.of_order(&row.order).map(|&(_, share)| share).collect_vec();
            shares.len() > 1 && row.share.is_some_and(|share| !shares.contains(&share))
        };
        let differs = |row: &&RouteRow| {
            lines.contains(&row.line)
                || is_reshared(row)
                || (row.origin == Origin::ChangedInCopy && row.lock.as_ref().is_some_and(|lock| lock.turn.is_none()))
        };
        let vehicles = |row: &RouteRow| {
            places.of_order(&row.order).map(|(place, _)| &place.vehicle).chain(row.vehicle()).cloned().collect_vec()
        };
        self.rows.iter().filter(differs).flat_map(vehicles).collect()
    }

    /// And those that lift a lock. The other parts of a split order stay on their trips.
    fn keep_rows_of(&mut self, vehicles: &BTreeSet<String>) {
        let counts = |row: &RouteRow| row.vehicle().is_none_or(|vehicle| vehicles.contains(vehicle));
        let orders: HashSet<String> = self.rows.iter().filter(|row| counts(row)).map(|row| row.order.clone()).collect();
        self.rows.retain(|row| counts(row) || (!row.order.is_empty() && orders.contains(&row.order)));
        for row in self.rows.iter_mut().filter(|row| !counts(row)) {
            row.lock.iter_mut().for_each(|lock| lock.turn = None);
        }
    }

    /// Each follows the file's name.
    fn about_what_it_cannot_change(&self, day: &Day, places: &Places) -> Vec<String> {
        let listed: HashSet<&str> = self.rows.iter().map(|row| row.order.as_str()).collect();
        let vehicles: HashSet<&String> =
            self.rows.iter().filter(|row| row.origin == Origin::Copied).filter_map(RouteRow::vehicle).collect();
        let is_missing = |order: &&str| {
            !listed.contains(order)
                && self.faults.is_empty()
                && places.of_order(order).any(|(place, _)| vehicles.contains(&place.vehicle))
        };
        let missing = some_of(places.0.keys().copied().filter(is_missing).sorted());
        let gone = some_of(
            self.rows
                .iter()
                .filter(|row| !row.was_known() && row.origin == Origin::Copied)
                .map(|row| &row.order)
                .unique(),
        );
        let has_other_goods = |row: &&RouteRow| {
            let mut shares = places.of_order(&row.order).map(|&(_, share)| share);
            day.order(&row.order).is_some()
                && shares.next().zip(row.share).is_some_and(|(planned, own)| planned != own)
                && shares.next().is_none()
        };
        let amended = some_of(self.rows.iter().filter(has_other_goods).map(|row| &row.order).unique());
        let is_in_place = |(a, b): (&RouteRow, &RouteRow)| {
            a.lock
                .as_ref()
                .zip(b.lock.as_ref())
                .is_none_or(|(a, b)| (&a.vehicle, a.trip) != (&b.vehicle, b.trip) || a.turn <= b.turn)
        };
        let unchanged = self.rows.iter().filter(|row| row.origin == Origin::Copied);
        let shuffled = some_of(
            unchanged.tuple_windows().filter(|&pair| !is_in_place(pair)).filter_map(|(row, _)| row.vehicle()).unique(),
        );
        let remarks = [
            (missing, "lacks these orders, which stay planned, as only cancel removes one"),
            (gone, "has these orders, which the day no longer has"),
            (amended, "has other quantities for these orders, which only an order file changes"),
            (shuffled, "has rows out of sequence, where only the numbers under stop count, on"),
        ];
        remarks.into_iter().filter(|(list, _)| !list.is_empty()).map(|(list, what)| format!("{what}: {list}")).collect()
    }
}
