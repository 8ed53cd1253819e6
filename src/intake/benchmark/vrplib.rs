//! VRPLIB: `KEY : value` lines, and sections with one line for each node or vehicle.
//! Whatever is not taken out of the file by name is refused by name.

use std::collections::BTreeMap;

use super::benchmark_day::{BenchmarkDay, plain_fleet};
use super::line::Line;
use crate::intake::fault::Fault;
use crate::model::{Load, Money, Order, Quantity, Vehicle, VehicleSpec};
use crate::travel::Rounding;

const KINDS: [&str; 14] = [
    "CVRP", "DCVRP", "VRP", "VRPTW", "CVRPTW", "HFVRP", "HVRP", "HFVRPTW", "MTVRP", "MTVRPTW", "MTVRPTWR", "SDVRPTW",
    "VRPSPD", "VRPSPDTW",
];

/// A key's line, cut down to its value, and a section's lines.
struct Entry<'a> {
    head: Line<'a>,
    rows: Vec<Line<'a>>,
}

struct Entries<'a> {
    file: &'a str,
    by_key: BTreeMap<String, Entry<'a>>,
}

pub(super) fn read(file: &str, lines: &[Line], rounding: Rounding) -> Result<BenchmarkDay, Fault> {
    let mut entries = Entries::split(file, lines)?;
    entries.by_key.retain(|key, _| key != "NAME" && key != "COMMENT");
    entries.only("TYPE", &KINDS)?;
    entries.only("EDGE_WEIGHT_TYPE", &["EUC_2D"])?;
    entries.only("NODE_COORD_TYPE", &["TWOD_COORDS"])?;
    if let Some(depots) = entries.by_key.remove("DEPOT_SECTION")
        && let Some(other) = depots.rows.iter().find(|line| !matches!(line.text, "1" | "-1"))
    {
        return Err(other.fault("DEPOT_SECTION: a depot other than node 1 is not supported"));
    }
    let mut nodes = read_nodes(&mut entries, rounding)?;
    let fleet = read_fleet(&mut entries, &mut nodes, rounding)?;
    match entries.by_key.iter().min_by_key(|(_, entry)| entry.head.number) {
        Some((key, entry)) => Err(entry.head.fault(format!("{key} is not supported"))),
        None => Ok(BenchmarkDay { nodes, fleet }),
    }
}

fn read_nodes(entries: &mut Entries, rounding: Rounding) -> Result<Vec<Order>, Fault> {
    let size = entries.count("DIMENSION")?.ok_or_else(|| entries.missing("DIMENSION"))?;
    let places = entries.section("NODE_COORD_SECTION", size, |line, [x, y]| line.place(x, y))?;
    if places.is_empty() {
        return Err(entries.missing("NODE_COORD_SECTION"));
    }
    let mut nodes: Vec<Order> =
        places.into_iter().enumerate().map(|(number, place)| BenchmarkDay::node(number, place)).collect();
    let load = |line: &Line, [units]: [f64; 1]| line.load(units);
    let time = |line: &Line, [value]: [f64; 1]| line.time(value, rounding);
    for key in ["DEMAND_SECTION", "LINEHAUL_SECTION"] {
        fill(&mut nodes, entries.section(key, size, load)?, |node, load| node.deliver += load);
    }
    fill(&mut nodes, entries.section("BACKHAUL_SECTION", size, load)?, |node, load| node.collect = load);
    fill(&mut nodes, entries.section("RELEASE_TIME_SECTION", size, time)?, |node, ready| node.terms.ready = ready);
    let windows =
        entries.section("TIME_WINDOW_SECTION", size, |line, [opens, closes]| line.window(opens, closes, rounding))?;
    fill(&mut nodes, windows, |node, window| node.terms.windows = vec![window]);
    // One service time for all leaves out the depot.
    fill(&mut nodes[1..], entries.for_all("SERVICE_TIME", size, time)?, |node, time| {
        node.service_minutes = time.minutes()
    });
    fill(&mut nodes, entries.section("SERVICE_TIME_SECTION", size, time)?, |node, time| {
        node.service_minutes = time.minutes()
    });
    Ok(nodes)
}

fn read_fleet(entries: &mut Entries, nodes: &mut [Order], rounding: Rounding) -> Result<Vec<Vehicle>, Fault> {
    let size = entries.count("VEHICLES")?.unwrap_or(nodes.len());
    let mut fleet = plain_fleet(size, Quantity::UNLIMITED, rounding);
    // Nothing else limits distance and waiting is impossible, so the classic DISTANCE is a limit on the duty.
    if let Some(limit) = entries.by_key.get("DISTANCE").filter(|_| !nodes[0].terms.windows.is_empty()) {
        return Err(limit.head.fault("DISTANCE together with time windows is not supported"));
    }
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
        read_access(&entry, &fleet, nodes)?;
    }
    Ok(fleet)
}

