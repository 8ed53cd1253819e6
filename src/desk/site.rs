//! What all requests share. The daemon takes only the two locks that are held for a copy, so it never waits for one.

use std::sync::{Arc, Mutex};

use super::access::Access;
use super::inbox::Uploads;
use super::pending::{Change, Pending};
use super::pricing::Pricing;
use crate::daemon::DaemonView;
use crate::threads::lock;

pub struct Site {
    access: Mutex<Access>,
    view: Mutex<Arc<DaemonView>>,
    /// This and the next are worked on by one request at a time, which leaves the search its cores.
    pub pricing: Mutex<Pricing>,
    pub drawing: Mutex<()>,
    /// Held from the check of a change until its file is in, so that of two changes to one thing only the first gets by.
    pub acting: Mutex<()>,
    pending: Mutex<Pending>,
    pub uploads: Uploads,
}

impl Site {
    pub fn new(access: Access, view: DaemonView) -> Self {
        let (pricing, drawing, acting, pending, uploads) = Default::default();
        let (access, view) = (Mutex::new(access), Mutex::new(Arc::new(view)));
        Self { access, view, pricing, drawing, acting, pending, uploads }
    }

    pub fn access(&self) -> Access {
        lock(&self.access).clone()
    }

    pub fn set_access(&self, access: Access) {
        *lock(&self.access) = access;
    }

    pub fn view(&self) -> Arc<DaemonView> {
        Arc::clone(&lock(&self.view))
    }

    /// With the changes that its plans do not show yet.
    pub fn view_and_pending(&self) -> (Arc<DaemonView>, Pending) {
        let (mut pending, view) = (lock(&self.pending), self.view());
        pending.forget_planned(&view);
        (view, pending.clone())
    }

    pub fn add_pending(&self, change: Change) {
        lock(&self.pending).add(change);
    }

    pub fn follow(&self, view: DaemonView) {
        *lock(&self.view) = Arc::new(view);
        if let Ok(mut pricing) = self.pricing.try_lock() {
            pricing.forget_if_idle();
        }
    }
}
