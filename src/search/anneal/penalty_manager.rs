//! Penalties that rise while their limit is mostly exceeded, and fall while it is mostly kept.

use std::array::from_fn;

use crate::routing::{DIMENSIONS, Evaluation, Penalties, Scale, TIME};
use crate::search::params::penalties as params;

#[derive(Clone, Copy, Debug)]
pub struct PenaltyManager {
    penalties: Penalties,
    initial: Penalties,
    /// The shares of steps that should end within capacity, and within time.
    targets: [f64; 2],
    /// Steps since the last adjustment, and by dimension how many of them ended within its limit.
    steps: u32,
    within_limit: [u32; DIMENSIONS],
}

impl PenaltyManager {
    pub fn new(scale: Scale, targets: [f64; 2]) -> Self {
        let initial = scale.penalties(params::INITIAL);
        Self { penalties: initial, initial, targets, steps: 0, within_limit: [0; DIMENSIONS] }
    }

    pub fn penalties(&self) -> Penalties {
        self.penalties
    }

    /// The geometric mean, since penalties move by factors. `None` of none.
    pub fn mean(all: &[Self]) -> Option<Self> {
        let mean = |dimension: usize| {
            let logarithms = all.iter().map(|manager| manager.penalties.0[dimension].ln());
            (logarithms.sum::<f64>() / all.len() as f64).exp()
        };
        all.first().map(|&first| Self { penalties: Penalties(from_fn(mean)), ..first })
    }

    /// A little nearer to `other`.
    pub fn nudged_towards(self, other: Self) -> Self {
        let mut votes = [self; params::INERTIA + 1];
        votes[params::INERTIA] = other;
        Self::mean(&votes).unwrap_or(self)
    }

    /// Counts where one step has ended.
    #[inline]
    pub fn observe(&mut self, total: Evaluation) {
        for (count, is_within) in self.within_limit.iter_mut().zip(total.is_within_limits()) {
            *count += u32::from(is_within);
        }
        self.steps += 1;
    }

    pub fn adjust(&mut self) {
        let [within_capacity, within_time] = self.targets;
        let (within_limit, steps) = (std::mem::take(&mut self.within_limit), std::mem::take(&mut self.steps));
        self.multiply(|dimension| {
            let target = if dimension == TIME { within_time } else { within_capacity };
            let reached = f64::from(within_limit[dimension]) / f64::from(steps.max(1));
            1.0 + params::GAIN * (target - reached)
        });
    }

    /// Makes all markedly dearer, to get back to a feasible solution soon.
    pub fn boost(&mut self) {
        self.multiply(|_| params::BOOST);
    }

    fn multiply(&mut self, factor: impl Fn(usize) -> f64) {
        let (least, most) = params::RANGE;
        for (dimension, (penalty, initial)) in self.penalties.0.iter_mut().zip(self.initial.0).enumerate() {
            *penalty = (*penalty * factor(dimension)).clamp(least * initial, most * initial);
        }
    }
}
