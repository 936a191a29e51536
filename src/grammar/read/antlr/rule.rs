//! Parsing one rule of an ANTLR 4 file.

use super::file::{Alternative, Definition, File, Label, Literal, is_token};
use super::tokens::{BRACES, BRACKETS, Tokens};
use super::{chars, commands};
use crate::alphabet::CharSet;
use crate::error::Result;
use crate::grammar::model::residue::Residue;
use crate::grammar::model::{Atom, AtomKind, Count, Expr, Source, fingerprint};
use crate::grammar::read::code::{self, in_identifier};
use crate::grammar::read::code_fingerprint::code_fingerprint;

const MODIFIERS: [&str; 4] = ["fragment", "public", "private", "protected"];

/// Parses the rest of a rule that starts with `first_word`. Its mentions, literals and residue are
/// added to `file`.
pub(super) fn parse<'a>(
    tokens: &mut Tokens<'a>,
    file: &mut File,
    first_word: &'a str,
    source: Source,
    mode: &str,
) -> Result<Definition> {
    let mut name = first_word;
    let mut is_fragment = false;
    while MODIFIERS.contains(&name) && !tokens.sees(":") {
        is_fragment |= name == "fragment";
        name = tokens.name()?;
    }
    let mut parser = Parser {
        tokens,
        caseless: file.caseless,
        file,
        name,
        is_lexical: is_token(name),
        elements: Vec::new(),
        labels: Vec::new(),
        declarations: Vec::new(),
        surrounding_code: Vec::new(),
    };
    parser.head()?;
    let start = parser.tokens.cursor.at;
    let mut alternatives = parser.alternatives()?;
    let written = fingerprint(code::tokens(parser.tokens.cursor.since(start)));
    parser.tokens.expect(";")?;
    parser.handlers()?;

    for Alternative { body, .. } in &mut alternatives {
        let mut items = vec![std::mem::replace(body, Expr::EMPTY)];
        items.extend_from_slice(&parser.surrounding_code);
        *body = Expr::seq(items);
    }
    let literal = match &parser.elements[..] {
        [Element::Literal(name)] if alternatives.len() == 1 => Some(name.clone()),
        _ => None,
    };
    Ok(Definition {
        name: name.to_owned(),
        source,
        is_fragment,
        mode: mode.to_owned(),
        alternatives,
        literal,
        written,
        declarations: parser.declarations,
        labels: parser.labels,
    })
}

enum Element {
    /// A literal, by the name of its token.
    Literal(String),
    /// A name, a set, a bracket or an operator.
    Other,
}

struct Parser<'a, 'p> {
    tokens: &'p mut Tokens<'a>,
    file: &'p mut File,
    name: &'a str,
    /// Whether it is a lexer rule.
    is_lexical: bool,
    caseless: bool,
    /// The elements so far. Their number tells where a label or an option stands.
    elements: Vec<Element>,
    labels: Vec<Label>,
    declarations: Vec<u64>,
    /// Notes for `@init`, `@after` and the handlers, which belong to every alternative.
    surrounding_code: Vec<Expr>,
}

impl Parser<'_, '_> {
    /// All between the name and the body, up to and including the colon.
    fn head(&mut self) -> Result<()> {
        while !self.tokens.eat(":")? {
            if self.tokens.sees("[") {
                self.declaration()?;
            } else if self.tokens.eat("@")? {
                let (name, code) = self.tokens.named_action()?;
                let note = self.note(AtomKind::Action, [&format!("@{name} {{"), "}"], code);
                self.surrounding_code.push(note);
            } else if self.tokens.eat_keyword("options")? {
                for (option, value) in self.tokens.options()? {
                    match option {
                        "caseInsensitive" => self.caseless = value == "true",
                        _ => self.unknown_option(option, &format!("{} {value}", self.name)),
                    }
                }
            } else if self.tokens.eat_keyword("throws")? {
                let in_list = |c| in_identifier(c) || c.is_whitespace() || c == ',' || c == '.';
                self.tokens.cursor.take_while(in_list);
            } else if self.tokens.eat_keyword("returns")? {
                self.declarations.push(fingerprint(["returns"]));
            } else if self.tokens.eat_keyword("locals")? {
                self.declarations.push(fingerprint(["locals"]));
            } else {
                return Err(self.tokens.cursor.expected("\":\""));
            }
        }
        Ok(())
    }

    /// The variables in the `[...]` that is next.
    fn declaration(&mut self) -> Result<()> {
        let text = self.tokens.block(BRACKETS)?;
        self.declarations.push(code_fingerprint(text));
        Ok(())
    }

