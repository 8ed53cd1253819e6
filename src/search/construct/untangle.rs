//! 2-opt and Or-opt by distance alone, for a trip so long that ruin and recreate would take too many steps
//! to mend what insertion left crossed.

use std::collections::VecDeque;

use crate::model::Metres;
use crate::routing::Node;
use crate::search::params::construct as params;
use crate::search::state::instance::Instance;

/// `trip` begins and ends with a base. No rule is looked at, so the caller checks the result.
pub fn untangle(instance: &Instance, trip: &mut [Node], go_on: impl Fn() -> bool) {
    let mut path = Path { instance, positions: vec![None; instance.problem.node_count()], nodes: trip };
    path.note_positions(0, path.nodes.len());
    // A stop is looked at again only once a leg of its own has changed.
    let mut waiting: VecDeque<Node> = path.nodes.iter().copied().collect();
    while let Some(stop) = waiting.pop_front().filter(|_| go_on()) {
        let Some(own) = path.positions[stop.index()] else { continue };
        let neighbours = instance.neighbours.nearest(stop, params::UNTANGLING_NEIGHBOURS);
        let changed = neighbours.iter().find_map(|near| {
            let near = path.positions[near.index()]?;
            path.try_reversal(own, near).or_else(|| path.try_shift(own, near))
        });
        waiting.extend(changed.into_iter().flatten());
    }
}

/// Each move returns the ends of the legs that it changed.
struct Path<'a, 'p> {
    instance: &'a Instance<'p>,
    nodes: &'a mut [Node],
    /// By node, for the stops on the path.
    positions: Vec<Option<usize>>,
}

impl Path<'_, '_> {
    /// 2-opt: makes `a` and `b` follow one another, by reversing what lies between them and one of the two.
    fn try_reversal(&mut self, a: usize, b: usize) -> Option<Vec<Node>> {
        let (low, high) = (a.min(b), a.max(b));
        let (first, last) = [(low + 1, high), (low, high - 1)].into_iter().find(|&(first, last)| {
            self.leg(first - 1, last) + self.leg(first, last + 1)
                < self.leg(first - 1, first) + self.leg(last, last + 1)
        })?;
        let changed = [first - 1, first, last, last + 1].map(|at| self.nodes[at]);
        self.nodes[first..=last].reverse();
        self.note_positions(first, last + 1);
        Some(changed.into())
    }

    /// Or-opt: moves a few stops that begin or end at `own` to either side of `near`, in the better direction.
    fn try_shift(&mut self, own: usize, near: usize) -> Option<Vec<Node>> {
        let runs = (0..params::LONGEST_MOVED).flat_map(|more| [(own, own + more), (own.saturating_sub(more), own)]);
        let runs = runs.filter(|&(first, last)| first > 0 && last + 1 < self.nodes.len());
        let moves = runs.flat_map(|(first, last)| [(first, last, near - 1), (first, last, near)]);
        let mut elsewhere = moves.filter(|&(first, last, after)| after + 1 < first || after > last);
        let (first, last, after, is_reversed) = elsewhere.find_map(|(first, last, after)| {
            let removed = self.leg(first - 1, first) + self.leg(last, last + 1) + self.leg(after, after + 1);
            let ahead = self.leg(after, first) + self.leg(last, after + 1);
            let reversed = self.leg(after, last) + self.leg(first, after + 1);
            (self.leg(first - 1, last + 1) + ahead.min(reversed) < removed).then_some((
                first,
                last,
                after,
                reversed < ahead,
            ))
        })?;
        let changed = [first - 1, first, last, last + 1, after, after + 1].map(|at| self.nodes[at]);
        if is_reversed {
            self.nodes[first..=last].reverse();
        }
        if after > last {
            self.nodes[first..=after].rotate_left(last + 1 - first);
        } else {
            self.nodes[after + 1..=last].rotate_right(last + 1 - first);
        }
        self.note_positions(first.min(after + 1), last.max(after) + 1);
        Some(changed.into())
    }

    /// There and back, so that a reversed run keeps its length.
    fn leg(&self, a: usize, b: usize) -> Metres {
        let (problem, a, b) = (self.instance.problem, self.nodes[a], self.nodes[b]);
        problem.distance(a, b) + problem.distance(b, a)
    }

    fn note_positions(&mut self, from: usize, to: usize) {
        for position in (from..to).filter(|&position| self.nodes[position].is_stop()) {
            self.positions[self.nodes[position].index()] = Some(position);
        }
    }
}
