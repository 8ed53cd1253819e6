//! What single edits come to.

use itertools::Itertools;

use super::{cost, left, trips};
use crate::model::{Money, Reason};
use crate::planner::Basis;
use crate::testing::{Scene, file_of, pdf_pages};

const TWO_VANS: &str = "type,count,capacity,max_trips\nvan,2,100,1";
const IN_A_ROW: &str = "customer,x,y,demand\nA,10,0,1\nB,20,0,1\nC,30,0,1";

fn scene(fleet: &str, orders: &str, edits: &[&str]) -> Scene {
    Scene::new("unit = 'crates'", fleet, orders).edited(edits, None)
}

/// The trips, and what is said of refused edits.
fn outcome(scene: &Scene, basis: Basis) -> (String, String) {
    let (document, _) = scene.document(basis);
    (trips(&document), document.plan.refusals.iter().map(|refusal| refusal.text.as_str()).collect())
}

#[test]
fn a_locked_sequence_holds_although_it_is_dearer_and_the_report_has_its_price() {
    let scene = scene(TWO_VANS, IN_A_ROW, &["order,vehicle,stop\nB,van-2,1\nA,van-2,1.5\nC,van-2,7"]);
    let (document, _) = scene.document(Basis::Afresh);
    assert_eq!((trips(&document).as_str(), cost(&document.plan)), ("van-2/1: B A C", 80.0));
    let lock = document.plan.locks.iter().find(|held| held.order == "A").unwrap();
    assert!((lock.cost.unwrap() - Money(20.0)).0.abs() < 0.01, "{lock:?}");
    assert!(
        String::from_utf8(file_of(&document, "report.html"))
            .unwrap()
            .contains("van-2 stop 1.5<td>edits.csv<td class=\"number\">20.00")
    );
}

#[test]
fn an_order_that_is_locked_to_the_second_trip_gets_a_first_before_it() {
    let (trips, _) =
        outcome(&scene("type,capacity\nvan,100", IN_A_ROW, &["order,vehicle,trip\nC,van-1,2"]), Basis::Afresh);
    assert!(["van-1/1: A, van-1/2: B C", "van-1/1: A, van-1/2: C B"].contains(&trips.as_str()), "{trips}");
}

#[test]
fn a_locked_order_goes_before_any_priority() {
    let orders = "customer,x,y,demand,priority\nA,10,0,90,5\nB,20,0,20,0";
    let scene = scene("type,capacity,max_trips\nvan,100,1", orders, &["order,vehicle\nB,van-1"]);
    assert_eq!(left(&scene.plan()), [("A", Reason::FleetFull)]);
}

#[test]
fn the_order_that_makes_room_after_the_final_is_one_that_fits_elsewhere() {
    let orders = "customer,x,y,demand\nA,10,0,65\nB,11,0,35\nC,-10,0,30\nD,-11,0,60";
    let unedited = scene(TWO_VANS, orders, &[]);
    let (first, loaded) = unedited.document(Basis::Afresh);
    let with_a = &first.day.fleet
        [first.plan.duties.iter().find(|duty| duty.trips[0].parts().any(|part| part.order == 0)).unwrap().vehicle];
    let edited = scene(TWO_VANS, orders, &[&format!("order,vehicle\nC,{}", with_a.name)]);
    let (document, revised) = edited.document(Basis::Final(&loaded));
    let vehicle_of = |order: &str| revised.parts().find(|(_, part)| part.order == order).unwrap().0.vehicle.clone();
    assert_eq!(
        [vehicle_of("A"), vehicle_of("C"), vehicle_of("B")],
        [with_a.name.clone(), with_a.name.clone(), vehicle_of("D")]
    );
    // Exchanging B and C again would save the 42 km of both detours.
    assert!((document.plan.locks[0].cost.unwrap().0 - 40.0).abs() < 2.1, "{:?}", document.plan.locks);
}

