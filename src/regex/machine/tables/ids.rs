//! The ids of the machine's tables, and those among them that have a fixed meaning.

use crate::id::id_type;

id_type! {
    /// An [`Expr`](super::Expr).
    pub(crate) struct ExprId;
}

id_type! {
    /// A stack of expressions, to be matched from the top.
    pub(crate) struct Term;
}

/// The empty stack: the match is complete.
pub(crate) const DONE: Term = Term(0);

id_type! {
    /// What stacks share when they differ only in the large counts of their repeats.
    pub(crate) struct Shape;
}

impl Shape {
    /// The stack has no large counts.
    pub(crate) const NONE: Self = Self(0);
}

id_type! {
    /// Tells apart the choices inside a loop of Go or Rust whose body can be empty. There, a path
    /// ends if it comes to one choice twice without reading anything.
    pub(crate) struct Site;
}

impl Site {
    /// The choice is in no such loop.
    pub(crate) const NONE: Self = Self(0);
}

id_type! {
    /// A group that a backreference or a conditional refers to. Other groups have no slot.
    pub(crate) struct Slot;
}

id_type! {
    /// The name of something that the machine cannot run.
    pub(crate) struct Feature;
}

id_type! {
    /// A set of letters, as an increasing list.
    pub(crate) struct SetId;
}

impl SetId {
    pub(crate) const EMPTY: Self = Self(0);
}

id_type! {
    /// A list of expressions.
    pub(crate) struct ExprList;
}

id_type! {
    /// An increasing list of terms.
    pub(crate) struct TermList;
}

impl TermList {
    pub(crate) const EMPTY: Self = Self(0);
}

id_type! {
    /// A list of letters that spells something.
    pub(crate) struct Spelling;
}

id_type! {
    /// What a group has captured: one more than a [`Spelling`], or [`Text::NONE`].
    pub(crate) struct Text;
}

impl Text {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const EMPTY: Self = Self(1);
}

id_type! {
    /// All that one thread has captured. See [`captures`](super::captures).
    pub(crate) struct Captures;
}

impl Captures {
    pub(crate) const NONE: Self = Self(0);
}

id_type! {
    /// A [`ThreadKey`](super::ThreadKey).
    pub(crate) struct Thread;
}

/// The thread that fails whatever follows.
pub(crate) const FAILED: Thread = Thread(0);
/// The thread that succeeds whatever follows.
pub(crate) const MATCHED: Thread = Thread(1);

id_type! {
    /// A [`Move`](super::Move).
    pub(crate) struct MoveId;
}

id_type! {
    /// A condition on the rest of the input, named by its first [`Test`](super::Test).
    pub(crate) struct Guard;
}

pub(crate) const NEVER: Guard = Guard(0);
pub(crate) const ALWAYS: Guard = Guard(1);

impl Guard {
    #[inline]
    pub(crate) fn is_constant(self) -> bool {
        self <= ALWAYS
    }
}

id_type! {
    /// What is remembered of the input so far. See [`Contexts`](super::Contexts).
    pub(crate) struct Context;
}

/// Stands in for the context wherever nothing depends on it.
pub(crate) const NO_CONTEXT: Context = Context(0);

id_type! {
    /// The part of a context that is about one lookbehind.
    pub(crate) struct Memory;
}

id_type! {
    /// A [`Member`](super::Member) of a state.
    pub(crate) struct MemberId;
}
