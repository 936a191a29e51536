//! C code, cut into directives and declarations without being parsed.

use crate::grammar::model::fingerprint;
use crate::grammar::read::code::{self, in_identifier};
use crate::grammar::read::cursor::Cursor;

/// A directive, or code up to a `;` or `}` outside all brackets. A wrong cut costs only a less
/// exact line.
pub(super) struct Item<'a> {
    /// How many lines after the start of its block it begins.
    pub(super) line: usize,
    /// Its tokens, with the layout that the preprocessor can tell apart.
    pub(super) tokens: Vec<&'a str>,
}

pub(super) fn items(text: &str) -> Vec<Item<'_>> {
    let mut splitter = Splitter {
        keeps_layout: has_misleading_tokens(text),
        ..Splitter::default()
    };
    let mut cursor = Cursor::new(text);
    while !cursor.is_at_end() {
        splitter.add(code::step(&mut cursor));
    }
    splitter.finish()
}

/// The tokens of all the items.
pub(super) fn tokens(text: &str) -> Vec<&str> {
    let items = items(text).into_iter();
    items.flat_map(|item| item.tokens).collect()
}

/// In a raw string of C++, and after a comment that a backslash carries on, tokens are not what
/// they seem.
fn has_misleading_tokens(text: &str) -> bool {
    let is_raw_prefix = |token: &&str| ["R", "LR", "uR", "UR", "u8R"].contains(token);
    let has_raw_string = text.contains("R\"") && code::tokens(text).iter().any(is_raw_prefix);
    let carries_on = |line: &str| line.ends_with('\\') && line.contains("//");
    has_raw_string || text.lines().any(carries_on)
}

#[derive(Default)]
struct Splitter<'a> {
    /// Whether all white space and comments count.
    keeps_layout: bool,
    items: Vec<Item<'a>>,
    /// The current item so far, and the line on which it begins.
    tokens: Vec<&'a str>,
    first_line: usize,
    line: usize,
    /// How many brackets are open outside directives.
    depth: usize,
    /// Within a directive, where it starts in `tokens`.
    directive: Option<usize>,
}

impl<'a> Splitter<'a> {
    fn add(&mut self, token: &'a str) {
        if self.tokens.is_empty() {
            self.first_line = self.line;
        }
        self.line += token.matches('\n').count();
        if token == "\n"
            && let Some(start) = self.directive.take()
        {
            self.tokens.push(token);
            // A directive within a declaration is a part of it.
            if start == 0 {
                self.end_item();
            }
        } else if code::is_layout(token) {
            self.add_layout(token);
        } else if self.directive.is_some() {
            self.tokens.push(token);
        } else {
            match token {
                "#" => self.directive = Some(self.tokens.len()),
                "(" | "{" => self.depth += 1,
                ")" | "}" => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            self.tokens.push(token);
            if self.depth == 0 && matches!(token, ";" | "}") {
                self.end_item();
            }
        }
    }

    fn add_layout(&mut self, token: &'a str) {
        let is_comment = token.starts_with('/');
        if self.keeps_layout && (!self.tokens.is_empty() || is_comment) {
            self.tokens.push(token);
        } else if let Some(start) = self.directive
            && let ["#", "define", _] = self.tokens[start..]
        {
            // `#define F (x)` has no parameter.
            self.tokens.push(" ");
        }
    }

    fn end_item(&mut self) {
        self.items.push(Item {
            line: self.first_line,
            tokens: std::mem::take(&mut self.tokens),
        });
    }

    fn finish(mut self) -> Vec<Item<'a>> {
        if self.tokens.is_empty() {
            return self.items;
        }
        if self.keeps_layout {
            // The end of the text counts as layout.
            self.tokens.push("");
        }
        if self.directive.is_some() {
            self.tokens.push("\n");
        }
        self.end_item();
        self.items
    }
}

/// The value of a number or a character, as C writes them.
pub(super) fn integer(token: &str) -> Option<i64> {
    if let Some(after_quote) = token.strip_prefix('\'') {
        return character(after_quote.strip_suffix('\'')?);
    }
    let digits = token.trim_end_matches(['u', 'U', 'l', 'L']);
    match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => i64::from_str_radix(&digits[2..], 16).ok(),
        [b'0', ..] => i64::from_str_radix(digits, 8).ok(),
        _ => digits.parse().ok(),
    }
}

/// The value of what stands between single quotes.
fn character(inner: &str) -> Option<i64> {
    match *inner.as_bytes() {
        [byte] => Some(byte.into()),
        [b'\\', b'x', ..] => i64::from_str_radix(&inner[2..], 16).ok(),
        [b'\\', b'0'..=b'7', ..] => i64::from_str_radix(&inner[1..], 8).ok(),
        [b'\\', byte @ (b'\\' | b'\'' | b'"' | b'?')] => Some(byte.into()),
        [b'\\', letter] => code::control_character(letter.into()).map(i64::from),
        _ => None,
    }
}

