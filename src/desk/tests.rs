//! What the page asks for, carried out by the daemon on the tests' clock. `tests/binary/desk.rs` has the HTTP.

use std::time::Duration;

use chrono::NaiveDate;
use itertools::Itertools;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, from_value, json};

use super::access::Access;
use super::actions;
use super::site::Site;
use crate::daemon::tests::addresses::{ORDERS, depot_with_a_map};
use crate::daemon::tests::{Depot, TUESDAY};
use crate::model::Point;
use crate::threads::lock;
use crate::travel::Viewport;

const THREE: &str = "A,A,10,0,4\nB,B,20,0,4\nC,C,0,30,5";

struct Office {
    depot: Depot,
    site: Site,
}

impl Office {
    fn new(mut depot: Depot) -> Self {
        let view = depot.settle().view();
        Self { site: Site::new(Access::new(&view.config().desk).unwrap(), view), depot }
    }

    /// With a final, in which no stop moves by itself.
    fn after_the_final(keys: &str, fleet: &str, orders: &str, routes: &str) -> Self {
        let mut depot = Depot::new(keys);
        depot.edit("fleet.csv", "max_trips\nvan,3,10,1", fleet).put("a.csv", orders).put("ours.csv", routes);
        depot.put("finalize", "");
        let numbers = routes.lines().skip(1).map(|row| format!("{},", row.split(',').next().unwrap())).join("\n");
        depot.put("free.csv", &format!("order,vehicle\n{numbers}"));
        Self::new(depot)
    }

    fn with_three() -> Self {
        let (orders, routes) = (format!("order,customer,x,y,demand\n{THREE}"), "A,van-1,1\nB,van-1,2\nC,van-2,1");
        Self::after_the_final("", "max_trips\nvan,3,10,2", &orders, &format!("order,vehicle,stop\n{routes}"))
    }

    fn settle(&mut self) -> &mut Depot {
        self.site.follow(self.depot.settle().view());
        &mut self.depot
    }

    fn overview(&self) -> Value {
        serde_json::from_str(&self.depot.read(&format!("outbox/{TUESDAY}/.overview.json"))).unwrap()
    }

    fn cost(&self) -> f64 {
        self.overview()["cost"].as_f64().unwrap()
    }

    /// Each as an order, and the trip that it is on.
    fn stops(&self) -> Vec<Value> {
        let rows = self.depot.rows(TUESDAY, "routes").into_iter().filter(|row| row[4] == "stop");
        rows.map(|row| json!({"order": row[5], "on": {"vehicle": row[0], "trip": row[2].parse::<u8>().unwrap()}}))
            .collect()
    }

    fn seen(&self) -> Value {
        let overview = self.overview();
        overview["vehicles"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| (it["name"].as_str().unwrap(), it["digest"].clone()))
            .collect()
    }

    /// As the page would send it, for the plan in the outbox.
    fn wish(&self, orders: &[&str], vehicle: &str, position: Value) -> Value {
        let stop =
            |order: &&str| self.stops().into_iter().find(|it| it["order"] == *order).unwrap_or(json!({"order": order}));
        let stops = orders.iter().map(stop).collect_vec();
        json!({"action": "move", "stops": stops, "vehicle": vehicle, "position": position, "seen": self.seen(), "force": false})
    }

    fn quote(&self, wish: &Value) -> Value {
        lock(&self.site.pricing).quote(&self.site.view(), tuesday(), &from_value(wish.clone()).unwrap()).unwrap()
    }

    /// The refusal, or nothing.
    fn send(&self, action: Value) -> String {
        let outcome = actions::perform(&self.site, tuesday(), from_value(action).unwrap());
        outcome.err().map(|refusal| format!("{refusal:#}")).unwrap_or_default()
    }

    #[track_caller]
    fn act(&mut self, action: Value) -> &mut Depot {
        assert_eq!(self.send(action), "");
        self.settle()
    }

    fn undo(&mut self) -> &mut Depot {
        let file = self.site.view().standing_files(tuesday()).next().unwrap().stored_name;
        self.act(json!({"action": "undo", "file": file}))
    }
}

