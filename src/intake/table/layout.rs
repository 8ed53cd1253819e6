//! The kinds of table, and their columns.

use Holds::*;

use crate::config::Field as F;
use crate::intake::grid::Limits;
use crate::intake::vocabulary::{Family, Measure};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Orders,
    Customers,
    Addresses,
    Routes,
    Fleet,
    Availability,
    Matrix,
    Linehaul,
    Shuttle,
}

/// What a column holds, which says how it is read and what makes sense in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    Id,
    /// Text that is only printed.
    Label,
    /// In the depot's own unit.
    Count,
    Kg,
    Tonnes,
    Money,
    MoneyPerKm,
    Minutes,
    Hours,
    Km,
    Metres,
    Number,
    Degrees,
    Location,
    Time,
    Windows,
    Date,
    Flag,
    Status,
}

impl Holds {
    /// The unit that it is read into, as a size in that measure.
    pub fn unit(self) -> Option<(Measure, f64)> {
        match self {
            Kg => Some((Measure::Mass, 1.0)),
            Tonnes => Some((Measure::Mass, 1000.0)),
            Minutes => Some((Measure::Time, 1.0)),
            Hours => Some((Measure::Time, 60.0)),
            Km => Some((Measure::Length, 1.0)),
            Metres => Some((Measure::Length, 0.001)),
            _ => None,
        }
    }

    /// Whether a header may name a unit of this measure.
    pub fn takes(self, measure: Measure) -> bool {
        match self {
            Count => matches!(measure, Measure::Mass | Measure::Volume | Measure::Packs),
            Money => measure == Measure::Money,
            MoneyPerKm => matches!(measure, Measure::Money | Measure::Length),
            Time | Windows => measure == Measure::Time,
            _ => self.unit().is_some_and(|(own, _)| own == measure),
        }
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Count | Kg | Tonnes | Money | MoneyPerKm | Minutes | Hours | Km | Metres | Number)
    }

    /// Whether a totals row may add it up.
    pub fn is_amount(self) -> bool {
        matches!(self, Count | Kg | Money)
    }
}

type Columns = &'static [(Holds, &'static [F])];

const ORDERS: Columns = &[
    (Id, &[F::Order, F::Customer, F::VehicleTypes, F::Vehicle, F::Zone]),
    (Label, &[F::Name, F::FirstName, F::Phone, F::Notes, F::Product]),
    (Label, &[F::Address, F::Address2, F::Street, F::Housenumber, F::Postcode, F::Town]),
    (Degrees, &[F::Lat, F::Lon]),
    (Km, &[F::X, F::Y]),
    (Location, &[F::Location]),
    (Count, &[F::Demand, F::Empties]),
    (Kg, &[F::Weight, F::EmptiesWeight]),
    (Time, &[F::From, F::To, F::From2, F::To2, F::Ready]),
    (Windows, &[F::Windows]),
    (Windows, &F::WEEKDAYS),
    (Minutes, &[F::MaxLateMinutes, F::ServiceMinutes]),
    (Money, &[F::LateCostPerMinute]),
    (Number, &[F::Priority]),
    (Date, &[F::Date]),
    (Flag, &[F::Cancel]),
    (Status, &[F::Status]),
    (Id, &[F::Depot, F::Skills, F::Goods, F::Territory, F::Sequence, F::UsualVehicle]),
];

const ROUNDS: Columns = &[(Number, &[F::Trip, F::Stop])];

/// A routes file may have any order column, as a copy of `routes.csv` does.
const ROUTES: Columns = &[
    (Number, &[F::Trip, F::Stop, F::PartDeliver, F::PartCollect]),
    (Flag, &[F::Force]),
    (Id, &[F::Kind, F::AsPlanned]),
];

const FLEET: Columns = &[
    (Id, &[F::Type, F::Vehicle]),
    (Label, &[F::Driver]),
    (Flag, &[F::Available]),
    (Count, &[F::Count, F::Capacity]),
    (Kg, &[F::MaxWeight]),
    (Number, &[F::Rows, F::MaxTrips]),
    (Money, &[F::FixedCost, F::CostPerHour, F::OvertimeCostPerHour]),
    (MoneyPerKm, &[F::CostPerKm]),
    (Windows, &[F::Shift, F::BreakWindow]),
    (Time, &[F::ShiftFrom, F::ShiftTo]),
    (Hours, &[F::Hours, F::MaxOvertimeHours, F::MaxTripHours, F::BreakAfterHours]),
    (Minutes, &[F::BreakMinutes]),
    (Id, &[F::Depot, F::Start, F::End, F::Skills, F::Territories]),
    (Flag, &[F::Preloaded]),
    (Number, &[F::MaxStops, F::SpeedFactor, F::ServiceFactor, F::MaxBreaks]),
    (Hours, &[F::BreakAfterDrivingHours]),
    (Km, &[F::MaxKm]),
    (Metres, &[F::HeightM, F::WidthM, F::LengthM]),
    (Tonnes, &[F::GrossTonnes]),
    (Date, &[F::Date]),
];

