//! What a duty costs, and what it is charged for bending a rule while the search passes through.

use derive_more::{Add, AddAssign, Sub, SubAssign, Sum};
use rustc_hash::FxHashMap;

use super::duty::Walked;
use super::filter::Bounds;
use crate::model::{Grams, Load, Metres, Money, Quantity, Rate, Seconds};
use crate::routing::problem::duration_segment::DurationSegment;
use crate::routing::problem::{ClassId, DEPOT, Node, Problem, Timing};
use crate::routing::schedule::{Outcome, Scheduler};
use crate::routing::solution::Route;

/// Exact schedules kept before the memo starts afresh.
const MEMO_SIZE: usize = 200_000;

/// A duty's cost and by how much it breaks the rules that may bend.
#[derive(Clone, Copy, Debug, Default, PartialEq, Add, AddAssign, Sub, SubAssign, Sum)]
pub struct Evaluation {
    pub cost: Money,
    pub overload: Load,
    pub overrun: Seconds,
}

impl Evaluation {
    #[inline]
    pub fn is_feasible(self) -> bool {
        self.overload == Load::ZERO && self.overrun == Seconds::ZERO
    }
}

/// The charge for each broken rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Penalties {
    pub units: Rate<Quantity>,
    pub weight: Rate<Grams>,
    pub time: Rate<Seconds>,
}

impl Penalties {
    /// Dearer than any feasible change, and cheaper than any breach at [`Self::STRICT`] prices.
    pub const PROHIBITIVE: Money = Money(1e17);
    pub(in crate::routing) const NONE: Self =
        Self { units: Rate::new(0.0), weight: Rate::new(0.0), time: Rate::new(0.0) };
    pub const STRICT: Self = Self { units: Rate::new(1e18), weight: Rate::new(1e18), time: Rate::new(1e18) };

    #[inline]
    pub fn for_overload(&self, overload: Load) -> Money {
        self.units * overload.units + self.weight * overload.weight
    }

    /// Cost and charges together.
    #[inline]
    pub fn of(&self, evaluation: Evaluation) -> Money {
        evaluation.cost + self.for_overload(evaluation.overload) + self.time * evaluation.overrun
    }
}

/// A duty's length, its costs beyond pay and distance, and its overrun.
pub(in crate::routing) type Timed = (Seconds, Money, Seconds);

/// Prices duties and edits them. Each thread has its own, for the scratch space.
pub struct Evaluator<'p> {
    pub problem: &'p Problem,
    pub penalties: Penalties,
    pub(in crate::routing) scratch: Vec<Node>,
    pub(in crate::routing) bounds: Bounds,
    scheduler: Scheduler<'p>,
    memo: FxHashMap<Route, Option<Outcome>>,
}

impl<'p> Evaluator<'p> {
    pub fn new(problem: &'p Problem) -> Self {
        let scheduler = Scheduler::new(problem);
        Self {
            problem,
            penalties: Penalties::STRICT,
            scratch: Vec::new(),
            bounds: Bounds::default(),
            scheduler,
            memo: FxHashMap::default(),
        }
    }

    /// Whether `class` may make these calls and this many trips: the rules that never bend.
    pub fn permits(&self, class: ClassId, nodes: &[Node]) -> bool {
        let trips = nodes.iter().filter(|&&node| node == DEPOT).count() - 1;
        trips <= self.problem[class].spec.max_trips && nodes.iter().all(|&node| self.problem[node].admits(class))
    }

    /// `None` unless `class` can make these visits within every rule.
    pub fn feasible_cost(&mut self, class: ClassId, nodes: &[Node]) -> Option<Money> {
        let evaluation = self.permits(class, nodes).then(|| self.evaluate(class, nodes))?;
        evaluation.is_feasible().then_some(evaluation.cost)
    }

    /// Prices visits in one pass, from nothing cached.
    pub fn evaluate(&mut self, class_id: ClassId, nodes: &[Node]) -> Evaluation {
        if nodes.len() < 3 {
            return Evaluation::default();
        }
        let problem = self.problem;
        let class = &problem[class_id];
        let distance: Metres = nodes.windows(2).map(|leg| problem.legs.distance(leg[0], leg[1])).sum();
        let trips = nodes[1..].split_inclusive(|&node| node == DEPOT);
        let overload = trips.clone().map(|trip| peak_load(problem, trip).beyond(class.spec.capacity)).sum();
        let (length, surcharge, overrun) = match problem.timing {
            Timing::Free => Timed::default(),
            Timing::Spans => {
                let shift = DurationSegment::on_shift(class);
                let span = trips.fold(shift, |span, trip| span.and(trip_span(problem, trip))).and(shift);
                (span.duration(), Money::ZERO, span.extent().overrun(class))
            }
            Timing::Walked => self.walk(class_id, nodes),
        };
        Evaluation { cost: class.costs(distance, length, surcharge).total(), overload, overrun }
    }

    fn walk(&mut self, class: ClassId, nodes: &[Node]) -> Timed {
        self.scheduler.lay_out(class, nodes);
        let quick = self.scheduler.quick();
        // A stop that seems impossible even alone would never be tried again, so make sure.
        let in_doubt = nodes.len() == 3 && !quick.is_feasible();
        let outcome =
            if in_doubt || self.problem.is_exhaustive { self.exact(class, nodes).unwrap_or(quick) } else { quick };
        (outcome.length(), outcome.lateness + outcome.risk, outcome.missed + outcome.too_long)
    }

    pub(in crate::routing) fn walk_and_hold(
        &mut self,
        class: ClassId,
        nodes: &[Node],
        held: &mut Vec<Walked>,
    ) -> Timed {
        let timed = self.walk(class, nodes);
        self.scheduler.hold_still(held);
        timed
    }

    fn exact(&mut self, class: ClassId, nodes: &[Node]) -> Option<Outcome> {
        if self.memo.len() >= MEMO_SIZE {
            self.memo.clear();
        }
        let route = Route { class, nodes: nodes.to_vec() };
        *self.memo.entry(route).or_insert_with(|| self.scheduler.clone().exact())
    }
}

/// The most on board during one trip: fulls leave as empties come on.
pub(in crate::routing) fn peak_load(problem: &Problem, trip: &[Node]) -> Load {
    let (mut peak, mut collected) = (Load::ZERO, Load::ZERO);
    for &node in trip {
        collected += problem[node].collect;
        peak = (peak + problem[node].deliver).max(collected);
    }
    peak
}

/// Loading, then `trip`, which ends with the depot.
fn trip_span(problem: &Problem, trip: &[Node]) -> DurationSegment {
    let ready = trip.iter().map(|&node| problem[node].ready).max().unwrap_or_default();
    let (mut span, mut previous) = (DurationSegment::not_before(ready, problem.load_time()), DEPOT);
    for &node in trip {
        span = span.then(problem.legs.time(previous, node), problem.work(node));
        previous = node;
    }
    span
}
