//! How far a run has come, for another thread to show.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Its clones count together.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress(Arc<[AtomicUsize; 2]>);

impl Progress {
    /// Begins a stage of so many steps.
    pub fn start(&self, steps: usize) {
        self.0
            .iter()
            .zip([0, steps])
            .for_each(|(count, value)| count.store(value, Ordering::Relaxed));
    }

    pub fn advance(&self) {
        self.0[0].fetch_add(1, Ordering::Relaxed);
    }

    /// The steps that are done, and all of them.
    pub fn state(&self) -> [usize; 2] {
        [0, 1].map(|index| self.0[index].load(Ordering::Relaxed))
    }
}
