use itertools::Itertools;
use rand::SeedableRng;

use super::*;
use crate::metaheuristic::Random;
use crate::routing::{Scale, Solution};
use crate::search::testing::{assert_sound, day_that_is_estimated_exactly, rough_solution};
use crate::testing::{Scene, route_of};

/// Leaves the chain uncommitted.
fn chain_from(stop: Node, state: &mut State, instance: &Instance, limit: Money) -> bool {
    let mut places = Places::default();
    places.look_over(state);
    Chains::default().try_from(state, &places, instance, stop, limit)
}

#[test]
fn chains_lose_no_stop_and_break_no_rule_that_is_never_relaxed() {
    let mut long_chains = 0;
    for seed in 0..80 {
        let scene = if seed < 40 { Scene::random(seed, 30) } else { Scene::random_with_more(seed, 30, seed < 60) };
        let problem = &scene.mapping().problem;
        let instance = Instance::new(problem);
        let start = rough_solution(&instance, seed);
        let (mut state, scale) = (State::new(problem, &start), Scale::of(problem, &start));
        state.set_penalties(scale.penalties(1.0));
        for stop in problem.stops().cycle().take(100) {
            let is_made = chain_from(stop, &mut state, &instance, scale.leg_cost);
            assert_eq!(is_made, !state.touched().is_empty(), "seed {seed}");
            long_chains += usize::from(state.touched().len() > 2);
            state.commit();
            assert!(start.stops().all(|stop| state.slot_of(stop).is_some()), "seed {seed}");
        }
        let end = state.solution();
        assert_sound(problem, &end, seed);
        assert_eq!(end.unassigned(problem), start.unassigned(problem), "seed {seed}");
    }
    assert!(long_chains > 50, "{long_chains}");
}

#[test]
fn a_chain_that_seems_good_is_good_where_loads_and_windows_are_the_only_rules() {
    let mut lengths = Vec::new();
    for seed in 0..30 {
        let rng = &mut Random::seed_from_u64(seed);
        let scene = day_that_is_estimated_exactly(rng);
        let problem = &scene.mapping().problem;
        let instance = Instance::new(problem);
        let start = rough_solution(&instance, seed);
        let (mut state, scale) = (State::new(problem, &start), Scale::of(problem, &start));
        state.set_weighted_penalties(scale.penalties(0.5), [0.5, 1.0, 3.0].into_iter().cycle());
        for _ in 0..100 {
            let (limit, trips) = (scale.leg_cost * 0.3, state.trip_count());
            // A trip that is left empty still counts in the estimate.
            if chain_from(instance.random_stop(rng), &mut state, &instance, limit) && state.trip_count() == trips {
                assert!(state.added() < limit + Money::NOISE, "seed {seed}");
                lengths.push(state.touched().len());
            }
            state.commit();
        }
    }
    assert!([2, 3, 4].iter().all(|length| lengths.contains(length)), "{:?}", lengths.iter().counts());
}

/// Full vans serve towns to the east, north and west, and each has one stop in the next one's town.
#[test]
fn one_chain_sends_three_strays_home_through_three_full_trips() {
    let orders = "customer,x,y,demand\nE1,20,0,1\nE2,21,0,1\nE3,22,0,1\nN1,0,20,1\nN2,0,21,1\nN3,0,22,1\n\
                  W1,-20,0,1\nW2,-21,0,1\nW3,-22,0,1";
    let scene = Scene::new("", "type,count,capacity\nvan,3,3", orders);
    let problem = &scene.mapping().problem;
    let routes = [[0, 1, 2, 6, 0], [0, 4, 5, 9, 0], [0, 7, 8, 3, 0]].map(|nodes| route_of(0, &nodes));
    let mut state = State::new(problem, &Solution { routes: routes.into() });
    assert!(chain_from(Node::stop(6), &mut state, &Instance::new(problem), Money::ZERO));
    assert!(state.total().is_feasible() && (state.total().cost.0 - 132.0).abs() < 0.01, "{:?}", state.total());
}

/// The chain would be that of the three strays, but the first van may not take the food that it ends with.
#[test]
fn a_chain_that_one_duty_refuses_changes_none() {
    let orders = "customer,x,y,demand,goods\nE1,20,0,1,bleach\nE2,21,0,1,\nE3,22,0,1,food\n\
                  N1,0,20,1,\nN2,0,21,1,\nN3,0,22,1,\nW1,-20,0,1,\nW2,-21,0,1,\nW3,-22,0,1,";
    let scene = Scene::new("[rules]\napart = [['food', 'bleach']]", "type,count,capacity\nvan,3,3", orders);
    let problem = &scene.mapping().problem;
    let routes = [[0, 1, 2, 6, 0], [0, 4, 5, 9, 0], [0, 7, 8, 3, 0]].map(|nodes| route_of(0, &nodes));
    let (instance, start) = (Instance::new(problem), Solution { routes: routes.into() });
    for stray in [3, 6, 9].map(Node::stop) {
        let mut state = State::new(problem, &start);
        assert!(!chain_from(stray, &mut state, &instance, Money::ZERO));
        assert!(state.solution() == start && problem.stops().all(|stop| state.slot_of(stop).is_some()));
    }
}
