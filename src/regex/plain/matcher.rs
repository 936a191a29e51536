//! Running a pattern on one text, as a backtracking engine would. Witnesses are confirmed with
//! this, so it shares nothing with the machine but the tree.
//!
//! It keeps its own stack, so a long text cannot overflow the call stack. A run that proves slow
//! starts again and remembers the choices that failed, so the usual catastrophic patterns take
//! polynomial time. A budget stops it in any case.

use std::ops::RangeInclusive;

use hashbrown::{HashMap, HashSet};

use crate::limits::{Budget, Exhausted};
use crate::question::Dialect;
use crate::regex::tree::{Node, Tree};

/// The start and end of a match and then of each group, or nothing for a group that took no part.
pub(crate) type Spans = Vec<Option<(usize, usize)>>;

type Step<T> = Result<T, Exhausted>;

/// How deeply lookarounds and atomic groups may nest while running. Only recursion goes past what
/// can be written.
const MAX_DEPTH: usize = 600;

/// A node, compared by its address.
#[derive(Clone, Copy)]
struct At<'a>(&'a Node);

impl PartialEq for At<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for At<'_> {}

impl std::hash::Hash for At<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task<'a> {
    Enter(At<'a>),
    /// Go on with a sequence or a choice, of which this many parts are done.
    Continue(At<'a>, usize),
    /// Go on with a repeat after this many iterations. If the last could be empty, `began` is where
    /// it began.
    Repeat {
        node: At<'a>,
        count: u32,
        began: Option<usize>,
    },
    /// Begin one more iteration.
    Iterate(At<'a>, u32),
    Close(u32),
    /// End a call, and put back the registers with this number.
    Return(usize),
    /// Take up what was to be done next.
    Resume,
}

/// A task, and the number of the frame to go on with after it.
type Frame<'a> = (Task<'a>, Option<usize>);

/// A pattern, ready to run.
pub(crate) struct Matcher<'a> {
    tree: &'a Tree,
    least_length: u64,
    /// The groups whose captures can change what matches.
    referred: Vec<u32>,
    /// The repeats whose bodies can match the empty word.
    can_stall: HashSet<At<'a>>,
    /// Whether it has a loop that only remembering ends: one of Go or Rust that can read nothing.
    must_remember: bool,
}

impl<'a> Matcher<'a> {
    pub(crate) fn new(tree: &'a Tree) -> Self {
        let (mut referred, mut can_stall, mut least_length) =
            (Vec::new(), HashSet::new(), tree.root.width().0);
        let mut must_remember = false;
        for node in tree.root.walk() {
            match node {
                Node::Backref { group, .. } | Node::Captured(group, _)
                    if !referred.contains(group) =>
                {
                    referred.push(*group)
                }
                Node::Repeat { body, dialect, .. } if body.width().0 == 0 => {
                    can_stall.insert(At(node));
                    must_remember |= matches!(dialect, Dialect::Go | Dialect::Rust);
                }
                Node::Opaque { .. } => least_length = 0,
                _ => {}
            }
        }
        Self {
            tree,
            least_length,
            referred,
            can_stall,
            must_remember,
        }
    }

    /// Whether the whole text matches.
    pub(crate) fn full(&self, text: &[u32], budget: &mut Budget) -> Step<bool> {
        Ok(self.first(text, 0..=0, Some(text.len()), budget)?.is_some())
    }

    /// The match that starts at an offset.
    pub(crate) fn attempt(
        &self,
        text: &[u32],
        offset: usize,
        budget: &mut Budget,
    ) -> Step<Option<Spans>> {
        self.first(text, offset..=offset, None, budget)
    }

    /// The first match.
    pub(crate) fn search(&self, text: &[u32], budget: &mut Budget) -> Step<Option<Spans>> {
        self.first(text, 0..=text.len(), None, budget)
    }

    fn first(
        &self,
        text: &[u32],
        starts: RangeInclusive<usize>,
        end: Option<usize>,
        budget: &mut Budget,
    ) -> Step<Option<Spans>> {
        let origin = *starts.start();
        if !self.must_remember {
            let mut run = Run::new(self, text, origin, false, budget);
            let found = run.first(starts.clone(), end);
            if run.steps <= run.max_steps {
                return found;
            }
        }
        Run::new(self, text, origin, true, budget).first(starts, end)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    /// With the place where the match has to end, if there is one.
    Forward(Option<usize>),
    /// As JavaScript matches a lookbehind.
    Backward,
}

/// The choices that have been come to: each with the place in the text, and the captures that
/// matter.
type Tried<'a> = HashSet<(Frame<'a>, usize, Vec<Option<usize>>)>;

