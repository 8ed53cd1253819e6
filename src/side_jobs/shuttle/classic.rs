//! The paper's two algorithms. Each replication starts from a random order, and they go on while the budget lasts.

use itertools::Itertools;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::circuits::{Change, Circuits, dealt_out};
use super::works::{Circuit, Method, Works};
use crate::metaheuristic::{Cooling, Meter, Random, TabuPairs};
use crate::side_jobs::params::lim as params;

pub fn search(works: &Works, method: Method, meter: &Meter, rng: &mut Random) -> Vec<Circuit> {
    let visits = |with_surplus| {
        works.sites(with_surplus).flat_map(|site| vec![site; works.loads[site].unsigned_abs() as usize]).collect_vec()
    };
    let (mut cuts, mut fills) = (visits(true), visits(false));
    let pairs = works.sites(true).cartesian_product(works.sites(false).collect_vec());
    let longest = pairs.map(|(cut, fill)| works.distances.get(cut, fill).0).fold(1e-9, f64::max);
    let (hot, per_temperature) = (0.4 * cuts.len() as f64 * longest, params::STEPS_PER_LOAD * cuts.len());
    let factor: f64 = if method == Method::Annealing { 0.98 } else { 0.95 };
    let mut random_start = |rng: &mut Random| {
        cuts.shuffle(rng);
        fills.shuffle(rng);
        Circuits::new(works, dealt_out(&cuts.iter().interleave(&fills).copied().collect_vec(), works.vehicles))
    };
    let mut best = random_start(rng);
    while !meter.is_spent() {
        let (mut present, mut since_tabu) = (random_start(rng), 0);
        let cooling = Cooling::throughout(hot, hot * factor.powi(params::TEMPERATURES));
        cooling.run(meter, (params::TEMPERATURES as usize * per_temperature) as u64, |temperature| {
            for _ in 0..params::BATCH.min(per_temperature) {
                // Reversals alone could never hand a load to another vehicle.
                let reverses = method == Method::Annealing && (works.vehicles == 1 || rng.random_bool(0.5));
                let change = if reverses { present.any_reversal(0, rng) } else { present.any_shift(usize::MAX, rng) };
                present.try_change(change, temperature, &mut best, rng);
                since_tabu += 1;
            }
            if method == Method::TabuAnnealing && since_tabu >= per_temperature {
                (present, since_tabu) = (search_tabu(present.clone(), rng), 0);
                best.keep_better(&present);
            }
            params::BATCH.min(per_temperature) as u64
        });
    }
    best.visits
}

/// Each iteration makes the best of some random swaps. Returns the best that it saw.
fn search_tabu<'w>(mut present: Circuits<'w>, rng: &mut Random) -> Circuits<'w> {
    let (mut best, mut tabu) = (present.clone(), TabuPairs::new(params::TENURE));
    for _ in 0..params::TABU_ITERATIONS {
        let rated = (0..params::SWAPS_SAMPLED).filter_map(|_| {
            let swap @ Change::Swap(a, b) = present.any_swap(rng)? else { return None };
            let sites = [present.site(a, 0), present.site(b, 0)];
            (!tabu.forbids(sites)).then(|| (present.rise(swap), swap, sites))
        });
        let Some((_, swap, sites)) = rated.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        present.apply(swap);
        tabu.add(sites);
        best.keep_better(&present);
    }
    best
}
