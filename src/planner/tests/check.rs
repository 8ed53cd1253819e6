//! Routes that are priced as they stand.

use std::collections::BTreeSet;

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use super::{cost, left, routes_csv, trips};
use crate::metaheuristic::Random;
use crate::model::Reason;
use crate::planner::Basis;
use crate::publish::PlanDocument;
use crate::testing::{Scene, steps};

fn violations(document: &PlanDocument) -> Vec<String> {
    document.breaches().map(|(_, _, breach)| breach.to_string()).collect()
}

#[test]
fn a_plans_own_routes_cost_the_same_and_break_nothing() {
    for seed in 0..60 {
        let day = if seed % 2 == 0 { Scene::random(seed, 25) } else { Scene::random_bulky(seed, 12) };
        let scene = Scene { budget: steps(400), ..day };
        let (planned, _) = scene.document(Basis::Afresh);
        let checked = scene.check(&routes_csv(&planned));
        assert_eq!((trips(&checked), cost(&checked.plan)), (trips(&planned), cost(&planned.plan)), "seed {seed}");
        assert_eq!(violations(&checked), [""; 0], "seed {seed}");
        let amounts = |document: &PlanDocument| {
            document.plan.unplanned.iter().map(|left| (left.order.clone(), left.deliver)).collect_vec()
        };
        assert_eq!(amounts(&checked), amounts(&planned), "seed {seed}");
    }
}

/// `Scene::check` holds the violations against those of the replay.
#[test]
fn a_spoilt_plan_lists_just_the_rules_that_the_replay_finds_broken() {
    let mut seen = BTreeSet::new();
    for seed in 0..200 {
        let day = if seed % 2 == 0 { Scene::random(seed, 24) } else { Scene::random_with_more(seed, 24, true) };
        let (mut scene, rng) = (Scene { budget: steps(100), ..day }, &mut Random::seed_from_u64(seed));
        let (_, plan) = scene.document(Basis::Afresh);
        let mut rows =
            plan.parts().map(|(trip, part)| (part.order.clone(), trip.vehicle.clone(), trip.number)).collect_vec();
        rows = rows.into_iter().unique_by(|row| row.0.clone()).collect();
        let chance = rng.random_range(0.0..0.6);
        for row in rows.iter_mut().filter(|_| !scene.day.fleet.is_empty()) {
            if rng.random_bool(chance) {
                (row.1, row.2) = (scene.day.fleet.choose(rng).unwrap().name.clone(), rng.random_range(1..=3));
            }
        }
        if seed % 3 == 0 {
            rows.shuffle(rng);
        }
        scene.day.fleet[0].available = seed % 10 > 0;
        let lines = rows.iter().map(|(order, vehicle, trip)| format!("{order},{vehicle},{trip}\n")).join("");
        let document = scene.check(&format!("order,vehicle,trip\n{lines}"));
        seen.extend(document.breaches().map(|(_, _, breach)| breach.rule.clone()));
    }
    let rules = "apart available break_after_driving_hours break_after_hours break_window capacity close depot docks hours max_km max_pallets max_stops \
                 max_trip_hours max_trips max_weight preloaded sequence shift skills territories vehicle vehicle_types windows";
    assert_eq!(seen.iter().join(" "), rules);
}

#[test]
fn rows_are_driven_by_their_stop_or_else_as_listed_and_no_row_is_passed_over_in_silence() {
    let orders = "order,customer,x,y,demand,windows\n007,A,10,0,60,\nS2,B,20,0,80,06:00-06:25\nS3,B,20,0,1,06:00-06:25\nS4,C,0,5,1,";
    let scene = Scene::new("unit = 'crates'", "type,capacity\nvan,100", orders);
    let listed = scene.check("Truck,customer\nVAN-1,B\nvan-1,A");
    assert_eq!((trips(&listed), cost(&listed.plan)), ("van-1/1: S2 S3 007".to_owned(), 40.0));
    assert_eq!(violations(&listed), ["capacity: van-1 would carry 141 of 100 crates"]);
    assert_eq!(left(&listed.plan), [("S4", Reason::NotRouted)]);

    let numbered = scene
        .check("order,vehicle,trip,stop\nS2,van-1,2,1\n7,van-1,1,1\n7,van-1,3,1\nS9,van-1,,\nS4,cart,,\nS3,van-1,x,");
    assert_eq!(trips(&numbered), "van-1/1: 007, van-1/2: S2");
    let expected = [
        "windows: van-1 would reach B (S2) at 06:40, but must by 06:25",
        "vehicle: edits.csv, line 6: the fleet has no vehicle \"cart\"",
        "order: edits.csv, line 4: order 007 is on an earlier row already",
        "row: edits.csv, line 7, column \"trip\": \"x\" is not a number",
        "order: edits.csv, line 5: the day has no order S9",
    ];
    let found = violations(&numbered);
    assert!(
        found.len() == 5 && found.iter().zip(expected).all(|(found, expected)| found.starts_with(expected)),
        "{found:#?}"
    );
}

#[test]
fn an_order_that_no_vehicle_holds_fills_each_of_its_rows_in_turn() {
    let scene = Scene::new("", "type,count,capacity\nvan,2,100", "customer,x,y,demand\nA,10,0,150\nB,9,0,30");
    let document = scene.check("order,vehicle\nB,van-1\nA,van-1\nA,van-2");
    let loads = document.plan.trips().map(|(_, trip)| trip.delivered().units().to_units()).collect_vec();
    assert_eq!((loads, violations(&document).len()), (vec![100.0, 80.0], 0));
}

#[test]
fn a_row_that_is_not_clear_is_named_and_other_headers_and_shares_are_read() {
    let orders =
        "order,customer,name,x,y,demand\nS1,A,Red Lion,10,0,1\nS2,B,Red Lion,20,0,1\nS3,C,Swan,30,0,1\nS4,D,Bell,5,0,1";
    let scene = Scene::new("unit = 'crates'", "type,capacity\nvan,100", orders);
    let checked = scene.check(
        "vehicle,customer,order,Run,Stop No\nvan-1,Red Lion,,,\nvan-1,C,S1,,\n,A,,,\nvan-1,Swan,S3,2,2\nvan-1,D,,2,1",
    );
    assert_eq!(trips(&checked), "van-1/2: S4 S3");
    let expected = [
        "row: edits.csv, line 4: has no vehicle",
        "row: edits.csv, line 2: \"Red Lion\" is the name of customers A, B; give the number",
        "row: edits.csv, line 3: order S1 is for customer A, not C",
    ];
    assert_eq!(violations(&checked), expected);
}
