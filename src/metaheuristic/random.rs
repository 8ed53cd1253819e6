//! The source of every random choice.

use rand::RngExt;

/// Named, so that a seed means the same on every machine.
pub type Random = rand::rngs::Xoshiro256PlusPlus;

/// Each option comes with its weight, and they are not all zero.
#[inline]
pub fn pick_weighted<T: Copy>(options: &[(T, u32)], rng: &mut Random) -> T {
    let mut left = rng.random_range(0..options.iter().map(|&(_, weight)| weight).sum());
    for &(option, weight) in options {
        if left < weight {
            return option;
        }
        left -= weight;
    }
    unreachable!("the draw is below the sum of the weights")
}
