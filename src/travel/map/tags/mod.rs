//! What OpenStreetMap's tags mean for a delivery truck.

mod condition;
mod measure;
mod permission;
mod road;

pub use permission::{Tags, Truck};
pub use road::{Obstacle, ROAD_RANKS, Usage};
