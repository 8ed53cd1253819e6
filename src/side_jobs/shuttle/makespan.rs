//! Equal circuits from one good tour: cut it where that closes well, then anneal.

use itertools::Itertools;
use rand::RngExt;

use super::circuits::Circuits;
use super::web::Web;
use super::works::Circuit;
use crate::metaheuristic::{Cooling, Meter, Random};
use crate::side_jobs::params::makespan as params;

pub fn search(tour: &Web, meter: &Meter, rng: &mut Random) -> Vec<Circuit> {
    let mut best = any_cut(tour, rng);
    let visits = best.visits.concat().len();
    let leg = (tour.length.0 / visits as f64).max(1e-9);
    while !meter.is_spent() {
        let (mut present, began) = (any_cut(tour, rng), meter.progress());
        for _ in (0..params::CUTS_TRIED).take_while(|_| meter.progress() < began + 0.1 * (1.0 - began)) {
            present.keep_better(&any_cut(tour, rng));
        }
        best.keep_better(&present);
        Cooling::throughout(params::HOT * leg, params::COLD * leg).run(
            meter,
            params::STEPS_PER_PAIR * (visits as u64).pow(2),
            |temperature| {
                for _ in 0..params::BATCH {
                    let change = match rng.random_range(0..4) {
                        0 => present.any_reversal(rng.random_range(0..2), rng),
                        1 => present.any_swap(rng),
                        _ => present.any_shift(params::LONGEST_SHIFT, rng),
                    };
                    present.try_change(change, temperature, &mut best, rng);
                }
                params::BATCH
            },
        );
    }
    best.visits
}

/// The tour in some order and from some load on, cut into stretches of about equal length.
fn any_cut<'w>(tour: &Web<'w>, rng: &mut Random) -> Circuits<'w> {
    let (works, mut visits) = (tour.works, tour.circuits(rng).concat());
    let loads = visits.len() / 2;
    visits.rotate_left(2 * rng.random_range(0..loads));
    let (vehicles, mut circuits, mut driven) = (works.vehicles.min(loads), Vec::<Circuit>::new(), 0.0);
    for (nth, (cut, fill, next)) in visits.iter().copied().circular_tuple_windows().step_by(2).enumerate() {
        let is_due = driven >= tour.length.0 * circuits.len() as f64 / vehicles as f64;
        if circuits.len() < vehicles && (is_due || loads - nth <= vehicles - circuits.len()) {
            circuits.push(Vec::new());
        }
        circuits.last_mut().into_iter().for_each(|circuit| circuit.extend([cut, fill]));
        driven += (works.distances.get(cut, fill) + works.distances.get(fill, next)).0;
    }
    Circuits::new(works, circuits)
}
