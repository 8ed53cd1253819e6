//! What a benchmark file of either form comes to.

use crate::intake::fault::Fault;
use crate::model::{Day, Depot, Order, Place, Quantity, Seconds, Vehicle, Window};
use crate::travel::Rounding;

/// The depot is the first node.
pub(super) struct BenchmarkDay {
    pub(super) nodes: Vec<Order>,
    pub(super) fleet: Vec<Vehicle>,
}

impl BenchmarkDay {
    pub(super) fn node(number: usize, place: Place) -> Order {
        Order::new(format!("{number:06}"), number.to_string(), place)
    }

    pub(super) fn into_day(mut self, file: &str) -> Result<Day, Fault> {
        let depot = self.nodes.remove(0);
        let largest = self.fleet.iter().map(|vehicle| vehicle.spec.capacity.units()).max().unwrap_or_default();
        if let Some(order) = self.nodes.iter().find(|order| order.deliver.max(order.collect).units() > largest) {
            return Err(Fault::in_file(file, format!("customer {} needs more than any vehicle holds", order.customer)));
        }
        let depot = Depot {
            name: file.to_owned(),
            place: depot.place,
            zone: String::new(),
            hours: depot.terms.windows.first().copied().unwrap_or(Window::ALWAYS),
            load_time: Seconds::from_minutes(depot.service_minutes),
            unit: String::new(),
            minutes_per_unit: 0.0,
        };
        Ok(Day { orders: self.nodes, ..Day::new(depot, Vec::new(), self.fleet) })
    }
}

/// Vehicles that make one trip and cost 1 for each unit of the file's distance.
pub(super) fn plain_fleet(count: usize, capacity: Quantity, rounding: Rounding) -> Vec<Vehicle> {
    let spec = crate::model::VehicleSpec {
        max_trips: 1,
        distance_rate: crate::model::Rate::new(1.0 / rounding.scale()),
        ..crate::model::VehicleSpec::holding(capacity)
    };
    (1..=count).map(|number| Vehicle::new(number.to_string(), number.to_string(), spec.clone())).collect()
}
