//! Which request means what. Those under `/api` are for scripts too. Those under `/page` are the page's own, and
//! change with it.

use std::borrow::Cow;

use chrono::{NaiveDate, Utc};
use itertools::Itertools;
use percent_encoding::percent_decode_str;
use serde::de::DeserializeOwned;
use serde_json::json;

use super::http::{Answer, Failure, Method, Request, Response, StatusCode, header};
use super::site::Site;
use super::{actions, assets, inbox, outbox, phone_order, state};
use crate::daemon::{Report, contain};
use crate::model::Point;
use crate::threads::lock;
use crate::travel::Viewport;

const LONGEST_QUESTION: usize = 1 << 20;

/// A panic costs this request, not the desk.
pub fn answer(site: &Site, request: &mut Request) -> Answer {
    site.access().admit(request)?;
    let path = request.head.uri().path().to_owned();
    let decoded = path.split('/').skip(1).map(|part| percent_decode_str(part).decode_utf8());
    let parts: Vec<Cow<str>> = decoded.try_collect().map_err(|_| Failure::bad_request("The path is not UTF-8."))?;
    let parts = parts.iter().map(Cow::as_ref).collect_vec();
    contain(|| {
        Ok(match request.head.method().clone() {
            Method::GET | Method::HEAD => get(site, &parts),
            Method::PUT => put(site, &parts, request),
            Method::POST => post(site, &parts, request),
            _ => Err(not_allowed()),
        })
    })?
}

fn get(site: &Site, path: &[&str]) -> Answer {
    let view = site.view();
    match *path {
        ["api", "status"] => Response::json(&Report::read(&view.spool, Utc::now())?),
        ["api", "days", date, ref file @ ..] => outbox::plan_file(&view.spool, date_in(date)?, file),
        ["page", "state"] => state::of(site),
        ["page", "days", date, "overview"] => outbox::overview(&view.spool, date_in(date)?),
        ["page", "customers"] => Response::json(&phone_order::known_customers(&view)),
        ["page", "streets", extent] => {
            let _turn = lock(&site.drawing);
            Response::json(&view.roads().provider.drawing(viewport_in(extent)?))
        }
        _ => assets::get(&path.join("/")),
    }
}

fn put(site: &Site, path: &[&str], request: &mut Request) -> Answer {
    let ["api", "inbox", ref name @ ..] = *path else { return Err(not_allowed()) };
    let name = name.join("/");
    inbox::upload(&site.uploads, &site.view(), &name, request)?;
    Ok(Response::json(&json!({ "dropped": name }))?.with_status(StatusCode::CREATED))
}

/// What the dispatcher cannot have is no fault of the request, so the reason comes as an ordinary answer.
fn post(site: &Site, path: &[&str], request: &mut Request) -> Answer {
    let ["page", "days", date, question] = *path else { return Err(not_allowed()) };
    let date = date_in(date)?;
    let outcome = match question {
        // The question is read before the lock is taken, so that a slow client keeps nobody waiting.
        "quote" => json_in(request).map(|asked| lock(&site.pricing).quote(&site.view(), date, &asked))?,
        "best-places" => json_in(request).map(|asked| lock(&site.pricing).best_places(&site.view(), date, &asked))?,
        "actions" => actions::perform(site, date, json_in(request)?),
        _ => return Err(not_allowed()),
    };
    Response::json(&outcome.unwrap_or_else(|refusal| json!({ "refused": format!("{refusal:#}") })))
}

/// No other page can send this type without asking first, which is never granted.
fn json_in<T: DeserializeOwned>(request: &mut Request) -> Answer<T> {
    if request.header(header::CONTENT_TYPE) != Some("application/json") {
        return Err(Failure(StatusCode::UNSUPPORTED_MEDIA_TYPE, "Send application/json.".to_owned()));
    }
    serde_json::from_slice(&request.body(LONGEST_QUESTION)?).map_err(Failure::bad_request)
}

fn date_in(text: &str) -> Answer<NaiveDate> {
    let date = text.parse::<NaiveDate>().ok().filter(|_| text.len() == "YYYY-MM-DD".len());
    date.ok_or_else(|| Failure::not_found("A date is written YYYY-MM-DD."))
}

/// `west,south,east,north,pixel`, all in metres.
fn viewport_in(text: &str) -> Answer<Viewport> {
    let km = text.split(',').map(|metres| metres.parse::<f64>().ok().filter(|it| it.is_finite()).map(|it| it / 1000.0));
    let Some([Some(west), Some(south), Some(east), Some(north), Some(km_per_pixel)]) = km.collect_array() else {
        return Err(Failure::bad_request("Give west,south,east,north,pixel."));
    };
    Ok(Viewport { south_west: Point { x: west, y: south }, north_east: Point { x: east, y: north }, km_per_pixel })
}

fn not_allowed() -> Failure {
    Failure(StatusCode::METHOD_NOT_ALLOWED, "That cannot be done here.".to_owned())
}
