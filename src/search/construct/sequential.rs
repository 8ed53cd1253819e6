//! The first plan: Joubert's sequential insertion. One trip at a time grows from the most awkward
//! stop left, and moves to a larger vehicle where the fleet term says that this pays.

use std::cmp::Reverse;

use itertools::Itertools;
use serde::Serialize;

use super::cluster::Clusters;
use super::compatibility::{Awkwardness, Opening, compatibility};
use crate::metaheuristic::Budget;
use crate::model::{Load, Money, Quantity};
use crate::routing::{ClassId, DEPOT, Evaluator, Insertion, Node, Penalties, Placement, Problem, Solution};
use crate::search::state::instance::Instance;
use crate::search::state::{Slot, State};

/// A trip considers a stop that belongs to the seed's cluster at least this much.
const LEAST_MEMBERSHIP: f64 = 0.08;
/// Of those, it considers this many nearest to the seed.
const CANDIDATES: usize = 70;
/// Awkwardness is judged against at most this many other stops.
const RIVALS: usize = 100;
/// Stops tried as the seed of a vehicle's next trip.
const SEED_TRIES: usize = 200;

/// How a change of vehicle enters the insertion criterion (Dullaert and others, after Golden and others).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum FleetTerm {
    /// The added fixed cost.
    Acs,
    /// Less the fixed cost of the smallest vehicle that holds the room left over.
    Aoos,
    /// Less, on moving up only, the fixed cost of the largest vehicle that fits into the room left over.
    Aros,
}

impl FleetTerm {
    pub const ALL: [Self; 3] = [Self::Aros, Self::Acs, Self::Aoos];

    /// What is taken off the added fixed cost. `sizes` holds capacities and fixed costs, smallest first.
    fn opportunity(self, sizes: &[(Quantity, Money)], room: Quantity, moves_up: bool) -> Money {
        let size = match self {
            Self::Aoos if room > Quantity::ZERO => sizes.iter().find(|size| size.0 >= room),
            Self::Aros if moves_up => sizes.iter().rfind(|size| size.0 <= room),
            _ => None,
        };
        size.map_or(Money::ZERO, |size| size.1)
    }
}

pub struct Inserter<'a, 'p> {
    instance: &'a Instance<'p>,
    clusters: &'a Clusters,
    /// Highest priority first, then the most awkward.
    pub seeds: Vec<Node>,
    /// Smallest first.
    classes: Vec<ClassId>,
    sizes: Vec<(Quantity, Money)>,
}

impl<'a, 'p> Inserter<'a, 'p> {
    pub fn new(instance: &'a Instance<'p>, clusters: &'a Clusters) -> Self {
        let problem = instance.problem;
        let rivals = problem.stops().step_by(problem.stop_count() / RIVALS + 1).collect_vec();
        let mut seeds = problem.stops().filter(|&stop| !instance.alone(stop).is_empty()).collect_vec();
        seeds.sort_by_cached_key(|&stop| {
            (problem[stop].rank, Reverse((awkwardness(problem, stop, &rivals), problem.legs.distance(DEPOT, stop))))
        });
        let size = |class: ClassId| (problem[class].spec.capacity.units, problem[class].spec.fixed_cost);
        let classes = problem.classes().sorted_by_key(|&class| size(class).0).collect_vec();
        Self { instance, clusters, seeds, sizes: classes.iter().map(|&class| size(class)).collect(), classes }
    }

    /// Stops that are left when the vehicles or the budget run out are not on the solution.
    pub fn build(&self, term: FleetTerm, left_out: Option<Node>, budget: &Budget) -> Solution {
        let mut state = State::new(Evaluator::new(self.instance.problem), &Solution::default());
        let mut waiting = self.seeds.iter().copied().filter(|&stop| Some(stop) != left_out).collect_vec();
        while !budget.is_spent()
            && let Some((slot, first)) = self.open_duty(&mut state, &waiting)
        {
            let mut seed = Some(first);
            while let Some(stop) = seed {
                self.grow(&mut state, slot, self.candidates(stop, &waiting), term);
                waiting.retain(|&stop| state.home(stop).is_none());
                seed = waiting.iter().copied().take(SEED_TRIES).find(|&stop| start_trip(&mut state, slot, stop));
            }
        }
        state.scored().solution
    }

    fn open_duty(&self, state: &mut State, waiting: &[Node]) -> Option<(Slot, Node)> {
        let (class, seed) = waiting.iter().find_map(|&stop| {
            let &(class, _) = self.instance.alone(stop).iter().find(|&&(class, _)| state.has_spare(class))?;
            Some((class, stop))
        })?;
        let slot = state.open(class, seed);
        state.commit();
        Some((slot, seed))
    }

    /// The waiting stops near `seed` that share its cluster and can come before or after it.
    fn candidates(&self, seed: Node, waiting: &[Node]) -> Vec<Node> {
        let problem = self.instance.problem;
        let (centre, cluster) = (problem[seed].point, self.clusters.of(problem[seed].point));
        let belongs =
            |stop: Node| self.clusters.memberships(problem[stop].point).nth(cluster) >= Some(LEAST_MEMBERSHIP);
        let gap = |stop: Node| problem[stop].point.squared_distance(centre);
        let near = waiting
            .iter()
            .map(|&stop| (gap(stop), stop))
            .k_smallest_relaxed_by(3 * CANDIDATES, |a, b| a.0.total_cmp(&b.0));
        let fits_in = |&stop: &Node| {
            stop != seed && belongs(stop) && (can_follow(problem, seed, stop) || can_follow(problem, stop, seed))
        };
        near.map(|(_, stop)| stop).filter(fits_in).take(CANDIDATES).collect()
    }