#[test]
fn a_refusal_names_the_rule_the_amount_and_what_would_work() {
    let orders =
        "customer,x,y,demand,windows,vehicle_types\nA,10,0,80,,\nB,20,0,60,,\nC,0,30,1,06:00-06:35,\nD,5,5,1,,lorry";
    let fleet = format!("{TWO_VANS}\nlorry,1,20,1");
    let said = |edits: &[&str]| outcome(&scene(&fleet, orders, edits), Basis::Afresh).1;
    assert_eq!(
        said(&["order,vehicle\nA,van-1\nB,van-1"]),
        "edits.csv, line 3: order B cannot go to van-1. capacity: van-1 would carry 140 of 100 crates. It would work if \
         order A had a blank vehicle and so made room, or on van-2. To have it all the same, drop it again with yes in a \
         column named force."
    );
    for (rows, words) in [
        (
            "A,van-1,,1\nC,van-1,,2",
            "windows: van-1 would reach C (C) at 06:42, but must by 06:35. It would work with stop left blank",
        ),
        ("D,van-1,,", "vehicle_types: van-1 is of type van, but only lorry may call for D. It would work on lorry-1."),
        ("A,van-1,2,", "max_trips: van-1 would make 2 trips, but may make 1. It would work with trip left blank"),
        ("A,van-9,,", "vehicle: the fleet has no vehicle \"van-9\"; it has lorry-1, van-1, van-2."),
        ("E,van-1,,", "edits.csv, line 2: the day has no order E."),
        ("A,van-1,,\nA,van-2,,", "edits.csv, line 3: order A is on an earlier row already"),
    ] {
        let said = said(&[&format!("order,vehicle,trip,stop\n{rows}")]);
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn a_refused_edit_leaves_the_one_before_and_a_blank_vehicle_lifts_a_lock() {
    let (fleet, orders) =
        ("type,capacity,fixed_cost\nbike,5,0\nvan,50,9\nlorry,50,99", "customer,x,y,demand\nA,10,0,8");
    let trips = |edits: &[&str]| outcome(&scene(fleet, orders, edits), Basis::Afresh).0;
    assert_eq!(trips(&["order,vehicle\nA,lorry-1", "order,vehicle\nA,bike-1"]), "lorry-1/1: A");
    assert_eq!(trips(&["order,vehicle\nA,lorry-1", "order,vehicle\nA,"]), "van-1/1: A");
}

#[test]
fn a_forced_breach_is_on_the_card_and_its_vehicle_still_serves_others() {
    let orders = "customer,x,y,demand,windows\nA,10,0,1,\nB,20,0,1,06:00-06:10\nC,30,0,1,";
    let scene = scene("type,capacity,max_trips\nvan,100,1", orders, &["order,vehicle,force\nB,van-1,yes"]);
    let (document, _) = scene.document(Basis::Afresh);
    assert_eq!(left(&document.plan), []);
    let breach = "windows: van-1 would reach B (B) at 06:20, but must by 06:10";
    assert!(pdf_pages(&file_of(&document, "cards.pdf"))[0].contains(&format!("BREAKS A RULE, {breach}")));
    let listed = String::from_utf8(file_of(&document, "violations.csv")).unwrap();
    assert!(listed.starts_with("\u{feff}vehicle,trip,order,rule,detail\nvan-1,1,B,windows,"), "{listed}");
}

#[test]
fn a_trip_that_is_forced_beyond_max_trips_leaves_the_first_as_it_is() {
    let fleet = "type,capacity,max_trips\nvan,100,1";
    let (_, loaded) = scene(fleet, IN_A_ROW, &[]).document(Basis::Afresh);
    let scene = scene(fleet, IN_A_ROW, &["order,vehicle,trip,force\nA,van-1,2,yes"]);
    let (document, _) = scene.document(Basis::Final(&loaded));
    assert!(trips(&document).ends_with(", van-1/2: A") && document.plan.unplanned.is_empty(), "{}", trips(&document));
    assert_eq!(document.plan.duties[0].trips[1].breaches[0].rule, "max_trips");
}

/// The final that these locks give, revised for other orders and edits.
fn revised(fleet: &str, orders: [&str; 2], first: &str, edits: &[&str]) -> String {
    let (_, loaded) = scene(fleet, orders[0], &[first]).document(Basis::Afresh);
    trips(&scene(fleet, orders[1], edits).document(Basis::Final(&loaded)).0)
}

#[test]
fn a_printed_order_that_makes_room_keeps_its_trip_going_and_comes_before_one_that_was_left_behind() {
    let orders = "customer,x,y,demand,priority\nA,10,0,40,\nB,11,0,50,\nP,-10,0,40,\nQ,-11,0,55,\nU,5,5,45,9";
    let first = "order,vehicle,stop\nA,van-1,1\nB,van-1,2\nP,van-2,1\nQ,van-2,2";
    let trips = revised(TWO_VANS, [orders; 2], first, &["order,vehicle\nP,van-1"]);
    let sorted = trips.split(", ").map(|trip| trip.split(' ').sorted().join(" ")).join(", ");
    assert_eq!(sorted, "B P van-1/1:, A Q van-2/1:");
}

#[test]
fn an_amended_order_upsets_no_more_of_its_vehicles_locked_trips_than_it_must() {
    let orders = "customer,x,y,demand\nA,10,0,40\nB,11,0,50\nC,0,10,45\nD,0,11,35\nE,-10,0,50\nF,-11,0,50";
    let first = "order,vehicle,trip,stop\nA,van-1,1,1\nB,van-1,1,2\nC,van-1,2,1\nD,van-1,2,2\nE,van-1,3,1\nF,van-1,3,2";
    let (amended, locks) =
        (orders.replace("0,40", "0,65"), "order,vehicle\nA,van-1\nB,van-1\nC,van-1\nD,van-1\nE,van-1\nF,van-1");
    let trips = revised("type,capacity,max_trips\nvan,100,3", [orders, &amended], first, &[locks]);
    assert!(
        ["van-1/1: A D, van-1/2: C B, van-1/3: E F", "van-1/1: C B, van-1/2: A D, van-1/3: E F"].contains(&&*trips),
        "{trips}"
    );
}

#[test]
fn a_forced_vehicle_does_the_work_of_another_if_that_is_cheaper() {
    let (fleet, orders) =
        ("type,count,capacity,fixed_cost\nvan,2,100,40", "customer,x,y,demand\nX,10,0,110\nY,0,10,20");
    let forced = scene(fleet, orders, &["order,vehicle,trip,force\nX,van-1,1,yes"]);
    assert_eq!(outcome(&forced, Basis::Afresh).0, "van-1/1: X, van-1/2: Y");
}
