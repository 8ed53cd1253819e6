//! What a move would change, with the vehicles that suit its duties best.

use crate::model::Money;
use crate::routing::{ClassId, Duty, Evaluation, Evaluator, Penalties, ProposalBounds};
use crate::search::state::moves::Move;

/// A move as it would be made.
#[derive(Clone, Copy)]
pub struct Appraisal {
    pub candidate: Move,
    /// For each duty that it makes.
    pub classes: [Option<ClassId>; 2],
    /// In penalised cost: at the appraiser's penalties, and at the evaluator's.
    pub change: Money,
    pub true_change: Money,
}

pub struct Appraiser<'a, 'p> {
    pub evaluator: &'a mut Evaluator<'p>,
    pub duties: &'a [Duty],
    pub penalties: Penalties,
    /// The classes that duties may move to, each with its vehicles to spare.
    pub spare: &'a [(ClassId, isize)],
}

impl Appraiser<'_, '_> {
    /// `None` unless the change is less than `limit`. Most moves fail on a cheap bound, so the bounds are
    /// tightened one duty at a time.
    #[inline]
    pub fn appraise(&mut self, candidate: Move, limit: Money) -> Option<Appraisal> {
        let (duties, penalties) = (self.duties, self.penalties);
        let (mut first, mut second) = candidate.proposals(duties);
        let second_before = second.as_ref().map(|(slot, _)| duties[*slot].evaluation());
        let before = duties[first.0].evaluation() + second_before.unwrap_or_default();

        // By distance and load, which also chooses each duty's class.
        let spare = if matches!(candidate, Move::ChangeClass(..)) { &[] } else { self.spare };
        let mut least = [Money::ZERO; 2];
        let mut taken = None;
        for ((slot, proposal), least) in [&mut first].into_iter().chain(&mut second).zip(&mut least) {
            let own = Some(proposal.class).filter(|_| !duties[*slot].is_empty());
            (proposal.class, *least) = self.best_class(&self.evaluator.bounds_of(proposal), own, spare, taken)?;
            taken = Some(proposal.class).filter(|&class| Some(class) != own);
        }
        let mut change = least[0] + least[1] - penalties.of(before);

        // By the windows at the ends of the segments.
        let proposals = || [&first].into_iter().chain(&second);
        for ((_, proposal), least) in proposals().zip(&mut least) {
            if change >= limit {
                return None;
            }
            let penalty = self.evaluator.likely_time_penalty(proposal, &penalties);
            change += penalty;
            *least += penalty;
        }

        // In full.
        let mut after = Evaluation::default();
        for ((slot, proposal), least) in proposals().zip(least) {
            if change >= limit {
                return None;
            }
            let evaluation = self.evaluator.evaluate_proposal(proposal, &duties[*slot])?;
            change += penalties.of(evaluation) - least;
            after += evaluation;
        }
        let classes = [Some(first.1.class), second.as_ref().map(|(_, proposal)| proposal.class)];
        let (change, true_change) = (penalties.of(after - before), self.evaluator.penalties().of(after - before));
        (change < limit).then_some(Appraisal { candidate, classes, change, true_change })
    }

    /// A duty's `own` class or a `spare` one, of which the other duty may have `taken` one.
    #[inline]
    fn best_class(
        &self,
        bounds: &ProposalBounds,
        own: Option<ClassId>,
        spare: &[(ClassId, isize)],
        taken: Option<ClassId>,
    ) -> Option<(ClassId, Money)> {
        let priced = |class| (class, self.evaluator.least_price(bounds, class, &self.penalties));
        let mut best = own.map(priced);
        for &(class, count) in spare {
            if count > isize::from(taken == Some(class)) && Some(class) != own {
                let other = priced(class);
                best = best.filter(|best| best.1 <= other.1).or(Some(other));
            }
        }
        best
    }
}
