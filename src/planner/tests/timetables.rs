//! Days whose best plan needs a timetable other than the earliest. Each is tried at several sizes.

use itertools::Itertools;

use super::{calls, cost, left, plan};
use crate::planner::Basis;
use crate::testing::{PLANE, Scene, steps};

const SIZES: [usize; 3] = [3, 9, 30];

/// So many customers at one place, each with the same `cells`.
fn village(count: usize, cells: &str) -> String {
    (0..count).map(|customer| format!("V{customer:02},{cells}\n")).join("")
}

#[test]
fn one_van_starts_after_the_rush_to_keep_its_hours() {
    let rush = "[[travel.congestion]]\nfrom = \"06:00\"\nto = \"11:00\"\nspeed_factor = 0.4";
    for size in SIZES {
        let plan =
            plan(rush, "type,capacity,hours\nvan,50,3", &format!("customer,x,y,demand\n{}", village(size, "80,0,1")));
        assert_eq!((left(&plan), cost(&plan)), (vec![], 160.0), "{size}");
        assert_eq!(plan.duties[0].trips[0].loading_starts.clock(), "11:00:00");
    }
}

#[test]
fn a_paid_driver_fits_between_two_rush_hours() {
    let rush = |from, to| format!("[[travel.congestion]]\nfrom = \"{from}\"\nto = \"{to}\"\nspeed_factor = 0.5\n");
    let config = rush("06:00", "10:00") + &rush("13:00", "18:00");
    // Between the rushes the dear van takes 180 minutes, and at any other time the cheap one would win.
    let fleet = "type,capacity,fixed_cost,cost_per_km,cost_per_hour\nhourly,50,0,0,60\nflat,50,200,0,0";
    for size in SIZES {
        let plan = plan(&config, fleet, &format!("customer,x,y,demand\n{}", village(size, "90,0,1")));
        assert_eq!(cost(&plan), 180.0, "{size}");
    }
}

#[test]
fn a_second_window_makes_no_plan_worse() {
    let fleet = "type,count,capacity,hours,fixed_cost\nvan,4,50,4,100";
    for size in SIZES {
        let orders = format!("customer,x,y,demand,windows\n{}", village(size, "15,0,1,06:30-06:35 13:00-17:00"));
        assert_eq!(cost(&plan("[service]\nminutes_per_stop = 6", fleet, &orders)), 130.0, "{size}");
    }
}

#[test]
fn being_late_once_spares_a_second_van() {
    let fleet = "type,count,capacity,hours,fixed_cost\nvan,2,50,3,300";
    for size in SIZES {
        let orders = format!(
            "customer,x,y,demand,windows,max_late_minutes\nA,20,0,1,08:00-09:00,45\n{}",
            village(size, "20,0,1,12:00-13:00,0")
        );
        // The van leaves at 09:20 to be back at 12:20, and is 40 minutes late at A.
        assert_eq!(cost(&plan("", fleet, &orders)), 380.0, "{size}");
    }
}

#[test]
fn a_further_order_throws_no_loaded_one_off_its_trip() {
    let rush = "[[travel.congestion]]\nfrom = \"06:00\"\nto = \"11:00\"\nspeed_factor = 0.4";
    let day = |size| {
        Scene::new(rush, "type,capacity,hours\nvan,50,3", &format!("customer,x,y,demand\n{}", village(size, "80,0,1")))
    };
    let (before, after) = (day(8), day(9));
    let (_, loaded) = before.document(Basis::Afresh);
    let (document, _) = after.document(Basis::Final(&loaded));
    assert_eq!((calls(&document.plan).len(), document.warnings), (9, vec![]));
}

#[test]
fn the_break_is_taken_while_waiting_at_a_customer() {
    let fleet = "type,capacity,break_minutes,break_window\nvan,9,45,11:30-12:30";
    let scene = Scene::new("", fleet, "customer,x,y,demand,windows\nA,5,0,1,06:30-07:00\nB,90,0,1,13:00-13:05");
    let (document, _) = scene.document(Basis::Afresh);
    let call = calls(&document.plan)[1];
    let rest = call.break_before.unwrap();
    assert!(call.arrives <= rest.starts && rest.ends <= call.starts && cost(&document.plan) == 180.0);

    let files = document.render().unwrap().files;
    let routes =
        files.iter().find(|(name, _)| name.ends_with("routes.csv")).map(|(_, bytes)| String::from_utf8_lossy(bytes));
    let rows = routes.unwrap().lines().map(|row| row.split(',').map(str::to_owned).collect_vec()).collect_vec();
    let kind_arrive_km = |row: &[String]| [4, 10, 17].map(|column| row[column].clone());
    assert_eq!(kind_arrive_km(&rows[3]), ["break", "08:25:00", ""]);
    assert_eq!(kind_arrive_km(&rows[4]), ["stop", "08:25:00", "85"]);
}

