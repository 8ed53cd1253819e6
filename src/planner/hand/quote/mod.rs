//! What a move by hand would cost or break, before anyone makes it, and the edit that would make it.
//!
//! | File | Job |
//! | --- | --- |
//! | `wish` | A move, by names. |
//! | `board` | The few duties that it touches, as they are and as they would be. |
//! | `rows` | The rows of a routes file that ask for the result. |
//!
//! Only those duties are timed, as they stand, by the walk that checks every plan. No other stop makes room, and the
//! wait for a dock is left out.

mod board;
mod rows;
mod wish;

use std::collections::BTreeSet;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;

pub use board::Quote;
pub use rows::EditRow;
pub use wish::{Move, Position, StopId, TripId};

use crate::model::{Day, PastPart, PastTrip, PlanSnapshot, Seconds, Vehicle};
use crate::planner::underway::{SoFar, Underway};
use crate::travel::{Patience, Roads, Travel};
use board::Board;

const MOST_MOVED: usize = 60;
/// The best places are sought on so many vehicles, the nearest first.
const MOST_VEHICLES_TRIED: usize = 40;
const MOST_PLACES_OFFERED: usize = 5;

/// A published plan, with what it takes to price changes to it.
pub struct Quoter {
    /// On the delivery day, only what is still to be loaded, with a placeholder for each trip that has begun.
    day: Day,
    /// In the same terms.
    plan: PlanSnapshot,
    is_final: bool,
    travel: Travel,
}

impl Quoter {
    /// `now` is the time on the plan's own day, if that binds it.
    pub fn new(
        day: Day,
        plan: &PlanSnapshot,
        is_final: bool,
        now: Option<Seconds>,
        roads: &Arc<Roads>,
        patience: Patience,
    ) -> Self {
        let travel = Travel::new(&day, roads, patience);
        let underway = now.map(|now| {
            let so_far = SoFar { now, issued: plan, revises: true, published: None, unlisted: &BTreeSet::new() };
            Underway::new(&day, so_far)
        });
        let (day, plan) = underway.map_or_else(|| (day, plan.clone()), |underway| (underway.rest, underway.kept));
        Self { day, plan, is_final, travel }
    }

    /// The error says why it cannot be done even by force.
    pub fn quote(&self, wish: &Move) -> Result<Quote> {
        ensure!((1..=MOST_MOVED).contains(&wish.stops.len()), "Choose from 1 to {MOST_MOVED} stops.");
        let fleet: Vec<Vehicle> = wish.vehicles().map(|name| self.at_work(name).cloned()).try_collect()?;
        let moved: Vec<_> = wish.stops.iter().map(|stop| Ok((stop, self.goods_of(stop)?))).collect::<Result<_>>()?;
        let is_touched = |trip: &&PastTrip| fleet.iter().any(|vehicle| vehicle.name == trip.vehicle);
        let trips = self.plan.trips.iter().filter(is_touched).collect_vec();
        let numbers = trips.iter().flat_map(|trip| trip.orders()).chain(wish.stops.iter().map(|stop| &*stop.order));
        let day = self.day.with(numbers.unique().filter_map(|number| self.day.order(number)).cloned().collect(), fleet);
        let day = without_rounds(day);
        let printed = if self.is_final { self.plan.highest_numbers() } else { Default::default() };
        let board = Board::new(&day, &self.travel, &trips, &moved, &printed)?;
        let (mut quote, outcome) = board.try_move(&wish.position, !self.is_final)?;
        quote.rows = rows::for_move(&self.day, &self.plan, &outcome);
        Ok(quote)
    }

