//! The depth-first search for a match. What each task does is in [`perform`](super::perform).

use std::ops::RangeInclusive;

use hashbrown::HashSet;

use super::analysis::Analysis;
use super::cursor::Cursor;
use super::frames::{Frame, FrameId, Frames, Task};
use super::registers::{Register, Registers, Spans};
use crate::limits::{Budget, Exhausted};
use crate::regex::tree::Node;
use crate::regex::tree::verbs::Verb;

/// How deeply lookarounds and atomic groups may nest while running. Only recursion goes past what
/// can be written.
const MAX_DEPTH: usize = 600;

/// The most steps of one run. It bounds memory too, since a step keeps at most about a hundred
/// bytes.
const MAX_STEPS: usize = 6_000_000;

/// The steps for each character after which a run starts again and remembers. Remembering makes a
/// step far dearer.
const QUICK_STEPS: usize = 64;

/// A text counts as this much longer, so that an empty one gets some steps too.
const SPARE_CHARACTERS: usize = 8;

const WORK_PER_STEP: usize = 8;

/// Enough frames and choices for a typical short text.
const FIRST_CAPACITY: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Quick,
    /// A choice that has failed is known again, and not tried twice.
    Remembering,
}

/// Where a match may lie.
#[derive(Clone)]
pub(super) struct Bounds {
    /// Where `\G` holds.
    pub(super) origin: usize,
    pub(super) starts: RangeInclusive<usize>,
    pub(super) ends: RangeInclusive<usize>,
}

impl Bounds {
    pub(super) fn attempt(offset: usize, text: &[u32]) -> Self {
        Self {
            origin: offset,
            starts: offset..=offset,
            ends: offset..=text.len(),
        }
    }

    pub(super) fn search(offset: usize, text: &[u32]) -> Self {
        Self {
            starts: offset..=text.len(),
            ..Self::attempt(offset, text)
        }
    }
}

/// A choice that has been come to, with all that decides whether it leads to a match.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Visit<'a> {
    frame: Frame<'a>,
    at: usize,
    /// The registers of the groups that are referred to.
    captures: Vec<Option<usize>>,
}

pub(super) type Visited<'a> = HashSet<Visit<'a>>;

/// What to do after a task.
pub(super) enum Next<'a> {
    Fail,
    Go(Frame<'a>),
    /// The first, and the second if that fails.
    Either(Frame<'a>, Frame<'a>),
}

impl<'a> Next<'a> {
    pub(super) fn go_if(holds: bool, frame: Frame<'a>) -> Self {
        if holds { Self::Go(frame) } else { Self::Fail }
    }
}

/// A way on that was passed over, to be taken if the preferred one fails.
struct Choice<'a> {
    frame: Frame<'a>,
    at: usize,
    /// How many writes to the registers had been made.
    writes: usize,
}

/// One run of a pattern on a text.
pub(super) struct Backtracker<'a, 'r> {
    pub(super) pattern: &'r Analysis<'a>,
    pub(super) text: &'r [u32],
    /// Where `\G` holds.
    pub(super) origin: usize,
    pub(super) registers: Registers,
    pub(super) frames: Frames<'a>,
    /// The choices of every search that is under way, the innermost last.
    choices: Vec<Choice<'a>>,
    /// If a verb has ended the attempt, the first place where the next may start.
    cut: Option<usize>,
    mode: Mode,
    /// How many searches for lookarounds and atomic groups are under way.
    depth: usize,
    pub(super) steps: usize,
    max_steps: usize,
    budget: &'r mut Budget,
}

impl<'a, 'r> Backtracker<'a, 'r> {
    pub(super) fn new(
        pattern: &'r Analysis<'a>,
        text: &'r [u32],
        origin: usize,
        mode: Mode,
        budget: &'r mut Budget,
    ) -> Self {
        let max_steps = match mode {
            Mode::Quick => MAX_STEPS.min(QUICK_STEPS * (text.len() + SPARE_CHARACTERS)),
            Mode::Remembering => MAX_STEPS,
        };
        Self {
            pattern,
            text,
            origin,
            registers: Registers::new(pattern.tree.groups),
            frames: Frames::with_capacity(FIRST_CAPACITY),
            choices: Vec::with_capacity(FIRST_CAPACITY),
            cut: None,
            mode,
            depth: 0,
            steps: 0,
            max_steps,
            budget,
        }
    }

    pub(super) fn is_out_of_steps(&self) -> bool {
        self.steps > self.max_steps
    }

