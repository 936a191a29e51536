//! How [`Captures`] are stored.
//!
//! They are a list: the pattern's called groups, and then for each slot its text and the text being
//! recorded. Zeros at the end are left off, so that equal captures are equal lists.

use super::expr::slot_bit;
use super::ids::{Captures, ExprId, ExprList, Slot, Spelling, Text};
use super::lists::Lists;
use crate::alphabet::Letter;

/// The position of the called groups, and of the first slot's fields.
const CALLEES: usize = 0;
const FIRST_SLOT: usize = 1;

const FIELDS_PER_SLOT: usize = 2;

#[derive(Clone, Copy)]
pub(crate) enum Field {
    /// What the group matched when it was last closed.
    Text(Slot),
    /// What it has read since it was opened, while it is open.
    Recording(Slot),
}

impl Field {
    fn position(self) -> usize {
        match self {
            Self::Text(slot) => FIRST_SLOT + FIELDS_PER_SLOT * slot.index(),
            Self::Recording(slot) => FIRST_SLOT + FIELDS_PER_SLOT * slot.index() + 1,
        }
    }
}

fn slot_at(position: usize) -> Slot {
    Slot::new((position - FIRST_SLOT) / FIELDS_PER_SLOT)
}

/// Captures that are being changed, and have no id yet.
pub(crate) struct CapturesDraft(Vec<u32>);

impl CapturesDraft {
    pub(crate) fn set(&mut self, field: Field, text: Text) {
        let Self(list) = self;
        let position = field.position();
        if list.len() <= position {
            list.resize(position + 1, 0);
        }
        list[position] = text.raw();
    }
}

impl Lists {
    pub(crate) fn add_text(&mut self, letters: &[Letter]) -> Text {
        let spelling: Spelling = self.add(letters);
        Text::new(spelling.index() + 1)
    }

    /// The letters of a text that is not [`Text::NONE`].
    pub(crate) fn letters_of(&self, text: Text) -> &[Letter] {
        self.get(Spelling::new(text.index() - 1))
    }

    /// The captures at the start of a pattern with these called groups.
    pub(crate) fn first_captures(&mut self, callees: ExprList) -> Captures {
        self.add_captures(CapturesDraft(vec![callees.raw()]))
    }

    pub(crate) fn edit_captures(&self, captures: Captures) -> CapturesDraft {
        CapturesDraft(self.get(captures).to_vec())
    }

    pub(crate) fn add_captures(&mut self, CapturesDraft(mut list): CapturesDraft) -> Captures {
        while list.last() == Some(&0) {
            list.pop();
        }
        self.add(&list)
    }

    fn item(&self, captures: Captures, position: usize) -> u32 {
        self.get(captures).get(position).copied().unwrap_or(0)
    }

    /// The bodies of the groups that the pattern calls.
    pub(crate) fn callees(&self, captures: Captures) -> &[ExprId] {
        self.get(ExprList::from_raw(self.item(captures, CALLEES)))
    }

    pub(crate) fn captured(&self, captures: Captures, field: Field) -> Text {
        Text::from_raw(self.item(captures, field.position()))
    }

    pub(crate) fn with_captured(
        &mut self,
        captures: Captures,
        field: Field,
        text: Text,
    ) -> Captures {
        let mut draft = self.edit_captures(captures);
        draft.set(field, text);
        self.add_captures(draft)
    }

    /// The slots that are being recorded.
    pub(crate) fn open_slots(&self, captures: Captures) -> Vec<Slot> {
        // A slot's recording is its last field, so a slot that is cut short has none.
        let whole_slots = self.get(captures).len().saturating_sub(FIRST_SLOT) / FIELDS_PER_SLOT;
        Slot::all(whole_slots)
            .filter(|&slot| self.captured(captures, Field::Recording(slot)) != Text::NONE)
            .collect()
    }

    /// Forgets the slots that have no [`slot_bit`] in `reads`, so that threads with the same future
    /// are one thread.
    pub(crate) fn forget_unread(&mut self, captures: Captures, reads: u32) -> Captures {
        if reads == 0 {
            return Captures::NONE;
        }
        let list = self.get(captures);
        let kept = list.iter().enumerate().map(|(position, &item)| {
            let is_read = position == CALLEES || reads & slot_bit(slot_at(position)) != 0;
            if is_read { item } else { 0 }
        });
        if kept.clone().eq(list.iter().copied()) {
            return captures;
        }
        self.add_captures(CapturesDraft(kept.collect()))
    }
}
