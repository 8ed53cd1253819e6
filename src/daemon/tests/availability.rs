//! Files that take one vehicle off the road, and those that ask for paper again.

use super::*;

fn with_one_order() -> Depot {
    let mut depot = Depot::new("");
    depot.order("a.csv", "A,A,1,0,6");
    assert_eq!(depot.trips(TUESDAY), "van-1/1: A");
    depot
}

#[test]
fn vehicles_that_are_taken_off_add_up_for_their_day_until_an_undo_or_a_fleet_file() {
    let mut depot = with_one_order();
    depot.dated("b.csv", "B,B,1,0,6,2027-01-13");
    depot.put("off.csv", "Vehicle;Available\nVAN-1;no").put("off.csv", "vehicle,available\nvan-2,no").has_no_problem();
    assert_eq!([TUESDAY, WEDNESDAY].map(|date| depot.trips(date)), ["van-3/1: A", "van-1/1: B"]);
    assert!(depot.restart().warnings(TUESDAY).contains("off.csv: van-2 is off the road"));
    depot.put("last.csv", "vehicle,available\nvan-3,no").has_problem(&["order A", "no-vehicle"]);
    assert_eq!(depot.put("undo", "").trips(TUESDAY), "van-3/1: A");
    assert_eq!(depot.put("fleet.csv", "type,capacity\nvan,10").has_no_problem().trips(TUESDAY), "van-1/1: A");
}

#[test]
fn a_slip_takes_no_vehicle_off() {
    for (text, words) in [
        ("vehicle,available\nvan-1,no\nvan-9,no", ["line 3", "no vehicle \"van-9\""]),
        ("vehicle,available\nvan-1,", ["line 2", "available"]),
        ("vehicle,available,date\nvan-1,no,2027-01-17", ["line 2", "not a working day"]),
        ("vehicle,available,capcity\nvan-1,no,10", ["line 1", "capacity"]),
    ] {
        assert_eq!(with_one_order().put("off.csv", text).has_problem(&words).plan(TUESDAY), "draft 1: A");
    }
}

#[test]
fn a_file_named_print_prints_once_and_is_no_change_to_undo() {
    let mut depot = with_one_order();
    depot.put("print", "van-1").has_problem(&["only a draft"]).put("noted", "").put("finalize", "");
    let last_printed = |depot: &Depot, count| {
        depot.read("printed").lines().skip(count).map(|path| path.rsplit('/').next().unwrap()).join(" ")
    };
    assert_eq!(last_printed(depot.put("print-2027-01-12.txt", "van-1").restart(), 2), "cards.pdf dock.pdf");
    assert_eq!(depot.has_no_problem().plan(TUESDAY), "final 1: A");
    fs::write(depot.path("printed.away"), "").unwrap();
    depot.put("print", "").has_problem(&["not printed again"]);
    assert!(depot.put("undo", "").read("STATUS.txt").contains("which withdrew finalize"));
}
