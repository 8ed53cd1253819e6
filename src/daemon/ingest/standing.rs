//! The config and the files that it names. The spool keeps the last good copy of each, which serves while the
//! file itself has a slip, also after a restart.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, anyhow};
use itertools::Itertools;

use super::guard::Guard;
use crate::config::Config;
use crate::daemon::problem::Problem;
use crate::daemon::store::fingerprint::Fingerprint;
use crate::daemon::store::spool::Spool;
use crate::intake::{self, Fault, Fleet, Layout, MasterData, StandingFiles};
use crate::model::Digest;

const FOLDER: &str = "last-good";
const CONFIG: &str = "depot.toml";

#[derive(Clone)]
pub struct Standing {
    pub config: Arc<Config>,
    pub master_data: Arc<MasterData>,
    pub fleet: Arc<Fleet>,
    /// Of what bears on a plan and is no part of its day.
    pub digest: Digest,
    pub problems: Vec<Problem>,
    /// Each file, and what it looked like when it was last tried.
    watched: Vec<(PathBuf, Option<Fingerprint>)>,
    /// Good files that differ from their copies.
    unsaved: Vec<(PathBuf, Arc<[u8]>)>,
}

/// The config at `path`, or if that has a slip, the last good one of the spool that it names.
pub fn load_config(path: Option<&Path>) -> Result<Config> {
    Config::load(path).or_else(|error| {
        let path = path.or_else(Config::usual_path);
        let copy = path.and_then(|path| last_good_config(&Spool::at(&Config::spool_named_in(path)?), path));
        copy.ok_or(error.into())
    })
}

fn last_good_config(spool: &Spool, path: &Path) -> Option<Config> {
    let config = Config::parse(&std::fs::read_to_string(spool.state(FOLDER).join(CONFIG)).ok()?, path).ok()?;
    // The copy may be from before the spool was moved.
    Some(config).filter(|config| config.spool.dir == spool.root)
}

impl Standing {
    /// Reads the file that `current` came from again. If that cannot be used, `current` stays, or the last good copy.
    pub fn read(spool: &Spool, current: &Config, earlier: Option<&Self>) -> Result<Self> {
        let mut watched = watch([&current.path]);
        let mut attempt = |config: Config| {
            watched.extend(watch(config.files()));
            Self::under(spool, config, earlier)
        };
        let newest = match Config::load(Some(&current.path)) {
            Ok(config) if config.spool.dir != current.spool.dir => Err(anyhow!("a new [spool] dir needs a restart")),
            config => config.map_err(Into::into).and_then(&mut attempt),
        };
        let standing = newest.or_else(|error| {
            let older = [Some(current.clone()), last_good_config(spool, &current.path)];
            let Some(mut standing) = older.into_iter().flatten().find_map(|config| attempt(config).ok()) else {
                return Err(error);
            };
            let text = format!("the old config stays in use: {error:#}. Correct it and save it.");
            standing.problems.push(Problem::new("config", text));
            Ok(standing)
        })?;
        Ok(Self { watched, ..standing })
    }

    fn under(spool: &Spool, mut config: Config, earlier: Option<&Self>) -> Result<Self> {
        let mut files = WithFallback {
            folder: spool.state(FOLDER),
            problems: Vec::new(),
            unsaved: Vec::new(),
            guard: Guard::of(spool),
            matrix: Default::default(),
        };
        intake::place_depot(&mut config, &mut files)?;
        let master_data = MasterData::read(&config, &mut files)?;
        let master_data = earlier.iter().fold(master_data, |new, old| new.remembering(&old.master_data));
        let fleet = MasterData::read_fleet(&config.fleet.file, &config, &mut files)?;
        files.keep(files.folder.join(CONFIG), config.text.as_bytes());
        let mut rushes = config.rushes().into_iter().map(|rush| {
            let direction = rush.direction.map(|direction| format!(" {direction:?}")).unwrap_or_default();
            format!("{} {} {}{direction}", rush.during, rush.speed_factor, rush.zone.unwrap_or_default())
        });
        let digest = Digest::of_fields(&[
            ("estimate", format!("{} {}", config.travel.speed_kmh, config.travel.detour)),
            ("congestion", rushes.join("\n")),
            ("matrix", files.matrix.clone().finalize().to_string()),
            ("output", config.output.in_digest()?),
        ]);
        let (config, master_data, fleet) = (Arc::new(config), Arc::new(master_data), Arc::new(fleet));
        Ok(Self {
            config,
            master_data,
            fleet,
            digest,
            problems: files.problems,
            watched: Vec::new(),
            unsaved: files.unsaved,
        })
    }

    pub fn save_copies(&mut self, spool: &Spool) -> Result<()> {
        self.unsaved.iter().try_for_each(|(path, bytes)| spool.disk.put_file(path, bytes))?;
        self.unsaved.clear();
        Ok(())
    }

    /// Whether some file has changed, and all have then been left alone for a while.
    pub fn is_outdated(&self) -> bool {
        let now = watch(self.watched.iter().map(|(path, _)| path));
        let has_settled =
            |print: &Fingerprint| !(0.0..self.config.spool.settle_seconds).contains(&print.age().as_seconds_f64());
        now != self.watched && now.iter().filter_map(|(_, print)| print.as_ref()).all(has_settled)
    }

    /// Goes on as it is, and is not tried again until something changes.
    pub fn despite(&self, error: &anyhow::Error) -> Self {
        let problem = Problem::new(
            "standing files",
            format!("planning goes on with the config and its files as last read: {error:#}"),
        );
        Self { problems: vec![problem], watched: watch(self.watched.iter().map(|(path, _)| path)), ..self.clone() }
    }
}

fn watch<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Vec<(PathBuf, Option<Fingerprint>)> {
    paths.into_iter().map(|path| (path.clone(), std::fs::metadata(path).ok().as_ref().map(Fingerprint::of))).collect()
}

struct WithFallback {
    folder: PathBuf,
    problems: Vec<Problem>,
    unsaved: Vec<(PathBuf, Arc<[u8]>)>,
    guard: Guard,
    /// A checksum of the matrices that were used.
    matrix: crc32fast::Hasher,
}

impl WithFallback {
    fn keep(&mut self, copy: PathBuf, bytes: &[u8]) {
        if !std::fs::read(&copy).is_ok_and(|old| old == bytes) {
            self.unsaved.push((copy, bytes.into()));
        }
    }
}

impl StandingFiles for WithFallback {
    fn read<T>(&mut self, path: &Path, role: &str, parse: impl Fn(&[u8]) -> Result<T, Fault>) -> Result<T, Fault> {
        let copy = self.folder.join(role);
        let read = |path: &Path| {
            let bytes = intake::read_bytes(path)?;
            let value = self
                .guard
                .around(&bytes, || parse(&bytes))
                .map_err(|cause| Fault::in_file(&path.display().to_string(), cause))?;
            Ok((value?, bytes))
        };
        let (value, bytes) = read(path).or_else(|fault: Fault| {
            let last_good = read(&copy).map_err(|_| fault.clone())?;
            let text = format!("planning goes on with the last good {role}: {fault}. Correct it and save it.");
            self.problems.push(Problem::new(role, text));
            Ok::<_, Fault>(last_good)
        })?;
        if role.starts_with(Layout::Matrix.name()) {
            self.matrix.update(&bytes);
        }
        self.keep(copy, &bytes);
        Ok(value)
    }
}
