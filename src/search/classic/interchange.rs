//! Osman's λ-interchange: two duties trade up to λ stops each, and each stop goes where it adds least.
//! An exchange that is made is followed by 2-opt.

use std::cell::Cell;
use std::collections::hash_map::Entry;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::ClassicSearch;
use super::remnant::{Remnant, Stops};
use crate::model::Money;
use crate::routing::{ClassId, DEPOT, Duty, Evaluator, Node, Penalties};
use crate::search::params::osman as params;
use crate::search::settings::Selection;
use crate::search::state::Slot;
use crate::search::state::moves::Move;
use crate::search::state::spot::Stretch;

pub type Pair = [Slot; 2];

#[derive(Clone, Debug, PartialEq)]
pub struct Exchange {
    pub slots: Pair,
    /// What each duty gives to the other.
    pub given: [Stops; 2],
    pub change: Money,
}

/// The best few exchanges of each pair of duties, which hold until one of the two changes.
#[derive(Default)]
pub struct PairCache(FxHashMap<Pair, Vec<Exchange>>);

impl PairCache {
    pub fn forget(&mut self, changed: Pair) {
        self.0.retain(|pair, _| !pair.iter().any(|slot| changed.contains(slot)));
    }

    /// For an exchange that proved infeasible when it was made.
    pub fn discard(&mut self, exchange: &Exchange) {
        self.0.entry(exchange.slots).or_default().retain(|other| other != exchange);
    }
}

impl ClassicSearch<'_, '_> {
    /// The duties in use, and one empty one.
    pub(super) fn slots(&mut self) -> Vec<Slot> {
        let empty = self.state.empty_slot();
        self.state.duties().iter().enumerate().positions(|(slot, duty)| slot == empty || !duty.is_empty()).collect()
    }

    /// Offers a pair's feasible exchanges to `take`, shifts first and from the `first`th on, until it takes one.
    /// Those that surely change the cost by `bar` or more may be passed over.
    pub(super) fn scan(
        &mut self,
        slots: Pair,
        first: usize,
        bar: &Cell<Money>,
        mut take: impl FnMut(&Exchange) -> bool,
    ) -> Option<(usize, Exchange)> {
        self.context.meter.count(1);
        let lambda = self.context.settings.lambda;
        let (evaluator, duties) = self.state.split();
        for (side, remnants) in self.remnants.iter_mut().enumerate() {
            remnants.fill(evaluator, &duties[slots[side]], &duties[slots[1 - side]], lambda);
        }
        let [own, other] = self.remnants.each_ref().map(|remnants| remnants.all().len());
        let shifts = (1..other).map(|b| [0, b]).chain((1..own).map(|a| [a, 0]));
        let swaps = (1..own).flat_map(|a| (1..other).map(move |b| [a, b]));
        let before: Money = slots.iter().map(|&slot| self.state.duties()[slot].evaluation().cost).sum();
        for (index, [a, b]) in shifts.chain(swaps).enumerate().skip(first) {
            if (index + 1) % params::BATCH == 0 && self.is_over() {
                break;
            }
            let [left, right] = [&self.remnants[0].all()[a], &self.remnants[1].all()[b]];
            let remnant_costs = left.duty.evaluation().cost + right.duty.evaluation().cost;
            let least_added = |stays: &Remnant, comes| stays.least_added_by(comes, self.state.evaluator());
            if remnant_costs + least_added(left, right) + least_added(right, left) - before >= bar.get() {
                continue;
            }
            let classes =
                [(slots[0], &right.given), (slots[1], &left.given)].map(|(slot, gets)| self.class_for(slot, gets));
            let (evaluator, _) = self.state.split();
            let Some(first_cost) = cost_with(evaluator, &left.duty, classes[0], &right.given) else { continue };
            let Some(second_cost) = cost_with(evaluator, &right.duty, classes[1], &left.given) else { continue };
            let given = [left.given.clone(), right.given.clone()];
            let exchange = Exchange { slots, given, change: first_cost + second_cost - before };
            // Two duties that merely trade all their stops are no neighbour.
            if exchange.change.0.abs() > Money::NOISE.0 && take(&exchange) {
                return Some((index, exchange));
            }
        }
        None
    }

    /// The duty's own, or for an empty one the cheapest spare that could serve the first of `stops`.
    fn class_for(&self, slot: Slot, stops: &[Node]) -> Option<ClassId> {
        let duty = &self.state.duties()[slot];
        let spare = || {
            self.instance
                .solo_costs(*stops.first()?)
                .iter()
                .map(|&(class, _)| class)
                .find(|&class| self.state.has_spare(class))
        };
        if duty.is_empty() { spare() } else { Some(duty.class()) }
    }

    /// Returns whether the exchange proved feasible, and was kept. Its price may have been an estimate.
    pub(super) fn make(&mut self, Exchange { slots, given, .. }: &Exchange) -> bool {
        let remade = [0, 1].map(|side| {
            let class = self.class_for(slots[side], &given[1 - side])?;
            let (evaluator, duties) = self.state.split();
            let mut duty = evaluator.duty(&duties[slots[side]].route());
            evaluator.retain(&mut duty, |_, node| !given[side].contains(&node));
            given[1 - side].iter().try_for_each(|&stop| add(evaluator, &mut duty, class, stop))?;
            duty.evaluation().is_feasible().then_some(duty)
        });
        let [Some(first), Some(second)] = remade else { return false };
        for (&slot, duty) in slots.iter().zip([first, second]) {
            self.state.rewrite(slot, duty.class(), duty.nodes());
            self.two_opt(slot);
        }
        self.state.commit();
        true
    }

