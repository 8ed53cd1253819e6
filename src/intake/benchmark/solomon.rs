//! Solomon's text form: a fleet line, then one line for each node.

use super::benchmark_day::{BenchmarkDay, plain_fleet};
use super::line::Line;
use crate::intake::fault::Fault;
use crate::travel::Rounding;

pub(super) fn read(file: &str, lines: &[Line], rounding: Rounding) -> Result<BenchmarkDay, Fault> {
    let is_heading =
        |line: &&Line| ["VEHICLE", "NUMBER", "CUST"].iter().any(|word| line.text.to_uppercase().starts_with(word));
    let mut data = lines.iter().skip_while(|line| !is_heading(line)).filter(|line| !is_heading(line));
    let line =
        data.next().ok_or_else(|| Fault::in_file(file, "the number and capacity of the vehicles are missing"))?;
    let [count, capacity] = line.numbers()?[..] else {
        return Err(line.fault("expected the number of vehicles and their capacity"));
    };
    let fleet = plain_fleet(line.count(count)?, line.load(capacity)?.units(), rounding);
    let mut nodes = Vec::new();
    for line in data {
        let [number, x, y, demand, opens, closes, service] = line.numbers()?[..] else {
            return Err(line.fault("expected number, x, y, demand, ready time, due date and service time"));
        };
        if number != nodes.len() as f64 {
            return Err(line.fault(format!("expected customer {}", nodes.len())));
        }
        let mut node = BenchmarkDay::node(nodes.len(), line.place(x, y)?);
        node.deliver = line.load(demand)?;
        node.terms.windows = vec![line.window(opens, closes, rounding)?];
        node.service_minutes = line.time(service, rounding)?.minutes();
        nodes.push(node);
    }
    if nodes.is_empty() {
        Err(Fault::in_file(file, "there is no depot line"))
    } else {
        Ok(BenchmarkDay { nodes, depots: 1, fleet, lengths: None })
    }
}
