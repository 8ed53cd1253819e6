//! HTTP/1.1, with a thread and one request for each connection.
//!
//! `ureq_proto` speaks the protocol. The sockets are ours, since the ready-made threaded servers limit only each single
//! read: a client that sends a byte now and then could keep all their threads.

mod exchange;
mod listener;
mod response;
mod wire;

pub use exchange::Request;
pub use listener::Listener;
pub use response::{Answer, Failure, Response};
pub use ureq_proto::http::{Method, StatusCode, header};
