//! The ways to search, by the names that a depot gives in its config and flags.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Deserialize, Serialize, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Strategy {
    /// What the depot's history says suits the day; without one, `tabu`
    #[default]
    Auto,
    /// Clustering, insertion, then ruin and recreate under annealing, with tabu moves
    Tabu,
    /// Clustering and insertion only
    Insertion,
    /// Clarke and Wright's savings
    Savings,
    /// Savings, then λ-interchange down to a local optimum
    Descent,
    /// Osman's annealing with resets
    OsmanAnnealing,
    /// Osman's tabu search
    OsmanTabu,
    /// Sigauke's annealing, from nearest neighbours within clusters
    Sigauke,
    /// Joubert's tabu search with an adaptive memory of tours
    AdaptiveMemory,
    /// Joubert's genetic algorithm
    Genetic,
}

impl Strategy {
    pub fn name(self) -> &'static str {
        self.into()
    }
}
