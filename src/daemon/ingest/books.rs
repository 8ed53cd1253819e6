//! All that the daemon knows of orders and fleets at one moment. A new file makes new books, and a search keeps
//! those that it began with.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::Arc;

use chrono::NaiveDate;

use super::standing::Standing;
use crate::config::Config;
use crate::daemon::agenda::Inputs;
use crate::daemon::agenda::calendar::Calendar;
use crate::daemon::problem::Problem;
use crate::daemon::store::journal::{Journal, Kind};
use crate::intake::{Doubt, Fleet, MasterData, OrderBook, PastNumbers};
use crate::model::{Day, Digest, counted};

#[derive(Clone)]
pub struct Books {
    pub standing: Standing,
    pub calendar: Calendar,
    /// Earlier days are only files.
    pub horizon: NaiveDate,
    pub journal: Journal,
    pub(super) past: Arc<PastNumbers>,
    /// With the customer files that were dropped.
    pub master_data: MasterData,
    pub orders: OrderBook,
    pub days: BTreeMap<NaiveDate, DayState>,
    /// The keys of problems that someone has noted.
    pub noted: Arc<HashSet<Digest>>,
    /// About accepted files that are gone or damaged.
    pub problems: Vec<Problem>,
}

#[derive(Clone)]
pub struct DayState {
    pub inputs: Inputs,
    pub doubts: Vec<Problem>,
}

impl Books {
    /// With no file added yet.
    pub fn blank(standing: Standing, horizon: NaiveDate, journal: Journal, past: Arc<PastNumbers>) -> Self {
        Self {
            calendar: Calendar::new(&standing.config),
            master_data: MasterData::clone(&standing.master_data),
            orders: OrderBook::new(standing.config.spool.unique_numbers, Arc::clone(&past)),
            standing,
            horizon,
            journal,
            past,
            days: BTreeMap::new(),
            noted: Arc::default(),
            problems: Vec::new(),
        }
    }

    pub fn config(&self) -> &Config {
        &self.standing.config
    }

    pub fn day(&self, date: NaiveDate) -> Day {
        let book = self.orders.day(date);
        let fleet = book.fleet.clone().unwrap_or_else(|| Fleet::clone(&self.standing.fleet));
        self.master_data.day(self.config(), date, &book, fleet)
    }

    /// Works out anew what these days come to.
    pub(super) fn sum_up(&mut self, dates: BTreeSet<NaiveDate>) {
        for date in dates.range(self.horizon..) {
            self.days.insert(*date, DayState { inputs: self.inputs(*date), doubts: Vec::new() });
        }
        // A change to one day can settle a doubt about another.
        for date in self.days.keys().copied().collect::<Vec<_>>() {
            let doubts = self.doubts(date);
            self.days.entry(date).and_modify(|day| day.doubts = doubts);
        }
        self.noted = Arc::new(self.journal.noted_keys());
    }

    fn inputs(&self, date: NaiveDate) -> Inputs {
        let book = self.orders.day(date);
        let warnings = book.warnings().into_iter().chain(book.fleet.iter().flat_map(|fleet| fleet.warnings.clone()));
        let parts = [self.standing.digest, self.day(date).digest(), Digest::of_texts(warnings)];
        let filed = || self.journal.standing().filter_map(|entry| Some((&entry.kind, *entry.serials.get(&date)?)));
        Inputs {
            digest: Digest::of_texts(parts.map(|part| part.to_string())),
            through: self.journal.last_serial(date),
            last_edit: self.journal.last_edit(date),
            orders: book.numbers().len(),
            finalize_asked: filed().any(|(kind, _)| matches!(kind, Kind::Finalize)),
            replan_asked: filed().rfind(|(kind, _)| matches!(kind, Kind::Replan)).map_or(0, |(_, serial)| serial),
        }
    }

    fn doubts(&self, date: NaiveDate) -> Vec<Problem> {
        let problem = |Doubt { keys, finding, advice }| Problem::about(keys, format!("{finding}. {advice}"));
        let mut doubts: Vec<_> = self.orders.doubts(date).into_iter().map(problem).collect();
        let orders = self.orders.day(date).numbers().len();
        if orders > 0 && !self.calendar.is_working(date) {
            let text = format!(
                "this is no longer a working day, but is still planned, with {}. Cancel them with this date, and \
                 drop them again with another.",
                counted(orders, "order")
            );
            doubts.push(Problem::new(format!("not working {date}"), text));
        }
        doubts.into_iter().map(|doubt| doubt.on(date).until_noted()).collect()
    }
}
