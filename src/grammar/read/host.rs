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
    let margin = lines
        .iter()
        .skip(1)
        .map(|line| line.indentation)
        .min()
        .unwrap_or(0);
    let mut pieces: Vec<String> = Vec::new();
    for (number, line) in lines.iter().enumerate() {
        if has_blocks && number > 0 {
            pieces.push(format!("\n{}", line.indentation - margin));
        }
        pieces.extend(line.tokens.iter().map(|&token| token.to_owned()));
        let is_directive = line.tokens[0] == "#";
        if number + 1 < lines.len() && (is_directive || !line.ends_statement()) {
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

impl Line<'_> {
    fn ends_statement(&self) -> bool {
        matches!(self.tokens.last(), None | Some(&(";" | "{" | "}" | ",")))
    }

    /// Whether it ends with a colon, which a comment of Python may follow.
    fn may_open_block(&self) -> bool {
        self.tokens
            .split(|&token| token == "#")
            .next()
            .and_then(<[_]>::last)
            == Some(&":")
    }
}

/// The lines that hold any code.
fn lines(code: &str) -> Vec<Line<'_>> {
    let (mut cursor, mut lines, mut line) = (Cursor::new(code), Vec::new(), Line::default());
    loop {
        let token = step(&mut cursor);
        if matches!(token, "" | "\n") {
            let done = std::mem::take(&mut line);
            if !done.tokens.is_empty() {
                lines.push(done);
            }
            if token.is_empty() {
                return lines;
            }
        } else if token.starts_with("//") && !line.ends_statement() {
            line.tokens.push(token.trim_end());
        } else if !is_layout(token) {
            // `#define F(x)` takes an argument, and `#define F (x)` does not.
            if token == "("
                && matches!(line.tokens[..], ["#", "define", name] if code[..cursor.at - 1].ends_with(name))
            {
                line.tokens.push("(argument)");
            }
            line.tokens.push(token);
        } else if line.tokens.is_empty() {
            line.indentation += token.len();
        }
    }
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
