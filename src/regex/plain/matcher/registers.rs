//! Where the groups matched, with a log for undoing writes when a path fails.

use index_vec::IndexVec;

use super::trace::Trace;
use crate::id::id_type;

/// The start and end of a match and then of each group, or nothing for a group that took no part.
pub(crate) type Spans = Vec<Option<(usize, usize)>>;

/// The group number of the whole match.
pub(super) const WHOLE_MATCH: u32 = 0;

/// The registers of one group.
#[derive(Clone, Copy)]
pub(super) enum Register {
    Start,
    End,
    /// Where the group was last entered. Its span changes only when it is left.
    Entered,
}

const PER_GROUP: usize = 3;

id_type! {
    /// A copy of the registers.
    pub(super) struct SavedId;
}

/// A write to take back.
struct Undo {
    position: usize,
    old: Option<usize>,
}

pub(super) struct Registers {
    values: Vec<Option<usize>>,
    log: Vec<Undo>,
    saved: IndexVec<SavedId, Vec<Option<usize>>>,
    /// If the run is traced, what hears of each attempt, write and rewind.
    pub(super) trace: Option<Box<Trace>>,
}

fn position(group: u32, register: Register) -> usize {
    PER_GROUP * group as usize + register as usize
}

impl Registers {
    pub(super) fn new(groups: u32) -> Self {
        Self {
            values: vec![None; PER_GROUP * (groups as usize + 1)],
            log: Vec::new(),
            saved: IndexVec::new(),
            trace: None,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.values.len()
    }

    pub(super) fn get(&self, group: u32, register: Register) -> Option<usize> {
        self.values[position(group, register)]
    }

    /// All the registers of a group.
    pub(super) fn of_group(&self, group: u32) -> &[Option<usize>] {
        &self.values[position(group, Register::Start)..][..PER_GROUP]
    }

    pub(super) fn span(&self, group: u32) -> Option<(usize, usize)> {
        let start = self.get(group, Register::Start)?;
        let end = self.get(group, Register::End)?;
        Some((start, end))
    }

    pub(super) fn spans(&self) -> Spans {
        let groups = (self.len() / PER_GROUP) as u32;
        (0..groups).map(|group| self.span(group)).collect()
    }

    /// Sets an end of the whole match, before or after a search. This is never taken back.
    pub(super) fn set_match(&mut self, register: Register, at: usize) {
        if let (Some(trace), Register::Start) = (&mut self.trace, register) {
            trace.begin(at);
        }
        self.values[position(WHOLE_MATCH, register)] = Some(at);
    }

    pub(super) fn write(&mut self, group: u32, register: Register, value: Option<usize>) {
        if let (Some(trace), Some(at)) = (&mut self.trace, value)
            && !matches!(register, Register::Start)
        {
            let is_entry = matches!(register, Register::Entered);
            trace.observe(group, is_entry, at, self.log.len());
        }
        self.write_at(position(group, register), value);
    }

    fn write_at(&mut self, position: usize, value: Option<usize>) {
        let old = std::mem::replace(&mut self.values[position], value);
        self.log.push(Undo { position, old });
    }

    /// How many writes have been made.
    pub(super) fn writes(&self) -> usize {
        self.log.len()
    }

    /// Takes back all but the first so many writes.
    pub(super) fn rewind(&mut self, writes: usize) {
        if let Some(trace) = &mut self.trace {
            trace.rewind(writes);
        }
        for Undo { position, old } in self.log.drain(writes..).rev() {
            self.values[position] = old;
        }
    }

    pub(super) fn save(&mut self) -> SavedId {
        self.saved.push(self.values.clone())
    }

    /// Puts back the registers of the groups. Those of the whole match stay, as `\K` has set them.
    pub(super) fn restore(&mut self, saved: SavedId) {
        for position in PER_GROUP..self.len() {
            self.write_at(position, self.saved[saved][position]);
        }
    }
}
