//! ABNF, as in RFC 5234 and RFC 7405.

use super::cursor::Cursor;
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::grammar::Notation;
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{AtomKind, Count, Expr, Grammar, Role, Source};

/// The core rules, each in terms of values alone, so that restating one leaves the others as they
/// are.
const CORE: [(&str, &str); 16] = [
    ("ALPHA", "%x41-5A / %x61-7A"),
    ("BIT", "%x30-31"),
    ("CHAR", "%x01-7F"),
    ("CR", "%x0D"),
    ("CRLF", "%x0D.0A"),
    ("CTL", "%x00-1F / %x7F"),
    ("DIGIT", "%x30-39"),
    ("DQUOTE", "%x22"),
    ("HEXDIG", "%x30-39 / %x41-46 / %x61-66"),
    ("HTAB", "%x09"),
    ("LF", "%x0A"),
    ("LWSP", "*([%x0D.0A] (%x20 / %x09))"),
    ("OCTET", "%x00-FF"),
    ("SP", "%x20"),
    ("VCHAR", "%x21-7E"),
    ("WSP", "%x20 / %x09"),
];

pub(super) fn read(text: &str) -> Result<Grammar> {
    let mut grammar = Grammar::new(Notation::Abnf);
    let mut reader = Reader {
        cursor: Cursor::new(text),
        grammar: &mut grammar,
    };
    let mut defined = hashbrown::HashSet::new();
    reader.skip();
    while reader.cursor.peek().is_some() {
        let (source, name) = (reader.cursor.source(), reader.name());
        if name.is_empty() {
            return Err(reader.cursor.expected("a rule's name"));
        }
        reader.skip();
        reader.cursor.expect("=")?;
        let adds = reader.cursor.eat("/");
        let body = reader.alternatives()?;
        let rule = reader
            .grammar
            .extend(name, Role::Syntax, source.clone(), body);
        if let (false, Source::Line(line)) = (adds || defined.insert(rule), source) {
            reader.grammar.warnings.push(format!(
                "line {line} defines {name} again; it was read as if with =/"
            ));
        }
        reader.grammar.start.get_or_insert(rule);
    }
    for (name, definition) in CORE {
        let body = Reader {
            cursor: Cursor::new(definition),
            grammar: &mut grammar,
        }
        .alternatives()?;
        match grammar.find(name) {
            _ if grammar.start.is_none() => {}
            Some(rule) if defined.contains(&rule) && !refers_to_core(&grammar.rules[rule].body) => {
            }
            Some(rule) if defined.contains(&rule) => grammar.rules[rule].body = body,
            _ => _ = grammar.extend(name, Role::Syntax, Source::Implied, body),
        }
    }
    // A rule that has only `=/` adds to one that is defined in some other file.
    for (id, rule) in grammar.rules.iter_enumerated() {
        if rule.is_written()
            && !defined.contains(&id)
            && !CORE
                .iter()
                .any(|core| core.0.eq_ignore_ascii_case(&rule.name))
        {
            let name = rule.name.to_ascii_lowercase();
            let residue =
                Residue::setting(format!("the rule {name} that =/ adds to"), 1).at(&rule.source);
            grammar.residue.push(Residue {
                owner: Some(rule.name.clone()),
                ..residue
            });
        }
    }
    for rule in grammar
        .rules
        .iter_mut()
        .filter(|rule| rule.source == Source::Undefined)
    {
        rule.body = Expr::atom(AtomKind::Unknown, &rule.name.to_ascii_lowercase());
    }
    Ok(grammar)
}

/// Whether a restated core rule only points to the standard, as in `ALPHA = <Defined in RFC 5234>`.
fn refers_to_core(body: &Expr) -> bool {
    const FILLERS: [&str; 17] = [
        "a", "abnf", "appendix", "as", "b", "core", "defined", "from", "imported", "in", "of",
        "per", "rfc", "rule", "rules", "section", "see",
    ];
    let Expr::Atom(prose) = body else {
        return false;
    };
    let is_filler = |word: &str| {
        word.is_empty()
            || FILLERS
                .iter()
                .chain(CORE.iter().map(|rule| &rule.0))
                .any(|known| known.eq_ignore_ascii_case(word))
    };
    ["5234", "4234", "2234"]
        .iter()
        .any(|number| prose.name.contains(number))
        && prose
            .name
            .split(|c: char| !c.is_alphabetic())
            .all(is_filler)
}

struct Reader<'a, 'g> {
    cursor: Cursor<'a>,
    grammar: &'g mut Grammar,
}

