//! The page's own files, which are built into the program.

use super::http::{Answer, Failure, Response};

macro_rules! embedded {
    ($($name:literal,)*) => { &[$(($name, include_bytes!(concat!("../../web/", $name)))),*] };
}

const FILES: &[(&str, &[u8])] = embedded![
    "api.js",
    "desk.css",
    "dialog.js",
    "dom.js",
    "editing/actions.js",
    "editing/drag.js",
    "editing/history.js",
    "editing/move-dialog.js",
    "editing/move.js",
    "editing/order-form.js",
    "editing/pin.js",
    "editing/uploads.js",
    "icon.svg",
    "index.html",
    "looks.js",
    "main.js",
    "map/camera.js",
    "map/labels.js",
    "map/map.js",
    "map/picker.js",
    "map/routes.js",
    "map/streets.js",
    "notice.js",
    "panels/details.js",
    "panels/finder.js",
    "panels/header.js",
    "panels/problems.js",
    "panels/stop-row.js",
    "panels/timeline.js",
    "panels/vehicles.js",
    "plan.js",
    "polling.js",
    "store.js",
    "words.js",
];

pub fn get(path: &str) -> Answer {
    let path = if path.is_empty() { "index.html" } else { path };
    let &(_, bytes) =
        FILES.iter().find(|(name, _)| *name == path).ok_or_else(|| Failure::not_found("There is no such page."))?;
    let content_type = match path.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Ok(Response::bytes(content_type, bytes))
}
