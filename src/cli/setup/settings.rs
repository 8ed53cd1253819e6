//! A config being written: the packaged one, with its comments, and some lines changed.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use itertools::Itertools;
use toml::Value;

use crate::config::{Config, Field, Headers};
use crate::intake::{AsSaved, Locator, MasterData};
use crate::model::Place;

const PACKAGED: &str = include_str!("../../../config/depot.toml");

#[derive(Clone)]
pub struct Settings {
    lines: Vec<String>,
    /// For the map's addresses, which are read only once.
    pub locator: Option<Arc<Locator>>,
}

impl Settings {
    /// Without what holds only for the sample's brewery.
    pub fn new(name: &str) -> Self {
        let mut settings = Self { lines: PACKAGED.lines().map(str::to_owned).collect(), locator: None };
        for at in settings.section("[travel.congestion]") {
            settings.lines[at].insert_str(0, "# ");
        }
        if let Some(at) = settings.line_of("depot", "docks") {
            settings.lines[at].insert_str(0, "# ");
        }
        settings.set("depot", "name", name);
        settings.set("depot", "unit", "units");
        settings.set("service", "minutes_per_unit", 0);
        settings.set("input", "skip_zero", true);
        settings
    }

    pub fn text(&self) -> String {
        self.lines.iter().map(|line| format!("{line}\n")).collect()
    }

    pub fn config(&self) -> Result<Config> {
        Ok(Config::parse(&self.text(), Path::new("depot.toml"))?)
    }

    /// Takes the place of the key's line, if there is one, switched on or not.
    pub fn set(&mut self, section: &str, key: &str, value: impl Into<Value>) {
        let (lines, line) = (self.section(section), format!("{key} = {}", value.into()));
        let heading = self.lines[lines.start].trim_start_matches("# ");
        let (name, comment) = heading.split_once('#').unwrap_or((heading, ""));
        self.lines[lines.start] = with_comment(name.trim_end(), comment);
        match self.line_of(section, key) {
            Some(at) => {
                // A value may have a "#" of its own, but then no comment was kept.
                let comment = self.lines[at].rsplit_once(" # ").map_or("", |(_, comment)| comment);
                let holds_still = !comment.contains("example") && !comment.ends_with(['"', ']']);
                self.lines[at] = with_comment(&line, if holds_still && !line.contains('#') { comment } else { "" });
            }
            None => self.lines.insert(lines.end, line),
        }
    }

    /// The file stays where it is, as it may be large. The depot's place must be set.
    pub fn use_map(&mut self, map: &Path) -> Result<()> {
        let path = map.canonicalize().with_context(|| format!("cannot read {}", map.display()))?;
        self.set("travel", "map", path.to_str().context("the map's path is not UTF-8")?);
        self.locator = MasterData::read(&self.config()?, &mut AsSaved)?.customers.locator;
        Ok(())
    }

    pub fn set_place(&mut self, place: Place) {
        let keys = if matches!(place, Place::Globe { .. }) { ["lat", "lon"] } else { ["x", "y"] };
        for (old, (key, value)) in [["lat", "x"], ["lon", "y"]].into_iter().zip(keys.into_iter().zip(place.pair())) {
            if let Some(at) = old.into_iter().find_map(|old| self.line_of("depot", old)) {
                self.lines[at] = format!("{key} = {}", Value::from(value));
            }
        }
    }

    /// Beside the headers that other files have for it.
    pub fn add_header(&mut self, field: Field, header: &str) -> Result<()> {
        let Headers(known) = self.config()?.columns.remove(&field).unwrap_or(Headers(Vec::new()));
        match known.iter().map(String::as_str).chain([header]).unique().collect_vec() {
            one if one.len() == 1 => self.set("columns", field.name(), header),
            several => self.set("columns", field.name(), several),
        }
        Ok(())
    }

    /// From its heading to the next empty line.
    fn section(&self, name: &str) -> std::ops::Range<usize> {
        let heading = format!("[{name}]");
        let start = self.lines.iter().position(|line| line.trim_start_matches("# ").starts_with(&heading));
        let start = start.expect("the packaged config has every section");
        start..start + self.lines[start..].iter().take_while(|line| !line.is_empty()).count()
    }

    fn line_of(&self, section: &str, key: &str) -> Option<usize> {
        self.section(section).find(|&at| self.lines[at].trim_start_matches("# ").starts_with(&format!("{key} = ")))
    }
}

fn with_comment(line: &str, comment: &str) -> String {
    if comment.is_empty() { line.to_owned() } else { format!("{line:<24} # {}", comment.trim()) }
}
