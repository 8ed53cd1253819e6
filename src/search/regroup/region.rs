//! The changes that regrouping makes to an [`Assignment`] whose stops are those of a [`StopPool`].

use itertools::Itertools;

use crate::model::{Part, Point};
use crate::routing::{BundleId, Node, Route, Solution, StopPool, Subproblem};
use crate::search::state::assignment::Assignment;

impl Assignment {
    /// Moves some routes and unassigned stops, and all spare vehicles, to a region.
    pub fn split_off(&mut self, routes: &[usize], unassigned: Vec<Node>) -> Self {
        self.unassigned.retain(|stop| !unassigned.contains(stop));
        let routes = routes.iter().sorted().rev().map(|&route| self.solution.routes.swap_remove(route)).collect();
        Self { solution: Solution { routes }, unassigned, spare: std::mem::take(&mut self.spare) }
    }

    /// The reverse of [`Self::split_off`].
    pub fn absorb(&mut self, region: Self) {
        self.solution.routes.extend(region.solution.routes);
        self.unassigned.extend(region.unassigned);
        self.spare = region.spare;
    }

    /// Takes `stops` off their routes and out of the unassigned.
    pub fn remove(&mut self, stops: &[Node]) {
        self.unassigned.retain(|stop| !stops.contains(stop));
        for route in std::mem::take(&mut self.solution.routes) {
            match route.keeping(|stop| !stops.contains(&stop)) {
                Some(rest) => self.solution.routes.push(rest),
                None => self.spare[route.class.0] += 1,
            }
        }
    }

    /// Removes the stops of `bundle`, and returns their goods.
    pub fn take_goods(&mut self, pool: &StopPool, bundle: BundleId) -> Vec<Part> {
        let stops = self.stops().filter(|&stop| pool.bundle(stop) == bundle).collect_vec();
        self.remove(&stops);
        pool.goods_of(&stops)
    }

    /// The positions of the routes that may call at `stop`, those that come nearest to it first.
    pub fn routes_near(&self, pool: &StopPool, stop: Node) -> impl Iterator<Item = usize> + use<> {
        let here: Point = pool.point(stop);
        let gap = |route: &Route| {
            route.stops().map(|other| pool.point(other).squared_distance(here)).fold(f64::MAX, f64::min)
        };
        let admitted = self.solution.routes.iter().enumerate().filter(|(_, route)| pool.admits(stop, route.class));
        let with_gaps = admitted.map(|(position, route)| (position, gap(route)));
        with_gaps.sorted_by(|a, b| a.1.total_cmp(&b.1)).map(|(position, _)| position)
    }

    /// Its stops and vehicles as a problem, and its routes as a solution of that.
    pub fn as_subproblem(&self, pool: &StopPool) -> (Subproblem, Solution) {
        let subproblem = pool.subproblem(&self.stops().collect_vec(), &self.vehicle_counts());
        let mut solution = self.solution.clone();
        subproblem.adopt(&mut solution);
        (subproblem, solution)
    }

    /// The reverse of [`Self::as_subproblem`].
    pub fn from_subproblem(subproblem: &Subproblem, solution: Solution) -> Self {
        let mut assignment = Self::of(&subproblem.problem, solution);
        subproblem.restore(&mut assignment.solution);
        assignment.unassigned.iter_mut().for_each(|stop| *stop = subproblem.original(*stop));
        assignment
    }
}
