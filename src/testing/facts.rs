//! What the replay and the oracle both ask of a day. Like them, it shares nothing with `routing`.

use super::Scene;
use crate::model::{Base, Metres, Order, Part, Place, Seconds, Vehicle};
use crate::travel::{Direction, Leg, Rush};

fn is_at_home(vehicle: &Vehicle, order: &Order) -> bool {
    vehicle.spec.territories.is_empty() || order.terms.territory.iter().all(|it| vehicle.spec.territories.contains(it))
}

/// A customer, a depot or a place.
#[derive(Clone)]
pub struct Spot {
    pub name: String,
    place: Place,
    zone: String,
}

impl Spot {
    pub fn of(order: &Order) -> Self {
        Self { name: order.customer.clone(), place: order.place, zone: order.zone.clone() }
    }
}

impl Scene {
    /// From the matrix if there is one, else on the plane, at the vehicle's own speed.
    pub fn leg(&self, vehicle: &Vehicle, from: &Spot, to: &Spot) -> Leg {
        let listed =
            self.roads.matrix.as_ref().and_then(|matrix| matrix.leg_by_name(&vehicle.type_name, &from.name, &to.name));
        let usual = listed.unwrap_or_else(|| {
            let distance = Metres::from_km(if to.name == "anywhere" { 0.0 } else { from.place.km_to(to.place) });
            Leg { distance, time: Seconds((distance.0 * 60 + 500) / 1000) }
        });
        Leg { time: Seconds((usual.time.0 as f64 / vehicle.spec.speed_factor).round() as i64), ..usual }
    }

    /// Those that hold for a leg.
    pub fn rushes(&self, from: &Spot, to: &Spot) -> Vec<&Rush> {
        let holds = |rush: &&Rush| match (&rush.zone, rush.direction) {
            (None, _) => true,
            (Some(zone), None) => [&from.zone, &to.zone].contains(&zone),
            (Some(zone), Some(Direction::In)) => to.zone == *zone,
            (Some(zone), Some(Direction::Out)) => from.zone == *zone,
        };
        self.roads.rushes.iter().filter(holds).collect()
    }

    /// Where a vehicle starts, loads and ends.
    pub fn spots_of(&self, vehicle: &Vehicle) -> [Spot; 3] {
        let spec = &vehicle.spec;
        [spec.start.as_ref(), None, spec.end.as_ref()].map(|id| {
            let name = id.unwrap_or(&spec.depot).clone();
            let Base { place, zone, .. } = self.day.depot.base(&name);
            Spot { name, place, zone }
        })
    }

    /// The rules of access that a vehicle would break by calling for an order.
    pub fn bars(&self, vehicle: &Vehicle, order: &Order) -> Vec<&'static str> {
        let (terms, spec) = (&order.terms, &vehicle.spec);
        let rules = [
            ("vehicle_types", terms.vehicle_types.is_empty() || terms.vehicle_types.contains(&vehicle.type_name)),
            ("vehicle", terms.vehicle.iter().all(|pinned| *pinned == vehicle.name)),
            ("depot", terms.depot.iter().all(|depot| *depot == spec.depot)),
            ("skills", terms.skills.iter().all(|skill| spec.skills.contains(skill))),
            ("territories", self.day.depot.preferences.territory_cost.is_some() || is_at_home(vehicle, order)),
        ];
        rules.into_iter().filter(|(_, holds)| !holds).map(|(rule, _)| rule).collect()
    }

    /// Whether any of these must not share a trip.
    pub fn mixes(&self, orders: &[&Order]) -> bool {
        let on_board = |name: &&String| orders.iter().any(|order| order.terms.goods.contains(name));
        self.day.depot.apart.iter().any(|list| list.iter().filter(on_board).count() > 1)
    }

    /// Whether a vehicle has room for the pallets of a trip's stops all along.
    pub fn holds_pallets(&self, vehicle: &Vehicle, stops: &[Vec<Part>]) -> bool {
        let Some(most) = vehicle.spec.max_measures.get("pallets") else { return true };
        let of_part = |part: &Part| {
            let Some(pallets) = self.day.orders[part.order].measures.first() else { return [0; 2] };
            let share = |amount: i64, units: i64, all: i64| if all == 0 { amount } else { amount * units / all };
            let out = pallets
                .lines
                .iter()
                .map(|(line, amount)| share(amount.0, line.quantity_in(&part.lines).0, line.quantity.0));
            [out.sum(), share(pallets.empties.1.0, part.collect.units().0, pallets.empties.0.0)]
        };
        let total =
            |stops: &[Vec<Part>], side: usize| stops.iter().flatten().map(|part| of_part(part)[side]).sum::<i64>();
        (0..=stops.len()).all(|served| total(&stops[served..], 0) + total(&stops[..served], 1) <= most.0)
    }

    /// What the preferences charge for one stop.
    pub fn dislike(&self, vehicle: &Vehicle, orders: &[&Order]) -> f64 {
        let preferences = &self.day.depot.preferences;
        let is_unusual = orders.iter().flat_map(|order| &order.usual_vehicle).any(|usual| *usual != vehicle.name);
        preferences.usual_cost.0 * f64::from(is_unusual)
            + preferences.territory_cost.unwrap_or_default().0 * f64::from(!is_at_home(vehicle, orders[0]))
    }
}