    /// The cheapest place on each of the best few vehicles. Those that break no rule come first.
    pub fn best_places(&self, stops: &[StopId]) -> Result<Vec<Quote>> {
        let first = stops.first().context("Choose a stop.")?;
        self.goods_of(first)?;
        let place = self.day.order(&first.order).map_or(self.day.depot.place, |order| order.place);
        let by_vehicle = self.plan.trips.iter().into_group_map_by(|trip| &trip.vehicle);
        let working = self.day.fleet.iter().filter(|vehicle| vehicle.can_work(&self.day.depot));
        let (busy, idle): (Vec<_>, Vec<_>) = working.partition(|vehicle| by_vehicle.contains_key(&vehicle.name));
        let metres = |vehicle: &&Vehicle| {
            let orders = by_vehicle[&vehicle.name].iter().flat_map(|trip| trip.orders());
            orders.filter_map(|number| Some((1000.0 * self.day.order(number)?.place.km_to(place)) as i64)).min()
        };
        let nearest = busy.into_iter().sorted_by_cached_key(metres).take(MOST_VEHICLES_TRIED);
        let idle = idle.into_iter().dedup_by(|a, b| (&a.type_name, &a.spec) == (&b.type_name, &b.spec));
        let on = |vehicle: &Vehicle| {
            self.quote(&Move { stops: stops.to_vec(), vehicle: vehicle.name.clone(), position: Position::Best })
        };
        let mut quotes: Vec<Quote> = nearest.chain(idle.take(MOST_VEHICLES_TRIED)).map(on).try_collect()?;
        quotes.sort_by(|a, b| a.breaches.len().cmp(&b.breaches.len()).then(a.cost.total_cmp(&b.cost)));
        quotes.truncate(MOST_PLACES_OFFERED);
        Ok(quotes)
    }

    /// The rows that keep a trip as it is.
    pub fn lock(&self, id: &TripId) -> Result<Vec<EditRow>> {
        Ok(rows::for_lock(&self.day, &self.plan, self.open_trip(id)?))
    }

    pub fn unlock(&self, id: &TripId) -> Result<Vec<EditRow>> {
        Ok(rows::for_unlock(&self.day, &self.plan, self.open_trip(id)?))
    }

    fn at_work(&self, name: &str) -> Result<&Vehicle> {
        let position = self.day.position_of_vehicle(name).with_context(|| format!("The fleet has no {name}."))?;
        let vehicle = &self.day.fleet[position];
        ensure!(vehicle.can_work(&self.day.depot), "{name} is off the road, or can do no more on this day.");
        Ok(vehicle)
    }

    fn open_trip(&self, TripId { vehicle, trip }: &TripId) -> Result<&PastTrip> {
        let found = self.plan.trips.iter().find(|past| past.id() == (vehicle, *trip));
        let is_open =
            |past: &&PastTrip| !past.orders().any(|number| self.day.order(number).is_some_and(|it| it.is_placeholder));
        found
            .filter(is_open)
            .with_context(|| format!("{vehicle} trip {trip} has begun loading, or is no longer there."))
    }

    /// Of an order that is left behind in several parts, the first.
    fn goods_of(&self, StopId { order: number, on }: &StopId) -> Result<Vec<PastPart>> {
        let is_it = |part: &&PastPart| part.order == *number;
        if let Some(id) = on {
            let stop = self.open_trip(id)?.stops.iter().find(|stop| stop.iter().any(|part| is_it(&part)));
            return stop.cloned().with_context(|| format!("Order {number} is no longer on that trip."));
        }
        let order = self.day.order(number);
        let order =
            order.with_context(|| format!("Order {number} is cancelled, or needs its row or its place mended."))?;
        if let Some(left) = self.plan.unplanned.iter().find(is_it) {
            return Ok(vec![left.clone()]);
        }
        ensure!(!self.plan.parts().any(|(_, part)| is_it(&part)), "Order {number} has been planned meanwhile.");
        Ok(vec![PastPart::all_of(order)])
    }
}

/// An edit beats the customer file's pin.
fn without_rounds(mut day: Day) -> Day {
    day.orders.iter_mut().filter(|order| order.round.is_some()).for_each(|order| order.terms.vehicle = None);
    day
}
