//! Stops that are feasible only beside others: a one-way road may leave no quick way back, and a long drive
//! no place for the break. No single insertion is feasible, so several are made before any is judged.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::{FleetPolicy, RuinRecreate, Threshold};
use crate::routing::{DEPOT, Node, Penalties, Pricing, without_worst_of};
use crate::search::params::together as params;
use crate::search::state::instance::Instance;

impl RuinRecreate<'_, '_> {
    /// Takes some steps for each unassigned stop that needs company, while `go_on` allows. Penalties must be strict.
    pub fn find_company(&mut self, go_on: impl Fn() -> bool) {
        for _ in (0..params::MOST_FIRST_STEPS).take_while(|_| go_on()) {
            if !self.state.evaluator().has_credit() {
                self.state.earn(params::EFFORT_PER_FIRST_STEP);
            }
            let waiting = self.state.unassigned().iter().copied().filter(|&stop| needs_company(self.instance, stop));
            let Some(seed) = waiting.choose(&mut self.rng) else { return };
            self.removed.clear();
            let is_accepted = self.ruin_and_recreate(seed, Threshold::default(), FleetPolicy::KeepClasses);
            self.state.commit_if(is_accepted);
        }
    }

    /// Whether the step that begins at `seed` is to use [`Self::place_together`].
    pub(super) fn tries_together(&mut self, seed: Node, policy: FleetPolicy) -> bool {
        // In a revision, it could move a stop that must stay.
        policy != FleetPolicy::KeepTripNumbers
            && needs_company(self.instance, seed)
            && self.state.evaluator().has_credit()
            && self.rng.random_bool(params::CHANCE)
    }

    /// Puts back all removed stops whatever rule that breaks, and then removes again those that keep a duty infeasible.
    pub(super) fn place_together(&mut self, policy: FleetPolicy) {
        let problem = self.instance.problem;
        self.state.set_penalties(Penalties::STEEP);
        self.state.set_pricing(Pricing::Full);
        let (tried, mut left) = (std::mem::take(&mut self.removed), Vec::new());
        for &stop in tried.iter().rev() {
            let able = problem.classes().filter(|&class| self.state.has_spare(class) && problem.can_carry(class, stop));
            let spare = able.choose(&mut self.rng).filter(|_| !self.instance.can_be_served_alone(stop));
            let goes_first = self.state.total().is_feasible() && self.rng.random_bool(params::NEW_DUTY_CHANCE);
            if (spare.is_some() && goes_first) || !self.place(stop, Penalties::PROHIBITIVE, policy) {
                match spare {
                    Some(class) => _ = self.state.open(class, stop),
                    None => left.push(stop),
                }
            }
        }
        self.state.set_penalties(Penalties::STRICT);
        for slot in self.state.touched().to_vec() {
            let (evaluator, duties) = self.state.split();
            if !duties[slot].evaluation().is_feasible() {
                let route = duties[slot].route();
                let kept = without_worst_of(evaluator, route.clone(), |stop| tried.contains(&stop))
                    .map_or(vec![DEPOT], |kept| kept.nodes);
                left.extend(route.stops().filter(|stop| !kept.contains(stop)));
                self.state.rewrite(slot, route.class, &kept);
            }
        }
        self.removed = left;
        self.set_thorough(self.is_thorough);
    }
}

fn needs_company(instance: &Instance, stop: Node) -> bool {
    !instance.can_be_served_alone(stop) && instance.might_be_served(stop)
}
