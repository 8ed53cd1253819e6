//! Days that are large in one way.

use itertools::Itertools;

use crate::testing::{Scene, steps};

#[test]
fn pinned_orders_are_not_crowded_out_of_a_day_that_is_searched_in_parts() {
    // Each van has 4 pinned orders, scattered anywhere, and the fleet has no room to spare.
    let order = |n: i32| {
        let pin = if n < 48 { format!("van-{}", 1 + n % 12) } else { String::new() };
        format!("C{n},{},{},1,{pin}", n * 37 % 41 - 20, n * n % 43 - 21)
    };
    let orders = format!("customer,x,y,demand,vehicle\n{}", (0..180).map(order).join("\n"));
    let mut scene = Scene::new("", "type,count,capacity,max_trips\nvan,12,15,1", &orders);
    (scene.settings.largest_whole, scene.settings.part_size) = (50, 40);
    assert_eq!(scene.plan().unplanned, []);
}

#[test]
fn a_van_that_holds_hundreds_of_stops_makes_one_good_trip_from_the_first_plan_on() {
    // 400 points 500 m apart, the depot among them. No tour is shorter than 200 km.
    let points = (0..20).cartesian_product(0..20).skip(1);
    let orders = points.map(|(x, y)| format!("C{x}-{y},{},{},1", f64::from(x) / 2.0, f64::from(y) / 2.0)).join("\n");
    let scene = Scene::new("", "type,capacity\nvan,500", &format!("customer,x,y,demand\n{orders}"));
    let plan = Scene { budget: steps(0), ..scene }.plan();
    assert!(plan.trips().count() == 1 && plan.distance().km() < 212.0, "{:?}", plan.distance());
}
