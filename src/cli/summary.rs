//! What a command prints about a plan folder that it has written.

use std::path::Path;

use super::outcome::say;
use crate::model::counted;
use crate::publish::PlanDocument;

/// Of each list; the files have them all.
pub const MOST_SHOWN: usize = 10;

fn list(lines: impl Iterator<Item = String>, file: &str) {
    let lines: Vec<String> = lines.collect();
    lines.iter().take(MOST_SHOWN).for_each(|line| say(line));
    if lines.len() > MOST_SHOWN {
        say(&format!("... and {} more in {file}", lines.len() - MOST_SHOWN));
    }
}

/// Refused edits, broken rules and orders left behind.
pub fn say_trouble(document: &PlanDocument) {
    let plan = &document.plan;
    list(plan.refusals.iter().map(|refusal| format!("PROBLEM: {}", refusal.text)), "summary.json");
    list(document.breaches().map(|(_, _, breach)| format!("Violation: {breach}")), "violations.csv");
    list(
        plan.unplanned.iter().map(|left| format!("Unplanned: {} ({}) {}", left.order, left.reason.name(), left.detail)),
        "unplanned.csv",
    );
}

pub fn summarise(document: &PlanDocument, folder: &Path) {
    let plan = &document.plan;
    list(document.other_warnings().map(|warning| format!("Warning: {warning}")), "summary.json");
    say_trouble(document);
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
