//! Fuzzy c-means, with the number of clusters chosen by the Xie-Beni index.

use itertools::Itertools;
use rand::seq::IndexedRandom;

use crate::metaheuristic::Random;
use crate::model::Point;
use crate::search::params::cluster as params;

#[derive(Clone, Debug)]
pub struct Clusters {
    pub centres: Vec<Point>,
    /// Compactness over separation; lower is better. `None` for a single cluster.
    pub xie_beni: Option<f64>,
    /// Above 1; the greater, the more evenly points belong to all clusters.
    pub fuzzifier: f64,
}

impl Clusters {
    pub fn single() -> Self {
        Self { centres: vec![Point::default()], xie_beni: None, fuzzifier: params::FUZZIFIER }
    }

    /// The best of 2 to 10 clusters, as far as `go_on` allows.
    pub fn find(points: &[Point], rng: &mut Random, go_on: impl Fn() -> bool) -> Self {
        let sample = points.iter().copied().step_by(points.len().div_ceil(params::SAMPLE).max(1)).collect_vec();
        let tries = cluster_counts(sample.len()).filter_map(|count| {
            Self::best_fit(params::FUZZIFIER, &sample, count, (0..params::STARTS).take_while(|_| go_on()), rng)
        });
        let rated = tries.filter_map(|clusters| Some((clusters.xie_beni?, clusters)));
        rated.min_by(|a, b| a.0.total_cmp(&b.0)).map_or_else(Self::single, |(_, clusters)| clusters)
    }

    /// The least scattered of one fit for each of `starts`. `None` if all have centres that coincide.
    pub fn best_fit(
        fuzzifier: f64,
        points: &[Point],
        count: usize,
        starts: impl Iterator,
        rng: &mut Random,
    ) -> Option<Self> {
        let fits = starts.map(|_| Self::fit_with(fuzzifier, points, count, params::MOST_ROUNDS, rng));
        let rated = fits.filter(|fit| fit.xie_beni.is_some()).map(|fit| (fit.scatter(points, fuzzifier), fit));
        rated.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, fit)| fit)
    }

    /// Up to `rounds` of c-means from well-spread random centres. `points` is not empty.
    pub fn fit(points: &[Point], count: usize, rounds: usize, rng: &mut Random) -> Self {
        Self::fit_with(params::FUZZIFIER, points, count, rounds, rng)
    }

    fn fit_with(fuzzifier: f64, points: &[Point], count: usize, rounds: usize, rng: &mut Random) -> Self {
        let mut clusters = Self { centres: spread_out(points, count, rng), xie_beni: None, fuzzifier };
        let spread = points.iter().map(|point| point.squared_distance(points[0])).sum::<f64>() / points.len() as f64;
        for _ in 0..rounds {
            if clusters.move_centres(points) <= params::SETTLED * params::SETTLED * spread {
                break;
            }
        }
        clusters.xie_beni = clusters.rate(points);
        clusters
    }

    /// How much `point` belongs to each cluster. The shares add up to 1.
    pub fn memberships(&self, point: Point) -> impl Iterator<Item = f64> {
        let pull =
            move |centre: &Point| power(1.0 / (point.squared_distance(*centre) + 1e-12), 1.0 / (self.fuzzifier - 1.0));
        let total: f64 = self.centres.iter().map(pull).sum();
        self.centres.iter().map(move |centre| pull(centre) / total)
    }

    /// The cluster that `point` belongs to most.
    pub fn of(&self, point: Point) -> usize {
        self.memberships(point).position_max_by(f64::total_cmp).unwrap_or_default()
    }

    /// Returns the longest move, squared.
    fn move_centres(&mut self, points: &[Point]) -> f64 {
        let count = self.centres.len();
        let weights = points
            .iter()
            .flat_map(|&point| self.memberships(point))
            .map(|share| power(share, self.fuzzifier))
            .collect_vec();
        let mut longest: f64 = 0.0;
        for (cluster, centre) in self.centres.iter_mut().enumerate() {
            let weighted = points.iter().copied().zip(weights[cluster..].iter().step_by(count).copied());
            let moved = Point::centre(weighted).unwrap_or(*centre);
            longest = longest.max(moved.squared_distance(*centre));
            *centre = moved;
        }
        longest
    }

    fn rate(&self, points: &[Point]) -> Option<f64> {
        Some(self.scatter(points, 2.0) / (points.len() as f64 * self.separation()?))
    }

    /// The squared distances to the centres, each weighted by its membership to the power of `exponent`.
    pub fn scatter(&self, points: &[Point], exponent: f64) -> f64 {
        let terms = points.iter().flat_map(|&point| {
            let shares = self.memberships(point).zip(&self.centres);
            shares.map(move |(share, &centre)| power(share, exponent) * point.squared_distance(centre))
        });
        terms.sum()
    }

    /// The least squared distance between two centres, unless they coincide.
    pub fn separation(&self) -> Option<f64> {
        let gaps = self.centres.iter().array_combinations().map(|[a, b]| a.squared_distance(*b));
        gaps.reduce(f64::min).filter(|&gap| gap > 1e-12)
    }
}

