//! A weight for each duty's overload, on top of the penalty that all share.
//!
//! Room is worth far more on a long trip through a tight district than near the depot. With one penalty for all, the
//! most stubborn duty would set it, and no other could ever be overloaded.

use crate::routing::Duty;
use crate::search::params::overload_weights as params;

/// By slot.
#[derive(Default)]
pub struct OverloadWeights(Vec<f64>);

impl OverloadWeights {
    pub fn iter(&self) -> impl Iterator<Item = f64> {
        self.0.iter().copied()
    }

    /// Overloaded duties gain weight, and the others lose as much between them.
    pub fn adjust(&mut self, duties: &[Duty]) {
        self.0.resize(duties.len(), 1.0);
        let count = |is_so: fn(&Duty) -> bool| duties.iter().filter(|duty| is_so(duty)).count() as f64;
        let mean = count(Duty::is_overloaded) / count(|duty| !duty.is_empty()).max(1.0);
        for (weight, duty) in self.0.iter_mut().zip(duties) {
            let adjusted = *weight * (1.0 + params::WEIGHT_GAIN * (f64::from(duty.is_overloaded()) - mean));
            *weight = if duty.is_empty() { 1.0 } else { adjusted.clamp(params::LEAST_WEIGHT, params::MOST_WEIGHT) };
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::routing::Solution;
    use crate::search::state::State;
    use crate::testing::{Scene, route_of};

    #[test]
    fn a_duty_that_stays_overloaded_comes_to_pay_more_for_it_than_others_would() {
        let scene = Scene::new("", "type,count,capacity\nvan,2,3", "customer,x,y,demand\nA,1,0,2\nB,2,0,2\nC,3,0,2");
        let solution = Solution { routes: vec![route_of(0, &[0, 1, 2, 0]), route_of(0, &[0, 3, 0])] };
        let (problem, mut weights) = (&scene.mapping().problem, OverloadWeights::default());
        let state = State::new(problem, &solution);
        weights.adjust(state.duties());
        assert!(weights.0[0] > 1.0 && (weights.iter().sum::<f64>() - 2.0).abs() < 1e-9, "{:?}", weights.0);
        (0..1000).for_each(|_| weights.adjust(state.duties()));
        assert_eq!(weights.iter().collect_vec(), [params::MOST_WEIGHT, params::LEAST_WEIGHT]);
    }
}
