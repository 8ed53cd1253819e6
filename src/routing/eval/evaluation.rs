//! What a duty costs, and what it is penalised for the rules that it breaks while the search passes through.

use derive_more::{Add, AddAssign, Sub, SubAssign, Sum};

use crate::model::{Load, MEASURES, Money, Rate, Seconds};

/// The ways in which a search may relax the rules: overload in each measure, and then time.
pub const DIMENSIONS: usize = MEASURES + 1;
pub const TIME: usize = MEASURES;

/// The cost of a duty or of several, and how far they are from feasible.
#[derive(Clone, Copy, Debug, Default, PartialEq, Add, AddAssign, Sub, SubAssign, Sum)]
pub struct Evaluation {
    pub cost: Money,
    /// As its curve counts it.
    pub(in crate::routing) overload: Load,
    /// Time warp, and the excess over every limit on a length of time.
    pub(in crate::routing) time_excess: Seconds,
    /// Violations of route rules, which are never relaxed.
    pub(in crate::routing) hard_violations: i64,
}

impl Evaluation {
    #[inline]
    pub fn is_feasible(self) -> bool {
        self.overload == Load::ZERO && self.time_excess == Seconds::ZERO && self.hard_violations == 0
    }

    /// By dimension.
    #[inline]
    pub fn is_within_limits(self) -> [bool; DIMENSIONS] {
        std::array::from_fn(|dimension| match dimension {
            TIME => self.time_excess == Seconds::ZERO,
            measure => self.overload.measures()[measure] == 0,
        })
    }
}

/// By dimension, the penalty for each unit of excess.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Penalties(pub [f64; DIMENSIONS]);

impl Penalties {
    /// Dearer than any feasible change, and cheaper than any violation under [`Self::STRICT`].
    pub const PROHIBITIVE: Money = Money(1e17);
    /// No rule is relaxed.
    pub const STRICT: Self = Self([Self::FORBIDDEN; DIMENSIONS]);
    /// Any excess outweighs any cost, but may be passed through.
    pub const STEEP: Self = Self([1e3; DIMENSIONS]);
    pub(super) const NONE: Self = Self([0.0; DIMENSIONS]);
    const FORBIDDEN: f64 = 1e18;

    /// The penalised cost.
    #[inline]
    pub fn of(&self, evaluation: Evaluation) -> Money {
        evaluation.cost + self.for_violations(evaluation)
    }

    #[inline]
    pub fn for_violations(&self, evaluation: Evaluation) -> Money {
        let Evaluation { overload, time_excess, hard_violations, .. } = evaluation;
        self.for_overload(overload) + self.for_time(time_excess) + Money(Self::FORBIDDEN * hard_violations as f64)
    }

    /// With overload `weight` times as dear.
    #[inline]
    pub(super) fn weighted(&self, weight: f64) -> Self {
        Self(std::array::from_fn(|dimension| self.0[dimension] * if dimension == TIME { 1.0 } else { weight }))
    }

    #[inline]
    pub fn is_strict(&self) -> bool {
        *self == Self::STRICT
    }

    #[inline]
    pub(in crate::routing) fn for_overload(&self, overload: Load) -> Money {
        Money(overload.measures().iter().zip(self.0).map(|(&excess, each)| each * excess as f64).sum())
    }

    /// Whether lateness at `rate` is cheaper than as much time warp.
    #[inline]
    pub(super) fn prefer_lateness_at(&self, rate: Rate<Seconds>) -> bool {
        rate.each < self.0[TIME]
    }

    #[inline]
    pub(super) fn for_time(&self, excess: Seconds) -> Money {
        Money(self.0[TIME] * excess.0 as f64)
    }
}
