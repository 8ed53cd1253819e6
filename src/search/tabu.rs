//! Granular tabu search, run between temperature steps on the stops around one place.
//!
//! Each iteration makes the best move, uphill if need be. A leg that a move removed may not return
//! for a few iterations, unless that gives the best solution yet. The search ends at its best.

use itertools::Itertools;
use rand::RngExt;

use super::Random;
use super::budget::Budget;
use super::moves::{Move, Spot};
use super::solution::Solution;
use super::terrain::Terrain;
use crate::model::Money;
use crate::routing::{DEPOT, Duty, Evaluator, KindId, Node, Roster};

/// Stops whose moves are considered.
const REGION: usize = 40;
/// Neighbours that a stop may be moved next to.
const GRANULARITY: usize = 6;
/// Trips anywhere that each trip of the region is tried against.
const FAR_TRIPS: usize = 12;
/// It gives up after this many iterations without a new best.
const PATIENCE: usize = 4;
const MOST_ITERATIONS: usize = 40;
const TENURE: std::ops::Range<usize> = 3..8;

/// Something that a move undid, and that may not be restored yet.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trait {
    Leg([Node; 2]),
    /// A stop that begins a trip, on a kind of vehicle.
    Carried(Node, KindId),
}

/// Searches one region after another over a whole legal solution, for what the last of the heat left undone.
pub fn sweep(terrain: &Terrain, roster: &Roster, budget: &Budget, rng: &mut Random) -> (Roster, TabuSearch) {
    let (problem, mut tabu) = (terrain.problem, TabuSearch::default());
    let (mut solution, mut is_swept) =
        (Solution::new(Evaluator::new(problem), roster), vec![false; problem.stop_count() + 1]);
    for centre in problem.stops().take_while(|_| !budget.is_spent()) {
        if !is_swept[centre.index()] {
            terrain.around(centre).iter().take(REGION).for_each(|stop| is_swept[stop.index()] = true);
            tabu.improve(&mut solution, terrain, centre, rng);
        }
    }
    (solution.found().roster, tabu)
}

#[derive(Default)]
pub struct TabuSearch {
    /// Each with the iteration at which it is free again.
    forbidden: Vec<(Trait, usize)>,
    moves: Vec<Move>,
    buffers: [Vec<Node>; 2],
    pub iterations: u64,
    /// Runs that ended better than they began.
    pub gains: u64,
}

impl TabuSearch {
    /// Returns whether the solution, which must be committed, got better.
    pub fn improve(&mut self, solution: &mut Solution, terrain: &Terrain, centre: Node, rng: &mut Random) -> bool {
        self.forbidden.clear();
        let mut last_gain = None;
        for iteration in 0..MOST_ITERATIONS {
            if iteration > last_gain.unwrap_or_default() + PATIENCE {
                break;
            }
            self.forbidden.retain(|&(_, until)| until > iteration);
            self.list_moves(solution, terrain, centre, rng);
            let Some(best) = self.best_admissible(solution) else { break };
            let until = iteration + rng.random_range(TENURE);
            self.forbidden.extend(undone_by(best, solution.duties()).into_iter().map(|undone| (undone, until)));
            best.apply(solution, &mut self.buffers);
            self.iterations += 1;
            if solution.added() < Money::ZERO - Money::NOISE {
                solution.commit();
                last_gain = Some(iteration);
            }
        }
        solution.roll_back();
        self.gains += u64::from(last_gain.is_some());
        last_gain.is_some()
    }

    fn list_moves(&mut self, solution: &Solution, terrain: &Terrain, centre: Node, rng: &mut Random) {
        let problem = terrain.problem;
        let spot = |&stop: &Node| Spot::of(solution, stop);
        let trips_matter = problem.kinds().len() > 1 || (problem.is_timed() && problem.allows_reloads());
        self.moves.clear();
        let mut seen_trips = smallvec::SmallVec::<[_; REGION]>::new();
        for stop in terrain.around(centre).iter().take(REGION) {
            let Some(own) = spot(stop) else { continue };
            for near in terrain.nearest(*stop, GRANULARITY).iter().filter_map(spot) {
                self.moves.extend(Move::of_stops(own, near).chain(Move::of_structure(own, near)));
            }
            if trips_matter && !seen_trips.contains(&own.trip_key()) {
                seen_trips.push(own.trip_key());
                let anywhere = (0..FAR_TRIPS).filter_map(|_| spot(&super::any_stop(problem, rng)));
                self.moves.extend(anywhere.flat_map(|other| Move::of_trips(own, other)));
                let spare = problem.kinds().filter(|&kind| solution.has_spare(kind));
                self.moves.extend(spare.map(|kind| Move::Refit(own.slot, kind)));
            }
        }
    }

    fn best_admissible(&self, solution: &mut Solution) -> Option<Move> {
        let aspiration = Money::ZERO - solution.added() - Money::NOISE;
        let (evaluator, duties) = solution.split();
        let mut best = (crate::routing::Prices::PROHIBITIVE, None);
        for &candidate in &self.moves {
            let (first, second) = candidate.outcome(duties);
            let remakes = || [&first].into_iter().chain(&second);
            let now: Money = remakes().map(|(slot, _)| evaluator.prices.of(duties[*slot].tally())).sum();
            let least = [
                evaluator.least_cost(&first.1),
                second.as_ref().map_or(Money::ZERO, |(_, splice)| evaluator.least_cost(splice)),
            ];
            // Each bound gives way to the true price, until the move cannot win.
            let mut change = least[0] + least[1] - now;
            let priced = remakes().zip(least).all(|((_, splice), least)| {
                change < best.0
                    && evaluator.tally_splice(splice).is_some_and(|tally| {
                        change += evaluator.prices.of(tally) - least;
                        true
                    })
            });
            let is_idle = change.0.abs() < Money::NOISE.0;
            if priced && change < best.0 && !is_idle && (change < aspiration || !self.is_tabu(candidate, duties)) {
                best = (change, Some(candidate));
            }
        }
        best.1
    }

    fn is_tabu(&self, candidate: Move, duties: &[Duty]) -> bool {
        let is_forbidden = |restored: Trait| self.forbidden.iter().any(|&(forbidden, _)| forbidden == restored);
        let (first, second) = candidate.outcome(duties);
        [first].into_iter().chain(second).any(|(_, splice)| {
            splice.joints().map(Trait::Leg).any(is_forbidden)
                || splice.first_stop().is_some_and(|stop| is_forbidden(Trait::Carried(stop, splice.kind)))
        })
    }
}

fn undone_by(made: Move, duties: &[Duty]) -> Vec<Trait> {
    let cuts = match made {
        Move::Refit(slot, _) => return vec![Trait::Carried(duties[slot].nodes()[1], duties[slot].kind())],
        Move::Exchange(a, b) => vec![(a.slot, a.start), (a.slot, a.end), (b.slot, b.start), (b.slot, b.end)],
        Move::Reverse(stretch) => vec![(stretch.slot, stretch.start), (stretch.slot, stretch.end)],
    };
    let leg = |(slot, position): (usize, usize)| {
        let nodes = duties[slot].nodes();
        Trait::Leg([nodes[position - 1], nodes.get(position).copied().unwrap_or(DEPOT)])
    };
    cuts.into_iter().map(leg).collect_vec()
}