fn tuesday() -> NaiveDate {
    TUESDAY.parse().unwrap()
}

fn before(trip: u64, order: Option<&str>) -> Value {
    json!({"on-trip": {"trip": trip, "before": order}})
}

fn forced(mut wish: Value) -> Value {
    wish["force"] = true.into();
    wish
}

#[test]
fn a_move_costs_what_was_quoted_and_an_undo_takes_it_back() {
    let mut office = Office::with_three();
    let wish = office.wish(&["A"], "van-2", before(1, Some("C")));
    let quote = office.quote(&wish);
    // van-2 drives 10 and 31.623 km in place of 30, and van-1 passed A anyway.
    assert!((quote["cost"].as_f64().unwrap() - 11.623).abs() < 0.001 && quote["stop"] == 1, "{quote}");
    assert_eq!(office.act(wish).has_no_problem().trips(TUESDAY), "van-1/1: B, van-2/1: A C");
    assert!((office.cost() - 111.623).abs() < 0.001);
    assert_eq!(office.undo().trips(TUESDAY), "van-1/1: A B, van-2/1: C");
}

#[test]
fn an_overload_is_refused_until_it_is_forced_and_a_forced_trip_can_be_resequenced() {
    let mut office = Office::with_three();
    let wish = office.wish(&["A", "B"], "van-2", before(1, None));
    assert_eq!(office.send(wish.clone()), "It would break capacity: van-2 would carry 13 of 10 crates.");
    assert_eq!(office.depot.list("inbox"), [""; 0]);
    assert_eq!(office.act(forced(wish)).trips(TUESDAY), "van-2/1: C A B");
    assert_eq!(
        office.act(office.wish(&["B"], "van-2", before(1, Some("A")))).has_no_problem().trips(TUESDAY),
        "van-2/1: C B A"
    );
    assert_eq!(office.depot.rows(TUESDAY, "violations")[0][3], "capacity");
}

#[test]
fn two_dispatchers_lose_nothing_and_an_edit_to_an_older_plan_is_noticed() {
    let mut office = Office::with_three();
    let wishes = [
        office.wish(&["B"], "van-1", before(1, Some("A"))),
        office.wish(&["C"], "van-3", json!("new-trip")),
        office.wish(&["A"], "van-1", json!("new-trip")),
    ];
    let refusals = wishes.clone().map(|wish| office.send(wish));
    assert!(refusals[..2] == [""; 2] && refusals[2].contains("Another change to van-1"), "{refusals:?}");
    assert_eq!(office.settle().trips(TUESDAY), "van-1/1: B A, van-3/1: C");
    assert!(office.send(wishes[2].clone()).contains("van-1 has changed since you saw it"));
    assert_eq!(
        office.act(office.wish(&["A"], "van-1", json!("new-trip"))).trips(TUESDAY),
        "van-1/1: B, van-1/2: A, van-3/1: C"
    );
}

