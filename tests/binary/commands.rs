//! The commands that run once.

use crate::depot::Depot;

const QUICKLY: &str = "--iterations 500 --threads 1";

#[test]
fn the_sample_day_is_planned_the_same_whatever_the_order_of_its_rows() {
    let depot = Depot::new();
    let sample = depot.read("samples/orders.csv");
    let (header, rows) = sample.split_once('\n').unwrap();
    depot.write("reversed.csv", &format!("{header}\n{}", rows.lines().rev().collect::<Vec<_>>().join("\n")));
    for (orders, out) in [("samples/orders.csv", "a"), ("reversed.csv", "b")] {
        let (status, said) = depot.run(&format!("plan {orders} --out {out} {QUICKLY}"));
        assert!(status == 0 && said.contains("48 orders, 0 unplanned"), "{said}");
    }
    assert!(depot.read("a/routes.csv").lines().count() > 48);
    assert_eq!(depot.read("a/routes.csv"), depot.read("b/routes.csv"));
    assert_eq!(
        [0, 1, 2].map(|stage| depot.json("a/summary.json")["stages"][stage]["name"].clone()),
        ["cluster", "insert", "tabu"]
    );
}

#[test]
fn the_exit_status_tells_a_partial_plan_from_none() {
    let depot = Depot::new();
    depot.write("partly.csv", "customer,lat,lon,demand\nA,52.6,1.3,4\nB,52.6,1.3,x");
    let (status, said) = depot.run(&format!("plan partly.csv --out plan {QUICKLY}"));
    assert!(status == 1 && said.contains("partly.csv, line 3, column \"demand\": \"x\" is not a number"), "{said}");
    let (status, said) = depot.run("inspect partly.csv");
    assert!(status == 1 && said.contains("2 rows: 1 row in 1 order, 1 row in 1 refusal"), "{said}");
    let (status, said) = depot.run("plan missing.csv --out none");
    assert!(status == 2 && said.contains("missing.csv") && !depot.path("none").exists(), "{said}");
}

#[test]
fn solve_needs_no_config_and_writes_a_vrplib_solution() {
    let depot = Depot::new();
    std::fs::remove_dir_all(depot.path("config")).unwrap();
    depot.write("t.txt", "t\nVEHICLE\n2 9\nCUSTOMER\n0 0 0 0 0 99 0\n1 3 4 5 30 40 0\n2 6 8 4 0 20 0");
    assert_eq!(depot.run(&format!("solve t.txt --out t.sol {QUICKLY}")).0, 0);
    assert_eq!(depot.read("t.sol"), "Route #1: 2 1\nCost 20\n");
}

#[test]
fn a_written_matrix_gives_the_plan_that_its_source_does() {
    let depot = Depot::new();
    assert_eq!(depot.run("matrix samples/orders.csv --out config/matrix.csv").0, 0);
    depot.run(&format!("plan samples/orders.csv --out estimated {QUICKLY}"));
    let config =
        depot.read("config/depot.toml").replace("# matrix =", "matrix =").replace("detour = 1.3", "detour = 9");
    depot.write("config/depot.toml", &config);
    assert_eq!(depot.run(&format!("plan samples/orders.csv --out listed {QUICKLY}")).0, 0);
    assert_eq!(depot.read("listed/routes.csv"), depot.read("estimated/routes.csv"));
}

#[test]
fn compare_lists_the_strategies_and_teaches_auto_which_analyse_shows() {
    let depot = Depot::new();
    let table = depot.run("compare samples/orders.csv --iterations 50").1;
    assert!(table.lines().count() == 10 && table.contains("\nosman-annealing "), "{table}");
    assert_eq!(depot.run("compare samples/orders.csv --iterations 50 --learn").0, 0);
    let analysis = depot.run("analyse samples/orders.csv").1;
    assert!(
        analysis.contains("Fukuyama-Sugeno") && analysis.contains("auto chooses tabu: the history has 1 of"),
        "{analysis}"
    );
}

#[test]
fn the_side_jobs_run_on_their_samples_without_a_config() {
    let depot = Depot::new();
    std::fs::remove_dir_all(depot.path("config")).unwrap();
    assert_eq!(depot.run(&format!("linehaul samples/linehaul.csv --out haul {QUICKLY}")).0, 0);
    let haul = depot.read("haul/linehaul.csv");
    assert!(haul.starts_with("\u{feff}order,pickup_stop,delivery_stop,row,slot\n") && haul.lines().count() == 21);
    let (status, said) = depot.run("linehaul samples/linehaul.csv --out haul --rows 2 --row-length 9");
    assert!(status == 2 && said.contains("has 20 pallets"), "{said}");

    assert_eq!(
        depot.run(&format!("shuttle samples/shuttle.csv --vehicles 2 --objective makespan --out earth {QUICKLY}")).0,
        0
    );
    let figure = |name: &str| depot.json("earth/summary.json")[name].as_f64().unwrap();
    assert!(figure("lower_bound") <= figure("cost") && figure("makespan") < 0.6 * figure("cost"));
    assert_eq!(depot.read("earth/shuttle.csv").matches(",unload").count(), 14);
}

