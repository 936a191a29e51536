//! Making one grammar, with its lexer and its vocabulary, of the rules of several ANTLR files.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::chars;
use super::file::{Alternative, DEFAULT_MODE, Definition, File, InForce, Kind, Literal, is_token};
use crate::grammar::model::{
    Action, Atom, AtomKind, Emit, Entry, Expr, Grammar, Mode, Role, RuleId, Source, fingerprint,
};

/// Code that has one of these in a name may change the lexer's mode or position.
const STRAYING: [&str; 4] = ["mode", "input", "seek", "more"];

/// `files` are the grammar's own file and then its imports. `rules` may come from its lexer too.
pub(super) fn build(grammar: &mut Grammar, files: &[File], rules: &[InForce]) {
    let mut builder = Builder {
        grammar,
        literal_names: HashMap::new(),
    };
    for InForce { rule, .. } in rules {
        if role(rule) == Role::Lexeme {
            builder.declare_token(rule);
        }
    }
    let root = &files[0];
    if root.kind == Kind::Combined {
        for file in files {
            // An imported rule that is overridden makes no tokens.
            let own = rules.iter().filter(|own| std::ptr::eq(own.file, file));
            let in_force: HashSet<&str> = own.map(|own| own.rule.name.as_str()).collect();
            for literal in &file.literals {
                if in_force.contains(literal.rule.as_str()) {
                    builder.add_literal(literal, root.caseless);
                }
            }
        }
    }
    for &rule in rules {
        builder.add_rule(rule);
    }
    builder.declare_assigned_types();
}

fn role(rule: &Definition) -> Role {
    if !is_token(&rule.name) {
        Role::Syntax
    } else if rule.is_fragment {
        Role::Fragment
    } else {
        Role::Lexeme
    }
}

struct Builder<'a> {
    grammar: &'a mut Grammar,
    /// For each literal, the first lexer rule that is just that literal.
    literal_names: HashMap<&'a str, Arc<str>>,
}

impl<'a> Builder<'a> {
    fn declare_token(&mut self, rule: &'a Definition) {
        let mut written = rule.written;
        if let Some(literal) = &rule.literal {
            written = fingerprint([literal]);
            let name = rule.name.as_str();
            self.literal_names
                .entry(literal)
                .or_insert_with(|| name.into());
        }
        self.grammar.vocabulary.push((rule.name.clone(), written));
    }

    /// A literal that no lexer rule names becomes a token of its own, ahead of all the rules.
    fn add_literal(&mut self, Literal { name, codes, .. }: &Literal, caseless: bool) {
        if self.literal_names.contains_key(name.as_str()) || self.grammar.is_defined(name) {
            return;
        }
        let body = chars::string(codes, caseless);
        let rule = self
            .grammar
            .define(name, Role::Lexeme, Source::Implied, body.clone());
        let action = Action {
            emit: Emit::Token(name.clone()),
            ..Action::default()
        };
        self.add_entry(DEFAULT_MODE, rule, body, action);
        self.grammar
            .vocabulary
            .push((name.clone(), fingerprint([name])));
    }

    fn add_rule(&mut self, InForce { file, rule }: InForce) {
        let mut alternatives = rule.alternatives.clone();
        for alternative in &mut alternatives {
            alternative
                .body
                .rewrite(&mut |expr| self.resolve(expr, file));
        }
        let id = self.grammar.mention(&rule.name);
        let role = role(rule);
        if role == Role::Syntax {
            mark_precedence(&mut alternatives, id);
            self.grammar.start.get_or_insert(id);
        }
        let source = match file.path {
            None => rule.source.clone(),
            Some(_) => Source::Imported,
        };
        self.grammar
            .define(&rule.name, role, source, any_of(&alternatives));

        if role == Role::Lexeme {
            // Neighbours with the same commands share an entry.
            for alike in alternatives.chunk_by(|one, next| one.action == next.action) {
                let body = any_of(alike);
                let action = with_code(alike[0].action.clone(), &body);
                self.add_entry(&rule.mode, id, body, action);
            }
        }
    }

