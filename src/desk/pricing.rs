//! What a move would come to, on the plan that the dispatcher sees.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use chrono::NaiveDate;
use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::daemon::{DaemonView, trim_heap};
use crate::model::{Digest, PlanSnapshot, Seconds};
use crate::planner::{Move, Quote, Quoter, StopId};
use crate::publish::{PlanVersion, Status};

/// A plan is kept in memory for so long after the last question about it.
const KEPT_FOR: Duration = Duration::from_secs(30);
/// For a map or a routing server. After that, legs are estimated.
const PATIENCE: Duration = Duration::from_secs(3);

/// By vehicle, the digest of its duty in the plan that a browser shows.
pub type Seen = HashMap<String, String>;

#[derive(Deserialize)]
pub struct QuoteQuestion {
    #[serde(flatten)]
    pub wish: Move,
    pub seen: Seen,
}

#[derive(Deserialize)]
pub struct PlacesQuestion {
    stops: Vec<StopId>,
    seen: Seen,
}

/// Keeps the plan that was last asked about, as a drag asks many times.
#[derive(Default)]
pub struct Pricing(Option<OpenPlan>);

pub struct OpenPlan {
    made_from: (PlanVersion, Option<Digest>, Option<Seconds>),
    last_used: Instant,
    snapshot: PlanSnapshot,
    pub quoter: Quoter,
}

impl Pricing {
    pub fn open(&mut self, view: &DaemonView, date: NaiveDate) -> Result<&OpenPlan> {
        let no_plan = || format!("{date} has no plan yet.");
        let now = view.calendar().time_on(date, view.now).filter(|_| view.config().schedule.same_day);
        let made_from = (view.version_of(date).with_context(no_plan)?, view.digest_of(date), now);
        let plan = match self.0.take().filter(|plan| plan.made_from == made_from) {
            Some(plan) => plan,
            None => {
                let (record, began) = (view.spool.record(date)?.with_context(no_plan)?, Instant::now());
                let (snapshot, is_final) = (record.snapshot, record.headline.version.status == Status::Final);
                let patience = || began.elapsed() < PATIENCE;
                let quoter = Quoter::new(view.day(date), &snapshot, is_final, now, view.roads(), &patience);
                OpenPlan { made_from, last_used: began, snapshot, quoter }
            }
        };
        Ok(self.0.insert(OpenPlan { last_used: Instant::now(), ..plan }))
    }

    pub fn quote(&mut self, view: &DaemonView, date: NaiveDate, question: &QuoteQuestion) -> Result<Value> {
        Ok(in_json(&self.open(view, date)?.quote(question)?))
    }

    pub fn best_places(&mut self, view: &DaemonView, date: NaiveDate, question: &PlacesQuestion) -> Result<Value> {
        let (plan, PlacesQuestion { stops, seen }) = (self.open(view, date)?, question);
        plan.ensure_seen(seen, stops.iter().filter_map(StopId::vehicle))?;
        Ok(json!({ "places": plan.quoter.best_places(stops)?.iter().map(in_json).collect_vec() }))
    }

    pub fn forget_if_idle(&mut self) {
        if self.0.take_if(|plan| plan.last_used.elapsed() > KEPT_FOR).is_some() {
            trim_heap();
        }
    }
}

impl OpenPlan {
    /// A newer plan does no harm, as long as these vehicles do in it what the dispatcher saw them do.
    pub fn ensure_seen<'a>(&self, seen: &Seen, vehicles: impl IntoIterator<Item = &'a String>) -> Result<()> {
        for vehicle in vehicles {
            let is_as_seen = seen.get(vehicle) == Some(&self.snapshot.digest_of_duty(vehicle).to_string());
            ensure!(is_as_seen, "{vehicle} has changed since you saw it. Look at the new plan, and then try again.");
        }
        Ok(())
    }

    pub fn quote(&self, QuoteQuestion { wish, seen }: &QuoteQuestion) -> Result<Quote> {
        self.ensure_seen(seen, wish.vehicles())?;
        self.quoter.quote(wish)
    }
}

fn in_json(quote: &Quote) -> Value {
    json!({
        "cost": quote.cost,
        "km": quote.distance.km(),
        "minutes": quote.duty_time.minutes(),
        "breaches": quote.breaches,
        "vehicle": quote.vehicle,
        "trip": quote.trip,
        "stop": quote.stop,
        "starts": quote.starts,
        "changes_nothing": quote.changes_nothing,
    })
}
