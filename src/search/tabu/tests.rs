use itertools::Itertools;
use rand::SeedableRng;

use super::*;
use crate::routing::Route;
use crate::search::checks::{assert_sound, rough_roster};
use crate::search::pricing::Scale;
use crate::testing::Scene;

#[test]
fn every_move_changes_what_it_was_appraised_to_and_loses_no_stop() {
    let mut sorts = std::collections::HashSet::new();
    for seed in 0..60 {
        let (scene, rng) = (Scene::random(seed, 25), &mut Random::seed_from_u64(seed));
        let problem = &scene.numbering().problem;
        let (terrain, mut tabu) = (Terrain::new(problem), TabuSearch::default());
        let roster = rough_roster(&terrain, seed);
        let (mut solution, prices) =
            (Solution::new(Evaluator::new(problem), &roster), Scale::of(problem, &roster).prices(1.0));
        solution.evaluator.prices = prices;
        tabu.list_moves(&mut solution, &terrain, any_stop(problem, rng), SWEEP, rng);
        for (candidate, _) in tabu.moves.clone() {
            let (evaluator, duties) = solution.split();
            let mut appraiser = Appraiser { evaluator, duties, prices, spare: &tabu.spare };
            let Some(appraisal) = appraiser.appraise(candidate, Prices::PROHIBITIVE) else { continue };
            tabu.make(appraisal, &mut solution);
            assert!((solution.added() - appraisal.change).0.abs() < 1e-6, "seed {seed}: {candidate:?}");
            let moved = solution.found().roster;
            assert_sound(problem, &moved, seed);
            assert_eq!(moved.absent(problem), roster.absent(problem), "seed {seed}: {candidate:?}");
            solution.roll_back();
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
fn a_rejected_leap_is_not_tried_again_and_an_accepted_one_is_not_undone_for_nothing() {
    let (scene, rng) = (ring(), &mut Random::seed_from_u64(1));
    let problem = &scene.numbering().problem;
    let terrain = Terrain::new(problem);
    let nodes = (0..=8).chain([0]).map(Node).collect();
    let start = Roster { routes: vec![Route { kind: KindId(0), nodes }] };
    for is_accepted in [false, true] {
        let (mut solution, mut tabu) = (Solution::new(Evaluator::new(problem), &start), TabuSearch::default());
        let mut leap = |tabu: &mut TabuSearch, solution: &mut Solution| {
            let leap = tabu.leap(solution, &terrain, Node(4), Prices::STRICT, Prices::PROHIBITIVE, rng).unwrap();
            tabu.learn(&leap, is_accepted.then(|| solution.added()), 1000, rng);
            solution.found().roster
        };
        let first = leap(&mut tabu, &mut solution);
        // Without a commit, going back would be no new best, so it is not admitted either.
        if !is_accepted {
            solution.roll_back();
        }
        let second = leap(&mut tabu, &mut solution);
        assert!(second != first && second != start, "{first:?}, then {second:?}");
    }
}

#[test]
fn tabu_search_alone_untangles_a_crossed_route() {
    let corners = "customer,x,y,demand\nA,0,10,1\nB,20,0,1\nC,10,10,1\nD,10,0,1\nE,20,10,1";
    let scene = Scene::new("", "type,capacity\nvan,9", corners);
    let problem = &scene.numbering().problem;
    let nodes = [0, 1, 2, 3, 4, 5, 0].map(Node).to_vec();
    let crossed = Roster { routes: vec![Route { kind: problem.kinds().next().unwrap(), nodes }] };
    let (mut solution, rng) = (Solution::new(Evaluator::new(problem), &crossed), &mut Random::seed_from_u64(1));
    assert!(TabuSearch::default().improve(&mut solution, &Terrain::new(problem), Node(1), rng));
    assert!((solution.total().cost.0 - 60.0).abs() < 1e-6, "{:?}", solution.total());
}