    /// Inserts, while any fits, the candidate that saves most against being served alone.
    fn grow(&self, state: &mut State, slot: Slot, mut candidates: Vec<Node>, term: FleetTerm) {
        let problem = self.instance.problem;
        loop {
            let present = state.duties()[slot].class();
            let larger = self.classes.iter().copied().filter(|&class| {
                state.has_spare(class) && !problem[class].spec.capacity.fits(problem[present].spec.capacity)
            });
            let classes = [present].into_iter().chain(larger).collect_vec();
            // The smallest vehicle that can take a stop is the one that its criterion is worked out for.
            let (mut unplaced, mut choices) = (candidates.clone(), Vec::new());
            for class in classes {
                self.rate_on(state, slot, class, term, &mut unplaced, &mut choices);
            }
            candidates = choices.iter().map(|choice| choice.stop).collect();
            let rank = |choice: &Choice| Reverse(problem[choice.stop].rank);
            let Some(best) = choices.iter().max_by(|a, b| rank(a).cmp(&rank(b)).then(a.saving.total_cmp(&b.saving)))
            else {
                return;
            };
            candidates.retain(|&stop| stop != best.stop);
            state.change_class(slot, best.class);
            state.insert(slot, best.stop, best.placement);
            state.commit_if_feasible();
        }
    }

    /// Moves each stop that fits the duty on `class` from `unplaced` to `choices`, if it saves anything.
    fn rate_on(
        &self,
        state: &mut State,
        slot: Slot,
        class: ClassId,
        term: FleetTerm,
        unplaced: &mut Vec<Node>,
        choices: &mut Vec<Choice>,
    ) {
        let problem = self.instance.problem;
        let (evaluator, duties) = state.split();
        let now = &duties[slot];
        if unplaced.is_empty() || !evaluator.permits(class, now.nodes()) {
            return;
        }
        let duty = evaluator.duty(&crate::routing::Route { class, ..now.route() });
        if !duty.evaluation().is_feasible() {
            return;
        }
        let change_of_vehicle = duty.evaluation().cost - now.evaluation().cost;
        unplaced.retain(|&stop| {
            let Some(Insertion { price, placement }) =
                evaluator.best_insertion(&duty, stop, Penalties::PROHIBITIVE, |at| !at.own_trip)
            else {
                return true;
            };
            let load: Load = duty.peak() + problem[stop].bulk();
            let room = problem[class].spec.capacity.units.beyond(load.units);
            let criterion = price + change_of_vehicle - term.opportunity(&self.sizes, room, class != now.class());
            let saving = self.instance.alone(stop)[0].1 - criterion;
            if saving >= Money::ZERO {
                choices.push(Choice { stop, class, placement, saving });
            }
            false
        });
    }
}

struct Choice {
    stop: Node,
    class: ClassId,
    placement: Placement,
    saving: Money,
}

/// Tries `stop` as the seed of one more trip for a duty.
fn start_trip(state: &mut State, slot: Slot, stop: Node) -> bool {
    let (evaluator, duties) = state.split();
    evaluator.best_insertion(&duties[slot], stop, Penalties::PROHIBITIVE, |at| at.own_trip).is_some_and(|insertion| {
        state.insert(slot, stop, insertion.placement);
        state.commit_if_feasible()
    })
}

fn openings(problem: &Problem, node: Node) -> impl Iterator<Item = Opening> {
    let stop = &problem[node];
    stop.windows.iter().map(|&window| Opening { window: stop.with_lateness(window), service: stop.service })
}

fn can_follow(problem: &Problem, first: Node, second: Node) -> bool {
    let drive = problem.legs.time(first, second);
    openings(problem, first).any(|a| openings(problem, second).any(|b| compatibility(a, drive, b).is_some()))
}

fn awkwardness(problem: &Problem, stop: Node, rivals: &[Node]) -> Option<Awkwardness> {
    let others = || {
        rivals.iter().flat_map(move |&rival| {
            let drives = [problem.legs.time(stop, rival), problem.legs.time(rival, stop)];
            openings(problem, rival).map(move |opening| (opening, drives))
        })
    };
    openings(problem, stop).filter(|_| problem.is_timed()).map(|own| Awkwardness::of(own, others())).max()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_fleet_term_values_the_room_left_over_its_own_way() {
        let sizes =
            [(10.0, 50.0), (30.0, 80.0), (60.0, 120.0)].map(|(units, cost)| (Quantity::from_units(units), Money(cost)));
        let worth = |term: FleetTerm, moves_up| term.opportunity(&sizes, Quantity::from_units(25.0), moves_up).0;
        assert_eq!(
            [worth(FleetTerm::Acs, true), worth(FleetTerm::Aoos, true), worth(FleetTerm::Aros, true)],
            [0.0, 80.0, 50.0]
        );
        assert_eq!([worth(FleetTerm::Aoos, false), worth(FleetTerm::Aros, false)], [80.0, 0.0]);
    }
}
