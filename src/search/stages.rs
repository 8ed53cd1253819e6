//! What a search did, as `summary.json` tells it. These names are stored, and stay.

use std::time::Instant;

use serde::Serialize;

use super::construct::sequential::FleetTerm;
use crate::model::Money;

#[derive(Clone, Debug, Serialize)]
pub struct Stage {
    #[serde(flatten)]
    pub work: Work,
    pub seconds: f64,
}

impl Stage {
    /// Runs a stage and adds it to `stages`.
    pub(super) fn timed<T>(stages: &mut Vec<Self>, run: impl FnOnce() -> (T, Work)) -> T {
        let began = Instant::now();
        let (result, work) = run();
        stages.push(Self { work, seconds: began.elapsed().as_micros() as f64 / 1e6 });
        result
    }
}

/// A stage's name and result.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "name", rename_all = "lowercase")]
pub enum Work {
    Cluster {
        clusters: usize,
        xie_beni: Option<f64>,
    },
    Insert {
        /// `None` if an earlier draft, savings, or inserting stop by stop gave the better start.
        fleet_term: Option<FleetTerm>,
        cost: Money,
        vehicles: usize,
    },
    /// A late revision.
    Amend {
        cost: Money,
        steps: u64,
    },
    Tabu {
        cost: Money,
        steps: u64,
        /// Before the closing tabu search.
        annealed_cost: Money,
        coolings: u64,
        tabu_iterations: u64,
        tabu_gains: u64,
        recombinations: u64,
        /// How often other stops for a customer's goods gave a better solution.
        regroupings: u64,
    },
    #[serde(untagged)]
    Classic {
        name: &'static str,
        cost: Money,
        steps: u64,
    },
}

/// A new best solution.
#[derive(Clone, Copy, Debug)]
pub struct Milestone {
    pub seconds: f64,
    pub cost: Money,
}
