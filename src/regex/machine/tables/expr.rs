//! The expressions that the machine runs: a smaller language than the tree's, plus the markers that
//! a thread leaves on its stack.

use super::ids::{Captures, ExprId, ExprList, Feature, SetId, Site, Slot, Term, Text};
use crate::regex::tree::fold::Fold;

/// The greatest count of a repeat that has none.
pub(crate) const UNBOUNDED: u32 = u32::MAX;

/// What is left of a greatest count after one iteration.
pub(crate) fn one_fewer(max: u32) -> u32 {
    if max == UNBOUNDED { max } else { max - 1 }
}

/// What an engine does about an iteration that matches nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum OnEmpty {
    /// Nothing, or there cannot be one.
    Continue,
    /// An optional one fails: JavaScript.
    Fail,
    /// It ends the repeat, unless more than this many iterations were still required.
    Exit(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Repeat {
    pub(crate) body: ExprId,
    pub(crate) min: u32,
    pub(crate) max: u32,
    pub(crate) greedy: bool,
    pub(crate) on_empty: OnEmpty,
    pub(crate) site: Site,
}

impl Repeat {
    /// A greedy repeat of a body that cannot be empty.
    pub(crate) fn new(body: ExprId, min: u32, max: u32) -> Self {
        Self {
            body,
            min,
            max,
            greedy: true,
            on_empty: OnEmpty::Continue,
            site: Site::NONE,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Look {
    /// In a lookbehind, this ends with [`Expr::Stop`].
    pub(crate) body: Term,
    pub(crate) behind: bool,
    pub(crate) negated: bool,
}

impl Look {
    pub(crate) fn not_ahead(body: Term) -> Self {
        Self {
            body,
            behind: false,
            negated: true,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Set(SetId),
    /// Never on a stack: its parts are pushed instead.
    Seq(Term),
    Alt(ExprList, Site),
    Repeat(Repeat),
    /// The end of an iteration that must not be empty.
    FailIfEmpty,
    /// The end of an iteration that, if it is empty, skips the rest of the repeat, which lies under
    /// this.
    ExitIfEmpty,
    Look(Look),
    /// The end of the body of a lookbehind.
    Stop,
    Atomic(ExprId),
    /// The end of an atomic group.
    Commit,
    /// Sets the one position that the question is about, such as where a group ends.
    Tag,
    /// Unsets it.
    Untag,
    /// Begins to record the text of a group.
    Open(Slot),
    /// Makes what was recorded the group's text.
    Close(Slot),
    /// Gives a slot a text, or none.
    Assign {
        slot: Slot,
        text: Text,
    },
    /// Holds if the slot has that text.
    Holds {
        slot: Slot,
        text: Text,
    },
    Backref {
        slot: Slot,
        fold: Option<Fold>,
        or_empty: bool,
    },
    /// Holds if the group has, or has not, taken part.
    Captured {
        slot: Slot,
        is_set: bool,
    },
    /// A position in the pattern's list of called groups.
    Call(u32),
    /// The end of a call, with the captures from before it.
    Restore(Captures),
    /// Reads anything until the mark of the attempt.
    Wait,
    /// Holds at the mark of the attempt.
    AtAttempt,
    /// Something that the machine cannot run, with whatever tells it from others of its kind.
    Obstacle {
        feature: Feature,
        content: ExprId,
    },
}

/// What is known of an expression or a stack without running it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Traits {
    /// It cannot match the empty word.
    pub(crate) consumes: bool,
    /// It might not match. Otherwise it matches whatever the text is.
    pub(crate) can_fail: bool,
    /// It may set or unset the tag.
    pub(crate) tagged: bool,
    /// It depends on what came before.
    pub(crate) looks_back: bool,
    /// The [`slot_bit`] of each slot that it may read.
    pub(crate) reads: u32,
}

pub(super) const ALL_SLOTS: u32 = u32::MAX;

/// The last bit stands for all further slots.
pub(super) fn slot_bit(slot: Slot) -> u32 {
    1 << slot.raw().min(u32::BITS - 1)
}

impl Traits {
    /// Those of the empty word.
    pub(super) const EMPTY: Self = Self {
        consumes: false,
        can_fail: false,
        tagged: false,
        looks_back: false,
        reads: 0,
    };

    /// Those of a test that reads nothing.
    pub(super) const ASSERTION: Self = Self {
        can_fail: true,
        ..Self::EMPTY
    };

    /// Those of one character, and of a choice with no branches.
    pub(super) const CHARACTER: Self = Self {
        consumes: true,
        ..Self::ASSERTION
    };

    /// Those of a sequence.
    pub(super) fn then(self, other: Self) -> Self {
        Self {
            consumes: self.consumes | other.consumes,
            can_fail: self.can_fail | other.can_fail,
            tagged: self.tagged | other.tagged,
            looks_back: self.looks_back | other.looks_back,
            reads: self.reads | other.reads,
        }
    }

    /// Those of a choice.
    pub(super) fn or(self, other: Self) -> Self {
        Self {
            consumes: self.consumes & other.consumes,
            can_fail: self.can_fail & other.can_fail,
            ..self.then(other)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The memory that lowering takes is charged as work, so a larger expression would change how
    /// far a search gets.
    #[test]
    fn an_expression_is_no_larger_than_a_repeat() {
        assert_eq!(size_of::<Expr>(), 28);
        assert_eq!(size_of::<Repeat>(), 28);
    }
}
