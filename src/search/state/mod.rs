//! The duties being worked on. Edits are journalled, so a rejected step restores only what it touched.

pub mod instance;
pub mod moves;

use crate::model::Money;
use crate::routing::{
    ClassId, DEPOT, Duty, Evaluation, Evaluator, Node, Objective, Placement, Problem, Solution, Unassigned,
};

/// A position in [`State::duties`].
pub type Slot = usize;
const NOWHERE: u32 = u32::MAX;

/// A feasible solution and how good it is.
#[derive(Clone, Debug)]
pub struct ScoredSolution {
    pub solution: Solution,
    pub objective: Objective,
}

impl ScoredSolution {
    /// `solution` must be feasible.
    pub fn of(problem: &Problem, solution: Solution) -> Self {
        let mut evaluator = Evaluator::new(problem);
        let cost = solution.routes.iter().map(|route| evaluator.evaluate(route.class, &route.nodes).cost).sum();
        Self {
            objective: Objective { unassigned: Unassigned::of(problem, &solution.unassigned(problem)), cost },
            solution,
        }
    }

    /// Returns whether `other` was better.
    pub fn keep_better(&mut self, other: Self) -> bool {
        let better = other.objective.beats(&self.objective);
        if better {
            *self = other;
        }
        better
    }
}

pub struct State<'p> {
    pub evaluator: Evaluator<'p>,
    /// Some are empty, waiting to be used again.
    duties: Vec<Duty>,
    /// By node, its slot.
    homes: Vec<u32>,
    /// By class, the vehicles not in use. Negative only in the middle of a move.
    spare: Vec<isize>,
    total: Evaluation,
    /// The stops on no duty as of the last commit. Whoever changes that keeps this true.
    pub unassigned: Vec<Node>,
    journal: Journal,
}

#[derive(Default)]
struct Journal {
    slots: Vec<Slot>,
    /// What `slots` held, followed by spare buffers.
    saved: Vec<Duty>,
    total: Evaluation,
}

impl<'p> State<'p> {
    /// Route `i` of the solution takes slot `i`.
    pub fn new(evaluator: Evaluator<'p>, solution: &Solution) -> Self {
        let problem = evaluator.problem;
        let mut state = Self {
            evaluator,
            duties: Vec::new(),
            homes: vec![NOWHERE; problem.stop_count() + 1],
            spare: problem.classes().map(|class| problem[class].count as isize).collect(),
            total: Evaluation::default(),
            unassigned: Vec::new(),
            journal: Journal::default(),
        };
        state.reset(solution);
        state
    }

    pub fn reset(&mut self, solution: &Solution) {
        for slot in 0..self.duties.len() {
            self.move_out(slot);
        }
        self.duties = solution.routes.iter().map(|route| self.evaluator.duty(route)).collect();
        for slot in 0..self.duties.len() {
            self.move_in(slot);
        }
        self.total = self.duties.iter().map(Duty::evaluation).sum();
        self.unassigned = solution.unassigned(self.evaluator.problem);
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
    pub fn has_spare(&self, class: ClassId) -> bool {
        self.spare[class.0] > 0
    }

    /// The vehicles of `class` that no duty has.
    #[inline]
    pub fn spare(&self, class: ClassId) -> isize {
        self.spare[class.0]
    }

    pub fn total(&self) -> Evaluation {
        self.total
    }

    /// Cost and charges.
    pub fn charged(&self) -> Money {
        self.evaluator.penalties.of(self.total)
    }

    /// Cost and charges added since the last commit.
    #[inline]
    pub fn added(&self) -> Money {
        self.evaluator.penalties.of(self.total - self.journal.total)
    }

    /// The slots edited since the last commit.
    pub fn touched(&self) -> &[Slot] {
        &self.journal.slots
    }

    /// Whether a touched duty now costs something else: cheaper than comparing its visits.
    pub fn has_changed(&self, nth_touched: usize) -> bool {
        self.duties[self.journal.slots[nth_touched]].evaluation() != self.journal.saved[nth_touched].evaluation()
    }

    pub fn objective(&self) -> Objective {
        Objective { unassigned: Unassigned::of(self.evaluator.problem, &self.unassigned), cost: self.total.cost }
    }

    pub fn scored(&self) -> ScoredSolution {
        let routes = self.duties.iter().filter(|duty| !duty.is_empty()).map(Duty::route).collect();
        ScoredSolution { solution: Solution { routes }, objective: self.objective() }
    }

    pub fn empty_slot(&mut self) -> Slot {
        self.duties.iter().position(Duty::is_empty).unwrap_or_else(|| {
            self.duties.push(Duty::empty(ClassId(0)));
            self.duties.len() - 1
        })
    }

    pub fn insert(&mut self, slot: Slot, stop: Node, placement: Placement) {
        self.edit(slot, |evaluator, duty, _| evaluator.insert(duty, stop, placement));
        self.homes[stop.index()] = slot as u32;
    }

    /// Starts a duty for `stop`.
    pub fn open(&mut self, class: ClassId, stop: Node) -> Slot {
        let slot = self.empty_slot();
        self.rewrite(slot, class, &[DEPOT, stop, DEPOT]);
        slot
    }

    pub fn change_class(&mut self, slot: Slot, class: ClassId) {
        self.edit(slot, |evaluator, duty, _| evaluator.change_class(duty, class));
    }

    /// Stops that the duty loses are homeless, unless another duty has taken them already.
    pub fn rewrite(&mut self, slot: Slot, class: ClassId, nodes: &[Node]) {
        self.edit(slot, |evaluator, duty, homes| {
            evict(homes, duty, slot);
            evaluator.rewrite(duty, class, nodes);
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
                journal.saved.push(Duty::empty(duty.class()));
            }
            journal.saved[journal.slots.len()].copy_from(duty);
            journal.slots.push(slot);
        }
        self.total -= duty.evaluation();
        self.spare[duty.class().0] += isize::from(!duty.is_empty());
        change(&mut self.evaluator, duty, &mut self.homes);
        self.total += duty.evaluation();
        self.spare[duty.class().0] -= isize::from(!duty.is_empty());
    }

    pub fn commit(&mut self) {
        self.journal.slots.clear();
        self.journal.total = self.total;
    }

    /// An offer can be an estimate, so what it led to is checked.
    pub fn commit_if_feasible(&mut self) -> bool {
        let feasible = self.total.is_feasible();
        if feasible {
            self.commit()
        } else {
            self.roll_back()
        }
        feasible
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
        self.spare[duty.class().0] += isize::from(!duty.is_empty());
        evict(&mut self.homes, duty, slot);
    }

    fn move_in(&mut self, slot: Slot) {
        let duty = &self.duties[slot];
        self.spare[duty.class().0] -= isize::from(!duty.is_empty());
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
