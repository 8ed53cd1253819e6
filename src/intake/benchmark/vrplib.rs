//! VRPLIB: `KEY : value` lines, and sections with one line for each node or vehicle.
//! Whatever is not taken out of the file by name is refused by name.

use itertools::{Itertools, iproduct};

use super::benchmark_day::{BenchmarkDay, name_of, plain_fleet};
use super::entries::{Entries, Entry};
use super::line::{FURTHEST, Line};
use crate::intake::fault::Fault;
use crate::model::{Load, Money, Order, Place, Quantity, Vehicle, VehicleSpec};
use crate::travel::Rounding;

const KINDS: [&str; 17] = [
    "CVRP", "DCVRP", "VRP", "VRPTW", "CVRPTW", "HFVRP", "HVRP", "HFVRPTW", "MTVRP", "MTVRPTW", "MTVRPTWR", "SDVRPTW",
    "VRPSPD", "VRPSPDTW", "ACVRP", "MDVRP", "MDVRPTW",
];

/// Each with whether it lists the leg from one node to another.
type Format = (&'static str, fn(usize, usize) -> bool);
const FORMATS: [Format; 5] = [
    ("FULL_MATRIX", |_, _| true),
    ("LOWER_ROW", |from, to| to < from),
    ("LOWER_DIAG_ROW", |from, to| to <= from),
    ("UPPER_ROW", |from, to| to > from),
    ("UPPER_DIAG_ROW", |from, to| to >= from),
];
const MOST_NODES_OF_A_MATRIX: usize = 3000;

pub(super) fn read(file: &str, lines: &[Line], rounding: Rounding) -> Result<BenchmarkDay, Fault> {
    let mut entries = Entries::split(file, lines)?;
    entries.by_key.retain(|key, _| key != "NAME" && key != "COMMENT");
    entries.only("TYPE", &KINDS)?;
    let is_explicit = entries.by_key.get("EDGE_WEIGHT_TYPE").is_some_and(|entry| entry.head.text == "EXPLICIT");
    entries.only("EDGE_WEIGHT_TYPE", &["EUC_2D", "EXPLICIT"])?;
    entries.only("NODE_COORD_TYPE", &["TWOD_COORDS", "NO_COORDS"])?;
    let size = entries.count("DIMENSION")?.ok_or_else(|| entries.missing("DIMENSION"))?;
    let depots = count_depots(&mut entries, size)?;
    let lengths = is_explicit.then(|| read_lengths(&mut entries, size)).transpose()?;
    let mut nodes = read_places(&mut entries, size, is_explicit)?;
    read_demands(&mut entries, &mut nodes, depots, rounding)?;
    let fleet = read_fleet(&mut entries, &mut nodes, depots, rounding)?;
    match entries.by_key.iter().min_by_key(|(_, entry)| entry.head.number) {
        Some((key, entry)) => Err(entry.head.fault(format!("{key} is not supported"))),
        None => Ok(BenchmarkDay { nodes, depots, fleet, lengths }),
    }
}

fn count_depots(entries: &mut Entries, size: usize) -> Result<usize, Fault> {
    let rows = entries.by_key.remove("DEPOT_SECTION").map(|entry| entry.rows).unwrap_or_default();
    let listed = rows.iter().filter(|line| line.text != "-1").collect_vec();
    match listed.iter().zip(1..).find(|&(line, node): &(_, usize)| line.text != node.to_string() || node > size) {
        Some((line, _)) => Err(line.fault("DEPOT_SECTION: the depots must be the first nodes, in their order")),
        None => Ok(listed.len().max(1)),
    }
}

/// Row by row. A format that lists half of them is symmetric.
fn read_lengths(entries: &mut Entries, size: usize) -> Result<Vec<f64>, Fault> {
    let named = entries.by_key.get("EDGE_WEIGHT_FORMAT").map(|entry| entry.head.text);
    let (format, is_listed) = FORMATS.into_iter().find(|format| Some(format.0) == named).unwrap_or(FORMATS[0]);
    entries.only("EDGE_WEIGHT_FORMAT", &[format])?;
    let Entry { head, rows } =
        entries.by_key.remove("EDGE_WEIGHT_SECTION").ok_or_else(|| entries.missing("EDGE_WEIGHT_SECTION"))?;
    if size > MOST_NODES_OF_A_MATRIX {
        return Err(head.fault(format!("a matrix may have at most {MOST_NODES_OF_A_MATRIX} nodes")));
    }
    let mut listed = Vec::new();
    for line in &rows {
        let numbers = line.numbers()?;
        if let Some(odd) = numbers.iter().find(|length| !(0.0..=FURTHEST).contains(*length)) {
            return Err(line.fault(format!("{odd} is not a length from 0 to {FURTHEST}")));
        }
        listed.extend(numbers);
    }
    let legs = || iproduct!(0..size, 0..size).filter(|&(from, to)| is_listed(from, to));
    if listed.len() != legs().count() {
        return Err(head.fault(format!("this section has {} numbers, not {}", listed.len(), legs().count())));
    }
    let mut lengths = vec![0.0; size * size];
    for ((from, to), length) in legs().zip(listed) {
        lengths[from * size + to] = length;
        if !is_listed(to, from) {
            lengths[to * size + from] = length;
        }
    }
    Ok(lengths)
}

fn read_places(entries: &mut Entries, size: usize, has_matrix: bool) -> Result<Vec<Order>, Fault> {
    let mut places = entries.section("NODE_COORD_SECTION", size, |line, [x, y]| line.place(x, y))?;
    if places.is_empty() && !has_matrix {
        return Err(entries.missing("NODE_COORD_SECTION"));
    }
    places.resize(size, Place::Plane { x: 0.0, y: 0.0 });
    Ok(places.into_iter().enumerate().map(|(number, place)| BenchmarkDay::node(number, place)).collect())
}

fn read_demands(entries: &mut Entries, nodes: &mut [Order], depots: usize, rounding: Rounding) -> Result<(), Fault> {
    let size = nodes.len();
    let load = |line: &Line, [units]: [f64; 1]| line.load(units);
    let time = |line: &Line, [value]: [f64; 1]| line.time(value, rounding);
    for key in ["DEMAND_SECTION", "LINEHAUL_SECTION"] {
        fill(nodes, entries.section(key, size, load)?, |node, load| node.deliver += load);
    }
    fill(nodes, entries.section("BACKHAUL_SECTION", size, load)?, |node, load| node.collect = load);
    fill(nodes, entries.section("RELEASE_TIME_SECTION", size, time)?, |node, ready| node.terms.ready = ready);
    let windows =
        entries.section("TIME_WINDOW_SECTION", size, |line, [opens, closes]| line.window(opens, closes, rounding))?;
    fill(nodes, windows, |node, window| node.terms.windows = vec![window]);
    // One service time for all leaves out the depots.
    fill(&mut nodes[depots..], entries.for_all("SERVICE_TIME", size, time)?, |node, time| {
        node.service_minutes = time.minutes()
    });
    fill(nodes, entries.section("SERVICE_TIME_SECTION", size, time)?, |node, time| {
        node.service_minutes = time.minutes()
    });
    Ok(())
}

fn read_fleet(
    entries: &mut Entries,
    nodes: &mut [Order],
    depots: usize,
    rounding: Rounding,
) -> Result<Vec<Vehicle>, Fault> {
    let size = entries.count("VEHICLES")?.unwrap_or(nodes.len());
    let mut fleet = plain_fleet(size, Quantity::UNLIMITED, rounding);
    // Nothing else limits distance and waiting is impossible, so the classic DISTANCE is a limit on the duty.
    if let Some(limit) = entries.by_key.get("DISTANCE").filter(|_| !nodes[0].terms.windows.is_empty()) {
        return Err(limit.head.fault("DISTANCE together with time windows is not supported"));
    }
    read_depots(entries, &mut fleet, depots)?;
    type Setter = fn(&mut VehicleSpec, f64, Rounding);
    let limit_duty: Setter = |spec, value, rounding| spec.normal_duty.0 = spec.normal_duty.0.min(rounding.ticks(value));
    let setters: [(&str, Setter); 7] = [
        ("CAPACITY", |spec, value, _| spec.capacity = Load::new(Quantity::from_units(value), spec.capacity.weight())),
        ("DISTANCE", limit_duty),
        ("VEHICLES_MAX_DURATION", limit_duty),
        ("VEHICLES_FIXED_COST", |spec, value, _| spec.fixed_cost = Money(value)),
        ("VEHICLES_UNIT_DISTANCE_COST", |spec, value, _| spec.distance_rate.each *= value),
        ("VEHICLES_RELOAD_DEPOT", |spec, _, _| spec.max_trips = usize::MAX),
        ("VEHICLES_MAX_RELOADS", |spec, value, _| spec.max_trips = spec.max_trips.min(1 + value as usize)),
    ];
    for (key, set) in setters {
        let amount = |line: &Line, [value]: [f64; 1]| line.amount(value);
        for values in [entries.for_all(key, size, amount)?, entries.section(&format!("{key}_SECTION"), size, amount)?] {
            fill(&mut fleet, values, |vehicle, value| set(&mut vehicle.spec, value, rounding));
        }
    }
    if let Some(entry) = entries.by_key.remove("VEHICLES_ALLOWED_CLIENTS_SECTION") {
        read_access(&entry, &fleet, nodes, depots)?;
    }
    Ok(fleet)
}

fn read_depots(entries: &mut Entries, fleet: &mut [Vehicle], depots: usize) -> Result<(), Fault> {
    let depot = |line: &Line, [node]: [f64; 1]| match line.count(node)? {
        node if node <= depots => Ok(name_of(node - 1)),
        node => Err(line.fault(format!("node {node} is no depot"))),
    };
    let own = entries.section("VEHICLES_DEPOT_SECTION", fleet.len(), depot)?;
    if depots > 1 {
        if own.is_empty() {
            return Err(entries.missing("VEHICLES_DEPOT_SECTION"));
        } else if let Some((key, entry)) = entries.by_key.iter().find(|(key, _)| key.contains("RELOAD")) {
            return Err(entry.head.fault(format!("{key} is not supported with several depots")));
        }
    }
    fill(fleet, own, |vehicle, depot| vehicle.spec.depot = depot);
    Ok(())
}

fn read_access(entry: &Entry, fleet: &[Vehicle], nodes: &mut [Order], depots: usize) -> Result<(), Fault> {
    for ((line, clients), vehicle) in entry.numbered_rows(fleet.len())?.into_iter().zip(fleet) {
        for client in clients {
            let node = nodes
                .get_mut(line.count(client)? - 1)
                .ok_or_else(|| line.fault(format!("there is no node {client}")))?;
            node.terms.vehicle_types.push(vehicle.type_name.clone());
        }
    }
    match nodes.iter().skip(depots).position(|node| node.terms.vehicle_types.is_empty()) {
        Some(index) => Err(entry.head.fault(format!("no vehicle may visit node {}", index + depots + 1))),
        None => Ok(()),
    }
}

fn fill<Target, Value>(targets: &mut [Target], values: Vec<Value>, set: impl Fn(&mut Target, Value)) {
    targets.iter_mut().zip(values).for_each(|(target, value)| set(target, value));
}
