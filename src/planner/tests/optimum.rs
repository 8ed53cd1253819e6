//! Seeded properties of the plans that the default search makes.

use std::ops::Range;

use itertools::Itertools;

use crate::model::{Plan, Reason, Seconds, Strategy, Vehicle, Window};
use crate::testing::{Scene, steps};

/// A fraction of a second, on a day of nine orders.
const STEPS: u64 = 30_000;

/// An order that no vehicle can serve alone may be cut to fit beside others, which the oracle does not try.
fn assert_optimal(seeds: Range<u64>) {
    assert_optimal_on(seeds, |seed| Scene::on_a_grid(seed, 9, seed % 3 == 0));
}

fn assert_optimal_on(seeds: Range<u64>, day: fn(u64) -> Scene) {
    assert_eq!(missed_optima(seeds, STEPS, day), Vec::<String>::new());
}

fn missed_optima(seeds: Range<u64>, budget: u64, day: fn(u64) -> Scene) -> Vec<String> {
    let missed = seeds.filter_map(|seed| {
        let scene = Scene { budget: steps(budget), ..day(seed) };
        let plan = scene.plan();
        let (found, best) = (scene.worth_of(&plan), scene.best_possible());
        let told = format!("seed {seed}: {found:?} against {best:?}");
        assert!(!best.is_worse_than(&found) || cuts_an_order(&scene, &plan), "{told}");
        found.is_worse_than(&best).then_some(told)
    });
    missed.collect()
}

fn cuts_an_order(scene: &Scene, plan: &Plan) -> bool {
    plan.trips().flat_map(|(_, trip)| trip.parts()).any(|part| !part.is_all_of(&scene.day.orders[part.order]))
}

#[test]
fn days_of_nine_orders_get_the_best_plan_there_is() {
    assert_optimal(0..20);
}

#[test]
fn days_with_the_optional_rules_get_the_best_plan_there_is() {
    assert_optimal_on(0..60, |seed| Scene::on_a_grid_with_more(seed, 7, seed % 3 == 0));
}

fn with_breaks(seed: u64) -> Scene {
    Scene::on_a_grid_with_breaks(seed, 4).without_congestion()
}

fn with_a_dock(seed: u64) -> Scene {
    Scene::on_a_grid_with_a_dock(seed, 5)
}

#[test]
fn days_with_several_breaks_or_one_dock_get_the_best_plan_there_is() {
    assert_eq!([with_breaks, with_a_dock].map(|day| missed_optima(0..30, 4000, day)).concat(), Vec::<String>::new());
}

/// Neither is planned exactly. `docs/more-rules.md` has these figures.
#[test]
#[ignore = "takes minutes"]
fn of_hundreds_of_days_with_several_breaks_or_one_dock_few_miss_the_best_plan() {
    let (of_breaks, of_docks) = (missed_optima(0..300, STEPS, with_breaks), missed_optima(0..200, STEPS, with_a_dock));
    assert!(of_breaks.len() <= 1 && of_docks.len() <= 6, "{of_breaks:#?} {of_docks:#?}");
}

#[test]
#[ignore = "takes minutes"]
fn hundreds_of_days_of_nine_orders_get_the_best_plan_there_is() {
    std::thread::scope(|scope| {
        for seeds in [20..210, 210..400] {
            scope.spawn(|| assert_optimal(seeds));
        }
    });
}

#[test]
fn no_looser_rule_makes_a_small_day_worse() {
    fn each_vehicle(scene: &mut Scene, loosen: fn(&mut Vehicle)) {
        scene.day.fleet.iter_mut().for_each(loosen);
    }
    let loosenings: [fn(&mut Scene); 6] = [
        |scene| scene.day.fleet.push(Vehicle { name: "zebra".to_owned(), ..scene.day.fleet[0].clone() }),
        |scene| each_vehicle(scene, |vehicle| vehicle.spec.max_overtime += Seconds::HOUR),
        |scene| each_vehicle(scene, |vehicle| vehicle.spec.shift = Window::ALWAYS),
        |scene| scene.day.orders.iter_mut().for_each(|order| order.max_late += Seconds::HOUR),
        |scene| add_window(scene, 6.0),
        |scene| add_window(scene, 16.0),
    ];
    let mut gains = 0;
    for seed in 0..20 {
        let day = || Scene { budget: steps(4000), ..Scene::on_a_grid(1000 + seed, 7, false) };
        let plan = day().plan();
        if cuts_an_order(&day(), &plan) {
            // Once it can be served whole, it must be.
            continue;
        }
        let before = day().worth_of(&plan);
        for (nth, loosen) in loosenings.iter().enumerate() {
            let mut scene = day();
            loosen(&mut scene);
            let mut after = scene.worth_of(&scene.plan());
            if after.is_worse_than(&before) {
                // So few steps now and then miss the best plan of any day.
                scene.budget = steps(STEPS);
                after = scene.worth_of(&scene.plan());
            }
            assert!(!after.is_worse_than(&before), "seed {seed}, loosening {nth}: {after:?} against {before:?}");
            gains += usize::from(before.is_worse_than(&after));
        }
    }
    assert!(gains > 30, "{gains}");
}

