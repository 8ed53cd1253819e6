//! The dispatcher's page, whose source is in `web/`. It reads the outbox, and changes things only by dropping files
//! into the inbox. All its work is on threads of its own, from a copy of what the daemon knows.
//!
//! | File | Job |
//! | --- | --- |
//! | `http` | Connections, and their limits. |
//! | `access` | Who may ask. |
//! | `endpoints`, `site` | Which request means what, and what requests share. |
//! | `assets`, `outbox`, `state` | What there is to see. |
//! | `pricing` | What a move would come to. |
//! | `actions`, `phone_order`, `file` | The file that each change is. |
//! | `inbox`, `pending` | Dropping a file, and which changes the plan does not show yet. |

mod access;
mod actions;
mod assets;
mod endpoints;
mod file;
mod http;
mod inbox;
mod outbox;
mod pending;
mod phone_order;
mod pricing;
mod site;
mod state;

#[cfg(test)]
mod tests;

use std::net::SocketAddr;
use std::sync::Arc;

use anyhow::{Context, Result};

use crate::config::Config;
use crate::daemon::DaemonView;
use access::Access;
use http::Listener;
use site::Site;

/// Serves the page for as long as the config asks for it.
#[derive(Default)]
pub struct Desk {
    open: Option<Open>,
}

struct Open {
    address: SocketAddr,
    _listener: Listener,
    site: Arc<Site>,
    config: Arc<Config>,
}

impl Desk {
    /// Called on each of the daemon's turns, so it waits for nothing. After an error, the page is off.
    pub fn follow(&mut self, view: DaemonView) -> Result<()> {
        let config = Arc::clone(view.config());
        let Some(address) = config.desk.listen else {
            self.open = None;
            return Ok(());
        };
        let access = || Access::new(&config.desk).context("the desk is off");
        let mut open = match self.open.take().filter(|open| open.address == address) {
            Some(open) => open,
            None => Open::new(address, access()?, view.clone())?,
        };
        if !Arc::ptr_eq(&open.config, &config) {
            open.site.set_access(access()?);
            open.config = config;
        }
        open.site.follow(view);
        self.open = Some(open);
        Ok(())
    }
}

impl Open {
    fn new(address: SocketAddr, access: Access, view: DaemonView) -> Result<Self> {
        let config = Arc::clone(view.config());
        let site = Arc::new(Site::new(access, view));
        let served = Arc::clone(&site);
        let listener =
            Listener::start(address, move |request| endpoints::answer(&served, request)).with_context(|| {
                format!("the desk is off, as {address} cannot be used; set another listen under [desk]")
            })?;
        log::info!("the desk is at {}", config.desk.url().unwrap_or_default());
        Ok(Self { address, _listener: listener, site, config })
    }
}
