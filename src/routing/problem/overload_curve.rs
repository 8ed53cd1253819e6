//! How much an overload counts while the search passes through it.
//!
//! It counts for more than its size, and the more so the larger it is. A full trip can then take a slightly larger
//! stop in exchange for one of its own, but cannot soak up whole stops that no later move gets out again.

use super::stop::Stop;
use crate::model::{Load, MEASURES};
use crate::routing::params::{OVERLOAD_CURVATURE, STEEPEST_OVERLOAD};

#[derive(Clone, Copy, Debug)]
pub struct OverloadCurve {
    /// By measure: an overload of `x` counts `1 + growth * x` times, up to `STEEPEST_OVERLOAD` times.
    pub growth: [f64; MEASURES],
}

impl OverloadCurve {
    pub fn for_stops(stops: &[Stop]) -> Self {
        let bulk: Load = stops.iter().map(Stop::bulk).sum();
        Self { growth: bulk.measures().map(|all| OVERLOAD_CURVATURE * stops.len() as f64 / all.max(1) as f64) }
    }

    #[inline]
    pub fn of(&self, overload: Load) -> Load {
        if overload == Load::ZERO {
            return overload;
        }
        overload.map(|measure, amount| self.in_measure(measure, amount as f64) as i64)
    }

    #[inline]
    pub fn in_measure(&self, measure: usize, overload: f64) -> f64 {
        let factor = 1.0 + self.growth[measure] * overload;
        overload * if factor < STEEPEST_OVERLOAD { factor } else { STEEPEST_OVERLOAD }
    }

    /// The overload that counts as `counted`.
    #[inline]
    pub fn inverse(&self, measure: usize, counted: f64) -> f64 {
        // The root of the quadratic, in the form that allows a growth of zero. `max` passes over the NaN of infinity.
        let on_curve = 2.0 * counted / (1.0 + (1.0 + 4.0 * self.growth[measure] * counted).sqrt());
        (counted / STEEPEST_OVERLOAD).max(on_curve)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_inverse_undoes_the_curve_on_both_sides_of_its_bend() {
        let curve = OverloadCurve { growth: [0.01; MEASURES] };
        assert_eq!(
            [0.0, 100.0, 1e6].map(|overload| curve.in_measure(0, overload)),
            [0.0, 200.0, 1e6 * STEEPEST_OVERLOAD]
        );
        for overload in [0.0, 1.0, 100.0, 1e6] {
            assert!((curve.inverse(0, curve.in_measure(0, overload)) - overload).abs() < 1e-6, "{overload}");
        }
    }
}
