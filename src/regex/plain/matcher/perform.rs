//! What each task does, and so what each kind of node means.

use super::backtrack::{Backtracker, Next, Visited};
use super::cursor::{Cursor, Direction};
use super::frames::{Frame, FrameId, NodeRef, Task};
use super::registers::{Register, WHOLE_MATCH};
use crate::limits::Exhausted;
use crate::question::Dialect;
use crate::regex::tree::Node;
use crate::regex::tree::fold::Fold;

/// The fields of a [`Node::Repeat`].
struct Repeat<'a> {
    body: &'a Node,
    min: u32,
    max: Option<u32>,
    greedy: bool,
    dialect: Dialect,
}

impl<'a> Repeat<'a> {
    fn of(NodeRef(node): NodeRef<'a>) -> Self {
        let &Node::Repeat {
            ref body,
            min,
            max,
            greedy,
            dialect,
        } = node
        else {
            unreachable!("only a repeat gets the tasks of a repeat");
        };
        Self {
            body,
            min,
            max,
            greedy,
            dialect,
        }
    }

    /// Whether the engine looks if the iteration with this number, counted from 1, was empty.
    fn checks_for_empty(&self, number: u32) -> bool {
        match self.dialect {
            Dialect::JavaScript | Dialect::Python => number > self.min,
            Dialect::Pcre => self.max.is_none() && number >= self.min,
            Dialect::Java => true,
            _ => false,
        }
    }
}

