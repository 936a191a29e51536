//! Expressions as text in a dialect, with no more parentheses than they need.

use crate::question::Dialect;

/// A union looks for a new term among this many of its own. Looking at all would take quadratic
/// time.
const TERMS_SEARCHED: usize = 64;

/// A union of terms, perhaps with the empty word. With neither it is the empty language.
#[derive(Clone, Default)]
pub(super) struct Expression {
    terms: Vec<Term>,
    has_empty_word: bool,
}

/// Text that can be concatenated with other text without parentheses.
#[derive(Clone, PartialEq)]
struct Term {
    text: String,
    /// Whether a star after it would repeat all of it.
    is_atom: bool,
}

impl Expression {
    pub(super) const EMPTY_WORD: Self = Self {
        terms: Vec::new(),
        has_empty_word: true,
    };

    fn of(term: Term) -> Self {
        Self {
            terms: vec![term],
            has_empty_word: false,
        }
    }

    /// About how many bytes it takes to write.
    pub(super) fn length(&self) -> usize {
        self.terms.iter().map(|term| term.text.len() + 1).sum()
    }

    /// Adds the alternatives of another expression, and says by how much the length grew.
    pub(super) fn unite(&mut self, mut other: Self) -> usize {
        let searched = &self.terms[..self.terms.len().min(TERMS_SEARCHED)];
        other.terms.retain(|term| !searched.contains(term));
        let growth = other.length();
        self.terms.extend(other.terms);
        self.has_empty_word |= other.has_empty_word;
        growth
    }
}

/// The ways to write the operators. Perl's descendants agree on the little that is needed here.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    Textbook,
    Engine,
    /// The same, but a `\x` beyond ASCII would be a byte.
    Ruby,
    /// POSIX's expressions, which have no escapes for characters.
    Extended,
    Basic,
}

impl From<Dialect> for Notation {
    fn from(dialect: Dialect) -> Self {
        match dialect {
            Dialect::Textbook => Self::Textbook,
            Dialect::Ere => Self::Extended,
            Dialect::Bre => Self::Basic,
            _ if dialect.family() == Dialect::Ruby => Self::Ruby,
            _ => Self::Engine,
        }
    }
}

impl Notation {
    /// The characters that need a backslash. Before most others, one would make an operator.
    fn special_in_posix(self) -> Option<&'static str> {
        match self {
            Self::Extended => Some("\\^$.|?*+()[{"),
            Self::Basic => Some("\\^$.*["),
            Self::Textbook | Self::Engine | Self::Ruby => None,
        }
    }

    /// One of `(`, `)`, `|` and `?` as an operator.
    fn operator(self, sign: char) -> String {
        match self {
            Self::Basic => format!("\\{sign}"),
            _ => sign.to_string(),
        }
    }

    pub(super) fn letter(self, c: char) -> Expression {
        let text = if c.is_ascii_alphanumeric() {
            c.to_string()
        } else if let Some(special) = self.special_in_posix() {
            let backslash = if special.contains(c) { "\\" } else { "" };
            format!("{backslash}{c}")
        } else if self == Self::Textbook || "\\^$.|?*+()[]{}/".contains(c) {
            format!("\\{c}")
        } else if self == Self::Ruby && c.is_control() && !c.is_ascii() {
            format!("\\u{:04x}", u32::from(c))
        } else if c.is_control() || c == ' ' {
            format!("\\x{:02x}", u32::from(c))
        } else {
            c.to_string()
        };
        // In JavaScript, a character beyond the first plane is two units.
        let is_atom = c.len_utf16() == 1;
        Expression::of(Term { text, is_atom })
    }

    /// `before`, any number of `around`, then `after`. Only `around` may be the empty language.
    pub(super) fn through(
        self,
        before: &Expression,
        around: &Expression,
        after: &Expression,
    ) -> Expression {
        // An expression without terms adds nothing here but the empty word.
        if around.terms.is_empty() {
            if before.terms.is_empty() {
                return after.clone();
            }
            if after.terms.is_empty() {
                return before.clone();
            }
        }
        let mut text = self.factor(before);
        if !around.terms.is_empty() {
            text += &self.atom(&around.terms);
            text.push('*');
        }
        text += &self.factor(after);
        Expression::of(Term {
            text,
            is_atom: false,
        })
    }

    /// The text of an expression that stands alone.
    pub(super) fn whole(self, expression: &Expression) -> String {
        let terms = expression.terms.as_slice();
        match (terms, expression.has_empty_word, self) {
            ([], false, Self::Textbook) => "∅".to_owned(),
            ([], false, Self::Engine | Self::Ruby) => "[^\\s\\S]".to_owned(),
            ([], false, _) => "\\b\\B".to_owned(),
            ([], true, Self::Textbook) => "ε".to_owned(),
            ([], true, _) => self.atom(terms),
            (_, false, _) => self.union(terms),
            (_, true, Self::Textbook) => format!("ε+{}", self.union(terms)),
            (_, true, _) => self.atom(terms) + &self.operator('?'),
        }
    }

    /// The text of an expression within a concatenation, which for the empty word is nothing.
    fn factor(self, expression: &Expression) -> String {
        let terms = expression.terms.as_slice();
        match (terms, expression.has_empty_word, self) {
            ([], _, _) => String::new(),
            ([only], false, _) => only.text.clone(),
            (_, false, _) => self.atom(terms),
            (_, true, Self::Textbook) => format!("(ε+{})", self.union(terms)),
            (_, true, _) => self.atom(terms) + &self.operator('?'),
        }
    }

    /// The text of a union that a star can follow.
    fn atom(self, terms: &[Term]) -> String {
        match terms {
            [only] if only.is_atom => only.text.clone(),
            _ => self.operator('(') + &self.union(terms) + &self.operator(')'),
        }
    }

    fn union(self, terms: &[Term]) -> String {
        let texts: Vec<&str> = terms.iter().map(|term| term.text.as_str()).collect();
        match self {
            Self::Textbook => texts.join("+"),
            _ => texts.join(&self.operator('|')),
        }
    }
}
