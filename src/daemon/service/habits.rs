//! Each customer's usual vehicle, from the finals of earlier days.

use std::collections::BTreeMap;

use anyhow::Result;
use chrono::NaiveDate;
use itertools::Itertools;

use crate::daemon::store::spool::Spool;
use crate::model::PlanSnapshot;
use crate::publish::Status;

const FINALS_COUNTED: usize = 20;

/// By customer, the vehicle that called on most days before `date`, and of equals the one that did so last.
pub fn habits(spool: &Spool, date: NaiveDate) -> Result<BTreeMap<String, String>> {
    let earlier = spool.dates_in("state")?.into_iter().filter(|&day| day < date).sorted().rev();
    let records = earlier.filter_map(|day| spool.record(day).ok().flatten());
    let finals = records.filter(|record| record.headline.version.status == Status::Final).take(FINALS_COUNTED);
    let mut callers = BTreeMap::<String, Vec<String>>::new();
    for record in finals {
        for (customer, vehicle) in calls(&record.snapshot) {
            callers.entry(customer.clone()).or_default().push(vehicle.clone());
        }
    }
    let usual = |(customer, latest_first): (String, Vec<String>)| {
        let counts = latest_first.iter().counts();
        Some((customer, latest_first.iter().rev().max_by_key(|vehicle| counts[vehicle])?.clone()))
    };
    Ok(callers.into_iter().filter_map(usual).collect())
}

/// Each customer with each vehicle that calls there, once.
fn calls(plan: &PlanSnapshot) -> impl Iterator<Item = (&String, &String)> {
    plan.parts().map(|(trip, part)| (&part.customer, &trip.vehicle)).unique()
}
