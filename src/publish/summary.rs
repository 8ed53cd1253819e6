//! `summary.json`.

use anyhow::Result;
use serde_json::{Value, json};

use super::Edition;
use crate::model::{Costs, Money, Quantity};

const FORMAT: u32 = 1;

pub fn json(edition: &Edition) -> Result<Vec<u8>> {
    let Edition { plan, imprint, provenance, stowage, .. } = edition;
    let summary = json!({
        "format": FORMAT,
        "date": imprint.date,
        "status": imprint.status,
        "revision": imprint.revision,
        "cost": rounded(plan.costs().total()),
        "costs": by_part(plan.costs()),
        "km": plan.distance().km(),
        "vehicles": plan.rounds.len(),
        "trips": plan.trips().count(),
        "orders": edition.order_count(),
        "unplanned": edition.unplanned_count(),
        "units_moved": stowage.iter().map(|trip| trip.moved()).sum::<Quantity>().units(),
        "units_moved_if_loaded_plainly": stowage.iter().map(|trip| trip.moved_if_plain).sum::<Quantity>().units(),
        "estimated_legs": provenance.estimated_legs,
        "uncertainty": forecast(edition),
        "strategy": provenance.strategy,
        "auto": provenance.advice.as_ref().map(|(chose, why)| json!({ "chose": chose, "why": why })),
        "seed": provenance.seed,
        "warnings": edition.warnings,
        "stages": provenance.stages,
    });
    Ok(format!("{}\n", serde_json::to_string_pretty(&summary)?).into_bytes())
}

fn forecast(edition: &Edition) -> Option<Value> {
    let (spreads, expected) = (edition.day.uncertainty?, edition.plan.expected_costs());
    Some(json!({
        "service_spread": spreads.service_spread,
        "travel_spread": spreads.travel_spread,
        "expected_cost": rounded(expected.total()),
        "expected_lateness_cost": rounded(expected.lateness),
        "expected_overtime_cost": rounded(expected.overtime),
        "expected_late_stops": (edition.plan.expected_late_stops() * 100.0).round() / 100.0,
    }))
}

fn by_part(costs: Costs) -> Value {
    costs.parts().into_iter().map(|(name, cost)| (name, rounded(cost))).collect()
}

fn rounded(money: Money) -> f64 {
    // Adding zero turns the -0 of an empty sum into 0.
    (money.0 * 1e4).round() / 1e4 + 0.0
}
