//! The duties being worked on. Edits are journalled, so a rejected step restores only what it touched.

use crate::model::Money;
use crate::routing::{DEPOT, Duty, Evaluator, KindId, Node, Placement, Problem, Roster, Shortfall, Standing, Tally};

/// A position in [`Solution::duties`].
pub type Slot = usize;
const NOWHERE: u32 = u32::MAX;

/// A legal roster and how good it is.
#[derive(Clone, Debug)]
pub struct Found {
    pub roster: Roster,
    pub standing: Standing,
}

impl Found {
    /// `roster` must be legal.
    pub fn of(problem: &Problem, roster: Roster) -> Self {
        let mut evaluator = Evaluator::new(problem);
        let cost = roster.routes.iter().map(|route| evaluator.tally(route.kind, &route.nodes).cost).sum();
        Self { standing: Standing { shortfall: Shortfall::of(problem, &roster.absent(problem)), cost }, roster }
    }

    /// Returns whether `other` was better.
    pub fn keep_better(&mut self, other: Self) -> bool {
        let better = other.standing.beats(&self.standing);
        if better {
            *self = other;
        }
        better
    }
}

pub struct Solution<'p> {
    pub evaluator: Evaluator<'p>,
    /// Some are empty, waiting to be used again.
    duties: Vec<Duty>,
    /// By node, its slot.
    homes: Vec<u32>,
    /// By kind, the vehicles not in use. Negative only in the middle of a move.
    spare: Vec<isize>,
    total: Tally,
    /// The stops on no duty as of the last commit. Whoever changes that keeps this true.
    pub absent: Vec<Node>,
    journal: Journal,
}

#[derive(Default)]
struct Journal {
    slots: Vec<Slot>,
    /// What `slots` held, followed by spare buffers.
    saved: Vec<Duty>,
    total: Tally,
}

impl<'p> Solution<'p> {
    /// Route `i` of the roster takes slot `i`.
    pub fn new(evaluator: Evaluator<'p>, roster: &Roster) -> Self {
        let problem = evaluator.problem;
        let mut solution = Self {
            evaluator,
            duties: Vec::new(),
            homes: vec![NOWHERE; problem.stop_count() + 1],
            spare: problem.kinds().map(|kind| problem[kind].count as isize).collect(),
            total: Tally::default(),
            absent: Vec::new(),
            journal: Journal::default(),
        };
        solution.reset(roster);
        solution
    }

    pub fn reset(&mut self, roster: &Roster) {
        for slot in 0..self.duties.len() {
            self.move_out(slot);
        }
        self.duties = roster.routes.iter().map(|route| self.evaluator.duty(route)).collect();
        for slot in 0..self.duties.len() {
            self.move_in(slot);
        }
        self.total = self.duties.iter().map(Duty::tally).sum();
        self.absent = roster.absent(self.evaluator.problem);
        self.commit();
    }

    #[inline]
    pub fn duties(&self) -> &[Duty] {
        &self.duties
    }

    /// The evaluator together with the duties, for pricing changes to them.
    #[inline]
    pub fn split(&mut self) -> (&mut Evaluator<'p>, &[Duty]) {
        (&mut self.evaluator, &self.duties)
    }

    #[inline]
    pub fn home(&self, stop: Node) -> Option<Slot> {
        let home = self.homes[stop.index()];
        (home != NOWHERE).then_some(home as Slot)
    }

    /// The slot of `stop`, or a number beyond all slots if it has none.
    #[inline]
    pub fn home_or_beyond(&self, stop: Node) -> Slot {
        self.homes[stop.index()] as Slot
    }

    #[inline]
    pub fn has_spare(&self, kind: KindId) -> bool {
        self.spare[kind.0] > 0
    }

    /// The vehicles of `kind` that no duty has.
    #[inline]
    pub fn spare(&self, kind: KindId) -> isize {
        self.spare[kind.0]
    }

    pub fn total(&self) -> Tally {
        self.total
    }

    /// Cost and charges.
    pub fn charged(&self) -> Money {
        self.evaluator.prices.of(self.total)
    }

    /// Cost and charges added since the last commit.
    #[inline]
    pub fn added(&self) -> Money {
        self.evaluator.prices.of(self.total - self.journal.total)
    }

    /// The slots edited since the last commit.
    pub fn touched(&self) -> &[Slot] {
        &self.journal.slots
    }

    /// Whether a touched duty now costs something else: cheaper than comparing its visits.
    pub fn has_changed(&self, nth_touched: usize) -> bool {
        self.duties[self.journal.slots[nth_touched]].tally() != self.journal.saved[nth_touched].tally()
    }

