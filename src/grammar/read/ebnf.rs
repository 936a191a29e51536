//! The EBNF of W3C specifications, as section 6 of XML 1.0 defines it.

use super::cursor::Cursor;
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::grammar::Notation;
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{AtomKind, Expr, Grammar, Role, Source, fingerprint};

/// What reports call `@terminals`, `<?TOKENS?>` and their kin.
const DIRECTIVES: &str = "the directives";

/// How a constraint such as `[WFC: No Recursion]` begins, in either case.
const CONSTRAINTS: [&str; 3] = ["wfc: ", "vc: ", "nsc: "];

/// How a comment begins that says something binding about its rule, as XQuery's
/// `/* ws: explicit */`.
const ANNOTATIONS: [&str; 2] = ["ws:", "xgc:"];

pub(super) fn read(text: &str) -> Result<Grammar> {
    let mut reader = Reader {
        cursor: Cursor::new(text),
        grammar: Grammar::new(Notation::Ebnf),
        section: None,
        places: Vec::new(),
    };
    reader.skip()?;
    while !reader.cursor.is_at_end() {
        reader.rule()?;
        reader.skip()?;
    }
    // The order of the rules within a section does not count.
    reader
        .places
        .sort_by(|one, other| one.only_with.cmp(&other.only_with));
    reader.grammar.residue.extend(reader.places);
    Ok(reader.grammar)
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    grammar: Grammar,
    /// A fingerprint of the directives so far, if there are any.
    section: Option<u64>,
    /// For each rule after a directive, the section that it is in. A directive such as `@terminals`
    /// bears on the rules after it.
    places: Vec<Residue>,
}

impl<'a> Reader<'a> {
    fn rule(&mut self) -> Result<()> {
        let start = self.cursor.at;
        let source = self.cursor.source();
        let Some(name) = self.head()? else {
            let help = "samelang reads W3C EBNF, whose rules are written name ::= expression";
            return Err(self.cursor.expected("a rule").with_help(help));
        };
        if self.grammar.is_defined(name) {
            return Err(self.cursor.defined_twice(start, name));
        }
        if let Some(section) = self.section {
            let place = Residue::setting(DIRECTIVES, fingerprint([name, &section.to_string()]));
            self.places.push(Residue {
                only_with: Some(name.to_owned()),
                ..place.at(&source)
            });
        }
        let body = self.alternatives()?;
        let rule = self
            .grammar
            .define(name, Role::Syntax, source.clone(), body);
        self.grammar.start.get_or_insert(rule);
        self.keep_doubtful_parts(name, start, &source);
        self.cursor.eat(";");
        Ok(())
    }

    /// Keeps as residue what was skipped in the rule that began at `start`, but may have a meaning.
    fn keep_doubtful_parts(&mut self, name: &str, start: usize, source: &Source) {
        let text = self.cursor.since(start);
        let mut parts = Vec::new();
        // In the middle of a line, the production number `[01]` may be the last rule's last class.
        let before = self.cursor.since(0)[..start].trim_end_matches([' ', '\t']);
        if text.starts_with('[') && !before.is_empty() && !before.ends_with(['\n', ';']) {
            parts.extend(text.split(']').next());
        }
        for comment in text.split("/*").skip(1) {
            let comment = comment.split("*/").next().unwrap_or_default().trim();
            if ANNOTATIONS.iter().any(|kind| comment.starts_with(kind)) {
                parts.push(comment);
            }
        }
        if parts.is_empty() {
            return;
        }
        let words = parts
            .iter()
            .flat_map(|part| part.split_whitespace())
            .collect::<String>();
        let piece = Residue::setting(format!("the annotations of {name}"), fingerprint([words]));
        self.grammar.residue.push(Residue {
            owner: Some(name.to_owned()),
            ..piece.at(source)
        });
    }

    /// Moves past blanks, comments, and the directives that some tools put between rules.
    fn skip(&mut self) -> Result<()> {
        loop {
            self.cursor.skip_blanks()?;
            if self.sees_hash_comment() {
                self.cursor.take_line();
            } else if !self.directive()? {
                return Ok(());
            }
        }
    }

