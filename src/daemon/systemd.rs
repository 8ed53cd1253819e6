//! Telling systemd how things are. Without systemd, all of this does nothing.

use std::time::{Duration, Instant};

use sd_notify::NotifyState;

pub struct Supervisor {
    status: String,
    /// How often the watchdog is fed, and when it last was.
    watchdog: Option<(Duration, Instant)>,
}

impl Supervisor {
    pub fn ready() -> Self {
        tell(&[NotifyState::Ready]);
        Self { status: String::new(), watchdog: sd_notify::watchdog_enabled().map(|limit| (limit / 3, Instant::now())) }
    }

    /// Returns how soon it must be called again.
    pub fn alive(&mut self, status: String) -> Duration {
        if status != self.status {
            tell(&[NotifyState::Status(&status)]);
            self.status = status;
        }
        let Some((interval, fed)) = &mut self.watchdog else { return Duration::MAX };
        if fed.elapsed() >= *interval {
            tell(&[NotifyState::Watchdog]);
            *fed = Instant::now();
        }
        interval.saturating_sub(fed.elapsed())
    }

    pub fn reloading(&self, reload: impl FnOnce()) {
        let mut states = vec![NotifyState::Reloading];
        states.extend(NotifyState::monotonic_usec_now());
        tell(&states);
        reload();
        tell(&[NotifyState::Ready]);
    }

    pub fn stopping(&self) {
        tell(&[NotifyState::Stopping]);
    }
}

fn tell(states: &[NotifyState]) {
    if let Err(error) = sd_notify::notify(states) {
        log::debug!("cannot reach systemd: {error}");
    }
}
