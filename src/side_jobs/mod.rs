//! The depot's two other jobs. Each has a search of its own, built on `metaheuristic`.

pub mod linehaul;
pub mod shuttle;
