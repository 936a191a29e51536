//! The EBNF of W3C specifications, as section 6 of XML 1.0 defines it.

use super::cursor::Cursor;
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::grammar::Notation;
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{AtomKind, Count, Expr, Grammar, Role, fingerprint};
use crate::text::quote;

const DIRECTIVES: &str = "the directives";

pub(super) fn read(text: &str) -> Result<Grammar> {
    let mut reader = Reader {
        cursor: Cursor::new(text),
        grammar: Grammar::new(Notation::Ebnf),
        section: 0,
    };
    let mut places = Vec::new();
    reader.skip()?;
    while reader.cursor.peek().is_some() {
        let (start, source) = (reader.cursor.at, reader.cursor.source());
        let Some(name) = reader.head()? else {
            let help = "samelang reads W3C EBNF, whose rules are written name ::= expression";
            return Err(reader.cursor.expected("a rule").with_help(help));
        };
        if reader.grammar.is_defined(name) {
            return Err(reader
                .cursor
                .error_at(start, format!("{} is defined twice", quote(name))));
        }
        if reader.section != 0 {
            let residue =
                Residue::setting(DIRECTIVES, fingerprint([name, &reader.section.to_string()]));
            places.push(Residue {
                only_with: Some(name.to_owned()),
                ..residue.at(&source)
            });
        }
        let body = reader.alternatives()?;
        let rule = reader.grammar.define(name, Role::Syntax, source, body);
        reader.grammar.start.get_or_insert(rule);
        reader.cursor.eat(";");
        reader.skip()?;
    }
    places.sort_by(|one, other| one.only_with.cmp(&other.only_with));
    reader.grammar.residue.extend(places);
    Ok(reader.grammar)
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    grammar: Grammar,
    /// A fingerprint of the directives so far, or 0.
    section: u64,
}

impl<'a> Reader<'a> {
    /// Moves past blanks, comments, and the directives that some tools put between rules.
    fn skip(&mut self) -> Result<()> {
        loop {
            self.cursor.skip_blanks()?;
            // Within a rule, `#41` is more likely a character that is written wrongly than a
            // comment.
            let starts_line = self
                .cursor
                .since(0)
                .trim_end_matches([' ', '\t'])
                .chars()
                .next_back()
                .is_none_or(|c| c == '\n');
            let is_comment = |text: &str| {
                if starts_line {
                    !text.starts_with('x')
                } else {
                    !text.starts_with(|c: char| c.is_ascii_hexdigit() || c == 'x' || c == 'X')
                }
            };
            if self.cursor.rest().strip_prefix('#').is_some_and(is_comment) {
                self.cursor.take_line();
                continue;
            }
            let (start, source) = (self.cursor.at, self.cursor.source());
            if !self.cursor.eat("@terminals") && self.cursor.enclosed("<?", "?>")?.is_none() {
                return Ok(());
            }
            // A directive such as `@terminals` bears on the rules after it, so its place among them
            // counts too.
            let words: Vec<&str> = self.cursor.since(start).split_whitespace().collect();
            let directive = fingerprint(words);
            self.grammar
                .residue
                .push(Residue::setting(DIRECTIVES, directive).at(&source));
            self.section = fingerprint([self.section, directive].map(|part| part.to_string()));
        }
    }

