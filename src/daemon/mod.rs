//! `drayman run`. This file is the loop that waits: for the inbox, a signal, a finished search or the
//! clock. `service` does the work of each turn, and `agenda` decides it.

mod agenda;
mod ingest;
mod print;
mod service;
mod store;
mod systemd;

#[cfg(test)]
mod tests;

use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use anyhow::Result;
use chrono::Utc;
use notify::event::AccessKind;
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

pub use agenda::calendar::Calendar;
pub use print::printer::send as send_to_printer;
pub use service::status::Report;
pub use store::spool::Spool;

use crate::config::Config;
use service::{Message, Service};
use systemd::Supervisor;

/// A search stops at once, but a print job should be seen to its end, or it stays in doubt.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(3);
/// After an inbox event, so that a copy's many writes make one turn.
const GATHER: Duration = Duration::from_millis(20);

/// Until SIGTERM or SIGINT.
pub fn run(config: Config) -> Result<()> {
    let (post, messages) = mpsc::channel();
    forward_signals(post.clone())?;
    let spool = Spool::at(&config.spool.dir);
    let mut service = Service::start(config, spool.clone(), post.clone())?;
    // The service reports it if this fails, and tries again.
    let _ = spool.make_folders();
    let _watcher =
        watch(&spool, post).inspect_err(|error| log::warn!("the inbox raises no events, and is only scanned: {error}"));
    log::info!("watching {}", spool.inbox().display());
    let mut supervisor = Supervisor::ready();
    loop {
        let pause = service.turn(Utc::now()).min(supervisor.alive(service.status_line()));
        let first = messages.recv_timeout(pause).ok();
        if matches!(first, Some(Message::Inbox(_))) {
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
    service.report(Utc::now(), false);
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
        if let Some(event) = event.ok().filter(|event| !matches!(event.kind, EventKind::Access(AccessKind::Open(_)))) {
            let _ = post.send(Message::Inbox(event));
        }
    })?;
    watcher.watch(&spool.inbox(), RecursiveMode::NonRecursive)?;
    Ok(watcher)
}
