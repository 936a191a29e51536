//! ABNF, as in RFC 5234 and RFC 7405.

use hashbrown::HashSet;

use super::cursor::Cursor;
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::grammar::Notation;
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{AtomKind, Count, Expr, Grammar, Role, RuleId, Source};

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
    let defined = Reader::new(text, &mut grammar).rules()?;
    if grammar.start.is_some() {
        add_core_rules(&mut grammar, &defined)?;
    }
    note_additions(&mut grammar, &defined);
    // An undefined rule is compared by its name, in which case does not count.
    for rule in &mut grammar.rules {
        if rule.source == Source::Undefined {
            rule.body = Expr::atom(AtomKind::Unknown, &rule.name.to_ascii_lowercase());
        }
    }
    Ok(grammar)
}

/// Supplies each core rule, unless the file has `defined` it in its own way.
fn add_core_rules(grammar: &mut Grammar, defined: &HashSet<RuleId>) -> Result<()> {
    for (name, definition) in CORE {
        let body = Reader::new(definition, grammar).alternatives()?;
        if let Some(rule) = grammar.find(name)
            && defined.contains(&rule)
        {
            if refers_to_core(name, &grammar.rules[rule].body) {
                grammar.rules[rule].body = body;
            }
        } else {
            grammar.extend(name, Role::Syntax, Source::Implied, body);
        }
    }
    Ok(())
}

/// A rule that has only `=/` adds to one that is defined in some other file, which is residue.
fn note_additions(grammar: &mut Grammar, defined: &HashSet<RuleId>) {
    for (id, rule) in grammar.rules.iter_enumerated() {
        if rule.is_written() && !defined.contains(&id) && !is_core(&rule.name) {
            let name = rule.name.to_ascii_lowercase();
            let residue = Residue::setting(format!("the rule {name} that =/ adds to"), 1);
            grammar.residue.push(Residue {
                owner: Some(rule.name.clone()),
                ..residue.at(&rule.source)
            });
        }
    }
}

fn is_core(name: &str) -> bool {
    CORE.iter().any(|(core, _)| core.eq_ignore_ascii_case(name))
}

/// Whether a restated core rule only points to the standard, as in `ALPHA = <Defined in RFC 5234>`.
fn refers_to_core(name: &str, body: &Expr) -> bool {
    const RFC_NUMBERS: [&str; 3] = ["5234", "4234", "2234"];
    const FILLERS: [&str; 17] = [
        "a", "abnf", "appendix", "as", "b", "core", "defined", "from", "imported", "in", "of",
        "per", "rfc", "rule", "rules", "section", "see",
    ];
    let Expr::Atom(prose) = body else {
        return false;
    };
    let is_filler = |word: &str| {
        FILLERS
            .iter()
            .any(|filler| filler.eq_ignore_ascii_case(word))
    };
    let words = || prose.name.split(|c: char| !c.is_alphabetic());
    let names_only_others =
        words().any(is_core) && !words().any(|word| word.eq_ignore_ascii_case(name));
    RFC_NUMBERS.iter().any(|number| prose.name.contains(number))
        && words().all(|word| word.is_empty() || is_filler(word) || is_core(word))
        && !names_only_others
}

#[derive(Clone, Copy)]
enum Case {
    Sensitive,
    Insensitive,
}

struct Reader<'a, 'g> {
    cursor: Cursor<'a>,
    grammar: &'g mut Grammar,
}

impl<'a, 'g> Reader<'a, 'g> {
    fn new(text: &'a str, grammar: &'g mut Grammar) -> Self {
        let cursor = Cursor::new(text);
        Self { cursor, grammar }
    }

    /// Reads the whole text, and returns the rules that it defines with `=` and not only with `=/`.
    fn rules(&mut self) -> Result<HashSet<RuleId>> {
        let mut defined = HashSet::new();
        self.skip();
        while !self.cursor.is_at_end() {
            let source = self.cursor.source();
            let name = self.name();
            if name.is_empty() {
                return Err(self.cursor.expected("a rule's name"));
            }
            self.skip();
            self.cursor.expect("=")?;
            let is_addition = self.cursor.eat("/");
            let body = self.alternatives()?;
            let rule = self
                .grammar
                .extend(name, Role::Syntax, source.clone(), body);
            if !is_addition
                && !defined.insert(rule)
                && let Source::Line(line) = source
            {
                let warning =
                    format!("line {line} defines {name} again; it was read as if with =/");
                self.grammar.warnings.push(warning);
            }
            self.grammar.start.get_or_insert(rule);
        }
        Ok(defined)
    }

    /// Moves past white space and comments.
    fn skip(&mut self) {
        self.cursor.take_while(char::is_whitespace);
        while self.cursor.sees(";") {
            self.cursor.take_line();
            self.cursor.take_while(char::is_whitespace);
        }
    }

