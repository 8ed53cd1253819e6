//! Opening a spool that an earlier release wrote.
//!
//! Format 1 has digests that depend on the build that made them. Those of printed pages are replaced
//! here, at the first start. Those of orders are ignored, and [`PlanSnapshot::restore_digests`] works them
//! out again when a plan is next revised.
//!
//! [`PlanSnapshot::restore_digests`]: crate::model::Precedent::restore_digests

use anyhow::Result;
use chrono::NaiveDate;

use super::spool::{FORMAT, Spool};

/// Brings the spool to this release's format, and refuses one that a later release has taken over.
pub fn migrate(spool: &Spool) -> Result<()> {
    let marker = spool.state("format.json");
    let format = spool.format_of(&marker)?;
    if format == Some(1) {
        for date in spool.accepted_dates()? {
            renew_page_digests(spool, date)?;
        }
    }
    // Last, so that a migration that was cut off is done again.
    if format != Some(FORMAT) {
        spool.store(&marker, &true)?;
    }
    Ok(())
}

/// Each write can be repeated, and what is on paper stays in the ledger throughout.
fn renew_page_digests(spool: &Spool, date: NaiveDate) -> Result<()> {
    // A damaged file must not keep the daemon down. Printing reports it.
    let (Ok(Some(mut pages)), Ok(mut ledger)) = (spool.pages(date), spool.ledger(date)) else { return Ok(()) };
    for (booklet, on_paper) in [(&mut pages.cards, &mut ledger.cards), (&mut pages.dock, &mut ledger.dock)] {
        for leaflet in &mut booklet.leaflets {
            let was_printed = on_paper.contains(&leaflet.digest);
            leaflet.digest = leaflet.digest_of_final();
            if was_printed {
                on_paper.insert(leaflet.digest);
            }
        }
    }
    spool.store_ledger(date, &ledger)?;
    spool.store_pages(&pages)
}
