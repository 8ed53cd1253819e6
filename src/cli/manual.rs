//! `drayman manual`, which the package is built with.

use std::path::PathBuf;

use anyhow::Result;
use clap_complete::Shell;

use super::outcome::Outcome;

#[derive(clap::Args)]
pub struct Manual {
    dir: PathBuf,
}

impl Manual {
    pub fn run(self, mut command: clap::Command) -> Result<Outcome> {
        std::fs::create_dir_all(&self.dir)?;
        clap_mangen::generate_to(command.clone(), &self.dir)?;
        for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
            clap_complete::generate_to(shell, &mut command, "drayman", &self.dir)?;
        }
        Ok(Outcome::Done)
    }
}
