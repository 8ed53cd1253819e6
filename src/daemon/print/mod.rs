//! Getting each final on paper, once.

pub mod printer;
pub mod queue;
