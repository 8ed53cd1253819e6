//! Granular tabu search. Each iteration makes the best move near one place that is not tabu, uphill if need be.
//!
//! Within the annealing, it makes the moves that removing a few stops cannot: of tails, trips and vehicles.
//! Such a move rarely fits as it is, so it is judged at lenient penalties, and a step of ruin and recreate
//! repairs it. If the annealing accepts the two, undoing the move is tabu; if not, trying it again is.
//! At the very end, an ordinary tabu search with small moves too sweeps the best solution.

mod appraise;
mod list;

#[cfg(test)]
mod tests;

use rand::RngExt;
use smallvec::SmallVec;

use super::state::State;
use super::state::instance::Instance;
use super::state::moves::Move;
use super::state::spot::Spot;
use crate::metaheuristic::{Budget, Random};
use crate::model::Money;
use crate::routing::{ClassId, Node, Penalties, Solution};
use crate::search::params::tabu as params;
use appraise::{Appraisal, Appraiser};
use list::{Attribute, Attributes, TabuList};

/// Searches one region after another over a whole feasible solution, for what the end of the cooling left undone.
pub fn sweep(instance: &Instance, solution: &Solution, budget: &Budget, rng: &mut Random) -> (Solution, TabuCounts) {
    let problem = instance.problem;
    let (mut state, mut tabu) = (State::new(problem, solution), TabuSearch::default());
    let mut is_swept = vec![false; problem.node_count()];
    for centre in problem.stops().take_while(|_| !budget.is_spent()) {
        if !is_swept[centre.index()] {
            for stop in instance.neighbours.around(centre).iter().take(params::SWEEP.region) {
                is_swept[stop.index()] = true;
            }
            tabu.improve(&mut state, instance, centre, rng);
        }
    }
    (state.solution(), tabu.counts)
}

#[derive(Default)]
pub struct TabuSearch {
    list: TabuList,
    /// Each with the stop that it is about.
    moves: Vec<(Move, Node)>,
    /// The classes that have vehicles to spare, and how many.
    spare: Vec<(ClassId, isize)>,
    buffers: [Vec<Node>; 2],
    counts: TabuCounts,
}

#[derive(Clone, Copy, Default)]
pub struct TabuCounts {
    pub iterations: u64,
    /// Moves within the annealing, and regions of the sweep, that ended better than they began.
    pub gains: u64,
}

/// A move that is made, and awaits the annealing's verdict.
pub struct PendingMove {
    /// Where it needs repair.
    pub at: Node,
    added: Attributes,
    removed: Attributes,
}

impl TabuSearch {
    /// The counts since the last call.
    pub fn take_counts(&mut self) -> TabuCounts {
        std::mem::take(&mut self.counts)
    }

    /// Makes the best move whose change at `lenient` penalties is below `limit`, and leaves it uncommitted.
    pub fn make_large_move(
        &mut self,
        state: &mut State,
        instance: &Instance,
        centre: Node,
        lenient: Penalties,
        limit: Money,
        rng: &mut Random,
    ) -> Option<PendingMove> {
        self.list_moves(state, instance, centre, params::EMBEDDED, rng);
        let (best, at) = self.best_admissible(state, lenient, limit)?;
        let added = Attribute::added_by(best.candidate, state.duties());
        let removed = Attribute::removed_by(best.candidate, state.duties());
        self.make(best, state);
        Some(PendingMove { at, added, removed })
    }

    /// `change` is `None` if the move was rejected. The tenure grows with the `stops` that moves begin from.
    pub fn record_verdict(&mut self, made: &PendingMove, change: Option<Money>, stops: usize, rng: &mut Random) {
        let tenure = rng.random_range(1..=1 + (params::EMBEDDED_TENURE * stops as f64) as u32);
        self.list.forbid(if change.is_some() { &made.removed } else { &made.added }, tenure);
        self.counts.gains += u64::from(change.is_some_and(is_gain));
    }

    /// Returns whether the state, which must be committed, got better. It ends at its best.
    fn improve(&mut self, state: &mut State, instance: &Instance, centre: Node, rng: &mut Random) -> bool {
        debug_assert!(state.touched().is_empty());
        let mut last_gain = None;
        for iteration in 0..params::MOST_ITERATIONS {
            if iteration > last_gain.unwrap_or_default() + params::PATIENCE {
                break;
            }
            self.list_moves(state, instance, centre, params::SWEEP, rng);
            let penalties = state.evaluator().penalties();
            let Some((best, _)) = self.best_admissible(state, penalties, Penalties::PROHIBITIVE) else { break };
            let removed = Attribute::removed_by(best.candidate, state.duties());
            self.list.forbid(&removed, rng.random_range(params::SWEEP_TENURE));
            self.make(best, state);
            if is_gain(state.added()) {
                state.commit();
                last_gain = Some(iteration);
            }
        }
        state.roll_back();
        self.counts.gains += u64::from(last_gain.is_some());
        last_gain.is_some()
    }

    fn make(&mut self, chosen: Appraisal, state: &mut State) {
        chosen.candidate.apply_on(chosen.classes, state, &mut self.buffers);
        self.counts.iterations += 1;
    }

    fn list_moves(
        &mut self,
        state: &mut State,
        instance: &Instance,
        centre: Node,
        neighbourhood: params::Neighbourhood,
        rng: &mut Random,
    ) {
        let params::Neighbourhood { region, granularity, far_trips, least_reach } = neighbourhood;
        let (problem, empty) = (instance.problem, state.empty_slot());
        let spot = |&stop: &Node| Spot::of(state, stop);
        let trips_matter = problem.has_mixed_fleet() || (problem.is_timed() && problem.allows_reloads());
        self.spare.clear();
        self.spare.extend(problem.classes().map(|class| (class, state.spare(class))).filter(|&(_, count)| count > 0));
        self.moves.clear();
        let mut seen_trips = SmallVec::<[_; 16]>::new();
        for stop in instance.neighbours.around(centre).iter().take(region) {
            let Some(own) = spot(stop) else { continue };
            let mut list = |candidate: Move| {
                if candidate.reach(state.duties()) >= least_reach {
                    self.moves.push((candidate, *stop));
                }
            };
            for near in instance.neighbours.nearest(*stop, granularity).iter().filter_map(spot) {
                if least_reach == 0 {
                    Move::of_stops(own, near).for_each(&mut list);
                }
                Move::of_tails(own, near).for_each(&mut list);
            }
            Move::branch(own, empty).into_iter().for_each(&mut list);
            if seen_trips.contains(&own.trip_key()) {
                continue;
            }
            seen_trips.push(own.trip_key());
            list(Move::reverse_trip(own));
            if trips_matter {
                let anywhere = (0..far_trips).filter_map(|_| spot(&instance.random_stop(rng)));
                anywhere.flat_map(|other| Move::of_trips(own, other)).for_each(&mut list);
                self.spare.iter().for_each(|&(class, _)| list(Move::ChangeClass(own.slot, class)));
            }
        }
    }

    /// Aspiration: a tabu move is admitted if it gives the best solution since the last commit, as it stands.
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
                limit = appraisal.change;
                best = Some((appraisal, stop));
            }
        }
        best
    }
}

fn is_gain(change: Money) -> bool {
    change < Money::ZERO - Money::NOISE
}
