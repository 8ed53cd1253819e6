//! One cooling: rebuild steps at a falling temperature, with a tabu search embedded
//! (after Lim, Rodrigues and Zhang).

use itertools::Itertools;

use super::child::Child;
use super::memory::{Memory, Trips};
use super::pricing::{Pricing, Scale};
use super::rebuild::{Allowance, Rebuilder};
use super::solution::{Found, Solution};
use super::tabu::TabuSearch;
use super::terrain::Terrain;
use super::{Context, Feature, Random, allowance};
use crate::model::Money;
use crate::routing::{Evaluator, Prices, Roster};

/// Rebuild steps between looks at the clock and the prices.
const BATCH: u64 = 64;
/// Batches spent at the end on becoming legal again.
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
    pub memory: Option<&'a mut Memory>,
    /// The best legal solution so far.
    pub best: Found,
    /// Duties are judged worth remembering against this cost, if not against the best.
    rival: Option<Money>,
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
            rival: None,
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
                self.rebuilder.admit_by_force(pricing.prices);
                self.run(cooling, cooling.from + 0.25 * length, Some(pricing));
                self.rebuilder.solution.reset(&self.present().roster);
            }
        }
        let pricing = self.pricing.or(pricing).filter(|_| !self.rebuilder.leaves_orders());
        self.run(cooling, cooling.until, pricing);
    }

    /// Completes `child`, which must be the start, and cools briefly where it was disturbed, hoping to beat `rival`.
    pub fn heal(&mut self, child: Child, rival: Money, pricing: Option<Pricing>) {
        let lacking = self.rebuilder.solution.absent.iter();
        let around = lacking.flat_map(|&stop| self.terrain.around(stop).iter().take(WOUND_WIDTH).copied());
        let wound: Vec<_> = around.chain(child.disturbed).sorted_unstable().dedup().collect();
        (self.pricing, self.rival) = (pricing, Some(rival));
        self.rebuilder.favourite = child.favourite;
        match pricing {
            Some(pricing) => self.rebuilder.admit_by_force(pricing.prices),
            None => self.rebuilder.admit_what_fits(),
        }
        self.rebuilder.favourite = None;
        self.accept();

        let batches = (HEALING_STEPS * wound.len()).div_ceil(BATCH as usize).max(1);
        let hopeless = rival + self.scale.leg_cost * (HOPELESS * (wound.len() as f64).sqrt());
        let cold = self.context.settings.cold;
        let cooling = Cooling::throughout(HEALING_HEAT * cold, cold);
        self.rebuilder.focus = wound;
        for batch in (0..batches).take_while(|_| !self.context.meter.is_spent()) {
            self.batch(cooling.temperature(batch as f64 / batches as f64));
            let is_triage = pricing.is_some() && batch == (TRIAGE * batches as f64) as usize;
            if is_triage && self.rebuilder.solution.charged() > hopeless {
                return;
            }
        }
        self.become_legal(cold);
    }

    fn run(&mut self, cooling: Cooling, until: f64, pricing: Option<Pricing>) {
        self.pricing = pricing;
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
            if self.rebuilder.solution.total().is_legal() || self.context.meter.is_spent() {
                break;
            }
            self.pricing = self.pricing.map(Pricing::raised);
            self.batch(temperature);
        }
    }

    fn batch(&mut self, temperature: f64) {
        self.rebuilder.solution.evaluator.prices = self.pricing.map_or(Prices::STRICT, |pricing| pricing.prices);
        let leaps = if self.context.settings.uses(Feature::Tabu) { LEAPS } else { 0 };
        for step in 0..BATCH {
            let allowance = Allowance::at(allowance(temperature, &mut self.rebuilder.rng), self.scale);
            let accepted = if step < leaps { self.leap(allowance) } else { self.rebuilder.step(allowance) };
            if accepted {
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
        self.context.effort.add_tabu(&mut self.tabu);
    }

    /// A step that begins with an iteration of the tabu search.
    fn leap(&mut self, allowance: Allowance) -> bool {
        let Self { terrain, scale, rebuilder, tabu, .. } = self;
        let (centre, limit) = (rebuilder.any_seed(), allowance.cost + scale.leg_cost * HIGHEST_LEAP);
        let lenient = scale.prices(LEAP_CHARGE);
        let Some(leap) = tabu.leap(&mut rebuilder.solution, terrain, centre, lenient, limit, &mut rebuilder.rng) else {
            return false;
        };
        let accepted = rebuilder.step_after_move(leap.at, allowance);
        let stops = if rebuilder.focus.is_empty() { terrain.problem.stop_count() } else { rebuilder.focus.len() };
        tabu.learn(&leap, accepted.then(|| rebuilder.solution.added()), stops, &mut rebuilder.rng);
        accepted
    }

    fn accept(&mut self) {
        let solution = &mut self.rebuilder.solution;
        let charged = solution.charged();
        if let Some(memory) = &mut self.memory
            && charged < self.rival.unwrap_or(self.best.standing.cost) * (1.0 + WORTH_REMEMBERING)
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