impl<'a> Backtracker<'a, '_> {
    /// Does one task, and says what to do next.
    pub(super) fn perform(
        &mut self,
        frame: Frame<'a>,
        cursor: &mut Cursor,
        visited: &mut Visited<'a>,
    ) -> Result<Next<'a>, Exhausted> {
        let Frame { task, next } = frame;
        let resume = Task::Resume.then(next);
        Ok(match task {
            Task::Resume => match next {
                Some(id) => Next::Go(self.frames.get(id)),
                None => Next::Fail,
            },
            Task::Enter(NodeRef(node)) => self.enter(node, next, cursor)?,
            Task::Continue(node @ NodeRef(Node::Alt(branches)), done) => {
                if done == branches.len() || (done == 0 && !self.is_new(frame, cursor.at, visited))
                {
                    return Ok(Next::Fail);
                }
                let later_branches = Task::Continue(node, done + 1).then(next);
                Next::Either(Task::enter(&branches[done]).then(next), later_branches)
            }
            Task::Continue(node, done) => self.continue_sequence(node, done, next, cursor),
            Task::Repeat { node, began, .. } if began == Some(cursor.at) => {
                // An empty iteration fails in JavaScript, and elsewhere ends the repeat.
                Next::go_if(Repeat::of(node).dialect != Dialect::JavaScript, resume)
            }
            Task::Repeat { node, count, .. } => {
                self.continue_repeat(node, count, next, cursor.at, visited)
            }
            Task::Iterate(node, count) => self.iterate(node, count, next, cursor),
            Task::Close(group) => {
                self.close(group, *cursor);
                Next::Go(resume)
            }
            Task::Return(saved) => {
                self.count(self.registers.len())?;
                self.registers.restore(saved);
                Next::Go(resume)
            }
            Task::Cut(verb) => {
                self.end_attempt(verb, cursor.at);
                Next::Fail
            }
        })
    }

    fn continue_sequence(
        &mut self,
        node: NodeRef<'a>,
        done: usize,
        next: Option<FrameId>,
        cursor: &mut Cursor,
    ) -> Next<'a> {
        let NodeRef(sequence) = node;
        let parts = sequence.children();
        if done == parts.len() {
            return Next::Go(Task::Resume.then(next));
        }
        let part = match cursor.direction {
            Direction::Forward => &parts[done],
            Direction::Backward => &parts[parts.len() - 1 - done],
        };
        self.enter_before(part, Task::Continue(node, done + 1).then(next), cursor)
    }

    /// Chooses between one more iteration and leaving the repeat, after `count` iterations.
    fn continue_repeat(
        &mut self,
        node: NodeRef<'a>,
        count: u32,
        next: Option<FrameId>,
        at: usize,
        visited: &mut Visited<'a>,
    ) -> Next<'a> {
        let repeat = Repeat::of(node);
        let again = Task::Iterate(node, count).then(next);
        let leave = Task::Resume.then(next);
        if count < repeat.min {
            Next::Go(again)
        } else if Some(count) == repeat.max {
            Next::Go(leave)
        } else if !self.is_new(again, at, visited) {
            Next::Fail
        } else if repeat.greedy {
            Next::Either(again, leave)
        } else {
            Next::Either(leave, again)
        }
    }

    fn iterate(
        &mut self,
        node: NodeRef<'a>,
        done: u32,
        next: Option<FrameId>,
        cursor: &mut Cursor,
    ) -> Next<'a> {
        let repeat = Repeat::of(node);
        if repeat.dialect == Dialect::JavaScript {
            self.unset_groups(repeat.body);
        }
        let can_stall = self.pattern.can_stall.contains(&node);
        let number = done.saturating_add(1);
        let began = (can_stall && repeat.checks_for_empty(number)).then_some(cursor.at);
        // Past the least count, an endless repeat has no need to count. Only its entry differs, if
        // it can stall.
        let count = match repeat.max {
            Some(_) => number,
            None => number.min(repeat.min.max(u32::from(can_stall))),
        };
        let after = Task::Repeat { node, count, began }.then(next);
        self.enter_before(repeat.body, after, cursor)
    }

    /// In JavaScript, each iteration starts with the groups inside it unset.
    fn unset_groups(&mut self, body: &Node) {
        // Walking the body allocates, which the commonest repeats are spared.
        if self.pattern.tree.groups == 0 || matches!(body, Node::Set(_)) {
            return;
        }
        for (group, _) in body.groups() {
            self.steps += 1;
            self.registers.write(group, Register::End, None);
        }
    }

    fn close(&mut self, group: u32, cursor: Cursor) {
        let entered = self.registers.get(group, Register::Entered);
        let (start, end) = match cursor.direction {
            Direction::Forward => (entered, Some(cursor.at)),
            Direction::Backward => (Some(cursor.at), entered),
        };
        self.registers.write(group, Register::Start, start);
        self.registers.write(group, Register::End, end);
    }

    /// What to do in order to match `node` and go on with `after`. One character is read at once,
    /// with no frame kept.
    fn enter_before(&mut self, node: &'a Node, after: Frame<'a>, cursor: &mut Cursor) -> Next<'a> {
        if let Node::Set(set) = node {
            let fits = cursor.read(self.text, 1, |found| set.contains(found[0]));
            return Next::go_if(fits, after);
        }
        Next::Go(Task::enter(node).then(self.keep(after)))
    }

    fn enter(
        &mut self,
        node: &'a Node,
        next: Option<FrameId>,
        cursor: &mut Cursor,
    ) -> Result<Next<'a>, Exhausted> {
        if self.pattern.runs_verbs
            && let Some(verb) = node.verb()
        {
            return Ok(Next::Either(
                Task::Resume.then(next),
                Task::Cut(verb).then(None),
            ));
        }
        let frame = match node {
            Node::Concat(_) | Node::Alt(_) => Task::Continue(NodeRef(node), 0).then(next),
            Node::Repeat { .. } => {
                let task = Task::Repeat {
                    node: NodeRef(node),
                    count: 0,
                    began: None,
                };
                task.then(next)
            }
            Node::Group(group, body) => {
                let at = Some(cursor.at);
                self.registers.write(*group, Register::Entered, at);
                Task::enter(body).then(self.keep(Task::Close(*group).then(next)))
            }
            Node::Call(group) => {
                self.count(self.registers.len())?;
                let saved = self.registers.save();
                let after = self.keep(Task::Return(saved).then(next));
                let Some(body) = self.pattern.tree.group(*group) else {
                    return Ok(Next::Fail);
                };
                Task::enter(body).then(after)
            }
            _ if self.match_at_once(node, cursor)? => Task::Resume.then(next),
            _ => return Ok(Next::Fail),
        };
        Ok(Next::Go(frame))
    }

    /// Matches a node that leaves no choice to come back to.
    fn match_at_once(&mut self, node: &'a Node, cursor: &mut Cursor) -> Result<bool, Exhausted> {
        Ok(match node {
            Node::Set(set) => cursor.read(self.text, 1, |found| set.contains(found[0])),
            Node::Backref {
                group,
                fold,
                or_empty,
            } => match self.registers.span(*group) {
                Some((start, end)) => self.read_again(&self.text[start..end], *fold, cursor),
                None => *or_empty,
            },
            Node::Captured(group, is_set) => self.registers.span(*group).is_some() == *is_set,
            Node::Look {
                behind,
                negated,
                body,
            } => {
                let writes = self.registers.writes();
                let found = if *behind {
                    self.matches_behind(body, cursor.at)?
                } else {
                    self.matches_ahead(body, cursor.at)?
                };
                if *negated {
                    self.registers.rewind(writes);
                }
                found != *negated
            }
            Node::Atomic(body) => {
                let end = self.find_inside(body, *cursor, None)?;
                cursor.at = end.unwrap_or(cursor.at);
                end.is_some()
            }
            Node::SearchStart => cursor.at == self.origin,
            Node::Keep => {
                let at = Some(cursor.at);
                self.registers.write(WHOLE_MATCH, Register::Start, at);
                true
            }
            Node::Opaque { feature, .. } => {
                return Err(Exhausted::Other(format!("{feature} cannot be decided")));
            }
            _ => unreachable!("the other nodes become tasks"),
        })
    }

    fn read_again(&self, captured: &[u32], fold: Option<Fold>, cursor: &mut Cursor) -> bool {
        cursor.read(self.text, captured.len(), |found| match fold {
            Some(fold) => std::iter::zip(found, captured).all(|(&a, &b)| fold.matches(a, b)),
            None => found == captured,
        })
    }

    fn matches_ahead(&mut self, body: &'a Node, at: usize) -> Result<bool, Exhausted> {
        // Most anchors look at one character, which needs no search.
        if let Node::Set(set) = body {
            return Ok(self.text.get(at).is_some_and(|&code| set.contains(code)));
        }
        Ok(self.find_inside(body, Cursor::forward(at), None)?.is_some())
    }

    fn matches_behind(&mut self, body: &'a Node, at: usize) -> Result<bool, Exhausted> {
        if let Node::Set(set) = body {
            let before = self.text[..at].last();
            return Ok(before.is_some_and(|&code| set.contains(code)));
        }
        if self.pattern.tree.dialect == Dialect::JavaScript {
            let start = self.find_inside(body, Cursor::backward(at), None)?;
            return Ok(start.is_some());
        }
        // The other engines step back by each possible length, and match forwards. PCRE takes the
        // longest first, and the rest the shortest.
        let (least, most) = body.width();
        let most = most.unwrap_or(u64::MAX).min(at as u64);
        let is_longest_first = matches!(self.pattern.tree.dialect, Dialect::Pcre | Dialect::Php);
        for step in least..=most {
            let length = if is_longest_first {
                most - (step - least)
            } else {
                step
            };
            let start = Cursor::forward(at - length as usize);
            if self.find_inside(body, start, Some(at))?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
