//! What is left of the limits while work goes on, and which of them stopped it.

use std::fmt;
use std::time::{Duration, Instant};

use super::Limits;
use super::cancel::Ticket;
use crate::error::Error;

/// The default bound on the states, or pairs of states, that one comparison builds.
const DEFAULT_STATES: usize = 4_000_000;

/// What the tables of one comparison may hold. They grow by doubling, so the process stays under
/// twice this.
const DEFAULT_BYTES: usize = 900 << 20;

/// State numbers are 32 bits wide, and two machines share them.
pub(crate) const MOST_STATES: usize = 1 << 30;

/// Units of work between two looks at the clock.
const CLOCK_INTERVAL: u64 = 1 << 14;

/// The limit that stopped some work.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Exhausted {
    Time(Duration),
    Cancelled,
    States(usize),
    Memory,
    /// The allowance of [`Budget::allowance`] is spent.
    Work,
    /// Any other reason, as a clause that can follow "undecided: ".
    Other(String),
}

impl Exhausted {
    /// Whether all other work under the same limits has to stop too.
    pub(crate) fn ends_everything(&self) -> bool {
        matches!(self, Self::Time(_) | Self::Cancelled)
    }
}

impl fmt::Display for Exhausted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Time(time) => write!(
                f,
                "the time limit of {} s was reached (raise --timeout)",
                time.as_secs_f64()
            ),
            Self::States(states) => write!(
                f,
                "the limit of {states} states was reached (raise --max-states)"
            ),
            Self::Cancelled => f.write_str("the work was cancelled"),
            Self::Memory => {
                f.write_str("the memory limit was reached (it grows with --max-states)")
            }
            Self::Work => f.write_str("the work allowed for this step was used up"),
            Self::Other(reason) => f.write_str(reason),
        }
    }
}

impl From<Exhausted> for Error {
    fn from(cause: Exhausted) -> Self {
        Error::undecided(cause.to_string())
    }
}

/// What is left of the [`Limits`] while work goes on.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    deadline: Option<(Instant, Duration)>,
    cancel: Option<Ticket>,
    max_states: usize,
    /// Whether the user set that bound, so that it may not be raised.
    states_chosen: bool,
    bytes_left: usize,
    spent: u64,
    max_work: u64,
    /// The limits are looked at again once more than this is spent.
    next_check: u64,
}

impl Budget {
    /// Starts the clock.
    pub(crate) fn new(limits: &Limits) -> Self {
        let max_states = limits.max_states.unwrap_or(DEFAULT_STATES).min(MOST_STATES);
        Self {
            deadline: limits
                .timeout
                .and_then(|time| Some((Instant::now().checked_add(time)?, time))),
            cancel: limits.cancel,
            max_states,
            states_chosen: limits.max_states.is_some(),
            bytes_left: DEFAULT_BYTES
                .max(max_states.saturating_mul(DEFAULT_BYTES / DEFAULT_STATES)),
            spent: 0,
            max_work: u64::MAX,
            next_check: first_check(limits.cancel),
        }
    }

    /// Raises the default bounds by the size of inputs that are in memory already: those cannot
    /// blow up.
    pub(crate) fn make_room_for(&mut self, states: usize, bytes: usize) {
        if !self.states_chosen {
            self.max_states = self.max_states.saturating_add(states).min(MOST_STATES);
        }
        self.bytes_left = self.bytes_left.saturating_add(bytes);
    }

    /// A budget for a side task: the same deadline and bounds, and at most `work` units.
    pub(crate) fn allowance(&self, work: u64) -> Self {
        let max_work = work.min(self.max_work.saturating_sub(self.spent));
        Self {
            spent: 0,
            max_work,
            next_check: max_work.min(first_check(self.cancel)),
            ..self.clone()
        }
    }

    /// A budget for preparation that all later steps share, so that no allowance of theirs cuts it
    /// short.
    pub(crate) fn unhurried(&self, work: u64) -> Self {
        Self {
            max_work: u64::MAX,
            ..self.clone()
        }
        .allowance(work)
    }

    /// The same budget with a lower bound on states.
    pub(crate) fn with_at_most(&self, states: usize) -> Self {
        Self {
            max_states: self.max_states.min(states),
            states_chosen: true,
            ..self.clone()
        }
    }

    /// Counts work. A unit is a few nanoseconds' worth, such as following one edge.
    #[inline]
    pub(crate) fn spend(&mut self, work: usize) -> Result<(), Exhausted> {
        self.spent += work as u64;
        if self.spent > self.next_check {
            self.check()
        } else {
            Ok(())
        }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Exhausted> {
        if self.cancel.is_some_and(Ticket::is_revoked) {
            return Err(Exhausted::Cancelled);
        }
        if let Some((deadline, time)) = self.deadline
            && Instant::now() >= deadline
        {
            return Err(Exhausted::Time(time));
        }
        if self.spent > self.max_work {
            return Err(Exhausted::Work);
        }
        self.next_check = self.max_work.min(self.spent + CLOCK_INTERVAL);
        Ok(())
    }

    /// The work counted so far.
    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    /// Fails if one table would hold more than the bound on states.
    #[inline]
    pub(crate) fn check_states(&self, states: usize) -> Result<(), Exhausted> {
        if states > self.max_states {
            Err(Exhausted::States(self.max_states))
        } else {
            Ok(())
        }
    }

    /// Counts memory that is about to be kept.
    #[inline]
    pub(crate) fn allocate(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.bytes_left = self
            .bytes_left
            .checked_sub(bytes)
            .ok_or(Exhausted::Memory)?;
        Ok(())
    }
}

/// Work that can be cancelled asks at once, since it may consist of many small tasks.
fn first_check(cancel: Option<Ticket>) -> u64 {
    if cancel.is_some() { 0 } else { CLOCK_INTERVAL }
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(&Limits::default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_allowance_ends_exactly_and_never_exceeds_its_parent() {
        let mut outer = Budget::default().allowance(100);
        assert_eq!(outer.spend(60), Ok(()));
        let mut inner = outer.allowance(1_000);
        assert_eq!(inner.spend(40), Ok(()));
        assert_eq!(inner.spend(1), Err(Exhausted::Work));
    }

    #[test]
    fn a_chosen_state_bound_is_not_raised_for_large_inputs() {
        let mut chosen = Budget::new(&Limits::default().with_max_states(10));
        chosen.make_room_for(1_000, 0);
        assert_eq!(chosen.check_states(11), Err(Exhausted::States(10)));
        let mut default = Budget::default();
        default.make_room_for(1_000, 0);
        assert_eq!(default.check_states(DEFAULT_STATES + 1_000), Ok(()));
    }

    #[test]
    fn a_passed_deadline_is_noticed() {
        let mut budget = Budget::new(&Limits::default().with_timeout(Duration::ZERO));
        assert_eq!(budget.spend(1 << 20), Err(Exhausted::Time(Duration::ZERO)));
    }
}
