//! The seven cluster validity indices of the thesis's Appendix D.

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::IndexedRandom;

use crate::advisor::params::validity as params;
use crate::metaheuristic::Random;
use crate::model::Point;
use crate::search::Clusters;
use crate::search::{cluster_counts, cluster_params};

/// How well one number of clusters fits.
#[derive(Clone, Debug)]
pub struct Validity {
    pub clusters: usize,
    /// In the order of [`Self::NAMES`]. The first is better when greater, and the others when less.
    pub indices: [f64; 7],
}

impl Validity {
    pub const NAMES: [&str; 7] = [
        "partition coefficient",
        "partition entropy",
        "Xie-Beni",
        "extended Xie-Beni",
        "Fukuyama-Sugeno",
        "Kwon",
        "CWB",
    ];
    pub const XIE_BENI: usize = 2;

    /// One for each number of clusters that makes sense.
    pub fn table(points: &[Point], fuzzifier: f64) -> Vec<Self> {
        let rng = &mut Random::seed_from_u64(1);
        let points = &points.sample(rng, cluster_params::SAMPLE).copied().collect_vec();
        let best_fit = |count| Clusters::best_fit(fuzzifier, points, count, 0..params::STARTS, rng);
        let fits = cluster_counts(points.len()).filter_map(best_fit).collect_vec();
        let weight = fits.last().map_or(0.0, dispersion);
        fits.iter().filter_map(|fit| Self::of(fit, points, weight)).collect()
    }

    /// The row that an index prefers.
    pub fn best(table: &[Self], index: usize) -> Option<&Self> {
        let badness = |row: &Self| if index == 0 { -row.indices[0] } else { row.indices[index] };
        table.iter().min_by(|a, b| badness(a).total_cmp(&badness(b)))
    }

    /// `weight` is that of scattering in CWB: the dispersion at the greatest number of clusters.
    fn of(fit: &Clusters, points: &[Point], weight: f64) -> Option<Self> {
        let (n, c, separation) = (points.len() as f64, fit.centres.len() as f64, fit.separation()?);
        let middle = Point::centre(points.iter().map(|&point| (point, 1.0)))?;
        let shares = points.iter().map(|&point| fit.memberships(point).collect_vec()).collect_vec();
        let total = |term: &dyn Fn(f64, Point) -> f64| -> f64 {
            shares
                .iter()
                .flat_map(|shares| shares.iter().zip(&fit.centres).map(|(&share, &centre)| term(share, centre)))
                .sum()
        };
        let variance = |centre: Point, share: &dyn Fn(usize) -> f64| {
            let along = |axis: fn(Point) -> f64| -> f64 {
                points.iter().enumerate().map(|(at, &point)| share(at) * (axis(point) - axis(centre)).powi(2)).sum()
            };
            along(|point| point.x).hypot(along(|point| point.y)) / n
        };
        let within: f64 =
            fit.centres.iter().enumerate().map(|(k, &centre)| variance(centre, &|at| shares[at][k])).sum();
        let (squared, fuzzy) = (fit.scatter(points, 2.0), fit.scatter(points, fit.fuzzifier));
        let indices = [
            total(&|share, _| share * share) / n,
            total(&|share, _| -share * share.max(1e-300).ln()) / n,
            squared / (n * separation),
            fuzzy / (n * separation),
            fuzzy - total(&|share, centre| share.powf(fit.fuzzifier) * centre.squared_distance(middle)),
            (squared + fit.centres.iter().map(|centre| centre.squared_distance(middle)).sum::<f64>() / c) / separation,
            weight * within / (c * variance(middle, &|_| 1.0)) + dispersion(fit),
        ];
        Some(Self { clusters: fit.centres.len(), indices })
    }
}

/// Rezaee's measure of how badly the centres are spread.
fn dispersion(fit: &Clusters) -> f64 {
    let gaps = |from: Point| fit.centres.iter().map(move |&to| from.squared_distance(to).sqrt());
    let widest = fit.centres.iter().flat_map(|&centre| gaps(centre)).fold(0.0, f64::max);
    let closeness: f64 = fit.centres.iter().map(|&centre| 1.0 / gaps(centre).sum::<f64>()).sum();
    widest / fit.separation().unwrap_or(1.0).sqrt() * closeness
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_index_matches_a_worked_example() {
        // Points at 1 and 2, centres at 0 and 3. With a fuzzifier of 3 the memberships are 2/3 and 1/3.
        let at = |x| Point { x, y: 0.0 };
        let fit = Clusters { centres: vec![at(0.0), at(3.0)], xie_beni: None, fuzzifier: 3.0 };
        let worked = [
            5.0 / 9.0,
            3_f64.ln() - 2.0 / 3.0 * 2_f64.ln(),
            (16.0 / 9.0) / 18.0,
            (24.0 / 27.0) / 18.0,
            24.0 / 27.0 - 18.0 / 27.0 * 2.25,
            (16.0 / 9.0 + 2.25) / 9.0,
            0.5 * 1.0 / 0.25 + 2.0 / 3.0,
        ];
        let found = Validity::of(&fit, &[at(1.0), at(2.0)], 0.5).unwrap().indices;
        assert!(found.iter().zip(worked).all(|(found, worked)| (found - worked).abs() < 1e-9), "{found:?}");
    }
}
