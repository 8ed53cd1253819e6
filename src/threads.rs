//! Sharing between threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Poison does no harm: what is shared is whole after any single change, or is dropped with the thread that panicked.
pub fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