/// The value of `1`, `-1` or `(-1)`.
fn signed(tokens: &[&str]) -> Option<i64> {
    match tokens {
        [number] => integer(number),
        ["-", number] => integer(number).map(i64::wrapping_neg),
        ["(", inner @ .., ")"] if inner.len() <= 2 => signed(inner),
        _ => None,
    }
}

impl<'a> Item<'a> {
    pub(super) fn fingerprint(&self) -> u64 {
        fingerprint(&self.tokens)
    }

    /// Its tokens without any layout.
    pub(super) fn words(&self) -> Vec<&'a str> {
        self.tokens
            .iter()
            .copied()
            .filter(|token| !code::is_layout(token))
            .collect()
    }

    pub(super) fn has_directive(&self) -> bool {
        self.tokens.contains(&"#")
    }

    /// The macros that it defines or takes back.
    pub(super) fn macros(&self) -> Vec<&'a str> {
        let mut macros = Vec::new();
        for words in self.words().windows(3) {
            if let ["#", "define" | "undef", name] = *words {
                macros.push(name);
            }
        }
        macros
    }

    /// The macro, function or first variable that it seems to define.
    pub(super) fn name(&self) -> Option<&'a str> {
        match &self.words()[..] {
            ["#", "define", name, ..] => Some(name),
            ["#", ..] => None,
            words => declared_name(words).map(|(name, _)| name),
        }
    }

    /// The names that it may declare, or assign to: those outside all brackets, and those before an
    /// `=`.
    pub(super) fn variables(&self) -> Vec<&'a str> {
        let words = self.words();
        let mut names = Vec::new();
        if words.first() == Some(&"#") {
            return names;
        }
        let mut depth = 0_usize;
        let mut in_value = false;
        for (at, &word) in words.iter().enumerate() {
            match word {
                "(" | "{" | "[" => depth += 1,
                ")" | "}" | "]" => depth = depth.saturating_sub(1),
                "=" | "return" => in_value = true,
                "," | ";" if depth == 0 => in_value = false,
                _ if word.starts_with(in_identifier) => {
                    let is_assigned = words.get(at + 1) == Some(&"=");
                    if is_assigned || (depth == 0 && !in_value) {
                        names.push(word);
                    }
                }
                _ => {}
            }
        }
        names
    }

    /// What it defines, if it is an `enum` or a macro for a number.
    pub(super) fn constants(&self) -> Option<Vec<Constant<'a>>> {
        let words = self.words();
        match &words[..] {
            ["#", "define", name, value @ ..] => {
                let value = Some(signed(value)?);
                Some(vec![Constant { name, value }])
            }
            ["enum", .., "}"] | ["typedef", "enum", .., "}"] if !self.has_directive() => {
                let brace = words.iter().position(|&word| word == "{")?;
                if words[..brace].contains(&"(") {
                    // A function that returns an enum.
                    return None;
                }
                Some(enum_constants(&words[brace + 1..words.len() - 1]))
            }
            _ => None,
        }
    }

    /// The files that it includes in quotes, within a function or an `enum` too.
    pub(super) fn local_headers(&self) -> Vec<&'a str> {
        let mut names = Vec::new();
        for words in self.words().windows(3) {
            if let ["#", "include", operand] = *words
                && let Some(after_quote) = operand.strip_prefix('"')
                && let Some(name) = after_quote.strip_suffix('"')
            {
                names.push(name);
            }
        }
        names
    }
}

/// The name that a declaration seems to declare, and the token after it.
pub(super) fn declared_name<'a>(words: &[&'a str]) -> Option<(&'a str, &'a str)> {
    let ends_name = |word: &&str| matches!(*word, "(" | "=" | "[" | "{" | ";");
    let end = words.iter().position(ends_name)?;
    Some((words[..end].last()?, words[end]))
}

pub(super) struct Constant<'a> {
    pub(super) name: &'a str,
    /// Nothing unless it is plain to see.
    pub(super) value: Option<i64>,
}

/// The constants that stand between the braces of an `enum`.
fn enum_constants<'a>(members: &[&'a str]) -> Vec<Constant<'a>> {
    let mut constants = Vec::new();
    let mut next = Some(0);
    for member in members.split(|&word| word == ",") {
        let [name, rest @ ..] = member else { continue };
        let value = match rest {
            ["=", value @ ..] => signed(value),
            _ => next,
        };
        constants.push(Constant { name, value });
        // `B = A` makes `A` no more distinct than `B`.
        for &name in rest {
            if name.starts_with(in_identifier) && integer(name).is_none() {
                constants.push(Constant { name, value: None });
            }
        }
        next = value.map(|value| value.wrapping_add(1));
    }
    constants
}
