//! The optional rules: an example of each, and seeded days that mix them.

use clap::ValueEnum;
use itertools::Itertools;

use super::{cost, left, trips};
use crate::model::{Day, Plan, Reason, Strategy, Trip};
use crate::planner::Basis;
use crate::routing::PreferenceCosts;
use crate::testing::{Scene, file_of, pdf_pages, steps};

const BASES: &str = "load_minutes = 30\n[[depots]]\nid = 'East'\nx = 100\ny = 0\nload_minutes = 10\n[[places]]\nid = 'home'\nx = 0\ny = 30\n";

fn planned(config: &str, fleet: &str, orders: &str) -> (String, f64) {
    let scene = Scene::new(config, fleet, orders);
    let (document, _) = scene.document(Basis::Afresh);
    (trips(&document), cost(&document.plan))
}

#[test]
fn each_depot_serves_the_stops_near_it_unless_the_goods_are_at_the_other() {
    let fleet = "type,capacity,depot\nvan,10,\nwagon,10,east";
    let orders = "customer,x,y,demand,depot\nA,5,0,1,\nB,104,0,9,\nC,90,0,9,";
    assert_eq!(planned(BASES, fleet, orders).1, 10.0 + 8.0 + 20.0);
    assert_eq!(planned(BASES, fleet, &format!("{orders}depot")).1, 180.0 + 8.0);
}

#[test]
fn a_duty_runs_from_its_start_to_its_end_and_its_files_say_so() {
    let scene =
        Scene::new(BASES, "type,capacity,start,end\nvan,10,home,home", "customer,x,y,demand\nA,0,20,9\nB,10,0,9");
    let (document, _) = scene.document(Basis::Afresh);
    assert_eq!((trips(&document).as_str(), cost(&document.plan)), ("van-1/1: B, van-1/2: A", 30.0 + 20.0 + 30.0));
    let routes = String::from_utf8(file_of(&document, "routes.csv")).unwrap();
    let rows = routes.lines().skip(1).map(|line| line.split(',').collect_vec());
    assert_eq!(
        rows.map(|row| format!("{} {}", row[4], row[24])).join(", "),
        "start home, load depot, stop , return depot, load depot, stop , end home"
    );
    let cards = pdf_pages(&file_of(&document, "cards.pdf"));
    assert!(cards[0].contains("Leave home at 06:00 to load at depot") && cards[1].contains("End at home"), "{cards:?}");
    assert_eq!(cost(&scene.check(&routes).plan), 80.0);
}

#[test]
fn a_preloaded_trip_leaves_straight_from_home_and_has_no_late_goods() {
    let fleet = "type,capacity,start,end,preloaded\nvan,10,home,anywhere,yes";
    let orders = "customer,x,y,demand,windows,ready\nA,0,20,1,06:00-06:10,\nB,0,10,1,,07:00";
    assert_eq!(planned(BASES, fleet, orders), ("van-1/1: A, van-1/2: B".to_owned(), 30.0 + 10.0));
}

#[test]
fn marks_goods_and_limits_shape_the_trips() {
    let (van, row) = ("type,capacity\nvan,10", |a, b, c| {
        format!("customer,x,y,demand,sequence,goods\nA,10,0,1,{a}\nB,20,0,1,{b}\nC,30,0,1,{c}")
    });
    assert_eq!(planned("", van, &row("last,", "first,", ",")), ("van-1/1: B C A".to_owned(), 60.0));
    let apart = "[rules]\napart = [['Food', 'soap']]";
    assert_eq!(planned(apart, van, &row(",food", ",Soap", ",food")).1, 100.0);
    assert_eq!(planned("", "type,count,capacity,max_stops\nvan,2,10,2", &row(",", ",", ",")).1, 80.0);
    let scene = Scene::new("", "type,capacity,max_km\nvan,10,50", &row(",", ",", ","));
    assert_eq!(left(&scene.plan()), [("C", Reason::Shift)]);
}

