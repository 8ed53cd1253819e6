//! The shortcuts against full recomputation.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};

use super::{any_route, assert_close, assert_insertions_are_exact};
use crate::metaheuristic::Random;
use crate::model::{Money, Seconds};
use crate::routing::eval::evaluation::Penalties;
use crate::routing::eval::evaluator::Evaluator;
use crate::routing::eval::placement::Placement;
use crate::routing::eval::proposal::{RouteProposal, RouteSegment};
use crate::routing::plan::write_up_route;
use crate::routing::problem::node::drop_empty_trips;
use crate::routing::schedule::scheduler::Scheduler;
use crate::testing::Scene;

const MILD: Penalties = Penalties([0.01, 0.001, 0.05]);

#[test]
fn a_duty_keeps_the_verdict_of_a_full_replay_through_any_edits_and_its_price_once_settled() {
    for seed in 0..200 {
        let (scene, rng) = (Scene::random(seed, 14), &mut Random::seed_from_u64(seed));
        let problem = &scene.mapping().problem;
        let (mut evaluator, (route, others)) = (Evaluator::new(problem), any_route(problem, 3, rng));
        let mut duty = evaluator.duty(&route);
        for stop in others {
            let placements = problem.placements(&duty).collect_vec();
            let placement = placements.get(rng.random_range(0..placements.len().max(1))).copied();
            evaluator.insert(&mut duty, stop, placement.unwrap_or(Placement::FIRST));
            if rng.random_bool(0.4) {
                evaluator.retain(&mut duty, |_, node| node == stop || rng.random_bool(0.7));
            }
            let (edited, replayed) = (duty.evaluation(), evaluator.evaluate(duty.class(), duty.nodes()));
            assert_eq!((edited.overload, edited.time_excess), (replayed.overload, replayed.time_excess), "seed {seed}");
            evaluator.earn(1_000_000);
            evaluator.settle(&mut duty);
            // A price may differ by the seconds that rounding hides in congestion.
            assert!((duty.evaluation().cost - replayed.cost).0.abs() < 0.05, "seed {seed}");
        }
    }
}

#[test]
fn the_best_insertion_is_the_cheapest_feasible_placement_by_full_replay() {
    let mut insertions = 0;
    for seed in 0..300 {
        let (scene, rng) = (Scene::random_plain(seed, 14), &mut Random::seed_from_u64(seed));
        let problem = &scene.mapping().problem;
        for _ in 0..5 {
            insertions += assert_insertions_are_exact(problem, rng, seed);
        }
    }
    assert!(insertions > 1000, "{insertions}");
}

#[test]
fn a_proposal_costs_what_its_visits_do_and_no_less_than_its_bound() {
    for seed in 0..300 {
        let (scene, rng) = (Scene::random_plain(seed, 14), &mut Random::seed_from_u64(seed));
        let problem = &scene.mapping().problem;
        let mut evaluator = Evaluator::new(problem);
        evaluator.set_penalties(MILD);
        let [a, b] = [(); 2].map(|()| evaluator.duty(&any_route(problem, 5, rng).0));
        let [cut_a, cut_b] = [&a, &b].map(|duty| rng.random_range(1..duty.nodes().len()));
        let proposal = RouteProposal::new(
            a.class(),
            [RouteSegment::of(&a, 0..cut_a), RouteSegment::of(&b, cut_b..b.nodes().len())],
        );
        let mut nodes = [&a.nodes()[..cut_a], &b.nodes()[cut_b..]].concat();
        drop_empty_trips(&mut nodes);
        let replayed = evaluator.evaluate(a.class(), &nodes);
        assert_eq!(
            evaluator.evaluate_proposal(&proposal, &a),
            evaluator.permits(a.class(), &nodes).then_some(replayed)
        );
        assert!(evaluator.least_cost(&proposal) <= replayed.cost + Money::NOISE, "seed {seed}");
    }
}

#[test]
fn the_exact_timetable_is_feasible_and_no_dearer_than_the_quick_one_from_any_start() {
    let mut feasible = 0;
    for seed in 0..400 {
        let (mut scene, rng) = (Scene::random(seed, 8), &mut Random::seed_from_u64(seed));
        let (route, _) = any_route(&scene.mapping().problem, 4, rng);
        let timed = |scene: &Scene, exact: bool| {
            let problem = &scene.mapping().problem;
            let mut scheduler = Scheduler::new(problem);
            scheduler.lay_out(route.class, &route.nodes);
            let outcome = if exact { scheduler.exact() } else { Some(scheduler.quick(None)) };
            let feasible = outcome.filter(|outcome| outcome.is_feasible());
            feasible.map(|outcome| problem.class(route.class).pay(outcome.length()) + outcome.lateness)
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
fn duration_segments_give_what_the_walk_does() {
    let mut feasible = 0;
    for seed in 0..200 {
        let (scene, rng) = (Scene::random_plain(seed, 10), &mut Random::seed_from_u64(seed));
        let problem = &scene.mapping().problem;
        for _ in 0..10 {
            let (route, _) = any_route(problem, 4, rng);
            let by_segments = Evaluator::new(problem).evaluate(route.class, &route.nodes);
            let mut scheduler = Scheduler::new(problem);
            scheduler.lay_out(route.class, &route.nodes);
            let walked = scheduler.best_or_violations();
            assert_eq!(by_segments.time_excess == Seconds::ZERO, walked.is_ok(), "seed {seed}");
            if let Ok(outcome) = walked {
                let distance = route.nodes.windows(2).map(|leg| problem.distance(leg[0], leg[1])).sum();
                let price = problem.class(route.class).price(distance, outcome.length(), outcome.lateness);
                assert_close(by_segments.cost, price, seed);
                feasible += 1;
            }
        }
    }
    assert!((500..1900).contains(&feasible), "{feasible}");
}

#[test]
fn the_evaluator_and_the_check_agree_on_what_is_feasible_and_on_its_cost() {
    let mut counts = [0; 2];
    for seed in 0..300 {
        let (scene, rng) = (Scene::random(seed, 14 + 20 * (seed as usize % 3)), &mut Random::seed_from_u64(seed));
        let mapping = scene.mapping();
        for _ in 0..30 {
            let (route, _) = any_route(&mapping.problem, 5, rng);
            let price = Evaluator::new(&mapping.problem).feasible_cost(route.class, &route.nodes);
            let checked = write_up_route(&mapping, &route, mapping.vehicles(route.class)[0]).ok();
            assert_eq!(price.is_some(), checked.is_some(), "seed {seed}");
            assert!(
                price.zip(checked).is_none_or(|(price, duty)| (price - duty.costs.total()).0.abs() < 0.05),
                "seed {seed}"
            );
            counts[usize::from(price.is_some())] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
}

#[test]
fn with_the_optional_rules_the_best_insertion_is_still_the_cheapest_by_full_replay() {
    let mut insertions = 0;
    for seed in 0..200 {
        let (scene, rng) = (Scene::random_with_more(seed, 14, false), &mut Random::seed_from_u64(seed));
        let problem = &scene.mapping().problem;
        insertions += (0..6).map(|_| assert_insertions_are_exact(problem, rng, seed)).sum::<usize>();
    }
    assert!(insertions > 300, "{insertions}");
}