    /// Turns a file's own id of a rule into the grammar's, and calls a literal by its lexer rule.
    fn resolve(&mut self, expr: &mut Expr, file: &File) {
        let tokens: &mut [Atom] = match expr {
            Expr::Rule(rule) => {
                *rule = self.grammar.mention(&file.mentions[*rule]);
                return;
            }
            Expr::Atom(token) if token.kind == AtomKind::Token => std::slice::from_mut(token),
            Expr::TokenExcept(tokens) => tokens,
            _ => return,
        };
        for token in tokens {
            if let Some(name) = self.literal_names.get(&*token.name) {
                token.name = name.clone();
            }
        }
    }

    fn add_entry(&mut self, mode: &str, rule: RuleId, body: Expr, action: Action) {
        // The initial mode comes first, even if it has no rule.
        self.find_or_add_mode(DEFAULT_MODE);
        let position = self.find_or_add_mode(mode);
        self.grammar.modes[position].entries.push(Entry {
            rule,
            body,
            line_start: false,
            action,
        });
    }

    fn find_or_add_mode(&mut self, name: &str) -> usize {
        if let Some(position) = self.grammar.mode(name) {
            return position;
        }
        self.grammar.modes.push(Mode {
            name: name.to_owned(),
            entries: Vec::new(),
            at_end: None,
        });
        self.grammar.modes.len() - 1
    }

    /// A token that only `type(...)` gives is one of those that a wildcard matches.
    fn declare_assigned_types(&mut self) {
        let grammar = &mut *self.grammar;
        for entry in grammar.modes.iter().flat_map(|mode| &mode.entries) {
            let Emit::Token(name) = &entry.action.emit else {
                continue;
            };
            let is_assigned = *name != grammar.rules[entry.rule].name;
            let is_off_channel = name.contains('@');
            if is_assigned
                && !is_off_channel
                && grammar.vocabulary.iter().all(|(known, _)| known != name)
            {
                grammar.vocabulary.push((name.clone(), fingerprint([name])));
            }
        }
    }
}

fn any_of(alternatives: &[Alternative]) -> Expr {
    Expr::alt(
        alternatives
            .iter()
            .map(|alternative| alternative.body.clone()),
    )
}

/// What the commands of a lexer rule say, with the doubts that the actions in its body raise.
fn with_code(mut action: Action, body: &Expr) -> Action {
    let code: Vec<String> = body
        .atoms()
        .into_iter()
        .filter(|atom| atom.kind == AtomKind::Action)
        .map(|atom| atom.name.to_lowercase())
        .collect();
    if !code.is_empty() {
        let may_stray = |code: &String| STRAYING.iter().any(|word| code.contains(word));
        // The commands may count as code already.
        action.code ^= fingerprint(&code);
        action.uncertain = true;
        action.strays |= code.iter().any(may_stray);
    }
    action
}

/// At which ends an alternative names its own rule. If at either, it is an operator.
#[derive(Clone, Copy, Default)]
struct Recursion {
    left: bool,
    right: bool,
}

impl Recursion {
    fn of(body: &Expr, rule: RuleId) -> Self {
        let Expr::Seq(items) = body else {
            return Self::default();
        };
        let is_note = |item: &Expr| matches!(item, Expr::Atom(atom) if atom.is_note());
        let mut symbols = items.iter().filter(|item| !is_note(item));
        let own = Expr::Rule(rule);
        Self {
            left: symbols.next() == Some(&own),
            right: symbols.next_back() == Some(&own),
        }
    }
}

/// In a rule that begins with itself, the order of the operator alternatives is their precedence.
fn mark_precedence(alternatives: &mut [Alternative], rule: RuleId) {
    let mut operators = Vec::new();
    for Alternative { body, .. } in alternatives {
        let recursion = Recursion::of(body, rule);
        if let Expr::Seq(items) = body
            && (recursion.left || recursion.right)
        {
            operators.push((items, recursion));
        }
    }
    // Operators compete only if one can take as its left operand what another has on its right.
    let has_left = operators.iter().any(|(_, recursion)| recursion.left);
    let has_right = operators.iter().any(|(_, recursion)| recursion.right);
    if operators.len() < 2 || !has_left || !has_right {
        return;
    }
    for (level, (items, recursion)) in (1..).zip(operators) {
        let note = Expr::atom(AtomKind::Precedence, &format!("operator level {level}"));
        // The note follows a left operand, so that the rule still begins with itself.
        items.insert(usize::from(recursion.left), note);
    }
}
