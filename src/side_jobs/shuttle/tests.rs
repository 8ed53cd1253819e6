use clap::ValueEnum;
use itertools::Itertools;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::testing::{scattered, steps};

fn random_works(seed: u64, sites: usize, loads: usize, vehicles: usize, objective: ShuttleObjective) -> Works {
    let rng = &mut Random::seed_from_u64(seed);
    let mut counts = vec![0; sites];
    for _ in 0..loads {
        counts[rng.random_range(0..sites / 2)] += 1;
        counts[rng.random_range(sites / 2..sites)] -= 1;
    }
    Works { distances: scattered(sites, seed.is_multiple_of(2), rng), loads: counts, vehicles, objective }
}

/// Drives every circuit. Returns the total distance and the makespan.
fn verify(works: &Works, circuits: &[Circuit]) -> [f64; 2] {
    let (mut left, mut lengths) = (works.loads.clone(), vec![0.0]);
    for visits in circuits {
        assert!(visits.len().is_multiple_of(2) && !visits.is_empty());
        for (step, &site) in visits.iter().enumerate() {
            let taken = if step % 2 == 0 { 1 } else { -1 };
            assert_eq!(left[site].signum(), taken);
            left[site] -= taken;
        }
        lengths.push(
            (0..visits.len()).map(|step| works.distances.get(visits[step], visits[(step + 1) % visits.len()]).0).sum(),
        );
    }
    assert!(circuits.len() <= works.vehicles && left.iter().all(|&loads| loads == 0));
    [lengths.iter().sum(), lengths.into_iter().fold(0.0, f64::max)]
}

#[test]
fn every_method_moves_every_load_and_stays_above_the_bound() {
    let objectives = [ShuttleObjective::Distance, ShuttleObjective::Makespan];
    for (seed, &method, objective) in itertools::iproduct!(0..12, Method::value_variants(), objectives) {
        let works = random_works(seed, 16, [0, 1, 30][seed as usize % 3], 1 + seed as usize / 3, objective);
        let Shuttled { circuits, bound } = works.solve(method, &steps(20_000));
        let (total, bound) = (verify(&works, &circuits)[0], bound.unwrap().0);
        assert!(bound - 1e-6 <= total && total <= 1.5 * bound, "seed {seed}, {method:?}: {total} against {bound}");
    }
}

/// The least total and the least makespan, over every order and every cut into one or two circuits.
fn by_enumeration(works: &Works) -> [f64; 2] {
    let visits = |with_surplus| {
        works.sites(with_surplus).flat_map(|site| vec![site; works.loads[site].unsigned_abs() as usize]).collect_vec()
    };
    let orders = [true, false].map(|kind| visits(kind).into_iter().permutations(4).collect_vec());
    let plans = itertools::iproduct!(&orders[0], &orders[1], if works.vehicles == 1 { 0..1 } else { 0..4 }).map(
        |(cuts, fills, split)| {
            let all = cuts.iter().interleave(fills).copied().collect_vec();
            verify(
                works,
                &[&all[..2 * split], &all[2 * split..]]
                    .into_iter()
                    .filter(|part| !part.is_empty())
                    .map(<[_]>::to_vec)
                    .collect_vec(),
            )
        },
    );
    plans.fold([f64::INFINITY; 2], |best, plan| [best[0].min(plan[0]), best[1].min(plan[1])])
}

#[test]
fn tiny_works_reach_the_exhaustive_optimum() {
    for (seed, vehicles, (figure, objective)) in
        itertools::iproduct!(0..20, [1, 2], [(0, ShuttleObjective::Distance), (1, ShuttleObjective::Makespan)])
    {
        let works = random_works(seed, 8, 4, vehicles, objective);
        let found = verify(&works, &works.solve(Method::Flow, &steps(200_000)).circuits)[figure];
        assert!(
            (found - by_enumeration(&works)[figure]).abs() < 1e-3,
            "seed {seed}, {vehicles} vehicles, {objective:?}"
        );
    }
}

#[test]
fn the_bound_is_the_cheapest_assignment_each_way() {
    for seed in 0..40 {
        let works = random_works(seed, 8, 6, 1, ShuttleObjective::Distance);
        let [cuts, fills] = [1, -1]
            .map(|sign| (0..8).flat_map(|site| vec![site; (sign * works.loads[site]).max(0) as usize]).collect_vec());
        let cheapest = |from: &[usize], to: &[usize]| {
            let lengths = to
                .iter()
                .permutations(6)
                .map(|to| from.iter().zip(to).map(|(&a, &b)| works.distances.get(a, b).0).sum());
            lengths.fold(f64::INFINITY, f64::min)
        };
        assert!(
            (flow::cheapest(&works, &|| true).1.unwrap().0 - cheapest(&cuts, &fills) - cheapest(&fills, &cuts)).abs()
                < 1e-6
        );
    }
}

#[test]
fn with_no_time_at_all_there_is_a_plan_but_no_bound() {
    let (works, budget) = (random_works(1, 40, 200, 3, ShuttleObjective::Makespan), steps(u64::MAX));
    budget.stop.store(true, std::sync::atomic::Ordering::Relaxed);
    let Shuttled { circuits, bound } = works.solve(Method::Flow, &budget);
    assert!(verify(&works, &circuits)[0] > 0.0 && bound.is_none());
}

#[test]
fn each_change_is_priced_as_it_turns_out() {
    for seed in 0..6 {
        let (works, rng) = (random_works(seed, 12, 9, 3, ShuttleObjective::Distance), &mut Random::seed_from_u64(seed));
        let mut circuits = Circuits::new(&works, works.solve(Method::Annealing, &steps(0)).circuits);
        for step in 0..900 {
            let changes = [circuits.any_reversal(step % 2, rng), circuits.any_shift(3, rng), circuits.any_swap(rng)];
            let Some(change) = changes[step % 3] else { continue };
            let expected = circuits.score() + circuits.rise(change);
            circuits.apply(change);
            assert!((verify(&works, &circuits.visits)[0] - expected).abs() < 1e-6, "{change:?}");
        }
    }
}
