//! The delivery morning, and what is left at its end. A kilometre takes a minute, and the depot opens at six.

use super::*;

const SAME_DAY: &str = "[schedule]\nsame_day = true\n";
const CARRY_OVER: &str = "[schedule]\ncarry_over = true\n";
const ONLY_VAN_2: &str = "type,vehicle,capacity,date\nvan,van-2,10,2027-01-12";

/// van-1 calls at A at 07:00 and at B at 09:00, and is back at 12:00.
fn on_the_road(keys: &str) -> Depot {
    let mut depot = Depot::new(keys);
    depot.edit("fleet.csv", "van,3,10,1", "van,2,10,9");
    depot.put("a.csv", "order,customer,x,y,demand,windows\nA,A,60,0,4,07:00-08:00\nB,B,180,0,4,").at("11T12:00");
    assert_eq!(depot.trips(TUESDAY), "van-1/1: A B");
    depot
}

/// The vehicle, trip and start of each loading.
fn loadings(depot: &Depot) -> Vec<String> {
    let rows = depot.rows(TUESDAY, "routes").into_iter().filter(|row| row[4] == "load");
    rows.map(|row| format!("{}/{} {}", row[0], row[2], &row[11][..5])).collect()
}

#[test]
fn an_urgent_order_is_loaded_from_now_on_and_a_begun_trip_stays_as_it_is() {
    let mut depot = on_the_road(SAME_DAY);
    let before = depot.rows(TUESDAY, "routes");
    depot
        .at("12T06:30")
        .put("u.csv", "order,customer,x,y,demand,date,to\nU,U,61,0,1,2027-01-12,09:00")
        .has_no_problem();
    assert_eq!(loadings(&depot), ["van-1/1 06:00", "van-2/1 06:30"]);
    assert!(!depot.page(TUESDAY, "revision-2/dock.pdf").contains("van-1"));
    assert_eq!(depot.at("12T06:40").put("replan-2027-01-12", "").rows(TUESDAY, "routes")[..before.len()], before);
    depot.put("v.csv", "order,customer,x,y,demand,date,to\nV,V,5,0,1,2027-01-12,06:35").has_problem(&["V", "window"]);
}

#[test]
fn a_further_trip_counts_the_hours_and_the_break_of_the_whole_duty() {
    let fleet = "max_trips,hours,cost_per_hour,break_minutes,break_after_hours\nvan,1,10,9,9,60,30,6.5";
    for (km, loads, cost) in [(10, "12:00", 760.0), (70, "12:30", 1030.0), (80, "", 720.0)] {
        let mut depot = on_the_road(SAME_DAY);
        depot.edit("fleet.csv", "max_trips\nvan,2,10,9", fleet).at("12T10:00");
        depot.dated("u.csv", &format!("U,U,0,{km},9,2027-01-12"));
        let second = depot.rows(TUESDAY, "routes").into_iter().filter(|row| row[2] == "2").collect_vec();
        let rests_first = depot.rows(TUESDAY, "routes").iter().any(|row| row[4] == "break" && row[2] == "1");
        let rests_on_the_way = second.iter().any(|row| row[4] == "break");
        assert_eq!(rests_first || rests_on_the_way, km == 70, "{km}");
        assert!(second.first().map_or(loads.is_empty(), |row| row[11].starts_with(if rests_on_the_way {
            "12:00"
        } else {
            loads
        })));
        assert_eq!(depot.summary(TUESDAY)["cost"], cost, "{km}");
    }
}

#[test]
fn a_truck_that_will_not_start_has_all_its_stops_loaded_afresh() {
    let mut depot = on_the_road(SAME_DAY);
    depot.at("12T06:10").put("trucks.csv", ONLY_VAN_2).has_no_problem();
    assert_eq!((depot.trips(TUESDAY), loadings(&depot)), ("van-2/1: A B".to_owned(), vec!["van-2/1 06:10".to_owned()]));
    assert!(depot.page(TUESDAY, "revision-2/cover.pdf").contains("van-1 trip 1 is off"));
}

#[test]
fn after_a_breakdown_only_the_later_stops_are_loaded_afresh() {
    let mut depot = on_the_road(SAME_DAY);
    let before = depot.rows(TUESDAY, "routes");
    depot.at("12T08:00").put("trucks.csv", ONLY_VAN_2).restart().has_problem(&["van-1 trip 1", "had served A"]);
    assert_eq!(
        (depot.trips(TUESDAY), &loadings(&depot)[1]),
        ("van-1/1: A, van-2/1: B".to_owned(), &"van-2/1 08:00".to_owned())
    );
    assert!(!depot.page(TUESDAY, "revision-2/dock.pdf").contains("van-1"));
    assert_eq!(depot.put("undo", "").has_no_problem().rows(TUESDAY, "routes"), before);
    depot.put("trucks.csv", ONLY_VAN_2).at("12T08:10").put("undo", "");
    assert_eq!(depot.trips(TUESDAY), "van-1/1: A, van-2/2: B");
}

