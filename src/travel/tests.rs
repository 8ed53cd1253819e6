//! The sources together, with a stand-in for OSRM.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use serde_json::{Value, json};

use super::map::tests::pbf::place;
use super::map::tests::{block, source};
use super::*;
use crate::model::{Metres, Seconds};

/// The x of each source and destination, in hundreds of metres.
type Request = (Vec<i64>, Vec<i64>);

/// A leg is 1000 m for each step of x eastwards and 2000 m westwards, and nothing leads to x = 3.
fn table((sources, destinations): &Request) -> Value {
    let metres = |from: i64, to: i64| (to != 3).then_some((1000 * (to - from)).max(2000 * (from - to)));
    let rows = sources.iter().map(|&from| destinations.iter().map(|&to| metres(from, to)).collect_vec()).collect_vec();
    let roads =
        |places: &[i64]| places.iter().map(|&x| json!({ "distance": if x == 4 { 5000 } else { 9 } })).collect_vec();
    json!({ "code": "Ok", "distances": rows, "durations": rows, "sources": roads(sources), "destinations": roads(destinations) })
}

/// It is told how many requests came before, and gives a status and a body, or keeps silent.
type Answer = fn(usize, &Request) -> Option<(u16, Value)>;

fn serve(answer: Answer) -> (String, Arc<Mutex<Vec<Request>>>) {
    let (listener, log) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::<Mutex<Vec<Request>>>::default());
    let (url, seen) = (format!("http://{}/", listener.local_addr().unwrap()), Arc::clone(&log));
    std::thread::spawn(move || {
        let mut kept_waiting = Vec::new();
        for mut stream in listener.incoming().flatten() {
            let head =
                BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).join(" ");
            let (points, query) = head.strip_prefix("GET /table/v1/driving/").unwrap().split_once('?').unwrap();
            let x = |point: &str| {
                (point.split(',').next().unwrap().parse::<f64>().unwrap() / place(1.0, 0.0).pair()[1]).round()
            };
            let mut sources = points.split(';').map(|point| x(point) as i64).collect_vec();
            let destinations = sources.split_off(query.split('&').next().unwrap().split(';').count());
            let request = (sources, destinations);
            let reply = answer(seen.lock().unwrap().len(), &request).map(|(status, body)| (status, body.to_string()));
            seen.lock().unwrap().push(request);
            match reply {
                Some((status, body)) => {
                    _ = write!(
                        stream,
                        "HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
                        body.len()
                    )
                }
                None => kept_waiting.push(stream),
            }
        }
    });
    (url, log)
}

fn roads(osrm: Option<String>, map: Option<&std::path::Path>) -> Arc<Roads> {
    let map = map.map(source);
    let provider = Arc::new(RoadProvider::new(Sources { osrm, map }));
    Arc::new(Roads { provider, ..Estimate::Road { detour: 1.5, speed_kmh: 40.0 }.into() })
}

/// Among the places with x from 0 to `last`.
fn travel(roads: &Arc<Roads>, last: u8, patience: Patience) -> Travel {
    Travel::among(
        place(0.0, 0.0),
        (1..=last).map(|x| place(x.into(), 0.0)).map(|at| ("C", at, at)),
        &[],
        roads,
        patience,
    )
}

fn metres(travel: &Travel, from: u8, to: u8) -> i64 {
    let [from, to] = [from, to].map(|x| travel.site(&x.to_string(), place(x.into(), 0.0)));
    travel.leg(from, to).distance.0
}

#[test]
fn the_server_is_asked_in_tiles_and_only_about_what_is_new() {
    let (url, log) = serve(|_, request| Some((200, table(request))));
    let roads = roads(Some(url), None);
    let first = travel(&roads, 149, &|| true);
    assert_eq!([metres(&first, 1, 140), metres(&first, 140, 1)], [139_000, 278_000]);
    assert_eq!(metres(&travel(&roads, 150, &|| true), 150, 149), 2000);
    assert!(travel(&roads, 150, &|| false).warnings.iter().all(|warning| !warning.contains("server")));
    let sizes = log.lock().unwrap().iter().map(|(from, to)| from.len() * to.len()).collect_vec();
    assert_eq!((sizes.iter().sum::<usize>(), sizes.iter().max()), (151 * 151, Some(&10_000)));
}

#[test]
fn a_null_entry_and_a_place_off_the_servers_map_are_estimated() {
    let travel = travel(&roads(Some(serve(|_, request| Some((200, table(request)))).0), None), 4, &|| true);
    assert_eq!([metres(&travel, 3, 1), metres(&travel, 1, 3), metres(&travel, 4, 2)], [4000, 300, 300]);
    assert_eq!(travel.warnings, ["C is 5.0 km from the nearest road, so its legs are estimated; check its place"]);
}

#[test]
fn a_busy_server_a_small_limit_and_one_bad_place_cost_no_other_leg() {
    let (url, _) = serve(|earlier, request| match request {
        _ if earlier < 2 => Some((503, json!({}))),
        (from, to) if from.len() * to.len() > 25 => Some((400, json!({ "code": "TooBig" }))),
        (from, to) if from.contains(&7) || to.contains(&7) => Some((400, json!({ "code": "NoSegment" }))),
        _ => Some((200, table(request))),
    });
    let travel = travel(&roads(Some(url), None), 12, &|| true);
    assert_eq!([metres(&travel, 6, 8), metres(&travel, 12, 1), metres(&travel, 6, 7)], [2000, 22_000, 150]);
}

