//! Moving a duty to a spare vehicle of another class: a larger one to take a stop, or a cheaper one at the end of a step.

use super::RuinRecreate;
use crate::model::Money;
use crate::routing::{ClassId, Node, Placement};
use crate::search::state::Slot;

impl RuinRecreate<'_, '_> {
    /// Tries the nearby duties that cannot take `stop` as they are, on the cheapest spare vehicle that could.
    #[inline(never)]
    pub(super) fn best_place_on_other_class(
        &mut self,
        stop: Node,
        mut bound: Money,
    ) -> Option<(Slot, ClassId, Placement)> {
        let problem = self.instance.problem;
        let mut best = None;
        for &slot in self.nearby.slots() {
            let duty = &self.state.duties()[slot];
            if problem.has_room(duty.class(), duty, stop) {
                continue;
            }
            let penalties = duty.penalties(&self.state.evaluator().penalties());
            let now = penalties.of(duty.evaluation());
            let able =
                problem.classes().filter(|&class| self.state.has_spare(class) && problem.has_room(class, duty, stop));
            let least_changes = able.map(|class| (class, self.state.evaluator().least_cost_as(duty, class) - now));
            let cheapest = least_changes.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, change)| change < bound);
            let Some((class, _)) = cheapest else { continue };

            let (evaluator, duties) = self.state.split();
            if !evaluator.permits(class, duties[slot].nodes()) {
                continue;
            }
            self.trial_duty.copy_visits_from(&duties[slot]);
            evaluator.change_class(&mut self.trial_duty, class);
            let change = penalties.of(self.trial_duty.evaluation() - duties[slot].evaluation());
            if let Some(insertion) = evaluator.best_insertion(&self.trial_duty, stop, bound - change, |_| true) {
                if penalties.is_strict() && problem.has_quick_timetables() {
                    // The price is an estimate. If the stop had to go again, the duty would keep a dearer vehicle for nothing.
                    evaluator.insert(&mut self.trial_duty, stop, insertion.placement);
                    if !self.trial_duty.evaluation().is_feasible() {
                        continue;
                    }
                }
                bound = insertion.price + change;
                best = Some((slot, class, insertion.placement));
            }
        }
        best
    }

    /// Roughly the most that [`Self::give_touched_their_cheapest_class`] could save.
    pub(super) fn class_change_potential(&self) -> Money {
        let saving = |&slot: &Slot| {
            let duty = &self.state.duties()[slot];
            let spare = self.instance.problem.classes().filter(|&class| self.state.has_spare(class));
            let costs = spare.map(|class| self.state.evaluator().least_cost_as(duty, class));
            duty.evaluation().cost - costs.fold(duty.evaluation().cost, Money::min)
        };
        self.state.touched().iter().map(saving).sum()
    }

    /// Gives each duty of this step the spare vehicle that does it cheapest.
    pub(super) fn give_touched_their_cheapest_class(&mut self) {
        for nth in 0..self.state.touched().len() {
            let slot = self.state.touched()[nth];
            for class in self.instance.problem.classes() {
                if self.state.has_spare(class) && self.is_cheaper_on(slot, class) {
                    self.state.change_class(slot, class);
                }
            }
        }
    }

    fn is_cheaper_on(&mut self, slot: Slot, class: ClassId) -> bool {
        let (evaluator, duties) = self.state.split();
        let (duty, penalties) = (&duties[slot], duties[slot].penalties(&evaluator.penalties()));
        let now = penalties.of(duty.evaluation());
        !duty.is_empty()
            && evaluator.least_price_as(duty, class) < now
            && evaluator.permits(class, duty.nodes())
            && penalties.of(evaluator.evaluate_as(duty, class)) < now - Money::NOISE
    }
}