#[test]
fn random_moves_come_out_as_quoted() {
    let fleet = "max_trips,fixed_cost,cost_per_hour,hours,break_minutes,break_after_hours\nvan,4,10,3,20,30,9,30,4";
    let mut outcomes = Vec::new();
    for seed in 0..6 {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut order = |nth| {
            let [x, y, demand, opens] = [0..50, 0..50, 1..5, 7..13].map(|range| rng.random_range(range));
            format!("O{nth},C{nth},{x},{y},{demand},{opens}:00-{}:00", opens + 4)
        };
        let orders = format!("order,customer,x,y,demand,windows\n{}", (0..14).map(&mut order).join("\n"));
        let mut depot = Depot::new("");
        let is_final = seed % 2 == 0;
        depot
            .edit("fleet.csv", "max_trips\nvan,3,10,1", fleet)
            .put("a.csv", &orders)
            .put(if is_final { "finalize" } else { "noted" }, "");
        let mut office = Office::new(depot);
        for _ in 0..15 {
            let stops = office.stops();
            let [moved, next] = [(); 2].map(|()| stops.choose(rng).unwrap());
            let places = [
                json!("best"),
                json!("new-trip"),
                before(next["on"]["trip"].as_u64().unwrap(), next["order"].as_str()),
            ];
            let number = moved["order"].as_str().unwrap();
            let wish =
                office.wish(&[number], next["on"]["vehicle"].as_str().unwrap(), places.choose(rng).unwrap().clone());
            let (quote, cost) = (office.quote(&wish), office.cost());
            let is_legal = quote["breaches"] == json!([]);
            if quote["changes_nothing"] == true || (!is_legal && rng.random_bool(0.7)) {
                continue;
            }
            let rows = office.act(forced(wish)).has_no_problem().rows(TUESDAY, "routes");
            let row = rows.iter().find(|row| row[5] == number).unwrap();
            assert_eq!((&json!(row[0]), &row[2]), (&quote["vehicle"], &quote["trip"].to_string()), "{seed}: {quote}");
            let off = office.cost() - cost - quote["cost"].as_f64().unwrap();
            assert!(!is_final || off.abs() < 0.01, "{seed}: {off} off {quote}");
            outcomes.push(is_legal);
        }
    }
    assert!(outcomes.iter().counts().values().filter(|&&count| count >= 5).count() == 2, "{outcomes:?}");
}

#[test]
fn one_part_of_a_split_order_moves_and_the_other_stays() {
    let mut depot = Depot::new("");
    depot.order("a.csv", "A,A,10,0,16").put("finalize", "");
    let mut office = Office::new(depot);
    let parts = |depot: &Depot| {
        let stops = depot.rows(TUESDAY, "routes").into_iter().filter(|row| row[4] == "stop");
        stops.map(|row| format!("{} {}", row[0], row[14])).collect_vec()
    };
    let was = parts(&office.depot);
    let now = parts(office.act(office.wish(&["A"], "van-3", json!("best"))).has_no_problem());
    assert_eq!(now, [was[1].clone(), was[0].replace("van-1", "van-3")]);
}

#[test]
fn moves_are_undone_newest_first_at_the_desk_and_in_any_order_by_files() {
    let mut office = Office::with_three();
    let before = office.depot.trips(TUESDAY);
    office.act(office.wish(&["A"], "van-3", json!("best")));
    office.act(office.wish(&["B"], "van-3", json!("best")));
    let files = office.site.view().standing_files(tuesday()).map(|file| file.stored_name).collect_vec();
    assert!(!files.iter().any(|name| name.contains("finalize")), "{files:?}");
    let refusal = office.send(json!({"action": "undo", "file": files[1]}));
    assert!(refusal.contains("\"move to van-3 B\" is about order A too"), "{refusal}");
    assert_eq!(office.depot.put("undo", &files[1]).put("undo", &files[0]).trips(TUESDAY), before);
}

#[test]
fn a_file_says_which_other_days_its_undo_would_change() {
    let mut depot = Depot::new("");
    depot.put("both.csv", "order,customer,x,y,demand,date\nA,A,1,0,1,2027-01-12\nB,B,2,0,1,2027-01-13");
    let file = depot.view().standing_files(tuesday()).next().unwrap();
    assert_eq!(file.other_days, [tuesday().succ_opt().unwrap()]);
}

#[test]
fn with_docks_a_quote_allows_for_the_loading_times_that_are_printed() {
    let orders =
        "order,customer,x,y,demand,windows\nA,A,10,0,1,08:00-08:30\nB,B,20,0,1,12:00-13:00\nC,C,9,0,1,08:00-09:00";
    let mut depot = Depot::new("");
    depot.edit("depot.toml", "[depot]", "[depot]\ndocks = 2\nload_minutes = 20");
    depot.edit("fleet.csv", "max_trips\nvan,3,10,1", "max_trips,cost_per_hour\nvan,3,10,1,30").put("a.csv", orders);
    depot.put("ours.csv", "order,vehicle\nA,van-1\nB,van-1\nC,van-2").put("finalize", "");
    let mut office = Office::new(depot);
    let (wish, before) = (office.wish(&["A"], "van-2", json!("best")), office.cost());
    let quoted = office.quote(&wish)["cost"].as_f64().unwrap();
    office.act(wish);
    assert!((office.cost() - before - quoted).abs() < 0.01, "{before} + {quoted} is not {}", office.cost());
}

