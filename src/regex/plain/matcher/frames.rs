//! What is left to do, as a linked list of tasks. Paths that branch share its tail.

use std::hash::{Hash, Hasher};

use hashbrown::HashMap;
use index_vec::IndexVec;

use super::registers::SavedId;
use crate::id::id_type;
use crate::regex::tree::Node;
use crate::regex::tree::verbs::Verb;

/// A node, compared by its address.
#[derive(Clone, Copy)]
pub(super) struct NodeRef<'a>(pub(super) &'a Node);

impl PartialEq for NodeRef<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for NodeRef<'_> {}

impl Hash for NodeRef<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Task<'a> {
    Enter(NodeRef<'a>),
    /// Go on with a sequence or a choice, of which this many parts are done.
    Continue(NodeRef<'a>, usize),
    /// Go on with a repeat after this many iterations. If the last could be empty, `began` is where
    /// it began.
    Repeat {
        node: NodeRef<'a>,
        count: u32,
        began: Option<usize>,
    },
    /// Begin one more iteration after this many.
    Iterate(NodeRef<'a>, u32),
    /// End the group with this number.
    Close(u32),
    /// End a call, and put back the captures from before it.
    Return(SavedId),
    /// Go back to a verb, which ends the attempt.
    Cut(Verb),
    /// Take up what was to be done next.
    Resume,
}

id_type! {
    pub(super) struct FrameId;
}

/// A task, and the frame to go on with after it. With none, the match is then complete.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Frame<'a> {
    pub(super) task: Task<'a>,
    pub(super) next: Option<FrameId>,
}

impl<'a> Task<'a> {
    pub(super) fn enter(node: &'a Node) -> Self {
        Self::Enter(NodeRef(node))
    }

    pub(super) fn then(self, next: Option<FrameId>) -> Frame<'a> {
        Frame { task: self, next }
    }
}

/// The frames that others link to.
pub(super) struct Frames<'a> {
    frames: IndexVec<FrameId, Frame<'a>>,
    ids: HashMap<Frame<'a>, FrameId>,
}

impl<'a> Frames<'a> {
    pub(super) fn with_capacity(capacity: usize) -> Self {
        Self {
            frames: IndexVec::with_capacity(capacity),
            ids: HashMap::new(),
        }
    }

    pub(super) fn get(&self, id: FrameId) -> Frame<'a> {
        self.frames[id]
    }

    pub(super) fn push(&mut self, frame: Frame<'a>) -> FrameId {
        self.frames.push(frame)
    }

    /// Like [`Frames::push`], but equal frames get one id.
    pub(super) fn intern(&mut self, frame: Frame<'a>) -> FrameId {
        let id = self.ids.entry(frame);
        *id.or_insert_with(|| self.frames.push(frame))
    }
}
