//! Telling a remark from an expression.
//!
//! Only a word with characters outside the alphabet counts as prose, so an expression over the
//! question's symbols is never taken for it.

use crate::alphabet::Symbol;
use crate::format::expression::{DOUBTFUL, is_operator, unpasted};

/// With an operator in the line, it takes this many words to make it prose.
const WORDS_OF_A_SENTENCE: usize = 3;

pub(super) fn is_prose(line: &str, alphabet: &[Symbol]) -> bool {
    let mut words = 0;
    let mut strays = Vec::new();
    for word in line.split(|c: char| !is_in_word(c) && c != '\\') {
        if word.contains('\\') || !word.chars().any(|c| is_stray(c, alphabet)) {
            continue;
        }
        // `eps` and `U` may be notation, as `\cup` is.
        let mut letters = word.to_owned();
        for (mark, _) in DOUBTFUL {
            letters = letters.replace(mark, "");
        }
        let mut has_stray = false;
        for c in letters.chars().filter(|&c| is_stray(c, alphabet)) {
            has_stray = true;
            // Two are all that is asked for below.
            if strays.len() < 2 && !strays.contains(&c) {
                strays.push(c);
            }
        }
        if has_stray && word.chars().count() > 1 {
            words += 1;
        }
    }
    if line.contains(['*', '∗', '＊', '+', '＋', '|', '∪', '\\', '[', '{']) || line.contains("(?")
    {
        let spaced = line.split_whitespace().filter(|part| is_plain_word(part));
        words >= WORDS_OF_A_SENTENCE && spaced.count() >= WORDS_OF_A_SENTENCE
    } else {
        // One stray character is a slip, as in `abc` over `a` and `b`.
        strays.len() > 1
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() && !is_operator(c)
}

fn is_stray(c: char, alphabet: &[Symbol]) -> bool {
    let plain = unpasted(c);
    !alphabet.contains(&c.into()) && !alphabet.contains(&plain.into())
}

/// Letters alone, but for the punctuation of a sentence.
fn is_plain_word(text: &str) -> bool {
    let word = text.trim_end_matches(['.', ',', ':', '!', '?']);
    word.chars().count() > 1 && word.chars().all(|c| c.is_alphabetic() || c == '\'')
}
