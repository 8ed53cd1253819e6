//! What is left of a duty when it gives stops away in a λ-interchange.

use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use crate::model::Money;
use crate::routing::{Duty, Evaluator, Node};
use crate::search::params::osman as params;

pub type Stops = SmallVec<[Node; 2]>;

/// A duty without some of its stops.
pub struct Remnant {
    pub given: Stops,
    pub duty: Duty,
    /// If it gives one stop: the visits on either side, and the least that the stop adds to the other duty as that is now.
    gap: Option<[Node; 2]>,
    least_detour: Money,
}

impl Remnant {
    /// A lower bound on taking what `other` gives. In a swap of single stops, the stop goes either into the gap
    /// or onto a leg that was there before.
    pub fn least_added_by(&self, other: &Self, evaluator: &Evaluator) -> Money {
        match (&other.given[..], self.gap) {
            (&[stop], Some(gap)) => other.least_detour.min(evaluator.least_detour(self.duty.class(), &gap, stop)),
            _ => Money::ZERO,
        }
    }
}

/// The remnants of one duty. Their buffers are used again for the next duty.
#[derive(Default)]
pub struct Remnants {
    buffers: Vec<Remnant>,
    count: usize,
}

impl Remnants {
    /// The first is the whole duty, which gives up no stop.
    pub fn all(&self) -> &[Remnant] {
        &self.buffers[..self.count]
    }

    /// With each way for `whole` to give up to `lambda` stops to `taker`.
    pub fn fill(&mut self, evaluator: &mut Evaluator, whole: &Duty, taker: &Duty, lambda: u8) {
        let mut subsets = vec![Stops::new()];
        subsets.extend(whole.stops().map(|stop| smallvec![stop]));
        if lambda > 1 && whole.nodes().len() <= params::LONGEST_FOR_PAIRS {
            subsets.extend(whole.stops().collect_vec().into_iter().array_combinations().map(Stops::from_buf));
        }
        self.count = subsets.len();
        while self.buffers.len() < self.count {
            let duty = Duty::empty(whole.class());
            self.buffers.push(Remnant { given: Stops::new(), duty, gap: None, least_detour: Money::ZERO });
        }
        for (remnant, given) in self.buffers.iter_mut().zip(subsets) {
            remnant.duty.copy_from(whole);
            evaluator.retain(&mut remnant.duty, |_, node| !given.contains(&node));
            (remnant.gap, remnant.least_detour) = (None, Money::ZERO);
            if let [stop] = given[..] {
                let position = whole.position_of(stop);
                remnant.gap = Some([whole.nodes()[position - 1], whole.nodes()[position + 1]]);
                remnant.least_detour = evaluator.least_detour(taker.class(), taker.nodes(), stop);
            }
            remnant.given = given;
        }
    }
}
