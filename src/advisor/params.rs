//! Every tuned number of the advisor.

/// When the network is trusted.
pub mod advice {
    pub const LEAST_DAYS: usize = 10;
    /// Only the latest are learnt from, as a depot changes.
    pub const MOST_DAYS: usize = 200;
    pub const FOLDS: usize = 5;
    /// In per cent. A smaller gain is not worth leaving the default for.
    pub const LEAST_GAIN: f64 = 0.02;
    /// In per cent. Only the ranking matters, so greater differences are learnt as this.
    pub const WIDEST_GAP: f64 = 2.0;
}

/// Its size and training.
pub mod network {
    pub const HIDDEN: usize = 6;
    pub const EPOCHS: usize = 100;
    pub const RATE: f64 = 0.02;
    /// Keeps it from learning the luck of single runs.
    pub const DECAY: f64 = 0.02;
}

/// The validity indices.
pub mod validity {
    /// C-means can settle in a poor place, so each number of clusters gets this many starts.
    pub const STARTS: usize = 5;
}