/// The most steps of one run. It bounds memory too, since a step keeps at most about a hundred
/// bytes.
const MAX_STEPS: usize = 6_000_000;

/// The steps for each character after which a run starts again and remembers. Remembering makes a
/// step far dearer.
const QUICK_STEPS: usize = 64;

/// A way on that was passed over, to be taken if the preferred one fails.
struct Choice<'a> {
    frame: Frame<'a>,
    at: usize,
    /// How many writes to the registers had been made.
    writes: usize,
}

struct Run<'a, 'r> {
    matcher: &'r Matcher<'a>,
    text: &'r [u32],
    /// Where `\G` holds.
    origin: usize,
    /// For each group its start, its end, and where it was last entered.
    registers: Vec<Option<usize>>,
    undo: Vec<(usize, Option<usize>)>,
    saved: Vec<Vec<Option<usize>>>,
    frames: Vec<Frame<'a>>,
    frame_numbers: HashMap<Frame<'a>, usize>,
    /// The choices of every search that is under way, the innermost last.
    choices: Vec<Choice<'a>>,
    /// Whether a choice that has failed is known again. Equal frames then share one number.
    remembers: bool,
    depth: usize,
    steps: usize,
    max_steps: usize,
    budget: &'r mut Budget,
}

impl<'a, 'r> Run<'a, 'r> {
    fn new(
        matcher: &'r Matcher<'a>,
        text: &'r [u32],
        origin: usize,
        remembers: bool,
        budget: &'r mut Budget,
    ) -> Self {
        Self {
            matcher,
            text,
            origin,
            registers: vec![None; 3 * (matcher.tree.groups as usize + 1)],
            undo: Vec::new(),
            saved: Vec::new(),
            frames: Vec::with_capacity(16),
            frame_numbers: HashMap::new(),
            choices: Vec::with_capacity(16),
            remembers,
            depth: 0,
            steps: 0,
            max_steps: if remembers {
                MAX_STEPS
            } else {
                MAX_STEPS.min(QUICK_STEPS * (text.len() + 8))
            },
            budget,
        }
    }

    /// The match at the first of `starts` that has one.
    fn first(&mut self, starts: RangeInclusive<usize>, end: Option<usize>) -> Step<Option<Spans>> {
        let mut tried = Tried::new();
        for start in starts {
            if ((self.text.len() - start) as u64) < self.matcher.least_length {
                break;
            }
            self.registers[0] = Some(start);
            if let Some(end) = self.find(
                &self.matcher.tree.root,
                start,
                Direction::Forward(end),
                &mut tried,
            )? {
                self.registers[1] = Some(end);
                return Ok(Some(
                    self.registers
                        .chunks(3)
                        .map(|group| group[0].zip(group[1]))
                        .collect(),
                ));
            }
        }
        Ok(None)
    }

    fn frame(&mut self, task: Task<'a>, next: Option<usize>) -> Option<usize> {
        if !self.remembers {
            self.frames.push((task, next));
            return Some(self.frames.len() - 1);
        }
        Some(*self.frame_numbers.entry((task, next)).or_insert_with(|| {
            self.frames.push((task, next));
            self.frames.len() - 1
        }))
    }

    fn write(&mut self, register: usize, value: Option<usize>) {
        self.undo.push((
            register,
            std::mem::replace(&mut self.registers[register], value),
        ));
    }

    fn rewind(&mut self, length: usize) {
        for (register, value) in self.undo.drain(length..).rev() {
            self.registers[register] = value;
        }
    }

    fn count(&mut self, steps: usize) -> Step<()> {
        self.steps += steps;
        if self.steps > self.max_steps || self.depth > MAX_DEPTH {
            return Err(Exhausted::Work);
        }
        self.budget.spend(8 * steps)
    }

    /// Whether this choice is new. In Go and Rust this is also what ends a loop that reads nothing.
    fn is_new(&mut self, choice: Frame<'a>, at: usize, tried: &mut Tried<'a>) -> bool {
        if !self.remembers {
            return true;
        }
        let groups = self
            .matcher
            .referred
            .iter()
            .flat_map(|&group| &self.registers[3 * group as usize..][..3]);
        self.steps += self.matcher.referred.len();
        tried.insert((choice, at, groups.copied().collect()))
    }

