//! A finished plan, in the depot's own terms. Orders and vehicles are positions in the [`Day`](super::Day).
//! The spool stores trips, so a new field needs a default.

use derive_more::{Add, Sum};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::depot::ANYWHERE;
use super::edit::HeldLock;
use super::found::Unplaced;
use super::goods::{Amounts, Measured, ProductLine, share_of};
use super::load::Load;
use super::notice::{Breach, Notice};
use super::order::Order;
use super::units::{Metres, Money, Quantity, Seconds, Window};
use super::vehicle::Vehicle;

#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// One for each vehicle used, in fleet order.
    pub duties: Vec<PlannedDuty>,
    pub unplanned: Vec<Unplanned>,
    pub locks: Vec<HeldLock>,
    /// About the edits that it does not follow.
    pub refusals: Vec<Notice>,
    /// Rows of a routes file that came to no stop, each with the vehicle that it names.
    pub stray_rows: Vec<(String, Breach)>,
}

impl Plan {
    pub fn costs(&self) -> Costs {
        self.duties.iter().map(|duty| duty.costs).sum()
    }

    /// On average, when times are uncertain.
    pub fn expected_costs(&self) -> Costs {
        self.duties.iter().map(|duty| duty.expected.unwrap_or(duty.costs)).sum()
    }

    pub fn expected_late_stops(&self) -> f64 {
        let chances = self.trips().flat_map(|(_, trip)| &trip.calls).filter_map(|call| call.chance_on_time);
        chances.fold(0.0, |late, chance| late + 1.0 - chance)
    }

    pub fn trips(&self) -> impl Iterator<Item = (&PlannedDuty, &Trip)> {
        self.duties.iter().flat_map(|duty| duty.trips.iter().map(move |trip| (duty, trip)))
    }

    pub fn distance(&self) -> Metres {
        self.trips().map(|(_, trip)| trip.distance()).sum()
    }

    /// Of all duties together.
    pub fn length(&self) -> Seconds {
        self.duties.iter().map(PlannedDuty::length).sum()
    }

    /// The mean of [`Trip::load_factor`].
    pub fn load_factor(&self, fleet: &[Vehicle]) -> f64 {
        let sum = self.trips().fold(0.0, |sum, (duty, trip)| sum + trip.load_factor(&fleet[duty.vehicle]));
        sum / self.trips().count().max(1) as f64
    }

    pub fn breach_count(&self) -> usize {
        self.trips().map(|(_, trip)| trip.breaches.len()).sum::<usize>() + self.stray_rows.len()
    }
}

/// One vehicle's duty, timed and priced.
#[derive(Clone, Debug)]
pub struct PlannedDuty {
    pub vehicle: usize,
    pub trips: Vec<Trip>,
    pub costs: Costs,
    /// What lateness and overtime cost on average, when times are uncertain.
    pub expected: Option<Costs>,
}

impl PlannedDuty {
    pub fn length(&self) -> Seconds {
        self.trips[self.trips.len() - 1].returns - self.trips[0].begins()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Trip {
    /// From 1. A late revision keeps the numbers, so a cancelled trip leaves a gap.
    pub number: usize,
    pub loading_starts: Seconds,
    pub loading_ends: Seconds,
    pub break_after_loading: Option<Break>,
    pub calls: Vec<Call>,
    pub leg_home: Metres,
    pub returns: Seconds,
    pub break_after_return: Option<Break>,
    pub progress: Progress,
    /// Those of a whole duty stand with its last trip.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub breaches: Vec<Breach>,
    /// Of a duty's first trip, if the vehicle is kept elsewhere than at its depot.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<Start>,
    /// From 1, where docks are limited.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dock: Option<usize>,
    /// If so, its loading takes no time, and stands for its leaving.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_preloaded: bool,
    /// Of a duty's last trip: the vehicle's `end`, if it has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub end: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub breaks_on_the_way_home: Vec<RoadsideBreak>,
}

/// The way to the first loading. A trip that is preloaded has none, and leaves straight for its first stop.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Start {
    pub place: String,
    pub leaves: Seconds,
    pub arrives: Seconds,
    pub leg: Metres,
}

/// How far a trip had got when its plan was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Progress {
    #[default]
    Planned,
    /// Its loading had begun.
    Begun,
    /// Its vehicle was withdrawn on the road. It has only the stops made by then, and no leg home.
    CutShort,
}