/// Of half an hour, for each order that has any.
fn add_window(scene: &mut Scene, hour: f64) {
    let added = Window { opens: Seconds::from_hours(hour), closes: Seconds::from_hours(hour + 0.5) };
    for terms in scene.day.orders.iter_mut().map(|order| &mut order.terms).filter(|terms| !terms.windows.is_empty()) {
        terms.windows = Window::merged([&terms.windows[..], &[added]].concat());
    }
}

/// What one vehicle makes of one order, with nothing else to do.
fn plan_alone(day: &Scene, order: usize, vehicle: usize) -> Plan {
    let mut scene =
        Scene { strategy: Strategy::Insertion, roads: day.roads.clone(), day: day.day.clone(), ..Scene::random(0, 1) };
    scene.day.orders = vec![day.day.orders[order].clone()];
    scene.day.fleet = vec![day.day.fleet[vehicle].clone()];
    scene.plan()
}

#[test]
fn no_order_is_left_beside_an_idle_vehicle_and_none_is_cut_that_a_vehicle_could_serve_whole() {
    let (mut left_beside_idle, mut cut) = (0, 0);
    for seed in 0..120 {
        let strategy = [Strategy::Tabu, Strategy::Insertion, Strategy::Savings][seed as usize % 3];
        let scene = Scene { strategy, budget: steps(600), ..Scene::random_bulky(seed, 4 + seed as usize % 11) };
        let (plan, vehicles) = (scene.plan(), 0..scene.day.fleet.len());
        let idle =
            vehicles.clone().filter(|&vehicle| plan.duties.iter().all(|duty| duty.vehicle != vehicle)).collect_vec();
        for (position, order) in scene.day.orders.iter().enumerate() {
            let serves_whole = |vehicle: usize| {
                let alone = plan_alone(&scene, position, vehicle);
                alone.unplanned.is_empty() && alone.trips().flat_map(|(_, trip)| &trip.calls).count() == 1
            };
            let mut parts = plan.trips().flat_map(|(_, trip)| trip.parts()).filter(|part| part.order == position);
            let is_cut = parts.any(|part| !part.is_all_of(order));
            let left = plan.unplanned.iter().find(|left| left.order == order.id);
            if !is_cut && left.is_none() {
                continue;
            }
            let must_stay_whole = vehicles.clone().any(serves_whole);
            assert!(!(is_cut && must_stay_whole), "seed {seed}: {} is cut", order.id);
            assert!(!must_stay_whole || left.is_some_and(|left| left.reason == Reason::FleetFull), "seed {seed}");
            cut += usize::from(is_cut);
            for &vehicle in idle.iter().filter(|_| left.is_some()) {
                let could_serve = if must_stay_whole {
                    serves_whole(vehicle)
                } else {
                    !plan_alone(&scene, position, vehicle).duties.is_empty()
                };
                assert!(!could_serve, "seed {seed}: {} is left beside {}", order.id, scene.day.fleet[vehicle].name);
                left_beside_idle += 1;
            }
        }
    }
    assert!(left_beside_idle > 20 && cut > 40, "{left_beside_idle} {cut}");
}

#[test]
fn the_order_of_the_fleets_rows_changes_nothing() {
    let rows = ["van,b-10,20,30", "van,b-9,20,30", "lorry,a,45,30", "pickup,c,20,30"];
    let orders = (0..25).map(|n| format!("C{n},{},{},{}", n * 7 % 23 - 11, n * 5 % 19 - 9, 1 + n % 6)).join("\n");
    let snapshot = |rows: Vec<&str>| {
        let fleet = format!(
            "type,vehicle,capacity,fixed_cost,max_trips\n{}",
            rows.iter().map(|row| format!("{row},1")).join("\n")
        );
        let scene = Scene::new("", &fleet, &format!("customer,x,y,demand\n{orders}"));
        scene.document(crate::planner::Basis::Afresh).1
    };
    let plans = rows.into_iter().permutations(rows.len()).step_by(5).map(snapshot).collect_vec();
    assert!(plans.iter().all_equal());
    assert_eq!(plans[0].trips.iter().map(|trip| trip.vehicle.as_str()).collect_vec(), ["a", "b-9", "b-10"]);
}