#[test]
fn a_change_to_an_order_on_the_road_is_a_problem_and_changes_no_trip() {
    let changes = [
        ("order,cancel\nB,yes", "cancelled or moved"),
        ("order,customer,x,y,demand,date\nB,B,180,0,6,2027-01-12", "amended"),
        ("order,customer,x,y,demand,date,notes\nB,B,180,0,4,2027-01-12,Ring", "new details"),
    ];
    for (text, finding) in changes {
        let mut depot = on_the_road(SAME_DAY);
        let before = depot.rows(TUESDAY, "routes");
        depot.at("12T06:30").put("b.csv", text).has_problem(&["order B", finding, "van-1 trip 1"]);
        assert_eq!(depot.put("noted", "").has_no_problem().rows(TUESDAY, "routes"), before);
    }
}

#[test]
fn a_split_order_that_is_partly_delivered_is_loaded_again_only_for_the_rest() {
    let mut depot = Depot::new(SAME_DAY);
    depot.edit("fleet.csv", "van,3,10,1", "van,1,10,9");
    depot
        .put("a.csv", "order,customer,x,y,product,demand,weight\nA,A,60,0,ale,14,100\nA,A,60,0,stout,11,7")
        .at("11T12:00");
    depot.at("12T08:30").put("trucks.csv", ONLY_VAN_2);
    let picked = depot.rows(TUESDAY, "picking").into_iter().map(|row| (row[2].clone(), row[3].parse::<u32>().unwrap()));
    let picked = picked.into_grouping_map().sum();
    assert_eq!((picked["ale"], picked["stout"]), (14, 11));
    assert_eq!(depot.trips(TUESDAY), "van-1/1: A, van-2/1: A, van-2/2: A");
}

#[test]
fn a_plan_that_was_searched_before_a_suspend_is_not_published_after_it() {
    let mut depot = on_the_road(SAME_DAY);
    depot.at("12T05:00");
    fs::write(depot.path("inbox/u.csv"), format!("{DATED}U,U,61,0,1,2027-01-12")).unwrap();
    let service = depot.running.as_mut().unwrap();
    let reading = (0..1000).find_map(|_| service.turn(depot.now).0.pop()).unwrap();
    service.receive(reading(), depot.now);
    let search = service.turn(depot.now).0.pop().unwrap();
    depot.now += chrono::TimeDelta::hours(2);
    service.receive(search(), depot.now);
    assert!(depot.settle().trips(TUESDAY).starts_with("van-1/1: A B, ") && depot.plan(TUESDAY) == "final 2: A B U");
}

#[test]
fn without_same_day_a_revision_that_loads_in_the_past_warns() {
    let mut depot = Depot::new("[schedule]\ndays_ahead = 0\ncutoff = '05:00'\ndeadline = '05:30'");
    assert_eq!(depot.at("12T05:10").order("a.csv", "A,A,5,0,9\nB,B,0,5,9").warnings(TUESDAY), "");
    assert!(!depot.at("12T10:00").cancel("B").warnings(TUESDAY).contains("past"));
    assert!(
        depot.order("b.csv", "C,C,5,5,9").warnings(TUESDAY).contains("it is 10:00, so this plan loads in the past")
    );
}

/// One van takes 10 of the 14 crates on Tuesday.
fn short_of_room(keys: &str) -> (Depot, &'static str) {
    let file = "order,customer,x,y,product,demand,windows\nS,Anchor,5,0,ale,8,\nS,Anchor,5,0,stout,6,\nW,Bell,5,0,ale,1,01:00-02:00";
    let mut depot = Depot::new(&format!("{keys}{CARRY_OVER}"));
    depot.edit("fleet.csv", "van,3", "van,1").put("a.csv", file).at("11T12:00");
    (depot, file)
}

fn picked(depot: &Depot) -> Vec<(String, u32)> {
    let rows = [TUESDAY, WEDNESDAY].into_iter().flat_map(|date| depot.rows(date, "picking"));
    rows.map(|row| (row[2].clone(), row[3].parse().unwrap())).into_grouping_map().sum().into_iter().sorted().collect()
}

#[test]
fn what_had_no_room_is_carried_over_once_with_its_products_and_goes_first() {
    let (mut depot, _) = short_of_room("");
    depot.dated("b.csv", "N,Crown,1,0,9,2027-01-13").running = None;
    depot.at("12T09:00").restart().put("replan", "").at("12T12:00");
    assert_eq!(depot.orders(WEDNESDAY), "S");
    assert_eq!(picked(&depot), [("ale".to_owned(), 8), ("stout".to_owned(), 6)]);
    assert!(depot.page(WEDNESDAY, "revision-1/cards.pdf").contains("CARRIED OVER from Tue 12 Jan"));
    assert!(depot.problems()[0].contains("left behind these orders: W;"), "{:?}", depot.problems());
}

