//! The disk fails, or the power goes, at each file operation in turn.

use super::*;

const PLAN_FILES: [&str; 10] = [
    "cards.pdf",
    "dock.pdf",
    "loading.csv",
    "picking.csv",
    "report.html",
    "routes.csv",
    "sheets",
    "summary.json",
    "unplanned.csv",
    "violations.csv",
];

const SCRIPT: [fn(&mut Depot) -> &mut Depot; 5] = [
    |depot| depot.order("first.csv", "A,A,5,0,4\nB,B,6,0,4"),
    |depot| depot.put("junk.csv", "nothing,useful\n1,2"),
    |depot| depot.put("earth.csv", "site,x,y,loads\nA,0,0,2\nB,3,4,balance"),
    |depot| depot.at("11T12:00"),
    |depot| depot.order("late.csv", "C,C,7,0,2"),
];

fn assert_outbox_is_whole(depot: &Depot, operation: usize) {
    if depot.path(&format!("outbox/{TUESDAY}")).exists() {
        assert_eq!(depot.list(&format!("outbox/{TUESDAY}")), PLAN_FILES, "operation {operation}");
        let orders = depot.plan(TUESDAY).split(' ').count() - 2;
        assert_eq!(depot.summary(TUESDAY)["orders"], orders, "operation {operation}");
    }
}

/// A failure without end is a crash, and the daemon is started again, after `loss`. Returns how many operations there were.
fn play(failing: std::ops::Range<usize>, loss: Option<Loss>) -> usize {
    let (operation, is_fatal) = (failing.start, failing.len() > 1);
    let mut depot = Depot::new("");
    let disk = Arc::new(FlakyDisk::failing(failing));
    depot.disk = Arc::clone(&disk);
    let crash = |depot: &mut Depot| {
        loss.inspect(|&loss| depot.disk.cut_power(loss));
        depot.restart();
    };
    let mut was_final_without_c = false;
    for step in SCRIPT {
        assert_outbox_is_whole(step(&mut depot), operation);
        if is_fatal && depot.disk.operations() > operation {
            crash(&mut depot);
            assert_outbox_is_whole(&depot, operation);
        }
        was_final_without_c |= depot.plan(TUESDAY) == "final 1: A B";
    }
    depot.at("11T12:05").at("11T12:10");
    let operations = disk.operations();
    crash(&mut depot);
    assert_outbox_is_whole(&depot, operation);

    let (plan, printed) = (depot.plan(TUESDAY), depot.printed());
    // A final that has to be tried again may come after the late order, and then holds it.
    let expected = if was_final_without_c { "final 2: A B C" } else { "final 1: A B C" };
    assert_eq!(plan, expected, "operation {operation}");
    assert_eq!(
        depot.list(&format!("accepted/{TUESDAY}")),
        ["0001-first.csv", "0002-late.csv"],
        "operation {operation}"
    );
    assert_eq!(depot.list("accepted/jobs"), ["0001-earth.csv"], "operation {operation}");
    assert_eq!(depot.summary("jobs/earth.csv")["cost"], 20.0, "operation {operation}");
    assert_eq!(depot.list("rejected"), ["junk.csv", "junk.csv.txt"], "operation {operation}");
    assert!(depot.list("inbox").is_empty() && printed.iter().all_unique(), "operation {operation}: {printed:?}");
    let last = ["cards", "dock"].map(|name| format!("revision-{}/{name}.pdf", depot.summary(TUESDAY)["revision"]));
    let is_on_paper = last.iter().all(|pdf| printed.contains(pdf));
    assert!(is_on_paper || depot.read("STATUS.txt").contains("drayman print"), "operation {operation}: {printed:?}");
    operations
}

fn operations() -> std::ops::Range<usize> {
    let count = play(usize::MAX..usize::MAX, None);
    assert!(count > 100);
    0..count
}

#[test]
fn a_restart_after_a_kill_at_any_operation_is_consistent() {
    for operation in operations() {
        play(operation..usize::MAX, None);
    }
}

#[test]
fn a_restart_after_a_power_cut_at_any_operation_is_consistent() {
    // What is never synced stays exposed for many operations, so the two losses can take turns.
    for (operation, loss) in operations().zip([Loss::Contents, Loss::ContentsAndNames].into_iter().cycle()) {
        play(operation..usize::MAX, Some(loss));
    }
}

#[test]
fn any_operation_that_fails_once_is_made_up_for() {
    for operation in operations() {
        play(operation..operation + 1, None);
    }
}

#[test]
fn an_unwritable_outbox_is_reported_and_retried() {
    let mut depot = Depot::new("");
    depot.settle();
    fs::remove_dir(depot.path("outbox")).unwrap();
    fs::write(depot.path("outbox"), "in the way").unwrap();
    assert!(depot.order("a.csv", "A,A,5,0,4").read("STATUS.txt").contains("keeps trying"));
    fs::remove_file(depot.path("outbox")).unwrap();
    assert_eq!(depot.at("11T09:02").plan(TUESDAY), "draft 1: A");
    assert!(!depot.read("STATUS.txt").contains("PROBLEM"));
}

#[test]
fn a_panic_in_a_search_becomes_an_error() {
    let error = crate::daemon::service::worker::contain::<()>(|| panic!("out of bounds")).unwrap_err();
    assert_eq!(error.to_string(), "internal error: out of bounds");
}

#[test]
fn a_second_daemon_and_a_spool_of_a_later_format_are_refused() {
    let mut depot = Depot::new("");
    assert!(depot.settle().start().err().unwrap().to_string().contains("already running"));
    depot.running = None;
    fs::write(depot.path("state/format.json"), r#"{"format":4}"#).unwrap();
    assert!(format!("{:#}", depot.start().err().unwrap()).contains("later release"));
}
