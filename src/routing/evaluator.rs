//! What a duty costs, and what it is charged for bending a rule while the search passes through.

use derive_more::{Add, AddAssign, Sub, SubAssign, Sum};
use rustc_hash::FxHashMap;

use super::duty::Walked;
use super::problem::Timing;
use super::schedule::{Outcome, Scheduler};
use super::sieve::Bounds;
use super::span::Span;
use super::{DEPOT, KindId, Node, Problem, Route};
use crate::model::{Grams, Load, Metres, Money, Quantity, Rate, Seconds};

/// Exact schedules kept before the memo starts afresh.
const MEMO_SIZE: usize = 200_000;

/// A duty's cost and by how much it breaks the rules that may bend.
#[derive(Clone, Copy, Debug, Default, PartialEq, Add, AddAssign, Sub, SubAssign, Sum)]
pub struct Tally {
    pub cost: Money,
    pub overload: Load,
    pub overrun: Seconds,
}

impl Tally {
    #[inline]
    pub fn is_legal(self) -> bool {
        self.overload == Load::ZERO && self.overrun == Seconds::ZERO
    }
}

/// The charge for each broken rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Prices {
    pub units: Rate<Quantity>,
    pub weight: Rate<Grams>,
    pub time: Rate<Seconds>,
}

impl Prices {
    /// Dearer than any legal change, and cheaper than any breach at [`Self::STRICT`] prices.
    pub const PROHIBITIVE: Money = Money(1e17);
    pub(super) const NONE: Self = Self { units: Rate::new(0.0), weight: Rate::new(0.0), time: Rate::new(0.0) };
    pub const STRICT: Self = Self { units: Rate::new(1e18), weight: Rate::new(1e18), time: Rate::new(1e18) };

    #[inline]
    pub fn for_overload(&self, overload: Load) -> Money {
        self.units * overload.units + self.weight * overload.weight
    }

    /// Cost and charges together.
    #[inline]
    pub fn of(&self, tally: Tally) -> Money {
        tally.cost + self.for_overload(tally.overload) + self.time * tally.overrun
    }
}

/// A duty's length, its costs beyond pay and distance, and its overrun.
pub(super) type Timed = (Seconds, Money, Seconds);

/// Prices duties and edits them. Each thread has its own, for the scratch space.
pub struct Evaluator<'p> {
    pub problem: &'p Problem,
    pub prices: Prices,
    pub(super) scratch: Vec<Node>,
    pub(super) bounds: Bounds,
    scheduler: Scheduler<'p>,
    memo: FxHashMap<Route, Option<Outcome>>,
}

impl<'p> Evaluator<'p> {
    pub fn new(problem: &'p Problem) -> Self {
        let scheduler = Scheduler::new(problem);
        Self {
            problem,
            prices: Prices::STRICT,
            scratch: Vec::new(),
            bounds: Bounds::default(),
            scheduler,
            memo: FxHashMap::default(),
        }
    }

    /// Whether `kind` may make these calls and this many trips: the rules that never bend.
    pub fn permits(&self, kind: KindId, nodes: &[Node]) -> bool {
        let trips = nodes.iter().filter(|&&node| node == DEPOT).count() - 1;
        trips <= self.problem[kind].spec.max_trips && nodes.iter().all(|&node| self.problem[node].admits(kind))
    }

    /// `None` unless `kind` can make these visits within every rule.
    pub fn legal_cost(&mut self, kind: KindId, nodes: &[Node]) -> Option<Money> {
        let tally = self.permits(kind, nodes).then(|| self.tally(kind, nodes))?;
        tally.is_legal().then_some(tally.cost)
    }

    /// Prices visits in one pass, from nothing cached.
    pub fn tally(&mut self, kind_id: KindId, nodes: &[Node]) -> Tally {
        if nodes.len() < 3 {
            return Tally::default();
        }
        let problem = self.problem;
        let kind = &problem[kind_id];
        let distance: Metres = nodes.windows(2).map(|leg| problem.legs.distance(leg[0], leg[1])).sum();
        let trips = nodes[1..].split_inclusive(|&node| node == DEPOT);
        let overload = trips.clone().map(|trip| peak_load(problem, trip).beyond(kind.spec.capacity)).sum();
        let (length, surcharge, overrun) = match problem.timing {
            Timing::Free => Timed::default(),
            Timing::Spans => {
                let shift = Span::on_shift(kind);
                let span = trips.fold(shift, |span, trip| span.and(trip_span(problem, trip))).and(shift);
                (span.duration(), Money::ZERO, span.extent().overrun(kind))
            }
            Timing::Walked => self.walk(kind_id, nodes),
        };
        Tally { cost: kind.costs(distance, length, surcharge).total(), overload, overrun }
    }

    fn walk(&mut self, kind: KindId, nodes: &[Node]) -> Timed {
        self.scheduler.lay_out(kind, nodes);
        let quick = self.scheduler.quick();
        // A stop that seems impossible even alone would never be tried again, so make sure.
        let in_doubt = nodes.len() == 3 && !quick.is_legal();
        let outcome =
            if in_doubt || self.problem.is_exhaustive { self.exact(kind, nodes).unwrap_or(quick) } else { quick };
        (outcome.length(), outcome.lateness + outcome.risk, outcome.missed + outcome.too_long)
    }

    pub(super) fn walk_and_hold(&mut self, kind: KindId, nodes: &[Node], held: &mut Vec<Walked>) -> Timed {
        let timed = self.walk(kind, nodes);
        self.scheduler.hold_still(held);
        timed
    }

    fn exact(&mut self, kind: KindId, nodes: &[Node]) -> Option<Outcome> {
        if self.memo.len() >= MEMO_SIZE {
            self.memo.clear();
        }
        let route = Route { kind, nodes: nodes.to_vec() };
        *self.memo.entry(route).or_insert_with(|| self.scheduler.clone().exact())
    }
}

/// The most on board during one trip: fulls leave as empties come on.
pub(super) fn peak_load(problem: &Problem, trip: &[Node]) -> Load {
    let (mut peak, mut collected) = (Load::ZERO, Load::ZERO);
    for &node in trip {
        collected += problem[node].collect;
        peak = (peak + problem[node].deliver).max(collected);
    }
    peak
}

/// Loading, then `trip`, which ends with the depot.
fn trip_span(problem: &Problem, trip: &[Node]) -> Span {
    let ready = trip.iter().map(|&node| problem[node].ready).max().unwrap_or_default();
    let (mut span, mut previous) = (Span::not_before(ready, problem.load_time()), DEPOT);
    for &node in trip {
        span = span.then(problem.legs.time(previous, node), problem.work(node));
        previous = node;
    }
    span
}