const AVAILABILITY: Columns = &[(Id, &[F::Vehicle]), (Flag, &[F::Available]), (Date, &[F::Date])];

const MATRIX: Columns = &[(Id, &[F::From, F::To, F::Type]), (Km, &[F::Km]), (Minutes, &[F::Minutes])];

const LINEHAUL: Columns = &[
    (Id, &[F::Order]),
    (Number, &[F::PickupX, F::PickupY, F::DeliveryX, F::DeliveryY]),
    (Degrees, &[F::PickupLat, F::PickupLon, F::DeliveryLat, F::DeliveryLon]),
    (Label, &[F::PickupAddress, F::DeliveryAddress]),
];

const SHUTTLE: Columns =
    &[(Id, &[F::Site]), (Number, &[F::X, F::Y]), (Degrees, &[F::Lat, F::Lon]), (Count, &[F::Loads])];

impl Layout {
    /// What may be dropped into the inbox.
    pub const DROPPED: [Self; 6] =
        [Self::Orders, Self::Availability, Self::Fleet, Self::Linehaul, Self::Shuttle, Self::Routes];

    pub fn columns(self) -> impl Iterator<Item = (F, Holds)> {
        let columns = match self {
            Self::Orders | Self::Customers | Self::Addresses | Self::Routes => ORDERS,
            Self::Fleet => FLEET,
            Self::Availability => AVAILABILITY,
            Self::Matrix => MATRIX,
            Self::Linehaul => LINEHAUL,
            Self::Shuttle => SHUTTLE,
        };
        let more = match self {
            Self::Customers => ROUNDS,
            Self::Routes => ROUTES,
            _ => &[],
        };
        columns.iter().chain(more).flat_map(|&(holds, fields)| fields.iter().map(move |&field| (field, holds)))
    }

    pub fn fields(self) -> impl Iterator<Item = F> {
        self.columns().map(|(field, _)| field)
    }

    pub(super) fn holds(self, field: F) -> Holds {
        self.columns().find(|&(own, _)| own == field).map_or(Id, |(_, holds)| holds)
    }

    pub(super) fn family(self) -> Family {
        match self {
            Self::Orders | Self::Customers | Self::Addresses | Self::Routes => Family::Orders,
            Self::Fleet | Self::Availability => Family::Fleet,
            Self::Matrix => Family::Matrix,
            Self::Linehaul => Family::Linehaul,
            Self::Shuttle => Family::Shuttle,
        }
    }

    /// A table needs one column of each group.
    pub fn needs(self) -> &'static [&'static [F]] {
        match self {
            Self::Orders => &[&[F::Customer, F::Cancel], &[F::Demand, F::Empties, F::Cancel], &[F::Customer, F::Order]],
            Self::Customers => &[&[F::Customer]],
            Self::Addresses => &[&[F::Street, F::Address, F::Postcode], &[F::Lat, F::Location], &[F::Lon, F::Location]],
            Self::Routes => &[&[F::Vehicle], &[F::Order, F::Customer]],
            Self::Fleet => &[&[F::Type], &[F::Capacity]],
            Self::Availability => &[&[F::Vehicle], &[F::Available]],
            Self::Matrix => &[&[F::From], &[F::To], &[F::Km], &[F::Minutes]],
            Self::Linehaul => &[
                &[F::Order],
                &[F::PickupX, F::PickupLat],
                &[F::PickupY, F::PickupLon],
                &[F::DeliveryX, F::DeliveryLat],
                &[F::DeliveryY, F::DeliveryLon],
            ],
            Self::Shuttle => &[&[F::Site], &[F::X, F::Lat], &[F::Y, F::Lon], &[F::Loads]],
        }
    }

    pub fn limits(self) -> Limits {
        Limits { rows: if matches!(self, Self::Matrix | Self::Addresses) { 2_500_000 } else { 200_000 }, columns: 1000 }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Orders => "order file",
            Self::Customers => "customer file",
            Self::Addresses => "address list",
            Self::Routes => "routes file",
            Self::Fleet => "fleet file",
            Self::Availability => "availability file",
            Self::Matrix => "matrix",
            Self::Linehaul => "linehaul file",
            Self::Shuttle => "shuttle file",
        }
    }
}
