//! What every search shares, whatever it optimises: a budget, a cooling schedule, a rule of acceptance.

mod budget;
mod cooling;
mod multi_start;
mod random;
mod tabu_pairs;

pub use budget::{Budget, Limit, Meter};
pub use cooling::{Cooling, acceptance_threshold};
pub use multi_start::multi_start;
pub use random::{Random, pick_weighted};
pub use tabu_pairs::TabuPairs;
