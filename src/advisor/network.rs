//! A neural network with one hidden layer, small enough to train afresh for every plan.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};

use super::features::mean_and_deviation;
use crate::advisor::params::network as params;
use crate::metaheuristic::Random;

pub struct Example {
    pub inputs: Vec<f64>,
    /// `None` where nothing was measured.
    pub targets: Vec<Option<f64>>,
}

/// For each neuron its weights, and last its bias.
type Layer = Vec<Vec<f64>>;

pub struct Network {
    /// Each input's mean and deviation.
    scales: Vec<[f64; 2]>,
    hidden: Layer,
    output: Layer,
}

impl Network {
    /// By stochastic gradient descent on the squared error. `examples` is not empty.
    pub fn train(examples: &[&Example]) -> Self {
        let (inputs, rng) = (examples[0].inputs.len(), &mut Random::seed_from_u64(1));
        let column =
            |input: usize| mean_and_deviation(&examples.iter().map(|example| example.inputs[input]).collect_vec());
        let mut network = Self {
            scales: (0..inputs).map(column).collect(),
            hidden: (0..params::HIDDEN).map(|_| (0..=inputs).map(|_| rng.random_range(-0.3..0.3)).collect()).collect(),
            output: vec![vec![0.0; params::HIDDEN + 1]; examples[0].targets.len()],
        };
        for epoch in 0..params::EPOCHS {
            let rate = params::RATE * (1.0 - epoch as f64 / params::EPOCHS as f64);
            examples.iter().for_each(|example| network.learn(example, rate));
        }
        network
    }

    pub fn predict(&self, inputs: &[f64]) -> Vec<f64> {
        sums(&self.output, &self.activations(inputs).1).collect()
    }

    /// The scaled inputs, and the hidden layer's answer to them.
    fn activations(&self, inputs: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let scale =
            |(input, [mean, deviation]): (&f64, &[f64; 2])| ((input - mean) / deviation.max(1e-9)).clamp(-3.0, 3.0);
        let scaled = inputs.iter().zip(&self.scales).map(scale).collect_vec();
        let hidden = sums(&self.hidden, &scaled).map(f64::tanh).collect();
        (scaled, hidden)
    }

    fn learn(&mut self, example: &Example, rate: f64) {
        let (inputs, hidden) = self.activations(&example.inputs);
        let outputs = sums(&self.output, &hidden).zip(&example.targets);
        let errors = outputs.map(|(output, target)| target.map_or(0.0, |target| output - target)).collect_vec();
        let blame = |neuron: usize| {
            let passed_back: f64 =
                self.output.iter().zip(&errors).map(|(weights, error)| weights[neuron] * error).sum();
            passed_back * (1.0 - hidden[neuron].powi(2))
        };
        let blames = (0..params::HIDDEN).map(blame).collect_vec();
        adjust(&mut self.output, &hidden, &errors, rate);
        adjust(&mut self.hidden, &inputs, &blames, rate);
    }
}

fn sums(layer: &Layer, inputs: &[f64]) -> impl Iterator<Item = f64> {
    layer
        .iter()
        .map(|weights| weights.iter().zip(inputs.iter().chain(&[1.0])).map(|(weight, input)| weight * input).sum())
}

fn adjust(layer: &mut Layer, inputs: &[f64], errors: &[f64], rate: f64) {
    for (weights, error) in layer.iter_mut().zip(errors) {
        weights
            .iter_mut()
            .zip(inputs)
            .for_each(|(weight, input)| *weight -= rate * (error * input + params::DECAY * *weight));
        weights[inputs.len()] -= rate * error;
    }
}