#[test]
fn a_carried_order_is_not_made_whole_again_by_an_export_nor_replaced_by_another_with_its_number() {
    let (mut depot, file) = short_of_room("unique_numbers = true\n");
    depot.at("12T09:00").put("again.csv", file);
    assert_eq!(picked(&depot), [("ale".to_owned(), 8), ("stout".to_owned(), 6)]);
    let (mut depot, _) = short_of_room("");
    assert_eq!(depot.at("12T09:00").order("b.csv", "S,Crown,1,0,1").orders(WEDNESDAY), "S S-2");
    assert_eq!(depot.cancel("S-2").orders(WEDNESDAY), "S");
    depot
        .put("undo", "")
        .put("undo", "")
        .put("noted", "")
        .order("c.csv", "S,Anchor,5,0,1")
        .has_problem(&["replaced carried-over"]);
}

#[test]
fn the_rest_of_a_split_order_follows_the_order_book_while_its_first_load_is_out() {
    let mut depot = Depot::new(SAME_DAY);
    depot.edit("fleet.csv", "van,3,10,1", "van,1,10,9");
    let file = "order,customer,x,y,product,demand,weight,date\nA,A,60,0,ale,28,100,2027-01-12";
    depot.put("a.csv", file).at("11T12:00").at("12T06:30");
    let crates = |depot: &Depot| picked(depot)[0].1;
    assert!(crates(depot.cancel("A")) <= 10);
    assert_eq!(crates(depot.put("undo", "").has_no_problem()), 28);
    assert_eq!(crates(depot.put("less.csv", &file.replace("28", "15")).has_no_problem()), 15);
    assert_eq!(crates(depot.put("more.csv", &file.replace("28", "30")).has_problem(&["amended"])), 28);
}

#[test]
fn an_order_that_had_no_room_is_carried_over_although_its_window_has_passed_since() {
    let mut depot = Depot::new(&format!("{SAME_DAY}carry_over = true"));
    let file = "order,customer,x,y,demand,windows\nA,A,5,0,9,\nB,B,50,0,8,07:00-08:00";
    depot.edit("fleet.csv", "van,3", "van,1").put("a.csv", file).at("11T12:00");
    depot.at("12T10:00").put("replan-2027-01-12", "").restart().put("replan-2027-01-12", "");
    depot.has_problem(&["order B", "fleet-full", "and now"]);
    assert_eq!(depot.at("13T00:01").orders(WEDNESDAY), "B");
}

#[test]
fn what_a_card_says_is_delivered_is_a_problem_if_it_is_cancelled_or_its_vehicle_withdrawn() {
    let mut depot = on_the_road(&format!("full_exports = ['a*']\n{SAME_DAY}"));
    depot.at("12T09:30").put("a2.csv", "order,customer,x,y,demand,date\nB,B,180,0,4,2027-01-12").has_no_problem();
    depot.cancel("B").has_problem(&["order B", "has delivered it"]).put("undo", "");
    depot.put("trucks.csv", ONLY_VAN_2).has_problem(&["van-1 trip 1", "all its stops: A, B"]);
}

#[test]
fn the_card_of_a_trip_on_the_road_is_not_printed_again() {
    let mut depot = on_the_road(SAME_DAY);
    depot.edit("fleet.csv", "van,2", "van,1").at("12T10:00").dated("u.csv", "U,U,0,9,9,2027-01-12");
    let last = depot.printed().into_iter().rfind(|pdf| pdf.ends_with("cards.pdf")).unwrap();
    assert!(depot.page(TUESDAY, &last).contains("trip 2") && !depot.page(TUESDAY, &last).contains("trip 1"));
}

#[test]
fn a_further_trip_counts_the_breaks_and_the_driving_of_the_trips_that_have_begun() {
    // The first trip drives for six hours, and has its break after three. So one hour of driving is left after it.
    for (km, max_breaks, breaks) in [(30, 1, Some(1)), (40, 1, None), (40, 2, Some(2))] {
        let mut depot = Depot::new(SAME_DAY);
        let fleet =
            format!("max_trips,break_minutes,break_after_driving_hours,max_breaks\nvan,1,10,9,30,4,{max_breaks}");
        depot.edit("fleet.csv", "max_trips\nvan,3,10,1", &fleet);
        depot.put("a.csv", "order,customer,x,y,demand,windows\nB,B,180,0,4,09:00-09:00").at("11T12:00").at("12T10:00");
        depot.dated("u.csv", &format!("U,U,0,{km},9,2027-01-12"));
        let rows = depot.rows(TUESDAY, "routes");
        let taken = rows.iter().filter(|row| row[4] == "break").count();
        assert_eq!(rows.iter().any(|row| row[5] == "U").then_some(taken), breaks, "{km} {max_breaks}");
    }
}
