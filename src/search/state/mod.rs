//! The solution being worked on. Edits are journalled, so a rejected step restores only what it touched.

pub mod assignment;
pub mod cursor;
pub mod instance;
pub mod moves;
mod neighbours;
pub mod places;
pub mod scored;
pub mod spot;

use crate::model::Money;
use crate::routing::{
    ClassId, DEPOT, Duty, Evaluation, Evaluator, FreeUnits, Node, Objective, Penalties, Placement, Pricing, Problem,
    Solution, Unassigned,
};
use scored::ScoredSolution;

/// A position in [`State::duties`].
pub type Slot = usize;
const NO_SLOT: u32 = u32::MAX;

/// It may be infeasible, and between commits it may have stops that are neither on a duty nor unassigned.
pub struct State<'p> {
    evaluator: Evaluator<'p>,
    /// Some are empty, waiting to be used again.
    duties: Vec<Duty>,
    /// By node, its slot.
    slots: Vec<u32>,
    /// By class, the vehicles not in use. Negative only in the middle of a move.
    spare: Vec<isize>,
    /// By slot, apart from the bulky duties.
    rooms: Vec<FreeUnits>,
    trip_count: usize,
    total: Evaluation,
    /// Edits leave this alone: whoever changes which stops are served sets it.
    unassigned: Vec<Node>,
    journal: Journal,
}

/// What has changed since the last commit.
#[derive(Default)]
struct Journal {
    slots: Vec<Slot>,
    /// What `slots` held, followed by spare buffers.
    saved: Vec<Duty>,
    total: Evaluation,
}

impl<'p> State<'p> {
    /// Route `i` of the solution takes slot `i`. Penalties begin strict.
    pub fn new(problem: &'p Problem, solution: &Solution) -> Self {
        let mut state = Self {
            evaluator: Evaluator::new(problem),
            duties: Vec::new(),
            slots: vec![NO_SLOT; problem.node_count()],
            spare: problem.vehicle_counts().into_iter().map(usize::cast_signed).collect(),
            rooms: Vec::new(),
            trip_count: 0,
            total: Evaluation::default(),
            unassigned: Vec::new(),
            journal: Journal::default(),
        };
        state.reset(solution);
        state
    }

    pub fn reset(&mut self, solution: &Solution) {
        let problem = self.evaluator.problem();
        debug_assert!(
            solution.routes.iter().all(|route| problem.barred_positions(&route.nodes, route.class).is_empty())
        );
        for slot in 0..self.duties.len() {
            self.unregister(slot);
        }
        self.duties = solution.routes.iter().map(|route| self.evaluator.duty(route)).collect();
        self.rooms.resize(self.duties.len(), FreeUnits::NEG_INFINITY);
        for slot in 0..self.duties.len() {
            self.register(slot);
        }
        self.total = self.duties.iter().map(Duty::evaluation).sum();
        self.unassigned = solution.unassigned(self.evaluator.problem());
        self.commit();
    }

