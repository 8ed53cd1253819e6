//! Routes files in the inbox.

use super::*;

/// Two full vans, to the east and to the west.
const ORDERS: &str = "order,customer,x,y,demand,product\nA,Ca,10,1,4,ale\nB,Cb,20,1,3,ale\nC,Cc,20,9,3,ale\nD,Cd,-10,0,4,cider\nE,Ce,-20,5,3,cider";
const FIRST: &str = "van-1/1: A B C, van-2/1: D E";

impl Depot {
    /// With [`FIRST`] as its draft, and no lock.
    fn drafted(more: &str) -> Self {
        let mut depot = Self::new(more);
        depot.put("export.csv", ORDERS);
        depot.put("first.csv", "order,vehicle,stop\nA,van-1,1\nB,van-1,2\nC,van-1,3\nD,van-2,1\nE,van-2,2");
        depot.put("lift.csv", "order,vehicle\nA,\nB,\nC,\nD,\nE,").has_trips(FIRST);
        depot
    }

    fn finalized(more: &str) -> Self {
        let mut depot = Self::drafted(more);
        depot.put("finalize", "").has_trips(FIRST);
        depot
    }

    #[track_caller]
    fn has_trips(&mut self, trips: &str) -> &mut Self {
        assert_eq!(self.trips(TUESDAY), trips, "{:#?}", self.problems());
        self
    }

    fn routes(&self) -> String {
        self.read(&format!("outbox/{TUESDAY}/routes.csv"))
    }

    fn place(&self, order: &str) -> String {
        let row = self.rows(TUESDAY, "routes").into_iter().find(|row| row[5] == order).unwrap();
        format!("{}/{}", row[0], row[2])
    }
}

/// `copy`, with the vehicle and the stop of one order retyped.
fn retyped(copy: &str, order: &str, vehicle: &str, stop: &str) -> String {
    let retype = |line: &str| {
        let mut cells = line.split(',').collect_vec();
        if cells[5] == order {
            (cells[0], cells[3]) = (vehicle, stop);
        }
        cells.join(",")
    };
    copy.lines().map(retype).join("\n")
}

#[test]
fn a_lock_outlives_amendments_exports_replan_and_restarts() {
    let mut depot = Depot::drafted("full_exports = ['export*.csv']");
    depot.put("edit.csv", "order,vehicle,trip\nB,van-3,1");
    depot.put("export.csv", &ORDERS.replace("20,1,3", "20,1,2")).restart();
    assert_eq!(depot.place("B"), "van-3/1");
    depot.put("finalize", "").order("late.csv", "B,Cb,20,1,1").put("replan", "").restart().has_no_problem();
    assert_eq!((depot.place("B"), depot.orders(TUESDAY)), ("van-3/1".to_owned(), "A B C D E".to_owned()));
}

#[test]
fn an_edit_of_the_final_prints_only_its_pages_and_its_undo_gives_back_the_plan() {
    let mut depot = Depot::finalized("");
    let before = depot.routes();
    depot.put("edit.csv", "order,vehicle\nE,van-3").has_trips("van-1/1: A B C, van-2/1: D, van-3/1: E");
    let cards = depot.page(TUESDAY, "revision-2/cards.pdf");
    assert!(cards.contains("van-2") && cards.contains("van-3") && !cards.contains("van-1"), "{cards}");
    assert_eq!(depot.put("undo", "").routes(), before);
}

#[test]
fn the_undo_of_an_edit_gives_back_a_draft_too() {
    let mut depot = Depot::drafted("");
    let before = depot.routes();
    depot.put("edit.csv", "order,vehicle,stop\nC,van-3,1\nA,van-3,2\nE,van-3,3");
    assert_ne!(depot.routes(), before);
    assert_eq!(depot.put("undo", "").routes(), before);
}

#[test]
fn a_saved_routes_csv_changes_only_what_was_retyped_and_no_order() {
    let mut depot = Depot::finalized("");
    let copy = depot.routes();
    assert_eq!(depot.put("routes.csv", &copy).has_no_problem().plan(TUESDAY), "final 1: A B C D E");
    depot
        .put("routes.csv", &retyped(&copy, "C", "van-1", "1"))
        .has_no_problem()
        .has_trips("van-1/1: C A B, van-2/1: D E");
    assert_eq!(depot.summary(TUESDAY)["locks"], 3);
    depot.put("routes.csv", &retyped(&depot.routes(), "C", "van-1", "2")).has_trips("van-1/1: A C B, van-2/1: D E");
    depot.put("routes.csv", &retyped(&depot.routes(), "B", "van-2", "2")).has_no_problem().restart();
    depot.has_trips("van-1/1: A C, van-2/1: D B E");
    assert_eq!(depot.rows(TUESDAY, "picking").iter().map(|row| &row[2]).join(" "), "ale ale cider");
}

