//! The few duties that a move touches, as they are and as they would be.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Context, Result};
use itertools::{Itertools, izip};

use super::rows::{ChangedTrip, EditRow, Outcome};
use super::wish::{Position, StopId};
use crate::model::{Breach, Day, Metres, Money, Part, PastPart, PastTrip, PlannedDuty, Seconds};
use crate::planner::hand::numbered_duty::NumberedDuty;
use crate::planner::recall;
use crate::routing::{Berth, DockBook, Driven, Node, ProblemMapping, write_up_as_driven, write_up_at_docks};
use crate::travel::Travel;

/// The position in the board's fleet of the vehicle that gets the stops.
const TARGET: usize = 0;
/// Any less would be shown as 0.00.
const LEAST_SAVING: Money = Money(0.005);

/// What a move would change.
#[derive(Debug)]
pub struct Quote {
    pub cost: Money,
    pub distance: Metres,
    pub duty_time: Seconds,
    /// Those that are new, or larger than before.
    pub breaches: Vec<Breach>,
    /// Where the first stop would be, counted from 1, and when its service would start.
    pub vehicle: String,
    pub trip: usize,
    pub stop: usize,
    pub starts: Seconds,
    pub changes_nothing: bool,
    pub rows: Vec<EditRow>,
}

pub struct Board<'d> {
    mapping: ProblemMapping<'d>,
    /// One for each vehicle of the day.
    duties: Vec<NumberedDuty>,
    moved: Vec<Node>,
    /// By vehicle and trip number, the loadings of a final with limited docks.
    printed_berths: HashMap<(usize, usize), Berth>,
}

impl<'d> Board<'d> {
    /// `day` has only the touched vehicles, the target first, and the orders of their `trips` and of the `moved` stops.
    /// `printed` has each vehicle's highest trip number on paper.
    pub fn new(
        day: &'d Day,
        travel: &Travel,
        trips: &[&PastTrip],
        moved: &[(&StopId, Vec<PastPart>)],
        printed: &BTreeMap<String, usize>,
    ) -> Result<Self> {
        let planned = trips.iter().flat_map(|&trip| trip.stops.iter().map(move |goods| (Some(trip.id()), goods)));
        let unplanned = moved.iter().filter(|(stop, _)| stop.on.is_none()).unique_by(|(stop, _)| &stop.order);
        let stops = planned.chain(unplanned.map(|(_, goods)| (None, goods))).collect_vec();
        let parts = stops.iter().map(|(_, goods)| goods.iter().map(|past| part_in(day, past)).collect());
        let parts = parts.collect::<Option<_>>().context("These trips are about to change. Try again in a moment.")?;
        let mapping = ProblemMapping::keeping(day, travel.clone(), parts).with_every_limit();
        let nodes = stops.into_iter().zip(mapping.problem.stops()).collect_vec();

        let duty = |vehicle: usize| {
            let name = &day.fleet[vehicle].name;
            let stops_of = |trip: &PastTrip| {
                nodes.iter().filter(|((id, _), _)| *id == Some(trip.id())).map(|&(_, node)| node).collect()
            };
            let own = trips.iter().filter(|trip| trip.vehicle == *name);
            NumberedDuty {
                vehicle,
                class: mapping.class_of(vehicle).expect("each vehicle of the board can work"),
                trips: own.map(|trip| (trip.number, stops_of(trip))).collect(),
                highest_printed: printed.get(name).copied().unwrap_or_default(),
            }
        };
        let node_of = |(stop, goods): &(&StopId, Vec<PastPart>)| {
            let id = stop.on.as_ref().map(|id| (id.vehicle.as_str(), id.trip));
            nodes.iter().find(|(own, _)| *own == (id, goods)).map(|&(_, node)| node)
        };
        let duties = (0..day.fleet.len()).map(duty).collect();
        let moved = moved.iter().filter_map(node_of).unique().collect();
        let berth = |past: &&PastTrip| {
            let trip = &past.timed.as_ref().filter(|_| day.depot.limits_docks())?.trip;
            Some(((day.fleet.iter().position(|vehicle| vehicle.name == past.vehicle)?, past.number), Berth::of(trip)))
        };
        Ok(Self { mapping, duties, moved, printed_berths: trips.iter().filter_map(berth).collect() })
    }

