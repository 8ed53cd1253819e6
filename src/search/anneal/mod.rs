//! One cooling: each `batch` has steps of ruin and recreate, a few of which begin with a tabu move (after Lim,
//! Rodrigues and Zhang), and runs of small exchanges and of ejection chains, all at a falling temperature.
//!
//! Capacity and time are relaxed, at penalties that the `penalty_manager` adjusts, and `overload_weights` for each
//! duty. The duties of good solutions go into the `route_pool`.

mod batch;
mod overload_weights;
pub mod penalty_manager;
pub mod route_pool;

use itertools::Itertools;

use super::chain::Chains;
use super::context::Context;
use super::exchange::Exchanges;
use super::ruin_recreate::elite_trips::EliteTrips;
use super::ruin_recreate::{FleetPolicy, RuinRecreate};
use super::state::cursor::Cursor;
use super::state::instance::Instance;
use super::state::places::Places;
use super::state::scored::ScoredSolution;
use super::tabu::TabuSearch;
use crate::metaheuristic::{Cooling, Random};
use crate::model::Money;
use crate::routing::{Node, Scale, Solution};
use crate::search::params::anneal as params;
use crate::search::params::prizes;
use overload_weights::OverloadWeights;
use penalty_manager::PenaltyManager;
use route_pool::RoutePool;

pub struct Annealer<'a, 'p> {
    context: &'a Context<'a>,
    instance: &'a Instance<'p>,
    scale: Scale,
    operator: RuinRecreate<'a, 'p>,
    tabu: TabuSearch,
    exchanges: Exchanges,
    chains: Chains,
    /// For those two: where the stops stand, and whose turn it is.
    places: Places,
    cursor: Cursor,
    weights: OverloadWeights,
    /// `None` while no rule is relaxed.
    manager: Option<PenaltyManager>,
    pool: Option<&'a mut RoutePool>,
    /// The best feasible solution so far.
    best: ScoredSolution,
}

/// What an annealer ends with.
pub struct Annealed {
    pub best: ScoredSolution,
    /// `None` if it ended under strict penalties.
    pub manager: Option<PenaltyManager>,
}

/// Narrows a cooling to the part of a child that differs from its parent.
#[derive(Clone, Copy)]
struct Focus<'f> {
    /// Steps begin from these stops.
    stops: &'f [Node],
    /// Duties are worth pooling if their solution is near this cost, whatever the best so far.
    parent_cost: Money,
}

impl<'a, 'p> Annealer<'a, 'p> {
    /// `start` must be feasible. `seeds` gives it a generator of its own.
    pub fn new(
        context: &'a Context,
        instance: &'a Instance<'p>,
        scale: Scale,
        start: &Solution,
        seeds: &mut Random,
    ) -> Self {
        let operator = RuinRecreate::new(instance, context.settings, start, seeds);
        Self {
            context,
            instance,
            scale,
            best: operator.state.scored(),
            operator,
            tabu: TabuSearch::default(),
            exchanges: Exchanges::default(),
            chains: Chains::default(),
            places: Places::default(),
            cursor: Cursor::default(),
            weights: OverloadWeights::default(),
            manager: None,
            pool: None,
        }
    }

    /// Has it draw on `elite_trips`, and add to `pool`.
    pub fn with_memory(self, elite_trips: &'a EliteTrips, pool: &'a mut RoutePool) -> Self {
        Self { operator: self.operator.with_elite_trips(elite_trips), pool: Some(pool), ..self }
    }

    pub fn finish(self) -> Annealed {
        Annealed { best: self.best.settled(self.instance.problem), manager: self.manager }
    }

    /// Where the cooling stands, if that is feasible and leaves no more unassigned than its best. Else its best.
    pub fn present(&self) -> ScoredSolution {
        let state = &self.operator.state;
        let is_fit = state.total().is_feasible() && state.objective().unassigned <= self.best.objective.unassigned;
        if is_fit { state.scored() } else { self.best.clone() }
    }

    /// From here on the best is this cooling's own, not the solution that it started from.
    pub fn forget_best(&mut self) {
        self.best = self.present();
    }

