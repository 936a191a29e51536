//! What an expression reads as letters, though its author may have meant more.
//!
//! Anything that is not an operator is a letter, so a name before `=`, a comment or another book's
//! operator would silently become part of the language.

use super::spellings::Token;
use super::tokens::{Located, Syntax, Tokens};
use crate::format::symbols::looks_empty;
use crate::text::quote;

/// Words that authors type for a symbol that their keyboard lacks.
const WORDS: [&str; 6] = ["eps", "epsilon", "lambda", "empty", "emptyset", "phi"];

/// The most marks that one warning lists.
const MOST_MARKS: usize = 8;

/// The warnings about an expression.
pub(super) fn doubts(source: &str, tokens: &Tokens, syntax: Syntax) -> Vec<String> {
    let is_operator = |word: &str| {
        let mut marks = tokens.assumptions.iter().map(|assumed| &assumed.mark);
        marks.any(|mark| mark.eq_ignore_ascii_case(word))
    };
    let tokens = &tokens.list;
    let mut warnings = Vec::new();
    let marks = doubtful_marks(source, tokens, syntax);
    if syntax == Syntax::Jflap {
        warnings.extend(marks.into_iter().map(jflap_doubt));
    } else if !marks.is_empty() {
        warnings.push(textbook_doubt(&marks));
    }
    for word in WORDS {
        if spells_out(source, word) && !is_operator(word) {
            let letters = word.len();
            warnings.push(format!(
                "\"{word}\" was read as {letters} letters, not as ε or ∅"
            ));
        }
    }
    if syntax == Syntax::Textbook {
        let is_union = |word: &&str| ["U", "or", "OR"].contains(word) && !is_operator(word);
        if let Some(word) = source.split_whitespace().find(is_union) {
            warnings.push(format!("\"{word}\" was read as text; union is +, | or ∪"));
        }
        let mut neighbours = tokens.array_windows();
        if neighbours.any(|&[before, after]| joins_lines(source, before, after)) {
            let warning = "its lines were read as one expression, each following the last";
            warnings.push(warning.to_owned());
        }
    }
    warnings
}

/// The first few characters that were read as letters, though they are not plain ones and were not
/// escaped.
fn doubtful_marks(source: &str, tokens: &[Located], syntax: Syntax) -> Vec<char> {
    let mut marks = Vec::new();
    for &Located { token, offset } in tokens {
        let Token::Letter(c) = token else { continue };
        // An escaped letter's token begins with its backslash.
        let is_escaped = syntax == Syntax::Textbook && source[offset..].starts_with('\\');
        if !is_escaped && !is_plain_letter(c) && !marks.contains(&c) && marks.len() < MOST_MARKS {
            marks.push(c);
        }
    }
    marks
}

/// Whether a word stands alone among the letters, and is not used as a command of LaTeX.
fn spells_out(source: &str, word: &str) -> bool {
    let is_command = source.contains(&format!("\\{word}"));
    let mut runs = source.split(|c: char| !c.is_ascii_alphabetic());
    !is_command && runs.any(|run| run.eq_ignore_ascii_case(word))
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

/// One warning for all the marks, of which there must be some.
fn textbook_doubt(marks: &[char]) -> String {
    let quoted: Vec<String> = marks.iter().map(|mark| quote(&mark.to_string())).collect();
    let listed = quoted.join(", ");
    let were_read = match marks {
        [_] => "was read as a letter",
        _ => "were read as letters",
    };
    let escaped = quote(&format!("\\{}", marks[0]));
    format!("{listed} {were_read}; if that is meant, write {escaped}")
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
fn joins_lines(source: &str, before: Located, after: Located) -> bool {
    let is_open = matches!(before.token, Token::Union | Token::Open);
    let goes_on = matches!(
        after.token,
        Token::Union | Token::Close | Token::Star | Token::Plus
    );
    !is_open && !goes_on && source[before.offset..after.offset].contains('\n')
}
