//! Days of real size, with a known good cost. A change that makes the search worse fails here.

use itertools::Itertools;

use crate::metaheuristic::Budget;
use crate::testing::{Scene, steps};

struct KnownDay {
    scene: fn() -> Scene,
    /// The least that `find_the_best_known` has found.
    best_known: f64,
    steps: u64,
    /// How many per cent dearer the mean of three seeds may be.
    most_gap: f64,
}

const CAPACITATED: KnownDay = KnownDay { scene: capacitated, best_known: 620.83, steps: 30_000, most_gap: 0.5 };
const WINDOWS: KnownDay = KnownDay { scene: with_windows, best_known: 3119.38, steps: 30_000, most_gap: 5.5 };
const EVERY_RULE: KnownDay = KnownDay { scene: with_every_rule, best_known: 1329.58, steps: 15_000, most_gap: 1.5 };

/// Scattered over 50 km each way. Two in three have a window of two hours.
fn orders(count: i32) -> String {
    let order = |n: i32| {
        let (x, y) = (n * 37 % 101 - 50, n * n * n % 103 - 51);
        let (demand, empties, opens) = (1 + n * n % 19, n * 7 % 13, 7 + n * 5 % 8);
        let window = if n % 3 == 0 { String::new() } else { format!("{opens}:00-{}:00", opens + 2) };
        format!("C{n},{},{},{demand},{empties},{window}", f64::from(x) / 2.0, f64::from(y) / 2.0)
    };
    format!("customer,x,y,demand,empties,windows\n{}", (0..count).map(order).join("\n"))
}

/// 100 stops, limited by capacity alone.
fn capacitated() -> Scene {
    let first_columns = orders(100).lines().map(|line| line.split(',').take(4).join(",")).join("\n");
    Scene::new("", "type,count,capacity,max_trips\nvan,14,100,1", &first_columns)
}

/// 200 stops with windows and empties, for a mixed fleet that makes several trips.
fn with_windows() -> Scene {
    let fleet = "type,count,capacity,fixed_cost,cost_per_km,cost_per_hour\nvan,12,50,40,0.5,24\nlorry,6,120,90,0.9,28";
    Scene::new("load_minutes = 20\n[service]\nminutes_per_stop = 8", fleet, &orders(200))
}

/// 50 such stops, with breaks, overtime, lateness and congestion too.
fn with_every_rule() -> Scene {
    let config = "load_minutes = 20\n[service]\nminutes_per_stop = 12\n[lateness]\nmax_minutes = 20\n\
        [[travel.congestion]]\nfrom = \"07:00\"\nto = \"09:00\"\nspeed_factor = 0.6";
    let fleet = "type,count,capacity,fixed_cost,cost_per_hour,hours,max_overtime_hours,overtime_cost_per_hour,break_minutes\n\
        van,6,50,40,24,8,1,36,45\nlorry,3,120,90,28,8,1,42,45";
    Scene::new(config, fleet, &orders(50))
}

/// Every order must be planned.
fn cost(scene: Scene, budget: Budget) -> f64 {
    let plan = Scene { budget, ..scene }.plan();
    assert_eq!(plan.unplanned, []);
    plan.costs().total().0
}

fn assert_near_best_known(day: KnownDay) {
    let costs = [1, 2, 3].map(|seed| cost((day.scene)(), Budget { seed, ..steps(day.steps) }));
    let gap = 100.0 * (costs.iter().sum::<f64>() / 3.0 / day.best_known - 1.0);
    assert!(gap <= day.most_gap, "{costs:?} are {gap:.2} % above {}", day.best_known);
}

#[test]
fn a_capacitated_day_comes_near_its_best_known() {
    assert_near_best_known(CAPACITATED);
}

#[test]
fn a_day_of_windows_and_mixed_vehicles_comes_near_its_best_known() {
    assert_near_best_known(WINDOWS);
}

#[test]
fn a_day_with_every_rule_comes_near_its_best_known() {
    assert_near_best_known(EVERY_RULE);
}

#[test]
fn a_grid_of_streets_is_driven_without_a_diagonal() {
    // 144 points a kilometre apart, the depot among them. No tour is shorter than a kilometre for each.
    let points = (0..12).cartesian_product(0..12).skip(1);
    let orders = points.map(|(x, y)| format!("C{x}-{y},{x},{y},1")).join("\n");
    let scene = Scene::new("", "type,capacity\nvan,200", &format!("customer,x,y,demand\n{orders}"));
    assert_eq!(cost(scene, steps(20_000)).round(), 144.0);
}

#[test]
#[ignore = "takes minutes"]
fn find_the_best_known() {
    let days = [CAPACITATED, WINDOWS, EVERY_RULE];
    let found = days.each_ref().map(|day| cost((day.scene)(), Budget { threads: 2, ..steps(100 * day.steps) }));
    println!("{found:.2?}");
    assert!(days.iter().zip(found).all(|(day, found)| found > day.best_known - 0.01), "there is a new best known");
}

#[test]
fn with_far_too_few_vehicles_the_higher_priority_is_served_and_the_rest_fills_them() {
    let order = |n: usize| {
        format!("C{n},{},{},{},{}", n * 37 % 41, n * 53 % 43, 3 + n * 7 % 9, usize::from(n.is_multiple_of(8)))
    };
    let orders = format!("customer,x,y,demand,priority\n{}", (0..80).map(order).collect::<Vec<_>>().join("\n"));
    let scene = Scene::new("", "type,count,capacity,max_trips\nvan,5,50,1", &orders);
    let plan = scene.plan();
    let priority = |order: &str| scene.day.order(order).unwrap().terms.priority;
    assert!(plan.unplanned.iter().all(|left| priority(&left.order) == 0));
    assert_eq!(plan.trips().map(|(_, trip)| trip.delivered().units().to_units()).sum::<f64>(), 250.0);
}
