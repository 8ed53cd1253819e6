//! `drayman run`, on the wall clock and under a stand-in for systemd.

use std::os::unix::net::UnixDatagram;
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use chrono::{DateTime, TimeDelta, Utc};
use rustix::process::{Pid, Signal, kill_process};

use crate::depot::Depot;

pub struct Daemon {
    process: Child,
    said: Receiver<String>,
}

impl Daemon {
    pub fn start(depot: &Depot) -> Self {
        let systemd = UnixDatagram::bind(depot.path("notify")).unwrap();
        let (post, said) = mpsc::channel();
        // The daemon blocks once ten messages are unread.
        std::thread::spawn(move || {
            let mut buffer = [0; 2000];
            while let Ok(length) = systemd.recv(&mut buffer)
                && post.send(String::from_utf8_lossy(&buffer[..length]).into_owned()).is_ok()
            {}
        });
        let mut command = depot.command("run");
        command.env("NOTIFY_SOCKET", depot.path("notify")).env("WATCHDOG_USEC", "600000").env("RUST_LOG", "off");
        let daemon = Self { process: command.spawn().unwrap(), said };
        daemon.says("READY=1");
        daemon
    }

    pub fn says(&self, wanted: &str) {
        let said = (0..600).any(|_| self.said.recv_timeout(Duration::from_secs(60)).unwrap().contains(wanted));
        assert!(said, "it never said {wanted}");
    }

    fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.process), signal).unwrap();
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[test]
fn a_dropped_file_becomes_a_final_before_a_deadline_seconds_away() {
    let (depot, now) = (Depot::new(), Utc::now());
    // In a zone where it is about midday, the date cannot change meanwhile.
    let hours_ahead = 12 - i64::from(chrono::Timelike::hour(&now));
    let local = |seconds| now + TimeDelta::hours(hours_ahead) + TimeDelta::seconds(seconds);
    let config = format!(
        "[depot]\nlat = 52.64\nlon = 1.27\nopen = '06:00'\nclose = '19:00'\ntimezone = 'Etc/GMT{:+}'\n\
         [schedule]\ncutoff = '{}'\ndeadline = '{}'\nworking_days = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun']\n\
         [search]\nfinal_seconds = 1\n[spool]\nsettle_seconds = 0.1\n[print]\ncommand = ['cp', '-t', 'paper']",
        -hours_ahead,
        local(3).format("%T"),
        local(20).format("%T"),
    );
    depot.write("config/depot.toml", &config);
    std::fs::create_dir(depot.path("paper")).unwrap();
    let mut daemon = Daemon::start(&depot);
    depot.write("spool/inbox/orders.csv", &depot.read("samples/orders.csv"));
    daemon.says("final 1, 48 orders");

    let date = local(24 * 3600).date_naive();
    let summary = format!("spool/outbox/{date}/summary.json");
    let written: DateTime<Utc> = depot.path(&summary).metadata().unwrap().modified().unwrap().into();
    assert!(depot.json(&summary)["unplanned"] == 0 && written < now + TimeDelta::seconds(19));
    let status: serde_json::Value = serde_json::from_str(&depot.run("status --json").1).unwrap();
    assert!(status["running"] == true && status["days"][0]["state"] == "final", "{status}");

    daemon.signal(Signal::TERM);
    daemon.says("STOPPING=1");
    assert!(daemon.process.wait().unwrap().success());
    std::fs::remove_file(depot.path("paper/cards.pdf")).unwrap();
    assert_eq!(depot.run(&format!("print {date}")).0, 0);
    assert!(depot.path("paper/cards.pdf").exists());
}

#[test]
fn systemd_hears_of_the_watchdog_a_bad_reload_and_the_stop() {
    let depot = Depot::new();
    let mut daemon = Daemon::start(&depot);
    daemon.says("WATCHDOG=1");
    let (status, said) = depot.run("run");
    assert!(status == 2 && said.contains("already running"), "{said}");
    depot.write("config/depot.toml", "[depott]");
    daemon.signal(Signal::HUP);
    ["RELOADING=1", "READY=1", "the old config stays in use"].into_iter().for_each(|message| daemon.says(message));
    daemon.signal(Signal::INT);
    assert!(daemon.process.wait().unwrap().success());
}

#[test]
fn status_and_undo_speak_to_the_daemon_even_when_it_cannot_write_its_status() {
    let depot = Depot::new();
    depot.write(
        "config/depot.toml",
        &depot.read("config/depot.toml").replace("settle_seconds = 2", "settle_seconds = 0.1"),
    );
    let daemon = Daemon::start(&depot);
    assert!(depot.run("undo").1.contains("no file to withdraw"));
    depot.write("spool/inbox/one.csv", "customer,lat,lon,demand\nA,52.6,1.2,1");
    daemon.says("1 orders");
    assert!(depot.run("undo two.csv").1.contains("the latest are: one.csv"));
    assert_eq!(depot.run("undo"), (0, "Withdrew one.csv.\n".to_owned()));

    // A folder is in the way even for root.
    while std::fs::remove_file(depot.path("spool/state/status.json"))
        .and(std::fs::create_dir(depot.path("spool/state/status.json")))
        .is_err()
    {}
    depot.write("spool/inbox/junk.csv", "junk");
    daemon.says("cannot be written");
    // After the deadline, a new final may be the first thing that it cannot report.
    let pause = |_: &_| std::thread::sleep(Duration::from_millis(100));
    let status = (0..600).inspect(pause).map(|_| depot.run("status").1).find(|status| status.contains("junk.csv"));
    assert!(status.unwrap().contains("PROBLEM: the spool cannot be written"));
}
