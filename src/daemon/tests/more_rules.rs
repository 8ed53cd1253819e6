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

#[test]
fn a_late_order_waits_for_the_dock_that_a_begun_trip_still_has() {
    let mut depot = Depot::new("[schedule]\nsame_day = true");
    depot.edit("depot.toml", "[depot]", "[depot]\nload_minutes = 30\ndocks = 1");
    depot.order("orders.csv", "A,Ca,60,0,10\nB,Cb,-60,0,10").put("finalize", "");
    depot.at("12T06:05").put("urgent-2027-01-12.csv", &format!("{HEADER}C,Cc,0,5,10")).has_no_problem();
    let loadings = depot.rows(TUESDAY, "routes").into_iter().filter(|row| row[4] == "load");
    let times = loadings.map(|row| (row[11].clone(), row[12].clone())).sorted().collect_vec();
    assert!(times.len() == 3 && times[0].0 == "06:00:00", "{times:?}");
    assert!(times.iter().tuple_windows().all(|(first, next)| first.1 <= next.0), "{times:?}");
}
