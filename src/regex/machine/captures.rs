//! The text of the groups that backreferences read, carried along by each thread.
//!
//! If those groups have few possible values, there are finitely many threads and the machine
//! decides exactly. If not, the machine has no end, but what a search finds in it is still a
//! witness.
//!
//! Captures are a list: the pattern's called groups, then for each slot its text and the text being
//! recorded. A text is the number of a list of letters plus one, or 0 for none. Zeros at the end
//! are left off.

use super::guards::ALWAYS;
use super::terms::{Expr, SetId, slot_bit};
use super::threads::{Move, ThreadKey};
use super::{Engine, Step};
use crate::alphabet::{CharSet, Letter};

pub(super) const EMPTY_TEXT: u32 = 1;

fn text_at(slot: u32) -> usize {
    1 + 2 * slot as usize
}

fn recording_at(slot: u32) -> usize {
    2 + 2 * slot as usize
}

impl Engine<'_> {
    fn captured(&self, captures: u32, position: usize) -> u32 {
        self.terms
            .lists
            .get(captures)
            .get(position)
            .copied()
            .unwrap_or(0)
    }

    fn store_captures(&mut self, mut list: Vec<u32>) -> u32 {
        while list.pop_if(|last| *last == 0).is_some() {}
        self.terms.lists.add(&list)
    }

    fn with_captured(&mut self, captures: u32, position: usize, value: u32) -> u32 {
        let mut list = self.terms.lists.get(captures).to_vec();
        list.resize(list.len().max(position + 1), 0);
        list[position] = value;
        self.store_captures(list)
    }

    /// The captures at the start of a pattern with these called groups.
    pub(super) fn first_captures(&mut self, callees: u32) -> u32 {
        self.store_captures(vec![callees])
    }

    /// Forgets what will not be read, so that threads with the same future are one thread.
    pub(super) fn keep_captures(&mut self, captures: u32, reads: u32) -> u32 {
        let list = self.terms.lists.get(captures);
        let is_read =
            |position: usize| position == 0 || reads & slot_bit((position as u32 - 1) / 2) != 0;
        if reads == 0 {
            0
        } else if list
            .iter()
            .enumerate()
            .all(|(position, &value)| value == 0 || is_read(position))
        {
            captures
        } else {
            let kept = list
                .iter()
                .enumerate()
                .map(|(position, &value)| if is_read(position) { value } else { 0 });
            self.store_captures(kept.collect())
        }
    }

    /// Adds the moves that read a letter of the set: one for each letter, if some group is being
    /// recorded.
    pub(super) fn read(&mut self, set: SetId, next: ThreadKey) -> Step<()> {
        let list = self.terms.lists.get(next.captures);
        let open: Vec<usize> = (2..list.len())
            .step_by(2)
            .filter(|&position| list[position] != 0)
            .collect();
        if open.is_empty() && set != 0 {
            let next = self.thread(next);
            self.pending.push(Move {
                next,
                set,
                guard: ALWAYS,
            });
            return Ok(());
        }
        for letter in self.terms.lists.get(set).to_vec() {
            let mut list = self.terms.lists.get(next.captures).to_vec();
            for &position in &open {
                let text = [self.terms.lists.get(list[position] - 1), &[letter]].concat();
                list[position] = self.terms.lists.add(&text) + 1;
                self.spend(32 + text.len())?;
            }
            let captures = self.store_captures(list);
            let (next, set) = (
                self.thread(ThreadKey { captures, ..next }),
                self.terms.lists.add(&[letter]),
            );
            self.pending.push(Move {
                next,
                set,
                guard: ALWAYS,
            });
        }
        Ok(())
    }

    /// The thread after an expression that reads or writes captures, unless it fails. Others change
    /// nothing.
    pub(super) fn use_captures(&mut self, expr: Expr, mut next: ThreadKey) -> Option<ThreadKey> {
        let captures = next.captures;
        match expr {
            Expr::Open(slot) => {
                next.captures = self.with_captured(captures, recording_at(slot), EMPTY_TEXT)
            }
            Expr::Close(slot) => {
                let text = self.captured(captures, recording_at(slot)).max(EMPTY_TEXT);
                let closed = self.with_captured(captures, recording_at(slot), 0);
                next.captures = self.with_captured(closed, text_at(slot), text);
            }
            Expr::Assign { slot, text } => {
                next.captures = self.with_captured(captures, text_at(slot), text)
            }
            Expr::Holds { slot, text } if self.captured(captures, text_at(slot)) != text => {
                return None;
            }
            Expr::Captured(slot, is_set)
                if (self.captured(captures, text_at(slot)) != 0) != is_set =>
            {
                return None;
            }
            Expr::Backref {
                slot,
                fold,
                or_empty,
            } => {
                let text = self
                    .captured(captures, text_at(slot))
                    .checked_sub(1)
                    .or(or_empty.then_some(0))?;
                for letter in self.terms.lists.letters(text).to_vec().into_iter().rev() {
                    let alike = fold.map(|fold| {
                        fold.close(&CharSet::single(self.classes.representative(letter)))
                    });
                    let is_alike = |other: &Letter| match &alike {
                        Some(alike) => alike.contains(self.classes.representative(*other)),
                        None => *other == letter,
                    };
                    let letters: Vec<Letter> =
                        Letter::all(self.classes.len()).filter(is_alike).collect();
                    let set = self.terms.lists.add_letters(&letters);
                    next.term = self.terms.push_new(Expr::Set(set), next.term);
                }
            }
            Expr::Call(position) => {
                let callee = self.terms.lists.get(self.captured(captures, 0))[position as usize];
                let rest = self.terms.push_new(Expr::Restore(captures), next.term);
                next.term = self.terms.push(callee, rest);
            }
            Expr::Restore(before) => next.captures = before,
            _ => {}
        }
        Some(next)
    }
}
