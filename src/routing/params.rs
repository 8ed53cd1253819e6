//! Every tuned number of `routing`.

use crate::model::{Metres, Rate, Seconds};

/// A table of legs for more nodes would take tens of megabytes. The search then works on subproblems,
/// which have their own.
pub const MOST_NODES_TABULATED: usize = 1500;
/// About as many legs as fill one cache line.
pub const LEGS_PER_CACHE_LINE: usize = 8;
/// An order of more full loads than this is taken for a slip in the file.
pub const MOST_PARTS: usize = 200;
/// The ways of sharing one trip between two split orders that are compared.
pub const MOST_SHARES_OF_ROOM: i64 = 100;
/// Where driving is nearly free, the legs of a solution are taken to cost this share of its fixed costs.
pub const LEAST_LEG_SHARE: f64 = 0.01;

/// The search adds these to every price, so that of equally cheap plans it prefers the shorter, and then
/// the less late. They are far below a cent for any real duty, and no part of a plan's cost.
pub const DISTANCE_TIE_RATE: Rate<Metres> = Rate::new(1e-9);
pub const LATENESS_TIE_RATE: Rate<Seconds> = Rate::new(1e-8);
/// Where distance is free, the tie rate alone must steer the search. So it is higher, and above rounding noise.
pub const FREE_DISTANCE_RATE: Rate<Metres> = Rate::new(1e-7);
/// Of equally cheap and equally late timetables, the shorter wins.
pub const LENGTH_TIE_RATE: Rate<Seconds> = Rate::new(1e-11);

/// In placing a break quickly: a second of lateness, and a second of violation, against a second of duty.
pub const BREAK_LATENESS_WEIGHT: i64 = 3;
pub const BREAK_VIOLATION_WEIGHT: i64 = 20;
/// For each way to place the breaks, how often the exact scheduler tries waiting for a later window instead of being late.
pub const MOST_WINDOW_BRANCHES: usize = 256;
/// Within the search, no further place of a break is tried once a duty has a timetable and this many
/// steps were walked for it.
pub const MOST_EFFORT_ON_BREAKS: i64 = 10_000;
/// Several breaks can be placed in too many ways to try them all. No more are tried after this many steps.
pub const MOST_EFFORT_ON_SEVERAL_BREAKS: i64 = 200_000;
/// Places are priced in full only until an evaluator has spent this much more effort than it has earned.
pub const MOST_OVERDRAWN: i64 = 100_000;
/// Best timetables that a problem remembers before it starts afresh.
pub const TIMETABLES_CACHED: usize = 20_000;

/// With uncertain times: how much earlier than necessary a duty may start, to have time in hand.
pub const HEAD_STARTS: [Seconds; 6] =
    [Seconds(180), Seconds(420), Seconds(720), Seconds(1200), Seconds(1920), Seconds(3000)];
/// A time this many standard deviations from a limit is taken to be surely on its side of it.
pub const SURE_DEVIATIONS: f64 = 4.0;
/// Runs of each duty behind the chances and expected costs that a plan reports.
pub const SIMULATED_DAYS: u32 = 2000;

/// An overload of one mean stop counts this many times more than its size, and none more than so many times.
pub const OVERLOAD_CURVATURE: f64 = 5.0;
pub const STEEPEST_OVERLOAD: f64 = 12.0;

/// The mean leg between stops is taken for at least this share of the mean of all legs, as many stops may share a place.
pub const LEAST_INNER_SHARE: f64 = 0.1;
/// Between neighbours, having to wait counts this many times less than missing a window.
pub const WAITING_DISCOUNT: i64 = 5;
