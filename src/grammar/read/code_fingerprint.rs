//! A fingerprint of code whose language is not known.
//!
//! Layout is left out only where no target of ANTLR, and no C preprocessor, gives it a meaning. A
//! line break can end a statement or a macro, indentation makes Python's blocks, and `//` is
//! Python's division.

use super::code::{is_layout, step};
use super::cursor::Cursor;
use crate::grammar::model::fingerprint;

pub(super) fn code_fingerprint(code: &str) -> u64 {
    let lines = lines(code);
    let has_blocks = lines.iter().any(Line::may_open_block);
    // The first line may follow the opening brace, so its indentation says nothing.
    let indentations = lines.iter().skip(1).map(|line| line.indentation);
    let margin = indentations.min().unwrap_or(0);

    let mut pieces: Vec<String> = Vec::new();
    for (number, line) in lines.iter().enumerate() {
        if has_blocks && number > 0 {
            pieces.push(format!("\n{}", line.indentation - margin));
        }
        pieces.extend(line.tokens.iter().map(|&token| token.to_owned()));
        let is_directive = line.tokens[0] == "#";
        let is_last = number + 1 == lines.len();
        if !is_last && (is_directive || !line.ends_statement()) {
            pieces.push("\n".to_owned());
        }
    }
    fingerprint(pieces)
}

#[derive(Default)]
struct Line<'a> {
    indentation: usize,
    tokens: Vec<&'a str>,
}

impl<'a> Line<'a> {
    fn ends_statement(&self) -> bool {
        matches!(self.tokens.last(), None | Some(&(";" | "{" | "}" | ",")))
    }

    /// Whether it ends with a colon, which a comment of Python may follow.
    fn may_open_block(&self) -> bool {
        let before_comment = self.tokens.iter().take_while(|&&token| token != "#");
        before_comment.last() == Some(&":")
    }

    /// Adds what [`step`] found after the code `before`.
    fn push(&mut self, token: &'a str, before: &str) {
        if token.starts_with("//") && !self.ends_statement() {
            // This may be a division.
            self.tokens.push(token.trim_end());
        } else if !is_layout(token) {
            // `#define F(x)` takes an argument, and `#define F (x)` does not.
            if token == "("
                && let ["#", "define", name] = self.tokens[..]
                && before.ends_with(name)
            {
                self.tokens.push("(argument)");
            }
            self.tokens.push(token);
        } else if self.tokens.is_empty() {
            self.indentation += token.len();
        }
    }
}

/// The lines that hold any code.
fn lines(code: &str) -> Vec<Line<'_>> {
    let mut cursor = Cursor::new(code);
    let mut lines = Vec::new();
    while !cursor.is_at_end() {
        let mut line = Line::default();
        loop {
            let before = cursor.since(0);
            match step(&mut cursor) {
                "" | "\n" => break,
                token => line.push(token, before),
            }
        }
        if !line.tokens.is_empty() {
            lines.push(line);
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::code_fingerprint;

    #[test]
    fn layout_counts_only_where_it_can_have_a_meaning() {
        let cases = [
            ("f(); g();", "\n  f( ); // one\r\n  /* two */ g();\n", true),
            ("\nif a:\n  f()\n  g()", "\n  if a:\n    f()\n    g()", true),
            ("\nif a:\n  f()\n  g()", "\nif a:\n  f()\ng()", false),
            ("n = a // 2\n", "n = a // 3\n", false),
            ("return\nx", "return x", false),
            ("#define A;\nB", "#define A; B", false),
            ("#define F(x) x", "#define F (x) x", false),
        ];
        for (one, other, alike) in cases {
            assert_eq!(
                code_fingerprint(one) == code_fingerprint(other),
                alike,
                "{one:?} {other:?}"
            );
        }
    }
}