impl Trip {
    pub fn begins(&self) -> Seconds {
        self.start.as_ref().map_or(self.loading_starts, |start| start.leaves)
    }

    /// The ids of those before its first stop, and of the one after its last. `depot` is its vehicle's.
    pub fn bases<'a>(&'a self, depot: &'a str) -> (impl Iterator<Item = &'a str>, Option<&'a str>) {
        let (start, end) =
            (self.start.as_ref().map(|start| start.place.as_str()), self.end.as_deref().unwrap_or(depot));
        let loading = (start.is_none() || !self.is_preloaded).then_some(depot);
        (start.into_iter().chain(loading), (end != ANYWHERE).then_some(end))
    }

    pub fn parts(&self) -> impl Iterator<Item = &Part> {
        self.calls.iter().flat_map(|call| &call.parts)
    }

    pub fn delivered(&self) -> Load {
        self.calls.iter().map(Call::delivered).sum()
    }

    pub fn collected(&self) -> Load {
        self.calls.iter().map(Call::collected).sum()
    }

    /// 1 if it leaves full, and returns full of empties.
    pub fn load_factor(&self, vehicle: &Vehicle) -> f64 {
        (self.delivered() + self.collected()).units().to_units() / (2.0 * vehicle.spec.capacity.units().to_units())
    }

    /// The most that is ever on board.
    pub fn peak_load(&self) -> Load {
        let on_board = self.calls.iter().scan(self.delivered(), |on_board, call| {
            *on_board += call.collected() - call.delivered();
            Some(*on_board)
        });
        on_board.fold(self.delivered(), Load::max)
    }

    /// In order, and without the one after the return.
    pub fn breaks(&self) -> impl Iterator<Item = Break> {
        let at_stops = self.calls.iter().flat_map(|call| {
            call.breaks_on_the_way.iter().map(|halt| halt.rest).chain(call.break_before).chain(call.break_after)
        });
        let on_the_way_home = self.breaks_on_the_way_home.iter().map(|halt| halt.rest);
        self.break_after_loading.into_iter().chain(at_stops).chain(on_the_way_home)
    }

    /// Each time that the vehicle is moving, in order.
    pub fn drives(&self) -> Vec<Window> {
        let after = |rest: Option<Break>, work_ends| rest.map_or(work_ends, |rest| rest.ends);
        let halted = |halt: &RoadsideBreak| [halt.stops, halt.rest.ends];
        // In turn, a time when it sets off and a time when it stops.
        let mut times = self.start.iter().flat_map(|start| [start.leaves, start.arrives]).collect_vec();
        times.push(after(self.break_after_loading, self.loading_ends));
        for call in &self.calls {
            times.extend(call.breaks_on_the_way.iter().flat_map(halted));
            times.extend([call.arrives, after(call.break_after, call.departs)]);
        }
        times.extend(self.breaks_on_the_way_home.iter().flat_map(halted).chain([self.returns]));
        times.into_iter().tuples().map(|(opens, closes)| Window { opens, closes }).collect()
    }

    /// For the same orders in another list.
    pub fn renumber_orders(&mut self, mut position: impl FnMut(usize) -> usize) {
        self.calls.iter_mut().flat_map(|call| &mut call.parts).for_each(|part| part.order = position(part.order));
    }

    pub fn distance(&self) -> Metres {
        let approach = self.start.iter().map(|start| start.leg);
        approach.chain(self.calls.iter().map(|call| call.leg)).sum::<Metres>() + self.leg_home
    }
}

