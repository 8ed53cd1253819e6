//! A socket with a deadline for all that is read and written.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

const CHUNK: usize = 16 << 10;
/// How long a client may go on sending after its answer.
const LINGER: Duration = Duration::from_secs(2);

pub struct Wire<'s> {
    stream: &'s TcpStream,
    ends: Instant,
    /// Received, and not yet used.
    pub unread: Vec<u8>,
}

impl<'s> Wire<'s> {
    pub fn new(stream: &'s TcpStream, time: Duration) -> Self {
        Self { stream, ends: Instant::now() + time, unread: Vec::new() }
    }

    /// From now.
    pub fn allow(&mut self, time: Duration) {
        self.ends = Instant::now() + time;
    }

    /// Adds to `unread`. It is an error if the client has no more to send.
    pub fn receive(&mut self) -> io::Result<()> {
        self.stream.set_read_timeout(Some(self.time_left()?))?;
        let mut chunk = [0; CHUNK];
        match self.stream.read(&mut chunk) {
            Ok(0) => Err(ErrorKind::UnexpectedEof.into()),
            Err(error) if error.kind() == ErrorKind::Interrupted => Ok(()),
            read => read.map(|length| self.unread.extend_from_slice(&chunk[..length])),
        }
    }

    /// Closing a socket with unread bytes resets it, and the client might then never see its answer.
    pub fn close(mut self) {
        let _ = self.stream.shutdown(Shutdown::Write);
        self.allow(LINGER);
        while self.receive().is_ok() {
            self.unread.clear();
        }
    }

    fn time_left(&self) -> io::Result<Duration> {
        let left = self.ends.saturating_duration_since(Instant::now());
        if left.is_zero() { Err(ErrorKind::TimedOut.into()) } else { Ok(left) }
    }
}

impl Write for Wire<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.set_write_timeout(Some(self.time_left()?))?;
        self.stream.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;

    use super::*;

    #[test]
    fn a_client_that_never_pauses_for_long_still_runs_out_of_time() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mut client = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        let (stream, _) = listener.accept().unwrap();
        let mut wire = Wire::new(&stream, Duration::from_millis(100));
        let mut drip = |_| {
            client.write_all(b"x").unwrap();
            std::thread::sleep(Duration::from_millis(10));
            wire.receive().err()
        };
        assert_eq!((0..20).find_map(&mut drip).map(|error| error.kind()), Some(ErrorKind::TimedOut));
    }
}