    /// Cools. With a `manager` rules are relaxed, except while a few stops are unassigned that might fit.
    pub fn cool(&mut self, cooling: Cooling, manager: Option<PenaltyManager>) {
        if let Some(manager) = manager
            && self.operator.leaves_possible_stops()
        {
            if !self.instance.is_hopeless(self.operator.state.unassigned()) {
                self.try_to_complete(cooling, manager);
            }
            if self.operator.offer_prizes(self.scale) {
                self.run(cooling, cooling.moment(prizes::UNTIL), Some(manager));
                self.end_prizes();
            }
        }
        let manager = self.manager.or(manager).filter(|_| !self.operator.leaves_servable_stops());
        self.run(cooling, cooling.until, manager);
    }

    fn try_to_complete(&mut self, cooling: Cooling, manager: PenaltyManager) {
        self.run(cooling, cooling.moment(params::STRICT_UNTIL), None);
        if self.operator.leaves_servable_stops() {
            // A tight fleet is filled more surely by overloading it and raising the penalties.
            self.operator.insert_by_force(manager.penalties(), FleetPolicy::ChangeClasses);
            self.run(cooling, cooling.moment(params::FORCED_UNTIL), Some(manager));
            self.operator.state.reset(&self.present().solution);
        }
    }

    /// Completes the start, a child of a solution that costs `parent_cost`, and cools briefly around its
    /// missing and its `changed` stops. Those are forced in only if the parent `is_complete`.
    pub fn repair(
        &mut self,
        changed: &[Node],
        policy: FleetPolicy,
        parent_cost: Money,
        is_complete: bool,
        manager: Option<PenaltyManager>,
    ) {
        let around = |&stop: &Node| self.instance.neighbours.around(stop).iter().take(params::REPAIR_WIDTH);
        let near_missing = self.operator.state.unassigned().iter().flat_map(around);
        let affected = near_missing.chain(changed).copied().sorted_unstable().dedup().collect_vec();
        let focus = Some(Focus { stops: &affected, parent_cost });
        let forced = manager.filter(|_| is_complete);
        match forced {
            Some(manager) => self.operator.insert_by_force(manager.penalties(), policy),
            None => self.operator.insert_what_fits(policy),
        }
        let is_for_prizes = manager.is_some() && !is_complete && self.operator.offer_prizes(self.scale);
        self.manager = manager.filter(|_| is_complete || is_for_prizes);
        self.accept(focus);

        let batches = (params::REPAIR_STEPS * affected.len()).div_ceil(params::BATCH as usize).max(1);
        let give_up_at = forced.map(|_| (params::GIVE_UP_AT * batches as f64) as usize);
        let give_up_above = parent_cost + self.scale.leg_cost * (params::GIVE_UP_GAP * (affected.len() as f64).sqrt());
        let cold = self.context.settings.cold;
        let cooling = Cooling::throughout(params::REPAIR_HEAT * cold, cold);
        for batch in (0..batches).take_while(|_| !self.context.meter.is_spent()) {
            self.batch(cooling.temperature(batch as f64 / batches as f64), focus);
            if Some(batch) == give_up_at && self.operator.state.penalised_cost() > give_up_above {
                return;
            }
        }
        self.become_feasible(cold, focus);
        if is_for_prizes {
            self.end_prizes();
        }
    }

    /// A stop that was not worth its price may fit all the same.
    fn end_prizes(&mut self) {
        self.operator.withdraw_prizes();
        if !self.operator.state.total().is_feasible() {
            self.operator.state.reset(&self.best.solution);
        }
        self.operator.insert_what_fits(FleetPolicy::KeepClasses);
        self.accept(None);
    }

    fn run(&mut self, cooling: Cooling, until: f64, manager: Option<PenaltyManager>) {
        self.manager = manager;
        while let progress = self.context.meter.progress()
            && progress < until
        {
            self.batch(cooling.temperature(progress), None);
        }
        self.become_feasible(cooling.temperature(until), None);
    }

    fn become_feasible(&mut self, temperature: f64, focus: Option<Focus>) {
        for _ in 0..params::FEASIBILITY_BATCHES {
            if self.operator.state.total().is_feasible() || self.context.meter.is_spent() {
                break;
            }
            if let Some(manager) = &mut self.manager {
                manager.boost();
            }
            self.batch(temperature, focus);
        }
    }
}
