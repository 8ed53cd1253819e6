//! `summary.json`.

use anyhow::Result;
use serde_json::{Value, json};

use super::document::PlanDocument;
use crate::model::{Costs, Money, Quantity};
use crate::routing::PreferenceCosts;

const FORMAT: u32 = 1;

pub fn json(document: &PlanDocument) -> Result<Vec<u8>> {
    let PlanDocument { plan, version, provenance, stowage, .. } = document;
    let preferred = PreferenceCosts::of_plan(document.day, plan);
    let summary = json!({
        "format": FORMAT,
        "date": version.date,
        "status": version.status,
        "revision": version.revision,
        "cost": rounded(plan.costs().total()),
        "costs": by_part(plan.costs()),
        "preference_cost": rounded(preferred.total()),
        "preference_costs": {
            "balance": rounded(preferred.balance),
            "usual": rounded(preferred.usual),
            "territory": rounded(preferred.territory),
        },
        "km": plan.distance().km(),
        "vehicles": plan.duties.len(),
        "trips": plan.trips().count(),
        "orders": document.order_count(),
        "unplanned": document.unplanned_count(),
        "units_moved": stowage.iter().map(|trip| trip.moved()).sum::<Quantity>().to_units(),
        "units_moved_if_loaded_plainly": stowage.iter().map(|trip| trip.moved_if_plain).sum::<Quantity>().to_units(),
        "hours": (plan.length().minutes() / 60.0 * 1e4).round() / 1e4,
        "load_factor": (plan.load_factor(&document.day.fleet) * 1e4).round() / 1e4,
        "violations": plan.breach_count(),
        "locks": plan.locks.len(),
        "estimated_legs": provenance.estimated_legs,
        "uncertainty": forecast(document),
        "strategy": provenance.strategy,
        "auto": provenance.advice.as_ref().map(|(chose, why)| json!({ "chose": chose, "why": why })),
        "seed": provenance.seed,
        "warnings": document.warnings,
        "stages": provenance.stages,
    });
    Ok(format!("{}\n", serde_json::to_string_pretty(&summary)?).into_bytes())
}

fn forecast(document: &PlanDocument) -> Option<Value> {
    let (spreads, expected) = (document.day.uncertainty?, document.plan.expected_costs());
    Some(json!({
        "service_spread": spreads.service_spread,
        "travel_spread": spreads.travel_spread,
        "expected_cost": rounded(expected.total()),
        "expected_lateness_cost": rounded(expected.lateness),
        "expected_overtime_cost": rounded(expected.overtime),
        "expected_late_stops": (document.plan.expected_late_stops() * 100.0).round() / 100.0,
    }))
}

fn by_part(costs: Costs) -> Value {
    costs.parts().into_iter().map(|(name, cost)| (name, rounded(cost))).collect()
}

fn rounded(money: Money) -> f64 {
    // Adding zero turns the -0 of an empty sum into 0.
    (money.0 * 1e4).round() / 1e4 + 0.0
}
