//! A solution with what it leaves over, as `decompose` and `regroup` cut it up.

use crate::routing::{Node, Problem, Solution};

/// Routes, unassigned stops and spare vehicles: all of a day, or a part that is searched by itself.
#[derive(Clone, Default)]
pub struct Assignment {
    pub solution: Solution,
    pub unassigned: Vec<Node>,
    /// By class, the vehicles that no route has.
    pub spare: Vec<usize>,
}

impl Assignment {
    pub fn of(problem: &Problem, solution: Solution) -> Self {
        let mut spare = problem.vehicle_counts();
        solution.routes.iter().for_each(|route| spare[route.class.0] -= 1);
        Self { unassigned: solution.unassigned(problem), solution, spare }
    }

    pub fn stops(&self) -> impl Iterator<Item = Node> {
        self.solution.stops().chain(self.unassigned.iter().copied())
    }

    /// In stops.
    pub fn size(&self) -> usize {
        self.stops().count()
    }

    /// By class, its vehicles, in use or spare.
    pub fn vehicle_counts(&self) -> Vec<usize> {
        let mut counts = self.spare.clone();
        self.solution.routes.iter().for_each(|route| counts[route.class.0] += 1);
        counts
    }
}
