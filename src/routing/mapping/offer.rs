//! How much of a bundle's goods one trip can take, and for what price.

use super::cutting::{Packing, Room};
use super::pool::StopPool;
use crate::model::{Load, Money, Part, Quantity};
use crate::routing::eval::evaluation::Penalties;
use crate::routing::eval::evaluator::{Evaluator, Pricing};
use crate::routing::eval::placement::{Insertion, Placement};
use crate::routing::params::MOST_SHARES_OF_ROOM;
use crate::routing::problem::node::{DEPOT, Node};
use crate::routing::rules::trips::trip_count;
use crate::routing::solution::Route;

/// The trip of a route that a new stop is to go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opening {
    /// The one that serves this stop.
    TripOf(Node),
    NewTrip,
    /// A new one that follows all others.
    NewLastTrip,
}

/// What a trip is to keep room for, beside the goods that it is offered.
#[derive(Clone, Copy, Default)]
pub struct ToCome<'a> {
    pub stops: &'a [Node],
    /// As much of another bundle's goods as makes the trip fullest.
    pub goods: &'a [Part],
}

pub struct Offer {
    pub units: Quantity,
    pub price: Money,
    taken: Vec<Part>,
    left: Vec<Part>,
    placement: Placement,
}

impl StopPool<'_> {
    /// The most of `goods` that fits an opening of `route`, with room kept for what is `to_come`.
    /// A route of one base alone stands for a spare vehicle.
    pub fn offer(
        &self,
        route: &Route,
        opening: Opening,
        goods: &[Part],
        to_come: ToCome,
        packing: Packing,
    ) -> Option<Offer> {
        let beside = match opening {
            Opening::TripOf(stop) => route.trips().find(|trip| trip.contains(&stop))?,
            _ if self.factory.classes[route.class.0].may_make(trip_count(&route.nodes) + 1) => &[],
            _ => return None,
        };
        let less = |room: Room, &stop: &Node| room.less(self.stop(stop).deliver, self.stop(stop).collect);
        let room = beside.iter().chain(to_come.stops).fold(self.factory.empty_room(route.class), less);
        let room = if to_come.goods.is_empty() { room } else { self.share_of_room(room, goods, to_come.goods) };
        let mut left = goods.to_vec();
        let taken = self.factory.fill(&mut left, room, packing, |some| self.insertion(route, opening, some).is_some());
        let Insertion { price, placement } =
            self.insertion(route, opening, Some(&taken).filter(|taken| !taken.is_empty())?)?;
        Some(Offer { units: taken.iter().map(Part::units_handled).sum(), price, taken, left, placement })
    }

    /// Puts the new stop into `route`, and returns the goods that are left.
    pub fn accept(&mut self, offer: Offer, route: &mut Route) -> Vec<Part> {
        offer.placement.apply(&mut route.nodes, self.add(&offer.taken));
        offer.left
    }

    /// The part of `room` to give to `goods`, so that they and `others` together load the most units, and then the
    /// most weight. Heavy goods alone would leave units of room unused, and light ones weight.
    fn share_of_room(&self, room: Room, goods: &[Part], others: &[Part]) -> Room {
        let loaded = |goods: &[Part], room| -> Load {
            self.factory
                .fill(&mut goods.to_vec(), room, Packing::MostUnits, |_| true)
                .iter()
                .map(|part| part.deliver)
                .sum()
        };
        let most = loaded(goods, room).units();
        let stride = Quantity::ONE.0 * (1 + most.0 / Quantity::ONE.0 / MOST_SHARES_OF_ROOM);
        let units = (0..=most.0 / stride).map(|count| Quantity(count * stride)).chain([most]);
        let shares = units.map(|units| Room { deliver: Load::new(units, room.deliver.weight()), ..room });
        let together = |&share: &Room| {
            let own = loaded(goods, share);
            (own + loaded(others, room.less(own, Load::ZERO))).measures()
        };
        shares.max_by_key(together).unwrap_or(room)
    }

    /// The best feasible place in an opening for one stop that serves `goods`.
    fn insertion(&self, route: &Route, opening: Opening, goods: &[Part]) -> Option<Insertion> {
        let stops = route.stops().map(|stop| self.stop(stop).clone()).chain([self.factory.stop(goods)]);
        let problem = self.factory.problem(stops.collect());
        let (mut evaluator, new) = (Evaluator::new(&problem), problem.nth_stop(problem.stop_count() - 1));
        if route.nodes.len() == 1 {
            let price = evaluator.feasible_cost(route.class, &[DEPOT, new, DEPOT])?;
            return Some(Insertion { price, placement: Placement::FIRST });
        }
        let mut numbers = (self.base_count()..).map(Node::stop);
        let nodes = route.nodes.iter().filter_map(|&node| if node.is_base() { Some(node) } else { numbers.next() });
        let mut duty = evaluator.duty(&Route { class: route.class, nodes: nodes.collect() });
        let is_wanted = |at: Placement| match opening {
            Opening::TripOf(stop) => {
                let trip = duty.trip_at((at.after + 1).min(route.nodes.len() - 1));
                !at.own_trip && route.nodes[trip.stop_positions()].contains(&stop)
            }
            Opening::NewTrip => at.own_trip,
            Opening::NewLastTrip => at.own_trip && at.after + 1 == route.nodes.len(),
        };
        if problem.has_quick_timetables() {
            evaluator.set_pricing(Pricing::Full);
        }
        let best = evaluator.best_insertion(&duty, new, Penalties::PROHIBITIVE, is_wanted)?;
        evaluator.insert(&mut duty, new, best.placement);
        duty.evaluation().is_feasible().then_some(best)
    }
}