#[test]
fn a_locked_trip_outlasts_a_replan_until_it_is_unlocked() {
    let mut office = Office::with_three();
    office.act(office.wish(&["A"], "van-3", json!("best")));
    let lock = |office: &Office, vehicle, is_locked| json!({"action": "set-lock", "trip": {"vehicle": vehicle, "trip": 1}, "is_locked": is_locked, "seen": office.seen()});
    office.act(lock(&office, "van-1", true));
    office.act(json!({"action": "replan"}));
    let on = |vehicle, order| json!({"order": order, "on": {"vehicle": vehicle, "trip": 1}});
    assert!(office.stops().contains(&on("van-1", "B")) && office.stops().contains(&on("van-3", "A")));
    assert_eq!(office.depot.summary(TUESDAY)["locks"], 2);
    office.act(lock(&office, "van-3", false));
    office.act(json!({"action": "replan"}));
    assert!(office.stops().contains(&on("van-1", "B")));
    assert_eq!(office.depot.summary(TUESDAY)["locks"], 1);
}

#[test]
fn the_best_places_of_an_unplanned_order_begin_with_one_that_breaks_no_rule() {
    let mut office = Office::with_three();
    office.act(json!({"action": "set-available", "vehicle": "van-3", "is_available": false}));
    office.depot.put("d.csv", "order,customer,x,y,demand,to\nD,D,20,0,3,06:10");
    office.settle().has_problem(&["order D", "window"]);
    let places = |order| {
        let question = from_value(office.wish(&[order], "", json!("best"))).unwrap();
        let answer = lock(&office.site.pricing).best_places(&office.site.view(), tuesday(), &question).unwrap();
        let in_words =
            |it: &Value| format!("{} {} {}", it["vehicle"], it["trip"], it["breaches"][0]["rule"]).replace('"', "");
        answer["places"].as_array().unwrap().iter().map(in_words).collect_vec()
    };
    assert_eq!(places("D"), ["van-2 1 windows", "van-1 2 windows"]);
    assert_eq!(places("C"), ["van-2 1 null", "van-1 2 null"]);
}

#[test]
fn on_the_delivery_day_a_trip_that_has_begun_takes_and_gives_no_stop() {
    let orders = "order,customer,x,y,demand,windows\nA,A,60,0,4,07:00-07:10\nB,B,0,10,4,14:00-15:00";
    let routes = "order,vehicle\nA,van-1\nB,van-2";
    let mut office = Office::after_the_final("[schedule]\nsame_day = true", "max_trips\nvan,2,10,9", orders, routes);
    office.depot.at("12T06:30");
    office.settle();
    assert!(office.send(office.wish(&["A"], "van-2", json!("best"))).contains("has begun loading"));
    assert!(office.send(office.wish(&["B"], "van-1", before(1, None))).contains("has begun loading"));
    let wish = office.wish(&["B"], "van-1", json!("best"));
    assert_eq!(office.act(wish).has_no_problem().trips(TUESDAY), "van-1/1: A, van-1/2: B");
}

