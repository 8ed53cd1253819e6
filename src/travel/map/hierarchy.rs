//! Quickest paths by contraction hierarchies (Geisberger and others).
//!
//! Every quickest path first climbs the hierarchy and then descends. So a place needs only its two
//! [`Label`]s, the few hundred vertices above it, and a leg is the best vertex that two labels share.
//! That makes a matrix cheap to fill, and a large day needs none.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::cost::Cost;
use super::streets::Run;
use super::turns::Vertex;

pub const ONWARDS: usize = 0;
pub const BACK: usize = 1;

/// What an edge stands for: a run, or with the top bit set, the two edges that meet at a lower vertex.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Origin(u32);

impl Origin {
    const SHORTCUT: u32 = 1 << 31;

    pub fn run(run: Run) -> Self {
        Self(run.0)
    }

    pub fn through(vertex: Vertex) -> Self {
        Self(vertex | Self::SHORTCUT)
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Edge {
    pub other: Vertex,
    pub origin: Origin,
    pub cost: Cost,
}

/// For each vertex, its edges to higher ones and from higher ones.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Hierarchy {
    ends: Vec<u32>,
    edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug)]
pub struct Hub {
    vertex: Vertex,
    /// Itself, where the search began.
    parent: Vertex,
    cost: Cost,
}

/// Sorted by vertex.
#[derive(Debug)]
pub struct Label(Vec<Hub>);

impl Hierarchy {
    pub fn push_vertex(&mut self, sides: &[Vec<Edge>; 2]) {
        for side in sides {
            self.edges.extend(side);
            self.ends.push(self.edges.len() as u32);
        }
    }

    fn upward(&self, vertex: Vertex, side: usize) -> &[Edge] {
        let index = 2 * vertex as usize + side;
        &self.edges[index.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[index] as usize]
    }

    /// Everything above `starts`, [`ONWARDS`] from them or [`BACK`] to them.
    pub fn label(&self, starts: impl Iterator<Item = (Vertex, Cost)>, side: usize) -> Label {
        let mut queue: BinaryHeap<_> = starts.map(|(vertex, cost)| Reverse((cost, vertex, vertex))).collect();
        let (mut best, mut hubs) = (FxHashMap::<Vertex, (Cost, bool)>::default(), Vec::new());
        while let Some(Reverse((cost, vertex, parent))) = queue.pop() {
            let known = best.entry(vertex).or_insert((cost, false));
            if std::mem::replace(known, (cost.min(known.0), true)).1 {
                continue;
            }
            // A vertex that is reached sooner from above is on no quickest path that climbs through it.
            let is_shorter = |edge: &Edge| best.get(&edge.other).is_some_and(|above| above.0 + edge.cost < cost);
            if self.upward(vertex, 1 - side).iter().any(is_shorter) {
                continue;
            }
            hubs.push(Hub { vertex, parent, cost });
            for edge in self.upward(vertex, side) {
                let known = best.entry(edge.other).or_insert((Cost::UNREACHED, false));
                if cost + edge.cost < known.0 {
                    known.0 = cost + edge.cost;
                    queue.push(Reverse((known.0, edge.other, vertex)));
                }
            }
        }
        hubs.sort_unstable_by_key(|hub| hub.vertex);
        hubs.shrink_to_fit();
        Label(hubs)
    }

    /// The first vertex of the path through `summit`, its runs, and its last vertex.
    pub fn path(&self, from: &Label, summit: Vertex, to: &Label) -> (Vertex, Vec<Run>, Vertex) {
        let (mut runs, [mut climb, descent]) = (Vec::new(), [from, to].map(|label| label.way_down(summit)));
        climb.reverse();
        climb.windows(2).for_each(|pair| self.unpack(pair[0], ONWARDS, pair[1], &mut runs));
        descent.windows(2).for_each(|pair| self.unpack(pair[1], BACK, pair[0], &mut runs));
        (climb[0], runs, descent[descent.len() - 1])
    }

    fn unpack(&self, lower: Vertex, side: usize, higher: Vertex, runs: &mut Vec<Run>) {
        let Some(edge) = self.upward(lower, side).iter().find(|edge| edge.other == higher) else { return };
        let Some(middle) = edge.origin.0.checked_sub(Origin::SHORTCUT) else { return runs.push(Run(edge.origin.0)) };
        let (from, to) = if side == ONWARDS { (lower, higher) } else { (higher, lower) };
        self.unpack(middle, BACK, from, runs);
        self.unpack(middle, ONWARDS, to, runs);
    }
}

impl Label {
    /// The cost and summit of the quickest path from this label's place to that of `to`.
    pub fn meet(&self, to: &Self) -> Option<(Cost, Vertex)> {
        let (mut left, mut right, mut best) = (0, 0, (Cost::UNREACHED, 0));
        while let (Some(a), Some(b)) = (self.0.get(left), to.0.get(right)) {
            if a.vertex == b.vertex && a.cost + b.cost < best.0 {
                best = (a.cost + b.cost, a.vertex);
            }
            (left, right) = (left + usize::from(a.vertex <= b.vertex), right + usize::from(b.vertex <= a.vertex));
        }
        (best.0 < Cost::UNREACHED).then_some(best)
    }

    fn way_down(&self, summit: Vertex) -> Vec<Vertex> {
        let parent = |&vertex: &Vertex| {
            Some(self.0[self.0.partition_point(|hub| hub.vertex < vertex)].parent).filter(|&parent| parent != vertex)
        };
        std::iter::successors(Some(summit), parent).collect()
    }
}
