//! The shortcuts against full recomputation.

use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::schedule::Scheduler;
use super::*;
use crate::metaheuristic::Random;
use crate::model::{Money, Rate, Seconds};
use crate::testing::Scene;

const MILD: Penalties = Penalties { units: Rate::new(0.01), weight: Rate::new(0.001), time: Rate::new(0.05) };

fn assert_close(a: Money, b: Money, seed: u64) {
    assert!((a - b).0.abs() < 1e-6, "seed {seed}: {a:?} against {b:?}");
}

/// A few stops in any order with reloads anywhere, and the stops left over.
fn any_route(problem: &Problem, most: usize, rng: &mut Random) -> (Route, Vec<Node>) {
    let mut stops = problem.stops().collect_vec();
    stops.shuffle(rng);
    let mut nodes = vec![DEPOT];
    for stop in stops.drain(..rng.random_range(1..=most)) {
        nodes.push(stop);
        nodes.extend(rng.random_bool(0.3).then_some(DEPOT));
    }
    nodes.push(DEPOT);
    nodes.dedup();
    (Route { class: ClassId(rng.random_range(0..problem.classes().len())), nodes }, stops)
}

#[test]
fn a_duty_keeps_the_tally_of_a_full_replay_through_any_edits() {
    for seed in 0..200 {
        let (scene, rng) = (Scene::random(seed, 14), &mut Random::seed_from_u64(seed));
        let problem = &scene.mapping().problem;
        let (mut evaluator, (route, others)) = (Evaluator::new(problem), any_route(problem, 3, rng));
        let mut duty = evaluator.duty(&route);
        for stop in others {
            let placements = evaluator.placements(&duty).collect_vec();
            let placement = placements.get(rng.random_range(0..placements.len().max(1))).copied();
            evaluator.insert(&mut duty, stop, placement.unwrap_or(Placement::FIRST));
            if rng.random_bool(0.4) {
                evaluator.retain(&mut duty, |_, node| node == stop || rng.random_bool(0.7));
            }
            let (cached, replayed) = (duty.evaluation(), evaluator.evaluate(duty.class(), duty.nodes()));
            assert_close(cached.cost, replayed.cost, seed);
            assert_eq!((cached.overload, cached.overrun), (replayed.overload, replayed.overrun), "seed {seed}");
        }
    }
}

#[test]
fn the_best_offer_is_the_cheapest_legal_placement_by_full_replay() {
    let mut offers = 0;
    for seed in 0..1500 {
        let (scene, rng) = (Scene::random_plain(seed % 300, 14), &mut Random::seed_from_u64(seed));
        let problem = &scene.mapping().problem;
        let (mut evaluator, (route, others)) = (Evaluator::new(problem), any_route(problem, 4, rng));
        let duty = evaluator.duty(&route);
        for stop in
            others.into_iter().filter(|&stop| duty.evaluation().is_feasible() && problem[stop].admits(route.class))
        {
            let placements = evaluator.placements(&duty).collect_vec();
            let penalties = placements.into_iter().map(|at| evaluator.price_in_full(&duty, stop, at));
            let cheapest = penalties.fold(Penalties::PROHIBITIVE, Money::min);
            let insertion = evaluator.best_insertion(&duty, stop, Penalties::PROHIBITIVE, |_| true);
            assert_close(insertion.map_or(Penalties::PROHIBITIVE, |insertion| insertion.price), cheapest, seed);
            if let Some(insertion) = insertion {
                assert_close(insertion.price, evaluator.price_in_full(&duty, stop, insertion.placement), seed);
                offers += 1;
            }
        }
    }
    assert!(offers > 1000, "{offers}");
}