/// The numbers of clusters to try. With nearly as many as points the indices fall to zero, and mean nothing.
pub fn cluster_counts(points: usize) -> std::ops::RangeInclusive<usize> {
    2..=params::MOST_CLUSTERS.min(points.isqrt())
}

/// Quick for the usual fuzzifier.
fn power(base: f64, exponent: f64) -> f64 {
    match exponent {
        1.0 => base,
        2.0 => base * base,
        _ => base.powf(exponent),
    }
}

/// Each centre is drawn with a chance that grows with its distance from those before it (k-means++).
fn spread_out(points: &[Point], count: usize, rng: &mut Random) -> Vec<Point> {
    let mut gaps = points.iter().map(|&point| (point, 1e12)).collect_vec();
    let draw = |_| {
        let centre = gaps.choose_weighted(rng, |&(_, gap)| gap).map_or(points[0], |&(point, _)| point);
        for (point, gap) in &mut gaps {
            *gap = point.squared_distance(centre).min(*gap);
        }
        centre
    };
    (0..count).map(draw).collect()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn planted_clusters_are_recovered() {
        let towns = [(0.0, 0.0), (30.0, 4.0), (8.0, 33.0), (-25.0, 20.0), (35.0, 40.0), (-20.0, -22.0), (14.0, -30.0)];
        for planted in 2..=towns.len() {
            let rng = &mut Random::seed_from_u64(planted as u64);
            let mut near =
                |(x, y): (f64, f64)| Point { x: x + rng.random_range(-3.0..3.0), y: y + rng.random_range(-3.0..3.0) };
            let points = (0..30 * planted).map(|index| near(towns[index % planted])).collect_vec();
            let clusters = Clusters::find(&points, rng, || true);
            assert_eq!(clusters.centres.len(), planted);
            let labels = points.iter().map(|&point| clusters.of(point)).collect_vec();
            assert!(labels[..planted].iter().all_unique());
            assert!(labels.chunks(planted).all_equal());
        }
    }

    #[test]
    fn the_number_of_clusters_hardly_depends_on_the_seed() {
        let is_stable = |&day: &u64| {
            let rng = &mut Random::seed_from_u64(day);
            let mut point = |around: Point, reach: f64| Point {
                x: around.x + rng.random_range(-reach..reach),
                y: around.y + rng.random_range(-reach..reach),
            };
            let towns = (0..8).map(|_| point(Point::default(), 30.0)).collect_vec();
            let points = (0..160).map(|nth| point(towns[nth % 11 % 8], 6.0)).collect_vec();
            (0..4)
                .map(|seed| Clusters::find(&points, &mut Random::seed_from_u64(seed), || true).centres.len())
                .all_equal()
        };
        assert!((0..10).filter(is_stable).count() >= 9);
    }

    #[test]
    fn memberships_and_index_match_a_worked_example() {
        let at = |x| Point { x, y: 0.0 };
        let clusters = Clusters { centres: vec![at(0.0), at(3.0)], xie_beni: None, fuzzifier: params::FUZZIFIER };
        let shares = clusters.memberships(at(1.0)).collect_vec();
        assert!((shares[0] - 0.8).abs() < 1e-9 && (shares[1] - 0.2).abs() < 1e-9);
        // Each point scatters 0.64 x 1 + 0.04 x 4, and the centres are 3 apart.
        assert!((clusters.rate(&[at(1.0), at(2.0)]).unwrap() - 0.8 / 9.0).abs() < 1e-9);
    }

    #[test]
    fn customers_at_one_address_are_one_cluster() {
        let points = [Point { x: 1.0, y: 1.0 }; 40];
        assert_eq!(Clusters::find(&points, &mut Random::seed_from_u64(1), || true).centres.len(), 1);
    }
}