    /// 2-opt within each trip.
    pub(super) fn two_opt(&mut self, slot: Slot) {
        while !self.is_over() {
            let (evaluator, duties) = self.state.split();
            let limit = duties[slot].evaluation().cost - Money::NOISE;
            let stretches = duties[slot].trips().iter().flat_map(|trip| trip.stop_positions().array_combinations());
            let mut reversals = stretches.map(|[start, last]| Move::Reverse(Stretch { slot, start, end: last + 1 }));
            let better = reversals.find(|reversal| {
                let proposal = reversal.proposals(duties).0.1;
                evaluator.least_cost(&proposal) < limit
                    && evaluator
                        .evaluate_proposal(&proposal, &duties[slot])
                        .is_some_and(|new| new.is_feasible() && new.cost < limit)
            });
            let Some(reversal) = better else { break };
            reversal.apply(&mut self.state, &mut Default::default());
        }
    }

    /// The exchange to make next among those that are not tabu or that reach `aspiration`. With
    /// [`Selection::First`] that is the first that improves, if any does.
    pub(super) fn select(
        &mut self,
        cache: &mut PairCache,
        is_tabu: impl Fn(&Exchange) -> bool,
        aspiration: Money,
    ) -> Option<Exchange> {
        let is_admissible = |exchange: &Exchange| exchange.change < aspiration || !is_tabu(exchange);
        let (takes_first, mut best) = (self.context.settings.selection == Selection::First, None::<Exchange>);
        for pair in self.slots().into_iter().array_combinations() {
            if let Entry::Vacant(room) = cache.0.entry(pair) {
                // An exchange cannot turn tabu until one of its two duties changes. So once an exchange is found
                // that is not tabu, no worse one need be cached.
                let (mut kept, bar) = (Vec::new(), Cell::new(Money::INFINITE));
                let first = self.scan(pair, 0, &bar, |exchange| {
                    if exchange.change < bar.get() {
                        kept.push(exchange.clone());
                        bar.set(if is_tabu(exchange) { bar.get() } else { exchange.change });
                    }
                    takes_first && exchange.change < Money::ZERO && is_admissible(exchange)
                });
                if self.is_over() {
                    return None;
                }
                room.insert(kept.into_iter().filter(|exchange| exchange.change <= bar.get()).collect());
                if let Some((_, exchange)) = first {
                    return Some(exchange);
                }
            }
            for exchange in &cache.0[&pair] {
                if best.as_ref().is_none_or(|best| exchange.change < best.change) && is_admissible(exchange) {
                    best = Some(exchange.clone());
                }
            }
        }
        best
    }

    /// Down to a solution that no exchange improves.
    pub(super) fn descend(&mut self) {
        let mut cache = PairCache::default();
        self.slots().into_iter().for_each(|slot| self.two_opt(slot));
        self.state.commit();
        self.note_if_best();
        while let Some(exchange) =
            self.select(&mut cache, |_| false, Money::ZERO).filter(|best| best.change < Money::ZERO)
        {
            let before = exchange.slots.map(|slot| self.state.duties()[slot].route());
            if !self.make(&exchange) {
                cache.discard(&exchange);
            } else if self.note_if_best() {
                cache.forget(exchange.slots);
            } else {
                // The estimate promised a gain that was not there.
                (0..2)
                    .for_each(|side| self.state.rewrite(exchange.slots[side], before[side].class, &before[side].nodes));
                self.state.commit();
                cache.discard(&exchange);
            }
        }
    }
}

fn add(evaluator: &mut Evaluator, duty: &mut Duty, class: ClassId, stop: Node) -> Option<()> {
    if duty.is_empty() {
        return evaluator.problem().admits(stop, class).then(|| evaluator.rewrite(duty, class, &[DEPOT, stop, DEPOT]));
    }
    let insertion = evaluator.best_insertion(duty, stop, Penalties::PROHIBITIVE, |_| true)?;
    evaluator.insert(duty, stop, insertion.placement);
    Some(())
}

/// What `duty` costs once it has `stops` too, if that is feasible.
fn cost_with(evaluator: &mut Evaluator, duty: &Duty, class: Option<ClassId>, stops: &[Node]) -> Option<Money> {
    match stops {
        _ if !duty.evaluation().is_feasible() => None,
        [] => Some(duty.evaluation().cost),
        &[stop] if !duty.is_empty() => {
            Some(duty.evaluation().cost + evaluator.best_insertion(duty, stop, Penalties::PROHIBITIVE, |_| true)?.price)
        }
        [stop, rest @ ..] => {
            let mut longer = Duty::empty(class?);
            longer.copy_from(duty);
            add(evaluator, &mut longer, class?, *stop)?;
            cost_with(evaluator, &longer, class, rest)
        }
    }
}
