//! A move names the pieces of a new duty; this prices them.

use std::ops::Range;

use smallvec::SmallVec;

use super::{DEPOT, Duty, Evaluator, KindId, Node, Tally};
use crate::model::{Metres, Money, Seconds};

/// Consecutive positions of an existing duty.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    duty: &'a Duty,
    start: usize,
    end: usize,
    reversed: bool,
}

impl<'a> Piece<'a> {
    #[inline]
    pub fn of(duty: &'a Duty, positions: Range<usize>) -> Self {
        Self { duty, start: positions.start, end: positions.end, reversed: false }
    }

    pub fn reversed(self) -> Self {
        Self { reversed: !self.reversed, ..self }
    }

    /// Its first and last node.
    #[inline]
    fn ends(&self) -> [Node; 2] {
        let (first, last) = (self.duty.nodes[self.start], self.duty.nodes[self.end - 1]);
        if self.reversed { [last, first] } else { [first, last] }
    }
}

/// A duty to be: pieces driven one after another, from the depot to the depot.
pub struct Splice<'a> {
    pub kind: KindId,
    pieces: SmallVec<[Piece<'a>; 5]>,
}

impl<'a> Splice<'a> {
    #[inline]
    pub fn new(kind: KindId, pieces: impl IntoIterator<Item = Piece<'a>>) -> Self {
        Self { kind, pieces: pieces.into_iter().filter(|piece| piece.start < piece.end).collect() }
    }

    /// The legs between its pieces.
    pub fn joints(&self) -> impl Iterator<Item = [Node; 2]> {
        self.pieces.windows(2).map(|pair| [pair[0].ends()[1], pair[1].ends()[0]])
    }

    pub fn first_stop(&self) -> Option<Node> {
        self.pieces
            .iter()
            .flat_map(|piece| &piece.duty.nodes[piece.start..piece.end])
            .copied()
            .find(|&node| node != DEPOT)
    }

    pub fn write_to(&self, nodes: &mut Vec<Node>) {
        nodes.clear();
        for piece in &self.pieces {
            let from = nodes.len();
            nodes.extend_from_slice(&piece.duty.nodes[piece.start..piece.end]);
            if piece.reversed {
                nodes[from..].reverse();
            }
        }
        nodes.dedup();
    }
}

impl Evaluator<'_> {
    /// What a splice costs at least, in constant time. A piece is taken to keep its length when
    /// reversed or driven at another hour, so where that is untrue this is only a guide.
    #[inline]
    pub fn least_cost(&self, splice: &Splice) -> Money {
        let problem = self.problem;
        let (mut distance, mut busy, mut previous, mut has_stop) = (Metres::ZERO, Seconds::ZERO, DEPOT, false);
        for piece in &splice.pieces {
            let ([first, last], duty) = (piece.ends(), piece.duty);
            distance += problem.legs.distance(previous, first) + duty.driven[piece.end - 1] - duty.driven[piece.start];
            if problem.is_timed() && !duty.is_empty() {
                // A depot that ends a piece may turn out to need no loading.
                let opening = duty.nodes[piece.start];
                let unsure = if last == DEPOT { problem.load_time() } else { Seconds::ZERO };
                let within = duty.clocks[piece.end - 1].busy - duty.clocks[piece.start].busy;
                busy += problem.legs.time(previous, first) + problem[opening].service + within.beyond(unsure);
            }
            has_stop |= piece.end - piece.start > 1 || first != DEPOT;
            previous = last;
        }
        if has_stop { problem[splice.kind].costs(distance, busy, Money::ZERO).total() } else { Money::ZERO }
    }

    /// What driving by way of `stop` costs at least, between any two of `visits`.
    #[inline]
    pub fn least_detour(&self, kind: KindId, visits: &[Node], stop: Node) -> Money {
        let legs = &self.problem.legs;
        let detours = visits
            .windows(2)
            .map(|leg| legs.distance(leg[0], stop) + legs.distance(stop, leg[1]) - legs.distance(leg[0], leg[1]));
        self.problem[kind].spec.distance_rate * detours.min().unwrap_or_default()
    }

    /// What `duty` costs at least on another kind of vehicle.
    #[inline]
    pub fn least_cost_as(&self, duty: &Duty, kind: KindId) -> Money {
        let busy = duty.clocks.last().map_or(Seconds::ZERO, |end| end.busy);
        self.problem[kind].costs(duty.distance(), busy, Money::ZERO).total()
    }

    /// `None` if it breaks a rule that never bends.
    pub fn tally_splice(&mut self, splice: &Splice) -> Option<Tally> {
        let mut nodes = std::mem::take(&mut self.scratch);
        splice.write_to(&mut nodes);
        let tally = self.permits(splice.kind, &nodes).then(|| self.tally(splice.kind, &nodes));
        self.scratch = nodes;
        tally
    }
}
