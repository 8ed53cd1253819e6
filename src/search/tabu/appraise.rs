//! What a move would change, with the vehicles that suit its duties best.

use crate::model::Money;
use crate::routing::{ClassId, Duty, Evaluation, Evaluator, Penalties, ProposalBounds};
use crate::search::state::moves::Move;

/// A move as it would be made.
#[derive(Clone, Copy)]
pub struct Appraisal {
    pub candidate: Move,
    pub classes: [Option<ClassId>; 2],
    /// In cost and charges at the appraiser's prices, and at the evaluator's.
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
    /// `None` unless the change is less than `limit`. Bounds give way to true prices until that is clear.
    #[inline]
    pub fn appraise(&mut self, candidate: Move, limit: Money) -> Option<Appraisal> {
        let (duties, penalties) = (self.duties, self.penalties);
        let (mut first, mut second) = candidate.outcome(duties);
        let before = duties[first.0].evaluation()
            + second.as_ref().map(|(slot, _)| duties[*slot].evaluation()).unwrap_or_default();
        let mut least = [Money::ZERO; 2];
        let mut taken = None;
        let is_free = !matches!(candidate, Move::ChangeClass(..));
        for ((slot, proposal), least) in [&mut first].into_iter().chain(&mut second).zip(&mut least) {
            let own = Some(proposal.class).filter(|_| !duties[*slot].is_empty());
            let sketch = self.evaluator.sketch(proposal);
            (proposal.class, *least) = self.best_class(&sketch, own, taken, is_free)?;
            taken = Some(proposal.class).filter(|&class| Some(class) != own);
        }
        let proposals = || [&first].into_iter().chain(&second).map(|(_, proposal)| proposal);
        let mut change = least[0] + least[1] - penalties.of(before);
        for (proposal, least) in proposals().zip(&mut least) {
            if change >= limit {
                return None;
            }
            let fine = penalties.time * self.evaluator.likely_warp(proposal);
            (change, *least) = (change + fine, *least + fine);
        }
        let mut after = Evaluation::default();
        for (proposal, least) in proposals().zip(least) {
            let evaluation = (change < limit).then(|| self.evaluator.evaluate_proposal(proposal))??;
            change += penalties.of(evaluation) - least;
            after += evaluation;
        }
        let classes = [Some(first.1.class), second.as_ref().map(|(_, proposal)| proposal.class)];
        let (change, true_change) = (penalties.of(after - before), self.evaluator.penalties.of(after - before));
        (change < limit).then_some(Appraisal { candidate, classes, change, true_change })
    }

    /// A duty's `own` class or a spare one, of which the other duty may have `taken` one.
    #[inline]
    fn best_class(
        &self,
        sketch: &ProposalBounds,
        own: Option<ClassId>,
        taken: Option<ClassId>,
        is_free: bool,
    ) -> Option<(ClassId, Money)> {
        let priced = |class| (class, self.evaluator.least_price(sketch, class, &self.penalties));
        let mut best = own.map(priced);
        for &(class, count) in self.spare {
            if is_free && count > isize::from(taken == Some(class)) && Some(class) != own {
                let other = priced(class);
                best = best.filter(|best| best.1 <= other.1).or(Some(other));
            }
        }
        best
    }
}
