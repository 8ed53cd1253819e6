use std::collections::HashMap;

use itertools::Itertools;

use super::*;
use crate::planner::Basis;
use crate::testing::{Scene, pdf_pages, steps};

const FLEET: &str = "type,vehicle,driver,capacity,rows\nvan,Blue,Ada,100,2";

struct Folder(HashMap<PathBuf, Vec<u8>>);

impl Folder {
    fn of(scene: &Scene, basis: Basis) -> Self {
        Self(scene.document(basis).0.render().unwrap().files.into_iter().collect())
    }

    fn text(&self, name: &str) -> &str {
        str::from_utf8(&self.0[&PathBuf::from(name)]).unwrap()
    }

    fn pages(&self, name: &str) -> Vec<String> {
        pdf_pages(&self.0[&PathBuf::from(name)])
    }
}

fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in {text}");
    }
}

#[test]
fn a_card_and_a_dock_sheet_say_all_that_the_trip_needs_in_three_alphabets() {
    let orders = "order,customer,name,address,phone,notes,x,y,product,demand,empties,windows\n\
                  S1,A,Żółta Łódź,Οδός Αθηνάς 7,0123 456,Звоните дважды,30,0,ale,12,9,08:00-09:00";
    let folder = Folder::of(&Scene::new("load_minutes = 20", FLEET, orders), Basis::Afresh);
    let card = ["Blue trip 1", "Ada", "Tue 12 Jan 2027", "revision 1", "Load 07:10", "08:00-09:00", "12 × ale"];
    let contact = ["Żółta Łódź", "Οδός Αθηνάς 7", "0123 456", "Звоните дважды", "Unload 12 from lane", "Signature"];
    assert_has(&folder.pages("cards.pdf")[0], &[&card[..], &contact].concat());
    assert_has(&folder.pages("dock.pdf")[0], &["Load 07:10 to 07:30", "Pick", "12 ale", "lane 2", "S1 Żółta Łódź"]);
    assert!(!folder.pages("cards.pdf")[0].contains("DRAFT"));
}

#[test]
fn a_long_trip_flows_on_under_its_header_and_a_draft_says_so_on_every_page() {
    let rows = (0..50).map(|stop| format!("C{stop},Inn{stop}x {},{stop},1,1", "long ".repeat(stop))).join("\n");
    let mut scene = Scene::new("", FLEET, &format!("customer,name,x,y,demand\n{rows}"));
    scene.version.status = Status::Draft;
    let pages = Folder::of(&scene, Basis::Afresh).pages("cards.pdf");
    assert!(pages.len() > 3);
    for (page, number) in pages.iter().zip(1..) {
        assert_has(page, &["Blue trip 1", "Arrive Customer", "DRAFT", &format!("page {number} of {}", pages.len())]);
    }
    assert!((0..50).all(|stop| pages.concat().matches(&format!("Inn{stop}x")).count() == 1));
}

#[test]
fn each_trip_begins_a_page_and_the_dock_has_them_by_loading_time() {
    let scene = Scene { budget: steps(200), ..Scene::random(4, 25) };
    let (document, folder) = (scene.document(Basis::Afresh).0, Folder::of(&scene, Basis::Afresh));
    let firsts = |name| folder.pages(name).into_iter().filter(|page| page.contains("page 1 of")).collect_vec();
    let by_loading = document.trip_views().sorted_by_key(|view| view.trip.loading_starts).collect_vec();
    assert!(by_loading.len() > 3);
    for (pages, trip_views) in
        [(firsts("cards.pdf"), document.trip_views().collect()), (firsts("dock.pdf"), by_loading)]
    {
        for (page, view) in pages.iter().zip_eq(trip_views) {
            assert_has(page, &[&format!("{} trip {}", view.vehicle.name, view.trip.number)]);
        }
    }
}