#[test]
fn a_copy_that_breaks_a_rule_changes_nothing_until_it_is_forced() {
    let mut depot = Depot::finalized("");
    let copy = retyped(&depot.routes(), "E", "van-1", "4");
    depot
        .put("routes.csv", &copy)
        .has_trips(FIRST)
        .restart()
        .has_problem(&["order E", "capacity: van-1 would carry 13 of 10"]);
    let forced = copy.lines().enumerate().map(|(nth, line)| match nth {
        0 => format!("{line},force"),
        _ => format!("{line},{}", if line.contains(",E,") { "yes" } else { "" }),
    });
    depot
        .put("routes.csv", &forced.collect_vec().join("\n"))
        .has_trips("van-1/1: A B C E, van-2/1: D")
        .has_no_problem();
    depot.order("late.csv", "F,Cf,19,1,1").has_no_problem();
    assert_eq!(
        depot.rows(TUESDAY, "violations"),
        [["van-1", "1", "", "capacity", "van-1 would carry 13 of 10 crates"]]
    );
    assert_eq!(depot.rows(TUESDAY, "loading").iter().filter(|row| row[0] == "van-1").count(), 4);
}

#[test]
fn a_copy_that_is_saved_again_replaces_its_refused_change_and_a_suggestion_works_as_it_is_worded() {
    let mut depot = Depot::finalized("");
    let copy = depot.routes();
    depot.put("routes.csv", &retyped(&copy, "D", "van-1", "")).has_problem(&["order D", "on van-3 with trip and stop"]);
    depot.put("routes.csv", &copy).has_no_problem().cancel("A").has_trips("van-1/1: B C, van-2/1: D E");

    let mut depot = Depot::finalized("");
    depot.put("full.csv", "order,vehicle\nD,van-3\nE,van-3").order("more.csv", "F,Cf,-10,1,3");
    let copy = depot.put("edit.csv", "order,vehicle\nF,van-3").routes();
    depot.put("routes.csv", &retyped(&copy, "A", "van-3", "")).has_problem(&["order A cannot go to van-3", "on van-2"]);
}

#[test]
fn a_force_that_an_amendment_makes_worse_is_a_problem() {
    let mut depot = Depot::finalized("");
    depot.put("edit.csv", "order,vehicle,force\nA,van-3,yes\nB,van-3,\nD,van-3,").has_no_problem();
    depot.order("more.csv", "B,Cb,20,1,9").has_problem(&["amended since: B", "17 of 10"]);
}

#[test]
fn a_stale_copy_undoes_nothing_that_happened_since() {
    let mut depot = Depot::finalized("");
    let copy = depot.routes();
    depot.put("edit.csv", "order,vehicle\nE,van-3").cancel("B").order("late.csv", "F,Cf,-10,0,1");
    let others = depot.trips(TUESDAY).split_once(", ").unwrap().1.to_owned();
    depot.put("routes.csv", &retyped(&copy, "C", "van-1", "1")).has_trips(&format!("van-1/1: C A, {others}"));
    depot.has_problem(&["copy of an earlier plan", "stay as they are: E"]);
    assert!(depot.warnings(TUESDAY).contains("the day no longer has: B"));
}

#[test]
fn a_copy_of_an_earlier_plan_says_what_it_puts_back() {
    let mut depot = Depot::finalized("");
    let copy = depot.routes();
    depot
        .put("fleet.csv", "vehicle,type,capacity\nvan-1,van,10\nvan-3,van,10")
        .put("fleet.csv", "type,count,capacity\nvan,3,10");
    depot.put("routes.csv", &copy).has_problem(&["puts these orders back", "D, E"]);
    assert_eq!(depot.place("D"), "van-2/1");
}

#[test]
fn one_part_of_a_split_order_can_be_moved() {
    let mut depot = Depot::new("");
    depot.order("orders.csv", "A,Ca,10,0,14").put("finalize", "").has_trips("van-1/1: A, van-2/1: A");
    let picked = depot.rows(TUESDAY, "picking");
    depot
        .put("routes.csv", &depot.routes().replace("\nvan-2,", "\nvan-3,"))
        .has_no_problem()
        .has_trips("van-1/1: A, van-3/1: A");
    assert_eq!(depot.rows(TUESDAY, "picking")[1][3], picked[1][3]);
}

