//! The search's sense of proportion: what a leg costs, and what bending a rule should.

use crate::model::{Grams, Money, Quantity, Rate, Seconds};
use crate::routing::{Evaluation, Penalties, Problem, Solution};

/// How far a price moves after a batch that was wholly feasible or wholly not.
const AGILITY: f64 = 0.1;
/// A price stays within these multiples of where it began.
const RANGE: (f64, f64) = (1e-3, 1e6);

/// Typical sizes in a problem, by which temperatures and prices are set.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    pub leg_cost: Money,
    leg_time: Seconds,
    pub stop_units: Quantity,
    stop_weight: Grams,
}

impl Scale {
    pub fn of(problem: &Problem, solution: &Solution) -> Self {
        let (mut legs, mut cost, mut time, mut fixed) = (0, Money::ZERO, Seconds::ZERO, Money::ZERO);
        for route in &solution.routes {
            let spec = &problem[route.class].spec;
            fixed += spec.fixed_cost;
            for ends in route.nodes.windows(2) {
                let leg = problem.legs.leg(ends[0], ends[1]);
                (legs, time) = (legs + 1, time + leg.time);
                cost += spec.distance_rate * leg.distance + spec.duty_rate * leg.time;
            }
        }
        // Where driving is free, fixed costs give the only measure.
        let cost = Money(cost.0.max(0.01 * fixed.0).max(1e-3));
        let bulk: crate::model::Load = problem.stops().map(|stop| problem[stop].bulk()).sum();
        let (legs, stops) = (i64::max(legs, 1), problem.stop_count().max(1) as i64);
        Self {
            leg_cost: cost * (1.0 / legs as f64),
            leg_time: Seconds((time.0 / legs).max(1)),
            stop_units: Quantity((bulk.units.0 / stops).max(1)),
            stop_weight: Grams((bulk.weight.0 / stops).max(1)),
        }
    }

    /// Prices at which an overload of one stop, or a delay of one leg, costs as much as `legs` legs.
    pub fn penalties(self, legs: f64) -> Penalties {
        penalties(
            [self.stop_units.0, self.stop_weight.0, self.leg_time.0].map(|size| legs * self.leg_cost.0 / size as f64),
        )
    }
}

/// Prices that rise while their rule is mostly broken and fall while it is mostly kept.
#[derive(Clone, Copy, Debug)]
pub struct PenaltyManager {
    pub penalties: Penalties,
    /// Units, weight and time.
    initial: [f64; 3],
    kept: [u32; 3],
    seen: u32,
}

impl PenaltyManager {
    pub fn new(scale: Scale) -> Self {
        let penalties = scale.penalties(10.0);
        Self { penalties, initial: levels(penalties), kept: [0; 3], seen: 0 }
    }

    /// The geometric mean, since prices move by factors.
    pub fn mean(all: impl Iterator<Item = Self> + Clone) -> Option<Self> {
        let (first, count) = (all.clone().next()?, all.clone().count() as f64);
        let mean =
            |rule: usize| (all.clone().map(|manager| levels(manager.penalties)[rule].ln()).sum::<f64>() / count).exp();
        Some(Self { penalties: penalties(std::array::from_fn(mean)), ..first })
    }

    /// A quarter of the way.
    pub fn nudged_towards(self, other: Self) -> Self {
        Self::mean([self, self, self, other].into_iter()).unwrap_or(self)
    }

    #[inline]
    pub fn observe(&mut self, total: Evaluation) {
        for (kept, breach) in
            self.kept.iter_mut().zip([total.overload.units.0, total.overload.weight.0, total.overrun.0])
        {
            *kept += u32::from(breach == 0);
        }
        self.seen += 1;
    }

    pub fn adjust(&mut self, [within_hold, within_time]: [f64; 2]) {
        let (kept, seen) = (std::mem::take(&mut self.kept), std::mem::take(&mut self.seen));
        let wanted = [within_hold, within_hold, within_time];
        let unassigned = |rule: usize| wanted[rule] - f64::from(kept[rule]) / f64::from(seen.max(1));
        self.scale_by(std::array::from_fn(|rule| 1.0 + 2.0 * AGILITY * unassigned(rule)));
    }

    /// Markedly dearer, to get back to a feasible solution soon.
    pub fn raised(mut self) -> Self {
        self.scale_by([1.15; 3]);
        self
    }

    fn scale_by(&mut self, factors: [f64; 3]) {
        let now = levels(self.penalties);
        self.penalties = penalties(std::array::from_fn(|rule| {
            (now[rule] * factors[rule]).clamp(RANGE.0 * self.initial[rule], RANGE.1 * self.initial[rule])
        }));
    }
}

fn penalties([units, weight, time]: [f64; 3]) -> Penalties {
    Penalties { units: Rate::new(units), weight: Rate::new(weight), time: Rate::new(time) }
}

fn levels(penalties: Penalties) -> [f64; 3] {
    [penalties.units.each, penalties.weight.each, penalties.time.each]
}
