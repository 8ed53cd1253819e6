//! One cooling: rebuild steps at a falling temperature, with a tabu search embedded
//! (after Lim, Rodrigues and Zhang).

pub mod penalty_manager;
pub mod route_pool;

use itertools::Itertools;

use super::Context;
use super::memetic::child::Child;
use super::ruin_recreate::{RuinRecreate, Threshold};
use super::settings::Feature;
use super::state::instance::Instance;
use super::state::{ScoredSolution, State};
use super::tabu::TabuSearch;
use crate::metaheuristic::{Cooling, Random, acceptance_threshold};
use crate::model::Money;
use crate::routing::{Evaluator, Penalties, Solution};
use penalty_manager::{PenaltyManager, Scale};
use route_pool::{EliteTrips, RoutePool};

/// Rebuild steps between looks at the clock and the prices.
const BATCH: u64 = 64;
/// Batches spent at the end on becoming feasible again.
const MENDING_BATCHES: usize = 30;
/// Duties are remembered from solutions within this share of the cooling's best.
const WORTH_REMEMBERING: f64 = 0.01;
/// The steps of a batch that begin with an iteration of the tabu search.
const LEAPS: u64 = 2;
/// A leap may go this many mean legs uphill, on top of its step's allowance.
const HIGHEST_LEAP: f64 = 3.0;
/// In choosing a leap, one stop of overload or one leg of delay is charged this many mean legs.
const LEAP_CHARGE: f64 = 1.5;
/// A child is healed at the stops that it lacks and this many around each, in so many steps for each.
const WOUND_WIDTH: usize = 4;
const HEALING_STEPS: usize = 15;
/// As a multiple of the final temperature.
const HEALING_HEAT: f64 = 5.0;
/// A child is given up this far through its healing if it is behind its parent by so many mean legs,
/// times the root of the stops being healed.
const TRIAGE: f64 = 0.4;
const HOPELESS: f64 = 0.6;

pub struct Annealer<'a, 'p> {
    context: &'a Context<'a>,
    instance: &'a Instance<'p>,
    scale: Scale,
    operator: RuinRecreate<'a, 'p>,
    tabu: TabuSearch,
    /// `None` while no rule may bend.
    pub manager: Option<PenaltyManager>,
    pub memory: Option<&'a mut RoutePool>,
    /// The best feasible solution so far.
    pub best: ScoredSolution,
    /// Duties are judged worth remembering against this cost, if not against the best.
    rival: Option<Money>,
}

impl<'a, 'p> Annealer<'a, 'p> {
    /// `start` must be feasible.
    pub fn new(
        context: &'a Context,
        instance: &'a Instance<'p>,
        scale: Scale,
        remembered: &'a EliteTrips,
        start: &Solution,
        rng: Random,
    ) -> Self {
        let state = State::new(Evaluator::new(instance.problem), start);
        Self {
            context,
            instance,
            scale,
            best: state.scored(),
            operator: RuinRecreate::new(state, instance, context.settings, remembered, rng),
            tabu: TabuSearch::default(),
            manager: None,
            memory: None,
            rival: None,
        }
    }

    /// Where the cooling stands, if that is feasible, else its best.
    pub fn present(&self) -> ScoredSolution {
        let state = &self.operator.state;
        let is_fit = state.total().is_feasible() && state.objective().unassigned <= self.best.objective.unassigned;
        if is_fit { state.scored() } else { self.best.clone() }
    }

    /// From here on the best is this cooling's own, not the solution that it started from.
    pub fn forget_best(&mut self) {
        self.best = self.present();
    }

    /// Cools. Rules bend at the prices of `manager`, except while orders are left that might fit.
    pub fn cool(&mut self, cooling: Cooling, manager: Option<PenaltyManager>) {
        if let Some(manager) = manager
            && self.operator.leaves_orders()
        {
            // A tight fleet is filled more surely by overloading it and raising the prices.
            let length = cooling.until - cooling.from;
            self.run(cooling, cooling.from + 0.05 * length, None);
            if self.operator.leaves_orders() {
                self.operator.admit_by_force(manager.penalties);
                self.run(cooling, cooling.from + 0.25 * length, Some(manager));
                self.operator.state.reset(&self.present().solution);
            }
        }
        let manager = self.manager.or(manager).filter(|_| !self.operator.leaves_orders());
        self.run(cooling, cooling.until, manager);
    }

