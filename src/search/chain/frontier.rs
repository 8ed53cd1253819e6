//! The tree of chains from one stop, and which of its links to follow next.

use std::ops::{Index, IndexMut};

use itertools::Itertools;

use crate::model::Money;
use crate::routing::{Ejection, Node};
use crate::search::state::spot::Spot;

/// One duty's part in a chain that has not ended yet.
#[derive(Clone, Copy)]
pub struct Link {
    pub previous: Option<LinkId>,
    /// Where the `ejected` stop stands.
    pub spot: Spot,
    pub ejection: Ejection,
    pub ejected: Node,
    /// Of the chain so far, with that stop on no duty.
    pub cost: Money,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LinkId(usize);

#[derive(Default)]
pub struct Frontier {
    links: Vec<Link>,
    /// Those not followed yet, each with its outlook. They are too few for a heap to pay.
    open: Vec<(Money, LinkId)>,
    /// By node, the cheapest link that ejects it.
    cheapest: Vec<Option<LinkId>>,
}

impl Frontier {
    pub fn begin(&mut self, first: Link, node_count: usize) {
        self.cheapest.resize(node_count, None);
        for link in self.links.drain(..) {
            self.cheapest[link.ejected.index()] = None;
        }
        self.open.clear();
        self.push(first, first.cost);
    }

    /// Of the links that eject one stop, only the cheapest stays open.
    #[inline]
    pub fn push(&mut self, link: Link, outlook: Money) {
        if let Some(rival) = self.cheapest[link.ejected.index()] {
            if self[rival].cost <= link.cost {
                return;
            }
            self.open.retain(|&(_, other)| other != rival);
        }
        let id = LinkId(self.links.len());
        self.cheapest[link.ejected.index()] = Some(id);
        self.links.push(link);
        self.open.push((outlook, id));
    }

    /// The open link with the best outlook.
    pub fn pop(&mut self) -> Option<LinkId> {
        let best = self.open.iter().position_min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(self.open.swap_remove(best).1)
    }

    /// A link, and those that lead to it.
    pub fn back_from(&self, last: LinkId) -> impl Iterator<Item = &Link> {
        std::iter::successors(Some(&self[last]), |link| link.previous.map(|id| &self[id]))
    }
}

impl Index<LinkId> for Frontier {
    type Output = Link;

    fn index(&self, id: LinkId) -> &Link {
        &self.links[id.0]
    }
}

impl IndexMut<LinkId> for Frontier {
    fn index_mut(&mut self, id: LinkId) -> &mut Link {
        &mut self.links[id.0]
    }
}
