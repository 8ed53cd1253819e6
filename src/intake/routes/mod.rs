//! Routes files: which vehicle, trip and stop someone wants for an order.
//!
//! | File | Job |
//! | --- | --- |
//! | `file` | The rows, as they are read and as the spool stores them. |
//! | `names` | Which orders and which vehicle a row means. |
//! | `copy` | Which rows of a saved `routes.csv` count. |
//! | `edits` | What the customer file and a day's routes files come to. |

mod copy;
mod edits;
mod file;
mod names;

pub use edits::{add_edits, rows_for_check};
pub use file::{RouteRow, RoutesFile, read_routes};
