//! Granular tabu search. Each iteration makes the best move near one place that is not tabu, uphill if need be.
//!
//! Embedded in the annealing, it makes the moves that rebuilding a few stops cannot: of tails, trips and
//! vehicles. Such a move rarely fits as it is, so it is judged with lenient charges, and a rebuild step
//! mends it. If the annealing accepts the two, undoing the move is tabu; if not, trying it again is.
//! At the very end, an ordinary tabu search with small moves too sweeps the best solution.

mod appraise;
mod list;

#[cfg(test)]
mod tests;

use rand::RngExt;
use smallvec::SmallVec;

use super::any_stop;
use super::state::State;
use super::state::instance::Instance;
use super::state::moves::{Move, Spot};
use crate::metaheuristic::{Budget, Random};
use crate::model::Money;
use crate::routing::{ClassId, Evaluator, Node, Penalties, Solution};
use appraise::{Appraisal, Appraiser};
use list::{TabuList, Trait, Traits};

/// The moves that an iteration looks at.
#[derive(Clone, Copy)]
struct Neighbourhood {
    /// The stops around the centre that may move.
    region: usize,
    /// The neighbours that each may be moved next to.
    granularity: usize,
    /// Trips anywhere that each trip of the region is tried against.
    far_trips: usize,
    /// See [`Move::reach`].
    least_reach: usize,
}

const LEAP: Neighbourhood = Neighbourhood { region: 8, granularity: 8, far_trips: 2, least_reach: 4 };
/// The longest, in iterations for each stop.
const LEAP_TENURE: f64 = 0.5;
const SWEEP: Neighbourhood = Neighbourhood { region: 40, granularity: 6, far_trips: 12, least_reach: 0 };
/// The sweep leaves a region after this many iterations without a new best.
const PATIENCE: usize = 4;
const MOST_ITERATIONS: usize = 40;
const SWEEP_TENURE: std::ops::Range<u32> = 3..8;

/// Searches one region after another over a whole feasible solution, for what the last of the heat left undone.
pub fn sweep(instance: &Instance, solution: &Solution, budget: &Budget, rng: &mut Random) -> (Solution, TabuSearch) {
    let (problem, mut tabu) = (instance.problem, TabuSearch::default());
    let (mut state, mut is_swept) =
        (State::new(Evaluator::new(problem), solution), vec![false; problem.stop_count() + 1]);
    for centre in problem.stops().take_while(|_| !budget.is_spent()) {
        if !is_swept[centre.index()] {
            instance.around(centre).iter().take(SWEEP.region).for_each(|stop| is_swept[stop.index()] = true);
            tabu.improve(&mut state, instance, centre, rng);
        }
    }
    (state.scored().solution, tabu)
}

#[derive(Default)]
pub struct TabuSearch {
    list: TabuList,
    /// Each with the stop that it is about.
    moves: Vec<(Move, Node)>,
    spare: Vec<(ClassId, isize)>,
    buffers: [Vec<Node>; 2],
    pub iterations: u64,
    /// Leaps, and regions of the sweep, that ended better than they began.
    pub gains: u64,
}

/// A structural move that awaits the annealing's verdict.
pub struct Leap {
    /// Where it needs mending.
    pub at: Node,
    brought: Traits,
    undone: Traits,
}

impl TabuSearch {
    /// Makes the best move whose change at `lenient` prices is below `limit`, and leaves it uncommitted.
    pub fn leap(
        &mut self,
        state: &mut State,
        instance: &Instance,
        centre: Node,
        lenient: Penalties,
        limit: Money,
        rng: &mut Random,
    ) -> Option<Leap> {
        self.list_moves(state, instance, centre, LEAP, rng);
        let (best, at) = self.best_admissible(state, lenient, limit)?;
        let [brought, undone] =
            [Trait::brought_by, Trait::undone_by].map(|traits| traits(best.candidate, state.duties()));
        self.make(best, state);
        Some(Leap { at, brought, undone })
    }

