//! Putting stops back.

use std::cmp::Reverse;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::RuinRecreate;
use crate::model::{Money, Seconds};
use crate::routing::{ClassId, DEPOT, Insertion, Node, Penalties, Placement};
use crate::search::state::Slot;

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
    Refitted(Slot, ClassId, Placement),
    NewDuty(ClassId),
}

impl RuinRecreate<'_, '_> {
    /// Orders the removed stops so that the first to go back is last.
    pub(super) fn sort_removed(&mut self) {
        let problem = self.instance.problem;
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
        if target.is_none() && !far && bound >= Penalties::PROHIBITIVE {
            target = self.best_target(stop, bound, true, refitting);
        }
        match target {
            Some(Target::Duty(slot, placement)) => self.state.insert(slot, stop, placement),
            Some(Target::Refitted(slot, class, placement)) => {
                self.state.change_class(slot, class);
                self.state.insert(slot, stop, placement);
            }
            Some(Target::NewDuty(class)) => _ = self.state.open(class, stop),
            None => return false,
        }
        true
    }

    /// An offer can be an estimate. If it proves infeasible, the stop gets a spare vehicle or nothing.
    pub(super) fn place_legally(&mut self, stop: Node, refitting: bool) -> bool {
        let placed = self.place(stop, Penalties::PROHIBITIVE, refitting);
        if let Some(slot) = self.state.home(stop)
            && !self.state.duties()[slot].evaluation().is_feasible()
        {
            self.state.strike(stop);
            self.state.close_gaps(slot, None);
            return self.cheapest_new_duty(stop).map(|(class, _)| self.state.open(class, stop)).is_some();
        }
        placed
    }

    fn cheapest_new_duty(&self, stop: Node) -> Option<(ClassId, Money)> {
        let mut spare = self.instance.alone(stop).iter().copied().filter(|&(class, _)| self.state.has_spare(class));
        let favoured = self.favourite.and_then(|favourite| spare.clone().find(|&(class, _)| class == favourite));
        favoured.or_else(|| spare.next())
    }

    #[inline]
    fn best_target(&mut self, stop: Node, mut bound: Money, far: bool, refitting: bool) -> Option<Target> {
        let mut target = None;
        if self.instance.lone_price(stop) < bound
            && let Some((class, price)) = self.cheapest_new_duty(stop).filter(|&(_, price)| price < bound)
        {
            (bound, target) = (price, Some(Target::NewDuty(class)));
        }
        let blink_rate =
            if self.instance.problem.stop_count() <= FEW_STOPS { FEW_STOPS_BLINK_RATE } else { BLINK_RATE };
        self.nearby.clear(&self.state);
        self.nearby.add_homes(&self.state, self.instance.nearest(stop, CLOSEST));
        let mut seen = 0;
        for (ring, fair) in self.instance.rings(stop) {
            self.nearby.add_homes(&self.state, ring);
            if far {
                self.nearby.add_the_rest(&self.state);
            }
            let slots = &self.nearby.slots()[seen..];
            seen += slots.len();
            let (evaluator, duties) = self.state.split();
            let renumbers = |slot: Slot, at: Placement| at.own_trip && at.after + 1 < duties[slot].nodes().len();
            let wanted =
                |slot, at| !(self.rng.random_bool(blink_rate) || (self.numbers_are_fixed && renumbers(slot, at)));
            if let Some((slot, Insertion { price, placement })) =
                evaluator.best_insertion_among(duties, slots, stop, bound, wanted)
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
        let problem = self.instance.problem;
        let mut target = None;
        for &slot in self.nearby.slots() {
            let duty = &self.state.duties()[slot];
            let suits = |class: ClassId| {
                problem[stop].admits(class) && (duty.peak() + problem[stop].bulk()).fits(problem[class].spec.capacity)
            };
            if suits(duty.class()) {
                continue;
            }
            let now = self.state.evaluator.penalties.of(duty.evaluation());
            let spare = problem.classes().filter(|&class| self.state.has_spare(class) && suits(class));
            let priced = spare.map(|class| (class, self.state.evaluator.least_cost_as(duty, class) - now));
            let Some((class, _)) = priced.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, least)| least < bound) else {
                continue;
            };
            let (evaluator, duties) = self.state.split();
            if !evaluator.permits(class, duties[slot].nodes()) {
                continue;
            }
            evaluator.rewrite(&mut self.spare_duty, class, duties[slot].nodes());
            let change = evaluator.penalties.of(self.spare_duty.evaluation() - duties[slot].evaluation());
            if let Some(insertion) = evaluator.best_insertion(&self.spare_duty, stop, bound - change, |_| true) {
                (bound, target) = (insertion.price + change, Some(Target::Refitted(slot, class, insertion.placement)));
            }
        }
        target
    }

    /// Roughly the most that [`Self::refit_touched`] could save.
    pub(super) fn refit_potential(&self) -> Money {
        let saving = |&slot: &Slot| {
            let duty = &self.state.duties()[slot];
            let spare = self.instance.problem.classes().filter(|&class| self.state.has_spare(class));
            let least = spare
                .map(|class| self.state.evaluator.least_cost_as(duty, class))
                .fold(duty.evaluation().cost, Money::min);
            duty.evaluation().cost - least
        };
        self.state.touched().iter().map(saving).sum()
    }

    /// Gives each duty of this step the spare vehicle that does it cheapest.
    pub(super) fn refit_touched(&mut self) {
        let problem = self.instance.problem;
        for nth in 0..self.state.touched().len() {
            let slot = self.state.touched()[nth];
            for class in problem.classes() {
                let has_spare = self.state.has_spare(class);
                let (evaluator, duties) = self.state.split();
                let duty = &duties[slot];
                let now = evaluator.penalties.of(duty.evaluation());
                let overload = evaluator.penalties.for_overload(duty.peak().beyond(problem[class].spec.capacity));
                if has_spare
                    && !duty.is_empty()
                    && evaluator.least_cost_as(duty, class) + overload < now
                    && evaluator.permits(class, duty.nodes())
                {
                    let evaluation = evaluator.evaluate(class, duty.nodes());
                    if evaluator.penalties.of(evaluation) < now - Money::NOISE {
                        self.state.change_class(slot, class);
                    }
                }
            }
        }
    }
}
