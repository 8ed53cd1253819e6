//! The paper's two moves, and its three searches over them, with the parameters of its 10-second runs.

use itertools::{Either, Itertools};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::haul::{DELIVERY, Haul, PICKUP, Stacking};
use crate::metaheuristic::{Cooling, Meter, Random, TabuPairs, acceptance_threshold};
use crate::side_jobs::params::petersen as params;
use crate::travel::Length;

#[derive(Clone, Copy, Debug)]
pub enum Swap {
    /// Two pallets that follow each other in one tour. If they share a row, the other tour swaps them too.
    Route { tour: usize, pallets: [usize; 2] },
    /// Two pallets of different rows trade places in both tours and in the container.
    Complete([usize; 2]),
}

impl Swap {
    fn pallets(self) -> [usize; 2] {
        let (Self::Route { pallets, .. } | Self::Complete(pallets)) = self;
        pallets
    }
}

pub struct Swapper<'a> {
    haul: &'a Haul,
    pub stacking: Stacking,
    turns: [Vec<usize>; 2],
}

impl<'a> Swapper<'a> {
    pub fn new(haul: &'a Haul, stacking: Stacking) -> Self {
        Self { haul, turns: [PICKUP, DELIVERY].map(|tour| stacking.turns(tour)), stacking }
    }

    fn tours_of(&self, swap: Swap) -> std::ops::Range<usize> {
        match swap {
            Swap::Route { tour, pallets: [a, b] } if self.stacking.rows[a] != self.stacking.rows[b] => tour..tour + 1,
            _ => 0..2,
        }
    }

    fn change(&self, swap: Swap) -> Length {
        let [a, b] = swap.pallets();
        let in_tour = |tour: usize| {
            let (visits, region) = (&self.stacking.tours[tour], &self.haul.regions[tour]);
            let (first, second) =
                (self.turns[tour][a].min(self.turns[tour][b]), self.turns[tour][a].max(self.turns[tour][b]));
            let swapped = |pallet| {
                if pallet == a {
                    b
                } else if pallet == b {
                    a
                } else {
                    pallet
                }
            };
            let legs = [first - 1, first, second].into_iter().chain((second - 1 > first).then_some(second - 1));
            let ends = legs.map(|turn| (visits[turn], visits.get(turn + 1).copied().unwrap_or(0)));
            ends.map(|(from, to)| region.get(swapped(from), swapped(to)) - region.get(from, to)).sum::<Length>()
        };
        self.tours_of(swap).map(in_tour).sum()
    }

    pub fn apply(&mut self, swap: Swap) {
        let [a, b] = swap.pallets();
        self.stacking.length += self.change(swap);
        for tour in self.tours_of(swap) {
            self.stacking.tours[tour].swap(self.turns[tour][a], self.turns[tour][b]);
            self.turns[tour].swap(a, b);
        }
        if let Swap::Complete(_) = swap {
            self.stacking.rows.swap(a, b);
        }
    }

    fn route_swap(&self, tour: usize, turn: usize) -> Swap {
        Swap::Route { tour, pallets: [self.stacking.tours[tour][turn], self.stacking.tours[tour][turn + 1]] }
    }

    fn complete_swap(&self, [a, b]: [usize; 2]) -> Option<Swap> {
        (self.stacking.rows[a] != self.stacking.rows[b]).then_some(Swap::Complete([a, b]))
    }

    /// The best swap of one kind that `is_allowed`, which is told its change.
    fn best(&self, of_routes: bool, is_allowed: impl Fn(Swap, Length) -> bool) -> Option<(Swap, Length)> {
        let pallets = self.haul.pallets();
        let swaps = if of_routes {
            Either::Left((0..2).cartesian_product(1..pallets).map(|(tour, turn)| self.route_swap(tour, turn)))
        } else {
            Either::Right((1..=pallets).array_combinations().filter_map(|pair| self.complete_swap(pair)))
        };
        swaps
            .map(|swap| (swap, self.change(swap)))
            .filter(|&(swap, change)| is_allowed(swap, change))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub fn any(&self, rng: &mut Random) -> Option<Swap> {
        let pallets = self.haul.pallets();
        if rng.random_bool(params::ROUTE_SWAP_RATE) {
            Some(self.route_swap(rng.random_range(0..2), rng.random_range(1..pallets)))
        } else {
            self.complete_swap([(); 2].map(|()| rng.random_range(1..=pallets)))
        }
    }
}

pub fn descend(haul: &Haul, start: &Stacking, meter: &Meter, rng: &mut Random) -> Stacking {
    let (mut best, mut swapper) = (start.clone(), Swapper::new(haul, start.clone()));
    while !meter.is_spent() {
        meter.count(1);
        let first = rng.random_bool(params::ROUTE_SWAP_RATE);
        match [first, !first]
            .into_iter()
            .find_map(|kind| swapper.best(kind, |_, change| change + Length::NOISE < Length(0.0)))
        {
            Some((swap, _)) => swapper.apply(swap),
            None => {
                let mut order = (1..=haul.pallets()).collect_vec();
                order.shuffle(rng);
                swapper = Swapper::new(haul, haul.stacked(order));
            }
        }
        best.keep_shorter(&swapper.stacking);
    }
    best
}

pub fn search_tabu(haul: &Haul, start: &Stacking, meter: &Meter) -> Stacking {
    let (mut best, mut swapper) = (start.clone(), Swapper::new(haul, start.clone()));
    let mut lists = [(); 2].map(|()| TabuPairs::new(params::TENURE.min(haul.pallets() / 2)));
    for iteration in (1..).take_while(|_| !meter.is_spent()) {
        meter.count(1);
        let (of_routes, aspiration) =
            (iteration % params::PERIOD != 0, best.length - swapper.stacking.length - Length::NOISE);
        let list = &mut lists[usize::from(of_routes)];
        if let Some((swap, _)) =
            swapper.best(of_routes, |swap, change| change < aspiration || !list.forbids(swap.pallets()))
        {
            swapper.apply(swap);
            list.add(swap.pallets());
            best.keep_shorter(&swapper.stacking);
        }
    }
    best
}

pub fn anneal(haul: &Haul, start: &Stacking, meter: &Meter, rng: &mut Random) -> Stacking {
    let (mut best, mut swapper, scale) = (start.clone(), Swapper::new(haul, start.clone()), haul.mean_distance());
    Cooling::throughout(params::HOT * scale, params::COLD * scale).run(meter, u64::MAX, |temperature| {
        for _ in 0..params::BATCH {
            if let Some(swap) =
                swapper.any(rng).filter(|&swap| swapper.change(swap).0 < acceptance_threshold(temperature, rng))
            {
                swapper.apply(swap);
                best.keep_shorter(&swapper.stacking);
            }
        }
        params::BATCH
    });
    best
}
