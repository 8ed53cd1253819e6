//! Who may ask. Any page in the dispatcher's browser can send requests to the desk, even on loopback: under the desk's
//! own name, which `Origin` gives away, or under a name of its own that it points here, which `Host` does.

use std::net::IpAddr;
use std::path::Path;

use anyhow::{Context, Result};
use base64::prelude::{BASE64_STANDARD, Engine};
use subtle::ConstantTimeEq;
use ureq_proto::http::uri::Authority;

use super::http::{Answer, Failure, Request, StatusCode, header};
use crate::{config, intake};

#[derive(Clone)]
pub struct Access {
    is_open_to_others: bool,
    /// In small letters.
    names: Vec<String>,
    password: Option<String>,
}

impl Access {
    pub fn new(config: &config::Desk) -> Result<Self> {
        let is_open_to_others = config.is_open_to_others();
        let own_name = rustix::system::uname().nodename().to_string_lossy().into_owned();
        let own_names = [format!("{own_name}.local"), own_name].into_iter().filter(|_| is_open_to_others);
        let names = own_names.chain(["localhost".to_owned()]).chain(config.hosts.iter().cloned());
        Ok(Self {
            is_open_to_others,
            names: names.map(|name| name.to_lowercase()).collect(),
            password: config.password_file.as_deref().map(read_password).transpose()?,
        })
    }

    pub fn admit(&self, request: &Request) -> Answer<()> {
        let forbidden = |cause: &str| Err(Failure(StatusCode::FORBIDDEN, cause.to_owned()));
        let host = request.header(header::HOST).unwrap_or_default();
        if !self.knows(host) {
            return forbidden(
                "The desk does not go by this name. Add it to hosts under [desk], or use the PC's address.",
            );
        }
        let is_own = |origin: &str| origin.split_once("://").is_some_and(|(_, own)| own.eq_ignore_ascii_case(host));
        if !request.header(header::ORIGIN).is_none_or(is_own) {
            return forbidden("Only the desk's own page may ask.");
        }
        let given = request.header(header::AUTHORIZATION).and_then(password_in).unwrap_or_default();
        match &self.password {
            Some(password) if !bool::from(password.as_bytes().ct_eq(&given)) => {
                Err(Failure(StatusCode::UNAUTHORIZED, "The desk needs its password, with any user name.".to_owned()))
            }
            _ => Ok(()),
        }
    }

    /// The port is not checked, as a tunnel may have another.
    fn knows(&self, host: &str) -> bool {
        let Some(authority) = host.parse::<Authority>().ok().filter(|_| !host.contains('@')) else { return false };
        match authority.host().trim_matches(['[', ']']).parse::<IpAddr>() {
            Ok(address) => self.is_open_to_others || address.is_loopback(),
            Err(_) => self.names.contains(&authority.host().to_lowercase()),
        }
    }
}

fn read_password(path: &Path) -> Result<String> {
    let bytes = intake::read_bytes(path)?;
    intake::first_line(&bytes).with_context(|| format!("{} is empty; write a password into it", path.display()))
}

fn password_in(authorization: &str) -> Option<Vec<u8>> {
    let (_, encoded) = authorization.split_once(' ').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("basic"))?;
    let credentials = BASE64_STANDARD.decode(encoded.trim()).ok()?;
    let colon = credentials.iter().position(|&byte| byte == b':')?;
    Some(credentials[colon + 1..].to_vec())
}
