//! Vehicles that have roads of their own: by their size on a map, or by their type in a matrix.

use itertools::Itertools;
use tempfile::TempDir;

use crate::model::{PlannedDuty, Reason, Trip};
use crate::planner::Basis;
use crate::publish::PlanDocument;
use crate::testing::{PLANE, Scene};
use crate::travel::block;
use crate::travel::pbf::place;

/// The shop is 400 m away under a low bridge, and 1200 m round the block. The farm lies beyond a weak bridge.
fn on_the_map(fleet: &str, orders: &[(&str, f64, &str)]) -> (Scene, TempDir) {
    let (folder, mut map) = (tempfile::tempdir().unwrap(), block("maxheight=3", ""));
    map.node(10, place(5.0, 0.0), "");
    map.node(11, place(15.0, 0.0), "");
    map.way(110, &[6, 10], "highway=residential maxweight=3.5");
    map.way(111, &[10, 11], "highway=residential");
    map.write(&folder.path().join("map.osm.pbf"));
    let path = folder.path().display();
    let config = format!(
        "[travel]\nmap = '{path}/map.osm.pbf'\ncache = '{path}'\n[depot]\nlat = 0.0\nlon = 0.0\nopen = '06:00'\nclose = '18:00'\n"
    );
    let row = |&(name, x, pin): &(&str, f64, &str)| format!("{name},0.0000001,{:.8},1,{pin}", place(x, 0.0).pair()[1]);
    let orders = format!("customer,lat,lon,demand,vehicle\n{}", orders.iter().map(row).join("\n"));
    (
        Scene::with_config(
            &config,
            &format!("type,capacity,cost_per_km,height_m,gross_tonnes,available\n{fleet}"),
            &orders,
        ),
        folder,
    )
}

/// Each vehicle that drives, and how many metres.
fn driven(document: &PlanDocument) -> String {
    let metres = |(duty, trip): (&PlannedDuty, &Trip)| {
        format!("{} {}", document.day.fleet[duty.vehicle].name, trip.distance().0)
    };
    document.plan.trips().map(metres).join(", ")
}

#[test]
fn a_low_van_drives_under_the_bridge_that_a_truck_must_go_round() {
    for (van_rate, expected, goes_round) in [(2, "van-1 800", false), (4, "truck-1 2400", true)] {
        let (scene, _map) = on_the_map(&format!("truck,9,1,,,\nvan,9,{van_rate},2.5,3.5,"), &[("Shop", 4.0, "")]);
        let document = scene.unreplayed(None);
        assert_eq!((driven(&document).as_str(), &document.warnings), (expected, &Vec::new()));
        assert_eq!(document.courses[0].iter().any(|point| point.y > 0.3), goes_round);
    }
}

#[test]
fn a_truck_is_not_sent_where_only_a_van_can_get_unless_the_order_is_pinned_to_it() {
    let fleet = |van_is_there| format!("truck,9,1,,,\nvan,9,50,2.5,3.5,{van_is_there}");
    let (scene, _map) = on_the_map(&fleet("yes"), &[("Farm", 15.0, "")]);
    let document = scene.unreplayed(None);
    assert_eq!(driven(&document), "van-1 3000");
    assert_eq!(
        document.warnings,
        ["Farm is cut off for truck-1 by maxweight=3.5 on the map, so only smaller vehicles call"]
    );
    let by_hand = scene.unreplayed(Some("order,vehicle\nFarm,truck-1"));
    assert_eq!(by_hand.breaches().map(|(_, _, breach)| &breach.rule).collect_vec(), ["gross_tonnes"]);

    let (scene, _map) = on_the_map(&fleet("no"), &[("Farm", 15.0, "")]);
    let left = scene.unreplayed(None).plan.unplanned.remove(0);
    assert!(left.reason == Reason::NoVehicle && left.detail.contains("maxweight=3.5"), "{left:?}");

    let (scene, _map) = on_the_map(&fleet("yes"), &[("Farm", 15.0, "truck-1")]);
    assert!(driven(&scene.unreplayed(None)).starts_with("truck-1"));
}

#[test]
fn a_matrix_row_with_a_type_holds_for_that_type_and_a_column_of_other_words_is_not_used() {
    let planned = |rows: &str| {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("matrix.csv"), format!("from,to,km,minutes,type\n{rows}")).unwrap();
        let config = PLANE.replace("[depot]", &format!("matrix = '{}/matrix.csv'\n[depot]", folder.path().display()));
        let scene = Scene::with_config(
            &config,
            "type,capacity,cost_per_km\ntruck,9,1\nVan,9,2",
            "customer,x,y,demand\nA,50,0,1",
        );
        let document = if rows.contains("ferry") { scene.unreplayed(None) } else { scene.document(Basis::Afresh).0 };
        format!("{}. {}", driven(&document), document.warnings.join("; "))
    };
    let both_ways = |km, type_name| format!("depot,A,{km},9,{type_name}\nA,depot,{km},9,{type_name}\n");
    assert_eq!(planned(&[both_ways(30, ""), both_ways(20, "van")].concat()), "truck-1 60000. ");
    assert_eq!(planned(&[both_ways(30, ""), both_ways(10, "VAN")].concat()), "Van-1 20000. ");
    assert_eq!(
        planned(&both_ways(30, "ferry")),
        "truck-1 60000. the matrix's column \"type\" is not used, as no vehicle is of type ferry"
    );
    assert_eq!(
        planned(&[both_ways(30, ""), both_ways(10, "vna")].concat()),
        "truck-1 60000. the matrix's rows for vna are not used, as no vehicle is of that type"
    );
}
