//! Putting stops back.

use std::cmp::Reverse;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Rebuilder;
use crate::model::{Money, Seconds};
use crate::routing::{DEPOT, KindId, Node, Offer, Placement, Prices};
use crate::search::solution::Slot;

/// The chance of overlooking the best place so far, so that equal starts do not give equal ends.
const BLINK_RATE: f64 = 0.01;
/// A problem this small blinks far more, since its few steps would otherwise all be alike.
pub const FEW_STOPS: usize = 12;
const FEW_STOPS_BLINK_RATE: f64 = 0.2;
/// The chance of offering a stop to every duty, however far away.
const FAR_RATE: f64 = 0.03;
/// The duties of this many nearest stops go first, since a good offer rules out most others at a glance.
const CLOSEST: usize = 3;

#[derive(Clone, Copy)]
enum Target {
    Duty(Slot, Placement),
    /// The duty moves to a larger vehicle first.
    Refitted(Slot, KindId, Placement),
    NewDuty(KindId),
}

impl Rebuilder<'_, '_> {
    /// Orders the removed stops so that the first to go back is last.
    pub(super) fn sort_removed(&mut self) {
        let problem = self.terrain.problem;
        let from_depot = |stop: Node| problem.legs.distance(DEPOT, stop);
        let choices = if problem.is_timed() { 14 } else { 11 };
        match self.rng.random_range(0..choices) {
            0..2 => self.removed.shuffle(&mut self.rng),
            2..6 => self.removed.sort_unstable_by_key(|&stop| problem[stop].bulk().units),
            6..10 => self.removed.sort_unstable_by_key(|&stop| from_depot(stop)),
            10 => self.removed.sort_unstable_by_key(|&stop| Reverse(from_depot(stop))),
            _ => {
                self.removed.sort_unstable_by_key(|&stop| -> Reverse<Seconds> { Reverse(problem[stop].hull().width()) })
            }
        }
    }

    /// Puts `stop` where it adds least, unless that is `bound` or more.
    pub(super) fn place(&mut self, stop: Node, bound: Money, refitting: bool) -> bool {
        let far = self.rng.random_bool(FAR_RATE);
        let mut target = self.best_target(stop, bound, far, refitting);
        if target.is_none() && !far && bound >= Prices::PROHIBITIVE {
            target = self.best_target(stop, bound, true, refitting);
        }
        match target {
            Some(Target::Duty(slot, placement)) => self.solution.insert(slot, stop, placement),
            Some(Target::Refitted(slot, kind, placement)) => {
                self.solution.refit(slot, kind);
                self.solution.insert(slot, stop, placement);
            }
            Some(Target::NewDuty(kind)) => _ = self.solution.open(kind, stop),
            None => return false,
        }
        true
    }

    /// An offer can be an estimate. If it proves illegal, the stop gets a spare vehicle or nothing.
    pub(super) fn place_legally(&mut self, stop: Node, refitting: bool) -> bool {
        let placed = self.place(stop, Prices::PROHIBITIVE, refitting);
        if let Some(slot) = self.solution.home(stop)
            && !self.solution.duties()[slot].tally().is_legal()
        {
            self.solution.strike(stop);
            self.solution.close_gaps(slot, None);
            return self.cheapest_new_duty(stop).map(|(kind, _)| self.solution.open(kind, stop)).is_some();
        }
        placed
    }

    fn cheapest_new_duty(&self, stop: Node) -> Option<(KindId, Money)> {
        let mut spare = self.terrain.alone(stop).iter().copied().filter(|&(kind, _)| self.solution.has_spare(kind));
        let favoured = self.favourite.and_then(|favourite| spare.clone().find(|&(kind, _)| kind == favourite));
        favoured.or_else(|| spare.next())
    }

