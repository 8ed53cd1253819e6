//! What a benchmark file of either form comes to.

use std::sync::Arc;

use itertools::Itertools;

use crate::intake::fault::Fault;
use crate::model::{Base, Day, Depot, MAIN_DEPOT, Metres, Order, Place, Quantity, Seconds, Vehicle, Window};
use crate::travel::{Estimate, Leg, Matrix, Roads, Rounding};

pub struct Benchmark {
    pub day: Day,
    pub roads: Arc<Roads>,
}

pub(super) struct BenchmarkDay {
    /// The depots come first.
    pub(super) nodes: Vec<Order>,
    pub(super) depots: usize,
    pub(super) fleet: Vec<Vehicle>,
    /// Row by row, if the file gives them.
    pub(super) lengths: Option<Vec<f64>>,
}

impl BenchmarkDay {
    pub(super) fn node(number: usize, place: Place) -> Order {
        Order::new(format!("{number:06}"), name_of(number), place)
    }

    pub(super) fn finish(mut self, file: &str, rounding: Rounding) -> Result<Benchmark, Fault> {
        let roads =
            Arc::new(Roads { matrix: self.matrix(rounding).map(Arc::new), ..Estimate::Benchmark(rounding).into() });
        let orders = self.nodes.split_off(self.depots);
        let largest = self.fleet.iter().map(|vehicle| vehicle.spec.capacity.units()).max().unwrap_or_default();
        if let Some(order) = orders.iter().find(|order| order.deliver.max(order.collect).units() > largest) {
            return Err(Fault::in_file(file, format!("customer {} needs more than any vehicle holds", order.customer)));
        }
        let base = |node: &Order| Base {
            id: node.customer.clone(),
            is_depot: true,
            place: node.place,
            zone: String::new(),
            hours: node.terms.windows.first().copied().unwrap_or(Window::ALWAYS),
            load_time: Seconds::from_minutes(node.service_minutes),
            docks: None,
        };
        let (Base { place, hours, load_time, .. }, others) = (base(&self.nodes[0]), self.nodes[1..].iter().map(base));
        let depot = Depot { name: file.to_owned(), hours, load_time, others: others.collect(), ..Depot::at(place) };
        Ok(Benchmark { day: Day { orders, ..Day::new(depot, Vec::new(), self.fleet) }, roads })
    }

    fn matrix(&self, rounding: Rounding) -> Option<Matrix> {
        let mut matrix = Matrix::default();
        for ((from, to), &length) in self.nodes.iter().cartesian_product(&self.nodes).zip(self.lengths.as_ref()?) {
            let ticks = rounding.ticks(length);
            matrix.insert(&from.customer, &to.customer, Leg { distance: Metres(ticks), time: Seconds(ticks) });
        }
        Some(matrix)
    }
}

/// Of a depot or a customer, counted from 0.
pub(super) fn name_of(node: usize) -> String {
    if node == 0 { MAIN_DEPOT.to_owned() } else { node.to_string() }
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
