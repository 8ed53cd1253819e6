//! `docks`: how many vehicles load at once.
//!
//! It is the one rule that ties duties to each other, so no route can be held against it alone. Duties take their
//! docks one after another from a [`DockBook`], each with the cheapest timetable that the earlier ones leave it.

use std::collections::HashMap;

use itertools::Itertools;

use crate::model::{Money, Seconds, Trip, Window};
use crate::routing::problem::Problem;
use crate::routing::problem::class::{ClassId, VehicleClass};
use crate::routing::problem::node::Node;
use crate::routing::schedule::scheduler::Scheduler;
use crate::routing::schedule::walk::Task;
use crate::routing::solution::Route;

/// For a loading that finds no dock, so many free spells are tried on either side of it.
const SPELLS_TRIED: usize = 2;
/// For one duty.
const MOST_TIMETABLES: usize = 40;

/// One loading's time and dock. A trip that needs no dock has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Berth {
    pub starts: Seconds,
    /// From 1.
    pub dock: Option<usize>,
}

impl Berth {
    pub fn of(trip: &Trip) -> Self {
        Self { starts: trip.loading_starts, dock: trip.dock }
    }

    /// The window in which the loading can only begin at this time.
    pub fn slot(&self) -> Window {
        Window { opens: self.starts, closes: self.starts }
    }
}

/// A duty's berths, by trip, and the part of its price that depends on them.
#[derive(Clone, Debug)]
pub struct Booking {
    pub berths: Vec<Berth>,
    pub price: Money,
}

#[derive(Clone)]
pub struct DockBook<'p> {
    problem: &'p Problem,
    /// By depot and dock, when its loadings start, sorted.
    taken: HashMap<(Node, usize), Vec<Seconds>>,
}

impl<'p> DockBook<'p> {
    pub fn new(problem: &'p Problem) -> Self {
        Self { problem, taken: HashMap::new() }
    }

    pub fn book(&mut self, class: ClassId, berths: &[Berth]) {
        for (dock, starts) in berths.iter().filter_map(|berth| Some((berth.dock?, berth.starts))) {
            let taken = self.taken.entry((self.problem.class(class).loading_place, dock)).or_default();
            taken.insert(taken.partition_point(|&other| other < starts), starts);
        }
    }

    pub fn release(&mut self, class: ClassId, berths: &[Berth]) {
        for (dock, starts) in berths.iter().filter_map(|berth| Some((berth.dock?, berth.starts))) {
            let taken = self.taken.entry((self.problem.class(class).loading_place, dock)).or_default();
            taken.retain(|&other| other != starts);
        }
    }

    /// The cheapest that is found. `None` if the route has no timetable while docks are free.
    pub fn offer(&self, route: &Route) -> Option<Booking> {
        let mut best = None;
        self.try_slots(route, &mut vec![Window::ALWAYS; route.trips().count()], &mut best, &mut { MOST_TIMETABLES });
        best
    }

    /// At just these times and, where they are free, these docks.
    pub fn offer_as_wished(&self, route: &Route, wishes: &[Berth]) -> Option<Booking> {
        let slots = wishes.iter().map(Berth::slot).collect_vec();
        let (_, price) = self.timetable(route, &slots)?;
        let berths = self.berths(route, wishes).into_iter().collect::<Option<_>>()?;
        Some(Booking { berths, price })
    }

    /// For each trip, its wish with a dock that is free then, or `None` if there is no such dock.
    pub fn berths(&self, route: &Route, wishes: &[Berth]) -> Vec<Option<Berth>> {
        let class = self.problem.class(route.class);
        let berth = |(nth, (trip, wish)): (usize, (&[Node], &Berth))| {
            // A trip that has begun is booked from the start.
            let needs_none = class.loading_time(nth == 0) == Seconds::ZERO || self.problem.stop(trip[0]).is_placeholder;
            let Some(docks) = class.docks.filter(|_| !needs_none) else { return Some(Berth { dock: None, ..*wish }) };
            let is_free =
                |&dock: &usize| self.spells(class, dock).any(|it| (it.opens..=it.closes).contains(&wish.starts));
            let dock = wish.dock.filter(|&dock| dock <= docks).into_iter().chain(1..=docks).find(is_free)?;
            Some(Berth { dock: Some(dock), ..*wish })
        };
        route.trips().zip(wishes).enumerate().map(berth).collect()
    }

