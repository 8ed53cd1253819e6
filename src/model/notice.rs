//! What a plan has to tell a person.

use serde::{Deserialize, Serialize};

/// Something that only a person can put right.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Notice {
    /// The same in each revision.
    pub key: String,
    pub text: String,
}

/// A rule that a plan breaks because someone asked for that.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Breach {
    /// The column or key that sets it.
    pub rule: String,
    /// Blank if it is about a whole trip or duty.
    pub order: String,
    pub detail: String,
    /// By how much, in whatever the rule counts. At least 1.
    pub excess: i64,
}

impl Breach {
    /// Of a rule that counts nothing.
    pub fn new(rule: &str, order: &str, detail: String) -> Self {
        Self { rule: rule.to_owned(), order: order.to_owned(), detail, excess: 1 }
    }

    /// By how much `breaches` go beyond those `allowed`, rule by rule and order by order.
    pub fn excess_over(breaches: &[Self], allowed: &[Self]) -> i64 {
        let is_first = |&(at, breach): &(usize, &Self)| !breaches[..at].iter().any(|other| other.is_like(breach));
        let beyond = |(_, breach): (usize, &Self)| (breach.total_in(breaches) - breach.total_in(allowed)).max(0);
        breaches.iter().enumerate().filter(is_first).map(beyond).sum()
    }

    /// Whether `breaches`, of which this is one, go beyond those `allowed` in its rule and order.
    pub fn is_new(&self, breaches: &[Self], allowed: &[Self]) -> bool {
        self.total_in(breaches) > self.total_in(allowed)
    }

    fn is_like(&self, other: &Self) -> bool {
        (&self.rule, &self.order) == (&other.rule, &other.order)
    }

    fn total_in(&self, breaches: &[Self]) -> i64 {
        breaches.iter().filter(|other| self.is_like(other)).map(|other| other.excess).sum()
    }
}

impl std::fmt::Display for Breach {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {}", self.rule, self.detail)
    }
}
