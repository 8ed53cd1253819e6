//! What is sent back, with the headers that keep other pages away from it.

use std::borrow::Cow;
use std::fs::File;
use std::io::{Cursor, Read};

use serde::Serialize;
use ureq_proto::http::{self, StatusCode, header};

/// The page loads its own files and nothing else, runs no inline script, and takes no text for markup.
const PAGE_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";
const JSON: &str = "application/json";

pub type Answer<T = Response> = Result<T, Failure>;

pub struct Response {
    status: StatusCode,
    content_type: &'static str,
    policy: &'static str,
    length: u64,
    body: Box<dyn Read>,
}

/// A request that is not carried out, and why.
#[derive(Debug)]
pub struct Failure(pub StatusCode, pub String);

impl Response {
    pub fn bytes(content_type: &'static str, bytes: impl Into<Cow<'static, [u8]>>) -> Self {
        let bytes = bytes.into();
        let length = bytes.len() as u64;
        Self { status: StatusCode::OK, content_type, policy: PAGE_POLICY, length, body: Box::new(Cursor::new(bytes)) }
    }

    pub fn json(value: &impl Serialize) -> Answer {
        Ok(Self::bytes(JSON, serde_json::to_vec(value).map_err(anyhow::Error::from)?))
    }

    pub fn file(content_type: &'static str, file: File, length: u64) -> Self {
        Self { length, body: Box::new(file.take(length)), ..Self::bytes(content_type, Vec::new()) }
    }

    pub fn with_status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    /// Another content security policy than the page's.
    pub fn with_policy(self, policy: &'static str) -> Self {
        Self { policy, ..self }
    }

    pub(super) fn into_parts(self) -> http::Result<(http::Response<()>, Box<dyn Read>)> {
        let mut head = http::Response::builder()
            .status(self.status)
            .header(header::CONTENT_TYPE, self.content_type)
            .header(header::CONTENT_LENGTH, self.length)
            .header(header::CONTENT_SECURITY_POLICY, self.policy)
            .header(header::X_CONTENT_TYPE_OPTIONS, "nosniff")
            .header("cross-origin-resource-policy", "same-origin")
            .header(header::REFERRER_POLICY, "same-origin")
            .header(header::CACHE_CONTROL, "no-store")
            .header(header::CONNECTION, "close");
        if self.status == StatusCode::UNAUTHORIZED {
            head = head.header(header::WWW_AUTHENTICATE, "Basic realm=\"drayman\", charset=\"UTF-8\"");
        }
        Ok((head.body(())?, self.body))
    }
}

impl Failure {
    pub fn bad_request(cause: impl ToString) -> Self {
        Self(StatusCode::BAD_REQUEST, cause.to_string())
    }

    pub fn not_found(cause: impl ToString) -> Self {
        Self(StatusCode::NOT_FOUND, cause.to_string())
    }

    pub fn busy(cause: impl ToString) -> Self {
        Self(StatusCode::SERVICE_UNAVAILABLE, cause.to_string())
    }
}

impl From<anyhow::Error> for Failure {
    fn from(error: anyhow::Error) -> Self {
        Self(StatusCode::INTERNAL_SERVER_ERROR, format!("{error:#}"))
    }
}

impl From<Failure> for Response {
    fn from(Failure(status, cause): Failure) -> Self {
        Self::bytes("text/plain; charset=utf-8", format!("{cause}\n").into_bytes()).with_status(status)
    }
}
