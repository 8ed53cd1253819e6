//! Some of a problem's stops as a problem of their own, numbered so that neighbours share cache lines.

use crate::routing::{DEPOT, Node, Problem, Solution};

/// About as many legs as fill one cache line.
const LINE: usize = 8;

pub struct Subproblem {
    pub problem: Problem,
    /// By node of the subproblem, its node in the whole.
    originals: Vec<Node>,
}

impl Subproblem {
    /// `counts` gives the vehicles of each class.
    pub fn new(whole: &Problem, stops: impl Iterator<Item = Node>, counts: &[usize]) -> Self {
        let mut originals: Vec<_> = [DEPOT].into_iter().chain(stops).collect();
        sort_by_place(whole, &mut originals[1..]);
        Self { problem: whole.part(&originals, counts), originals }
    }

    /// A solution of the whole, which has none but the subproblem's stops, in the subproblem's numbers.
    pub fn adopt(&self, solution: &mut Solution) {
        let own: rustc_hash::FxHashMap<_, _> = self.originals.iter().zip(0..).collect();
        solution.routes.iter_mut().flat_map(|route| &mut route.nodes).for_each(|node| *node = Node(own[&*node]));
    }

    /// The reverse of [`Self::adopt`].
    pub fn restore(&self, solution: &mut Solution) {
        solution
            .routes
            .iter_mut()
            .flat_map(|route| &mut route.nodes)
            .for_each(|node| *node = self.originals[node.index()]);
    }
}

/// Halves the stops across their wider side, and each half again.
fn sort_by_place(problem: &Problem, stops: &mut [Node]) {
    if stops.len() <= LINE {
        return;
    }
    let place = |stop: &Node| [problem[*stop].point.x, problem[*stop].point.y];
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
