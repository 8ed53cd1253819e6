//! Legs by node: a table where that is small, else worked out when asked.

use std::sync::Arc;

use super::Node;
use crate::model::{Metres, Seconds};
use crate::travel::{Leg, Site, Travel};

/// Above this, tables would take tens of megabytes. The search then works on parts, which have their own.
const MOST_TABULATED: usize = 1500;

#[derive(Debug)]
pub enum Legs {
    Tables { metres: Table, seconds: Table },
    OnDemand { travel: Arc<Travel>, sites: Vec<Site> },
}

impl Legs {
    pub(super) fn between(travel: &Arc<Travel>, sites: Vec<Site>) -> Self {
        if sites.len() > MOST_TABULATED {
            return Self::OnDemand { travel: Arc::clone(travel), sites };
        }
        Self::tabulate(sites.len(), travel.is_symmetric(), |from, to| travel.leg(sites[from], sites[to]))
    }

    pub(super) fn among(&self, nodes: &[Node]) -> Self {
        match self {
            Self::Tables { metres, seconds } => {
                let symmetric = metres.columns.is_none() && seconds.columns.is_none();
                Self::tabulate(nodes.len(), symmetric, |from, to| self.leg(nodes[from], nodes[to]))
            }
            Self::OnDemand { travel, sites } => {
                Self::between(travel, nodes.iter().map(|node| sites[node.index()]).collect())
            }
        }
    }

    fn tabulate(size: usize, symmetric: bool, leg: impl Fn(usize, usize) -> Leg) -> Self {
        let cell = |value: i64| u32::try_from(value).unwrap_or(u32::MAX);
        let (mut metres, mut seconds) = (vec![0; size * size], vec![0; size * size]);
        for from in 0..size {
            for to in 0..size {
                let (here, mirrored) = (from * size + to, to * size + from);
                (metres[here], seconds[here]) = if symmetric && to < from {
                    (metres[mirrored], seconds[mirrored])
                } else {
                    let leg = leg(from, to);
                    (cell(leg.distance.0), cell(leg.time.0))
                };
            }
        }
        Self::Tables { metres: Table::new(size, metres, symmetric), seconds: Table::new(size, seconds, symmetric) }
    }

    #[inline]
    pub fn distance(&self, from: Node, to: Node) -> Metres {
        match self {
            Self::Tables { metres, .. } => Metres(metres.get(from, to)),
            Self::OnDemand { .. } => self.leg(from, to).distance,
        }
    }

    /// On a clear road.
    #[inline]
    pub fn time(&self, from: Node, to: Node) -> Seconds {
        match self {
            Self::Tables { seconds, .. } => Seconds(seconds.get(from, to)),
            Self::OnDemand { .. } => self.leg(from, to).time,
        }
    }

    #[inline(never)]
    pub fn leg(&self, from: Node, to: Node) -> Leg {
        match self {
            Self::Tables { metres, seconds } => {
                Leg { distance: Metres(metres.get(from, to)), time: Seconds(seconds.get(from, to)) }
            }
            Self::OnDemand { travel, sites } => travel.leg(sites[from.index()], sites[to.index()]),
        }
    }

    pub fn are_tabulated(&self) -> bool {
        matches!(self, Self::Tables { .. })
    }
}

/// A square of 32-bit cells, readable by row and by column without striding through memory.
#[derive(Debug)]
pub struct Table {
    size: usize,
    rows: Vec<u32>,
    /// `None` where they equal the rows.
    columns: Option<Vec<u32>>,
}

impl Table {
    fn new(size: usize, rows: Vec<u32>, symmetric: bool) -> Self {
        let columns = (!symmetric).then(|| (0..size).flat_map(|to| rows[to..].iter().step_by(size).copied()).collect());
        Self { size, columns: columns.filter(|columns| *columns != rows), rows }
    }

    #[inline]
    fn get(&self, from: Node, to: Node) -> i64 {
        self.rows[from.index() * self.size + to.index()].into()
    }

    /// The cells into `node` and out of it.
    #[inline]
    fn lines(&self, node: Node) -> [&[u32]; 2] {
        let line = node.index() * self.size..(node.index() + 1) * self.size;
        [&self.columns.as_ref().unwrap_or(&self.rows)[line.clone()], &self.rows[line]]
    }
}

/// The legs into and out of one stop: all that inserting it needs.
pub(super) trait Spokes {
    /// From `before` to `after` by way of the stop.
    fn distance_via(&self, before: Node, after: Node) -> Metres;
    /// The time from `before` to the stop, and from there to `after`.
    fn times_via(&self, before: Node, after: Node) -> [Seconds; 2];
}

pub(super) struct TableSpokes<'a> {
    metres: [&'a [u32]; 2],
    seconds: [&'a [u32]; 2],
}

impl<'a> TableSpokes<'a> {
    #[inline]
    pub fn new(metres: &'a Table, seconds: &'a Table, stop: Node) -> Self {
        Self { metres: metres.lines(stop), seconds: seconds.lines(stop) }
    }
}

impl Spokes for TableSpokes<'_> {
    #[inline]
    fn distance_via(&self, before: Node, after: Node) -> Metres {
        Metres(i64::from(self.metres[0][before.index()]) + i64::from(self.metres[1][after.index()]))
    }

    #[inline]
    fn times_via(&self, before: Node, after: Node) -> [Seconds; 2] {
        [self.seconds[0][before.index()], self.seconds[1][after.index()]].map(|cell| Seconds(cell.into()))
    }
}

impl Spokes for (&Legs, Node) {
    fn distance_via(&self, before: Node, after: Node) -> Metres {
        self.0.distance(before, self.1) + self.0.distance(self.1, after)
    }

    fn times_via(&self, before: Node, after: Node) -> [Seconds; 2] {
        [self.0.time(before, self.1), self.0.time(self.1, after)]
    }
}
