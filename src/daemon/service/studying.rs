//! Replaying finished days in other ways while there is nothing else to do, for `auto` to learn from.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::problems::Topic;
use super::worker::contain;
use super::{Message, Service};
use crate::advisor::{Candidate, Features, History, TrialDay};
use crate::daemon::ingest::day_reader::DayReader;
use crate::daemon::store::outbox::Headline;
use crate::metaheuristic::{Budget, Limit};
use crate::planner::trial;
use crate::publish::Status;
use crate::search::Settings;
use crate::travel::Travel;

impl Service {
    pub(super) fn study(&mut self, is_idle: bool) {
        if !is_idle || !self.config.search.learn {
            return self.studies.interrupt();
        }
        let is_due = |headline: &&Headline| {
            headline.version.status == Status::Final
                && headline.orders > 0
                && !self.studies.done.contains(&headline.version.date)
        };
        let Some(&headline) = self.headlines.values().find(is_due).filter(|_| self.studies.under_way.is_none()) else {
            return;
        };
        let (spool, config, depot, stop) =
            (self.spool.clone(), Arc::clone(&self.config), self.depot.clone(), Arc::default());
        self.studies.under_way = Some((headline.version.date, Arc::clone(&stop)));
        self.in_background(move || {
            // On Linux this holds for this thread and those that it starts.
            let _ = rustix::process::nice(19);
            Message::Studied(contain(|| {
                replay(&DayReader { spool: &spool, config: &config, depot: &depot }, headline, &stop)
            }))
        });
    }

    pub(super) fn finish_study(&mut self, result: Result<Option<TrialDay>>) {
        // A replay that was cut short would be unfair to its last candidates, so it is done again.
        let Some((date, _)) = self.studies.under_way.take().filter(|(_, stop)| !stop.load(Relaxed)) else { return };
        self.studies.done.insert(date);
        let record = |trial_day: TrialDay| {
            let mut history = History::read(&self.config.history())?;
            history.0.push(trial_day);
            log::info!("{date}: replayed, and added to the history");
            self.spool.disk.put_file(&self.config.history(), history.text()?.as_bytes())
        };
        let recorded = result.and_then(|trial_day| trial_day.map_or(Ok(()), record));
        self.problems.watch(Topic::History, recorded.with_context(|| format!("nothing was learnt from {date}")));
    }
}

/// `None` if the history has the day already.
fn replay(reader: &DayReader, headline: Headline, stop: &Arc<AtomicBool>) -> Result<Option<TrialDay>> {
    let (date, config) = (headline.version.date, reader.config);
    if History::read(&config.history())?.0.iter().any(|trial_day| trial_day.date == date) {
        return Ok(None);
    }
    let (day, is_wanted) = (reader.day(date, headline.through, &[])?, || !stop.load(Relaxed));
    let travel = Travel::new(&day, &reader.depot.master_data.roads, &is_wanted);
    let mut scores = BTreeMap::new();
    for candidate in Candidate::all(&Settings::default()).iter().take_while(|_| is_wanted()) {
        let ends = Limit::Until(Instant::now() + Duration::from_secs_f64(config.search.learn_seconds));
        let budget = Budget::new(ends, config.search.threads.into(), 1, Arc::clone(stop));
        scores.insert(candidate.name.to_owned(), trial(&day, &travel, candidate, budget)?.1);
    }
    Ok(Some(TrialDay::new(date, Features::of(&day), scores)))
}