    /// Where the preferred match of `node` from `at` ends. If there is none, the registers are as
    /// they were.
    fn find(
        &mut self,
        node: &'a Node,
        at: usize,
        direction: Direction,
        tried: &mut Tried<'a>,
    ) -> Step<Option<usize>> {
        let (base, outer_choices) = (self.undo.len(), self.choices.len());
        self.choices.push(Choice {
            frame: (Task::Enter(At(node)), None),
            at,
            writes: base,
        });
        while self.choices.len() > outer_choices
            && let Some(Choice {
                mut frame,
                mut at,
                writes,
            }) = self.choices.pop()
        {
            self.rewind(writes);
            loop {
                self.count(1)?;
                if matches!(frame, (Task::Resume, None)) {
                    if matches!(direction, Direction::Forward(Some(end)) if end != at) {
                        break;
                    }
                    self.choices.truncate(outer_choices);
                    return Ok(Some(at));
                }
                let (first, second) = self.perform(frame, &mut at, direction, tried)?;
                if let Some(frame) = second {
                    self.choices.push(Choice {
                        frame,
                        at,
                        writes: self.undo.len(),
                    });
                }
                let Some(first) = first else { break };
                frame = first;
            }
        }
        self.rewind(base);
        Ok(None)
    }

    fn find_inside(
        &mut self,
        node: &'a Node,
        at: usize,
        direction: Direction,
    ) -> Step<Option<usize>> {
        self.depth += 1;
        let end = self.find(node, at, direction, &mut Tried::new())?;
        self.depth -= 1;
        Ok(end)
    }

    /// Does one task, and says what to do next and what to do instead if that fails.
    fn perform(
        &mut self,
        (task, next): Frame<'a>,
        at: &mut usize,
        direction: Direction,
        tried: &mut Tried<'a>,
    ) -> Step<(Option<Frame<'a>>, Option<Frame<'a>>)> {
        let (resume, backward) = ((Task::Resume, next), direction == Direction::Backward);
        let only = match task {
            Task::Resume => next.map(|number| self.frames[number]),
            Task::Enter(node) => self.enter(node.0, next, at, direction)?,
            Task::Continue(node @ At(Node::Alt(branches)), done) => {
                if done == branches.len() || done == 0 && !self.is_new((task, next), *at, tried) {
                    return Ok((None, None));
                }
                return Ok((
                    Some((Task::Enter(At(&branches[done])), next)),
                    Some((Task::Continue(node, done + 1), next)),
                ));
            }
            Task::Continue(node, done) => match node.0.children() {
                parts if done == parts.len() => Some(resume),
                parts => {
                    let part = &parts[if backward {
                        parts.len() - 1 - done
                    } else {
                        done
                    }];
                    self.enter_before(part, (Task::Continue(node, done + 1), next), at, direction)
                }
            },
            Task::Repeat { node, count, began } => {
                let &Node::Repeat {
                    min,
                    max,
                    greedy,
                    dialect,
                    ..
                } = node.0
                else {
                    return Ok((None, None));
                };
                let again = (Task::Iterate(node, count), next);
                if began == Some(*at) {
                    (dialect != Dialect::JavaScript).then_some(resume)
                } else if count < min {
                    Some(again)
                } else if Some(count) == max {
                    Some(resume)
                } else if self.is_new(again, *at, tried) {
                    return Ok(if greedy {
                        (Some(again), Some(resume))
                    } else {
                        (Some(resume), Some(again))
                    });
                } else {
                    None
                }
            }
            Task::Iterate(node, count) => self.iterate(node, count, next, at, direction),
            Task::Close(group) => {
                let (first, entered) = (3 * group as usize, self.registers[3 * group as usize + 2]);
                self.write(first, if backward { Some(*at) } else { entered });
                self.write(first + 1, if backward { entered } else { Some(*at) });
                Some(resume)
            }
            Task::Return(number) => {
                self.count(self.registers.len())?;
                (3..self.registers.len())
                    .for_each(|register| self.write(register, self.saved[number][register]));
                Some(resume)
            }
        };
        Ok((only, None))
    }

