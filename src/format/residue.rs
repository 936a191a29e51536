//! What a reader met and could not place.
//!
//! Each part of a file is modelled, or is known not to matter (comments, layout, colours), or is
//! residue. Two files that differ only in their residue would be called the same, so a reader
//! refuses residue or notes it here, and each note becomes a warning. Readers list what they know,
//! never what they suspect: a construct that nobody thought of is residue.

use hashbrown::HashMap;

use crate::automaton::Automaton;
use crate::text::count;

/// The most notes that are given in full.
const SHOWN: usize = 20;

pub(super) struct Residue<'a> {
    text: &'a str,
    notes: HashMap<String, Places>,
}

/// Where one note applies.
struct Places {
    first_offset: usize,
    others: usize,
}

impl<'a> Residue<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            text,
            notes: HashMap::new(),
        }
    }

    /// Notes something at a byte offset of the text. Equal notes make one warning.
    pub(super) fn note(&mut self, offset: usize, note: impl Into<String>) {
        let again = |places: &mut Places| {
            places.first_offset = places.first_offset.min(offset);
            places.others += 1;
        };
        self.notes
            .entry(note.into())
            .and_modify(again)
            .or_insert(Places {
                first_offset: offset,
                others: 0,
            });
    }

    /// Notes something at `part`, which is a slice of the text.
    pub(super) fn note_at(&mut self, part: &str, note: impl Into<String>) {
        self.note(
            (part.as_ptr() as usize).saturating_sub(self.text.as_ptr() as usize),
            note,
        );
    }

    /// The automaton that was read, with a warning for each note in the order of the file.
    pub(super) fn attach_to(self, mut automaton: Automaton) -> Automaton {
        let mut notes: Vec<(usize, String, usize)> = self
            .notes
            .into_iter()
            .map(|(note, places)| (places.first_offset, note, places.others))
            .collect();
        notes.sort_unstable();
        let (mut line, mut counted) = (1, 0);
        for &(offset, ref note, others) in notes.iter().take(SHOWN) {
            let offset = offset.min(self.text.len());
            line += memchr::memchr_iter(b'\n', &self.text.as_bytes()[counted..offset]).count();
            counted = offset;
            let more = if others == 0 {
                String::new()
            } else {
                format!(" and {}", count(others, "other place"))
            };
            automaton
                .warnings
                .push(format!("line {line}{more}: {note}"));
        }
        if notes.len() > SHOWN {
            automaton.warnings.push(format!(
                "and {}",
                count(notes.len() - SHOWN, "more warning")
            ));
        }
        automaton
    }
}