impl<'a> Reader<'a, '_> {
    fn skip(&mut self) {
        while self.cursor.take_while(char::is_whitespace).len() + self.comment() > 0 {}
    }

    fn comment(&mut self) -> usize {
        if self.cursor.sees(";") {
            self.cursor.take_line().len()
        } else {
            0
        }
    }

    fn name(&mut self) -> &'a str {
        let starts = self
            .cursor
            .peek()
            .is_some_and(|c| c.is_ascii_alphabetic() || c == '_');
        self.cursor
            .take_while(|c| starts && (c.is_ascii_alphanumeric() || c == '-' || c == '_'))
    }

    /// Rules pasted from an RFC are indented, so a rule ends where the next `name =` begins.
    fn sees_definition(&mut self) -> bool {
        let start = self.cursor.at;
        let named = !self.name().is_empty();
        self.skip();
        let seen = named && self.cursor.sees("=");
        self.cursor.at = start;
        seen
    }

    fn alternatives(&mut self) -> Result<Expr> {
        let mut choices = vec![self.concatenation()?];
        while self.cursor.eat("/") {
            choices.push(self.concatenation()?);
        }
        Ok(Expr::alt(choices))
    }

    fn concatenation(&mut self) -> Result<Expr> {
        let mut items = Vec::new();
        loop {
            self.skip();
            if matches!(self.cursor.peek(), None | Some('/' | ')' | ']')) || self.sees_definition()
            {
                return if items.is_empty() {
                    Err(self.cursor.expected("an element"))
                } else {
                    Ok(Expr::seq(items))
                };
            }
            items.push(self.repetition()?);
        }
    }

    fn repetition(&mut self) -> Result<Expr> {
        let (start, min) = (self.cursor.at, self.cursor.number(10)?);
        let is_list = self.cursor.eat("#");
        let max = if is_list || self.cursor.eat("*") {
            self.cursor.number(10)?
        } else {
            min
        };
        if self.cursor.at == start {
            return self.element();
        }
        let count = self.cursor.count(start, min.unwrap_or(0), max)?;
        self.cursor.skip_spaces();
        let element = self.element()?;
        if is_list {
            self.list(element, count, start)
        } else {
            Ok(element.repeat(count))
        }
    }

    /// HTTP's `#element`, as a sender writes it: elements with commas between, and optional blanks
    /// around those.
    fn list(&mut self, element: Expr, count: Count, start: usize) -> Result<Expr> {
        if count.max == Some(0) {
            return Ok(Expr::EMPTY);
        }
        // The element occurs twice, so it becomes a rule: lists within lists would otherwise double
        // at each level.
        let name = format!("({})", self.cursor.since(start));
        let element =
            Expr::Rule(
                self.grammar
                    .define(&name, Role::Syntax, Source::Implied, element),
            );
        let blanks = Expr::Chars(CharSet::from_ranges([(9, 9), (32, 32)])).repeat(Count::ANY);
        let more = Expr::seq([blanks.clone(), Expr::char(','), blanks, element.clone()]);
        let list = Expr::seq([
            element,
            more.repeat(Count::new(
                count.min.max(1) - 1,
                count.max.map(|max| max - 1),
            )),
        ]);
        Ok(if count.min == 0 {
            list.repeat(Count::MAYBE)
        } else {
            list
        })
    }

    fn element(&mut self) -> Result<Expr> {
        for (open, close) in [("(", ")"), ("[", "]")] {
            if self.cursor.eat(open) {
                self.cursor.enter()?;
                let inner = self.alternatives()?;
                self.cursor.expect(close)?;
                self.cursor.leave();
                return Ok(if open == "[" {
                    inner.repeat(Count::MAYBE)
                } else {
                    inner
                });
            }
        }
        if let Some(prose) = self.cursor.enclosed("<", ">")? {
            let words: Vec<&str> = prose.split_whitespace().collect();
            return Ok(Expr::atom(AtomKind::Unknown, &words.join(" ")));
        }
        if self.cursor.sees("\"") {
            return self.string(false);
        }
        if self.cursor.eat("%") {
            let start = self.cursor.at;
            return match self.cursor.next().map(|c| c.to_ascii_lowercase()) {
                Some('s') => self.string(true),
                Some('i') => self.string(false),
                Some('x') => self.values(16),
                Some('d') => self.values(10),
                Some('b') => self.values(2),
                _ => Err(self
                    .cursor
                    .error_at(start, "expected x, d, b, s or i after %")),
            };
        }
        match self.name() {
            "" if self.cursor.sees("|") => Err(self
                .cursor
                .expected("an element")
                .with_help("ABNF writes / for |")),
            "" => Err(self.cursor.expected("an element")),
            name => Ok(Expr::Rule(self.grammar.mention(name))),
        }
    }

    fn string(&mut self, exact: bool) -> Result<Expr> {
        let start = self.cursor.at;
        self.cursor.expect("\"")?;
        let text = self.cursor.take_while(|c| c != '"' && c != '\n');
        if !self.cursor.eat("\"") {
            return Err(self.cursor.unclosed(start, "string"));
        }
        Ok(Expr::seq(text.chars().map(|c| {
            let cases = if exact {
                [c, c]
            } else {
                [c.to_ascii_lowercase(), c.to_ascii_uppercase()]
            };
            Expr::Chars(CharSet::from_ranges(cases.map(|c| (c.into(), c.into()))))
        })))
    }

    fn values(&mut self, radix: u32) -> Result<Expr> {
        let start = self.cursor.at;
        let value = |cursor: &mut Cursor| {
            cursor
                .number(radix)?
                .ok_or_else(|| cursor.expected("a digit"))
        };
        let mut ranges = Vec::new();
        while ranges.is_empty() || self.cursor.eat(".") {
            let low = value(&mut self.cursor)?;
            let high = if self.cursor.eat("-") {
                value(&mut self.cursor)?
            } else {
                low
            };
            if high < low {
                // The standard's own grammar allows it.
                let warning = self
                    .cursor
                    .error_at(start, "the range runs backwards, so it matches nothing")
                    .to_string();
                self.grammar
                    .warnings
                    .extend(warning.lines().next().map(str::to_owned));
            } else if high > CharSet::MAX {
                return Err(self
                    .cursor
                    .error_at(start, "the value is past the last code point, %x10FFFF"));
            }
            ranges.push(Expr::Chars(CharSet::range(low, high)));
        }
        Ok(Expr::seq(ranges))
    }
}