    /// The `catch` and `finally` blocks after the body.
    fn handlers(&mut self) -> Result<()> {
        while self.tokens.eat_keyword("catch")? || self.tokens.eat_keyword("finally")? {
            if self.tokens.sees("[") {
                self.declaration()?;
            }
            let code = self.tokens.block(BRACES)?;
            let note = self.note(AtomKind::Action, ["catch {", "}"], code);
            self.surrounding_code.push(note);
        }
        Ok(())
    }

    /// A note for code that runs while parsing. Its name is the code on one line, between `before`
    /// and `after`.
    fn note(&mut self, kind: AtomKind, [before, after]: [&str; 2], text: &str) -> Expr {
        let words = code::tokens(text);
        self.file.add_code_words(&words);
        let name = format!("{before}{}{after}", code::joined(&words));
        Expr::Atom(Atom {
            version: code_fingerprint(text),
            ..Atom::new(kind, &name)
        })
    }

    /// Keeps an option that is not modelled.
    fn unknown_option(&mut self, name: &str, value: &str) {
        let place = self.elements.len().to_string();
        let residue = Residue::setting(format!("the {name} option"), fingerprint([value, &place]));
        let source = self.tokens.cursor.source();
        self.file.residue.push(residue.at(&source));
    }

    /// The outermost alternatives, which may have labels and commands.
    fn alternatives(&mut self) -> Result<Vec<Alternative>> {
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.tokens.eat("|")? {
            let body = self.sequence()?;
            if self.tokens.eat("#")? {
                // Code knows such a label by the class that ANTLR makes of it.
                let name = format!("{}Context", self.tokens.name()?);
                let place = format!("# {}", alternatives.len());
                self.labels.push(Label { name, place });
            }
            let action = commands::parse(self.tokens, self.name)?;
            alternatives.push(Alternative { body, action });
        }
        Ok(alternatives)
    }

    fn sequence(&mut self) -> Result<Expr> {
        let mut items = Vec::new();
        if self.element_options()? {
            items.push(Expr::atom(AtomKind::Precedence, "<assoc=right>"));
        }
        while !matches!(
            self.tokens.cursor.peek(),
            None | Some('|' | ')' | ';' | '#' | '-')
        ) {
            let mut item = self.element()?;
            // ANTLR ignores `assoc` here.
            self.element_options()?;
            if let Some(count) = self.tokens.eat_operator()? {
                self.elements.push(Element::Other);
                let lazy = self.tokens.eat("?")?;
                // In a parser rule, a loop that is not greedy decides what the rules around it get
                // to match.
                if lazy && !self.is_lexical {
                    items.push(Expr::atom(AtomKind::Precedence, "a non-greedy loop"));
                }
                item = item.repeat(Count { lazy, ..count });
            }
            items.push(item);
        }
        Ok(Expr::seq(items))
    }

    /// Moves past any `<...>`, and returns whether it says that an operator groups to the right.
    fn element_options(&mut self) -> Result<bool> {
        if !self.tokens.sees("<") {
            return Ok(false);
        }
        let options = code::tokens(self.tokens.block(["<", ">"])?);
        let mut is_right = false;
        for option in options.split(|&token| token == ",") {
            match option {
                ["assoc", "=", side] => is_right = *side == "right",
                // `fail` only words an error.
                [] | ["fail", "=", ..] => {}
                [name, value @ ..] => self.unknown_option(name, &value.concat()),
            }
        }
        Ok(is_right)
    }

    fn element(&mut self) -> Result<Expr> {
        if self.tokens.sees("{") {
            return self.action_or_predicate();
        }
        if self.tokens.sees_name() {
            self.label()?;
        }
        if self.tokens.sees("'") {
            return self.literal_or_range();
        }
        self.elements.push(Element::Other);
        if self.tokens.sees("(") {
            self.group()
        } else if self.tokens.sees("~") {
            self.complement()
        } else if self.tokens.eat(".")? {
            Ok(self.any_except(CharSet::default(), Vec::new()))
        } else if self.is_lexical && self.tokens.sees("[") {
            let set = self
                .tokens
                .read(|cursor| chars::class(cursor, self.caseless))?;
            Ok(Expr::Chars(set))
        } else if self.tokens.sees_name() {
            self.reference()
        } else {
            Err(self.tokens.cursor.expected("an element, \"|\" or \";\""))
        }
    }

