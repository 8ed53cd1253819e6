//! The names of the columns that drayman reads, which are also the keys of `[columns]`.

use serde::{Deserialize, Serialize};
use strum::IntoStaticStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, IntoStaticStr)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Field {
    // Orders and customers.
    Order,
    Customer,
    Name,
    FirstName,
    Address,
    Address2,
    Street,
    Housenumber,
    Postcode,
    Town,
    Phone,
    Notes,
    Lat,
    Lon,
    X,
    Y,
    Location,
    Product,
    Demand,
    Empties,
    Weight,
    EmptiesWeight,
    Windows,
    From,
    To,
    From2,
    To2,
    WindowsMon,
    WindowsTue,
    WindowsWed,
    WindowsThu,
    WindowsFri,
    WindowsSat,
    WindowsSun,
    MaxLateMinutes,
    LateCostPerMinute,
    ServiceMinutes,
    Ready,
    VehicleTypes,
    Vehicle,
    Priority,
    Zone,
    Date,
    Cancel,
    Status,
    Depot,
    Skills,
    Goods,
    Territory,
    Sequence,
    UsualVehicle,
    // Routes, and the rounds of the customer file.
    Trip,
    Stop,
    Force,
    Kind,
    AsPlanned,
    // The fleet.
    Type,
    Count,
    Driver,
    Available,
    Capacity,
    MaxWeight,
    Rows,
    FixedCost,
    CostPerKm,
    CostPerHour,
    Shift,
    ShiftFrom,
    ShiftTo,
    Hours,
    MaxOvertimeHours,
    OvertimeCostPerHour,
    MaxTrips,
    MaxTripHours,
    BreakMinutes,
    BreakAfterHours,
    BreakWindow,
    Start,
    End,
    Preloaded,
    Territories,
    MaxStops,
    MaxKm,
    SpeedFactor,
    ServiceFactor,
    MaxBreaks,
    BreakAfterDrivingHours,
    // The matrix.
    Km,
    Minutes,
    // Line-haul.
    PickupX,
    PickupY,
    PickupLat,
    PickupLon,
    PickupAddress,
    DeliveryX,
    DeliveryY,
    DeliveryLat,
    DeliveryLon,
    DeliveryAddress,
    // Shuttles.
    Site,
    Loads,
}

impl Field {
    /// From Monday.
    pub const WEEKDAYS: [Self; 7] = [
        Self::WindowsMon,
        Self::WindowsTue,
        Self::WindowsWed,
        Self::WindowsThu,
        Self::WindowsFri,
        Self::WindowsSat,
        Self::WindowsSun,
    ];

    pub fn name(self) -> &'static str {
        self.into()
    }
}
