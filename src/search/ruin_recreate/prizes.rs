//! Steps for a day with far too few vehicles. Serving a stop then earns a prize for its units, and leaving it out is one
//! more place for it. So the routes stay efficient, rules can be relaxed as on any day, and a step can end early.

use super::{FleetPolicy, RuinRecreate};
use crate::model::Money;
use crate::routing::{Node, Scale};
use crate::search::params::prizes as params;

impl RuinRecreate<'_, '_> {
    /// From now on steps are for prizes, if there is a shortage. Returns whether they are.
    pub fn offer_prizes(&mut self, scale: Scale) -> bool {
        let (instance, problem) = (self.instance, self.instance.problem);
        self.prizes = instance.shortage(self.state.unassigned()).map(|marginal| {
            let mut prizes = vec![Money::ZERO; problem.node_count()];
            let is_possible = |&stop: &Node| self.state.slot_of(stop).is_some() || instance.can_be_served_alone(stop);
            for stop in problem.stops().filter(is_possible) {
                let full = scale.visit_cost * (params::PRIZE * scale.in_mean_stops(problem, stop));
                let lower = problem.priorities_after(stop, marginal);
                prizes[stop.index()] =
                    lower.map_or(Money::INFINITE, |lower| full * params::LOWER_PRIORITY.powi(lower as i32));
            }
            prizes
        });
        self.prizes.is_some()
    }

    pub fn offers_prizes(&self) -> bool {
        self.prizes.is_some()
    }

    pub fn withdraw_prizes(&mut self) {
        self.prizes = None;
    }

    /// Puts back the removed stops and a few unassigned ones, each only where it costs less than its prize. Returns
    /// whether the step adds less than `threshold`, prizes included.
    pub(super) fn recreate_for(&mut self, prizes: &[Money], seed: Node, threshold: Money, policy: FleetPolicy) -> bool {
        let (instance, prize) = (self.instance, |stop: Node| prizes[stop.index()]);
        let mut unassigned = std::mem::take(&mut self.buffers[0]);
        self.state.unassigned().clone_into(&mut unassigned);
        let ruined = self.removed.len();
        self.pick_to_try(seed, params::MOST_TRIED, &mut unassigned);
        // What may be spent if all of them are served.
        let mut allowance = threshold + self.removed[ruined..].iter().map(|&stop| prize(stop)).sum();
        self.sort_removed();
        let expected = |stop: Node| instance.least_price(stop).min(prize(stop));
        let mut to_come: Money = self.removed.iter().map(|&stop| expected(stop)).sum();
        while let Some(stop) = self.removed.pop() {
            to_come -= expected(stop);
            let left = allowance - self.state.added() - to_come;
            if prize(stop) == Money::ZERO || !self.place(stop, prize(stop).min(left), policy) {
                allowance -= prize(stop);
                unassigned.push(stop);
                if prize(stop) >= left {
                    break;
                }
            }
        }
        let is_accepted = self.removed.is_empty() && self.state.added() < allowance;
        self.buffers[0] = if is_accepted { self.state.set_unassigned(unassigned) } else { unassigned };
        is_accepted
    }
}
