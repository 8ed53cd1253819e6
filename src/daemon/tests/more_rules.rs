//! The optional rules, where the daemon has a part in them.

use super::*;

#[test]
fn a_customer_stays_with_the_vehicle_that_called_there_most() {
    let mut depot = Depot::new("[preferences]\nusual_cost = 50");
    depot.order("monday.csv", "A,Ca,10,0,1").put("edit.csv", "order,vehicle\nA,van-3").put("finalize", "");
    depot.put("next-2027-01-13.csv", &format!("{HEADER}B,Ca,10,0,1"));
    assert_eq!(depot.trips("2027-01-13"), "van-3/1: B");
}

#[test]
fn on_the_day_itself_a_preloaded_trip_has_begun_and_what_it_uses_of_the_limits_is_gone() {
    let mut depot = Depot::new("[schedule]\nsame_day = true\n[[places]]\nid = 'home'\nx = 0\ny = 5");
    depot.put("fleet.csv", "type,capacity,start,preloaded,max_stops,service_factor\nvan,10,home,yes,3,2");
    depot.order("orders.csv", "A,Ca,10,0,1\nB,Cb,20,0,1").put("finalize", "");
    let first = depot.trips(TUESDAY);
    depot.at("12T06:01").put("urgent-2027-01-12.csv", &format!("{HEADER}C,Cc,15,0,2\nD,Cd,16,0,1"));
    assert_eq!(depot.trips(TUESDAY), format!("{first}, van-1/2: C"));
}
