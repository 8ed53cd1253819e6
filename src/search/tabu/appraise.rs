//! What a move would change, with the vehicles that suit its duties best.

use crate::model::Money;
use crate::routing::{Duty, Evaluator, KindId, Prices, Sketch, Tally};
use crate::search::moves::Move;

/// A move as it would be made.
#[derive(Clone, Copy)]
pub struct Appraisal {
    pub candidate: Move,
    pub kinds: [Option<KindId>; 2],
    /// In cost and charges at the appraiser's prices, and at the evaluator's.
    pub change: Money,
    pub true_change: Money,
}

pub struct Appraiser<'a, 'p> {
    pub evaluator: &'a mut Evaluator<'p>,
    pub duties: &'a [Duty],
    pub prices: Prices,
    /// The kinds that duties may move to, each with its vehicles to spare.
    pub spare: &'a [(KindId, isize)],
}

impl Appraiser<'_, '_> {
    /// `None` unless the change is less than `limit`. Bounds give way to true prices until that is clear.
    #[inline]
    pub fn appraise(&mut self, candidate: Move, limit: Money) -> Option<Appraisal> {
        let (duties, prices) = (self.duties, self.prices);
        let (mut first, mut second) = candidate.outcome(duties);
        let before =
            duties[first.0].tally() + second.as_ref().map(|(slot, _)| duties[*slot].tally()).unwrap_or_default();
        let mut least = [Money::ZERO; 2];
        let mut taken = None;
        let is_free = !matches!(candidate, Move::Refit(..));
        for ((slot, splice), least) in [&mut first].into_iter().chain(&mut second).zip(&mut least) {
            let own = Some(splice.kind).filter(|_| !duties[*slot].is_empty());
            let sketch = self.evaluator.sketch(splice);
            (splice.kind, *least) = self.best_kind(&sketch, own, taken, is_free)?;
            taken = Some(splice.kind).filter(|&kind| Some(kind) != own);
        }
        let splices = || [&first].into_iter().chain(&second).map(|(_, splice)| splice);
        let mut change = least[0] + least[1] - prices.of(before);
        for (splice, least) in splices().zip(&mut least) {
            if change >= limit {
                return None;
            }
            let fine = prices.time * self.evaluator.likely_warp(splice);
            (change, *least) = (change + fine, *least + fine);
        }
        let mut after = Tally::default();
        for (splice, least) in splices().zip(least) {
            let tally = (change < limit).then(|| self.evaluator.tally_splice(splice))??;
            change += prices.of(tally) - least;
            after += tally;
        }
        let kinds = [Some(first.1.kind), second.as_ref().map(|(_, splice)| splice.kind)];
        let (change, true_change) = (prices.of(after - before), self.evaluator.prices.of(after - before));
        (change < limit).then_some(Appraisal { candidate, kinds, change, true_change })
    }

    /// A duty's `own` kind or a spare one, of which the other duty may have `taken` one.
    #[inline]
    fn best_kind(
        &self,
        sketch: &Sketch,
        own: Option<KindId>,
        taken: Option<KindId>,
        is_free: bool,
    ) -> Option<(KindId, Money)> {
        let priced = |kind| (kind, self.evaluator.least_price(sketch, kind, &self.prices));
        let mut best = own.map(priced);
        for &(kind, count) in self.spare {
            if is_free && count > isize::from(taken == Some(kind)) && Some(kind) != own {
                let other = priced(kind);
                best = best.filter(|best| best.1 <= other.1).or(Some(other));
            }
        }
        best
    }
}
