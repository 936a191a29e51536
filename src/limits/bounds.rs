//! The bounds that a user can set.

use std::time::Duration;

use super::cancel::{Cancel, Ticket};

/// Bounds on one comparison or construction. Past them a comparison is undecided.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The time allowed. There is no timeout by default.
    pub timeout: Option<Duration>,
    /// How many states, or pairs of states, may be built. The default keeps a comparison under
    /// 2 GB.
    pub max_states: Option<usize>,
    pub(crate) cancel: Option<Ticket>,
}

impl Limits {
    /// Sets [`Limits::timeout`].
    #[must_use]
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// Sets [`Limits::max_states`].
    #[must_use]
    pub fn with_max_states(mut self, max_states: usize) -> Self {
        self.max_states = Some(max_states);
        self
    }

    /// Lets a handle stop the work.
    #[must_use]
    pub fn with_cancel(mut self, cancel: &Cancel) -> Self {
        self.cancel = Some(cancel.ticket());
        self
    }
}
