use clap::ValueEnum;
use rand::SeedableRng;

use itertools::Itertools;

use super::*;
use crate::metaheuristic::Random;
use crate::model::Container;
use crate::testing::{scattered, steps};

fn random_haul(seed: u64, pallets: usize, rows: usize, row_length: usize) -> Haul {
    let rng = &mut Random::seed_from_u64(seed);
    Haul {
        regions: [(); 2].map(|()| scattered(pallets + 1, seed.is_multiple_of(2), rng)),
        container: Container { rows, row_length },
    }
}

/// Loads and unloads the container. Returns the length driven, if every pallet is at the door when wanted.
fn replay(haul: &Haul, tours: [&[usize]; 2], rows: &[usize]) -> Option<f64> {
    let mut stacks = vec![Vec::new(); haul.container.rows];
    tours[PICKUP].iter().for_each(|&pallet| stacks[rows[pallet]].push(pallet));
    let fits = stacks.iter().all(|stack| stack.len() <= haul.container.row_length);
    let is_lifo = tours[DELIVERY].iter().all(|&pallet| stacks[rows[pallet]].pop() == Some(pallet));
    let length = |side: usize| -> f64 {
        [&[0], tours[side], &[0]].concat().windows(2).map(|leg| haul.regions[side].get(leg[0], leg[1]).0).sum()
    };
    (fits && is_lifo).then(|| length(PICKUP) + length(DELIVERY))
}

fn verify(haul: &Haul, stacking: &Stacking) -> f64 {
    assert!(stacking.tours.iter().all(|tour| tour[0] == 0 && tour.iter().copied().sorted().eq(0..=haul.pallets())));
    let length =
        replay(haul, stacking.tours.each_ref().map(|tour| &tour[1..]), &stacking.rows).expect("it needs repacking");
    assert!((length - stacking.length.0).abs() < 1e-6);
    length
}

#[test]
fn every_method_loads_legally_and_beats_the_start_in_a_full_or_part_full_container() {
    for ((seed, pallets), &method) in (0..).zip([0, 1, 2, 14, 17, 18]).cartesian_product(Method::value_variants()) {
        let haul = random_haul(seed, pallets, 3, 6);
        let (start, found) =
            (verify(&haul, &haul.solve(method, &steps(0))), verify(&haul, &haul.solve(method, &steps(30_000))));
        assert!(found < start || (pallets < 3 && found == start), "{method:?}, {pallets} pallets");
    }
}

#[test]
fn any_swap_keeps_the_stacking_legal_and_its_length_true() {
    for seed in 0..4 {
        let (haul, rng) = (random_haul(seed, 8, 3, 3), &mut Random::seed_from_u64(seed));
        let mut swapper = swaps::Swapper::new(&haul, haul.stacked(haul.savings_order()));
        for _ in 0..500 {
            swapper.any(rng).into_iter().for_each(|swap| swapper.apply(swap));
            verify(&haul, &swapper.stacking);
        }
    }
}

#[test]
fn tiny_hauls_reach_the_exhaustive_optimum() {
    for seed in 0..20 {
        let haul = random_haul(seed, 5, 2, 3);
        let (orders, rows) = ((1..=5).permutations(5).collect_vec(), (0..6).map(|_| 0..2).multi_cartesian_product());
        let all = itertools::iproduct!(rows.take(16), &orders, &orders)
            .filter_map(|(rows, up, down)| replay(&haul, [up, down], &rows));
        assert!(
            (verify(&haul, &haul.solve(Method::Rebuild, &steps(5000))) - all.fold(f64::INFINITY, f64::min)).abs()
                < 1e-6,
            "seed {seed}"
        );
    }
}
