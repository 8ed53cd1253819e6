//! The solutions that a small day is bred from. A child competes with its own parent alone, so that
//! different shapes of plan survive side by side.

use rand::RngExt;

use crate::metaheuristic::Random;
use crate::model::Money;
use crate::search::state::scored::ScoredSolution;

/// The best first.
#[derive(Default)]
pub struct Population(Vec<ScoredSolution>);

impl Population {
    pub fn add(&mut self, member: ScoredSolution) {
        let place = self.0.partition_point(|other| other.objective.total_cmp(&member.objective).is_le());
        self.0.insert(place, member);
    }

    /// A parent from the best `share` of the members, and any other member. There must be a member.
    pub fn pick_parents(&self, share: f64, rng: &mut Random) -> (&ScoredSolution, Option<&ScoredSolution>) {
        let count = self.0.len();
        let parent = rng.random_range(0..((share * count as f64).ceil() as usize).clamp(1, count));
        let mate = (count > 1).then(|| (parent + rng.random_range(1..count)) % count);
        (&self.0[parent], mate.map(|mate| &self.0[mate]))
    }

    /// Returns whether `child` took the place of `parent`. It must be better, and no copy of a member.
    /// If another thread has replaced the parent meanwhile, it competes with the worst member.
    pub fn replace_parent(&mut self, parent: &ScoredSolution, child: &ScoredSolution) -> bool {
        let place = self.place_of(parent).unwrap_or(self.0.len() - 1);
        let replaces = child.objective.beats(&self.0[place].objective) && self.place_of(child).is_none();
        if replaces {
            self.0.remove(place);
            self.add(child.clone());
        }
        replaces
    }

    /// Puts a new best solution in the place of the best member.
    pub fn replace_best(&mut self, best: &ScoredSolution) {
        if let Some(first) = self.0.first_mut() {
            first.keep_better(best.clone());
        }
    }

    /// Solutions of the same cost are taken to be the same.
    fn place_of(&self, scored: &ScoredSolution) -> Option<usize> {
        self.0.iter().position(|member| {
            member.objective.unassigned == scored.objective.unassigned
                && (member.objective.cost - scored.objective.cost).0.abs() < Money::NOISE.0
        })
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::routing::{Objective, Solution};

    fn costing(cost: f64) -> ScoredSolution {
        ScoredSolution {
            solution: Solution::default(),
            objective: Objective { cost: Money(cost), ..Objective::default() },
        }
    }

    #[test]
    fn a_child_replaces_only_its_parent_and_never_copies_a_member() {
        let mut population = Population::default();
        [20.0, 10.0, 30.0].into_iter().for_each(|cost| population.add(costing(cost)));
        let mut replaces = |parent, child| population.replace_parent(&costing(parent), &costing(child));
        assert!(!replaces(20.0, 25.0), "worse than its parent");
        assert!(!replaces(20.0, 10.0), "a copy");
        assert!(replaces(20.0, 5.0));
        assert!(replaces(20.0, 15.0), "the parent is gone, so the worst gives way");
        assert_eq!(population.0.iter().map(|member| member.objective.cost.0).collect_vec(), [5.0, 10.0, 15.0]);
    }
}