#[test]
fn a_new_plan_removes_the_last_ones_sheets_but_none_of_the_users_files() {
    let depot = Depot::new();
    depot.run("plan samples/orders.csv --iterations 10 --out plan");
    let names = || {
        let sheets = std::fs::read_dir(depot.path("plan/sheets")).unwrap();
        sheets.map(|sheet| sheet.unwrap().file_name().into_string().unwrap()).collect::<std::collections::BTreeSet<_>>()
    };
    let edited = names().pop_first().unwrap();
    let sheet = depot.read(&format!("plan/sheets/{edited}"));
    depot.write("plan/sheets/my copy.csv", &sheet);
    depot.write(&format!("plan/sheets/{edited}"), &sheet.replace("load", "LOAD"));
    assert!(names().len() > 2);
    depot.write("cart.csv", "type,capacity\ncart,9");
    depot.write("one.csv", "customer,lat,lon,demand\nA,52.6,1.2,1");
    depot.run("plan one.csv --fleet cart.csv --iterations 10 --out plan");
    assert_eq!(names(), ["cart-1.csv", &edited, "my copy.csv"].map(str::to_owned).into());
}

#[test]
fn locate_answers_for_each_row_and_a_second_process_reads_the_map() {
    let depot = Depot::new();
    let config = depot.read("config/depot.toml");
    depot.write("config/depot.toml", &format!("{config}\n[addresses]\nfile = 'list.csv'"));
    depot.write("config/list.csv", "street,housenumber,lat,lon\nMill Lane,12,52.61,1.31");
    depot.write("shops.csv", "customer,address,lat,lon\nA,12 Mill Ln,,\nB,1 High St,,\nC,1 High St,52.6,1.3");
    assert_eq!(depot.run("locate shops.csv --out found.csv").0, 1);
    let found = depot.read("found.csv");
    let rows: Vec<_> = found.lines().skip(1).collect();
    assert_eq!(
        [rows[0], &rows[1][..9], rows[2]],
        ["A,52.61,1.31,house,12 Mill Lane", "B,,,none,", "C,52.6,1.3,given,"]
    );

    depot.write("config/depot.toml", &config.replace("[travel]", "[travel]\nmap = 'map.osm.pbf'\ncache = 'cache'"));
    depot.write("config/map.osm.pbf", "\0\0\0\u{20}cut");
    depot.run("locate shops.csv --out found.csv");
    assert!(depot.read("found.csv").contains("cut short"), "{}", depot.read("found.csv"));
}

#[test]
fn check_prices_given_routes_and_says_what_planning_would_save() {
    let depot = Depot::new();
    depot.run(&format!("plan samples/orders.csv --out plan {QUICKLY}"));
    let (status, said) = depot.run("check samples/orders.csv --routes plan/routes.csv --out same");
    assert_eq!((status, depot.read("same/routes.csv")), (0, depot.read("plan/routes.csv")), "{said}");

    let routes = depot.read("plan/routes.csv");
    let vehicle = routes.lines().nth(1).unwrap().split(',').next().unwrap();
    let orders =
        routes.lines().filter(|line| line.contains(",stop,")).skip(2).map(|line| line.split(',').nth(5).unwrap());
    depot.write(
        "ours.csv",
        &orders.fold("order,vehicle".to_owned(), |text, order| format!("{text}\n{order},{vehicle}")),
    );
    let (status, said) =
        depot.run(&format!("check samples/orders.csv --routes ours.csv --out ours --compare {QUICKLY}"));
    assert!(status == 1 && said.contains("Violation: capacity") && said.contains("load factor"), "{said}");
    assert!(depot.read("ours/unplanned.csv").contains("not-routed"));
    assert_eq!(depot.json("ours/planned/summary.json")["cost"], depot.json("plan/summary.json")["cost"]);
    assert!(depot.read("ours/comparison.csv").contains("\nvehicles,1,"));
    assert_eq!(depot.run("check samples/orders.csv --routes config/fleet.csv --out none").0, 2);
}

#[test]
fn whatif_tries_a_vehicle_fewer_and_more_or_the_fleets_that_it_is_given() {
    let depot = Depot::new();
    depot.write("config/fleet.csv", "type,count,capacity,max_trips\nvan,2,10,1");
    depot.write("big.csv", "type,capacity\nlorry,20");
    depot.write("two.csv", "customer,lat,lon,demand\nA,52.7,1.3,9\nB,52.7,1.31,9");
    let verdicts = |more: &str| {
        let (status, said) = depot.run(&format!("whatif two.csv {more}{QUICKLY}"));
        assert!(status == 0 && said.contains("Noise of the search"), "{said}");
        let cases =
            said.lines().skip_while(|line| !line.starts_with("as it is")).skip(1).take_while(|line| !line.is_empty());
        cases
            .map(|line| [line.split("  ").next(), line.split("  ").last()].map(|cell| cell.unwrap().to_owned()))
            .collect::<Vec<_>>()
    };
    assert_eq!(verdicts(""), [["one van fewer", "leaves more behind"], ["one van more", "within the noise"]]);
    assert_eq!(verdicts("--fleet big.csv "), [["big.csv", "cheaper"]]);
}
