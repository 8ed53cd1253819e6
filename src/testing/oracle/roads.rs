//! A day as one vehicle sees it.

use itertools::{Itertools, iproduct};

use crate::model::{Load, Order, Seconds, Vehicle, Window};
use crate::testing::Scene;
use crate::testing::facts::Spot;
use crate::travel::Leg;

pub struct Stop {
    pub deliver: Load,
    pub collect: Load,
    pub service: Seconds,
    pub windows: Vec<Window>,
    pub max_late: Seconds,
    pub late_rate: f64,
    pub ready: Seconds,
}

/// Where a vehicle can be.
#[derive(Clone, Copy)]
pub enum At {
    Start,
    Depot,
    End,
    Stop(usize),
}

/// The stops of a day and the ways between them, for one vehicle.
pub struct Roads<'a> {
    pub scene: &'a Scene,
    pub vehicle: &'a Vehicle,
    pub stops: Vec<Stop>,
    pub load_time: Seconds,
    /// From each place to each, with the hours in which it is driven at half speed.
    legs: Vec<(Leg, Option<Window>)>,
}

impl<'a> Roads<'a> {
    pub fn new(scene: &'a Scene, vehicle: &'a Vehicle, stops: &[Vec<&Order>]) -> Self {
        let stop = |orders: &Vec<&Order>| Stop {
            deliver: orders.iter().map(|order| order.deliver).sum(),
            collect: orders.iter().map(|order| order.collect).sum(),
            service: orders
                .iter()
                .map(|order| Seconds::from_minutes(order.service_minutes * vehicle.spec.service_factor))
                .max()
                .unwrap(),
            windows: Some(orders[0].terms.windows.clone())
                .filter(|own| !own.is_empty())
                .unwrap_or(vec![scene.day.depot.widest_hours()]),
            max_late: orders.iter().map(|order| order.max_late).min().unwrap(),
            late_rate: orders.iter().map(|order| order.late_rate.each).sum(),
            ready: orders[0].terms.ready,
        };
        let places =
            scene.spots_of(vehicle).into_iter().chain(stops.iter().map(|orders| Spot::of(orders[0]))).collect_vec();
        let leg = |(from, to)| (scene.leg(vehicle, from, to), scene.rushes(from, to).first().map(|rush| rush.during));
        let (legs, load_time) =
            (iproduct!(&places, &places).map(leg).collect(), scene.day.depot.base(&vehicle.spec.depot).load_time);
        Self { scene, vehicle, stops: stops.iter().map(stop).collect(), load_time, legs }
    }

    pub fn shift(&self) -> Window {
        self.vehicle.spec.shift.within(self.scene.day.depot.base(&self.vehicle.spec.depot).hours)
    }

    /// Where the first trip leaves from, and how long its loading takes.
    pub fn first_loading(&self) -> (At, Seconds) {
        if self.vehicle.spec.is_preloaded { (At::Start, Seconds::ZERO) } else { (At::Depot, self.load_time) }
    }

    pub fn leg(&self, from: At, to: At) -> Leg {
        self.way(from, to).0
    }

    fn way(&self, from: At, to: At) -> (Leg, Option<Window>) {
        let index = |place: At| match place {
            At::Start => 0,
            At::Depot => 1,
            At::End => 2,
            At::Stop(stop) => 3 + stop,
        };
        self.legs[index(from) * (self.stops.len() + 3) + index(to)]
    }

    /// Of a vehicle that `leaves` somewhere on the way, and has `clear` to drive if the road is empty.
    pub fn arrival(&self, from: At, to: At, leaves: Seconds, clear: Seconds) -> Seconds {
        let Some(rush) = self.way(from, to).1 else { return leaves + clear };
        let before_rush = clear.min(rush.opens.beyond(leaves));
        let (now, left) = (leaves + before_rush, clear - before_rush);
        let in_rush = (left + left).min(rush.closes.beyond(now));
        now + in_rush + left - Seconds(in_rush.0 / 2)
    }

    /// Where the visit at a position leads.
    pub fn place(visits: &[Option<usize>], at: usize) -> At {
        visits[at].map_or(if at + 1 == visits.len() { At::End } else { At::Depot }, At::Stop)
    }
}