#[test]
fn while_the_server_fails_the_map_takes_over() {
    let file = tempfile::NamedTempFile::new().unwrap();
    block("hgv=no", "").write(file.path());
    let failures: [(Answer, _); 4] = [
        (|_, _| Some((500, json!({}))), "500"),
        (|_, _| Some((200, json!("hello"))), "not a table"),
        (|_, _| Some((200, json!({ "code": "Ok" }))), "lacks distances"),
        (|_, _| None, "timeout"),
    ];
    for (answer, cause) in failures {
        let travel = travel(&roads(Some(serve(answer).0), Some(file.path())), 4, &|| true);
        assert_eq!(metres(&travel, 0, 4), 1200);
        assert!(travel.warnings[0].contains(cause) && travel.uses_openstreetmap(), "{:?}", travel.warnings);
    }
}

#[test]
fn a_server_that_starts_late_is_asked_until_it_answers_and_that_is_news() {
    static IS_UP: AtomicBool = AtomicBool::new(false);
    let (url, _) = serve(|_, request| Some(if IS_UP.load(SeqCst) { (200, table(request)) } else { (503, json!({})) }));
    let roads = roads(Some(url.replace("//", "//depot:hunter2@")), None);
    let early = travel(&roads, 2, &|| true);
    let told = format!("{:?} {:?}", early.warnings, roads.provider.failures());
    assert_eq!(
        (metres(&early, 0, 2), told.matches("503").count(), told.contains("hunter2")),
        (300, 2, false),
        "{told}"
    );
    assert!(!roads.provider.take_news());
    IS_UP.store(true, SeqCst);
    while !roads.provider.take_news() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert_eq!((metres(&travel(&roads, 2, &|| false), 0, 2), roads.provider.failures()), (2000, Vec::new()));
}

#[test]
fn forgotten_legs_are_asked_for_again_and_a_negative_one_is_unknown() {
    let (url, _) = serve(|earlier, request| {
        let mut table = table(request);
        table["distances"][0][1] = json!(if earlier == 0 { -1 } else { 1234 });
        Some((200, table))
    });
    let roads = roads(Some(url), None);
    let first_leg = || metres(&travel(&roads, 2, &|| true), 0, 1);
    assert_eq!([first_leg(), first_leg()], [150, 150]);
    roads.provider.forget_legs();
    assert_eq!(first_leg(), 1234);
}

#[test]
fn a_customer_behind_a_limit_is_reported_as_cut_off() {
    let mut map = block("", "");
    map.node(10, place(5.0, 0.0), "");
    map.node(11, place(20.0, 0.0), "");
    map.way(110, &[6, 10], "highway=residential maxweight=3.5");
    map.way(111, &[10, 11], "highway=residential");
    let file = tempfile::NamedTempFile::new().unwrap();
    map.write(file.path());
    let farm = [("Farm", place(15.0, 0.0), place(15.0, 0.0))];
    let travel = Travel::among(place(0.0, 0.0), farm.into_iter(), &[], &roads(None, Some(file.path())), &|| true);
    assert_eq!(metres(&travel, 0, 15), 2250);
    assert!(
        ["Farm is cut off", "maxweight=3.5"].iter().all(|words| travel.warnings[0].contains(words)),
        "{:?}",
        travel.warnings
    );
}

#[test]
fn until_the_map_is_ready_or_if_it_is_damaged_legs_are_estimated() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("map.osm.pbf");
    // Opening a pipe takes until someone writes to it.
    rustix::fs::mkfifoat(rustix::fs::CWD, &path, rustix::fs::Mode::RWXU).unwrap();
    let roads = roads(None, Some(&path));
    let hasty = travel(&roads, 4, &|| false);
    assert!(metres(&hasty, 0, 4) == 600 && hasty.warnings[0].contains("still being prepared"));
    std::fs::write(&path, "no map").unwrap();
    let patient = travel(&roads, 4, &|| true);
    assert!(patient.falls_back(patient.depot, patient.site("C", place(1.0, 0.0))) && !patient.uses_openstreetmap());
    assert!(patient.warnings[0].contains("did not give every leg") && !patient.warnings[0].contains("still"));
}

#[test]
fn the_matrix_comes_before_the_map() {
    let file = tempfile::NamedTempFile::new().unwrap();
    block("", "").write(file.path());
    let mut matrix = Matrix::default();
    matrix.insert("1", "4", Leg { distance: Metres(77), time: Seconds(7) });
    let roads = Roads { matrix: Some(Arc::new(matrix)), ..Roads::clone(&roads(None, Some(file.path()))) };
    let travel = travel(&Arc::new(roads), 4, &|| true);
    assert_eq!([metres(&travel, 1, 4), metres(&travel, 4, 1)], [77, 300]);
}

#[test]
fn an_https_server_is_greeted_with_a_tls_handshake() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("https://{}/", listener.local_addr().unwrap());
    let (post, first_bytes) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let mut bytes = [0; 2];
            let _ = stream.read_exact(&mut bytes).map(|()| post.send(bytes));
        }
    });
    assert!(travel(&roads(Some(url), None), 1, &|| true).warnings[0].contains("did not give every leg"));
    assert_eq!(first_bytes.try_recv(), Ok([0x16, 0x03]));
}