    pub fn standing(&self) -> Standing {
        Standing { shortfall: Shortfall::of(self.evaluator.problem, &self.absent), cost: self.total.cost }
    }

    pub fn found(&self) -> Found {
        let routes = self.duties.iter().filter(|duty| !duty.is_empty()).map(Duty::route).collect();
        Found { roster: Roster { routes }, standing: self.standing() }
    }

    pub fn empty_slot(&mut self) -> Slot {
        self.duties.iter().position(Duty::is_empty).unwrap_or_else(|| {
            self.duties.push(Duty::empty(KindId(0)));
            self.duties.len() - 1
        })
    }

    pub fn insert(&mut self, slot: Slot, stop: Node, placement: Placement) {
        self.edit(slot, |evaluator, duty, _| evaluator.insert(duty, stop, placement));
        self.homes[stop.index()] = slot as u32;
    }

    /// Starts a duty for `stop`.
    pub fn open(&mut self, kind: KindId, stop: Node) -> Slot {
        let slot = self.empty_slot();
        self.rewrite(slot, kind, &[DEPOT, stop, DEPOT]);
        slot
    }

    pub fn refit(&mut self, slot: Slot, kind: KindId) {
        self.edit(slot, |evaluator, duty, _| evaluator.refit(duty, kind));
    }

    /// Stops that the duty loses are homeless, unless another duty has taken them already.
    pub fn rewrite(&mut self, slot: Slot, kind: KindId, nodes: &[Node]) {
        self.edit(slot, |evaluator, duty, homes| {
            evict(homes, duty, slot);
            evaluator.rewrite(duty, kind, nodes);
            house(homes, duty, slot);
        });
    }

    /// Makes `stop` homeless. It stays on its duty until [`Self::close_gaps`], which spares work when several go.
    #[inline]
    pub fn strike(&mut self, stop: Node) {
        self.homes[stop.index()] = NOWHERE;
    }

    /// Drops the struck stops of a duty, and the reload at `position` if one is given.
    pub fn close_gaps(&mut self, slot: Slot, reload: Option<usize>) {
        self.edit(slot, |evaluator, duty, homes| {
            evaluator.retain(
                duty,
                |at, node| if node == DEPOT { Some(at) != reload } else { homes[node.index()] != NOWHERE },
            );
        });
    }

    #[inline]
    fn edit(&mut self, slot: Slot, change: impl FnOnce(&mut Evaluator<'p>, &mut Duty, &mut [u32])) {
        let (duty, journal) = (&mut self.duties[slot], &mut self.journal);
        if !journal.slots.contains(&slot) {
            if journal.saved.len() == journal.slots.len() {
                journal.saved.push(Duty::empty(duty.kind()));
            }
            journal.saved[journal.slots.len()].copy_from(duty);
            journal.slots.push(slot);
        }
        self.total -= duty.tally();
        self.spare[duty.kind().0] += isize::from(!duty.is_empty());
        change(&mut self.evaluator, duty, &mut self.homes);
        self.total += duty.tally();
        self.spare[duty.kind().0] -= isize::from(!duty.is_empty());
    }

    pub fn commit(&mut self) {
        self.journal.slots.clear();
        self.journal.total = self.total;
    }

    /// An offer can be an estimate, so what it led to is checked.
    pub fn keep_if_legal(&mut self) -> bool {
        let legal = self.total.is_legal();
        if legal {
            self.commit()
        } else {
            self.roll_back()
        }
        legal
    }

    pub fn roll_back(&mut self) {
        for nth in 0..self.journal.slots.len() {
            let slot = self.journal.slots[nth];
            self.move_out(slot);
            std::mem::swap(&mut self.duties[slot], &mut self.journal.saved[nth]);
            self.move_in(slot);
        }
        self.total = self.journal.total;
        self.commit();
    }

    fn move_out(&mut self, slot: Slot) {
        let duty = &self.duties[slot];
        self.spare[duty.kind().0] += isize::from(!duty.is_empty());
        evict(&mut self.homes, duty, slot);
    }

    fn move_in(&mut self, slot: Slot) {
        let duty = &self.duties[slot];
        self.spare[duty.kind().0] -= isize::from(!duty.is_empty());
        house(&mut self.homes, duty, slot);
    }
}

#[inline]
fn evict(homes: &mut [u32], duty: &Duty, slot: Slot) {
    for node in duty.nodes() {
        let home = &mut homes[node.index()];
        *home = if *home == slot as u32 { NOWHERE } else { *home };
    }
}

#[inline]
fn house(homes: &mut [u32], duty: &Duty, slot: Slot) {
    for node in duty.nodes() {
        homes[node.index()] = slot as u32;
    }
    homes[DEPOT.index()] = NOWHERE;
}
