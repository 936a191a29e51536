//! What a reader met and could not place.
//!
//! Each part of a file is modelled, or is known not to matter (comments, layout, colours), or is
//! residue. Two files that differ only in their residue would be called the same, so a reader
//! refuses residue or notes it here, and each note becomes a warning. Readers list what they know,
//! never what they suspect: a construct that nobody thought of is residue.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use crate::automaton::Automaton;
use crate::text::{count, offset_in};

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
        match self.notes.entry(note.into()) {
            Entry::Occupied(entry) => {
                let places = entry.into_mut();
                places.first_offset = places.first_offset.min(offset);
                places.others += 1;
            }
            Entry::Vacant(entry) => {
                entry.insert(Places {
                    first_offset: offset,
                    others: 0,
                });
            }
        }
    }

    /// Notes something at `part`, which is a slice of the text.
    pub(super) fn note_at(&mut self, part: &str, note: impl Into<String>) {
        self.note(offset_in(self.text, part), note);
    }

    /// The automaton that was read, with a warning for each note in the order of the file.
    pub(super) fn attach_to(self, mut automaton: Automaton) -> Automaton {
        let mut notes: Vec<(String, Places)> = self.notes.into_iter().collect();
        notes.sort_unstable_by(|(note, places), (other_note, other_places)| {
            (places.first_offset, note).cmp(&(other_places.first_offset, other_note))
        });
        // `line` is the line of the offset `counted`. The offsets rise, so one pass counts them
        // all.
        let mut line = 1;
        let mut counted = 0;
        for (note, places) in notes.iter().take(SHOWN) {
            let offset = places.first_offset.min(self.text.len());
            line += memchr::memchr_iter(b'\n', &self.text.as_bytes()[counted..offset]).count();
            counted = offset;
            let warning = match places.others {
                0 => format!("line {line}: {note}"),
                others => format!("line {line} and {}: {note}", count(others, "other place")),
            };
            automaton.warnings.push(warning);
        }
        if notes.len() > SHOWN {
            let more = count(notes.len() - SHOWN, "more warning");
            automaton.warnings.push(format!("and {more}"));
        }
        automaton
    }
}
