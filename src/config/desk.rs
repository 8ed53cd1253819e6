//! `[desk]`, and how the files that the desk writes are told from the depot's own.

use std::net::SocketAddr;
use std::path::PathBuf;

use serde::de::Error;
use serde::{Deserialize, Deserializer};

const MARK: &str = "desk-";
const MARK_DIGITS: usize = 8;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Desk {
    /// `None` switches the desk off.
    #[serde(deserialize_with = "socket")]
    pub listen: Option<SocketAddr>,
    pub password_file: Option<PathBuf>,
    /// Further names that the PC goes by.
    pub hosts: Vec<String>,
}

impl Desk {
    pub fn is_open_to_others(&self) -> bool {
        self.listen.is_some_and(|address| !address.ip().is_loopback())
    }

    /// Where a browser on this PC finds it.
    pub fn url(&self) -> Option<String> {
        self.listen.map(|address| match address.ip().is_unspecified() {
            true => format!("http://localhost:{}/", address.port()),
            false => format!("http://{address}/"),
        })
    }
}

/// No other name than localhost is taken, as looking one up could hold up the daemon.
fn socket<'de, D: Deserializer<'de>>(from: D) -> Result<Option<SocketAddr>, D::Error> {
    let address = String::deserialize(from)?.replace("localhost:", "127.0.0.1:").parse::<SocketAddr>().ok();
    let address = address.filter(|address| address.port() > 0);
    address.map(Some).ok_or_else(|| Error::custom("expected an IP address and a port, such as \"127.0.0.1:8750\""))
}

/// Such as `cancel SO17.desk-5f3a09c1.csv`. The `number` keeps it apart from all others.
pub fn desk_file_name(stem: &str, number: u32, extension: &str) -> String {
    format!("{stem}.{MARK}{number:0MARK_DIGITS$x}.{extension}")
}

/// Such a file arrives whole, is in drayman's own notation, and is never an export.
pub fn is_desk_file(name: &str) -> bool {
    let digits = name.split('.').nth(1).and_then(|part| part.strip_prefix(MARK));
    digits.is_some_and(|digits| digits.len() == MARK_DIGITS && digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
}