#[test]
fn a_lock_gives_way_with_a_word_when_its_vehicle_is_off_or_its_order_outgrows_it() {
    let mut depot = Depot::finalized("");
    depot.put("edit.csv", "order,vehicle\nA,van-1\nB,van-1\nC,van-1").order("more.csv", "A,Ca,10,1,5");
    depot.has_problem(&["order A cannot go to van-1", "11 of 10"]).has_trips("van-1/1: B C, van-2/1: D E, van-3/1: A");
    depot.put("undo", "").has_no_problem();
    depot.put("fleet.csv", "vehicle,type,capacity,available\nvan-1,van,10,no\nvan-2,van,10,\nvan-3,van,10,");
    assert_eq!(depot.has_problem(&["orders A, B, C", "available: van-1 is not"]).orders(TUESDAY), "A B C D E");
}

#[test]
fn the_customer_file_keeps_a_round_and_an_edit_beats_it() {
    let mut depot = Depot::new("");
    depot
        .put("customers.csv", "customer,vehicle,trip,stop\nCb,van-3,1,10\nCa,van-3,1,20\nCc,van-3,1,30\nCx,van-3,1,25");
    depot.put("export.csv", ORDERS).has_no_problem();
    assert!(depot.trips(TUESDAY).ends_with("van-3/1: B A C"), "{}", depot.trips(TUESDAY));
    assert_eq!(depot.put("edit.csv", "customer,vehicle\nCa,van-2").has_no_problem().place("A"), "van-2/1");
}

#[test]
fn a_slip_in_a_round_costs_no_delivery() {
    let mut depot = Depot::new("");
    depot.put("export.csv", ORDERS).put("customers.csv", "customer,vehicle,trip,stop\nCa,van-3,x,1\nCb,,1,2");
    assert_eq!((depot.orders(TUESDAY).as_str(), depot.place("A").as_str()), ("A B C D E", "van-3/1"));
    let warnings = depot.warnings(TUESDAY);
    assert!(warnings.contains("line 2, column \"trip\"") && warnings.contains("line 3: has no vehicle"), "{warnings}");
}

#[test]
fn an_undated_edit_finds_its_day_and_cannot_move_what_is_loaded() {
    let mut depot = Depot::finalized("[schedule]\nsame_day = true");
    depot
        .at("12T06:05")
        .put("urgent-2027-01-12.csv", &format!("{HEADER}F,Cf,1,1,1"))
        .order("tomorrow.csv", "G,Cg,1,1,1");
    depot.put("fleet-2027-01-12.csv", "type,count,capacity\nvan,3,10");
    assert_eq!(depot.put("edit.csv", "order,vehicle\nF,van-1").has_no_problem().place("F"), "van-1/2");
    depot.put("edit.csv", "order,vehicle\nA,van-3").has_problem(&["order A", "loaded on van-1 trip 1"]).put("undo", "");
    depot
        .put("edit.csv", "order,vehicle,stop\nB,van-1,1\nA,van-1,2")
        .has_problem(&["stay as on its card"])
        .put("undo", "");
    depot.put("edit.csv", "order,vehicle,trip\nF,van-2,1").has_problem(&["order F", "too late for van-2 trip 1"]);
    assert_eq!(depot.place("F"), "van-1/2");
}

/// Both were saved by LibreOffice 7.4 under a German locale, which also dropped the order numbers' zeros.
#[test]
fn routes_csv_comes_back_from_a_spreadsheet() {
    let saved: [(_, &[u8]); 2] =
        [("routes.csv", include_bytes!("libreoffice.csv")), ("routes.xlsx", include_bytes!("libreoffice.xlsx"))];
    for (name, bytes) in saved {
        let mut depot = Depot::new("");
        depot.order("orders.csv", "001,Ca,10,1,4\n002,Cb,20,1,3\n003,Cc,20,9,3\n004,Cd,-10,0,4\n005,Ce,-20,5,3");
        depot
            .put("first.csv", "order,vehicle,stop\n1,van-1,1\n2,van-1,2\n3,van-1,3\n4,van-2,1\n5,van-2,2")
            .put("finalize", "");
        fs::write(depot.path("inbox").join(name), bytes).unwrap();
        depot.settle().has_no_problem().has_trips("van-1/1: 001 003, van-2/1: 004 002 005");
    }
}