    /// How much later than it would like to, a duty could begin its first loading. Only a rough guide.
    pub fn slack(&self, route: &Route) -> Seconds {
        let Some((starts, _)) = self.timetable(route, &[]) else { return Seconds::ZERO };
        let delays = [7200, 3600, 1800, 900].map(Seconds).into_iter();
        let mut possible = delays
            .filter(|&delay| self.timetable(route, &[Window { opens: starts[0] + delay, ..Window::ALWAYS }]).is_some());
        possible.next().unwrap_or_default()
    }

    /// Confines the first loading that finds no dock to each of the nearest free spells in turn.
    fn try_slots(&self, route: &Route, slots: &mut [Window], best: &mut Option<Booking>, tries_left: &mut usize) {
        let Some(left) = tries_left.checked_sub(1) else { return };
        *tries_left = left;
        let is_cheaper = |(_, price): &(_, Money)| best.as_ref().is_none_or(|best| *price < best.price - Money::NOISE);
        let Some((starts, price)) = self.timetable(route, slots).filter(is_cheaper) else { return };
        let berths = self.berths(route, &starts.iter().map(|&starts| Berth { starts, dock: None }).collect_vec());
        let Some(trip) = berths.iter().position(Option::is_none) else {
            return *best = Some(Booking { berths: berths.into_iter().flatten().collect(), price });
        };
        let class = self.problem.class(route.class);
        let spells =
            Window::merged((1..=class.docks.unwrap_or_default()).flat_map(|dock| self.spells(class, dock)).collect());
        let (earlier, later) = spells.split_at(spells.partition_point(|spell| spell.opens <= starts[trip]));
        // The last spell has no end, and so is the surest.
        let nearest =
            later.iter().take(SPELLS_TRIED).chain(earlier.iter().rev().take(SPELLS_TRIED)).chain(later.last());
        for &spell in nearest.unique_by(|spell| spell.opens) {
            slots[trip] = spell;
            self.try_slots(route, slots, best, tries_left);
        }
        slots[trip] = Window::ALWAYS;
    }

    /// When each loading starts in the best timetable that keeps to `slots`, and the price of that.
    fn timetable(&self, route: &Route, slots: &[Window]) -> Option<(Vec<Seconds>, Money)> {
        let (mut scheduler, mut nodes) = (Scheduler::new(self.problem), route.nodes.clone());
        self.problem.class(route.class).set_bases(&mut nodes);
        scheduler.lay_out(route.class, &nodes);
        let outcome = scheduler.confine_loadings(slots).then(|| scheduler.exact())??;
        let loadings = scheduler.timetable().filter(|(step, _)| matches!(step.task, Task::Load { .. }));
        Some((loadings.map(|(_, times)| times.starts).collect(), scheduler.time_price(&outcome)))
    }

    /// The times at which a loading could start at one dock.
    fn spells(&self, class: &VehicleClass, dock: usize) -> impl Iterator<Item = Window> {
        let (taken, length) =
            (self.taken.get(&(class.loading_place, dock)).map_or(&[][..], Vec::as_slice), class.load_time);
        let opens = [Seconds::ZERO].into_iter().chain(taken.iter().map(move |&starts| starts + length));
        let closes = taken.iter().map(move |&starts| starts - length).chain([Seconds::UNLIMITED]);
        opens.zip(closes).map(|(opens, closes)| Window { opens, closes }).filter(|spell| spell.width() >= Seconds::ZERO)
    }
}
