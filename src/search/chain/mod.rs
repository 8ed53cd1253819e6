//! Ejection chains: a stop moves to a neighbour's trip, which gives up another to make room, and so on, until a trip
//! has room or the chain comes back to the first.
//!
//! A stop may be ejected far from where the last one came in. So a chain brings room from several full trips away,
//! which no ruin around one place can. It is found best first, and a link is followed only while the chain so far,
//! with the detour that its last stop will need, is within the limit. That is Lin and Kernighan's gain criterion.

mod frontier;

#[cfg(test)]
mod tests;

use smallvec::SmallVec;

use super::state::instance::Instance;
use super::state::places::Places;
use super::state::spot::Spot;
use super::state::{Slot, State};
use crate::model::Money;
use crate::routing::{Ejection, Entry, EntryEstimate, HostTrip, Node};
use crate::search::params::chain as params;
use frontier::{Frontier, Link, LinkId};

/// What is kept from one chain to the next.
#[derive(Default)]
pub struct Chains {
    frontier: Frontier,
    /// By node, its cheapest detour on another duty when that was last looked at. It only guides the search, so it
    /// may be out of date.
    detours: Vec<Money>,
    buffers: Vec<Vec<Node>>,
}

/// What each duty of a chain does. No duty comes twice.
type Chain = SmallVec<[(Slot, Ejection); 8]>;

/// Places for one stop, each with a neighbour on that trip.
type Entries = SmallVec<[(Spot, EntryEstimate); params::NEAREST]>;

impl Chains {
    /// Makes the best chain from `stop` that it finds, if that seems to add less than `limit`. Returns whether it did,
    /// and the caller must then commit or roll back.
    pub fn try_from(
        &mut self,
        state: &mut State,
        places: &Places,
        instance: &Instance,
        stop: Node,
        limit: Money,
    ) -> bool {
        let Some(first) = places.spot(state, stop) else { return false };
        self.detours.resize(instance.problem.node_count(), Money::ZERO);
        let Self { frontier, detours, buffers } = self;
        let search = ChainSearch { state, places, instance, frontier, detours, limit, best: None };
        let Some(chain) = search.run(stop, first) else { return false };
        // No duty changes until all may. Undoing half a chain would leave a stop without its slot.
        buffers.resize_with(buffers.len().max(chain.len()), Vec::new);
        for (&(slot, ejection), nodes) in chain.iter().zip(buffers.iter_mut()) {
            let duty = &state.duties()[slot];
            ejection.write_to(duty, nodes);
            if !state.evaluator().permits(duty.class(), nodes) {
                return false;
            }
        }
        for (&(slot, _), nodes) in chain.iter().zip(buffers) {
            state.rewrite(slot, state.duties()[slot].class(), nodes);
        }
        true
    }
}

struct ChainSearch<'a, 'p> {
    state: &'a State<'p>,
    places: &'a Places,
    instance: &'a Instance<'p>,
    frontier: &'a mut Frontier,
    detours: &'a mut [Money],
    limit: Money,
    best: Option<End>,
}

/// How a chain ends: a duty takes the stop that its `last` link ejected.
#[derive(Clone, Copy)]
struct End {
    last: LinkId,
    slot: Slot,
    ejection: Ejection,
    /// Of the whole chain.
    cost: Money,
}

