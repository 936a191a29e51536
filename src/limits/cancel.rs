//! Stopping a comparison from another thread.
//!
//! [`Limits`](super::Limits) is `Copy`, so it cannot share a flag with anyone. It holds a number
//! instead, a [`Ticket`], and work goes on for as long as that number is in a list of valid ones.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

static NEXT_TICKET: AtomicU64 = AtomicU64::new(0);
static VALID_TICKETS: RwLock<BTreeSet<Ticket>> = RwLock::new(BTreeSet::new());

/// A handle that cancels the work of all [`Limits`](super::Limits) that it was given to.
///
/// That work ends soon after, as `undecided`. Clones share one handle, and dropping the last of
/// them cancels too, so keep one for as long as the work should go on.
///
/// ```
/// use samelang::{Cancel, Dialect, Limits, Operand, Options, Verdict, compare};
///
/// let cancel = Cancel::new();
/// let options = Options::default().with_limits(Limits::default().with_cancel(&cancel));
/// let left = Operand::pattern("[ab]*a[ab]{40}", Dialect::Rust, "")?;
/// let right = Operand::pattern("(a*b*)*a[ab]{40}", Dialect::Rust, "")?;
/// let worker = std::thread::spawn(move || compare(&left, &right, &options));
///
/// cancel.cancel();
/// assert_eq!(worker.join().unwrap()?.verdict, Verdict::Undecided);
/// # Ok::<(), samelang::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cancel(Arc<Owner>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ticket(u64);

/// Takes its ticket off the list when the last clone of a [`Cancel`] goes.
#[derive(Debug)]
struct Owner(Ticket);

impl Cancel {
    /// A handle that has not been cancelled.
    pub fn new() -> Self {
        let ticket = Ticket(NEXT_TICKET.fetch_add(1, Ordering::Relaxed));
        let valid = VALID_TICKETS.write();
        valid.unwrap_or_else(PoisonError::into_inner).insert(ticket);
        Self(Arc::new(Owner(ticket)))
    }

    /// Stops the work that is running, and any that begins later.
    pub fn cancel(&self) {
        self.ticket().revoke();
    }

    /// Whether [`Cancel::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.ticket().is_revoked()
    }

    pub(super) fn ticket(&self) -> Ticket {
        self.0.0
    }
}

impl Default for Cancel {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        self.0.revoke();
    }
}

impl Ticket {
    fn revoke(self) {
        let valid = VALID_TICKETS.write();
        valid.unwrap_or_else(PoisonError::into_inner).remove(&self);
    }

    pub(super) fn is_revoked(self) -> bool {
        let valid = VALID_TICKETS.read();
        !valid
            .unwrap_or_else(PoisonError::into_inner)
            .contains(&self)
    }
}
