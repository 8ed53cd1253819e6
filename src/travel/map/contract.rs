//! Building the hierarchy: vertices are taken out one by one, the least important first, and
//! shortcuts keep the quickest paths between those that remain.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cost::Cost;
use super::hierarchy::{BACK, Edge, Hierarchy, ONWARDS, Origin};
use super::streets::Streets;
use super::turns::{Graph, Vertex};

/// The search for a way round gives up after this many vertices. That can only cost a needless shortcut.
const MOST_SETTLED: usize = 150;

struct Contractor {
    /// By vertex: its edges onwards and back. Once it is out, only those with higher vertices are left.
    edges: Vec<[Vec<Edge>; 2]>,
    /// By vertex, the longest chain of vertices taken out beneath it.
    depths: Vec<u16>,
    /// Those that the vertex last looked at would need, each with its start.
    shortcuts: Vec<(Vertex, Edge)>,
    costs: Vec<Cost>,
    touched: Vec<Vertex>,
    queue: BinaryHeap<Reverse<(Cost, Vertex)>>,
}

pub fn contract(streets: &Streets, graph: &Graph) -> Hierarchy {
    let mut contractor = Contractor {
        edges: vec![Default::default(); graph.vertices],
        depths: vec![0; graph.vertices],
        shortcuts: Vec::new(),
        costs: vec![Cost::UNREACHED; graph.vertices],
        touched: Vec::new(),
        queue: BinaryHeap::new(),
    };
    for passage in graph.passages.iter().filter(|passage| passage.ends[0] != passage.ends[1]) {
        let cost = streets.cost(streets.whole(passage.run));
        contractor.connect(passage.ends[0], Edge { other: passage.ends[1], origin: Origin::run(passage.run), cost });
    }
    // A vertex is looked at again only when its turn comes, and goes back if it has grown in importance.
    let mut waiting: BinaryHeap<_> = (0..graph.vertices as Vertex).map(|vertex| Reverse((0, vertex))).collect();
    while let Some(Reverse((turn, vertex))) = waiting.pop() {
        let at_least = contractor.importance(vertex, 0);
        let importance = if at_least > turn { at_least } else { contractor.look_at(vertex) };
        if importance > turn {
            waiting.push(Reverse((importance, vertex)));
        } else {
            contractor.take_out(vertex);
        }
    }
    let mut hierarchy = Hierarchy::default();
    contractor.edges.into_iter().for_each(|sides| hierarchy.push_vertex(&sides));
    hierarchy
}

impl Contractor {
    fn connect(&mut self, from: Vertex, edge: Edge) {
        for (vertex, side, edge) in [(from, ONWARDS, edge), (edge.other, BACK, Edge { other: from, ..edge })] {
            let edges = &mut self.edges[vertex as usize][side];
            match edges.iter_mut().find(|known| known.other == edge.other) {
                Some(known) if edge.cost < known.cost => *known = edge,
                Some(_) => {}
                None => edges.push(edge),
            }
        }
    }

    fn importance(&self, vertex: Vertex, shortcuts: usize) -> usize {
        let degree: usize = self.edges[vertex as usize].iter().map(Vec::len).sum();
        usize::from(self.depths[vertex as usize]) + 6 * shortcuts / degree.max(1)
    }

    /// Finds the shortcuts that taking `vertex` out would need, and returns its importance.
    fn look_at(&mut self, vertex: Vertex) -> usize {
        self.shortcuts.clear();
        let [onwards, back] = std::mem::take(&mut self.edges[vertex as usize]);
        for before in &back {
            let afters = onwards.iter().filter(|after| after.other != before.other);
            let through =
                afters.map(|after| Edge { cost: before.cost + after.cost, origin: Origin::through(vertex), ..*after });
            self.search_round(before.other, through.clone());
            let needed = through.filter(|edge| edge.cost < self.costs[edge.other as usize]);
            self.shortcuts.extend(needed.map(|edge| (before.other, edge)));
        }
        self.edges[vertex as usize] = [onwards, back];
        self.importance(vertex, self.shortcuts.len())
    }

    /// Dijkstra from `start`, until no further path could make one of `rivals` needless.
    fn search_round(&mut self, start: Vertex, rivals: impl Iterator<Item = Edge> + Clone) {
        let Self { edges, costs, touched, queue, .. } = self;
        touched.drain(..).for_each(|vertex| costs[vertex as usize] = Cost::UNREACHED);
        queue.clear();
        queue.push(Reverse((Cost::default(), start)));
        for _ in 0..MOST_SETTLED {
            let unbeaten = rivals.clone().filter(|rival| rival.cost < costs[rival.other as usize]);
            let (Some(Reverse((cost, vertex))), Some(limit)) = (queue.pop(), unbeaten.map(|rival| rival.cost).max())
            else {
                break;
            };
            if cost > limit {
                break;
            }
            let is_outdated = cost > costs[vertex as usize];
            for edge in if is_outdated { &[][..] } else { &edges[vertex as usize][ONWARDS] } {
                let reached = cost + edge.cost;
                if reached <= limit && reached < costs[edge.other as usize] {
                    costs[edge.other as usize] = reached;
                    touched.push(edge.other);
                    queue.push(Reverse((reached, edge.other)));
                }
            }
        }
    }

    fn take_out(&mut self, vertex: Vertex) {
        for side in [ONWARDS, BACK] {
            for index in 0..self.edges[vertex as usize][side].len() {
                let neighbour = self.edges[vertex as usize][side][index].other as usize;
                self.edges[neighbour][1 - side].retain(|edge| edge.other != vertex);
                self.depths[neighbour] = self.depths[neighbour].max(self.depths[vertex as usize].saturating_add(1));
            }
        }
        while let Some((from, edge)) = self.shortcuts.pop() {
            self.connect(from, edge);
        }
    }
}