#[test]
fn at_a_night_depot_the_small_hours_are_the_next_morning() {
    let depot = PLANE.replace("06:00", "21:00").replace("18:00", "31:00");
    let rush = "[[travel.congestion]]\nfrom = \"05:00\"\nto = \"09:00\"\nspeed_factor = 0.5";
    let first_call = |shift: &str, columns: &str, cells: &str| {
        let (fleet, orders) =
            (format!("type,capacity,shift\nvan,9,{shift}"), format!("customer,x,y,demand,{columns}\nA,10,0,1,{cells}"));
        calls(&Scene::with_config(&format!("{depot}{rush}"), &fleet, &orders).plan())[0].starts.short_clock()
    };
    assert_eq!(first_call("", "ready", "01:30"), "25:40");
    assert_eq!(first_call("", "ready", "19:00"), "21:10");
    assert_eq!(first_call("", "windows", "02:00-03:00"), "26:00");
    assert_eq!(first_call("", "windows", "23:30-01:00"), "23:30");
    assert_eq!(first_call("", "windows", "20:00-22:00"), "21:10");
    assert_eq!(first_call("", "from,to", "00:15,04:00"), "24:15");
    assert_eq!(first_call("", "from", "03:00"), "27:00");
    assert_eq!(first_call("", "to", "03:00"), "21:10");
    assert_eq!(first_call("23:00-04:00", "ready", ""), "23:10");
    assert_eq!(first_call("05:00-07:00", "ready", ""), "29:20");
}

#[test]
fn stops_on_a_one_way_ring_are_served_together() {
    let names = ["depot", "A", "B", "C"];
    let length = |from: usize, to: usize| if to == (from + 1) % names.len() { 10.0 } else { 5000.0 };
    let legs = (0..names.len()).permutations(2).map(|ends| (names[ends[0]], names[ends[1]], length(ends[0], ends[1])));
    let with_others = |count: usize| {
        let others = (0..count).map(|n| format!("V{n},0,{n},1")).join("\n");
        let orders = format!("customer,x,y,demand\nA,800,0,1\nB,0,800,1\nC,-800,0,1\nFar,0,-800,1\n{others}");
        let scene = Scene::new("", "type,count,capacity\nvan,2,9", &orders).with_matrix(legs.clone());
        Scene { budget: steps(10_000), ..scene }.plan().unplanned.into_iter().map(|left| left.order).collect_vec()
    };
    assert_eq!([with_others(0), with_others(30)], [["Far"], ["Far"]]);
}

#[test]
fn with_uncertain_times_a_missed_window_is_not_charged_while_a_later_one_is_open() {
    let fleet = "type,capacity,fixed_cost,shift\ncheap,9,0,06:00-18:00\ndear,9,30,06:00-18:00";
    let orders = "customer,x,y,demand,windows,late_cost_per_minute\nA,60,0,1,06:00-07:05 07:30-12:00,20";
    let plan = plan("[uncertainty]\ntravel_spread = 0.25", fleet, orders);
    assert_eq!((plan.duties[0].vehicle, plan.expected_costs().total().0.round()), (0, 120.0));
    // The search's own estimate agrees with that simulation.
    let scene = Scene::new("[uncertainty]\ntravel_spread = 0.25", fleet, orders);
    let route = crate::testing::route_of(0, &[0, 1, 0]);
    let estimate = crate::routing::Evaluator::new(&scene.mapping().problem).evaluate(route.class, &route.nodes).cost;
    assert_eq!(estimate.0.round(), 120.0);
}

#[test]
fn with_uncertain_times_a_wide_later_window_beats_a_narrow_early_one() {
    let orders = "customer,x,y,demand,windows\nA,50,0,1,07:00-07:05 14:00-16:00";
    let plan = plan("[uncertainty]\ntravel_spread = 0.25", "type,capacity,cost_per_hour\nvan,9,30", orders);
    assert_eq!(calls(&plan)[0].starts.clock(), "14:00:00");
}
