//! Legs from the straight line.

use super::leg::Leg;
use crate::model::{Located, Metres, Seconds};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Estimate {
    /// The straight line times a detour, driven at one speed.
    Road { detour: f64, speed_kmh: f64 },
    /// A benchmark's plane, where time equals distance.
    Benchmark(Rounding),
}

impl Estimate {
    #[inline]
    pub fn leg(self, from: Located, to: Located) -> Leg {
        let line = from.km_to(to);
        match self {
            Self::Road { detour, speed_kmh } => {
                // Adding a half rounds as `round` does, without its call.
                let distance = Metres((line * detour * 1000.0 + 0.5) as i64);
                Leg { distance, time: Seconds((distance.0 as f64 * 3.6 / speed_kmh + 0.5) as i64) }
            }
            Self::Benchmark(rounding) => {
                let ticks = rounding.ticks(line);
                Leg { distance: Metres(ticks), time: Seconds(ticks) }
            }
        }
    }
}

/// How a benchmark's lengths become whole numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Rounding {
    /// To the nearest integer
    Round,
    /// Cut to one decimal
    Dimacs,
    /// To three decimals
    Exact,
}

impl Rounding {
    /// Ticks to one of the file's units.
    pub fn scale(self) -> f64 {
        match self {
            Self::Round => 1.0,
            Self::Dimacs => 10.0,
            Self::Exact => 1000.0,
        }
    }

    pub fn ticks(self, length: f64) -> i64 {
        let scaled = length * self.scale();
        (if self == Self::Dimacs { scaled } else { scaled + 0.5 }) as i64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Place;

    #[test]
    fn a_degree_of_latitude_is_111_km_before_the_detour() {
        let estimate = Estimate::Road { detour: 1.3, speed_kmh: 40.0 };
        let leg = estimate
            .leg(Place::Globe { lat: 45.0, lon: 5.0 }.located(), Place::Globe { lat: 46.0, lon: 5.0 }.located());
        assert_eq!(leg, Leg { distance: Metres(144_553), time: Seconds(13_010) });
    }

    #[test]
    fn each_benchmark_convention_rounds_its_own_way() {
        let ticks = [Rounding::Round, Rounding::Dimacs, Rounding::Exact].map(|r| r.ticks(2.6789));
        assert_eq!(ticks, [3, 26, 2679]);
    }
}
