//! The sizes that a map is prepared for. Each takes minutes and memory, so a fleet of many sizes gets only a few.

use itertools::Itertools;

use super::map::Truck;
use crate::model::Size;

/// Beside the usual one.
pub const MOST_SIZES: usize = 4;

impl Truck {
    pub(super) fn with_size(self, size: Size) -> Self {
        Self {
            height_m: size.height_m.unwrap_or(self.height_m),
            width_m: size.width_m.unwrap_or(self.width_m),
            length_m: size.length_m.unwrap_or(self.length_m),
            weight_t: size.gross_tonnes.unwrap_or(self.weight_t),
            ..self
        }
    }

    /// The smallest that is at least as large as both.
    fn covering(self, other: Self) -> Self {
        Self {
            height_m: self.height_m.max(other.height_m),
            width_m: self.width_m.max(other.width_m),
            length_m: self.length_m.max(other.length_m),
            weight_t: self.weight_t.max(other.weight_t),
            ..self
        }
    }

    fn figures(self) -> [f64; 4] {
        [self.height_m, self.width_m, self.length_m, self.weight_t]
    }

    fn unlikeness(self, other: Self) -> f64 {
        self.figures().into_iter().zip(other.figures()).map(|(own, others)| (own / others).ln().abs()).sum()
    }

    pub(super) fn label(self) -> String {
        format!("{} x {} x {} m, {} t", self.height_m, self.width_m, self.length_m, self.weight_t)
    }
}

/// For each of `trucks`, the size whose roads it drives: its own, or one that covers it and those most like it.
pub fn prepared_sizes(usual: Truck, mut trucks: Vec<Truck>) -> Vec<Truck> {
    let others = |trucks: &[Truck]| {
        let others = trucks.iter().copied().filter(|&truck| truck != usual);
        others.unique_by(|truck| truck.figures().map(f64::to_bits)).collect_vec()
    };
    while let sizes = others(&trucks)
        && sizes.len() > MOST_SIZES
    {
        let pairs = sizes.into_iter().array_combinations();
        let nearest = pairs.min_by(|[a, b], [c, d]| a.unlikeness(*b).total_cmp(&c.unlikeness(*d)));
        let pair @ [a, b] = nearest.expect("there are several sizes");
        trucks.iter_mut().filter(|truck| pair.contains(truck)).for_each(|truck| *truck = a.covering(b));
    }
    trucks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::travel::TRUCK;

    #[test]
    fn of_too_many_sizes_the_most_alike_share_one_that_covers_both() {
        let truck = |(height_m, weight_t)| Truck { height_m, weight_t, ..TRUCK };
        let fleet = [(2.0, 2.8), (2.6, 3.5), (3.0, 7.5), (3.5, 12.0), (4.0, 26.0)].map(truck).to_vec();
        assert_eq!(prepared_sizes(TRUCK, fleet.clone()), fleet);
        let prepared = prepared_sizes(TRUCK, [fleet.clone(), vec![truck((3.1, 7.0))]].concat());
        let both = truck((3.1, 7.5));
        assert_eq!(prepared, [fleet[0], fleet[1], both, TRUCK, fleet[4], both]);
    }
}
