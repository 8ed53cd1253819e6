use rand::SeedableRng;

use super::*;
use crate::routing::{Evaluator, Roster, Route};
use crate::search::checks::{assert_sound, rough_roster};
use crate::testing::Scene;

#[test]
fn no_step_loses_a_stop_however_wild() {
    let settings = Settings { shake_rate: 0.5, graft_rate: 0.5, refit_rate: 0.5, ..Settings::default() };
    for seed in 0..60 {
        let scene = Scene::random(seed, 30);
        let problem = &scene.numbering().problem;
        let (terrain, mut trips) = (Terrain::new(problem), Trips::default());
        let roster = rough_roster(&terrain, seed);
        let (solution, scale) = (Solution::new(Evaluator::new(problem), &roster), Scale::of(problem, &roster));
        trips.note(&roster);
        let mut rebuilder = Rebuilder::new(solution, &terrain, &settings, &trips, Random::seed_from_u64(seed));
        if seed % 2 == 0 {
            rebuilder.admit_by_force(scale.prices(1.0));
        }
        for _ in 0..200 {
            if rebuilder.step(Allowance::at(5.0, scale)) {
                rebuilder.solution.commit();
            } else {
                rebuilder.solution.roll_back();
            }
            let (roster, mut absent) = (rebuilder.solution.found().roster, rebuilder.solution.absent.clone());
            assert_sound(problem, &roster, seed);
            absent.sort_unstable();
            assert_eq!(absent, roster.absent(problem), "seed {seed}");
        }
    }
}

#[test]
fn a_shake_can_call_out_another_vehicle_where_time_counts_or_vehicles_differ() {
    for (fleet, windows) in [("van,2,9", "06:00-07:00"), ("van,1,9\nlorry,1,20", "")] {
        let orders = format!("customer,x,y,demand,windows\nA,0,10,1,{windows}\nB,10,10,1,\nC,10,0,1,");
        let scene = Scene::new("", &format!("type,count,capacity\n{fleet}"), &orders);
        let problem = &scene.numbering().problem;
        let (terrain, trips) = (Terrain::new(problem), Trips::default());
        let roster = Roster { routes: vec![Route { kind: KindId(0), nodes: [0, 1, 2, 3, 0].map(Node).to_vec() }] };
        let splits = |seed| {
            let solution = Solution::new(Evaluator::new(problem), &roster);
            let mut rebuilder =
                Rebuilder::new(solution, &terrain, &scene.settings, &trips, Random::seed_from_u64(seed));
            rebuilder.shake(Node(2));
            rebuilder.solution.found().roster.routes.len() == 2
        };
        assert!((0..100).any(splits), "{fleet}");
    }
}
