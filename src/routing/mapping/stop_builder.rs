//! The stops that a search begins with: a bundle's orders go together as far as one vehicle could serve them,
//! and an order that none could serve whole is cut into full loads and a remainder.

use std::cmp::Reverse;

use itertools::Itertools;

use super::cutting::Packing;
use super::factory::StopFactory;
use crate::model::{Part, Quantity};
use crate::routing::params::MOST_PARTS;
use crate::routing::problem::class::ClassId;

/// Why an order is on no stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    NoVehicle,
    TooManyParts,
}

impl StopFactory<'_> {
    pub fn obstacle(&self, position: usize) -> Option<Obstacle> {
        let order = &self.day.orders[position];
        let bulk = order.deliver.max(order.collect);
        let takes_too_many_loads = |class: ClassId| {
            let measures = bulk.measures().into_iter().zip(self.classes[class.0].spec.capacity.measures());
            measures.into_iter().any(|(amount, limit)| amount > limit.saturating_mul(MOST_PARTS as i64))
        };
        let has_many_units = bulk.units() > Quantity::from_units(MOST_PARTS as f64) || !bulk.units().is_whole();
        if self.permitted(position).next().is_none() {
            return Some(Obstacle::NoVehicle);
        }
        (has_many_units && self.permitted(position).all(takes_too_many_loads)).then_some(Obstacle::TooManyParts)
    }

    /// For goods of one bundle, with one part for each order. Whole orders go first fit, the largest first.
    pub fn first_stops(&self, mut goods: Vec<Part>) -> Vec<Vec<Part>> {
        goods.sort_by_key(|part| Reverse(part.deliver.max(part.collect).units()));
        let (mut shared, mut cut) = (Vec::<Vec<Part>>::new(), Vec::new());
        for part in goods {
            if self.cutter(part.order).is_some() {
                cut.extend(self.full_loads(part));
                continue;
            }
            let joined = |stop: &Vec<Part>| self.joined(stop.iter().chain([&part]));
            match shared.iter_mut().find(|stop| self.is_servable_alone(&joined(stop))) {
                Some(stop) => *stop = joined(stop),
                None => shared.push(vec![part]),
            }
        }
        cut.into_iter().chain(shared).collect()
    }

    /// Each for the class that takes most and still has a trip to give. What none can take stays in one piece.
    fn full_loads(&self, whole: Part) -> Vec<Vec<Part>> {
        let trips = |class: ClassId| self.classes[class.0].count.saturating_mul(self.classes[class.0].spec.max_trips);
        let mut trips_left = self.permitted(whole.order).map(|class| (class, trips(class))).collect_vec();
        let (mut left, mut stops) = (vec![whole], Vec::new());
        while !left.is_empty() && stops.len() < MOST_PARTS {
            let load_of = |(index, &(class, _)): (usize, &(ClassId, usize))| {
                let (mut rest, room) = (left.clone(), self.empty_room(class));
                let taken = self.fill(&mut rest, room, Packing::MostUnits, |goods| self.serves_alone(class, goods));
                let merit = (taken.first()?.units_handled(), Reverse(room.deliver.units()));
                Some((merit, index, taken, rest))
            };
            let loads = trips_left.iter().enumerate().filter(|(_, (_, trips))| *trips > 0).filter_map(load_of);
            let Some((_, index, taken, rest)) = loads.max_by_key(|&(merit, ..)| merit) else { break };
            trips_left[index].1 -= 1;
            stops.push(taken);
            left = rest;
        }
        stops.extend(Some(left).filter(|left| !left.is_empty()));
        stops
    }

    /// Whether another grouping might be better than one that has `goods` at a stop. A whole bundle that one
    /// vehicle could serve is parted only to leave less unassigned.
    pub fn is_worth_regrouping(&self, goods: &[Part], has_unassigned: bool) -> bool {
        let bundle = self.bundle(self.bundle_id(goods[0].order));
        let is_apart = goods.len() < bundle.orders.len() || !goods[0].is_all_of(&self.day.orders[goods[0].order]);
        is_apart || (goods.len() > 1 && has_unassigned)
    }

    /// Whether `stops` serve just the orders of one bundle, and cut none that must stay whole.
    pub fn is_valid_grouping(&self, stops: &[Vec<Part>]) -> bool {
        let parts = || stops.iter().flatten();
        let orders = &self.bundle(self.bundle_id(stops[0][0].order)).orders;
        let may_be_so = |part: &Part| part.is_all_of(&self.day.orders[part.order]) || self.cutter(part.order).is_some();
        parts().all(may_be_so) && self.joined(parts()) == self.whole(orders)
    }
}
