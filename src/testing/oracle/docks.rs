//! Docks tie the vehicles together. If the best plan without regard to them has too many loadings at one time, one
//! of those vehicles does not load then in the best plan with them. So each is barred from that time in turn.

use itertools::Itertools;

use super::{GRID, Worth};
use crate::model::Seconds;
use crate::testing::Scene;

/// A set of the grid's intervals, from 06:00 on.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Slots(u128);

impl Slots {
    pub const NONE: Self = Self(0);

    /// Those that a loading touches.
    pub fn of(starts: Seconds, length: Seconds) -> Self {
        let slot = |time: Seconds| (time.0 - 6 * 3600) / GRID.0;
        let touched = slot(starts)..=slot(starts + length - Seconds(1)).min(127);
        Self(touched.filter(|_| length > Seconds::ZERO).map(|slot| 1 << slot).sum())
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// The first start of a loading, `from` then on, that touches none of these.
    pub fn next_free(self, mut from: Seconds, length: Seconds) -> Seconds {
        while self.meets(Self::of(from, length)) {
            from += GRID - Seconds(from.0 % GRID.0);
        }
        from
    }
}

impl Scene {
    /// `best_without` is told when each vehicle is barred from loading, and says when each then loads.
    pub(super) fn best_at_the_docks(&self, mut best_without: impl FnMut(&[Slots]) -> (Worth, Vec<Slots>)) -> Worth {
        let (mut waiting, mut best) = (vec![vec![Slots::NONE; self.day.fleet.len()]], None::<Worth>);
        let mut tried = std::collections::HashSet::new();
        while let Some(barred) = waiting.pop() {
            let (worth, loadings) = best_without(&barred);
            if best.as_ref().is_some_and(|best| !best.is_worse_than(&worth)) {
                continue;
            }
            let Some((slot, vehicles)) = self.crowd(&loadings) else {
                best = Some(worth);
                continue;
            };
            for vehicle in vehicles {
                let mut barred = barred.clone();
                barred[vehicle] = barred[vehicle].with(slot);
                waiting.extend(tried.insert(barred.clone()).then_some(barred));
            }
        }
        best.expect("a plan without duties needs no dock")
    }

    /// A time at which more vehicles load at some depot than it has docks, and those vehicles.
    fn crowd(&self, loadings: &[Slots]) -> Option<(Slots, Vec<usize>)> {
        self.day.depot.depots().find_map(|depot| {
            (0..128).map(|slot| Slots(1 << slot)).find_map(|slot| {
                let loads =
                    |&vehicle: &usize| self.day.fleet[vehicle].spec.depot == depot.id && loadings[vehicle].meets(slot);
                let vehicles = (0..loadings.len()).filter(loads).collect_vec();
                (vehicles.len() > depot.docks?).then_some((slot, vehicles))
            })
        })
    }
}
