//! The service on a clock and a disk of the tests' own.

mod agenda;
mod crashes;
mod flaky_disk;
mod life;
mod old_spools;

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};

use itertools::Itertools;
use serde_json::Value;

use super::agenda::calendar::Moment;
use super::service::{Message, Service};
use super::store::spool::{Spool, names_in};
use crate::config::Config;
use crate::testing::PLANE;
use flaky_disk::{FlakyDisk, Loss};

/// The day being planned on Monday morning.
const TUESDAY: &str = "2027-01-12";
const HEADER: &str = "order,customer,x,y,demand\n";

struct Depot {
    folder: tempfile::TempDir,
    disk: Arc<FlakyDisk>,
    now: Moment,
    running: Option<(Service, Receiver<Message>)>,
}

impl Depot {
    /// `more` adds keys to `[spool]`, or tables. Searches take no time, and printing notes the PDF's path.
    fn new(more: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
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

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn start(&self) -> anyhow::Result<(Service, Receiver<Message>)> {
        let (post, messages) = mpsc::channel();
        let spool = Spool { root: self.folder.path().to_owned(), disk: self.disk.clone() };
        Ok((Service::start(Config::load(Some(&self.path("depot.toml")))?, spool, post)?, messages))
    }

    /// Starts the service if need be, and lets it do all that is due.
    fn settle(&mut self) -> &mut Self {
        self.running = self.running.take().or_else(|| self.start().ok());
        while let Some((service, messages)) = &mut self.running {
            let pause = service.turn(self.now);
            if service.is_busy() {
                service.receive(messages.recv().unwrap(), self.now);
            } else if !pause.is_zero() {
                break;
            }
        }
        self
    }

    fn at(&mut self, time: &str) -> &mut Self {
        self.now = format!("2027-01-{time}:00Z").parse().unwrap();
        self.settle()
    }

    fn put(&mut self, name: &str, text: &str) -> &mut Self {
        fs::write(self.path("inbox").join(name), text).unwrap();
        self.settle()
    }

    fn order(&mut self, name: &str, rows: &str) -> &mut Self {
        self.put(name, &format!("{HEADER}{rows}"))
    }

    fn restart(&mut self) -> &mut Self {
        (self.running, self.disk) = (None, Arc::new(FlakyDisk::sound()));
        self.settle()
    }

    /// Empty if there is no such file.
    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    fn list(&self, folder: &str) -> Vec<String> {
        names_in(&self.path(folder)).unwrap().into_iter().filter(|name| !name.starts_with('.')).sorted().collect()
    }

    fn summary(&self, date: &str) -> Value {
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
    fn printed(&self) -> Vec<String> {
        self.read("printed").lines().map(|path| path[path.rfind("revision").unwrap()..].to_owned()).collect()
    }
}
