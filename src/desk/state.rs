//! What the page asks for every second: all but the plans themselves.

use chrono::{NaiveDate, Utc};
use itertools::Itertools;
use serde_json::{Value, json};

use super::http::{Answer, Response};
use super::site::Site;
use crate::daemon::{DaemonView, Report, StandingFile};

/// Of a day's files, so many of the newest can be undone from the page.
const MOST_FILES: usize = 30;

pub fn of(site: &Site) -> Answer {
    let (view, pending) = site.view_and_pending();
    let (config, status) = (view.config(), Report::read(&view.spool, Utc::now())?);
    Response::json(&json!({
        "depot": config.depot().name,
        "unit": config.depot().unit,
        "has_map": config.travel.map.is_some(),
        "limits_docks": config.depot().limits_docks(),
        "can_print": config.print.command.is_some(),
        "being_planned": view.calendar().being_planned(view.now),
        "days": status.days.iter().map(|day| of_day(&view, day.date)).collect_vec(),
        "status": status,
        "waiting": view.spool.waiting_files(),
        "pending": pending,
    }))
}

fn of_day(view: &DaemonView, date: NaiveDate) -> Value {
    let (calendar, now) = (view.calendar(), view.now);
    let file = |StandingFile { name, stored_name, taken, other_days }| {
        let taken = calendar.local(taken).format("%a %H:%M").to_string();
        json!({ "name": name, "stored_name": stored_name, "taken": taken, "other_days": other_days })
    };
    json!({
        "date": date,
        "version": view.version_of(date),
        "is_open": now < calendar.closes(date),
        "is_up_to_date": view.is_up_to_date(date),
        "time": calendar.time_on(date, now),
        "files": view.standing_files(date).take(MOST_FILES).map(file).collect_vec(),
    })
}
