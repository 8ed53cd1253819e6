use std::collections::HashSet;

use rand::SeedableRng;

use super::*;
use crate::routing::{Evaluation, Evaluator, Scale, Solution};
use crate::search::testing::{assert_sound, day_that_is_estimated_exactly, rough_solution};
use crate::testing::{Scene, route_of};

/// Between a random stop and a partner. Leaves the move uncommitted.
fn try_any(state: &mut State, instance: &Instance, limit: Money, rng: &mut Random) -> bool {
    let (stop, mut places) = (instance.random_stop(rng), Places::default());
    places.look_over(state);
    Exchanges::default().try_between(state, &places, [stop, random_partner(instance, stop, rng)], limit, rng)
}

#[test]
fn exchanges_lose_no_stop_and_leave_true_sums() {
    let mut made = 0;
    for seed in 0..60 {
        let (scene, rng) = (Scene::random(seed, 25), &mut Random::seed_from_u64(seed));
        let problem = &scene.mapping().problem;
        let instance = Instance::new(problem);
        let start = rough_solution(&instance, seed);
        let (mut state, scale) = (State::new(problem, &start), Scale::of(problem, &start));
        state.set_penalties(scale.penalties(1.0));
        for _ in 0..200 {
            made += usize::from(try_any(&mut state, &instance, scale.leg_cost, rng));
            state.commit();
        }
        let end = state.solution();
        assert_sound(problem, &end, seed);
        assert_eq!(end.unassigned(problem), start.unassigned(problem), "seed {seed}");
        let mut evaluator = Evaluator::new(problem);
        let replayed: Evaluation = end.routes.iter().map(|route| evaluator.evaluate(route.class, &route.nodes)).sum();
        assert!(replayed.is_feasible() || !state.total().is_feasible(), "seed {seed}");
    }
    assert!(made > 500, "{made}");
}

#[test]
fn a_move_that_seems_good_is_good_where_loads_and_windows_are_the_only_rules() {
    let mut sorts = HashSet::new();
    for seed in 0..30 {
        let rng = &mut Random::seed_from_u64(seed);
        let scene = day_that_is_estimated_exactly(rng);
        let problem = &scene.mapping().problem;
        let (instance, mut places) = (Instance::new(problem), Places::default());
        let start = rough_solution(&instance, seed);
        let (mut state, scale) = (State::new(problem, &start), Scale::of(problem, &start));
        state.set_weighted_penalties(scale.penalties(0.5), [0.5, 1.0, 3.0].into_iter().cycle());
        for _ in 0..500 {
            places.look_over(&state);
            let stops = [(); 2].map(|()| instance.random_stop(rng));
            let attempt = Attempt::new(&state, &places, stops, scale.leg_cost);
            let Some(promising) = attempt.and_then(|attempt| attempt.first_promising(rng)) else { continue };
            let trips = state.trip_count();
            assert!(promising.apply(&mut state, &mut Default::default()));
            // A trip that is left empty still counts in the estimate.
            let is_estimated_exactly = state.trip_count() == trips;
            assert!(
                state.added() < scale.leg_cost + Money::NOISE || !is_estimated_exactly,
                "seed {seed}: {promising:?}"
            );
            state.commit();
            sorts.insert(std::mem::discriminant(&promising));
        }
    }
    assert_eq!(sorts.len(), 4, "every sort of exchange was made");
}

#[test]
fn two_full_trips_trade_the_stops_that_lie_on_each_others_way() {
    let orders = "customer,x,y,demand\nE1,10,0,1\nE2,20,0,1\nE3,30,0,1\nW1,-10,0,1\nW2,-20,0,1\nW3,-30,0,1";
    let scene = Scene::new("", "type,count,capacity\nvan,2,3", orders);
    let problem = &scene.mapping().problem;
    let (instance, rng) = (Instance::new(problem), &mut Random::seed_from_u64(1));
    let mixed = Solution { routes: vec![route_of(0, &[0, 1, 5, 3, 0]), route_of(0, &[0, 4, 2, 6, 0])] };
    let mut state = State::new(problem, &mixed);
    for _ in 0..200 {
        let is_made = try_any(&mut state, &instance, Money(0.01), rng);
        state.commit_if(is_made);
    }
    assert!(state.total().is_feasible() && (state.total().cost.0 - 120.0).abs() < 0.01, "{:?}", state.total());
}
