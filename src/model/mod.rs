//! What a depot talks about: orders, vehicles, a day and its plan. No I/O and no rules.

mod break_rule;
mod day;
mod depot;
mod digest;
mod edit;
mod found;
mod goods;
mod load;
mod notice;
mod order;
mod place;
mod plan;
mod side_job;
mod snapshot;
mod strategy;
mod units;
mod vehicle;
mod words;

pub use break_rule::{BreakRule, Stretch};
pub use day::{Day, Uncertainty};
pub use depot::{ANYWHERE, Base, Depot, MAIN_DEPOT, MOST_GOODS, Preferences};
pub use digest::Digest;
pub use edit::{Edit, HeldLock, Lock, Origin, Round, Share, Turn, as_planned};
pub use found::{Found, Precision, Suggestion, Unplaced};
pub use goods::{Amounts, Measured, ProductLine, share_of};
pub use load::{Load, MEASURES, UNITS};
pub use notice::{Breach, Notice};
pub use order::{Contact, Order, Sequence, Terms, Week};
pub use place::{Located, Place, Point};
pub use plan::{Break, Call, Costs, Part, Plan, PlannedDuty, Progress, Reason, RoadsideBreak, Start, Trip, Unplanned};
pub use side_job::{Consignment, Container, Pallet, ShuttleObjective, ShuttleSite};
pub use snapshot::{PastPart, PastTrip, PlanSnapshot, TimedTrip};
pub use strategy::Strategy;
pub use units::{Grams, Metres, Money, Quantity, Rate, Seconds, Window};
pub use vehicle::{Size, Vehicle, VehicleSpec};
pub use words::{counted, some_of, without_password};
