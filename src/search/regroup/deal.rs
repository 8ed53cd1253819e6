//! Dealing a bundle's goods out to trips, each of which takes as much as fits.

use std::cmp::Ordering;

use itertools::Itertools;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::metaheuristic::Random;
use crate::model::Part;
use crate::routing::{ClassId, DEPOT, Node, Offer, Opening, Packing, Route, StopPool, ToCome};
use crate::search::params::regroup as params;
use crate::search::state::assignment::Assignment;

/// Who is asked for an offer.
#[derive(Clone, Copy)]
enum Taker {
    /// By its position.
    Route(usize, Opening),
    Spare(ClassId),
}

/// Which offer is accepted.
#[derive(Clone, Copy)]
enum Criterion {
    MostUnits,
    CheapestForEachUnit,
    First,
}

impl Criterion {
    /// The better is the lesser.
    fn compare(self, a: &Offer, b: &Offer) -> Ordering {
        let for_each_unit = |offer: &Offer| offer.price.0 / offer.units.0.max(1) as f64;
        match self {
            Self::MostUnits => b.units.cmp(&a.units).then(a.price.total_cmp(&b.price)),
            Self::CheapestForEachUnit | Self::First => for_each_unit(a).total_cmp(&for_each_unit(b)),
        }
    }
}

pub struct Dealer<'a, 'd> {
    assignment: &'a mut Assignment,
    pool: &'a mut StopPool<'d>,
    /// Those that have not refused yet.
    takers: Vec<Taker>,
    new_trip: Opening,
}

impl<'a, 'd> Dealer<'a, 'd> {
    /// For goods that are on the same terms as `like`. They may go to `routes`, and to any spare vehicle.
    pub fn new(
        assignment: &'a mut Assignment,
        pool: &'a mut StopPool<'d>,
        like: Node,
        routes: &[usize],
        new_trip: Opening,
    ) -> Self {
        let mut takers = Vec::new();
        for &position in routes {
            let trips = assignment.solution.routes[position].trips().map(|trip| Opening::TripOf(trip[0]));
            takers.extend(trips.chain([new_trip]).map(|opening| Taker::Route(position, opening)));
        }
        takers.extend(
            (0..assignment.spare.len()).map(ClassId).filter(|&class| pool.admits(like, class)).map(Taker::Spare),
        );
        Self { assignment, pool, takers, new_trip }
    }

    /// In as few stops as it can. Returns the goods that nobody takes.
    pub fn deal_greedily(mut self, mut goods: Vec<Part>) -> Vec<Part> {
        while !goods.is_empty() && !self.takers.is_empty() {
            goods = self.deal_once(goods, Criterion::MostUnits, ToCome::default(), Packing::MostUnits);
        }
        goods
    }

    /// With chance in every choice, so that each call tries other cuts. The goods `to_follow` are dealt next.
    /// Returns the goods that nobody takes.
    pub fn deal_at_random(mut self, mut goods: Vec<Part>, to_follow: &[Part], rng: &mut Random) -> Vec<Part> {
        let packing =
            if rng.random_bool(params::HEAVIEST_FIRST_CHANCE) { Packing::HeaviestFirst } else { Packing::MostUnits };
        let mut waiting = self.assignment.unassigned.clone();
        while !goods.is_empty() && !self.takers.is_empty() {
            goods.shuffle(rng);
            self.takers.shuffle(rng);
            let criteria = [Criterion::MostUnits, Criterion::CheapestForEachUnit, Criterion::First];
            let criterion = criteria.choose(rng).copied().unwrap_or(Criterion::First);
            let stops = waiting.extract_if(.., |_| rng.random_bool(params::KEEP_ROOM_CHANCE)).collect_vec();
            let others = if rng.random_bool(params::SHARE_ROOM_CHANCE) { to_follow } else { &[] };
            goods = self.deal_once(goods, criterion, ToCome { stops: &stops, goods: others }, packing);
        }
        goods
    }

    /// Makes one stop at most, on a trip that keeps room for what is `to_come`. Returns the goods that are left.
    fn deal_once(&mut self, goods: Vec<Part>, criterion: Criterion, to_come: ToCome, packing: Packing) -> Vec<Part> {
        let Self { assignment, pool, takers, new_trip } = self;
        let mut offers: Vec<(Taker, Offer)> = Vec::new();
        takers.retain(|&taker| {
            if matches!(criterion, Criterion::First) && !offers.is_empty() {
                return true;
            }
            let offer = match taker {
                Taker::Route(position, opening) => {
                    pool.offer(&assignment.solution.routes[position], opening, &goods, to_come, packing)
                }
                Taker::Spare(class) if assignment.spare[class.0] == 0 => None,
                Taker::Spare(class) => {
                    pool.offer(&Route { class, nodes: vec![DEPOT] }, *new_trip, &goods, to_come, packing)
                }
            };
            let may_offer_again = offer.is_some() || !to_come.stops.is_empty() || !to_come.goods.is_empty();
            offers.extend(offer.map(|offer| (taker, offer)));
            may_offer_again
        });
        let Some((taker, offer)) = offers.into_iter().min_by(|a, b| criterion.compare(&a.1, &b.1)) else {
            return goods;
        };
        let routes = &mut assignment.solution.routes;
        let position = match taker {
            Taker::Route(position, opening) => {
                // One trip makes one stop for the bundle.
                takers.retain(|other| {
                    opening == *new_trip || !matches!(other, Taker::Route(_, same) if *same == opening)
                });
                position
            }
            Taker::Spare(class) => {
                assignment.spare[class.0] -= 1;
                takers.push(Taker::Route(routes.len(), *new_trip));
                routes.push(Route { class, nodes: vec![DEPOT] });
                routes.len() - 1
            }
        };
        pool.accept(offer, &mut routes[position])
    }
}
