//! Legs by node: a table where that is small, else worked out when asked.

use std::sync::Arc;

use super::Node;
use crate::model::{Metres, Seconds};
use crate::travel::{Leg, Site, Travel};

/// Above this, a table would take tens of megabytes. The search then works on parts, which have their own.
const MOST_TABULATED: usize = 1500;

#[derive(Debug)]
pub enum Legs {
    Table(Table),
    OnDemand { travel: Arc<Travel>, sites: Vec<Site> },
}

impl Legs {
    pub(in crate::routing) fn between(travel: &Arc<Travel>, sites: Vec<Site>) -> Self {
        if sites.len() > MOST_TABULATED {
            return Self::OnDemand { travel: Arc::clone(travel), sites };
        }
        let cell = |from: usize, to: usize| travel.leg(sites[from], sites[to]).into();
        Self::Table(Table::new(sites.len(), travel.is_symmetric(), cell))
    }

    pub(in crate::routing) fn among(&self, nodes: &[Node]) -> Self {
        match self {
            Self::Table(table) => Self::Table(table.among(nodes)),
            Self::OnDemand { travel, sites } => {
                Self::between(travel, nodes.iter().map(|node| sites[node.index()]).collect())
            }
        }
    }

    #[inline]
    pub fn distance(&self, from: Node, to: Node) -> Metres {
        self.leg(from, to).distance
    }

    /// On a clear road.
    #[inline]
    pub fn time(&self, from: Node, to: Node) -> Seconds {
        self.leg(from, to).time
    }

    #[inline(always)]
    pub fn leg(&self, from: Node, to: Node) -> Leg {
        match self {
            Self::Table(table) => table.rows[from.index() * table.size + to.index()].into(),
            Self::OnDemand { travel, sites } => work_out(travel, sites, from, to),
        }
    }

    pub fn are_tabulated(&self) -> bool {
        matches!(self, Self::Table(_))
    }
}

#[cold]
fn work_out(travel: &Travel, sites: &[Site], from: Node, to: Node) -> Leg {
    travel.leg(sites[from.index()], sites[to.index()])
}

/// A leg in eight bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(8))]
pub(in crate::routing) struct Cell {
    pub metres: u32,
    pub seconds: u32,
}

impl From<Leg> for Cell {
    fn from(leg: Leg) -> Self {
        let narrow = |value: i64| u32::try_from(value).unwrap_or(u32::MAX);
        Self { metres: narrow(leg.distance.0), seconds: narrow(leg.time.0) }
    }
}

impl From<Cell> for Leg {
    #[inline]
    fn from(cell: Cell) -> Self {
        Self { distance: Metres(cell.metres.into()), time: Seconds(cell.seconds.into()) }
    }
}

/// A square of cells, readable by row and by column without striding through memory.
#[derive(Debug)]
pub struct Table {
    size: usize,
    rows: Vec<Cell>,
    /// `None` where they equal the rows.
    columns: Option<Vec<Cell>>,
}

impl Table {
    fn new(size: usize, symmetric: bool, cell: impl Fn(usize, usize) -> Cell) -> Self {
        let mut rows = Vec::with_capacity(size * size);
        for from in 0..size {
            for to in 0..size {
                rows.push(if symmetric && to < from { rows[to * size + from] } else { cell(from, to) });
            }
        }
        let columns = (!symmetric).then(|| (0..size).flat_map(|to| rows[to..].iter().step_by(size).copied()).collect());
        Self { size, columns: columns.filter(|columns| *columns != rows), rows }
    }

    fn among(&self, nodes: &[Node]) -> Self {
        let pick = |cells: &Vec<Cell>| {
            let mut picked = Vec::with_capacity(nodes.len() * nodes.len());
            for &node in nodes {
                let line = self.line(cells, node);
                picked.extend(nodes.iter().map(|other| line[other.index()]));
            }
            picked
        };
        Self { size: nodes.len(), rows: pick(&self.rows), columns: self.columns.as_ref().map(pick) }
    }

    #[inline]
    fn line<'a>(&self, cells: &'a [Cell], node: Node) -> &'a [Cell] {
        &cells[node.index() * self.size..][..self.size]
    }

    #[inline]
    pub(in crate::routing) fn spokes(&self, stop: Node) -> impl Spokes {
        [self.line(self.columns.as_ref().unwrap_or(&self.rows), stop), self.line(&self.rows, stop)]
    }
}

/// The legs into and out of one stop: all that inserting it needs.
pub(in crate::routing) trait Spokes {
    fn inward(&self, from: Node) -> Cell;
    fn outward(&self, to: Node) -> Cell;

    /// The distance from `before` to `after` by way of the stop, and the time of each leg.
    #[inline]
    fn via(&self, before: Node, after: Node) -> (Metres, [Seconds; 2]) {
        let (there, onwards) = (Leg::from(self.inward(before)), Leg::from(self.outward(after)));
        (there.distance + onwards.distance, [there.time, onwards.time])
    }
}

impl Spokes for [&[Cell]; 2] {
    #[inline]
    fn inward(&self, from: Node) -> Cell {
        self[0][from.index()]
    }

    #[inline]
    fn outward(&self, to: Node) -> Cell {
        self[1][to.index()]
    }
}

impl Spokes for (&Legs, Node) {
    fn inward(&self, from: Node) -> Cell {
        self.0.leg(from, self.1).into()
    }

    fn outward(&self, to: Node) -> Cell {
        self.0.leg(self.1, to).into()
    }
}
