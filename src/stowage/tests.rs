use rand::{RngExt, SeedableRng};

use super::*;
use crate::metaheuristic::Random;
use crate::model::{Call, Load};
use crate::planner::Basis;
use crate::testing::{Scene, steps};

/// What lies in a lane, from the cab to the door.
type Lane = Vec<(Option<usize>, Quantity)>;
const EMPTIES: Option<usize> = None;

/// Takes `quantity` of `what` from the door end, which is all that can be reached.
fn pull(lane: &mut Lane, what: Option<usize>, mut quantity: Quantity) {
    while quantity > Quantity::ZERO {
        let (found, there) = lane.pop().expect("the lane has it");
        assert_eq!(found, what, "something else is in the way");
        lane.extend((there > quantity).then_some((found, there - quantity)));
        quantity = quantity.beyond(there);
    }
}

/// Carries out every instruction, and returns the units moved aside.
fn replay(trip: &Trip, stowage: &Stowage) -> Quantity {
    let total = |lots: &[(usize, Quantity)]| lots.iter().map(|lot| lot.1).sum::<Quantity>();
    let fit =
        |lanes: &[Lane]| lanes.iter().all(|lane| lane.iter().map(|lot| lot.1).sum::<Quantity>() <= stowage.lane_size);
    let (mut lanes, mut moved) = (vec![Lane::new(); stowage.lanes], Quantity::ZERO);
    stowage.loading.iter().for_each(|stowed| lanes[stowed.lane].push((Some(stowed.call), stowed.quantity)));
    for (index, (call, handling)) in trip.calls.iter().zip(&stowage.handling).enumerate() {
        assert!(fit(&lanes));
        handling.aside.iter().for_each(|&(lane, quantity)| pull(&mut lanes[lane], EMPTIES, quantity));
        handling.take.iter().for_each(|&(lane, quantity)| pull(&mut lanes[lane], Some(index), quantity));
        handling.stow.iter().for_each(|&(lane, quantity)| lanes[lane].push((EMPTIES, quantity)));
        assert!(call.parts.iter().all(|part| total(&stowage.lanes_of(index, part.order)) == part.deliver.units()));
        assert_eq!(total(&handling.take), call.delivered().units());
        assert_eq!(total(&handling.stow), total(&handling.aside) + call.collected().units());
        moved += total(&handling.aside);
    }
    assert!(fit(&lanes) && lanes.iter().flatten().all(|lot| lot.0 == EMPTIES));
    moved
}

#[test]
fn every_instruction_of_every_trip_can_be_carried_out() {
    let mut moved = Quantity::ZERO;
    for seed in 0..60 {
        let scene = Scene { budget: steps(200), ..Scene::random(seed, 30) };
        for view in scene.document(Basis::Afresh).0.trip_views() {
            assert_eq!(replay(view.trip, view.stowage), view.stowage.moved());
            assert!(view.stowage.moved() <= view.stowage.moved_if_plain);
            moved += view.stowage.moved();
        }
    }
    assert!(moved > Quantity::ZERO);
}

fn trip_of(stops: &[[usize; 2]]) -> Trip {
    let load = |units: usize| Load::of_units(Quantity::from_units(units as f64));
    let call = |(order, &[fulls, empties]): (usize, &[usize; 2])| Call {
        parts: vec![Part { order, deliver: load(fulls), collect: load(empties), lines: Vec::new() }],
        ..Call::default()
    };
    Trip { calls: stops.iter().enumerate().map(call).collect(), ..Trip::default() }
}

fn stow(stops: &[[usize; 2]], rows: usize, lane_size: usize) -> Stowage {
    let spec = VehicleSpec { rows, ..VehicleSpec::holding(Quantity::from_units((rows * lane_size) as f64)) };
    let stowage = Stowage::plan(&trip_of(stops), &spec, Effort::among(1), |_| &[]);
    replay(&trip_of(stops), &stowage);
    stowage
}

/// Every way to put `units` into `lanes` lanes.
fn ways(units: usize, lanes: usize) -> Vec<Vec<usize>> {
    let all = (0..lanes).map(|_| 0..=units).multi_cartesian_product();
    all.filter(|way| way.iter().sum::<usize>() == units).collect()
}

/// The fewest moves from here on, trying every place for the empties at every stop.
fn fewest_moves(stops: &[[usize; 2]], loading: &[Vec<usize>], empties: &[usize], lane_size: usize) -> Option<usize> {
    let lanes = 0..empties.len();
    if lanes.clone().any(|lane| empties[lane] + loading.iter().map(|lots| lots[lane]).sum::<usize>() > lane_size) {
        return None;
    }
    let Some((taken, later)) = loading.split_first() else { return Some(0) };
    let staying = lanes.map(|lane| if taken[lane] > 0 { 0 } else { empties[lane] }).collect_vec();
    let aside = empties.iter().sum::<usize>() - staying.iter().sum::<usize>();
    let onwards = ways(aside + stops[0][1], empties.len()).into_iter().filter_map(|way| {
        fewest_moves(&stops[1..], later, &way.iter().zip(&staying).map(|(a, b)| a + b).collect_vec(), lane_size)
    });
    Some(aside + onwards.min()?)
}

#[test]
fn small_trips_move_the_exhaustive_minimum() {
    let mut awkward = 0;
    for seed in 0..150 {
        let rng = &mut Random::seed_from_u64(seed);
        let (rows, calls) = if seed % 3 == 0 { (3, 3) } else { (2, 4) };
        let stops = (0..calls).map(|_| [rng.random_range(0..=3), rng.random_range(0..=3)]).collect_vec();
        let on_board = |done| stops.iter().enumerate().map(|(at, stop)| stop[usize::from(at < done)]).sum::<usize>();
        let lane_size = (0..=calls).map(on_board).max().unwrap().div_ceil(rows).max(1);
        let loadings = stops.iter().map(|stop| ways(stop[0], rows)).multi_cartesian_product();
        let least = loadings.filter_map(|loading| fewest_moves(&stops, &loading, &vec![0; rows], lane_size)).min();
        assert_eq!(Some(stow(&stops, rows, lane_size).moved().to_units() as usize), least, "seed {seed}");
        awkward += usize::from(least > Some(0));
    }
    assert!(awkward > 30);
}

#[test]
fn with_room_to_spare_nothing_is_moved_and_no_order_is_divided() {
    let stowage = stow(&[[30, 30], [20, 25], [25, 20], [10, 10]], 3, 100);
    assert_eq!((stowage.moved(), stowage.loading.len()), (Quantity::ZERO, 4));
}

#[test]
fn of_two_equally_long_ways_round_the_one_with_less_moving_is_driven() {
    for (orders, first) in [("A,10,0,5,5\nB,0,10,5,0", 1), ("A,10,0,5,0\nB,0,10,5,5", 0)] {
        let plan = Scene::new("", "type,capacity\nvan,10", &format!("customer,x,y,demand,empties\n{orders}")).plan();
        assert_eq!(plan.duties[0].trips[0].calls[0].parts[0].order, first);
    }
}
