//! Cut and fill (Lim, Rodrigues and Zhang): full loads from sites with a surplus to sites with a deficit.
//!
//! The default search starts from the cheapest transport `flow`, and anneals the `web` of legs while
//! keeping it in one piece. `circuits` holds each vehicle's visits, for the makespan and the paper's methods.

mod circuits;
mod classic;
mod flow;
mod makespan;
mod web;
mod works;

#[cfg(test)]
mod tests;

pub use works::{Method, Works};

use crate::metaheuristic::{Budget, Meter, Random, multi_start};
use crate::model::ShuttleObjective;
use crate::side_jobs::params::shuttle as params;
use crate::travel::Length;
use circuits::Circuits;
use web::Web;
use works::Circuit;

pub struct Shuttled {
    /// One for each vehicle used.
    pub circuits: Vec<Circuit>,
    /// No plan has less total distance. `None` if there was no time to work it out.
    pub bound: Option<Length>,
}

impl Works {
    pub fn solve(&self, method: Method, budget: &Budget) -> Shuttled {
        let early = budget.first(params::FLOW_SHARE);
        let (legs, bound) = flow::cheapest(self, &|| !early.is_spent());
        let score = |circuits: &Vec<Circuit>| Circuits::new(self, circuits.clone()).score();
        let circuits = match method {
            _ if legs.is_empty() => Vec::new(),
            Method::Flow if self.objective == ShuttleObjective::Makespan && self.vehicles > 1 => {
                let (start, budget_left) = (Web::joined(self, legs, 1), budget.first(params::TOUR_SHARE));
                let tour =
                    multi_start(&budget_left, |web: &Web| web.length.0, |meter, rng| start.annealed(bound, meter, rng));
                multi_start(budget, score, |meter, rng| makespan::search(&tour, meter, rng))
            }
            Method::Flow => {
                let start = Web::joined(self, legs, self.vehicles);
                let anneal = |meter: &Meter, rng: &mut Random| start.annealed(bound, meter, rng).circuits(rng);
                self.shared_out(multi_start(budget, score, anneal))
            }
            _ => multi_start(budget, score, |meter, rng| classic::search(self, method, meter, rng)),
        };
        Shuttled { circuits, bound }
    }

    /// Gives idle vehicles work wherever that costs nothing: a circuit that passes a site twice is two circuits.
    fn shared_out(&self, mut circuits: Vec<Circuit>) -> Vec<Circuit> {
        while circuits.len() < self.vehicles {
            let loops = circuits.iter().enumerate().flat_map(|(index, visits)| {
                let mut first_seen = vec![None; self.loads.len()];
                let repeats = visits
                    .iter()
                    .enumerate()
                    .map(move |(again, &site)| (*first_seen[site].get_or_insert(again), again));
                repeats.map(move |(first, again)| {
                    ((again - first).min(visits.len() - (again - first)), index, first..again)
                })
            });
            let Some((1.., index, inner)) = loops.max_by_key(|&(shorter, ..)| shorter) else { break };
            let offset = inner.start % 2;
            let mut split: Circuit = circuits[index].drain(inner).collect();
            split.rotate_left(offset);
            circuits.push(split);
        }
        circuits
    }
}
