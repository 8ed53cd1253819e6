//! Plans of equal cost.

use itertools::Itertools;

use super::{calls, cost, plan};
use crate::testing::{Scene, steps};

#[test]
fn where_distance_is_free_the_plan_is_as_short_as_where_it_is_not() {
    let orders = (0..40).map(|n| format!("C{n},{},{},1", n * 37 % 41 - 20, n * n % 43 - 21)).join("\n");
    let km = |rate: f64| {
        let fleet = format!("type,count,capacity,fixed_cost,cost_per_km\nvan,3,50,200,{rate}");
        Scene { budget: steps(20_000), ..Scene::new("", &fleet, &format!("customer,x,y,demand\n{orders}")) }
            .plan()
            .distance()
            .km()
    };
    assert!(km(0.0) <= 1.005 * km(1.0), "{} against {}", km(0.0), km(1.0));
}

#[test]
fn of_two_equally_dear_vehicles_the_one_that_drives_less_goes() {
    let fleet = "type,capacity,fixed_cost\na,5,0\nb,10,20";
    let plan = plan("", fleet, "customer,x,y,demand\nA,10,0,5\nB,10,0,5");
    assert_eq!((cost(&plan), plan.distance().km()), (40.0, 20.0));
}

#[test]
fn nobody_is_late_for_nothing() {
    // Each ring of two customers can be driven either way, and one way is hours late.
    let ring = |n: i32| format!("A{n},{0},5,5,06:00-07:30\nB{n},{0},-5,5,10:00-11:00", 20 + n);
    let orders = format!(
        "customer,x,y,demand,windows,vehicle\n{}",
        (1..=12).map(|n| ring(n).replace('\n', &format!(",van-{n}\n")) + &format!(",van-{n}")).join("\n")
    );
    let plan = plan("[lateness]\nmax_minutes = 300\ncost_per_minute = 0", "type,count,capacity\nvan,12,10", &orders);
    assert_eq!(calls(&plan).iter().map(|call| call.late.minutes()).collect_vec(), [0.0; 24]);
}

#[test]
fn a_van_does_not_reload_because_it_passes_the_depot() {
    let orders = "customer,x,y,demand\nA,10,0,1\nB,20,0,1\nC,-10,0,1\nD,-30,0,1\nE,0,0,1";
    for seed in 1..=5 {
        let mut scene = Scene::new("", "type,count,capacity\nvan,3,9", orders);
        scene.budget.seed = seed;
        let plan = scene.plan();
        assert_eq!((cost(&plan), plan.trips().count()), (100.0, 1));
    }
}

#[test]
fn customers_at_one_address_are_served_in_one_call() {
    // Along one road, each address is passed on the way out and on the way back.
    let orders = (0..24).map(|n| format!("C{n},{},0,1", 5 + 5 * (n % 6))).join("\n");
    let scene = Scene::new("", "type,capacity\nvan,30", &format!("customer,x,y,demand\n{orders}"));
    let plan = scene.plan();
    let places = calls(&plan).into_iter().map(|call| scene.day.orders[call.parts[0].order].place);
    assert_eq!((cost(&plan), places.dedup().count()), (60.0, 6));
}