    #[inline]
    fn best_target(&mut self, stop: Node, mut bound: Money, far: bool, refitting: bool) -> Option<Target> {
        let mut target = None;
        if self.terrain.lone_price(stop) < bound
            && let Some((kind, price)) = self.cheapest_new_duty(stop).filter(|&(_, price)| price < bound)
        {
            (bound, target) = (price, Some(Target::NewDuty(kind)));
        }
        let blink_rate = if self.terrain.problem.stop_count() <= FEW_STOPS { FEW_STOPS_BLINK_RATE } else { BLINK_RATE };
        self.nearby.clear(&self.solution);
        self.nearby.add_homes(&self.solution, self.terrain.nearest(stop, CLOSEST));
        let mut seen = 0;
        for (ring, fair) in self.terrain.rings(stop) {
            self.nearby.add_homes(&self.solution, ring);
            if far {
                self.nearby.add_the_rest(&self.solution);
            }
            let slots = &self.nearby.slots()[seen..];
            seen += slots.len();
            let (evaluator, duties) = self.solution.split();
            let renumbers = |slot: Slot, at: Placement| at.own_trip && at.after + 1 < duties[slot].nodes().len();
            let wanted =
                |slot, at| !(self.rng.random_bool(blink_rate) || (self.numbers_are_fixed && renumbers(slot, at)));
            if let Some((slot, Offer { price, placement })) =
                evaluator.best_offer_among(duties, slots, stop, bound, wanted)
            {
                (bound, target) = (price, Some(Target::Duty(slot, placement)));
            }
            if far || bound < fair {
                break;
            }
        }
        if refitting { self.best_refitted_target(stop, bound).or(target) } else { target }
    }

    /// Tries the nearby duties that cannot take `stop` as they are, on the cheapest spare vehicle that could.
    #[inline(never)]
    fn best_refitted_target(&mut self, stop: Node, mut bound: Money) -> Option<Target> {
        let problem = self.terrain.problem;
        let mut target = None;
        for &slot in self.nearby.slots() {
            let duty = &self.solution.duties()[slot];
            let suits = |kind: KindId| {
                problem[stop].admits(kind) && (duty.peak() + problem[stop].bulk()).fits(problem[kind].spec.capacity)
            };
            if suits(duty.kind()) {
                continue;
            }
            let now = self.solution.evaluator.prices.of(duty.tally());
            let spare = problem.kinds().filter(|&kind| self.solution.has_spare(kind) && suits(kind));
            let priced = spare.map(|kind| (kind, self.solution.evaluator.least_cost_as(duty, kind) - now));
            let Some((kind, _)) = priced.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, least)| least < bound) else {
                continue;
            };
            let (evaluator, duties) = self.solution.split();
            if !evaluator.permits(kind, duties[slot].nodes()) {
                continue;
            }
            evaluator.rewrite(&mut self.spare_duty, kind, duties[slot].nodes());
            let change = evaluator.prices.of(self.spare_duty.tally() - duties[slot].tally());
            if let Some(offer) = evaluator.best_offer(&self.spare_duty, stop, bound - change, |_| true) {
                (bound, target) = (offer.price + change, Some(Target::Refitted(slot, kind, offer.placement)));
            }
        }
        target
    }

    /// Roughly the most that [`Self::refit_touched`] could save.
    pub(super) fn refit_potential(&self) -> Money {
        let saving = |&slot: &Slot| {
            let duty = &self.solution.duties()[slot];
            let spare = self.terrain.problem.kinds().filter(|&kind| self.solution.has_spare(kind));
            let least =
                spare.map(|kind| self.solution.evaluator.least_cost_as(duty, kind)).fold(duty.tally().cost, Money::min);
            duty.tally().cost - least
        };
        self.solution.touched().iter().map(saving).sum()
    }

    /// Gives each duty of this step the spare vehicle that does it cheapest.
    pub(super) fn refit_touched(&mut self) {
        let problem = self.terrain.problem;
        for nth in 0..self.solution.touched().len() {
            let slot = self.solution.touched()[nth];
            for kind in problem.kinds() {
                let has_spare = self.solution.has_spare(kind);
                let (evaluator, duties) = self.solution.split();
                let duty = &duties[slot];
                let now = evaluator.prices.of(duty.tally());
                let overload = evaluator.prices.for_overload(duty.peak().beyond(problem[kind].spec.capacity));
                if has_spare
                    && !duty.is_empty()
                    && evaluator.least_cost_as(duty, kind) + overload < now
                    && evaluator.permits(kind, duty.nodes())
                {
                    let tally = evaluator.tally(kind, duty.nodes());
                    if evaluator.prices.of(tally) < now - Money::NOISE {
                        self.solution.refit(slot, kind);
                    }
                }
            }
        }
    }
}
