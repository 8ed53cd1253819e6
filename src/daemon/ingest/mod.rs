//! From a file in the inbox to the journal, and from the journal to each day's orders and fleet.
//!
//! | File | Job |
//! | --- | --- |
//! | `inbox`, `writers` | When a file has finished arriving. |
//! | `dropped` | What kind of file it is. |
//! | `judge` | What would come of it. This is the slow part, and writes nothing. |
//! | `verdict` | Storing that, and clearing the inbox. |
//! | `standing` | The config and the files that it names, or their last good copies. |
//! | `books`, `replay` | What all of it adds up to. |
//! | `refresh`, `adoption` | Reading the spool anew: at a start, after an edit, and on each new day. |

mod adoption;
pub mod books;
pub mod dropped;
pub mod guard;
pub mod inbox;
pub mod judge;
pub mod refresh;
mod replay;
pub mod standing;
pub mod verdict;
pub mod writers;
