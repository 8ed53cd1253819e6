//! Osman's tabu search over 1-interchanges. For some iterations, two stops may not both return to the duties that they left.

use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;

use super::ClassicSearch;
use super::interchange::{Exchange, PairCache};
use crate::model::Money;
use crate::search::params::osman as params;
use crate::search::settings::Selection;

/// What his regressions take from a problem.
#[derive(Clone, Copy)]
pub struct Size {
    /// Stops times duties.
    pub product: f64,
    /// The share of the vehicles' room that is used.
    pub tightness: f64,
}

impl Size {
    /// Equations 4 and 5.
    pub fn tenure(self, selection: Selection) -> f64 {
        match selection {
            Selection::First => 8.0 + (0.078 - 0.067 * self.tightness) * self.product,
            Selection::Best => (9.6 * self.product.ln() - 40.0).max(7.0),
        }
    }

    /// Equation 6: the iterations to go on for after the last new best.
    pub fn patience(self) -> f64 {
        340.0 + 0.000_353 * self.tightness * self.product.powi(2)
    }
}

impl ClassicSearch<'_, '_> {
    pub(super) fn search_tabu(&mut self) {
        while !self.is_over() && self.run_tabu() {
            // Going back to the best would mostly repeat the run that left it.
            self.resume(&self.state.solution());
        }
    }

    fn size(&self) -> Size {
        let (problem, duties) = (self.instance.problem, self.state.duties());
        let in_use = duties.iter().filter(|duty| !duty.is_empty()).count();
        Size { product: (problem.stop_count() * in_use.max(1)) as f64, tightness: problem.utilisation(duties) }
    }

    /// Returns whether there was any move to make.
    fn run_tabu(&mut self) -> bool {
        let (size, mut cache, mut left_at) = (self.size(), PairCache::default(), FxHashMap::default());
        let (usual, mut factors) = (size.tenure(self.context.settings.selection), Vec::new());
        let patience = size.patience();
        let (mut iteration, mut last_best, mut tenure, mut tenure_ends) = (0.0, 0.0, 0.0, 0.0);
        let mut lowest = self.state.total().cost;
        while iteration - last_best <= patience {
            if iteration >= tenure_ends {
                if factors.is_empty() {
                    factors = params::TENURE_FACTORS.to_vec();
                    factors.shuffle(&mut self.rng);
                }
                tenure = usual * factors.pop().unwrap_or(1.0);
                tenure_ends = iteration + params::TENURES_PER_FACTOR * tenure;
            }
            let is_tabu = |Exchange { slots, given, .. }: &Exchange| {
                let mut arrivals = (0..2).flat_map(|side| given[side].iter().map(move |&stop| (stop, slots[1 - side])));
                arrivals.all(|arrival| left_at.get(&arrival).is_some_and(|&then| iteration - then < tenure))
            };
            let aspiration = self.best.objective.cost - self.state.total().cost - Money::NOISE;
            let Some(exchange) = self.select(&mut cache, is_tabu, aspiration) else { break };
            if !self.make(&exchange) {
                cache.discard(&exchange);
                continue;
            }
            cache.forget(exchange.slots);
            iteration += 1.0;
            for (given, slot) in exchange.given.iter().zip(exchange.slots) {
                left_at.extend(given.iter().map(|&stop| ((stop, slot), iteration)));
            }
            self.note_if_best();
            if self.state.total().cost < lowest - Money::NOISE {
                (lowest, last_best) = (self.state.total().cost, iteration);
            }
        }
        iteration > 0.0
    }
}
