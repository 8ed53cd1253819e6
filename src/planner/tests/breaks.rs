//! Several breaks, and breaks by driving time. A kilometre takes a minute, and the depot is open from 06:00 to 18:00.

use itertools::Itertools;

use crate::model::{Plan, Reason};
use crate::planner::Basis;
use crate::testing::{Scene, file_of, pdf_pages};

/// `cells` are for a van that is paid by the hour, and rests for 45 minutes.
fn scene(config: &str, columns: &str, cells: &str, orders: &str) -> Scene {
    let fleet = format!("type,capacity,cost_per_hour,break_minutes,{columns}\nvan,9,60,45,{cells}");
    Scene::new(config, &fleet, orders)
}

fn breaks(plan: &Plan) -> String {
    let breaks = plan.trips().flat_map(|(_, trip)| trip.breaks().chain(trip.break_after_return));
    breaks.map(|rest| rest.starts.short_clock()).join(" ")
}

#[test]
fn a_duty_takes_as_many_breaks_as_it_needs_and_only_the_first_has_the_window() {
    let orders = "customer,x,y,demand\nA,100,0,1\nB,100,75,1";
    let plan = |cells| scene("", "break_after_hours,max_breaks,break_window", cells, orders).plan();
    // The legs take 100, 75 and 125 minutes.
    assert_eq!(plan("2.5,1,").unplanned[0].reason, Reason::FleetFull);
    assert_eq!(plan("2.5,5,").length().minutes(), 390.0);
    assert_eq!(plan("3,5,").length().minutes(), 345.0);
    assert_eq!(plan("5,5,").length().minutes(), 300.0);
    assert_eq!(breaks(&plan("2.5,2,09:00-09:00")), "09:00 11:00");
}

#[test]
fn only_driving_counts_towards_its_limit() {
    let orders = "customer,x,y,demand,service_minutes\nA,60,0,1,200";
    let length = |hours| scene("", "break_after_driving_hours", hours, orders).plan().length().minutes();
    assert_eq!([length("2"), length("1.99")], [320.0, 365.0]);
}

#[test]
fn a_leg_that_is_too_long_has_its_break_on_the_way() {
    let orders = "customer,x,y,demand\nFar,300,0,1";
    let far = |most| scene("", "break_after_driving_hours,max_breaks", most, orders);
    let left = &far("4.5,").plan().unplanned[0];
    assert_eq!(left.reason, Reason::Shift);
    assert!(
        left.detail.ends_with("may drive 4 h 30 min; van-1 could serve it with higher max_breaks"),
        "{}",
        left.detail
    );
    let only_at_stops = scene("", "break_after_hours,max_breaks", "4.5,4", orders).plan();
    assert!(only_at_stops.unplanned[0].detail.contains("could serve it with break_after_driving_hours"));

    let far = far("4.5,2");
    let (document, _) = far.document(Basis::Afresh);
    assert_eq!(document.plan.length().minutes(), 690.0);
    let routes = String::from_utf8(file_of(&document, "routes.csv")).unwrap();
    let kinds =
        routes.lines().skip(1).map(|row| row.split(',').collect_vec()).map(|row| [row[4], row[7], row[10]].join("|"));
    assert_eq!(
        kinds.collect_vec(),
        ["load||", "break|on the way|", "stop||11:45:00", "break|on the way|", "return||17:30:00"]
    );
    let card = &pdf_pages(&file_of(&document, "cards.pdf"))[0];
    assert!(card.contains("BREAK 08:45 to 09:30, on the way to stop 1") && card.contains("on the way back"), "{card}");
}

#[test]
fn time_in_a_queue_is_driving() {
    let rush = "[[travel.congestion]]\nfrom = '00:00'\nto = '24:00'\nspeed_factor = 0.5";
    let length =
        |config| scene(config, "break_after_driving_hours", "3", "customer,x,y,demand\nA,80,0,1").plan().length();
    assert_eq!([length("").minutes(), length(rush).minutes()], [160.0, 365.0]);
}

#[test]
fn a_route_made_by_hand_is_told_how_long_it_drives() {
    let scene = scene("", "break_after_driving_hours", "2", "customer,x,y,demand\nA,150,0,1");
    let checked = scene.check("order,vehicle\nA,van-1");
    let rules = checked.breaches().map(|(_, _, breach)| breach.rule.as_str()).unique().collect_vec();
    assert_eq!(rules, ["break_after_driving_hours"]);
}
