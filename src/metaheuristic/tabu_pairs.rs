//! The tabu list of the side jobs.

/// The last few pairs that a tabu search has swapped.
pub struct TabuPairs {
    pub(super) recent: std::collections::VecDeque<[usize; 2]>,
    pub(super) tenure: usize,
}

impl TabuPairs {
    pub fn new(tenure: usize) -> Self {
        Self { recent: Default::default(), tenure }
    }

    pub fn forbids(&self, [a, b]: [usize; 2]) -> bool {
        self.recent.contains(&[a.min(b), a.max(b)])
    }

    pub fn add(&mut self, [a, b]: [usize; 2]) {
        self.recent.push_front([a.min(b), a.max(b)]);
        self.recent.truncate(self.tenure);
    }
}