    #[inline]
    pub fn evaluator(&self) -> &Evaluator<'p> {
        &self.evaluator
    }

    /// The same for every duty.
    pub fn set_penalties(&mut self, penalties: Penalties) {
        self.set_weighted_penalties(penalties, std::iter::repeat(1.0));
    }

    /// `weights` has by slot how many times as much a duty pays for its overload.
    pub fn set_weighted_penalties(&mut self, penalties: Penalties, weights: impl Iterator<Item = f64>) {
        self.evaluator.set_penalties(penalties);
        for (duty, weight) in self.duties.iter_mut().zip(weights) {
            duty.overload_weight = weight;
        }
    }

    pub fn set_pricing(&mut self, pricing: Pricing) {
        self.evaluator.set_pricing(pricing);
    }

    /// See [`Evaluator::earn`].
    #[inline]
    pub fn earn(&mut self, effort: i64) {
        self.evaluator.earn(effort);
    }

    /// Gives the touched duties their best timetables, as far as the evaluator's credit goes.
    pub fn settle(&mut self) {
        for &slot in &self.journal.slots {
            let duty = &mut self.duties[slot];
            self.total -= duty.evaluation();
            self.evaluator.settle(duty);
            self.total += duty.evaluation();
        }
    }

    #[inline]
    pub fn duties(&self) -> &[Duty] {
        &self.duties
    }

    /// By slot.
    #[inline]
    pub fn rooms(&self) -> &[FreeUnits] {
        &self.rooms
    }

    #[inline]
    pub fn trip_count(&self) -> usize {
        self.trip_count
    }

    /// The evaluator together with the duties, for pricing changes to them.
    #[inline]
    pub fn split(&mut self) -> (&mut Evaluator<'p>, &[Duty]) {
        (&mut self.evaluator, &self.duties)
    }

    #[inline]
    pub fn slot_of(&self, stop: Node) -> Option<Slot> {
        let slot = self.slots[stop.index()];
        (slot != NO_SLOT).then_some(slot as Slot)
    }

    /// The slot of `stop`, or a number beyond all slots if it has none.
    #[inline]
    pub fn slot_or_beyond(&self, stop: Node) -> Slot {
        self.slots[stop.index()] as Slot
    }

    #[inline]
    pub fn has_spare(&self, class: ClassId) -> bool {
        self.spare[class.0] > 0
    }

    /// The vehicles of `class` that no duty has.
    #[inline]
    pub fn spare(&self, class: ClassId) -> isize {
        self.spare[class.0]
    }

    #[inline]
    pub fn unassigned(&self) -> &[Node] {
        &self.unassigned
    }

    /// Returns the list that this replaces.
    pub fn set_unassigned(&mut self, stops: Vec<Node>) -> Vec<Node> {
        debug_assert!(stops.iter().all(|&stop| self.slot_of(stop).is_none()));
        std::mem::replace(&mut self.unassigned, stops)
    }

    #[inline]
    pub fn total(&self) -> Evaluation {
        self.total
    }

    pub fn penalised_cost(&self) -> Money {
        self.evaluator.penalties().of(self.total)
    }

    /// The penalised cost added since the last commit.
    #[inline]
    pub fn added(&self) -> Money {
        let (usual, added) = (self.evaluator.penalties(), self.total - self.journal.total);
        if self.total.is_feasible() && self.journal.total.is_feasible() {
            return added.cost;
        }
        let penalty = |(now, before): (&Duty, &Duty)| {
            now.penalties(&usual).for_violations(now.evaluation() - before.evaluation())
        };
        added.cost + self.now_and_before().map(penalty).sum()
    }

    /// The slots edited since the last commit.
    pub fn touched(&self) -> &[Slot] {
        &self.journal.slots
    }

    /// The touched duties that now cost something else, which is cheaper to tell than whether their visits differ.
    pub fn changed_duties(&self) -> impl Iterator<Item = &Duty> {
        self.now_and_before().filter(|(now, before)| now.evaluation() != before.evaluation()).map(|(now, _)| now)
    }

    /// Each touched duty.
    #[inline]
    fn now_and_before(&self) -> impl Iterator<Item = (&Duty, &Duty)> {
        self.journal.slots.iter().map(|&slot| &self.duties[slot]).zip(&self.journal.saved)
    }

    pub fn objective(&self) -> Objective {
        Objective { unassigned: Unassigned::of(self.evaluator.problem(), &self.unassigned), cost: self.total.cost }
    }

    pub fn solution(&self) -> Solution {
        Solution { routes: self.duties.iter().filter(|duty| !duty.is_empty()).map(Duty::route).collect() }
    }

    /// The state must be feasible, with every stop on a duty or unassigned.
    pub fn scored(&self) -> ScoredSolution {
        let solution = self.solution();
        debug_assert!(self.total.is_feasible(), "{:?}", self.total);
        debug_assert_eq!(solution.stops().count() + self.unassigned.len(), self.evaluator.problem().stop_count());
        ScoredSolution { solution, objective: self.objective() }
    }

    pub fn empty_slot(&mut self) -> Slot {
        self.duties.iter().position(Duty::is_empty).unwrap_or_else(|| {
            self.duties.push(Duty::empty(ClassId(0)));
            self.rooms.push(FreeUnits::NEG_INFINITY);
            self.duties.len() - 1
        })
    }

    pub fn insert(&mut self, slot: Slot, stop: Node, placement: Placement) {
        debug_assert!(self.slot_of(stop).is_none());
        self.edit(slot, Duty::copy_from, |evaluator, duty, _| evaluator.insert(duty, stop, placement));
        self.slots[stop.index()] = slot as u32;
    }

    /// Puts `stop` at the best place in a duty that `wanted` agrees to, and commits. Returns whether it fitted.
    pub fn try_insert(&mut self, slot: Slot, stop: Node, wanted: impl FnMut(Placement) -> bool) -> bool {
        let best = self.evaluator.best_insertion(&self.duties[slot], stop, Penalties::PROHIBITIVE, wanted);
        best.is_some_and(|insertion| {
            self.insert(slot, stop, insertion.placement);
            // The price may have been an estimate.
            self.commit_if(self.total.is_feasible())
        })
    }

    /// Starts a duty for `stop`, on a spare vehicle.
    pub fn open(&mut self, class: ClassId, stop: Node) -> Slot {
        debug_assert!(self.has_spare(class) && self.slot_of(stop).is_none());
        let slot = self.empty_slot();
        self.rewrite(slot, class, &[DEPOT, stop, DEPOT]);
        slot
    }

    pub fn change_class(&mut self, slot: Slot, class: ClassId) {
        self.edit(slot, Duty::copy_visits_from, |evaluator, duty, _| evaluator.change_class(duty, class));
    }

    /// Stops that the duty loses have no slot, unless another duty has taken them already.
    pub fn rewrite(&mut self, slot: Slot, class: ClassId, nodes: &[Node]) {
        self.edit(slot, Duty::copy_visits_from, |evaluator, duty, slots| {
            clear_slots(slots, duty, slot);
            evaluator.rewrite(duty, class, nodes);
            set_slots(slots, duty, slot);
        });
    }

    /// Takes away the slot of `stop`. It stays on its duty until [`Self::drop_marked`], which saves work when several go.
    #[inline]
    pub fn mark_removed(&mut self, stop: Node) {
        self.slots[stop.index()] = NO_SLOT;
    }

    /// Drops the marked stops of a duty, and the reload at position `reload` if one is given.
    pub fn drop_marked(&mut self, slot: Slot, reload: Option<usize>) {
        self.edit(slot, Duty::copy_visits_from, |evaluator, duty, slots| {
            let stays = |at, node: Node| (node.is_base() & (Some(at) != reload)) | (slots[node.index()] != NO_SLOT);
            evaluator.retain(duty, stays);
        });
    }

    /// A duty's first edit moves it to the journal, and works on what `copy` takes from it.
    #[inline]
    fn edit(
        &mut self,
        slot: Slot,
        copy: impl FnOnce(&mut Duty, &Duty),
        change: impl FnOnce(&mut Evaluator<'p>, &mut Duty, &mut [u32]),
    ) {
        let (duty, journal) = (&mut self.duties[slot], &mut self.journal);
        self.trip_count -= duty.trips().len();
        if !journal.slots.contains(&slot) {
            if journal.saved.len() == journal.slots.len() {
                journal.saved.push(Duty::empty(duty.class()));
            }
            let saved = &mut journal.saved[journal.slots.len()];
            std::mem::swap(duty, saved);
            copy(duty, saved);
            journal.slots.push(slot);
        }
        self.total -= duty.evaluation();
        self.spare[duty.class().0] += isize::from(!duty.is_empty());
        change(&mut self.evaluator, duty, &mut self.slots);
        self.total += duty.evaluation();
        self.spare[duty.class().0] -= isize::from(!duty.is_empty());
        self.trip_count += duty.trips().len();
        self.rooms[slot] = self.evaluator.room_of(duty);
    }

    pub fn commit(&mut self) {
        debug_assert!(self.spare.iter().all(|&spare| spare >= 0), "more duties than vehicles");
        self.journal.slots.clear();
        self.journal.total = self.total;
    }

    /// Commits or rolls back, and returns `is_accepted`.
    pub fn commit_if(&mut self, is_accepted: bool) -> bool {
        if is_accepted {
            self.commit();
        } else {
            self.roll_back();
        }
        is_accepted
    }

    /// A stop that has changed its duty must have left the old one by now.
    pub fn roll_back(&mut self) {
        for nth in 0..self.journal.slots.len() {
            let slot = self.journal.slots[nth];
            self.unregister(slot);
            std::mem::swap(&mut self.duties[slot], &mut self.journal.saved[nth]);
            self.register(slot);
        }
        self.total = self.journal.total;
        self.commit();
    }

    /// Gives back a duty's vehicle, and its stops' slot.
    fn unregister(&mut self, slot: Slot) {
        let duty = &self.duties[slot];
        self.spare[duty.class().0] += isize::from(!duty.is_empty());
        self.trip_count -= duty.trips().len();
        clear_slots(&mut self.slots, duty, slot);
    }

    fn register(&mut self, slot: Slot) {
        let duty = &self.duties[slot];
        self.spare[duty.class().0] -= isize::from(!duty.is_empty());
        self.trip_count += duty.trips().len();
        self.rooms[slot] = self.evaluator.room_of(duty);
        set_slots(&mut self.slots, duty, slot);
    }
}

#[inline]
fn clear_slots(slots: &mut [u32], duty: &Duty, slot: Slot) {
    for node in duty.nodes() {
        let own = &mut slots[node.index()];
        *own = if *own == slot as u32 { NO_SLOT } else { *own };
    }
}

#[inline]
fn set_slots(slots: &mut [u32], duty: &Duty, slot: Slot) {
    for node in duty.nodes() {
        slots[node.index()] = if node.is_stop() { slot as u32 } else { NO_SLOT };
    }
}
