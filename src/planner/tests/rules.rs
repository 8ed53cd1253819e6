//! Small days with exact answers. A kilometre takes a minute, and the depot is open from 06:00 to 18:00.

use itertools::Itertools;

use super::{calls, cost, left, plan};
use crate::model::Reason;

#[test]
fn a_small_load_takes_the_cheap_van_though_the_dear_lorry_is_listed_first() {
    let plan = plan("", "type,capacity,fixed_cost\nlorry,100,200\nvan,10,20", "customer,x,y,demand\nA,10,0,5");
    assert_eq!((plan.duties[0].vehicle, cost(&plan)), (1, 40.0));
}

#[test]
fn empties_are_not_netted_against_deliveries() {
    // Serving A first would put its 8 empties beside the 8 fulls for B.
    let orders = "customer,x,y,demand,empties,windows\nA,10,0,2,8,06:00-06:30\nB,20,0,8,2,";
    let plan = plan("", "type,capacity\nvan,10", orders);
    assert_eq!((plan.duties[0].trips.len(), cost(&plan)), (1, 40.0));
    assert_eq!(calls(&plan)[0].parts[0].order, 1);
    let earlier = super::plan("", "type,capacity\nvan,10", &orders.replace("06:30", "06:15"));
    assert_eq!((earlier.duties[0].trips.len(), cost(&earlier)), (2, 60.0));
}

#[test]
fn weight_limits_a_trip_and_decimal_quantities_fill_it_exactly() {
    let orders = "customer,x,y,demand,weight\nA,10,0,0.1,300\nB,10,0,0.2,300";
    assert_eq!(cost(&plan("", "type,capacity,max_weight\nvan,0.3,600", orders)), 20.0);
    assert_eq!(cost(&plan("", "type,capacity,max_weight\nvan,0.3,599", orders)), 40.0);
}

#[test]
fn one_address_is_visited_once_for_its_two_orders() {
    let orders = "order,customer,x,y,demand,service_minutes\n1,A,10,0,3,5\n2,A,10,0,4,20";
    let plan = plan("", "type,capacity,cost_per_hour\nvan,10,60", orders);
    assert_eq!((calls(&plan).len(), calls(&plan)[0].parts.len(), cost(&plan)), (1, 2, 60.0));
}

#[test]
fn a_one_hour_duty_has_no_break_and_a_long_one_has_one() {
    let fleet = "type,capacity,cost_per_km,cost_per_hour,break_minutes\nvan,10,0,60,45";
    assert_eq!(cost(&plan("", fleet, "customer,x,y,demand\nA,30,0,1")), 60.0);
    let long = plan("", fleet, "customer,x,y,demand\nA,200,0,1");
    assert_eq!(cost(&long), 445.0);
    assert_eq!(calls(&long)[0].break_after.unwrap().starts.clock(), "09:20:00");
}

#[test]
fn waiting_is_paid_so_the_start_is_put_off_or_a_second_van_goes() {
    let fleet = "type,count,capacity,fixed_cost,cost_per_hour\nvan,2,10,50,60";
    let one = plan("", fleet, "customer,x,y,demand,windows\nA,10,0,1,14:00-15:00");
    assert_eq!((one.duties[0].trips[0].loading_starts.clock().as_str(), cost(&one)), ("13:50:00", 90.0));
    let two = plan("", fleet, "customer,x,y,demand,windows\nA,10,0,1,14:00-15:00\nB,10,0,1,07:00-08:00");
    assert_eq!((two.duties.len(), cost(&two)), (2, 180.0));
}

#[test]
fn the_only_plan_may_be_two_minutes_late() {
    let (fleet, orders) = ("type,capacity\nvan,10", "customer,x,y,demand,windows\nA,32,0,1,06:00-06:30");
    let soft = plan("[lateness]\nmax_minutes = 2\ncost_per_minute = 5", fleet, orders);
    assert_eq!((calls(&soft)[0].late.minutes(), cost(&soft)), (2.0, 74.0));
    assert_eq!(left(&plan("[lateness]\nmax_minutes = 1.9", fleet, orders)), [("A", Reason::Window)]);
}

#[test]
fn a_second_window_is_used_when_the_first_cannot_be_reached() {
    let plan = plan("", "type,capacity\nvan,10", "customer,x,y,demand,windows\nA,60,0,1,06:00-06:30 15:00-16:00");
    assert_eq!(calls(&plan)[0].starts.clock(), "15:00:00");
}

#[test]
fn a_paid_driver_sits_out_the_rush_hour_at_home() {
    let rush = "[[travel.congestion]]\nfrom = \"06:00\"\nto = \"09:00\"\nspeed_factor = 0.5";
    let plan = plan(rush, "type,capacity,cost_per_km,cost_per_hour\nvan,10,0,60", "customer,x,y,demand\nA,30,0,1");
    assert_eq!((plan.duties[0].trips[0].loading_starts.clock().as_str(), cost(&plan)), ("09:00:00", 60.0));
}