    fn action_or_predicate(&mut self) -> Result<Expr> {
        let text = self.tokens.block(BRACES)?;
        if self.tokens.eat("?")? {
            Ok(self.note(AtomKind::Predicate, ["{", "}?"], text))
        } else if code::tokens(text).is_empty() {
            // Even an empty action hides the predicates after it from prediction.
            let place = self.elements.len().to_string();
            self.declarations.push(fingerprint(["{}", &place]));
            Ok(Expr::EMPTY)
        } else {
            Ok(self.note(AtomKind::Action, BRACES, text))
        }
    }

    /// Moves past the name that is next, if `=` or `+=` makes it a label.
    fn label(&mut self) -> Result<()> {
        let start = self.tokens.cursor.at;
        let name = self.tokens.name()?;
        let is_list = self.tokens.eat("+=")?;
        if !is_list && !self.tokens.eat("=")? {
            self.tokens.cursor.at = start;
            return Ok(());
        }
        let labelled = code::step(&mut self.tokens.cursor.clone());
        self.labels.push(Label {
            name: name.to_owned(),
            place: format!("{is_list} {labelled} {}", self.elements.len()),
        });
        Ok(())
    }

    fn group(&mut self) -> Result<Expr> {
        self.tokens.expect("(")?;
        self.tokens.cursor.enter()?;
        if self.tokens.eat_keyword("options")? {
            for (name, value) in self.tokens.options()? {
                self.unknown_option(name, &value);
            }
        }
        self.tokens.eat(":")?;
        let mut choices = vec![self.sequence()?];
        while self.tokens.eat("|")? {
            choices.push(self.sequence()?);
        }
        self.tokens.expect(")")?;
        self.tokens.cursor.leave();
        Ok(Expr::alt(choices))
    }

    /// A name, with the arguments that a parser rule may give it.
    fn reference(&mut self) -> Result<Expr> {
        let name = self.tokens.name()?;
        if self.is_lexical && name == "EOF" {
            return Ok(Expr::atom(AtomKind::End, name));
        }
        if !self.is_lexical && is_token(name) {
            return Ok(Expr::atom(AtomKind::Token, name));
        }
        let rule = Expr::Rule(self.file.mentions.push(name.to_owned()));
        if self.is_lexical || !self.tokens.sees("[") {
            return Ok(rule);
        }
        let arguments = self.tokens.block(BRACKETS)?;
        let note = self.note(AtomKind::Action, BRACKETS, arguments);
        Ok(Expr::seq([rule, note]))
    }

    fn literal_or_range(&mut self) -> Result<Expr> {
        let start = self.tokens.cursor.at;
        let codes = self.tokens.read(chars::literal)?;
        if self.tokens.eat("..")? {
            self.elements.push(Element::Other);
            let last = self.tokens.read(chars::literal)?;
            if let (&[low], &[high]) = (&codes[..], &last[..])
                && low <= high
            {
                return Ok(Expr::Chars(chars::range(low, high, self.caseless)));
            }
            let message = "a range runs from one character up to another";
            return Err(self.tokens.cursor.error_at(start, message));
        }
        let name = chars::token_name(&codes);
        self.elements.push(Element::Literal(name.clone()));
        if self.is_lexical {
            return Ok(chars::string(&codes, self.caseless));
        }
        let token = Expr::atom(AtomKind::Token, &name);
        self.file.literals.push(Literal {
            name,
            codes,
            rule: self.name.to_owned(),
        });
        Ok(token)
    }

    /// The `~set` that is next.
    fn complement(&mut self) -> Result<Expr> {
        let start = self.tokens.cursor.at;
        self.tokens.expect("~")?;
        self.tokens.cursor.enter()?;
        let members = match self.element()? {
            Expr::Alt(members) => members,
            only => vec![only],
        };
        self.tokens.cursor.leave();

        let mut chars = CharSet::default();
        let mut tokens = Vec::new();
        for member in members {
            match member {
                Expr::Chars(set) => chars = chars.union(&set),
                Expr::Atom(atom) if atom.kind == AtomKind::Token => tokens.push(atom),
                // No complement matches the end of the input anyway.
                Expr::Atom(atom) if atom.kind == AtomKind::End => {}
                _ => {
                    let message = "~ needs a set of single symbols";
                    return Err(self.tokens.cursor.error_at(start, message));
                }
            }
        }
        Ok(self.any_except(chars, tokens))
    }

    /// Any other character in a lexer rule, and any other token in a parser rule.
    fn any_except(&self, chars: CharSet, tokens: Vec<Atom>) -> Expr {
        if self.is_lexical {
            Expr::Chars(chars.complement())
        } else {
            Expr::TokenExcept(tokens)
        }
    }
}