#[test]
fn users_text_stays_text() {
    let orders =
        "order,customer,name,address,x,y,demand\n=1+1,@A,<script>x</script>,) Tj (,3,4,1\n<img>,B,,,3,4,<blink>";
    let folder = Folder::of(&Scene::new("", "type,capacity\n<i>,5", orders), Basis::Afresh);
    assert_has(folder.text("routes.csv"), &[",'=1+1,'@A,<script>"]);
    assert_has(&folder.pages("cards.pdf")[0], &["<script>x</script>", ") Tj ("]);
    let report = folder.text("report.html");
    for tag in ["script", "img", "i", "blink"] {
        assert!(report.contains(&format!("&#60;{tag}&#62;")) && !report.contains(&format!("<{tag}>")), "{tag}");
    }
}

#[test]
fn the_output_table_sets_separator_decimal_mark_and_paper() {
    let config = "[output]\nseparator = \";\"\ndecimal = \",\"\npaper = \"Letter\"";
    let folder = Folder::of(&Scene::new(config, FLEET, "customer,x,y,demand\nSt. A,3,4,1.5"), Basis::Afresh);
    assert_eq!(folder.text("loading.csv").lines().nth(1), Some("Blue;1;1;1;St. A;St. A;1;1,5"));
    assert!(String::from_utf8_lossy(&folder.0[&PathBuf::from("cards.pdf")]).contains("0 0 612 792"));
}

#[test]
fn a_day_without_orders_still_has_every_header() {
    let folder = Folder::of(&Scene::new("", FLEET, "customer,x,y,demand"), Basis::Afresh);
    assert_eq!(folder.text("unplanned.csv"), "\u{feff}order,customer,deliver,collect,reason,detail\n");
    assert_eq!(folder.text("picking.csv"), "\u{feff}vehicle,trip,product,quantity\n");
    assert_has(folder.text("summary.json"), &["\"format\": 1", "\"cost\": 0.0", "\"warnings\": []"]);
}

#[test]
fn the_report_puts_trouble_first_and_tells_what_changed() {
    let before = Scene::new("", FLEET, "customer,x,y,demand\nA,3,4,1\nB,4,4,1").document(Basis::Afresh).1;
    let after = Scene::new("", FLEET, "customer,x,y,demand\nB,4,4,2\nC,5,5,1\nD,,,1");
    let folder = Folder::of(&after, Basis::Final(&before));
    let report = folder.text("report.html");
    assert_has(report, &["cancelled; was on Blue trip 1", "now 2 out, 0 back, was 1 out", "added to Blue trip 1"]);
    assert!(report.find("no-location").unwrap() < report.find("<svg").unwrap());
}

#[test]
fn a_day_on_the_globe_has_gpx_geojson_and_codes_and_one_on_a_plane_has_none() {
    let orders = "order,customer,name,lat,lon,demand\nS1,A,Fish & <Chips>,52.5,-1.25,3";
    let scene = Scene::with_config(
        "[depot]\nlat = 52\nlon = -1\nopen = '06:00'\nclose = '18:00'\n[travel]\ndetour = 1\nspeed_kmh = 60",
        FLEET,
        orders,
    );
    let folder = Folder::of(&scene, Basis::Afresh);
    let gpx = folder.text("gpx/Blue.gpx").split_whitespace().join(" ");
    assert_has(&gpx, &[r#"<rtept lat="52.500000" lon="-1.250000"> <name>1 Fish &amp; &lt;Chips&gt;</name>"#]);
    assert_eq!(gpx.matches(r#"<rtept lat="52.000000" lon="-1.000000">"#).count(), 2);
    let map: serde_json::Value = serde_json::from_str(folder.text("routes.geojson")).unwrap();
    assert_eq!(map["features"][0]["geometry"]["coordinates"].to_string(), "[[-1.0,52.0],[-1.25,52.5],[-1.0,52.0]]");
    assert_eq!(map["features"][1]["properties"]["orders"][0], "S1");
    assert!(geo::is_own(folder.text("routes.geojson")) && geo::is_own(&gpx));
    assert_has(&folder.pages("cards.pdf")[0], &["Navigate"]);

    let flat = Folder::of(&Scene::new("", FLEET, "customer,x,y,demand\nA,3,4,1"), Basis::Afresh);
    assert!(flat.0.keys().all(|name| !name.starts_with("gpx") && name != "routes.geojson"));
    assert!(!flat.pages("cards.pdf")[0].contains("Navigate"));
}