    /// `change` is `None` if the leap was rejected. The tenure grows with the `stops` that leaps begin from.
    pub fn learn(&mut self, leap: &Leap, change: Option<Money>, stops: usize, rng: &mut Random) {
        let tenure = rng.random_range(1..=1 + (LEAP_TENURE * stops as f64) as u32);
        self.list.forbid(if change.is_some() { &leap.undone } else { &leap.brought }, tenure);
        self.gains += u64::from(change.is_some_and(is_gain));
    }

    /// Returns whether the solution, which must be committed, got better. It ends at its best.
    pub fn improve(&mut self, state: &mut State, instance: &Instance, centre: Node, rng: &mut Random) -> bool {
        let mut last_gain = None;
        for iteration in 0..MOST_ITERATIONS {
            if iteration > last_gain.unwrap_or_default() + PATIENCE {
                break;
            }
            self.list_moves(state, instance, centre, SWEEP, rng);
            let Some((best, _)) = self.best_admissible(state, state.evaluator.penalties, Penalties::PROHIBITIVE) else {
                break;
            };
            self.list.forbid(&Trait::undone_by(best.candidate, state.duties()), rng.random_range(SWEEP_TENURE));
            self.make(best, state);
            if is_gain(state.added()) {
                state.commit();
                last_gain = Some(iteration);
            }
        }
        state.roll_back();
        self.gains += u64::from(last_gain.is_some());
        last_gain.is_some()
    }

    fn make(&mut self, chosen: Appraisal, state: &mut State) {
        chosen.candidate.apply_on(chosen.classes, state, &mut self.buffers);
        self.iterations += 1;
    }

    fn list_moves(
        &mut self,
        state: &mut State,
        instance: &Instance,
        centre: Node,
        hood: Neighbourhood,
        rng: &mut Random,
    ) {
        let (problem, empty) = (instance.problem, state.empty_slot());
        let spot = |&stop: &Node| Spot::of(state, stop);
        let trips_matter = problem.classes().len() > 1 || (problem.is_timed() && problem.allows_reloads());
        self.spare.clear();
        self.spare.extend(problem.classes().map(|class| (class, state.spare(class))).filter(|&(_, count)| count > 0));
        self.moves.clear();
        let mut seen_trips = SmallVec::<[_; 16]>::new();
        for stop in instance.around(centre).iter().take(hood.region) {
            let Some(own) = spot(stop) else { continue };
            let mut list = |candidate: Move| {
                if candidate.reach(state.duties()) >= hood.least_reach {
                    self.moves.push((candidate, *stop));
                }
            };
            for near in instance.nearest(*stop, hood.granularity).iter().filter_map(spot) {
                if hood.least_reach == 0 {
                    Move::of_stops(own, near).for_each(&mut list);
                }
                Move::of_structure(own, near).for_each(&mut list);
            }
            Move::branch(own, empty).into_iter().for_each(&mut list);
            if seen_trips.contains(&own.trip_key()) {
                continue;
            }
            seen_trips.push(own.trip_key());
            list(Move::turn(own));
            if trips_matter {
                let anywhere = (0..hood.far_trips).filter_map(|_| spot(&any_stop(problem, rng)));
                anywhere.flat_map(|other| Move::of_trips(own, other)).for_each(&mut list);
                self.spare.iter().for_each(|&(class, _)| list(Move::ChangeClass(own.slot, class)));
            }
        }
    }

    /// A tabu move is admitted if it gives the best solution since the last commit, as it stands.
    fn best_admissible(
        &mut self,
        state: &mut State,
        penalties: Penalties,
        mut limit: Money,
    ) -> Option<(Appraisal, Node)> {
        self.list.next_iteration();
        let added = state.added();
        let (evaluator, duties) = state.split();
        let mut appraiser = Appraiser { evaluator, duties, penalties, spare: &self.spare };
        let mut best = None;
        for &(candidate, stop) in &self.moves {
            if let Some(appraisal) = appraiser.appraise(candidate, limit)
                && appraisal.change.0.abs() > Money::NOISE.0
                && (is_gain(added + appraisal.true_change) || !self.list.forbids(candidate, duties))
            {
                (limit, best) = (appraisal.change, Some((appraisal, stop)));
            }
        }
        best
    }
}

fn is_gain(change: Money) -> bool {
    change < Money::ZERO - Money::NOISE
}
