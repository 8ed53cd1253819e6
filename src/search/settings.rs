//! The default search's dials. None depends on the name or family of a problem.

/// A part of the default search that can be switched off, to measure what it adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Feature {
    /// Fuzzy clusters, in the first plan and in cutting up a large day
    Cluster,
    /// Sequential insertion; the first plan is then built stop by stop
    Insert,
    /// Tabu search between temperature steps
    Tabu,
    /// The adaptive memory of duties and trips
    Memory,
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
    /// Stops removed by a rebuild step, on average.
    pub removed: f64,
    pub longest_string: f64,
    /// A stop is offered to the duties of this many nearest stops.
    pub near: usize,
    /// The share of steps that begin with a structural move.
    pub shake_rate: f64,
    /// The share of steps in which duties may change their vehicle.
    pub refit_rate: f64,
    /// The share of steps that begin by bringing back a remembered trip.
    pub graft_rate: f64,
    /// Prices settle where the search keeps within the hold, and within time, these shares of its steps.
    pub legal_shares: [f64; 2],
    /// A cooling on a small day lasts about this many steps for each stop.
    pub steps_per_stop: f64,
    /// A day with more stops is cut into parts.
    pub largest_whole: usize,
    pub part_size: usize,
    pub trust: f64,
    /// For the papers' methods: the most stops that a duty gives in one exchange.
    pub lambda: u8,
    pub selection: Selection,
}

pub fn tune(name: &str, default: f64) -> f64 {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            without: Vec::new(),
lambda: 1, trust: tune("TRUST", 1.0),
            selection: Selection::Best,
            hot: tune("HOT", 2.0),
            warm: tune("WARM", 0.3),
            cold: tune("COLD", 0.03),
            removed: tune("REMOVED", 12.0),
            longest_string: tune("STRING", 10.0),
            near: tune("NEAR", 45.0) as usize,
            shake_rate: tune("SHAKE", 0.015),
            refit_rate: tune("REFIT", 0.1),
            graft_rate: tune("GRAFT", 0.02),
            legal_shares: [tune("LL", 0.5), tune("LT", 0.9)],
            steps_per_stop: tune("SPS", 800.0),
            largest_whole: tune("WHOLE", 520.0) as usize,
            part_size: tune("PART", 500.0) as usize,
        }
    }
}

impl Settings {
    pub fn uses(&self, feature: Feature) -> bool {
        !self.without.contains(&feature)
    }
}
