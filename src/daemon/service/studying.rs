//! Replaying finished days in other ways while there is nothing else to do, for `auto` to learn from.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use chrono::NaiveDate;

use super::{Message, Service};
use crate::daemon::outbox::Headline;
use crate::daemon::problems::Topic;
use crate::daemon::rebuild::Rebuilder;
use crate::daemon::worker::contain;
use crate::planner::trial;
use crate::publish::Status;
use crate::routing::Numbering;
use crate::search::advisor::{Candidate, Features, History, Lesson};
use crate::search::{Budget, Limit, Settings};
use crate::travel::Travel;

#[derive(Default)]
pub struct Studies {
    /// The day being replayed, and the flag that ends it.
    pub under_way: Option<(NaiveDate, Arc<AtomicBool>)>,
    pub done: BTreeSet<NaiveDate>,
}

impl Studies {
    pub fn interrupt(&self) {
        self.under_way.iter().for_each(|(_, stop)| stop.store(true, Relaxed));
    }
}

impl Service {
    pub(super) fn study(&mut self, is_idle: bool) {
        if !is_idle || !self.config.search.learn {
            return self.studies.interrupt();
        }
        let is_due = |headline: &&Headline| {
            headline.imprint.status == Status::Final
                && headline.orders > 0
                && !self.studies.done.contains(&headline.imprint.date)
        };
        let Some(&headline) = self.headlines.values().find(is_due).filter(|_| self.studies.under_way.is_none()) else {
            return;
        };
        let (spool, config, depot, stop) =
            (self.spool.clone(), Arc::clone(&self.config), self.depot.clone(), Arc::default());
        self.studies.under_way = Some((headline.imprint.date, Arc::clone(&stop)));
        self.in_background(move || {
            // On Linux this holds for this thread and those that it starts.
            let _ = rustix::process::nice(19);
            Message::Studied(contain(|| {
                replay(&Rebuilder { spool: &spool, config: &config, depot: &depot }, headline, &stop)
            }))
        });
    }

    pub(super) fn finish_study(&mut self, result: Result<Option<Lesson>>) {
        // A replay that was cut short would be unfair to its last candidates, so it is done again.
        let Some((date, _)) = self.studies.under_way.take().filter(|(_, stop)| !stop.load(Relaxed)) else { return };
        self.studies.done.insert(date);
        let record = |lesson: Lesson| {
            let mut history = History::read(&self.config.history())?;
            history.0.push(lesson);
            log::info!("{date}: replayed, and added to the history");
            self.spool.disk.put_file(&self.config.history(), history.text()?.as_bytes())
        };
        let recorded = result.and_then(|lesson| lesson.map_or(Ok(()), record));
        self.problems.watch(Topic::History, recorded.with_context(|| format!("nothing was learnt from {date}")));
    }
}

/// `None` if the history has the day already.
fn replay(rebuilder: &Rebuilder, headline: Headline, stop: &Arc<AtomicBool>) -> Result<Option<Lesson>> {
    let (date, config) = (headline.imprint.date, rebuilder.config);
    if History::read(&config.history())?.0.iter().any(|lesson| lesson.date == date) {
        return Ok(None);
    }
    let (day, is_wanted) = (rebuilder.day(date, headline.through, &[])?, || !stop.load(Relaxed));
    let numbering = Numbering::new(&day, Travel::new(&day, &rebuilder.depot.standing.roads, &is_wanted));
    let mut scores = BTreeMap::new();
    for candidate in Candidate::all(&Settings::default()).iter().take_while(|_| is_wanted()) {
        let ends = Limit::Until(Instant::now() + Duration::from_secs_f64(config.search.learn_seconds));
        let budget = Budget::new(ends, config.search.threads.into(), 1, Arc::clone(stop));
        scores.insert(candidate.name.to_owned(), trial(&numbering, candidate, budget)?.1);
    }
    Ok(Some(Lesson::new(date, Features::of(&day), scores)))
}
