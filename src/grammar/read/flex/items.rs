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
    // In a raw string of C++, and after a comment that a backslash carries on, tokens are not what
    // they seem.
    let is_prefix = |token: &&str| ["R", "LR", "uR", "UR", "u8R"].contains(token);
    let has_raw_string = text.contains("R\"") && code::tokens(text).iter().any(is_prefix);
    let keeps_layout = has_raw_string
        || text
            .lines()
            .any(|line| line.ends_with('\\') && line.contains("//"));
    let (mut cursor, mut items, mut tokens) = (Cursor::new(text), Vec::new(), Vec::new());
    let (mut line, mut first_line, mut depth) = (0, 0, 0_usize);
    // Where the current directive starts in `tokens`.
    let mut directive = None;
    loop {
        let token = code::step(&mut cursor);
        let mut is_last = token.is_empty();
        if tokens.is_empty() {
            first_line = line;
        }
        line += token.matches('\n').count();
        if let (Some(start), "\n") = (directive, token) {
            tokens.push(token);
            (is_last, directive) = (start == 0, None);
        } else if code::is_layout(token) {
            // `#define F (x)` has no parameter.
            let ends_name =
                directive.is_some_and(|start| matches!(tokens[start..], ["#", "define", _]));
            if keeps_layout && (!tokens.is_empty() || token.starts_with('/')) {
                tokens.push(token);
            } else if ends_name && !token.is_empty() {
                tokens.push(" ");
            }
        } else {
            match token {
                "#" => _ = directive.get_or_insert(tokens.len()),
                _ if directive.is_some() => {}
                "(" | "{" => depth += 1,
                ")" | "}" => depth = depth.saturating_sub(1),
                _ => {}
            }
            tokens.push(token);
            is_last = depth == 0 && directive.is_none() && matches!(token, ";" | "}");
        }
        if token.is_empty() && directive.is_some() {
            tokens.push("\n");
        }
        if is_last && !tokens.is_empty() {
            items.push(Item {
                line: first_line,
                tokens: std::mem::take(&mut tokens),
            });
        }
        if token.is_empty() {
            return items;
        }
    }
}

/// The value of a number or a character, as C writes them.
pub(super) fn integer(token: &str) -> Option<i64> {
    if let Some(inner) = token
        .strip_prefix('\'')
        .and_then(|rest| rest.strip_suffix('\''))
    {
        return match inner.as_bytes() {
            [byte] => Some((*byte).into()),
            [b'\\', b'x', ..] => i64::from_str_radix(&inner[2..], 16).ok(),
            [b'\\', b'0'..=b'7', ..] => i64::from_str_radix(&inner[1..], 8).ok(),
            [b'\\', byte @ (b'\\' | b'\'' | b'"' | b'?')] => Some((*byte).into()),
            [b'\\', letter] => b"abtnvfr"
                .iter()
                .zip(7..)
                .find(|(own, _)| *own == letter)
                .map(|(_, code)| code),
            _ => None,
        };
    }
    let digits = token.trim_end_matches(['u', 'U', 'l', 'L']);
    match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => i64::from_str_radix(&digits[2..], 16).ok(),
        [b'0', ..] => i64::from_str_radix(digits, 8).ok(),
        _ => digits.parse().ok(),
    }
}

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
        let words = self.words();
        words
            .windows(3)
            .filter(|three| matches!(three, ["#", "define" | "undef", _]))
            .map(|three| three[2])
            .collect()
    }

    /// The macro, function or first variable that it seems to define.
    pub(super) fn name(&self) -> Option<&'a str> {
        match &self.words()[..] {
            ["#", "define", name, ..] => Some(name),
            ["#", ..] => None,
            words => words[..words
                .iter()
                .position(|word| ["(", "=", "[", "{", ";"].contains(word))?]
                .last()
                .copied(),
        }
    }

    /// The names that it may declare, or assign to: those outside all brackets, and those before an
    /// `=`.
    pub(super) fn variables(&self) -> Vec<&'a str> {
        let (words, mut names, mut depth, mut is_value) =
            (self.words(), Vec::new(), 0_usize, false);
        for (at, &word) in words.iter().enumerate() {
            match word {
                "(" | "{" | "[" => depth += 1,
                ")" | "}" | "]" => depth = depth.saturating_sub(1),
                "=" | "return" => is_value = true,
                "," | ";" if depth == 0 => is_value = false,
                _ if !word.starts_with(in_identifier) || words[0] == "#" => {}
                _ if (depth == 0 && !is_value) || words.get(at + 1) == Some(&"=") => {
                    names.push(word)
                }
                _ => {}
            }
        }
        names
    }

    /// If it is an `enum`, or a macro for a number: each name, with its value if that is plain to
    /// see.
    pub(super) fn constants(&self) -> Option<Vec<(&'a str, Option<i64>)>> {
        let words = self.words();
        match &words[..] {
            ["#", "define", name, value @ ..] => Some(vec![(name, Some(signed(value)?))]),
            ["enum", .., "}"] | ["typedef", "enum", .., "}"] if !self.has_directive() => {
                let (head, body) = words.split_at(words.iter().position(|word| *word == "{")?);
                if head.contains(&"(") {
                    // A function that returns an enum.
                    return None;
                }
                let members = &body[1..body.len() - 1];
                let (mut constants, mut next) = (Vec::new(), Some(0));
                for member in members.split(|word| *word == ",") {
                    let [name, rest @ ..] = member else { continue };
                    let value = if let ["=", value @ ..] = rest {
                        signed(value)
                    } else {
                        next
                    };
                    constants.push((*name, value));
                    // `B = A` makes `A` no more distinct than `B`.
                    let others = rest
                        .iter()
                        .filter(|word| word.starts_with(in_identifier) && integer(word).is_none());
                    constants.extend(others.map(|other| (*other, None)));
                    next = value.map(|value: i64| value.wrapping_add(1));
                }
                Some(constants)
            }
            _ => None,
        }
    }

    /// The file that it includes in quotes.
    pub(super) fn local_header(&self) -> Option<&'a str> {
        let ["#", "include", name] = self.words()[..] else {
            return None;
        };
        name.strip_prefix('"')?.strip_suffix('"')
    }
}