fn read_access(entry: &Entry, fleet: &[Vehicle], nodes: &mut [Order]) -> Result<(), Fault> {
    for ((line, clients), vehicle) in entry.numbered_rows(fleet.len())?.into_iter().zip(fleet) {
        for client in clients {
            let node = nodes
                .get_mut(line.count(client)? - 1)
                .ok_or_else(|| line.fault(format!("there is no node {client}")))?;
            node.terms.vehicle_types.push(vehicle.type_name.clone());
        }
    }
    match nodes.iter().skip(1).position(|node| node.terms.vehicle_types.is_empty()) {
        Some(index) => Err(entry.head.fault(format!("no vehicle may visit node {}", index + 2))),
        None => Ok(()),
    }
}

fn fill<Target, Value>(targets: &mut [Target], values: Vec<Value>, set: impl Fn(&mut Target, Value)) {
    targets.iter_mut().zip(values).for_each(|(target, value)| set(target, value));
}

impl<'a> Entries<'a> {
    fn split(file: &'a str, lines: &[Line<'a>]) -> Result<Self, Fault> {
        let mut by_key = BTreeMap::new();
        let lines = &lines[..lines.iter().position(|line| line.text == "EOF").unwrap_or(lines.len())];
        for block in lines.chunk_by(|_, next| !next.text.starts_with(char::is_alphabetic)) {
            let (key, value) = block[0].text.split_once(':').unwrap_or((block[0].text, ""));
            let key = key.trim().to_uppercase();
            if !key.starts_with(char::is_alphabetic) || !key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
                return Err(block[0].fault("this is neither a VRPLIB nor a Solomon file"));
            }
            if block.len() > 1 && !key.ends_with("_SECTION") {
                return Err(block[1].fault("this line belongs to no section"));
            }
            let entry = Entry { head: Line { text: value.trim(), ..block[0] }, rows: block[1..].to_vec() };
            if key != "COMMENT" && by_key.insert(key.clone(), entry).is_some() {
                return Err(block[0].fault(format!("{key} is given twice")));
            }
        }
        Ok(Self { file, by_key })
    }

    fn missing(&self, key: &str) -> Fault {
        Fault::in_file(self.file, format!("{key} is missing"))
    }

    fn only(&mut self, key: &str, supported: &[&str]) -> Result<(), Fault> {
        match self.by_key.remove(key) {
            Some(Entry { head, .. }) if !supported.contains(&head.text) => {
                Err(head.fault(format!("{key} {} is not supported", head.text)))
            }
            _ => Ok(()),
        }
    }

    fn count(&mut self, key: &str) -> Result<Option<usize>, Fault> {
        Ok(self.for_all(key, 1, |line, [value]| line.count(value))?.pop())
    }

    /// A key's one value, `size` times; nothing if the key is absent.
    fn for_all<T: Clone>(
        &mut self,
        key: &str,
        size: usize,
        read: impl Fn(&Line, [f64; 1]) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let Some(Entry { head, .. }) = self.by_key.remove(key) else { return Ok(Vec::new()) };
        let value = head.numbers()?.try_into().map_err(|_| head.fault(format!("{key} takes one number")))?;
        Ok(vec![read(&head, value)?; size])
    }

    /// A value for each of `size` rows; nothing if the section is absent.
    fn section<T, const WIDTH: usize>(
        &mut self,
        key: &str,
        size: usize,
        read: impl Fn(&Line, [f64; WIDTH]) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let Some(entry) = self.by_key.remove(key) else { return Ok(Vec::new()) };
        let row = |(line, values): (Line, Vec<f64>)| {
            read(&line, values.try_into().map_err(|_| line.fault(format!("{key} takes {} numbers a line", WIDTH + 1)))?)
        };
        entry.numbered_rows(size)?.into_iter().map(row).collect()
    }
}

impl<'a> Entry<'a> {
    /// The rows without their numbers, which must run from 1 to `size`.
    fn numbered_rows(&self, size: usize) -> Result<Vec<(Line<'a>, Vec<f64>)>, Fault> {
        if self.rows.len() != size {
            return Err(self.head.fault(format!("this section has {} lines, not {size}", self.rows.len())));
        }
        let row = |(line, expected): (&Line<'a>, u32)| match line.numbers()?.split_first() {
            Some((&number, values)) if number == f64::from(expected) => Ok((*line, values.to_vec())),
            _ => Err(line.fault(format!("expected this line to begin with {expected}"))),
        };
        self.rows.iter().zip(1..).map(row).collect()
    }
}
