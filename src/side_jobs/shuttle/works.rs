//! A shuttle problem, and the ways to solve it.

use crate::model::ShuttleObjective;
use crate::travel::Distances;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Anneal the cheapest transport flow into circuits
    #[default]
    #[value(alias = "auto")]
    Flow,
    /// Henderson's annealing
    Annealing,
    /// Lim, Rodrigues and Zhang's annealing with embedded tabu search
    TabuAnnealing,
}

pub struct Works {
    pub distances: Distances,
    /// By site; negative for a deficit. They add up to nothing.
    pub loads: Vec<i32>,
    pub vehicles: usize,
    pub objective: ShuttleObjective,
}

/// Sites, where a vehicle loads and unloads by turns. It then returns to the first.
pub type Circuit = Vec<usize>;

impl Works {
    /// The sites with a surplus, or with a deficit.
    pub(super) fn sites(&self, with_surplus: bool) -> impl Iterator<Item = usize> {
        (0..self.loads.len()).filter(move |&site| self.loads[site] != 0 && (self.loads[site] > 0) == with_surplus)
    }
}
