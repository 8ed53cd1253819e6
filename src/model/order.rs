//! What one customer gets and hands back.

use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use super::{Load, Place, Quantity, Rate, Seconds, Window};

/// An order with every default filled in.
#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    pub id: String,
    pub customer: String,
    pub contact: Contact,
    pub place: Place,
    pub zone: String,
    /// The goods by product. Their quantities add up to `deliver`.
    pub lines: Vec<ProductLine>,
    pub deliver: Load,
    pub collect: Load,
    pub terms: Terms,
    pub max_late: Seconds,
    pub late_rate: Rate<Seconds>,
    /// Time at the stop before any unit is handled, in minutes: only the whole service is rounded.
    pub service_minutes: f64,
}

/// What the driver's card says about a customer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Contact {
    pub name: String,
    pub address: String,
    pub phone: String,
    pub notes: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ProductLine {
    pub product: String,
    pub quantity: Quantity,
}

/// When and by whom an order may be served. A customer's orders on equal terms share a stop.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Terms {
    /// When service may start, sorted and apart. Empty: depot hours.
    pub windows: Vec<Window>,
    pub ready: Seconds,
    /// Sorted. Empty: any type.
    pub vehicle_types: Vec<String>,
    pub vehicle: Option<String>,
    pub priority: i32,
}

impl Order {
    /// An order for nothing yet, at any time and by any vehicle.
    pub fn new(id: String, customer: String, place: Place) -> Self {
        Self {
            id,
            customer,
            contact: Contact::default(),
            place,
            zone: String::new(),
            lines: Vec::new(),
            deliver: Load::ZERO,
            collect: Load::ZERO,
            terms: Terms::default(),
            max_late: Seconds::ZERO,
            late_rate: Rate::default(),
            service_minutes: 0.0,
        }
    }

    /// Changes with anything that bears on routes or loading.
    pub fn digest(&self) -> u64 {
        let [a, b] = self.place.pair();
        let mut hasher = rustc_hash::FxHasher::default();
        (&self.customer, &self.zone, &self.lines, self.deliver, self.collect, &self.terms, self.max_late)
            .hash(&mut hasher);
        [a, b, self.service_minutes].map(f64::to_bits).hash(&mut hasher);
        hasher.finish()
    }

    /// The name a person knows the customer by.
    pub fn display_name(&self) -> &str {
        if self.contact.name.is_empty() { &self.customer } else { &self.contact.name }
    }
}
