//! What an expression reads as letters, though its author may have meant more.
//!
//! Anything that is not an operator is a letter, so a name before `=`, a comment or another book's
//! operator would silently become part of the language.

use super::read::{Syntax, Token};
use crate::format::symbols::looks_empty;
use crate::text::quote;

/// Words that authors type for a symbol that their keyboard lacks.
const WORDS: [&str; 6] = ["eps", "epsilon", "lambda", "empty", "emptyset", "phi"];

/// The most marks that one warning lists.
const MARKS: usize = 8;

/// The warnings about an expression, given its tokens and their offsets.
pub(super) fn doubts(source: &str, tokens: &[(Token, usize)], syntax: Syntax) -> Vec<String> {
    let mut marks = Vec::new();
    for &(token, offset) in tokens {
        // An escaped letter's token begins with its backslash.
        if let Token::Letter(c) = token
            && (syntax == Syntax::Jflap || !source[offset..].starts_with('\\'))
            && !is_plain_letter(c)
            && !marks.contains(&c)
            && marks.len() < MARKS
        {
            marks.push(c);
        }
    }
    let mut warnings = Vec::new();
    if syntax == Syntax::Jflap {
        warnings.extend(marks.iter().map(|&mark| jflap_doubt(mark)));
    } else if let Some(first) = marks.first() {
        let listed: Vec<String> = marks.iter().map(|mark| quote(&mark.to_string())).collect();
        let read = if marks.len() == 1 {
            "was read as a letter"
        } else {
            "were read as letters"
        };
        let escaped = quote(&format!("\\{first}"));
        warnings.push(format!(
            "{} {read}; if that is meant, write {escaped}",
            listed.join(", ")
        ));
    }
    for word in WORDS {
        let is_word = |run: &str| run.eq_ignore_ascii_case(word);
        let is_command = source.contains(&format!("\\{word}"));
        if !is_command
            && source
                .split(|c: char| !c.is_ascii_alphabetic())
                .any(is_word)
        {
            warnings.push(format!(
                "\"{word}\" was read as {} letters, not as ε or ∅",
                word.len()
            ));
        }
    }
    if syntax == Syntax::Textbook {
        if let Some(word) = source
            .split_whitespace()
            .find(|word| ["U", "or", "OR"].contains(word))
        {
            warnings.push(format!("\"{word}\" was read as text; union is +, | or ∪"));
        }
        if tokens
            .windows(2)
            .any(|pair| joins_lines(source, pair[0], pair[1]))
        {
            warnings
                .push("its lines were read as one expression, each following the last".to_owned());
        }
    }
    warnings
}

/// A letter or digit that is neither raised, as in `aⁿ`, nor some book's sign for ε, ∅ or the
/// alphabet.
fn is_plain_letter(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric();
    }
    let is_raised =
        matches!(c, '\u{2b0}'..='\u{2ff}' | '\u{1d2c}'..='\u{1dbf}' | '\u{2070}'..='\u{209f}');
    c.is_alphabetic()
        && !is_raised
        && !looks_empty(c.encode_utf8(&mut [0; 4]))
        && !"φϕΦΣØ".contains(c)
}

fn jflap_doubt(mark: char) -> String {
    let what = match mark {
        '|' | '∪' => format!("{mark}; union is +"),
        ' ' => "a space".to_owned(),
        '[' => "[; there are no ranges".to_owned(),
        '∅' => "∅; no word at all is ø".to_owned(),
        _ => quote(&mark.to_string()),
    };
    format!("JFLAP reads as a letter of the expression {what}")
}

/// Whether a line ends between two tokens, where nothing shows that the expression goes on.
fn joins_lines(source: &str, (before, from): (Token, usize), (after, to): (Token, usize)) -> bool {
    let is_open = matches!(before, Token::Union | Token::Open);
    let goes_on = matches!(
        after,
        Token::Union | Token::Close | Token::Star | Token::Plus
    );
    !is_open && !goes_on && source[from..to].contains('\n')
}
