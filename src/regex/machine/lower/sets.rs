//! Sets of characters as sets of letters.

use std::sync::Arc;

use hashbrown::HashMap;

use crate::alphabet::{CharSet, Classes, Letter};
use crate::regex::machine::tables::{Lists, SetId};

pub(super) struct LetterSets<'a> {
    classes: &'a Classes,
    /// The letters of a set by its address. The set is kept, so that the address stays its own.
    known: HashMap<usize, (SetId, Arc<CharSet>)>,
}

impl<'a> LetterSets<'a> {
    pub(super) fn new(classes: &'a Classes) -> Self {
        Self {
            classes,
            known: HashMap::new(),
        }
    }

    pub(super) fn letters_of(&mut self, set: &Arc<CharSet>, lists: &mut Lists) -> SetId {
        let classes = self.classes;
        // Most sets are one literal character, which is not worth remembering.
        if let &[(first, last)] = set.ranges()
            && first == last
        {
            return lists.add(classes.letter(first).as_slice());
        }
        let address = Arc::as_ptr(set) as usize;
        let (id, _) = self.known.entry(address).or_insert_with(|| {
            let inside: Vec<Letter> = Letter::all(classes.len())
                .filter(|&letter| set.contains(classes.representative(letter)))
                .collect();
            (lists.add(&inside), set.clone())
        });
        *id
    }
}
