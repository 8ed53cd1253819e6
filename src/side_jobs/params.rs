//! Every tuned number of the side jobs. A batch is the steps between looks at the clock.

/// The line-haul's default search.
pub mod linehaul {
    /// Temperatures, as multiples of the mean leg.
    pub const HOT: f64 = 1.0;
    pub const COLD: f64 = 0.1;
    /// A cooling lasts this many steps for each pair of pallets, and is then begun again.
    pub const STEPS_PER_PAIR: u64 = 20;
    pub const MOST_REMOVED: usize = 14;
    /// The chance of overlooking a place.
    pub const BLINK_RATE: f64 = 0.02;
    pub const BATCH: u64 = 32;
}

/// Petersen's searches, as in his 10-second runs.
pub mod petersen {
    /// How often descent and annealing use route-swap.
    pub const ROUTE_SWAP_RATE: f64 = 0.4;
    /// Tabu search makes a complete-swap once in this many iterations.
    pub const PERIOD: u64 = 10;
    pub const TENURE: usize = 7;
    /// 22 and 7, over the mean distance of 52 in the paper's square.
    pub const HOT: f64 = 22.0 / 52.0;
    pub const COLD: f64 = 7.0 / 52.0;
    pub const BATCH: u64 = 256;
}

/// The shuttle's default search.
pub mod shuttle {
    /// The most of the budget for the transport flow, and of the rest for the one tour that a makespan is cut from.
    pub const FLOW_SHARE: f64 = 0.4;
    pub const TOUR_SHARE: f64 = 0.4;
    /// Temperatures, as multiples of the mean leg.
    pub const HOT: f64 = 0.08;
    pub const COLD: f64 = 0.008;
    /// A cooling lasts this many steps for each leg, and is then begun again.
    pub const STEPS_PER_LEG: u64 = 30_000;
    /// A surplus end is offered to the legs of this many nearest deficits.
    pub const NEAR: usize = 16;
    /// The most legs that pass their ends on in one move.
    pub const LONGEST_CHAIN: usize = 5;
    pub const BATCH: u64 = 256;
}

/// Its search for equal circuits.
pub mod makespan {
    /// Orders and starting points of the tour that are tried before each cooling.
    pub const CUTS_TRIED: usize = 300;
    /// Temperatures, as multiples of the mean leg.
    pub const HOT: f64 = 0.15;
    pub const COLD: f64 = 0.005;
    /// A cooling lasts this many steps for each pair of visits.
    pub const STEPS_PER_PAIR: u64 = 200;
    pub const LONGEST_SHIFT: usize = 4;
    pub const BATCH: u64 = 256;
}

/// How circuits are scored.
pub mod circuits {
    /// With the makespan as the objective, how much the total counts beside it. Otherwise all circuits but the longest would drift.
    pub const TOTAL_WEIGHT: f64 = 0.5;
}

/// The shuttle's published searches, after Lim, Rodrigues and Zhang.
pub mod lim {
    pub const TEMPERATURES: i32 = 500;
    pub const STEPS_PER_LOAD: usize = 4;
    pub const SWAPS_SAMPLED: usize = 200;
    pub const TABU_ITERATIONS: usize = 10;
    pub const TENURE: usize = 7;
    pub const BATCH: usize = 64;
}
