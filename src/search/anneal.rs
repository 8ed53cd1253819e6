//! One cooling: rebuild steps at a falling temperature, with a tabu search between temperature steps
//! (the arrangement of Lim, Rodrigues and Zhang).

use super::memory::{Memory, Trips};
use super::pricing::{Pricing, Scale};
use super::rebuild::{Allowance, Rebuilder};
use super::solution::{Found, Solution};
use super::tabu::TabuSearch;
use super::terrain::Terrain;
use super::{Context, Feature, Random, allowance, any_stop};
use crate::routing::{Evaluator, Prices, Roster};

/// Rebuild steps between looks at the clock and the prices.
const BATCH: u64 = 64;
/// Batches at each temperature step.
const BATCHES_BEFORE_TABU: u64 = 40;
/// Above this temperature, the annealing would at once undo what tabu search gained.
const TABU_BELOW: f64 = 0.3;
/// Batches spent at the end on becoming legal again.
const MENDING_BATCHES: usize = 30;
/// Duties are remembered from solutions within this share of the cooling's best.
const WORTH_REMEMBERING: f64 = 0.01;

/// A stretch of the budget, and the temperatures at its ends as multiples of the mean leg's cost.
#[derive(Clone, Copy, Debug)]
pub struct Cooling {
    pub from: f64,
    pub until: f64,
    pub hot: f64,
    pub cold: f64,
}

impl Cooling {
    pub fn temperature(&self, progress: f64) -> f64 {
        let share = ((progress - self.from) / (self.until - self.from)).clamp(0.0, 1.0);
        self.hot * (self.cold / self.hot).powf(share)
    }

    /// The same fall of temperature, between two moments of it.
    pub fn between(&self, from: f64, until: f64) -> Self {
        Self { from, until, hot: self.temperature(from), cold: self.temperature(until) }
    }
}

pub struct Annealer<'a, 'p> {
    context: &'a Context<'a>,
    terrain: &'a Terrain<'p>,
    scale: Scale,
    rebuilder: Rebuilder<'a, 'p>,
    tabu: TabuSearch,
    /// `None` while no rule may bend.
    pub pricing: Option<Pricing>,
    pub memory: Option<Memory>,
    /// The best legal solution so far.
    pub best: Found,
    batches: u64,
}

impl<'a, 'p> Annealer<'a, 'p> {
    /// `start` must be legal.
    pub fn new(
        context: &'a Context,
        terrain: &'a Terrain<'p>,
        scale: Scale,
        remembered: &'a Trips,
        start: &Roster,
        rng: Random,
    ) -> Self {
        let solution = Solution::new(Evaluator::new(terrain.problem), start);
        Self {
            context,
            terrain,
            scale,
            best: solution.found(),
            rebuilder: Rebuilder::new(solution, terrain, context.settings, remembered, rng),
            tabu: TabuSearch::default(),
            pricing: None,
            memory: None,
            batches: 0,
        }
    }

    /// Where the cooling stands, if that is legal, else its best.
    pub fn present(&self) -> Found {
        let solution = &self.rebuilder.solution;
        let is_fit = solution.total().is_legal() && solution.standing().shortfall <= self.best.standing.shortfall;
        if is_fit { solution.found() } else { self.best.clone() }
    }

    /// From here on the best is this cooling's own, not the solution that it started from.
    pub fn forget_best(&mut self) {
        self.best = self.present();
    }

    /// Cools. Rules bend at the prices of `pricing`, except while orders are left that might fit.
    pub fn cool(&mut self, cooling: Cooling, pricing: Option<Pricing>) {
        if let Some(pricing) = pricing
            && self.rebuilder.leaves_orders()
        {
            // A tight fleet is filled more surely by overloading it and raising the prices.
            let length = cooling.until - cooling.from;
            self.run(cooling, cooling.from + 0.05 * length, None);
            if self.rebuilder.leaves_orders() {
                self.rebuilder.solution.evaluator.prices = pricing.prices;
                self.rebuilder.admit_by_force();
                self.run(cooling, cooling.from + 0.25 * length, Some(pricing));
                self.rebuilder.solution.reset(&self.present().roster);
            }
        }
        let pricing = self.pricing.or(pricing).filter(|_| !self.rebuilder.leaves_orders());
        self.run(cooling, cooling.until, pricing);
        self.context.effort.add_tabu(std::mem::take(&mut self.tabu));
    }

    fn run(&mut self, cooling: Cooling, until: f64, pricing: Option<Pricing>) {
        self.pricing = pricing;
        loop {
            let progress = self.context.meter.progress();
            if progress >= until {
                break;
            }
            self.batch(cooling.temperature(progress));
            self.batches += 1;
            if self.batches.is_multiple_of(BATCHES_BEFORE_TABU)
                && cooling.temperature(progress) < TABU_BELOW
                && self.context.settings.uses(Feature::Tabu)
            {
                self.search_tabu();
            }
        }
        for _ in 0..MENDING_BATCHES {
            if self.rebuilder.solution.total().is_legal() || self.context.meter.is_spent() {
                break;
            }
            self.pricing = self.pricing.map(Pricing::raised);
            self.batch(cooling.temperature(until));
        }
    }

    fn batch(&mut self, temperature: f64) {
        self.rebuilder.solution.evaluator.prices = self.pricing.map_or(Prices::STRICT, |pricing| pricing.prices);
        for _ in 0..BATCH {
            let heat = allowance(temperature, &mut self.rebuilder.rng);
            if self.rebuilder.step(Allowance::at(heat, self.scale)) {
                self.accept();
            } else {
                self.rebuilder.solution.roll_back();
            }
            if let Some(pricing) = &mut self.pricing {
                pricing.observe(self.rebuilder.solution.total());
            }
        }
        if let Some(pricing) = &mut self.pricing {
            pricing.adjust(self.context.settings.legal_shares);
        }
        self.context.meter.count(BATCH);
    }

    fn search_tabu(&mut self) {
        let Rebuilder { solution, rng, .. } = &mut self.rebuilder;
        if self.tabu.improve(solution, self.terrain, any_stop(self.terrain.problem, rng), rng) {
            self.accept();
        }
    }

    fn accept(&mut self) {
        let solution = &mut self.rebuilder.solution;
        let charged = solution.evaluator.prices.of(solution.total());
        if let Some(memory) = &mut self.memory
            && charged < self.best.standing.cost * (1.0 + WORTH_REMEMBERING)
        {
            let changed = (0..solution.touched().len()).filter(|&nth| solution.has_changed(nth));
            changed.for_each(|nth| memory.note(&solution.duties()[solution.touched()[nth]], charged));
        }
        solution.commit();
        if solution.total().is_legal() && solution.standing().beats(&self.best.standing) {
            self.best = solution.found();
        }
    }
}
