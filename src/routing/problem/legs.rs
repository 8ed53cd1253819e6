//! Legs by node: a table where that is small, else worked out when asked.

use std::sync::Arc;

use super::node::Node;
use crate::model::{Metres, Seconds};
use crate::routing::params::MOST_NODES_TABULATED;
use crate::travel::{Leg, Site, Travel};

#[derive(Debug)]
pub enum Legs {
    Table(Table),
    OnDemand(OnDemand),
}

#[derive(Clone, Debug)]
pub struct OnDemand {
    travel: Arc<Travel>,
    sites: Vec<Site>,
    speed_factor: f64,
}

impl Legs {
    pub fn between(travel: &Arc<Travel>, sites: Vec<Site>, speed_factor: f64) -> Self {
        OnDemand { travel: Arc::clone(travel), sites, speed_factor }.tabulated_if_small()
    }

    pub fn among(&self, nodes: &[Node]) -> Self {
        match self {
            Self::Table(table) => Self::Table(table.among(nodes)),
            Self::OnDemand(OnDemand { travel, sites, speed_factor }) => {
                let sites = nodes.iter().map(|node| sites[node.index()]).collect();
                OnDemand { travel: Arc::clone(travel), sites, speed_factor: *speed_factor }.tabulated_if_small()
            }
        }
    }

    /// The same roads, driven so many times as fast.
    pub fn at_speed(&self, speed_factor: f64) -> Self {
        match self {
            Self::Table(table) => {
                let cell = |from, to| at_speed(self.by_index(from, to), speed_factor).into();
                Self::Table(Table::new(table.size, table.columns.is_none(), cell))
            }
            Self::OnDemand(legs) => Self::OnDemand(OnDemand { speed_factor, ..legs.clone() }),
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
        self.by_index(from.index(), to.index())
    }

    #[inline(always)]
    fn by_index(&self, from: usize, to: usize) -> Leg {
        match self {
            Self::Table(table) => table.rows[from * table.size + to].into(),
            Self::OnDemand(legs) => legs.work_out(from, to),
        }
    }
}

impl OnDemand {
    fn tabulated_if_small(self) -> Legs {
        if self.sites.len() > MOST_NODES_TABULATED {
            return Legs::OnDemand(self);
        }
        Legs::Table(Table::new(self.sites.len(), self.travel.is_symmetric(), |from, to| self.leg(from, to).into()))
    }

    #[inline]
    fn leg(&self, from: usize, to: usize) -> Leg {
        at_speed(self.travel.leg(self.sites[from], self.sites[to]), self.speed_factor)
    }

    #[cold]
    fn work_out(&self, from: usize, to: usize) -> Leg {
        self.leg(from, to)
    }
}

#[inline]
fn at_speed(leg: Leg, factor: f64) -> Leg {
    if factor == 1.0 { leg } else { Leg { time: Seconds((leg.time.0 as f64 / factor + 0.5) as i64), ..leg } }
}

/// A leg in eight bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(8))]
pub struct PackedLeg {
    pub metres: u32,
    pub seconds: u32,
}

impl From<Leg> for PackedLeg {
    fn from(leg: Leg) -> Self {
        let narrow = |value: i64| u32::try_from(value).unwrap_or(u32::MAX);
        Self { metres: narrow(leg.distance.0), seconds: narrow(leg.time.0) }
    }
}

impl From<PackedLeg> for Leg {
    #[inline]
    fn from(cell: PackedLeg) -> Self {
        Self { distance: Metres(cell.metres.into()), time: Seconds(cell.seconds.into()) }
    }
}

/// A square of legs, readable by row and by column without striding through memory.
#[derive(Debug)]
pub struct Table {
    size: usize,
    rows: Vec<PackedLeg>,
    /// `None` where they equal the rows.
    columns: Option<Vec<PackedLeg>>,
}

impl Table {
    fn new(size: usize, symmetric: bool, cell: impl Fn(usize, usize) -> PackedLeg) -> Self {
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
        let pick = |cells: &Vec<PackedLeg>| {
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
    fn line<'a>(&self, cells: &'a [PackedLeg], node: Node) -> &'a [PackedLeg] {
        &cells[node.index() * self.size..][..self.size]
    }

    #[inline]
    pub fn legs_at(&self, stop: Node) -> impl StopLegs {
        [self.line(self.columns.as_ref().unwrap_or(&self.rows), stop), self.line(&self.rows, stop)]
    }
}

/// The legs into and out of one stop: all that inserting it needs. The other end is a [`Node::index`].
pub trait StopLegs {
    fn inward(&self, from: usize) -> PackedLeg;
    fn outward(&self, to: usize) -> PackedLeg;

    /// The distance from `before` to `after` by way of the stop, and the time of each leg.
    #[inline]
    fn via(&self, before: Node, after: Node) -> (Metres, [Seconds; 2]) {
        let (there, onwards) = (Leg::from(self.inward(before.index())), Leg::from(self.outward(after.index())));
        (there.distance + onwards.distance, [there.time, onwards.time])
    }
}

impl StopLegs for [&[PackedLeg]; 2] {
    #[inline]
    fn inward(&self, from: usize) -> PackedLeg {
        self[0][from]
    }

    #[inline]
    fn outward(&self, to: usize) -> PackedLeg {
        self[1][to]
    }
}

impl StopLegs for (&Legs, Node) {
    fn inward(&self, from: usize) -> PackedLeg {
        self.0.by_index(from, self.1.index()).into()
    }

    fn outward(&self, to: usize) -> PackedLeg {
        self.0.by_index(self.1.index(), to).into()
    }
}