#[test]
fn a_measure_limits_the_hold_and_an_order_is_cut_for_it_by_its_own_lines() {
    let (config, fleet) =
        ("measures = ['pallets']", "type,capacity,max_pallets,cost_per_km\nvan,100,10,1\ncart,100,0,0.1");
    let orders = "order,customer,x,y,product,demand,pallets\nS1,A,10,0,milk,6,6\nS2,B,20,0,milk,6,6\nS3,C,0,10,ale,50,";
    assert_eq!(planned(config, fleet, orders).1, 20.0 + 40.0 + 2.0);
    let scene =
        Scene::new(config, fleet, "order,customer,x,y,product,demand,pallets\nS1,A,10,0,milk,30,15\nS1,A,10,0,ale,50,");
    let (document, _) = scene.document(Basis::Afresh);
    assert_eq!((left(&document.plan), cost(&document.plan)), (vec![], 40.0));
    let checked = scene.check("order,vehicle\nS1,van-1");
    let breaches = checked.breaches().map(|(_, _, breach)| breach.to_string()).collect_vec();
    assert_eq!(breaches, ["max_pallets: van-1 would carry 15 of 10 pallets"]);
}

#[test]
fn an_order_that_nobody_may_serve_says_what_is_lacking() {
    let fleet = "type,capacity,skills,territories\nvan,10,lift,north";
    let orders = "customer,x,y,demand,skills,territory,depot\nA,1,0,1,Lift crane,,\nB,2,0,1,,south,\nC,3,0,1,,,east\nD,4,0,1,,,west";
    let plan = Scene::new(BASES, fleet, orders).plan();
    let expected = [
        (Reason::NoVehicle, "van-1 lacks crane, which A needs"),
        (Reason::NoVehicle, "van-1 keeps to north, but B is in south"),
        (Reason::NoVehicle, "van-1 loads at depot, but the goods of C are at East"),
        (Reason::BadRow, "line 5, column \"depot\": \"west\" is not in depot.toml; it may be depot, East"),
    ];
    for (left, (reason, words)) in plan.unplanned.iter().zip_eq(expected) {
        assert!(left.reason == reason && left.detail.ends_with(words), "{left:?}");
    }
}

#[test]
fn columns_of_these_names_that_mean_other_things_stay_unused() {
    let orders = "customer,x,y,demand,Depot,Sequence,Skills,Territory,Goods\nA,1,0,1,Leeds,1,crane,north,ale";
    let scene = Scene::new("", "type,capacity,Depot\nvan,10,Leeds", orders);
    assert_eq!(left(&scene.plan()), []);
    let warnings = scene.day.warnings.join("\n").to_lowercase();
    for column in ["depot", "sequence", "skills", "territory", "goods"] {
        assert!(warnings.contains(&format!("\"{column}\"")), "{warnings}");
    }
}

#[test]
fn preferences_steer_and_are_no_part_of_the_cost() {
    let (fleet, orders) = (
        "type,count,capacity,fixed_cost\nvan,2,10,5",
        "customer,x,y,demand,usual_vehicle\nA,60,0,1,van-1\nB,-60,0,1,van-2",
    );
    let with = |keys: &str| {
        let scene = Scene::new(&format!("[preferences]\n{keys}"), fleet, orders);
        let plan = scene.plan();
        (cost(&plan), PreferenceCosts::of_plan(&scene.day, &plan).total().0.round())
    };
    assert_eq!(
        [with("usual_cost = 4"), with("usual_cost = 6"), with("balance_cost = 1")],
        [(245.0, 4.0), (250.0, 0.0), (250.0, 8.0)]
    );
}

