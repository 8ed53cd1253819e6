//! The depot's two other jobs. Each has a search of its own, built on `metaheuristic`.

pub mod linehaul;
mod params;
pub mod shuttle;
