//! `drayman run`.

use anyhow::Result;

use super::config_flag::ConfigFlag;
use super::outcome::Outcome;
use crate::config::Config;
use crate::desk::Desk;

#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    config: ConfigFlag,
}

impl Run {
    pub fn run(self) -> Result<Outcome> {
        serve(self.config.load_or_last_good()?)
    }
}

/// The daemon, and its desk if the config has one.
pub fn serve(config: Config) -> Result<Outcome> {
    let mut desk = Desk::default();
    crate::daemon::run(config, |view| desk.follow(view)).map(|()| Outcome::Done)
}