#[test]
fn a_telephone_order_is_read_as_typed_whatever_the_depots_files_are_like() {
    let keys = "full_exports = ['*.csv']\ndate_in_name = false\n[input]\ndecimal = ','\nencoding = 'windows-1252'\n\
                [columns]\ndemand = 'Menge'\nnotes = ''";
    let mut depot = Depot::new(keys);
    depot.put("export.csv", "order;customer;name;x;y;Menge\nA;A;Anchor;1,5;0;2");
    let mut office = Office::new(depot);
    let name = "=HYPERLINK(\"x\") Żubr";
    let mut order = json!({"action": "add-order", "order": "N", "customer": "New", "name": name, "demand": "1.125"});
    assert!(office.send(order.clone()).contains("no place for customer New"));
    order["at"] = json!([-2000, 500]);
    office.act(order.clone());
    assert!(office.send(order).contains("has an order N already"));
    assert!(
        office
            .send(json!({"action": "add-order", "customer": "A", "demand": "1", "windows": "noon"}))
            .starts_with("column \"windows\"")
    );
    let elsewhere = json!({"action": "add-order", "customer": "A", "demand": "1", "address": "9 Far Road"});
    assert!(office.send(elsewhere).contains("has a place already"));
    let again = json!({"action": "add-order", "customer": "A", "empties": "3", "notes": "ring"});
    assert_eq!([office.send(again.clone()), office.send(again)], ["", ""]);
    office.settle().has_no_problem();
    let overview = office.overview();
    let shown = |it: &Value| format!("{} {} {} {} {}", it["order"], it["name"], it["notes"], it["deliver"], it["at"]);
    let expected = [
        r#""A" "Anchor" "" 2.0 [1500,0]"#,
        r#""N" "=HYPERLINK(\"x\") Żubr" "" 1.125 [-2000,500]"#,
        r#""T0111-090000" "Anchor" "ring" 0.0 [1500,0]"#,
        r#""T0111-090001" "Anchor" "ring" 0.0 [1500,0]"#,
    ];
    assert_eq!(overview["orders"].as_array().unwrap().iter().map(shown).collect_vec(), expected);
    assert_eq!(office.act(json!({"action": "cancel", "order": "N"})).summary(TUESDAY)["orders"], 3);
}

#[test]
fn an_address_offers_its_candidates_and_the_chosen_one_is_kept() {
    let mut depot = depot_with_a_map();
    depot.put("orders.csv", ORDERS).has_problem(&["order C"]);
    let mut office = Office::new(depot);
    let unplaced = office.overview()["orders"][2].clone();
    assert!(unplaced["has_movable_pin"] == true && unplaced["at"].is_null(), "{unplaced}");
    let in_brill = unplaced["candidates"].as_array().unwrap().iter().find(|it| it[0].to_string().contains("Brill"));
    let at = &in_brill.unwrap()[1];
    // Order A is for that very house.
    assert_eq!(*at, office.overview()["orders"][0]["at"]);
    office.act(json!({"action": "pin", "customer": "Plough", "at": at})).restart().has_no_problem();
    assert_eq!(office.overview()["orders"][2]["at"], *at);
}

#[test]
fn a_drawing_has_the_streets_in_view_and_their_names_only_from_close_up() {
    let mut depot = depot_with_a_map();
    let view = depot.put("orders.csv", ORDERS).view();
    let corner = |km| Point { x: km, y: km };
    let drawing = |km: f64| {
        let viewport = Viewport { south_west: corner(-km), north_east: corner(km), km_per_pixel: km / 400.0 };
        // The map is read on a thread of its own.
        let pauses = (0..6000).map(|_| std::thread::sleep(Duration::from_millis(10)));
        let drawing = pauses.filter_map(|()| view.roads().provider.drawing(viewport)).next().unwrap();
        (drawing.roads.concat().len(), drawing.named_ways.iter().map(|(name, _)| *name).join(" "))
    };
    let [(few, names), (many, no_names)] = [0.05, 10.0].map(drawing);
    assert!(names == "Mühlenstraße" && no_names.is_empty() && 0 < few && few < many, "{names} {few} {many}");
}

#[test]
fn a_plan_of_an_earlier_release_gets_its_overview_and_is_not_printed_again() {
    let mut office = Office::with_three();
    let (printed, trips) = (office.depot.printed(), office.depot.trips(TUESDAY));
    std::fs::remove_file(office.depot.path(&format!("outbox/{TUESDAY}/.overview.json"))).unwrap();
    office.depot.edit("depot.toml", "[search]", "[desk]\nlisten = '127.0.0.1:1'\n[search]").restart();
    assert_eq!((office.cost(), office.depot.printed(), office.depot.trips(TUESDAY)), (100.0, printed, trips));
}