    /// Completes `child`, which must be the start, and cools briefly where it was disturbed, hoping to beat `rival`.
    pub fn heal(&mut self, child: Child, rival: Money, manager: Option<PenaltyManager>) {
        let lacking = self.operator.state.unassigned.iter();
        let around = lacking.flat_map(|&stop| self.instance.around(stop).iter().take(WOUND_WIDTH).copied());
        let wound: Vec<_> = around.chain(child.disturbed).sorted_unstable().dedup().collect();
        (self.manager, self.rival) = (manager, Some(rival));
        self.operator.favourite = child.favourite;
        match manager {
            Some(manager) => self.operator.admit_by_force(manager.penalties),
            None => self.operator.admit_what_fits(),
        }
        self.operator.favourite = None;
        self.accept();

        let batches = (HEALING_STEPS * wound.len()).div_ceil(BATCH as usize).max(1);
        let hopeless = rival + self.scale.leg_cost * (HOPELESS * (wound.len() as f64).sqrt());
        let cold = self.context.settings.cold;
        let cooling = Cooling::throughout(HEALING_HEAT * cold, cold);
        self.operator.focus = wound;
        for batch in (0..batches).take_while(|_| !self.context.meter.is_spent()) {
            self.batch(cooling.temperature(batch as f64 / batches as f64));
            let is_triage = manager.is_some() && batch == (TRIAGE * batches as f64) as usize;
            if is_triage && self.operator.state.charged() > hopeless {
                return;
            }
        }
        self.become_legal(cold);
    }

    fn run(&mut self, cooling: Cooling, until: f64, manager: Option<PenaltyManager>) {
        self.manager = manager;
        loop {
            let progress = self.context.meter.progress();
            if progress >= until {
                break;
            }
            self.batch(cooling.temperature(progress));
        }
        self.become_legal(cooling.temperature(until));
    }

    fn become_legal(&mut self, temperature: f64) {
        for _ in 0..MENDING_BATCHES {
            if self.operator.state.total().is_feasible() || self.context.meter.is_spent() {
                break;
            }
            self.manager = self.manager.map(PenaltyManager::raised);
            self.batch(temperature);
        }
    }

    fn batch(&mut self, temperature: f64) {
        self.operator.state.evaluator.penalties = self.manager.map_or(Penalties::STRICT, |manager| manager.penalties);
        let leaps = if self.context.settings.uses(Feature::Tabu) { LEAPS } else { 0 };
        for step in 0..BATCH {
            let acceptance_threshold =
                Threshold::at(acceptance_threshold(temperature, &mut self.operator.rng), self.scale);
            let accepted =
                if step < leaps { self.leap(acceptance_threshold) } else { self.operator.step(acceptance_threshold) };
            if accepted {
                self.accept();
            } else {
                self.operator.state.roll_back();
            }
            if let Some(manager) = &mut self.manager {
                manager.observe(self.operator.state.total());
            }
        }
        if let Some(manager) = &mut self.manager {
            manager.adjust(self.context.settings.feasible_shares);
        }
        self.context.meter.count(BATCH);
        self.context.effort.add_tabu(&mut self.tabu);
    }

    /// A step that begins with an iteration of the tabu search.
    fn leap(&mut self, acceptance_threshold: Threshold) -> bool {
        let Self { instance, scale, operator, tabu, .. } = self;
        let (centre, limit) = (operator.any_seed(), acceptance_threshold.cost + scale.leg_cost * HIGHEST_LEAP);
        let lenient = scale.penalties(LEAP_CHARGE);
        let Some(leap) = tabu.leap(&mut operator.state, instance, centre, lenient, limit, &mut operator.rng) else {
            return false;
        };
        let accepted = operator.step_after_move(leap.at, acceptance_threshold);
        let stops = if operator.focus.is_empty() { instance.problem.stop_count() } else { operator.focus.len() };
        tabu.learn(&leap, accepted.then(|| operator.state.added()), stops, &mut operator.rng);
        accepted
    }

    fn accept(&mut self) {
        let state = &mut self.operator.state;
        let charged = state.charged();
        if let Some(memory) = &mut self.memory
            && charged < self.rival.unwrap_or(self.best.objective.cost) * (1.0 + WORTH_REMEMBERING)
        {
            let changed = (0..state.touched().len()).filter(|&nth| state.has_changed(nth));
            changed.for_each(|nth| memory.note(&state.duties()[state.touched()[nth]], charged));
        }
        state.commit();
        if state.total().is_feasible() && state.objective().beats(&self.best.objective) {
            self.best = state.scored();
        }
    }
}