    /// The match at the first start that has one within the bounds.
    pub(super) fn first(
        &mut self,
        Bounds { starts, ends, .. }: Bounds,
    ) -> Result<Option<Spans>, Exhausted> {
        let root = &self.pattern.tree.root;
        // What has failed from one start fails from the next too.
        let mut visited = Visited::new();
        for start in starts {
            if let Some(first_allowed) = self.cut {
                if start < first_allowed {
                    continue;
                }
                // The choices that were cut short have not failed.
                visited = Visited::new();
                self.cut = None;
            }
            if ((self.text.len() - start) as u64) < self.pattern.least_length {
                break;
            }
            self.registers.set_match(Register::Start, start);
            if let Some(end) = self.find(root, Cursor::forward(start), &ends, &mut visited)? {
                self.registers.set_match(Register::End, end);
                return Ok(Some(self.registers.spans()));
            }
        }
        Ok(None)
    }

    /// Where the preferred match of `node` ends, among those that end within `ends`. If there is
    /// none, the registers are as they were.
    fn find(
        &mut self,
        node: &'a Node,
        mut cursor: Cursor,
        ends: &RangeInclusive<usize>,
        visited: &mut Visited<'a>,
    ) -> Result<Option<usize>, Exhausted> {
        let outer_writes = self.registers.writes();
        let outer_choices = self.choices.len();
        self.push_choice(Task::enter(node).then(None), cursor.at);
        while self.choices.len() > outer_choices
            && let Some(choice) = self.choices.pop()
        {
            self.registers.rewind(choice.writes);
            cursor.at = choice.at;
            if self.follow(choice.frame, &mut cursor, visited)? && ends.contains(&cursor.at) {
                // Nothing goes back into a search that has succeeded.
                self.choices.truncate(outer_choices);
                return Ok(Some(cursor.at));
            }
        }
        self.registers.rewind(outer_writes);
        Ok(None)
    }

    /// Takes the preferred way at every choice, and says whether that gets to the last task.
    fn follow(
        &mut self,
        mut frame: Frame<'a>,
        cursor: &mut Cursor,
        visited: &mut Visited<'a>,
    ) -> Result<bool, Exhausted> {
        loop {
            self.count(1)?;
            if matches!(frame.task, Task::Resume) && frame.next.is_none() {
                return Ok(true);
            }
            frame = match self.perform(frame, cursor, visited)? {
                Next::Fail => return Ok(false),
                Next::Go(only) => only,
                Next::Either(preferred, other) => {
                    self.push_choice(other, cursor.at);
                    preferred
                }
            };
        }
    }

    /// Drops every choice, for a verb that was passed at `at`. No other search is under way, since
    /// the verbs that are run stand in no lookaround or atomic group.
    pub(super) fn end_attempt(&mut self, verb: Verb, at: usize) {
        self.choices.clear();
        self.cut = Some(match verb {
            Verb::Prune => 0,
            Verb::Skip => at,
        });
    }

    fn push_choice(&mut self, frame: Frame<'a>, at: usize) {
        let writes = self.registers.writes();
        self.choices.push(Choice { frame, at, writes });
    }

    /// A search of its own, for the body of a lookaround or of an atomic group.
    pub(super) fn find_inside(
        &mut self,
        node: &'a Node,
        cursor: Cursor,
        end: Option<usize>,
    ) -> Result<Option<usize>, Exhausted> {
        self.depth += 1;
        let ends = end.map_or(0..=self.text.len(), |end| end..=end);
        let found = self.find(node, cursor, &ends, &mut Visited::new())?;
        self.depth -= 1;
        Ok(found)
    }

    /// Stores a frame, so that another can link to it.
    pub(super) fn keep(&mut self, frame: Frame<'a>) -> Option<FrameId> {
        Some(match self.mode {
            Mode::Quick => self.frames.push(frame),
            // A choice is known again only if equal lists of tasks are equal frames.
            Mode::Remembering => self.frames.intern(frame),
        })
    }

    pub(super) fn count(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.steps += steps;
        if self.is_out_of_steps() || self.depth > MAX_DEPTH {
            return Err(Exhausted::Work);
        }
        self.budget.spend(WORK_PER_STEP * steps)
    }

    /// Whether this choice is new. In Go and Rust this is also what ends a loop that reads nothing.
    pub(super) fn is_new(
        &mut self,
        frame: Frame<'a>,
        at: usize,
        visited: &mut Visited<'a>,
    ) -> bool {
        if self.mode == Mode::Quick {
            return true;
        }
        let mut captures = Vec::new();
        for &group in &self.pattern.referred {
            captures.extend_from_slice(self.registers.of_group(group));
        }
        self.steps += self.pattern.referred.len();
        visited.insert(Visit {
            frame,
            at,
            captures,
        })
    }
}
