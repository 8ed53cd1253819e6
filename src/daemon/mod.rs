//! `drayman run`. This file is the loop that waits: for the inbox, a signal, a finished search or the
//! clock. `service` does the work of each turn, and `agenda` decides it.

mod agenda;
mod backoff;
mod hook;
mod ingest;
mod live_status;
mod print;
mod problem;
mod requests;
mod service;
mod store;
mod systemd;
mod view;

#[cfg(test)]
pub mod tests;

use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use anyhow::Result;
use chrono::Utc;
use notify::event::{AccessKind, AccessMode};
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

pub use agenda::calendar::Calendar;
pub use ingest::dropped::LONGEST_NAME;
pub use ingest::inbox::is_left_alone;
pub use ingest::standing::load_config;
pub use requests::{reprint, undo};
pub use service::heap::trim as trim_heap;
pub use service::status::Report;
pub use service::worker::contain;
pub use store::spool::Spool;
pub use view::{DaemonView, StandingFile};

use crate::config::Config;
use crate::threads::lock;
use service::{Message, Service};
use systemd::Supervisor;

/// A search stops at once, but a print job should be seen to its end, or it stays in doubt.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(3);
/// After an inbox event, so that a copy's many writes make one turn.
const GATHER: Duration = Duration::from_millis(20);

/// Until SIGTERM or SIGINT. `show` is handed each turn's view, and must not wait. If it fails, that is a problem.
pub fn run(config: Config, mut show: impl FnMut(DaemonView) -> Result<()>) -> Result<()> {
    service::heap::keep_little();
    let (post, messages) = mpsc::channel();
    forward_signals(post.clone())?;
    let spool = Spool::at(&config.spool.dir);
    let mut service = Service::start(&config, spool.clone())?;
    // The service reports it if this fails, and tries again.
    let _ = spool.make_folders();
    let _watcher = watch(&spool, post.clone())
        .inspect_err(|error| log::warn!("the inbox raises no events, and is only scanned: {error}"));
    log::info!("watching {}", spool.inbox().display());
    let live = live_status::serve(&spool).inspect_err(|error| log::warn!("the status is only stored: {error}"));
    let mut supervisor = Supervisor::ready();
    loop {
        let (tasks, pause) = service.turn(Utc::now());
        for task in tasks {
            let post = post.clone();
            // Sending fails only if the service has already stopped.
            std::thread::spawn(move || drop(post.send(task())));
        }
        service.show(Utc::now(), &mut show);
        if let (Ok(live), Some(report)) = (&live, service.last_report()) {
            *lock(live) = serde_json::to_vec(report)?;
        }
        let pause = pause.min(supervisor.alive(service.last_report().map(Report::one_line).unwrap_or_default()));
        let first = messages.recv_timeout(pause).ok();
        if matches!(&first, Some(Message::Inbox(event)) if event.kind.is_modify()) {
            std::thread::sleep(GATHER);
        }
        for message in first.into_iter().chain(messages.try_iter().take(100_000)) {
            match message {
                Message::Stop => {
                    supervisor.stopping();
                    wind_down(service, &messages);
                    return Ok(());
                }
                Message::Reload => supervisor.reloading(|| service.receive(message, Utc::now())),
                _ => service.receive(message, Utc::now()),
            }
        }
    }
}

fn wind_down(mut service: Service, messages: &Receiver<Message>) {
    service.receive(Message::Stop, Utc::now());
    let ends = Instant::now() + SHUTDOWN_GRACE;
    while service.is_busy()
        && let Ok(message) = messages.recv_timeout(ends.saturating_duration_since(Instant::now()))
    {
        service.receive(message, Utc::now());
    }
    service.sign_off(Utc::now());
    log::info!("stopped");
}

fn forward_signals(post: Sender<Message>) -> Result<()> {
    let mut signals = Signals::new([SIGTERM, SIGINT, SIGHUP])?;
    let message = |signal| if signal == SIGHUP { Message::Reload } else { Message::Stop };
    std::thread::spawn(move || signals.forever().all(|signal| post.send(message(signal)).is_ok()));
    Ok(())
}

fn watch(spool: &Spool, post: Sender<Message>) -> notify::Result<RecommendedWatcher> {
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        // Opening is reported too, our own scans included, and waking for that would never end.
        let is_mere_access =
            |kind| matches!(kind, EventKind::Access(how) if how != AccessKind::Close(AccessMode::Write));
        if let Some(event) = event.ok().filter(|event| !is_mere_access(event.kind)) {
            let _ = post.send(Message::Inbox(event));
        }
    })?;
    watcher.watch(&spool.inbox(), RecursiveMode::NonRecursive)?;
    Ok(watcher)
}