    /// What to do in order to match `node` and go on with `after`. One character is read at once,
    /// with no frame kept.
    fn enter_before(
        &mut self,
        node: &'a Node,
        after: Frame<'a>,
        at: &mut usize,
        direction: Direction,
    ) -> Option<Frame<'a>> {
        match node {
            Node::Set(set) => self
                .pass(1, at, direction, |found| set.contains(found[0]))
                .then_some(after),
            _ => Some((Task::Enter(At(node)), self.frame(after.0, after.1))),
        }
    }

    fn iterate(
        &mut self,
        node: At<'a>,
        done: u32,
        next: Option<usize>,
        at: &mut usize,
        direction: Direction,
    ) -> Option<Frame<'a>> {
        let &Node::Repeat {
            ref body,
            min,
            max,
            dialect,
            ..
        } = node.0
        else {
            return None;
        };
        let (can_stall, number) = (
            self.matcher.can_stall.contains(&node),
            done.saturating_add(1),
        );
        let is_checked = match dialect {
            Dialect::JavaScript | Dialect::Python => number > min,
            Dialect::Pcre => max.is_none() && number >= min,
            Dialect::Java => true,
            _ => false,
        };
        if dialect == Dialect::JavaScript
            && self.matcher.tree.groups > 0
            && !matches!(**body, Node::Set(_))
        {
            for (group, _) in body.groups() {
                self.steps += 1;
                self.write(3 * group as usize + 1, None);
            }
        }
        // Past the least count, an endless repeat has no need to count. Only its entry differs, if
        // it can stall.
        let count = if max.is_none() {
            number.min(min.max(can_stall.into()))
        } else {
            number
        };
        let began = (is_checked && can_stall).then_some(*at);
        self.enter_before(
            body,
            (Task::Repeat { node, count, began }, next),
            at,
            direction,
        )
    }

    /// Passes `length` characters, if there are that many and `test` likes them.
    fn pass(
        &self,
        length: usize,
        at: &mut usize,
        direction: Direction,
        test: impl Fn(&[u32]) -> bool,
    ) -> bool {
        let end = if direction == Direction::Backward {
            at.wrapping_sub(length)
        } else {
            *at + length
        };
        let fits = self.text.get(end.min(*at)..end.max(*at)).is_some_and(test);
        *at = if fits { end } else { *at };
        fits
    }

    fn enter(
        &mut self,
        node: &'a Node,
        next: Option<usize>,
        at: &mut usize,
        direction: Direction,
    ) -> Step<Option<Frame<'a>>> {
        let span = |group: u32| {
            self.registers[3 * group as usize].zip(self.registers[3 * group as usize + 1])
        };
        let holds = match node {
            Node::Concat(_) | Node::Alt(_) => return Ok(Some((Task::Continue(At(node), 0), next))),
            Node::Repeat { .. } => {
                return Ok(Some((
                    Task::Repeat {
                        node: At(node),
                        count: 0,
                        began: None,
                    },
                    next,
                )));
            }
            Node::Group(group, body) => {
                self.write(3 * *group as usize + 2, Some(*at));
                return Ok(Some((
                    Task::Enter(At(body)),
                    self.frame(Task::Close(*group), next),
                )));
            }
            Node::Call(group) => {
                self.count(self.registers.len())?;
                self.saved.push(self.registers.clone());
                let next = self.frame(Task::Return(self.saved.len() - 1), next);
                return Ok(self
                    .matcher
                    .tree
                    .group(*group)
                    .map(|body| (Task::Enter(At(body)), next)));
            }
            Node::Set(set) => self.pass(1, at, direction, |found| set.contains(found[0])),
            Node::Backref {
                group,
                fold,
                or_empty,
            } => span(*group).map_or(*or_empty, |(start, end)| {
                let alike = |(&a, &b): (&u32, &u32)| fold.map_or(a == b, |fold| fold.matches(a, b));
                self.pass(end - start, at, direction, |found| {
                    found.iter().zip(&self.text[start..end]).all(alike)
                })
            }),
            Node::Captured(group, is_set) => span(*group).is_some() == *is_set,
            Node::Look {
                behind,
                negated,
                body,
            } => {
                let before = self.undo.len();
                let found = self.look(body, *at, *behind)?;
                if *negated {
                    self.rewind(before);
                }
                found != *negated
            }
            Node::Atomic(body) => {
                let direction = if direction == Direction::Backward {
                    direction
                } else {
                    Direction::Forward(None)
                };
                self.find_inside(body, *at, direction)?
                    .map(|end| *at = end)
                    .is_some()
            }
            Node::SearchStart => *at == self.origin,
            Node::Keep => {
                self.write(0, Some(*at));
                true
            }
            Node::Opaque { feature, .. } => {
                return Err(Exhausted::Other(format!("{feature} cannot be decided")));
            }
        };
        Ok(holds.then_some((Task::Resume, next)))
    }

    fn look(&mut self, body: &'a Node, at: usize, behind: bool) -> Step<bool> {
        // Most anchors look at one character, which needs no search.
        if let Node::Set(set) = body {
            let neighbour = if behind {
                self.text[..at].last()
            } else {
                self.text.get(at)
            };
            return Ok(neighbour.is_some_and(|&code| set.contains(code)));
        }
        if !behind || self.matcher.tree.dialect == Dialect::JavaScript {
            let direction = if behind {
                Direction::Backward
            } else {
                Direction::Forward(None)
            };
            return Ok(self.find_inside(body, at, direction)?.is_some());
        }
        let (least, most) = body.width();
        for length in least..=most.unwrap_or(u64::MAX).min(at as u64) {
            if self
                .find_inside(body, at - length as usize, Direction::Forward(Some(at)))?
                .is_some()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
