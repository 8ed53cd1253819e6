//! The desk's HTTP, on loopback. `tests/system/desk` drives its page in a browser.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use serde_json::Value;

use crate::daemon::Daemon;
use crate::depot::Depot;

const ORDER: &str = "customer,lat,lon,demand\nA,52.6,1.2,1";

struct Desk {
    // Ended before its folder goes.
    daemon: Daemon,
    depot: Depot,
    port: u16,
}

impl Desk {
    /// `keys` follow `listen`.
    fn start(keys: &str) -> Self {
        let (depot, port) = (Depot::new(), free_port());
        configure(&depot, port, keys);
        depot.write("config/desk.password", "sés:ame\r\n");
        let desk = Self { daemon: Daemon::start(&depot), depot, port };
        until(|| TcpStream::connect(("127.0.0.1", port)).is_ok());
        desk
    }

    fn connect(&self) -> TcpStream {
        let stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        stream
    }

    /// The status and all the rest.
    fn send(&self, request: &str) -> (u16, String) {
        let (mut stream, mut answer) = (self.connect(), Vec::new());
        stream.write_all(request.as_bytes()).unwrap();
        stream.read_to_end(&mut answer).unwrap();
        let answer = String::from_utf8_lossy(&answer);
        (answer[9..12].parse().unwrap(), answer.into_owned())
    }

    fn get(&self, path: &str, headers: &str) -> (u16, String) {
        self.send(&format!("GET {path} HTTP/1.1\r\nHost: localhost:{}\r\n{headers}\r\n", self.port))
    }

    fn put(&self, name: &str, headers: &str, body: &str) -> u16 {
        let length = body.len();
        self.send(&format!(
            "PUT /api/inbox/{name} HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {length}\r\n{headers}\r\n{body}"
        ))
        .0
    }

    fn status(&self) -> Value {
        serde_json::from_str(self.get("/api/status", "").1.split_once("\r\n\r\n").unwrap().1).unwrap()
    }

    /// The date of the first day that has so many orders in a plan.
    fn day_with(&self, orders: usize) -> String {
        let find = || {
            let status = self.status();
            let mut days = status["days"].as_array()?.iter();
            Some(days.find(|day| day["orders"] == orders && day["revision"] != 0)?["date"].as_str()?.to_owned())
        };
        until(|| find().is_some());
        find().unwrap()
    }
}

fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

fn configure(depot: &Depot, port: u16, keys: &str) {
    let place = "[depot]\nlat = 52.64\nlon = 1.27\nopen = '06:00'\nclose = '19:00'";
    let quick = "[search]\ndraft_seconds = 0\nfinal_seconds = 0\n[spool]\nsettle_seconds = 0.1";
    depot.write("config/depot.toml", &format!("{place}\n{quick}\n[desk]\nlisten = '127.0.0.1:{port}'\n{keys}"));
}

#[track_caller]
fn until(holds: impl Fn() -> bool) {
    assert!((0..1200).inspect(|_| std::thread::sleep(Duration::from_millis(50))).any(|_| holds()));
}

#[test]
fn a_script_drops_files_and_reads_the_plan_but_nothing_beside_it() {
    let desk = Desk::start("");
    // The second comes while the first of its name is waiting, and in chunks.
    assert_eq!(desk.put("K%C3%B6ln%20orders.csv", "", "order,customer,lat,lon,demand\n1,A,52.6,1.2,1"), 201);
    let head = "PUT /api/inbox/K%C3%B6ln%20orders.csv HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked";
    let chunks = "1e\r\norder,customer,lat,lon,demand\n\r\ne\r\n2,B,52.6,1.3,1\r\n0\r\n\r\n";
    assert_eq!(desk.send(&format!("{head}\r\n\r\n{chunks}")).0, 201);
    let date = desk.day_with(2);
    assert!(desk.depot.path(&format!("spool/accepted/{date}/0002-Köln orders.csv")).exists());
    let printed: Value = serde_json::from_str(&desk.depot.run("status --json").1).unwrap();
    assert_eq!(printed["days"][0]["deadline"], desk.status()["days"][0]["deadline"]);

    let file = |name: &str| desk.get(&format!("/api/days/{date}/{name}"), "");
    assert!(file("sheets/van-1.csv").1.contains("van-1,van,1") && file("cards.pdf").1.contains("application/pdf"));
    let folder = desk.depot.path(&format!("spool/outbox/{date}"));
    std::os::unix::fs::symlink(desk.depot.path("config"), folder.join("link")).unwrap();
    for name in ["../../STATUS.txt", "..%2F..%2FSTATUS.txt", ".record.json", "sheets", "link/depot.toml", "%00", ""] {
        assert_eq!(file(name).0, 404, "{name}");
    }
    for name in ["../x.csv", "..%2Fx.csv", "a%5Cb.csv", ".x.csv", "x.tmp", "a%0Ab", "", &"x".repeat(201)] {
        assert_eq!(desk.put(name, "", ORDER), 400, "{name}");
    }
}

#[test]
fn other_pages_other_names_and_a_wrong_password_are_refused() {
    let desk = Desk::start("password_file = 'desk.password'\nhosts = ['Dispatch']");
    let password = "Authorization: Basic YW55OnPDqXM6YW1l\r\n";
    let (status, answer) = desk.get("/", password);
    assert!(status == 200 && answer.contains("content-security-policy: default-src 'none'"), "{answer}");
    assert!(desk.get("/", "").1.contains("www-authenticate: Basic"));
    assert_eq!(desk.get("/api/status", "Authorization: Basic YW55OnPDqXM=\r\n").0, 401);
    for (host, status) in [("dispatch:80", 200), ("[::1]", 200), ("localhost.example", 403), ("192.0.2.1", 403)] {
        assert_eq!(desk.send(&format!("GET / HTTP/1.1\r\nHost: {host}\r\n{password}\r\n")).0, status, "{host}");
    }
    for (origin, status) in
        [("http://other.example", 403), ("null", 403), ("http://127.0.0.1:1", 403), ("http://127.0.0.1", 201)]
    {
        assert_eq!(desk.put("a.csv", &format!("{password}Origin: {origin}\r\n"), ORDER), status, "{origin}");
    }
}

#[test]
fn idle_large_and_senseless_clients_keep_nobody_out() {
    let desk = Desk::start("");
    let stall = |_| {
        let mut stream = desk.connect();
        stream.write_all(b"GET / HTTP/1.1\r\nHost: loc").unwrap();
        std::thread::sleep(Duration::from_millis(2));
        stream
    };
    let _stalled: Vec<TcpStream> = (0..200).map(stall).collect();
    assert_eq!(desk.send("PUT /api/inbox/a HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99999999\r\n\r\n").0, 413);
    assert_eq!(desk.get("/", &format!("Cookie: {}", "x".repeat(50_000))).0, 400);
    assert_eq!(desk.send("\u{16}\u{3}\u{1}nonsense").0, 400);
    assert_eq!(desk.put("a.csv", "", ORDER), 201);
    desk.day_with(1);
}

#[test]
fn a_port_that_is_taken_is_a_problem_until_it_is_free() {
    let mut desk = Desk::start("");
    let (first, other) = (desk.port, TcpListener::bind("127.0.0.1:0").unwrap());
    desk.port = other.local_addr().unwrap().port();
    configure(&desk.depot, desk.port, "");
    desk.daemon.says("the desk is off");
    assert!(TcpStream::connect(("127.0.0.1", first)).is_err());
    drop(other);
    until(|| TcpStream::connect(("127.0.0.1", desk.port)).is_ok());
    until(|| !desk.status()["problems"].to_string().contains("desk"));
}
