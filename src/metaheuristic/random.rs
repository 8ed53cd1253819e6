//! The source of every random choice.

/// Named, so that a seed means the same on every machine.
pub type Random = rand::rngs::Xoshiro256PlusPlus;
