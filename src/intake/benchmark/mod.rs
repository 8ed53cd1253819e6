//! Research instances as a [`Day`], so that they go through the search that a depot gets.

mod solomon;
mod vrplib;

use super::Fault;
use crate::model::{Day, Depot, Load, Order, Place, Quantity, Seconds, Vehicle, Window};
use crate::travel::Rounding;

const MOST_NODES: usize = 100_000;
/// Keeps every leg within the 32 bits of a table cell, even in thousandths.
const FURTHEST: f64 = 1e6;
const LARGEST: f64 = 1e9;

/// Whether a file looks like VRPLIB or Solomon's form, and not like a table.
pub fn is_benchmark(bytes: &[u8]) -> bool {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(2000)]);
    head.lines().any(|line| matches!(line.trim(), "VEHICLE" | "NODE_COORD_SECTION"))
}

/// Customer `i` of the file is order `i - 1`, and vehicle `k` is the fleet's `k - 1`.
pub fn read_benchmark(file: &str, bytes: &[u8], rounding: Rounding) -> Result<Day, Fault> {
    let text = super::text::decode(bytes, None).map_err(|cause| Fault::in_file(file, cause))?.text;
    let lines = text.lines().zip(1..).map(|(text, number)| Line { file, number, text: text.trim() });
    let lines: Vec<Line> = lines.filter(|line| !line.text.is_empty()).collect();
    let is_solomon = lines.iter().take(3).any(|line| line.text.eq_ignore_ascii_case("VEHICLE"));
    let instance =
        if is_solomon { solomon::read(file, &lines, rounding) } else { vrplib::read(file, &lines, rounding) }?;
    instance.into_day(file)
}

#[derive(Clone, Copy)]
struct Line<'a> {
    file: &'a str,
    number: usize,
    text: &'a str,
}

impl Line<'_> {
    fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::on_line(self.file, self.number, cause)
    }

    fn numbers(&self) -> Result<Vec<f64>, Fault> {
        let number = |word: &str| word.parse().ok().filter(|value: &f64| value.abs() <= LARGEST);
        let words = self.text.split_whitespace();
        words.map(|word| number(word).ok_or_else(|| self.fault(format!("\"{word}\" is not a usable number")))).collect()
    }

    fn amount(&self, value: f64) -> Result<f64, Fault> {
        if value < 0.0 { Err(self.fault(format!("{value} is negative"))) } else { Ok(value) }
    }

    fn count(&self, value: f64) -> Result<usize, Fault> {
        let fits = value.fract() == 0.0 && (1.0..=MOST_NODES as f64).contains(&value);
        fits.then_some(value as usize)
            .ok_or_else(|| self.fault(format!("{value} is not a whole number from 1 to {MOST_NODES}")))
    }

    fn place(&self, x: f64, y: f64) -> Result<Place, Fault> {
        let near = x.abs().max(y.abs()) <= FURTHEST;
        near.then_some(Place::Plane { x, y }).ok_or_else(|| self.fault(format!("a coordinate is beyond {FURTHEST}")))
    }

    fn time(&self, value: f64, rounding: Rounding) -> Result<Seconds, Fault> {
        Ok(Seconds(rounding.ticks(self.amount(value)?)))
    }

    fn window(&self, opens: f64, closes: f64, rounding: Rounding) -> Result<Window, Fault> {
        let window = Window { opens: self.time(opens, rounding)?, closes: self.time(closes, rounding)? };
        (opens <= closes).then_some(window).ok_or_else(|| self.fault("the window closes before it opens"))
    }

    fn load(&self, units: f64) -> Result<Load, Fault> {
        Ok(Load { units: Quantity::from_units(self.amount(units)?), ..Load::ZERO })
    }
}

/// The depot is the first node.
struct Instance {
    nodes: Vec<Order>,
    fleet: Vec<Vehicle>,
}

impl Instance {
    fn node(number: usize, place: Place) -> Order {
        Order::new(format!("{number:06}"), number.to_string(), place)
    }

    fn into_day(mut self, file: &str) -> Result<Day, Fault> {
        let depot = self.nodes.remove(0);
        let largest = self.fleet.iter().map(|vehicle| vehicle.spec.capacity.units).max().unwrap_or_default();
        if let Some(order) = self.nodes.iter().find(|order| order.deliver.max(order.collect).units > largest) {
            return Err(Fault::in_file(file, format!("customer {} needs more than any vehicle holds", order.customer)));
        }
        Ok(Day {
            depot: Depot {
                name: file.to_owned(),
                place: depot.place,
                zone: String::new(),
                hours: depot.terms.windows.first().copied().unwrap_or(Window::ALWAYS),
                load_time: Seconds::from_minutes(depot.service_minutes),
                unit: String::new(),
                minutes_per_unit: 0.0,
            },
            orders: self.nodes,
            refused: Vec::new(),
            fleet: self.fleet,
            uncertainty: None,
            warnings: Vec::new(),
        })
    }
}

/// Vehicles that make one trip and cost 1 for each unit of the file's distance.
fn plain_fleet(count: usize, capacity: Quantity, rounding: Rounding) -> Vec<Vehicle> {
    let spec = crate::model::VehicleSpec {
        max_trips: 1,
        distance_rate: crate::model::Rate::new(1.0 / rounding.scale()),
        ..crate::model::VehicleSpec::holding(capacity)
    };
    (1..=count).map(|number| Vehicle::new(number.to_string(), number.to_string(), spec.clone())).collect()
}