#[test]
fn a_splice_costs_what_its_visits_do_and_no_less_than_its_bound() {
    for seed in 0..300 {
        let (scene, rng) = (Scene::random_plain(seed, 14), &mut Random::seed_from_u64(seed));
        let problem = &scene.mapping().problem;
        let mut evaluator = Evaluator::new(problem);
        evaluator.penalties = MILD;
        let [a, b] = [(); 2].map(|()| evaluator.duty(&any_route(problem, 5, rng).0));
        let [cut_a, cut_b] = [&a, &b].map(|duty| rng.random_range(1..duty.nodes().len()));
        let proposal = RouteProposal::new(
            a.class(),
            [RouteSegment::of(&a, 0..cut_a), RouteSegment::of(&b, cut_b..b.nodes().len())],
        );
        let nodes = a.nodes()[..cut_a].iter().chain(&b.nodes()[cut_b..]).copied().dedup().collect_vec();
        let replayed = evaluator.evaluate(a.class(), &nodes);
        assert_eq!(evaluator.evaluate_proposal(&proposal), evaluator.permits(a.class(), &nodes).then_some(replayed));
        // The two duties are drawn apart, and a stop that ends one piece and begins the other is made once.
        let is_doubled = a.nodes()[cut_a - 1] == b.nodes()[cut_b] && b.nodes()[cut_b] != DEPOT;
        assert!(is_doubled || evaluator.least_cost(&proposal) <= replayed.cost + Money::NOISE, "seed {seed}");
    }
}

#[test]
fn the_exact_timetable_is_legal_and_no_dearer_than_the_quick_one_from_any_start() {
    let mut feasible = 0;
    for seed in 0..400 {
        let (mut scene, rng) = (Scene::random(seed, 8), &mut Random::seed_from_u64(seed));
        let (route, _) = any_route(&scene.mapping().problem, 4, rng);
        let timed = |scene: &Scene, exact: bool| {
            let problem = &scene.mapping().problem;
            let mut scheduler = Scheduler::new(problem);
            scheduler.lay_out(route.class, &route.nodes);
            let outcome = if exact { scheduler.exact() } else { Some(scheduler.quick()) };
            let feasible = outcome.filter(|outcome| outcome.is_feasible());
            feasible.map(|outcome| problem[route.class].pay(outcome.length()) + outcome.lateness)
        };
        let best = timed(&scene, true);
        feasible += usize::from(best.is_some());
        let fleet = scene.day.fleet.clone();
        for minutes in (0..240).step_by(7) {
            for (vehicle, usual) in scene.day.fleet.iter_mut().zip(&fleet) {
                vehicle.spec.shift.opens = usual.spec.shift.opens.max(Seconds::from_hours(6.0)) + Seconds(60 * minutes);
            }
            if let Some(quick) = timed(&scene, false) {
                assert!(
                    best.is_some_and(|best| best <= quick + Money(0.05)),
                    "seed {seed}: {best:?} against {quick:?}"
                );
            }
        }
    }
    assert!(feasible > 150, "{feasible}");
}

#[test]
fn an_illegal_roster_is_never_written_up() {
    let orders =
        "customer,x,y,demand,windows,vehicle_types\nA,10,0,6,,\nB,20,0,6,,\nC,30,0,1,06:00-06:30,\nD,0,5,1,,bike";
    let scene = Scene::new("", "type,capacity,max_trips\nvan,10,2\nbike,1,1", orders);
    let mapping = scene.mapping();
    let refusal = |routes: &[&[u32]]| {
        let route = |nodes: &&[u32]| Route { class: ClassId(0), nodes: nodes.iter().copied().map(Node).collect() };
        let solution = Solution { routes: routes.iter().map(route).collect() };
        write_up(&mapping, &solution, &mapping.first_vehicles(&solution)).unwrap_err().to_string()
    };
    assert!(refusal(&[&[0, 1, 2, 0]]).contains("overloaded"));
    assert!(refusal(&[&[0, 1, 0, 3, 0]]).contains("no legal timetable"));
    assert!(refusal(&[&[0, 3, 0, 1, 0, 2, 0]]).contains("too many trips"));
    assert!(refusal(&[&[0, 4, 0]]).contains("may not"));
    assert!(refusal(&[&[0, 3, 3, 0]]).contains("twice"));
    assert!(refusal(&[&[0, 1, 0], &[0, 2, 0]]).contains("more duties than vehicles"));
}
