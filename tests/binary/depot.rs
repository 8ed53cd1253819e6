//! The real binary, in a folder of its own.

use std::path::PathBuf;
use std::process::Command;

pub struct Depot(tempfile::TempDir);

impl Depot {
    /// The one that `drayman init` makes, with no desk, as tests run side by side.
    pub fn new() -> Self {
        let depot = Self(tempfile::tempdir().unwrap());
        assert_eq!(depot.run("init .").0, 0);
        depot.write("config/depot.toml", &depot.read("config/depot.toml").replace("\nlisten", "\n# listen"));
        depot
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Empty if there is no such file.
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap_or_default()
    }

    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_drayman"));
        command.args(words.split(' ')).current_dir(self.0.path());
        command
    }

    /// The exit status, and all that was printed.
    pub fn run(&self, words: &str) -> (i32, String) {
        let output = self.command(words).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    }
}
