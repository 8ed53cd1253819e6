//! Accepting connections, and keeping their number down.

use std::collections::VecDeque;
use std::io;
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Weak};
use std::time::Duration;

use super::exchange::{Request, serve};
use super::response::Answer;

/// One more cuts off the oldest, so that idle clients cannot keep others out.
const MOST_OPEN: usize = 64;
/// With those that are cut off and still at work. The daemon needs threads and file descriptors too.
const MOST_THREADS: usize = 2 * MOST_OPEN;
/// After an error such as a want of file descriptors.
const PAUSE: Duration = Duration::from_millis(100);

/// Listens until it is dropped.
pub struct Listener(Arc<TcpListener>);

impl Listener {
    pub fn start(
        address: SocketAddr,
        answer: impl Fn(&mut Request) -> Answer + Send + Sync + 'static,
    ) -> io::Result<Self> {
        let socket = Arc::new(TcpListener::bind(address)?);
        let accepting = Arc::clone(&socket);
        std::thread::Builder::new().spawn(move || accept_all(&accepting, &Arc::new(answer)))?;
        Ok(Self(socket))
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        // This ends the wait in `accept`, with an error of the kind `InvalidInput`.
        let _ = rustix::net::shutdown(&*self.0, rustix::net::Shutdown::Read);
    }
}

fn accept_all(socket: &TcpListener, answer: &Arc<impl Fn(&mut Request) -> Answer + Send + Sync + 'static>) {
    // The oldest first. Each ends with its thread.
    let mut open = VecDeque::<Weak<TcpStream>>::new();
    for stream in socket.incoming() {
        let stream = match stream {
            Ok(stream) => Arc::new(stream),
            Err(error) if error.kind() == io::ErrorKind::InvalidInput => return,
            Err(_) => {
                std::thread::sleep(PAUSE);
                continue;
            }
        };
        // Each thread holds a share of `answer`.
        if Arc::strong_count(answer) > MOST_THREADS {
            continue;
        }
        open.retain(|other| other.strong_count() > 0);
        if open.len() >= MOST_OPEN
            && let Some(oldest) = open.pop_front().and_then(|oldest| oldest.upgrade())
        {
            let _ = oldest.shutdown(Shutdown::Both);
        }
        open.push_back(Arc::downgrade(&stream));
        let _ = stream.set_nodelay(true);
        let answer = Arc::clone(answer);
        // If no thread can be had, the connection is closed.
        let _ = std::thread::Builder::new().spawn(move || serve(&stream, |request| answer(request)));
    }
}
