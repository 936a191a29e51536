//! The many ways in which people write the few operators.

use unicode_normalization::UnicodeNormalization;

use crate::automaton::Meaning;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token {
    Letter(char),
    /// `Σ`.
    AnySymbol,
    EmptyWord,
    EmptySet,
    Union,
    Star,
    /// Once or more.
    Plus,
    Open,
    Close,
    /// A space, or a sign for concatenation.
    Blank,
}

impl From<Meaning> for Token {
    fn from(meaning: Meaning) -> Self {
        match meaning {
            Meaning::Union => Self::Union,
            Meaning::EmptyWord => Self::EmptyWord,
            Meaning::EmptySet => Self::EmptySet,
            Meaning::AnySymbol => Self::AnySymbol,
            Meaning::Nothing => Self::Blank,
        }
    }
}

/// How LaTeX writes the operators.
pub(super) const LATEX: [(&str, Token); 23] = [
    ("\\varepsilon", Token::EmptyWord),
    ("\\epsilon", Token::EmptyWord),
    ("\\lambda", Token::EmptyWord),
    ("\\emptyset", Token::EmptySet),
    ("\\varnothing", Token::EmptySet),
    ("\\Sigma", Token::AnySymbol),
    ("\\cup", Token::Union),
    ("\\mid", Token::Union),
    ("\\vert", Token::Union),
    ("\\cdot", Token::Blank),
    ("\\circ", Token::Blank),
    ("\\left(", Token::Open),
    ("\\right)", Token::Close),
    ("\\ast", Token::Star),
    ("\\star", Token::Star),
    ("^\\ast", Token::Star),
    ("^\\star", Token::Star),
    ("^{\\ast}", Token::Star),
    ("^{\\star}", Token::Star),
    ("^{*}", Token::Star),
    ("^{+}", Token::Plus),
    ("^*", Token::Star),
    ("^+", Token::Plus),
];

/// Marks that are letters in one course and operators in another. Of two that begin alike, the
/// longer comes first.
pub(crate) const DOUBTFUL: [(&str, Meaning); 27] = [
    ("emptyset", Meaning::EmptySet),
    ("epsilon", Meaning::EmptyWord),
    ("Epsilon", Meaning::EmptyWord),
    ("lambda", Meaning::EmptyWord),
    ("Lambda", Meaning::EmptyWord),
    ("\\Lambda", Meaning::EmptyWord),
    ("eps", Meaning::EmptyWord),
    ("phi", Meaning::EmptySet),
    ("\\phi", Meaning::EmptySet),
    ("or", Meaning::Union),
    ("OR", Meaning::Union),
    ("U", Meaning::Union),
    ("u", Meaning::Union),
    ("∨", Meaning::Union),
    (",", Meaning::Union),
    ("e", Meaning::EmptyWord),
    ("E", Meaning::EmptyWord),
    ("!", Meaning::EmptyWord),
    ("Λ", Meaning::EmptyWord),
    ("є", Meaning::EmptyWord),
    ("∈", Meaning::EmptyWord),
    ("∊", Meaning::EmptyWord),
    ("Ɛ", Meaning::EmptyWord),
    ("ℇ", Meaning::EmptyWord),
    ("φ", Meaning::EmptySet),
    ("ϕ", Meaning::EmptySet),
    ("Φ", Meaning::EmptySet),
];

/// What a mark means where it is not a letter, if it is a doubtful one.
pub(crate) fn meaning_of_doubtful(mark: &str) -> Option<Meaning> {
    let found = DOUBTFUL.iter().find(|&&(doubtful, _)| doubtful == mark);
    found.map(|&(_, meaning)| meaning)
}

/// The operators that both syntaxes have. Anything else is a letter.
fn common_token(c: char) -> Token {
    match c {
        '(' => Token::Open,
        ')' => Token::Close,
        '+' => Token::Union,
        '*' => Token::Star,
        'ε' | 'λ' => Token::EmptyWord,
        'ø' => Token::EmptySet,
        _ => Token::Letter(c),
    }
}

pub(super) fn jflap_token(c: char) -> Token {
    match c {
        '!' => Token::EmptyWord,
        _ => common_token(c),
    }
}

pub(super) fn textbook_token(c: char) -> Token {
    match c {
        '|' | '∪' | '∣' => Token::Union,
        '∗' | '⋆' => Token::Star,
        '⁺' => Token::Plus,
        'ϵ' | 'ɛ' | '𝜀' | '𝜆' => Token::EmptyWord,
        '∅' | 'Ø' => Token::EmptySet,
        '·' | '∘' | '⋅' => Token::Blank,
        'Σ' => Token::AnySymbol,
        _ if c.is_whitespace() => Token::Blank,
        _ => common_token(c),
    }
}

/// Whether a character is no letter in a textbook's expression, as `ε` is none.
pub(crate) fn is_operator(c: char) -> bool {
    !matches!(textbook_token(unpasted(c)), Token::Letter(_))
}

/// The plain character behind one that was pasted from a PDF or typed on another keyboard.
pub(crate) fn unpasted(c: char) -> char {
    match c {
        '◦' | '∙' => '∘',
        '⋃' | '│' => '∪',
        '⁎' | '✱' | '﹡' => '*',
        '⌀' => '∅',
        '∑' => 'Σ',
        // These have no width.
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2064}' | '\u{feff}' => ' ',
        // Full-width forms, and the bold and italic alphabets of mathematics.
        '\u{ff01}'..='\u{ff5e}' | '\u{1d400}'..='\u{1d7ff}' => c.nfkc().next().unwrap_or(c),
        _ => c,
    }
}