#[test]
fn vehicles_queue_for_one_dock_and_the_most_urgent_loads_first() {
    let (config, fleet) = ("load_minutes = 30\ndocks = 1", "type,count,capacity,max_trips\nvan,4,10,1");
    let orders = "customer,x,y,demand,windows\nA,10,0,9,06:00-09:00\nB,0,10,9,06:00-06:40\nC,-10,0,9,06:00-07:10\nD,0,-10,8,06:00-06:40";
    let scene = Scene::new(config, fleet, orders);
    let (document, loaded) = scene.document(Basis::Afresh);
    let loadings = |plan: &Plan, day: &Day| {
        let loading = |(_, trip): (_, &Trip)| {
            format!("{} {}", trip.loading_starts.short_clock(), day.orders[trip.calls[0].parts[0].order].id)
        };
        plan.trips().map(loading).sorted().join(", ")
    };
    assert_eq!(loadings(&document.plan, &scene.day), "06:00 B, 06:30 C, 07:00 A");
    assert_eq!(left(&document.plan), [("D", Reason::FleetFull)]);
    assert!(pdf_pages(&file_of(&document, "dock.pdf"))[1].contains("Load 06:30 to 07:00, dock 1"));

    let cancelled = Scene::new(config, fleet, &orders.replace("\nC,-10,0,9,06:00-07:10", ""));
    assert_eq!(loadings(&cancelled.document(Basis::Final(&loaded)).0.plan, &cancelled.day), "06:00 B, 07:00 A");
    let checked = scene.check("order,vehicle\nB,van-1\nD,van-2");
    assert_eq!(checked.breaches().map(|(_, _, breach)| &breach.rule).collect_vec(), ["docks"]);
}

#[test]
fn a_locked_order_has_the_dock_before_any_priority_and_two_that_want_it_are_a_problem() {
    let orders = "customer,x,y,demand,windows,priority\nA,10,0,10,06:00-06:45,\nB,12,0,10,06:00-06:45,1";
    let day = || Scene::new("load_minutes = 30\ndocks = 1", "type,count,capacity,max_trips\nvan,2,10,1", orders);
    assert_eq!(left(&day().plan()), [("A", Reason::FleetFull)]);
    assert_eq!(left(&day().edited(&["order,vehicle\nA,van-2"], None).plan()), [("B", Reason::FleetFull)]);
    let both = day().edited(&["order,vehicle\nA,van-2\nB,van-1"], None).plan();
    assert!(both.refusals[0].text.starts_with("docks: no dock is free"), "{:?}", both.refusals);
}

#[test]
fn every_strategy_keeps_every_rule_and_so_does_a_late_revision() {
    let mut served = 0;
    for (seed, &strategy) in (0..72).zip(Strategy::value_variants()[1..].iter().cycle()) {
        let day = || Scene {
            strategy,
            budget: steps(if strategy == Strategy::Tabu { 2000 } else { 30 }),
            ..Scene::random_with_more(seed, 25, seed % 4 > 0)
        };
        let mut early = day();
        early.day.orders.truncate(20);
        let (whole, (_, loaded)) = (day(), early.document(Basis::Afresh));
        let (document, _) = whole.document(Basis::Final(&loaded));
        let reported = PreferenceCosts::of_plan(&whole.day, &document.plan).total().0;
        assert!((reported - whole.preference_cost(&document.plan)).abs() < 1e-6, "seed {seed}");
        served += document.plan.trips().map(|(_, trip)| trip.calls.len()).sum::<usize>();
    }
    assert!(served > 700, "{served}");
}

#[test]
fn the_products_of_a_split_order_follow_the_compartments_in_a_check_and_in_an_edit() {
    let fleet = "type,capacity,max_chilled,max_trips\ndry,100,0,1\ncool,40,30,1";
    let orders = "order,customer,x,y,product,demand,chilled\n1,A,10,0,beer,80,\n1,A,10,0,milk,25,25\n2,B,11,0,ice,5,5";
    let day = || Scene::new("measures = ['chilled']", fleet, orders);
    let copy = "vehicle,trip,stop,kind,order,deliver,collect\ncool-1,1,1,stop,1,30,0\ncool-1,1,2,stop,2,5,0\ndry-1,1,1,stop,1,75,0";
    let scene = day();
    let checked = scene.check(copy);
    assert_eq!((checked.plan.breach_count(), checked.plan.unplanned.len()), (0, 0));
    let edited = day().edited(&[copy], None).plan();
    assert_eq!((edited.refusals.len(), edited.unplanned.len()), (0, 0), "{:?}", edited.refusals);
}
