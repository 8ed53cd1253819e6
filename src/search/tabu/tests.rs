use itertools::Itertools;
use rand::SeedableRng;

use super::*;
use crate::routing::Scale;
use crate::search::testing::{assert_sound, rough_solution};
use crate::testing::{Scene, route_of};

#[test]
fn every_move_changes_what_it_was_appraised_to_and_loses_no_stop() {
    let mut sorts = std::collections::HashSet::new();
    for seed in 0..60 {
        let (scene, rng) = (Scene::random(seed, 25), &mut Random::seed_from_u64(seed));
        let problem = &scene.mapping().problem;
        let (instance, mut tabu) = (Instance::new(problem), TabuSearch::default());
        let solution = rough_solution(&instance, seed);
        let (mut state, penalties) = (State::new(problem, &solution), Scale::of(problem, &solution).penalties(1.0));
        state.set_penalties(penalties);
        tabu.list_moves(&mut state, &instance, instance.random_stop(rng), params::SWEEP, rng);
        for (candidate, _) in tabu.moves.clone() {
            let (evaluator, duties) = state.split();
            let mut appraiser = Appraiser { evaluator, duties, penalties, spare: &tabu.spare };
            let Some(appraisal) = appraiser.appraise(candidate, Penalties::PROHIBITIVE) else { continue };
            tabu.make(appraisal, &mut state);
            // A duty that is left with one stop gets its best timetable at once.
            let is_alone = |&slot: &usize| state.duties()[slot].stops().count() == 1;
            let may_gain = problem.has_quick_timetables() && state.touched().iter().any(is_alone);
            let surprise = (state.added() - appraisal.change).0;
            assert!(surprise < 1e-6 && (may_gain || surprise > -1e-6), "seed {seed}: {candidate:?}");
            let moved = state.solution();
            assert_sound(problem, &moved, seed);
            assert_eq!(moved.unassigned(problem), solution.unassigned(problem), "seed {seed}: {candidate:?}");
            state.roll_back();
            sorts.insert(std::mem::discriminant(&candidate));
        }
    }
    assert_eq!(sorts.len(), 5, "every sort of move was made");
}

/// Eight stops on a circle around the depot, driven in order, so that every move is uphill.
fn ring() -> Scene {
    let orders = [(10, 0), (7, 7), (0, 10), (-7, 7), (-10, 0), (-7, -7), (0, -10), (7, -7)];
    let orders = orders.iter().enumerate().map(|(order, (x, y))| format!("C{order},{x},{y},1")).join("\n");
    Scene::new("", "type,capacity\nvan,9", &format!("customer,x,y,demand\n{orders}"))
}

#[test]
fn a_rejected_move_is_not_tried_again_and_an_accepted_one_is_not_undone_for_nothing() {
    let (scene, rng) = (ring(), &mut Random::seed_from_u64(1));
    let problem = &scene.mapping().problem;
    let instance = Instance::new(problem);
    let start = Solution { routes: vec![route_of(0, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 0])] };
    for is_accepted in [false, true] {
        let (mut state, mut tabu) = (State::new(problem, &start), TabuSearch::default());
        let mut make_move = |tabu: &mut TabuSearch, state: &mut State| {
            let made = tabu
                .make_large_move(state, &instance, Node::stop(4), Penalties::STRICT, Penalties::PROHIBITIVE, rng)
                .unwrap();
            tabu.record_verdict(&made, is_accepted.then(|| state.added()), 1000, rng);
            state.solution()
        };
        let first = make_move(&mut tabu, &mut state);
        // Without a commit, going back would be no new best, so it is not admitted either.
        if !is_accepted {
            state.roll_back();
        }
        let second = make_move(&mut tabu, &mut state);
        assert!(second != first && second != start, "{first:?}, then {second:?}");
    }
}

#[test]
fn tabu_search_alone_untangles_a_crossed_route() {
    let corners = "customer,x,y,demand\nA,0,10,1\nB,20,0,1\nC,10,10,1\nD,10,0,1\nE,20,10,1";
    let scene = Scene::new("", "type,capacity\nvan,9", corners);
    let problem = &scene.mapping().problem;
    let crossed = Solution { routes: vec![route_of(0, &[0, 1, 2, 3, 4, 5, 0])] };
    let (mut state, rng) = (State::new(problem, &crossed), &mut Random::seed_from_u64(1));
    assert!(TabuSearch::default().improve(&mut state, &Instance::new(problem), Node::stop(1), rng));
    // 60 km, and the trifle for each that breaks ties.
    assert!((state.total().cost.0 - 60.000_06).abs() < 1e-6, "{:?}", state.total());
}