impl<'a> ChainSearch<'a, '_> {
    fn run(mut self, ejected: Node, spot: Spot) -> Option<Chain> {
        let ejection = Ejection::Gives(spot.position);
        let first = Link { previous: None, spot, ejection, ejected, cost: self.host(spot).price(ejection) };
        self.frontier.begin(first, self.instance.problem.node_count());
        for _ in 0..params::MOST_LINKS {
            let Some(id) = self.frontier.pop() else { break };
            if self.holds_in_time(id) {
                self.follow(id, first);
            }
        }
        let End { last, slot, ejection, .. } = self.best?;
        // A chain that comes back to its first duty changes that once, at its end.
        let links = self.frontier.back_from(last).map(|link| (link.spot.slot, link.ejection));
        Some(links.filter(|&(other, _)| other != slot).chain([(slot, ejection)]).collect())
    }

    /// Replaces a link's estimate by its price, where times may make the two differ. Returns whether it is still promising.
    fn holds_in_time(&mut self, id: LinkId) -> bool {
        let link = self.frontier[id];
        let Some(previous) = link.previous.filter(|_| self.instance.problem.is_timed()) else { return true };
        let cost = self.frontier[previous].cost + self.host(link.spot).price(link.ejection);
        self.frontier[id].cost = cost;
        cost + self.detours[link.ejected.index()] < self.limit
    }

    /// Offers the stop that a link has ejected to the trips around it.
    fn follow(&mut self, id: LinkId, first: Link) {
        let Link { ejected, cost, .. } = self.frontier[id];
        let entries = self.cheapest_entries(id, first.spot);
        self.detours[ejected.index()] = entries.iter().map(|(_, new)| new.detour).fold(Money::INFINITE, Money::min);
        for (spot, new) in entries {
            let host = self.host(spot);
            let end = |ejection, cost| End { last: id, slot: spot.slot, ejection, cost };
            if spot.slot == first.spot.slot {
                let closing = end(Ejection::Trades(new.entry, first.spot.position), cost - first.cost);
                self.consider(&host, closing, host.trading(&new, first.spot.position));
            } else {
                self.consider(&host, end(Ejection::Takes(new.entry), cost), host.taking(&new));
                self.add_links(id, &host, spot, &new);
            }
        }
    }

    /// For each neighbour's trip that the chain may go on to, the best place beside a neighbour.
    fn cheapest_entries(&self, id: LinkId, first: Spot) -> Entries {
        let Link { ejected: stop, previous, .. } = self.frontier[id];
        let passed: SmallVec<[Slot; 8]> = self.frontier.back_from(id).map(|link| link.spot.slot).collect();
        let may_go_on_to = |spot: &Spot| {
            let closes = previous.is_some() && spot.trip_key() == first.trip_key();
            (closes || !passed.contains(&spot.slot))
                && self.instance.problem.admits(stop, self.state.duties()[spot.slot].class())
        };
        let neighbours = self.instance.neighbours.nearest(stop, params::NEAREST).iter();
        let mut entries = Entries::new();
        for spot in neighbours.filter_map(|&near| self.places.spot(self.state, near)).filter(may_go_on_to) {
            let host = self.host(spot);
            for before in [spot.position, spot.position + 1] {
                let known = entries.iter_mut().find(|(other, _)| other.trip_key() == spot.trip_key());
                let to_beat = known.as_ref().map_or(Money::INFINITE, |(_, best)| best.detour);
                match (host.estimate(Entry { stop, before }, to_beat), known) {
                    (Some(better), Some((_, best))) => *best = better,
                    (Some(new), None) => entries.push((spot, new)),
                    (None, _) => {}
                }
            }
        }
        entries
    }

    /// `end` does not yet count its own ejection, which seems to add `estimate`.
    #[inline]
    fn consider(&mut self, host: &HostTrip, end: End, estimate: Money) {
        let to_beat = self.best.map_or(self.limit, |best| best.cost);
        if end.cost + estimate < to_beat
            && let cost = end.cost + host.price(end.ejection)
            && cost < to_beat
        {
            self.best = Some(End { cost, ..end });
        }
    }

    /// One for each stop that the trip at `spot` might give up for the `new` one.
    fn add_links(&mut self, previous: LinkId, host: &HostTrip, spot: Spot, new: &EntryEstimate) {
        let (so_far, gap) = (self.frontier[previous].cost, new.entry.before);
        if so_far + new.detour >= self.limit {
            return;
        }
        let nodes = self.state.duties()[spot.slot].nodes();
        let reach = gap.saturating_sub(params::REACH).max(spot.trip_start)..(gap + params::REACH).min(spot.trip_end);
        for (position, &ejected) in reach.clone().zip(&nodes[reach]) {
            let cost = so_far + host.trading(new, position);
            let outlook = cost + self.detours[ejected.index()];
            if outlook < self.limit {
                let (spot, ejection) = (Spot { position, ..spot }, Ejection::Trades(new.entry, position));
                self.frontier.push(Link { previous: Some(previous), spot, ejection, ejected, cost }, outlook);
            }
        }
    }

    #[inline]
    fn host(&self, spot: Spot) -> HostTrip<'a> {
        self.state.evaluator().host_trip(&self.state.duties()[spot.slot], spot.trip)
    }
}
