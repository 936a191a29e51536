//! Recording the text of the groups that backreferences read, and matching it again.
//!
//! Each thread carries its own [`Captures`]. If the groups have few possible values, there are
//! finitely many threads and the machine decides exactly. If not, the machine has no end, but what
//! a search finds in it is still a witness.

use super::engine::Engine;
use super::tables::{Captures, Expr, Field, SetId, Slot, Term, Text, ThreadKey};
use crate::alphabet::{CharSet, Letter};
use crate::limits::Exhausted;
use crate::regex::tree::fold::Fold;

impl Engine<'_> {
    /// Adds the moves that read a letter of the set: one for each letter, if some group is being
    /// recorded.
    pub(super) fn read(&mut self, set: SetId, next: ThreadKey) -> Result<(), Exhausted> {
        let open = self.terms.lists.open_slots(next.captures);
        // The empty set gets no move at all, since that would look like the end of a lookbehind.
        if open.is_empty() && set != SetId::EMPTY {
            let next = self.thread(next);
            self.moves.add_pending(set, next);
            return Ok(());
        }
        for letter in self.terms.lists.get(set).to_vec() {
            let captures = self.record(next.captures, &open, letter)?;
            let next = self.thread(ThreadKey { captures, ..next });
            let only_letter = self.terms.lists.add(&[letter]);
            self.moves.add_pending(only_letter, next);
        }
        Ok(())
    }

    /// Appends a letter to the recording of each open slot.
    fn record(
        &mut self,
        captures: Captures,
        open: &[Slot],
        letter: Letter,
    ) -> Result<Captures, Exhausted> {
        let mut edited = self.terms.lists.edit_captures(captures);
        for &slot in open {
            let lists = &mut self.terms.lists;
            let so_far = lists.captured(captures, Field::Recording(slot));
            let longer = [lists.letters_of(so_far), &[letter]].concat();
            edited.set(Field::Recording(slot), lists.add_text(&longer));
            self.spend(32 + longer.len())?;
        }
        Ok(self.terms.lists.add_captures(edited))
    }

    /// The thread after an expression that reads or writes captures, unless it fails. Other
    /// expressions change nothing.
    pub(super) fn use_captures(&mut self, expr: Expr, mut next: ThreadKey) -> Option<ThreadKey> {
        let lists = &mut self.terms.lists;
        let captures = next.captures;
        match expr {
            Expr::Open(slot) => {
                next.captures = lists.with_captured(captures, Field::Recording(slot), Text::EMPTY);
            }
            Expr::Close(slot) => {
                // A group whose text nobody needs has no recording, but has still taken part.
                let text = match lists.captured(captures, Field::Recording(slot)) {
                    Text::NONE => Text::EMPTY,
                    recorded => recorded,
                };
                let closed = lists.with_captured(captures, Field::Recording(slot), Text::NONE);
                next.captures = lists.with_captured(closed, Field::Text(slot), text);
            }
            Expr::Assign { slot, text } => {
                next.captures = lists.with_captured(captures, Field::Text(slot), text);
            }
            Expr::Holds { slot, text } => {
                let holds = lists.captured(captures, Field::Text(slot)) == text;
                return holds.then_some(next);
            }
            Expr::Captured { slot, is_set } => {
                let has_text = lists.captured(captures, Field::Text(slot)) != Text::NONE;
                return (has_text == is_set).then_some(next);
            }
            Expr::Backref {
                slot,
                fold,
                or_empty,
            } => match lists.captured(captures, Field::Text(slot)) {
                Text::NONE => return or_empty.then_some(next),
                text => next.term = self.push_text(text, fold, next.term),
            },
            Expr::Call(position) => {
                let callee = lists.callees(captures)[position as usize];
                let rest = self.terms.push_new(Expr::Restore(captures), next.term);
                next.term = self.terms.push(callee, rest);
            }
            Expr::Restore(before) => next.captures = before,
            _ => {}
        }
        Some(next)
    }

    /// Pushes a set for each letter of a text: that letter, and with `fold` its other cases.
    fn push_text(&mut self, text: Text, fold: Option<Fold>, mut term: Term) -> Term {
        let classes = self.classes;
        let letters = self.terms.lists.letters_of(text).to_vec();
        for &letter in letters.iter().rev() {
            let set = if let Some(fold) = fold {
                let cases = fold.close(&CharSet::single(classes.representative(letter)));
                let alike: Vec<Letter> = Letter::all(classes.len())
                    .filter(|&other| cases.contains(classes.representative(other)))
                    .collect();
                self.terms.lists.add(&alike)
            } else {
                self.terms.lists.add(&[letter])
            };
            term = self.terms.push_new(Expr::Set(set), term);
        }
        term
    }
}
