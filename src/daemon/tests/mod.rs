//! The service on a clock and a disk of the tests' own.

pub mod addresses;
mod agenda;
mod attention;
mod availability;
mod crashes;
mod delivery_day;
mod edits;
mod exports;
mod flaky_disk;
mod life;
mod mistakes;
mod model;
mod more_rules;
mod old_spools;
mod printing;

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use serde_json::Value;

use super::agenda::calendar::Moment;
use super::service::{Message, Service};
use super::store::spool::{Spool, names_in};
use super::{DaemonView, load_config};
use crate::testing::PLANE;
use flaky_disk::{FlakyDisk, Loss, scratch_folder};

/// The day being planned on Monday morning.
pub const TUESDAY: &str = "2027-01-12";
const WEDNESDAY: &str = "2027-01-13";
const DATED: &str = "order,customer,x,y,demand,date\n";
const HEADER: &str = "order,customer,x,y,demand\n";

pub struct Depot {
    folder: tempfile::TempDir,
    disk: Arc<FlakyDisk>,
    now: Moment,
    running: Option<Service>,
}

impl Depot {
    /// `more` adds keys to `[spool]`, or tables. Searches take no time, and printing notes the PDF's path.
    pub fn new(more: &str) -> Self {
        let folder = scratch_folder();
        let log = folder.path().join("printed");
        let config = format!(
            "{PLANE}timezone = \"UTC\"\n[search]\ndraft_seconds = 0\nfinal_seconds = 0\nthreads = 1\n\
             [print]\ncommand = ['sh', '-c', 'test ! -e \"$0.away\" && echo \"$1\" >> \"$0\"', {log:?}]\n\
             [spool]\ndir = \".\"\nsettle_seconds = 0\n{more}"
        );
        fs::write(folder.path().join("depot.toml"), config).unwrap();
        fs::write(folder.path().join("fleet.csv"), "type,count,capacity,max_trips\nvan,3,10,1").unwrap();
        fs::create_dir(folder.path().join("inbox")).unwrap();
        Self { folder, disk: Arc::new(FlakyDisk::sound()), now: "2027-01-11T09:00:00Z".parse().unwrap(), running: None }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn start(&self) -> anyhow::Result<Service> {
        let config = load_config(Some(&self.path("depot.toml")))?;
        Service::start(&config, Spool { root: config.spool.dir.clone(), disk: self.disk.clone() })
    }

    /// Starts the service if need be, and lets it do all that is due.
    pub fn settle(&mut self) -> &mut Self {
        self.running = self.running.take().or_else(|| self.start().ok());
        let mut patience = 0..50;
        while let Some(service) = &mut self.running {
            let (tasks, _) = service.turn(self.now);
            // Another test's child process may hold a file that was just written open for an instant.
            let is_stalled = || service.last_report().is_some_and(|report| report.text().contains("still open"));
            if tasks.is_empty() && !(is_stalled() && patience.next().is_some()) {
                break;
            } else if tasks.is_empty() {
                std::thread::sleep(std::time::Duration::from_millis(2));
            }
            tasks.into_iter().for_each(|task| service.receive(task(), self.now));
        }
        self
    }

    /// What the desk would be shown now.
    pub fn view(&mut self) -> DaemonView {
        let mut shown = None;
        self.running.as_mut().unwrap().show(self.now, |view| {
            shown = Some(view);
            Ok(())
        });
        shown.unwrap()
    }

    /// Replaces some text in a standing file.
    pub fn edit(&mut self, name: &str, old: &str, new: &str) -> &mut Self {
        let text = self.read(name);
        assert!(text.contains(old), "{name} has no {old}");
        fs::write(self.path(name), text.replacen(old, new, 1)).unwrap();
        self.running.iter_mut().for_each(|service| service.receive(Message::Reload, self.now));
        self.settle()
    }

    pub fn problems(&self) -> Vec<String> {
        self.read("STATUS.txt").lines().filter(|line| line.starts_with("PROBLEM")).map(str::to_owned).collect()
    }

    /// Asserts that there is just one, and that it says all of `words`.
    #[track_caller]
    pub fn has_problem(&mut self, words: &[&str]) -> &mut Self {
        let problems = self.problems();
        assert!(problems.len() == 1 && words.iter().all(|word| problems[0].contains(word)), "{problems:#?}");
        self
    }

    #[track_caller]
    pub fn has_no_problem(&mut self) -> &mut Self {
        assert_eq!(self.problems(), [""; 0]);
        self
    }

    fn warnings(&self, date: &str) -> String {
        self.summary(date)["warnings"].as_array().unwrap().iter().map(|warning| warning.as_str().unwrap()).join("\n")
    }

    /// The cells of a plan's table, below its header.
    pub fn rows(&self, date: &str, table: &str) -> Vec<Vec<String>> {
        let text = self.read(&format!("outbox/{date}/{table}.csv"));
        if text.is_empty() {
            return Vec::new();
        }
        let rows = csv::Reader::from_reader(text.as_bytes()).into_records();
        rows.map(|row| row.unwrap().iter().map(str::to_owned).collect()).collect()
    }

    /// Such as "van-1/1: A B, van-2/1: C", in driving order.
    pub fn trips(&self, date: &str) -> String {
        let stops = self.rows(date, "routes").into_iter().filter(|row| row[4] == "stop");
        let trips = stops.chunk_by(|row| format!("{}/{}", row[0], row[2]));
        trips.into_iter().map(|(trip, rows)| format!("{trip}: {}", rows.map(|row| row[5].clone()).join(" "))).join(", ")
    }

    /// The text of a PDF that was printed, such as "revision-2/cover.pdf".
    fn page(&self, date: &str, pdf: &str) -> String {
        crate::testing::pdf_pages(&fs::read(self.path(&format!("state/{date}/{pdf}"))).unwrap()).join("\n")
    }

    pub fn at(&mut self, time: &str) -> &mut Self {
        self.now = format!("2027-01-{time}:00Z").parse().unwrap();
        self.settle()
    }

    pub fn put(&mut self, name: &str, text: &str) -> &mut Self {
        fs::write(self.path("inbox").join(name), text).unwrap();
        self.settle()
    }

    pub fn order(&mut self, name: &str, rows: &str) -> &mut Self {
        self.put(name, &format!("{HEADER}{rows}"))
    }

    fn dated(&mut self, name: &str, rows: &str) -> &mut Self {
        self.put(name, &format!("{DATED}{rows}"))
    }

    fn cancel(&mut self, number: &str) -> &mut Self {
        self.put("cancel.csv", &format!("order,cancel\n{number},yes"))
    }

    /// Saves a file into the inbox some hours ago, while the daemon is off.
    fn put_while_off(&mut self, name: &str, text: &str, hours_ago: u64) -> &mut Self {
        let path = self.path("inbox").join(name);
        fs::write(&path, text).unwrap();
        let saved = std::time::SystemTime::now() - std::time::Duration::from_secs(3600 * hours_ago);
        fs::File::open(path).unwrap().set_modified(saved).unwrap();
        self.running = None;
        self
    }

    /// Without the word for its status, and its revision.
    fn orders(&self, date: &str) -> String {
        self.plan(date).split_once(": ").unwrap().1.to_owned()
    }

    pub fn restart(&mut self) -> &mut Self {
        (self.running, self.disk) = (None, Arc::new(FlakyDisk::sound()));
        self.settle()
    }

    /// Empty if there is no such file.
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        names_in(&self.path(folder)).unwrap().into_iter().filter(|name| !name.starts_with('.')).sorted().collect()
    }

    pub fn summary(&self, date: &str) -> Value {
        serde_json::from_str(&self.read(&format!("outbox/{date}/summary.json"))).unwrap_or_default()
    }

    /// Such as "final 2: A B".
    fn plan(&self, date: &str) -> String {
        let (summary, routes) = (self.summary(date), self.read(&format!("outbox/{date}/routes.csv")));
        let orders = routes.lines().skip(1).filter_map(|row| row.split(',').nth(5)).filter(|order| !order.is_empty());
        let status = summary["status"].as_str().unwrap_or("none");
        format!("{status} {}: {}", summary["revision"], orders.sorted().join(" "))
    }

    /// Such as "revision-1/cards.pdf".
    pub fn printed(&self) -> Vec<String> {
        self.read("printed").lines().map(|path| path[path.rfind("revision").unwrap()..].to_owned()).collect()
    }
}