/// One stop at a customer.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Call {
    /// Never empty.
    pub parts: Vec<Part>,
    pub leg: Metres,
    pub arrives: Seconds,
    /// Taken on arrival, before the service.
    pub break_before: Option<Break>,
    pub starts: Seconds,
    pub departs: Seconds,
    pub late: Seconds,
    pub break_after: Option<Break>,
    /// From 0 to 1, when times are uncertain.
    pub chance_on_time: Option<f64>,
    /// Within the leg that leads here.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub breaks_on_the_way: Vec<RoadsideBreak>,
}

impl Call {
    pub fn delivered(&self) -> Load {
        self.parts.iter().map(|part| part.deliver).sum()
    }

    pub fn collected(&self) -> Load {
        self.parts.iter().map(|part| part.collect).sum()
    }
}

/// An order, or the share of a split order that one stop serves.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part {
    pub order: usize,
    pub deliver: Load,
    pub collect: Load,
    pub lines: Vec<ProductLine>,
}

impl Part {
    pub fn all_of(position: usize, order: &Order) -> Self {
        Self { order: position, deliver: order.deliver, collect: order.collect, lines: order.lines.clone() }
    }

    pub fn units_handled(&self) -> Quantity {
        self.deliver.units() + self.collect.units()
    }

    pub fn is_empty(&self) -> bool {
        self.units_handled() == Quantity::ZERO
    }

    pub fn is_all_of(&self, order: &Order) -> bool {
        (self.deliver, self.collect) == (order.deliver, order.collect)
    }
}

impl Order {
    pub fn amounts_in(&self, measure: &str, part: &Part) -> Amounts {
        let Some(Measured { lines, empties, .. }) = self.measures.iter().find(|own| own.name == measure) else {
            return Amounts::default();
        };
        let of_line =
            |(line, amount): &(ProductLine, _)| share_of(*amount, line.quantity_in(&part.lines), line.quantity);
        Amounts {
            deliver: lines.iter().map(of_line).sum(),
            collect: share_of(empties.1, part.collect.units(), empties.0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Break {
    pub starts: Seconds,
    pub ends: Seconds,
}

/// A break within a leg.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RoadsideBreak {
    /// When the vehicle stops. The break starts later if its window, or the stretch after it, demands that.
    pub stops: Seconds,
    pub rest: Break,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Add, Sum)]
pub struct Costs {
    pub fixed: Money,
    pub distance: Money,
    pub duty: Money,
    pub overtime: Money,
    pub lateness: Money,
}

impl Costs {
    pub fn total(self) -> Money {
        self.fixed + self.distance + self.duty + self.overtime + self.lateness
    }

    pub fn parts(self) -> [(&'static str, Money); 5] {
        let Self { fixed, distance, duty, overtime, lateness } = self;
        [("fixed", fixed), ("distance", distance), ("duty", duty), ("overtime", overtime), ("lateness", lateness)]
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self {
            fixed: self.fixed * factor,
            distance: self.distance * factor,
            duty: self.duty * factor,
            overtime: self.overtime * factor,
            lateness: self.lateness * factor,
        }
    }
}

/// An order, or part of one, that the plan leaves behind.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unplanned {
    pub order: String,
    pub customer: String,
    pub deliver: Quantity,
    pub collect: Quantity,
    pub reason: Reason,
    /// A sentence that the dispatcher can act on.
    pub detail: String,
    /// If a place in the customer file is all that it lacks.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unplaced: Option<Box<Unplaced>>,
}

impl Unplanned {
    pub fn of(order: &Order, part: &Part, reason: Reason, detail: String) -> Self {
        let (deliver, collect) = (part.deliver.units(), part.collect.units());
        Self {
            order: order.id.clone(),
            customer: order.customer.clone(),
            deliver,
            collect,
            reason,
            detail,
            unplaced: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Reason {
    BadRow,
    NoLocation,
    NoVehicle,
    Window,
    Shift,
    FleetFull,
    NotRouted,
}

impl Reason {
    pub fn name(self) -> &'static str {
        match self {
            Self::BadRow => "bad-row",
            Self::NoLocation => "no-location",
            Self::NoVehicle => "no-vehicle",
            Self::Window => "window",
            Self::Shift => "shift",
            Self::FleetFull => "fleet-full",
            Self::NotRouted => "not-routed",
        }
    }
}
