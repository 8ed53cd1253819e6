//! What a flag or the advisor may change about a search.

use crate::search::params::defaults as params;

/// A part of the default search that can be switched off, to measure what it adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Feature {
    /// Fuzzy clusters, in the first plan and in cutting up a large day
    Cluster,
    /// Sequential insertion; the first plan is then built stop by stop
    Insert,
    /// Tabu search, within the annealing and after it
    Tabu,
    /// The adaptive memory: a population of plans, and their duties and trips
    Memory,
    /// Revising which of a customer's goods share a stop, and where an order is cut
    Regroup,
    /// Small exchanges of stops between neighbouring trips
    Exchange,
    /// Ejection chains through several trips
    Chain,
}

/// Which improving λ-interchange is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Selection {
    First,
    Best,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub without: Vec<Feature>,
    /// Temperatures, as multiples of the mean leg's cost.
    pub hot: f64,
    pub warm: f64,
    pub cold: f64,
    /// Stops removed in a step, on average.
    pub removed: f64,
    pub longest_string: f64,
    /// The shares of steps that are runs of exchanges, and runs of ejection chains.
    pub exchange_rate: f64,
    pub chain_rate: f64,
    /// The share of steps that begin with a structural move.
    pub perturb_rate: f64,
    /// The share of steps in which duties may change their vehicle.
    pub class_change_rate: f64,
    /// The share of steps that begin by bringing back an elite trip.
    pub elite_trip_rate: f64,
    /// A day with more stops is cut into parts, unless there is ample time.
    pub largest_whole: usize,
    pub part_size: usize,
    /// For the papers' methods: the most stops that a duty gives in one exchange.
    pub lambda: u8,
    pub selection: Selection,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            without: Vec::new(),
            lambda: 1,
            selection: Selection::Best,
            hot: params::HOT,
            warm: params::WARM,
            cold: params::COLD,
            removed: params::REMOVED,
            longest_string: params::LONGEST_STRING,
            exchange_rate: params::EXCHANGE_RATE,
            chain_rate: params::CHAIN_RATE,
            perturb_rate: params::PERTURB_RATE,
            class_change_rate: params::CLASS_CHANGE_RATE,
            elite_trip_rate: params::ELITE_TRIP_RATE,
            largest_whole: params::LARGEST_WHOLE,
            part_size: params::PART_SIZE,
        }
    }
}

impl Settings {
    pub fn uses(&self, feature: Feature) -> bool {
        !self.without.contains(&feature)
    }
}