    /// A draft `renumbers` its trips, so that one which is emptied leaves no gap. The quote has no rows yet.
    pub fn try_move(&self, position: &Position, renumbers: bool) -> Result<(Quote, Outcome)> {
        let mut after = self.duties.iter().map(|duty| duty.keeping(|stop| !self.moved.contains(&stop))).collect_vec();
        after[TARGET] = self.with_moved(&after[TARGET], position)?;
        let numbers = after.iter().map(|duty| duty.trips.iter().map(|&(number, _)| number).collect_vec()).collect_vec();
        if renumbers {
            after.iter_mut().flat_map(|duty| duty.trips.iter_mut().zip(1..)).for_each(|(trip, nth)| trip.0 = nth);
        }
        let quote = self.compare(&after);
        let is_forced = !after[TARGET].breaches(&self.mapping).is_empty();
        let mut trips = Vec::new();
        for (duty, numbers) in after.iter().zip(numbers) {
            let open = duty.trips.iter().zip(numbers).filter(|((_, stops), _)| !self.has_begun(stops));
            trips.extend(open.map(|((number, stops), former_number)| {
                let goods = stops.iter().map(|&stop| self.mapping.parts(stop));
                ChangedTrip {
                    trip: recall::bare_trip(self.mapping.day, duty.vehicle, *number, goods),
                    former_number,
                    has_moved_stops: stops.iter().any(|stop| self.moved.contains(stop)),
                    is_forced: is_forced && duty.vehicle == TARGET,
                }
            }));
        }
        let vehicles = self.mapping.day.fleet.iter().map(|vehicle| vehicle.name.clone()).collect();
        Ok((quote, Outcome { vehicles, trips }))
    }

    /// `rest` is the target's duty without the moved stops.
    fn with_moved(&self, rest: &NumberedDuty, position: &Position) -> Result<NumberedDuty> {
        let present = &self.duties[TARGET];
        match position {
            Position::Best => {
                let allowed = present.breaches(&self.mapping);
                let add = |duty, &stop: &Node| self.with_best_place(&duty, stop, &allowed);
                let best = self.moved.iter().try_fold(rest.clone(), add);
                let best = best.context("There is no place on that vehicle.")?;
                Ok(if self.may_stay(&best) { present.clone() } else { best })
            }
            Position::NewTrip => Ok(rest.with_stops_at(present.new_number(), 0, &self.moved)),
            Position::OnTrip { trip, before } => {
                let open = present.trips.iter().find(|(number, stops)| number == trip && !self.has_begun(stops));
                let (_, stops) =
                    open.with_context(|| format!("Trip {trip} has begun loading, or is no longer there."))?;
                let is_next = |stop: Node| before.as_ref().is_some_and(|order| self.has_order(stop, order));
                let ahead = stops.iter().take_while(|&&stop| !is_next(stop)).filter(|stop| !self.moved.contains(stop));
                Ok(rest.with_stops_at(*trip, ahead.count(), &self.moved))
            }
        }
    }

    /// Whether the moved stops are on the target already, and `other` is no better than that.
    fn may_stay(&self, other: &NumberedDuty) -> bool {
        let (present, problem) = (&self.duties[TARGET], &self.mapping.problem);
        self.moved.iter().all(|stop| present.trips.iter().any(|(_, stops)| stops.contains(stop)))
            && present.breaches(&self.mapping).is_empty()
            && present.cost(problem) < other.cost(problem) + LEAST_SAVING
    }