#[test]
fn the_worked_example_of_the_manual() {
    let config = "load_minutes = 30\n[service]\nminutes_per_stop = 10\nminutes_per_unit = 0.5\n\
        [lateness]\nmax_minutes = 15\ncost_per_minute = 2";
    let fleet = "type,capacity,fixed_cost,cost_per_km,cost_per_hour,hours,max_overtime_hours,overtime_cost_per_hour\n\
        van,60,40,0.5,24,3,1,36";
    let orders = "customer,x,y,demand,empties,windows\nA,30,0,40,20,06:00-07:00\nB,30,40,20,20,08:00-08:15";
    let plan = plan(config, fleet, orders);
    assert_eq!(plan.costs().parts().map(|(_, cost)| cost.0.round()), [40.0, 60.0, 72.0, 24.0, 10.0]);
    assert_eq!(plan.duties[0].trips[0].returns.clock(), "09:40:00");
}

#[test]
fn each_impossible_order_gets_its_own_reason() {
    let fleet = "type,count,capacity,hours,max_trips\nvan,1,10,4,1\ncrane,0,10,4,1";
    let orders = "customer,x,y,demand,windows,vehicle_types\nA,90,0,1,06:00-06:30,\nB,130,0,1,,\nC,5,0,1,,crane\n\
        D,5,5,9,,\nE,5,6,8,,\nF,,,1,,\nG,1,1,lots,,";
    let plan = plan("", fleet, orders);
    let reasons = [
        ("A", Reason::Window),
        ("B", Reason::Shift),
        ("C", Reason::NoVehicle),
        ("E", Reason::FleetFull),
        ("F", Reason::NoLocation),
        ("G", Reason::BadRow),
    ];
    assert_eq!(left(&plan), reasons);
    assert_eq!(plan.unplanned[0].detail, "closes 06:30; the earliest arrival is 07:30");
    assert_eq!(plan.unplanned[1].detail, "the duty takes 4 h 20 min, and van-1 may work 4 h 00 min");
}

#[test]
fn priority_comes_before_units_and_units_before_cost() {
    let fleet = "type,capacity,max_trips\nvan,10,1";
    let orders = "customer,x,y,demand,priority\nA,1,0,6,0\nB,50,0,9,0\nC,90,0,5,0";
    assert_eq!(left(&plan("", fleet, orders)).iter().map(|left| left.0).collect_vec(), ["A", "C"]);
    let urgent = plan("", fleet, &orders.replace("5,0", "5,1"));
    assert_eq!(left(&urgent).iter().map(|left| left.0).collect_vec(), ["A", "B"]);
}

#[test]
fn a_pin_and_a_day_off_are_obeyed() {
    let fleet = "type,vehicle,available,capacity,fixed_cost\nvan,Ann,no,10,0\nvan,Bob,,10,5\nvan,Cy,,10,90";
    let plan = plan("", fleet, "customer,x,y,demand,vehicle\nA,5,0,1,cy\nB,5,0,1,Ann");
    assert_eq!((plan.duties[0].vehicle, left(&plan)), (2, vec![("B", Reason::NoVehicle)]));
}

#[test]
fn an_oversize_order_is_split_into_few_parts_that_share_its_lines() {
    let orders = "order,customer,x,y,product,demand,empties\n1,A,10,0,ale,14,\n1,A,10,0,stout,11,\n2,B,0,10,,0,15";
    let plan = plan("", "type,capacity\nvan,10", orders);
    let parts = |order| plan.trips().flat_map(|(_, trip)| trip.parts()).filter(move |part| part.order == order);
    assert_eq!((parts(0).count(), parts(1).count(), plan.unplanned.len()), (3, 2, 0));
    let lines = parts(0).flat_map(|part| &part.lines).map(|line| (line.product.as_str(), line.quantity.to_units()));
    assert_eq!(lines.into_grouping_map().sum(), [("ale", 14.0), ("stout", 11.0)].into());
    assert!(parts(0).all(|part| part.deliver.units() == part.lines.iter().map(|line| line.quantity).sum()));
}

#[test]
fn uncertain_times_buy_a_head_start_and_report_the_chance() {
    let fleet = "type,capacity,cost_per_hour\nvan,10,30";
    let orders = "customer,x,y,demand,windows,late_cost_per_minute\nA,60,0,1,10:00-10:05,10";
    let certain = plan("", fleet, orders);
    assert_eq!((calls(&certain)[0].arrives.clock().as_str(), calls(&certain)[0].chance_on_time), ("10:00:00", None));
    let careful = plan("[uncertainty]\ntravel_spread = 0.25", fleet, orders);
    let call = calls(&careful)[0];
    assert!(call.arrives.short_clock().as_str() <= "09:48", "{}", call.arrives.clock());
    assert!((0.85..1.0).contains(&call.chance_on_time.unwrap()) && careful.expected_costs().lateness.0 > 0.0);
}
