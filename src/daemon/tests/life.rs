//! A day's life, as a dispatcher sees it in the spool.

use std::io::Write;

use super::*;

#[test]
fn files_add_up_to_drafts_then_one_final_then_revisions() {
    let mut depot = Depot::new("");
    assert_eq!(depot.order("a.csv", "A,A,5,0,9\nB,B,0,6,9").plan(TUESDAY), "draft 1: A B");
    assert_eq!(depot.order("b.csv", "B,B,0,6,8\nC,C,-7,0,9").plan(TUESDAY), "draft 2: A B C");
    assert_eq!(depot.put("c.csv", "order,cancel\nA,yes\nZ,yes").plan(TUESDAY), "draft 3: B C");
    let warnings = depot.summary(TUESDAY)["warnings"].to_string();
    assert!(warnings.contains("replaces order B") && warnings.contains("no order Z"), "{warnings}");
    assert!(depot.put("noted", "").printed().is_empty());

    assert_eq!(depot.at("11T12:00").plan(TUESDAY), "final 1: B C");
    assert_eq!(depot.restart().at("11T15:00").plan(TUESDAY), "final 1: B C");
    assert_eq!(depot.printed(), ["revision-1/cards.pdf", "revision-1/dock.pdf"]);

    let sheets = |depot: &Depot| [1, 2].map(|van| depot.read(&format!("outbox/{TUESDAY}/sheets/van-{van}.csv")));
    let loaded = sheets(&depot);
    assert_eq!(depot.order("d.csv", "D,D,9,9,9").plan(TUESDAY), "final 2: B C D");
    assert_eq!((sheets(&depot), depot.list(&format!("archive/{TUESDAY}"))), (loaded, vec!["revision-1".to_owned()]));
    let reprint = fs::read(depot.path(&format!("state/{TUESDAY}/revision-2/cards.pdf"))).unwrap();
    let pages = crate::testing::pdf_pages(&reprint);
    assert!(pages.len() == 1 && pages[0].contains("van-3"), "{pages:?}");
}

#[test]
fn several_dates_are_open_at_once_and_a_closed_one_is_refused() {
    let mut depot = Depot::new("");
    depot.put("week.csv", "order,customer,x,y,demand,date\nA,A,1,1,1,\nB,B,1,1,1,2027-01-13\nC,C,1,1,1,2027-01-11");
    depot.order("more-2027-01-13.csv", "A,A,1,1,1");
    assert_eq!([depot.plan(TUESDAY), depot.plan("2027-01-13")], ["draft 1: A", "draft 2: A B"]);
    assert!(depot.summary("2027-01-13")["warnings"].to_string().contains("A also stands on 2027-01-12"));
    assert!(depot.read("rejected/week.csv.txt").contains("is closed"));
    assert_eq!(depot.at("11T18:00").order("evening.csv", "E,E,1,1,1").plan("2027-01-13"), "draft 3: A B E");
}

#[test]
fn a_days_own_fleet_replaces_the_usual_one_unless_a_row_is_bad() {
    let mut depot = Depot::new("");
    depot.order("a.csv", "A,A,5,0,9\nB,B,0,6,8").put("bad.csv", "type,capacity\nvan,10\nlorry,lots");
    assert!(depot.read("rejected/bad.csv.txt").contains("line 3"));
    assert_eq!(depot.put("trucks.csv", "type,capacity,max_trips\nvan,10,1").plan(TUESDAY), "draft 2: A");
    assert!(depot.summary(TUESDAY)["warnings"].to_string().contains("drops van-2, van-3"));
}

