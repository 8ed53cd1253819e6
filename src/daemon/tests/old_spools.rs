//! Spools that earlier releases wrote, from `tests/spools`.

use std::path::Path;

use super::*;
use crate::advisor::History;

const FORMATS: [&str; 2] = ["format-1", "format-2"];
const LATE_ORDER: &str = "S7,Goat,3,-14,2";

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for name in names_in(from).unwrap() {
        let (from, to) = (from.join(&name), to.join(&name));
        if from.is_dir() { copy_folder(&from, &to) } else { _ = fs::copy(from, to).unwrap() }
    }
}

/// Not yet started, on Monday morning.
fn old_spool(format: &str) -> Depot {
    let depot = Depot::new("");
    copy_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/spools").join(format), &depot.path(""));
    depot
}

/// Each order's vehicle, trip, quantity and lane, in the order of loading.
fn loading_without(depot: &Depot, order: &str) -> Vec<String> {
    let loading = depot.read(&format!("outbox/{TUESDAY}/loading.csv"));
    let rows = loading.lines().map(|row| row.split(',').collect_vec()).filter(|cells| cells[4] != order);
    rows.map(|cells| [0, 1, 3, 4, 7].map(|column| cells[column]).join(",")).collect()
}

fn reprinted_pages(depot: &Depot, booklet: &str) -> Vec<String> {
    crate::testing::pdf_pages(&fs::read(depot.path(&format!("state/{TUESDAY}/revision-3/{booklet}.pdf"))).unwrap())
}

#[test]
fn an_old_spool_opens_whole_and_nothing_is_printed_again() {
    for mut depot in FORMATS.map(old_spool) {
        let files = [TUESDAY, WEDNESDAY].map(|date| format!("outbox/{date}/routes.csv"));
        let before = files.clone().map(|file| depot.read(&file));
        depot.settle().restart().at("11T15:00");
        assert_eq!(depot.plan(TUESDAY), "final 2: S1 S2 S3 S4 S4 S4 S5 S6");
        assert_eq!(files.map(|file| depot.read(&file)), before);
        assert_eq!(depot.list(&format!("archive/{TUESDAY}")), ["revision-1"]);
        assert_eq!(History::read(&depot.path("history.jsonl")).unwrap().0[0].scores.len(), 9);
        assert!(depot.printed().is_empty());
        let status = depot.read("STATUS.txt");
        assert!(status.contains("sent to the printer") && !status.contains("PROBLEM"), "{status}");
        assert!(depot.order("more-2027-01-13.csv", "W3,Goat,3,-14,2").plan(WEDNESDAY).ends_with(": W1 W2 W3"));
    }
}

#[test]
fn an_old_spool_takes_a_late_order_and_moves_no_other() {
    for mut depot in FORMATS.map(old_spool) {
        let loaded = loading_without(&depot, "S7");
        assert_eq!(depot.order("late.csv", LATE_ORDER).plan(TUESDAY), "final 3: S1 S2 S3 S4 S4 S4 S5 S6 S7");
        assert_eq!(loading_without(&depot, "S7"), loaded);
        for booklet in ["cards", "dock"] {
            let pages = reprinted_pages(&depot, booklet);
            assert!(pages.len() == 1 && pages[0].contains("Goat"), "{pages:?}");
        }
    }
}

#[test]
fn an_old_spool_sees_that_an_order_is_amended() {
    for mut depot in FORMATS.map(old_spool) {
        depot.put("late.csv", "order,customer,x,y,product,demand\nS6,Eagle,2,-15,porter,6");
        assert!(depot.read(&format!("outbox/{TUESDAY}/picking.csv")).contains("porter,6"));
    }
}

#[test]
fn a_migration_that_is_cut_off_at_any_operation_prints_nothing_again() {
    let mut whole = old_spool("format-1");
    drop(whole.start().unwrap());
    let operations = whole.disk.operations();
    assert!(whole.settle().read("state/format.json").contains(r#""format":3"#));
    for operation in 0..operations {
        let mut depot = old_spool("format-1");
        depot.disk = Arc::new(FlakyDisk::failing(operation..usize::MAX));
        assert!(depot.start().is_err());
        assert!(depot.restart().printed().is_empty(), "operation {operation}");
    }
}

#[test]
fn an_old_final_keeps_its_begun_trips_on_the_delivery_day() {
    for mut depot in FORMATS.map(old_spool) {
        let before =
            depot.edit("depot.toml", "[spool]", "[schedule]\nsame_day = true\n[spool]").rows(TUESDAY, "routes");
        let after = depot.at("12T09:00").order("late-2027-01-12.csv", LATE_ORDER).rows(TUESDAY, "routes");
        assert!(before.iter().all(|row| after.iter().any(|own| own.starts_with(row))), "{before:?} {after:?}");
        assert!(after.iter().any(|row| row[5] == "S7" && row[10].as_str() > "09:00"));
    }
}

#[test]
fn a_file_from_before_the_upgrade_can_be_undone() {
    for mut depot in FORMATS.map(old_spool) {
        assert_eq!(depot.put("undo", "noon-2027-01-12.csv").plan(TUESDAY), "final 3: S1 S2 S3 S4 S4 S4 S5");
    }
}
