//! What a command prints about a plan folder that it has written.

use std::path::Path;

use super::outcome::say;
use crate::model::counted;
use crate::publish::PlanDocument;

/// Of each list; the files have them all.
const MOST_SHOWN: usize = 10;

pub fn summarise(document: &PlanDocument, folder: &Path) {
    let plan = &document.plan;
    let list = |lines: Vec<String>, file: &str| {
        lines.iter().take(MOST_SHOWN).for_each(|line| say(line));
        if lines.len() > MOST_SHOWN {
            say(&format!("... and {} more in {file}", lines.len() - MOST_SHOWN));
        }
    };
    let is_refusal = |text: &&String| plan.refusals.iter().any(|refusal| refusal.text == **text);
    let (refusals, warnings): (Vec<_>, Vec<_>) = document.warnings.iter().partition(is_refusal);
    list(warnings.iter().map(|warning| format!("Warning: {warning}")).collect(), "summary.json");
    list(refusals.iter().map(|refusal| format!("PROBLEM: {refusal}")).collect(), "summary.json");
    list(document.breaches().map(|(_, _, breach)| format!("Violation: {breach}")).collect(), "violations.csv");
    list(
        plan.unplanned
            .iter()
            .map(|left| format!("Unplanned: {} ({}) {}", left.order, left.reason.name(), left.detail))
            .collect(),
        "unplanned.csv",
    );
    say(&format!(
        "{}: {}, {} unplanned; {}, {}, {:.1} km; cost {:.2}",
        document.version.date,
        counted(document.order_count(), "order"),
        document.unplanned_count(),
        counted(plan.duties.len(), "vehicle"),
        counted(plan.trips().count(), "trip"),
        plan.distance().km(),
        plan.costs().total().0 + 0.0,
    ));
    say(&format!("The plan is in {}; begin with report.html.", folder.display()));
}
