//! One request and its answer, each within a size and a time.

use std::io::Write;
use std::net::TcpStream;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use ureq_proto::http::header::HeaderName;
use ureq_proto::http::{self, StatusCode};
use ureq_proto::server::state::RecvBody;
use ureq_proto::server::{RecvRequestResult, Reply, SendResponseResult};

use super::response::{Answer, Failure, Response};
use super::wire::Wire;

/// Also for the line that gives a chunk's size.
const LONGEST_HEAD: usize = 32 << 10;
const TIME_FOR_HEAD: Duration = Duration::from_secs(10);
const TIME_FOR_BODY: Duration = Duration::from_secs(30);
const BUFFER: usize = 16 << 10;
const NOT_HTTP: &[u8] = b"HTTP/1.1 400 Bad Request\r\ncontent-length: 0\r\nconnection: close\r\n\r\n";

pub struct Request<'s> {
    pub head: http::Request<()>,
    wire: Wire<'s>,
    /// How far the protocol has got. `None` only while a body is read.
    stage: Option<RecvRequestResult>,
}

/// A client that has gone, or is too slow, gets no answer.
pub fn serve(stream: &TcpStream, answer: impl FnOnce(&mut Request) -> Answer) {
    let mut wire = Wire::new(stream, TIME_FOR_HEAD);
    let Ok((head, stage)) = read_head(&mut wire) else {
        // Browsers open connections that they never use.
        let _ = if wire.unread.is_empty() { Ok(()) } else { wire.write_all(NOT_HTTP) };
        return wire.close();
    };
    let mut request = Request { head, wire, stage: Some(stage) };
    let response = answer(&mut request).unwrap_or_else(Response::from);
    if let Err(error) = request.respond(response) {
        log::debug!("the desk could not answer: {error:#}");
    }
    request.wire.close();
}

fn read_head(wire: &mut Wire) -> Result<(http::Request<()>, RecvRequestResult)> {
    let mut reply = Reply::new()?;
    loop {
        wire.receive()?;
        if let (used, Some(head)) = reply.try_request(&wire.unread)? {
            wire.unread.drain(..used);
            return Ok((head, reply.proceed().context("the head is not whole")?));
        }
        ensure!(wire.unread.len() <= LONGEST_HEAD, "the head is too long");
    }
}

impl Request<'_> {
    /// `None` if it is absent. One that is given twice, or is not text, is empty.
    pub fn header(&self, name: HeaderName) -> Option<&str> {
        let mut values = self.head.headers().get_all(name).into_iter();
        let first = values.next()?;
        Some(first.to_str().ok().filter(|_| values.next().is_none()).unwrap_or_default())
    }

    pub fn body(&mut self, most_bytes: usize) -> Answer<Vec<u8>> {
        let declared = self.header(http::header::CONTENT_LENGTH).and_then(|length| length.parse::<u64>().ok());
        if declared.is_some_and(|length| length > most_bytes as u64) {
            return Err(too_large(most_bytes));
        }
        self.wire.allow(TIME_FOR_BODY);
        let mut reply = match self.stage.take() {
            Some(RecvRequestResult::RecvBody(reply)) => reply,
            Some(RecvRequestResult::Send100(reply)) => {
                let mut line = [0; 64];
                let (length, reply) = reply.accept(&mut line).map_err(Failure::bad_request)?;
                self.wire.write_all(&line[..length]).map_err(Failure::bad_request)?;
                reply
            }
            without_body => {
                self.stage = without_body;
                return Ok(Vec::new());
            }
        };
        let body = read_body(&mut self.wire, &mut reply, most_bytes);
        self.stage = Some(RecvRequestResult::ProvideResponse(reply.abandon()));
        body
    }

    fn respond(&mut self, response: Response) -> Result<()> {
        let reply = match self.stage.take().context("the connection has broken")? {
            RecvRequestResult::Send100(reply) => reply.reject(),
            RecvRequestResult::RecvBody(reply) => reply.abandon(),
            RecvRequestResult::ProvideResponse(reply) => reply,
        };
        let (head, mut body) = response.into_parts()?;
        let (mut reply, mut buffer) = (reply.provide(head)?, [0; BUFFER]);
        self.wire.allow(TIME_FOR_BODY);
        while !reply.is_finished() {
            let length = reply.write(&mut buffer)?;
            self.wire.write_all(&buffer[..length])?;
        }
        // With its length in the head, a body goes out as it is.
        if let SendResponseResult::SendBody(_) = reply.proceed() {
            std::io::copy(&mut body, &mut self.wire)?;
        }
        Ok(())
    }
}

fn read_body(wire: &mut Wire, reply: &mut Reply<RecvBody>, most_bytes: usize) -> Answer<Vec<u8>> {
    let (mut body, mut buffer) = (Vec::new(), [0; BUFFER]);
    while !reply.is_ended() {
        let (used, length) = reply.read(&wire.unread, &mut buffer).map_err(Failure::bad_request)?;
        wire.unread.drain(..used);
        body.extend_from_slice(&buffer[..length]);
        if body.len() > most_bytes || wire.unread.len() > 2 * LONGEST_HEAD {
            return Err(too_large(most_bytes));
        }
        if used == 0 && !reply.is_ended() && wire.receive().is_err() {
            let cause = format!("It did not arrive whole within {} seconds.", TIME_FOR_BODY.as_secs());
            return Err(Failure(StatusCode::REQUEST_TIMEOUT, cause));
        }
    }
    Ok(body)
}

fn too_large(most_bytes: usize) -> Failure {
    Failure(StatusCode::PAYLOAD_TOO_LARGE, format!("It is larger than the limit of {} MB.", most_bytes >> 20))
}
