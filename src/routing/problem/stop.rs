//! What is asked of a vehicle at one node.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::duration_segment::DurationSegment;
use crate::model::{Amounts, Load, Money, Point, Quantity, Rate, Seconds, Sequence, Turn, Window};
use crate::travel::{Site, Zone};

/// One call at a customer, for one order or several. A base has one too, which asks for nothing.
#[derive(Clone, Debug)]
pub struct Stop {
    pub deliver: Load,
    pub collect: Load,
    pub service: Seconds,
    /// Its trip is loaded no earlier.
    pub ready: Seconds,
    /// Sorted, apart, and never empty.
    pub windows: SmallVec<[Window; 1]>,
    pub max_late: Seconds,
    pub late_rate: Rate<Seconds>,
    /// By class, whether it may call. `None` lets all.
    pub access: Option<Arc<[bool]>>,
    /// By class, what a call costs beyond its driving and time; never negative. This steers the search,
    /// and is no part of a plan's cost.
    pub class_costs: Option<Arc<[Money]>>,
    pub lock: Option<Lock>,
    pub sequence: Option<Sequence>,
    pub goods: Goods,
    /// By the depot's own measures. `None` if it has nothing in any.
    pub measures: Option<Arc<[Amounts]>>,
    /// If so, its service takes as long on any vehicle.
    pub is_placeholder: bool,
    /// The rank of its priority among the day's; 0 is the highest.
    pub rank: usize,
    /// The orders that it serves, wholly or in part.
    pub orders: SmallVec<[u32; 2]>,
    /// Whether it serves only a part of some order.
    pub has_share: bool,
    pub zone: Zone,
    pub site: Site,
    pub point: Point,
}

/// Where on its duty a stop must be. Its vehicle is locked through [`Stop::access`], as a pin is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lock {
    pub trip: Option<u16>,
    pub turn: Option<Turn>,
}

/// Of the goods that `apart` names, a bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Goods {
    pub own: u64,
    pub shunned: u64,
}

impl Stop {
    /// A call that asks for nothing.
    pub fn at(site: Site, zone: Zone, point: Point) -> Self {
        Self {
            deliver: Load::ZERO,
            collect: Load::ZERO,
            service: Seconds::ZERO,
            ready: Seconds::ZERO,
            windows: smallvec![Window::ALWAYS],
            max_late: Seconds::ZERO,
            late_rate: Rate::default(),
            access: None,
            class_costs: None,
            lock: None,
            sequence: None,
            goods: Goods::default(),
            measures: None,
            is_placeholder: false,
            rank: 0,
            orders: SmallVec::new(),
            has_share: false,
            zone,
            site,
            point,
        }
    }

    /// The room it needs in an otherwise empty vehicle.
    #[inline]
    pub fn bulk(&self) -> Load {
        self.deliver.max(self.collect)
    }

    #[inline]
    pub fn units_handled(&self) -> Quantity {
        self.deliver.units() + self.collect.units()
    }

    #[inline]
    pub fn widest_window(&self) -> Window {
        self.windows[1..]
            .iter()
            .fold(self.windows[0], |widest, &other| if other.width() > widest.width() { other } else { widest })
    }

    /// Serving it in its widest window.
    #[inline]
    pub fn segment(&self) -> DurationSegment {
        DurationSegment::new(self.widest_window(), self.service)
    }
}
