//! Orders that have addresses and no coordinates.

use super::*;
use crate::intake::two_towns;

pub const ORDERS: &str = "order,customer,address,demand\n\
                      A,Crown,\"21 Church St, Brill\",2\n\
                      B,Swan,7 Short Lane,2\n\
                      C,Plough,21 Church Street,2\n";

pub fn depot_with_a_map() -> Depot {
    let depot = Depot::new("");
    two_towns().write(&depot.path("map.osm.pbf"));
    let site = "[travel]\nmap = 'map.osm.pbf'\ncache = 'cache'\n[depot]\naddress = 'Mühlenstr. 12, Ashby'\n\
                open = '06:00'\nclose = '18:00'\n";
    let config = depot.read("depot.toml").replace(PLANE, &format!("[customers]\nfile = 'customers.csv'\n{site}"));
    fs::write(depot.path("depot.toml"), config).unwrap();
    fs::write(depot.path("customers.csv"), "customer,lat,lon\nBell,0.001,0.001\n").unwrap();
    depot
}

#[test]
fn addresses_go_from_the_inbox_to_the_cards_and_a_correction_wins() {
    let mut depot = depot_with_a_map();
    depot.put("orders.csv", ORDERS).has_problem(&["order C", "no-location", "Ashby", "Brill"]);
    assert!(depot.warnings(TUESDAY).contains("Short Lane"), "{}", depot.warnings(TUESDAY));
    depot.edit("customers.csv", "Bell", "Plough").has_no_problem().put("finalize", "");
    assert_eq!(depot.rows(TUESDAY, "routes").iter().filter(|row| row[4] == "stop").count(), 3);
    let cards =
        crate::testing::pdf_pages(&fs::read(depot.path(&format!("outbox/{TUESDAY}/cards.pdf"))).unwrap()).join("\n");
    assert!(cards.contains("21 Church Street, 2000 Brill") && cards.contains("only the street is known"), "{cards}");
}