    fn with_best_place(&self, duty: &NumberedDuty, stop: Node, allowed: &[Breach]) -> Option<NumberedDuty> {
        let problem = &self.mapping.problem;
        let joins_begun =
            |duty: &NumberedDuty| duty.trips.iter().any(|(_, stops)| stops.len() > 1 && self.has_begun(stops));
        let rated = duty.with_stop(problem, stop).filter(|duty| !joins_begun(duty)).map(|duty| {
            let breaches = duty.breaches(&self.mapping);
            let new = breaches.iter().filter(|breach| breach.is_new(&breaches, allowed)).count();
            ((new, Breach::excess_over(&breaches, allowed)), duty.cost(problem), duty)
        });
        rated.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(_, _, duty)| duty)
    }

    fn compare(&self, after: &[NumberedDuty]) -> Quote {
        let [old, new] =
            [&self.duties[..], after].map(|duties| duties.iter().map(|duty| self.drive(duty)).collect_vec());
        let [(old_cost, old_distance, old_time), (cost, distance, time)] = [&old, &new].map(|duties| totals(duties));
        let mut breaches = Vec::new();
        for (old, new) in old.iter().map(breaches_of).zip(new.iter().map(breaches_of)) {
            breaches.extend(new.iter().filter(|breach| breach.is_new(&new, &old)).cloned());
        }
        let driven_trips = new[TARGET].iter().flat_map(|duty| &duty.trips);
        let first = izip!(&after[TARGET].trips, driven_trips).find_map(|((number, stops), driven)| {
            let at = stops.iter().position(|&stop| stop == self.moved[0])?;
            Some((*number, at + 1, driven.calls[at].starts))
        });
        let (trip, stop, starts) = first.expect("the target has the moved stops");
        let sequence = |duty: &NumberedDuty| duty.trips.iter().map(|(_, stops)| stops.clone()).collect_vec();
        Quote {
            cost: cost - old_cost,
            distance: distance - old_distance,
            duty_time: time - old_time,
            breaches,
            vehicle: self.mapping.day.fleet[TARGET].name.clone(),
            trip,
            stop,
            starts,
            changes_nothing: self.duties.iter().map(sequence).eq(after.iter().map(sequence)),
            rows: Vec::new(),
        }
    }

    /// `None` for a vehicle that stays idle. Printed loadings keep their times if they can, as they will in the plan.
    fn drive(&self, duty: &NumberedDuty) -> Option<PlannedDuty> {
        let driven = Driven { mapping: &self.mapping, route: &duty.route()?, vehicle: duty.vehicle };
        let wishes = duty.trips.iter().map(|&(number, _)| self.printed_berths.get(&(duty.vehicle, number)).copied());
        let wishes = wishes.collect::<Option<Vec<_>>>();
        Some(match wishes.and_then(|it| DockBook::new(&self.mapping.problem).offer_as_wished(driven.route, &it)) {
            Some(booking) => write_up_at_docks(driven, &booking.berths.into_iter().map(Some).collect_vec()),
            None => write_up_as_driven(driven),
        })
    }

    fn has_order(&self, stop: Node, order: &str) -> bool {
        self.mapping.parts(stop).iter().any(|part| self.mapping.day.orders[part.order].id == order)
    }

    fn has_begun(&self, trip: &[Node]) -> bool {
        trip.iter().any(|&stop| self.mapping.day.orders[self.mapping.parts(stop)[0].order].is_placeholder)
    }
}

/// `None` if its order is gone, or no longer has those goods.
fn part_in(day: &Day, past: &PastPart) -> Option<Part> {
    let position = day.position_of(&past.order)?;
    let order = &day.orders[position];
    let PastPart { deliver, collect, lines, .. } = past.clone();
    (deliver.fits(order.deliver) && collect.fits(order.collect)).then_some(Part {
        order: position,
        deliver,
        collect,
        lines,
    })
}

fn totals(duties: &[Option<PlannedDuty>]) -> (Money, Metres, Seconds) {
    let driven = || duties.iter().flatten();
    let distance = driven().flat_map(|duty| &duty.trips).map(|trip| trip.distance()).sum();
    (driven().map(|duty| duty.costs.total()).sum(), distance, driven().map(PlannedDuty::length).sum())
}

fn breaches_of(duty: &Option<PlannedDuty>) -> Vec<Breach> {
    duty.iter().flat_map(|duty| &duty.trips).flat_map(|trip| trip.breaches.clone()).collect()
}
