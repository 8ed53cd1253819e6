//! What the advisor knows of a day: the thesis's Appendix F, and its size and how tight the fleet is.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::validity::Validity;
use crate::model::{Day, Order, Seconds};
use crate::search::cluster_params;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Features {
    pub clusters: usize,
    pub xie_beni: f64,
    /// Windows are measured as shares of the depot's hours.
    pub window_mean: f64,
    pub window_deviation: f64,
    pub demand_mean: f64,
    pub demand_deviation: f64,
    pub orders: usize,
    /// The day's units, over what all vehicles hold at once.
    pub tightness: f64,
}

impl Features {
    pub fn of(day: &Day) -> Self {
        let table = Validity::table(&day.points(), cluster_params::FUZZIFIER);
        let best = Validity::best(&table, Validity::XIE_BENI);
        let width = |order: &Order| match &order.terms.windows[..] {
            [] => 1.0,
            windows => {
                windows.iter().map(|window| window.width()).sum::<Seconds>().minutes()
                    / day.depot.hours.width().minutes().max(1e-3)
            }
        };
        let [window_mean, window_deviation] = mean_and_deviation(&day.orders.iter().map(width).collect_vec());
        let [demand_mean, demand_deviation] =
            mean_and_deviation(&day.orders.iter().map(|order| order.deliver.units().to_units()).collect_vec());
        let working = day.fleet.iter().filter(|vehicle| vehicle.can_work(&day.depot));
        let room: f64 = working.map(|vehicle| vehicle.spec.capacity.units().to_units()).sum();
        Self {
            clusters: best.map_or(1, |best| best.clusters),
            xie_beni: best.map_or(0.0, |best| best.indices[Validity::XIE_BENI]),
            window_mean,
            window_deviation,
            demand_mean,
            demand_deviation,
            orders: day.orders.len(),
            tightness: day.orders.iter().map(|order| order.deliver.max(order.collect).units().to_units()).sum::<f64>()
                / room.max(1e-3),
        }
    }

    /// Sizes by their logarithms, so that no day lies far from the rest.
    pub(super) fn inputs(&self) -> Vec<f64> {
        let sizes = [self.demand_mean, self.demand_deviation, self.orders as f64, self.tightness].map(f64::ln_1p);
        [[self.clusters as f64, self.xie_beni.ln_1p(), self.window_mean, self.window_deviation], sizes].concat()
    }
}

/// The deviation is that of a sample, as in the thesis.
pub(super) fn mean_and_deviation(values: &[f64]) -> [f64; 2] {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count.max(1.0);
    [mean, (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0).max(1.0)).sqrt()]
}
