//! The words that a report gives as evidence, with the sides that accept them.

use crate::alphabet::Word;
use crate::question::{Comparison, Expect, Outcome, Witness};

#[derive(Clone, Copy)]
pub(super) enum AcceptedBy {
    Both,
    Left,
    Right,
    Neither,
}

/// The witness, and under [`Expect::Same`] the least word of the other side alone, if there is one.
pub(super) fn examples<'a>(
    result: &'a Comparison,
    witness: &'a Witness,
) -> Vec<(&'a Word, AcceptedBy)> {
    let accepted_by = match (&witness.left, &witness.right) {
        (Outcome::Accept, Outcome::Accept) => AcceptedBy::Both,
        (Outcome::Accept, _) => AcceptedBy::Left,
        (_, Outcome::Accept) => AcceptedBy::Right,
        _ => AcceptedBy::Neither,
    };
    let mut examples = vec![(&witness.word, accepted_by)];
    if result.expect != Expect::Same {
        return examples;
    }
    for (word, side) in [
        (&result.only_left, AcceptedBy::Left),
        (&result.only_right, AcceptedBy::Right),
    ] {
        if let Some(word) = word
            && *word != witness.word
        {
            examples.push((word, side));
        }
    }
    examples
}