    /// Whether a `#` is next that starts a comment, and not a character such as `#x41`.
    fn sees_hash_comment(&self) -> bool {
        let Some(after) = self.cursor.rest().strip_prefix('#') else {
            return false;
        };
        let before = self.cursor.since(0).trim_end_matches([' ', '\t']);
        if before.is_empty() || before.ends_with('\n') {
            // `#X41` is a character too, if one that is written wrongly.
            let word = after.split(|c: char| !c.is_alphanumeric()).next();
            let digits = word.and_then(|word| word.strip_prefix('X'));
            let is_character = digits.is_some_and(|digits| u32::from_str_radix(digits, 16).is_ok());
            return !after.starts_with('x') && !is_character;
        }
        // Within a rule, `#41` is more likely a character that is written wrongly than a comment.
        !after.starts_with(|c: char| c.is_ascii_hexdigit() || c == 'x' || c == 'X')
    }

    /// Keeps the directive that is next as residue, and says whether there was one.
    fn directive(&mut self) -> Result<bool> {
        let start = self.cursor.at;
        let source = self.cursor.source();
        if !self.cursor.eat("@terminals") && self.cursor.enclosed("<?", "?>")?.is_none() {
            return Ok(false);
        }
        let directive = fingerprint(self.cursor.since(start).split_whitespace());
        let residue = Residue::setting(DIRECTIVES, directive).at(&source);
        self.grammar.residue.push(residue);
        let earlier = self.section.unwrap_or(0);
        self.section = Some(fingerprint([earlier.to_string(), directive.to_string()]));
        Ok(true)
    }

    /// Empty if no name is next. A name does not end in `-` or `.`, which are operators too.
    fn name(&mut self) -> &'a str {
        let start = self.cursor.at;
        let starts_name = |c: char| c.is_alphabetic() || c == '_';
        let in_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | '.');
        if self.cursor.peek().is_some_and(starts_name) {
            let name = self.cursor.take_while(in_name);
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
            let is_closed = matches!(self.cursor.peek(), None | Some('|' | ')' | ';'));
            if is_closed || self.head()?.is_some() {
                self.cursor.at = start;
                return Ok(Expr::seq(items));
            }
            items.push(self.subtraction()?);
        }
    }

    fn subtraction(&mut self) -> Result<Expr> {
        let mut item = self.repetition()?;
        while self.cursor.eat("-") {
            self.skip()?;
            let taken = self.repetition()?;
            let difference = Expr::Minus(Box::new([item, taken]));
            item = self.cursor.within_depth(difference)?;
        }
        Ok(item)
    }

    fn repetition(&mut self) -> Result<Expr> {
        let mut item = self.primary()?;
        self.skip()?;
        while let Some(count) = self.cursor.eat_operator() {
            item = self.cursor.repeated(item, count)?;
            self.skip()?;
        }
        Ok(item)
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
            Ok(Expr::char(self.character()?))
        } else if self.cursor.eat("[") {
            match self.constraint()? {
                Some(constraint) => Ok(constraint),
                None => self.class(start),
            }
        } else if self.cursor.eat(".") {
            Ok(Expr::Chars(CharSet::all()))
        } else {
            let name = self.name();
            if name.is_empty() {
                return Err(self
                    .cursor
                    .expected("a name, a string, a class or a bracket"));
            }
            Ok(Expr::Rule(self.grammar.mention(name)))
        }
    }

    /// After a `[`, the rest of a condition that is stated in prose, if it is one.
    fn constraint(&mut self) -> Result<Option<Expr>> {
        let rest = self.cursor.rest().trim_start();
        let begins_with = |opening: &str| {
            let own = rest.get(..opening.len());
            own.is_some_and(|own| own.eq_ignore_ascii_case(opening))
        };
        if !CONSTRAINTS.into_iter().any(begins_with) {
            return Ok(None);
        }
        let prose = self.cursor.take_while(|c| c != ']');
        self.cursor.expect("]")?;
        let words: Vec<&str> = prose.split_whitespace().collect();
        let name = format!("[{}]", words.join(" "));
        Ok(Some(Expr::atom(AtomKind::Action, &name)))
    }

    /// The rest of a class whose `[` is at `start`.
    fn class(&mut self, start: usize) -> Result<Expr> {
        let negated = self.cursor.eat("^");
        let mut ranges = Vec::new();
        while !self.cursor.eat("]") {
            if self.cursor.is_at_line_end() {
                return Err(self.cursor.unclosed(start, "["));
            }
            let from = self.cursor.at;
            let low = self.character()?;
            let high = if self.cursor.eat_range_dash() {
                self.character()?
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

    /// One character, as itself or as `#x41`.
    fn character(&mut self) -> Result<u32> {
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