    fn name(&mut self) -> &'a str {
        let start = self.cursor.at;
        if self
            .cursor
            .peek()
            .is_some_and(|c| c.is_alphabetic() || c == '_')
        {
            let name = self
                .cursor
                .take_while(|c| c.is_alphanumeric() || matches!(c, '_' | '-' | '.'));
            self.cursor.at = start + name.trim_end_matches(['-', '.']).len();
        }
        self.cursor.since(start)
    }

    /// Moves past `name ::=`, with any production number such as `[4a]` before it, if that is next.
    fn head(&mut self) -> Result<Option<&'a str>> {
        let start = self.cursor.at;
        if self.cursor.eat("[") {
            let number = self.cursor.take_while(|c| c.is_ascii_alphanumeric());
            let is_number =
                number.starts_with(|c: char| c.is_ascii_digit()) && self.cursor.eat("]");
            // `[01]` at the end of a line is a class, whatever the next line holds.
            self.cursor.skip_spaces();
            if !is_number {
                self.cursor.at = start;
                return Ok(None);
            }
        }
        let name = self.name();
        self.cursor.skip_blanks()?;
        if !name.is_empty() && self.cursor.eat("::=") {
            return Ok(Some(name));
        }
        self.cursor.at = start;
        Ok(None)
    }

    fn alternatives(&mut self) -> Result<Expr> {
        let mut choices = vec![self.sequence()?];
        while self.cursor.eat("|") {
            choices.push(self.sequence()?);
        }
        Ok(Expr::alt(choices))
    }

    fn sequence(&mut self) -> Result<Expr> {
        let mut items = Vec::new();
        loop {
            self.skip()?;
            let start = self.cursor.at;
            if matches!(self.cursor.peek(), None | Some('|' | ')' | ';')) || self.head()?.is_some()
            {
                self.cursor.at = start;
                return Ok(Expr::seq(items));
            }
            let mut item = self.item()?;
            while self.cursor.eat("-") {
                self.skip()?;
                let taken = self.item()?;
                item = self
                    .cursor
                    .within_depth(Expr::Minus(Box::new([item, taken])))?;
            }
            items.push(item);
        }
    }

    fn item(&mut self) -> Result<Expr> {
        let mut item = self.primary()?;
        loop {
            self.skip()?;
            let Some(count) = self.cursor.peek().and_then(Count::of_operator) else {
                return Ok(item);
            };
            self.cursor.next();
            item = self.cursor.repeated(item, count)?;
        }
    }

    fn primary(&mut self) -> Result<Expr> {
        let start = self.cursor.at;
        for quote in ["\"", "'"] {
            match self.cursor.enclosed(quote, quote)? {
                Some(text) if text.contains('\n') => {
                    return Err(self.cursor.unclosed(start, "string"));
                }
                Some(text) => return Ok(Expr::seq(text.chars().map(Expr::char))),
                None => {}
            }
        }
        if self.cursor.eat("(") {
            self.cursor.enter()?;
            let inner = self.alternatives()?;
            self.cursor.expect(")")?;
            self.cursor.leave();
            Ok(inner)
        } else if self.cursor.sees("#x") {
            Ok(Expr::char(self.member()?))
        } else if self.cursor.eat("[") {
            self.class(start)
        } else if self.cursor.eat(".") {
            Ok(Expr::Chars(CharSet::all()))
        } else {
            match self.name() {
                "" => Err(self
                    .cursor
                    .expected("a name, a string, a class or a bracket")),
                name => Ok(Expr::Rule(self.grammar.mention(name))),
            }
        }
    }

    /// A class, or a constraint such as `[WFC: No Recursion]`, which is a condition stated in
    /// prose.
    fn class(&mut self, start: usize) -> Result<Expr> {
        let opening: String = self.cursor.rest().trim_start().chars().take(5).collect();
        if ["wfc: ", "vc: ", "nsc: "]
            .iter()
            .any(|kind| opening.to_ascii_lowercase().starts_with(kind))
        {
            let words: Vec<&str> = self
                .cursor
                .take_while(|c| c != ']')
                .split_whitespace()
                .collect();
            self.cursor.expect("]")?;
            return Ok(Expr::atom(
                AtomKind::Action,
                &format!("[{}]", words.join(" ")),
            ));
        }
        let (negated, mut ranges) = (self.cursor.eat("^"), Vec::new());
        while !self.cursor.eat("]") {
            if matches!(self.cursor.peek(), None | Some('\n')) {
                return Err(self.cursor.unclosed(start, "["));
            }
            let (from, low) = (self.cursor.at, self.member()?);
            let high = if !self.cursor.sees("-]") && self.cursor.eat("-") {
                self.member()?
            } else {
                low
            };
            if high < low {
                return Err(self.cursor.error_at(from, "the range runs backwards"));
            }
            ranges.push((low, high));
        }
        let set = CharSet::from_ranges(ranges);
        Ok(Expr::Chars(if negated { set.complement() } else { set }))
    }

    fn member(&mut self) -> Result<u32> {
        let start = self.cursor.at;
        let code = if self.cursor.eat("#x") {
            self.cursor.number(16)?
        } else {
            self.cursor.next().map(u32::from)
        };
        code.filter(|&code| code <= CharSet::MAX)
            .ok_or_else(|| self.cursor.error_at(start, "this is no code point"))
    }
}