    /// Empty if no name is next.
    fn name(&mut self) -> &'a str {
        let starts_name = |c: char| c.is_ascii_alphabetic() || c == '_';
        if !self.cursor.peek().is_some_and(starts_name) {
            return "";
        }
        self.cursor
            .take_while(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_')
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
            let is_closed = matches!(self.cursor.peek(), None | Some('/' | ')' | ']'));
            if is_closed || self.sees_definition() {
                break;
            }
            items.push(self.repetition()?);
        }
        if items.is_empty() {
            return Err(self.cursor.expected("an element"));
        }
        Ok(Expr::seq(items))
    }

    /// An element, with any count such as `2`, `1*3` or `1#` before it.
    fn repetition(&mut self) -> Result<Expr> {
        let start = self.cursor.at;
        let min = self.cursor.number(10)?;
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
        let mut name = format!("({})", self.cursor.since(start));
        // Case does not count in a name, but it does between `#%s"a"` and `#%s"A"`.
        while let Some(namesake) = self.grammar.find(&name)
            && self.grammar.rules[namesake].body != element
        {
            name.push('\'');
        }
        let rule = self
            .grammar
            .define(&name, Role::Syntax, Source::Implied, element);

        let blank = CharSet::from_ranges(['\t', ' '].map(|c| (c.into(), c.into())));
        let blanks = Expr::Chars(blank).repeat(Count::ANY);
        let another = Expr::seq([blanks.clone(), Expr::char(','), blanks, Expr::Rule(rule)]);
        let after_first = Count::new(count.min.saturating_sub(1), count.max.map(|max| max - 1));
        let list = Expr::seq([Expr::Rule(rule), another.repeat(after_first)]);
        if count.min == 0 {
            return Ok(list.repeat(Count::MAYBE));
        }
        Ok(list)
    }

    fn element(&mut self) -> Result<Expr> {
        if self.cursor.eat("(") {
            return self.group(")");
        }
        if self.cursor.eat("[") {
            return Ok(self.group("]")?.repeat(Count::MAYBE));
        }
        if let Some(prose) = self.cursor.enclosed("<", ">")? {
            let words: Vec<&str> = prose.split_whitespace().collect();
            return Ok(Expr::atom(AtomKind::Unknown, &words.join(" ")));
        }
        if self.cursor.sees("\"") {
            return self.string(Case::Insensitive);
        }
        if self.cursor.eat("%") {
            return self.after_percent();
        }
        let name = self.name();
        if !name.is_empty() {
            return Ok(Expr::Rule(self.grammar.mention(name)));
        }
        let error = self.cursor.expected("an element");
        if self.cursor.sees("|") {
            return Err(error.with_help("ABNF writes / for |"));
        }
        Err(error)
    }

    /// What follows an opening bracket, up to and including `close`.
    fn group(&mut self, close: &str) -> Result<Expr> {
        self.cursor.enter()?;
        let inner = self.alternatives()?;
        self.cursor.expect(close)?;
        self.cursor.leave();
        Ok(inner)
    }

    fn after_percent(&mut self) -> Result<Expr> {
        let start = self.cursor.at;
        match self.cursor.next().map(|c| c.to_ascii_lowercase()) {
            Some('s') => self.string(Case::Sensitive),
            Some('i') => self.string(Case::Insensitive),
            Some('x') => self.values(16),
            Some('d') => self.values(10),
            Some('b') => self.values(2),
            _ => Err(self
                .cursor
                .error_at(start, "expected x, d, b, s or i after %")),
        }
    }

    fn string(&mut self, case: Case) -> Result<Expr> {
        let start = self.cursor.at;
        self.cursor.expect("\"")?;
        let text = self.cursor.take_while(|c| c != '"' && c != '\n');
        if !self.cursor.eat("\"") {
            return Err(self.cursor.unclosed(start, "string"));
        }
        Ok(Expr::seq(text.chars().map(|c| {
            let spellings = match case {
                Case::Sensitive => [c, c],
                Case::Insensitive => [c.to_ascii_lowercase(), c.to_ascii_uppercase()],
            };
            Expr::Chars(CharSet::from_ranges(
                spellings.map(|c| (c.into(), c.into())),
            ))
        })))
    }

    /// Values or ranges with dots between them, as in `0D.0A` and `30-39`.
    fn values(&mut self, radix: u32) -> Result<Expr> {
        let start = self.cursor.at;
        let mut ranges = Vec::new();
        while ranges.is_empty() || self.cursor.eat(".") {
            let low = self.value(radix)?;
            let high = if self.cursor.eat("-") {
                self.value(radix)?
            } else {
                low
            };
            if high < low {
                // The standard's own grammar allows it.
                let message = "the range runs backwards, so it matches nothing";
                let warning = self.cursor.warning_at(start, message);
                self.grammar.warnings.push(warning);
            } else if high > CharSet::MAX {
                let message = "the value is past the last code point, %x10FFFF";
                return Err(self.cursor.error_at(start, message));
            }
            ranges.push(Expr::Chars(CharSet::range(low, high)));
        }
        Ok(Expr::seq(ranges))
    }

    fn value(&mut self, radix: u32) -> Result<u32> {
        let value = self.cursor.number(radix)?;
        value.ok_or_else(|| self.cursor.expected("a digit"))
    }
}
