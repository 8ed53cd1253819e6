use clap::ValueEnum;
use itertools::Itertools;

use super::adaptive_memory::Tours;
use super::annealing::Schedule;
use super::osman_tabu::Size;
use super::roulette::Weights;
use super::*;
use crate::model::Money;
use crate::routing::Node;
use crate::search::construct::trips_first::{nearest_neighbours, savings};
use crate::search::context::Counters;
use crate::search::settings::{Selection, Settings};
use crate::testing::{Scene, route_of, steps};

/// Two stops 10 km east of the depot and two 10 km west, each pair 2 km apart; a van holds two.
fn east_and_west() -> Scene {
    let orders = "customer,x,y,demand\nA,10,0,5\nB,12,0,5\nC,-10,0,5\nD,-12,0,5";
    Scene::new("", "type,count,capacity,max_trips\nvan,2,10,1", orders)
}

fn solution(duties: &[&[usize]]) -> Solution {
    Solution { routes: duties.iter().map(|stops| route_of(0, &[&[0], *stops, &[0]].concat())).collect() }
}

fn with_search(scene: &Scene, start: &[&[usize]], test: impl FnOnce(&mut ClassicSearch)) {
    let (problem, budget) = (&scene.mapping().problem, steps(1000));
    let counters = Counters::default();
    let context = Context::start(&budget, &scene.settings, &counters, &|_| {});
    let best = Mutex::new(ScoredSolution::of(problem, solution(start)));
    test(&mut ClassicSearch::new(
        &context,
        &Instance::new(problem),
        &Clusters::single(),
        &best,
        Random::seed_from_u64(1),
    ));
}

#[test]
fn every_strategy_plans_any_day_feasibly() {
    for (seed, &strategy) in (0..12).cartesian_product(Strategy::value_variants()) {
        let selection = [Selection::First, Selection::Best][seed % 2];
        let settings = Settings { lambda: 1 + seed as u8 / 2 % 2, selection, ..Settings::default() };
        let scene =
            Scene { strategy, settings, budget: steps(400), ..Scene::random(seed as u64, [0, 1, 9, 25][seed % 4]) };
        assert_eq!(
            scene.plan().duties.is_empty(),
            Scene { strategy: Strategy::Insertion, ..scene }.plan().duties.is_empty()
        );
    }
}

#[test]
fn every_search_improves_on_its_start() {
    let orders = (0..40).map(|n| format!("C{n},{},{},{}", n * 37 % 41 - 20, n * n % 43 - 20, 1 + n % 7)).join("\n");
    let cost = |strategy| {
        let scene =
            Scene::new("", "type,count,capacity,max_trips\nvan,9,30,1", &format!("customer,x,y,demand\n{orders}"));
        Scene { strategy, budget: steps(20_000), ..scene }.plan().costs().total()
    };
    use Strategy::*;
    for (search, start) in [
        (Descent, Savings),
        (OsmanAnnealing, Descent),
        (OsmanTabu, Descent),
        (Sigauke, Savings),
        (AdaptiveMemory, Insertion),
        (Genetic, Insertion),
    ] {
        assert!(cost(search) < cost(start), "{search:?}: {:?} against {:?}", cost(search), cost(start));
    }
}

#[test]
fn both_starts_pair_the_neighbours() {
    let scene = east_and_west();
    let problem = &scene.mapping().problem;
    let instance = &Instance::new(problem);
    for start in [savings(instance, &steps(1)), nearest_neighbours(instance, &Clusters::single(), &steps(1))] {
        assert_eq!(ScoredSolution::of(problem, start).objective.cost.0.round(), 48.0);
    }
}

#[test]
fn a_pair_of_full_duties_has_only_swaps_and_each_is_priced() {
    // Crossed, the duties drive 40 and 48 km; sorted, 24 each. The other two swaps change nothing.
    with_search(&east_and_west(), &[&[1, 3], &[2, 4]], |search| {
        let mut changes = Vec::new();
        search.scan([0, 1], 0, &Money::INFINITE.into(), |exchange| {
            changes.push(exchange.change.0.round());
            false
        });
        assert_eq!(changes, [-40.0, -40.0]);
    });
}

#[test]
fn two_for_one_needs_a_lambda_of_two() {
    let orders = "customer,x,y,demand\nA,10,0,6\nB,-10,0,4\nC,-11,0,6\nD,11,0,2\nE,12,0,2";
    for (lambda, km) in [(1, 88.0), (2, 46.0)] {
        let scene = Scene::new("", "type,count,capacity,max_trips\nvan,2,10,1", orders);
        let scene = Scene { settings: Settings { lambda, ..Settings::default() }, ..scene };
        with_search(&scene, &[&[2, 1], &[3, 4, 5]], |search| {
            let best = search.select(
                &mut Default::default(),
                |exchange| exchange.given[0][..] != [Node::stop(2)],
                Money(-99.0),
            );
            assert_eq!((86.0 + best.map_or(2.0, |best| best.change.0)).round(), km);
        });
    }
}