#[test]
fn finalize_closes_the_day_early_and_replan_starts_afresh() {
    let mut depot = Depot::new("");
    assert_eq!(depot.order("a.csv", "A,A,5,0,9").put("finalize.txt", "").plan(TUESDAY), "final 1: A");
    assert_eq!(depot.put("replan-2027-01-12", "").plan(TUESDAY), "final 2: A");
    let stages = depot.summary(TUESDAY)["stages"].as_array().unwrap().iter().map(|stage| &stage["name"]).join(" ");
    assert_eq!(stages, r#""cluster" "insert" "tabu""#);
}

#[test]
fn a_start_after_the_deadline_or_a_clock_that_jumps_publishes_one_final() {
    let mut depot = Depot::new("");
    depot.order("a.csv", "A,A,5,0,9").running = None;
    assert_eq!(depot.at("11T16:00").plan(TUESDAY), "final 1: A");
    assert_eq!(depot.at("11T08:00").at("11T13:00").plan(TUESDAY), "final 1: A");
    assert_eq!(depot.printed().len(), 2);
}

#[test]
fn printing_waits_for_the_printer_and_planning_does_not() {
    let mut depot = Depot::new("");
    fs::write(depot.path("printed.away"), "").unwrap();
    depot.order("a.csv", "A,A,5,0,9").at("11T12:00").order("b.csv", "B,B,0,5,9");
    assert!(depot.plan(TUESDAY) == "final 2: A B" && depot.read("STATUS.txt").contains("failed, retrying"));
    fs::remove_file(depot.path("printed.away")).unwrap();
    assert_eq!(depot.at("11T12:02").printed(), ["revision-2/cards.pdf", "revision-2/dock.pdf"]);
}

#[test]
fn only_plain_finished_files_are_read() {
    let mut depot = Depot::new("");
    let left_alone = [".hidden.csv", "copy.csv.part", "slow.csv", "~$orders.xlsx"];
    let mut writers = left_alone.map(|name| fs::File::create(depot.path("inbox").join(name)).ok());
    writers.iter_mut().flatten().for_each(|file| write!(file, "{HEADER}A,A,5,0,").unwrap());
    let mut slow = writers[2].take().unwrap();
    drop(writers);
    std::os::unix::fs::symlink(depot.path("fleet.csv"), depot.path("inbox/link.csv")).unwrap();
    fs::create_dir(depot.path("inbox/folder")).unwrap();
    rustix::fs::mkfifoat(rustix::fs::CWD, depot.path("inbox/pipe.csv"), rustix::fs::Mode::RUSR).unwrap();
    assert!(left_alone.iter().all(|name| depot.settle().path("inbox").join(name).exists()));
    assert!(depot.list("accepted").is_empty());
    for name in ["link.csv", "folder", "pipe.csv"] {
        assert!(depot.read(&format!("rejected/{name}.txt")).contains("drop the file itself"), "{name}");
    }
    write!(slow, "7").unwrap();
    drop(slow);
    // Another test's child process may hold the descriptor for an instant.
    while depot.settle().list("accepted").is_empty() {}
    assert_eq!(depot.plan(TUESDAY), "draft 1: A");
}

#[test]
fn five_hundred_files_dropped_at_once_all_arrive() {
    let mut depot = Depot::new("");
    for number in 0..500 {
        fs::write(depot.path(&format!("inbox/{number}.csv")), format!("{HEADER}{number},C,1,1,0.01")).unwrap();
    }
    let summary = depot.settle().summary(TUESDAY);
    assert_eq!((&summary["orders"], &summary["unplanned"]), (&500.into(), &0.into()));
}

#[test]
fn a_line_haul_is_told_from_its_header_and_a_new_copy_replaces_its_result() {
    let mut depot = Depot::new("[linehaul]\nrows = 1\nrow_length = 2");
    let mut file = "order,pickup_x,pickup_y,delivery_x,delivery_y\ndepot,0,0,0,0".to_owned();
    for (row, cost) in [("\nA,3,4,0,1", 12.0), ("\nB,6,8,0,1", 22.0), ("\nC,1,1,1,1", 22.0)] {
        file += row;
        assert_eq!(depot.put("north.csv", &file).summary("jobs/north.csv")["cost"], cost);
    }
    assert!(depot.read("rejected/north.csv.txt").contains("hold only 2") && depot.list("outbox") == ["jobs"]);
}

#[test]
fn a_bad_config_keeps_the_old_one() {
    let mut depot = Depot::new("");
    depot.settle();
    fs::write(depot.path("depot.toml"), "[depot]\nopen = 7").unwrap();
    assert_eq!(depot.order("a.csv", "A,A,5,0,9").plan(TUESDAY), "draft 1: A");
    assert!(depot.read("STATUS.txt").contains("the old config stays in use"));
}

#[test]
fn old_days_are_pruned_only_on_request() {
    for (keys, kept) in [("", 2), ("keep_days = 3", 1)] {
        let mut depot = Depot::new(keys);
        depot.order("a.csv", "A,A,5,0,9").at("11T12:00").at("18T09:00").order("b.csv", "B,B,5,0,9").at("18T10:00");
        assert_eq!([depot.list("accepted").len(), depot.list("outbox").len()], [kept; 2]);
    }
}

#[test]
fn a_finished_day_is_replayed_once_on_request_and_new_orders_come_first() {
    let mut depot = Depot::new("");
    assert_eq!(depot.order("a.csv", "A,A,5,0,9\nB,B,0,5,9").at("11T12:00").read("history.jsonl"), "");
    let learning = |seconds| {
        depot.read("depot.toml").replace("[search]", &format!("[search]\nlearn = true\nlearn_seconds = {seconds}"))
    };
    let (slowly, quickly) = (learning(9999), learning(0));

    fs::write(depot.path("depot.toml"), slowly).unwrap();
    depot.running = None;
    let (mut service, (post, messages)) = (depot.start().unwrap(), std::sync::mpsc::channel());
    while !depot.plan(TUESDAY).contains('C') {
        let (tasks, _) = service.turn(depot.now);
        for (task, post) in tasks.into_iter().map(|task| (task, post.clone())) {
            std::thread::spawn(move || post.send(task()).is_ok());
        }
        match messages.recv_timeout(std::time::Duration::from_millis(200)) {
            Ok(message) => service.receive(message, depot.now),
            // Only the replay takes that long.
            Err(_) => fs::write(depot.path("inbox/b.csv"), format!("{HEADER}C,C,5,5,9")).unwrap(),
        }
    }
    service.receive(Message::Stop, depot.now);
    assert_eq!([depot.plan(TUESDAY), depot.read("history.jsonl")], ["final 2: A B C", ""]);

    drop(service);
    fs::write(depot.path("depot.toml"), quickly).unwrap();
    let history = depot.restart().restart().read("history.jsonl");
    assert!(history.lines().count() == 1 && history.contains("\"tabu-single\":{\"cost\""), "{history}");
}

#[test]
#[ignore = "a benchmark: prints the memory in use"]
fn memory_over_a_hundred_days() {
    let mut depot = Depot::new("[schedule]\nworking_days = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun']");
    let rows = (0..200).map(|order| format!("{order},C{order},{},{},0.1", order % 17, order % 23)).join("\n");
    for day in 1..=100 {
        depot.order("orders.csv", &rows);
        for hours in [3, 21] {
            depot.now += chrono::TimeDelta::hours(hours);
            depot.settle();
        }
        if day % 10 == 0 {
            println!("day {day}: {}", crate::testing::memory("VmRSS"));
        }
    }
    assert_eq!(depot.printed().len(), 200);
}
