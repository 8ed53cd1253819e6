//! The ways to search, by the names that a depot gives in its config and flags.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Deserialize, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Strategy {
    /// The best known choice for the day, which is `tabu`
    #[default]
    Auto,
    /// Clustering, insertion, then tabu search embedded in annealed rebuilding
    Tabu,
    /// Clustering and insertion only
    Insertion,
}

impl Strategy {
    /// What `auto` stands for.
    pub fn resolved(self) -> Self {
        if self == Self::Auto { Self::Tabu } else { self }
    }
}