#[test]
fn the_schedules_cool_and_reset_as_worked_out() {
    // β = 9 / ((α + 2) x 10), with α = 16 for Osman and 8 for Sigauke.
    for (strategy, cooled) in [(Strategy::OsmanAnnealing, 10.0 / 1.5), (Strategy::Sigauke, 10.0 / 1.9)] {
        let mut schedule = Schedule::new(strategy, [10.0, 1.0], 2, 8);
        schedule.cool();
        assert!((schedule.temperature - cooled).abs() < 1e-9);
        schedule.reset();
        assert_eq!(schedule.temperature, 5.0);
        schedule.note_best();
        schedule.reset();
        assert_eq!(schedule.temperature, 5.0);
    }
}

#[test]
fn osmans_regressions_give_the_worked_values() {
    let size = Size { product: 100.0 * 8.0, tightness: 0.9 };
    let figures = [size.tenure(Selection::First), size.tenure(Selection::Best), size.patience()];
    assert_eq!(figures.map(|figure| (figure * 10.0).round() / 10.0), [22.2, 24.2, 543.3]);
    assert_eq!(Size { product: 20.0, ..size }.tenure(Selection::Best), 7.0);
}

#[test]
fn an_operator_that_wins_doubles_its_weight_as_in_the_thesis() {
    let mut weights = Weights(vec![30.0, 60.0]);
    weights.reward(0);
    assert_eq!(weights.chance(0), 0.5);
    weights.reward(1);
    let rng = &mut Random::seed_from_u64(1);
    assert!((620..710).contains(&(0..1000).map(|_| weights.draw(rng)).sum::<usize>()));
}

#[test]
fn the_memory_assembles_tours_that_share_no_stop_and_favours_the_better() {
    let (scene, mut tours, rng) = (east_and_west(), Tours::default(), &mut Random::seed_from_u64(1));
    let problem = &scene.mapping().problem;
    tours.absorb(&ScoredSolution::of(problem, solution(&[&[1, 3], &[2, 4]])));
    tours.absorb(&ScoredSolution::of(problem, solution(&[&[1, 2], &[3, 4]])));
    let costs = (0..400)
        .map(|_| ScoredSolution::of(problem, tours.assemble(problem, rng)).objective.cost.0.round() as i64)
        .counts();
    assert!(costs.len() == 2 && (270..330).contains(&costs[&48]) && costs.contains_key(&88), "{costs:?}");
}

const A: [usize; 10] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
const B: [usize; 10] = [4, 5, 8, 0, 3, 1, 9, 7, 2, 6];

fn from_one(chromosome: Vec<usize>) -> Vec<usize> {
    chromosome.into_iter().map(|gene| gene + 1).collect()
}

#[test]
fn merge_and_pmx_give_the_thesis_examples() {
    let merged = |precedence: [usize; 10]| {
        from_one(crossover::merge([&A, &B], &crossover::positions(&precedence.map(|gene| gene - 1))))
    };
    assert_eq!(merged([2, 8, 3, 5, 7, 1, 10, 6, 9, 4]), [5, 2, 3, 1, 4, 6, 7, 8, 9, 10]);
    assert_eq!(merged([4, 6, 9, 10, 2, 8, 3, 5, 7, 1]), [5, 6, 9, 4, 1, 2, 10, 8, 3, 7]);
    assert_eq!(from_one(crossover::partially_matched([&A, &B], 2..6)), [5, 6, 9, 1, 4, 2, 7, 8, 3, 10]);
}

#[test]
fn edge_recombination_keeps_nearly_all_edges_and_all_of_equal_parents() {
    let edges = |tour: &[usize]| {
        tour.iter().circular_tuple_windows().map(|(&a, &b)| (a.min(b), a.max(b))).sorted().collect_vec()
    };
    let (rng, known) = (&mut Random::seed_from_u64(1), [edges(&A), edges(&B)].concat());
    assert_eq!(edges(&crossover::recombine_edges([&B, &B], rng)), edges(&B));
    for child in (0..50).map(|_| crossover::recombine_edges([&A, &B], rng)) {
        assert!(child.iter().sorted().eq(&A) && edges(&child).iter().filter(|edge| known.contains(edge)).count() >= 8);
    }
}

#[test]
fn mutation_falls_and_a_chromosome_is_dealt_to_vehicles_in_turn() {
    assert_eq!([0.0, 0.5, 1.0].map(genetic::mutants), [10, 3, 0]);
    with_search(&east_and_west(), &[], |search| {
        search.deal([1, 3, 2, 4].map(Node::stop).into_iter());
        assert_eq!(search.state.total().cost.0.round(), 88.0);
    });
}
