//! Everything that one plan is made from.

use itertools::Itertools;

use super::depot::Depot;
use super::digest::Digest;
use super::edit::Edit;
use super::notice::Notice;
use super::order::Order;
use super::place::Point;
use super::plan::Unplanned;
use super::vehicle::Vehicle;

#[derive(Clone, Debug, PartialEq)]
pub struct Day {
    pub depot: Depot,
    /// Sorted by order number, so that the order of rows in a file cannot change a plan.
    pub orders: Vec<Order>,
    /// Orders that could not be read. Every plan lists them as unplanned.
    pub refused: Vec<Unplanned>,
    /// A depot's is sorted by name, for the same reason.
    pub fleet: Vec<Vehicle>,
    pub uncertainty: Option<Uncertainty>,
    /// The oldest first.
    pub edits: Vec<Edit>,
    /// About rows of routes files that are not used, or may not be meant.
    pub doubts: Vec<Notice>,
    pub warnings: Vec<String>,
}

impl Day {
    /// With no edits, and nothing to say. `orders` may come in any order.
    pub fn new(depot: Depot, mut orders: Vec<Order>, fleet: Vec<Vehicle>) -> Self {
        orders.sort_by(|a, b| a.id.cmp(&b.id));
        let (refused, edits, doubts, warnings) = Default::default();
        Self { depot, orders, refused, fleet, uncertainty: None, edits, doubts, warnings }
    }

    /// Other orders and vehicles, at the same depot and under the same conditions.
    pub fn with(&self, orders: Vec<Order>, fleet: Vec<Vehicle>) -> Self {
        Self { uncertainty: self.uncertainty, ..Self::new(self.depot.clone(), orders, fleet) }
    }

    /// Where each order lies, seen from the depot.
    pub fn points(&self) -> Vec<Point> {
        self.orders.iter().map(|order| order.place.seen_from(self.depot.place)).collect()
    }

    /// Changes with anything but the warnings.
    pub fn digest(&self) -> Digest {
        let spreads = self.uncertainty.iter().flat_map(|spreads| [spreads.service_spread, spreads.travel_spread]);
        let order = |order: &Order| format!("{} {}", order.id, order.full_digest());
        let refusal = |row: &Unplanned| [&row.order, &row.customer, &row.detail].iter().join("\n");
        let mut fields = self.depot.digest_fields();
        fields.extend([
            ("uncertainty", spreads.format(" ").to_string()),
            ("orders", Digest::of_texts(self.orders.iter().map(order)).to_string()),
            ("refused", Digest::of_texts(self.refused.iter().map(refusal)).to_string()),
            ("fleet", self.fleet.iter().map(Vehicle::digest).join(" ")),
            ("edits", self.edits.iter().map(Edit::in_full).join("\n")),
            ("doubts", self.doubts.iter().map(|doubt| &doubt.text).join("\n")),
        ]);
        Digest::of_fields(&fields)
    }

    pub fn position_of(&self, order: &str) -> Option<usize> {
        self.orders.binary_search_by(|other| other.id.as_str().cmp(order)).ok()
    }

    pub fn order(&self, number: &str) -> Option<&Order> {
        self.position_of(number).map(|position| &self.orders[position])
    }

    /// What to say of a name that is not in the fleet.
    pub fn lacks_vehicle(&self, name: &str) -> String {
        format!(
            "the fleet has no vehicle \"{name}\"; it has {}",
            super::some_of(self.fleet.iter().map(|vehicle| &vehicle.name))
        )
    }

    pub fn position_of_vehicle(&self, name: &str) -> Option<usize> {
        self.fleet.iter().position(|vehicle| vehicle.name == name)
    }

    pub fn has_available(&self, vehicle: &str) -> bool {
        self.fleet.iter().any(|own| own.name == vehicle && own.available)
    }
}

/// How much real times vary, each as standard deviation over mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Uncertainty {
    pub service_spread: f64,
    pub travel_spread: f64,
}
