//! Some of a problem's stops as a problem of their own, numbered so that neighbours share cache lines.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::params::LEGS_PER_CACHE_LINE;
use super::problem::Problem;
use super::problem::node::Node;
use super::solution::Solution;

pub struct Subproblem {
    pub problem: Problem,
    /// By node of the subproblem, its node in the whole.
    originals: Vec<Node>,
}

impl Subproblem {
    /// `counts` gives the vehicles of each class.
    pub fn new(whole: &Problem, stops: impl Iterator<Item = Node>, counts: &[usize]) -> Self {
        let mut stops = stops.collect_vec();
        sort_by_place(whole, &mut stops);
        let originals = whole.bases().chain(stops).collect_vec();
        Self { problem: whole.restricted_to(&originals, counts), originals }
    }

    /// `originals` has for each node of `problem` the one that it stands for.
    pub(super) fn standing_for(problem: Problem, originals: Vec<Node>) -> Self {
        Self { problem, originals }
    }

    pub fn original(&self, node: Node) -> Node {
        self.originals[node.index()]
    }

    /// Renumbers a solution of the whole, which has none but the subproblem's stops.
    pub fn adopt(&self, solution: &mut Solution) {
        let own_nodes = self.problem.bases().chain(self.problem.stops());
        let own: FxHashMap<Node, Node> = self.originals.iter().copied().zip(own_nodes).collect();
        renumber(solution, |node| own[&node]);
    }

    /// The reverse of [`Self::adopt`].
    pub fn restore(&self, solution: &mut Solution) {
        renumber(solution, |node| self.original(node));
    }
}

fn renumber(solution: &mut Solution, new: impl Fn(Node) -> Node) {
    for node in solution.routes.iter_mut().flat_map(|route| &mut route.nodes) {
        *node = new(*node);
    }
}

/// Halves the stops across their wider side, and each half again.
fn sort_by_place(problem: &Problem, stops: &mut [Node]) {
    if stops.len() <= LEGS_PER_CACHE_LINE {
        return;
    }
    let place = |&stop: &Node| [problem.stop(stop).point.x, problem.stop(stop).point.y];
    let width = |axis: usize| {
        let along = stops.iter().map(|stop| place(stop)[axis]);
        along.clone().fold(f64::MIN, f64::max) - along.fold(f64::MAX, f64::min)
    };
    let (axis, middle) = (usize::from(width(1) > width(0)), stops.len() / 2);
    stops.select_nth_unstable_by(middle, |a, b| place(a)[axis].total_cmp(&place(b)[axis]).then(a.cmp(b)));
    let (low, high) = stops.split_at_mut(middle);
    sort_by_place(problem, low);
    sort_by_place(problem, high);
}
